"""Time the workbench beside its peers, in one run, and print the tables in Markdown.

Keep the machine otherwise idle. The downloadable datasets and the peers are needed:
`python3 run.py bench` installs the latter.
"""

import argparse
import os
import platform
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import psutil

from benchmarks import exact, kinds, loading, methods, scale
from benchmarks.kept import kept
from benchmarks.large_graphs import GRAPHS
from benchmarks.races import Races
from benchmarks.timing import Row, markdown

# The suites of `Races`, which keep each cell. The others are kept when they have finished.
RACES, RACES_ON_REQUEST = ["louvain", "threads", "leiden", "detect"], ["best"]
SUITES = {
    "kinds": kinds.kinds,
    "cnm": methods.cnm,
    "girvan-newman": methods.girvan_newman,
    "local": methods.local,
    "reading": loading.reading,
    "start-up": loading.start_up,
    "scale": scale.scale,
    "bipartition": exact.bipartition,
}
ON_REQUEST = {
    "records": exact.records,
    "bounds": exact.bounds,
    "agreement": exact.agreement,
    "huge": scale.huge,
}
PACKAGES = ["numba", "igraph", "leidenalg", "networkit", "scikit-network", "networkx", "highspy"]
PACKAGES += ["sc-cluster-libreville", "graspologic-native", "vieclus"]


def main() -> None:
    given = _arguments()
    os.environ["WORKBENCH_PROGRESS"] = "0"
    warnings.simplefilter("ignore")
    memory = psutil.virtual_memory().total / 2**30
    print(f"{os.cpu_count()} cores of {platform.machine()}, {memory:.0f} GiB", end="; ")
    print(f"Python {platform.python_version()}", *_versions(), sep=", ")
    with tempfile.TemporaryDirectory() as temporary:
        folder = given.keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        races = Races(folder, given.graph or list(GRAPHS), given.patience)
        for name in given.suites:
            print(f"\n## {name}\n", flush=True)
            for line in markdown(_rows(name, races)):
                print(line, flush=True)


def _arguments() -> argparse.Namespace:
    usual, others = [*RACES, *SUITES], [*RACES_ON_REQUEST, *ON_REQUEST]
    parser = argparse.ArgumentParser(prog="python3 run.py bench", description=__doc__)
    about = f"by default {', '.join(usual)}; on request also {', '.join(others)}"
    parser.add_argument("suites", nargs="*", default=usual, metavar="SUITE", help=about)
    parser.add_argument(
        "--keep",
        type=Path,
        metavar="FOLDER",
        help="keep graphs and measurements there, and measure only what it does not have yet",
    )
    parser.add_argument(
        "--graph",
        action="append",
        choices=GRAPHS,
        help=f"run {', '.join(RACES)} on this graph only; it may be given several times",
    )
    parser.add_argument(
        "--patience",
        type=float,
        default=120,
        metavar="SECONDS",
        help="stop a peer, or the stable run of detect, after this time on one graph (default 120)",
    )
    given = parser.parse_args()
    if unknown := set(given.suites) - {*usual, *others}:
        parser.error(f"no suite is named {unknown.pop()!r}: {about}")
    return given


def _rows(suite: str, races: Races) -> Iterable[Row]:
    if suite in RACES + RACES_ON_REQUEST:
        return getattr(races, suite)()
    return kept(races.folder, f"suite {suite}", lambda: list((SUITES | ON_REQUEST)[suite]()))


def _versions() -> Iterator[str]:
    for package in PACKAGES:
        with suppress(PackageNotFoundError):
            yield f"{package} {version(package)}"


main()
