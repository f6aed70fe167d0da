"""Proofs and bounds against brute force in exact fractions, from poor starts and at any scale."""

import itertools
import json
import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import workbench as wb
from workbench._support.deadline import Deadline
from workbench._support.threads import Team
from workbench.methods.exact import (
    _branch_and_price,
    _branching,
    _clique_program,
    _paper_model,
    _prover,
    bipartition,
    optimal,
)
from workbench.methods.exact._evidence import Proof
from workbench.methods.exact._partitions import Best
from workbench.methods.exact._problem import Problem
from workbench.methods.exact._session import Session
from workbench.methods.exact._solved import key_of
from workbench.methods.exact._standing import Standing
from workbench.methods.exact.bipartition import good_split

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

CASES = 2  # of each kind of weight; raise it for a longer search
ROUNDING = 1e-15  # of turning an exact gain into a float, for each unit of resolution
WEIGHTS = {
    "small whole": lambda rng: rng.integers(1, 10),
    "hundreds": lambda rng: rng.integers(1, 200),
    "large whole": lambda rng: rng.integers(1, 10) * 10.0**8,
    "nearly tied": lambda rng: 10.0**8 + rng.integers(3),
    "fractions": lambda rng: rng.random(),
    "tiny": lambda rng: rng.random() * 1e-6,
    "subnormal": lambda rng: rng.integers(1, 10) * 5e-324,
    "huge": lambda rng: rng.random() * 1e308,
    "whole, 9 magnitudes": lambda rng: np.ceil(10 ** rng.uniform(0, 9)),
    "20 magnitudes": lambda rng: 10 ** rng.uniform(-10, 10),
    "600 magnitudes": lambda rng: rng.random() * 10.0 ** rng.choice([-300, 0, 300]),
    "tenths": lambda rng: rng.integers(1, 8) / 10,
    "nearly tenths": lambda rng: rng.integers(1, 3) / 10 + rng.integers(2) * 1e-8,
}
every_kind = pytest.mark.parametrize("kind", WEIGHTS)


