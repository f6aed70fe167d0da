"""Running one notebook: its parameters, its folder, its unfinished work and its log."""

import json
import os
import py_compile
import subprocess
import sys
import tempfile

import pytest
from small_project import PLOTS, append, replace, write_clone, write_notebook

from workbench._support import feedback
from workbench._support.project_files import PROJECT_FILES
from workbench.cli import main
from workbench.replication._execute import _impersonal, _put_in_place, _workplace
from workbench.replication._parameters import parse_assignments, parse_yaml

STAGE = ["run", "notebooks/papers/second.ipynb", "--profile", "quick"]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    write_clone(tmp_path)
    (tmp_path / "dvc.yaml").write_text("stages: {}\n" + PLOTS)
    (tmp_path / "pipelines/paper/dvc.yaml").unlink()
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WORKBENCH_STRICT", raising=False)
    assert main(["declare"]) == 0
    return tmp_path


def test_an_undeclared_import_is_an_error_if_strict_and_else_watched(clone, monkeypatch, capfd):
    write_notebook(clone, "second", "__import__('workbench.methods.registry')")
    with monkeypatch.context() as patch:
        patch.setenv("WORKBENCH_STRICT", "1")
        assert main(STAGE) == 2
    assert "workbench/methods/registry.py without declaring" in capfd.readouterr().err
    assert not (clone / "results/quick/second").exists()

    replace(clone / "dvc.yaml", "y: height", "y: width")
    assert main(STAGE) == 0
    assert "plots 'width', but second/curve.csv has only" in capfd.readouterr().err
    watched = {link.resolve() for link in (clone / "pipelines/inputs/quick/second").iterdir()}
    assert (clone / "workbench/methods/registry.py").resolve() in watched


def test_every_file_of_the_users_that_a_stage_reads_is_watched(clone, capfd):
    code = """
import helper, pathlib
open("datasets/p53.sha256").close()  # as each import of the datasets does
pathlib.Path("scratch.txt").write_text("made by the run")
for name in ("data/k.txt", "scratch.txt", "env/site-packages/a.txt", "results/quick/first/a.csv"):
    open(name).close()
"""
    for name in ("helper.py", "data/k.txt", "env/site-packages/a.txt", "results/quick/first/a.csv"):
        (clone / name).parent.mkdir(parents=True, exist_ok=True)
        (clone / name).touch()
    py_compile.compile("helper.py")  # so that the import does not open the source
    write_notebook(clone, "second", code)
    assert main(["declare"]) == 0
    assert main(STAGE) == 0
    links = (clone / "pipelines/inputs/quick/second").glob("*-*")
    assert {link.resolve() for link in links} == {clone / "helper.py", clone / "data/k.txt"}
    assert "reads results/quick/first/a.csv: add that to its deps" in capfd.readouterr().err


def test_unfinished_work_outlives_edits_that_cannot_change_it(clone, capfd):
    code = """
import workbench.methods.registry
from workbench.replication import resume_file
with resume_file("attempts").open("a") as file:
    file.write("I")
raise RuntimeError("attempts: " + resume_file("attempts").read_text() + ".")
"""

    def attempts():
        assert main(STAGE) == 1
        return capfd.readouterr().err

    (results := clone / "results/quick/second").mkdir(parents=True)
    (results / "record.json").write_text("earlier")
    write_notebook(clone, "second", code)
    assert "second.ipynb failed in code cell 3: RuntimeError: attempts: I." in attempts()
    write_notebook(clone, "second", code, prose="Other words.")
    append(clone / "workbench/methods/girvan_newman.py")
    assert "attempts: II." in attempts()
    append(clone / "workbench/methods/registry.py")
    assert "attempts: I." in attempts()
    assert (results / "record.json").read_text() == "earlier"


def test_a_second_run_into_one_folder_is_refused(tmp_path, capfd):
    notebook = write_notebook(tmp_path, "first")
    with _workplace(tmp_path / "out") as work:
        (work / "output-of-the-first").mkdir(parents=True)
        assert main(["run", str(notebook), "-o", str(tmp_path / "out")]) == 2
        assert (work / "output-of-the-first").exists()
    assert "another run is writing" in capfd.readouterr().err


def test_the_current_folder_is_filled_and_keeps_what_the_notebook_wrote(tmp_path, monkeypatch):
    notebook = write_notebook(tmp_path, "first", "open('mine.txt', 'w').close()")
    (tmp_path / "out").mkdir()
    monkeypatch.chdir(tmp_path / "out")
    assert main(["run", str(notebook), "-o", "."]) == 0
    assert {"mine.txt", "record.json"} <= set(os.listdir())


