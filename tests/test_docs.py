import os
import re
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import workbench as wb
from workbench.cli import main
from workbench.datasets._internal import CATALOGUE
from workbench.methods.registry import METHODS
from workbench.replication._records import read_scorecard
from workbench.replication._verdicts import Tally

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def can_run(example):
    """Whether the datasets that it names are here. No example may start a download."""
    names = re.findall(
        r'(?:load\("|contacts\("|^(?:detect|local|convert|temporal) )([\w-]+)', example
    )
    is_download = any(name in CATALOGUE and CATALOGUE[name].files for name in names)
    return "WORKBENCH_DATA" in os.environ or not is_download


@each_page
@pytest.mark.filterwarnings("ignore::workbench.Notice")
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.csv").write_text("source,target\na,b\nb,c\n")  # the reader's own
    text, names = page.read_text(encoding="utf-8"), {}
    for code in filter(can_run, re.findall(r"```python\n(.*?)```", text, re.DOTALL)):
        exec(compile(code, page.name, "exec"), names)
    commands = r"^(?:workbench|python3 run.py) ((?:detect|local|convert|temporal) .*)"
    for command in filter(can_run, re.findall(commands, text, re.M)):
        assert main(shlex.split(command, comments=True)) == 0
    plt.close("all")


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]


def test_every_public_name_exists_and_is_documented():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for name in wb.__all__:
        assert getattr(wb, name).__doc__, name
        assert f"`{name}`" in text


def test_the_table_of_kinds_says_what_each_method_handles():
    text = (ROOT / "docs" / "kinds.md").read_text(encoding="utf-8")
    said = {}
    for row in text.partition("| Method |")[2].partition("\n\n")[0].splitlines()[2:]:
        names, *answers = (cell.strip() for cell in row.strip("|").split("|"))
        columns = zip(("directed", "signed", "bipartite"), answers, strict=True)
        kinds = {kind for kind, answer in columns if answer == "Yes"}
        said |= dict.fromkeys(re.findall(r"`(.*?)`", names), kinds)
    assert said == {name: set(method.kinds) for name, method in METHODS.items()}


def test_the_readme_counts_the_claims_of_the_committed_run():
    claims = read_scorecard(ROOT / "results" / "paper")
    readme = (ROOT / "README.md").read_text("utf-8")
    for paper in {claim["paper"] for claim in claims}:
        tally = Tally.of(claim for claim in claims if claim["paper"] == paper)
        cells = [tally.reproduced, tally.differs, *map(tally.share, ("conditional", "stand-in"))]
        assert "| {} | {} | {} | {} |".format(*cells) in readme
    total, text = Tally.of(claims), " ".join(readme.split())
    assert f"{total.reproduced} direct claims are reproduced and {total.differs} differ" in text
    assert f"In the last, {total.on_one_choice} of the" in text
    assert "Of {1} checks of the set-up, {0} pass".format(*total.others["setup"]) in text
    assert f"Another {total.unjudged} claims are not judged" in text
