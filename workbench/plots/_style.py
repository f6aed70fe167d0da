"""The look that all figures share."""

from collections.abc import Sequence
from html import escape
from io import BytesIO
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from workbench.appearance._internal import PALE as PALE
from workbench.appearance._internal import PALETTE as PALETTE
from workbench.plots._fonts import drawable, with_fonts

MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
BLUE, _, GREEN, _, SKY, RED, _, _ = PALETTE
INK, GREY = "#222222", "#8C8C8C"

STYLE: dict[Any, Any] = {
    "axes.edgecolor": "#555555",
    "axes.prop_cycle": mpl.rcsetup.cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "figure.dpi": 100,
    "figure.facecolor": "white",
    "figure.figsize": (6.4, 4.0),
    "font.size": 10,
    "grid.color": "#E6E6E6",
    "image.cmap": "cividis",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.6,
    "lines.markersize": 5,
    "savefig.dpi": 150,
    "svg.hashsalt": "workbench",
}


def use_style() -> None:
    """Give every later matplotlib figure the workbench's colours and fonts.

    The drawings of `wb.plots` have this look anyway. Call it so that your own figures match them.

    Examples:
        >>> import matplotlib as mpl
        >>> with mpl.rc_context():
        ...     use_style()
        ...     mpl.colors.to_hex("C0")
        '#0072b2'
    """
    mpl.rcParams.update(STYLE)


def axes_or_new(ax: Axes | None, size: tuple[float, float] = STYLE["figure.figsize"]) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    # The first figure starts the backend, whose settings must outlive the context below.
    figure = plt.figure(figsize=size, layout="constrained")
    with mpl.rc_context(STYLE):
        return figure.add_subplot()


def as_png(figure: Figure, dpi: int) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi, facecolor="white")
    return buffer.getvalue()


def as_html(text: str) -> str:
    """Escape text, and keep Jupyter from reading what lies between two ``$`` as a formula."""
    return escape(text).replace("$", "<span>$</span>")


def size_in_points(ax: Axes) -> tuple[float, float]:
    box = ax.get_window_extent()
    return box.width * 72 / ax.figure.dpi, box.height * 72 / ax.figure.dpi


def make_canvas(ax: Axes, title: str | None) -> None:
    """Turn the axes into a plain sheet on which circles are round."""
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    set_title(ax, title)


def set_title(ax: Axes, title: str | None) -> None:
    if title:
        with_fonts(ax.set_title(drawable(title), parse_math=False))


def add_note(ax: Axes, note: str) -> None:
    """Say under the picture what it leaves out."""
    ax.annotate(
        note,
        (0.5, 0),
        xycoords="axes fraction",
        xytext=(0, -32 if ax.axison else -2),
        textcoords="offset points",
        ha="center",
        va="top",
        fontsize=8,
        color="#555555",
    )


def add_legend(ax: Axes, entries: Sequence[tuple[Artist, str]], **placement: Any) -> Legend:
    """A legend of plain text, where matplotlib would read ``$`` and hide a leading ``_``."""
    handles = [handle for handle, _ in entries]
    legend = ax.legend(handles, ["-"] * len(entries), frameon=False, fontsize=9, **placement)
    for text, (_, name) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=drawable(name), parse_math=False)
        with_fonts(text)
    return legend


def shorten(label: object, limit: int = 28) -> str:
    text = " ".join(str(label).split())
    return text if len(text) <= limit else text[: limit - 1] + "…"