class Case:
    def __init__(self, kind, seed, n):
        rng = np.random.default_rng([seed, list(WEIGHTS).index(kind)])
        matrix = np.zeros((n, n))
        for i, j in itertools.combinations(range(n), 2):
            if j == i + 1 or rng.random() < 0.35:
                matrix[i, j] = matrix[j, i] = WEIGHTS[kind](rng)
        self.n, self.seed, self.rng, self.graph = n, seed, rng, wb.as_graph(matrix)
        self.resolution = float(rng.choice([0.3, 1, 1, 1.5, np.pi, 40]))
        self.rounding = ROUNDING * max(1, self.resolution)
        weights = np.vectorize(Fraction, otypes=[object])(matrix)
        degree, total = weights.sum(axis=1), weights.sum()
        shares = (weights - Fraction(self.resolution) * np.outer(degree, degree) / total) / total
        # Whole numbers over one denominator add far more quickly than fractions.
        self.denominator = math.lcm(*(x.denominator for x in shares.flat))
        self.numerators = np.vectorize(int, otypes=[object])(shares * self.denominator)

    def worth(self, *communities):
        total = sum(self.numerators[np.ix_(nodes, nodes)].sum() for nodes in communities if nodes)
        return Fraction(total, self.denominator)

    def best_in_two(self, nodes):
        sides = (s for k in range(len(nodes) // 2 + 1) for s in itertools.combinations(nodes, k))
        return max(self.worth(side, [x for x in nodes if x not in side]) for side in sides)

    def best_of_all(self):
        best = {frozenset(): 0}
        for size in range(1, self.n + 1):
            for nodes in map(frozenset, itertools.combinations(range(self.n), size)):
                first, *rest = nodes
                groups = (g for k in range(size) for g in itertools.combinations(rest, k))
                best[nodes] = max(
                    self.worth([first, *g]) + best[nodes - {first, *g}] for g in groups
                )
        return best[frozenset(range(self.n))]


@every_kind
@pytest.mark.parametrize("solver", ["semidefinite", "paper"])
def test_a_bipartition_is_proved_and_right(monkeypatch, kind, solver):
    monkeypatch.setattr(_branching, "_NODES_TO_ENUMERATE", 2)
    monkeypatch.setattr(bipartition, "good_split", lambda problem: np.zeros(problem.n, bool))
    for seed in range(CASES):
        case = Case(kind, seed, 9)
        nodes = list(range(seed % 2, 9))
        best = case.best_in_two(nodes) - case.worth(nodes)
        for seconds in (0, None):
            options = {"resolution": case.resolution, "solver": solver}
            split = wb.exact_bipartition(case.graph, nodes, seconds, **options)
            assert split.bound >= best - case.rounding, seed
        assert split.proven, seed
        assert case.worth(*split.sides) - case.worth(nodes) >= best - 1e-9, seed


@every_kind
def test_the_rescaled_model_finds_the_split_by_itself(kind):
    for seed in range(CASES // 2):
        case = Case(kind, seed, 8)
        problem = Problem.of(case.graph, case.resolution).among(np.arange(8))
        scaled, _ = _paper_model._rescaled(problem)
        side = _paper_model._solve_model(scaled, np.zeros(8, bool), Deadline(None), 0).side
        found = case.worth(np.flatnonzero(side).tolist(), np.flatnonzero(~side).tolist())
        assert found >= case.best_in_two(list(range(8))) - 1e-6 * max(1, case.resolution), seed


@every_kind
@pytest.mark.parametrize("solver", ["semidefinite", "paper"])
def test_split_and_merge_end_where_no_pair_gains(kind, solver):
    for seed in range(CASES // 2):
        case = Case(kind, seed, 7)
        options = {"until": "stable", "resolution": case.resolution, "solver": solver}
        result = wb.split_merge(case.graph, case.rng.integers(2, size=7), **options)
        assert result.proven, seed
        for one, other in itertools.combinations([*result.partition.communities, []], 2):
            assert case.best_in_two(one + other) <= case.worth(one, other) + 2e-9, seed


@every_kind
@pytest.mark.parametrize("first", ["linear program", "prices", "integer program"])
def test_the_bound_on_all_partitions_is_never_too_low(monkeypatch, kind, first):
    def alone(graph, *_, **__):
        return wb.Partition(graph, np.arange(graph.n_nodes))

    monkeypatch.setattr(optimal, "evolve", alone)
    if first != "linear program":
        monkeypatch.setattr(_clique_program.Search, "relax", lambda *_: None)
    if first == "integer program":
        monkeypatch.setattr(_branch_and_price, "solve", lambda *_, **__: None)
    for seed in range(CASES):
        case = Case(kind, seed, 7)
        best = case.best_of_all()
        found = wb.optimal(case.graph, None, resolution=case.resolution)
        assert found.bound >= best - case.rounding, seed
        assert found.proven, seed
        assert case.worth(*found.partition.communities) >= best - 1e-9, seed
        checked = wb.verify(case.graph, found.certificate)
        assert checked.bound >= best - case.rounding, seed
        # Where tiny differences count, HiGHS may have to finish, which leaves nothing to check.
        delicate = "magnitudes" in kind or kind == "nearly tenths"
        assert checked.proven or first == "integer program" or delicate, seed


def nine_nodes(scale):
    ends = [(0, 1), (1, 3), (1, 4), (1, 5), (1, 7), (2, 4), (3, 5), (3, 6), (4, 6), (5, 7), (5, 8)]
    matrix = np.zeros((9, 9))
    matrix[tuple(zip(*ends, (6, 7), strict=True))] = [7, 9, 3, 7, 6, 6, 9, 8, 1, 9, 6, 6]
    return wb.as_graph((matrix + matrix.T) * scale)


@pytest.mark.parametrize("scale", [1e-8, 1, 1e2, 1e4, 1e8, 1e12])
def test_the_papers_solver_gives_one_gain_at_every_scale(scale):
    split = wb.exact_bipartition(nine_nodes(scale), solver="paper")
    assert split.proven and round(split.gain, 6) == 0.160482


@pytest.mark.parametrize(("scale", "believed"), [(1, True), (1e8, False)])
def test_a_stored_proof_is_believed_only_where_highs_could_make_it(tmp_path, scale, believed):
    graph, file = nine_nodes(scale), tmp_path / "solved.jsonl"
    problem = Problem.of(graph, 1.0).among(np.arange(9))
    key = key_of(problem, good_split(problem), "paper", 0.0, None)
    header = {"format": "workbench solved bipartitions", "version": 1}
    no_split_gains = {"key": key, "side": "0" * 9, "value": 0.0, "bound": 0.0}
    file.write_text(json.dumps(header) + "\n" + json.dumps(no_split_gains))
    result = wb.split_merge(graph, [range(9)], until="split", solver="paper", resume=file)
    assert round(result.partition.modularity, 6) == (0 if believed else 0.160482)


def test_time_may_run_out_between_any_two_looks_at_the_clock(monkeypatch):
    graph = wb.as_graph([(i, (i + step) % 9) for i in range(9) for step in (1, 2)])
    problem = Problem.of(graph, 1.0)
    for looks in range(1, 8):
        left = itertools.chain([1.0] * looks, itertools.repeat(0.0))
        monkeypatch.setattr(Deadline, "left", property(lambda _, left=left: next(left)))
        proof, best = Proof.by_edges(problem), Best(problem, np.arange(9) // 5)
        with Team(1) as team:
            session = Session(Deadline(60), team, lambda _: None)
            _prover._by_vectors(problem, best, proof, session, stages=1)
        assert best.worth <= proof.bound() < math.inf


def test_well_separated_communities_are_left_to_the_linear_program():
    """Pricing takes several times as long on them."""
    graph = wb.as_graph(list(nx.random_geometric_graph(200, 0.11, seed=1).edges))
    standing = Standing(graph, 1.0, wb.leiden(graph, seed=0).membership)
    best = standing.best[-1]
    assert np.bincount(best.membership).max() > best.problem.n / 8
    assert _prover._suits_the_program(best.problem, best)


def test_a_first_round_without_progress_does_not_end_the_linear_program():
    graph, rng = nx.gnm_random_graph(40, 80, seed=2), random.Random(1)
    for edge in graph.edges:
        graph.edges[edge]["weight"] = 10 ** rng.uniform(-6, 6)
    certificate = wb.optimal(graph, None).certificate
    assert certificate.proven
    assert certificate.cuts
