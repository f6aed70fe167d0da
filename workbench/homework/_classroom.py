"""The replication class's project: a git repository of the student's own, with one cheap stage."""

import itertools
import json
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

import pandas as pd
from ruamel.yaml import YAML

from workbench._support.files import atomic_path
from workbench._support.suggestions import suggestion
from workbench.replication._internal import Project, declare, initialise

_HOME = Path("replication-class")
_STAGE = Path(__file__).with_name("four-groups.ipynb")
_PARAMETERS = """\
quick:
  four-groups:
    z_out: 5.5
    graphs: 6
    summary: mean
    cut: peak
"""


class ClassProject:
    """A project like those of ``workbench init``, in which lesson 10 runs git and DVC.

    It is a repository of its own, and the one around it ignores it. So no command of the class can
    change a teacher's checkout.

    Args:
        folder: A project of the class to go on with. By default a new one is made, in
            ``replication-class/1`` or under the next number that is free.

    Attributes:
        folder: Where it is.

    Raises:
        FileNotFoundError: If git is not installed, or `folder` is no project of the class.

    Examples:
        >>> import contextlib, tempfile
        >>> with tempfile.TemporaryDirectory() as here, contextlib.chdir(here):
        ...     ClassProject()
        Your project is in replication-class/1.
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        if not shutil.which("git"):
            raise FileNotFoundError("the class needs git: install it, and start Jupyter again")
        self.folder = Path(folder or _new_folder()).absolute()
        if not folder:
            self._fill()
        elif not (Project(self.folder).notebook(_STAGE.stem).exists() and self._is_repository()):
            raise FileNotFoundError(f"{folder} is not a project of the replication class")

    def __repr__(self) -> str:
        return f"Your project is in {Path(*self.folder.parts[-2:]).as_posix()}."

    def run(self, command: str) -> None:
        """Run a command in the project's folder, and print what it says.

        Args:
            command: A call of git, dvc or workbench, as you would type it in a terminal.

        Raises:
            RuntimeError: If the command fails.
        """
        print(f"$ {command}", flush=True)
        with self._start(*shlex.split(command)) as process:
            for line in process.stdout or ():
                print(line.replace(f"{self.folder}{os.sep}", ""), end="", flush=True)
        if process.returncode:
            raise RuntimeError(f"`{command}` failed. The reason is printed above.")

    def set(self, stage: str, **values: Any) -> None:
        """Change a stage's parameters in params.yaml, as you could in an editor.

        Args:
            stage: The stage's name.
            **values: The new value of each parameter.

        Raises:
            ValueError: If there is no such stage.
        """
        yaml, path = YAML(), self.folder / "params.yaml"
        content = yaml.load(path)
        if stage not in (stages := content["quick"]):
            raise ValueError(f"there is no stage {stage!r}{suggestion(stage, list(stages))}")
        stages[stage].update(values)
        with atomic_path(path, overwrite=True) as scratch:
            yaml.dump(content, scratch)

    def verdicts(self) -> pd.DataFrame:
        """The claims of all the stages that have run, with their latest verdicts."""
        records = sorted(self.folder.glob("results/quick/*/record.json"))
        claims = {
            (path.parent.name, name): claim
            for path in records
            for name, claim in json.loads(path.read_bytes())["claims"].items()
        }
        columns = ["observed", "criterion", "verdict", "grade"]
        return pd.DataFrame(list(claims.values()), list(claims) and pd.Index(claims), columns)

    def _fill(self) -> None:
        self._git("init", "--quiet")  # first, or the project would belong to the clone around it
        initialise(self.folder, declared=False)
        project = Project(self.folder)
        (self.folder / "params.yaml").write_text(_PARAMETERS, encoding="utf-8")
        shutil.copyfile(_STAGE, project.notebook(_STAGE.stem))
        declare(project, ["quick"])
        # The other papers would only distract, and slow DVC down.
        for unused in ("paper", "inputs/paper", "set-aside"):
            shutil.rmtree(self.folder / "pipelines" / unused, ignore_errors=True)
        shutil.rmtree(self.folder / "notebooks")
        project.notebook(_STAGE.stem).parent.mkdir(parents=True)
        shutil.copyfile(_STAGE, project.notebook(_STAGE.stem))

        # These settings hold in this repository alone.
        for key, value in {"user.name": "Student", "user.email": "student@example.invalid"}.items():
            if not self._git("config", "--default", "", key).strip():
                self._git("config", key, value)
        self._git("config", "commit.gpgsign", "false")  # a notebook cannot ask for a passphrase
        self._git("add", ".")
        self._git("commit", "--quiet", "--no-verify", "--message", "Start the class")

    def _is_repository(self) -> bool:
        return (self.folder / ".git").is_dir()

    def _git(self, *arguments: str) -> str:
        with self._start("git", *arguments) as process:
            output = process.communicate()[0]
        if process.returncode:
            raise RuntimeError(f"git {arguments[0]} failed: {output}")
        return output

    def _start(self, program: str, *arguments: str) -> subprocess.Popen[str]:
        """The stages call `workbench`, which must be ours even if no environment is activated."""
        elsewhere = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")
        settings = {key: value for key, value in os.environ.items() if key not in elsewhere}
        settings |= {
            "PATH": os.pathsep.join([sysconfig.get_path("scripts"), settings.get("PATH", "")]),
            "GIT_CEILING_DIRECTORIES": str(self.folder.parent),
            "DVC_NO_ANALYTICS": "1",
            "PYTHONIOENCODING": "utf-8",
            "PYTHONUNBUFFERED": "1",
        }
        start = [sys.executable, "-m", program] if program in ("dvc", "workbench") else [program]
        return subprocess.Popen(
            [*start, *arguments],
            cwd=self.folder,
            env=settings,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )


def _new_folder() -> Path:
    _HOME.mkdir(exist_ok=True)
    if not (ignored := _HOME / ".gitignore").exists():
        ignored.write_text("*\n", encoding="utf-8")
    for number in itertools.count(1):
        try:
            (_HOME / str(number)).mkdir()
            break
        except FileExistsError:
            continue
    return _HOME / str(number)
