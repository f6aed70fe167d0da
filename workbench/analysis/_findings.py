"""The results of an analysis in plain words. Every sentence is computed from them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from workbench._intake.names import Label
from workbench._internal import any_storage_of, attribute_names, kind_of
from workbench._support.wording import counted
from workbench.analysis._chance import MUTUAL_ARCS, rounded_up
from workbench.analysis._traits import traits
from workbench.analysis.communities import community_table
from workbench.analysis.significance import Significance
from workbench.appearance._internal import has_weights
from workbench.graph import Graph
from workbench.measures.agreement import adjusted_rand
from workbench.partition import Partition

STABLE = 0.8
# A plateau that is worth reporting ends at this multiple of the resolution at which it starts.
_WIDE = 1.25
_CLEAR_Z = 3
_DIVISIBLE = 4  # the fewest nodes that make two communities of more than one
# By whether a graph is directed, signed and bipartite: whose modularity it has, and what its random
# graphs keep.
_MODELS = {
    (False, False, False): ("", "the same degrees"),
    (True, False, False): ("Leicht and Newman", "the same in- and out-degrees"),
    (False, True, False): ("Gómez, Jensen and Arenas", "the same positive and negative degrees"),
    (True, True, False): (
        "Gómez, Jensen and Arenas",
        "the same in- and out-degrees of each sign",
    ),
    (False, False, True): ("Barber", "the same degrees and no edge within a side"),
}


def _model(graph: Graph) -> tuple[str, str]:
    return _MODELS[graph.is_directed, graph.is_signed, graph.is_bipartite]


def modularity_name(graph: Graph) -> str:
    kind = kind_of(graph)
    return "modularity" if kind.is_plain else f"{kind} modularity"


def random_graphs(graph: Graph) -> str:
    return f"random graphs with {_model(graph)[1]}"


def community_portraits(partition: Partition, column: Label, stability: pd.Series) -> pd.DataFrame:
    """`community_table` for a reader: with names, stability, and what sets each apart."""
    table = community_table(partition, label=column)
    names = table.pop("names") if "names" in table else table.best_connected
    counted = "positive" if partition.graph.is_signed else "weight"
    inside = 2 * table[f"internal_{counted}"]
    table = table.assign(
        best_connected=[" · ".join(map(str, each)) for each in names],
        share_inside=inside / (inside + table[f"external_{counted}"]),
        stability=np.bincount(partition.membership, stability) / partition.sizes,
        sets_it_apart=traits(partition, column),
    )
    first = ["size", "stability", "conductance", "share_inside", "best_connected"]
    return table[[*first, *table.columns.drop(first)]]


def wide_plateaus(plateaus: pd.DataFrame) -> pd.DataFrame:
    return plateaus[plateaus.highest >= _WIDE * plateaus.lowest].drop(columns="partition")


def what_was_read(graph: Graph) -> str:
    weights = "with weights" if has_weights(graph) else "without weights"
    sentences = [f"Nodes: {graph.n_nodes:,}. Edges: {graph.n_edges:,}, {weights}.", *_kind(graph)]
    pieces = np.unique(any_storage_of(graph).components, return_counts=True)[1]
    if pieces.size > 1:
        sentences.append(
            f"The graph falls into {pieces.size:,} separate pieces, and the largest has "
            f"{pieces.max():,} of the nodes."
        )
    if lone := np.count_nonzero(graph.degrees == 0):
        sentences.append(f"Nodes without an edge, each a community by itself: {lone:,}.")
    if columns := attribute_names(graph):
        sentences.append(f"The nodes' attributes: {', '.join(map(str, columns))}.")
    return " ".join(sentences)


def _kind(graph: Graph) -> list[str]:
    storage, sentences = any_storage_of(graph), []
    if graph.is_directed:
        sentences.append("The edges have a direction.")
    if graph.is_signed:
        sentences.append(f"Negative edges: {np.count_nonzero(storage.edge_arrays()[2] < 0):,}.")
    if storage.side is not None:
        left, right = np.bincount(storage.side, minlength=2)
        sentences.append(f"Every edge joins side 0 to side 1, of {left:,} and {right:,} nodes.")
    return sentences


def how_many(partition: Partition, method: str) -> str:
    sizes, n = partition.sizes, partition.graph.n_nodes
    if partition.graph.n_edges == 0:
        return "The graph has no edges, and so no communities: every node stands alone."
    if sizes.size == 1:
        return f"{method.capitalize()} finds no division: all nodes form one community."
    spread = f"{sizes[-1]:,} to {sizes[0]:,}" if sizes[0] > sizes[-1] else f"{sizes[0]:,}"
    text = f"{method.capitalize()} finds {sizes.size:,} communities, of size {spread}."
    if 0 < (single := np.count_nonzero(sizes == 1)) < sizes.size:
        text += (
            f" Of these, {single:,} {'is a single node' if single == 1 else 'are single nodes'}."
        )
    main = int(np.searchsorted(sizes.cumsum(), 0.9 * n)) + 1
    if 1 < main <= 0.7 * sizes.size:
        text += f" The {main:,} largest hold {sizes[:main].sum() / n:.0%} of the nodes."
    graph, authors = partition.graph, _model(partition.graph)[0]
    name = f"{modularity_name(graph)} ({authors})" if authors else "modularity"
    return f"{text} {_where_edges_lie(partition)}, and the {name} is {partition.modularity:.3f}."


def _where_edges_lie(partition: Partition) -> str:
    graph = partition.graph
    sources, targets, weights = any_storage_of(graph).edge_arrays()
    is_inside = partition.membership[sources] == partition.membership[targets]
    what = "edges' weight lies" if has_weights(graph) else "edges lie"
    if not graph.is_signed:
        return f"{weights[is_inside].sum() / weights.sum():.0%} of the {what} inside a community"
    return ", ".join(
        f"{weights[these & is_right].sum() / weights[these].sum():.0%} of the {sign} {what} {where}"
        for these, is_right, sign, where in (
            (weights > 0, is_inside, "positive", "inside a community"),
            (weights < 0, ~is_inside, "negative", "between communities"),
        )
        if these.any()
    )


def verdict(
    chance: Significance | None, stability: pd.Series | None, is_weighted: bool = False
) -> str:
    """`stability` is None for a method that draws nothing at random, where it says nothing."""
    if chance is None:
        return "This graph cannot be tested against chance."
    if is_weighted and not is_clear(chance):
        return (
            "Without its weights the graph is not clearly different from chance. The communities "
            "may rest on the weights, which the test leaves out."
        )
    if not is_clear(chance):
        return "Do not rely on these communities: the test does not tell them clearly from chance."
    if stability is None:
        return "The structure is more than chance."
    stable = (stability >= STABLE).mean()
    if stable >= 0.9:
        return "The structure is more than chance, and nearly every node has a firm place in it."
    if stable >= 0.5:
        return "The structure is more than chance, but check a node's stability before you cite it."
    return "The structure is more than chance, but its borders shift from run to run."


def is_clear(chance: Significance) -> bool:
    return chance.p_is_at_floor and not chance.z_score < _CLEAR_Z


def about_chance(chance: Significance, graph: Graph) -> str:
    count = chance.random.size
    text = (
        f"{count} {random_graphs(graph)} reach a {modularity_name(graph)} of "
        f"{chance.random.mean():.3f} on average, and this graph {chance.modularity:.3f}"
        f"{' (the test leaves the weights out)' if has_weights(graph) else ''}. "
    )
    z = "z is undefined, as they are all alike"
    if not np.isnan(chance.z_score):
        z = f"z = {chance.z_score:,.1f}"
    if not chance.p_is_at_floor:
        return f"{text}{z}, and p = {chance.p_value:.2g}."
    return (
        f"{text}{z}, and p ≤ {rounded_up(chance.p_value):g}. None of them did as well, so this p "
        f"is only the floor that a sample of {count} can show."
    )


def about_mutual_arcs(undirected: Significance) -> str:
    """`undirected` is the same test of the graph without its directions."""
    outcome = "is beyond chance" if is_clear(undirected) else "is not clearly beyond chance"
    return (
        f"{MUTUAL_ARCS} So the graph was also tested without its directions. That way it "
        f"{outcome}: {undirected.modularity:.3f} against {undirected.random.mean():.3f}."
    )


def at_stake(stability: pd.Series, partition: Partition) -> pd.Series:
    """Without the nodes of pieces too small to divide, which would flatter it, if others remain."""
    pieces = any_storage_of(partition.graph).components
    is_open = np.bincount(pieces)[pieces] >= _DIVISIBLE
    return stability[is_open] if is_open.any() else stability


def about_seeds(stability: pd.Series, runs: int, n_nodes: int) -> str:
    """`stability` is of the nodes `at_stake`."""
    left_out = (
        f" That leaves out {counted(n_nodes - stability.size, 'node')} in separate pieces of under "
        f"{_DIVISIBLE} nodes, where there is no choice."
    )
    stable = int((stability >= STABLE).sum())
    return (
        f"In {runs} further runs, {stable:,} of the {stability.size:,} nodes keep nearly the same "
        f"companions (a stability of at least {STABLE}). The mean stability is "
        f"{stability.mean():.2f}, where 1 means always the same companions."
        f"{left_out if stability.size < n_nodes else ''}"
    )


def about_methods(found: Mapping[str, Partition]) -> str:
    first, *others = found
    alike = (f"{name} {adjusted_rand(found[first], found[name]):.2f}" for name in others)
    return f"Agreement with {first}, from 0 for chance to 1 for the same: {', '.join(alike)}."


def about_resolution(plateaus: pd.DataFrame, partition: Partition) -> str:
    """`plateaus` are the wide ones, longest first."""
    if len(partition) == np.unique(any_storage_of(partition.graph).components).size:
        return "At resolution 1, no connected piece of the graph is divided."
    if plateaus.empty:
        return (
            "There is no plateau among the resolutions tried: the communities keep changing, so "
            "their number is one choice among several."
        )
    around_one = plateaus[(plateaus.lowest <= 1 + 1e-9) & (plateaus.highest >= 1 - 1e-9)]
    row = next((plateaus if around_one.empty else around_one).itertuples())
    still = (
        f"From resolution {row.lowest:.2f} to {row.highest:.2f}, "
        f"{row.communities:,} communities hold still"
    )
    if around_one.empty:
        return f"{still}. The result above, at resolution 1, lies on no such plateau."
    if row.communities != len(partition):
        return f"{still}. The result above has {len(partition):,}, and so is not that partition."
    return f"{still}. That plateau includes resolution 1, which was used above."
