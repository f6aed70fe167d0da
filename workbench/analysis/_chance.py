"""What keeps a test against chance from claiming too much, in its result and in the report."""

from decimal import ROUND_CEILING, Context

import numpy as np

from workbench._internal import any_storage_of
from workbench.graph import Graph

MUTUAL_ARCS = (
    "Far more arcs are returned than in random graphs with the same degrees, and that alone raises "
    "the quality that a search finds."
)


def has_excess_of_mutual_arcs(graph: Graph) -> bool:
    """Whether far more pairs are linked both ways than the degrees would make them."""
    if not graph.is_directed:
        return False
    arcs = any_storage_of(graph).matrix() != 0
    mutual = arcs.multiply(arcs.T).nnz / 2
    # By chance there is an arc from v to w about out_v · in_w / m of the time.
    expected = (arcs.sum(axis=1) @ arcs.sum(axis=0) / max(arcs.nnz, 1)) ** 2 / 2
    return bool(mutual > expected + 4 * np.sqrt(expected + 1))


def rounded_up(bound: float) -> float:
    """To two digits, so that it stays an upper bound."""
    return float(Context(2, ROUND_CEILING).create_decimal(repr(float(bound))))
