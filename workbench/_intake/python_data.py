"""Graphs from Python's own containers and from arrays: rows, records, dicts and matrices."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse

from workbench._intake import columns, objects, summary
from workbench._intake.build import graph_of_biadjacency, graph_of_matrix, is_number
from workbench._intake.edge_table import graph_of_table
from workbench._intake.listing import Listing
from workbench._intake.node_link import graph_of_node_link, is_node_link
from workbench._intake.options import Options
from workbench._support.feedback import notify
from workbench.graph import Graph


def graph_of_python_data(data: Iterable[Any], options: Options) -> Graph:
    if not isinstance(data, Mapping):
        rows = list(data)
        if options.format or options.source is not None or not _are_neighbour_lists(rows):
            return _from_rows(rows, options)
        notify(
            "Each row is taken to list the neighbours of the node with its number. If the rows "
            "are edges, use format='edges'."
        )
        return _from_neighbours(dict(enumerate(rows)), options)
    if is_node_link(data):
        return graph_of_node_link(data, options)
    if _holds_columns(table := _with_listed_columns(data), options):
        return graph_of_table(objects.table_of_columns(table), options)
    if data and all(isinstance(k, tuple) and len(k) == 2 and is_number(v) for k, v in data.items()):
        return _from_rows([(*pair, weight) for pair, weight in data.items()], options)
    options.refuse_for_tables_only("a dict of neighbours")
    return _from_neighbours(data, options)


def graph_of_array(array: Any, options: Options, *, first: int = 0) -> Graph:
    """From a NumPy array or a SciPy sparse one. A matrix's nodes are numbered from `first`."""
    is_dense = isinstance(array, np.ndarray)
    if is_dense and array.ndim == 1 and array.dtype == object:
        return _from_rows(array.tolist(), options)
    if is_dense and _holds_rows(array, options):
        array = array if np.ma.isMaskedArray(array) else np.asarray(array)
        table = objects.table_of_array(array)
        if table.is_plain and options.format is None and _is_incidence(array):
            table.is_plain = False
        return graph_of_table(table, options)
    options.refuse_for_tables_only("a matrix")
    if isinstance(options.weight, str) and options.weight != "weight":
        raise ValueError(f"a matrix has no weights named {options.weight!r}")
    if np.ma.isMaskedArray(array):
        array = array.filled(0)
    if array.ndim != 2 or (array.shape[0] != array.shape[1] and not options.bipartite):
        raise ValueError(
            f"an adjacency matrix must be square, not of shape {array.shape}. Edges take a row "
            "each, with source= and target= for their ends; a matrix of two modes, such as "
            "people by events, takes bipartite=True (--bipartite)"
        )
    if is_dense and options.format is None and _could_be_edges(array):
        what = "a matrix" if options.bipartite else "an adjacency matrix"
        notify(f"The square array is taken as {what}. If its rows are edges, use format='edges'.")
    summary.record("an adjacency matrix")
    nodes = range(first, first + array.shape[0])
    read = graph_of_biadjacency if options.biadjacency else graph_of_matrix
    return read(array, nodes, weighted=bool(options.weight), kind=options.kind)


def _holds_rows(array: np.ndarray, options: Options) -> bool:
    if array.dtype.names:
        return array.ndim == 1
    if array.ndim != 2:
        return False
    height, width = array.shape
    if options.format == "edges" or options.source is not None or array.dtype.kind in "US":
        return True
    if options.bipartite and array.dtype.kind in "biuf":
        is_binary = np.isin(array, (0, 1)).all()
        if is_binary and width == 2 and height in (1, 3, 4) and options.format is None:
            notify("The array is taken as a matrix. If its rows are edges, use format='edges'.")
        if options.format == "matrix" or is_binary or width not in (2, 3):
            return False
        if height != width and 4 * np.count_nonzero(array == 0) >= array.size:
            notify(
                "Each row of the array is taken as an edge. If its rows and its columns are the "
                "two sides, use format='biadjacency'."
            )
    if height != width:
        return width in (2, 3) or options.format == "matrix" or array.dtype == object
    return array.dtype == object and (width in (2, 3) or not all(map(is_number, array.flat)))


def _is_incidence(array: np.ndarray) -> bool:
    """Whether there are more rows of 0 and 1 than there are edges between the nodes 0 and 1."""
    is_numeric = array.dtype.kind in "biuf"
    return is_numeric and array.shape[1] == 3 and bool(np.isin(array[:100], (0, 1)).all())


def _could_be_edges(square: np.ndarray) -> bool:
    if square.shape not in ((2, 2), (3, 3)) or square.dtype.kind not in "iuf":
        return False
    if (square == square.T).all():
        return False
    ends = np.asarray(square)[:, :2]
    return bool(square.diagonal().any() and (ends == np.trunc(ends)).all() and ends.max() > 1)


def _are_neighbour_lists(rows: list[Any]) -> bool:
    """Whether row u holds v just when row v holds u, as in igraph's adjacency list."""
    n = len(rows)
    if n < 4 or not all(type(row) is list for row in rows):
        return False
    for node, row in enumerate(rows):
        are_nodes = all(type(other) is int and 0 <= other < n for other in row)
        if not are_nodes or node in row or len(set(row)) < len(row):
            return False
        if not all(node in rows[other] for other in row[:20]):
            return False
    return any(rows)


