"""Reading a file: handing it to the reader of its format, and joining a table of nodes."""

from __future__ import annotations

import importlib
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workbench._intake.columns import plain
from workbench._internal import any_storage_of, replaced
from workbench._support.feedback import notify
from workbench._support.memory import check_fits
from workbench.convert import Weight, as_graph
from workbench.formats import _binary, _detection, _neighbour_lists
from workbench.formats._delimited import Sheet, split_table
from workbench.formats._opening import (
    TABLES,
    as_text,
    checked_options,
    reading,
    sheet_of_edges,
)
from workbench.formats._source import BYTES_PER_BYTE, Options, unpack
from workbench.formats._table import read_table
from workbench.formats._workbook import Workbook
from workbench.graph import Graph

if TYPE_CHECKING:
    from workbench.formats._node_table import NodeTable

# Each of these modules has read(data, options), and is imported when a file needs it.
_STREAMED = {"gml": "_gml", "graphml": "_graphml", "gexf": "_gexf"}
_TEXT = _STREAMED | {
    "pajek": "_pajek",
    "dl": "_dl",
    "matrix-market": "_matrix_market",
    "metis": "_metis",
    "gdf": "_gdf",
    "json": "_json",
}
_PACKED = {"parquet": "_parquet", "numpy": "_arrays", "matlab": "_matlab"}
_LISTS = {
    "sif": _neighbour_lists.read_sif,
    "adjacency-list": _neighbour_lists.read_adjacency_list,
}
# Which nodes these have depends on whether the rows and the columns are two sides.
_MATRICES = ("matrix-market", "numpy", "matlab")
FORMATS = (*TABLES, *_LISTS, *_TEXT, *_PACKED, "binary")


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    weight: Weight | int = True,
    sum_repeats: bool = False,
    nodes: Any = None,
    key: str | int | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    member: str | None = None,
    sheet: str | None = None,
    directed: bool | None = None,
    signed: bool | None = None,
    bipartite: bool | None = None,
) -> Graph:
    """The graph in a file, which may be compressed. What is not given is told from the content.

    Labels stay text, so 007, 7 and NA are three nodes; only nodes that a format numbers are
    integers. Whatever is skipped or guessed gets a `Notice` that names the option to change it.

    Args:
        path: The file. gzip, bzip2, xz and zip are unpacked.
        format: edges or matrix for a table; or sif, adjacency-list, gml, graphml, gexf, pajek, dl,
            matrix-market, metis, gdf, json, parquet, numpy, matlab or binary. biadjacency is for
            a matrix in any of these whose rows are one side and whose columns the other.
        weight: True uses weights if there are any, and None ignores them. A name, or a position
            from 0, picks a column.
        sum_repeats: Whether a pair that is listed k times without weights gets the weight k.
        nodes: A table of node attributes to join: a file, or a DataFrame.
        key: The column of `nodes` that holds the labels, by name or position.
        source: The column of an edge's first end, by name or by position from 0.
        target: The column of its other end. Give both or neither.
        header: Whether an edge table's first row names its columns.
        delimiter: The character between a table's cells; " " for any blanks.
        decimal: The decimal mark, "." or ",".
        encoding: Python's name for the file's code page.
        member: The file to read in a zip archive, or the array in a .npz or .mat file.
        sheet: The sheet to read in a workbook.
        directed: True keeps each edge's direction, from its source to its target. An edge that
            the file declares undirected then goes both ways. False drops it without a notice.
        signed: True allows negative weights, which stand for enmity or distrust. False leaves
            the negative edges out.
        bipartite: True gives each node a side, in ``node_data["side"]``: that of its column in
            a table of edges, rows or columns in a matrix, or what the file declares.

    Returns:
        The graph, named after the file, with the nodes' attributes in ``node_data``. It is
        undirected, unsigned and of one mode unless an option says otherwise, or the file is a
        .wbg file, which keeps its kind.

    Raises:
        FileNotFoundError: If there is no such file.
        ValueError: If the file is malformed, ambiguous, or of a format that is not read. The
            message gives the line, or the option that settles it.
        MemoryError: If reading it would not fit. The message gives the estimate.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "calls.csv")
        ...     _ = path.write_text("day,who,whom,minutes\\n1,Ana,Bo,3\\n1,Bo,Cy,12\\n")
        ...     read_graph(path, source="who", target="whom", weight=3)
        <Graph calls: 3 nodes, 2 weighted edges>
    """
    if format is not None and format not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    if key is not None and nodes is None:
        raise ValueError("key= names a column of the table of nodes, so it needs nodes=")
    options = checked_options(
        format,
        weight=weight,
        sum_repeats=sum_repeats,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        source=source,
        target=target,
        member=member,
        sheet=sheet,
        directed=directed,
        signed=signed,
        bipartite=bipartite,
    )
    format = None if options.biadjacency else format
    table = None
    if nodes is not None:
        from workbench.formats._node_table import NodeTable

        table = NodeTable(nodes, key, options)
    with reading(Path(path)) as file:
        if _is_binary(file, format):
            graph = as_graph(
                _binary.read(file),
                weight=weight,
                sum_repeats=sum_repeats,
                directed=directed,
                signed=signed,
                # Sides that are wanted come last, since the table of nodes may give them.
                bipartite=None if options.bipartite else options.bipartite,
            )
        else:
            graph = _read(file, format, options, table)
    graph = graph if graph.name else replaced(graph, name=file.name.partition(".")[0])
    return as_graph(table.joined_to(graph) if table else graph, bipartite=options.bipartite)


