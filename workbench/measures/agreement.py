"""How alike two partitions are.

Each measure takes two `Partition`s; or one, and anything that `as_partition` takes, such as the
name of a node attribute; or two sequences with a community per node; or two lists of communities.
Partitions of different nodes are compared on the nodes that they share, with a notice.
"""

from typing import Any, Literal

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from workbench._intake.build import build_graph
from workbench._intake.communities import is_numbered_by_row, no_shared_node
from workbench._internal import membership_of
from workbench._support.feedback import notify
from workbench._support.wording import counted
from workbench.graph import Graph
from workbench.partition import Partition, as_partition, named_communities


def normalized_mutual_information(one: Any, other: Any) -> float:
    """How much one partition tells about another: 2 I(A; B) / (H(A) + H(B)).

    I is the mutual information of a random node's two communities, and H the entropy of each.

    Args:
        one: A `Partition`, a list of communities, a dict from label to community, or a sequence
            with a community per node.
        other: A second partition in any of those forms, or the name of a node attribute. Nodes
            that only one of the two has are left out, with a notice.

    Returns:
        A number from 0, for independent partitions, to 1, for the same.

    Raises:
        ValueError: If the two share no node, or are sequences of different lengths.

    Examples:
        >>> normalized_mutual_information([0, 0, 1, 1], ["b", "b", "a", "a"])
        1.0

    References:
        Danon, Díaz-Guilera, Duch and Arenas (2005), Comparing community structure identification.
        https://doi.org/10.1088/1742-5468/2005/09/P09008
    """
    table = overlaps(*aligned(one, other))
    apart = _entropy(table.sum(axis=0)) + _entropy(table.sum(axis=1))
    if table.nnz == table.shape[0] == table.shape[1]:
        return 1.0
    return float(np.clip(2 * (apart - _entropy(table.data)) / apart, 0, 1))


def adjusted_rand(one: Any, other: Any) -> float:
    """How many pairs of nodes both partitions keep together, beyond what chance would give.

    The index is (T − E) / ((A + B) / 2 − E). A and B count the pairs that each partition keeps
    together, T those that both do, and E = A B / (n (n − 1) / 2) is the T expected by chance.

    Args:
        one: A `Partition`, a list of communities, a dict from label to community, or a sequence
            with a community per node.
        other: A second partition in any of those forms, or the name of a node attribute. Nodes
            that only one of the two has are left out, with a notice.

    Returns:
        1 for the same partition, about 0 for unrelated ones, and less for worse than chance.

    Raises:
        ValueError: If the two share no node, or are sequences of different lengths.

    Examples:
        >>> round(adjusted_rand([0, 0, 1, 1], [0, 0, 1, 2]), 3)
        0.571

    References:
        Hubert and Arabie (1985), Comparing partitions. https://doi.org/10.1007/BF01908075
    """
    table = overlaps(*aligned(one, other))
    if table.nnz == table.shape[0] == table.shape[1]:
        return 1.0
    both, rows, columns = _pairs(table.data), _pairs(table.sum(axis=1)), _pairs(table.sum(axis=0))
    by_chance = rows * columns / _pairs(np.array([table.sum()]))
    return (both - by_chance) / ((rows + columns) / 2 - by_chance)


def fraction_correct(
    found: Any, truth: Any, *, rule: Literal["matching", "newman"] = "matching"
) -> float:
    """The share of the nodes that `found` puts in their true group.

    That is the number of nodes that the rule counts as correct, divided by the number of nodes.

    Args:
        found: A `Partition`, a list of communities, a dict from label to community, or a sequence
            with a community per node.
        truth: The true groups in any of those forms, or the name of a node attribute. Nodes that
            only one of the two has are left out, with a notice.
        rule: "matching" pairs communities with groups one to one, as well as can be. By "newman",
            the largest part of each group that stays together counts, unless another group's
            largest part lies with it.

    Returns:
        A number from 0 to 1.

    Raises:
        ValueError: If the rule is unknown, or the two share no node.

    Examples:
        >>> found, truth = [0, 0, 0, 0, 1, 1], [0, 0, 1, 1, 2, 2]
        >>> round(fraction_correct(found, truth), 2)
        0.67
        >>> round(fraction_correct(found, truth, rule="newman"), 2)
        0.33

    References:
        Newman (2004), Fast algorithm for detecting community structure in networks.
        https://doi.org/10.1103/PhysRevE.69.066133
    """
    if rule not in ("matching", "newman"):
        raise ValueError(f"rule must be 'matching' or 'newman', not {rule!r}")
    table = overlaps(*aligned(found, truth)).T.tocsr()
    if not table.nnz:
        return 1.0
    if rule == "newman":
        # Of a group's equal parts, that in the smaller community is the less likely to be shared.
        home = table.shape[1] - 1 - table[:, ::-1].tocsr().argmax(axis=1)
        alone = np.bincount(home)[home] == 1
        return float(table.max(axis=1).toarray()[alone].sum() / table.sum())
    rows, columns = best_matching(table)
    return float(table[rows, columns].sum() / table.sum())