def _with_listed_columns(data: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """pandas' to_dict gives each column as a dict from row to cell, all with the same rows."""
    first = next(iter(data.values()), None)
    if not isinstance(first, Mapping) or any(row in data for row in first):
        return data
    if not all(isinstance(x, Mapping) and x.keys() == first.keys() for x in data.values()):
        return data
    if any(isinstance(cell, Mapping) for cell in first.values()):
        return data
    return {name: [column[row] for row in first] for name, column in data.items()}


def _holds_columns(data: Mapping[Any, Any], options: Options) -> bool:
    """Whether a dict is a table's columns, and not a network with a source and a target."""
    names = list(data) if len(data) < 1000 else []
    if not (options.source is not None or columns.named_ends(names) or _are_twins(names)):
        return False
    values = list(data.values())
    if any(isinstance(x, str | Mapping | Set) or not hasattr(x, "__len__") for x in values):
        return False
    if len(set(map(len, values))) != 1:
        return False
    return not any(isinstance(cell, str) and cell in data for column in values for cell in column)


def _are_twins(names: list[Any]) -> bool:
    return len(names) < 4 and any(map(columns.is_usual_twin, names)) and bool(columns.twins(names))


def _from_rows(rows: list[Any], options: Options) -> Graph:
    if rows and all(isinstance(row, Mapping) for row in rows):
        return graph_of_table(objects.table_of_records(rows), options)
    names = getattr(rows[0], "_fields", None) if rows else None
    are_lists = all(isinstance(row, list | np.ndarray) for row in rows)
    cells = [row if type(row) is tuple else _cells(row) for row in rows]
    widths = set(map(len, cells))
    if not widths <= {2, 3} and (len(widths) > 1 or min(widths) < 2):
        number = next(i for i, row in enumerate(cells) if len(row) not in (2, 3))
        raise ValueError(
            f"row {number + 1} is {rows[number]!r:.200}, but an edge is (u, v) or (u, v, weight)"
        )
    if max(widths, default=2) > 2 and any(isinstance(row[-1], dict | Mapping) for row in cells):
        replace(options, format=None).refuse_for_tables_only("a list of edges with attributes")
        return _from_rows_with_attributes(cells, options)
    is_named = names and (len(names) > 3 or "Index" in names or columns.named_ends(names))
    table = objects.table_of_rows(cells, names if is_named else None)
    if are_lists and widths == {3} and len(rows) > 2:
        # Nested lists are how a matrix is written, too.
        is_square = len(rows) == 3 and all(table.row(i)[i] == "0" for i in range(3))
        is_binary = all(table.contents(i).values <= {"0", "1"} for i in range(3))
        table.is_plain &= not (is_square or is_binary) or options.format == "edges"
    return graph_of_table(table, options)


def _cells(row: Any) -> tuple[Any, ...]:
    if not isinstance(row, Iterable) or isinstance(row, str | bytes | Mapping):
        return ()
    return () if isinstance(row, Set) and len(row) > 2 else tuple(row)


def _from_rows_with_attributes(rows: list[tuple[Any, ...]], options: Options) -> Graph:
    """Rows of (u, v, attributes), or a multigraph's (u, v, key, attributes)."""
    listing = Listing()
    for source, target, *rest in rows:
        last = rest[-1] if rest else {}
        listing.add_edge(source, target, last if isinstance(last, Mapping) else {"weight": last})
    sum_repeats = options.sum_repeats or len(rows[0]) == 4
    return listing.graph(options.weight, kind=options.kind, side="ends", sum_repeats=sum_repeats)


def _from_neighbours(neighbours: Mapping[Any, Any], options: Options) -> Graph:
    """An edge may be listed from one end or from both. If only from one, that is its source."""
    listing = Listing()
    for node in neighbours:
        listing.add_node(node)
    for node, others in neighbours.items():
        if not isinstance(others, Iterable) or isinstance(others, str | bytes):
            raise ValueError(f"a dict gives each node's neighbours, but {node!r} has {others!r}")
        for other in others:
            given = others[other] if isinstance(others, Mapping) else {}
            listing.add_edge(
                node, other, given if isinstance(given, Mapping) else {"weight": given}
            )
    pairs = set(zip(listing.sources, listing.targets, strict=True)) if options.bipartite else ()
    if any(source == target or (target, source) not in pairs for source, target in pairs):
        return listing.graph(options.weight, kind=options.kind, side="ends")
    (weights, name), n = listing.weights(options.weight, options.kind), len(listing.positions)
    values = np.ones(len(listing.sources)) if weights is None else weights
    matrix = scipy.sparse.coo_array((values, (listing.sources, listing.targets)), shape=(n, n))
    nodes = list(listing.positions)
    return graph_of_matrix(
        matrix,
        nodes,
        weighted=weights is not None,
        kind=options.kind,
        is_one_mode=True,
        weight_name=str(name),
    )
