"""The command detect: the communities of one graph."""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import workbench as wb
from workbench._support import endings
from workbench.cli import _output
from workbench.cli._output import PICTURES, either
from workbench.cli._reading import LABEL_HELP, graph_command, load
from workbench.methods.registry import METHODS, method_named

# These go to the method only if they are given, since not every method has them.
_OPTIONS = ("k", "time_limit", "rounds", "threads", "objective", "min_size", "max_size")
_CONSTRAINTS = ("k", "min_size", "max_size", "fixed")


def add_commands(commands: Any) -> None:
    detect = graph_command(commands, "detect", "find the communities of a graph", _detect)
    detect.add_argument(
        "--method", default="leiden", metavar="M", help=f"{either(list(METHODS))} (leiden)"
    )
    _output.add_objective_options(detect)
    detect.add_argument("--time-limit", type=float, metavar="SECONDS", help="for best")
    detect.add_argument("--rounds", type=int, help="for best, in place of a time")
    detect.add_argument("--threads", type=int, help="by default, all cores")
    detect.add_argument("-o", "--output", type=Path, help=either(endings.PARTITIONS))
    detect.add_argument(
        "--columns", action="store_true", help="add names and attributes to the table"
    )
    detect.add_argument("--plot", type=Path, metavar="FILE", help=f".html, {either(PICTURES)}")
    detect.add_argument("--label", metavar="COLUMN", help=LABEL_HELP)
    _output.add_result_options(detect)
    limits = detect.add_argument_group("constraints, for leiden and louvain")
    limits.add_argument("-k", type=int, help="the number of communities; it also cuts a tree")
    limits.add_argument("--min-size", type=int, metavar="N", help="the fewest nodes in one")
    limits.add_argument("--max-size", type=int, metavar="N", help="the most nodes in one")
    limits.add_argument(
        "--fixed",
        metavar="FILE",
        help="a table of nodes and labels, or a node attribute: nodes with the same label stay "
        "together, and those with different labels apart",
    )


def _detect(given: Namespace) -> None:
    from workbench._intake.names import display_names, name_column

    method_named(given.method)
    _output.check_outputs(given, endings.PARTITIONS, (*PICTURES, ".html"))
    if given.columns and not given.output:
        raise ValueError("--columns adds to the table that -o names, so give -o too")
    graph, what_was_read = load(given)
    label = name_column(graph, given.label)
    options = {name: value for name in _OPTIONS if (value := getattr(given, name)) is not None}
    if given.fixed is not None:
        options["fixed"] = _fixed(given, graph)
    found = wb.detect(graph, given.method, given.seed, resolution=given.resolution, **options)
    if given.output:
        # Unless more is asked for, a table keeps its two columns.
        is_named = given.label or given.columns or given.output.suffix.lower() == ".gexf"
        saving = {"label": label if is_named else None, "columns": given.columns}
        wb.write_partition(found, given.output, overwrite=given.overwrite, **saving)
    if given.plot and given.plot.suffix.lower() == ".html":
        # The explorer's own runs know no constraints, and would call every node unstable.
        view = wb.explore(found, label=label, stability=options.keys().isdisjoint(_CONSTRAINTS))
        view.save(given.plot, overwrite=given.overwrite)
    elif given.plot:
        _output.save_plot(wb.plots.communities(found, label=label), given)
    print(what_was_read, file=sys.stderr if given.json else sys.stdout)
    if given.json:
        from workbench.formats._internal import as_json

        return print(as_json(found, method=given.method, seed=given.seed))
    print(f"{given.method}: {len(found):,} communities, {_quality(found)}")
    _list_communities(found, display_names(graph, label))


def _fixed(given: Namespace, graph: wb.Graph) -> Any:
    from workbench._internal import attribute_names
    from workbench.formats._internal import read_node_labels

    path = Path(given.fixed)
    if given.fixed in attribute_names(graph) and not path.is_file():
        return given.fixed
    if not path.exists():
        raise FileNotFoundError(f"--fixed {given.fixed} is neither a file nor a node attribute")
    return read_node_labels(path, graph, given.encoding)


def _quality(found: wb.Partition) -> str:
    from workbench._internal import kind_of

    if not found.graph.n_edges:
        return "Q is undefined without edges"
    kind = kind_of(found.graph)
    q = f"Q = {found.modularity:.5f}" + ("" if kind.is_plain else f" ({kind} modularity)")
    if found.objective == "modularity":
        return q
    return f"{found.objective} = {found.quality:,.6g} at resolution {found.resolution:g}, {q}"


def _list_communities(found: wb.Partition, names: list[str]) -> None:
    from workbench.appearance._internal import leaders

    for number, members in enumerate(leaders(found, _output.MEMBERS_SHOWN)[: _output.ROWS_SHOWN]):
        shown = [names[node] for node in members]
        print(f"{number:>4}  {_output.listed(shown, int(found.sizes[number]))}")
    _output.say_how_many_more(len(found))
