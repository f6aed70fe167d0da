"""Column generation, the bounds for large graphs, and the certificates of them all."""

import itertools
import json
import pickle
import zipfile
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from graphs import KINDS, random_graph, random_of_kind

import workbench as wb
from workbench._support.deadline import Deadline, Effort
from workbench._support.threads import Team
from workbench.cli import main
from workbench.methods.exact import (
    _branch_and_price,
    _clique_program,
    _columns,
    _elimination,
    _partitions,
    _pricing_tree,
    _prover,
    _vectors,
    optimal,
)
from workbench.methods.exact._pricing import Pricing
from workbench.methods.exact._session import Session
from workbench.replication.papers.cafieri_proofs import PROOFS, stored_proofs

FIXTURE = Path(__file__).with_name("version-1.proof")
RING = [(node, (node + 1) % 17) for node in range(17)]  # its communities do not come out even
RING_PROOFS = {}


def fixture_graph():
    """A component for each kind of reason, and the ring for the branches."""
    small = [(first + i, first + (i + 1) % 8) for first in (20, 30, 40, 50) for i in range(8)]
    return wb.as_graph(RING + small)


def alone(graph, *_, **__):
    return wb.Partition(graph, np.arange(graph.n_nodes))


@pytest.fixture(params=["elimination", "semidefinite"])
def by_prices(request, monkeypatch):
    """Column generation from the poorest start, with one of the two ways to price."""
    monkeypatch.setattr(optimal, "evolve", alone)
    monkeypatch.setattr(_clique_program.Search, "relax", lambda *_: None)
    if request.param == "elimination":
        monkeypatch.setattr(_elimination, "_is_affordable", lambda *_: True)
    else:
        monkeypatch.setattr(_elimination, "cheap_order", lambda _: None)


def best_of_all(graph, resolution=1.0):
    weights = "weight" if graph.is_weighted else None
    if resolution == 1:
        return wb.modularity(
            graph, graph.to_igraph().community_optimal_modularity(weights).membership
        )
    best = [0.0]
    sets, values = all_sets(graph, resolution)
    for nodes in range(1, len(sets)):
        parts = np.flatnonzero(np.arange(nodes + 1) & ~nodes == 0)[1:]
        best.append((values[parts] + np.array(best)[nodes - parts]).max())
    return best[-1]


def all_sets(graph, resolution):
    """Every set of nodes, and what it adds to Q."""
    matrix, degree = graph.to_scipy().toarray().astype(float), graph.degrees
    np.fill_diagonal(matrix, 0)
    matrix += (
        np.diag(degree - matrix.sum(axis=1)) - resolution * np.outer(degree, degree) / degree.sum()
    )
    sets = np.arange(2**graph.n_nodes)[:, None] >> np.arange(graph.n_nodes) & 1
    return sets, ((sets @ matrix) * sets).sum(axis=1) / degree.sum()


@cache
def case(seed):
    weights, resolution = [None, "whole", "real"][seed % 3], [1, 1, 0.6, 1, 1.7][seed % 5]
    n = 10 + seed % 9 if resolution == 1 else 9
    graph = random_graph(n, 0.28, seed, weights=weights, loops=resolution != 1)
    return graph, resolution, best_of_all(graph, resolution)


def test_column_generation_proves_the_optimum_with_branches_where_it_must(by_prices):
    branched = 0
    for graph, resolution, q in [(wb.as_graph(RING), 1, None), *map(case, range(15))]:
        found = wb.optimal(graph, None, resolution=resolution)
        checked = wb.verify(graph, found.certificate)
        assert found.proven and checked.proven
        assert found.partition.modularity == pytest.approx(q or best_of_all(graph), abs=1e-9)
        branched += bool(found.certificate.branches)
    assert branched


def test_the_gaps_of_many_components_do_not_add_up_to_an_open_one(by_prices):
    rings = [(first + i, first + (i + 1) % 9) for first in range(0, 36, 9) for i in range(9)]
    found = wb.optimal(rings, None, resolution=4.0001)  # no simple fraction, so there is no grid
    assert found.proven and wb.verify(rings, found.certificate).proven
    assert found.bound == pytest.approx(2 / 3 - 4.0001 / 12, abs=1e-9)


@pytest.mark.parametrize("unit", [0.3, 1 / 3, 500, 1e-30, 1e9])
def test_weights_with_a_common_unit_have_the_proof_of_whole_ones(unit):
    whole = [(one, other, 2 + one % 2) for one, other in RING]
    scaled = [(one, other, weight * unit) for one, other, weight in whole]
    ours, theirs = (_partitions.without_leaves(wb.as_graph(x), 1.0)[0] for x in (scaled, whole))
    assert ours.on_a_grid and ours.step == theirs.step and (ours.links != theirs.links).nnz == 0
    found = wb.verify(scaled, wb.optimal(scaled, None).certificate)
    assert found.proven
    assert -1e-15 < found.bound - best_of_all(wb.as_graph(whole)) < 1e-9


