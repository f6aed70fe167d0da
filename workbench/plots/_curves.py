"""Curves: Q along a tree, the distribution of sizes, and R along an exploration."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from workbench._support.wording import counted
from workbench.dendrogram import Dendrogram
from workbench.partition import Partition, check_partition
from workbench.plots._style import add_legend, axes_or_new

if TYPE_CHECKING:
    from workbench.methods.local import Exploration


def modularity_curve(tree: Dendrogram, *, label: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw Q after every join, and mark its peak: Fig. 1 of Clauset, Newman and Moore.

    Args:
        tree: The result of a method such as `cnm` or `girvan_newman`.
        label: The curve's name in the legend, to tell several on one Axes apart.
        ax: The matplotlib Axes to draw on. By default a new figure is made.

    Returns:
        The Axes that it drew on.

    Raises:
        TypeError: If `tree` is not a `Dendrogram`.

    Examples:
        >>> import workbench as wb
        >>> from matplotlib.figure import Figure
        >>> cliques = wb.generators.ring_of_cliques(3, 4)
        >>> ax = modularity_curve(wb.cnm(cliques), ax=Figure().add_subplot())
        >>> ax.lines[0].get_label()
        'peak Q = 0.524 with 3 communities'
    """
    if not isinstance(tree, Dendrogram):
        raise TypeError(f"expected a Dendrogram, such as cnm(graph), not a {type(tree).__name__}")
    ax, q = axes_or_new(ax), tree.modularities
    (line,) = ax.plot(q)
    if not np.isnan(q).all():
        k = len(tree.best())
        peak = tree.graph.n_nodes - k
        ax.plot(peak, q[peak], "o", color=line.get_color(), markeredgecolor="white", markersize=8)
        at_peak = f"peak Q = {q[peak]:.3f} with {counted(k, 'community')}"
        line.set_label(f"{label}: {at_peak}" if label else at_peak)
    ax.set(xlabel="joins", ylabel="modularity Q")
    ax.margins(y=0.15)
    _count_along_x(ax)
    _name_curves(ax, "upper left")
    return ax


def size_distribution(
    partition: Partition, *, label: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the share of communities that have at least s nodes, on logarithmic axes.

    Args:
        partition: The communities whose sizes are drawn.
        label: The curve's name in the legend, to tell several on one Axes apart.
        ax: The matplotlib Axes to draw on. By default a new figure is made.

    Returns:
        The Axes that it drew on.

    Raises:
        TypeError: If `partition` is not a `Partition`.

    Examples:
        >>> import workbench as wb
        >>> from matplotlib.figure import Figure
        >>> cliques = wb.generators.ring_of_cliques(3, 4)
        >>> ax = size_distribution(wb.as_partition(cliques, "group"), ax=Figure().add_subplot())
        >>> ax.lines[0].get_xydata().tolist()
        [[4.0, 1.0]]
    """
    check_partition(partition)
    ax = axes_or_new(ax)
    draw_tail(ax, partition.sizes, label)
    ax.set(xlabel="community size s", ylabel="share of communities of size ≥ s")
    _name_curves(ax, "lower left")
    return ax


def local_modularity(
    exploration: Exploration,
    *,
    enclosing: int = 5,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw R(t), and mark the strongest enclosing communities with their sizes.

    Args:
        exploration: The result of `local_community`. That of the textbook version has no
            enclosing communities, so it gives the curve alone.
        enclosing: How many communities to mark, at most.
        label: The curve's name in the legend, to tell several on one Axes apart.
        ax: The matplotlib Axes to draw on. By default a new figure is made.

    Returns:
        The Axes that it drew on.

    Raises:
        TypeError: If `exploration` is not an `Exploration`.

    Examples:
        >>> import workbench as wb
        >>> from matplotlib.figure import Figure
        >>> cliques = wb.generators.ring_of_cliques(3, 4)
        >>> ax = local_modularity(wb.local_community(cliques, 1, steps=6), ax=Figure().subplots())
        >>> [text.get_text() for text in ax.texts]
        ['4']
    """
    if not hasattr(exploration, "local_modularity"):
        kind = type(exploration).__name__
        raise TypeError(f"expected an Exploration, from local_community, not a {kind}")
    ax, r = axes_or_new(ax), exploration.local_modularity
    (line,) = ax.plot(np.arange(1, r.size + 1), r, label=label)
    colour = line.get_color()
    sizes = []
    if hasattr(exploration, "boundaries"):
        strongest = exploration.boundaries.sort_values("strength", ascending=False, kind="stable")
        sizes = strongest["size"].head(enclosing).tolist()
    named: list[int] = []
    for size in sizes:
        ax.plot(size, r[size - 1], "o", color=colour, markerfacecolor="white", markersize=6)
        if all(abs(size - other) > 0.04 * r.size for other in named):
            named.append(size)
            above: dict[str, Any] = {"xytext": (0, 6), "textcoords": "offset points"}
            ax.annotate(f"{size:,}", (size, r[size - 1]), ha="center", size=8, **above)
    ax.set(xlabel="nodes in the community, t", ylabel="local modularity R")
    ax.margins(y=0.1)
    _count_along_x(ax)
    _name_curves(ax, "lower right")
    return ax


def draw_tail(ax: Axes, values: np.ndarray, label: str | None = None) -> None:
    """The share of the values that are at least x, for each positive x among them."""
    distinct, counts = np.unique(values, return_counts=True)
    tail = np.cumsum(counts[::-1])[::-1] / max(values.size, 1)
    if (shown := distinct > 0).any():
        ax.loglog(distinct[shown], tail[shown], "o", markersize=3.5, label=label)


def _count_along_x(ax: Axes) -> None:
    if ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def _name_curves(ax: Axes, place: str) -> None:
    lines = [(line, str(line.get_label())) for line in ax.lines]
    if named := [(line, name) for line, name in lines if not name.startswith("_child")]:
        add_legend(ax, named, loc=place)
