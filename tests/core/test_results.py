import pickle

import networkx as nx
import numpy as np
import pytest
from graphs import TRIANGLES, clique, slow_modularity, small_graphs
from hypothesis import given
from scipy.cluster.hierarchy import is_valid_linkage

import workbench as wb


def test_results_cannot_be_changed_but_can_be_pickled():
    partition = wb.louvain(TRIANGLES)
    with pytest.raises(AttributeError):
        partition.resolution = 2
    with pytest.raises(ValueError, match="read-only"):
        partition.membership[0] = 1
    assert pickle.loads(pickle.dumps(partition)) == partition


@given(small_graphs())
def test_a_partition_is_what_networkx_and_igraph_expect(graph):
    partition = wb.Partition(graph, np.arange(graph.n_nodes) % 3)
    theirs = graph.to_networkx()
    assert nx.community.modularity(theirs, partition.to_networkx()) == pytest.approx(
        partition.modularity
    )
    assert partition.to_igraph().modularity == pytest.approx(partition.modularity)
    assert partition.connected.tolist() == [nx.is_connected(theirs.subgraph(c)) for c in partition]


@given(small_graphs())
def test_a_tree_knows_the_modularity_of_every_cut(graph):
    tree = wb.cnm(graph)
    cuts = [tree.cut(k) for k in range(graph.n_nodes, tree.coarsest - 1, -1)]
    assert tree.modularities == pytest.approx([slow_modularity(graph, c.membership) for c in cuts])
    assert is_valid_linkage(tree.to_linkage())


@pytest.mark.parametrize("method", [wb.cnm, wb.girvan_newman, wb.walktrap, wb.wakita_tsurumi])
def test_no_cut_joins_components(method):
    tree = method([*clique([0, 1, 2]), *clique([3, 4, 5]), (6, 7)])
    assert tree.cut(3).communities == [[0, 1, 2], [3, 4, 5], [6, 7]]
    with pytest.raises(ValueError, match="3 components"):
        tree.cut(2)


def test_a_label_with_a_lone_surrogate_reaches_the_tables():
    label = b"caf\xe9".decode(errors="surrogateescape")  # as os.listdir gives it
    found = wb.Partition([(label, "b")], [0, 1])
    assert found.to_frame()["node"].tolist() == [label, "b"]
    assert found.graph.edges()["source"].tolist() == [label]


def test_one_of_a_thing_is_singular():
    assert repr(wb.as_graph([(0, 0, 2)])) == "<Graph: 1 node, 1 weighted edge>"
    assert "1 node in 1 community," in repr(wb.Partition([(0, 0)], [0]))
    assert "1 node," in repr(wb.Dendrogram([(0, 0)], []))