def _is_binary(path: Path, format: str | None) -> bool:
    if path.is_file():  # and not a pipe, which can be read only once
        with path.open("rb") as file:
            format = "binary" if file.read(8) == _binary.MAGIC else format
    return format == "binary" or (format is None and path.suffix.lower() == ".wbg")


def _read(path: Path, format: str | None, options: Options, table: NodeTable | None) -> Graph:
    data, name = unpack(path, options.member)
    if data.startswith(_binary.MAGIC):
        raise ValueError("a .wbg file is used in place, so it must not be packed or piped")
    suffix = Path(name).suffix.lower()
    packed = _detection.packed_format(data)
    if not packed:
        data = as_text(data, suffix, format, options.encoding)
        format = format or _detection.text_format(data, suffix)
    is_matrix = (packed or format) in _MATRICES or options.format == "matrix"
    if options.bipartite and table and not is_matrix and table.states_sides():
        options = replace(options, bipartite=False)  # so the ends may come in either order
    if packed == "workbook":
        return _read_workbook(Workbook(data), format, options, has_nodes=table is not None)
    if packed:
        is_member = name == Path(options.member or "").name
        return _reader(_PACKED[packed])(
            data, replace(options, member=None) if is_member else options
        )
    if format not in _STREAMED:
        check_fits(len(data) * BYTES_PER_BYTE, "reading it")
    if format in _PACKED:
        raise ValueError(f"this is text, and no {format} file")
    if format == "json":
        return _reader(_TEXT[format])(data, options)
    if format in _TEXT:
        return _with_named_weights(_reader(_TEXT[format])(data, options), options)
    sheet = split_table(data, options)
    del data
    return _read_sheet(sheet, format, options)


def _reader(module: str) -> Any:
    return importlib.import_module(f"workbench.formats.{module}").read


def _with_named_weights(graph: Graph, options: Options) -> Graph:
    weight = options.weight
    if (
        isinstance(weight, str)
        and weight.strip().lower() != any_storage_of(graph).weight_name.lower()
    ):
        raise ValueError(f"the graph has no weights named {weight!r}")
    return graph


def _read_sheet(sheet: Sheet, format: str | None, options: Options) -> Graph:
    is_open = options.source is None and not options.header and not isinstance(options.weight, str)
    is_open &= not options.biadjacency
    if format is None and is_open and (format := _neighbour_lists.format_of(sheet)):
        kind = "SIF" if format == "sif" else "an adjacency list"
        notify(
            f"The file is taken as {kind}: a node, and then its neighbours. If each line is one "
            "edge, use format='edges' (--format)."
        )
    if format in _LISTS and options.source is None:
        return _with_named_weights(_LISTS[format](sheet, options), options)
    return read_table(sheet, options)


def _read_workbook(
    book: Workbook, format: str | None, options: Options, *, has_nodes: bool
) -> Graph:
    sheet = sheet_of_edges(book, options)
    graph = _read_sheet(sheet, format, options)
    is_nodexl = "Vertices" in book.names and "vertex1" in map(plain, sheet.cells.texts[:100])
    if is_nodexl and not has_nodes and len(vertices := book.cells("Vertices")) > 2:
        from workbench.formats._node_table import join_cells

        try:
            return join_cells(graph, vertices, None, options.decimal)
        except ValueError as error:
            notify(f"The sheet 'Vertices' is left out, since {error}.")
    return graph
