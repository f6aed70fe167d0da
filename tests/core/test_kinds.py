"""Directed, signed and bipartite graphs: the ways in, the ways out, and changes of kind."""

import pickle
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
from graphs import KINDS, random_of_kind

import workbench as wb
from workbench._internal import any_storage_of, kind_of, storage_of

pytestmark = pytest.mark.filterwarnings("error::workbench.Notice")

OTHER_KINDS = KINDS[1:]
RATINGS = {"userId": [1, 1, 2, 3], "movieId": [1, 2, 2, 1]}
INCIDENCE = [[1, 1, 0, 0], [0, 1, 1, 1], [0, 0, 0, 1]]


def options_for(kind):
    return {name: True for name in ("directed", "signed", "bipartite") if name in kind}


def edges_of(graph):
    return {(u, v): w for u, v, w in graph.edges().itertuples(index=False)}


def sides_of(graph):
    return graph.node_data["side"].to_dict()


def quietly(data, **options):
    with warnings.catch_warnings(action="ignore", category=wb.Notice):
        return wb.as_graph(data, **options)


WAYS_OUT = {
    "networkx": lambda graph: graph.to_networkx(),
    "igraph": lambda graph: graph.to_igraph(),
    "scipy": lambda graph: graph.to_scipy(),
    "numpy": lambda graph: graph.to_scipy().toarray(),
    "pandas": lambda graph: graph.edges(),
    "polars": lambda graph: pl.DataFrame(graph.edges().to_dict("list")),
    "rows": lambda graph: list(graph.edges().itertuples(index=False, name=None)),
    "records": lambda graph: graph.edges().to_dict("records"),
    "edge view": lambda graph: graph.to_networkx().edges,
    "neighbours": lambda graph: nx.to_dict_of_dicts(graph.to_networkx()),
    "node-link": lambda graph: nx.node_link_data(graph.to_networkx(), edges="links"),
    "labelled matrix": lambda graph: nx.to_pandas_adjacency(graph.to_networkx()),
    "pickle": lambda graph: pickle.loads(pickle.dumps(graph)),
}


@pytest.mark.parametrize("way", WAYS_OUT)
@pytest.mark.parametrize("kind", OTHER_KINDS)
def test_out_and_in_again(kind, way):
    graph = random_of_kind(kind, 2)
    back = quietly(WAYS_OUT[way](graph), **options_for(kind))
    assert kind_of(back) == kind_of(graph)
    mine, theirs = (x.to_networkx() for x in (graph, back))
    assert nx.to_dict_of_dicts(mine) == nx.to_dict_of_dicts(theirs)
    if graph.is_bipartite:
        assert list(back.node_data) == ["side"]
        # A matrix of all nodes, or a bare list of neighbours, cannot say which side is which.
        assert (back.node_data["side"] ^ graph.node_data["side"]).nunique() == 1
        if way in ("networkx", "igraph", "pandas", "rows", "node-link", "pickle"):
            assert sides_of(back) == sides_of(graph)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", KINDS)
def test_degrees_neighbours_and_subgraphs_are_networkx_s(kind, seed):
    graph = random_of_kind(kind, seed)
    network = graph.to_networkx()
    for *_, attributes in network.edges(data=True):
        attributes["size"] = abs(attributes["weight"])
    assert graph.n_edges == network.number_of_edges()
    assert graph.degrees.tolist() == [k for _, k in network.degree(weight="size")]
    assert graph.neighbours(3) == sorted(set(nx.all_neighbors(network, 3)) - {3})
    if graph.is_directed:
        assert graph.in_degrees.tolist() == [k for _, k in network.in_degree(weight="size")]
        assert graph.out_degrees.tolist() == [k for _, k in network.out_degree(weight="size")]
        assert graph.neighbours(3, direction="in") == sorted(set(network.pred[3]) - {3})
        assert graph.neighbours(3, direction="out") == sorted(set(network.succ[3]) - {3})
    part = graph.subgraph(range(2, 9))
    assert kind_of(part) == kind_of(graph)
    assert edges_of(part) == {x: w for x, w in edges_of(graph).items() if {*x} <= {*range(2, 9)}}


