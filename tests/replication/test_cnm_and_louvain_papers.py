from collections import Counter

import numpy as np
import pandas as pd
import pytest
from graphs import clique, random_graph

import workbench as wb
from workbench.replication.papers.cnm_communities import community_roles
from workbench.replication.papers.cnm_titles import describe_by_titles, like_pairs
from workbench.replication.papers.cnm_trees import count_peaks, depth, join_sizes, worse_joins
from workbench.replication.papers.louvain_runs import plain_levels, random_order
from workbench.replication.papers.louvain_table import among_runs, run_method


@pytest.mark.parametrize("seed", range(5))
def test_the_sizes_of_joins_are_those_that_the_textbook_version_meets(seed):
    work = Counter()
    tree = wb.textbook.cnm(random_graph(60, 0.08, seed=seed), work=work)
    sizes = join_sizes(tree)
    assert (sizes.shorter + sizes.longer).sum() == work["degrees"]
    assert work["degrees"] <= 2 * tree.graph.n_edges * depth(tree)
    edges = np.transpose(tree.graph.to_scipy().nonzero())
    for done, pairs in enumerate(sizes.pairs):
        ends = tree.cut(tree.graph.n_nodes - done).membership[edges]
        assert pairs == len({(a, b) for a, b in ends.tolist() if a < b})


def test_on_a_balanced_tree_the_cost_bound_tells_the_papers_algorithm_from_the_naive_one():
    shares = []
    for n in (128, 512):
        ring, work = wb.generators.ring_of_cliques(n // 8, 8), Counter()
        tree = wb.textbook.cnm(ring, work=work)
        assert depth(tree) <= 7 + np.log2(n // 8) + 1
        steps = [work["tree steps"] + work["heap steps"], (join_sizes(tree).pairs + n).sum()]
        shares.append(np.divide(steps, ring.n_edges * depth(tree) * np.log2(n)))
    papers, naive = shares[1] / shares[0]
    assert papers < 1 < naive


def test_the_replay_tells_the_greedy_rule_from_another():
    karate = wb.datasets.load("karate", weight=None)
    assert worse_joins(wb.cnm(karate)) == 0
    assert worse_joins(wb.wakita_tsurumi(karate)) > 0


@pytest.mark.parametrize("seed", range(20))
def test_greedy_joins_pass_the_replay_with_loops_and_fractions(seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.random((20, 20)) < 0.2) * (rng.integers(1, 4, (20, 20)) / 10) ** (seed % 2)
    graph = wb.as_graph(upper + np.triu(upper, 1).T)
    assert worse_joins(wb.cnm(graph)) == worse_joins(wb.textbook.cnm(graph)) == 0


def test_a_second_peak_is_counted():
    graph = wb.as_graph([(0, 1), (2, 3), (4, 5), (1, 2), (3, 4), *clique(range(6, 9)), (5, 6)])
    joins = [(0, 1), (9, 7), (2, 3), (11, 8)]
    tree = wb.Dendrogram(graph, joins)
    assert np.sign(np.diff(tree.modularities)).tolist() == [1, -1, 1, -1]
    assert count_peaks(tree) == 2


def test_both_ends_of_a_loop_stay_inside():
    graph = wb.as_graph([(0, 0), (0, 1), (1, 2), (2, 3)])
    roles = community_roles(wb.as_partition(graph, [[0, 1], [2, 3]]))
    assert sorted(roles.share_inside) == pytest.approx([2 / 3, 4 / 5], abs=0.005)


def test_satellites_and_bridges_touch_nothing_but_major_communities():
    majors = [range(4 * each, 4 * each + 4) for each in range(10)]
    pairs = [(40, 41), (42, 43), (44, 45), (46, 47), (48, 49)]
    outward = [(40, 0), (41, 1), (42, 0), (43, 4), (44, 0), (45, 46), (48, 0), (48, 4), (49, 8)]
    graph = wb.as_graph([*(edge for major in majors for edge in clique(major)), *pairs, *outward])
    roles = community_roles(wb.as_partition(graph, [*majors, *pairs]))
    assert roles.role.tolist() == ["major"] * 10 + ["satellite", "bridge"] + ["other"] * 3
    assert roles.share_inside[10] == 0.5


def test_titles_are_read_without_their_brackets():
    graph = wb.as_graph([(0, 1), (1, 2), (3, 4)]).to_networkx()
    titles = ["Piano Trio [LIVE]", "Piano &quot;Works&quot;", None, "Yoga (live)", "More yoga"]
    for node, title in enumerate(titles):
        graph.nodes[node]["title"] = title
    found = wb.Partition(graph, [0, 0, 0, 1, 1])
    assert like_pairs(found.graph, "title").tolist() == [[0, 1], [3, 4]]
    words = describe_by_titles(found, "title")["telling words"]
    assert words.tolist() == ["piano, trio, works", "yoga, more"]


def test_the_plain_sweep_is_the_textbooks():
    karate = wb.datasets.load("karate", weight=None)
    for seed in range(10):
        expected = wb.textbook.louvain_levels(karate, random_order(karate, seed))
        assert plain_levels(karate, seed) == expected


def test_a_run_counts_the_idle_pass():
    runs = run_method(wb.generators.ring_of_cliques(4, 5), "Louvain", [0, 0.01], seeds=2)
    pd.testing.assert_series_equal(runs.passes, pd.Series([2] * 4, name="passes"))
    assert runs["first"].tolist() == [True, True, False, False]


@pytest.mark.parametrize(
    ("values", "passed"),
    [([0.747, 0.7604], False), ([0.747, 0.7606], True), ([0.75, 0.77], True), ([0.762], False)],
)
def test_a_published_value_must_lie_among_the_runs(values, passed):
    assert among_runs(values, "0.761").passed == passed


@pytest.mark.parametrize("cnm", [wb.cnm, wb.textbook.cnm])
def test_separate_cliques_have_one_peak_at_the_last_join(cnm):
    cliques = wb.as_graph([(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (6, 7)])
    assert count_peaks(cnm(cliques)) == 1
