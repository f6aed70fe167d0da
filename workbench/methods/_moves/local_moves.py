"""Louvain's first phase: move single nodes until no move raises the objective.

`in_order` is the phase of `workbench.textbook.louvain`. `in_random_order` departs from it: after
the first sweep it visits only the nodes whose neighbours have moved, until a last look at all the
nodes finds no move.

On a large network threads share the first sweeps, in `lanes` or in batches. In a batch they only
*propose* moves, against a partition that stands still, and one thread makes them in a fixed order.
Lanes and batches depend on the graph alone, so the thread count cannot change the result.
"""

from collections.abc import Callable, Iterator

import numpy as np

from workbench._internal import Adjacency, longest_row
from workbench._support.compiled import Floats, Ints
from workbench._support.memory import check_fits
from workbench._support.threads import Team
from workbench.methods._moves.gain import Totals, Vectors, totals_of
from workbench.methods._moves.kernels import (
    MoveState,
    Proposals,
    Scratch,
    accept,
    propose,
    queue_affected,
    sweep,
)
from workbench.methods._moves.lanes import sweep_in_lanes
from workbench.methods._moves.orders import (
    ENTRIES_PER_CALL,
    NODES_FOR_BLOCKS,
    dealt,
    positions,
    queued_beside,
    shuffled,
    still_queued,
)
from workbench.methods._moves.rules import Bounds, Rules, most_unlinked, rules_of, with_unlinked
from workbench.objectives import Objective

# With fewer entries than this, waking a thread costs more than it saves.
_ENTRIES_PER_THREAD = 2**16
# Beyond both, a sweep also asks ahead for the communities of a node's neighbours.
_NODES_IN_CACHE, _ENTRIES_IN_CACHE = 2**18, 2**22
# Each thread needs 8 bytes per node, and one of them must keep up with all the others' proposals.
_MOST_THREADS = 8

# From this many entries on, a network is large, and gets shortcuts that change what a seed gives.
_LARGE = 200_000
# The first sweeps are made in lanes from this many nodes and entries on,
_NODES_FOR_LANES, _ENTRIES_FOR_LANES = 2**15, 10**6
# but not from this many nodes on, where the lanes' copies would cost too much memory.
_NODES_BEYOND_LANES = 2**22
# Where lanes do not suit, the first sweeps are made in batches from this many nodes on.
_NODES_FOR_BATCHES = 2**19
# Batches end when fewer than this share of the nodes move.
_CALM = 0.1
# A sweep is short if it reads fewer entries than this share of the number of nodes.
_FEW = 1 / 32

# Called after each move with the sweep's number, the node, the community it left, and ΔQ.
Watcher = Callable[[int, int, int, float], None]


