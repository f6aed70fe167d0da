"""Record a release: its public names, and small files that it writes.

Run it with the release installed: ``python tests/record_release.py tests/releases/VERSION``.
`test_releases.py` then holds every later version to what is in that folder.
"""

import contextlib
import inspect
import json
import pickle
import pkgutil
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from public_names import (
    commands,
    notebook_imports,
    parameters,
    public_fields,
    public_members,
    public_modules,
    public_objects,
)
from stored import CLUB, facts, results

import workbench as wb
from workbench.cli import main

NOTEBOOK = """\
import workbench as wb
from workbench.replication import Study, at_least, because, equals, rounds_to, under_each

study = Study("girvan-newman-2002")
club = study.dataset(network, original="karate")
found = wb.girvan_newman(club.graph).best()
study.table("Table 1", wb.community_table(found)[["size"]], "The sizes.", data=club)
study.claim("q", "text", "Q is 0.40.", rounds_to(found.modularity, "0.40"), data=club)
study.claim("two", "Fig. 4", "Two groups.", equals(len(found), 2), data=club, note="Five.")
study.claim("high", "text", "Q is high.", at_least(found.modularity, 0.3), data="stand-in: club")
study.illustration("tree", "Fig. 2", "A tree.", data="generated")
study.not_run("web", "Fig. 7", "Two habitats.", expected="2", data=club, note="Not at hand.")
study.finding("several", "There are several.", at_least(len(found), 2), data=club)
study.erratum("Eq. 1", "A slip.")
cuts = under_each("the cut", {"peak Q": equals(len(found), 5), "first split": equals(2, 5)})
study.claim("five", "Fig. 4", "Five groups.", cuts, data=club, grade="conditional")
graded = {"grade": "direct", "if_differs": because("Q peaks later.", at_least(len(found), 4))}
study.claim("three", "Fig. 4", "Three groups.", equals(len(found), 3), data=club, **graded)
study.metrics(modularity=found.modularity)
study.conclude("The club has several groups.")"""


def signature(function):
    """Each argument as "name", "name=default" or "**name", after a "*" if it is only by name."""
    bare = [each.replace(annotation=inspect.Parameter.empty) for each in parameters(function)]
    return ["*" * (each.kind is each.KEYWORD_ONLY) + str(each) for each in bare]


def names(imports=()):
    found, objects = {}, dict(public_objects())
    objects |= {name: pkgutil.resolve_name(f"workbench.{name}") for name in imports}
    for name, value in objects.items():
        found[name] = signature(value) if callable(value) else None
        if inspect.isclass(value):
            found |= {f"{name}.{field}": None for field in public_fields(value)}
            for member, each in public_members(value):
                found[f"{name}.{member}"] = signature(each) if inspect.isfunction(each) else None
    return found


def flags():
    return {
        f"{command} {flag}": {
            "nargs": action.nargs,
            "required": action.required,
            "choices": action.choices,
        }
        for command, parser in commands().items()
        for action in parser._actions
        for flag in action.option_strings or [action.dest]
    }


def write_project(folder):
    """What `init` writes, with one small notebook in place of the papers', and its results."""
    main(["init", str(folder)])
    shutil.rmtree(folder / "notebooks")
    (folder / "notebooks" / "papers").mkdir(parents=True)
    first = nbformat.v4.new_code_cell('network = "dolphins"', metadata={"tags": ["parameters"]})
    notebook = nbformat.v4.new_notebook(cells=[first, nbformat.v4.new_code_cell(NOTEBOOK)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "3", "language": "python"}
    nbformat.write(notebook, folder / "notebooks" / "papers" / "club.ipynb")
    (folder / "params.yaml").write_text("quick:\n  club:\n    network: karate\n")
    with contextlib.chdir(folder):
        assert main(["run", "notebooks/papers/club.ipynb", "--profile", "quick"]) == 0
        assert main(["report", "--profile", "quick"]) == 0


def write_json(path, content):
    """One line for each entry, so that a change is easy to see."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def record(folder):
    folder.mkdir(exist_ok=True)
    if any(folder.iterdir()):
        sys.exit(f"{folder} is not empty, and what a release recorded is never changed")
    imports = list(notebook_imports())
    (folder / "imports.txt").write_text("\n".join(imports) + "\n")
    write_json(folder / "names.json", names(imports))
    write_json(folder / "flags.json", flags())
    (folder / "modules.txt").write_text("\n".join(public_modules()) + "\n")
    made = results()
    write_json(folder / "facts.json", {name: facts(result) for name, result in made.items()})
    (folder / "results.pickle").write_bytes(pickle.dumps(made))
    wb.write_graph(made["graph"], folder / "graph.wbg")
    wb.split_merge(CLUB, wb.cnm(CLUB).best(), resume=folder / "solved.jsonl")
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch, "project")
        write_project(project)
        pages = shutil.ignore_patterns("*.html", "notebook.ipynb", ".*")
        shutil.copytree(project / "results" / "quick", folder / "results", ignore=pages)
        shutil.copy(project / "notebooks" / "papers" / "club.ipynb", folder)


if __name__ == "__main__":
    record(Path(sys.argv[1]))
