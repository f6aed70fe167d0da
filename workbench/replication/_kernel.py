"""Handing a notebook to papermill, in a kernel that none of the user's settings can change."""

import logging
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import papermill
from papermill.exceptions import PapermillExecutionError

from workbench._support import reads, usage
from workbench._support.feedback import is_watched
from workbench._support.jupyter import kernel_manager_class

_EXTENSIONS = [f"--ext={module.__name__}" for module in (usage, reads)]


class StageError(Exception):
    """A notebook did not run to its end, or did not keep to its stage's declaration."""


def run_notebook(
    path: Path, parameters: dict[str, Any], saved: Path, settings: dict[str, str]
) -> tuple[Any, usage.Usage]:
    """The executed notebook, and what it used. It is saved as far as it ran, even if it fails."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as private:
        log = Path(private, "usage.jsonl")
        settings = settings | {
            "IPYTHONDIR": private,  # so that no start-up file of the user's runs
            "JUPYTER_RUNTIME_DIR": private,
            "PYTHONHASHSEED": "0",
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            usage.USAGE_LOG: str(log),
        }
        if is_watched() and os.environ.get("WORKBENCH_PROGRESS") != "0":
            settings["WORKBENCH_PROGRESS"] = "bars"  # the kernel cannot see our terminal
        with _environment(settings):
            executed = _papermill(path, parameters, saved, Path(private))
        return executed, usage.Usage.read(log)


def _papermill(path: Path, parameters: dict[str, Any], saved: Path, private: Path) -> Any:
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    try:
        return papermill.execute_notebook(
            _literal(path),
            _literal(saved),
            parameters,
            kernel_name="python3",
            language="python",
            kernel_manager_class=kernel_manager_class(private),
            progress_bar=False,
            request_save_on_cell_execute=False,
            start_timeout=300,
            # At any lower level the kernel would report its own shutdown.
            extra_arguments=["--log-level=CRITICAL", *_EXTENSIONS],
            stderr_file=sys.stderr,  # where the progress of long calls shows
        )
    except PapermillExecutionError as error:
        trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
        raise StageError(
            f"{trace}\n\n{path} failed in code cell {error.exec_count}: "
            f"{error.ename}: {error.evalue}\nThe notebook as far as it ran: {saved}"
        ) from None
    except RuntimeError as error:  # the kernel died, or never started
        raise StageError(f"{path} failed: {error}. Is memory short?") from None


def _literal(path: Path) -> str:
    """papermill takes a path for a template, and would fill in its braces."""
    return str(path).replace("{", "{{").replace("}", "}}")


@contextmanager
def _environment(settings: dict[str, str]) -> Iterator[None]:
    before = dict(os.environ)
    os.environ.update(settings)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)
