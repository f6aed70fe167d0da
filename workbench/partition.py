"""A division of a graph's nodes into communities.

`Partition` and `as_partition` are public. The other functions serve the library, and may change.
"""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

import numpy as np

from workbench._intake import communities as intake
from workbench._kinds import Kind
from workbench._storage import Adjacency
from workbench._support.checks import check_non_negative
from workbench._support.compiled import Ints, kernel, taken, unsigned
from workbench._support.feedback import notify, relayed
from workbench._support.results import Result, read_only, set_fields
from workbench._support.wording import counted
from workbench.convert import as_graph
from workbench.graph import Graph
from workbench.objectives import check_objective, objective_of

if TYPE_CHECKING:
    import igraph
    import pandas as pd


class Partition(Result):
    """Communities of a graph, numbered from 0 by falling size, and then by their first node.

    A partition behaves like a list of its communities: ``len(p)`` counts them, and ``p[0]`` is the
    labels of the largest. Two partitions are equal when they group the same labels alike.

    Args:
        graph: The graph to divide, or anything that `as_graph` takes.
        membership: Any name of a community for each node, in the order of ``graph.nodes``; or a
            dict or Series from label to community.
        resolution: The resolution at which `quality` is measured.
        objective: What `quality` measures: "modularity", or "cpm" for the constant Potts model.

    Attributes:
        graph: The graph that is divided.
        resolution: The resolution at which `quality` is measured: the one the method used.
        objective: The name of what the method maximised, "modularity" or "cpm".

    Raises:
        ValueError: If the membership misses a node, or has one that the graph lacks.
        ValueError: If the objective is unknown, or the resolution is negative.

    Examples:
        >>> path = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]
        >>> p = Partition(path, ["left", "left", "right", "right", "right"])
        >>> p[0], p.community_of("a")
        (['c', 'd', 'e'], 1)
        >>> p.subgraph(0)
        <Graph: 3 nodes, 2 edges>
    """

    graph: Graph
    resolution: float
    objective: str = "modularity"  # also for the pickles of version 0.1.0, which have none
    _membership: Ints
    _sizes: Ints

    def __init__(
        self,
        graph: Any,
        membership: Iterable[Any],
        *,
        resolution: float = 1.0,
        objective: str = "modularity",
    ) -> None:
        graph = as_graph(graph)
        if hasattr(membership, "items") or hasattr(membership, "columns"):
            membership = intake.in_node_order(graph, intake.by_label_or_order(membership, graph))
        numbers = _as_numbers(membership)
        if numbers.shape != (graph.n_nodes,):
            raise ValueError(
                f"the membership has {len(numbers):,} entries for {graph.n_nodes:,} nodes"
            )
        sizes = number_by_first_node(numbers)
        by_size = np.argsort(-sizes, kind="stable")
        rank = np.empty(sizes.size, np.int32)
        rank[by_size] = np.arange(sizes.size)
        set_fields(
            self,
            graph=graph,
            resolution=check_non_negative("resolution", resolution),
            objective=check_objective(objective),
            _membership=taken(rank, numbers),
            _sizes=sizes[by_size],
        )

    @property
    def membership(self) -> Ints:
        """Each node's community, in the order of ``graph.nodes``."""
        return read_only(self._membership)

    @property
    def sizes(self) -> Ints:
        """The number of nodes in each community."""
        return read_only(self._sizes)

    @property
    def n_communities(self) -> int:
        """The number of communities."""
        return self._sizes.size

    @property
    def communities(self) -> list[list[Hashable]]:
        """The communities as lists of labels, largest first."""
        return [self.graph._labels(members) for members in self._members]

    @cached_property
    def modularity(self) -> float:
        """Q in the form for the graph's kind, and NaN for a graph without edges.

        It is at this partition's resolution, or at 1 if that belongs to another objective.
        """
        resolution = self.resolution if self.objective == "modularity" else 1.0
        return objective_of(self.graph, "modularity", resolution).quality(self._membership)

    @cached_property
    def quality(self) -> float:
        """The value of this partition's `objective`, at its resolution."""
        if self.objective == "modularity":
            return self.modularity
        return objective_of(self.graph, self.objective, self.resolution).quality(self._membership)

    @cached_property
    def connected(self) -> np.ndarray:
        """For each community, whether its own edges hold it together, whatever their kind."""
        pieces = connected_pieces(self.graph._storage.plain.adjacency, self._membership)
        founders = pieces == np.arange(pieces.size)
        return read_only(np.bincount(self._membership[founders]) == 1)

    def community_of(self, node: Hashable) -> int:
        """The community that a node is in.

        Args:
            node: The node's label.

        Returns:
            The community's number.

        Raises:
            ValueError: If the graph has no such node.
        """
        return int(self._membership[self.graph.index(node)])

    def subgraph(self, community: int) -> Graph:
        """One community as a graph of its own.

        Args:
            community: The community's number. A negative one counts from the smallest.

        Returns:
            Its nodes, with their attributes, and the edges among them.

        Raises:
            IndexError: If there is no such community.
        """
        return self.graph._induced(self._members_of(community))

    def community_graph(self) -> Graph:
        """The graph whose nodes are the communities.

        The weights between two communities are summed, and the weight inside one is its self-loop.
        So with every node alone, that graph has the modularity of this partition, unless the graph
        is signed or bipartite. Directions and signs are kept, and weights that cancel leave no
        edge. A community holds nodes of both sides, so the result is never bipartite.

        Returns:
            A graph on the communities' numbers. Its node attribute ``size`` counts their members.
        """
        from workbench._intake.build import build_graph

        sources, targets, weights = self.graph._storage.edge_arrays()
        kind = Kind(directed=self.graph.is_directed, signed=self.graph.is_signed)
        ends = self._membership[sources], self._membership[targets]
        sizes = {"size": self._sizes.astype(np.int64)}
        with relayed(lambda _: None):  # weights that cancel here are no fault of the user's data
            return build_graph(range(len(self)), *ends, weights, kind=kind, node_data=sizes)

    def to_frame(self) -> pd.DataFrame:
        """The partition as a table.

        Returns:
            One row per node, with the columns node and community.
        """
        import pandas as pd

        labels = self.graph._label_index()
        return pd.DataFrame({"node": labels, "community": self._membership.astype(np.int64)})

    def to_networkx(self) -> list[set[Hashable]]:
        """The partition as networkx's community functions take it.

        Returns:
            A set of labels for each community, largest first.
        """
        return [set(community) for community in self.communities]

    def to_igraph(self) -> igraph.VertexClustering:
        """The partition as igraph's own type.

        Returns:
            A clustering of ``graph.to_igraph()``, with the same weights and resolution. Its own
            ``modularity`` is igraph's, which knows neither signs nor sides.
        """
        import igraph

        weights = "weight" if self.graph.is_weighted else None
        resolution = self.resolution if self.objective == "modularity" else 1.0
        return igraph.VertexClustering(
            self.graph.to_igraph(),
            self._membership.tolist(),
            modularity_params={"weights": weights, "resolution": resolution},
        )

    def __len__(self) -> int:
        return self.n_communities

    def __iter__(self) -> Iterator[list[Hashable]]:
        return iter(self.communities)

    @overload
    def __getitem__(self, community: SupportsIndex) -> list[Hashable]: ...

    @overload
    def __getitem__(self, community: slice) -> list[list[Hashable]]: ...

    def __getitem__(self, community: SupportsIndex | slice) -> list[Any]:
        if isinstance(community, slice):
            return [self.graph._labels(members) for members in self._members[community]]
        return self.graph._labels(self._members_of(community))

    @property
    def __array_struct__(self) -> object:
        # NumPy unpacks whatever can be indexed, but in an array a partition is one object.
        # `__array__` would say so too, but pandas would then stop iterating over a partition.
        holder = np.empty((), object)
        holder[()] = self
        return holder.__array_struct__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Partition):
            return NotImplemented
        if self.graph.nodes == other.graph.nodes:
            return np.array_equal(self._membership, other._membership)
        return set(map(frozenset, self)) == set(map(frozenset, other))

    def __hash__(self) -> int:
        return hash(self._sizes.tobytes())

    def __repr__(self) -> str:
        size = f"{counted(self.graph.n_nodes, 'node')} in {counted(len(self), 'community')}"
        if self.objective == "cpm":
            score = f"CPM = {self.quality:.6g} at resolution {self.resolution:g}"
        else:
            at = "" if self.resolution == 1 else f" at resolution {self.resolution:g}"
            form = "".join(f"{name} " for name in self.graph._storage.kind.names)
            score = f"{form}Q = {self.modularity:.5f}{at}"
        return f"<Partition: {size}, {score}>"

    def _members_of(self, community: SupportsIndex) -> np.ndarray:
        if not isinstance(community, SupportsIndex):
            raise TypeError(
                f"a community is chosen by its number, not by {community!r}; "
                "community_of(node) gives the number of a node's community"
            )
        number = operator.index(community)
        if not -len(self) <= number < len(self):
            raise IndexError(
                f"there is no community {number}: the partition has {len(self):,}, numbered from 0"
            )
        return self._members[number]

    @cached_property
    def _members(self) -> list[np.ndarray]:
        """Each community's positions, in rising order."""
        grouped = np.argsort(self._membership, kind="stable")
        return np.split(grouped, np.cumsum(self._sizes))[:-1]


