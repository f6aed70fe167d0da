"""The search for a good partition within the constraints.

Louvain and Leiden keep to `fixed` and `max_size` by themselves. If their result also has the right
number and sizes, it is the answer. Otherwise it is repaired, and so are their results at a few
other resolutions, which come closer to the number that is needed:

1. `merging` joins communities that are too many or too small.
2. `balancing` moves single nodes until every constraint holds.
3. The method runs again from there, making only moves that keep them.

The best of these is then annealed, as far as the graph's size allows. Other resolutions only
suggest starts: every gain and every comparison is at the one that was asked for.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from workbench._support.compiled import Ints
from workbench._support.threads import Team
from workbench.methods._constraints.annealing import anneal
from workbench.methods._constraints.balancing import balance
from workbench.methods._constraints.limits import FREE, Constraints
from workbench.methods._constraints.merging import merge
from workbench.methods._constraints.network import Network, division_of, network_of
from workbench.methods._moves.search import Limits, optimise
from workbench.objectives import Objective
from workbench.partition import number_by_first_node

# A start is worth this many of Leiden's iterations, until it has proved to be the best.
_TRIAL_ITERATIONS = 2
_MOST_RESOLUTIONS = 6
# A smaller graph gets more runs of annealing. Each may read so many entries of the rows.
_ENTRIES_IN_ALL_RUNS, _MOST_RUNS = 4 * 10**5, 6
_ENTRIES_PER_RUN, _FEWEST_SWEEPS, _MOST_SWEEPS = 3 * 10**7, 30, 400


def constrained_membership(
    objective: Objective,
    limits: Constraints,
    rng: np.random.Generator,
    team: Team,
    *,
    method: str,
    start: Ints | None = None,
    iterations: int | None = None,
) -> Ints:
    """A membership that meets the constraints. It is no worse than a start that meets them."""
    if objective.n_nodes == 0:
        return np.empty(0, np.int32)
    search = _Search(objective, limits, rng, team, method)
    free = search.optimised(objective, start, iterations)
    if limits.are_met_by(free):
        return free
    repaired = [each for rough in search.starts(free) for each in search.repairs(rough)]
    if start is not None and limits.are_met_by(start) and limits.keeps_labels(start):
        repaired.append(search.polished(start))
    best = max(repaired, key=search.quality)
    return search.polished(search.annealed(best), iterations)


@dataclass
class _Search:
    objective: Objective
    limits: Constraints
    rng: np.random.Generator
    team: Team
    method: str

    def quality(self, membership: Ints) -> float:
        quality = self.objective.quality(membership)
        return 0.0 if math.isnan(quality) else quality  # without edges, all are equally good

    def optimised(
        self, objective: Objective, start: Ints | None, iterations: int | None, **kept: Any
    ) -> Ints:
        fixed, max_size = self.limits.fixed, self.limits.max_size
        if (fixed != FREE).any():
            kept["fixed"] = fixed
        if max_size < fixed.size:
            kept["max_size"] = max_size
        limits = Limits(**kept) if kept else None  # without any, the faster kernels run
        run = partial(optimise, rng=self.rng, team=self.team, limits=limits)
        return run(objective, self.method, start=start, iterations=iterations)

    def polished(self, membership: Ints, iterations: int | None = _TRIAL_ITERATIONS) -> Ints:
        """The method's result from a start that meets the constraints, by moves that keep them."""
        kept = {"min_size": self.limits.min_size, "keep_count": len(self.limits.counts) == 1}
        return self.optimised(self.objective, membership, iterations, **kept)

    def starts(self, free: Ints) -> Iterator[Ints]:
        """The method's own result, and those at resolutions on both sides of the count needed."""
        yield free
        counts, found = self.limits.counts, self._count_large(free)
        if found in counts and len(counts) > 1:
            return
        needs_more = found < counts[0]
        resolution, last_two = self.objective.resolution, list[Ints]()
        for _ in range(_MOST_RESOLUTIONS if resolution else 0):
            # The number of communities grows about as the resolution does, or slower.
            step = math.sqrt(counts[0 if needs_more else -1] / max(found, 1))
            resolution *= max(step, 2) if needs_more else min(max(step, 0.25), 0.5)
            rough = self.optimised(self.objective.at(resolution), None, _TRIAL_ITERATIONS)
            before, found = found, self._count_large(rough)
            last_two = [*last_two[-1:], rough]
            if (found >= counts[0] or found < before) if needs_more else found <= counts[-1]:
                break
        yield from last_two

    def repairs(self, rough: Ints) -> Iterator[Ints]:
        """Memberships that meet the constraints. A small community is merged away or filled up."""
        limits, communities = self.limits, network_of(self.objective, rough, self.limits)
        options = {"max_size": limits.max_size}
        seen: list[Ints] = []
        for smallest_kept in (limits.min_size, (limits.min_size + 1) // 2):
            community = merge(
                communities, down_to=limits.counts[0], smaller_than=smallest_kept, **options
            )
            merged = community[rough]
            if (count := number_by_first_node(merged).size) > limits.counts[-1]:
                merged = self._merged(merged, limits.counts[-1])
            if not any(np.array_equal(merged, other) for other in seen):
                seen.append(merged)
                count = min(max(count, limits.counts[0]), limits.counts[-1])
                yield self.polished(self._balanced(merged, count))

    def annealed(self, best: Ints) -> Ints:
        """The best of some runs of annealing: of whole clusters and of single nodes in turn."""
        runs = int(np.clip(_ENTRIES_IN_ALL_RUNS // _entries(self._network), 1, _MOST_RUNS))
        best_quality, last_gain = self.quality(best), -1
        for run in range(runs):
            for trial_from in (self._with_clusters_annealed, self._with_nodes_annealed):
                if (trial := trial_from(best, run)) is None:
                    continue
                trial = self.polished(trial)
                if (quality := self.quality(trial)) > best_quality:
                    best, best_quality, last_gain = trial, quality, run
            if run == last_gain + 3:  # each of the three kinds of run has failed
                break
        return best

    def _with_clusters_annealed(self, membership: Ints, run: int) -> Ints | None:
        """The clusters are the communities of a higher resolution, cut where they cross ours."""
        finer = self.objective.at(self.objective.resolution * 2 ** (1 + run % 3))
        pairs = self.optimised(finer, None, 1).astype(np.int64) * membership.size + membership
        _, firsts, cluster = np.unique(pairs, return_index=True, return_inverse=True)
        network = network_of(self.objective, cluster.astype(np.int32), self.limits)
        if not (sweeps := _affordable_sweeps(network)):
            return None
        division = division_of(network, membership[firsts], int(membership.max()) + 1)
        anneal(network, division, self.limits, sweeps, self.rng)
        return division.community[cluster]

    def _with_nodes_annealed(self, membership: Ints, run: int) -> Ints | None:
        """Where the limits allow it, some runs have one community more or less."""
        if not (sweeps := _affordable_sweeps(self._network)):
            return None
        count = int(membership.max()) + 1
        other_count = count + (0, 1, -1)[run % 3]
        count = other_count if other_count in self.limits.counts else count
        return self._balanced(self._merged(membership, count), count, sweeps)

    def _merged(self, membership: Ints, count: int) -> Ints:
        """Down to `count` communities, or as near as merges can get."""
        membership = membership.astype(np.int32)
        if number_by_first_node(membership).size <= count:
            return membership
        network, limits = network_of(self.objective, membership, self.limits), self.limits
        options = {"smaller_than": limits.max_size, "max_size": limits.max_size}
        return merge(network, down_to=count, **options)[membership]

    def _balanced(self, membership: Ints, count: int, sweeps: int = 0) -> Ints:
        community = np.empty(self._network.size.size, np.int32)
        community[self._group] = membership
        division = balance(self._network, community, count, self.limits)
        if sweeps:
            anneal(self._network, division, self.limits, sweeps, self.rng)
        return division.community[self._group]

    def _count_large(self, membership: Ints) -> int:
        """How many communities are near enough to `min_size` to be worth keeping."""
        return int((2 * np.bincount(membership) >= self.limits.min_size).sum())

    @cached_property
    def _group(self) -> Ints:
        """The nodes of a label form one group, and every free node is a group by itself."""
        fixed = self.limits.fixed
        group = np.where(fixed == FREE, fixed.size + np.arange(fixed.size), fixed)
        return np.unique(group, return_inverse=True)[1].astype(np.int32)

    @cached_property
    def _network(self) -> Network:
        return network_of(self.objective, self._group, self.limits)


def _entries(network: Network) -> int:
    """The cost of a sweep."""
    return network.neighbours.size + 4 * network.size.size


def _affordable_sweeps(network: Network) -> int:
    sweeps = min(_ENTRIES_PER_RUN // _entries(network), _MOST_SWEEPS)
    return sweeps if sweeps >= _FEWEST_SWEEPS else 0
