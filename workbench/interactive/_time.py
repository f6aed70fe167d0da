"""Communities in a network that changes: slice by slice, and at each coupling."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import workbench as wb
from workbench import plots
from workbench._intake.build import build_graph
from workbench._internal import any_storage_of
from workbench._support.checks import check_non_negative
from workbench._support.wording import counted
from workbench.interactive._charts import Curve, axis_for, bars, chart
from workbench.interactive._common import MOST_NODES, describe, drawable_graph
from workbench.interactive._control import Control, Scenes
from workbench.interactive._network import Network, fills, fitted
from workbench.interactive._scene import Axis, Boxes, Panel, Scene
from workbench.methods.temporal import TemporalCommunities
from workbench.plots._internal import shorten

_COUPLINGS = (0, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20)
_MOST_SLICES = 100
_ABSENT = -1


def slices(communities: TemporalCommunities, *, step: int = 0) -> Control:
    """Go through time, and see who changes community. A community keeps its colour.

    Args:
        communities: A result of `workbench.temporal_communities`, if it is small enough to draw.
        step: The step that is shown first, from 0.

    Returns:
        A `Control` with a step for each slice.

    Raises:
        TypeError: If `communities` is no such result.
        ValueError: If it has too many nodes, edges or slices to draw.

    Examples:
        >>> found = wb.temporal_communities({"May": [(1, 2)], "June": [(1, 2), (3, 4)]})
        >>> slices(found)
        <Control: slice from May to June>
    """
    if not isinstance(communities, TemporalCommunities):
        raise TypeError(
            f"give a result of temporal_communities, not a {type(communities).__name__}"
        )
    row_of, table = _table(communities)
    nodes, graphs = (
        list(row_of),
        [drawable_graph(partition.graph) for partition in communities.partitions],
    )
    rows = [np.array([row_of[node] for node in graph.nodes], int) for graph in graphs]
    xy, changed = _steady_places(graphs, rows, len(nodes)), _changed(table)
    sizes = np.array([np.bincount(own[own >= 0], minlength=table.max() + 1) for own in table.T])
    times, numbers = np.nonzero(sizes)
    heights, bases = sizes[times, numbers], (sizes.cumsum(axis=1) - sizes)[times, numbers]
    x = _time_axis(communities, 16)
    y = axis_for([0, sizes.sum(axis=1).max()], "nodes, by community")._replace(low=0)

    def scene(time: int) -> Scene:
        partition, movers = communities.partitions[time], np.flatnonzero(changed[:, time])
        moved = [nodes[row] for row in movers]
        network = Network(graphs[time], xy[rows[time]], fit=False)
        left = network.panel(table[rows[time], time], named=moved, ringed=moved)
        opacity = np.where(times == time, 1, 0.3)
        right = chart(
            x, y, [bars(times, heights, 0.9, fills(numbers), base=bases, opacity=opacity)]
        )
        caption = (
            f"Slice {shorten(communities.slices[time])} has {counted(len(rows[time]), 'node')} in "
            f"{counted(len(partition), 'community')}."
        )
        if moved:
            caption += f" {counted(len(moved), 'node')} (ringed) changed community: "
            caption += f"{describe(moved)}."
        elif time:
            caption += " No node changed community."
        return Scene([left, right], caption)

    return Control("slice", [*map(shorten, communities.slices)], Scenes(scene), step=step)


def coupling(slices: Any, *, values: Sequence[float] = _COUPLINGS, **options: Any) -> Control:
    """See each node's community over time, as the slices are tied together more and more tightly.

    Args:
        slices: Whatever `workbench.temporal_communities` takes, if it is small enough to draw.
        values: The couplings. The slider starts at the lowest.
        **options: Further arguments of `workbench.temporal_communities`.

    Returns:
        A `Control` with a step for each coupling.

    Raises:
        ValueError: If there are too many nodes or slices to draw, or `values` is empty.

    Examples:
        >>> coupling([[(1, 2), (3, 4)], [(1, 3), (2, 4)]], values=[0, 1, 5])
        <Control: coupling from 0 to 5>
    """
    values = sorted(check_non_negative("a coupling", value) for value in values)
    if not values:
        raise ValueError("values must hold at least one coupling")
    found, tables = [], []
    for value in values:
        found.append(wb.temporal_communities(slices, coupling=value, **options))
        tables.append(_table(found[-1])[1])
    changes = [_changed(table).sum() for table in tables]
    # Nodes with the same history, at a coupling in the middle, lie side by side.
    order = np.lexsort(tables[len(tables) // 2].T[::-1])
    x, y = _time_axis(found[0], 36), Axis(len(order), 0, "a row for each node", {})
    texts = [f"{value:g}" for value in values]
    curve = Curve(range(len(values)), changes, "coupling", "changes of community")
    curve.x = curve.x._replace(ticks=dict([*enumerate(texts)][:: len(texts) // 6 + 1]))

    def scene(index: int) -> Scene:
        table = tables[index][order]
        rows, times = np.nonzero(table != _ABSENT)
        corners = np.column_stack([times - 0.5, rows])
        colours = fills(table[rows, times])
        left = Panel((36, 44, 350, 246), x, y, [Boxes(corners, corners + 1, colours, colours)])
        caption = (
            f"Coupling {texts[index]} gives {counted(found[index].n_communities, 'community')} "
            f"(the colours) in {counted(table.shape[1], 'slice')}, and "
            f"{counted(changes[index], 'change')} of community from one slice to the next."
        )
        return Scene([left, curve.panel(index)], caption)

    return Control("coupling", texts, Scenes(scene))


def _table(communities: TemporalCommunities) -> tuple[dict[Any, int], np.ndarray]:
    """Each node's row, in a table of its community in every slice."""
    nodes = dict.fromkeys(node for each in communities.partitions for node in each.graph.nodes)
    if not 0 < len(nodes) <= MOST_NODES or len(communities.slices) > _MOST_SLICES:
        raise ValueError(
            f"a control draws 1 to {MOST_NODES} nodes in at most {_MOST_SLICES} slices, and these "
            f"are {len(nodes):,} in {len(communities.slices):,}; plots.alluvial draws more"
        )
    row_of = {node: row for row, node in enumerate(nodes)}
    table = np.full((len(nodes), len(communities.slices)), _ABSENT)
    for time, partition in enumerate(communities.partitions):
        table[[row_of[node] for node in partition.graph.nodes], time] = partition.membership
    return row_of, table


def _changed(table: np.ndarray) -> np.ndarray:
    """Where a node is in another community than in the slice before."""
    before = np.column_stack([table[:, 0], table[:, :-1]])
    return (table != before) & (table != _ABSENT) & (before != _ABSENT)


def _steady_places(graphs: Sequence[wb.Graph], rows: Sequence[np.ndarray], n: int) -> np.ndarray:
    """One place for each node, from the edges of all the slices together."""
    edges = []
    for graph, own in zip(graphs, rows, strict=True):
        sources, targets, weights = any_storage_of(graph).edge_arrays()
        edges.append((own[sources], own[targets], np.abs(weights)))
    sources, targets, weights = map(np.concatenate, zip(*edges, strict=True))
    return fitted(plots.layout(build_graph(range(n), sources, targets, weights)))


def _time_axis(communities: TemporalCommunities, letters: int) -> Axis:
    """The slices, with as many of their names as so many letters leave room for."""
    names = [shorten(name, 16) for name in communities.slices]
    stride = -(-len(names) * (max(map(len, names)) + 1) // letters)
    return Axis(-0.5, len(names) - 0.5, "slice", dict([*enumerate(names)][::stride]))
