"""A local community with its boundary: Fig. 1 of Clauset (2005)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from workbench._intake.build import build_graph
from workbench._internal import position_of, storage_of
from workbench.graph import Graph
from workbench.plots._groups import Groups
from workbench.plots._network import as_positions, network

if TYPE_CHECKING:
    from workbench.methods.local import Exploration

_ROLES = {"interior": "interior of C", "boundary": "boundary B of C", "unknown": "unknown U"}
_MOST_NODES_OF_CONTEXT = 300


def exploration(
    exploration: Exploration,
    t: int | None = None,
    *,
    known_only: bool = False,
    positions: Any = None,
    labels: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a local community C, its boundary B and its unknown neighbours U.

    The rest of the graph is grey; of a graph of over 300 nodes it is left out, unless `positions`
    are given.

    Args:
        exploration: The result of `local_community`.
        t: Draw the community when it had this many nodes. By default it is drawn at the end.
        known_only: Draw only what a crawler knows: C, U and the edges that have an end in C.
        positions: An array from `layout`, or a dict from label to (x, y), for the whole graph.
        labels: True or False; a column of ``node_data``; or a dict from node to text, to name only
            those. By default nodes are named if there are at most 80.
        ax: The matplotlib Axes to draw on. By default a new figure is made.

    Returns:
        The Axes that it drew on.

    Raises:
        TypeError: If `exploration` is not an `Exploration`. The textbook version gives none.
        ValueError: If the exploration has no step `t`, or a node has no position.

    Examples:
        >>> import workbench as wb
        >>> from matplotlib.figure import Figure
        >>> found = wb.local_community([(0, 1), (1, 2), (2, 3), (3, 4)], 0)
        >>> ax = exploration(found, 2, known_only=True, ax=Figure().add_subplot())
        >>> [text.get_text() for text in ax.texts]
        ['0', '1', '2']
    """
    if not hasattr(exploration, "snapshot"):
        kind = type(exploration).__name__
        raise TypeError(f"expected an Exploration, from wb.local_community, not a {kind}")
    seen = exploration.snapshot(len(exploration.order) if t is None else t)
    graph = exploration.graph
    if known_only or (positions is None and graph.n_nodes > _MOST_NODES_OF_CONTEXT):
        graph = graph.subgraph(seen["node"])
        if positions is not None:
            kept = [exploration.graph.index(node) for node in graph.nodes]
            positions = as_positions(exploration.graph, positions)[kept]
        if hasattr(labels, "items"):
            labels = {
                node: text for node, text in labels.items() if position_of(graph, node) is not None
            }
    roles = roles_in(graph, seen)
    if known_only:
        graph = _edges_that_touch(graph, roles.codes != [*_ROLES].index("unknown"))
    return network(graph, roles, positions=positions, labels=labels, ax=ax)


def roles_in(graph: Graph, snapshot: pd.DataFrame) -> Groups:
    """The nodes, grouped by their roles in a snapshot of an exploration."""
    codes = np.full(graph.n_nodes, -1)
    codes[[*map(graph.index, snapshot["node"])]] = [*map([*_ROLES].index, snapshot["role"])]
    return Groups(codes, list(_ROLES.values()))


def _edges_that_touch(graph: Graph, is_member: np.ndarray) -> Graph:
    sources, targets, weights = storage_of(graph).edge_arrays()
    kept = is_member[sources] | is_member[targets]
    edges = sources[kept], targets[kept], weights[kept]
    return build_graph(graph.nodes, *edges, node_data=graph.node_data)
