"""Small graphs that many tests share."""

import itertools

import numpy as np
from hypothesis import strategies as st

from workbench._intake.build import build_graph
from workbench._internal import Kind, any_storage_of, replaced

TRIANGLES = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)]
KINDS = ("plain", "directed", "signed", "directed and signed", "bipartite")


def random_graph(n, density, seed, *, weights=None, loops=False):
    """G(n, p) on the nodes 0 to n - 1. `weights` is None, "whole" or "real"."""
    rng = np.random.default_rng(seed)
    sources, targets = np.nonzero(np.triu(rng.random((n, n)) < density, k=0 if loops else 1))
    values = {
        None: None,
        "whole": rng.integers(1, 6, sources.size),
        "real": rng.uniform(0.1, 5, sources.size),
    }[weights]
    return build_graph(range(n), sources, targets, values)


def random_of_kind(kind, seed, n=12, density=0.35, *, weighted=True, loops=True):
    """A random graph of one of `KINDS`. A bipartite one has its sides mixed, and no loops."""
    rng = np.random.default_rng(seed)
    kind = Kind(*(name in kind for name in ("directed", "signed", "bipartite")))
    side = rng.permutation(np.arange(n) % 2) if kind.bipartite else None
    linked = rng.random((n, n)) < density * (1 + kind.bipartite)
    linked &= np.not_equal.outer(side, side) if kind.bipartite else ~np.eye(n, dtype=bool) | loops
    sources, targets = np.nonzero(linked if kind.directed else np.triu(linked))
    weights = rng.integers(1, 4 if weighted else 2, sources.size)
    if kind.signed:
        weights *= rng.choice([1, 1, -1], sources.size)
    return build_graph(range(n), sources, targets, weights, kind=kind, side=side)


def small_graphs(max_nodes=14, *, weights=(None, "whole", "real"), loops=(False, True)):
    """A hypothesis strategy for graphs with at least one edge."""
    return st.builds(
        random_graph,
        st.integers(2, max_nodes),
        st.sampled_from([0.1, 0.2, 0.35, 0.6, 0.9]),
        st.integers(0, 2**32),
        weights=st.sampled_from(weights),
        loops=st.sampled_from(loops),
    ).filter(lambda graph: graph.n_edges > 0)


def dense(graph):
    """The papers' matrix A, in which a loop stands twice on the diagonal."""
    matrix = graph.to_scipy().toarray()
    return matrix + np.diag(matrix.diagonal())


def slow_modularity(graph, membership, resolution=1.0):
    """Q from its definition, as a sum over all pairs."""
    matrix = dense(graph)
    degree, total = matrix.sum(axis=1), matrix.sum()
    together = np.equal.outer(membership, membership)
    return ((matrix - resolution * np.outer(degree, degree) / total) * together).sum() / total


def dense_modularity(graph, membership, resolution=1.0):
    """The Q of the graph's kind, from the definitions of Leicht and Newman, Barber and Gómez."""
    matrix = graph.to_scipy().toarray() if graph.is_directed else dense(graph)
    if graph.is_bipartite:
        matrix[graph.node_data["side"].to_numpy() == 1] = 0
    together, q = np.equal.outer(membership, membership), 0.0
    for sign in (1, -1):
        if (layer := np.maximum(sign * matrix, 0)).any():
            expected = np.outer(layer.sum(axis=1), layer.sum(axis=0)) / layer.sum()
            q += sign * ((layer - resolution * expected) * together).sum()
    return q / np.abs(matrix).sum()


def clique(nodes):
    return list(itertools.combinations(nodes, 2))


def plain_view(graph):
    """Who is linked, and how strongly: no sides, absolute weights, and opposite arcs summed."""
    plain = any_storage_of(graph).plain
    rows = {name: getattr(plain, name) for name in ("offsets", "neighbours", "weights", "loops")}
    return replaced(graph, **rows, directed=False, signed=False, side=None)


def edges_of(graph):
    """Each edge's weight, by the set of its ends as text."""
    return {frozenset(map(str, (u, v))): w for u, v, w in graph.edges().itertuples(index=False)}
