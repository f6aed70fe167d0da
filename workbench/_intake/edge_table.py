"""The graph that a table means. Files, DataFrames, arrays and rows all come here."""

import re
from collections import Counter
from typing import Any

import numpy as np

from workbench._intake import columns, signs, summary
from workbench._intake.build import build_graph
from workbench._intake.columns import Pair
from workbench._intake.ends import choose_ends
from workbench._intake.header import with_header
from workbench._intake.layout import matrix_layout
from workbench._intake.matrix_table import graph_of_layout
from workbench._intake.objects import table_of_rows
from workbench._intake.options import Options
from workbench._intake.table import Edges, Table
from workbench._support.feedback import notify
from workbench.graph import Graph

# Cytoscape names an edge "source (interaction) target", and exports no columns for its ends.
_EDGE_NAME = re.compile(r"(.+?) \(([^()]*)\) (.+)", re.S)
_LIST_MARK = re.compile(r"\s*[,;|]\s*")
_ADDRESS = re.compile(r"\S+@\S+")
_MOST_COLUMNS_OFFERED = 50
# By a column's heading, its words for an arc and for an edge that goes both ways.
_DIRECTION_WORDS = {
    "type": (("directed",), ("undirected", "mutual")),
    "directed": (("true", "yes", "1"), ("false", "no", "0")),
}


def graph_of_table(table: Table, options: Options, *, directed: bool | None = None) -> Graph:
    """The graph of an adjacency matrix or of a table of edges, with one notice of all guesses."""
    if layout := matrix_layout(table, options):
        return graph_of_layout(layout, options)
    remarks: list[str] = []
    table = with_header(table, options, remarks)
    edges, weights, details = listed_edges(table, options, remarks, directed=directed)
    return build_graph(*edges, weights, **details)


def listed_edges(
    table: Table, options: Options, remarks: list[str], *, directed: bool | None = None
) -> tuple[Edges, np.ndarray | None, dict[str, Any]]:
    """The ends and the weight of each row below the header, and `build_graph`'s other options."""
    if (named := _column_of_edge_names(table, options)) is not None:
        ends, edges = (named, named), _split_edge_names(table, named)
        described = f"both ends from {table.describe(named)}"
        remarks.append(
            f"The ends are taken from the edges' names in {table.describe(named)}; "
            "source= and target= (--ends) choose columns instead."
        )
    else:
        ends = choose_ends(table, options, remarks)
        if table.reserved in ends:
            raise ValueError(f"{table.describe(table.reserved)} cannot be both an end and the time")
        edges, described = table.edges(*ends), f"ends from {table.describe_pair(*ends)}"
        _check_two_modes(table, ends, options, remarks)
        _check_not_lists(table, ends, remarks)
    _check_blanks(edges, remarks)
    weight, weights = _weights(table, ends, edges, options, remarks)
    if remarks:
        notify(" ".join(remarks))
    summary.record(
        described
        + (", no weights" if weight is None else f", weights from {table.describe(weight)}"),
        (edges.nodes[edges.sources[0]], edges.nodes[edges.targets[0]]) if len(table) else None,
    )
    return (
        edges,
        weights,
        dict(
            kind=options.kind,
            directed=_directions(table, options, directed),
            side="ends",
            side_names=_side_names(table, ends),
            sum_repeats=options.sum_repeats,
            weight_name="weight" if weight is None else str(table.headings[weight] or "weight"),
        ),
    )


def _column_of_edge_names(table: Table, options: Options) -> int | None:
    names = table.headings
    if options.source is not None or not len(table) or not any(names):
        return None
    plains = list(map(columns.plain, names))
    found = [plains.index(name) for name in ("sharedname", "name") if name in plains]
    found = [i for i in found if all(map(_EDGE_NAME.fullmatch, table.contents(i).cells))]
    return found[0] if found and not columns.named_ends(names) else None


def _split_edge_names(table: Table, column: int) -> Edges:
    rows, plains = np.arange(len(table)), list(map(columns.plain, table.headings))
    given = [plains.index(x) for x in ("sharedinteraction", "interaction") if x in plains]
    kinds = table.texts(given[0], rows) if given else [""] * len(table)
    pairs = []
    for row, (name, kind) in enumerate(zip(table.texts(column, rows), kinds, strict=True)):
        ends = name.split(f" ({kind}) ")
        ends = ends if len(ends) == 2 else re.split(r" \([^()]*\)(?= )", name)
        if len(ends) != 2:
            raise table.fault(row, f"{name!r} does not name two ends, as 'a (pp) b' does")
        pairs.append([end.strip() for end in ends])
    return table_of_rows(pairs).edges(0, 1)


