"""Louvain's passes: move nodes, make each community one node, and repeat."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from workbench._support.compiled import Ints, taken
from workbench._support.threads import Team
from workbench.methods._moves.aggregation import coarsen
from workbench.methods._moves.local_moves import LocalMoves
from workbench.methods._moves.rules import Bounds
from workbench.objectives import Objective
from workbench.partition import number_by_first_node


def passes(
    network: Objective,
    start: Ints | None,
    rng: np.random.Generator,
    team: Team,
    bounds: Bounds | None = None,
    *,
    order: Ints | None = None,
    threshold: float = 0.0,
    anchors: Ints | None = None,
    watcher: Callable[..., None] | None = None,
) -> Iterator[Ints]:
    """The membership of the graph's own nodes after each pass that changed it.

    `anchors` names for each node the one that it must follow, which may be itself. The `watcher`
    gets the level, where each node is in its network, that network's communities, and then the
    arguments of `local_moves.Watcher`.
    """
    node_of = np.arange(network.n_nodes, dtype=np.int32)  # where each node is in `network`
    community = node_of.copy() if start is None else start.copy()
    number_by_first_node(community)
    before = community.copy()
    # The paper has no move to an empty community, but in other objectives a node often needs one.
    may_isolate = network.null is not None
    if anchors is not None:
        node_of, kept = anchors.copy(), community[anchors]
        network = coarsen(network, node_of, number_by_first_node(node_of).size, team)
        community, order = np.empty(network.n_nodes, np.int32), _coarser(order, node_of)
        community[node_of] = kept
        number_by_first_node(community)
    for level in itertools.count():
        watch = watcher and partial(watcher, level, node_of, community)
        phase = LocalMoves(
            network, community, team, threshold, watch, may_isolate=may_isolate, bounds=bounds
        )
        if order is None:
            phase.in_random_order(rng, may_guess=start is None)
        else:
            phase.in_order(order)
        del phase  # its memory is wanted for the next network
        count = number_by_first_node(community).size
        node_of = taken(community, node_of)
        if not np.array_equal(node_of, before):
            yield node_of
        if count == community.size:
            return
        network = coarsen(network, community, count, team)
        bounds = bounds and bounds.summed_by(community, count)
        order, before = _coarser(order, community), node_of
        community = np.arange(count, dtype=np.int32)


def _coarser(order: Ints | None, community: Ints) -> Ints | None:
    """The communities, in the order in which `order` first meets them."""
    if order is None:
        return None
    met = community[order]
    rank = met.copy()
    coarse = np.empty(number_by_first_node(rank).size, np.int32)
    coarse[rank] = met
    return coarse
