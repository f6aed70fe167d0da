"""What the commands share in saving and showing a result."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workbench._support.files import atomic_path, check_suffix, check_writable
from workbench._support.wording import counted
from workbench.cli._reading import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PICTURES = (".png", ".svg", ".pdf")
ROWS_SHOWN, MEMBERS_SHOWN = 20, 8


def add_objective_options(command: ArgumentParser) -> None:
    command.add_argument(
        "--objective",
        choices=["modularity", "cpm"],
        help="the modularity of the graph's kind (the default), or the constant Potts model",
    )
    command.add_argument(
        "--resolution",
        type=float,
        default=1.0,
        help="higher gives smaller communities; for cpm it is a density, such as 0.05",
    )


def add_result_options(command: ArgumentParser) -> None:
    command.add_argument("--seed", type=int, default=0, metavar="S")
    command.add_argument("--json", action="store_true", help="print one JSON object")
    add_overwrite(command)


def add_overwrite(command: ArgumentParser) -> None:
    command.add_argument("--overwrite", action="store_true", help="replace files that exist")


def check_outputs(
    given: Namespace, suffixes: Sequence[str], pictures: Sequence[str] = PICTURES
) -> None:
    """Before the work, so that none of it is lost to a slip in a name."""
    named = [getattr(given, name, None) for name in ("graph", "nodes", "fixed")]
    inputs = {Path(name).resolve() for name in (*named, *getattr(given, "slices", ())) if name}
    for path, known in ((given.output, suffixes), (getattr(given, "plot", None), pictures)):
        if path:
            check_suffix(path, known)
            check_writable(path, overwrite=given.overwrite)
            if path.resolve() in inputs:
                raise ValueError(f"{path} is the input, and is never overwritten")


def save_plot(ax: Axes, given: Namespace) -> None:
    figure: Any = ax.get_figure(root=True)
    with atomic_path(given.plot, overwrite=given.overwrite) as scratch:
        figure.savefig(scratch, dpi=150, bbox_inches="tight", facecolor="white")


def either(choices: Sequence[str]) -> str:
    return f"{', '.join(choices[:-1])} or {choices[-1]}"


def listed(first: Sequence[Hashable], total: int) -> str:
    names = [*map(printable, first), *["..."] * (total > len(first))]
    separator = "; " if any("," in name for name in names) else ", "
    return f"{counted(total, 'node')}: {separator.join(names)}"


def say_how_many_more(total: int) -> None:
    if total > ROWS_SHOWN:
        print(f"      and {total - ROWS_SHOWN:,} more; -o or --json gives them all")
