"""The sets that column generation knows, and the search for more (Aloise et al. 2010).

If no set of nodes is worth more than the sum of its nodes' prices, then no partition is worth more
than the sum of all prices. The master program finds the lowest prices for the known sets, and a
search looks for a set that they leave with a profit.
"""

from __future__ import annotations

import math

import numpy as np

from workbench._support.compiled import Flags, Floats, Longs
from workbench.methods.exact import _master
from workbench.methods.exact._partitions import rewards
from workbench.methods.exact._problem import Problem
from workbench.methods.exact._session import Session
from workbench.methods.exact._tabu import best_unknown_sets

_SETS_PER_NODE, _RESERVE_PER_NODE = 6, 60
_SEARCHES_AT_ONCE = 128
# A set's idleness falls to its slack at once, and rises by this share of the way in each round.
# Were sets dropped by their slack alone, the prices would swing ever wider.
_FORGETTING = 0.1
# How far a price is expected to lie from its guess, as a share of its node's links.
_SPREAD = 0.01


class Columns:
    """Known sets, as rows of flags. The master has the `active` ones, and the others wait."""

    def __init__(self, problem: Problem, sets: Flags, membership: np.ndarray) -> None:
        self.problem, self.rewards = problem, rewards(problem)
        self.rng = np.random.default_rng(0)
        self.codes = self.rng.integers(2**50, size=problem.n)
        self.sets, self.worths = np.empty((0, problem.n), bool), np.empty(0)
        self.names, self.active = np.empty(0, np.int64), np.empty(0, bool)
        self.idleness = np.empty(0)
        self.room = _SETS_PER_NODE * problem.n
        self.add(np.eye(problem.n, dtype=bool))
        self.add(sets)
        self.lean_on(membership)

    def lean_on(self, membership: np.ndarray) -> None:
        """Add a good partition's communities, and each with a node less or a neighbour more.

        Its pairs' rewards, shared by their two nodes, are prices that fail only at its borders.
        """
        self.guess = (self.rewards * (membership[:, None] == membership)).sum(axis=1) / 2
        communities = np.unique(membership)[:, None] == membership
        community, node = np.nonzero(communities | (communities @ abs(self.problem.links) > 0))
        changed = communities[community]
        changed[np.arange(node.size), node] ^= True
        self.add(np.concatenate([communities, changed]))

    def add(self, sets: Flags) -> int:
        """Take in the sets that are new, and count them."""
        names, first = np.unique(sets @ self.codes, return_index=True)
        new = ~np.isin(names, self.names) & (names != 0)
        sets = sets[first[new]]
        self.sets = np.concatenate([self.sets, sets])
        self.worths = np.concatenate([self.worths, ((sets @ self.rewards) * sets).sum(axis=1) / 2])
        self.names = np.concatenate([self.names, names[new]])
        self.active = np.concatenate([self.active, np.ones(len(sets), bool)])
        self.idleness = np.concatenate([self.idleness, np.full(len(sets), np.inf)])
        self._known: Longs = np.sort(self.names)
        return len(sets)

    def solve(self, session: Session) -> bool:
        """Find `prices` for the active sets, and the `shares` of those `in_use`.

        Returns whether the prices cover the waiting sets too. If not, those become active.
        """
        n, sets = self.problem.n, self.sets[self.active]
        spread, worths = _SPREAD * self.rewards.clip(0).sum(axis=1), self.worths[self.active]
        self.prices, shares, _ = _master.solve(sets, worths, self.guess, spread, session.deadline)
        slack = np.einsum("ij,j->i", self.sets, self.prices) - self.worths
        covered = not (~self.active & (slack < -1e-3 * self.problem.step)).any()
        # If sets left and came back by turns we would never end, so each miss makes more room.
        self.room += 0 if covered else 1 + n // 20
        used = np.flatnonzero(shares > 1e-3)
        used = used[np.argsort(-shares[used], kind="stable")]
        self.in_use, self.shares = sets[used], shares[used]

        lowest = np.minimum(self.idleness, slack)
        self.idleness = lowest + _FORGETTING * (slack - lowest)
        # The sets in use stay, so that the master's value cannot fall, and so do the single nodes.
        priority = self.idleness.copy()
        priority[:n] = priority[np.flatnonzero(self.active)[used]] = -np.inf
        rank = np.argsort(np.argsort(priority, kind="stable"))
        self.active = rank < self.room
        kept = rank < max(_RESERVE_PER_NODE * n, 2 * self.room)
        if not kept.all():
            self.sets, self.worths = self.sets[kept], self.worths[kept]
            self.names, self.active = self.names[kept], self.active[kept]
            self.idleness, self._known = self.idleness[kept], np.sort(self.names)
        return covered

    def search(self, prices: Floats, effort: int, session: Session) -> float:
        """Add the best unknown sets of `effort` searches per node. Returns the highest profit.

        Sets that just fail to make a profit are of use too: they keep the prices away from them.
        """
        n, active = self.problem.n, self.sets[self.active]

        def some_searches(rng: np.random.Generator) -> tuple[Flags, Floats]:
            count = 0 if session.deadline.passed else min(_SEARCHES_AT_ONCE, 2 * n)
            anchors, kind = rng.integers(n, size=count), rng.integers(4, size=count)
            # Kind 0 grows from nothing, 1 and 2 start from a known set, and 3 from two.
            sets, others = (active[rng.integers(len(active), size=count)] for _ in range(2))
            growth = (kind == 0) * rng.integers(1 + 3 * others.sum(axis=1) // 2)
            growth += (kind == 1) * rng.integers(1 + sets.sum(axis=1) // 2)
            sets[kind == 0] = False
            sets[kind == 3] |= others[kind == 3]
            # Most anchors lie in their set or next to it.
            near = (sets @ self.problem.links > 0) * rng.random(sets.shape)
            anchors = np.where(near.any(axis=1) & (kind > 0), near.argmax(axis=1), anchors)
            return sets, self._tabu(prices, sets, anchors, growth, rng)

        pieces = self.rng.spawn(math.ceil(effort * n / _SEARCHES_AT_ONCE))
        sets, profits = map(np.concatenate, zip(*session.map(some_searches, pieces), strict=True))
        distinct = np.unique(sets @ self.codes, return_index=True)[1]
        self.add(sets[distinct[np.argsort(-profits[distinct], kind="stable")[: 2 * n]]])
        return float(profits.max(initial=-np.inf))

    def with_profit(self, prices: Floats, sets: Flags, rng: np.random.Generator) -> Flags:
        """The unknown sets with a profit that a search reaches from these."""
        anchors = (sets * (1 + rng.random(sets.shape))).argmax(axis=1)
        return sets[self._tabu(prices, sets, anchors, np.zeros_like(anchors), rng) > 0]

    def rounded(self) -> np.ndarray:
        """The partition that takes the sets in use by falling share. It is theirs if they fit."""
        membership = np.arange(self.problem.n)
        free = np.ones(self.problem.n, bool)
        for whole in (True, False):
            for members in self.in_use:
                if (taken := members & free).any() and (not whole or free[members].all()):
                    membership[taken], free[taken] = taken.argmax(), False
        return membership

    def _tabu(
        self, prices: Floats, sets: Flags, anchors: Longs, growth: Longs, rng: np.random.Generator
    ) -> Floats:
        state, patience = rng.integers(2**63, size=1, dtype=np.uint64), min(self.problem.n, 100)
        return best_unknown_sets(
            self.rewards, prices, sets, anchors, growth, self.codes, self._known, patience, state
        )
