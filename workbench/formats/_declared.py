"""What the formats that declare each node and edge have in common: GML, GraphML and GEXF.

Their readers stream, and what they hand over is kept in flat arrays. So a file takes a few times
its size in memory, where a tree of its elements would take fifteen.
"""

from array import array
from collections import defaultdict
from collections.abc import Hashable
from typing import Any

import numpy as np

from workbench._intake.build import (
    build_graph,
    check_attribute_cells,
    is_number,
    weights_of_attributes,
)
from workbench._intake.signs import sign_among
from workbench._intake.table import Edges
from workbench._support.feedback import notify
from workbench.formats._source import Options, fault
from workbench.graph import Graph

_UNDECLARED = -1
_MOST_SHARED_TEXTS = 1_000


class Declared:
    """A graph's nodes and edges, in any order. An id gets its number when it is first named."""

    def __init__(self) -> None:
        self.numbers: dict[Hashable, int] = {}
        self.node_attributes: dict[str, _NodeAttribute] = defaultdict(_NodeAttribute)
        self.directed: bool | None = None  # what the file says of all its edges at once
        self._edge_attributes: dict[str, _EdgeAttribute | _Signs] = {}
        self._arcs = array("b")  # for each edge 1, 0, or _UNDECLARED
        self._positions = array("i")  # by number: the place among the declared nodes
        self._first_lines = array("I")  # by number
        self._sources, self._targets = array("i"), array("i")

    def add_node(self, id: Any, position: int, attributes: dict[str, Any], line: int) -> None:
        if id is None:
            raise fault(line, "a node has no id")
        number = self._number(id, line)
        if self._positions[number] != _UNDECLARED:
            raise fault(line, f"the id {id!r} is used twice")
        self._positions[number] = position
        for name, value in attributes.items():
            self.node_attributes[name].add(position, value)

    def add_edge(
        self,
        source: Any,
        target: Any,
        attributes: dict[str, Any],
        line: int,
        is_arc: bool | None = None,
    ) -> None:
        if source is None or target is None:
            raise fault(line, "an edge lacks an end")
        for name, value in attributes.items():
            if name not in self._edge_attributes:
                holds_signs = sign_among([name]) is not None
                self._edge_attributes[name] = _Signs() if holds_signs else _EdgeAttribute()
            self._edge_attributes[name].add(len(self._sources), value)
        self._arcs.append(_UNDECLARED if is_arc is None else is_arc)
        self._sources.append(self._number(source, line))
        self._targets.append(self._number(target, line))

    def graph(self, options: Options, *, n_graphs: int, named_by: str | None) -> Graph:
        """The graph, after which this is spent.

        `named_by` is an attribute that replaces the ids as labels, if it tells all nodes apart.
        """
        if n_graphs == 0:
            raise ValueError("the file holds no graph")
        if n_graphs > 1:
            notify(f"The file holds {n_graphs} graphs, and only the first is read.")
        nodes, sources, targets = self._by_position()
        weights, weight_name = self._weights(options, Edges(nodes, sources, targets))
        check_attribute_cells(len(self.node_attributes), len(nodes))
        columns: dict[str, Any] = {
            name: self.node_attributes.pop(name).column(len(nodes))
            for name in list(self.node_attributes)
        }
        if named_by in columns and _tells_apart(labels := _as_list(columns[named_by])):
            del columns[named_by]
            columns = columns if labels == nodes else {"id": nodes} | columns
            nodes = labels
        return build_graph(
            nodes,
            sources,
            targets,
            weights,
            kind=options.kind,
            directed=self._directions(),
            sum_repeats=options.sum_repeats,
            node_data=columns,
            weight_name=weight_name,
        )

    def _number(self, id: Hashable, line: int) -> int:
        number = self.numbers.get(id)
        if number is None:
            if id != id:
                raise fault(line, "NaN cannot be a node's id")
            number = self.numbers[id] = len(self.numbers)
            self._positions.append(_UNDECLARED)
            self._first_lines.append(line)
        return number

    def _by_position(self) -> tuple[list[Hashable], np.ndarray, np.ndarray]:
        """The ids in the order of their declaration, and the edges' ends as positions in that."""
        ids, position = np.fromiter(self.numbers, object), np.asarray(self._positions)
        self.numbers.clear()
        for number in np.flatnonzero(position == _UNDECLARED)[:1]:
            reason = f"an edge ends at {ids[number]!r}, which is no node's id"
            raise fault(self._first_lines[number], reason)
        sources, targets = position[np.asarray(self._sources)], position[np.asarray(self._targets)]
        del self._sources, self._targets
        return ids[np.argsort(position)].tolist(), sources, targets

    def _directions(self) -> bool | np.ndarray | None:
        said = np.asarray(self._arcs)
        return self.directed if (said == _UNDECLARED).all() else said == 1

    def _weights(self, options: Options, edges: Edges) -> tuple[np.ndarray | None, str]:
        """The weights and their name. An edge without the attribute weighs 1."""
        names, columns = list(self._edge_attributes), list(self._edge_attributes.values())
        self._edge_attributes.clear()
        if not edges.sources.size:
            return None, "weight"
        return weights_of_attributes(
            names,
            lambda i: columns[i].column(edges.sources.size),
            lambda i: columns[i].numeric,
            edges,
            options.weight,
            options.kind,
        )


