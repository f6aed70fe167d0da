"""Constraints hold, are refused only when nothing meets them, and cost no more than they must."""

import itertools
from functools import cache

import leidenalg
import numpy as np
import pandas as pd
import pytest
from graphs import KINDS, clique, dense_modularity, random_of_kind

import workbench as wb
from workbench.methods._constraints import read_constraints, search

KARATE = wb.datasets.load("karate")


@cache
def every_partition(n):
    rows = [[0]]
    for _ in range(n - 1):
        rows = [[*row, c] for row in rows for c in range(max(row) + 2)]
    return np.array(rows)


def meet(rows, fixed=None, min_size=None, max_size=None, k=None):
    """For each row of memberships, whether it meets the constraints. `fixed` goes by position."""
    sizes = (rows[:, :, None] == np.arange(rows.max() + 1)).sum(axis=1)
    good = ((sizes == 0) | (sizes >= (min_size or 1)) & (sizes <= (max_size or np.inf))).all(axis=1)
    if k:
        good &= (sizes > 0).sum(axis=1) == k
    for (one, label), (other, other_label) in itertools.combinations((fixed or {}).items(), 2):
        good &= (rows[:, one] == rows[:, other]) == (label == other_label)
    return good


def random_limits(n, rng):
    nodes = rng.choice(n, rng.integers(1, n // 2 + 2), replace=False).tolist()
    every = {
        "fixed": {node: "abc"[rng.integers(3)] for node in nodes},
        "min_size": int(rng.integers(1, n // 2 + 2)),
        "max_size": int(rng.integers(1, n + 2)),
        "k": int(rng.integers(1, n // 2 + 3)),
    }
    return {name: value for name, value in every.items() if rng.random() < 0.55}


def small_graph(kind, n, rng):
    """Often disconnected, and with nodes that have no edge."""
    matrix = (rng.random((n, n)) < rng.choice([0.1, 0.25, 0.4])) * rng.integers(1, 4, (n, n))
    matrix[0, -1] = 1
    if "signed" in kind:
        matrix *= rng.choice([1, 1, -1], (n, n))
    if kind == "bipartite":
        return wb.as_graph(matrix[: n // 2, n // 2 :], format="biadjacency")
    matrix = matrix if "directed" in kind else np.triu(matrix) + np.triu(matrix, 1).T
    return wb.as_graph(
        matrix, format="matrix", directed="directed" in kind, signed="signed" in kind
    )


def pair_values(graph, objective, resolution):
    """What each pair adds to the quality by being together, and the quality of all apart."""
    n, matrix = graph.n_nodes, graph.to_scipy().toarray()
    if objective == "cpm":
        side = graph.node_data["side"].to_numpy() if graph.is_bipartite else np.arange(n)
        values = matrix - resolution * np.not_equal.outer(side, side)
        return np.triu(values + values.T * graph.is_directed, 1), matrix.trace()
    apart, values = dense_modularity(graph, np.arange(n), resolution), np.zeros((n, n))
    for i, j in itertools.combinations(range(n), 2):
        joined = np.where(np.arange(n) == j, i, np.arange(n))
        values[i, j] = dense_modularity(graph, joined, resolution) - apart
    return values, apart


def by_label(graph, limits):
    fixed = {graph.nodes[node]: label for node, label in limits.get("fixed", {}).items()}
    return limits | ({"fixed": fixed} if fixed else {})


def test_a_request_is_refused_just_when_no_partition_meets_it():
    n, sizes = 6, (None, 1, 2, 3, 4, 6, 7)
    graph, rows = wb.as_graph(clique(range(n))), every_partition(n)
    labellings = ["", "a", "ab", "aab", "abc", "aaaa", "aaaab", "aabbc", "aaabbb", "abcdef"]
    for labels, least, most, k in itertools.product(labellings, sizes, sizes, (*sizes, 5)):
        limits = {"fixed": dict(enumerate(labels)), "min_size": least, "max_size": most, "k": k}
        counts = set(rows[meet(rows, **limits)].max(axis=1) + 1)
        if counts:
            assert set(read_constraints(graph, **limits).counts) == counts, limits
        else:
            with pytest.raises(ValueError, match=r"k=|_size=|fixed="):
                read_constraints(graph, **limits)


def compare_with_brute_force(kind, seeds):
    """For each feasible request: the limits, our quality, the best one, and the worst."""
    for seed in seeds:
        rng = np.random.default_rng([seed, len(kind)])
        graph, limits = small_graph(kind, 8, rng), random_limits(8, rng)
        method, objective = [wb.leiden, wb.louvain][seed % 2], ["modularity", "cpm"][seed % 3 == 0]
        options = {"resolution": float(rng.choice([0, 0.5, 1, 1, 2])), "objective": objective}
        rows = every_partition(8)[meet(every_partition(8), **limits)]
        if not len(rows):
            continue
        found = method(graph, seed, **options, **by_label(graph, limits))
        assert meet(found.membership[None], **limits), (seed, limits)
        assert found.resolution == options["resolution"]
        values, apart = pair_values(graph, **options)
        every = apart + ((rows[:, :, None] == rows[:, None, :]) * values).sum(axis=(1, 2))
        yield limits, found.quality, every.max(), every.min()


@pytest.mark.parametrize("kind", KINDS)
def test_the_result_meets_the_limits_and_is_mostly_the_best_that_does(kind):
    _, ours, best, worst = map(
        np.array, zip(*compare_with_brute_force(kind, range(24)), strict=True)
    )
    assert (ours <= best + 1e-9).all()
    assert np.isclose(ours, best).mean() >= 0.8
    assert ((best - ours) / np.maximum(best - worst, 1e-9)).mean() < 0.02


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.filterwarnings("ignore::workbench.Notice")
def test_the_limits_hold_on_graphs_too_large_to_anneal(kind, monkeypatch):
    monkeypatch.setattr(search, "_ENTRIES_PER_RUN", 0)
    for seed in range(16):
        rng = np.random.default_rng(seed)
        graph = random_of_kind(kind, seed) if seed % 2 else small_graph(kind, 60, rng)
        # Limits that a hidden partition meets, and that leave no slack.
        hidden = rng.integers(rng.integers(1, graph.n_nodes + 1), size=graph.n_nodes)
        sizes = np.unique(hidden, return_counts=True)[1]
        fixed = {node: hidden[node] for node in range(graph.n_nodes) if rng.random() < 0.3}
        every = {"fixed": fixed, "min_size": sizes.min(), "max_size": sizes.max(), "k": sizes.size}
        limits = {name: value for name, value in every.items() if rng.random() < 0.7}
        method = [wb.leiden, wb.louvain][seed % 3 == 0]
        found = method(graph, seed, **by_label(graph, limits))
        assert meet(found.membership[None], **limits), (seed, limits)


@pytest.mark.parametrize("method", ["leiden", "louvain"])
def test_k_finds_the_known_best_divisions_of_the_karate_club(method):
    split = wb.exact_bipartition(KARATE)
    assert wb.detect(KARATE, method, k=2).modularity == pytest.approx(split.gain)
    for k in (1, 3, 5, 10, 34):
        found = wb.detect(KARATE, method, k=k)
        assert len(found) == k
        assert found.modularity >= wb.cnm(KARATE).cut(k).modularity - 1e-12


def test_equal_sizes_find_planted_groups_that_the_resolution_would_merge():
    ring = [edge for c in range(30) for edge in clique(range(5 * c, 5 * c + 5))]
    ring += [(5 * c, (5 * c + 6) % 150) for c in range(30)]
    cliques = [list(range(5 * c, 5 * c + 5)) for c in range(30)]
    assert sorted(map(sorted, wb.leiden(ring, min_size=5, max_size=5))) == cliques
    assert wb.leiden(ring, k=3, max_size=50).connected.all()


@pytest.mark.parametrize("method", [wb.leiden, wb.louvain])
@pytest.mark.parametrize("name", ["karate", "power"])
def test_limits_that_hold_anyway_change_nothing(method, name):
    graph = wb.datasets.load(name)
    free = method(graph)
    assert method(graph, k=len(free), min_size=2, max_size=graph.n_nodes, fixed={}) == free


def test_a_start_that_meets_the_limits_is_not_made_worse(monkeypatch):
    graph = wb.datasets.load("dolphins")
    start = wb.leiden(graph, k=6, min_size=10)
    monkeypatch.setattr(search, "_ENTRIES_PER_RUN", 0)
    assert wb.leiden(graph, 1, k=6, min_size=10, start=start).modularity >= start.modularity
    assert wb.leiden(graph, max_size=5, start=start).sizes.max() <= 5


def test_under_a_largest_size_alone_communities_stay_connected():
    graph = wb.datasets.load("netscience")
    assert all(wb.leiden(graph, max_size=size).connected.all() for size in (2, 7, 40))


@pytest.mark.parametrize("objective", ["modularity", "cpm"])
def test_a_graph_without_edges_or_nodes(objective):
    lone = wb.as_graph(np.zeros((7, 7)))
    found = wb.leiden(lone, objective=objective, k=3, min_size=2, fixed={0: "a", 6: "a", 1: "b"})
    assert found.sizes.tolist() == [3, 2, 2]
    assert found.community_of(0) == found.community_of(6) != found.community_of(1)
    assert len(wb.louvain([], objective=objective, min_size=3)) == 0


def test_one_seed_gives_one_partition_at_every_thread_count():
    graph = wb.generators.planted_partition(5_000, 70_000)
    one, two = (wb.leiden(graph, threads=t, iterations=1, k=12, max_size=450) for t in (1, 2))
    assert one == two and len(one) == 12 and one.sizes.max() <= 450


def test_quality_is_that_of_leidenalg():
    graph = wb.datasets.load("football")
    theirs, nodes = graph.to_igraph(), range(0, graph.n_nodes, 6)
    start = list(range(graph.n_nodes))
    for node in nodes:
        start[node] = 6 * (node % 4)
    fixed, ours, peer = {graph.nodes[node]: start[node] for node in nodes}, [], []
    for seed in range(8):
        kind = leidenalg.ModularityVertexPartition
        capped, pinned = kind(theirs), kind(theirs, initial_membership=start)
        optimiser = leidenalg.Optimiser()
        optimiser.set_rng_seed(seed)
        optimiser.optimise_partition(pinned, -1, [node in nodes for node in range(len(start))])
        optimiser.max_comm_size, optimiser.community_constraint_enforcement = 8, 10**6
        optimiser.optimise_partition(capped, -1)
        assert max(capped.sizes()) <= 8
        peer.append([capped.modularity, pinned.quality()])
        limited = wb.leiden(graph, seed, max_size=8), wb.leiden(graph, seed, fixed=fixed)
        ours.append([found.modularity for found in limited])
    assert (np.mean(ours, axis=0) >= 0.995 * np.mean(peer, axis=0)).all()


PATH = wb.as_graph(
    list(itertools.pairwise("abcdef")),
    nodes=pd.DataFrame({"id": list("abcdef"), "team": ["x", "y", None, None, None, "x"]}),
    key="id",
)


@pytest.mark.parametrize(
    "fixed",
    [
        {"f": (1, 2), "b": 0, "a": (1, 2), "c": None, "d": float("nan")},
        pd.Series({"a": 1, "b": 2, "c": None, "d": None, "f": 1}),
        pd.Series({"a": 1, "b": 2, "c": pd.NA, "f": 1}, dtype="Int64"),
        pd.Series({"a": "x", "b": "y", "c": None, "f": "x"}, dtype="category"),
        pd.DataFrame({"node": ["a", "b", "f"], "community": [1, 2, 1]}),
        {"x": ["a", "f"], "y": ["b"]},
        [{"a", "f"}, {"b"}],
        ["x", "y", None, None, None, "x"],
        np.array([1, 2, np.nan, np.nan, np.nan, 1]),
        "team",
    ],
)
def test_every_form_of_fixed_means_the_same(fixed):
    assert read_constraints(PATH, fixed=fixed).fixed.tolist() == [0, 1, -1, -1, -1, 0]


@pytest.mark.parametrize("label", [-1, ""])
def test_a_label_that_may_mean_none_gets_a_notice(label):
    with pytest.warns(wb.Notice, match="like any other"):
        found = wb.leiden(PATH, fixed={"a": label, "f": label})
    assert found.community_of("a") == found.community_of("f")


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"fixed": {"z": 1}}, "in fixed=, node 'z' is not in the graph"),
        ({"fixed": "teams"}, "no node attribute is named 'teams'"),
        ({"fixed": ["a", "b"]}, "lists 2 labels for 6 nodes"),
        ({"fixed": {"a", "b"}}, "needs a label for each"),
        ({"fixed": {"a": [1], "b": 2}}, "node 'a' one label"),
        ({"fixed": pd.Series([1, 2], ["a", "a"])}, "more than once"),
        ({"fixed": "team", "max_size": 1}, "gives 2 nodes the label 'x'"),
        ({"fixed": "team", "k": 1}, "keeps 2 labels apart"),
        ({"fixed": "team", "k": 6}, "can fill only 5"),
        ({"fixed": "team", "min_size": 4}, "need 8 nodes"),
        ({"min_size": 3, "max_size": 2}, "min_size=3 is above max_size=2"),
        ({"min_size": 7}, "more than the graph's 6 nodes"),
        ({"min_size": 4, "max_size": 5}, "at least 2 communities .* only 1"),
        ({"k": 7}, "the graph has 6"),
        ({"k": 2, "max_size": 2}, "room for 4 nodes"),
        ({"k": 4, "min_size": 2}, "need 8 nodes"),
        ({"k": 0}, "k must be a whole number"),
        ({"max_size": 2.5}, "max_size must be a whole number"),
        ({"min_size": True}, "min_size must be a whole number"),
    ],
)
def test_a_refusal_says_why(limits, message):
    with pytest.raises(ValueError, match=message):
        wb.leiden(PATH, **limits)


def test_flags_that_say_which_nodes_are_fixed_bring_a_notice():
    with pytest.warns(wb.Notice, match="True and False as labels"):
        wb.leiden([(0, 1), (1, 2)], fixed=np.array([True, False, False]))