@pytest.mark.parametrize("kind", OTHER_KINDS)
def test_the_views_of_the_rows(kind):
    storage = any_storage_of(random_of_kind(kind, 1))
    matrix = storage.matrix().toarray()
    sizes = abs(matrix) + abs(matrix).T * storage.directed
    assert storage.plain.kind.is_plain and (storage.plain.matrix().toarray() == sizes).all()
    assert (storage.transposed.matrix().toarray() == matrix.T).all()
    assert (storage.positive.matrix().toarray() == matrix.clip(0)).all()
    assert (storage.negative.matrix().toarray() == (-matrix).clip(0)).all()


@pytest.mark.parametrize("kind", OTHER_KINDS)
def test_code_for_plain_graphs_cannot_get_at_other_kinds(kind):
    with pytest.raises(ValueError, match=rf"cannot handle a {kind} graph.* leiden.*=False\)"):
        _ = storage_of(random_of_kind(kind, 0)).adjacency


@pytest.mark.parametrize("kind", OTHER_KINDS)
def test_a_graph_keeps_its_kind_and_signs_without_weights(kind):
    graph = random_of_kind(kind, 0)
    assert wb.as_graph(graph) is graph and wb.as_graph(graph, **options_for(kind)) is graph
    signs = {edge: np.sign(weight) for edge, weight in edges_of(graph).items()}
    for data, options in [(graph, {}), (graph.to_networkx(), options_for(kind))]:
        bare = wb.as_graph(data, weight=None, **options)
        assert kind_of(bare) == kind_of(graph) and edges_of(bare) == signs


@pytest.mark.parametrize("other", ["directed", "signed"])
def test_two_sides_combine_with_nothing(other):
    for data, options in [([(0, 1)], {other: True}), (random_of_kind(other, 0), {})]:
        with pytest.raises(ValueError, match=f"both bipartite and {other}"):
            wb.as_graph(data, bipartite=True, **options)


def test_an_option_is_true_false_or_none():
    with pytest.raises(TypeError, match="bipartite must be True, False or None"):
        wb.as_graph([(0, 1)], bipartite="type")


def test_opposite_arcs_are_two_and_repeated_ones_are_one():
    arcs = [("a", "b"), ("b", "a"), ("a", "b"), ("b", "b")]
    with pytest.warns(wb.Notice, match="1 of the listed edges repeat"):
        graph = wb.as_graph(arcs, directed=True)
    assert edges_of(graph) == {("a", "b"): 1, ("b", "a"): 1, ("b", "b"): 1}
    summed = {("a", "b"): 2, ("b", "a"): 1, ("b", "b"): 1}
    assert edges_of(wb.as_graph(arcs, directed=True, sum_repeats=True)) == summed
    assert edges_of(wb.as_graph(nx.MultiDiGraph(arcs), directed=True)) == summed
    assert edges_of(wb.as_graph(igraph.Graph.TupleList(arcs, True), directed=True)) == summed


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("options", [{}, {"sum_repeats": True}, {"weight": None}])
@pytest.mark.parametrize("kind", ["directed", "directed and signed"])
def test_dropping_direction_is_reading_without_it(kind, weighted, options):
    graph = random_of_kind(kind, 4, weighted=weighted)
    read = quietly(graph.to_networkx(), signed=graph.is_signed, **options)
    dropped = quietly(graph, directed=False, **options)
    assert not dropped.is_directed and edges_of(dropped) == edges_of(read)


def test_saying_no_to_direction_silences_the_notice():
    with pytest.warns(wb.Notice, match="directed=True"):
        wb.as_graph(nx.DiGraph([(0, 1)]))
    assert not wb.as_graph(nx.DiGraph([(0, 1)]), directed=False).is_directed


