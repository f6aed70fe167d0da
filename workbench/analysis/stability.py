"""How much a partition depends on the seed."""

import itertools
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse

from workbench._internal import label_index
from workbench._support.checks import check_count, random_generator
from workbench._support.feedback import notify
from workbench._support.results import Result, set_fields
from workbench._support.wording import counted
from workbench.analysis._runs import Search, partitions
from workbench.convert import Weight, as_graph
from workbench.measures.agreement import adjusted_rand, overlaps
from workbench.methods.registry import method_named
from workbench.partition import Partition, as_partition


class Stability(Result):
    """What many runs of a method agree on, as `stability` returns it.

    Attributes:
        runs: The partition of each seed.
        overall: The mean adjusted Rand index between two runs: 1 if they are all alike.
        consensus: The run most like the others, with each node moved to where most runs put it.
            Under constraints, which those moves could break, it is that run as it stands.

    Examples:
        >>> import workbench as wb
        >>> result = wb.stability(wb.generators.ring_of_cliques(4, 5), runs=3)
        >>> len(result.consensus), float(result.per_node.min())
        (4, 1.0)
    """

    runs: tuple[Partition, ...]
    overall: float
    consensus: Partition
    _per_node: np.ndarray

    @property
    def per_node(self) -> pd.Series:
        """For each node, the mean overlap (Jaccard's) of its community with its consensus one."""
        return pd.Series(self._per_node.copy(), label_index(self.consensus.graph), name="stability")

    def against(self, communities: Any) -> pd.Series:
        """Like `per_node`, but for other communities than the consensus.

        Args:
            communities: A `Partition` of the same nodes, or anything that `as_partition` takes.

        Returns:
            For each node, the mean overlap of its community in a run with its given one.

        Raises:
            ValueError: If the communities are of other nodes.
        """
        given = as_partition(self.consensus.graph, communities)
        values = sum(_jaccard(run, given) for run in self.runs) / len(self.runs)
        return pd.Series(values, label_index(given.graph), name="stability")

    def __repr__(self) -> str:
        return (
            f"<Stability: {len(self.runs)} runs agree to {self.overall:.3f}; "
            f"{counted(len(self.consensus), 'community')} in their consensus>"
        )


def stability(
    graph: Any,
    method: str = "leiden",
    *,
    runs: int = 20,
    seed: int | None = 0,
    weight: Weight = True,
    **options: Any,
) -> Stability:
    """Run a method with many seeds, and see what stays.

    The runs use all cores, or the Dask cluster at WORKBENCH_SCHEDULER, with the same result.

    Args:
        graph: Anything that `as_graph` takes.
        method: The name of any method of `detect`, such as "leiden" or "cnm".
        runs: The number of seeds, at least 2.
        seed: Draws the seeds of the runs. None gives different ones each time.
        weight: True uses weights if there are any, None ignores them, a name picks a column.
        **options: Further arguments of `detect`, such as `objective` or a constraint. `threads`
            limits the threads of all runs together.

    Returns:
        A `Stability`, which says how far the runs agree, in all and for each node.

    Raises:
        ValueError: If there are too few runs, or the method is unknown.

    Examples:
        >>> import workbench as wb
        >>> stability(wb.generators.ring_of_cliques(4, 5), runs=5).overall
        1.0
    """
    graph = as_graph(graph, weight=weight)
    search, is_seeded = Search(graph, method, options), method_named(method).seeded
    if not is_seeded:
        notify(f"{method} draws nothing at random, so its runs agree whatever the graph is like.")
    seeds = random_generator(seed).integers(2**32, size=check_count("runs", runs, least=2))
    calls = [{"seed": each} for each in seeds.tolist()]
    found = partitions(search, calls, "Stability") if is_seeded else [search.run(seed)] * runs
    alike = np.zeros((runs, runs))
    for i, j in itertools.combinations(range(runs), 2):
        alike[i, j] = alike[j, i] = adjusted_rand(found[i], found[j])
    central = found[int(alike.sum(axis=1).argmax())]
    consensus = central if _is_constrained(method, options) else _vote(central, found)
    result = Stability()
    set_fields(
        result,
        runs=tuple(found),
        overall=float(alike.sum() / (runs * (runs - 1))),
        consensus=consensus,
        _per_node=sum(_jaccard(run, consensus) for run in found) / runs,
    )
    return result


def _is_constrained(method: str, options: dict[str, Any]) -> bool:
    """Whether the runs obey a constraint. To a method that makes a tree, `k` only picks a cut."""
    given = (options.get(name) is not None for name in ("fixed", "min_size", "max_size", "k"))
    return method_named(method).returns == "Partition" and any(given)


def _vote(central: Partition, runs: list[Partition]) -> Partition:
    """Each run's community votes its nodes into the central community that it overlaps most."""
    n = central.graph.n_nodes
    if n == 0:
        return central
    votes = [overlaps(run, central).argmax(axis=1)[run.membership] for run in runs]
    weights = np.repeat([1.0] * len(runs) + [0.5], n)  # the half breaks ties
    places = np.tile(np.arange(n), len(runs) + 1), np.concatenate([*votes, central.membership])
    winners = scipy.sparse.csr_array((weights, places)).argmax(axis=1)
    return Partition(
        central.graph, winners, resolution=central.resolution, objective=central.objective
    )


def _jaccard(one: Partition, other: Partition) -> np.ndarray:
    pair = one.membership.astype(np.int64) * len(other) + other.membership
    _, which, counts = np.unique(pair, return_inverse=True, return_counts=True)
    shared = counts[which]
    return shared / (one.sizes[one.membership] + other.sizes[other.membership] - shared)
