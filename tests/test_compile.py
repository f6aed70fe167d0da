"""`workbench compile` reaches every kernel, and run.py calls it when it should."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from workbench._support import kernel_audit
from workbench._support.kernel_audit import Version, faults

needs_compiler = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


def compile_with(*flags, **environment):
    command = [sys.executable, "-m", "workbench", "compile", *flags]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


@needs_compiler
def test_every_kernel_is_reached_and_none_is_compiled_twice_by_accident():
    done = compile_with("--check", "--workers", "1")
    assert (done.returncode, done.stdout) == (0, ""), done.stderr


def test_the_command_refuses_when_the_compiler_is_off():
    done = compile_with(NUMBA_DISABLE_JIT="1")
    assert done.returncode == 2
    assert "NUMBA_DISABLE_JIT" in done.stderr


@needs_compiler
def test_a_kernel_that_is_not_reached_is_named():
    assert any("partition.connected_pieces is reached by no call" in line for line in faults([]))


@pytest.mark.parametrize(
    ("one", "other", "is_accident"),
    [
        (np.zeros(4), np.frombuffer(bytes(32)), True),
        (np.zeros(4), np.zeros(4)[::2], True),
        (np.zeros((2, 2)), np.zeros((2, 2)).T, True),
        (np.zeros(4, np.int32), np.zeros(4, np.int64), True),
        ((np.zeros(4), 1), (np.zeros(4), 1.0), True),
        (True, 1, True),
        (np.zeros(4), None, False),
    ],
)
def test_types_that_differ_by_accident_are_named(one, other, is_accident):
    versions = [
        Version("twin", False, (str(kind),), (kernel_audit._essence(kind),), frozenset())
        for kind in map(numba.typeof, (one, other))
    ]
    assert any(line.startswith("Argument 1 of twin") for line in faults(versions)) == is_accident


@pytest.fixture
def run(tmp_path):
    """run.py in a toy project. It returns the commands that a task starts."""
    spec = importlib.util.spec_from_file_location("run", Path(__file__).parents[1] / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.ROOT = module.VENV = tmp_path
    module.prepare = lambda extra: None
    (tmp_path / "workbench" / "__pycache__").mkdir(parents=True)
    for name in ("constraints.txt", "pyvenv.cfg", "workbench/plain.py"):
        (tmp_path / name).touch()
    (tmp_path / "workbench/hot.py").write_text("@kernel\ndef one(): ...")

    def started_by(*arguments, compiling=0, words=-1):
        started = []

        def call(command, folder=None):
            started.append(command[words])
            return compiling if command[-1] == "compile" else 0

        module.call = call
        assert module.main(list(arguments)) == 0
        return started

    return started_by


def test_only_the_whole_suite_runs_on_several_cores(run):
    after_pytest = slice(3, None)
    assert run("test", words=after_pytest)[-1][:2] == ["-n", "auto"]
    assert run("test", "tests/x.py", words=after_pytest)[-1] == ["tests/x.py"]


def test_the_lab_opens_in_the_notebooks_unless_a_place_is_named(run):
    assert run("lab")[-1].endswith("/lab/tree/notebooks")
    assert run("lab", "workbench", words=slice(4, None))[-1] == ["workbench"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to pass on")
def test_a_task_is_stopped_with_run_py():
    task = "import time; print('started', flush=True); time.sleep(20); print('went on')"
    script = f"import run, sys; run.call([sys.executable, '-c', {task!r}])"
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[1], stdout=subprocess.PIPE
    ) as runner:
        assert runner.stdout.readline() == b"started\n"
        runner.terminate()
        assert runner.stdout.read() == b""


@needs_compiler
def test_set_up_compiles_again_only_when_a_kernel_has_changed(run, tmp_path):
    assert "compile" not in run("lint") + run("detect", "--help")
    assert [run("detect"), run("test", "-q")] == [["compile", "detect"], ["-q"]]
    (tmp_path / "workbench/plain.py").write_text("x = 1")
    assert run("detect") == ["detect"]
    (tmp_path / "workbench/hot.py").write_text("@kernel\ndef two(): ...")
    assert run("detect") == ["compile", "detect"]


@needs_compiler
def test_a_failure_to_compile_does_not_stop_the_task_but_ctrl_c_does(run, capsys):
    assert run("detect", compiling=1) == ["compile", "detect"]
    assert "Going on" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        run("detect", compiling=130)
