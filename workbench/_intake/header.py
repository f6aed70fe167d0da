"""Whether the first row of an edge table names its columns, counts its edges, or is an edge."""

import re

import numpy as np

from workbench._intake.columns import named_ends, node_twins, plain, twins, words
from workbench._intake.contents import NUMBER, WITH_UNIT
from workbench._intake.options import Options, Position
from workbench._intake.table import Table

_SAY_WHICH = "say which with header=True (--header) or header=False (--no-header)"
_IF_A_HEADER = "It is taken as an edge; for a header use header=True (--header)."
_MOST_HEADINGS_JUDGED = 30
_YEAR = re.compile(r"(19|20)\d\d")


def with_header(table: Table, options: Options, remarks: list[str]) -> Table:
    """The table below its header, if it has one. A guess adds a sentence to `remarks`."""
    if table.names is not None or options.header is False or not len(table) or table.width < 2:
        return table
    first, body = table.row(0), table.below_header()
    if options.header or _has_chosen_name(first, table.width, options):
        return body
    if table.is_text and named_ends(first):
        return body
    if not len(body):
        return body if table.is_text and len(first) > 3 and node_twins(first) else table
    if table.is_text and _counts_the_rest(first, body, remarks):
        body.names = None
        return body
    if not (_has_header(first, body, remarks) if table.is_text else _names_objects(first, body)):
        return table
    if not (table.is_text and node_twins(first)):
        remarks.append(
            f"{first[:5]} is taken as the header; if it is an edge, use header=False (--no-header)."
        )
    if [text for text in first if text] == list(map(str, range(table.width - (not first[0])))):
        body.names = None
    return body


def chosen_names(options: Options, width: int) -> list[str]:
    """The ends that were asked for, unless by position."""
    ends = [end for end in (options.source, options.target) if end is not None]
    return [] if all(_is_position(end, width) for end in ends) else ends


def _is_position(choice: str, width: int) -> bool:
    is_number = re.fullmatch(r"-?\d{1,9}", choice)
    return isinstance(choice, Position) or bool(is_number and int(choice) < width)


def _has_chosen_name(first: list[str], width: int, options: Options) -> bool:
    weight = options.weight
    is_named = isinstance(weight, str) and not _is_position(weight, width)
    if is_named and plain(weight) in map(plain, first):
        return True
    names = chosen_names(options, width)
    return bool(names) and not all(name.isdecimal() and name not in first for name in names)


def _recurs(first: list[str], body: Table, columns: list[int]) -> bool:
    """Whether one of the first row's cells in these columns is found again in any of them."""
    wanted = {first[column] for column in columns}
    if any(not wanted.isdisjoint(body.contents(column).values) for column in columns):
        return True
    if len(body.sample_rows()) == len(body):
        return False
    return any(body.holds(column, wanted) for column in columns)


def _names_objects(first: list[str], body: Table) -> bool:
    """Rows in Python are edges unless the first is plainly a header, as `csv.reader` gives it."""
    if ends := named_ends(first):
        return not _recurs(first, body, list(ends))
    if body.width < 3 or not all(text and not NUMBER.fullmatch(text) for text in first):
        return False
    return body.contents(body.width - 1).are_numbers and not _recurs(first, body, [0, 1])


def _has_header(first: list[str], body: Table, remarks: list[str]) -> bool:
    """Whether a file's first row, which has no familiar names, is a header."""
    filled = [i for i, text in enumerate(first) if text][:_MOST_HEADINGS_JUDGED]
    if first == ["", "", "0"] or _heads_a_nameless_series(first, body):
        return True
    if len(filled) < 2:
        return False
    if not first[0] and body.contents(0).values and not body.contents(0).have_gaps:
        return True  # above the index that pandas and R write
    if first == list(map(str, range(body.width))):
        return _is_made_up(first, body, remarks)
    if any(plain(text) == "weight" for text in first[2:]) and not body.contents(2).are_few_words:
        return True
    if _may_name_years(first, body):
        remarks.append(f"{first[:5]} could be a header whose columns are years. {_IF_A_HEADER}")
        return False
    if any(NUMBER.fullmatch(first[i]) for i in filled[:3]) or _recurs(first, body, filled[:2]):
        return False
    for i in (i for i in filled if not NUMBER.fullmatch(first[i]) and (i > 1 or len(body) > 2)):
        below = body.contents(i)
        is_date = below.are_dates and not re.match(r"\d", first[i])
        is_amount = below.amount_with_unit and not WITH_UNIT.fullmatch(first[i].strip())
        if below.are_numbers or is_date or is_amount:
            return True
    if any(first[i] in body.contents(i).values or NUMBER.fullmatch(first[i]) for i in filled):
        return False
    kinds = [i for i in filled if len(filled) > 2 and body.contents(i).are_few_words]
    if kinds and len(body) > 5 and not _recurs(first, body, filled):
        return True
    if _are_headings(first, body) and (body.is_delimited or len(body) > 2):
        return True
    if not body.is_delimited:  # a list with blanks between its cells seldom has a header
        return False
    doubt = f"{first[:5]} could be a header or an edge, since its names occur nowhere else"
    if _all_linked(body, *filled[:2]):
        raise body.fault(-1, f"{doubt}: {_SAY_WHICH}")
    remarks.append(f"{doubt}. {_IF_A_HEADER}")
    return False


