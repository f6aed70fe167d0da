"""Sweeps of a large network in two lanes, which two threads can take side by side.

Each lane has one range of the nodes, and its own copy of the partition. It runs the ordinary
`sweep` on its nodes, and a few times in each sweep it catches up with the other lane's moves. So a
move may rest on a neighbour that has just left, and the result is a good start, not yet an optimum.

What a lane sees depends on the graph and the seed alone: one thread takes the lanes in turn, and
gets the same result.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from workbench._internal import Adjacency
from workbench._support.compiled import Ints, lean_kernel, taken, unsigned
from workbench._support.threads import Team
from workbench.methods._moves.gain import Totals, transfer
from workbench.methods._moves.kernels import MoveState, Scratch, sweep
from workbench.methods._moves.orders import ENTRIES_PER_CALL, shuffled, still_queued

# The lanes meet this often in the first sweep, when most nodes move, and then in each later one,
_FIRST_STEPS, _LATER_STEPS = 16, 3
# but not before they have read this many entries.
_ENTRIES_PER_STEP = 2**17
# While more of a node's neighbours than this move in a sweep, all are swept again without telling.
_CALM_NEIGHBOURS = 6
# The lanes end when the queued nodes have fewer entries than this.
_FEWEST_ENTRIES = 2**15

_Result = TypeVar("_Result")


def sweep_in_lanes(
    graph: Adjacency,
    state: MoveState,
    totals: Totals,
    scratch: list[Scratch],
    rng: np.random.Generator,
    team: Team,
    threshold: float,
) -> bool:
    """Sweep until few nodes are queued. Returns whether the last sweep gained enough to go on.

    It is for plain modularity without limits, which two moves at once could break.
    """
    n, entries = state.community.size, graph.neighbours.size
    middle = int(graph.offsets.searchsorted(entries // 2))
    ranges, seeds = (slice(0, middle), slice(middle, n)), rng.integers(2**63, size=2)

    def in_both(task: Callable[[int], _Result]) -> list[_Result]:
        return team.run(task, 2) if len(scratch) > 1 else [task(0), task(1)]

    def new_lane(i: int) -> _Lane:
        return _Lane(graph, state, totals, scratch[i % len(scratch)], ranges[i], int(seeds[i]))

    def step(number: int, steps: int) -> list[tuple[int, float]]:
        done = in_both(lambda i: lanes[i].sweep(number, steps))
        in_both(lambda i: lanes[i].catch_up(lanes[1 - i], ends_sweep=number + 1 == steps))
        moved, swept = done[0][0] + done[1][0], lanes[0].swept.size + lanes[1].swept.size
        is_calm = moved * graph.neighbours.size < _CALM_NEIGHBOURS * swept * n
        if is_calm and not lanes[0].state.tells_neighbours:
            in_both(lambda i: lanes[i].begin_to_tell())
        return done

    lanes, moves_before, gain = in_both(new_lane), n + 1, threshold
    while entries >= _FEWEST_ENTRIES and gain >= threshold:
        steps = min(
            _FIRST_STEPS if moves_before > n else _LATER_STEPS, entries // _ENTRIES_PER_STEP
        )
        steps = max(steps, entries // ENTRIES_PER_CALL + 1)
        done = [each for number in range(steps) for each in step(number, steps)]
        moves, gain = map(sum, zip(*done, strict=True))
        if moves >= moves_before:  # the lanes undo each other's moves
            break
        moves_before = moves
        entries = sum(lane.waiting.size for lane in lanes) * graph.neighbours.size // n

    state.community[:], totals.sigma_tot[:] = lanes[0].state.community, lanes[0].totals.sigma_tot
    for lane in lanes:
        state.margin[lane.own] = lane.state.margin[lane.own]
        state.queued[lane.own] = lane.state.queued[lane.own]
    return gain >= threshold


class _Lane:
    """A range of nodes, and the whole partition as their thread knows it.

    For the other lane's nodes, `margin` and `queued` collect what that lane has yet to be told.
    """

    def __init__(
        self,
        graph: Adjacency,
        state: MoveState,
        totals: Totals,
        scratch: Scratch,
        own: slice,
        seed: int,
    ) -> None:
        self.graph, self.scratch, self.own = graph, scratch, own
        n = state.community.size
        self.state = state._replace(
            community=state.community.copy(),
            margin=np.zeros(n),
            queued=np.zeros(n, np.bool_),
            outgrows_cache=True,
            tells_neighbours=False,
        )
        self.state.margin[own] = -np.inf
        self.totals = totals._replace(sigma_tot=totals.sigma_tot.copy())
        self.order = shuffled(own.stop - own.start, np.random.default_rng(seed))
        self.waiting = own.start + self.order

    def sweep(self, number: int, steps: int) -> tuple[int, float]:
        """Sweep one of so many equal parts of the waiting nodes."""
        size = self.waiting.size
        self.swept = self.waiting[size * number // steps : size * (number + 1) // steps]
        self.homes = taken(self.state.community, self.swept)
        return sweep(self.graph, self.state, self.totals, None, None, self.scratch, self.swept)

    def catch_up(self, other: _Lane, *, ends_sweep: bool) -> None:
        """Learn of the other lane's last step. Both may do so at once."""
        own = self.own
        _copy_moves(other.state.community, other.swept, self.state.community, self.totals)
        if self.state.tells_neighbours:
            _take_news(self.state, other.state, own.start, own.stop, self.swept, self.homes)
        elif ends_sweep:
            self._queue_all()
        if ends_sweep:
            queued = self.state.queued[own]
            self.waiting = own.start + still_queued(self.order, queued, self.waiting.size)

    def begin_to_tell(self) -> None:
        self._queue_all()
        self.state = self.state._replace(tells_neighbours=True)

    def _queue_all(self) -> None:
        """Nobody was told of the moves so far."""
        self.state.margin[self.own], self.state.queued[self.own] = -np.inf, True


@lean_kernel
def _copy_moves(theirs: Ints, nodes: Ints, ours: Ints, totals: Totals) -> None:
    for i in range(nodes.size):
        node = unsigned(nodes[i])
        if ours[node] != theirs[node]:
            transfer(totals, None, node, unsigned(ours[node]), unsigned(theirs[node]))
            ours[node] = theirs[node]


@lean_kernel
def _take_news(
    ours: MoveState, theirs: MoveState, first: int, stop: int, swept: Ints, homes: Ints
) -> None:
    """Take over what the other lane's moves did to the margins of our nodes, and to the queue."""
    for i in range(swept.size):
        node = unsigned(swept[i])
        # The other lane took this node to be still at home, so its news does not fit.
        if ours.community[node] != homes[i] and (theirs.queued[node] or theirs.margin[node] != 0):
            ours.margin[node] = -np.inf
    # One array to a loop, so that the processor can take several items at once.
    for place in range(np.uint64(first), np.uint64(stop)):
        ours.margin[place] += theirs.margin[place]
        theirs.margin[place] = 0.0
    for place in range(np.uint64(first), np.uint64(stop)):
        ours.queued[place] |= theirs.queued[place]
        theirs.queued[place] = False
