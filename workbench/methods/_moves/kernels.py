"""The kernels of Louvain's first phase, in which single nodes move between communities.

Given the same order, `sweep` makes the moves of `workbench.textbook.louvain`. It departs from that
version in three ways, all for speed:

- It uses the short form of the gain in `gain.py`, so it need not keep Σ_in.
- It sums k_in in one array that all nodes reuse, in place of a dictionary for each.
- It skips a node whose `margin` shows that no move can gain, without reading the node's row.

`propose` and `accept` are not in the paper. They divide a sweep into the reading, which threads can
share, and the moving.

For plain modularity `vectors` and `rules` are None: pass over the lines that need them, as the
compiler does, and what is left is the paper's phase.
"""

from typing import NamedTuple

import numpy as np

from workbench._internal import Adjacency, weight_at
from workbench._support.compiled import Flags, Floats, Ints, lean_kernel, prefetch, unsigned
from workbench.methods._moves.gain import NOWHERE, Totals, Vectors, gain, transfer
from workbench.methods._moves.rules import Rules, allows, count_move

# A move must gain this share of the node's degree, or rounding could swap tied moves for ever.
TOLERANCE = 1e-12

# How many nodes ahead a sweep asks for the memory that it will need.
LOOKAHEAD = 6


class MoveState(NamedTuple):
    """A partition in the making."""

    community: Ints
    margin: Floats  # a node's k_in at home exceeds its k_in anywhere else by at least this
    queued: Flags  # the nodes to look at in the next sweep
    may_isolate: bool  # whether node v may leave for the spare community n + v
    outgrows_cache: bool
    tells_neighbours: bool = True  # if not, `margin` and `queued` are out of date after a sweep


class Scratch(NamedTuple):
    """One thread's own arrays."""

    k_in: Floats  # k_in for every community; all zero between nodes
    linked: Ints  # the communities whose `k_in` is in use, some of them several times


class Proposals(NamedTuple):
    """Room for the moves that one thread finds."""

    node: Ints
    target: Ints
    extra_k_in: Floats  # k_in at the target less that at home


@lean_kernel
def _best_move(
    graph: Adjacency,
    state: MoveState,
    totals: Totals,
    vectors: Vectors | None,
    rules: Rules | None,
    scratch: Scratch,
    node: int,
) -> tuple[int, float]:
    """The community that a node gains most by joining, and its k_in less that at home.

    Ties go to home, and then to the community met first. This also renews the node's margin, as it
    will be after the move.
    """
    k_in, linked = scratch.k_in, scratch.linked
    count = 0
    for entry in range(np.uint64(graph.offsets[node]), np.uint64(graph.offsets[node + 1])):
        other = unsigned(state.community[unsigned(graph.neighbours[entry])])
        linked[unsigned(count)] = other
        # Plain gains are so cheap that it is quicker to list a community once for each link. Others
        # are listed while their k_in is 0, so again only if weights cancel, which does no harm.
        count += rules is None or k_in[other] == 0
        k_in[other] += weight_at(graph.weights, entry)

    home = unsigned(state.community[node])
    home_k_in = k_in[home]
    k_in[home] = -np.inf  # so that the loop passes over home
    best, best_k_in = home, home_k_in
    staying = -gain(totals, vectors, node, -home_k_in, home, NOWHERE)  # what leaving would lose
    best_gain = staying + TOLERANCE * graph.degree[node]
    if rules is not None and rules.bonus[node] > best_gain:
        for stranger in rules.unlinked:
            linked[count] = stranger
            count += 1

    largest_k_in, second_k_in = 0.0, 0.0
    for i in range(count):
        other = unsigned(linked[i])
        other_k_in = k_in[other]
        if rules is None:
            k_in[other] = 0.0  # so a further listing cannot win
        second_k_in = max(second_k_in, min(largest_k_in, other_k_in))
        largest_k_in = max(largest_k_in, other_k_in)
        if rules is not None and other_k_in + rules.bonus[node] <= best_gain:
            continue  # it cannot win, so its masses need not be read
        joining = gain(totals, vectors, node, other_k_in, NOWHERE, other)  # eq. 2
        if joining > best_gain:
            if rules is not None and not allows(rules, node, home, other):
                continue
            best, best_k_in, best_gain = other, other_k_in, joining
    if rules is not None:
        for i in range(count):
            k_in[unsigned(linked[i])] = 0.0
    k_in[home] = 0.0

    # Being alone gains 0. The paper has no such move; Leiden and Noack–Rotta do.
    if state.may_isolate and best_gain < 0:
        spare = unsigned(state.community.size + node)
        if rules is None:
            is_open = totals.sigma_tot[spare] == 0
        else:  # a community can have members and no mass
            is_open = rules.community_size[spare] == 0 and allows(rules, node, home, spare)
        if is_open:
            best, best_k_in = spare, 0.0

    rival_k_in = largest_k_in
    if best != home:
        if best_k_in == largest_k_in:
            rival_k_in = second_k_in
        rival_k_in = max(home_k_in, rival_k_in)
    state.margin[node] = best_k_in - rival_k_in
    return best, best_k_in - home_k_in


