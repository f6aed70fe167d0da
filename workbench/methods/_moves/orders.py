"""The orders in which nodes are visited: random, and on a large network also kind to the cache."""

from collections.abc import Iterator

import numpy as np

from workbench._internal import Adjacency
from workbench._support.compiled import Flags, Ints, kernel, unsigned

# Kernels return to Python, where Ctrl-C is heard, after about this many entries of the rows.
ENTRIES_PER_CALL = 2**22
# From this many nodes on, they are shuffled in blocks of consecutive ones, which the cache prefers.
NODES_FOR_BLOCKS, _BLOCK = 2**13, 32
# A window of consecutive nodes, which fits the cache, is dealt at random into this many batches.
_WINDOW, _BATCHES = 2**19, 16


def shuffled(n: int, rng: np.random.Generator) -> Ints:
    """The nodes in random order."""
    if n < NODES_FOR_BLOCKS:
        return rng.permutation(n).astype(np.int32)
    firsts = _BLOCK * rng.permutation(n // _BLOCK + 1).astype(np.int32)
    order = (firsts[:, None] + rng.permutation(_BLOCK).astype(np.int32)).ravel()
    return order[order < n]


def dealt(n: int, rng: np.random.Generator) -> Iterator[Ints]:
    """Random batches, each in rising order: as good as a shuffle, and kinder to the cache."""
    windows = n // _WINDOW + 1
    for window in range(windows):
        first, stop = n * window // windows, n * (window + 1) // windows
        batch_of = rng.integers(_BATCHES, size=stop - first, dtype=np.uint8)
        for batch in range(_BATCHES):
            yield first + positions(batch_of == batch)


def still_queued(order: Ints, queued: Flags, just_swept: int) -> Ints:
    """The queued nodes, in `order` if it has them all.

    Once few nodes are left their order hardly matters, and node order is quicker to list.
    """
    n = queued.size
    if order.size == n and (8 * just_swept > n or n < NODES_FOR_BLOCKS):
        return _flagged(order, queued)
    return positions(queued)


@kernel
def _flagged(nodes: Ints, flags: Flags) -> Ints:
    kept, count = np.empty(nodes.size + 1, np.int32), 0
    for i in range(nodes.size):
        kept[unsigned(count)] = nodes[i]
        count += flags[unsigned(nodes[i])]
    return kept[:count]


def queued_beside(graph: Adjacency, queued: Flags, swept: Ints) -> Ints:
    """The queued nodes in rising order, where only moves of the `swept` ones can have queued any.

    It empties the queue. After a short sweep that is quicker than looking at every node's flag.
    """
    return np.sort(_take_beside(graph, queued, swept))


@kernel
def _take_beside(graph: Adjacency, queued: Flags, swept: Ints) -> Ints:
    room = 1
    for node in swept:
        room += graph.offsets[node + 1] - graph.offsets[node]
    found, count = np.empty(room, np.int32), 0
    for node in swept:
        for entry in range(np.uint64(graph.offsets[node]), np.uint64(graph.offsets[node + 1])):
            found[count] = other = unsigned(graph.neighbours[entry])
            count += queued[other]
            queued[other] = False
    return found[:count]


def positions(flags: Flags) -> Ints:
    return np.flatnonzero(flags).astype(np.int32)
