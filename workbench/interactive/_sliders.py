"""Turn a parameter, and see where a method breaks."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

import workbench as wb
from workbench import plots
from workbench._support.checks import check_non_negative
from workbench._support.wording import counted
from workbench.convert import Weight
from workbench.dendrogram import Dendrogram
from workbench.graph import Graph
from workbench.interactive._charts import Curve, bars, chart
from workbench.interactive._common import small_graph, steady_colours
from workbench.interactive._control import Control, Scenes
from workbench.interactive._network import SIZE, Network, fills
from workbench.interactive._scene import Axis, Panel, Scene, Words
from workbench.partition import Partition
from workbench.plots._internal import sunflowers

_RESOLUTIONS = (0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 7, 10)


def z_out(method: Callable[..., Any] | None = None, *, value: int = 4, seed: int = 0) -> Control:
    """Blur four planted groups of 32, and see what a method still finds.

    Args:
        method: Takes a graph and returns communities, or a tree, which is cut at its peak. The
            default is `workbench.louvain`.
        value: Where the slider starts: how many of a node's 16 edges leave its group, on average.
        seed: Draws the graphs.

    Returns:
        A `Control` with a step for each z_out from 0 to 12.

    Raises:
        ValueError: If `value` is not one of those.

    Examples:
        >>> len(z_out())
        13
    """
    values = range(13)
    if value not in values:
        raise ValueError(f"value must be a whole number from 0 to {values[-1]}, not {value!r}")

    @cache
    def run(mixing: int) -> Partition:
        return _communities(method, wb.generators.four_groups(mixing, seed=seed))

    def scene(mixing: int) -> Scene:
        found = run(mixing)
        planted = wb.as_partition(found.graph, "group")
        group = planted.membership
        corners = 11.0 * np.array([(0, 1), (1.4, 1), (0, 0), (1.4, 0)])
        xy = corners[group] + sunflowers(group, np.argsort(group, kind="stable"))
        names = Words(SIZE * [(0.04, 0.8), (0.96, 0.8), (0.04, 0.2), (0.96, 0.2)], [*"ABCD"], 13)
        left = Network(found.graph, xy).panel(found.membership, more=[names])
        verdict = f"It places {wb.fraction_correct(found, planted):.0%} of the nodes correctly."
        if found == planted:
            verdict = "They are exactly the planted groups."
        caption = (
            f"Of a node's 16 edges, {mixing} on average leave its group. The method finds "
            f"{counted(len(found), 'community')} (the colours) with Q = {found.modularity:.3f}; "
            f"the planted groups A to D have Q = {planted.modularity:.3f}. {verdict}"
        )
        return Scene([left, _overlaps(planted, found)], caption)

    return Control("z_out", values, Scenes(scene), step=int(value))


def resolution(
    graph: Any,
    method: Callable[..., Any] | None = None,
    *,
    values: Sequence[float] = _RESOLUTIONS,
    weight: Weight = True,
) -> Control:
    """See a graph's communities at each of several resolutions.

    Args:
        graph: Anything that `as_graph` takes, if it is small enough to draw.
        method: Takes a graph and ``resolution=``, and returns communities, or a tree, which is cut
            at its peak. The default is `workbench.louvain`.
        values: The resolutions. The slider starts at the one nearest to 1.
        weight: True uses weights if there are any, None ignores them, a name picks a column.

    Returns:
        A `Control` with a step for each resolution.

    Raises:
        ValueError: If the graph is too large to draw or has no edge, or `values` is empty.

    Examples:
        >>> triangles = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)]
        >>> len(resolution(triangles, values=[0.5, 1, 2]))
        3
    """
    graph = small_graph(graph, weight)
    values = sorted(check_non_negative("a resolution", value) for value in values)
    if not values:
        raise ValueError("values must hold at least one resolution")
    found = [_communities(method, graph, resolution=value) for value in values]
    first = int(np.abs(np.subtract(values, 1)).argmin())
    colours, counts = steady_colours(found), [len(partition) for partition in found]
    # Groups are easier to see when drawn together, but not those that are merely fragments.
    xy = plots.layout(graph, found[min(first + 2, len(found) - 1)] if graph.n_nodes > 50 else None)
    network = Network(graph, xy)
    curve = Curve(values, counts, "resolution", "communities", log=values[0] > 0)

    def scene(index: int) -> Scene:
        sizes = found[index].sizes
        caption = (
            f"Resolution {values[index]:g} gives {counted(counts[index], 'community')}, of "
            + (f"{sizes[-1]} to " if sizes[-1] < sizes[0] else "")
            + f"{counted(sizes[0], 'node')}. Their ordinary Q, at resolution 1, is "
            f"{wb.modularity(graph, found[index]):.4f}."
        )
        return Scene([network.panel(colours[index]), curve.panel(index)], caption)

    return Control("resolution", [f"{value:g}" for value in values], Scenes(scene), step=first)


def _communities(method: Any, graph: Graph, **options: Any) -> Partition:
    if method is not None and not callable(method):
        raise TypeError(f"method must be a function, such as wb.louvain, not {method!r}")
    result = (method or wb.louvain)(graph, **options)
    return wb.as_partition(graph, result.best() if isinstance(result, Dendrogram) else result)


def _overlaps(planted: Partition, found: Partition) -> Panel:
    """A bar per planted group, divided among the communities that its nodes ended up in."""
    shared = np.zeros((len(found), len(planted)), int)
    np.add.at(shared, (found.membership, planted.membership), 1)
    below = np.cumsum(shared, axis=0) - shared
    rows, columns = np.nonzero(shared)
    heights, bottoms = shared[rows, columns], below[rows, columns]
    x = Axis(-0.6, 3.6, "planted group", dict(enumerate("ABCD")))
    y = Axis(0, 33, "nodes, by community found", {count: str(count) for count in range(0, 33, 8)})
    return chart(x, y, [bars(columns, heights, 0.8, fills(rows), base=bottoms)])
