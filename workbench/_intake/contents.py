"""What a sample of a column's cells looks like: numbers, times, row numbers or a few words."""

import itertools
import re
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

NUMBER = re.compile(r"[-+−]?(\d[\d.,' \u00a0\u202f]*|[.,]\d+)([eE][-+]?\d+)?")
_CODES = "USD EUR GBP CHF JPY CNY INR CAD AUD NZD SEK NOK DKK PLN CZK HUF BRL MXN ZAR RUB TRY KRW"
_SIGN = rf"\s*(?:[A-Z]{{0,2}}[$¢£¥%‰円元\u20a0-\u20c0]|{_CODES.replace(' ', '|')})\s*"
# Letters need a blank or a stop, or they would make amounts of labels such as R12.
_LETTERS = r"(?:kr|zł|Kč|Ft|lei|руб|грн|Rs|Rp|RM|R|Fr|S/)"
_BEFORE, _AFTER = rf"{_SIGN}|{_LETTERS}(?:\.\s*|\s+)", rf"{_SIGN}|\s+{_LETTERS}\.?"
_SIZE = rf"\(?{NUMBER.pattern}(?:[kKMB]|bn)?\)?"
# A spreadsheet saves money and percentages as it shows them. Accountants put a loss in brackets,
# and a dash for nothing.
WITH_UNIT = re.compile(rf"[-+−(]?(?:(?:{_BEFORE})(?:{_SIZE}|-)|(?:{_SIZE}|-)(?:{_AFTER}))\)?")
_WHOLE = re.compile(r"-?\d{1,19}")
_FRACTION = re.compile(r"[-+]?\d*[.,]\d+([eE][-+]?\d+)?|\d+[eE]-\d+")
_DATE_OR_TIME = re.compile(
    r"(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.](19|20)\d\d|\d\d?/\d\d?/\d\d|\d\d?:\d\d)"
    r"([T :][\d:.+\- TZAPMUC]*)?"
)
_DAY = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?")
# What a matrix may hold instead of 1 and 0, in lower case.
MARKS = dict.fromkeys(("true", "yes", "x", "✓", "✔"), "1") | dict.fromkeys(("false", "no", ""), "0")
_SECONDS_IN_1990, _SECONDS_IN_2040 = 6.3e8, 2.2e9
_MOST_CONSTANT_WORDS = 12


def is_missing(value: Any) -> bool:
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return True
    return isinstance(value, Real | np.datetime64) and bool(value != value)


def spell(value: Any) -> str:
    """A value as a file would have it, so that objects and files are judged alike."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return "" if is_missing(value) else str(value)


@dataclass(frozen=True)
class Contents:
    """Some cells of a column, as text, and the rows that they are from."""

    cells: list[str]
    rows: np.ndarray

    @cached_property
    def values(self) -> set[str]:
        return set(self.cells) - {""}

    @cached_property
    def are_numbers(self) -> bool:
        """Whether some cells are numbers, and the rest empty."""
        return bool(self.values) and all(map(NUMBER.fullmatch, self.values))

    @property
    def are_mostly_numbers(self) -> bool:
        """Not all, so that a slip in a column of weights is an error and not its end."""
        filled = [text.lower() for text in self.cells if text]
        numbers = sum(bool(NUMBER.fullmatch(x)) or x in ("nan", "inf", "-inf") for x in filled)
        return 2 * numbers >= len(filled) > 0

    @property
    def amount_with_unit(self) -> str | None:
        """The first cell such as $4.20 or 15%, if most cells are like that."""
        filled = [text.strip() for text in self.cells if text]
        amounts = list(filter(WITH_UNIT.fullmatch, filled))
        return amounts[0] if 2 * len(amounts) >= len(filled) > 0 else None

    @property
    def could_fill_a_matrix(self) -> bool:
        return self.are_mostly_numbers or all(text.lower() in MARKS for text in self.values)

    @property
    def have_gaps(self) -> bool:
        return "" in self.cells or "-" in self.values

    @property
    def all_differ(self) -> bool:
        return len(self.values) == len(self.cells)

    @cached_property
    def whole_numbers(self) -> list[int]:
        """The cells as integers, or nothing if one is not."""
        return list(map(int, self.cells)) if all(map(_WHOLE.fullmatch, self.cells)) else []

    @property
    def rise(self) -> bool:
        """Whether they are whole numbers that never fall."""
        numbers = self.whole_numbers
        return bool(numbers) and all(x <= y for x, y in itertools.pairwise(numbers))

    @property
    def count_rows(self) -> bool:
        pairs = zip(self.whole_numbers, self.rows.tolist(), strict=False)
        return len(self.cells) > 2 and len({number - row for number, row in pairs}) == 1

    @cached_property
    def are_measures(self) -> bool:
        """Whether they are numbers with fractions, which hardly name nodes."""
        fractions = filter(_FRACTION.fullmatch, self.values)
        return self.are_numbers and any(float(x.replace(",", ".")) % 1 for x in fractions)

    @property
    def are_few_words(self) -> bool:
        most = min(max(len(self.cells) // 3, 1), _MOST_CONSTANT_WORDS)
        return len(self.cells) > 1 and len(self.values) <= most and not self.are_numbers

    @property
    def are_few_numbers(self) -> bool:
        """Whether they are numbers of as few kinds as ratings or counts are."""
        return self.are_numbers and len(self.values) <= _MOST_CONSTANT_WORDS

    @cached_property
    def are_dates(self) -> bool:
        return bool(self.values) and all(map(_DATE_OR_TIME.fullmatch, self.values))

    @cached_property
    def are_times(self) -> bool:
        """Whether they are dates, years, or counts of seconds (or of their parts) since 1970."""
        if not self.are_numbers or len(self.values) < 2:
            return self.are_dates
        if all(map(_DAY.fullmatch, self.values)):
            return self._are_uneven(10**5)
        try:
            numbers = list(map(float, self.values))
        except ValueError:
            return self.are_dates
        low, high = min(numbers), max(numbers)
        if low >= 1900 and high <= 2040:
            return len(self.cells) > 2 and bool(self.whole_numbers)
        return any(
            _SECONDS_IN_1990 * unit < low and high < _SECONDS_IN_2040 * unit
            for unit in (1, 10**3, 10**6, 10**9)
            if self._are_uneven(10**7 * unit)
        )

    def _are_uneven(self, unit: int) -> bool:
        """Round numbers are large weights rather than moments."""
        return any(float(text) % unit for text in self.values)

    @property
    def are_elapsed_times(self) -> bool:
        """Whether they rise from 0 in many steps, as the seconds since the start of a log do."""
        return self.rise and self.cells[0] == "0" and not self.are_few_numbers

    def joined(self, other: "Contents") -> "Contents":
        return Contents(self.cells + other.cells, np.concatenate([self.rows, other.rows]))

    def determine(self, other: "Contents") -> bool:
        """Whether cells repeat here, and always beside the same cell of the other column."""
        pairs = set(zip(self.cells, other.cells, strict=True))
        return len(pairs) == len(set(self.cells)) < len(self.cells)