@lean_kernel
def _is_settled(
    state: MoveState, totals: Totals, vectors: Vectors | None, rules: Rules | None, node: int
) -> bool:
    """Whether home would win even against a community that costs nothing to join."""
    margin = state.margin[node]
    if rules is not None:
        margin -= rules.bonus[node]
    return gain(totals, vectors, node, -margin, unsigned(state.community[node]), NOWHERE) <= 0


@lean_kernel
def _tell_neighbours(
    graph: Adjacency, state: MoveState, rules: Rules | None, node: int, source: int, target: int
) -> None:
    """After a move, lower the neighbours' margins by the most that they can have lost."""
    for entry in range(np.uint64(graph.offsets[node]), np.uint64(graph.offsets[node + 1])):
        other, weight = unsigned(graph.neighbours[entry]), weight_at(graph.weights, entry)
        left, joined = source, target
        if rules is not None and weight < 0:  # a foe who comes is as a friend who goes
            left, joined, weight = target, source, -weight
        theirs = unsigned(state.community[other])
        # Twice the weight if the node left their community, and minus once if it joined it.
        loss = 1 + (theirs == left) - 2 * (theirs == joined)
        state.margin[other] -= loss * weight
        state.queued[other] |= theirs != joined


@lean_kernel
def fetch_rows(graph: Adjacency, nodes: Ints, i: int) -> None:
    """Ask the processor for the row of a node that comes soon after nodes[i]."""
    if i + 2 * LOOKAHEAD < nodes.size:
        prefetch(graph.offsets, nodes[i + 2 * LOOKAHEAD])
        row = graph.offsets[nodes[i + LOOKAHEAD]]
        prefetch(graph.neighbours, row)
        prefetch(graph.neighbours, row + 16)  # the next cache line
        if graph.weights.size:
            for line in range(3):
                prefetch(graph.weights, row + 8 * line)


@lean_kernel
def _fetch_ahead(
    graph: Adjacency, state: MoveState, totals: Totals, scratch: Scratch, nodes: Ints, i: int
) -> None:
    """Ask the processor for what the next few nodes will read. It changes no result."""
    if i + 2 * LOOKAHEAD < nodes.size:
        fetch_rows(graph, nodes, i)
        later = nodes[i + 2 * LOOKAHEAD]
        prefetch(state.margin, later)
        prefetch(state.community, later)
        prefetch(graph.degree, later)
        if state.outgrows_cache:
            soon, sooner, offsets = unsigned(nodes[i + 4]), unsigned(nodes[i + 2]), graph.offsets
            for entry in range(np.uint64(offsets[soon]), np.uint64(offsets[soon + 1])):
                prefetch(state.community, graph.neighbours[entry])
            for entry in range(np.uint64(offsets[sooner]), np.uint64(offsets[sooner + 1])):
                other = state.community[unsigned(graph.neighbours[entry])]
                prefetch(scratch.k_in, other)
                prefetch(totals.sigma_tot, other)


