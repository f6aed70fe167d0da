"""A graph that arrives one node or edge at a time, each with a dict of attributes."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from workbench._intake.build import (
    build_graph,
    check_attribute_cells,
    check_label,
    is_number,
    weights_of_attributes,
)
from workbench._intake.contents import is_missing
from workbench._intake.options import UNSAID, Wanted
from workbench._intake.table import Edges
from workbench.graph import Graph


class Listing:
    """Nodes and edges with their attributes, taken down one at a time."""

    def __init__(self) -> None:
        self.positions: dict[Hashable, int] = {}
        self.sources: list[int] = []
        self.targets: list[int] = []
        self.node_attributes: dict[Any, dict[int, Any]] = {}
        self.edge_attributes: dict[Any, dict[int, Any]] = {}

    def add_node(self, node: Any, attributes: Mapping[Any, Any] | None = None) -> int:
        position = self.positions.get(node) if type(node) in (str, int) else None
        if position is None:
            check_label(node)
            if is_missing(node):
                raise ValueError(f"{node!r} cannot be a node's label: is an edge's end missing?")
            position = self.positions.setdefault(node, len(self.positions))
        for name, value in (attributes or {}).items():
            self.node_attributes.setdefault(name, {})[position] = value
        return position

    def add_edge(self, source: Any, target: Any, attributes: Mapping[Any, Any]) -> None:
        for name, value in attributes.items():
            self.edge_attributes.setdefault(name, {})[len(self.sources)] = value
        self.sources.append(self.add_node(source))
        self.targets.append(self.add_node(target))

    def weights(
        self, weight: bool | str | None, kind: Wanted = UNSAID
    ) -> tuple[np.ndarray | None, str]:
        """The weights and their name. An edge without the attribute weighs 1."""
        names, columns = list(self.edge_attributes), list(self.edge_attributes.values())
        if not self.sources:
            return None, "weight"
        return weights_of_attributes(
            names,
            lambda i: list(map(columns[i].get, range(len(self.sources)))),
            lambda i: all(map(is_number, columns[i].values())),
            Edges(list(self.positions), np.asarray(self.sources), np.asarray(self.targets)),
            weight,
            kind,
        )

    def graph(self, weight: bool | str | None, *, named_by: Any = None, **options: Any) -> Graph:
        """`named_by` is an attribute that replaces the labels, if it tells all nodes apart."""
        weights, weight_name = self.weights(weight, options.get("kind", UNSAID))
        nodes, every = list(self.positions), range(len(self.positions))
        check_attribute_cells(len(self.node_attributes), len(nodes))
        columns = {name: list(map(x.get, every)) for name, x in self.node_attributes.items()}
        if len(set(columns.get(named_by, ())) - {None, ""}) == len(nodes) > 0:
            ids, nodes = nodes, columns.pop(named_by)
            columns = columns if ids == nodes else {"id": ids} | columns
        options |= {"node_data": columns, "weight_name": str(weight_name)}
        return build_graph(nodes, self.sources, self.targets, weights, **options)
