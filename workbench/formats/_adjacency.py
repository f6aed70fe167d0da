"""The graph of a matrix whose format says that its rows and columns are the same nodes."""

from collections.abc import Hashable, Sequence
from typing import Any

from workbench._intake.build import graph_of_matrix
from workbench.formats._source import Options
from workbench.graph import Graph


def graph_of_adjacency(
    matrix: Any, nodes: Sequence[Hashable], options: Options, **details: Any
) -> Graph:
    """Its sides, if they are wanted, are those that the edges force, and not its two axes."""
    details.setdefault("weighted", bool(options.weight))
    return graph_of_matrix(matrix, nodes, kind=options.kind, is_one_mode=True, **details)
