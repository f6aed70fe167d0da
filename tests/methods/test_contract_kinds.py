"""Every public function, on every kind of graph, gives a right answer or a clear refusal."""

import inspect
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import KINDS, dense_modularity, plain_view, random_of_kind
from matplotlib import pyplot

import workbench as wb
from workbench._internal import kind_of
from workbench.methods.registry import METHODS

pytestmark = pytest.mark.filterwarnings("ignore::workbench.Notice")

GRAPHS = {kind: random_of_kind(kind, 3, n=10, density=0.3) for kind in KINDS[1:]}
HALVES = np.arange(10) // 5
JOINS = [(0, 1), *((9 + node - 1, node) for node in range(2, 10))]
TAKEN = ("graph", "partition", "tree", "exploration", "data", "degrees", "one", "found")

PUBLIC = {name: getattr(wb, name) for name in wb.__all__}
for package in ("textbook", "plots", "interactive", "generators"):
    module = getattr(wb, package)
    PUBLIC |= {f"{package}.{name}": getattr(module, name) for name in module.__all__}

CHECKS = {}


def check(names):
    """Register a function that calls each of these on a graph, and judges the answer."""

    def register(function):
        CHECKS.update(dict.fromkeys(names.split(), function))
        return function

    return register


def halves(graph):
    return wb.Partition(graph, HALVES)


def same_edges(one, other):
    def named(graph):
        network = nx.relabel_nodes(graph.to_networkx(), str)
        return kind_of(graph), nx.to_dict_of_dicts(network)

    return named(one) == named(other)


def has_true_modularity(graph, result):
    if isinstance(result, pd.DataFrame):
        result = result["partition"].tolist()
    result = result[-1] if isinstance(result, list) else result
    if isinstance(result, wb.Dendrogram):
        cuts = (result.cut(k).membership for k in range(result.coarsest, result.finest + 1))
        highest = max(dense_modularity(graph, cut) for cut in cuts)
        assert np.nanmax(result.modularities) == pytest.approx(highest)
        result = result.best()
    partition = getattr(result, "partition", result)
    assert same_edges(partition.graph, graph)
    assert partition.modularity == pytest.approx(dense_modularity(graph, partition.membership))
    return partition


@check("leiden louvain louvain_levels louvain_moves detect best_partition")
def no_node_gains_by_moving(function, graph):
    options = {"rounds": 2} if function is wb.best_partition else {}
    found = has_true_modularity(graph, function(graph, **options))
    for node, community in np.ndindex(10, len(found) + 1):
        moved = found.membership.copy()
        moved[node] = community
        # Louvain's last phase moves whole communities, which may leave a node slightly amiss.
        slack = 0.03 if "louvain" in function.__name__ else 1e-12
        assert dense_modularity(graph, moved) <= found.modularity + slack


@check(
    "cnm girvan_newman walktrap wakita_tsurumi noack_rotta infomap exact_divisive optimal "
    "edge_independent_paths node_independent_paths weighted_path_counts "
    "textbook.cnm textbook.girvan_newman textbook.louvain textbook.louvain_levels"
)
def the_result_is_scored_by_the_kind(function, graph):
    has_true_modularity(graph, function(graph))


@check("split_merge textbook.split_merge as_partition Partition SlicePartition")
def the_result_from_a_start_is_scored_by_the_kind(function, graph):
    has_true_modularity(graph, function(graph, HALVES))


@check("verify")
def a_proof_for_the_flattened_graph_does_not_pass(function, graph):
    flat = wb.as_graph(graph, directed=False, signed=False, bipartite=False)
    has_true_modularity(graph, function(graph, wb.optimal(flat).certificate))


@check("Dendrogram")
def the_cuts_are_scored_by_the_kind(function, graph):
    has_true_modularity(graph, function(graph, JOINS))


@check("RemovalTree")
def what_remains_is_of_the_kind(function, graph):
    tree = function(graph, np.arange(3, dtype=np.int32), np.ones(3), 1.0)
    has_true_modularity(graph, tree)
    assert same_edges(tree.remaining(0), graph)


@check("modularity")
def it_is_the_definition(function, graph):
    assert function(graph, HALVES) == pytest.approx(dense_modularity(graph, HALVES))


@check("textbook.modularity_equations exact_bipartition clustering_coefficient")
@check("textbook.clustering_coefficient")
def it_is_defined_for_plain_graphs_only(function, graph):
    function(graph, HALVES) if "equations" in function.__name__ else function(graph)
    pytest.fail("it should have been refused")


@check("edge_betweenness")
def it_is_networkx_s(function, graph):
    found, network = function(graph), graph.to_networkx()
    counts = nx.edge_betweenness_centrality(network, normalized=False)
    expected = [count / network.edges[edge]["weight"] for edge, count in counts.items()]
    assert not graph.is_signed and sorted(found) == pytest.approx(sorted(expected))


@check("degree_assortativity")
def it_correlates_sources_with_targets(function, graph):
    found, edges = function(graph), graph.edges()
    ends = graph.out_degrees[edges["source"]], graph.in_degrees[edges["target"]]
    covariance = np.cov(*ends, aweights=edges["weight"])
    assert found == pytest.approx(covariance[0, 1] / np.sqrt(covariance.diagonal().prod()))


