"""The problem of dividing some nodes into any number of communities.

A partition's *worth* is Σ (w_ij − null_factor · k_i k_j) over the pairs that are together. That is
m · Q less a constant, and it is 0 where every node is alone.
"""

from dataclasses import replace

import numpy as np
import scipy.sparse

from workbench._internal import storage_of
from workbench._support.compiled import Floats
from workbench.graph import Graph
from workbench.methods.exact._problem import Problem

EPSILON = float(np.finfo(float).eps)


def without_leaves(graph: Graph, resolution: float) -> tuple[Problem, np.ndarray, np.ndarray]:
    """The problem once leaves follow their neighbours, each node's place in it, and who remains.

    Some best partition keeps them so, at a resolution of at most 1 (Arenas et al. 2007).
    """
    whole = Problem.in_own_unit(graph, resolution)
    anchor = storage_of(graph).leaf_anchors() if resolution <= 1 else np.arange(graph.n_nodes)
    anchors, place = np.unique(anchor, return_inverse=True)
    return whole.contracted(place) if graph.n_nodes else whole, place, anchors


def worth(problem: Problem, membership: np.ndarray) -> float:
    links = problem.links.tocoo()
    inside = links.data[membership[links.row] == membership[links.col]].sum()
    squares = np.square(np.bincount(membership, problem.degree)).sum()
    return float(inside - problem.null_factor * (squares - np.square(problem.degree).sum())) / 2


def rewards(problem: Problem) -> Floats:
    """What each pair adds to the worth when it is together."""
    return -problem.pair_values()


def edges_bound(problem: Problem, block: np.ndarray | None = None) -> float:
    """The worth if all pairs that gain were together, and no others. With `block`, only the pairs
    that lie across two blocks count."""
    links, degree = problem.links.tocoo(), problem.degree
    gain = links.data - problem.null_factor * degree[links.row] * degree[links.col]
    counted = gain > -4 * EPSILON * np.abs(links.data)
    if block is not None:
        counted &= block[links.row] != block[links.col]
    return float(gain[counted].clip(0).sum() + 64 * EPSILON * links.data[counted].sum()) / 2


def together(problem: Problem, one: int, other: int) -> tuple[Problem, np.ndarray, float]:
    """The problem with two nodes made one, each node's place in it, and what the pair is worth."""
    place = np.arange(problem.n)
    place[max(one, other)] = min(one, other)
    place -= place > max(one, other)
    expected = problem.null_factor * problem.degree[one] * problem.degree[other]
    return problem.contracted(place), place, float(problem.links[one, other] - expected)


def apart(problem: Problem, one: int, other: int) -> Problem:
    """The problem with a fine for putting two nodes together, which outweighs all their links.

    A partition that parts them is worth the same as before, so any bound here holds for it.
    """
    fine = problem.links[[one, other]].maximum(0).sum(axis=1).min() + problem.links[one, other]
    entries = np.full(2, max(fine, 0.0)), ([one, other], [other, one])
    return replace(
        problem, links=problem.links - scipy.sparse.csr_array(entries, problem.links.shape)
    )


def groups_of(block: np.ndarray) -> list[np.ndarray]:
    """The positions with each of the numbers 0, 1, ..., in rising order."""
    return np.split(np.argsort(block, kind="stable"), np.bincount(block).cumsum()[:-1])


def size_of_terms(problem: Problem) -> float:
    """The sum of all the terms of a worth without their signs, which rounding errors scale with."""
    return float(np.abs(problem.links.data).sum() + problem.null_factor * problem.degree.sum() ** 2)


class Best:
    """The best partition known."""

    def __init__(self, problem: Problem, membership: np.ndarray) -> None:
        self.problem, self.worth = problem, -np.inf
        self.offer(membership)

    def offer(self, membership: np.ndarray) -> bool:
        """Keep a partition if it is better, and say so."""
        membership = np.unique(membership, return_inverse=True)[1]
        value = worth(self.problem, membership)
        if better := value > self.worth + self.problem.step / 100:
            self.membership, self.worth = membership, value
        return better

    @property
    def level(self) -> float:
        """A bound that is low enough to prove it best."""
        return self.worth + self.problem.step * (0.9 if self.problem.on_a_grid else 0.2)

    def is_proved_by(self, bound: float) -> bool:
        return self.problem.closes(self.worth, self.problem.tightened(bound))