def test_a_master_with_little_room_keeps_its_value_and_settles(monkeypatch):
    monkeypatch.setattr(_columns, "_SETS_PER_NODE", 2)
    graph = wb.datasets.load("adjnoun")
    problem, _, anchors = _partitions.without_leaves(graph, 1.0)
    best = _partitions.Best(problem, wb.leiden(graph).membership[anchors])
    columns = _columns.Columns(problem, np.empty((0, problem.n), bool), best.membership)
    with Team(1) as team:
        session = Session(Deadline(None), team, lambda _: None)
        for _ in range(300):
            covered = columns.solve(session)
            assert columns.prices.sum() > best.worth - 1e-6
            if columns.search(columns.prices, 1, session) < 1e-6 and covered:
                return
    pytest.fail("the prices did not settle")


def test_a_result_shows_the_resolution_of_its_file_and_rounds_its_bound_up():
    found = wb.verify(RING, wb.optimal(RING, resolution=0).certificate)
    assert repr(found) == "<Optimum: Q = 1.000000 at resolution 0, proven optimal>"
    assert "at resolution 0," in repr(found.certificate)
    for name in ("adjnoun", "email", "power", "erdos02"):
        claim = wb.read_certificate(PROOFS[name])
        assert claim.proven or float(repr(claim).split()[-1][:-1]) >= claim.bound


def test_the_linear_program_comes_first_and_last_where_it_suffices(monkeypatch, tmp_path):
    graph, file = wb.datasets.load("karate", weight=None), tmp_path / "proof"

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(_prover, "_VERY_LARGE", 30)
    monkeypatch.setattr(_prover, "_FEW_LINKS_ACROSS", 0.5)
    monkeypatch.setattr(_clique_program, "_FEW_NODES", 30)
    monkeypatch.setattr(_clique_program, "_MOST_LEFT_AT_FIRST", -1)  # every start counts as slow
    monkeypatch.setattr(_prover, "_by_vectors", None)
    monkeypatch.setattr(_branch_and_price, "solve", None)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        rounds = itertools.count()
        patch.setattr(optimal._Watch, "report", lambda *_: next(rounds) and interrupt())
        wb.optimal(graph, None, resume=file)
    begun = wb.verify(graph, file)
    assert begun.certificate.cuts and not begun.proven
    assert wb.optimal(graph, None, resume=file).proven


