"""An upper bound on modularity, from the clique-partitioning program of Grötschel and Wakabayashi.

A variable x_ij says whether two nodes share a community. A node c can be with only one of a set T
of nodes that are all apart: Σ x_ct − Σ x_tt' ≤ 1. With two nodes in T these *stars* are the
triangle rows, which make x a partition; larger ones tighten the relaxation. There are too many
to write down, so only violated ones are added.
"""

from __future__ import annotations

from functools import cached_property

import highspy
import numpy as np
import scipy.sparse

from workbench._support.compiled import Floats, Ints, kernel
from workbench._support.deadline import Deadline
from workbench.methods.exact import _highs
from workbench.methods.exact._evidence import Proof, Stars, star_rows
from workbench.methods.exact._partitions import Best
from workbench.methods.exact._problem import Problem
from workbench.methods.exact._session import Session

_LARGEST_STAR = 8
_NEW_ROWS_PER_NODE, _IDLE_ROWS_PER_NODE = 40, 100
# Column generation takes over once two rounds leave more than this share of the gap. Rounds grow
# dear on more than a few nodes, so there the first two must leave far less.
_MOST_LEFT, _MOST_LEFT_AT_FIRST, _FEW_NODES = 0.6, 0.15, 100
# On few nodes rounds are cheap, so a pause is borne once only this share of the gap is left.
_NEAR_THE_END, _MOST_LEFT_NEAR_THE_END = 0.05, 0.85
_STILL = 0.99
# HiGHS may overlook a reward of 1e-7 units on each variable. We allow for ten times that.
_OVERLOOKED = 1e-6


class Search:
    """Rounds of the program, which improve `best` and `proof`."""

    def __init__(self, problem: Problem, best: Best, proof: Proof) -> None:
        self.problem, self.best, self.proof = problem, best, proof

    @cached_property
    def program(self) -> _Program:
        return _Program(self.problem)

    def relax(self, session: Session, patient: bool) -> None:
        """Add rows to the linear program for as long as its gap closes fast.

        Be `patient` with a slow start where column generation is likely to be slower still.
        """
        gaps: list[float] = []
        while not session.deadline.passed:
            together = self._solution(session)
            stars = self.program.multiplied_stars()
            self.proof.offer(self.problem, stars, bound := stars.bound(self.problem))
            gaps.append(bound - self.best.worth)
            session.report("linear program")
            slow = _closes_slowly(gaps, self.problem.n, patient)
            if slow or self.best.is_proved_by(self.proof.bound()) or session.deadline.passed:
                return
            if not self.program.add_stars(together):
                return

    def branch(self, session: Session) -> float:
        """The bound of HiGHS's own branch and bound, which leaves nothing to check."""
        self.program.make_integer()
        bound = np.inf
        while not session.deadline.passed:
            together = self._solution(session)
            bound = min(bound, self.problem.tightened(self.program.integer_bound()))
            session.report("integer program")
            if self.best.is_proved_by(bound) or not self.program.add_stars(together):
                break
        return bound

    def _solution(self, session: Session) -> Floats:
        together = self.program.run(session.deadline, self.best.membership)
        self.best.offer((together > 0.5).argmax(axis=1))  # exact if x is a partition
        return together


def _closes_slowly(gaps: list[float], n_nodes: int, patient: bool) -> bool:
    """Whether the last two rounds left too much of the gap to go on."""
    if len(gaps) < 3:
        return False
    at_first, most = len(gaps) == 3, _MOST_LEFT
    if n_nodes > _FEW_NODES:
        if at_first and not patient:
            most = _MOST_LEFT_AT_FIRST
    elif at_first and gaps[1] > _STILL * gaps[0]:
        return False  # a first round that changed nothing is not held against so cheap a program
    elif gaps[-1] < _NEAR_THE_END * gaps[0]:
        most = _MOST_LEFT_NEAR_THE_END
    return gaps[-1] > most * gaps[-3]


