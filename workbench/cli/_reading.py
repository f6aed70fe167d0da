"""How a command is told which graph to read, and how it says what it read."""

from __future__ import annotations

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import workbench as wb

LABEL_HELP = "the node attribute that names the nodes; by default an evident one"
_READING = (
    "format",
    "nodes",
    "key",
    "header",
    "delimiter",
    "decimal",
    "encoding",
    "member",
    "sheet",
    "directed",
    "signed",
    "bipartite",
)


def graph_command(commands: Any, name: str, about: str, run: Any) -> ArgumentParser:
    parser: ArgumentParser = commands.add_parser(name, help=about, description=about)
    parser.set_defaults(run=run)
    parser.add_argument("graph", metavar="FILE_OR_DATASET")
    add_reading_options(parser, with_nodes=True)
    return parser


def add_reading_options(parser: ArgumentParser, *, with_nodes: bool) -> None:
    kind = parser.add_argument_group("the kind of graph; a dataset or a .wbg file knows its own")
    for flag, meaning in (
        ("--directed", "keep the edges' directions"),
        ("--signed", "allow negative weights"),
        ("--bipartite", "two kinds of node, such as people and events"),
    ):
        kind.add_argument(flag, action=BooleanOptionalAction, help=meaning)
    reading = parser.add_argument_group("reading the file, where its content does not settle it")
    reading.add_argument(
        "--format", help="edges, matrix, adjacency-list, sif, json, gml, graphml, pajek, ..."
    )
    weights = reading.add_mutually_exclusive_group()
    weights.add_argument(
        "--weight", metavar="COLUMN", help="the weights: a name, or a position from 0"
    )
    weights.add_argument("--no-weights", action="store_true")
    reading.add_argument(
        "--sum-repeats", action="store_true", help="count repeated pairs as weight"
    )
    if with_nodes:
        reading.add_argument("--nodes", metavar="FILE", help="a table of node attributes")
        reading.add_argument("--key", metavar="COLUMN", help="the labels in the table of nodes")
    reading.add_argument(
        "--ends", nargs=2, metavar="COLUMN", help="an edge's two ends: names, or positions from 0"
    )
    reading.add_argument("--header", action=BooleanOptionalAction)
    reading.add_argument("--delimiter", type=lambda text: "\t" if text in (r"\t", "tab") else text)
    reading.add_argument("--decimal", choices=[".", ","], metavar="MARK")
    reading.add_argument("--encoding")
    reading.add_argument(
        "--member", help="the file in a zip archive, or the array in a .npz or .mat"
    )
    reading.add_argument("--sheet", help="the sheet of a workbook")


def reading_options(given: Namespace) -> dict[str, Any]:
    """The arguments of `read_graph` that the user gave."""
    options = {name: value for name in _READING if (value := vars(given).get(name)) is not None}
    options |= dict(zip(("source", "target"), given.ends or (), strict=False))
    if given.weight or given.no_weights:
        options["weight"] = given.weight
    if given.sum_repeats:
        options["sum_repeats"] = True
    return options


def load(given: Namespace) -> tuple[wb.Graph, str]:
    """The graph, and two lines that let the user see whether it is the one they meant."""
    from workbench._intake.summary import summarised
    from workbench.datasets._internal import read_file_or_dataset

    with summarised() as summary:
        graph = read_file_or_dataset(given.graph, reading_options(given))
    details = [summary.columns] if summary.columns and Path(given.graph).exists() else []
    edge = summary.first_edge if details else None
    if edge and graph.is_bipartite and edge[0] not in graph.nodes:  # the sides shared their ids
        edge = None
    if edge := edge or _first_edge(graph):
        details.append(f"first edge {edge[0]!r} {'->' if graph.is_directed else '-'} {edge[1]!r}")
    return graph, f"{printable(describe(graph))}\n  {'; '.join(details) or 'no edges'}"


def _first_edge(graph: wb.Graph) -> tuple[Hashable, Hashable] | None:
    from workbench._internal import any_storage_of

    storage = any_storage_of(graph)
    if storage.neighbours.size:
        source = int(storage.offsets.searchsorted(0, "right")) - 1
        return graph.nodes[source], graph.nodes[storage.neighbours[0]]
    looped = [graph.nodes[position] for position in storage.loops.nonzero()[0][:1]]
    return (looped[0], looped[0]) if looped else None


def describe(graph: wb.Graph) -> str:
    return repr(graph).removeprefix("<Graph").lstrip(": ").removesuffix(">")


def printable(label: object) -> str:
    """A label must not be able to steer the terminal."""
    return text if (text := str(label)).isprintable() else repr(text)
