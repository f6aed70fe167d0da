#!/usr/bin/env python3
"""Set up the project's environment in .venv, compile the kernels, and run a task.

    python3 run.py repro [--paper]   remake the figures and tables, and say which claims hold
    python3 run.py test [ARGS]       run all tests on several cores, or pytest with ARGS
    python3 run.py lab [ARGS]        open JupyterLab; as root, add --allow-root
    python3 run.py docs [-o DIR]     build the web site, in site/
    python3 run.py lint              run ruff, mypy and the check of the layers
    python3 run.py bench [ARGS]      time us beside other libraries
    python3 run.py COMMAND [ARGS]    any other command of `workbench`, such as detect

It needs only Python 3.11 or later, and a package index.
"""

from __future__ import annotations

import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import venv
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
EXECUTABLE = ".exe" if os.name == "nt" else ""
PYTHON = str(SCRIPTS / f"python{EXECUTABLE}")
MODULE = [PYTHON, "-m"]
KEEP_METADATA = "--FileContentsManager.pre_save_hook=workbench._support.lab_hook.keep_metadata"

TASKS = {
    "repro": [[*MODULE, "workbench", "repro"]],
    "test": [[*MODULE, "pytest"]],
    "lab": [[*MODULE, "jupyterlab", KEEP_METADATA]],
    "docs": [[*MODULE, "website"]],
    "lint": [
        [*MODULE, "ruff", "check", "."],
        [*MODULE, "ruff", "format", "--check", "."],
        [*MODULE, "mypy"],
        [str(SCRIPTS / f"lint-imports{EXECUTABLE}"), "--no-cache"],
    ],
    "bench": [[*MODULE, "benchmarks"]],
}
IN_PARALLEL = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadfile", "--no-loadscope-reorder"]
# JupyterLab opens there but serves the whole project, since the lessons link to code and docs.
IN_NOTEBOOKS = "--LabApp.default_url=/lab/tree/notebooks"
# These run no method, or hardly any, so they do not wait for the compiler.
WITHOUT_KERNELS = {"lint", "compile", "init", "new", "declare", "compare", "datasets", "homework"}
INTERRUPTED = 130


def prepare(extra: str) -> None:
    """Install the pinned packages, unless that was done since the pins last changed."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("constraints.txt", "pyproject.toml"))
    state = hashlib.sha256(pins + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra}"
    if shutil.which(PYTHON) and stamp.exists() and stamp.read_text() == state:
        return
    print("Installing the packages into .venv", file=sys.stderr)
    if not shutil.which(PYTHON):
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    wanted = ["-c", "constraints.txt", "-e", f".[{extra}]"]
    # uv is ten times as fast, but does not know of an index that only pip is set up for.
    search = os.pathsep.join([str(SCRIPTS), os.environ.get("PATH", "")])
    if not shutil.which("uv", path=search):
        call([*pip, "-c", "constraints.txt", "uv"])
    uv = shutil.which("uv", path=search)
    # Where Python may not keep bytecode by itself, every start would take seconds longer.
    options = ["--quiet", "--python", PYTHON] + ["--compile-bytecode"] * sys.dont_write_bytecode
    if not uv or call([uv, "pip", "install", *options, *wanted]):
        call([PYTHON, "-m", "ensurepip"])
        if call([*pip, *wanted]):
            sys.exit("The packages could not be installed. Is a package index within reach?")
    stamp.write_text(state)


def compile_kernels() -> None:
    """Run `workbench compile`, unless that was done since the kernels last changed."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return
    stamp, state = ROOT / "workbench" / "__pycache__" / "compiled", state_of_kernels()
    with suppress(OSError):
        if stamp.read_text() == state:
            return
    status = call([*MODULE, "workbench", "compile"])
    if status == INTERRUPTED:
        sys.exit(status)
    if status:
        print("Going on: what is missing will be compiled at its first use.", file=sys.stderr)
        return
    with suppress(OSError):
        stamp.write_text(state)


def state_of_kernels() -> str:
    """A checksum of the files that have kernels or decide how they compile, and of the setting."""
    concerned = re.compile(rb"^(@(lean_)?kernel|import numba|from numba|GROUPS)\b", re.MULTILINE)
    sources = [file.read_bytes() for file in sorted((ROOT / "workbench").rglob("[!.]*.py"))]
    options = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    setting = [platform.node(), options, (VENV / "pyvenv.cfg").read_bytes()]
    parts = [*filter(concerned.search, sources), (ROOT / "constraints.txt").read_bytes()]
    return hashlib.sha256(b"".join(parts) + repr(setting).encode()).hexdigest()


def call(command: list[str], folder: Path = ROOT) -> int:
    path = os.pathsep.join([str(SCRIPTS), os.environ.get("PATH", "")])
    with subprocess.Popen(command, cwd=folder, env=os.environ | {"PATH": path}) as process:

        def stop(number: int, frame: object) -> None:
            process.terminate()
            sys.exit(128 + number)

        signal.signal(signal.SIGTERM, stop)
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:  # the task hears it too, and decides when to end
                pass


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("The workbench needs Python 3.11 or later.")
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    task, *rest = arguments
    prepare("benchmarks" if task == "bench" else "dev")
    if task not in WITHOUT_KERNELS and not {"-h", "--help"} & set(rest):
        compile_kernels()
    if task not in TASKS:
        return call([PYTHON, "-m", "workbench", *arguments], Path.cwd())
    if task == "test" and not rest:
        rest = IN_PARALLEL
    if task == "lab" and not any((ROOT / word).exists() for word in rest):
        rest = [IN_NOTEBOOKS, *rest]
    return max(abs(call([*command, *rest])) for command in TASKS[task])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
