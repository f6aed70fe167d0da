"""Writing graphs, partitions and trees. The file's ending chooses the format."""

import csv
import itertools
import json
import math
import os
from collections.abc import Hashable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from workbench._intake.names import Label, display_names, name_column
from workbench._internal import any_storage_of, kind_of, replaced
from workbench._support import endings
from workbench._support.feedback import notify
from workbench._support.files import atomic_path, check_suffix
from workbench._support.wording import counted
from workbench.convert import as_graph
from workbench.dendrogram import Dendrogram
from workbench.formats import _binary, _gexf, _graphml
from workbench.formats._membership import free_heading, membership_table
from workbench.formats._values import FORMULA, text_labels
from workbench.graph import Graph
from workbench.partition import Partition, check_partition


def write_graph(
    graph: Any, path: str | os.PathLike[str], *, label: Label = None, overwrite: bool = False
) -> None:
    """Save a graph, in the format that the file's ending names.

    Every format keeps directions, signs and sides. A .wbg file comes back as its kind, and the
    others do so with the option of `read_graph` that names it, such as ``directed=True``.

    Args:
        graph: Anything that `as_graph` takes.
        path: Ends in .graphml, .gexf or .wbg, which keep the nodes' attributes; or in .csv, .tsv
            or .xlsx, for a table of the edges alone. The file appears only once it is complete.
        label: For .gexf, the column of ``node_data`` whose names Gephi shows. By default an
            evident one, such as "name", is taken; False takes the nodes' labels.
        overwrite: Whether to replace a file that exists.

    Returns:
        None.

    Raises:
        FileExistsError: If the file exists, without `overwrite`.
        ValueError: If the ending is unknown, or the format cannot hold a label or an attribute.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "edges.csv")
        ...     write_graph([("Ana", "Bo"), ("Bo", "Cy")], path)
        ...     print(path.read_text(), end="")
        source,target
        Ana,Bo
        Bo,Cy
    """
    graph, suffix = as_graph(graph), check_suffix(path, endings.GRAPHS)
    with atomic_path(path, overwrite=overwrite) as scratch:
        if suffix == ".wbg":
            _binary.write(graph, scratch)
        elif suffix == ".graphml":
            _write_lines(scratch, _graphml.lines(graph))
        elif suffix == ".gexf":
            _write_lines(scratch, _gexf.lines(graph, display_names(graph, label)))
        else:
            _write_edges(scratch, graph)


def _write_edges(path: Path, graph: Graph) -> None:
    if lone := int(np.count_nonzero(graph.degrees == 0)):
        notify(f"A table of edges leaves out {counted(lone, 'node')} without any edge.")
    labels, (sources, targets, weights) = text_labels(graph), any_storage_of(graph).edge_arrays()
    table: dict[str, Iterable[Any]] = {
        "source": map(labels.__getitem__, sources.tolist()),
        "target": map(labels.__getitem__, targets.tolist()),
    }
    if graph.is_weighted:
        table["weight"] = weights.tolist()
    if graph.is_directed:  # as Gephi marks arcs
        table["type"] = itertools.repeat("Directed", sources.size)
    write_table(path, list(table), zip(*table.values(), strict=True))


def write_partition(
    partition: Partition,
    path: str | os.PathLike[str],
    *,
    label: Label = None,
    columns: bool | Iterable[Hashable] = False,
    overwrite: bool = False,
) -> None:
    """Save which node is in which community, in the format that the file's ending names.

    Args:
        partition: A `Partition`.
        path: Ends in .csv, .tsv, .xlsx or .json; or in .graphml or .gexf, which Gephi and
            Cytoscape open as the graph with the node attribute ``community``. A .gexf file also
            has the positions, sizes and colours of `plots.communities`.
        label: The column of ``node_data`` that names the nodes in a .gexf file, and in a table's
            column ``name``. By default an evident one is taken, and a table has names only if it
            has `columns`.
        columns: The node attributes that a table brings along: True for all, or their names.
        overwrite: Whether to replace a file that exists.

    Returns:
        None.

    Raises:
        FileExistsError: If the file exists, without `overwrite`.
        TypeError: If `partition` is no `Partition`.
        ValueError: If the ending is unknown, an attribute is not there, or the format cannot
            hold a label or `columns`.

    Examples:
        >>> import pathlib, tempfile
        >>> found = Partition([("Ana", "Bo"), ("Bo", "Cy")], [0, 0, 1])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "communities.csv")
        ...     write_partition(found, path)
        ...     print(path.read_text(), end="")
        node,community
        Ana,0
        Bo,0
        Cy,1
    """
    check_partition(partition)
    graph, suffix = partition.graph, check_suffix(path, endings.PARTITIONS)
    if label is not None:
        name_column(graph, label)
    if suffix == ".json" and columns is not False:
        raise ValueError("a .json file holds no attributes: for columns, write a table")
    with atomic_path(path, overwrite=overwrite) as scratch:
        if suffix == ".json":
            scratch.write_text(as_json(partition) + "\n", encoding="utf-8")
        elif suffix == ".graphml":
            _write_lines(scratch, _graphml.lines(_with_communities(partition)))
        elif suffix == ".gexf":
            names, looks = display_names(graph, label), _gexf.looks(partition)
            _write_lines(scratch, _gexf.lines(_with_communities(partition), names, looks))
        else:
            write_table(scratch, *membership_table(partition, label, columns))


