"""Which two columns of an edge table are the ends: by name, or else by position and content."""

import itertools
from collections import Counter

from workbench._intake import columns
from workbench._intake.columns import Pair
from workbench._intake.contents import MARKS
from workbench._intake.options import Options
from workbench._intake.table import Table

_OPTION = "source= and target= (--ends)"
_MOST_COLUMNS_TRIED = _MOST_KINDS_OF_CELL = 12
# The two ends of a network of one mode share at least about this much of their labels.
_TELLING_OVERLAP = 0.2
# Among so many rows, a column of weights would make a loop or repeat a pair by chance.
_ROWS_BEYOND_CHANCE = 30
_ROW_NUMBERS, _FEW_WORDS = "row numbers", "a few constant words"


def choose_ends(table: Table, options: Options, remarks: list[str]) -> Pair:
    """A choice that was not made by name adds a sentence to `remarks`."""
    if options.source is not None and options.target is not None:
        names, width = table.names or [], len(table.columns)
        source = columns.find_column(names, width, options.source)
        target = columns.find_column(names, width, options.target)
        if source == target:
            raise ValueError(f"source= and target= are both {table.describe(source)}")
        return source, target
    if table.width < 2:
        raise ValueError("a table of edges needs two columns, for their ends")
    if table.is_plain and table.names is None:
        return _plain_ends(table, remarks)
    ends, is_sure = _by_name(table)
    note = ""
    if ends is None:
        candidates = _candidates(table, options)
        ends, note = _by_content(table, candidates)
        _check_not_cells(table, ends, candidates)
        note += _like_cells(table, ends, candidates) or _further_ends(table, ends, candidates)
        is_sure = table.names is None and len(_candidates(table, Options())) == 2
    if not is_sure:
        remarks.append(
            f"The ends are taken to be {table.describe_pair(*ends)}{note}; {_OPTION} choose others."
        )
    return ends


def _plain_ends(table: Table, remarks: list[str]) -> Pair:
    """Plain rows mean (u, v, weight), so they are never rearranged on the evidence of numbers."""
    if table.width > 2 and len(table) > 2 and not table.is_text:
        third = table.contents(2)
        if third.values and not third.are_mostly_numbers:
            better, note = _better_reading(table, [0, 1, 2])
            if better:
                remarks.append(
                    f"The ends are taken to be {table.describe_pair(*better)}{note}; "
                    f"{_OPTION} choose others."
                )
                return better
        elif (better := _better_reading(table, [0, 1, 2])[0]) and not _are_small(table, 0, 1):
            remarks.append(
                "The ends are taken to be the columns at positions 0 and 1, as in (u, v, weight)"
                f"{_doubt(table, better)}."
            )
    return 0, 1


def _are_small(table: Table, *chosen: int) -> bool:
    """Whether these are a few small numbers, among which any pattern comes by chance."""
    numbers = [number for column in chosen for number in table.contents(column).whole_numbers]
    return len(numbers) == len(chosen) * len(table) and max(numbers) < 12


def _by_name(table: Table) -> tuple[Pair | None, bool]:
    """The ends that the headings name, and whether they leave no doubt."""
    names = table.headings
    named, twins = (
        [pair for pair in pairs if not _is_period(table, pair)]
        for pairs in (columns.named_pairs(names), columns.node_twins(names))
    )
    if named:
        is_exact = len(columns.words(names[named[0][0]])) == 1
        return named[0], is_exact or len(named) == 1
    usual = [pair for pair in twins if all(columns.is_usual_twin(names[i]) for i in pair)]
    if usual:
        return usual[0], True
    twins = [pair for pair in twins if not any(table.contents(i).are_measures for i in pair)]
    if len(twins) > 1:
        return max(twins, key=lambda pair: _merit(table, pair)), False
    if not twins and len(table.index) == 2 and not columns.twins(names[: len(table.columns)]):
        is_numeric = all(table.contents(i).are_numbers for i in table.columns)
        return ((table.index[0], table.index[1]) if is_numeric else None), False
    return next(iter(twins), None), False