def test_an_undirected_edge_is_an_arc_each_way():
    expected = {(0, 1): 1, (1, 0): 1, (1, 1): 1}
    for data in (nx.Graph([(0, 1), (1, 1)]), wb.as_graph([(0, 1), (1, 1)])):
        with pytest.warns(wb.Notice, match="two opposite arcs"):
            assert edges_of(wb.as_graph(data, directed=True)) == expected
    mixed = pd.DataFrame({"Source": [0, 1], "Target": [1, 1], "Type": ["Undirected", "Directed"]})
    assert edges_of(wb.as_graph(mixed, directed=True)) == expected


def test_a_negative_weight_names_the_option():
    with pytest.raises(ValueError, match=r"between 'a' and 'b'.*signed=True.*signed=False"):
        wb.as_graph([("a", "b", -1)])
    with pytest.raises(ValueError, match=r"must be finite$"):
        wb.as_graph([("a", "b", -np.inf)], signed=True)


def test_weights_that_cancel_are_no_edge():
    rows = [("a", "b", 0.1), ("b", "a", 0.2), ("a", "b", -0.3), ("b", "c", -2), ("c", "d", 0)]
    with pytest.warns(wb.Notice, match=r"1 repeated pair sum to 0.*'a' and 'b'"):
        graph = wb.as_graph(rows, signed=True)
    assert edges_of(graph) == {("b", "c"): -2} and graph.n_nodes == 4


def test_dropping_signs_drops_the_negative_edges():
    graph = wb.as_graph([(0, 1, 2), (1, 2, -1), (2, 2, -3)], signed=True)
    with pytest.warns(wb.Notice, match="2 negative edges"):
        friends = wb.as_graph(graph, signed=False)
    assert edges_of(friends) == {(0, 1): 2} and friends.n_nodes == 3 and not friends.is_signed


def as_networkx(table):
    return nx.from_pandas_edgelist(table, edge_attr=True)


def as_igraph(table):
    return igraph.Graph.DataFrame(table, directed=False, use_vids=False)


@pytest.mark.parametrize("form", [pd.DataFrame, as_networkx, as_igraph])
@pytest.mark.parametrize("signs", [[1, -1, None], ["+", "-", ""], ["Positive", "negative", None]])
def test_a_column_of_signs(form, signs):
    table = pd.DataFrame({"source": list("abc"), "target": list("bcd"), "sign": signs})
    weighted = table.assign(weight=[2, 3, 4])
    for data, options, expected in [
        (table, {}, [1, -1]),
        (table, {"weight": "sign"}, [1, -1]),
        (weighted, {}, [2, -3]),
        (weighted, {"weight": None}, [1, -1]),
    ]:
        with pytest.warns(wb.Notice, match=r"1 of the listed edges have no sign.*'c' and 'd'"):
            graph = wb.as_graph(form(data), signed=True, **options)
        assert graph.edges()["weight"].tolist() == expected and graph.n_nodes == 4
    with pytest.warns(wb.Notice, match="signs in 'sign' are ignored; signed=True"):
        assert wb.as_graph(form(weighted)).edges()["weight"].tolist() == [2, 3, 4]


@pytest.mark.parametrize(
    ("sign", "weight", "message"), [("maybe", 1, "the sign 'maybe'"), ("+", -1, "negative weight")]
)
def test_a_sign_that_makes_no_sense(sign, weight, message):
    with pytest.raises(ValueError, match=f"between 'a' and 'b' .*{message}"):
        wb.as_graph([{"source": "a", "target": "b", "sign": sign, "weight": weight}], signed=True)


@pytest.mark.parametrize("signs", [[True, False], [1, 0]])
@pytest.mark.parametrize("form", [pd.DataFrame, as_networkx])
def test_signs_of_one_and_zero_are_refused(form, signs):
    table = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "sign": signs})
    with pytest.raises(ValueError, match="between 'b' and 'c' has the sign 0 or False"):
        wb.as_graph(form(table), signed=True)


