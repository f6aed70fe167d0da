"""A file's cells as a table whose meaning `_intake` can decide."""

from __future__ import annotations

import re
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import scipy.sparse

from workbench._intake.build import first_unfit_weight
from workbench._intake.table import Edges, Table
from workbench._support.compiled import Ints
from workbench._support.feedback import notify
from workbench._support.wording import counted
from workbench.formats._cells import Cells, could_be_thousands, unclear_mark
from workbench.formats._source import check_claimed_nodes, fault
from workbench.formats._tokenizer import number_ends

KONECT = re.compile(r"% *(a?sym|bip)\b")
_MOST_COLUMNS = 1000
_SPREADSHEET_CELL = re.compile(
    r"#(N/A|[A-Z/0]+[!?])|\d+(\.0+|(\.\d+)?[eE][-+]\d+)|[\uff10-\uff19]+"
)
# A list in one cell, or the piece of a tuple or list that was cut at its commas.
_CUT_OR_LISTED = re.compile(r"""\[['"\d].*,.*\]|[(\[]['"\d][^)\]]*""")
_LIKE_MISSING = {"-", "?", "N/A", "n/a", "NULL", "null", "None", "NaN", "nan", "\\N"}


@dataclass(eq=False)
class CellTable(Table):
    """`delimiter` is None for cells that were parted by blanks."""

    cells: Cells
    delimiter: str | None
    decimal: str | None = None
    comments: list[str] = field(default_factory=list)
    header_line: int = 1
    is_signed: bool = False  # whether a weight may be negative

    def __post_init__(self) -> None:
        self.is_text, self.is_delimited = True, self.delimiter is not None
        self._width = int(self.cells.widths.max(initial=max(len(self.names or []), 2)))

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def width(self) -> int:
        return self._width

    def row(self, row: int) -> list[str]:
        return self.cells.row(row)

    def texts(self, column: int, rows: np.ndarray) -> list[str]:
        return [self.cells.texts[code] for code in self.cells[rows].column(column).tolist()]

    def labels(self, column: int) -> list[Hashable]:
        return list(self.texts(column, np.arange(len(self))))

    def fingerprints(self, column: int) -> np.ndarray:
        return np.flatnonzero(np.bincount(self.cells.column(column)))

    def holds(self, column: int, texts: set[str]) -> bool:
        codes = [code for code, text in enumerate(self.cells.texts) if text in texts]
        return bool(np.isin(self.cells.column(column), codes).any())

    def is_empty(self, column: int) -> bool:
        return not self.cells.column(column).any()

    def below_header(self) -> CellTable:
        line = int(self.cells.lines[0])
        return replace(self, names=self.row(0), cells=self.cells[1:], header_line=line)

    def without_first_column(self) -> CellTable:
        return replace(self, names=self.names and self.names[1:], cells=self.cells.from_column(1))

    def edges(self, source: int, target: int) -> Edges:
        self._check_widths()
        sources, targets = self.cells.column(source), self.cells.column(target)
        if not (sources.all() and targets.all()):
            row = int(np.argmin((sources != 0) & (targets != 0)))
            raise self.fault(
                row,
                f"an edge needs two nodes, but the line has {self.row(row)[:5]}; delete the line "
                "if it is a total or a remark, and list lone nodes in a table for nodes= (--nodes)",
            )
        texts = self.cells.texts
        for one, other, codes in ((source, target, sources), (target, source, targets)):
            is_float = all(re.fullmatch(r"\d+\.0", x) for x in self.contents(one).cells)
            if len(self) and is_float and self.contents(other).whole_numbers:
                texts = _made_whole(texts, codes)
        return Edges(self._number_nodes(texts, sources, targets), sources, targets)

    def weights(self, column: int, edges: Edges) -> np.ndarray:
        codes, lines = self.cells.column(column), self.cells.lines
        if not codes.all():
            row = int(codes.argmin())
            if self.delimiter is not None and codes.any():
                remedy = "fill it in, or use weight=None (--no-weights)"
                raise self.fault(row, f"{self.row(row)[:5]} has no weight; {remedy}")
            notify(
                f"The weight is missing for {counted((codes == 0).sum(), 'edge')}, first on line "
                f"{lines[row]:,}, and is taken as 1."
            )
        weights = self.cells.numbers(codes, lines, self._decimal_mark(codes), empty=1.0)
        if unfit := first_unfit_weight(weights, self.is_signed):
            row, reason = unfit
            raise self.fault(row, f"the edge {self.row(row)[:5]} {reason}")
        return weights

    def entries(self, columns: list[int]) -> Any:
        cells = self.cells
        # Only between delimiters, and below labels, can a row leave its last cells empty.
        may_be_short = self.delimiter is not None and self.names is not None
        if not may_be_short and (short := cells.widths < self.width).any():
            row = int(short.argmax())
            reason = f"a row of this matrix needs {self.width:,} cells, not {cells.widths[row]:,}"
            raise self.fault(row, reason)
        place = np.full(self.width, -1)
        place[columns] = np.arange(len(columns))
        codes, rows, at = cells.flat()
        # A dash often stands for the diagonal.
        dashes = [code for code, text in enumerate(cells.texts) if text in ("-", "–", "—")]
        codes[np.isin(codes, dashes) | (place[at] < 0)] = 0
        values = cells.numbers(codes, cells.lines[rows], self._decimal_mark(codes), empty=0.0)
        if (is_nan := np.isnan(values)).any():
            raise self.fault(int(rows[is_nan.argmax()]), "the matrix holds NaN")
        edge, shape = values != 0, (len(self), len(columns))
        return scipy.sparse.coo_array((values[edge], (rows[edge], place[at[edge]])), shape)

    def fault(self, row: int, reason: str) -> ValueError:
        return fault(self.header_line if row < 0 else int(self.cells.lines[row]), reason)

    def _check_widths(self) -> None:
        widths = self.cells.widths
        if len(self) and widths.max() > _MOST_COLUMNS:
            raise self.fault(int(widths.argmax()), f"an edge table has {self.width:,} columns")
        if self.names and self.delimiter == "," and widths.max(initial=0) > len(self.names):
            reason = "there are more cells than headings; quote any cell that holds a comma"
            raise self.fault(int(np.argmax(widths > len(self.names))), reason)

    def _decimal_mark(self, codes: Ints) -> str | None:
        """Semicolons come from lands that write a thousand as 1.000."""
        if self.decimal is None and self.delimiter == ";":
            texts = (self.cells.texts[code] for code in self.cells.distinct(codes))
            if text := could_be_thousands(texts):
                raise unclear_mark(text)
        return self.decimal

    def _number_nodes(self, texts: list[str], sources: Ints, targets: Ints) -> list[str]:
        """The labels. The ends become positions among them, in place."""
        comments = self.comments
        konect = comments and KONECT.match(comments[0])
        if konect and konect[1] == "bip":  # each side has numbers of its own
            targets += len(texts)
            texts = [f"{side} {text}" for side in ("left", "right") for text in texts]
        labels = [texts[code] for code in number_ends(sources, targets, len(texts)).tolist()]
        _check_labels(labels)
        size = konect and len(comments) > 1 and re.fullmatch(r"% *\d+ (\d{1,18}) \1", comments[1])
        if konect and size and konect[1] != "bip":  # it counts the nodes without edges too
            n = check_claimed_nodes(int(size[1]), self.cells.codes.size, 2)
            if len(complete := list(dict.fromkeys([*labels, *map(str, range(1, n + 1))]))) == n:
                return complete
        return labels


def _made_whole(texts: list[str], codes: Ints) -> list[str]:
    """Make 7.0 the node 7, in place. A missing value makes pandas write a column's ids so."""
    notify("One end is written as 7.0 and the other as 7, so both are taken as whole numbers.")
    code_of = {text: code for code, text in enumerate(texts)}
    whole = [code_of.setdefault(text.removesuffix(".0"), len(code_of)) for text in texts]
    codes[:] = np.array(whole)[codes]
    return list(code_of)


def _check_labels(labels: list[str]) -> None:
    """Labels are text, so give notice where they evidently stand for numbers, lists or a gap."""
    unusual = [x for x in labels if not (x.isascii() and x.isalnum())]
    odd = [x for x in unusual if _SPREADSHEET_CELL.fullmatch(x) or _CUT_OR_LISTED.fullmatch(x)]
    if odd := odd or sorted(_LIKE_MISSING.intersection(labels)):
        notify(f"Labels are kept as text, so {odd[0]!r} is a node of just that name.")