class _Program:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.pairs = problem, np.triu_indices(problem.n, 1)
        reward = -problem.pair_values()[self.pairs]
        # HiGHS's tolerances are absolute, so the unit is a typical link, unless that is too small
        # beside the largest reward.
        self.unit = max(float(problem.links.data.mean()), 1e-6 * float(np.abs(reward).max()))
        self.reward = reward / self.unit
        size = self.reward.size
        self.stars = np.empty((0, _LARGEST_STAR + 1), np.int64)
        self.rows, self.integer = scipy.sparse.csr_array((0, size)), False
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        # A point in the middle of the optimal face finds deeper rows than a corner does.
        self.highs.setOptionValue("solver", "ipm")
        self.highs.setOptionValue("run_crossover", "off")
        self.highs.setOptionValue("ipm_optimality_tolerance", 1e-10)
        self.highs.addVars(size, np.zeros(size), np.ones(size))
        self.highs.changeColsCost(size, np.arange(size, dtype=np.int32), -self.reward)

    def run(self, deadline: Deadline, incumbent: np.ndarray) -> Floats:
        """The matrix x."""
        if self.integer:
            start = highspy.HighsSolution()
            start.col_value = np.equal(*(incumbent[ends] for ends in self.pairs)).astype(float)
            self.highs.setSolution(start)
        _highs.run(self.highs, deadline)
        solution, together = self.highs.getSolution(), np.eye(self.problem.n)
        if solution.value_valid:
            together[self.pairs] = together.T[self.pairs] = solution.col_value
        return together

    def integer_bound(self) -> float:
        # An eighth of a step is for the gap that HiGHS may leave, and one for its tolerances.
        return self.unit * _highs.upper_bound(self.highs) + self.problem.step / 4

    def multiplied_stars(self) -> Stars:
        """The dual solution. Its bound does not rest on the solver being right."""
        solution, multipliers = self.highs.getSolution(), np.zeros(len(self.stars))
        if solution.dual_valid:
            multipliers = self.unit * np.maximum(-np.array(solution.row_dual), 0)
        used = multipliers > self.problem.step / 100 / (len(self.stars) + 1)
        width = (self.stars[used] >= 0).any(axis=0)
        return Stars(self.stars[used][:, width].T, multipliers[used])

    def add_stars(self, together: Floats) -> bool:
        """Add violated rows: triangles while there are many, and then larger stars too."""
        if not self.integer:
            self._drop_idle_rows(together)
        stars, strength = _violated_stars(together, 2)
        if len(stars) < 2 * self.problem.n and not self.integer:
            stars, strength = _violated_stars(together, _LARGEST_STAR)
        stars[:, 1:].sort(axis=1)
        stars, first = np.unique(stars, axis=0, return_index=True)
        stars = stars[np.argsort(-strength[first], kind="stable")]
        stars = stars[: _NEW_ROWS_PER_NODE * self.problem.n]
        new = star_rows(stars, self.problem.n)
        padding = (0, 0), (0, _LARGEST_STAR + 1 - stars.shape[1])
        self.stars = np.concatenate([self.stars, np.pad(stars, padding, constant_values=-1)])
        limits = np.full(len(stars), -highspy.kHighsInf), np.ones(len(stars))
        self.highs.addRows(len(stars), *limits, new.nnz, new.indptr[:-1], new.indices, new.data)
        self.rows = scipy.sparse.vstack([self.rows, new], format="csr")
        return len(stars) > 0

    def _drop_idle_rows(self, together: Floats) -> None:
        idle = self.rows @ together[self.pairs] < 0.95
        if idle.sum() > _IDLE_ROWS_PER_NODE * self.problem.n:
            self.highs.deleteRows(int(idle.sum()), np.flatnonzero(idle).astype(np.int32))
            self.rows, self.stars = self.rows[~idle], self.stars[~idle]

    def make_integer(self) -> None:
        """Branch from now on. The bound is then HiGHS's own, so the unit becomes so small that
        all that HiGHS may overlook adds up to an eighth of a step at most."""
        size, self.integer = self.reward.size, True
        unit = min(self.unit, self.problem.step / 8 / (size * _OVERLOOKED))
        self.reward *= self.unit / unit
        self.unit = unit
        self.highs.changeColsCost(size, np.arange(size, dtype=np.int32), -self.reward)
        kinds = np.full(size, highspy.HighsVarType.kInteger)
        self.highs.changeColsIntegrality(size, np.arange(size, dtype=np.int32), kinds)
        self.highs.setOptionValue("solver", "choose")
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        self.highs.setOptionValue("mip_abs_gap", self.problem.step / 8 / self.unit)
        self.highs.setOptionValue("mip_feasibility_tolerance", 1e-9)


@kernel
def _violated_stars(x: Floats, largest: int) -> tuple[Ints, Floats]:
    """Stars grown greedily from each centre and first node, with their depth of violation.

    A row holds the centre and then T, padded with −1. If any triangle is violated, one is found.
    """
    n, count = len(x), 0
    room = np.count_nonzero(x > 1e-6)
    stars, strength = np.full((room, largest + 1), -1, np.int32), np.empty(room)
    near, adds = np.empty(n, np.int32), np.empty(n)
    for centre in range(n):
        n_near = 0
        for node in range(n):
            near[n_near] = node
            n_near += node != centre and x[centre, node] > 1e-6
        for first in range(n_near):
            for i in range(n_near):
                adds[i] = x[centre, near[i]]
            total, size, chosen = 0.0, 0, first
            while size < largest and adds[chosen] > 1e-6:
                total, size = total + adds[chosen], size + 1
                newest = near[chosen]
                stars[count, size] = newest
                for i in range(n_near):
                    adds[i] -= x[newest, near[i]]
                # Starting the scan at `first` spreads ties over the nodes.
                for i in range(first, first + n_near):
                    if adds[i % n_near] > adds[chosen] + 1e-9:
                        chosen = i % n_near
            if total > 1 + 1e-5:
                stars[count, 0], strength[count] = centre, (total - 1) / size
                count += 1
            else:
                stars[count, :] = -1
    return stars[:count], strength[:count]
