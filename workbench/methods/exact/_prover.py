"""Which bound is tried on which problem, and in what order."""

from __future__ import annotations

import time

import numpy as np

from workbench.methods.exact import (
    _blocks,
    _branch_and_price,
    _clique_program,
    _elimination,
    _partitions,
    _vectors,
)
from workbench.methods.exact._evidence import MOST_NODES, Blocks, Proof, Stars, Vectors
from workbench.methods.exact._partitions import Best
from workbench.methods.exact._problem import Problem
from workbench.methods.exact._session import Session

# Above this size exact pricing seldom ends, so the vectors come first.
_VERY_LARGE = 600
# Pricing that is cut short gives a poor bound, so some time is kept for the vectors.
_PRICING_SHARE = 0.92
# The penalties on pairs and on triangles, and the steps to take with them.
_STAGES = [(2, 10, 40), (4, 30, 100), (8, 100, 300), (16, 300, 1000), (24, 800, 4000)]
_STAGES += [(32, 2000, 12000)]
_BLOCK_SIZES = (150, 250, 400, 600, 900, 1200)
# With less than this share of the links between communities, the linear program is quick, and
# blocks beat vectors.
_FEW_LINKS_ACROSS = 0.08
# Up to this share the linear program still tends to beat pricing, even after a slow start.
_WELL_SEPARATED = 0.125
_SMALL_COMMUNITY = 0.125  # of all nodes


def prove(problem: Problem, best: Best, proof: Proof, session: Session) -> float:
    """Improve `best` and `proof`. Returns a bound, which may be lower on the word of HiGHS."""

    def unfinished() -> bool:
        return not (best.is_proved_by(proof.bound()) or session.deadline.passed)

    if not unfinished():
        return proof.bound()
    if problem.n > MOST_NODES:
        _bound_loosely(problem, best, proof, session)
        return proof.bound()

    # An earlier run may have ended within the linear program, which may be all that is needed.
    fresh = not (proof.division or proof.begun) and isinstance(proof.reason, Stars | None)
    easy = _has_few_links_across(problem, best, _FEW_LINKS_ACROSS)
    if problem.n > _VERY_LARGE and fresh and not easy:
        _by_vectors(problem, best, proof, session.share(0.2), stages=2)
    program = _clique_program.Search(problem, best, proof)
    if unfinished() and (fresh or (easy and isinstance(proof.reason, Vectors))):
        program.relax(session, problem.n > _VERY_LARGE or _suits_the_program(problem, best))
    if unfinished() and problem.n > _VERY_LARGE and _elimination.cheap_order(problem) is None:
        _by_vectors(problem, best, proof, session)
    if unfinished():
        pricing = session.share(_PRICING_SHARE)
        _branch_and_price.solve(problem, best, proof, pricing, branch=True)
        if unfinished() and pricing.deadline.passed:
            _by_vectors(problem, best, proof, session)
            return proof.bound()
    # With time left and a gap open, the prices were not precise enough for these weights.
    return min(program.branch(session), proof.bound()) if unfinished() else proof.bound()


def _suits_the_program(problem: Problem, best: Best) -> bool:
    """Small or well separated communities keep it small, and give pricing many cases."""
    small = np.bincount(best.membership).max() <= _SMALL_COMMUNITY * problem.n
    suits = bool(small) or _has_few_links_across(problem, best, _WELL_SEPARATED)
    return suits and _elimination.cheap_order(problem) is None


def _has_few_links_across(problem: Problem, best: Best, share: float) -> bool:
    across = _partitions.edges_bound(problem, best.membership)
    return bool(across < share * problem.degree.sum() / 2)


def _bound_loosely(problem: Problem, best: Best, proof: Proof, session: Session) -> None:
    if problem.n > _vectors.MOST_NODES or _has_few_links_across(problem, best, _FEW_LINKS_ACROSS):
        _by_blocks(problem, best, proof, session)
    else:
        _by_vectors(problem, best, proof, session)


def _by_vectors(
    problem: Problem, best: Best, proof: Proof, session: Session, stages: int = len(_STAGES)
) -> None:
    vectors, reached, checking = _vectors.start(problem, best.membership), 0.0, 0.0
    if isinstance(proof.reason, Vectors):
        vectors, reached = proof.reason.vectors, proof.reason.penalties[0]
    for *penalties, steps in _STAGES[:stages]:
        if (left := session.deadline.left) <= checking:
            return
        if penalties[0] >= reached:
            reason = Vectors(vectors, np.array(penalties, float))
            early = session.share(1 - checking / left)
            vectors = _vectors.improved(problem, *reason, steps, early)
            began = time.monotonic()
            proof.offer(problem, reason._replace(vectors=vectors))
            checking = time.monotonic() - began


def _by_blocks(problem: Problem, best: Best, proof: Proof, session: Session) -> None:
    """Bound small blocks, and then ever larger ones. Each replaces its parts if it does better."""
    if not isinstance(proof.division, Blocks):
        block = _blocks.of_communities(problem, best.membership, MOST_NODES)
        proof.division = Blocks(block, [Proof() for _ in range(block.max() + 1)])
        proof.division.check(problem)
    for size in (0, *_BLOCK_SIZES):
        if session.deadline.passed:
            return
        first = proof.division.block
        larger = _blocks.joined(problem, first, size)[first]
        for positions in sorted(_partitions.groups_of(larger), key=len):
            if session.deadline.passed:
                return
            blocks = proof.division
            old, local = np.unique(blocks.block[positions], return_inverse=True)
            if positions.size == 1 or (old.size == 1 and blocks.proofs[old[0]].reason):
                continue
            part = problem.among(positions)
            across = _partitions.edges_bound(part, local)
            new = _of_block(part, positions, best, session, alone=old.size == 1)
            if new.bound() < across + sum(blocks.proofs[number].bound() for number in old):
                kept = np.setdiff1d(np.arange(len(blocks.proofs)), old)
                block = np.searchsorted(kept, blocks.block)
                block[positions] = kept.size
                proofs = [*(blocks.proofs[number] for number in kept), new]
                proof.division = Blocks(block, proofs, _partitions.edges_bound(problem, block))


def _of_block(
    part: Problem, positions: np.ndarray, best: Best, session: Session, *, alone: bool
) -> Proof:
    own, proof = Best(part, best.membership[positions]), Proof.by_edges(part)
    if own.is_proved_by(proof.bound()):
        return proof
    if _elimination.cheap_order(part) is not None:
        _branch_and_price.solve(part, own, proof, session.share(0.5), branch=False)
    elif alone or part.n <= _BLOCK_SIZES[1]:
        _by_vectors(part, own, proof, session.share(0.5), stages=2)
    membership = best.membership.copy()
    membership[positions] = membership.size + own.membership
    best.offer(membership)
    return proof
