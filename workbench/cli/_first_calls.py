"""Calls that between them reach every kernel, with every type that users' calls give it.

They use public names only, so a kernel can change its arguments without a change here. A new kernel
may need a new call: `workbench compile --check` names those that are not reached. Each group runs
in one process, and has a folder of its own for files.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np

import workbench as wb
from workbench._support.endings import GRAPHS


def _plain_graphs() -> list["wb.Graph"]:
    return [wb.datasets.load("karate"), wb.datasets.load("lesmis", weight=True)]


def _other_kinds() -> list["wb.Graph"]:
    """A directed, a bipartite and a signed graph."""
    arcs = [(i, (i * step + 1) % 23, step) for i in range(23) for step in (1, 2, 5)]
    signs = [(u, v, -weight if (u + v) % 3 else weight) for u, v, weight in arcs]
    return [
        wb.as_graph(arcs, directed=True),
        wb.datasets.load("southern-women"),
        wb.as_graph(signs, directed=True, signed=True),
    ]


def _moves(_: Path) -> None:
    for graph in _plain_graphs():
        wb.louvain(graph, remove_leaves=True)
        wb.louvain_moves(graph, order=graph.nodes)
        wb.leiden(graph, start=wb.detect(graph)).community_graph()
    wb.louvain(_large_graph(), threads=2)
    wb.detect(_large_graph(), threads=2)
    wb.detect(wb.generators.ring_of_cliques(2**10, 32), threads=2)  # swept in lanes
    wb.louvain(wb.generators.planted_partition(10_000, 25_000))  # searched again where it changed


def _moves_of_other_kinds(_: Path) -> None:
    for graph in _other_kinds():
        wb.louvain(graph)
        wb.detect(graph, objective="cpm", resolution=0.1)
        wb.detect(graph).community_graph()
    wb.temporal_communities([wb.generators.four_groups(4, seed) for seed in range(3)])
    wb.detect(_large_graph(), objective="cpm", resolution=0.5, threads=2)


def _large_graph() -> "wb.Graph":
    """Only from this size on are nodes moved in batches. Separate pairs are the least work."""
    return wb.as_graph(np.arange(2**19).reshape(-1, 2))


def _constraints(_: Path) -> None:
    for graph in (_plain_graphs()[0], _other_kinds()[0]):
        wb.leiden(graph, fixed={graph.nodes[0]: "a", graph.nodes[1]: "b"}, max_size=9)
        wb.louvain(graph, k=2, min_size=graph.n_nodes // 2)


def _proofs(folder: Path) -> None:
    club, weighted = _plain_graphs()
    wb.exact_bipartition(weighted)
    wb.split_merge(club, wb.exact_divisive(club).partition)
    # The club needs a linear program, a ring prices by elimination, and its weights vectors.
    ring = [(i, (i + 1) % 11) for i in range(11)]
    for number, graph in enumerate([club, ring, [(u, v, 1 + u % 7 / 90) for u, v in ring]]):
        proof = folder / f"{number}.proof"
        wb.optimal(graph, None, resume=proof)
        wb.verify(graph, proof)
    # This one is only bounded. It comes last, so that its second is not spent on other kernels.
    too_large = [(i, (i * step + 1) % 1_213) for i in range(1_213) for step in (1, 5, 37)]
    wb.optimal(too_large, time_limit=1)


def _best(_: Path) -> None:
    for graph in [*_plain_graphs(), *_other_kinds()]:
        wb.best_partition(graph, rounds=5)
    # Only where the groups are unclear do the candidates differ, and replace each other.
    for seed in range(3):
        unclear = wb.generators.four_groups(12, seed)
        wb.best_partition(unclear, rounds=8, objective="cpm", resolution=0.15)


def _joins(_: Path) -> None:
    for graph in _plain_graphs():
        for method in (wb.cnm, wb.wakita_tsurumi, wb.walktrap):
            tree = method(graph)
            tree.best()
            tree.to_linkage()


def _paths(_: Path) -> None:
    for graph in [*_plain_graphs(), *_other_kinds()[:2]]:
        wb.edge_betweenness(graph)
        wb.girvan_newman(graph).best()
        wb.girvan_newman(graph, recompute=False)
    wb.edge_independent_paths(_plain_graphs()[0])


def _local(_: Path) -> None:
    for graph in _plain_graphs():
        wb.local_community(graph, graph.nodes[0])
        wb.local_communities(graph, graph.nodes[:2])


def _generators(_: Path) -> None:
    wb.generators.lfr(300, 0.2, mean_degree=8, max_degree=20)
    wb.generators.planted_partition(1_000, 2_000)
    for graph in [*_plain_graphs(), *_other_kinds()]:
        wb.generators.random_with_degrees(graph)


def _files(folder: Path) -> None:
    for file in (folder / f"graph{ending}" for ending in GRAPHS):
        for graph in [*_plain_graphs(), *_other_kinds()]:
            wb.write_graph(graph, file, overwrite=True)
            wb.read_graph(file, directed=graph.is_directed, signed=graph.is_signed)


def _analyses(_: Path) -> None:
    for graph in [*_plain_graphs(), *_other_kinds()]:
        found = wb.detect(graph)
        wb.community_table(found)
        wb.compare(found, wb.stability(graph, runs=2).consensus)
    wb.noack_rotta(_plain_graphs()[0])
    # Matplotlib lists the fonts before its first figure, which is another wait of some seconds.
    wb.plots.use_style()


# The long ones come first, so that the cores end together. Those that build on others come last.
GROUPS: dict[str, Callable[[Path], None]] = {
    "Louvain and Leiden": _moves,
    "greedy joining": _joins,
    "betweenness": _paths,
    "other kinds of graph, and time": _moves_of_other_kinds,
    "exact methods": _proofs,
    "local communities": _local,
    "generators": _generators,
    "files": _files,
    "constraints": _constraints,
    "the search for the best": _best,
    "analyses": _analyses,
}