def _is_period(table: Table, pair: Pair) -> bool:
    """From and To may be the dates between which an edge lasted."""
    if len(table.columns) < 4:
        return False
    if all(table.contents(i).are_dates for i in pair):
        return True
    is_late = min(pair) > 1 and columns.plain(table.headings[pair[1]]) == "to"
    return is_late and all(table.contents(i).are_times for i in pair)


def _merit(table: Table, pair: Pair) -> tuple[bool, int, bool]:
    """Of several ways to name the nodes, the best has no gaps, and tells the most apart."""
    is_complete = not any(table.contents(i).have_gaps or table.holds(i, {"-"}) for i in pair)
    is_legible = "symbol" in columns.plain(table.headings[pair[0]])
    return is_complete, table.count_labels(*pair)[1], is_legible


def _candidates(table: Table, options: Options) -> list[int]:
    """The columns that could be ends, in the order in which they would be taken."""
    names = table.headings
    used = (i for i in table.columns if names[i] != "" or table.contents(i).values)
    found = [i for i in itertools.islice(used, _MOST_COLUMNS_TRIED) if i != table.reserved]
    if isinstance(options.weight, str) and len(found) > 2:
        found = [i for i in found if str(names[i] or i) != options.weight]
    unweighted = [i for i in found if not columns.names_weights(names[i])]
    index = [i for i in table.index if names[i] != "" or not table.contents(i).whole_numbers]
    if len(unweighted) == 1 and not index:  # as after melt; row numbers would not repeat
        index = [i for i in table.index if not table.contents(i).all_differ]
    index = [i for i in index if i != table.reserved]
    if len(unweighted) + len(index) >= 2:
        found = unweighted
    found = index + found if len(found) < 2 else found + index
    if len(found) < 2 and not table.is_text:
        raise ValueError("a table of edges needs two columns, for their ends")
    return found if len(found) > 1 else [0, 1]


def _by_content(table: Table, candidates: list[int]) -> tuple[Pair, str]:
    """The first two columns, unless the graph that they give speaks against them."""
    first = (candidates[0], candidates[1])
    better, note = _better_reading(table, candidates)
    if better or note:
        return better or first, note
    if suspect := _suspect(table, first, candidates):
        return _by_elimination(table, candidates, *suspect)
    _check_not_words(table, candidates)
    if len(candidates) > 2 and _are_synonyms(table, first):
        return first, ", though they always go together, as an id and a name do"
    return first, ""


def _by_elimination(
    table: Table, candidates: list[int], column: int, fault: str
) -> tuple[Pair, str]:
    """No two columns share labels, as with two modes, and one of the first two is suspect."""
    first, reason = (candidates[0], candidates[1]), f"{table.describe(column)} holds {fault}"
    rest = [i for i in candidates if not _fault(table, i)]
    texts = [i for i in rest if not table.contents(i).are_numbers]
    rest = texts if len(texts) > 1 else rest
    twins = [pair for pair in columns.twins(table.headings) if set(pair) <= set(rest)]
    if fault == _FEW_WORDS:  # as the hub of a star is
        if len(texts) < 2 or len(table) < 4:
            return first, ""
        is_settled = len(rest) == 2 and rest[0] < column < rest[1]
    elif fault == _ROW_NUMBERS:  # as the nodes of a tree may be
        is_headed = _is_headed_as_row_numbers(table, column) and len(candidates) > 2
        if not (is_headed or len(texts) > 1) or (len(rest) < 2 and table.overlap(*first)):
            return first, ""
        is_settled = len(rest) > 1
    else:
        is_settled = len(rest) == 2 or bool(twins)
    if not is_settled:
        raise _refusal(table, reason, candidates)
    return twins[0] if twins else (rest[0], rest[1]), f", since {reason}"


