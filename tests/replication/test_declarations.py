"""What the stages declare, and the commands that write it: declare, init and new."""

import ast
import re

import nbformat
import pytest
from small_project import PARAMETERS, PLOTS, append, replace, write_stages

from workbench._support.project_files import PROJECT_FILES
from workbench.cli import main
from workbench.replication._dvc.declarations import declare, undeclared
from workbench.replication._dvc.imports import Library
from workbench.replication._dvc.inputs import Survey
from workbench.replication._notebooks import Notebook
from workbench.replication._parameters import parse_yaml
from workbench.replication._project import PIPELINES, Project

OURS = Project(PROJECT_FILES)
TEMPLATED = """\
stages:
  run:
    foreach: ${quick}
    do:
      cmd: workbench run notebooks/papers/${key}.ipynb --profile quick
      deps:
        - library.txt
  report:
    cmd: workbench report --profile quick
    deps:
      - results/quick/first
      - results/quick/second
"""


def read(path):
    return parse_yaml(path.read_text(encoding="utf-8"), path.name)


def test_our_pipelines_are_up_to_date():
    faults = declare(OURS, write=False)
    assert not faults, "\n".join([*faults, "Run `workbench declare`."])


@pytest.mark.parametrize("profile", PIPELINES)
def test_the_louvain_paper_depends_on_nothing_foreign(profile):
    foreign = [
        "workbench/cli/__init__.py",
        "workbench/interactive/_control.py",
        "workbench/methods/girvan_newman.py",
        "workbench/textbook/girvan_newman_2002.py",
        "workbench/replication/_report.py",
        "workbench/replication/templates/report.html",
    ]
    assert all((OURS.root / file).exists() for file in foreign)
    stages = read(OURS.root / PIPELINES[profile])["stages"]
    for name in ("blondel-2008-benchmarks", "blondel-2008-table", "blondel-2008-phone"):
        needs = undeclared([*foreign, "workbench/methods/louvain.py"], stages[name]["deps"])
        assert needs == set(foreign), name


@pytest.mark.parametrize(
    "path", sorted(OURS.root.glob("notebooks/papers/*.ipynb")), ids=lambda path: path.stem
)
def test_a_papers_notebook_is_a_stage_that_plain_papermill_can_run(path):
    assert all(path.stem in OURS.stages(profile) for profile in PIPELINES)
    notebook, source = Notebook.read(path), nbformat.read(path, 4)
    assert notebook.defaults["output"] is None and "output=output" in ast.unparse(notebook.code)
    assert source.metadata.kernelspec.name == "python3"
    assert not any(cell.get("outputs") for cell in source.cells)


@pytest.fixture(scope="module")
def library():
    return Library(OURS.library)


@pytest.mark.parametrize(
    ("code", "reached"),
    [
        ("import workbench as wb; wb.cnm(g).cut()", True),
        ("from workbench import cnm as join", True),
        ("def f():\n import workbench.methods.cnm", True),
        ("import workbench as wb; wb.detect(g, name)", True),
        ("import workbench as wb; getattr(wb, name)", True),
        ("import workbench as wb; wb.louvain(g); wb.textbook.cnm(g)", False),
        ("if TYPE_CHECKING:\n from workbench import cnm", False),
    ],
)
def test_imports_are_followed_through_lazy_names(library, code, reached):
    assert ("workbench/methods/cnm.py" in library.reached_by(ast.parse(code))) == reached