@lean_kernel
def sweep(
    graph: Adjacency,
    state: MoveState,
    totals: Totals,
    vectors: Vectors | None,
    rules: Rules | None,
    scratch: Scratch,
    nodes: Ints,
) -> tuple[int, float]:
    """Move each node in turn to its best community. Returns the number of moves and their ΔQ."""
    moves, gained = 0, 0.0
    for i in range(nodes.size):
        node = unsigned(nodes[i])
        state.queued[node] = False
        _fetch_ahead(graph, state, totals, scratch, nodes, i)
        if _is_settled(state, totals, vectors, rules, node):
            continue
        home = unsigned(state.community[node])
        target, extra_k_in = _best_move(graph, state, totals, vectors, rules, scratch, node)
        if target != home:
            moves += 1
            gained += gain(totals, vectors, node, extra_k_in, home, target)
            transfer(totals, vectors, node, home, target)
            if rules is not None:
                count_move(rules, node, home, target)
            state.community[node] = target
            if state.tells_neighbours:
                _tell_neighbours(graph, state, rules, node, home, target)
    return moves, 2 * gained / graph.total_degree


@lean_kernel
def propose(
    graph: Adjacency,
    state: MoveState,
    totals: Totals,
    vectors: Vectors | None,
    rules: Rules | None,
    scratch: Scratch,
    nodes: Ints,
    out: Proposals,
) -> int:
    """List the nodes that would move, and move none. Threads may do this side by side."""
    unsettled = 0  # sifting them first lets `_fetch_ahead` ask only for rows that will be read
    for i in range(nodes.size):
        node = unsigned(nodes[i])
        out.node[unsettled] = node
        unsettled += not _is_settled(state, totals, vectors, rules, node)

    nodes, count = out.node[:unsettled], 0
    for i in range(nodes.size):
        node = unsigned(nodes[i])
        _fetch_ahead(graph, state, totals, scratch, nodes, i)
        target, extra_k_in = _best_move(graph, state, totals, vectors, rules, scratch, node)
        if target != state.community[node]:
            out.node[count] = node
            out.target[count] = target
            out.extra_k_in[count] = extra_k_in
            state.margin[node] = -np.inf
            count += 1
    return count


@lean_kernel
def accept(
    graph: Adjacency,
    state: MoveState,
    totals: Totals,
    vectors: Vectors | None,
    rules: Rules | None,
    proposals: Proposals,
) -> tuple[int, float]:
    """Make the proposed moves that still gain at the present community degrees.

    The links are not counted again, so a move may rest on a neighbour that has just left.
    """
    moves, gained = 0, 0.0
    for i in range(proposals.node.size):
        node, target = unsigned(proposals.node[i]), unsigned(proposals.target[i])
        home = unsigned(state.community[node])
        moving = gain(totals, vectors, node, proposals.extra_k_in[i], home, target)
        # An emptied target is the other half of a swap, which would undo the first.
        if rules is None:
            is_open = totals.sigma_tot[target] > 0
        else:
            is_open = rules.community_size[target] > 0 and allows(rules, node, home, target)
        if moving > 0 and is_open:
            transfer(totals, vectors, node, home, target)
            if rules is not None:
                count_move(rules, node, home, target)
            state.community[node] = target
            moves += 1
            gained += moving
    return moves, 2 * gained / graph.total_degree


@lean_kernel
def queue_affected(
    graph: Adjacency, state: MoveState, sigma_tot: Floats, earlier: Floats, trend: np.ndarray
) -> None:
    """Queue the nodes that may gain by a move because Σ_tot is no longer what it was `earlier`.

    Those are the members of a community that grew, and the neighbours of one that shrank. `earlier`
    is brought up to date, and `trend` is room for a byte per community.
    """
    n = state.community.size
    for c in range(sigma_tot.size):
        trend[c] = np.int8(sigma_tot[c] > earlier[c]) - np.int8(sigma_tot[c] < earlier[c])
        earlier[c] = sigma_tot[c]
    for spare in range(n, sigma_tot.size):  # it may have become free for its node
        state.queued[unsigned(spare - n)] |= trend[unsigned(spare)] != 0
    for node in range(n):
        change = trend[unsigned(state.community[node])]
        if change > 0:
            state.queued[node] = True
        elif change < 0:
            for entry in range(np.uint64(graph.offsets[node]), np.uint64(graph.offsets[node + 1])):
                state.queued[unsigned(graph.neighbours[entry])] = True
