"""The shortcuts of large graphs, which are tried here on small ones by lowering their limits."""

import importlib
import itertools
import threading
import time

import numpy as np
import pytest
from graphs import small_graphs
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from workbench._support.threads import Team
from workbench.methods._moves import evolution, iterations, lanes, local_moves, orders, search
from workbench.objectives import objective_of

leiden_module = importlib.import_module("workbench.methods.leiden")
seeds = st.integers(0, 999)


def treat_as_large(patch):
    for name in ("_LARGE", "_NODES_FOR_LANES", "NODES_FOR_BLOCKS", "_ENTRIES_PER_THREAD"):
        patch.setattr(local_moves, name, 1)
    patch.setattr(local_moves, "_ENTRIES_FOR_LANES", 1)
    patch.setattr(lanes, "_FEWEST_ENTRIES", 1)
    patch.setattr(lanes, "_ENTRIES_PER_STEP", 20)
    patch.setattr(iterations, "_WORTH_FOCUS", 0.9)


def best_single_move(graph, membership):
    """The most that one node gains by joining a neighbour's community, in units of m · ΔQ."""
    links, degree = graph.to_scipy().toarray(), graph.degrees
    np.fill_diagonal(links, 0)
    member = np.eye(membership.max() + 1)[membership]
    k_in = links @ member
    others = degree @ member - degree[:, None] * member
    gain = k_in - degree[:, None] * others / degree.sum()
    return np.where(k_in > 0, gain - (gain * member).sum(axis=1, keepdims=True), 0).max()


@pytest.fixture(scope="module")
def sparse():
    return wb.generators.planted_partition(1500, 3500)


@given(small_graphs(30), seeds)
def test_the_shortcuts_end_in_a_local_optimum(graph, seed):
    with pytest.MonkeyPatch.context() as patch:
        treat_as_large(patch)
        levels, stable = wb.louvain_levels(graph, seed, threads=1), wb.leiden(graph, seed, 1, 1)
    assert stable.connected.all()
    for found in [*levels[:1], stable] if graph.n_edges else []:
        assert best_single_move(graph, found.membership) < 1e-9 * graph.degrees.sum()


@pytest.mark.parametrize("seed", range(5))
def test_lanes_leave_no_margin_too_high(seed, monkeypatch):
    """One that was would hide a move for good."""
    treat_as_large(monkeypatch)
    monkeypatch.setattr(lanes, "_CALM_NEIGHBOURS", 100)
    graph = wb.generators.four_groups(7, seed)
    objective, community = objective_of(graph), np.arange(graph.n_nodes, dtype=np.int32)
    with Team(2) as team:
        phase = local_moves.LocalMoves(objective, community, team)
        parts = objective.links, phase.state, phase.totals, phase.scratch
        lanes.sweep_in_lanes(*parts, np.random.default_rng(seed), team, threshold=0.1)
    member = np.eye(graph.n_nodes)[community]
    k_in = graph.to_scipy() @ member
    true_margin = (k_in * member).sum(axis=1) - (k_in * (1 - member)).max(axis=1)
    assert np.isfinite(phase.state.margin).any()
    assert (phase.state.margin <= true_margin).all()
    assert phase.totals.sigma_tot == pytest.approx(graph.degrees @ member)


def test_searching_only_the_affected_nodes_changes_no_result(sparse, monkeypatch):
    def results():
        return [wb.leiden(sparse, seed, iterations=3) for seed in range(5)]

    expected = results()
    monkeypatch.setattr(local_moves, "NODES_FOR_BLOCKS", 1)
    assert results() == expected