def test_rows_with_plus_and_minus():
    graph = wb.as_graph([("a", "b", "+"), ("b", "c", "-")], signed=True)
    assert edges_of(graph) == {("a", "b"): 1, ("b", "c"): -1}


def test_a_narrow_array_of_ratings_could_be_edges():
    ratings = np.array([[5, 0, 3], [0, 2, 0]])
    with pytest.warns(wb.Notice) as notices:
        wb.as_graph(ratings, bipartite=True)
    assert "format='biadjacency'" in str(notices[0].message)
    assert (wb.as_graph(ratings, format="biadjacency").to_scipy(biadjacency=True) == ratings).all()


def test_signed_correlations_are_symmetric_up_to_rounding():
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(20, 9)), dtype=np.float32)
    np.fill_diagonal(matrix, 0)
    assert wb.as_graph(matrix, signed=True).to_scipy().toarray() == pytest.approx(matrix, abs=1e-6)


def test_the_same_label_on_both_sides_is_two_nodes():
    with pytest.warns(wb.Notice) as notices:
        graph = wb.as_graph(pd.DataFrame(RATINGS), bipartite=True)
    assert "share 2 of their labels, such as 1," in str(notices[-1].message)
    assert set(edges_of(graph)) == {
        (f"userId {user}", f"movieId {movie}")
        for user, movie in zip(*RATINGS.values(), strict=True)
    }
    assert graph.node_data.to_dict("list") == {"id": [1, 2, 3, 1, 2], "side": [0, 0, 0, 1, 1]}
    assert quietly({1: [1, 2], 2: [2], 3: [1]}, bipartite=True).node_data["id"].size == 5


@pytest.mark.parametrize(
    "form",
    [
        np.array,
        scipy.sparse.csr_array,
        scipy.sparse.coo_matrix,
        list,
        pd.DataFrame,
        lambda cells: pd.DataFrame(cells).rename(index="r{}".format, columns="c{}".format),
    ],
)
@pytest.mark.parametrize(
    "cells",
    [
        INCIDENCE,
        np.transpose(INCIDENCE).tolist(),
        [[1, 1, 0, 0], [0, 1, 1, 1], [0, 0, 0, 1], [1, 0, 0, 1]],
    ],
)
def test_a_biadjacency_matrix(form, cells):
    graph = quietly(form(cells), bipartite=True)
    assert graph.to_scipy(biadjacency=True).toarray().tolist() == cells


def test_a_symmetric_matrix_is_of_all_nodes_unless_it_is_called_biadjacency():
    matrix = np.array([[0, 2], [2, 0]])
    with pytest.warns(wb.Notice, match="format='biadjacency'"):
        assert edges_of(wb.as_graph(matrix, bipartite=True)) == {(0, 1): 2}
    assert edges_of(wb.as_graph(matrix, format="biadjacency")) == {(0, 3): 2, (1, 2): 2}
    with pytest.raises(ValueError, match="bipartite=True"):
        wb.as_graph(scipy.sparse.csr_array(INCIDENCE))
    with pytest.raises(ValueError, match="bipartite=True"):
        wb.as_graph([(0, 1)]).to_scipy(biadjacency=True)


def test_the_attributes_of_networkx_and_igraph_give_the_sides():
    women = nx.davis_southern_women_graph()
    assert sides_of(wb.as_graph(women, bipartite=True)) == dict(women.nodes(data="bipartite"))
    typed = igraph.Graph.Bipartite([1, 0, 1, 1], [(0, 1), (1, 2)])
    assert sides_of(wb.as_graph(typed, bipartite=True)) == {0: 1, 1: 0, 2: 1, 3: 1}
    for data in (women, typed):
        with pytest.warns(wb.Notice, match=r"two sides.*bipartite=True"):
            assert not wb.as_graph(data).is_bipartite
        assert "side" not in wb.as_graph(data, bipartite=False).node_data


