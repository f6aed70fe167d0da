"""A tree of nested partitions.

`Dendrogram` is public. The functions serve the library, and may change.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench._storage import Adjacency, Storage, weight_at
from workbench._support.checks import check_non_negative
from workbench._support.compiled import Floats, Ints, Longs, kernel
from workbench._support.results import Result, read_only, set_fields
from workbench._support.wording import counted
from workbench.convert import as_graph
from workbench.graph import Graph
from workbench.partition import Partition

# Cuts whose Q differ by less than this are tied: rounding must not pick the peak.
_TIE = 1e-13


class Dendrogram(Result):
    """The order in which a graph's nodes join into communities.

    Methods such as `cnm` return one. Clusters are numbered as in SciPy: the nodes are 0 to n − 1,
    and join t makes cluster n + t. Components never join, so a disconnected graph has fewer than
    n − 1 joins. The cuts are scored by the modularity of the graph's kind.

    Args:
        graph: Anything that `as_graph` takes.
        joins: The two clusters of each join, in order.
        heights: The height of each join, which must not fall. By default they count the joins.
        resolution: The resolution at which modularity is measured.
        finest: For a divisive method that stopped early, the number of communities that it
            reached. The joins below that level mean nothing.

    Attributes:
        graph: The graph whose nodes are the leaves.
        resolution: The resolution at which modularity is measured.
        finest: The largest k that `cut` takes.

    Raises:
        ValueError: If a join takes a cluster that does not exist or has joined already, or if the
            heights fall.

    Examples:
        >>> path = [("a", "b"), ("b", "c"), ("c", "d")]
        >>> tree = Dendrogram(path, [(0, 1), (2, 3), (4, 5)])
        >>> tree.best().communities, tree.cut(3).communities
        ([['a', 'b'], ['c', 'd']], [['a', 'b'], ['c'], ['d']])
    """

    graph: Graph
    resolution: float
    finest: int
    _joins: Longs
    _heights: Floats

    def __init__(
        self,
        graph: Any,
        joins: ArrayLike,
        *,
        heights: ArrayLike | None = None,
        resolution: float = 1.0,
        finest: int | None = None,
    ) -> None:
        graph = as_graph(graph)
        pairs = np.array(joins, np.int64, order="C").reshape(-1, 2)
        made_so_far = graph.n_nodes + np.arange(len(pairs))[:, None]
        exist = ((pairs >= 0) & (pairs < made_so_far)).all()
        if not exist or np.bincount(pairs.ravel(), minlength=1).max() > 1:
            raise ValueError("each join must take two clusters that exist and have not joined yet")
        levels = np.arange(1.0, len(pairs) + 1) if heights is None else np.array(heights, float)
        if levels.shape != (len(pairs),) or not (np.diff(levels, prepend=0) >= 0).all():
            raise ValueError("there must be one height per join, rising from 0 or more")
        set_fields(
            self,
            graph=graph,
            resolution=check_non_negative("resolution", resolution),
            finest=graph.n_nodes if finest is None else finest,
            _joins=pairs,
            _heights=levels,
        )

    @property
    def joins(self) -> Longs:
        """The two clusters of each join."""
        return read_only(self._joins)

    @property
    def heights(self) -> Floats:
        """The height of each join."""
        return read_only(self._heights)

    @property
    def coarsest(self) -> int:
        """The smallest k that `cut` takes: the number of trees in the forest."""
        return self.graph.n_nodes - len(self._joins)

    @property
    def modularities(self) -> Floats:
        """Q after 0, 1, 2, ... joins. NaN without edges, and below the `finest` level."""
        return read_only(self._modularities)

    def best(self) -> Partition:
        """The cut with the highest modularity; of tied cuts, the finest."""
        q = self._modularities
        if np.isnan(q).all():
            return self.cut(self.finest)
        return self.cut(self.graph.n_nodes - int(np.argmax(q >= np.nanmax(q) - _TIE)))

    def cut(self, k: int) -> Partition:
        """Cut the tree into a given number of communities.

        Args:
            k: How many, from `coarsest` to `finest`.

        Returns:
            The `Partition` after n − k joins.

        Raises:
            ValueError: If no cut has k communities.
        """
        check_cut(k, self.graph.n_nodes, self.coarsest)
        if k > self.finest:
            raise ValueError(f"cannot cut into {k} communities: the run stopped at {self.finest}")
        membership = _roots(self._joins[: self.graph.n_nodes - k], self.graph.n_nodes)
        return Partition(self.graph, membership, resolution=self.resolution)

    def to_linkage(self) -> Floats:
        """SciPy's linkage matrix. It needs one tree, so components join above all else."""
        n = self.graph.n_nodes
        made = n + len(self._joins)
        tops = np.setdiff1d(np.arange(made), self._joins)
        chain = np.concatenate([tops[:1], made + np.arange(len(tops) - 1)])
        joins = np.concatenate([self._joins, np.column_stack([chain[:-1], tops[1:]])])
        above_all = 1.1 * self._heights.max(initial=0) or 1.0
        heights = np.concatenate([self._heights, np.full(len(tops[1:]), above_all)])
        return np.column_stack([joins, heights, _cluster_sums(joins, np.ones(n))[n:]])

    def to_newick(self) -> str:
        """The tree of `to_linkage` in Newick format, with every label quoted."""
        n, linkage = self.graph.n_nodes, self.to_linkage()
        height = [0.0] * n + linkage[:, 2].tolist()
        text: list[str] = []
        pending: list[int | str] = [";", len(height) - 1] if n else [";"]
        while pending:  # not recursive: a tree can be as deep as the graph is large
            item = pending.pop()
            if isinstance(item, str):
                text.append(item)
            elif item < n:
                text.append("'" + str(self.graph.nodes[item]).replace("'", "''") + "'")
            else:
                left, right = map(int, linkage[item - n, :2])
                to_left, to_right = (height[item] - height[child] for child in (left, right))
                pending += [f":{to_right:.12g})", right, f":{to_left:.12g},", left, "("]
        return "".join(text)

    def __repr__(self) -> str:
        best = self.best()
        return (
            f"<{type(self).__name__}: {counted(self.graph.n_nodes, 'node')}, "
            f"peak Q = {best.modularity:.5f} at k = {len(best):,}>"
        )

    @cached_property
    def _modularities(self) -> Floats:
        storage, joins = self.graph._storage, self._joins
        layers = (
            [(1, storage.positive), (-1, storage.negative)] if storage.signed else [(1, storage)]
        )
        terms = [(sign, *_terms(layer, storage.weight_unit, joins)) for sign, layer in layers]
        whole = sum(total for *_, total in terms)
        if whole == 0:
            return np.full(len(joins) + 1, np.nan)
        q = np.zeros(len(joins) + 1)
        for sign, inside, products, total in terms:
            if total:
                q += sign * (inside / whole - self.resolution * products / (total * whole))
        q[: self.graph.n_nodes - self.finest] = np.nan
        return q


