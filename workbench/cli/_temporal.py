"""The command temporal: communities that are followed through slices of time."""

from __future__ import annotations

import json
import math
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import workbench as wb
from workbench._support import endings
from workbench._support.files import atomic_path
from workbench._support.wording import counted
from workbench.cli import _output
from workbench.cli._reading import add_reading_options, describe, printable, reading_options


def add_commands(commands: Any) -> None:
    about = "follow communities through time"
    command = commands.add_parser("temporal", help=about, description=about)
    command.set_defaults(run=_temporal)
    command.add_argument(
        "slices",
        nargs="+",
        metavar="FILE_OR_DATASET",
        help="a file for each slice, in order of time; or one table of edges with --time",
    )
    command.add_argument("--time", metavar="COLUMN", help="the times: a name, or a position from 0")
    command.add_argument(
        "--window",
        help="a slice's length, such as 3600, 1h, 7d or month; by default each time is a slice",
    )
    command.add_argument(
        "--coupling", type=float, default=1.0, help="higher keeps nodes in their communities (1)"
    )
    _output.add_objective_options(command)
    command.add_argument("--threads", type=int, help="by default, all cores")
    command.add_argument("-o", "--output", type=Path, help=_output.either(endings.TABLES))
    command.add_argument(
        "--plot",
        type=Path,
        metavar="FILE",
        help=f"an alluvial plot: {_output.either(_output.PICTURES)}",
    )
    _output.add_result_options(command)
    add_reading_options(command, with_nodes=False)


def _temporal(given: Namespace) -> None:
    _output.check_outputs(given, endings.TABLES)
    slices, options = _several_files(given) if given.slices[1:] else _one_table(given)
    options |= {"resolution": given.resolution, "threads": given.threads}
    options["objective"] = given.objective or "modularity"
    found = wb.temporal_communities(slices, given.coupling, given.seed, **options)
    if given.output:
        from workbench.formats._internal import write_table

        rows = ((str(name), str(node), number) for name, node, number in _rows(found))
        with atomic_path(given.output, overwrite=given.overwrite) as scratch:
            write_table(scratch, ["slice", "node", "community"], rows)
    if given.plot:
        _output.save_plot(wb.plots.alluvial(found), given)
    _summarise(found, sys.stderr if given.json else sys.stdout)
    if given.json:
        print(_as_json(found, given.seed))


def _several_files(given: Namespace) -> tuple[Any, dict[str, Any]]:
    """Each file's graph, under a short name if that tells them apart."""
    from workbench.datasets._internal import read_file_or_dataset

    if given.time is not None or given.window is not None:
        raise ValueError("--time and --window cut one table into slices; each file here is a slice")
    graphs = [read_file_or_dataset(source, reading_options(given)) for source in given.slices]
    for names in ([Path(source).stem for source in given.slices], given.slices):
        if len(set(names)) == len(names):
            return dict(zip(names, graphs, strict=True)), {}
    return graphs, {}


def _one_table(given: Namespace) -> tuple[Any, dict[str, Any]]:
    from workbench.datasets._internal import CATALOGUE

    source, options = given.slices[0], reading_options(given)
    if source in CATALOGUE and not Path(source).is_file():
        if set(options) - {"weight", "sum_repeats"} or given.time not in (None, "time"):
            raise ValueError(f"{source} is a dataset, and the options for reading are for files")
        return wb.datasets.contacts(source), options | {"time": "time", "window": given.window}
    if not Path(source).exists():
        raise FileNotFoundError(f"{source} is neither a file nor a dataset")
    if given.time is None:
        raise ValueError("name the table's column of times with --time, or give a file per slice")
    return Path(source), options | {"time": given.time, "window": given.window}


def _rows(found: wb.TemporalCommunities) -> Any:
    return found.to_frame().itertuples(index=False, name=None)


def _summarise(found: wb.TemporalCommunities, stream: Any) -> None:
    print(
        f"{counted(len(found.slices), 'slice')}: {counted(found.n_communities, 'community')}, "
        f"multislice {found.objective} {found.quality:.5f} at coupling {found.coupling:g}",
        file=stream,
    )
    for name, partition in list(zip(found.slices, found.partitions, strict=True))[
        : _output.ROWS_SHOWN
    ]:
        size = describe(partition.graph).rpartition(": ")[2]
        print(f"  {printable(name)}: {size}, {counted(len(partition), 'community')}", file=stream)
    if (more := len(found.slices) - _output.ROWS_SHOWN) > 0:
        print(f"  and {more:,} more; -o or --json gives them all", file=stream)


def _as_json(found: wb.TemporalCommunities, seed: int) -> str:
    members: dict[Any, dict[int, list[Any]]] = {name: {} for name in found.slices}
    for name, node, number in _rows(found):
        members[name].setdefault(number, []).append(node)
    content: dict[str, Any] = {"seed": seed, "coupling": found.coupling}
    content |= {"objective": found.objective, "resolution": found.resolution}
    quality = None if math.isnan(found.quality) else found.quality
    slices = [{"slice": name, "communities": each} for name, each in members.items()]
    return json.dumps(content | {"quality": quality, "slices": slices}, default=str)
