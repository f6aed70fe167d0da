"""Running one notebook by papermill, into a folder that appears only once it is complete."""

import hashlib
import os
import platform
import re
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import filelock
import nbformat

import workbench
from workbench._support.usage import Usage
from workbench.replication._kernel import StageError, run_notebook
from workbench.replication._metrics import write_metrics
from workbench.replication._notebook_page import notebook_page
from workbench.replication._notebooks import Notebook
from workbench.replication._records import RECORD, read_record, write_json, write_text
from workbench.replication._resume import STAGE_RESUME

_PACKAGES = ["community-workbench", "numpy", "scipy", "pandas", "numba", "igraph", "matplotlib"]
_PACKAGES += ["pulp", "highspy", "distributed", "papermill", "dvc"]
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_NOTICE = re.compile(r"^.*:\d+: Notice: (.*)\n(?:  .*\n)?", re.MULTILINE)


def execute(
    path: Path,
    given: Mapping[str, Any],
    folder: Path,
    *,
    inputs: str = "",
    environment: Mapping[str, str] | None = None,
    review: Callable[[Usage, Path], None] | None = None,
) -> None:
    """Run a notebook and put its results in `folder`. If it fails, `folder` is left alone.

    Beside `folder`, ``.work`` keeps a failed notebook.

    Args:
        path: The notebook.
        given: Values for its parameters.
        folder: Where the results go.
        inputs: A hash of what the notebook reads, if it is a stage. A stage replaces its earlier
            results, and keeps its unfinished work for as long as the hash stays the same.
        environment: Further variables for the kernel.
        review: Sees what the notebook used, and its results before they are put in place.
    """
    parameters = Notebook.read(path).settle(given)
    if parameters.get("output", "") is None:  # the folder is a parameter only for plain papermill
        del parameters["output"]
    folder = Path(os.path.abspath(folder))
    if os.path.lexists(folder) and not folder.is_dir():
        raise FileExistsError(f"{folder} exists already, and is no folder")
    with _workplace(folder) as work:
        if folder.exists() and any(folder.iterdir()):
            if not inputs:
                raise FileExistsError(f"{folder} is not empty: name a new folder")
            if not (folder / RECORD).exists():
                raise FileExistsError(f"{folder} holds files that are not a notebook's results")
        for abandoned in work.glob("output*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        output = work / f"output-{secrets.token_hex(4)}"
        output.mkdir(parents=True)
        settings = {
            "WORKBENCH_OUTPUT": str(output),
            STAGE_RESUME: str(work / inputs) if inputs else "",
            **(environment or {}),
        }
        executed, usage = run_notebook(path, dict(given), work / "failed.ipynb", settings)
        if not (output / RECORD).exists():
            raise StageError(f"{path} recorded nothing: it needs a Study, with no output folder")
        _complete(output, executed, _title(executed, path), parameters, in_report=bool(inputs))
        if review:
            review(usage, output)
        if inputs and folder.exists():
            shutil.rmtree(work / "previous", ignore_errors=True)
            folder.rename(work / "previous")
        _put_in_place(output, folder)
        shutil.rmtree(work)


def _put_in_place(output: Path, folder: Path) -> None:
    """A folder that exists is filled, not replaced: it may be the user's, and in use by now."""
    if not folder.exists():
        output.rename(folder)
        return
    made = sorted(output.iterdir())
    if taken := [folder / each.name for each in made if os.path.lexists(folder / each.name)]:
        raise FileExistsError(f"{taken[0]} appeared during the run, so the results are in {output}")
    for each in made:
        shutil.move(each, folder)


@contextmanager
def _workplace(folder: Path) -> Iterator[Path]:
    """The scratch folder of a run. A second run into the same `folder` is refused meanwhile."""
    shared = folder.parent / ".work"
    shared.mkdir(parents=True, exist_ok=True)
    marker = shared / f"{folder.name}.lock"
    lock = filelock.FileLock(marker)  # the system releases it even if we are killed
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise FileExistsError(f"another run is writing {folder}: wait until it ends") from None
    try:
        yield shared / folder.name
    finally:
        with suppress(OSError):
            marker.unlink()
        lock.release()
        with suppress(OSError):
            shared.rmdir()  # unless it holds unfinished work


def _complete(
    output: Path, executed: Any, title: str, parameters: dict[str, Any], *, in_report: bool
) -> None:
    """Add to what the study saved: how it was made, its metrics, and the executed notebook."""
    record = read_record(output)
    record |= {"title": title, "parameters": _without_folders(parameters), "versions": _versions()}
    write_json(output / RECORD, record)
    write_metrics(record, output)
    _clean(executed, parameters)
    write_text(output / "notebook.ipynb", nbformat.writes(executed) + "\n")
    write_text(output / "notebook.html", notebook_page(executed, title, in_report=in_report))


def _clean(notebook: Any, parameters: dict[str, Any]) -> None:
    """Remove whatever tells of one run or one machine."""
    notebook.metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    notebook.nbformat_minor = 5
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        tags = cell.metadata.get("tags")
        cell.metadata = {"tags": tags} if tags else {}
        if tags == ["injected-parameters"]:
            values = _without_folders(parameters).items()
            lines = [f"{name} = {value!r}" for name, value in values]
            cell.source = "\n".join(["# The parameters of this run", *lines])
        if cell.cell_type == "code":
            cell.outputs = _clean_outputs(cell.outputs)


def _clean_outputs(outputs: list[Any]) -> list[Any]:
    kept: list[Any] = []
    errors = "".join(output.text for output in outputs if output.get("name") == "stderr")
    # Of standard error only the notices matter to a reader; the rest is progress.
    if notices := "".join(f"Notice: {text}\n" for text in _NOTICE.findall(errors)):
        kept.append(nbformat.v4.new_output("stream", name="stderr", text=notices))
    for output in outputs:
        if output.get("name") == "stdout" and kept and kept[-1].get("name") == "stdout":
            kept[-1].text += output.text  # where a stream is cut depends on the clock
        elif output.get("name") != "stderr":
            kept.append(output)
    for output in kept:
        if "text" in output:
            output.text = _impersonal(output.text)
        for kind, content in output.get("data", {}).items():
            if kind.startswith("text/"):
                output.data[kind] = _impersonal(content)
    return kept


def _impersonal(text: str) -> str:
    """Text without this machine's folders, and without addresses and ids that are drawn anew."""
    folders = [Path(workbench.__file__).parents[1], Path(sys.prefix), Path.cwd(), Path.home()]
    folders = [folder for folder in folders if folder.name]  # the root tells of no machine
    for folder in sorted(map(str, folders), key=len, reverse=True):
        # Only where a path begins, for a web address or a longer path may have the same letters.
        text = re.sub(rf"(?<![\w/\\.:+-]){re.escape(folder + os.sep)}", "", text)
    text = re.sub(r" at 0x[0-9a-fA-F]+>", ">", text)
    lasting = "T_" + hashlib.sha256(re.sub(r"T_[0-9a-f]{5}", "", text).encode()).hexdigest()[:5]
    return re.sub(r'(?<=[#"])T_[0-9a-f]{5}', lasting, text)  # the ids of a pandas Styler


def _without_folders(value: Any) -> Any:
    if isinstance(value, dict):
        return {_without_folders(key): _without_folders(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_without_folders, value))
    return Path(value).name if isinstance(value, str) and os.path.isabs(value) else value


def _title(notebook: Any, path: Path) -> str:
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# (.+)", prose, re.MULTILINE)
    return heading[1].strip() if heading else path.stem


def _versions() -> dict[str, str]:
    system = {"python": platform.python_version()}
    system["platform"] = f"{platform.system()} {platform.machine()}"
    return system | {name: version(name) for name in _PACKAGES}