def _check_not_cells(table: Table, ends: Pair, candidates: list[int]) -> None:
    """The columns of a matrix, such as one of people by events, draw on the same few values and
    often agree. Two ends that did so would be mostly loops."""
    if len(table) < 3 or len(candidates) < 3 or _lists_every_pair(table, ends):
        return
    are_apart = not table.overlap(*ends)
    suspects = list(ends)
    if are_apart and any(table.contents(end).all_differ for end in ends):  # a row for each person
        has_trait = any(len(table.contents(end).values) <= _MOST_KINDS_OF_CELL for end in ends)
        suspects += [i for i in candidates if has_trait and i not in ends]
    for column in suspects:
        block = [i for i in candidates if i == column or _are_alike(table, column, i)]
        values = table.contents(column).values
        are_marks = values <= {"0", "1"} or all(text.lower() in MARKS for text in values)
        fewest = 4 if table.names is None else 2 if are_marks and column in ends else 3
        if len(block) >= fewest and (are_apart or set(ends) <= set(block)):
            held = " and ".join(sorted(values)) if are_marks else "the same few values"
            reason = f"{table.describe_pair(*block[:2])} hold only {held}, as a matrix would"
            raise _refusal(table, reason, candidates)


def _lists_every_pair(table: Table, ends: Pair) -> bool:
    """A matrix that was stacked or melted has loops too, but each pair just once."""
    one, other = map(table.contents, ends)
    n_pairs, n = len(set(zip(one.cells, other.cells, strict=True))), len(one.values | other.values)
    return n > 2 and n_pairs == len(one.cells) >= n * (n + 1) / 2 and one.values == other.values


def _are_alike(table: Table, one: int, other: int) -> bool:
    first, second = table.contents(one), table.contents(other)
    shared, every = first.values & second.values, first.values | second.values
    if not shared or len(every) > min(3 * len(shared), _MOST_KINDS_OF_CELL):
        return False
    are_binary = shared == {"0", "1"} and len(every) < 4  # but for a slip, perhaps
    return are_binary or 7 * _count_loops(table, (one, other)) >= len(first.cells)


def _like_cells(table: Table, ends: Pair, candidates: list[int]) -> str:
    """The doubt that remains if each row has a label of its own, and then the same few values."""
    if len(candidates) < 4 or not table.contents(candidates[0]).all_differ:
        return ""
    last = [table.contents(i) for i in candidates[-3:]]
    few = set.union(*(contents.values for contents in last))
    are_alike = all(one.values & other.values for one, other in itertools.pairwise(last))
    if len(few) > _MOST_KINDS_OF_CELL or not are_alike:
        return ""
    if candidates[0] not in ends and all(table.contents(end).values - few for end in ends):
        return ""
    return (
        ", though several columns hold the same few values, as in a table of people by events, "
        "which takes format='matrix' (--format)"
    )


def _further_ends(table: Table, ends: Pair, candidates: list[int]) -> str:
    """A survey may give each person a row, with a column for each friend."""
    labels = table.contents(ends[0]).values | table.contents(ends[1]).values
    for column in candidates:
        contents = table.contents(column)
        is_among_labels = 2 * len(contents.values & labels) > len(contents.values)
        if column not in ends and is_among_labels and not contents.are_numbers:
            return f", though {table.describe(column)} names nodes too and gives no edges"
    return ""


def _check_not_words(table: Table, candidates: list[int]) -> None:
    """Between blanks, three columns of words that share nothing may be labels cut in two."""
    if table.is_delimited or not table.is_text or table.names or len(candidates) < 3:
        return
    contents = [table.contents(i) for i in candidates[:3]]
    if any(x.are_mostly_numbers or x.are_few_words or x.are_dates for x in contents):
        return
    if not table.overlap(*candidates[:2]):
        reason = "a label with a blank in it needs quotation marks, or tabs between the ends"
        raise _refusal(table, reason, candidates)


