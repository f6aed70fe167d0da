"""Running a method many times: here, on all cores, or on a Dask cluster.

Each run has its seed before any starts, and results are kept by position. So where a run is made,
and when, changes nothing.
"""

import inspect
import os
import sys
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from workbench._internal import membership_of
from workbench._support.compiled import Ints
from workbench._support.feedback import notify, progress_bar, relayed
from workbench._support.memory import memory_limit
from workbench._support.threads import thread_count
from workbench.analysis._pool import run_on_threads
from workbench.graph import Graph
from workbench.methods.detect import detect, function_of
from workbench.partition import Partition

_Result = TypeVar("_Result")

# These work in kernels that release the interpreter's lock, and share no state. The others take
# turns: `best` fills all cores by itself, and igraph has one random generator for all threads.
_SIDE_BY_SIDE = {"leiden", "louvain", "cnm", "wakita-tsurumi", "noack-rotta", "girvan-newman"}
# On a smaller graph most of a run is Python, for which threads would only queue.
_FEWEST_EDGES_FOR_THREADS = 20_000
# A generous guess at what one run needs for each node and edge, with a rewired copy of the graph.
_BYTES_PER_ITEM = 200


@dataclass(frozen=True)
class Search:
    """A method with its options, and the graph that it is to divide."""

    graph: Graph
    method: str
    options: dict[str, Any]

    def run(self, seed: int | None, **changes: Any) -> Partition:
        options = dict(self.options)
        if "threads" not in inspect.signature(function_of(self.method)).parameters:
            options.pop("threads", None)  # it then limits only how many runs are made at once
        return detect(self.graph, self.method, seed, **options, **changes)


def partitions(search: Search, calls: Sequence[dict[str, Any]], title: str) -> list[Partition]:
    """The result of ``search.run(**call)`` for each call."""
    found = repeat(_without_graph, search, calls, title, " runs")
    return [Partition(search.graph, membership, **scoring) for membership, scoring in found]


def _without_graph(search: Search, call: dict[str, Any]) -> tuple[Ints, dict[str, Any]]:
    """A worker of a cluster would send the graph back with each partition."""
    found = search.run(**call)
    return membership_of(found), {"resolution": found.resolution, "objective": found.objective}


def repeat(
    task: Callable[[Search, Any], _Result],
    search: Search,
    calls: Sequence[Any],
    title: str,
    unit: str,
) -> list[_Result]:
    """``task(search, call)`` for each call, under one progress bar, and with each notice once."""
    results, told = {}, set()

    def tell(message: str) -> None:
        if message not in told:
            told.add(message)
            notify(message)

    if scheduler := _scheduler():
        outcomes = _on_cluster(partial(task, search), calls, scheduler, tell)
    else:
        at_once, search = _shared_out(search, len(calls))
        if at_once > 1:
            outcomes = run_on_threads(partial(task, search), calls, at_once, tell)
        else:
            outcomes = ((index, task(search, call)) for index, call in enumerate(calls))
    with progress_bar(title, len(calls), unit) as bar, closing(outcomes):
        for index, result in outcomes:
            results[index] = result
            bar.update()
    return [results[index] for index in range(len(calls))]


def _shared_out(search: Search, n_runs: int) -> tuple[int, Search]:
    """How many runs to make at once, and the search with its share of the threads."""
    graph, threads = search.graph, thread_count(search.options.get("threads"))
    if search.method not in _SIDE_BY_SIDE or graph.n_edges < _FEWEST_EDGES_FOR_THREADS:
        return 1, search
    fitting = memory_limit() // 2 // (_BYTES_PER_ITEM * (graph.n_nodes + graph.n_edges))
    at_once = max(min(threads, n_runs, fitting), 1)
    return at_once, replace(search, options=search.options | {"threads": threads // at_once})


def _scheduler() -> str | None:
    """The cluster's address, except on a worker: workers that wait for each other never end."""
    if distributed := sys.modules.get("distributed"):
        with suppress(ValueError):  # which says that this is no worker
            distributed.get_worker()
            return None
    return os.environ.get("WORKBENCH_SCHEDULER")


def _on_cluster(
    job: Callable[[Any], _Result], calls: Sequence[Any], scheduler: str, tell: Callable[[str], None]
) -> Generator[tuple[int, _Result], None, None]:
    from workbench._support.cluster import run_on_workers  # Dask takes a second to load

    outcomes = run_on_workers(partial(_with_notices, job), dict(enumerate(calls)), 1, scheduler)
    with closing(outcomes):
        for index, (result, notices) in outcomes:
            for message in notices:
                tell(message)
            yield index, result


def _with_notices(job: Callable[[Any], _Result], call: Any) -> tuple[_Result, list[str]]:
    notices: list[str] = []
    with relayed(notices.append):
        return job(call), notices
