"""Where the proof for a whole graph stands: a best partition and a bound for each component."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench._internal import storage_of
from workbench.graph import Graph
from workbench.methods.exact import _partitions
from workbench.methods.exact._evidence import Proof
from workbench.methods.exact._partitions import Best
from workbench.methods.exact._problem import FRACTIONAL_GAP, Problem
from workbench.partition import Partition, connected_pieces


class Standing:
    """No community gains by spanning two components, so each is a problem of its own."""

    def __init__(
        self,
        graph: Graph,
        resolution: float,
        membership: np.ndarray,
        proofs: list[Proof] | None = None,
    ) -> None:
        """Any `proofs` that are given are copied, and checked."""
        self.graph, self.resolution = graph, resolution
        self.whole, self.place, self.anchors = _partitions.without_leaves(graph, resolution)
        component = storage_of(graph).components[self.anchors] if graph.n_edges else self.anchors
        groups = [each for each in _partitions.groups_of(component) if each.size > 1]
        self.groups = sorted(groups, key=len)
        problems = _sharing_the_step([self.whole.among(positions) for positions in self.groups])
        self.best = [Best(problem, np.arange(problem.n)) for problem in problems]
        self.offer(membership)
        self.proofs = [Proof.by_edges(problem) for problem in problems]
        self.unchecked: dict[int, float] = {}  # bounds that rest on the word of HiGHS
        if proofs is not None:
            self.proofs = copy.deepcopy(proofs)
            if len(self.proofs) != len(problems):
                raise ValueError("it has not one proof for each component")
            for problem, each in zip(problems, self.proofs, strict=True):
                each.check(problem)

    def offer(self, membership: np.ndarray) -> None:
        """Take over a partition of the graph, in the components where it is better."""
        for positions, best in zip(self.groups, self.best, strict=True):
            best.offer(membership[self.anchors[positions]])

    def partition(self) -> Partition:
        membership = np.arange(self.whole.n)
        for positions, best in zip(self.groups, self.best, strict=True):
            membership[positions] = positions[best.membership]
        adjacency = storage_of(self.graph).adjacency
        pieces = connected_pieces(adjacency, membership[self.place].astype(np.int32))
        return Partition(self.graph, pieces, resolution=self.resolution)

    def gap(self, *, checked: bool) -> tuple[float, bool]:
        """How much more Q a partition may have than the best known, and whether that is nothing."""
        gap = sum(self._gaps(checked))
        margin = 0.0 if self.whole.on_a_grid else self.whole.step / 4
        margin += self.whole.rounded * self.whole.m * FRACTIONAL_GAP / 4
        return (gap + margin) / self.whole.m, self.whole.closes(0, gap)

    def _gaps(self, checked: bool) -> Iterator[float]:
        for number, (best, proof) in enumerate(zip(self.best, self.proofs, strict=True)):
            bound = min(proof.bound(), np.inf if checked else self.unchecked.get(number, np.inf))
            closed = best.problem.on_a_grid and best.is_proved_by(bound)
            yield 0.0 if closed else max(bound - best.worth, 0.0)


def _sharing_the_step(problems: list[Problem]) -> list[Problem]:
    """Off a grid each component leaves a small gap, and their sum must still count as closed.

    Half of the step is shared by weight, for a heavy component's rounding, and half evenly.
    """
    if len(problems) < 2 or problems[0].on_a_grid:
        return problems
    weights = np.array([problem.degree.sum() for problem in problems])
    shares = (weights / (weights.sum() or 1) + 1 / weights.size) / 2
    return [replace(x, step=x.step * share) for x, share in zip(problems, shares, strict=True)]
