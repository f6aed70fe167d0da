"""Edges as lines, with heads for direction and dashes for a negative sign, and the key to those."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.transforms import IdentityTransform, offset_copy

from workbench._internal import any_storage_of
from workbench._support.wording import counted
from workbench.appearance._internal import NEGATIVE
from workbench.graph import Graph
from workbench.plots._groups import legend_mark
from workbench.plots._style import GREY, INK, MARKERS

MOST_DRAWN = 30_000
_DASHES: Any = (0, (3.5, 2))
_HEADS = "#555555"
_ARROW: Any = [(-1, 0), (1, 0), (0.4, 0.3), (0.4, -0.3), (1, 0)]
_POINTS_PER_ROW = 17


def sample(count: int) -> np.ndarray:
    if count <= MOST_DRAWN:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, MOST_DRAWN, replace=False))


def usual_width(n_edges: int) -> float:
    """In points. The more edges there are, the thinner they get."""
    return float(np.clip(12 / np.sqrt(n_edges or 1), 0.25, 1.0))


def widths_and_opacity(weights: np.ndarray) -> tuple[Any, float]:
    """Heavier edges are thicker, and many are paler. Equal weights give a single width."""
    widths: Any = usual_width(weights.size)
    if weights.size and np.ptp(relative := np.sqrt(np.abs(weights) / np.abs(weights).max())):
        widths *= 0.3 + 3.5 * relative
    return widths, float(np.clip(25 / np.sqrt(weights.size or 1), 0.12, 0.65))


def draw_edges(
    ax: Axes, graph: Graph, xy: np.ndarray, areas: Any, groups: np.ndarray | None = None
) -> int:
    """Draw the edges, dark within `groups` if there are any, and return how many were drawn.

    Arrows end at the rims of nodes that have these `areas`, in square points.
    """
    sources, targets, weights = any_storage_of(graph).edge_arrays()
    drawn = sample(int(np.sum(sources != targets)))  # the loops come last
    if not drawn.size:
        return 0
    sources, targets, weights = sources[drawn], targets[drawn], weights[drawn]
    widths, alpha = widths_and_opacity(weights)
    colours: Any = GREY
    if groups is not None:
        own, other = groups[sources], groups[targets]
        colours, alpha = np.where((own == other) & (own >= 0), INK, "#B0B0B0"), 0.9
    rims = np.sqrt(np.broadcast_to(areas, graph.n_nodes))[targets] / 2
    draw_lines(
        ax,
        xy[np.column_stack([sources, targets])],
        widths,
        is_negative=weights < 0,
        heads_at=rims if graph.is_directed else None,
        colours=colours,
        alpha=alpha,
    )
    return drawn.size


def draw_lines(
    ax: Axes,
    ends: np.ndarray,
    widths: Any,
    *,
    is_negative: np.ndarray,
    heads_at: np.ndarray | None,
    colours: Any = GREY,
    alpha: float,
) -> None:
    """`ends` has two places for each line. A head's tip is `heads_at` points before the second."""
    looks: dict[str, Any] = {"zorder": 1, "rasterized": len(ends) > 3000}
    negative_alpha = min(2 * alpha, 0.75)  # they are mostly few, and must not drown in the others
    for these, style in (
        (~is_negative, {"colors": _of(colours, ~is_negative), "alpha": alpha}),
        (is_negative, {"colors": NEGATIVE, "alpha": negative_alpha, "linestyles": _DASHES}),
    ):
        if these.any():
            lines = LineCollection(list(ends[these]), linewidths=_of(widths, these), **style)
            ax.add_collection(lines).set(**looks)
    if heads_at is not None:
        heads = PolyCollection(
            list(_heads(ends, np.broadcast_to(widths, len(ends)), heads_at)),
            sizes=[1],  # which makes the corners points
            offsets=ends[:, 1],
            offset_transform=ax.transData,
            transform=IdentityTransform(),
            facecolors=np.where(is_negative, NEGATIVE, _HEADS),
            linewidths=0,
            alpha=min(alpha * (0.4 + 2 * alpha), 0.95),  # thousands would blacken the nodes
            **looks,
        )
        ax.add_collection(heads, autolim=False)


def _of(values: Any, these: np.ndarray) -> Any:
    return values[these] if np.ndim(values) else values


def _heads(ends: np.ndarray, widths: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """A triangle for each line, in points from its end. Both axes have one scale."""
    along = ends[:, 1] - ends[:, 0]
    along /= np.maximum(np.hypot(*along.T), 1e-300)[:, None]
    length = 2 + 5.5 * np.sqrt(widths)[:, None] * np.minimum(2 * widths.max(), 1)
    tip, across = -along * gaps[:, None], along[:, ::-1] * (0.33, -0.33) * length
    return np.stack([tip, tip - along * length + across, tip - along * length - across], axis=1)


def explain_kind(ax: Axes, graph: Graph, *, has_sides: bool, notes: int = 0) -> None:
    """Say what heads, dashes and shapes mean, under any other legend and `notes` lines of text."""
    entries = []
    if graph.is_directed:
        arrow = Line2D([], [], ls="", marker=_ARROW, ms=18, color=_HEADS)
        entries.append((arrow, "from source to target"))
    if graph.is_signed:
        entries.append((Line2D([], [], color=GREY), "positive"))
        entries.append((Line2D([], [], color=NEGATIVE, ls=_DASHES), "negative"))
    if has_sides and (side := any_storage_of(graph).side) is not None:
        for each, count in enumerate(np.bincount(side, minlength=2)):
            name = f"side {each} ({counted(count, 'node')})"
            entries.append((legend_mark("white", MARKERS[each]), name))
    if not entries:
        return
    other, rows = ax.get_legend(), 0.7 * notes
    if other and other.get_bbox_to_anchor().y0 <= ax.bbox.y0:  # it is under the picture too
        rows += 1 + (len(other.get_texts()) > 2)
    below = offset_copy(ax.transAxes, ax.figure, y=-_POINTS_PER_ROW * rows, units="points")  # type: ignore[arg-type]
    key = Legend(
        ax,
        [handle for handle, _ in entries],
        [name for _, name in entries],
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        ncols=len(entries),
        frameon=False,
        fontsize=9,
    )
    ax.add_artist(key).set_clip_on(False)