def test_a_file_that_appeared_during_the_run_is_not_replaced(tmp_path):
    for name in ("ours", "theirs"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "table.csv").write_text(name)
    with pytest.raises(FileExistsError, match=r"the results are in .*ours"):
        _put_in_place(tmp_path / "ours", tmp_path / "theirs")
    assert sorted(file.read_text() for file in tmp_path.glob("*/*")) == ["ours", "theirs"]


@pytest.mark.parametrize("content", ["{}", "[1]"])
def test_other_json_is_no_notebook(tmp_path, capsys, content):
    (tmp_path / "a.ipynb").write_text(content)
    assert main(["run", str(tmp_path / "a.ipynb"), "-o", str(tmp_path / "out")]) == 2
    assert "is not a notebook" in capsys.readouterr().err


def test_this_machines_folders_go_from_paths_and_not_from_web_addresses(tmp_path, monkeypatch):
    address = f"https://example.org{tmp_path.as_posix()}/page"
    monkeypatch.chdir(tmp_path)
    assert _impersonal(f"'{tmp_path / 'a.csv'}' {address}") == f"'a.csv' {address}"
    monkeypatch.chdir(tmp_path.anchor)
    assert _impersonal(f"{address} 1 // 2") == f"{address} 1 // 2"


def test_braces_in_a_path_and_a_long_temporary_folder(tmp_path, monkeypatch):
    (long := tmp_path / ("t" * 101)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(long))
    notebook, out = write_notebook(tmp_path / "run{a}", "first"), tmp_path / "{b}" / "out"
    assert main(["run", str(notebook), "-o", str(out), "-p", "x=2e-4", "-p", "network=None"]) == 0
    record = json.loads((out / "record.json").read_text())
    assert record["parameters"] == {"x": 0.0002, "network": None}
    assert [path.name for path in out.parent.iterdir()] == ["out"]
    assert main(["run", str(notebook), "-o", str(out)]) == 2


@pytest.mark.parametrize(
    "text", ["None", "True", "2e-4", "007", "-3", "1_000", "no", "", "a: b", "#1", "2020-01-01"]
)
def test_an_option_is_read_as_papermill_reads_it(text):
    from papermill.cli import _resolve_type

    assert repr(parse_assignments([f"x={text}"])["x"]) == repr(_resolve_type(text))


def test_parameters_are_read_as_dvc_reads_them():
    from dvc.utils.serialize import parse_yaml as as_dvc

    text = "a: [2e-4, 1E3, no, on, 010, 0o10, 1:30, null, None, true]"
    assert repr(parse_yaml(text, "text")) == repr(as_dvc(text, "text"))
    assert parse_assignments(["x=[2e-4, None]", "y=[a, null]"]) == {
        "x": [0.0002, None],
        "y": ["a", None],
    }


@pytest.mark.parametrize("terminal", [False, True])
def test_only_a_terminal_gets_control_codes(monkeypatch, capsys, terminal):
    monkeypatch.delenv("WORKBENCH_PROGRESS", raising=False)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with feedback.progress_bar("Counting", 4, "step") as bar:
        bar.delay = bar.mininterval = 0
        bar.update(2)
    log = capsys.readouterr().err
    assert "Counting:  50%" in log
    assert ("\r" in log) == terminal


def test_plain_papermill_is_given_a_folder_and_draws_no_bar(tmp_path):
    code = "from workbench._support.feedback import is_watched\nassert not is_watched()"
    (out := tmp_path / "out").mkdir()
    files = [write_notebook(tmp_path, "first", code), tmp_path / "executed.ipynb"]
    options = ["-k", "python3", "-l", "python", "-p", "output", out]
    subprocess.run([sys.executable, "-m", "papermill", *files, *options], check=True)
    assert (out / "curve.csv").exists()


def test_the_analysts_notebook_runs_on_a_file(tmp_path):
    (tmp_path / "calls.csv").write_text("from,to\na,b\na,c\nb,c\nd,e\nd,$f\ne,$f\nc,d\n")
    notebook, path = PROJECT_FILES / "notebooks/analyse.ipynb", f"path={tmp_path / 'calls.csv'}"
    assert main(["run", str(notebook), "-p", path, "-o", str(tmp_path / "out")]) == 0
    assert (tmp_path / "out/methods.csv").read_text().count("0.3571,2,3,0") == 5
