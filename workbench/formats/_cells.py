"""A file as rows of cells, and the numbers that they spell."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench._intake.contents import NUMBER, WITH_UNIT
from workbench._support.compiled import Flags, Floats, Ints, Longs
from workbench.formats._source import fault
from workbench.formats._tokenizer import BLANKS, tokenize

_THOUSANDS = {mark: re.compile(rf"[-+−]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_GROUPED = re.compile(r"(?<=\d)[' \u00a0\u202f](?=\d{3}(\D|$))")


@dataclass(frozen=True)
class Cells:
    """Row i is codes[firsts[i]:][:widths[i]]. A code is a place in `texts`, and 0 is empty."""

    texts: list[str]
    codes: Ints
    firsts: Longs
    widths: Longs
    lines: Longs

    @classmethod
    def of_text(cls, data: bytes, delimiter: str | None = None, *, remarks: bool = False) -> Cells:
        """Cut at a delimiter, or at blanks. With `remarks`, a lone # ends its line."""
        byte = BLANKS if delimiter is None else ord(delimiter)
        codes, starts, lines, store, unclosed = tokenize(
            np.frombuffer(data, np.uint8), byte, remarks
        )
        if unclosed:
            raise fault(unclosed, "a quotation mark opens here and never closes")
        texts = store[:-1].tobytes().decode().split("\0")
        return cls(texts, codes, starts[:-1], np.diff(starts), lines)

    @classmethod
    def of_rows(cls, rows: Iterable[tuple[int, Sequence[str]]]) -> Cells:
        """From each line's number and cells."""
        known, codes, starts, lines = {"": 0}, list[int](), [0], []
        for line, row in rows:
            codes += [known.setdefault(text, len(known)) for text in row]
            while len(codes) > starts[-1] and codes[-1] == 0:
                codes.pop()
            if len(codes) > starts[-1]:
                starts.append(len(codes))
                lines.append(line)
        firsts, widths = np.array(starts[:-1], np.int64), np.diff(starts)
        return cls(
            list(known), np.array(codes, np.int32), firsts, widths, np.array(lines, np.int64)
        )

    def __len__(self) -> int:
        return self.widths.size

    def __getitem__(self, rows: slice | np.ndarray) -> Cells:
        return replace(
            self, firsts=self.firsts[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    def from_column(self, first: int) -> Cells:
        """Without the columns before `first`, which every row must reach."""
        return replace(self, firsts=self.firsts + first, widths=self.widths - first)

    def row(self, index: int) -> list[str]:
        codes = self.codes[self.firsts[index] :][: self.widths[index]]
        return [self.texts[code] for code in codes.tolist()]

    def column(self, index: int) -> Ints:
        """Each row's code in a column."""
        if self.widths.min(initial=index + 1) > index:
            return self.codes[index:][self.firsts]
        codes = self.codes[np.minimum(self.firsts + index, self.codes.size - 1)]
        return np.where(self.widths > index, codes, 0)

    def flat(self, first: int = 0) -> tuple[Ints, Longs, Longs]:
        """Every cell from the column `first` on: its code, its row and its column."""
        widths = (self.widths - first).clip(0)
        rows = np.repeat(np.arange(len(self)), widths)
        columns = np.arange(rows.size) - (widths.cumsum() - widths)[rows] + first
        return self.codes[self.firsts[rows] + columns], rows, columns

    def starting_with(self, marks: str | tuple[str, ...]) -> Flags:
        """For each row, whether its first cell starts with one of the marks."""
        marked = np.array([text.startswith(marks) for text in self.texts])
        return marked[self.column(0)] if marked.any() else np.zeros(len(self), bool)

    def distinct(self, codes: Ints) -> list[int]:
        present = np.zeros(len(self.texts), bool)
        present[codes] = True
        return np.flatnonzero(present).tolist()

    def are_numbers(self, codes: Ints) -> bool:
        """Whether some cells are numbers, and the rest empty."""
        texts = [self.texts[code] for code in self.distinct(codes) if code]
        return bool(texts) and all(map(NUMBER.fullmatch, texts))

    def numbers(
        self, codes: Ints, lines: Longs, decimal: str | None = ".", *, empty: float
    ) -> Floats:
        """The cells as floats. `decimal` is None to tell the mark from the cells themselves."""
        values, used = (
            np.full(len(self.texts), float(empty)),
            [c for c in self.distinct(codes) if c],
        )
        texts = [self.texts[code] for code in used]
        index = 0
        try:
            decimal = decimal or _decimal_mark(texts)
            for index, code in enumerate(used):
                values[code] = _number(texts[index], decimal)
        except ValueError:
            line = int(lines[np.argmax(codes == used[index])])
            if decimal:
                advice = "; remove its unit" if WITH_UNIT.fullmatch(texts[index]) else ""
                raise fault(line, f"{texts[index]!r} is not a number{advice}") from None
            raise
        return values[codes]

    def node_numbers(self, codes: Ints, lines: Longs, n: int) -> Ints:
        """Positions, from cells that number the nodes from 1 to n."""
        numbers = np.zeros(len(self.texts), np.int32)
        for code in self.distinct(codes):
            text = self.texts[code]
            if not (text.isdecimal() and len(text) < 20 and 1 <= int(text) <= n):
                found = f"found {text!r}" if text else "found nothing"
                line = int(lines[np.argmax(codes == code)])
                raise fault(line, f"expected a node's number from 1 to {n:,}, but {found}")
            numbers[code] = int(text) - 1
        return numbers[codes]


def whole_number(text: str, line: int, what: str) -> int:
    if not (text.isdecimal() and len(text) < 30):
        raise fault(line, f"expected {what}, but found {text[:40]!r}")
    return int(text)


def _number(text: str, decimal: str) -> float:
    if decimal == "." and "_" not in text:
        try:
            return float(text)
        except ValueError:
            pass
    thousands = "," if decimal == "." else "."
    whole, mark, fraction = _GROUPED.sub("", text.strip()).replace("−", "-").partition(decimal)
    if "_" in text or (thousands in whole and not _THOUSANDS[thousands].fullmatch(whole)):
        raise ValueError(text)
    return float(whole.replace(thousands, "") + "." * bool(mark) + fraction)


def _decimal_mark(texts: list[str]) -> str:
    with_comma = [text for text in texts if "," in text and NUMBER.fullmatch(text)]
    for text in with_comma:
        if "." in text:
            return "." if text.rindex(".") > text.rindex(",") else ","
        if not _THOUSANDS[","].fullmatch(text):
            return ","
    if with_comma and not any("." in text or text.count(",") > 1 for text in texts):
        raise unclear_mark(with_comma[0])
    return "."


def could_be_thousands(texts: Iterable[str]) -> str | None:
    """A number such as 1.234, if no other shows the point to be a decimal one."""
    marked = [text for text in texts if "." in text or "," in text]
    return marked[0] if marked and all(map(_THOUSANDS["."].fullmatch, marked)) else None


def unclear_mark(text: str) -> ValueError:
    return ValueError(
        f"the weight {text!r} could have a decimal mark or a thousands mark: "
        "say which mark is the decimal one with decimal=',' or decimal='.' (--decimal)"
    )
