"""A dendrogram with its leaves named."""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array

from workbench._intake.names import Label
from workbench._support.wording import counted
from workbench.dendrogram import Dendrogram, cluster_sizes
from workbench.plots._fonts import with_fonts
from workbench.plots._groups import Marks
from workbench.plots._network import names_of
from workbench.plots._style import (
    GREY,
    INK,
    RED,
    add_note,
    axes_or_new,
    set_title,
    size_in_points,
)

_MOST_NAMED = 150
_MOST_LEAVES = 1_000
_JOINS_OF_A_LARGE_TREE = 49
# As shares of the tree's height: room for the leaves' markers, and on each side of a widened cut.
_LOWEST_JOIN = 0.05
_BESIDE_THE_CUT = 0.025


class _Branches(NamedTuple):
    """The part of a tree that is drawn, with clusters numbered as in the tree."""

    leaves: list[int]
    children: dict[int, tuple[int, int]]
    row: dict[int, float]
    height: dict[int, float]  # from 0 at the leaves to 1 at the last join


def dendrogram(
    tree: Dendrogram,
    colour: Any = None,
    *,
    shape: Any = None,
    labels: Any = None,
    label: Label = None,
    k: int | None = None,
    above_cut: float | None = None,
    circular: bool = False,
    upright: bool = False,
    highlight: Iterable[Hashable] = (),
    legend: bool | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a tree, with a row per leaf and the root at the left, or around a circle.

    A branch takes the colour that all its leaves share. Of a tree of over 1,000 nodes only the top
    is drawn, with the size of each branch. The heights show the order of the joins, and are not to
    scale.

    Args:
        tree: The result of a method such as `cnm` or `girvan_newman`.
        colour: A grouping. Nodes without a value are grey; fractional values get a colour scale.
        shape: A second grouping, of at most eight groups.
        labels: True or False; a column of ``node_data``; or a dict from node to text, to name only
            those. By default leaves are named if there are at most 150.
        label: The column of ``node_data`` that holds the nodes' names. By default an evident one,
            such as "name", is taken; False shows their labels.
        k: Draw the cut into this many communities. It also gives the colours if nothing else does.
        above_cut: The share of the height, from 0.1 to 0.8, for the joins above that cut. Without
            it they may crowd at the root.
        circular: Put the leaves around a circle, which suits a hundred or more.
        upright: Put the leaves at the bottom and the root at the top.
        highlight: Nodes whose names are written in bold red.
        legend: By default there is one when the groups have names.
        title: Text above the drawing.
        ax: The matplotlib Axes to draw on. By default a new figure is made.

    Returns:
        The Axes that it drew on.

    Raises:
        TypeError: If `tree` is not a `Dendrogram`.
        ValueError: If the tree has no cut into `k`, a grouping or `highlight` does not fit the
            nodes, `above_cut` is out of range or lacks `k`, or both layouts are asked for.

    Examples:
        >>> import workbench as wb
        >>> from matplotlib.figure import Figure
        >>> cliques = wb.generators.ring_of_cliques(3, 4)
        >>> ax = dendrogram(wb.cnm(cliques), k=3, upright=True, ax=Figure().add_subplot())
        >>> len(ax.texts)
        12
    """
    if not isinstance(tree, Dendrogram):
        raise TypeError(f"expected a Dendrogram, such as cnm(graph), not a {type(tree).__name__}")
    if circular and upright:
        raise ValueError("a tree is drawn either circular or upright, not both")
    if above_cut is not None and (k is None or not 0.1 <= above_cut <= 0.8):
        raise ValueError(f"above_cut needs k, and a share from 0.1 to 0.8, not {above_cut!r}")
    graph, n = tree.graph, tree.graph.n_nodes
    bold = {graph.index(node) for node in highlight}
    cut = None if k is None else tree.cut(k)
    marks = Marks(graph, cut if colour is None else colour, shape)
    whole = n <= _MOST_LEAVES
    first = 0 if whole else max(len(tree.joins) - _JOINS_OF_A_LARGE_TREE, n - tree.finest, 0)
    branches = _arrange(tree, first, whole)
    if k is not None and above_cut is not None and n - k >= first:
        branches = _widen_cut(branches, 2 * n - k, above_cut)
    elif circular:  # the square gives room to the last joins, which would crowd the centre
        branches = branches._replace(height=_squared(branches.height))
    if whole:
        names = names_of(graph, labels, _MOST_NAMED, label)
    else:
        sizes = cluster_sizes(tree)
        names = {leaf: counted(int(sizes[leaf]), "node") for leaf in branches.leaves}

    rows = max(len(branches.leaves), 1)
    is_new = ax is None
    ax = axes_or_new(ax, _figure_size(rows, bool(names), circular, upright))
    ax.set_axis_off()
    set_title(ax, title)
    if is_new and circular:
        ax.figure.figure.draw_without_rendering()  # so that the axes grow to fill the figure
    lengths = np.array([len(names.get(leaf, "")) for leaf in branches.leaves] or [0])
    page = _Page(ax, lengths, circular, upright)
    _draw_branches(page, branches, marks.colours if whole and marks.colour else None)
    if whole:
        xy = page.at(np.arange(n), np.zeros(n))
        marks.draw(ax, np.array(branches.leaves, int), xy, (0.8 * page.font) ** 2)
    else:
        add_note(ax, f"The last {len(branches.children):,} of {len(tree.joins):,} joins")
    for leaf, name in names.items():
        page.write(branches.row[leaf], name, bold=leaf in bold)
    if k is not None and n - k >= first:
        below = branches.height.get(2 * n - k - 1, 0.0)
        level = (below + branches.height.get(2 * n - k, 1.06)) / 2
        line = page.at(np.linspace(-0.5, rows - 0.5, 200), np.full(200, level))
        ax.plot(*line.T, color=INK, linestyle=(0, (4, 3)), linewidth=0.9)
    marks.explain(ax, legend if whole else False, colour)
    return ax


def _figure_size(rows: int, named: bool, circular: bool, upright: bool) -> tuple[float, float]:
    if circular:
        return (9.6, 8.0) if rows > 50 else (7.0, 6.0)
    along_leaves = max(2.5, 0.135 * rows + 0.6) if named else 6.0
    return (max(along_leaves, 5.0), 3.6) if upright else (6.4, along_leaves)


def _squared(height: dict[int, float]) -> dict[int, float]:
    return {
        cluster: _LOWEST_JOIN + (1 - _LOWEST_JOIN) * h**2 if h else 0.0
        for cluster, h in height.items()
    }


def _widen_cut(branches: _Branches, first_above: int, share: float) -> _Branches:
    """Give `share` of the height to the clusters from `first_above` on, evenly spaced."""
    above = [cluster for cluster in branches.children if cluster >= first_above]
    below = {cluster: h for cluster, h in branches.height.items() if cluster < first_above}
    scale = (1 - share - _BESIDE_THE_CUT) / (max(below.values(), default=0) or 1)
    height = {cluster: scale * h for cluster, h in below.items()}
    levels = np.linspace(1, 1 - share + _BESIDE_THE_CUT, len(above))
    return branches._replace(height=height | dict(zip(reversed(above), levels, strict=True)))


def _arrange(tree: Dendrogram, first: int, whole: bool) -> _Branches:
    """Lay out the joins from `first` on."""
    n = tree.graph.n_nodes
    children = {n + first + i: (a, b) for i, (a, b) in enumerate(tree.joins[first:].tolist())}
    # Joins below the level that a divisive run reached mean nothing, and are drawn flat.
    hidden = max(first, n - tree.finest)
    floor = tree.heights[hidden - 1] if hidden else 0.0
    heights = np.maximum(tree.heights[first:] - floor, 0)
    heights = _LOWEST_JOIN + (1 - _LOWEST_JOIN) * heights / (heights.max(initial=0) or 1)
    heights[: hidden - first] = 0
    height = dict(zip(children, heights, strict=True))
    joined = {child for pair in children.values() for child in pair}
    pending = [top for top in (*(range(n) if whole else ()), *children) if top not in joined]
    leaves = []
    while pending:  # not recursive: a tree can be as deep as the graph is large
        cluster = pending.pop()
        if cluster in children:
            pending += sorted(children[cluster])
        else:
            leaves.append(cluster)
    row = {leaf: float(place) for place, leaf in enumerate(leaves)}
    for cluster, (a, b) in children.items():
        row[cluster] = (row[a] + row[b]) / 2
    return _Branches(leaves, children, row, dict.fromkeys(leaves, 0.0) | height)


class _Page:
    """Maps rows and heights to the axes, and leaves room for the names."""

    def __init__(self, ax: Axes, name_lengths: np.ndarray, circular: bool, upright: bool) -> None:
        self.ax, self.rows = ax, name_lengths.size
        self.circular, self.upright = circular, upright
        width, height = size_in_points(ax)
        depth, breadth = (height, width) if upright else (width, height)
        edge = 0.66 * np.pi * min(width, height) if circular else 1.1 * breadth
        self.font = float(np.clip(0.85 * edge / self.rows, 3, 9))
        room = self.font * (0.58 * name_lengths + 1.5)
        if circular:
            self._fit_circle(room, width, height)
            return
        margin = 1.05 * room.max() / max(depth - room.max(), 0.3 * depth)
        if upright:
            ax.set(xlim=(-1, self.rows), ylim=(-margin, 1.05))
        else:
            ax.set(xlim=(-1.05, margin), ylim=(self.rows, -1))

    def _fit_circle(self, room: np.ndarray, width: float, height: float) -> None:
        """Set the limits for the largest circle whose names, `room` points long, stay inside."""
        outwards = self.at(np.arange(self.rows), np.zeros(self.rows))
        for radius in np.linspace(0.5, 0.15, 36) * min(width, height):
            ends = np.vstack([outwards * (1 + room[:, None] / radius), (-1, -1), (1, 1)])
            if (np.ptp(ends, axis=0) * radius <= (width, height)).all():
                break
        low, high = ends.min(axis=0), ends.max(axis=0)
        self.ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")

    def at(self, row: np.ndarray, height: np.ndarray) -> np.ndarray:
        if not self.circular:
            return np.column_stack([row, height] if self.upright else [-height, row])
        angle, radius = 2 * np.pi * row / self.rows, 1 - 0.88 * height
        return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])

    def write(self, row: float, name: str, *, bold: bool) -> None:
        if self.circular:
            angle = 2 * np.pi * row / self.rows
        else:
            angle = -np.pi / 2 if self.upright else 0.0
        flipped = np.cos(angle) < 0
        written = self.ax.annotate(
            name,
            tuple(self.at(np.array([row]), np.zeros(1))[0]),
            xytext=(0.9 * self.font * np.cos(angle), 0.9 * self.font * np.sin(angle)),
            textcoords="offset points",
            rotation=np.degrees(angle) + 180 * flipped,
            rotation_mode="anchor",
            ha="right" if flipped else "left",
            va="center_baseline",
            size=self.font,
            color=RED if bold else INK,
            weight="bold" if bold else "normal",
            parse_math=False,
        )
        with_fonts(written)


def _draw_branches(page: _Page, branches: _Branches, leaf_colours: np.ndarray | None) -> None:
    grey = tuple(to_rgba_array(GREY)[0])
    colour = {} if leaf_colours is None else dict(enumerate(map(tuple, leaf_colours)))
    lines, colours = [], []
    for cluster, pair in branches.children.items():
        left, right = (colour.get(child, grey) for child in pair)
        colour[cluster] = left if left == right else grey
        for child in pair:
            across = np.linspace(branches.row[child], branches.row[cluster], 24)
            across = across if page.circular else across[[0, -1]]
            heights = np.append(branches.height[child], [branches.height[cluster]] * across.size)
            lines.append(page.at(np.append(across[0], across), heights))
            colours.append(colour.get(child, grey))
    width = 1.2 if page.rows <= _MOST_NAMED else 0.5
    page.ax.add_collection(LineCollection(lines, colors=colours, linewidths=width), autolim=False)