def as_partition(
    graph: Any, communities: Any, *, resolution: float = 1.0, objective: str = "modularity"
) -> Partition:
    """A `Partition` of `graph`, from any usual way of naming communities.

    Args:
        graph: The graph to divide, or anything that `as_graph` takes.
        communities: A `Partition` of the same labels; collections of labels; a dict or Series from
            label to community; a table with the columns node and community; igraph's clustering,
            matched by its vertices' names; the name of a column of ``graph.node_data``; or one
            community per node, in the order of ``graph.nodes``.
        resolution: The resolution at which the partition's quality is measured.
        objective: What its quality measures: "modularity", or "cpm" for the constant Potts model.

    Returns:
        The partition, with its communities numbered by falling size.

    Raises:
        ValueError: If a node is missed, repeated or invented.
        TypeError: If `communities` is none of the above.

    Examples:
        >>> as_partition([("a", "b"), ("c", "d")], {"a": 1, "b": 1, "c": 2, "d": 2}).communities
        [['a', 'b'], ['c', 'd']]
    """
    graph = as_graph(graph)
    scored = partial(Partition, graph, resolution=resolution, objective=objective)
    if isinstance(communities, Partition) and communities.graph.nodes == graph.nodes:
        return scored(communities._membership)
    given = named_communities(communities, graph)
    if isinstance(given, dict):
        return scored(intake.in_node_order(graph, given))
    partition = scored(given)
    intake.check_order(graph, given, partition._membership)
    return partition


