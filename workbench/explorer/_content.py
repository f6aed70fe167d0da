"""Everything that the page shows, as plain lists for its script.

A node is known by its place in these lists, where each community's nodes lie together, the best
connected first.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from workbench._intake.names import Label, as_texts, display_names
from workbench._internal import any_storage_of, induced, kind_of
from workbench._support.wording import counted
from workbench.analysis.stability import Stability
from workbench.analysis.stability import stability as many_runs
from workbench.appearance._internal import (
    GROUP_COLOURS,
    MOST_NODES_AS_DOTS,
    NEGATIVE,
    community_discs,
    community_links,
    has_weights,
    partition_positions,
    place_in_discs,
    place_nodes,
    push_apart,
    relative_sizes,
    sunflowers,
)
from workbench.explorer._colourings import Colouring, by_attribute, by_stability
from workbench.explorer._page import packed
from workbench.explorer._selection import kept_edges, kept_nodes
from workbench.graph import Graph
from workbench.methods.detect import detect
from workbench.methods.temporal import SlicePartition
from workbench.partition import Partition, numbered_by_size

_MOST_DISCS = 300
_MOST_NODES_BY_FORCES = 250
_MOST_COMMUNITIES_ARRANGED = 150
_LONGEST_TEXT = 300
_OWN_HEADINGS = ("node", "community", "neighbours", "stability")
_BYTES_FOR_ATTRIBUTES = 3_000_000
# The runs that measure stability may visit this many edges in all.
_EDGES_FOR_RUNS, _FEWEST_RUNS, _MOST_RUNS = 2_000_000, 3, 20
_ITERATIONS = 10  # on a graph with faint communities Leiden would go on for hundreds
_MOST_EDGES_FOR_STABILITY = 3_000_000


def page_content(
    partition: Partition, column: Label, title: str, stability: Stability | bool
) -> dict[str, Any]:
    is_slice = isinstance(partition, SlicePartition)
    partition, numbers = numbered_by_size(partition)
    graph, left_out = partition.graph, list[str]()
    storage, kind = any_storage_of(graph), kind_of(graph)
    nodes = kept_nodes(partition)
    edges = kept_edges(partition, nodes)
    kept = np.bincount(partition.membership[nodes])
    is_large = graph.n_nodes > MOST_NODES_AS_DOTS
    n_discs = min(kept.size, _MOST_DISCS) * is_large
    left_out += _what_has_no_room(partition, kept, edges)
    steadiness, colourings = _stability(partition, stability, left_out, is_slice=is_slice)
    attributes, more_colourings = _attributes(graph, nodes, column, left_out)
    names = display_names(graph, column)
    xy = _by_community(graph, nodes, kept) if is_large else partition_positions(partition)[nodes]
    edge = "edge" if kind.is_plain or graph.is_bipartite else f"{kind} edge"
    return {
        "title": title,
        "summary": f"{counted(graph.n_nodes, 'node')} and {counted(graph.n_edges, edge)} "
        f"in {counted(len(partition), 'community')}",
        "leftOut": left_out,
        "palette": GROUP_COLOURS,
        "negativeColour": NEGATIVE,
        "isDirected": graph.is_directed,
        "isSigned": graph.is_signed,
        "hasWeights": has_weights(graph),
        "side": None if storage.side is None else storage.side[nodes].tolist(),
        "numbers": numbers[: kept.size].tolist(),
        "sizes": partition.sizes[: kept.size].tolist(),
        "kept": kept.tolist(),
        "discs": _discs(partition, n_discs) if is_large else None,
        "names": [_clipped(names[node]) for node in nodes],
        "ids": None if column is False else [_clipped(str(graph.nodes[node])) for node in nodes],
        "x": _whole(xy[:, 0]),
        "y": _whole(xy[:, 1]),
        "size": relative_sizes(graph)[nodes].round(2).tolist(),
        "degree": np.diff(storage.plain.offsets)[nodes].tolist(),
        "stability": None if steadiness is None else steadiness[nodes].round(2).tolist(),
        "attributes": attributes,
        "edges": {
            "counts": np.diff(edges.indptr).tolist(),
            "targets": edges.indices.tolist(),
            "weights": [float(f"{x:.4g}") for x in edges.data] if graph.is_weighted else None,
        },
        "colourings": [
            _colouring(each, partition, nodes, n_discs) for each in more_colourings + colourings
        ],
    }


def _what_has_no_room(partition: Partition, kept: np.ndarray, edges: csr_array) -> list[str]:
    graph, sentences = partition.graph, []
    if kept.sum() < graph.n_nodes:
        sentences.append(
            f"This page holds {kept.sum():,} of the {graph.n_nodes:,} nodes: "
            f"of each community, up to {kept.max():,} of the best connected."
        )
    if kept.size < len(partition):
        sentences.append(f"The {len(partition) - kept.size:,} smallest communities are left out.")
    n_links = any_storage_of(graph).n_links
    if edges.nnz < n_links:
        sentences.append(f"The page holds {edges.nnz:,} of the {n_links:,} edges.")
    if n_loops := graph.n_edges - n_links:
        sentences.append(f"Not drawn: {counted(n_loops, 'self-loop')}.")
    return sentences


def _stability(
    partition: Partition, runs: Stability | bool, left_out: list[str], *, is_slice: bool
) -> tuple[np.ndarray | None, list[Colouring]]:
    graph, method = partition.graph, ""
    if not isinstance(runs, Stability):
        if not runs or not graph.n_edges:
            return None, []
        if graph.n_edges > _MOST_EDGES_FOR_STABILITY:
            left_out.append("Stability was not measured, since the graph is so large.")
            return None, []
        count = int(np.clip(_EDGES_FOR_RUNS // graph.n_edges, _FEWEST_RUNS, _MOST_RUNS))
        runs = many_runs(
            graph,
            runs=count,
            resolution=partition.resolution,
            objective=partition.objective,
            iterations=_ITERATIONS,
        )
        method = " of Leiden on this slice alone" if is_slice else " of Leiden without constraints"
    values = runs.against(partition).to_numpy()
    if runs.consensus.graph.nodes != graph.nodes:  # the same nodes in another order
        values = values[list(map(runs.consensus.graph.index, graph.nodes))]
    return values, [by_stability(values, f"{len(runs.runs)} runs{method}")]


def _attributes(
    graph: Graph, nodes: np.ndarray, name_column: Label, left_out: list[str]
) -> tuple[list[tuple[str, list[str]]], list[Colouring]]:
    attributes, colourings, room, dropped = [], [], _BYTES_FOR_ATTRIBUTES, []
    for name, column in graph.node_data.items():
        if name_column is not False and name == name_column:
            continue
        heading = f"{name} (attribute)" if name in _OWN_HEADINGS else str(name)
        texts = list(map(_clipped, as_texts(column.iloc[nodes])))
        size = len(packed(texts))
        if size > room:
            dropped.append(heading)
            continue
        room -= size
        attributes.append((heading, texts))
        if colouring := by_attribute(heading, column):
            colourings.append(colouring)
    if dropped:
        left_out.append(f"There is no room for these attributes: {_clipped(', '.join(dropped))}.")
    return attributes, colourings


def _colouring(
    colouring: Colouring, partition: Partition, nodes: np.ndarray, n_discs: int
) -> dict[str, Any]:
    """The slices of a disc count all of its nodes, also those that the page leaves out."""
    width = len(colouring.key)
    pairs = partition.membership.astype(np.int64) * width + colouring.classes
    slices = np.bincount(pairs, minlength=n_discs * width)[: n_discs * width]
    return colouring._asdict() | {
        "classes": colouring.classes[nodes].tolist(),
        "slices": slices.reshape(n_discs, width).tolist(),
    }


def _discs(partition: Partition, count: int) -> dict[str, Any]:
    xy, radii = community_discs(partition, count)
    _draw_in_stragglers(xy, radii)
    sources, targets, weights = community_links(partition, count)
    strength = np.sqrt(np.abs(weights) / np.abs(weights).max(initial=0))
    return {
        "x": _whole(xy[:, 0]),
        "y": _whole(xy[:, 1]),
        "radius": _whole(radii),
        "links": np.column_stack([sources, targets, strength.round(2), weights < 0]).tolist(),
    }


def _draw_in_stragglers(xy: np.ndarray, radii: np.ndarray) -> None:
    """Tiny communities far out would leave the large ones too little room for their names."""
    large = radii >= 0.3
    xy -= xy[large].mean(axis=0)
    xy *= (1.35, 1.05)  # a screen is wide
    reach = np.abs(xy[large]).max(axis=0) + 1
    beyond = np.maximum(np.hypot(*(xy / reach).T), 1)
    xy *= ((1 + 0.2 * np.log(beyond)) / beyond)[:, None]
    push_apart(xy, radii + 0.08)


def _by_community(graph: Graph, nodes: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Each community around an origin of its own, since the page shows one at a time."""
    xy = sunflowers(np.repeat(np.arange(kept.size), kept), np.arange(nodes.size)) / 10
    for size, end in zip(kept[:_MOST_COMMUNITIES_ARRANGED], kept.cumsum(), strict=False):
        if size < 4:
            break
        part = induced(graph, nodes[end - size : end])
        if size <= _MOST_NODES_BY_FORCES:
            xy[end - size : end] = place_nodes(part)
        else:  # forces would take seconds and give a knot, where its own groups give a map
            xy[end - size : end] = place_in_discs(part, detect(part, "louvain").membership)
    return xy


def _whole(coordinates: np.ndarray) -> list[int]:
    """Whole numbers take the least room."""
    return np.rint(coordinates * 4000).astype(int).tolist()


def _clipped(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
