"""A file's table of node attributes."""

import os
import re
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from workbench._intake.columns import plain
from workbench._intake.contents import NUMBER, spell
from workbench._intake.node_table import KEYS, as_node_table, join_nodes, states_sides
from workbench._intake.options import Options, column_choice
from workbench._intake.sides import SIDE_COLUMNS, are_flags
from workbench._support.feedback import notify, relayed
from workbench.formats._cells import Cells
from workbench.formats._detection import packed_format
from workbench.formats._opening import cells_about_nodes, reading
from workbench.formats._source import fault, unpack
from workbench.formats._table import MOST_TITLE_ROWS, count_title_rows, skip_title
from workbench.graph import Graph

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")


class NodeTable:
    """What `nodes=` gives, a file or a frame. It is opened first, since it may give the sides."""

    def __init__(self, nodes: Any, key: str | int | None, options: Options) -> None:
        self._key, self._decimal = column_choice("key", key), options.decimal
        self._path = Path(nodes) if isinstance(nodes, str | os.PathLike) else None
        notices: list[str] = []
        with self._naming_the_file(), relayed(notices.append):
            self._content = _open(self._path, options) if self._path else as_node_table(nodes)
        for notice in notices:  # without a name, they would seem to be about the file of edges
            notify(f"{self._path.name}: {notice}" if self._path else notice)

    def states_sides(self) -> bool:
        if isinstance(self._content, Cells):
            return _has_column_of_sides(self._content)
        return states_sides(self._content)

    def joined_to(self, graph: Graph) -> Graph:
        with self._naming_the_file():
            if isinstance(self._content, Cells):
                return join_cells(graph, self._content, self._key, self._decimal)
            return join_nodes(graph, self._content, self._key)

    def _naming_the_file(self) -> AbstractContextManager[object]:
        return reading(self._path) if self._path else nullcontext()


def _open(path: Path, options: Options) -> Cells | pd.DataFrame:
    data = unpack(path, None)[0]
    if packed_format(data) == "parquet":
        from workbench.formats._parquet import read_frame

        return read_frame(data)
    return cells_about_nodes(data, path.suffix, options.encoding)


def _has_column_of_sides(cells: Cells) -> bool:
    for index in range(min(len(cells) - 1, MOST_TITLE_ROWS + 1)):
        for column, heading in enumerate(cells.row(index)):
            if heading in SIDE_COLUMNS:
                codes = cells.distinct(cells[index + 1 :].column(column))
                if len(codes) and are_flags([cells.texts[code] for code in codes]):
                    return True
    return False


def join_cells(graph: Graph, cells: Cells, key: str | None, decimal: str | None) -> Graph:
    labels = set(map(spell, graph.nodes))
    cells = skip_title(cells, _title_rows(cells, labels))
    if not len(cells):
        raise ValueError("the table of nodes is empty")
    names, body, width = cells.row(0), cells[1:], int(cells.widths.max())
    at = _node_in_first_row(cells, labels)
    if at is not None and not _names_key(names) and key not in names:
        notify(
            f"The table of nodes starts with the node {names[at]!r}, so it is taken to have no "
            "header. Its columns are named by their positions."
        )
        names, body = ["node" if i == at else str(i) for i in range(width)], cells
    elif len(body) and (body.widths == len(names) + 1).all() and _are_row_names(body, labels):
        names = ["", *names]
    if (wide := body.widths > len(names)).any():
        raise fault(int(body.lines[wide][0]), "there are more cells than headings")
    texts = np.array(cells.texts, object)
    used = [i for i, name in enumerate(names) if name or body.column(i).any()]
    table = pd.DataFrame({i: texts[body.column(i)] for i in used}, dtype=object)
    table = table.set_axis([names[i] for i in used], axis=1)
    return join_nodes(graph, table, key, typed=lambda column: _typed(column, decimal))


def _node_in_first_row(cells: Cells, labels: set[str]) -> int | None:
    """The column that has a node where its heading would be. A later heading may be a number or
    a node's name, but then has no nodes below it."""
    for column, text in enumerate(cells.row(0)):
        if text in labels:
            below = (cells.texts[code] for code in cells[1:].column(column))
            if column == 0 or not (NUMBER.fullmatch(text) or labels.isdisjoint(below)):
                return column
    return None


def _names_key(row: list[str]) -> bool:
    return any(plain(text) in KEYS for text in row)


def _title_rows(cells: Cells, labels: set[str]) -> int:
    """NodeXL, for one, has a row of groups of columns above its header."""
    for index in range(min(len(cells), MOST_TITLE_ROWS + 1)):
        row = cells.row(index)
        if not labels.isdisjoint(row):
            break
        if _names_key(row) and (len(row) > 1 or cells.widths.max() == 1):
            return index
    rows = count_title_rows(cells)
    is_only_heading = rows and cells.widths.max() == 2 and cells.row(rows)[0] in labels
    return rows - 1 if is_only_heading else rows


def _are_row_names(body: Cells, labels: set[str]) -> bool:
    """R's write.table has no heading above the rows' names, which are labels or numbers."""
    names = [body.texts[code] for code in body.column(0)]
    return len(names) > 1 and (all(map(str.isdecimal, names)) or labels.issuperset(names))


def _typed(column: pd.Series, decimal: str | None) -> Any:
    """Numbers only where no digit would be lost, so that 007 stays text."""
    column = column.where(column != "", None)
    filled = column.dropna().tolist()
    with_comma = [text for text in filled if "," in text]
    is_clear = decimal == "," or (
        decimal is None and not all(map(_THOUSANDS.fullmatch, with_comma))
    )
    numbers = column
    if with_comma and is_clear and not any("." in text for text in filled):
        numbers = column.str.replace(",", ".")
    if filled and all(map(_PLAIN_NUMBER.fullmatch, numbers.dropna())):
        return pd.to_numeric(numbers)
    return column