def test_many_small_communities_are_left_to_the_linear_program(monkeypatch):
    graph = wb.as_graph(nx.planted_partition_graph(20, 10, 0.7, 0.005, seed=1), weight=None)
    planted = wb.Partition(graph, np.arange(200) // 10)
    monkeypatch.setattr(optimal, "evolve", lambda *_, **__: planted)
    monkeypatch.setattr(_branch_and_price, "solve", None)  # which takes five times as long here
    assert wb.optimal(graph, None).certificate.proven


def test_the_prices_cover_every_set(by_prices):
    graph = random_graph(14, 0.5, 1, weights="whole")
    found = wb.optimal(graph, None, resolution=1.5)
    [prices], (sets, values) = found.certificate.prices.values(), all_sets(graph, 1.5)
    singles = values[2 ** np.arange(14)]
    prices = prices / (graph.degrees.sum() / 2) + singles
    assert (values <= sets @ prices + 1e-12).all()
    assert prices.sum() == pytest.approx(found.bound, abs=1e-4)


def test_the_bound_holds_whenever_time_runs_out(by_prices, monkeypatch):
    open_gaps = set()
    for seed, checks in itertools.product((6, 8, 15), (0, 5, 30, 80, 130, 200, 300, 450)):
        graph, resolution, q = case(seed)
        monkeypatch.setattr(optimal, "Deadline", lambda _, n=checks: Effort(n, Deadline(None)))
        found = wb.optimal(graph, None, resolution=resolution, threads=1)
        assert wb.verify(graph, found.certificate).bound >= q - 1e-12 <= found.bound
        assert not found.proven or found.partition.modularity == pytest.approx(q, abs=1e-9)
        open_gaps.add(found.proven)
    assert open_gaps == {True, False}


@pytest.mark.parametrize("seed", range(3))
def test_exact_pricing_bounds_any_prices_even_when_cut_short(seed):
    graph = random_graph(16, 0.35, seed, weights="whole")
    problem = _partitions.without_leaves(graph, 1.5)[0]
    prices = problem.degree * np.random.default_rng(seed).uniform(0, 0.2, 16)
    sets = (np.arange(2**16)[:, None] >> np.arange(16) & 1).astype(bool)
    profits = ((sets @ _partitions.rewards(problem)) * sets).sum(axis=1) / 2 - sets @ prices
    membership = wb.optimal(graph, resolution=1.5).partition.membership
    needed = max(profits.max(), _partitions.worth(problem, membership) - prices.sum())

    tables = _elimination.Tables(problem, prices, np.arange(16), Deadline(None))
    assert tables.profits().max() == pytest.approx(profits.max()) and tables.excess() >= needed > 0
    assert (tables.best_set(tables.profits().argmax()) == sets[profits.argmax()]).all()
    with Team(1) as team:
        session = Session(Deadline(None), team, lambda _: None)
        pricing = Pricing(problem, prices, 1e-3, sets[:0], lambda found, _: found, session)
        for _ in range(8):
            assert _pricing_tree.excess(problem, prices, pricing.tree()) >= needed
            pricing.step()


@pytest.mark.parametrize("seed", range(6))
def test_any_vectors_give_a_valid_bound(seed):
    graph, resolution, q = case(seed)
    problem, place, _ = _partitions.without_leaves(graph, resolution)
    single = wb.Partition(graph, place, resolution=resolution).modularity
    vectors = np.random.default_rng(seed).integers(1, 9, (problem.n, 3)) * [1, -1, 1] - [4, 0, 0]
    for penalties in ([0.0, 0.0], [3.0, 20.0]):
        assert single + _vectors.bound(problem, vectors, np.array(penalties)) / problem.m >= q


@pytest.mark.parametrize(("across", "name"), [(0, "karate"), (1, "dolphins")])
def test_above_the_exact_size_vectors_and_blocks_beat_the_edges(monkeypatch, across, name):
    graph = wb.datasets.load(name)
    monkeypatch.setattr(_prover, "MOST_NODES", 30)
    monkeypatch.setattr(_prover, "_BLOCK_SIZES", (20, 30))
    monkeypatch.setattr(_prover, "_STAGES", _prover._STAGES[:3])
    monkeypatch.setattr(_prover, "_FEW_LINKS_ACROSS", across)
    q, plain = {"karate": 0.419789, "dolphins": 0.528519}[name], wb.optimal(graph, 0).bound
    bound = wb.verify(graph, wb.optimal(graph, None).certificate).bound
    assert q <= bound < q + (plain - q) / 2


def test_the_proof_is_the_same_on_any_number_of_threads(by_prices, tmp_path):
    for threads in (1, 3):
        wb.optimal(RING, None, threads=threads, resume=tmp_path / str(threads))
    assert (tmp_path / "1").read_bytes() == (tmp_path / "3").read_bytes()


@pytest.mark.parametrize("steps", [1, 9])
def test_a_proof_goes_on_after_ctrl_c(by_prices, monkeypatch, tmp_path, steps):
    count, file = itertools.count(1), tmp_path / "ring.proof"

    def interrupt(*_):
        if next(count) == steps:
            raise KeyboardInterrupt

    monkeypatch.setattr(optimal._Watch, "report", interrupt)
    with pytest.raises(KeyboardInterrupt):
        wb.optimal(RING, None, resume=file)
    assert not wb.verify(RING, file).proven
    assert wb.optimal(RING, None, resume=file).proven
    monkeypatch.setattr(_branch_and_price, "solve", None)
    assert wb.optimal(RING, 0, resume=file).proven


def test_resuming_never_replaces_another_file(tmp_path):
    notes, proof = tmp_path / "notes.txt", tmp_path / "ring.proof"
    notes.write_text("mine")
    wb.optimal(RING, 0, resume=proof)
    before = proof.read_bytes()
    with pytest.raises(ValueError, match="not the file of a proof"):
        wb.optimal(RING, resume=notes)
    with pytest.raises(ValueError, match="another graph"):
        wb.optimal(RING[1:], resume=proof)
    with pytest.raises(ValueError, match="for resolution 1"):
        wb.optimal(RING, resolution=2, resume=proof)
    with pytest.raises(FileExistsError):
        wb.read_certificate(proof).save(notes)
    assert (notes.read_text(), proof.read_bytes()) == ("mine", before)


def test_the_file_of_version_1_verifies():
    found = wb.verify(fixture_graph(), FIXTURE)
    best = wb.optimal(fixture_graph(), resolution=found.partition.resolution)
    assert found.partition.modularity == pytest.approx(best.bound) and best.bound < found.bound
    assert found.certificate.prices and found.certificate.cuts and found.certificate.branches
    assert wb.verify(fixture_graph(), pickle.loads(pickle.dumps(found)).certificate).bound < 1


def edited(source, target, edit):
    """A copy of a proof after edit(content, reals), by the format in docs/proofs.md."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        content, planes = json.loads(old.read("proof.json")), np.frombuffer(old.read("reals"), "u1")
        reals = planes.reshape(8, -1).T.copy().view("<f8")
        edit(content, reals)
        new.writestr("proof.json", json.dumps(content))
        new.writestr("integers", old.read("integers"))
        new.writestr("reals", reals.view("u1").T.tobytes())
    return target


def entries(entry, key):
    """Each dictionary, at any depth, that has the key."""
    if isinstance(entry, dict) and key in entry:
        yield entry
    if isinstance(entry, dict | list):
        for part in entry.values() if isinstance(entry, dict) else entry:
            yield from entries(part, key)


@pytest.fixture
def ring_proof(by_prices, request):
    way = request.node.callspec.params["by_prices"]
    if way not in RING_PROOFS:
        RING_PROOFS[way] = wb.optimal(RING, None).certificate
    return RING_PROOFS[way]


def lower_a_price(content, reals):
    for entry in entries(content, "prices"):
        reals[entry["prices"]["start"]] -= 3


def move_a_price(content, reals):
    for entry in entries(content, "prices"):
        reals[entry["prices"]["start"] + np.arange(2)] += [[-3], [3]]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lower_a_price, "shows only"),
        (move_a_price, "shows only"),
        (lambda content, _: next(entries(content, "apart")).pop("apart"), "lacks 'apart'"),
        (lambda content, _: next(entries(content, "apart")).update(apart={}), "shows only"),
        (lambda content, _: next(entries(content, "pair")).update(pair=[0, 99]), "branch"),
        (lambda content, _: content["components"].pop(), "each component"),
        (lambda content, _: content.update(bound=0.1), "shows only"),
        (lambda content, _: content.update(modularity=0.9), "its partition"),
        (lambda content, _: content.update(resolution=0.5), "its partition"),
        (lambda content, _: content.update(version=2), "version 2"),
        (lambda _, reals: reals.fill(np.nan), "not finite"),
    ],
)
def test_a_changed_proof_is_rejected(ring_proof, tmp_path, edit, message):
    ring_proof.save(tmp_path / "true")
    assert wb.verify(RING, edited(tmp_path / "true", tmp_path / "copy", lambda *_: None)).proven
    with pytest.raises(ValueError, match=message):
        wb.verify(RING, edited(tmp_path / "true", tmp_path / "false", edit))


def test_a_file_that_is_cut_short_or_for_other_weights_is_rejected(tmp_path):
    (tmp_path / "cut").write_bytes(FIXTURE.read_bytes()[:-100])
    with pytest.raises(ValueError, match="damaged"):
        wb.verify(fixture_graph(), tmp_path / "cut")
    with pytest.raises(ValueError, match="another graph"):
        wb.verify(wb.as_graph(2 * fixture_graph().to_scipy()), FIXTURE)


@pytest.mark.parametrize("edges", [[], [(0, 0)], [(0, 1)], [(0, 0), (1, 2), (3, 4), (4, 5)]])
def test_the_smallest_graphs_have_certificates(tmp_path, edges):
    wb.optimal(edges, resume=tmp_path / "proof")
    assert wb.verify(edges, tmp_path / "proof").proven


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "plain"])
def test_other_kinds_of_graph_are_refused_by_name(kind):
    graph = random_of_kind(kind, 0)
    more = {"verify": [FIXTURE], "split_merge": [[0] * graph.n_nodes]}
    for name in ("optimal", "verify", "split_merge", "exact_divisive", "exact_bipartition"):
        with pytest.raises(ValueError, match=f"{name} cannot handle"):
            getattr(wb, name)(graph, *more.get(name, []))


def test_the_commands_prove_and_verify(tmp_path, capsys):
    file = str(tmp_path / "karate.proof")
    assert main(["prove", "karate", "-o", file, "--time-limit", "0"]) == 0
    assert "not proved best" in capsys.readouterr().out
    assert main(["prove", "karate", "-o", file]) == main(["verify", "karate", file]) == 0
    assert "Verified. The best partition found has Q = 0.419790, and no" in capsys.readouterr().out
    assert main(["verify", "dolphins", file]) == 1
    assert "another graph" in capsys.readouterr().err


def test_the_stored_proofs_are_for_the_bundled_graphs():
    names = ["dolphins", "lesmis", "polbooks", "football", "adjnoun", "power"]
    table = stored_proofs({name: wb.datasets.load(name, weight=None) for name in names}, names[:5])
    assert table.q[:5].round(5).tolist() == [0.52852, 0.56001, 0.52724, 0.60457, 0.31337]
    assert table.proven[:5].all() and (table.q <= table.bound).all()
    assert all(path.is_file() for path in PROOFS.values())
