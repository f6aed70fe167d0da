"""Writing a new project, and adding a paper to a project."""

import os
import re
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from workbench._support.files import atomic_path
from workbench._support.project_files import PROJECT_FILES
from workbench.replication._dvc.declarations import declare
from workbench.replication._dvc.inputs import is_dataset
from workbench.replication._dvc.pipeline import Pipeline
from workbench.replication._dvc.settings import is_under_git, keep_cache_clear_of_braces
from workbench.replication._dvc.yaml_text import as_yaml, editable
from workbench.replication._parameters import parse_yaml
from workbench.replication._project import NOTEBOOKS, PARAMETERS, PIPELINES, Project

_IGNORED = ("/results/quick", "/dvc_plots", ".work", ".venv", "__pycache__", ".ipynb_checkpoints")
# These are written only where the user has none.
_GIT_FILES = {
    ".gitignore": "".join(f"{folder}/\n" for folder in _IGNORED),
    ".gitattributes": "# DVC hashes bytes, so git must leave line endings alone.\n* -text\n",
    ".dvc/.gitignore": "/config.local\n/tmp\n/cache\n",
}
_LINK_TO_SOURCE = re.compile(r"\[([^][]+)\]\(\.\./\.\./((?:workbench|docs)/[^)#]+)[^)]*\)")
_NEW_NOTEBOOK = Path(__file__).with_name("new-paper.ipynb")
_NEW_PARAMETERS = {
    "quick": {"network": "karate", "runs": 10},
    "paper": {"network": "karate", "runs": 100},
}


def initialise(folder: Path, *, declared: bool = True) -> bool:
    """Write a project. If a file of it is there already with other content, nothing is written.

    Declaring the stages takes seconds, so a caller that will replace them can do without.

    Returns:
        Whether the folder was made a git repository, without which DVC's own commands do not run.
    """
    contents = {folder / name: content for name, content in _project_files(declared).items()}
    for name, text in _GIT_FILES.items():
        if not os.path.lexists(folder / name):
            contents[folder / name] = text.encode()
    for path, content in contents.items():
        same = path.is_file() and path.read_bytes() == content
        blocked = [parent for parent in path.parents if parent.exists() and not parent.is_dir()]
        if blocked or (os.path.lexists(path) and not same):
            raise FileExistsError(
                f"{(blocked or [path])[0]} exists already, so nothing was written"
            )
    for path, content in contents.items():
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            with atomic_path(path) as scratch:
                scratch.write_bytes(content)
    keep_cache_clear_of_braces(folder)
    if os.path.lexists(folder / ".git") or is_under_git(folder):
        return False
    from dvc.scm import Git

    Git.init(os.path.abspath(folder)).close()
    return True


def _project_files(declared: bool) -> dict[str, bytes]:
    """Our own project, with its pipelines declared anew for a library that is installed."""
    # No deeper, for a student's own project may lie among the lessons.
    patterns = ("notebooks/*.ipynb", "notebooks/*/*.ipynb", "datasets/*")
    shipped = [path for pattern in patterns for path in PROJECT_FILES.glob(pattern)]
    names = [path.relative_to(PROJECT_FILES).as_posix() for path in shipped]
    names = [n for n in names if is_dataset(n) or (n.endswith(".ipynb") and "/." not in n)]
    with tempfile.TemporaryDirectory() as scratch:
        project = Project(Path(scratch))
        for name in [*names, PARAMETERS, *PIPELINES.values(), ".dvcignore", ".dvc/config"]:
            (project.root / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(PROJECT_FILES / name, project.root / name)
        for lesson in project.root.glob("notebooks/lessons/*.ipynb"):
            text = _LINK_TO_SOURCE.sub(_in_words, lesson.read_bytes().decode())
            lesson.write_bytes(text.encode())
        if declared:
            declare(project)
        files = (path for path in sorted(project.root.rglob("*")) if path.is_file())
        return {path.relative_to(scratch).as_posix(): path.read_bytes() for path in files}


def _in_words(link: re.Match[str]) -> str:
    """A project has neither the library's code nor the manual, so a link would lead nowhere."""
    text, path = link.groups()
    if path.endswith(text.strip("`")):
        return f"`{path}` in the installed package"
    return f"{text} (`{path}` in the workbench's repository)"


def add_paper(project: Project, name: str) -> Path:
    """Write a notebook, and give it parameters and a stage in each profile. Returns its path."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name) or parse_yaml(name, name) != name:
        raise ValueError(
            "a paper's name begins with a letter and has only letters, digits and hyphens, as "
            f"newman-2006 does; {name!r} will not do"
        )
    profiles = project.profiles()
    taken = {path.stem: NOTEBOOKS for path in (project.root / NOTEBOOKS).glob("*.ipynb")}
    for profile in profiles:
        pipeline = Pipeline(project, profile)
        taken = dict.fromkeys(pipeline.stages, pipeline.name) | taken
        if os.path.lexists(project.results(profile) / name):
            taken.setdefault(name, f"results/{profile}")
    for other, place in taken.items():
        if other.lower() == name.lower():
            raise FileExistsError(f"{place} has {other} already, so nothing was written")
    declare(project, write=False)  # whatever is wrong with the project shows before we change it

    path = project.root / PARAMETERS
    text = path.read_bytes().decode()
    for profile in profiles:
        text = _with_stage(text, profile, name)
    with atomic_path(project.notebook(name)) as notebook:
        notebook.write_bytes(_NEW_NOTEBOOK.read_bytes().replace(b"NAME", name.encode()))
    with atomic_path(path, overwrite=True) as parameters:
        parameters.write_bytes(text.encode())
    declare(project, keep_links=True)
    return project.notebook(name)


def _with_stage(text: str, profile: str, name: str) -> str:
    """The parameters with one more stage. Lines are only added, if the file's layout allows."""
    values = _NEW_PARAMETERS[profile]
    wanted: dict[str, Any] = parse_yaml(text, PARAMETERS)
    wanted[profile] = wanted[profile] | {name: values}
    # The section's heading, and all up to its last indented line.
    section = re.search(rf"^{profile}:.*(?:(?:\n(?:#.*|\r?))*\n .*)+", text, re.MULTILINE)
    if section and (first := re.search(r"^( +)[^#\s]", section[0], re.MULTILINE)):
        indent, ending = first[1], "\r\n" if "\r\n" in text else "\n"
        lines = [f"{indent}{name}:"]
        lines += [f"{indent * 2}{key}: {value}" for key, value in values.items()]
        end = section.end() - section[0].endswith("\r")
        longer = text[:end] + "".join(ending + line for line in lines) + text[end:]
        with suppress(ValueError):
            if parse_yaml(longer, PARAMETERS) == wanted:
                return longer
    content = editable(text, PARAMETERS)
    content[profile][name] = dict(values)
    return as_yaml(content, text)
