"""Louvain's second phase: the network whose nodes are the communities.

`workbench.textbook.louvain` adds each edge to a dictionary of pairs. Here the nodes are first
sorted by community, so that each new row is summed in one array and threads can share the rows.
"""

from functools import partial

import numpy as np

from workbench._internal import Adjacency, weight_at
from workbench._support.compiled import (
    Floats,
    Ints,
    Longs,
    kernel,
    lean_kernel,
    sums_by,
    unsigned,
)
from workbench._support.threads import Team
from workbench.methods._moves.kernels import fetch_rows
from workbench.objectives import Objective

# A thread takes the communities of about this many entries at a time, which bounds its buffers.
_ENTRIES_PER_PIECE = 2**21
# With fewer entries than this, starting a thread costs more than it saves.
_ENTRIES_PER_THREAD = 2**17


def coarsen(objective: Objective, community: Ints, count: int, team: Team) -> Objective:
    """The objective on the communities 0 to count − 1: both links and masses are summed."""
    links = aggregate(objective.links, community, count, team, may_cancel=objective.is_signed)
    null = objective.null
    return objective.on(links, null.masses.summed_by(community, count) if null else None)


def aggregate(
    graph: Adjacency, community: Ints, count: int, team: Team, *, may_cancel: bool = False
) -> Adjacency:
    """One node for each of the communities 0 to count − 1, with the weights between them summed.

    The links inside a community are the paper's self-loops: they stay in the new node's degree.
    `may_cancel` must be set if any weight is negative.
    """
    by_community = SortedMembers(graph, community, count, team)
    offsets = np.zeros(count + 1, np.int64)
    neighbours, weights = np.empty(0, np.int32), np.empty(0)
    k_in = [np.zeros(count) for _ in range(by_community.threads)]

    def sum_rows(pieces: list[range], member: int) -> tuple[Ints, Floats]:
        first, stop = pieces[member].start, pieces[member].stop
        old_entries = by_community.entries[stop] - by_community.entries[first]
        room = 1 + (old_entries if may_cancel else min(old_entries, (stop - first) * count))
        piece_neighbours, piece_weights = np.empty(room, np.int32), np.empty(room)
        size = _sum_rows(
            graph,
            community,
            by_community.members,
            starts=by_community.starts[first : stop + 1],
            k_in=k_in[member],
            lengths=offsets[first + 1 : stop + 1],
            neighbours=piece_neighbours,
            weights=piece_weights,
        )
        return piece_neighbours[:size], piece_weights[:size]

    for pieces in by_community.rounds():
        for new_neighbours, new_weights in team.run(partial(sum_rows, pieces), len(pieces)):
            _extend(neighbours, new_neighbours)
            _extend(weights, new_weights)
    degree = sums_by(community, graph.degree, count)
    return Adjacency(offsets.cumsum(), neighbours, weights, degree, graph.total_degree)


class SortedMembers:
    """The nodes sorted by community, and cut into pieces of whole communities for threads.

    Community c is members[starts[c]:starts[c + 1]], and entries[c] of the rows come before it.
    """

    def __init__(
        self, graph: Adjacency, community: Ints, count: int, team: Team, order: Ints | None = None
    ) -> None:
        order = np.arange(community.size, dtype=np.int32) if order is None else order
        self.members, self.starts, self.entries = _sort(graph.offsets, community, count, order)
        self.threads = min(team.size, graph.neighbours.size // _ENTRIES_PER_THREAD + 1)

    def rounds(self) -> list[list[range]]:
        """Ranges of communities, in order, with at most one for each thread in a round."""
        total, count = int(self.entries[-1]), self.starts.size - 1
        n_pieces = self.threads * (total // (self.threads * _ENTRIES_PER_PIECE) + 1)
        cuts = [int(self.entries.searchsorted(total * i // n_pieces)) for i in range(n_pieces)]
        pieces = list(map(range, cuts, [*cuts[1:], count]))
        return [pieces[i : i + self.threads] for i in range(0, n_pieces, self.threads)]


def _extend(array: np.ndarray, tail: np.ndarray) -> None:
    """Grow in place: joining all the pieces at the end would need their memory twice."""
    size = array.size
    array.resize(size + tail.size, refcheck=False)
    array[size:] = tail


@kernel
def _sort(offsets: Longs, community: Ints, count: int, order: Ints) -> tuple[Ints, Longs, Longs]:
    """A counting sort, which keeps `order` within each community."""
    starts, entries = np.zeros(count + 2, np.int64), np.zeros(count + 1, np.int64)
    for node in range(community.size):
        starts[community[node] + 2] += 1
        entries[community[node] + 1] += offsets[node + 1] - offsets[node]
    for c in range(count):
        starts[c + 2] += starts[c + 1]
        entries[c + 1] += entries[c]
    members = np.empty(community.size, np.int32)
    for node in order:
        members[starts[community[node] + 1]] = node
        starts[community[node] + 1] += 1
    return members, starts[:-1], entries


@lean_kernel
def _sum_rows(
    graph: Adjacency,
    community: Ints,
    members: Ints,
    starts: Longs,
    k_in: Floats,
    lengths: Longs,
    neighbours: Ints,
    weights: Floats,
) -> int:
    """Write the rows of the communities that begin at `starts`, and each row's length."""
    size = 0
    for row in range(lengths.size):
        row_start = size
        own = community[members[starts[row]]]
        k_in[own] = np.inf  # seems listed already, so that it stays out of the row
        for i in range(starts[row], starts[row + 1]):
            fetch_rows(graph, members, i)
            node = members[i]
            for entry in range(np.uint64(graph.offsets[node]), np.uint64(graph.offsets[node + 1])):
                other = unsigned(community[unsigned(graph.neighbours[entry])])
                neighbours[np.uint64(size)] = other
                size += k_in[other] == 0  # not listed yet, or listed twice if weights cancel
                k_in[other] += weight_at(graph.weights, entry)
        k_in[own] = 0.0
        listed, size = size, row_start
        for entry in range(np.uint64(row_start), np.uint64(listed)):
            other = unsigned(neighbours[entry])
            neighbours[np.uint64(size)], weights[np.uint64(size)] = other, k_in[other]
            size += k_in[other] != 0  # which drops a sum of 0, and a second listing
            k_in[other] = 0.0
        lengths[row] = size - row_start
    return size
