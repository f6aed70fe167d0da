"""What import-linter cannot say about the layout."""

import ast
import inspect
from pathlib import Path

import pytest

import workbench as wb
from workbench.methods.registry import METHODS

PACKAGE = Path(wb.__file__).parent
SHARED = ("_support", "_intake", "_internal")


def private_imports(module, source):
    """What a module takes from another package by a private name, but for its `_internal`."""
    home = module.split(".")[1:-1][:1]  # empty for the types, which lie at the top
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            paths = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            paths = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        for path in paths:
            root, *parts = path.split(".")
            if root != "workbench" or not parts or parts[:1] == home:
                continue
            if not home and not (PACKAGE / parts[0]).is_dir():
                continue
            if any(part.startswith("_") and part not in SHARED for part in parts):
                yield path


def test_no_package_uses_the_private_names_of_another():
    found = [
        (module, path)
        for file in PACKAGE.rglob("*.py")
        for module in [".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)]
        for path in private_imports(module, file.read_text(encoding="utf-8"))
    ]
    assert found == []


@pytest.mark.parametrize(
    "line",
    [
        "from workbench.plots._style import INK",
        "from workbench.plots import _style",
        "from workbench.dendrogram import _roots",
        "import workbench._storage",
    ],
)
def test_a_private_import_is_noticed(line):
    assert list(private_imports("workbench.cli._graphs", line))


@pytest.mark.parametrize("name", METHODS)
def test_the_registry_tells_the_truth(name):
    method = METHODS[name]
    options = {"rounds": 1} if name == "best" else {}
    result = method.function([(0, 1), (1, 2)], **options)
    assert isinstance(result, getattr(wb, method.returns))
    assert method.seeded == ("seed" in inspect.signature(method.function).parameters)