class LocalMoves:
    """One run of the phase. It changes `community` in place.

    It ends early once a sweep gains less than `threshold`. With `may_isolate` a node may also
    leave for an empty community, and the communities' numbers then go up to 2n. No move breaks
    the `bounds`, which need an objective with mass vectors.
    """

    def __init__(
        self,
        objective: Objective,
        community: Ints,
        team: Team,
        threshold: float = 0.0,
        watcher: Watcher | None = None,
        *,
        may_isolate: bool = False,
        bounds: Bounds | None = None,
    ) -> None:
        self.objective, self.team, self.threshold, self.watcher = (
            objective,
            team,
            threshold,
            watcher,
        )
        graph = objective.links
        self.n = n = community.size
        n_communities = 2 * n if may_isolate else n
        rows = graph.offsets.nbytes + graph.neighbours.nbytes + graph.weights.nbytes
        check_fits(
            rows
            + (29 + 42 * self._suits_lanes) * n
            + 8 * n_communities * (1 + min(team.size, _MOST_THREADS)),
            "dividing this graph",
        )
        self.state = MoveState(
            community,
            margin=np.full(n, -np.inf),
            queued=np.zeros(n, np.bool_),
            may_isolate=may_isolate,
            outgrows_cache=n > _NODES_IN_CACHE and graph.neighbours.size > _ENTRIES_IN_CACHE,
        )
        self.totals, self.vectors = totals_of(objective, community, n_communities)
        self.rules = None
        if self.vectors is not None:
            self.rules = rules_of(objective, bounds, community, n_communities)
        self.row_length = graph.neighbours.size // n + 1
        longest = longest_row(graph.offsets) + most_unlinked(objective)
        self.scratch = [
            Scratch(np.zeros(n_communities), np.empty(longest + 1, np.int32))
            for _ in range(self._threads(n))
        ]
        self.sweeps = 0
        # Σ_tot at the last search for unsettled nodes, and the nodes that were swept since.
        self.searched_at: Floats | None = None
        self.swept: list[Ints] = []

    def in_order(self, order: Ints) -> None:
        """The paper's phase: sweep all the nodes, again and again."""
        self._choose_unlinked()
        while self._sweep(order):
            self._choose_unlinked()

    def look_only_at(self, nodes: Ints) -> None:
        """Take the others to have no move, until one gives them cause. For plain modularity."""
        if self.rules is None:
            self.searched_at, self.swept = self.totals.sigma_tot.copy(), [nodes]

    def in_random_order(self, rng: np.random.Generator, *, may_guess: bool) -> None:
        """Reach a local optimum sooner, by sweeping only the nodes that have cause to move.

        With `may_guess`, a large graph starts in batches, where a single move may lower Q.
        """
        self._choose_unlinked()
        graph, queued = self.objective.links, self.state.queued
        if may_guess and self._suits_lanes:
            partition = graph, self.state, self.totals, self.scratch
            if not sweep_in_lanes(*partition, rng, self.team, self.threshold):
                return
            waiting = order = positions(queued) if queued.any() else self._unsettled()
        elif may_guess and self.n >= _NODES_FOR_BATCHES:
            if not self._sweep_in_batches(rng):
                return
            waiting = order = self._unsettled()
        elif not may_guess and is_large(self.objective):
            # Few will move, and threads can share the search for them.
            waiting = order = rng.permutation(self._unsettled())
        else:
            waiting = order = shuffled(self.n, rng)
        while waiting.size:
            if not self._sweep(waiting) and self.threshold:
                return
            if self.n >= NODES_FOR_BLOCKS and waiting.size * self.row_length < _FEW * self.n:
                waiting = queued_beside(graph, queued, waiting)
            else:
                waiting = still_queued(order, queued, waiting.size)
            if not waiting.size:  # no neighbour has moved, but community degrees have
                waiting = self._unsettled()

    @property
    def _suits_lanes(self) -> bool:
        is_plain, entries = self.objective.null is None, self.objective.links.neighbours.size
        fits = _NODES_FOR_LANES <= self.n < _NODES_BEYOND_LANES
        return is_plain and fits and entries >= _ENTRIES_FOR_LANES

    @property
    def _partition(self) -> tuple[Adjacency, MoveState, Totals, Vectors | None, Rules | None]:
        """The first arguments of every kernel."""
        return self.objective.links, self.state, self.totals, self.vectors, self.rules

    def _choose_unlinked(self) -> None:
        if self.rules is not None:
            self.rules = with_unlinked(self.rules, self.objective, self.state.community)

    def _sweep(self, nodes: Ints) -> bool:
        """Move the nodes one by one. Returns whether that gained enough to go on."""
        self.sweeps += 1
        if self.searched_at is not None:
            self.swept.append(nodes)
        moves, gain = 0, 0.0
        parts = nodes.reshape(-1, 1) if self.watcher else self._parts(nodes)
        for part in parts:
            home = self.state.community[part[0]]
            moved, gained = sweep(*self._partition, self.scratch[0], part)
            moves, gain = moves + moved, gain + gained
            if self.watcher and moved:
                self.watcher(self.sweeps, int(part[0]), int(home), gained)
        return moves > 0 and gain >= self.threshold

    def _sweep_in_batches(self, rng: np.random.Generator) -> bool:
        """Sweep until few nodes move. Returns whether the last sweep gained enough to go on."""
        batches = [part for batch in dealt(self.n, rng) for part in self._parts(batch)]
        moves_before = self.n + 1
        while True:
            moves, gain = 0, 0.0
            for batch in batches:
                for proposals in self._propose(batch):
                    moved, gained = accept(*self._partition, proposals)
                    moves, gain = moves + moved, gain + gained
            self.state.margin.fill(-np.inf)  # neighbours were not told of these moves
            if gain < self.threshold:
                return False
            if moves <= _CALM * self.n or moves >= moves_before:
                return True
            moves_before = moves

    def _unsettled(self) -> Ints:
        """Every node that has a move that gains."""
        self._choose_unlinked()
        queued, sigma_tot = self.state.queued, self.totals.sigma_tot
        if self.searched_at is None:
            nodes = np.arange(self.n, dtype=np.int32)
            if self.rules is None and self.n >= NODES_FOR_BLOCKS:
                self.searched_at = sigma_tot.copy()
        else:  # the others had no move at the last search, and nothing has given them one
            trend = np.empty(sigma_tot.size, np.int8)
            queue_affected(self.objective.links, self.state, sigma_tot, self.searched_at, trend)
            while self.swept:
                queued[self.swept.pop()] = True
            nodes = positions(queued)
            queued.fill(False)
        found = [x.node for part in self._parts(nodes) for x in self._propose(part)]
        return np.concatenate(found) if found else np.empty(0, np.int32)

    def _propose(self, nodes: Ints) -> list[Proposals]:
        threads = self._threads(nodes.size)

        def share(member: int) -> Proposals:
            mine = nodes[nodes.size * member // threads : nodes.size * (member + 1) // threads]
            out = Proposals(np.empty_like(mine), np.empty_like(mine), np.empty(mine.size))
            count = propose(*self._partition, self.scratch[member], mine, out)
            return Proposals(out.node[:count], out.target[:count], out.extra_k_in[:count])

        return self.team.run(share, threads)

    def _threads(self, n_nodes: int) -> int:
        entries = min(n_nodes * self.row_length, ENTRIES_PER_CALL)
        return max(1, min(self.team.size, _MOST_THREADS, entries // _ENTRIES_PER_THREAD))

    def _parts(self, nodes: Ints) -> Iterator[Ints]:
        step = ENTRIES_PER_CALL // self.row_length + 1
        return (nodes[first : first + step] for first in range(0, nodes.size, step))


def is_large(objective: Objective) -> bool:
    """Whether the network is worth the shortcuts. No graph of under 100,000 edges is."""
    return objective.links.neighbours.size >= _LARGE
