"""What a column of times means: numbers, dates, lengths of time, or just names in some order."""

from __future__ import annotations

import datetime
import re
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd

from workbench._intake.contents import is_missing
from workbench._intake.table import Table
from workbench._support.feedback import notify

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
_YEARS = re.compile(r"\d{4}[-/](\d\d|\d{4})")
_CLOCK = re.compile(r"\d+:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?", re.I)
_DAY_AND_MONTH = re.compile(r"\d\d?[-/.]\d\d?[-/.](\d\d|\d{4})\b.*")
_DAY_FIRST = re.compile(r"^(\d\d?)[-/.](\d\d?)[-/.]")
_MONTH = (
    r"(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    r"|oct(ober)?|(nov|dec)(ember)?)(?![a-z])"
)
_DATE = re.compile(
    rf"\d{{4}}[-/.]\d\d?([-/.]\d.*)?|{_DAY_AND_MONTH.pattern}|.*\b{_MONTH}.*\b\d{{4}}\b.*", re.I
)
_ZONE = re.compile(r".*\d:\d\d.*(Z|UTC|GMT|[-+]\d\d(:?\d\d)?)")


def read_times(table: Table, column: int) -> tuple[np.ndarray, pd.Index]:
    """Each row's position among the column's distinct cells, and the time that each cell means.

    Cells that are no times come back as they are, in an index of objects.
    """
    cells = np.fromiter(table.labels(column), object, len(table))
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    values = [cell.strip() if isinstance(cell, str) else cell for cell in distinct]

    def fault(are_bad: Any, reason: str) -> ValueError:
        rows = np.flatnonzero(np.asarray(are_bad)[codes])
        others = f" ({rows.size:,} rows are like this)" * (rows.size > 1)
        return table.fault(int(rows[0]), reason.format(repr(cells[rows[0]])) + others)

    if any(are_missing := [is_missing(value) or value == "" for value in values]):
        raise fault(are_missing, "the edge has no time; fill it in, or drop the row")
    if getattr(table, "decimal", None) == "," or getattr(table, "delimiter", None) == ";":
        values = [x.replace(",", ".") if _NUMBER.fullmatch(x) else x for x in values]
    kinds = ["name"] * len(values) if _are_seasons(values) else list(map(_kind, values))
    usual = max(dict.fromkeys(kinds), key=lambda kind: (kind != "name", kinds.count(kind)))
    if any(differ := [kind != usual for kind in kinds]):
        raise fault(differ, f"the time {{}} is no {usual}, as others in its column are")
    times = _READERS[usual](values)
    if (unread := ~np.isfinite(times) if usual == "number" else times.isna()).any():
        raise fault(unread, f"the time {{}} cannot be read as a {usual}")
    return codes, times


def _are_seasons(values: list[Any]) -> bool:
    """Whether these are like 2019/20, which is no month."""
    if not all(isinstance(x, str) and _YEARS.fullmatch(x) for x in values):
        return False
    years = [(int(text[:4]), int(text[5:])) for text in values]
    return all((end - start) % 100 == 1 for start, end in years) and any(e > 12 for _, e in years)


def _kind(value: Any) -> str:
    if isinstance(value, str):
        patterns = {"number": _NUMBER, "length of time": _CLOCK, "date": _DATE}
        return next((kind for kind, each in patterns.items() if each.fullmatch(value)), "name")
    if isinstance(value, datetime.date | np.datetime64 | pd.Period):
        return "date"
    if isinstance(value, datetime.timedelta | np.timedelta64 | datetime.time):
        return "length of time"
    return "number" if isinstance(value, Number) and not isinstance(value, complex) else "name"


def _numbers(values: list[Any]) -> pd.Index:
    numbers = pd.to_numeric(np.array(values, object), errors="coerce")
    return pd.Index(numbers if numbers.dtype.kind == "i" else numbers.astype(float))


def _lengths(values: list[Any]) -> pd.Index:
    """A time of day is the time since midnight."""
    values = [_on_24_hours(x) if isinstance(x, str) else x for x in values]
    values = [f"{x:%H:%M:%S.%f}" if isinstance(x, datetime.time) else x for x in values]
    whole = [x + ":00" if isinstance(x, str) and x.count(":") == 1 else x for x in values]
    return pd.to_timedelta(whole, errors="coerce")


def _on_24_hours(text: str) -> str:
    if not text.lower().endswith("m"):
        return text
    hour, rest = text[:-2].strip().split(":", 1)
    return f"{int(hour) % 12 + 12 * (text[-2] in 'pP')}:{rest}"


def _dates(values: list[Any]) -> pd.Index:
    values = [value.start_time if isinstance(value, pd.Period) else value for value in values]
    have_zones = {
        bool(_ZONE.fullmatch(x)) if isinstance(x, str) else getattr(x, "tzinfo", None) is not None
        for x in values
    }
    if len(have_zones) > 1:
        raise ValueError("some times have a time zone and some have none, so they have no order")
    options: dict[str, Any] = {"errors": "coerce", "utc": _have_several_zones(values)}
    if not any(isinstance(value, str) for value in values):
        return pd.to_datetime(values, **options)
    if (dates := pd.to_datetime(values, format="ISO8601", **options)).notna().all():
        return dates
    if _is_day_first(values):  # pandas' own option would turn 2020-01-02 round as well
        values = [_DAY_FIRST.sub(r"\2/\1/", x) if isinstance(x, str) else x for x in values]
    return pd.to_datetime(values, format="mixed", **options)


def _have_several_zones(values: list[Any]) -> bool:
    """Such times are put in UTC. Those of one zone stay in it, so that a day is a day there."""
    matches = (_ZONE.fullmatch(x) if isinstance(x, str) else None for x in values)
    zones = {
        match[1] if match else str(getattr(value, "tzinfo", None))
        for value, match in zip(values, matches, strict=True)
    }
    return len(zones) > 1


def _is_day_first(values: list[Any]) -> bool:
    """Whether 3/4/2020 is in April. The other dates must tell, since a guess would reorder them."""
    texts = [x for x in values if isinstance(x, str) and _DAY_AND_MONTH.fullmatch(x)]
    if not texts:
        return False
    first, second = np.array([re.split(r"[-/.]", text)[:2] for text in texts], int).T
    day_first, month_first = bool(first.max() > 12), bool(second.max() > 12)
    if day_first != month_first or (first == second).all():
        return day_first
    if not day_first and all(re.match(r"\d+\.", text) for text in texts):
        notify(f"Dates such as {texts[0]!r} are taken as day.month.year.")
        return True
    raise ValueError(
        f"it is unclear whether the day or the month comes first in {texts[0]!r}; write the dates "
        "as year-month-day, or convert them with pandas.to_datetime"
    )


def _names(values: list[Any]) -> pd.Index:
    return pd.Index(values, dtype=object, tupleize_cols=False)


_READERS = {"number": _numbers, "length of time": _lengths, "date": _dates, "name": _names}
