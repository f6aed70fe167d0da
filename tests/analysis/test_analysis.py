import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import TRIANGLES, clique, small_graphs
from hypothesis import given

import workbench as wb


@given(small_graphs(loops=[False]))
def test_the_community_table_is_networkxs(graph):
    partition, theirs = wb.Partition(graph, np.arange(graph.n_nodes) % 3), graph.to_networkx()
    for nodes, row in zip(partition, wb.community_table(partition).itertuples(), strict=True):
        inside = theirs.subgraph(nodes)
        assert row.size == len(nodes)
        assert row.internal_weight == pytest.approx(inside.size("weight"))
        assert row.external_weight == pytest.approx(nx.cut_size(theirs, nodes, weight="weight"))
        if row.external_weight:
            assert row.conductance == pytest.approx(nx.conductance(theirs, nodes, weight="weight"))
        degree = dict(inside.degree(weight="weight"))
        assert degree[row.best_connected[0]] == pytest.approx(max(degree.values()))


def test_a_comparison_with_an_attribute_that_some_nodes_lack():
    graph = nx.Graph(TRIANGLES)
    nx.set_node_attributes(graph, {0: "x", 1: "x", 2: "y", 3: "y", 4: "y"}, "side")
    with pytest.warns(wb.Notice, match="1 node has no 'side'"):
        comparison = wb.compare(wb.leiden(graph), "side")
    assert comparison.crosstab().to_dict() == {"y": {0: 1, 1: 2}, "x": {0: 2, 1: 0}}
    assert comparison.fraction_correct == 4 / 5


def test_a_comparison_of_two_partitions_is_pandas_crosstab():
    graph = wb.datasets.load("football")
    one, other = wb.leiden(graph), wb.cnm(graph).best()
    expected = pd.crosstab(one.membership, other.membership)
    assert np.array_equal(wb.compare(one, other).crosstab().sort_index(axis=1), expected)


def test_a_crosstab_shows_the_largest_communities_of_a_slice_whatever_their_numbers():
    plain = wb.leiden(wb.datasets.load("karate"))
    in_time = wb.SlicePartition(plain.graph, 40 - 10 * plain.membership)
    found, expected = (wb.compare(each, "faction").crosstab(2) for each in (in_time, plain))
    assert found.loc[[40, 30]].to_numpy().tolist() == expected.to_numpy().tolist()
    assert len(found) == 2
    with pytest.raises(ValueError, match="most must be a whole number"):
        wb.compare(plain, "faction").crosstab(-1)


def test_stability_singles_out_the_node_between_two_cliques():
    result = wb.stability([*clique(range(5)), *clique(range(5, 10)), (0, "x"), ("x", 5)], runs=40)
    assert result.per_node.idxmin() == "x"
    assert 0.5 < result.overall < 1
    assert sorted(result.consensus.sizes) == [5, 6]


def test_the_consensus_is_nearer_the_truth_than_the_mean_run():
    result = wb.stability(wb.generators.four_groups(7), "louvain")
    mean = np.mean([wb.adjusted_rand(run, "group") for run in result.runs])
    assert wb.adjusted_rand(result.consensus, "group") > mean


def test_significance_tells_structure_from_noise():
    planted = wb.generators.four_groups(4)
    assert wb.significance(planted).z_score > 10
    assert abs(wb.significance(wb.generators.random_with_degrees(planted, 5)).z_score) < 4


def test_significance_takes_its_edges_from_the_named_weights():
    edges = pd.DataFrame([*TRIANGLES, (0, 5)], columns=["source", "target"])
    edges = edges.assign(weight=1, calls=[1] * 7 + [0])
    assert wb.significance(edges, samples=2, weight="calls").modularity == pytest.approx(5 / 14)


@pytest.mark.parametrize("options", [{"resolutions": 2}, {"resolution": 2}])
def test_a_sweep_asks_for_a_list_of_resolutions(options):
    with pytest.raises(TypeError, match=r"resolutions=\[0.5, 1, 2\]"):
        wb.resolution_sweep(TRIANGLES, **options)


def test_the_plateaus_are_the_levels_of_a_hierarchy():
    plateaus = wb.resolution_sweep(wb.generators.two_level(8, k2=8)).plateaus
    assert set(plateaus.communities[:2]) == {4, 16}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("heavy", "light"), [(1e20, 1.0), (1e308, 1e308)])
def test_conductance_survives_extreme_weights(heavy, light):
    path = [(0, 1, heavy), (1, 2, light), (2, 3, light)]
    table = wb.community_table(wb.Partition(path, [0, 0, 1, 1]))
    assert table.conductance.tolist() == pytest.approx([1 / 3, 1 / 3])