def aligned(one: Any, other: Any) -> tuple[Partition, Partition]:
    """Both as partitions of one graph, which has the nodes that they share."""
    graph = next((x.graph for x in (one, other) if isinstance(x, Partition)), None)
    if isinstance(one, Partition) and isinstance(other, Partition):
        if one.graph is other.graph:
            return one, other
        if one.graph.nodes == other.graph.nodes:
            return one, as_partition(one.graph, other)
    first, second = (named_communities(x, graph) for x in (one, other))
    if graph is None:
        labelled = [list(x) for x in (first, second) if isinstance(x, dict)]
        by_order = not isinstance(first, dict) and _are_positions(second, len(first))
        graph = build_graph(range(len(first)) if by_order else labelled[0], [], [])
    by_row = any(is_numbered_by_row(x, graph) for x in (one, other))
    both_series = all(hasattr(x, "items") for x in (one, other))
    if isinstance(first, dict) and isinstance(second, dict) and (both_series or not by_row):
        graph = _on_shared_nodes(graph, first, second, other if isinstance(other, str) else None)
        first, second = ({node: x[node] for node in graph.nodes} for x in (first, second))
    return as_partition(graph, first), as_partition(graph, second)


def _are_positions(communities: Any, n: int) -> bool:
    """Whether they are given by order, or for the nodes 0 to n − 1."""
    return not isinstance(communities, dict) or communities.keys() == set(range(n))


def _on_shared_nodes(
    graph: Graph, first: dict[Any, Any], second: dict[Any, Any], attribute: str | None
) -> Graph:
    every = first | second
    left_out = [x for x in every if first.get(x) is None or second.get(x) is None]
    if not left_out:
        return graph
    if len(left_out) == len(every):
        if attribute:
            raise ValueError(f"no node has a value of {attribute!r}")
        raise no_shared_node(first, second)
    shared = [x for x in first if first[x] is not None and second.get(x) is not None]
    have, are = ("has", "is") if len(left_out) == 1 else ("have", "are")
    reason = f"{have} no {attribute!r}" if attribute else f"{are} in only one of the two partitions"
    notify(
        f"{counted(len(left_out), 'node')} {reason}, and {are} left out, such as {left_out[0]!r}. "
        f"The comparison is of the {counted(len(shared), 'shared node')}."
    )
    return build_graph(shared, [], [])


def overlaps(one: Partition, other: Partition) -> scipy.sparse.csr_array:
    """How many nodes each community of one shares with each of the other."""
    entries = np.ones(one.graph.n_nodes, np.int64), (membership_of(one), membership_of(other))
    return scipy.sparse.csr_array(entries, shape=(len(one), len(other)))


def best_matching(table: scipy.sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of the one-to-one pairs that share most."""
    # The solver matches every row, so each gets a column of its own in which it shares nothing.
    shifted = scipy.sparse.csr_array((table.data + 1.0, table.indices, table.indptr), table.shape)
    padded = scipy.sparse.hstack([shifted, scipy.sparse.eye_array(table.shape[0])], format="csr")
    rows, columns = min_weight_full_bipartite_matching(padded, maximize=True)
    real = columns < table.shape[1]
    return rows[real], columns[real]


def _entropy(counts: np.ndarray) -> float:
    shares = counts / max(counts.sum(), 1)
    return float(-(shares * np.log(shares)).sum())


def _pairs(counts: np.ndarray) -> float:
    return float((counts * (counts - 1.0)).sum() / 2)