def test_what_is_not_bipartite_is_refused_by_edge_or_node():
    network = nx.complete_bipartite_graph(2, 2)
    network.add_edge(0, 1, weight=0)
    assert wb.as_graph(network, bipartite=True).n_edges == 4
    network.add_edge(0, 1, weight=1)
    with pytest.raises(ValueError, match="between 0 and 1 lies within one side"):
        wb.as_graph(network, bipartite=True)
    network.add_node("new")
    with pytest.raises(ValueError, match="'new' is on no side"):
        wb.as_graph(network, bipartite=True)
    for odd in (nx.cycle_graph(5), nx.Graph([(0, 1), (1, 1)])):
        with pytest.raises(ValueError, match="cycle of odd length"):
            wb.as_graph(odd, bipartite=True)


def test_the_edges_force_the_sides():
    assert sides_of(wb.as_graph(nx.path_graph(3), bipartite=True)) == {0: 0, 1: 1, 2: 0}
    with pytest.warns(wb.Notice, match="each of the 2 components"):
        wb.as_graph(nx.Graph([(0, 1), (2, 3)]), bipartite=True)


def test_a_user_s_own_attributes_are_kept():
    network = nx.path_graph(3)
    nx.set_node_attributes(network, {0: "left", 1: "left", 2: "right"}, "side")
    nx.set_node_attributes(network, {0: "x", 1: "y", 2: "z"}, "type")
    assert wb.as_graph(network).node_data["side"].tolist() == ["left", "left", "right"]
    with pytest.warns(wb.Notice, match="now 'node_side'"):
        graph = wb.as_graph(network, bipartite=True)
    assert graph.node_data["node_side"].tolist() == ["left", "left", "right"]
    copy = graph.to_igraph()
    assert copy.vs["type"] == [False, True, False] and copy.vs["node_type"] == ["x", "y", "z"]


def test_a_table_of_nodes_gives_the_sides_of_edges_in_either_order_and_of_lone_nodes():
    nodes = pd.DataFrame({"id": ["Ana", "Bo", "film", "play"], "side": [1, 1, 0, 0]})
    with pytest.warns(wb.Notice, match="adds 1 node without edges"):
        graph = wb.as_graph([("Ana", "film"), ("film", "Bo")], nodes=nodes, bipartite=True)
    assert sides_of(graph) == {"Ana": 1, "Bo": 1, "film": 0, "play": 0}
    typed = nodes[["id"]].assign(type=["person", "person", "work", "work"])
    graph = quietly([("Ana", "film"), ("Bo", "film")], nodes=typed, bipartite=True)
    assert sides_of(graph) == {"Ana": 0, "Bo": 0, "film": 1, "play": 1}


def test_the_sides_can_be_ignored_and_heeded_again():
    graph = random_of_kind("bipartite", 0, density=0.05)
    plain = wb.as_graph(graph, bipartite=False)
    assert not plain.is_bipartite and sides_of(wb.as_graph(plain, bipartite=True)) == sides_of(
        graph
    )


@pytest.mark.parametrize("kind", OTHER_KINDS)
def test_nothing_at_all(kind):
    for data in ([], nx.Graph(), igraph.Graph()):
        graph = wb.as_graph(data, **options_for(kind))
        assert str(kind_of(graph)) == kind and graph.edges().empty and not graph.degrees.size


def test_neighbours_listed_from_both_sides_need_no_notice():
    graph = wb.as_graph({"Ana": ["golf"], "golf": ["Ana", "Bo"], "Bo": ["golf"]}, bipartite=True)
    assert sides_of(graph) == {"Ana": 0, "golf": 1, "Bo": 0}


@pytest.mark.parametrize("data", [np.array([[0, 1, 1], [1, 0, 0], [0] * 3]), {0: [1, 2], 1: [0]}])
def test_summing_is_not_advised_where_it_does_not_apply(data):
    with pytest.warns(wb.Notice, match=r"each pair is taken once\.$"):
        assert not wb.as_graph(data, directed=False, sum_repeats=True).is_weighted
