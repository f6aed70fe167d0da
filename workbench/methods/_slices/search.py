"""Leiden on all the slices at once, and two ways out of the traps that time sets for it."""

from __future__ import annotations

from functools import partial

import numpy as np

from workbench._support.compiled import Ints
from workbench._support.threads import Team
from workbench.methods._moves.aggregation import coarsen
from workbench.methods._moves.search import optimise
from workbench.methods._slices.stack import Stack
from workbench.objectives import Objective

_MOST_ROUNDS = 4


def find_tracks(
    stack: Stack, objective: Objective, rng: np.random.Generator, team: Team, iterations: int | None
) -> Ints:
    """Each copy's community. Only without a limit on iterations does Leiden run more than once.

    No move of Leiden's gives the later half of one community to another. So each slice's
    communities are matched to the next slice's anew, or are divided afresh as if each were a node.
    If either gains, Leiden goes on from there.
    """
    leiden = partial(optimise, rng=rng, team=team)
    found = leiden(objective, iterations=iterations)
    for _ in range(_MOST_ROUNDS if iterations is None and stack.is_coupled else 0):
        part = stack.parts(found)
        afresh = leiden(coarsen(objective, part, int(part.max()) + 1, team))[part]
        tracks = stack.tracks(found)
        better = max(tracks, stack.tracks(afresh), key=objective.quality)
        if objective.quality(better) <= objective.quality(found) + 1e-12:
            return tracks
        found = leiden(objective, start=better)
    return stack.tracks(found)
