"""Louvain, Leiden, `detect` and `best`, beside their peers and beside themselves."""

import importlib.util
import statistics
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from timeit import timeit
from typing import Any

import workbench as wb
from benchmarks import peers
from benchmarks.kept import kept
from benchmarks.large_graphs import path_of
from benchmarks.timing import Row, Timing, in_own_process, measure, versus

# Our Leiden is given these numbers of iterations in turn, until it is this close to a peer's Q.
_LADDER, _SAME_Q = (1, 2, 3, 4, 6, 8, 12, 16), 1e-4
_EDGES_FOR_THREADS = 10**6
_BEST_ON = "celegans-metabolic", "email", "power", "erdos02", "pgp", "as-22july06", "cond-mat-2005"
_BEST_SECONDS, _SEEDS_IN_TURNS = 30, 7


@dataclass(frozen=True)
class Races:
    """Each public method is a suite. Every cell is kept in `folder` as soon as it is measured."""

    folder: Path
    graphs: list[str]
    patience: float  # the seconds after which a peer, or our stable run, is stopped

    def louvain(self) -> Iterator[Row]:
        ratios = []
        for name in self.graphs:
            ours, finished = self._ours(name, "louvain"), []
            for peer in peers.PEERS["louvain"]:
                theirs = self._theirs(name, "louvain", peer)
                yield _row(name, ours, peer, theirs)
                finished += [theirs.seconds] if isinstance(theirs, Timing) else []
            ratios += [min(finished) / ours.seconds] if finished else []
        yield self._headline(ratios, "Times as fast") | {"Peer": "the fastest on each"}

    def leiden(self) -> Iterator[Row]:
        """The time in which we reach the Q of each peer."""
        ratios, missed, leads = defaultdict(list), defaultdict(list), defaultdict(list)
        for name in self.graphs:
            for peer in peers.PEERS["leiden"]:
                theirs = self._theirs(name, "leiden", peer)
                goal = theirs.q - _SAME_Q if isinstance(theirs, Timing) else -1
                for iterations in _LADDER:
                    if (ours := self._ours(name, "leiden", iterations=iterations)).q >= goal:
                        break
                row = _row(name, ours, peer, theirs) | {"Our iterations": iterations}
                if ours.q < goal:
                    row["Times as fast"] = "Q not reached"
                    missed[peer].append(name)
                elif isinstance(theirs, Timing):
                    ratios[peer].append(theirs.seconds / ours.seconds)
                    leads[name].append(ratios[peer][-1])
                yield row
        for peer in peers.PEERS["leiden"]:
            note = f"; Q not reached on {', '.join(missed[peer])}" if missed[peer] else ""
            yield self._headline(ratios[peer], "Times as fast") | {"Peer": peer + note}
        lost = {name for names in missed.values() for name in names}
        least = [min(lead) for name, lead in leads.items() if name not in lost]
        yield self._headline(least, "Times as fast") | {"Peer": "the closest on each"}

    def threads(self) -> Iterator[Row]:
        """What Louvain gains by a second thread, above a million edges."""
        large = [x for x in self.graphs if self._graph(x).n_edges > _EDGES_FOR_THREADS]
        ratios = []
        for name in large:
            one, two = (self._ours(name, "louvain", threads=count) for count in (1, 2))
            ratios.append(one.seconds / two.seconds)
            yield {"Graph": name, "Times as fast": f"{ratios[-1]:.2f}"}
        yield _mean_and_range(ratios, len(large), "Times as fast")

    def detect(self) -> Iterator[Row]:
        """The default's time beside two iterations', and its Q beside the stable result's."""
        ratios = []
        for name in self.graphs:
            two, default = kept(self.folder, f"detect {name}", partial(self._in_turns, name))
            path = str(path_of(name, self.folder))
            pair = self._apart(f"stable {name}", beside_stable, path)
            ratios.append(default / two)
            yield {
                "Graph": name,
                "`detect`, s": f"{default:.3g}",
                "Times as long": f"{ratios[-1]:.1f}",
                **_stable_cells(pair),
            }
        yield self._headline(ratios, "Times as long")

    def best(self) -> Iterator[Row]:
        """`best` beside VieClus, each for the same time. VieClus has one core; we try both."""
        if importlib.util.find_spec("vieclus") is None:
            yield {"Left out": "This race needs VieClus: pip install vieclus"}
            return
        for name in _BEST_ON:
            row: Row = {"Graph": name}
            for threads, words in ((1, "1 thread"), (None, "all cores")):
                run = partial(_best_q, name, _BEST_SECONDS, threads)
                row[f"`best`, {words}"] = f"{kept(self.folder, f'best {name} {words}', run):.6f}"
            theirs = self._apart(f"vieclus {name}", peers.vieclus, name, _BEST_SECONDS)
            yield row | {"VieClus": theirs if isinstance(theirs, str) else f"{theirs['q']:.6f}"}

    def _graph(self, name: str) -> wb.Graph:
        return wb.read_graph(path_of(name, self.folder))

    def _ours(self, name: str, method: str, **options: Any) -> Timing:
        def timed() -> Timing:
            graph, function = self._graph(name), getattr(wb, method)
            wb.leiden(graph, iterations=1)  # loads the kernels, and the file's pages
            return measure(graph, lambda seed: function(graph, seed=seed, **options))

        return Timing(*kept(self.folder, f"{method} {name} {options}", timed))

    def _in_turns(self, name: str) -> list[float]:
        """The times of two iterations and of `detect`. By turns, they meet the same noise."""
        graph = self._graph(name)
        wb.leiden(graph, iterations=1)
        runs = partial(wb.leiden, graph, iterations=2), partial(wb.detect, graph)
        seeds = range(_SEEDS_IN_TURNS if graph.n_nodes < 10**6 else 1)
        times = [[timeit(partial(run, seed=seed), number=1) for run in runs] for seed in seeds]
        return [statistics.median(column) for column in zip(*times, strict=True)]

    def _theirs(self, name: str, method: str, peer: str) -> Timing | str:
        path = str(path_of(name, self.folder))
        result = self._apart(f"{method} {name} {peer}", peers.time_peer, method, peer, path)
        return result if isinstance(result, str) else Timing(result["seconds"], result["q"])

    def _apart(self, cell: str, function: Callable[..., Row], *arguments: object) -> Any:
        """The result of a run that may be too long, or why it has none. A failure is tried again,
        and so is a time-out once there is more patience."""
        where = function.__module__, function.__name__

        def run() -> Any:
            try:
                return in_own_process(*where, *arguments, limit=self.patience)
            except subprocess.TimeoutExpired:
                return self.patience

        def suffices(result: Any) -> bool:
            return isinstance(result, dict) or result >= self.patience

        try:
            result = kept(self.folder, cell, run, suffices)
        except RuntimeError as error:
            return f"failed: {error}"
        return result if isinstance(result, dict) else f"stopped after {result:g} s"

    def _headline(self, ratios: list[float], column: str) -> Row:
        return _mean_and_range(ratios, len(self.graphs), column)


