"""A `Graph` that exists already, without its weights or as another kind."""

from workbench._intake.build import build_graph
from workbench._intake.options import Options, check_combination
from workbench._internal import KINDS, Kind, any_storage_of, kind_of, unweighted
from workbench._support.feedback import notify
from workbench._support.wording import counted
from workbench.graph import Graph


def graph_of_graph(graph: Graph, options: Options) -> Graph:
    """What the options leave unsaid stays as it is. A graph that needs no change is returned."""
    options.refuse_for_tables_only("a Graph")
    if isinstance(options.weight, str) and options.weight != any_storage_of(graph).weight_name:
        raise ValueError(f"the graph has no weights named {options.weight!r}")
    said = {name: value for name in KINDS if (value := getattr(options, name)) is not None}
    kind = Kind(**vars(kind_of(graph)) | said)
    check_combination(kind)
    drops_weights = options.signs_only or not options.weight
    if drops_weights and graph.is_weighted and (options.sum_repeats or kind == kind_of(graph)):
        graph, drops_weights = unweighted(graph), False
    if kind == kind_of(graph):
        return graph
    graph = _as_kind(graph, kind, options.sum_repeats)
    return unweighted(graph) if drops_weights else graph


def _as_kind(graph: Graph, kind: Kind, sum_repeats: bool) -> Graph:
    storage = any_storage_of(graph)
    if storage.signed and not kind.signed:
        if n_negative := storage.negative.edge_arrays()[0].size:
            notify(f"The graph is taken without its {counted(n_negative, 'negative edge')}.")
        storage = storage.positive
    sources, targets, weights = storage.edge_arrays()
    # Without weights, opposite arcs are one edge, as they are in a file. Signs are always summed.
    is_summed = sum_repeats or (graph.is_signed and kind.signed) or (weights != 1).any()
    if storage.directed and not kind.directed and not is_summed:
        sources, targets, weights = storage.undirected.edge_arrays()
    return build_graph(
        graph.nodes,
        sources,
        targets,
        weights if is_summed else None,
        kind=kind,
        directed=storage.directed,
        node_data=graph.node_data,
        name=graph.name,
        weight_name=storage.weight_name,
    )
