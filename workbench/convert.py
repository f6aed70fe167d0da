"""Graphs from the objects of other libraries."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from workbench._intake.options import Options, column_choice
from workbench.graph import Graph

# True uses weights when there are any, None ignores them, and a name picks a column or attribute.
Weight = bool | str | None
_NO_CHANGE = Options()


def as_graph(
    data: Any,
    *,
    weight: Weight | int = True,
    sum_repeats: bool = False,
    source: str | int | None = None,
    target: str | int | None = None,
    header: bool | None = None,
    format: str | None = None,
    nodes: Any = None,
    key: str | int | None = None,
    directed: bool | None = None,
    signed: bool | None = None,
    bipartite: bool | None = None,
) -> Graph:
    """A `Graph` from another library's graph, a matrix, a table, or rows of (u, v[, weight]).

    A table means what it would mean in a file. If its ends or weights had to be guessed, a `Notice`
    says what was taken. The graph is plain unless `directed`, `signed` or `bipartite` is True.
    The first two can be combined. A `Graph` keeps its kind, unless one of them says otherwise.

    Args:
        data: A networkx or igraph graph; a SciPy or square NumPy adjacency matrix; a pandas, polars
            or Arrow table of edges, or one that is a matrix; rows or records; a dict of each node's
            neighbours; or d3's dict of nodes and links.
        weight: True uses weights if there are any, and None ignores them. A name, or a position
            from 0, picks a column. A signed graph keeps its signs: None makes each weight 1 or −1.
        sum_repeats: Whether a pair that is listed k times without weights gets the weight k.
        source: The column of an edge's first end, by name or by position from 0.
        target: The column of its other end. Give both or neither.
        header: Whether the first of some rows names their columns.
        format: "edges" or "matrix", for a table or an array that could be either; or
            "biadjacency", for a matrix whose rows and columns are the sides of a bipartite graph.
        nodes: A DataFrame of node attributes to join. A row that matches no node adds a lone one.
        key: The column of `nodes` that holds the labels, by name or position.
        directed: True keeps each edge's direction, from source to target or from row to column. An
            edge that is stated to be undirected becomes an arc each way. False drops the
            directions without a notice: opposite arcs are one edge, and their weights are summed.
        signed: True allows negative weights, and reads a column or attribute named ``sign``. False
            leaves the negative edges out.
        bipartite: True puts each node on side 0 or 1, in ``node_data["side"]``. The sides are a
            table's two columns, a matrix's rows and columns, the node attribute ``side``,
            ``bipartite`` or ``type``, or else those that the edges force. False ignores the sides.

    Returns:
        The graph. A `Graph` that needs no change is returned itself.

    Raises:
        ValueError: If an end is missing, a weight is negative or no number, a column does not
            exist, an edge lies within a side, or a table could be read in several ways. The
            message names the remedy.
        TypeError: If `data` is of no kind that holds a graph.

    Examples:
        >>> as_graph([("a", "b", 2.5), ("b", "c", 1)])
        <Graph: 3 nodes, 2 weighted edges>
        >>> as_graph([(20, "a", "b"), (40, "b", "c")], source=1, target=2).nodes
        ('a', 'b', 'c')
        >>> as_graph([("a", "b", 1), ("b", "a", -1)], directed=True, signed=True)
        <Graph: 2 nodes, 2 edges, directed, signed>
    """
    if format not in (None, "edges", "matrix", "biadjacency"):
        raise ValueError(f"format must be 'edges', 'matrix' or 'biadjacency', not {format!r}")
    if key is not None and nodes is None:
        raise ValueError("key= names a column of the table of nodes, so it needs nodes=")
    options = Options(
        weight=column_choice("weight", weight),
        sum_repeats=sum_repeats,
        source=column_choice("source", source),
        target=column_choice("target", target),
        header=header,
        format=format,
        directed=directed,
        signed=signed,
        bipartite=bipartite,
    )
    if nodes is None:
        return _graph_of(data, options)
    from workbench._intake.node_table import as_node_table, join_nodes, states_sides

    table, column = as_node_table(nodes), column_choice("key", key)
    if not (bipartite and states_sides(table) and _lists_edges(data, options)):
        return join_nodes(_graph_of(data, options), table, column)
    graph = join_nodes(_graph_of(data, replace(options, bipartite=False)), table, column)
    return as_graph(graph, bipartite=True)


def _lists_edges(data: Any, options: Options) -> bool:
    """Unlike a matrix, whose nodes depend on whether it has two sides."""
    return options.format != "matrix" and not hasattr(data, "dtype")


def _graph_of(data: Any, options: Options) -> Graph:
    if not isinstance(data, Graph):
        return _converted(data, options)
    if options == _NO_CHANGE:  # as in every method's first line, which need not import SciPy
        return data
    from workbench._intake.rebuild import graph_of_graph

    return graph_of_graph(data, options)


def _converted(data: Any, options: Options) -> Graph:
    from workbench._intake.edge_table import graph_of_table
    from workbench._intake.objects import table_of_frame
    from workbench._intake.python_data import graph_of_array, graph_of_python_data

    if isinstance(data, str | bytes | os.PathLike):
        raise TypeError(f"{data!r} is no graph: use read_graph for a file, or datasets.load")
    # Told by name, so that no library is imported only to find that it is not in use.
    libraries = {kind.__module__.partition(".")[0] for kind in type(data).__mro__}
    if "networkx" in libraries and hasattr(data, "is_multigraph"):
        options.refuse_for_tables_only("a graph of networkx")
        return _from_networkx(data, options)
    if "networkx" in libraries and "Edge" in type(data).__name__:
        options.refuse_for_tables_only("a view of networkx's edges")
        return _from_edge_view(data, options)
    if "igraph" in libraries and hasattr(data, "get_edgelist"):
        options.refuse_for_tables_only("a graph of igraph")
        return _from_igraph(data, options)
    if "pandas" in libraries and getattr(getattr(data, "index", None), "nlevels", 1) == 2:
        data = data.to_frame("weight") if data.ndim == 1 else data  # as groupby and stack give
    elif "pandas" in libraries and _holds_neighbours(data):
        data = data.to_dict()
    if hasattr(type(data), "columns"):
        return graph_of_table(table_of_frame(data), options)
    if "scipy" in libraries or isinstance(data, np.ndarray):
        return graph_of_array(data, options)
    if not isinstance(data, Iterable):
        raise TypeError(f"cannot make a graph from a {type(data).__name__}")
    return graph_of_python_data(data, options)


def _holds_neighbours(series: Any) -> bool:
    """Whether this is what ``groupby("source")["target"].apply(list)`` gives."""
    index = getattr(series, "index", None)
    if index is None or series.ndim != 1 or index.name is None or not index.is_unique:
        return False
    return all(isinstance(x, list | set) for x in series) and set(map(len, series)) != {2}


def _from_edge_view(view: Any, options: Options) -> Graph:
    """``G.edges`` or ``G.edges(...)``. A multigraph's keys in them are no weights."""
    from workbench._intake.listing import Listing

    kind, listing = type(view).__name__, Listing()
    rows = view(data=True) if callable(view) else view
    has_keys = getattr(rows, "keys", False) is True
    for source, target, *rest in rows:
        given = rest[-1] if len(rest) > has_keys else {}
        listing.add_edge(source, target, given if isinstance(given, dict) else {"weight": given})
    return listing.graph(
        options.weight,
        sum_repeats=options.sum_repeats or "Multi" in kind,
        kind=options.kind,
        directed=kind.startswith(("Out", "In")),
    )


