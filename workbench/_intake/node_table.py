"""Joining a table of node attributes to a graph: which column is its key, and what it adds."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from workbench._intake import sides
from workbench._intake.columns import find_column, plain
from workbench._intake.contents import spell
from workbench._internal import any_storage_of, replaced
from workbench._support.feedback import notify
from workbench._support.wording import counted
from workbench.graph import Graph

KEYS = ("id", "node", "nodeid", "vertex", "name", "label", "sharedname", "key")
_OPTION = "key= (--key)"
_SIDE_KEY = "the node's name"


def as_node_table(nodes: Any) -> pd.DataFrame:
    """From a DataFrame of any library, or a named Series."""
    if isinstance(nodes, pd.DataFrame | pd.Series):
        return pd.DataFrame(nodes)
    if not hasattr(nodes, "columns"):
        raise TypeError(
            f"nodes= takes a DataFrame, or in read_graph a file; not a {type(nodes).__name__}"
        )
    import narwhals

    columns = narwhals.from_native(nodes, eager_only=True).to_dict(as_series=False)
    return pd.DataFrame(columns)


def join_nodes(graph: Graph, table: pd.DataFrame, key: str | None, *, typed: Any = None) -> Graph:
    """Match rows to nodes by their labels as text. A row that matches none is a new, lone node.

    `typed` is applied to each column but the key, for a table that is all text.
    """
    if table.columns.has_duplicates:
        name = table.columns[table.columns.duplicated()][0]
        raise ValueError(f"the table of nodes has two columns named {name!r}")
    labels = list(map(spell, graph.nodes))
    known = set(labels)
    if len(known) < len(labels):
        raise ValueError("a table of nodes is matched as text, and two labels have the same text")
    table, side_of_rows = _keyed_by_side(graph, table, key)
    prefix = "" if side_of_rows is None else _prefixes(graph)[side_of_rows]
    key = _SIDE_KEY if prefix else key
    table, at = _with_key(table, key, known)
    given = table.iloc[:, at].tolist()
    keys = pd.Index(_as_labels(given, known), dtype=object)
    given = [text if isinstance(x, str) else x for x, text in zip(given, keys, strict=True)]
    if "" in keys:
        raise ValueError(f"a row of the table of nodes has no {table.columns[at]!r}")
    if keys.has_duplicates:
        raise ValueError(f"the table of nodes lists {given[keys.duplicated().argmax()]!r} twice")

    lone = [_like(graph, x) for x, text in zip(given, keys, strict=True) if text not in known]
    if lone:
        notify(f"The table adds {counted(len(lone), 'node')} without edges, such as {lone[0]!r}.")
    if prefix:  # the table is not about the other side
        known = {label for label in known if label.startswith(prefix)}
    if unlisted := len(known.difference(keys)):
        notify(
            f"The table of nodes lacks {counted(unlisted, 'node')}, whose attributes are missing."
        )
    attributes = table.drop(columns=table.columns[at]).set_axis(keys)
    attributes = attributes if typed is None else attributes.apply(typed)
    order, storage = labels + list(map(spell, lone)), any_storage_of(graph)
    own, side = graph.node_data.set_axis(labels), storage.side
    attributes = attributes.reindex(order)
    if prefix and lone:  # a gap would turn whole ids into floats
        ids = [str(x).removeprefix(prefix) for x in lone]
        are_whole = own["id"].dtype.kind in "iu" and all(map(str.isdecimal, ids))
        own = own.reindex(order).assign(id=[*own["id"], *(map(int, ids) if are_whole else ids)])
    if side is not None:
        side = _with_lone_sides(side, attributes, side_of_rows)
        kept = sides.without_side_columns(dict(attributes.items()), side)
        attributes = pd.DataFrame(kept, attributes.index).drop(columns="side", errors="ignore")
    if both := [name for name in attributes if name in own]:
        notify(f"The table of nodes replaces the graph's own {both}.")
    return replaced(
        graph,
        nodes=[*graph.nodes, *lone],
        offsets=np.pad(storage.offsets, (0, len(lone)), "edge"),
        loops=np.pad(storage.loops, (0, len(lone))) if storage.loops.size else None,
        node_data=own.drop(columns=both).reindex(order).join(attributes),
        side=side,
    )


def states_sides(table: pd.DataFrame) -> bool:
    """Whether a table of nodes says which side each is on, so that the edges need not."""
    return any(name in table and sides.are_flags(table[name]) for name in sides.SIDE_COLUMNS)


def _keyed_by_side(
    graph: Graph, table: pd.DataFrame, key: str | None
) -> tuple[pd.DataFrame, int | None]:
    """Where the sides shared their ids, nodes have names like 'movieId 7'. A table whose key is
    headed movieId is then about that side. Gives the table with such names, and the side."""
    prefixes = _prefixes(graph)
    if not prefixes or any(_has_names(cells, prefixes) for cells in _columns_and_index(table)):
        return table, None
    if table.index.name is not None and table.index.name not in table.columns:
        table = table.reset_index()
    names = list(table.columns)
    for at in range(len(names)) if key is None else [find_column(names, len(names), key)]:
        for side, prefix in enumerate(prefixes):
            if plain(names[at]) == plain(prefix):
                ids = _as_labels(table.iloc[:, at].tolist(), set(map(spell, graph.node_data["id"])))
                if "" in ids:
                    raise ValueError(f"a row of the table of nodes has no {names[at]!r}")
                table = table.drop(columns=names[at]).reset_index(drop=True)
                return table.assign(**{_SIDE_KEY: [prefix + text for text in ids]}), side
    one, other = (prefix.strip() for prefix in prefixes)
    raise ValueError(
        "the graph's two sides share their ids, so it is unclear which side the table of nodes "
        f"is about: head its column of ids {one!r} or {other!r}"
    )


def _prefixes(graph: Graph) -> list[str]:
    """What stands before the ids in the names of each side's nodes, if they are named so."""
    side = any_storage_of(graph).side
    if side is None or "id" not in graph.node_data or np.unique(side).size < 2:
        return []
    firsts = [int(np.argmax(side == which)) for which in (0, 1)]
    named = [(spell(graph.nodes[i]), f" {graph.node_data['id'].iloc[i]}") for i in firsts]
    if not all(label.endswith(id_) for label, id_ in named):
        return []
    return [label.removesuffix(id_) + " " for label, id_ in named]


