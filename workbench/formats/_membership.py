"""The table of who is in which community."""

from collections.abc import Container, Hashable, Iterable, Iterator, Mapping
from typing import Any

from workbench._intake.names import Label, display_names, name_column
from workbench.formats._values import plain_values, text_labels
from workbench.partition import Partition


def membership_table(
    partition: Partition,
    label: Label,
    columns: bool | Iterable[Hashable],
    more: Mapping[str, list[Any]] | None = None,
) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
    """The header and the rows. Without `label` and `columns` they are node and community alone."""
    graph = partition.graph
    table: dict[str, list[Any]] = {"node": text_labels(graph)}
    if label is not None or columns is not False:
        label = name_column(graph, label)
        table["name"] = display_names(graph, label)
    table |= {"community": partition.membership.tolist(), **(more or {})}
    for name in _chosen(partition, columns):
        if not name == label == "name":
            table[free_heading(str(name), table)] = _whole_again(
                plain_values(graph.node_data[name])
            )
    return list(table), zip(*table.values(), strict=True)


def _whole_again(values: list[Any]) -> list[Any]:
    """One missing value makes pandas hold a column of whole numbers as floats."""
    given = [x for x in values if x is not None]
    are_whole = all(isinstance(x, float) and x.is_integer() and abs(x) < 2**53 for x in given)
    if len(given) == len(values) or not are_whole:
        return values
    return [None if x is None else int(x) for x in values]


def free_heading(heading: str, taken: Container[Hashable]) -> str:
    """What to call one of the graph's own columns, where one of ours may have its name."""
    while heading in taken:
        heading += " (before)"
    return heading


def _chosen(partition: Partition, columns: bool | Iterable[Hashable]) -> list[Hashable]:
    if columns is False:
        return []
    known = list(partition.graph.node_data)
    if columns is True:
        return known
    chosen: list[Hashable] = [columns] if isinstance(columns, str) else list(columns)
    for name in chosen:
        if name not in known:
            listed = ", ".join(map(repr, known)) or "none"
            raise ValueError(f"no node attribute is named {name!r}; the graph has {listed}")
    return chosen