def starting_partition(graph: Any, communities: Any, *, resolution: float = 1.0) -> Partition:
    """A partition for a method to start from, which may be that of an earlier state of the graph.

    A node that `communities` lacks starts alone, and one that the graph lacks is dropped, with a
    notice. Communities that are given by order, without labels, must fit the graph exactly.

    Args:
        graph: The graph to divide, or anything that `as_graph` takes.
        communities: Anything that `as_partition` takes.
        resolution: The resolution at which the partition's modularity is measured.

    Returns:
        A partition of all the graph's nodes.

    Raises:
        ValueError: If a node is repeated, or the two have no node in common.

    Examples:
        >>> starting_partition([("a", "b"), ("b", "c")], [["a", "b"], ["c"]]).communities
        [['a', 'b'], ['c']]
    """
    graph = as_graph(graph)
    same_nodes = isinstance(communities, Partition) and communities.graph.nodes == graph.nodes
    if same_nodes or intake.is_numbered_by_row(communities, graph):
        return as_partition(graph, communities, resolution=resolution)
    given = named_communities(communities, graph)
    if not isinstance(given, dict):
        return as_partition(graph, given, resolution=resolution)
    new = [node for node in graph.nodes if given.get(node) is None]
    gone = [node for node in given if graph._find(node) is None]
    if new and len(new) == graph.n_nodes:
        raise intake.no_shared_node(graph.nodes, given)
    changes = []
    if new:
        changes.append(f"lacks {len(new):,} of the graph's, such as {new[0]!r}, which start alone")
    if gone:
        changes.append(f"has {len(gone):,} others, such as {gone[0]!r}, which are dropped")
    if changes:
        notify(f"The starting partition is of other nodes: it {', and '.join(changes)}.")
    given |= {node: object() for node in new}
    return Partition(graph, [given[node] for node in graph.nodes], resolution=resolution)


