"""What comes before any reader: checking the options, and finding a file's cells or its table."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from workbench._intake.objects import table_of_frame
from workbench._intake.options import Options, column_choice
from workbench._intake.table import Table
from workbench._support.memory import check_fits
from workbench.formats import _detection
from workbench.formats._cells import Cells
from workbench.formats._delimited import Sheet, split_table
from workbench.formats._source import BYTES_PER_BYTE, BYTES_PER_BYTE_STREAMED, as_utf8, unpack
from workbench.formats._table import find_table
from workbench.formats._workbook import Workbook

TABLES = ("edges", "matrix", "biadjacency")


def checked_options(format: str | None = None, **given: Any) -> Options:
    """The arguments of `read_graph`, but for those about the table of nodes."""
    delimiter, decimal = given.get("delimiter"), given.get("decimal")
    if delimiter is not None and not re.fullmatch(r"[\t -!#-~]", delimiter):
        raise ValueError(f"the delimiter must be one ASCII character, not {delimiter!r}")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    for name in ("weight", "source", "target"):
        if name in given:
            given[name] = column_choice(name, given[name])
    return Options(format=format if format in TABLES else None, **given)


@contextmanager
def reading(path: Path) -> Iterator[Path]:
    """Put the file's name before whatever is wrong with it."""
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder, not a file")
    if not path.exists():
        raise FileNotFoundError(f"there is no file {path}")
    try:
        yield path
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    except MemoryError as error:
        size = path.stat().st_size
        estimate = (
            f"the memory ran out. Reading its {size / 1e6:,.0f} MB takes about "
            f"{size * BYTES_PER_BYTE_STREAMED / 1e6:,.0f} MB, or more if it is packed"
        )
        raise MemoryError(f"{path}: {error if 'needs' in str(error) else estimate}") from None


def as_text(data: bytes, suffix: str, format: str | None, encoding: str | None) -> bytes:
    """The content in UTF-8, of a file that is neither empty nor of a binary format."""
    if format is None and b"\0" in data[:1000]:
        _detection.refuse_by_name(suffix)
    data = as_utf8(data, encoding)
    if not data or data.isspace():
        raise ValueError("the file is empty")
    return data


def sheet_of_edges(book: Workbook, options: Options) -> Sheet:
    return Sheet(book.choose(options.sheet, ("edges", "links", "connections")), "\t", [])


def open_table(
    path: str | os.PathLike[str], *, format: str | None = None, **given: Any
) -> tuple[Table, Options]:
    """A file's table of edges, for a caller that needs more of it than the graph."""
    options = checked_options(format, **given)
    with reading(Path(path)) as file:
        data, name = unpack(file, options.member)
        found, suffix = _detection.packed_format(data), Path(name).suffix.lower()
        if found == "parquet":
            from workbench.formats._parquet import read_frame

            return table_of_frame(read_frame(data)), options
        if found == "workbook":
            return find_table(sheet_of_edges(Workbook(data), options), options), options
        if found is None:
            data = as_text(data, suffix, format, options.encoding)
            found = format or _detection.text_format(data, suffix)
        if found not in (None, "edges"):
            raise ValueError(
                f"its format is {found}, and a table with a row for each edge is needed"
            )
        check_fits(len(data) * BYTES_PER_BYTE, "reading it")
        return find_table(split_table(data, options), options), options


def cells_about_nodes(data: bytes, suffix: str, encoding: str | None) -> Cells:
    """The cells of a text file or a workbook that has a row for each node."""
    if _detection.packed_format(data) == "workbook":
        return Workbook(data).choose(None, ("nodes", "vertices", "elements"))
    data = as_utf8(data, encoding)
    is_lone_column = suffix.lower() == ".csv" and not re.search(rb"[,;\t|]", data)
    return split_table(data, Options(delimiter="," if is_lone_column else None)).cells
