"""Everything that users may rely on. It also runs on a release, to record that one's names."""

import argparse
import ast
import contextlib
import importlib
import inspect
import pkgutil
from pathlib import Path
from unittest import mock

import workbench as wb
from workbench import cli
from workbench.replication._notebooks import Notebook


def public_objects(package=wb, prefix=""):
    """Each public function, class and constant, by its name after ``workbench.``."""
    for name in package.__all__:
        value = getattr(package, name)
        if inspect.ismodule(value):
            yield from public_objects(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def public_members(kind):
    """A class's methods and properties, without those that it inherits from other libraries."""
    for base in kind.__mro__:
        if base.__module__.startswith("workbench"):
            yield from ((name, x) for name, x in vars(base).items() if not name.startswith("_"))


def public_fields(kind):
    names = (name for base in kind.__mro__ for name in inspect.get_annotations(base))
    return [name for name in dict.fromkeys(names) if not name.startswith("_")]


def parameters(function):
    """What a caller may pass. Of a class that only the library makes, nothing."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # an exception or a warning
        return []
    return [each for each in found if each.name != "self"]


def public_modules():
    names = (module.name for module in pkgutil.walk_packages(wb.__path__, "workbench."))
    return [name for name in names if "._" not in name and importlib.import_module(name)]


def notebook_imports():
    """What the notebooks import. Users keep copies of them, so these names must stay too."""
    root, names = Path(__file__).parents[1], set()
    for path in [*root.glob("notebooks/**/*.ipynb"), *root.glob("workbench/**/*.ipynb")]:
        for node in ast.walk(Notebook.read(path).code):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("workbench."):
                names |= {f"{node.module}.{alias.name}" for alias in node.names}
    for name in sorted(names):
        found, value = [name], pkgutil.resolve_name(name)
        if inspect.ismodule(value):
            own = (key for key, x in vars(value).items() if getattr(x, "__module__", "") == name)
            found = [f"{name}.{key}" for key in own if not key.startswith("_")]
        yield from (each.removeprefix("workbench.") for each in found)


def commands():
    """Each command's parser."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        with contextlib.suppress(SystemExit):
            cli.main([])
    return parse.call_args.args[0]._subparsers._group_actions[0].choices