class _EdgeAttribute:
    """Of an edge's attributes only the weight is kept, so each is held only while it may be one."""

    def __init__(self) -> None:
        self.edges, self.values = array("I"), array("d")
        self.numeric = True
        self.first_unfit: tuple[int, Any] | None = None

    def add(self, edge: int, value: Any) -> None:
        if self.first_unfit:
            return
        self.numeric = self.numeric and (type(value) is float or is_number(value))
        try:
            self.values.append(1.0 if value is None else float(value))
        except (TypeError, ValueError, OverflowError):
            self.first_unfit = edge, value
            del self.edges[:], self.values[:]
        else:
            self.edges.append(edge)

    def column(self, n_edges: int) -> Any:
        """A value for every edge. One that is no number is kept, for the error to name."""
        values = np.ones(n_edges, object if self.first_unfit else float)
        if self.first_unfit:
            values[self.first_unfit[0]] = self.first_unfit[1]
        else:
            values[np.asarray(self.edges)] = self.values
        return values


class _Signs:
    """The attribute of the edges' signs, which may be words. They are few, so they are shared."""

    def __init__(self) -> None:
        self._values: list[Any] = []
        self._shared: dict[tuple[type, Any], Any] = {}
        self.numeric = True

    def add(self, edge: int, value: Any) -> None:
        self.numeric = self.numeric and is_number(value)
        if len(self._shared) < _MOST_SHARED_TEXTS:
            value = self._shared.setdefault((type(value), value), value)
        self._values += [*[None] * (edge - len(self._values)), value]

    def column(self, n_edges: int) -> Any:
        return self._values + [None] * (n_edges - len(self._values))


class _NodeAttribute:
    """One attribute's values: packed while they are all floats, and shared where text repeats."""

    def __init__(self) -> None:
        self._positions = array("i")
        self._values: Any = array("d")
        self._texts: dict[str, str] = {}

    def add(self, position: int, value: Any) -> None:
        if isinstance(value, str):
            room = len(self._texts) < _MOST_SHARED_TEXTS
            value = self._texts.setdefault(value, value) if room else self._texts.get(value, value)
        if isinstance(self._values, array) and not isinstance(value, float):
            self._values = self._values.tolist()
        self._positions.append(position)
        self._values.append(value)

    def column(self, n_nodes: int) -> np.ndarray | list[Any]:
        """A value for every node, with NaN or None where it has none."""
        if isinstance(self._values, array):
            numbers = np.full(n_nodes, np.nan)
            numbers[np.asarray(self._positions)] = self._values
            return numbers
        column = [None] * n_nodes
        for position, value in zip(self._positions, self._values, strict=True):
            column[position] = value
        return column


def _as_list(column: np.ndarray | list[Any]) -> list[Any]:
    return column.tolist() if isinstance(column, np.ndarray) else column


def _tells_apart(labels: list[Any]) -> bool:
    given = all(label is not None and label != "" and label == label for label in labels)
    return given and len(set(labels)) == len(labels)