def _from_networkx(graph: Any, options: Options) -> Graph:
    from workbench._intake.listing import Listing

    listing = Listing()
    for node, attributes in graph.nodes(data=True):
        listing.add_node(node, attributes)
    for source, target, attributes in graph.edges(data=True):
        listing.add_edge(source, target, attributes)
    return listing.graph(
        options.weight,
        sum_repeats=options.sum_repeats or graph.is_multigraph(),
        kind=options.kind,
        directed=graph.is_directed(),
        name=str(graph.name),
    )


def _from_igraph(graph: Any, options: Options) -> Graph:
    from workbench._intake.build import build_graph, is_number, weights_of_attributes
    from workbench._intake.table import Edges

    columns = {name: graph.vs[name] for name in graph.vs.attributes()}
    nodes: Any = range(graph.vcount())
    for name in ("name", "_nx_name"):
        if name in columns and None not in columns[name] and len(set(columns[name])) == len(nodes):
            nodes = columns.pop(name)
            break
    ends, names = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2).T, graph.es.attributes()
    edges = Edges(nodes, *ends)
    weights, weight_name = weights_of_attributes(
        names,
        lambda i: graph.es[names[i]],
        lambda i: any(map(is_number, graph.es[names[i]])),
        edges,
        options.weight,
        options.kind,
    )
    return build_graph(
        *edges,
        weights,
        kind=options.kind,
        directed=graph.is_directed(),
        sum_repeats=options.sum_repeats or graph.has_multiple(),
        node_data=columns,
        weight_name=weight_name,
    )
