"""The exact solvers against each other, and the records and bounds of the exact paper's graphs."""

import time
from collections.abc import Iterator
from unittest import mock

import numpy as np

import workbench as wb
from benchmarks.timing import Row
from workbench.methods.exact import _clique_program, optimal
from workbench.replication.papers.cafieri_proofs import PROOFS

_PAPER_LIMIT, _BEST_SECONDS = 60, 10


def bipartition() -> Iterator[Row]:
    """CNM's largest community, split by each solver. A time-out counts as its limit."""
    wb.exact_bipartition(wb.datasets.load("dolphins"))
    for name in ("usair97", "email"):
        graph = wb.datasets.load(name)
        nodes = wb.cnm(graph).best().communities[0]
        row: Row = {"Graph": name, "Nodes": len(nodes)}
        seconds = []
        for solver in ("semidefinite", "paper"):
            start = time.perf_counter()
            split = wb.exact_bipartition(graph, nodes, _PAPER_LIMIT, solver=solver)
            seconds.append(min(time.perf_counter() - start, _PAPER_LIMIT))
            gap = "proved" if split.proven else f"gap {split.bound - split.gain:.2g}"
            row[f"{solver}, s"] = f"{seconds[-1]:.3g} ({gap})"
        yield row | {"Times as fast": f"{seconds[1] / seconds[0]:,.0f}"}


def records() -> Iterator[Row]:
    """What the heuristics reach on the graphs whose optimum or bound is stored."""
    wb.best_partition(wb.datasets.load("dolphins"), rounds=20)
    for name, path in PROOFS.items():
        graph, proof = wb.datasets.load(name, weight=None), wb.read_certificate(path)
        found = wb.detect(graph, "best", time_limit=_BEST_SECONDS, threads=1).modularity
        leiden = max(wb.leiden(graph, seed).modularity for seed in range(100))
        row: Row = {"Graph": name, "Best of 100 Leiden runs": f"{leiden:.6f}"}
        row[f"`best`, {_BEST_SECONDS} s"] = f"{found:.6f}"
        reached = "yes" if found > proof.modularity - 1e-12 else "no"
        yield row | {"Is that the optimum?": reached if proof.proven else "not known"}


def bounds() -> Iterator[Row]:
    wb.optimal(wb.datasets.load("karate"))
    names = (
        "karate",
        "dolphins",
        "lesmis",
        "p53",
        "polbooks",
        "football",
        "adjnoun",
        "usair97",
        "s838",
    )
    for name in names:
        start = time.perf_counter()
        found = wb.optimal(wb.datasets.load(name), time_limit=60)
        row: Row = {"Graph": name, "Q": f"{found.partition.modularity:.6f}"}
        row |= {"Bound": f"{found.bound:.6f}", "Proved": "yes" if found.proven else "no"}
        yield row | {"Seconds": f"{time.perf_counter() - start:.1f}"}


def agreement(count: int = 300) -> Iterator[Row]:
    """`optimal` from the poorest start against igraph's exact solver, on random graphs."""

    def alone(graph: wb.Graph, *_: object, **__: object) -> wb.Partition:
        return wb.Partition(graph, np.arange(graph.n_nodes))

    relax = _clique_program.Search.relax
    for route, first in (("As chosen", relax), ("Column generation alone", lambda *_: None)):
        row = dict.fromkeys(("Graphs", "Equal to igraph's", "Verified", "With branches"), 0)
        with (
            mock.patch.object(optimal, "evolve", alone),
            mock.patch.object(_clique_program.Search, "relax", first),
        ):
            for graph in map(_small_graph, range(count)):
                weights = "weight" if graph.is_weighted else None
                theirs = graph.to_igraph().community_optimal_modularity(weights).membership
                found = wb.optimal(graph, None)
                assert found.certificate
                difference = found.partition.modularity - wb.modularity(graph, theirs)
                row["Graphs"] += 1
                row["Equal to igraph's"] += found.proven and abs(difference) < 1e-9
                row["Verified"] += wb.verify(graph, found.certificate).proven
                row["With branches"] += bool(found.certificate.branches)
        yield {"Route": route, **row}


def _small_graph(seed: int) -> wb.Graph:
    """8 to 18 nodes on a path with chords. The weights are 1, whole or fractions, by turns."""
    rng, n = np.random.default_rng(seed), 8 + seed % 11
    linked = np.triu(rng.random((n, n)) < 0.25, 1) | np.eye(n, k=1, dtype=bool)
    upper = linked * (1, rng.integers(1, 6, (n, n)), rng.uniform(0.1, 5, (n, n)))[seed % 3]
    return wb.as_graph(upper + upper.T)