@check("local_community textbook.local_community local_communities")
@check("textbook.local_modularity_equations textbook.path_weights")
def sides_make_no_difference(function, graph):
    argument = {
        "local_communities": [0],
        "local_modularity_equations": [0, 1],
        "path_weights": 0.01,
    }

    def answer(graph):
        result = function(graph, argument.get(function.__name__, 0))
        result = result[0] if isinstance(result, list) else result
        return str(getattr(result, "local_modularity", result))

    assert answer(graph) == answer(plain_view(graph)) and graph.is_bipartite


@check("estimated_seconds")
def it_goes_by_who_is_linked(function, graph):
    large = random_of_kind(str(kind_of(graph)), 0, n=200, density=0.1)
    assert function(large, "girvan-newman") > function(large, "cnm") > 0


@check("as_graph")
def it_stays_as_it_is(function, graph):
    assert function(graph) is graph


@check("adjusted_rand normalized_mutual_information fraction_correct")
def a_partition_agrees_with_itself(function, graph):
    assert function(halves(graph), halves(graph)) == pytest.approx(1)


@check("compare")
def it_can_be_compared(function, graph):
    assert function(halves(graph), HALVES).adjusted_rand == pytest.approx(1)


@check("community_table")
def it_has_a_row_for_each_community(function, graph):
    assert function(halves(graph))["size"].tolist() == [5, 5]


@check("stability")
def the_consensus_is_scored_by_the_kind(function, graph):
    has_true_modularity(graph, function(graph, runs=3).consensus)


@check("significance")
def the_observed_modularity_is_of_the_kind(function, graph):
    bare = random_of_kind(str(kind_of(graph)), 0, weighted=False, loops=False)
    found = function(bare, "best", samples=2, rounds=10)
    assert found.modularity == pytest.approx(
        dense_modularity(bare, wb.best_partition(bare, rounds=10).membership)
    )


@check("resolution_sweep")
def each_partition_is_scored_by_the_kind(function, graph):
    has_true_modularity(graph, function(graph, [0.5, 1.0]).partitions[-1])


@check("generators.random_with_degrees")
def the_kind_and_the_degrees_stay(function, graph):
    bare = random_of_kind(str(kind_of(graph)), 0, weighted=False, loops=False)
    rewired = function(bare)
    assert kind_of(rewired) == kind_of(bare)
    assert (rewired.in_degrees == bare.in_degrees).all()
    assert (rewired.out_degrees == bare.out_degrees).all()


@check("write_graph write_partition")
def it_comes_back_from_the_file(function, graph):
    function(graph if function is wb.write_graph else halves(graph), "graph.graphml")
    options = dict.fromkeys(kind_of(graph).names, True)
    assert same_edges(wb.read_graph("graph.graphml", **options), graph)


@check("write_tree")
def the_tree_is_written(function, graph):
    tree = wb.Dendrogram(graph, JOINS)
    function(tree, "tree.nwk")
    assert Path("tree.nwk").read_text().strip() == tree.to_newick()


@check("plots.layout")
def every_node_has_a_place(function, graph):
    places = np.asarray(function(graph))
    assert places.shape == (10, 2) and np.isfinite(places).all()


@check("plots.network plots.communities plots.community_network plots.size_distribution")
@check("plots.dendrogram plots.modularity_curve plots.exploration plots.local_modularity")
def something_is_drawn(function, graph):
    make = {
        "graph": lambda: graph,
        "partition": lambda: halves(graph),
        "tree": lambda: wb.Dendrogram(graph, JOINS),
        "exploration": lambda: wb.local_community(graph, 0),
    }
    try:
        assert function(make[first_parameter(function)]()).has_data()
    finally:
        pyplot.close("all")


@check("explore")
def the_map_shows_the_kind(function, graph):
    function(halves(graph)).save("kind.html")
    function(halves(plain_view(graph))).save("plain.html")
    assert Path("kind.html").read_bytes() != Path("plain.html").read_bytes()


@check("interactive.cnm interactive.girvan_newman interactive.louvain interactive.resolution")
@check("interactive.leiden interactive.local_community interactive.modularity")
@check("interactive.split_merge")
def the_control_is_made(function, graph):
    further = {"local_community": [0], "modularity": [HALVES]}.get(function.__name__, [])
    assert isinstance(function(graph, *further), wb.interactive.Control)


def first_parameter(function):
    try:
        return next(iter(inspect.signature(function).parameters), None)
    except (TypeError, ValueError):  # a module, or a built-in's subclass
        return None


def test_every_function_that_takes_a_graph_is_checked():
    taking = {name for name, function in PUBLIC.items() if first_parameter(function) in TAKEN}
    assert taking == set(CHECKS)


@pytest.mark.parametrize("kind", GRAPHS)
@pytest.mark.parametrize("name", CHECKS)
def test_a_right_answer_or_a_clear_refusal(name, kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph, refusal = GRAPHS[kind], None
    try:
        CHECKS[name](PUBLIC[name], graph)
    except ValueError as error:
        if "cannot handle" not in str(error):
            raise
        refusal = str(error)
    able = {key for key, method in METHODS.items() if method.handles(kind_of(graph))}
    for key, method in METHODS.items():
        if name == method.function_name:
            assert (refusal is None) == (key in able)
    if refusal:
        assert not refusal.startswith("this function"), "it should refuse by its own name"
        assert set(re.split(", | and ", re.search(r"one are (.*?)\.", refusal)[1])) == able
        flattening = dict.fromkeys(re.findall(r"(\w+)=False", refusal), False)
        assert flattening and set(flattening) <= set(kind_of(graph).names)