def _columns_and_index(table: pd.DataFrame) -> list[Any]:
    return [table.index, *(column for _, column in table.items())]


def _has_names(cells: Any, prefixes: list[str]) -> bool:
    return any(isinstance(cell, str) and cell.startswith(tuple(prefixes)) for cell in cells)


def _with_lone_sides(side: np.ndarray, attributes: pd.DataFrame, known: int | None) -> np.ndarray:
    """A node without edges joins the side of the nodes that the table likens it to."""
    n_lone = len(attributes) - side.size
    if known is not None:
        return np.pad(side, (0, n_lone), constant_values=known)
    for name in sides.SIDE_COLUMNS if n_lone else ():
        stated = sides.as_sides(attributes[name]) if name in attributes else None
        for guess in () if stated is None else (stated, 1 - stated):
            if np.array_equal(guess[: side.size], side):
                return guess
    if n_lone:
        notify("The nodes without edges are put on side 0. A column 'side' of 0 and 1 settles it.")
    return np.pad(side, (0, n_lone))


def _as_labels(cells: list[Any], labels: set[str]) -> list[str]:
    """The cells as text. A missing value makes pandas write the id 7 as 7.0."""
    texts = list(map(spell, cells))
    if labels.isdisjoint(texts) and all(re.fullmatch(r"\d+\.0|", text) for text in texts):
        return [text.removesuffix(".0") for text in texts]
    return texts


def _like(graph: Graph, label: Hashable) -> Hashable:
    """An id that a missing value made a float comes back whole."""
    if isinstance(label, float) and label.is_integer():
        return int(label) if graph.n_nodes and type(graph.nodes[0]) is int else spell(label)
    return label


def _with_key(table: pd.DataFrame, key: str | None, labels: set[str]) -> tuple[pd.DataFrame, int]:
    """The table, with its index as a last column if that means something, and the key's place."""
    width, index = table.shape[1], table.index
    name = "index" if index.name is None else index.name
    with_index = table
    if name not in table.columns:
        with_index = table.copy(deep=False)
        with_index[name] = index.to_flat_index()
    counts_rows = index.name is None and index.dtype.kind in "iu"
    if key is not None:
        at = find_column(list(with_index.columns), width, key)
        if labels and labels.isdisjoint(_as_labels(with_index.iloc[:, at].tolist(), labels)):
            raise ValueError(f"{with_index.columns[at]!r} holds none of the graph's labels")
    else:
        at = _guess_key(with_index, labels, None if counts_rows else width)
    return (table if counts_rows and at < width else with_index), at


def _counts_rows(name: Any, column: pd.Series) -> bool:
    """Whether these are the numbers that pandas gives the rows, in memory or in a file."""
    if name not in ("index", "", "Unnamed: 0"):
        return False
    return sorted(map(spell, column.tolist())) == sorted(map(str, range(len(column))))


def _guess_key(table: pd.DataFrame, labels: set[str], index_at: int | None) -> int:
    names = list(table.columns)
    cells = [set(_as_labels(column.tolist(), labels)) for _, column in table.items()]
    matches = [len(labels & column) for column in cells]
    if not matches or (labels and not max(matches)):
        raise ValueError("no column of the table of nodes holds the graph's labels")
    named = [i for key in KEYS for i, name in enumerate(names) if plain(name) == key]
    named += [index_at] if index_at is not None and index_at < len(names) else []
    distinct = [i for i in range(len(names)) if len(cells[i]) == len(table) and matches[i]]
    best = max((matches[i] for i in distinct), default=0)

    # A column of ranks or ages may match more labels by chance than the true key does.
    if fitting := [i for i in named if 2 * matches[i] >= best and (matches[i] or not labels)]:
        at = max(fitting, key=matches.__getitem__)
        if matches[at] < best:
            notify(
                f"The table of nodes is joined on {names[at]!r}, though "
                f"{names[matches.index(best)]!r} matches more labels; {_OPTION} chooses another."
            )
        return at
    fitting = [i for i in distinct if 2 * matches[i] >= best] or [matches.index(max(matches))]
    proper = [i for i in fitting if not _counts_rows(names[i], table.iloc[:, i])]
    if proper and matches[proper[0]] >= max(matches[i] for i in {*fitting} - {*proper[1:]}):
        fitting = proper
    ids = [i for i in fitting if plain(names[i]).endswith("id")]
    rivals = [i for i in fitting if matches[i] == best]
    if len(ids) == 1 or len(fitting) == 1 or (rivals and rivals[0] == 0):
        at = ids[0] if len(ids) == 1 else fitting[0]
    elif len(rivals) == 1 and 0 not in fitting:
        at = rivals[0]
    else:
        choices = " or ".join(repr(names[i]) for i in fitting)
        raise ValueError(
            f"the key of the table of nodes could be {choices}: name it with {_OPTION}"
        )
    notify(f"The table of nodes is joined on {names[at]!r}; {_OPTION} chooses another column.")
    return at
