"""Column generation, with branching on pairs of nodes where it leaves a gap.

Exact pricing is by far the dearest step. So the tree of branches is grown on the word of the tabu
search alone, and only its leaves are then priced exactly. A leaf that fails goes on growing.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench._support.compiled import Flags, Floats, Longs
from workbench._support.deadline import Deadline
from workbench.methods.exact import _elimination, _partitions, _pricing_tree
from workbench.methods.exact._columns import Columns
from workbench.methods.exact._evidence import Branch, Eliminated, Priced, Proof, total_of
from workbench.methods.exact._partitions import Best
from workbench.methods.exact._pricing import Pricing
from workbench.methods.exact._problem import Problem
from workbench.methods.exact._search import improved_partition
from workbench.methods.exact._session import Session

# Searches per node. Each number is tried once the one before it finds no profit.
_QUICK, _THOROUGH = (1, 3), (1, 5, 20)
# On fewer nodes than this, exact pricing is so cheap that it pays to branch without much thought.
_FEW_NODES = 70
_PAIRS_TO_TRY, _ROUNDS_TO_TRY = 8, 4
_FIRST_BRANCHES, _DEEPEST = 200, 100
_NOISE = 1e-6
# With so many seconds left, a tree of so few branches is priced at once, without its root.
_AMPLE_TIME, _FEW_BRANCHES = 300, 8
_SECONDS_BETWEEN_COPIES = 30
# Where a gap stays open anyway, the prices rise by this share of it, which eases the pricing.
_CONCESSION = 0.1
# Of the room between the prices' sum and the bound to be proved, so much goes into the prices.
_SPREAD = 0.9


@dataclass(eq=False)
class _Leaf:
    """The partitions that obey some decisions on pairs."""

    problem: Problem
    place: np.ndarray  # where each node is in this problem
    constant: float  # the worth of the pairs that were joined
    proof: Proof
    sets: Flags
    depth: int = 0
    estimate: float = np.inf  # the master program's value
    pairs: Longs | None = None  # those worth branching on, once there is an estimate

    def children(self, branch: Branch) -> tuple[_Leaf, _Leaf]:
        one, other = branch.pair
        joined, place, branch.reward = _partitions.together(self.problem, one, other)
        both, either = self.sets[:, branch.pair].all(axis=1), self.sets[:, branch.pair].any(axis=1)
        with_pair = self.sets[either & ~both]
        with_pair[:, one] = ~with_pair[:, one]
        tied = np.delete(np.concatenate([self.sets, with_pair]), other, axis=1)
        lacking_one, lacking_other = self.sets.copy(), self.sets[both]
        lacking_one[both, one] = lacking_other[:, other] = False
        parted = _partitions.apart(self.problem, one, other)
        untied = np.concatenate([lacking_one, lacking_other])
        constant, depth = self.constant + branch.reward, self.depth + 1
        return (
            _Leaf(joined, place[self.place], constant, branch.together, tied, depth),
            _Leaf(parted, self.place, self.constant, branch.apart, untied, depth),
        )


def solve(problem: Problem, best: Best, proof: Proof, session: Session, *, branch: bool) -> None:
    """Improve `best` and `proof` until they meet, time is up, or rounding hides what is left."""
    sets = np.empty((0, problem.n), bool)
    root = _Leaf(problem, np.arange(problem.n), 0.0, proof, sets)
    search = _Search(best, session)
    leaves, branches = list(_leaves_below(root)), 0
    if branch and (problem.n < _FEW_NODES or len(leaves) > 1):
        branches = _FIRST_BRANCHES
    elif branch and session.deadline.left > _AMPLE_TIME:
        leaves = search.grown(leaves, _FEW_BRANCHES)
        if any(leaf.estimate >= best.level for leaf in leaves):
            leaves, proof.division = [root], None
    while not (best.is_proved_by(proof.bound()) or session.deadline.passed):
        before = len(leaves), best.worth, [leaf.proof.value for leaf in leaves]
        leaves = search.grown(leaves, branches)
        highest = max((leaf.estimate for leaf in search.open(leaves)), default=best.worth)
        for leaf in search.open(leaves):
            search.prove(leaf, highest)
        after = len(leaves), best.worth, [leaf.proof.value for leaf in leaves]
        if not branch or (branches and before == after):
            return
        branches = 4 * branches or _FIRST_BRANCHES


def _leaves_below(leaf: _Leaf) -> Iterator[_Leaf]:
    """The leaves of a proof that was begun earlier."""
    if isinstance(leaf.proof.division, Branch):
        for child in leaf.children(leaf.proof.division):
            yield from _leaves_below(child)
    else:
        yield leaf


class _Search:
    def __init__(self, best: Best, session: Session) -> None:
        self.best, self.session = best, session
        self.rng = np.random.default_rng(0)
        self.latest: tuple[_Leaf, Columns] | None = None  # other leaves keep only their active sets

    def open(self, leaves: list[_Leaf]) -> list[_Leaf]:
        return [x for x in leaves if not self.best.is_proved_by(x.constant + x.proof.value)]

    def grown(self, leaves: list[_Leaf], branches: int) -> list[_Leaf]:
        """The leaves once the highest has been divided so often, or none needs it."""
        for leaf in self.open(leaves):
            if leaf.pairs is None:
                self._estimate(leaf)
        leaves, deadline = leaves.copy(), self.session.share(1 / 4).deadline
        for _ in range(branches):
            divisible = [x for x in self.open(leaves) if x.pairs is not None and x.pairs.size]
            top = max(divisible, key=lambda leaf: leaf.estimate, default=None)
            if top is None or top.estimate < self.best.level or deadline.passed:
                break
            children = self._divided(top)
            leaves.remove(top)
            leaves += children
        return leaves

    def prove(self, leaf: _Leaf, highest: float) -> None:
        """Bound a leaf a little above the `highest` estimate of any, or low enough to close it."""
        problem, proof, session = leaf.problem, leaf.proof, self.session
        if session.deadline.passed or leaf.constant + proof.value <= self._level(highest):
            return
        columns, order = self._columns(leaf), _elimination.cheap_order(problem)
        if isinstance(begun := proof.begun or proof.reason, Priced):
            room = self._level(highest) - leaf.constant - begun.prices.sum()
            if room > 0 and self._price(leaf, columns, begun.prices, room, begun):
                return
        while not session.deadline.passed:
            prices, room = self._generate(leaf, columns, _THOROUGH, highest)
            if highest < self.best.level < leaf.estimate and leaf.pairs is not None:
                if leaf.pairs.size:
                    return  # it needs more branches after all
                highest = leaf.estimate
            if session.deadline.passed or (
                self._price(leaf, columns, prices, room)
                if order is None
                else self._eliminate(leaf, columns, prices, order)
            ):
                return

    def _columns(self, leaf: _Leaf) -> Columns:
        if self.latest and self.latest[0] is leaf:
            return self.latest[1]
        self.latest = leaf, Columns(leaf.problem, leaf.sets, self._best_in(leaf))
        return self.latest[1]

    def _best_in(self, leaf: _Leaf) -> np.ndarray:
        """The best partition, changed as the leaf's joined pairs require."""
        membership = np.empty(leaf.problem.n, np.int64)
        membership[leaf.place] = self.best.membership
        return membership

    def _level(self, estimate: float) -> float:
        if estimate < self.best.level:
            return self.best.level
        return estimate + _CONCESSION * (estimate - self.best.worth)

    def _estimate(self, leaf: _Leaf, rounds: float = np.inf) -> None:
        if not self.session.deadline.passed:
            self._generate(leaf, self._columns(leaf), _QUICK, -np.inf, rounds)

    def _generate(
        self,
        leaf: _Leaf,
        columns: Columns,
        efforts: tuple[int, ...],
        highest: float,
        rounds: float = np.inf,
    ) -> tuple[Floats, float]:
        """Prices at which the search finds no profit, and the room that they leave for one."""
        degree, session = leaf.problem.degree, self.session
        share = (degree / (degree.sum() or 1) + 1 / degree.size) / 2
        harder = efforts[1:]
        while True:
            covered = columns.solve(session)
            leaf.estimate = leaf.constant + columns.prices.sum()
            if rounds == np.inf:
                self._take_up(leaf, columns)
            room = self._level(max(highest, leaf.estimate)) - leaf.estimate
            prices, rounds = columns.prices + _SPREAD * room * share, rounds - 1
            session.report(f"{len(columns.sets):,} sets")
            if rounds <= 0 or session.deadline.passed:
                break
            searches = (columns.search(prices, effort, session) for effort in efforts)
            if next(searches) <= 0 and covered:
                if not any(profit > 0 for profit in searches):
                    break
                efforts = harder  # the least effort has begun to miss sets
        leaf.sets, leaf.pairs = columns.sets[columns.active], _doubtful_pairs(columns)
        # No branch can close a gap that is only the master program's own imprecision.
        noise = _NOISE * degree.size * (columns.worths / columns.sets.sum(axis=1)).max()
        if leaf.estimate - self.best.worth < noise or leaf.depth >= min(_DEEPEST, 3 * degree.size):
            leaf.pairs = leaf.pairs[:0]
        return prices, (1 - _SPREAD) * room

    def _take_up(self, leaf: _Leaf, columns: Columns) -> None:
        """Look for a better partition near the master's solution."""
        if leaf.estimate < self.best.level or self.session.deadline.passed:
            return
        rounded = columns.rounded()[leaf.place]
        polished = improved_partition(self.best.problem, rounded, self.rng)
        for membership in (rounded, polished):
            if self.best.offer(membership):
                columns.lean_on(self._best_in(leaf))

    def _divided(self, leaf: _Leaf) -> tuple[_Leaf, _Leaf]:
        """Branch on the pair that lowers the estimates most in a short trial."""
        assert leaf.pairs is not None
        trials = 1 if leaf.problem.n < _FEW_NODES else _PAIRS_TO_TRY
        tried = []
        for pair in leaf.pairs[:trials]:
            children = leaf.children(branch := Branch(pair, Proof(), Proof()))
            for child in children if trials > 1 else ():
                self._estimate(child, _ROUNDS_TO_TRY)
            gap = leaf.estimate - self.best.worth
            falls = np.clip([leaf.estimate - x.estimate for x in children], gap / 100, 2 * gap)
            tried.append((falls.prod(), branch, children))
        _, branch, children = max(tried, key=lambda trial: trial[0])
        for child in children:
            child.proof.value = Proof.by_edges(child.problem).value
            self._estimate(child)
        leaf.proof.division = branch
        return children

    def _eliminate(self, leaf: _Leaf, columns: Columns, prices: Floats, order: Longs) -> bool:
        """Price by dynamic programming. Returns whether that is the end of it."""
        tables = _elimination.Tables(leaf.problem, prices, order, self.session.deadline)
        if not tables.finished:
            return True
        leaf.proof.offer(
            leaf.problem, Eliminated(prices, order), total_of(prices) + tables.excess()
        )
        profits = tables.profits()
        degrees = np.flatnonzero(profits > 0)
        degrees = degrees[np.argsort(-profits[degrees])][:: 1 + degrees.size // 20]
        sets = [tables.best_set(degree) for degree in degrees.tolist()]
        return not (sets and columns.add(np.array(sets)))

    def _price(
        self,
        leaf: _Leaf,
        columns: Columns,
        prices: Floats,
        room: float,
        begun: Priced | None = None,
    ) -> bool:
        """Price by semidefinite bounds. Returns whether that is the end of it."""
        improve = partial(columns.with_profit, prices)
        profits = columns.worths - np.einsum("ij,j->i", columns.sets, prices)
        tight = columns.sets[(profits > -room / (1 - _SPREAD)) & (columns.worths > 0)]
        pricing = Pricing(leaf.problem, prices, room, tight, improve, self.session)
        if begun:
            pricing.take_over(begun.tree())

        def so_far() -> Priced:
            return Priced(prices, *_pricing_tree.flattened(pricing.tree()))

        due = Deadline(_SECONDS_BETWEEN_COPIES)
        try:
            while pricing.open and not self.session.deadline.passed:
                if columns.add(pricing.step()):
                    leaf.proof.begun = None
                    return False
                if due.passed:
                    leaf.proof.begun, due = so_far(), Deadline(_SECONDS_BETWEEN_COPIES)
                self.session.report(f"pricing: {pricing.closed} closed, {len(pricing.open)} open")
        except KeyboardInterrupt:
            leaf.proof.begun = so_far()
            raise
        leaf.proof.offer(leaf.problem, reason := so_far())
        leaf.proof.begun = reason if pricing.open else None
        return True


def _doubtful_pairs(columns: Columns) -> Longs:
    """Heavy pairs that the master's solution has only partly together, and no two alike."""
    together = (columns.in_use.T * columns.shares) @ columns.in_use
    doubt = np.triu(np.minimum(together, 1 - together), 1)
    one, other = np.nonzero(doubt > 0.02)
    weight = np.abs(columns.rewards).sum(axis=1)
    order = np.argsort(-doubt[one, other] * weight[one] * weight[other], kind="stable")
    uses, pairs = np.zeros(len(doubt), int), list[np.ndarray]()
    for pair in np.column_stack([one, other])[order]:
        if len(pairs) == _PAIRS_TO_TRY:
            break
        if uses[pair].max() < 3:
            uses[pair] += 1
            pairs.append(pair)
    return np.array(pairs, np.int64)