def _with_communities(partition: Partition) -> Graph:
    columns = partition.graph.node_data
    if "community" in columns:
        heading = free_heading("community", columns)
        columns = columns.rename(columns={"community": heading})
        notify(f"The graph's own attribute 'community' is written as {heading!r}.")
    return replaced(partition.graph, node_data=columns.assign(community=partition.membership))


def _write_lines(path: Path, lines: Iterator[str]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(line + "\n" for line in lines)


def write_tree(tree: Dendrogram, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Save a tree, in the format that the file's ending names.

    Args:
        tree: A `Dendrogram`.
        path: Ends in .nwk or .newick; or in .csv, for SciPy's linkage matrix.
        overwrite: Whether to replace a file that exists.

    Returns:
        None.

    Raises:
        FileExistsError: If the file exists, without `overwrite`.
        TypeError: If `tree` is no `Dendrogram`.
        ValueError: If the ending is unknown.

    Examples:
        >>> import pathlib, tempfile
        >>> tree = Dendrogram([("a", "b"), ("b", "c")], [(0, 1), (3, 2)])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "tree.nwk")
        ...     write_tree(tree, path)
        ...     print(path.read_text(), end="")
        (('a':1,'b':1):1,'c':2);
    """
    if not isinstance(tree, Dendrogram):
        raise TypeError(f"expected a Dendrogram, not a {type(tree).__name__}")
    suffix = check_suffix(path, endings.TREES)
    with atomic_path(path, overwrite=overwrite) as scratch:
        if suffix == ".csv":
            rows = (
                [int(a), int(b), height, int(n)] for a, b, height, n in tree.to_linkage().tolist()
            )
            write_table(scratch, ["left", "right", "height", "size"], rows)
        else:
            scratch.write_text(tree.to_newick() + "\n", encoding="utf-8")


def as_json(partition: Partition, **more: object) -> str:
    q = partition.modularity
    content = {"n_nodes": partition.graph.n_nodes, "n_edges": partition.graph.n_edges, **more}
    content |= {"resolution": partition.resolution, "modularity": None if math.isnan(q) else q}
    kind = kind_of(partition.graph)
    if not kind.is_plain or partition.objective != "modularity":  # else the modularity says it all
        quality = None if math.isnan(partition.quality) else partition.quality
        content |= {"kind": str(kind), "objective": partition.objective, "quality": quality}
    content |= {"communities": partition.communities}
    return json.dumps(content, default=lambda x: x.item() if isinstance(x, np.generic) else str(x))


def write_table(path: Path, header: list[str], rows: Iterable[Sequence[Any]]) -> None:
    """Text stays text in a spreadsheet, whatever it starts with."""
    if (suffix := path.suffix.lower()) == ".xlsx":
        return _write_workbook(path, [header, *rows])
    n_guarded = 0
    with path.open("w", encoding="utf-8", newline="") as file:
        delimiter = "\t" if suffix == ".tsv" else ","
        plain = csv.writer(file, delimiter=delimiter)
        quoting = csv.writer(file, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
        for row in itertools.chain([header], rows):
            cells = list(map(guarded, row))
            (quoting if any(map(_needs_quotes, cells)) else plain).writerow(cells)
            n_guarded += sum(cell is not given for cell, given in zip(cells, row, strict=True))
    if n_guarded:
        notify(
            f"A ' is put before {counted(n_guarded, 'cell')} whose text starts like a formula, so "
            "that spreadsheets show it as text. read_graph takes it off again; .xlsx, .json and "
            ".graphml need none."
        )


def _needs_quotes(cell: Any) -> bool:
    """Without them, a reader would take it for a comment, or trim its spaces."""
    return isinstance(cell, str) and (cell.startswith(("#", "%")) or cell != cell.strip())


def guarded(cell: Any) -> Any:
    """The cell, with a ' before it if a spreadsheet would take it for a formula."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell


def _workbook_value(value: Any) -> Any:
    """A workbook would round a long whole number, and has no cell for a list."""
    if isinstance(value, int):
        return value if abs(value) < 10**15 else str(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    return None if value is None else str(value)


def _write_workbook(path: Path, rows: list[Sequence[Any]]) -> None:
    import openpyxl
    from openpyxl.utils.exceptions import IllegalCharacterError

    if len(rows) > 2**20:
        raise ValueError(f"a workbook holds {2**20:,} rows at most, not {len(rows):,}: use .csv")
    book = openpyxl.Workbook()
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(map(_workbook_value, row), 1):
            try:
                cell = book.active.cell(line, column, value)
            except IllegalCharacterError:
                raise ValueError(
                    f"a workbook cannot hold the control character in {value!r}"
                ) from None
            if isinstance(value, str):
                cell.data_type = "s"  # never a formula
    book.save(path)