def _may_name_years(first: list[str], body: Table) -> bool:
    """Whether two words that occur nowhere else come before years, above cells that are none."""
    if len(first) < 3 or any(map(NUMBER.fullmatch, first[:2])) or body.contents(2).are_times:
        return False
    return all(map(_YEAR.fullmatch, first[2:])) and not _recurs(first, body, [0, 1])


def _heads_a_nameless_series(first: list[str], body: Table) -> bool:
    """pandas writes 0 above what groupby and stack give, where an edge would have its weight."""
    *names, last = first
    if last != "0" or len(names) < 2 or not body.is_delimited or any(map(NUMBER.fullmatch, names)):
        return False
    return len(body) > 2 and not _recurs(first, body, list(range(len(names))))


def _are_headings(first: list[str], body: Table) -> bool:
    """Whether it has names such as gene1 and gene2, and the nodes are not gene3 and gene4."""
    pairs = node_twins(first) or [x for x in twins(first) if len(words(first[x[0]])) > 1]
    pairs = pairs or [x for x in twins(first) if first[x[0]].lower() == "i"]
    if not pairs:
        return False
    stem, below = words(first[pairs[0][0]])[:-1], body.contents(pairs[0][0]).values
    return not stem or not any(words(text)[:-1] == stem for text in below)


def _all_linked(body: Table, one: int, other: int) -> bool:
    """Whether every other row shares a node with another, so that the first alone stands apart."""
    rows = np.arange(len(body))
    _, codes, counts = np.unique(
        list(map(hash, body.texts(one, rows) + body.texts(other, rows))),
        return_inverse=True,
        return_counts=True,
    )
    return bool((counts[codes] > 1).reshape(2, -1).any(axis=0).all())


def _is_made_up(first: list[str], body: Table, remarks: list[str]) -> bool:
    """Whether a first row of 0, 1, ... is the header that pandas writes for unnamed columns."""
    sources, targets = body.contents(0), body.contents(1)
    recurs = _recurs(first, body, [0, 1])
    if not recurs and (len(body) > 2 or not sources.are_numbers):
        return body.is_delimited or not sources.are_numbers
    if not body.is_delimited:
        return False
    if len(first) > 3 or ("0", "1") in zip(sources.cells, targets.cells, strict=True):
        return True
    remarks.append(f"{first} could be the header that pandas writes. {_IF_A_HEADER}")
    return False


def _counts_the_rest(first: list[str], body: Table, remarks: list[str]) -> bool:
    """Many lists start with their numbers of nodes and edges, which look just like an edge."""
    if not (2 <= len(first) <= 3 and all(x.isdecimal() and len(x) < 15 for x in first)):
        return False
    is_wider = len(first) > len(body.row(0))
    if (len(body) < 3 and not is_wider) or first[-1] != str(len(body)) or first[0] != first[-2]:
        return False
    n_nodes = body.count_labels(0, 1)[1]
    if int(first[0]) < n_nodes:
        return False
    if len(first) == 3 or len(body.row(0)) > 2:
        remarks.append(
            f"{first} is taken to count the nodes and edges; if it is an edge, "
            "use header=False (--no-header)."
        )
        return True
    doubt = f"{first} could count the nodes and edges, or be an edge"
    if int(first[0]) == n_nodes and len(body) > 10:
        raise body.fault(-1, f"{doubt}: {_SAY_WHICH}")
    remarks.append(f"{doubt}. {_IF_A_HEADER}")
    return False