def _better_reading(table: Table, candidates: list[int]) -> tuple[Pair | None, str]:
    """Two columns whose shared labels show them to be the ends rather than the first two, and
    the reason. Or None, with the doubt if there is one."""
    first = (candidates[0], candidates[1])
    if len(candidates) < 3:
        return None, ""
    suspect = _suspect(table, first, candidates)
    if not suspect and _share_labels(table, first) and not table.contents(first[0]).rise:
        return None, ""
    rivals = _rivals(
        table, [i for i in candidates if _fault(table, i) in (None, _FEW_WORDS)], first
    )
    if not rivals:
        return None, ""
    rival = rivals[0]
    is_better, is_possible = _judge(table, first, rival, suspect)
    if not is_better:
        return None, _doubt(table, rival) if is_possible else ""
    reason = "they share their labels, and the first two columns hardly do"
    if suspect:
        reason = f"{table.describe(suspect[0])} holds {suspect[1]}"
    others = [pair for pair in rivals if not set(pair) & set(rival)]
    others = [pair for pair in others if not _describes(table, rival, pair)]
    if others and _are_words(table, others[0]):
        raise _refusal(table, reason, candidates)
    return rival, f", since {reason}"


def _judge(
    table: Table, first: Pair, rival: Pair, suspect: tuple[int, str] | None
) -> tuple[bool, bool]:
    """Whether a rival is the better reading, and else whether it is a possible one. Words that
    two columns share settle it, but a weight may equal a node's number by chance."""
    overlap, rival_overlap = table.overlap(*first), table.overlap(*rival)
    is_telling, has_loops = rival_overlap >= _TELLING_OVERLAP, _count_loops(table, rival) > 0
    if suspect is None:
        if 4 * overlap >= rival_overlap or _describes(table, first, rival):
            return False, False
        if is_telling and _are_synonyms(table, first):
            return True, True
        hubs, leaves = map(table.contents, first)
        is_clock = hubs.rise and first[0] not in rival
        are_stars = leaves.all_differ and hubs.are_few_numbers and len(table) > 3 * len(hubs.values)
        is_timed = is_clock and is_telling and not (has_loops or are_stars)
        is_better = _are_words(table, rival) or is_timed
        return is_better, is_telling or (is_clock and not has_loops)
    column, fault = suspect
    if _are_words(table, rival) or _is_headed_as_row_numbers(table, column):
        return True, True
    if fault == _FEW_WORDS:
        return not has_loops or rival[0] < column < rival[1], True
    if fault != _ROW_NUMBERS:
        return True, True
    # A tree or a path, too, may list each node once and in order.
    flaws, rival_flaws = _count_flaws(table, first), _count_flaws(table, rival)
    is_path = table.contents(first[1]).count_rows
    is_likelier = rival_overlap > overlap or len(table) >= _ROWS_BEYOND_CHANCE
    is_better = flaws > rival_flaws or (is_likelier and not rival_flaws and not is_path)
    return is_telling and is_better, flaws >= rival_flaws and not is_path


def _are_words(table: Table, pair: Pair) -> bool:
    return not any(table.contents(column).are_numbers for column in pair)


def _rivals(table: Table, sound: list[int], first: Pair) -> list[Pair]:
    """The other pairs of columns that share labels, the likeliest first."""
    twins, cells = columns.twins(table.headings), len(table.sample_rows())

    def are_flags(pair: Pair) -> bool:
        one, other = map(table.contents, pair)
        do_repeat = len(set(zip(one.cells, other.cells, strict=True))) < cells
        return one.are_few_words and other.are_few_words and do_repeat

    overlaps = {
        pair: table.overlap(*pair)
        for pair in itertools.combinations(sound, 2)
        if pair != first and _count_loops(table, pair) < (1 if are_flags(pair) else cells / 2)
    }
    best = max(overlaps.values(), default=0)
    return sorted(
        (pair for pair, overlap in overlaps.items() if overlap > 0 and 3 * overlap >= best),
        key=lambda pair: (
            pair not in twins,
            table.contents(pair[0]).are_numbers and table.contents(pair[1]).are_few_numbers,
            pair[1] - pair[0] > 1,
        ),
    )