def _terms(storage: Storage, unit: float, joins: Longs) -> tuple[Floats, Floats, float]:
    """After each join, the weight inside the clusters and the sum of out × in; and all the weight.

    An undirected edge counts as an arc each way, and a bipartite one as an arc from side 0. All is
    summed before any division, so whole weights round nothing.
    """
    out = storage.out_degrees(unit)
    into = storage.in_degrees(unit) if storage.directed else out
    if storage.side is not None:
        out, into = out * (storage.side == 0), into * (storage.side == 1)
    arcs_per_edge = 2 if storage.kind.is_plain else 1
    inside = np.cumsum(np.append(0, _weight_joined(_links_in(storage, unit), joins)))
    inside = arcs_per_edge * (inside + (storage.loops / unit).sum())
    outs, ins = _cluster_sums(joins, out)[joins], _cluster_sums(joins, into)[joins]
    products = np.cumsum(np.append(0, (outs * ins[:, ::-1]).sum(axis=1))) + (out * into).sum()
    return inside, products, float(out.sum())


def _links_in(storage: Storage, unit: float) -> Adjacency:
    """Opposite arcs are summed once they are in the unit, where that cannot overflow."""
    if storage.directed and unit != 1:
        storage, unit = replace(storage, weights=storage.weights_in(unit), loops=np.empty(0)), 1.0
    return storage.plain.adjacency_in(unit)


def cluster_sizes(tree: Dendrogram) -> Floats:
    """The number of nodes in each cluster, as the tree numbers them."""
    return _cluster_sums(tree._joins, np.ones(tree.graph.n_nodes))


def check_cut(k: object, n_nodes: int, n_components: int) -> None:
    """Refuse a number of communities that no cut of the tree has."""
    if isinstance(k, bool) or not isinstance(k, Integral):
        raise ValueError(f"k must be a whole number, not {k!r}")
    if not n_components <= int(k) <= n_nodes:
        split = int(k) < n_components and n_components > 1
        reason = f"{n_components} components" if split else counted(n_nodes, "node")
        raise ValueError(
            f"cannot cut into {k} communities: the graph has {reason}, "
            f"so k must be from {n_components} to {n_nodes}"
        )


@kernel
def _roots(joins: Longs, n: int) -> Ints:
    """For each node, a node that stands for its cluster after the given joins."""
    leaf = np.empty(n + len(joins), np.int32)
    for node in range(n):
        leaf[node] = node
    for step in range(len(joins)):
        leaf[n + step] = leaf[joins[step, 0]]
    for step in range(len(joins) - 1, -1, -1):
        leaf[joins[step, 0]] = leaf[joins[step, 1]] = leaf[n + step]
    return leaf[:n]


@kernel
def _cluster_sums(joins: Longs, values: Floats) -> Floats:
    """The sum of the nodes' values in every cluster."""
    sums = np.empty(values.size + len(joins))
    for node in range(values.size):
        sums[node] = values[node]
    for step in range(len(joins)):
        sums[values.size + step] = sums[joins[step, 0]] + sums[joins[step, 1]]
    return sums


@kernel
def _weight_joined(graph: Adjacency, joins: Longs) -> Floats:
    """The weight between the two clusters of each join.

    Replaying the joins with union by size gives a forest of depth log n, in which each link knows
    its step. An edge becomes internal at the last step on the path between its ends.
    """
    n, never = graph.degree.size, len(joins)
    root = np.empty(n + never, np.int32)
    parent, linked_at, size = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    for node in range(n):
        root[node], linked_at[node], size[node] = node, never, 1
    for step in range(never):
        small, large = root[joins[step, 0]], root[joins[step, 1]]
        if size[small] > size[large]:
            small, large = large, small
        parent[small], linked_at[small], root[n + step] = large, step, large
        size[large] += size[small]

    joined = np.zeros(never + 1)
    for node in range(n):
        for entry in range(graph.offsets[node], graph.offsets[node + 1]):
            a, b, step = node, np.int64(graph.neighbours[entry]), 0
            if b > a:
                break  # rows rise, and each edge is counted from its later end
            while a != b and step != never:
                if linked_at[a] > linked_at[b]:
                    a, b = b, a  # type: ignore[assignment]
                step, a = linked_at[a], parent[a]
            joined[step] += weight_at(graph.weights, entry)
    return joined[:never]