def named_communities(communities: Any, graph: Graph | None) -> Any:
    """A new dict from label to community, or else the sequence that gives them by order.

    Args:
        communities: Anything that `as_partition` takes.
        graph: The graph whose attribute a name means, if there is one.

    Returns:
        The dict, with None for a node whose community is missing; or the sequence.

    Examples:
        >>> named_communities([["a", "b"], ["c"]], None)
        {'a': 0, 'b': 0, 'c': 1}
    """
    if isinstance(communities, Partition):
        return dict(zip(communities.graph.nodes, communities._membership.tolist(), strict=True))
    return intake.by_label_or_order(communities, graph)


def check_partition(partition: object) -> None:
    """Refuse anything but a `Partition`, and say how to make one."""
    if not isinstance(partition, Partition):
        remedy = "make one with a method, a tree's best() or as_partition(graph, communities)"
        if hasattr(partition, "partitions"):
            remedy = "choose one of those that it holds, such as .partitions[0]"
        raise TypeError(f"expected a Partition, not a {type(partition).__name__}; {remedy}")


def numbered_by_size(partition: Partition) -> tuple[Partition, Ints]:
    """The partition with its communities numbered 0, 1, ..., and the number users know each by.

    The two differ only in a slice of time, whose communities keep their numbers from other slices.
    """
    check_partition(partition)
    if type(partition) is Partition:
        return partition, np.arange(len(partition), dtype=np.int32)
    plain, numbers = object.__new__(Partition), np.empty(len(partition), np.int32)
    set_fields(plain, **vars(partition))
    numbers[partition._membership] = partition.membership
    return plain, numbers


def _as_numbers(membership: Iterable[Any]) -> Ints:
    """A new array that names the same communities by numbers below its length."""
    if isinstance(membership, np.ndarray):
        whole = membership.dtype.kind in "iu" and membership.size > 0
        if whole and membership.min() >= 0 and membership.max() < membership.size:
            return membership.astype(np.int32)
        membership = membership.tolist()
    numbers: dict[Any, int] = {}
    result = np.array([numbers.setdefault(name, len(numbers)) for name in membership], np.int32)
    if any(name is None or name != name for name in numbers):
        raise ValueError("the membership has a missing value; every node needs a community")
    return result


def number_by_first_node(membership: Ints) -> Ints:
    """Renumber the communities in place as 0, 1, ... in order of appearance; return their sizes."""
    return _renumber(membership, int(membership.max(initial=-1)) + 1)


@kernel
def _renumber(membership: Ints, names: int) -> Ints:
    number = np.zeros(names, np.int32)  # 0 until seen, and then the new number + 1
    sizes = np.zeros(membership.size, np.int32)
    count = 0
    for node in range(membership.size):
        name = unsigned(membership[node])
        known = number[name]
        count += known == 0
        number[name] = new = known + (known == 0) * count  # no branch, for none could be predicted
        membership[node] = new - 1
        sizes[unsigned(new - 1)] += 1
    return sizes[:count].copy()


@kernel
def connected_pieces(graph: Adjacency, membership: Ints) -> Ints:
    """Split each community into its connected pieces, each named by its first node."""
    piece = np.empty(membership.size, np.int32)
    piece[:] = -1
    stack = np.empty(membership.size, np.int32)
    for founder in range(membership.size):
        if piece[founder] >= 0:
            continue
        piece[founder] = stack[0] = founder
        height = 1
        while height:
            height -= 1
            node = stack[height]
            for entry in range(graph.offsets[node], graph.offsets[node + 1]):
                other = graph.neighbours[entry]
                if piece[other] < 0 and membership[other] == membership[node]:
                    piece[other] = founder
                    stack[height] = other
                    height += 1
    return piece