def _weights(
    table: Table, ends: Pair, edges: Edges, options: Options, remarks: list[str]
) -> tuple[int | None, np.ndarray | None]:
    """The column of the weights, and those weights with any signs that are wanted."""
    sign_at = signs.sign_among(
        [name if i not in ends else "" for i, name in enumerate(table.headings)]
    )
    if sign_at is None and options.signed is not None:
        others = (i for i in table.columns[:_MOST_COLUMNS_OFFERED] if i not in ends)
        sign_at = next((i for i in others if signs.are_sign_words(table.contents(i).cells)), None)
    is_read = sign_at is not None and options.signed is not None
    cells = table.texts(sign_at, np.arange(len(table))) if sign_at is not None and is_read else []
    if not (is_read and signs.are_read(cells, options.signed)):
        weight = _choose_weight(table, ends, options, remarks)
        if sign_at is not None and sign_at != weight and options.signed is None and options.weight:
            remarks += signs.unread_signs(table.headings[sign_at], table.contents(sign_at).cells)
        return weight, None if weight is None else table.weights(weight, edges)
    weight = None if options.signs_only else _choose_weight(table, ends, options, remarks, sign_at)
    sizes = None if weight is None or weight == sign_at else table.weights(weight, edges)
    return sign_at if weight is None else weight, signs.with_signs(sizes, cells, *edges)


def _choose_weight(
    table: Table, ends: Pair, options: Options, remarks: list[str], sign_at: int | None = None
) -> int | None:
    if not options.weight or (table.is_plain and not len(table)):
        return None
    names = table.headings
    others = [i for i in table.columns if i not in (*ends, sign_at, table.reserved)]
    # The first column without a heading after an end is where a plain list has its weights.
    unnamed = [i for i in others if names[i] == "" and (i > min(ends) or min(ends) in table.index)]
    unnamed = [i for i in unnamed[:_MOST_COLUMNS_OFFERED] if not table.is_empty(i)]
    if isinstance(options.weight, str):
        return _chosen_weight(table, ends, options.weight, unnamed)

    usual = columns.usual_weight(
        [names[i] for i in others], lambda i: table.contents(others[i]).are_numbers
    )
    if usual is not None and "weight" in columns.plain(names[others[usual]]):
        if table.contents(others[usual]).are_times and table.contents(others[usual]).rise:
            remarks.append(
                f"The weights in {table.describe(others[usual])} look like times; "
                "weight=None (--no-weights) ignores them."
            )
        return others[usual]
    is_due = table.is_plain and ends == (0, 1)
    numeric = [i for i in unnamed if is_due or table.contents(i).are_mostly_numbers]
    if numeric[:1] != unnamed[:1] or (numeric and _describes_first_end(table, numeric[0], ends)):
        numeric = []
    guesses = numeric if usual is None else [others[usual]]
    clocks = [i for i in numeric if not is_due and table.contents(i).are_elapsed_times]
    if amounts := [i for i in guesses if i not in clocks and not table.contents(i).are_times]:
        if not (is_due and amounts == unnamed[:1]):
            described = table.describe(amounts[0])
            remarks.append(columns.weight_taken(described[0].upper() + described[1:]))
        elif not table.is_text:
            _check_not_keys(table, remarks)
        return amounts[0]
    if guesses:
        choice = names[guesses[0]] or guesses[0]
        remarks.append(
            f"The graph is taken as unweighted, since {table.describe(guesses[0])} looks like "
            f"times; to take it as the weight, use weight={choice!r} (--weight)."
        )
    else:
        _offer_weights(table, others[:_MOST_COLUMNS_OFFERED], ends, remarks)
    return None


def _offer_weights(table: Table, others: list[int], ends: Pair, remarks: list[str]) -> None:
    """Name the columns that the user may have meant as weights."""
    amounts = {i: amount for i in others if (amount := table.contents(i).amount_with_unit)}
    offered = [i for i in others if i in amounts or table.contents(i).are_mostly_numbers]
    if offered := [i for i in offered if _may_be_weights(table, i, ends)]:
        remarks.append(columns.weight_offered(list(map(table.describe, offered))))
    if with_units := [i for i in offered if i in amounts]:
        remarks.append(
            f"Weights must be plain numbers, so first remove the unit from cells such as "
            f"{amounts[with_units[0]]!r} in {table.describe(with_units[0])}."
        )