@pytest.fixture
def project(tmp_path, monkeypatch):
    write_stages(tmp_path)
    (tmp_path / "dvc.yaml").write_text("# Mine.\nstages:\n  report:\n    cmd: report\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_declare_says_what_is_missing_and_keeps_what_the_user_added(project, capsys):
    assert main(["declare"]) == 0
    replace(project / "dvc.yaml", "first.ipynb\n", "first.ipynb\n      - notes.txt  # mine\n")
    (project / "datasets").mkdir()
    (project / "datasets/karate.edges.csv").touch()
    before = (project / "dvc.yaml").read_text()
    capsys.readouterr()
    assert main(["declare", "--check"]) == 1
    assert capsys.readouterr().out.startswith("dvc.yaml: first needs datasets/karate.edges.csv\n`")
    assert (project / "dvc.yaml").read_text() == before
    assert main(["declare"]) == 0
    after = (project / "dvc.yaml").read_text()
    assert after.replace("      - datasets/karate.edges.csv\n", "") == before


@pytest.mark.parametrize(("network", "needed"), [("p53", True), ("karate", False)])
def test_a_download_needs_the_reader_that_is_imported_by_name(project, network, needed):
    notebook = Notebook.read(project / "notebooks/papers/first.ipynb")
    inputs = Survey(OURS).of_notebook(notebook, {"network": network})
    assert ("workbench/formats/_pajek.py" in inputs.library) == needed


def test_a_stage_that_is_left_out_for_a_while_loses_nothing(project):
    assert main(["declare"]) == 0
    pipeline = project / "dvc.yaml"
    replace(pipeline, "second.ipynb\n", "second.ipynb\n      - notes.txt  # my notes\n")
    replace(pipeline, "  report:\n", "    frozen: true\n  # On the report.\n  report:\n")
    append(pipeline, PLOTS.replace("}", "}  # my curve"))
    before = read(pipeline)
    (project / "params.yaml").write_text("quick: {}\n")
    assert main(["declare"]) == 0
    assert list(read(pipeline)["stages"]) == ["report"]
    assert "  # On the report.\n  report:" in pipeline.read_text()
    assert [file.name for file in project.glob("pipelines/set-aside/*/*")] == ["second.yaml"]

    (project / "params.yaml").write_text(PARAMETERS)
    assert main(["declare"]) == 0
    assert read(pipeline) == before
    comments = sorted(re.findall("# (.*)", pipeline.read_text()))
    assert comments == ["Mine.", "On the report.", "my curve", "my notes"]
    assert not list(project.glob("pipelines/set-aside/*/*"))


def test_the_report_of_the_first_release_waits_for_no_stage_that_is_left_out(project):
    (project / "dvc.yaml").write_text(TEMPLATED)
    (project / "params.yaml").write_text("quick:\n  first: {}\n")
    assert main(["declare"]) == 0
    assert read(project / "dvc.yaml")["stages"]["report"]["deps"] == ["results/quick/first"]


def test_an_upgrade_outdates_the_stages_that_use_what_changed(project, tmp_path, monkeypatch):
    package = tmp_path / "installed" / "workbench"
    (package / "methods").mkdir(parents=True)
    for name in ("__init__.py", "cli.py", "methods/registry.py"):
        (package / name).write_text("version = 1\n")
    monkeypatch.setattr(Project, "library", package.parent)
    declare(Project(project))
    append(package / "cli.py")
    (package / "__init__.py").write_bytes(b"version = 1\r\n")
    assert declare(Project(project)) == []
    append(package / "methods/registry.py")
    stamp = project / "pipelines/inputs/quick/first/library.txt"
    before = stamp.read_text()
    assert len(declare(Project(project))) == 1
    assert stamp.read_text() != before


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_new_only_adds_lines_to_the_parameters(project, ending):
    (project / "dvc.yaml").write_text(TEMPLATED)
    (project / "params.yaml").write_text(PARAMETERS, newline=ending)
    assert main(["new", "third"]) == 0
    added = "  third:\n    network: karate\n    runs: 10\n"
    expected = PARAMETERS.replace("\n# The full", f"{added}\n# The full").replace("\n", ending)
    assert (project / "params.yaml").read_bytes().decode() == expected
    assert (project / "dvc.yaml").read_text() == TEMPLATED + "      - results/quick/third\n"


def test_a_project_of_the_first_release_notices_an_upgrade(project):
    (project / "dvc.yaml").write_text(TEMPLATED)
    (project / "library.txt").write_text("an older library\n")
    assert main(["declare"]) == 0
    assert re.fullmatch(r"[0-9a-f]{64}\n", (project / "library.txt").read_text())
    assert (project / "dvc.yaml").read_text() == TEMPLATED


@pytest.mark.parametrize("name", ["first", "First", "report", "a.b", "../a", "2006", "null", ""])
def test_new_refuses_a_name_and_writes_nothing(project, name):
    def files():
        return {path: path.read_bytes() for path in project.rglob("*") if path.is_file()}

    before = files()
    assert main(["new", name]) == 2
    assert files() == before


def test_init_makes_a_repository_and_never_overwrites(tmp_path):
    assert main(["init", str(tmp_path / "new")]) == 0
    assert (tmp_path / "new/.git").is_dir()
    links = [
        notebook.parent / target
        for notebook in (tmp_path / "new/notebooks").rglob("*.ipynb")
        for target in re.findall(r"\]\((\.\./[^)#]+)", notebook.read_text(encoding="utf-8"))
    ]
    assert links and [link for link in links if not link.exists()] == []

    (taken := tmp_path / "taken").mkdir()
    (taken / "params.yaml").write_text("mine")
    assert main(["init", str(taken)]) == 2
    assert [(file.name, file.read_text()) for file in taken.iterdir()] == [("params.yaml", "mine")]
