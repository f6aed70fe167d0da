"""The smaller commands for one's own graph: local, convert and datasets."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import workbench as wb
from workbench._support import endings
from workbench._support.files import atomic_path
from workbench.cli._output import (
    MEMBERS_SHOWN,
    PICTURES,
    ROWS_SHOWN,
    add_overwrite,
    add_result_options,
    check_outputs,
    either,
    listed,
    save_plot,
)
from workbench.cli._reading import LABEL_HELP, graph_command, load


def add_commands(commands: Any) -> None:
    local = graph_command(commands, "local", "find the communities around one node", _local)
    local.add_argument("--source", required=True, metavar="NODE")
    local.add_argument("--steps", type=int, default=250, help="nodes to explore (250)")
    local.add_argument("-o", "--output", type=Path, help="R after each step, as .csv")
    local.add_argument("--plot", type=Path, metavar="FILE", help=f"a picture: {either(PICTURES)}")
    add_result_options(local)

    convert = graph_command(commands, "convert", "save a graph in another format", _convert)
    convert.add_argument("output", type=Path, help=either(endings.GRAPHS))
    add_overwrite(convert)
    for command in (local, convert):
        command.add_argument("--label", metavar="COLUMN", help=LABEL_HELP)

    datasets = commands.add_parser("datasets", help="list or download the datasets")
    datasets.add_argument("action", nargs="?", choices=["fetch"])
    datasets.add_argument("names", nargs="*", metavar="NAME", help="by default, all")
    datasets.set_defaults(run=_datasets)


def _local(given: Namespace) -> None:
    from workbench._intake.names import display_names

    check_outputs(given, (".csv",))
    graph, what_was_read = load(given)
    source, names = _node_written_as(given.source, graph), display_names(graph, given.label)
    explored = wb.local_community(graph, source, steps=given.steps, seed=given.seed)
    order, r = list(explored.order), explored.local_modularity.tolist()
    if given.output:
        from workbench.formats._internal import write_table

        with atomic_path(given.output, overwrite=given.overwrite) as scratch:
            write_table(scratch, ["node", "local_modularity"], zip(map(str, order), r, strict=True))
    if given.plot:
        save_plot(wb.plots.local_modularity(explored), given)
    print(what_was_read, file=sys.stderr if given.json else sys.stdout)
    if given.json:
        content: dict[str, Any] = {"source": source, "order": order, "local_modularity": r}
        content["enclosing"] = list(map(list, explored.enclosing))
        return print(json.dumps(content, default=str))
    print(f"{len(order):,} nodes explored from {source}")
    before = 0
    for size in list(map(len, explored.enclosing))[:ROWS_SHOWN]:
        shown = [names[graph.index(node)] for node in order[before:size][:MEMBERS_SHOWN]]
        added = listed(shown, size - before)
        print(f"R = {r[size - 1]:.3f} at {size:,} nodes, {'adding' if before else 'with'} {added}")
        before = size
    if not before:
        print("No enclosing community was found; more --steps may reach one.")


def _node_written_as(text: str, graph: wb.Graph) -> Hashable:
    """A shell gives text, while a file's labels may be numbers or dates."""
    from workbench._internal import position_of

    if position_of(graph, text) is not None:
        return text
    if text.removeprefix("-").isdecimal():
        return int(text)
    return next((node for node in graph.nodes if str(node) == text), text)


def _convert(given: Namespace) -> None:
    check_outputs(given, endings.GRAPHS)
    graph, what_was_read = load(given)
    wb.write_graph(graph, given.output, label=given.label, overwrite=given.overwrite)
    print(what_was_read)


def _datasets(given: Namespace) -> None:
    table = wb.datasets.catalogue()
    if given.action:
        for name in given.names or table.index:
            for path in wb.datasets.fetch(name):
                print(f"{name}: {path}")
        return
    print(f"{'name':18}{'nodes':>8}{'edges':>11}  {'status':12} {'kind':10} about")
    for row in table.itertuples():
        size = f"{row.nodes:>8,}{row.edges:>11,}"
        print(f"{row.Index:18}{size}  {row.status:12} {row.kind:10} {row.about}")
