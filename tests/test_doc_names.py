"""The manual names only attributes, arguments and flags that exist."""

import inspect
import re
from pathlib import Path

import pytest

import workbench as wb
from workbench.cli import main

ROOT = Path(__file__).parents[1]


def test_the_tables_of_types_name_real_attributes_and_arguments():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    tables = text.partition("## Types")[2].partition("## Functions")[0]
    said = {}
    for name, rows in re.findall(r"\| A `(\w+)` has .*\n.*\n((?:\|.*\n)+)", tables):
        said[name] = " ".join(row.split("|")[1] for row in rows.splitlines())
    said |= dict(re.findall(r"^\| `([A-Z]\w+)` \|.*\| (.*) \|$", tables, re.M))
    types = {name for name in wb.__all__ if inspect.isclass(getattr(wb, name))}
    assert set(said) == types - {"Notice"}
    for name, cells in said.items():
        kind = getattr(wb, name)
        fields = {field for base in kind.__mro__ for field in inspect.get_annotations(base)}
        for attribute, call in re.findall(r"`(\w+)(\(.*?\))?`", cells):
            assert attribute in fields or hasattr(kind, attribute), f"{name}.{attribute}"
            method = getattr(kind, attribute, None)
            assert inspect.isfunction(method) == bool(call), f"{name}.{attribute}"
            if arguments := re.findall(r"\w+", call):
                real = list(inspect.signature(method).parameters)[1:]
                assert arguments == real[: len(arguments)], f"{name}.{attribute}"


@pytest.mark.parametrize(
    "page", ["api", "methods", "kinds", "time", "constraints", "formats", "exploring"]
)
def test_the_arguments_in_the_prose_exist(page):
    """Those of a call belong to its function, and one that stands alone to some public function."""
    functions = {name: getattr(wb, name) for name in wb.__all__}
    functions |= {name: getattr(wb.plots, name) for name in ("alluvial", "network")}
    taken = {
        name: set(inspect.signature(function).parameters)
        for name, function in functions.items()
        if inspect.isfunction(function)
    }
    taken["detect"] |= taken["leiden"]  # these hand their further options on
    for name in ("stability", "significance", "resolution_sweep"):
        taken[name] |= taken["detect"]
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    prose = re.sub(r"```.*?```", "", text, flags=re.DOTALL)
    for name, arguments in re.findall(r"(\w+)\(([^()`]*)\)", prose):
        if name in taken:
            assert set(re.findall(r"(\w+)=", arguments)) <= taken[name], name
    assert set(re.findall(r"`([a-z_]+)=", prose)) <= set().union(*taken.values())


@pytest.mark.parametrize(
    ("command", "page", "heading"),
    [
        ("detect", "command-line", "Options of `detect`"),
        ("local", "command-line", "Options of `local`"),
        ("temporal", "command-line", "Communities in time"),
        ("detect", "formats", "Options"),
    ],
)
def test_the_flags_in_the_tables_exist(command, page, heading, capsys):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    section = text.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    rows = "\n".join(re.findall(r"^\|.*", section, re.M))
    with pytest.raises(SystemExit):
        main([command, "--help"])
    said = set(re.findall(r"`(--?[a-z][\w-]*)", rows))
    assert said
    assert said <= set(re.findall(r"--?[a-z][\w-]*", capsys.readouterr().out))