def beside_stable(path: str) -> Row:
    """With one seed for both, since seeds differ by more than the two do."""
    graph = wb.read_graph(path)
    default, start = wb.detect(graph), time.perf_counter()  # it also loads the kernels
    stable = wb.leiden(graph)
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "stable": stable.modularity, "default": default.modularity}


def _stable_cells(pair: dict[str, float] | str) -> Row:
    if isinstance(pair, str):
        return {"Stable, s": pair, "Q of `detect`": "", "Stable Q": "", "Q lost": "unknown"}
    return {
        "Stable, s": f"{pair['seconds']:.3g}",
        "Q of `detect`": f"{pair['default']:.4f}",
        "Stable Q": f"{pair['stable']:.4f}",
        "Q lost": f"{pair['stable'] - pair['default']:.4f}",
    }


def _best_q(name: str, seconds: float, threads: int | None) -> float:
    wb.best_partition(wb.datasets.load("dolphins"), rounds=20)  # loads the kernels
    return wb.best_partition(wb.datasets.load(name), seconds, threads=threads).modularity


def _row(name: str, ours: Timing, peer: str, theirs: Timing | str) -> Row:
    if isinstance(theirs, Timing):
        return versus(name, ours, peer, theirs)
    return versus(name, ours, peer, ours) | {"Peer, s": theirs, "Peer's Q": "", "Times as fast": ""}


def _mean_and_range(ratios: list[float], graphs: int, column: str) -> Row:
    """The geometric mean. If a graph gave no ratio, the row says so."""
    which = f"all {graphs}" if len(ratios) == graphs else f"{len(ratios)} of {graphs}"
    if not ratios:
        return {"Graph": f"mean of {which}"}
    mean = statistics.geometric_mean(ratios)
    return {
        "Graph": f"mean of {which}",
        column: f"{mean:.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
    }
