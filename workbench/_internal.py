"""What the other packages may use of a graph or a partition beyond its public members.

Users work with labels, and kernels with positions in ``graph.nodes``. This is the way between the
two. No other module outside the types touches a member with an underscore.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench._kinds import KINDS, Kind
from workbench._storage import Adjacency, Storage, longest_row, weight_at
from workbench._support.compiled import Ints
from workbench.graph import Graph

if TYPE_CHECKING:
    import pandas as pd

    from workbench.partition import Partition

__all__ = [
    "KINDS",
    "Adjacency",
    "Kind",
    "Storage",
    "any_storage_of",
    "attribute_names",
    "graph_from_rows",
    "induced",
    "kind_of",
    "label_index",
    "labels_at",
    "longest_row",
    "members_of",
    "membership_of",
    "position_of",
    "replaced",
    "require_kind",
    "storage_of",
    "unweighted",
    "weight_at",
]

graph_from_rows = Graph._from_rows


def storage_of(graph: Graph) -> Storage:
    """The graph's edges, by the positions of their ends, for code that takes them as plain.

    It refuses directions and signs, so that no such code runs on them by oversight.
    """
    require_kind(graph, "this function", "bipartite")
    return graph._storage


def any_storage_of(graph: Graph) -> Storage:
    """The edges of a graph of any kind. The caller answers for directions and signs."""
    return graph._storage


def kind_of(graph: Graph) -> Kind:
    return graph._storage.kind


def require_kind(graph: Graph, what: str, *handled: str) -> None:
    """Refuse a graph that is directed, signed or bipartite, unless that word is among `handled`.

    The ValueError names `what`, the methods that can divide the graph, and how to flatten it.
    """
    graph._storage.kind.require(what, handled)


def replaced(graph: Graph, **changes: Any) -> Graph:
    """A graph that shares everything but the given arguments of `graph_from_rows`."""
    return graph._replace(**changes)


def unweighted(graph: Graph) -> Graph:
    """The graph in which every weight is 1, or −1 if it was negative."""
    return graph._unweighted()


def induced(graph: Graph, positions: np.ndarray) -> Graph:
    """The subgraph on the given positions, with its nodes in the order given."""
    return graph._induced(positions)


def position_of(graph: Graph, label: Any) -> int | None:
    """Like ``graph.index``, but None for a label that is not in the graph."""
    return graph._find(label)


def labels_at(graph: Graph, positions: np.ndarray) -> list[Hashable]:
    return graph._labels(positions)


def label_index(graph: Graph) -> pd.Index:
    """The labels as an index, each of the type that it was given in."""
    return graph._label_index()


def attribute_names(graph: Graph) -> list[Any]:
    """The columns of ``graph.node_data``, without the cost of building that table."""
    return list(graph._attributes())


def membership_of(partition: Partition) -> Ints:
    """The partition's own array, not to be changed. For a read-only view numba compiles again."""
    return partition._membership


def members_of(partition: Partition) -> list[np.ndarray]:
    """Each community's positions, in rising order."""
    return partition._members