@pytest.mark.parametrize("method", [wb.louvain, wb.leiden])
def test_listing_the_queue_from_the_swept_rows_changes_no_result(sparse, method, monkeypatch):
    def results(few):
        monkeypatch.setattr(local_moves, "_FEW", few)
        return [method(sparse, seed).membership.tolist() for seed in range(3)]

    def counted(*arguments):
        calls.append(arguments)
        return orders.queued_beside(*arguments)

    calls = []
    for module in (local_moves, orders):
        monkeypatch.setattr(module, "NODES_FOR_BLOCKS", 1)
    monkeypatch.setattr(local_moves, "queued_beside", counted)
    assert results(0) == results(1 / 8) and calls


def test_later_iterations_keep_to_what_changed_and_the_last_looks_everywhere(sparse, monkeypatch):
    treat_as_large(monkeypatch)
    calls, whole = [], iterations._iteration

    def recorded(objective, start, focus, *others):
        calls.append((start, focus, whole(objective, start, focus, *others)))
        return calls[-1][-1]

    monkeypatch.setattr(iterations, "_iteration", recorded)
    wb.leiden(sparse, resolution=20, threads=1)
    assert calls[-1][1] is None
    assert np.array_equal(calls[-1][0], calls[-1][2])
    assert any(focus is not None for _, focus, _ in calls)
    for (before, _, _), (start, focus, found) in itertools.pairwise(calls):
        found = wb.Partition(sparse, found, resolution=20)
        assert found.connected.all()
        assert found.modularity >= wb.modularity(sparse, start, resolution=20) - 1e-12
        if focus is not None:
            same_company = (before[:, None] == before) == (start[:, None] == start)
            assert np.array_equal(focus, ~same_company.all(axis=1))


def test_detect_stops_early_only_on_a_large_graph(sparse, monkeypatch):
    stable = wb.leiden(sparse)
    monkeypatch.setattr(leiden_module, "_AUTO_ITERATIONS", 3)
    assert wb.detect(sparse) == stable
    monkeypatch.setattr(leiden_module, "_EDGES_FOR_AUTO", sparse.n_edges)
    assert wb.detect(sparse) == wb.leiden(sparse, iterations=3) != stable
    assert wb.detect(sparse, iterations=None) == wb.leiden(sparse) == stable
    with pytest.raises(ValueError, match='"auto" or None'):
        wb.leiden(sparse, iterations="all")


@pytest.mark.parametrize("unit", [1, 1000])
def test_iterations_end_when_two_gain_little_in_any_unit_of_weight(sparse, unit):
    objective = objective_of(wb.as_graph(unit * sparse.to_scipy()), "cpm", 0.02 * unit)

    def run(**options):
        return search.optimise(objective, rng=np.random.default_rng(0), team=Team(1), **options)

    assert np.array_equal(run(least_gain=0.1), run(iterations=4))
    assert objective.quality(run(least_gain=1e-9)) > objective.quality(run(iterations=4))


def test_broods_give_one_result_on_any_threads(monkeypatch):
    monkeypatch.setattr(evolution, "_EDGES_FOR_FIXED_BROOD", 1)
    graph = wb.generators.planted_partition(700, 1400)
    options = {"objective": "cpm", "resolution": 0.03}
    found = [wb.best_partition(graph, rounds=11, threads=t, **options) for t in (1, 2, 5)]
    assert found[0] == found[1] == found[2]
    assert found[0].quality > wb.best_partition(graph, rounds=1, **options).quality


@pytest.mark.parametrize("failing", ["caller", "other"])
def test_a_failure_in_one_thread_ends_a_timed_search(failing, sparse, monkeypatch):
    monkeypatch.setattr(evolution, "_EDGES_FOR_THREADS", 1)
    both_at_work, met = threading.Barrier(2, timeout=30), threading.local()

    def founder(self, population):
        if not hasattr(met, "already"):
            met.already = both_at_work.wait()
        if (threading.current_thread() is threading.main_thread()) == (failing == "caller"):
            raise MemoryError
        while not self.deadline.passed:
            time.sleep(0.001)

    monkeypatch.setattr(evolution._Evolution, "_founder", founder)
    with pytest.raises(MemoryError):
        wb.best_partition(sparse, 10**6, threads=2)
