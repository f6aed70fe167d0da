"""Communities over time, as bars with ribbons for the nodes that pass between them."""

from __future__ import annotations

import datetime
import itertools
import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from workbench._internal import position_of
from workbench._support.checks import check_count
from workbench._support.wording import counted
from workbench.plots._fonts import drawable, with_fonts
from workbench.plots._groups import colours_of, text_colour
from workbench.plots._style import axes_or_new, set_title, shorten, size_in_points

if TYPE_CHECKING:
    from workbench.methods.temporal import SlicePartition, TemporalCommunities

_MOST_SLICES = 120
_OTHERS = -1  # the bar of all the communities beyond the limit, which `colours_of` makes grey
_GAPS = 0.25  # the room between the bars of a slice, as a share of the largest slice
_FONT_SIZE = 8


@dataclass
class _Column:
    """A slice's bars."""

    numbers: np.ndarray
    sizes: np.ndarray
    bar_of: np.ndarray  # each node's
    tops: np.ndarray = field(init=False)

    @property
    def middles(self) -> np.ndarray:
        return self.tops + self.sizes / 2

    def stack(self, wishes: np.ndarray, gap: float) -> None:
        """Put the bars in the order of their wishes, around height 0, with the grey one last."""
        order = np.lexsort((wishes, self.numbers == _OTHERS))
        room = self.sizes[order] + gap
        self.tops = np.empty(order.size)
        self.tops[order] = room.cumsum() - room - (room.sum() - gap) / 2


