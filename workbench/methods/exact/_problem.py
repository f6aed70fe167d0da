"""The problem of splitting one community in two, as every solver sees it.

Sides of total degree d₁ and d₂, with weight `cut` between them, gain

    ΔQ = (null_factor · d₁ · d₂ − cut) / m,    where null_factor = resolution / 2m.

This is eq. 3 less the community's own modularity. Solvers work with the bracket, the split's
*value*, which is measured in edge weight.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import connected_components

from workbench._internal import storage_of
from workbench._support.checks import check_non_negative
from workbench._support.compiled import Flags, Floats, sums_by
from workbench.graph import Graph

# With fractional weights no gap can be closed exactly. One below this much of Q counts as closed.
FRACTIONAL_GAP = 1e-9
# So it does where the grid is finer than this share of the nodes' degree: rounding would blur it.
_FINEST_GRID = 1e-10
# Above this resolution Q itself is large, and its rounding and both limits grow in proportion.
_LARGE_RESOLUTION = 1000
# A unit of weight goes into the lightest link at most so many times, and must fit this closely.
_MOST_UNITS, _UNIT_FITS = 100, 1e-14


class Outcome(NamedTuple):
    """The best split that a solver knows, and a value that no split exceeds."""

    side: Flags
    value: float
    bound: float


@dataclass(frozen=True)
class Problem:
    """Some nodes of a graph, with the links among them and their degrees in the whole graph."""

    links: scipy.sparse.csr_array  # symmetric, without a diagonal
    degree: Floats
    null_factor: float  # resolution / 2m
    m: float
    step: float  # the values of two splits are equal, or differ by this much at least
    on_a_grid: bool  # whether that is exact: values are then whole multiples of `step`
    rounded: bool = False  # whether the weights only nearly are the graph's, in a unit of their own

    @classmethod
    def of(cls, graph: Graph, resolution: float) -> Problem:
        """The problem of the whole graph."""
        resolution = check_non_negative("resolution", resolution)
        adjacency = storage_of(graph).adjacency
        links = storage_of(graph).scaled_matrix()
        return cls._from(links, adjacency.degree, adjacency.total_degree, resolution)

    @classmethod
    def in_own_unit(cls, graph: Graph, resolution: float) -> Problem:
        """The same with whole weights, if all are multiples of one unit, such as 0.1 or 500.

        Such weights give many ties, and a tie is far easier to prove on a coarse grid. Where they
        must be `rounded`, no Q changes by more than a twentieth of `FRACTIONAL_GAP`.
        """
        plain = cls.of(graph, resolution).among(np.arange(graph.n_nodes))
        if not plain.links.nnz or resolution > _LARGE_RESOLUTION:
            return plain
        weights = np.unique(np.concatenate([plain.links.data, plain.degree]))
        if not (unit := _common_unit(weights, plain.links.data.min())):
            return plain
        links = plain.links.copy()
        links.data, degree = np.round(links.data / unit), np.round(plain.degree / unit)
        whole = cls._from(links, degree, float(degree.sum()), resolution).among(np.arange(plain.n))
        return replace(whole, rounded=not plain.on_a_grid) if whole.on_a_grid else plain

    @classmethod
    def _from(
        cls, links: scipy.sparse.csr_array, degree: Floats, total_degree: float, resolution: float
    ) -> Problem:
        m = total_degree / 2 or 1.0  # without edges every value is 0
        whole = all((x == np.round(x)).all() for x in (links.data, degree))
        ratio = Fraction(resolution).limit_denominator(1000)
        on_a_grid = whole and float(ratio) == resolution
        step = 1 / (2 * m * ratio.denominator) if on_a_grid else FRACTIONAL_GAP * m
        return cls(links, degree, resolution / (2 * m), m, step, bool(on_a_grid))

    @property
    def n(self) -> int:
        return self.degree.size

    def tightened(self, bound: float) -> float:
        """A bound lowered to the next value that a split can have."""
        if not (self.on_a_grid and math.isfinite(bound)):
            return bound
        return math.floor((bound + 1e-12 * abs(bound)) / self.step + 1e-6) * self.step

    def closes(self, value: float, bound: float) -> bool:
        """Whether a tightened bound leaves no room for a split better than `value`."""
        return bool(bound - value < self.step / 2)

    def among(self, positions: np.ndarray) -> Problem:
        """The problem of some of the nodes, with a step that rounding cannot blur."""
        part = replace(
            self, links=self.links[positions][:, positions], degree=self.degree[positions]
        )
        blur = max(1.0, self.null_factor * 2 * self.m / _LARGE_RESOLUTION)
        if part.on_a_grid and part.step >= _FINEST_GRID * blur * part.degree.sum():
            return part
        return replace(part, step=FRACTIONAL_GAP * blur * self.m, on_a_grid=False)

    def value(self, side: Flags) -> float:
        cut = (self.links @ side.astype(float))[~side].sum()
        return float(self.null_factor * self.degree[side].sum() * self.degree[~side].sum() - cut)

    def plain_bound(self) -> float:
        """The value of equal halves without a link between them."""
        return (
            self.tightened(float(self.null_factor * self.degree.sum() ** 2 / 4))
            if self.n > 1
            else 0.0
        )

    def pair_values(self) -> Floats:
        """What each pair adds to the value when it is parted. So this is a maximum cut problem."""
        values = self.null_factor * np.outer(self.degree, self.degree) - self.links.toarray()
        np.fill_diagonal(values, 0)
        return values

    def contracted(self, group: np.ndarray) -> Problem:
        """The problem whose nodes are the groups 0, 1, ..., each of which stays together."""
        member = scipy.sparse.csr_array((np.ones(self.n), (np.arange(self.n), group)))
        links = (member.T @ self.links @ member).tocsr()
        links = links - scipy.sparse.diags_array(links.diagonal())
        return replace(self, links=links, degree=sums_by(group, self.degree))

    def reduced(self) -> tuple[Problem, np.ndarray]:
        """A smaller problem with the same optimum, and where each node is in it.

        A node can stay with a neighbour whose link outweighs its other links and all that the
        balance could gain. That covers every leaf at resolution 1, and then many a branch.
        """
        idle = self.degree == 0  # either side will do for these
        follows = np.where(idle, self.degree.argmax(), np.arange(self.n))
        group = np.unique(follows, return_inverse=True)[1]
        problem = self.contracted(group) if idle.any() else self
        while problem.links.nnz:
            links, degree = problem.links.tocoo(), problem.degree
            margin = 2 * links.data - problem.links.sum(axis=1)[links.row]
            balance = problem.null_factor * degree * (degree.sum() - degree)
            held = margin > balance[links.row] * (1 + 1e-12)
            if not held.any():
                break
            ties = (np.ones(held.sum()), (links.row[held], links.col[held]))
            merged = connected_components(scipy.sparse.csr_array(ties, links.shape), False)[1]
            problem, group = problem.contracted(merged), merged[group]
        return problem, group


def _common_unit(weights: Floats, lightest: float) -> float | None:
    """The largest unit of which the rising `weights` are multiples, unless it is too small."""
    if lightest <= _FINEST_GRID * weights[-1]:
        return None
    for count in range(1, _MOST_UNITS + 1):
        multiples = weights / (lightest / count)
        if (np.abs(multiples - np.round(multiples)) <= _UNIT_FITS * multiples).all():
            return float(lightest / count)
    return None
