"""Running one submission under nbgrader, in a kernel and a folder of its own."""

import logging
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader.preprocessors import Execute
from nbgrader.utils import determine_grade

from workbench._support.jupyter import kernel_manager_class
from workbench.homework._assignments import Assignment
from workbench.homework._grades import Mark

# Code that sleeps, or that ignores its time limit, loses its kernel this much later.
_PATIENCE = 60
_MARKING = "__import__('importlib').import_module('workbench.homework._marking')"
_OUTCOMES = {"Unwritten": "not written", "Endless": "did not end", "Mistake": "wrong"}
_SETTINGS = {
    "MPLBACKEND": "agg",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "WORKBENCH_OFFLINE": "1",
    "WORKBENCH_PROGRESS": "0",
    "WORKBENCH_THREADS": "1",
}


def run_submission(
    assignment: Assignment, sources: dict[int, str], seconds: float
) -> tuple[list[Mark], list[str]]:
    """The marks for the student's code cells, and what went wrong in those cells themselves.

    Only the code is taken from a submission. The cells that give marks are made here, so nothing
    that was done to the checks, to their points or to their outputs can count.
    """
    name, points = assignment.name, assignment.points
    cells = {n: _call("run_cell", name, source, n, seconds) for n, source in sources.items()}
    checks = {step: _call("mark", name, step, seconds) for step in points}
    for step, cell in checks.items():
        cell.metadata.nbgrader = {"grade": True, "grade_id": step, "points": points[step]}

    waiting = [*cells.values(), *checks.values()]
    while lost := _execute([_call("set_up", name), *waiting], seconds):
        # A new kernel needs the student's cells again, but not the checks that are done.
        cell, what = lost
        cell.metadata.lost = what
        waiting = [each for each in cells.values() if "lost" not in each.metadata]
        left = [each for each in checks.values() if not {"lost", "done"} & each.metadata.keys()]
        if not left:
            break
        waiting += left

    faults = {n: cell.metadata.get("lost") or _printed(cell) for n, cell in cells.items()}
    notes = [f"Code cell {n} {fault}" for n, fault in faults.items() if fault]
    return [_mark(step, cell) for step, cell in checks.items()], notes


def _call(function: str, *arguments: Any) -> Any:
    return new_code_cell(f"{_MARKING}.{function}(*{arguments!a})")


def _printed(cell: Any) -> str:
    return "".join(out.text for out in cell.outputs if out.get("name") == "stdout").strip()


def _mark(step: str, cell: Any) -> Mark:
    out_of = cell.metadata.nbgrader["points"]
    if lost := cell.metadata.get("lost"):
        return Mark(step, 0, out_of, "was stopped", f"It {lost}")
    kind, _, hint = _printed(cell).partition(": ")
    # nbgrader gives a cell without a value full marks, so it is asked only about a value.
    cell.outputs = [out for out in cell.outputs if out.output_type == "execute_result"]
    if cell.outputs and determine_grade(cell)[0] == out_of:
        return Mark(step, out_of, out_of, "right", "")
    if kind in _OUTCOMES:
        return Mark(step, 0, out_of, _OUTCOMES[kind], hint)
    return Mark(step, 0, out_of, "could not be checked", "The code kept its check from running.")


def _execute(cells: list[Any], seconds: float) -> tuple[Any, str] | None:
    """Give the cells their outputs. If one costs the kernel, return it and say what it did."""
    started = []

    def on_start(cell: Any, **_: Any) -> None:
        started.append(cell)

    notebook = new_notebook()
    notebook.cells = cells
    quiet = logging.Logger(__name__, logging.CRITICAL)
    executor = Execute(
        timeout=round(3 * seconds + _PATIENCE),
        interrupt_on_timeout=False,
        shutdown_kernel="immediate",
        startup_timeout=300,
        on_cell_start=on_start,
        log=quiet,
    )
    executor.timeout_func = lambda cell: 600 if cell is cells[0] else executor.timeout
    executor.nb, lost = notebook, None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as private:
        executor.km = kernel_manager_class(Path(private))(kernel_name="python3", log=quiet)
        executor.owns_km = True
        try:
            executor.execute(**_surroundings(Path(private)))
        except CellTimeoutError:
            lost = "did not end, and its Python was shut down."
        except DeadKernelError:
            lost = "ended Python itself, or ran out of memory."
        finally:
            # nbclient answers Ctrl-C by ending the kernel, which must not count against a student.
            if hasattr(executor, "_async_cleanup_kernel_future"):
                raise KeyboardInterrupt
    errors = [out.evalue for out in cells[0].outputs if out.output_type == "error"]
    if errors or (lost and len(started) < 2):
        raise OSError(f"the grader's Python could not be set up: {[*errors, lost][0]}")
    for cell in started[:-1] if lost else started:
        cell.metadata.done = True
    return (started[-1], lost) if lost else None


def _surroundings(private: Path) -> dict[str, Any]:
    (private / "work").mkdir()
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
    own = {"IPYTHONDIR": str(private), "PYTHONPATH": os.pathsep.join(filter(None, paths))}
    return {
        "cwd": str(private / "work"),
        "env": os.environ | _SETTINGS | own,
        "stdout": subprocess.DEVNULL,
        "stderr": subprocess.DEVNULL,
    }