def _fault(table: Table, column: int) -> str | None:
    """What a column holds, if that is seldom the labels of nodes."""
    contents = table.contents(column)
    if contents.are_times or columns.names_times(table.headings[column]):
        return "times"
    if contents.are_measures:
        return "numbers with fractions"
    if contents.amount_with_unit:
        return "amounts with a unit"
    if _is_headed_as_row_numbers(table, column) or (column == 0 and contents.count_rows):
        return _ROW_NUMBERS
    return _FEW_WORDS if contents.are_few_words or not contents.values else None


def _is_headed_as_row_numbers(table: Table, column: int) -> bool:
    heading = table.headings[column]
    is_blank = heading == "" and (column in table.index or not any(table.headings))
    return not is_blank and columns.names_row_numbers(heading) and table.contents(column).all_differ


def _suspect(table: Table, pair: Pair, candidates: list[int]) -> tuple[int, str] | None:
    """The column of a pair that seems not to be an end, and why. Labels that both share are
    nodes, whatever they look like; only row numbers meet them by chance."""
    faults = [(column, fault) for column in pair if (fault := _fault(table, column))]
    if not faults or not len(table):
        return None
    for column, fault in faults:
        is_headed = len(candidates) > 2 and columns.names_times(table.headings[column])
        if fault == _ROW_NUMBERS or is_headed:
            return column, fault
    # Numbers that both look like times are more likely ids, even if one is always the same hub.
    one, other = map(table.contents, pair)
    are_times = [x for _, x in faults] == ["times"] * 2 or one.joined(other).are_times
    if are_times and not one.are_dates:
        return None
    is_plain_to_see = any(
        table.contents(i).are_measures or table.contents(i).are_dates for i in pair
    )
    if len(candidates) == 2 and not is_plain_to_see:
        return None
    return None if _share_labels(table, pair) else faults[0]


def _share_labels(table: Table, pair: Pair) -> bool:
    one, other = (table.contents(column).values for column in pair)
    return not one.isdisjoint(other) or (
        len(table.sample_rows()) < len(table) and table.overlap(*pair) > 0
    )


def _describes(table: Table, ends: Pair, pair: Pair) -> bool:
    """Whether a pair of columns holds attributes of the nodes in the ends, such as their class."""
    both = zip(ends, pair, strict=True)
    return all(table.contents(end).determine(table.contents(column)) for end, column in both)


def _are_synonyms(table: Table, pair: Pair) -> bool:
    """Whether two columns name the same things, so that as ends they give only lone edges."""
    return len(table.contents(pair[0]).values) > 2 and _describes(table, pair, (pair[1], pair[0]))


def _count_loops(table: Table, pair: Pair) -> int:
    one, other = (table.contents(column).cells for column in pair)
    return sum(x == y for x, y in zip(one, other, strict=True))


def _count_flaws(table: Table, pair: Pair) -> int:
    """The loops and repeated pairs, which a column that is no end makes by chance."""
    one, other = (table.contents(column).cells for column in pair)
    listed = Counter(map(frozenset, zip(one, other, strict=True)))
    return _count_loops(table, pair) + listed.total() - len(listed)


def _doubt(table: Table, rival: Pair) -> str:
    source, target = (table.headings[column] or column for column in rival)
    return f", though source={source!r}, target={target!r} would fit too"


def _refusal(table: Table, reason: str, candidates: list[int]) -> ValueError:
    choices = ", ".join(
        f"{table.headings[i] or i!r} (such as {table.contents(i).cells[0][:20]!r})"
        for i in candidates
    )
    return ValueError(
        f"it is unclear which two columns hold the edges' ends, since {reason}. Choose them with "
        f"{_OPTION} from: {choices}. For a table of rows by columns, use format='matrix' (--format)"
    )
