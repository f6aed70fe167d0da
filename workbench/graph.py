"""The graph that every method works on: plain, or else directed, signed or bipartite."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from workbench._storage import Storage
from workbench._support.compiled import Floats, Ints, Longs
from workbench._support.results import Result, read_only, set_fields
from workbench._support.wording import counted

if TYPE_CHECKING:
    import igraph
    import networkx
    import pandas as pd
    import scipy.sparse

_STORED = ("offsets", "neighbours", "weights", "loops", "weight_name")
_OF_KINDS = ("directed", "signed", "side")  # older pickles lack these
_PICKLED = ("nodes", "name", "node_data", "_node_columns")


class Graph(Result):
    """A graph, with optional weights and self-loops. It cannot be changed.

    Make one with `as_graph`, `read_graph`, a dataset or a generator. It is undirected and its
    weights are positive, unless it was made with ``directed=True`` or ``signed=True``. With
    ``bipartite=True`` its nodes are on two sides.

    Attributes:
        nodes: The labels, as they were given and in that order. Every array follows this order.
        name: What the graph is called in titles; may be empty.

    Examples:
        >>> import workbench as wb
        >>> graph = wb.as_graph([("Ana", "Bo"), ("Bo", "Cy")])
        >>> graph.nodes, graph.n_edges, graph.neighbours("Bo")
        (('Ana', 'Bo', 'Cy'), 2, ['Ana', 'Cy'])
    """

    nodes: Sequence[Hashable]
    name: str
    _storage: Storage
    _node_columns: dict[Any, Any]

    def __init__(self) -> None:
        raise TypeError("make a Graph with as_graph(...) or read_graph(...)")

    @classmethod
    def _from_rows(
        cls,
        nodes: Sequence[Hashable],
        offsets: Longs,
        neighbours: Ints,
        weights: Floats | None = None,
        loops: Floats | None = None,
        *,
        node_data: Any = None,
        name: str = "",
        weight_name: str = "weight",
        directed: bool = False,
        signed: bool = False,
        side: np.ndarray | None = None,
    ) -> Graph:
        """Wrap rows that are known to be valid. `node_data` maps names to columns in node order."""
        graph = cls.__new__(cls)
        storage = Storage(
            offsets,
            neighbours,
            np.empty(0) if weights is None else weights,
            loops if loops is not None and loops.any() else np.empty(0),
            weight_name,
            directed,
            signed,
            None if side is None else np.array(side, np.int8),
        )
        columns = {} if node_data is None else dict(node_data.items())
        if side is not None:
            columns["side"] = np.array(side, np.int64)
        set_fields(
            graph,
            nodes=nodes if isinstance(nodes, range) else tuple(nodes),
            name=name,
            _storage=storage,
            _node_columns=columns,
        )
        return graph

    def _replace(self, **changes: Any) -> Graph:
        """A graph that shares everything but the given arguments of `_from_rows`."""
        fields = {
            "nodes": self.nodes,
            "offsets": self._storage.offsets,
            "neighbours": self._storage.neighbours,
            "weights": self._storage.weights,
            "loops": self._storage.loops,
            "node_data": self._attributes(),
            "name": self.name,
            "weight_name": self._storage.weight_name,
        }
        fields |= {name: getattr(self._storage, name) for name in _OF_KINDS}
        return Graph._from_rows(**(fields | changes))

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self.nodes)

    @cached_property
    def n_edges(self) -> int:
        """The number of linked pairs and self-loops. Arcs in both directions are two edges."""
        return self._storage.n_links + int(np.count_nonzero(self._storage.loops))

    @property
    def is_directed(self) -> bool:
        """Whether each edge leads from its source to its target."""
        return self._storage.directed

    @property
    def is_signed(self) -> bool:
        """Whether weights may be negative, which means that the ends belong apart."""
        return self._storage.signed

    @property
    def is_bipartite(self) -> bool:
        """Whether every edge joins two sides, which ``node_data["side"]`` gives as 0 and 1."""
        return self._storage.side is not None

    @cached_property
    def is_weighted(self) -> bool:
        """Whether any edge has a weight other than 1."""
        return bool(self._storage.weights.size or not np.isin(self._storage.loops, (0, 1)).all())

    @property
    def degrees(self) -> Floats:
        """The sum of each node's weights, in and out, and without signs. A loop counts twice."""
        return read_only(self._storage.degrees())

    @property
    def in_degrees(self) -> Floats:
        """The part of `degrees` that leads into each node; in an undirected graph, all of it."""
        return read_only(self._storage.in_degrees())

    @property
    def out_degrees(self) -> Floats:
        """The part of `degrees` that leads out of each node; in an undirected graph, all of it."""
        return read_only(self._storage.out_degrees())

    @cached_property
    def node_data(self) -> pd.DataFrame:
        """The nodes' attributes, indexed by label."""
        import pandas as pd

        columns = {
            name: column.array if isinstance(column, pd.Series) else column
            for name, column in self._node_columns.items()
        }
        return pd.DataFrame(columns, index=self._label_index())

    def index(self, node: Hashable) -> int:
        """The position of a label in `nodes`.

        Args:
            node: A label.

        Returns:
            Its position, from 0.

        Raises:
            ValueError: If no node has that label.
        """
        position = self._find(node)
        if position is not None:
            return position
        lookalikes: list[Hashable] = [str(node)]
        if isinstance(node, str) and node.removeprefix("-").isdecimal():
            lookalikes.append(int(node))
        hints = [f"; did you mean {x!r}?" for x in lookalikes if self._find(x) is not None]
        raise ValueError(f"node {node!r} is not in the graph{''.join(hints)}")

    def neighbours(
        self, node: Hashable, *, direction: Literal["both", "out", "in"] = "both"
    ) -> list[Hashable]:
        """The other nodes that a node is linked to, by an edge of any sign.

        Args:
            node: A label.
            direction: In a directed graph, "out" gives only the nodes that it points to, and "in"
                only those that point to it.

        Returns:
            Their labels, in the order of `nodes`.

        Raises:
            ValueError: If no node has that label, or the direction is none of the three.
        """
        if direction not in ("both", "out", "in"):
            raise ValueError(f"direction must be 'both', 'out' or 'in', not {direction!r}")
        row, rows = self.index(node), self._storage
        if self.is_directed and direction != "out":
            rows = rows.transposed if direction == "in" else rows.plain
        return self._labels(rows.neighbours[rows.offsets[row] : rows.offsets[row + 1]])

    def edges(self) -> pd.DataFrame:
        """Each edge once, as the columns source, target and weight. Side 0 gives the sources."""
        import pandas as pd

        sources, targets, weights = self._storage.edge_arrays()
        labels = self._label_index()
        ends = {"source": labels[sources], "target": labels[targets]}
        return pd.DataFrame(ends | {"weight": weights})

    def subgraph(self, nodes: Iterable[Hashable]) -> Graph:
        """Some of the nodes, and the edges among them.

        Args:
            nodes: The labels to keep.

        Returns:
            A `Graph` with those nodes in this graph's order, and with their attributes.

        Raises:
            ValueError: If a label is not in the graph.
        """
        return self._induced(np.unique(np.fromiter(map(self.index, nodes), np.int64)))

    def largest_component(self) -> Graph:
        """The connected component with the most nodes, whatever the directions, as a `Graph`."""
        component = self._storage.components
        largest = np.bincount(component, minlength=1).argmax()
        return self._induced(np.flatnonzero(component == largest))

    def to_scipy(self, *, biadjacency: bool = False) -> scipy.sparse.csr_array:
        """The adjacency matrix, with a row for each source and a column for each target.

        A loop's weight is on the diagonal, as in networkx.

        Args:
            biadjacency: Whether to keep only the rows of side 0 and the columns of side 1.

        Returns:
            A sparse copy, in the order of `nodes`. It is symmetric unless the graph is directed.

        Raises:
            ValueError: If `biadjacency` is asked of a graph that is not bipartite.
        """
        import scipy.sparse

        matrix, side = self._storage.matrix().copy(), self._storage.side
        if biadjacency:
            if side is None:
                raise ValueError("only a graph made with bipartite=True has a biadjacency matrix")
            return matrix[np.flatnonzero(side == 0)][:, np.flatnonzero(side == 1)]
        return (
            matrix + scipy.sparse.diags_array(self._storage.loops)
            if self._storage.loops.size
            else matrix
        )

    def to_igraph(self) -> igraph.Graph:
        """A copy, with the labels in the vertex attribute ``name``, and any sides in ``type``."""
        import igraph

        sources, targets, weights = self._storage.edge_arrays()
        edges = np.column_stack([sources, targets])
        copy = igraph.Graph(n=self.n_nodes, edges=edges, directed=self.is_directed)
        reserved: dict[str, list[Any]] = {"name": list(self.nodes)}
        if self._storage.side is not None:
            reserved["type"] = self._storage.side.astype(bool).tolist()
        for name, values in self._exported_columns(reserved).items():
            copy.vs[str(name)] = values
        if self.is_weighted:
            copy.es["weight"] = weights.tolist()
        return copy

    def to_networkx(self) -> networkx.Graph:
        """A `Graph` or `DiGraph` of networkx, with all attributes. Sides are in ``bipartite``."""
        try:
            import networkx
        except ImportError:
            raise ImportError("to_networkx needs networkx: pip install networkx") from None

        copy = networkx.DiGraph() if self.is_directed else networkx.Graph()
        copy.add_nodes_from(self.nodes)
        side = self._storage.side
        reserved = {} if side is None else {"bipartite": side.tolist()}
        for name, values in self._exported_columns(reserved).items():
            networkx.set_node_attributes(copy, dict(zip(self.nodes, values, strict=True)), name)
        sources, targets, weights = self._storage.edge_arrays()
        ends = self._labels(sources), self._labels(targets)
        if self.is_weighted:
            copy.add_weighted_edges_from(zip(*ends, weights.tolist(), strict=True))
        else:
            copy.add_edges_from(zip(*ends, strict=True))
        return copy

    def __repr__(self) -> str:
        name = f" {self.name}" if self.name else ""
        edges = counted(self.n_edges, "weighted edge" if self._storage.has_strengths else "edge")
        kinds = "".join(f", {kind}" for kind in self._storage.kind.names)
        return f"<Graph{name}: {counted(self.n_nodes, 'node')}, {edges}{kinds}>"

    def __getstate__(self) -> dict[str, Any]:
        """Plain arrays, so that a pickle names no private class and holds nothing derived."""
        kept = {name: value for name, value in vars(self).items() if name in _PICKLED}
        return kept | {f"_{name}": getattr(self._storage, name) for name in _STORED + _OF_KINDS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        kept = {name: value for name, value in state.items() if name in _PICKLED}
        stored = {name: state[f"_{name}"] for name in _STORED + _OF_KINDS if f"_{name}" in state}
        set_fields(self, _storage=Storage(**stored), **kept)

    def _exported_columns(self, reserved: dict[str, list[Any]]) -> dict[Any, list[Any]]:
        """The attributes, with those that another library reserves. Ours make way by a prefix."""
        columns = {}
        for name, column in self.node_data.items():
            values = column.tolist()
            is_same = name != "name" and not column.hasnans and values == reserved.get(name)
            columns[f"node_{name}" if name in reserved and not is_same else name] = values
        return columns | reserved

    def _attributes(self) -> Any:
        """The nodes' attributes by name. Once `node_data` is built, a user may have added to it."""
        return vars(self).get("node_data", self._node_columns)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {node: position for position, node in enumerate(self.nodes)}

    def _find(self, node: Any) -> int | None:
        if isinstance(self.nodes, range) and isinstance(node, int | np.integer):
            return self.nodes.index(int(node)) if int(node) in self.nodes else None
        try:
            return self._positions.get(node)
        except TypeError:  # what cannot be hashed is no label
            return None

    def _labels(self, positions: np.ndarray) -> list[Hashable]:
        return list(map(self.nodes.__getitem__, positions.tolist()))

    def _label_index(self) -> pd.Index:
        import pandas as pd

        if isinstance(self.nodes, range):
            return pd.RangeIndex(self.nodes, name="node")
        # Left to itself, pandas would turn the labels 1 and 2.5 into 1.0 and 2.5.
        dtype = None if set(map(type, self.nodes)) in ({int}, {str}) else object
        try:
            return pd.Index(list(self.nodes), dtype=dtype, name="node", tupleize_cols=False)
        except UnicodeEncodeError:  # pandas' text type cannot hold a lone surrogate
            return pd.Index(list(self.nodes), dtype=object, name="node")

    def _induced(self, positions: np.ndarray) -> Graph:
        """The subgraph on the given positions, with its nodes in the order given."""
        matrix = self._storage.matrix()[positions][:, positions]
        matrix.sort_indices()
        return self._replace(
            nodes=self._labels(positions),
            offsets=matrix.indptr.astype(np.int64),
            neighbours=matrix.indices.astype(np.int32),
            weights=matrix.data if self._storage.weights.size else None,
            loops=self._storage.loops[positions] if self._storage.loops.size else None,
            node_data=self.node_data.iloc[positions],
            side=None if self._storage.side is None else self._storage.side[positions],
        )

    def _unweighted(self) -> Graph:
        """Every weight becomes 1, or −1 if it was negative."""
        storage = self._storage
        has_negatives = self.is_signed and (storage.weights < 0).any()
        signs = np.sign(storage.weights) if has_negatives else None
        return self._replace(weights=signs, loops=np.sign(storage.loops))