def alluvial(
    communities: TemporalCommunities,
    *,
    limit: int = 16,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """How communities last, merge and split over time.

    Each slice is a column, with a bar for each community that is as tall as it has nodes. A ribbon
    shows the nodes that pass from one bar to another, in the colour of the first. Where a bar has
    no ribbon, nodes have come or gone. Of more than 120 slices, evenly spaced ones are drawn.

    Args:
        communities: The result of `temporal_communities`.
        limit: The most communities to show in one slice. The smaller ones share a grey bar.
        title: A title above the picture.
        ax: The axes to draw on; by default, new ones.

    Returns:
        The axes.

    Raises:
        TypeError: If `communities` is no result of `temporal_communities`.
        ValueError: If `limit` is not a whole number of at least 1.

    Examples:
        >>> import workbench as wb
        >>> t = wb.temporal_communities({"May": [("a", "b")], "June": [("a", "b"), ("c", "d")]})
        >>> [label.get_text() for label in alluvial(t).get_xticklabels()]
        ['May', 'June']
    """
    if not hasattr(communities, "coupling"):
        raise TypeError(
            f"expected the result of temporal_communities, not a {type(communities).__name__}"
        )
    limit, step = check_count("limit", limit), math.ceil(len(communities.slices) / _MOST_SLICES)
    partitions = communities.partitions[::step]
    chosen = _largest(partitions, limit)
    columns = [_column(partition, chosen) for partition in partitions]
    flows = [
        _flows(partitions[i], partitions[i + 1], columns[i], columns[i + 1])
        for i in range(len(columns) - 1)
    ]
    _arrange(columns, flows)

    ax = axes_or_new(ax, (float(np.clip(3 + 0.45 * len(columns), 5.5, 11)), 4.8))
    spacing = size_in_points(ax)[0] / len(columns)
    width = float(np.clip(16 / spacing, 0.08, 0.45))
    _draw_ribbons(ax, columns, flows, width)
    _draw_bars(ax, columns, width)
    reach = 1.02 * max(1, *(-column.tops.min(initial=0) for column in columns))
    margin = 0.5 if len(columns) == 1 else width
    ax.set(xlim=(-margin, len(columns) - 1 + margin), ylim=(reach, -reach), yticks=[])
    ax.spines[["left", "top", "right"]].set_visible(False)
    _number_bars(ax, columns, fits=width * spacing >= 1.2 * _FONT_SIZE)
    _name_slices(ax, communities.slices[::step], spacing)
    ax.set_xlabel(_caption(columns, limit, step), fontsize=_FONT_SIZE, color="#555555")
    set_title(ax, title)
    return ax


def summary(communities: TemporalCommunities) -> tuple[dict[str, str], Callable[[Axes], object]]:
    """The facts and the picture that Jupyter shows."""
    names, counts = communities.slices, [len(partition) for partition in communities.partitions]
    each = f"{min(counts):,} to {max(counts):,}" if min(counts) < max(counts) else f"{counts[0]:,}"
    at = "" if communities.resolution == 1 else f" at resolution {communities.resolution:g}"
    is_defined = not math.isnan(communities.quality)
    facts = {
        "slices": f"{len(names):,}, from {shorten(names[0])} to {shorten(names[-1])}",
        "communities": f"{communities.n_communities:,}, and {each} in a slice",
        "coupling": f"{communities.coupling:g}",
        "quality": f"{communities.quality:.4f}{at}" if is_defined else "undefined without edges",
    }
    return facts, lambda ax: alluvial(communities, ax=ax)


def _largest(partitions: Sequence[SlicePartition], limit: int) -> list[int]:
    """The communities that get bars. Each has one in all its slices, or it would seem to merge."""
    slices_of: dict[int, list[int]] = {}
    for position, partition in enumerate(partitions):
        for number in partition.numbers.tolist():
            slices_of.setdefault(number, []).append(position)
    bars, chosen = np.zeros(len(partitions), int), []
    for number in sorted(slices_of):
        if bars[slices_of[number]].max() < limit:
            bars[slices_of[number]] += 1
            chosen.append(number)
    return chosen


def _column(partition: SlicePartition, chosen: list[int]) -> _Column:
    shown = np.isin(partition.membership, chosen)
    numbers, bar_of, sizes = np.unique(
        np.where(shown, partition.membership, _OTHERS), return_inverse=True, return_counts=True
    )
    return _Column(numbers, sizes, bar_of)


def _flows(
    before: SlicePartition, after: SlicePartition, left: _Column, right: _Column
) -> np.ndarray:
    """How many nodes pass from each bar on the left (a row) to each on the right (a column)."""
    positions = (position_of(after.graph, node) for node in before.graph.nodes)
    later = np.array([-1 if position is None else position for position in positions], int)
    flows = np.zeros((left.sizes.size, right.sizes.size))
    np.add.at(flows, (left.bar_of[later >= 0], right.bar_of[later[later >= 0]]), 1)
    return flows


def _arrange(columns: list[_Column], flows: list[np.ndarray]) -> None:
    """So that few ribbons cross, each bar seeks the mean height of those that it is joined to."""
    most_nodes = max(column.bar_of.size for column in columns)
    gap = _GAPS * most_nodes / max(6, *(column.sizes.size for column in columns))
    for column in columns:
        column.stack(column.numbers, gap)
    forward = [(*pair, flow) for pair, flow in zip(itertools.pairwise(columns), flows, strict=True)]
    backward = [(right, left, flow.T) for left, right, flow in reversed(forward)]
    for settled, column, flow in 2 * (backward + forward):
        weights = flow**2 * (settled.numbers != _OTHERS)[:, None]  # squared, to favour wide ribbons
        # A community that is in both slices stays near itself, even if it shares no node.
        weights += 0.5 * (settled.numbers[:, None] == column.numbers)
        total = weights.sum(axis=0)
        wishes = np.divide(settled.middles @ weights, total, out=column.middles, where=total > 0)
        column.stack(wishes, gap)


def _draw_ribbons(ax: Axes, columns: list[_Column], flows: list[np.ndarray], width: float) -> None:
    along = np.linspace(0, 1, 24)
    eased = along**2 * (3 - 2 * along)
    ribbons = []
    for x, ((left, right), flow) in enumerate(zip(itertools.pairwise(columns), flows, strict=True)):
        starts = left.tops[:, None] + _above(flow, np.argsort(right.tops))
        ends = right.tops + _above(flow.T, np.argsort(left.tops)).T
        xs = x + width / 2 + along * (1 - width)
        for one, other in zip(*np.nonzero(flow), strict=True):
            upper = starts[one, other] + eased * (ends[one, other] - starts[one, other])
            outline = np.c_[np.r_[xs, xs[::-1]], np.r_[upper, upper[::-1] + flow[one, other]]]
            ribbons.append((flow[one, other], left.numbers[one], outline))
    ribbons.sort(key=lambda ribbon: -ribbon[0])  # the thin ones on top
    colours = colours_of(np.array([number for _, number, _ in ribbons], int))
    outlines = [outline for _, _, outline in ribbons]
    alpha = 0.5 if len(columns) <= 40 else 0.8  # many pale ribbons would make stripes
    ax.add_collection(PolyCollection(outlines, facecolors=colours, alpha=alpha, linewidths=0))


def _above(flow: np.ndarray, order: np.ndarray) -> np.ndarray:
    """How much of a bar (a row) its ribbons take above each one, when they leave in this order."""
    above = np.empty_like(flow)
    above[:, order] = flow[:, order].cumsum(axis=1) - flow[:, order]
    return above


def _draw_bars(ax: Axes, columns: list[_Column], width: float) -> None:
    corners = np.array([(-width / 2, 0), (width / 2, 0), (width / 2, 1), (-width / 2, 1)])
    outlines = [
        corners * (1, size) + (x, top)
        for x, column in enumerate(columns)
        for top, size in zip(column.tops, column.sizes, strict=True)
    ]
    colours = colours_of(np.concatenate([column.numbers for column in columns]))
    ax.add_collection(PolyCollection(outlines, facecolors=colours, linewidths=0))


def _number_bars(ax: Axes, columns: list[_Column], *, fits: bool) -> None:
    """Every bar that has room for its number; or, if they are narrow, each community's first."""
    width, height = size_in_points(ax)
    least_size = 0.8 * _FONT_SIZE * abs(np.diff(ax.get_ylim())[0]) / height
    least_step = 2.5 * _FONT_SIZE * len(columns) / width
    numbered: dict[int, tuple[int, float]] = {}
    for x, column in enumerate(columns):
        bars = column.numbers.tolist(), column.sizes, column.middles, colours_of(column.numbers)
        for number, size, y, colour in zip(*bars, strict=True):
            if number == _OTHERS or size < least_size:
                continue
            near = (
                x - at < least_step and abs(y - on) < 2 * least_size for at, on in numbered.values()
            )
            if not fits and (number in numbered or any(near)):
                continue
            numbered[number] = x, y
            is_inside = fits and number < 100
            box = None if is_inside else {"facecolor": colour, "linewidth": 0, "pad": 1}
            look: dict[str, Any] = {
                "fontsize": _FONT_SIZE,
                "color": text_colour(colour),
                "bbox": box,
            }
            ax.text(x, y, str(number), ha="center", va="center_baseline", **look)


def _name_slices(ax: Axes, names: Sequence[Hashable], spacing: float) -> None:
    """As many names as there is room for."""
    dates = [name for name in names if isinstance(name, datetime.datetime)]
    has_clock = len(dates) == len(names) and any(date.time() != datetime.time() for date in dates)
    if has_clock:
        precision = "microseconds" if any(date.microsecond for date in dates) else "seconds"
        precision = (
            precision if any(date.second or date.microsecond for date in dates) else "minutes"
        )
        texts = [date.time().isoformat(precision) for date in dates]
    else:
        texts = [
            shorten(name, 20)
            for name in (names if len(dates) < len(names) else [date.date() for date in dates])
        ]
    step = math.ceil(0.62 * _FONT_SIZE * (max(map(len, texts)) + 2) / spacing)
    if slanted := (step > 1 and not has_clock and spacing > 2 * _FONT_SIZE):
        step = 1
    ticks, day, free_from = range(0, len(names), step), None, 0.0
    for tick in ticks if has_clock else ():
        if dates[tick].date() != day and tick >= free_from:  # a day is named once, below its time
            day, free_from = dates[tick].date(), tick + 8 * _FONT_SIZE / spacing
            texts[tick] += f"\n{day}"
    look: dict[str, Any] = (
        {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    )
    labels = [drawable(texts[tick]) for tick in ticks]
    ax.set_xticks(ticks, labels, fontsize=_FONT_SIZE, parse_math=False, **look)
    for label in ax.get_xticklabels():
        with_fonts(label)


def _caption(columns: list[_Column], limit: int, step: int) -> str:
    lines = [f"The largest slice has {counted(max(c.bar_of.size for c in columns), 'node')}."]
    if step > 1:
        lines[0] += f" One slice in {step:,} is drawn."
    if any(_OTHERS in column.numbers for column in columns):
        lines.append(f"Grey stands for smaller communities: at most {limit:,} are shown at a time.")
    return "\n".join(lines)
