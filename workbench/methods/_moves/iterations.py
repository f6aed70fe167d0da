"""Leiden's iterations: move nodes, refine the communities, aggregate the parts, and repeat."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from workbench._internal import Adjacency
from workbench._support.compiled import Flags, Ints, taken
from workbench._support.threads import Team
from workbench.methods._moves.aggregation import coarsen
from workbench.methods._moves.local_moves import LocalMoves, is_large
from workbench.methods._moves.orders import positions, shuffled
from workbench.methods._moves.refinement import refine
from workbench.methods._moves.rules import Bounds
from workbench.objectives import Objective, modularity_objective
from workbench.partition import connected_pieces, number_by_first_node

# An iteration keeps to the communities that changed if they have at most this share of the nodes.
_WORTH_FOCUS = 0.5

# Called on each level with the communities and their parts, both by the graph's own nodes.
LevelWatcher = Callable[[Ints, Ints], None]


def leiden_iterations(
    objective: Objective,
    start: Ints | None,
    rng: np.random.Generator,
    team: Team,
    bounds: Bounds | None = None,
    watcher: LevelWatcher | None = None,
) -> Iterator[Ints]:
    """The membership after each iteration, up to the first full one that changes nothing.

    In a large network, once most communities have come to rest, an iteration looks only at those
    that the last one changed. When none of them changes, a full iteration follows.
    """
    focus = None
    while True:
        membership = _iteration(objective, start, focus, rng, team, bounds, watcher)
        yield membership
        if start is not None and np.array_equal(membership, start):
            if focus is None:
                return
            focus = None
        elif start is not None and is_large(objective):
            changed = _in_changed_communities(start, membership)
            focus = changed if np.count_nonzero(changed) <= _WORTH_FOCUS * changed.size else None
        start = membership


def iterate(
    graph: Adjacency, start: Ints | None, resolution: float, rng: np.random.Generator, team: Team
) -> Iterator[Ints]:
    """`leiden_iterations` for plain modularity."""
    return leiden_iterations(modularity_objective(graph, resolution), start, rng, team)


def _iteration(
    network: Objective,
    start: Ints | None,
    focus: Flags | None,
    rng: np.random.Generator,
    team: Team,
    bounds: Bounds | None,
    watcher: LevelWatcher | None,
) -> Ints:
    node_of = np.arange(network.n_nodes, dtype=np.int32)  # where each node is in `network`
    community = node_of.copy() if start is None else start.copy()
    may_guess = start is None
    # Splitting a community into its connected pieces never loses, unless there are signs.
    may_split = not network.is_signed and (bounds is None or bounds.allow_splits)
    while True:
        n = community.size
        phase = LocalMoves(network, community, team, may_isolate=True, bounds=bounds)
        if focus is not None:
            phase.look_only_at(positions(focus))
        phase.in_random_order(rng, may_guess=may_guess)
        del phase  # its memory is wanted for the next network
        count = number_by_first_node(community).size
        if count == n:
            number_by_first_node(node_of)
            if watcher:
                watcher(node_of.copy(), node_of.copy())
            return node_of
        if focus is not None and start is not None:  # a move may have cut a community in two
            focus = focus | _in_changed_communities(start, community)
        cluster = refine(network, community, count, shuffled(n, rng), team, focus)
        n_clusters = number_by_first_node(cluster).size
        if n_clusters == n:  # only ties, signs or limits hold the communities together
            if may_split:
                community = connected_pieces(network.links, community)
            cluster, n_clusters = community, number_by_first_node(community).size
        if watcher:
            watcher(community[node_of], cluster[node_of])
        coarse = np.empty(n_clusters, np.int32)
        coarse[cluster] = community
        network, community = coarsen(network, cluster, n_clusters, team), coarse
        bounds = bounds and bounds.summed_by(cluster, n_clusters)
        node_of, may_guess, focus = taken(cluster, node_of), False, None


def _in_changed_communities(before: Ints, after: Ints) -> Flags:
    """Which nodes do not have the same company in both partitions."""
    return _in_divided(before, after) | _in_divided(after, before)


def _in_divided(community: Ints, other: Ints) -> Flags:
    """Which nodes are in a community that the other partition divides."""
    of_one_member = np.empty(community.max() + 1, np.int32)
    of_one_member[community] = other
    divided = np.zeros(of_one_member.size, np.bool_)
    divided[community[of_one_member.take(community) != other]] = True
    return divided.take(community)