def _describes_first_end(table: Table, column: int, ends: Pair) -> bool:
    """Whether a column between the ends goes with the first, as an id goes with a name."""
    end, contents = table.contents(min(ends)), table.contents(column)
    return min(ends) < column < max(ends) and end.determine(contents)


def _may_be_weights(table: Table, column: int, ends: Pair) -> bool:
    name = table.headings[column]
    if name == "":
        return column > min(ends)
    if any(column in pair for pair in columns.node_twins(table.headings)):
        return False
    return not columns.names_row_numbers(name) and columns.words(name)[-1:] != ["id"]


def _chosen_weight(table: Table, ends: Pair, wanted: str, unnamed: list[int]) -> int:
    names = table.names or []
    if not any(table.headings):
        if wanted == "weight" and unnamed:
            return unnamed[0]
        if counted := re.fullmatch(r"column (\d{1,4})", wanted):  # this name counts from 1
            wanted = str(int(counted[1]) - 1)
    column = columns.find_column(names, len(table.columns), wanted)
    if column in ends:
        raise ValueError(f"{table.describe(column)} cannot be both an end and the weight")
    return column


def _check_not_keys(table: Table, remarks: list[str]) -> None:
    """A multigraph of networkx lists (u, v, key), where the key counts a pair's edges from 0."""
    if len(table) < 3 or table.contents(2).cells[0] != "0":
        return
    seen: Counter[frozenset[str]] = Counter()
    for *pair, key in map(table.row, range(min(len(table), 1000))):
        if key != str(seen[frozenset(pair)]):
            return
        seen[frozenset(pair)] += 1
    remarks.append(
        "The third values are taken as weights, and 0 is no edge. If they are a multigraph's "
        "keys, pass the multigraph itself, or use weight=None."
    )


def _check_two_modes(table: Table, ends: Pair, options: Options, remarks: list[str]) -> None:
    """Users and films may both be numbered from 1, and would then be the same nodes."""
    names = [table.headings[end] for end in ends]
    if options.bipartite is not None or "" in names or not columns.are_two_kinds(*names):
        return
    are_ids = all(columns.words(name)[-1:] == ["id"] for name in names)
    if options.source is not None and not are_ids:
        return
    if all(table.contents(end).are_numbers for end in ends) and table.overlap(*ends):
        remarks.append(
            f"{table.describe_pair(*ends)} share {table.count_labels(*ends)[0]:,} ids, and each is "
            "taken as one node. If they number two kinds of node (a two-mode network), use "
            "bipartite=True (--bipartite)."
        )


def _check_not_lists(table: Table, ends: Pair, remarks: list[str]) -> None:
    """A cell may list several nodes, as one of a message's recipients does."""
    labels = table.contents(ends[0]).values | table.contents(ends[1]).values
    for label in sorted(filter(_LIST_MARK.search, labels)):
        if all(part in labels or _ADDRESS.fullmatch(part) for part in _LIST_MARK.split(label)):
            remarks.append(
                f"{label[:60]!r} is taken as one node, though it seems to list several. "
                "If so, give each its own row."
            )
            return


def _check_blanks(edges: Edges, remarks: list[str]) -> None:
    """A stray blank cannot be seen in a spreadsheet, but it makes two nodes of one."""
    labels = [label for label in edges.nodes if isinstance(label, str)]
    if not any(label != label.strip() or "  " in label for label in labels):
        return
    spellings: dict[str, str] = {}
    for label in labels:
        if (other := spellings.setdefault(" ".join(label.split()), label)) != label:
            remarks.append(
                f"Labels that differ only by blanks, such as {other[:60]!r} and {label[:60]!r}, "
                "are taken as different nodes. If they are the same, remove the stray blanks."
            )
            return


def _side_names(table: Table, ends: Pair) -> tuple[str, str]:
    one, other = (str(table.headings[end]) for end in ends)
    return (one, other) if one and other and one != other else ("source", "target")


def _directions(table: Table, options: Options, said: bool | None) -> bool | np.ndarray | None:
    """Which rows are arcs. Gephi's edge tables say so in a column."""
    for column, name in enumerate(table.headings):
        if columns.plain(name) not in _DIRECTION_WORDS:
            continue
        one_way, both_ways = map(_in_any_case, _DIRECTION_WORDS[columns.plain(name)])
        if options.directed and table.holds(column, both_ways):
            cells = table.texts(column, np.arange(len(table)))
            return np.array([cell.lower() not in both_ways for cell in cells])
        if table.holds(column, one_way):
            return True
    return said


def _in_any_case(words: tuple[str, ...]) -> set[str]:
    return {spelt for word in words for spelt in (word, word.title(), word.upper())}
