import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from graphs import TRIANGLES, small_graphs
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from workbench.partition import starting_partition

pytestmark = pytest.mark.filterwarnings("error::workbench.Notice")

NAMED = [("abcdef"[u], "abcdef"[v]) for u, v in TRIANGLES]
HALVES = [list("abc"), list("def")]


def test_a_partition_is_indexed_like_a_list():
    p = wb.as_partition(NAMED, [["f"], list("abc"), list("de")])
    for index in (0, np.int64(1), -1, slice(1, None), slice(None, None, -2)):
        assert p[index] == p.communities[index]
    assert (p.subgraph(0).nodes, p.subgraph(0).n_edges) == (tuple("abc"), 3)
    with pytest.raises(IndexError, match="no community 3: the partition has 3"):
        p[3]
    with pytest.raises(TypeError, match="community_of"):
        p["a"]


def test_in_an_array_or_a_table_a_partition_is_one_object():
    p = wb.as_partition(NAMED, HALVES)
    table = pd.DataFrame({"found": [p, p]})
    for holder in (np.array([p, p], dtype=object), np.array([p, p]), pd.Series([p]), table.found):
        assert holder.ndim == 1 and holder[0] is p
    assert pd.Series(p).tolist() == HALVES


@given(small_graphs(), st.integers(0, 99))
def test_the_graph_of_communities_keeps_modularity(graph, seed):
    p = wb.Partition(graph, np.random.default_rng(seed).integers(3, size=graph.n_nodes))
    coarse = p.community_graph()
    alone = [{node} for node in range(len(p))]
    assert nx.community.modularity(coarse.to_networkx(), alone) == pytest.approx(p.modularity)
    assert coarse.node_data["size"].tolist() == list(map(len, p))


def test_a_start_may_be_of_other_nodes():
    last_month = [["a", "b", "gone"], ["d", "e"]]
    with pytest.warns(wb.Notice, match="lacks 2 .*'c'.* has 1 .*'gone'") as notices:
        start = starting_partition(NAMED, last_month)
    assert (start.communities, len(notices)) == ([["a", "b"], ["d", "e"], ["c"], ["f"]], 1)
    with pytest.raises(ValueError, match="no node in common"):
        starting_partition(NAMED, [[1, 2]])
    with pytest.raises(ValueError, match="'gone' is not in the graph"):
        wb.as_partition(NAMED, last_month)


def test_partitions_of_other_nodes_are_compared_on_the_shared_ones():
    now = wb.as_partition(NAMED, HALVES)
    before = wb.as_partition([("f", "e"), ("e", "d"), ("a", "z")], [list("def"), list("az")])
    for measure in (wb.adjusted_rand, wb.normalized_mutual_information, wb.fraction_correct):
        with pytest.warns(wb.Notice, match="3 nodes are in only one.* 4 shared"):
            assert measure(now, before) == 1
    with pytest.warns(wb.Notice) as notices:
        overlaps = wb.compare(now, before).overlaps
    assert len(notices) == 1
    assert overlaps[["community", "group", "nodes"]].to_numpy().tolist() == [[0, 1, 1], [1, 0, 3]]


def test_the_row_numbers_of_a_series_are_not_matched_off_by_one():
    p = wb.as_partition([(1, 2), (3, 4)], [[1, 2], [3, 4]])
    with pytest.raises(ValueError, match="node 0 is not in the graph"):
        wb.adjusted_rand(p, pd.Series([0, 0, 1, 1]))


def test_tables_and_clusterings_are_matched_by_label():
    p = wb.as_partition(NAMED, HALVES)
    shuffled = igraph.Graph.TupleList([("c", "d"), ("a", "f"), ("b", "e")])
    clustering = igraph.VertexClustering(shuffled, [0, 1] * 3)
    table = p.to_frame()
    for other in (clustering, table[::-1], pl.DataFrame(table.to_dict("list"))):
        assert wb.adjusted_rand(table, other) == wb.adjusted_rand(other, p) == 1
        assert wb.as_partition(NAMED, other) == p


def test_an_array_follows_the_order_of_the_nodes_and_says_so_when_that_matters():
    edges = [TRIANGLES[-1], *TRIANGLES[:-1]]
    with pytest.warns(wb.Notice, match="order of graph.nodes"):
        assert wb.modularity(edges, np.array([0, 0, 0, 1, 1, 1])) == pytest.approx(-4 / 49)
    p = wb.as_partition(edges, [[0, 1, 2], [3, 4, 5]])
    assert wb.modularity(edges, p.membership) == pytest.approx(5 / 14)


@pytest.mark.filterwarnings("error")
def test_weights_that_cancel_between_communities_leave_no_edge_and_no_notice():
    graph = wb.as_graph([(0, 1, 1), (2, 3, 1), (0, 2, 2), (1, 3, -2)], signed=True)
    between = wb.Partition(graph, [0, 0, 1, 1]).community_graph()
    assert between.to_scipy().toarray().tolist() == [[1, 0], [0, 1]]
