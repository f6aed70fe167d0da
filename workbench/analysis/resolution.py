"""The communities at every scale, and the scales at which they hold still."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from workbench._internal import any_storage_of
from workbench._support.checks import check_non_negative
from workbench._support.results import Result, set_fields
from workbench.analysis._runs import Search, partitions
from workbench.convert import Weight, as_graph
from workbench.graph import Graph
from workbench.measures.agreement import adjusted_rand
from workbench.measures.modularity import modularity
from workbench.methods.registry import method_named
from workbench.partition import Partition

# The least adjusted Rand index between any two partitions of a plateau.
_ALIKE = 0.99
_STEPS = 41


class ResolutionSweep(Result):
    """A method's partition at each of many resolutions, as `resolution_sweep` returns it.

    Attributes:
        partitions: By rising resolution.

    Examples:
        >>> import workbench as wb
        >>> sweep = wb.resolution_sweep(wb.generators.ring_of_cliques(6, 5), [0, 1, 2])
        >>> sweep.to_frame()["communities"].tolist()
        [1, 6, 6]
    """

    partitions: tuple[Partition, ...]
    _table: pd.DataFrame

    def to_frame(self) -> pd.DataFrame:
        """Each `resolution` with its `communities`, their `modularity` at 1, and its `plateau`.

        A sweep with ``objective="cpm"`` also has the `quality` at each resolution.
        """
        return self._table.copy()

    @property
    def plateaus(self) -> pd.DataFrame:
        """The runs of resolutions at which the partition holds still, longest first.

        In such a run the number of communities stays the same, and any two partitions have an
        adjusted Rand index of at least 0.99.

        Each has its `lowest` and `highest` resolution, its `steps`, and its middle `partition`
        with that one's number of `communities`. Whole components and lone nodes do not count.
        """
        rows = []
        for _, run in self._table.groupby("plateau"):
            middle = self.partitions[run.index[len(run) // 2]]
            n_components = np.unique(any_storage_of(middle.graph).components).size
            if len(run) > 1 and n_components < len(middle) < middle.graph.n_nodes:
                rows.append(
                    (run.resolution.min(), run.resolution.max(), len(run), len(middle), middle)
                )
        table = pd.DataFrame(
            rows, columns=["lowest", "highest", "steps", "communities", "partition"]
        )
        return table.sort_values("steps", ascending=False, kind="stable", ignore_index=True)

    def __repr__(self) -> str:
        return (
            f"<ResolutionSweep: {len(self.partitions)} resolutions, {len(self.plateaus)} plateaus>"
        )


def resolution_sweep(
    graph: Any,
    resolutions: Iterable[float] | None = None,
    method: str = "leiden",
    *,
    seed: int | None = 0,
    weight: Weight = True,
    **options: Any,
) -> ResolutionSweep:
    """Run a method at many resolutions, to find the scales at which its communities hold still.

    In signed modularity the resolution multiplies both null models. Where negative weight
    prevails, a higher one can therefore give fewer communities.

    The runs use all cores, or the Dask cluster at WORKBENCH_SCHEDULER, with the same result.

    Args:
        graph: Anything that `as_graph` takes.
        resolutions: The values to try. By default there are 41, from 0.1 to 10. With
            ``objective="cpm"`` they go from a tenth of the graph's density towards its largest
            weight.
        method: The name of any method of `detect` but "infomap", which has no resolution.
        seed: The seed of every run. None gives a different one each time.
        weight: True uses weights if there are any, None ignores them, a name picks a column.
        **options: Further arguments of `detect`, such as `objective` or a constraint. `threads`
            limits the threads of all runs together.

    Returns:
        A `ResolutionSweep`, whose `plateaus` are those scales.

    Raises:
        ValueError: If there is no resolution, one is negative, or the method is unknown or
            has no resolution.
        TypeError: If a single resolution is given in place of a list.

    Examples:
        >>> import workbench as wb
        >>> int(resolution_sweep(wb.generators.ring_of_cliques(6, 5)).plateaus.communities[0])
        6
    """
    if method_named(method).function_name == "infomap":
        raise ValueError("infomap has no resolution to sweep; leiden and louvain have one")
    if "resolution" in options or not isinstance(resolutions, Iterable | None):
        raise TypeError("a sweep takes a list of values to try, as in resolutions=[0.5, 1, 2]")
    graph = as_graph(graph, weight=weight)
    is_cpm = options.get("objective") == "cpm"
    if resolutions is None:
        resolutions = _densities(graph) if is_cpm else np.logspace(-1, 1, _STEPS)
    values = sorted({check_non_negative("a resolution", value) for value in resolutions})
    if not values:
        raise ValueError("resolutions must hold at least one value")
    calls = [{"seed": seed, "resolution": value} for value in values]
    found = partitions(Search(graph, method, options), calls, "Resolutions")
    rows, first, plateau = [], 0, 0
    for step, (value, each) in enumerate(zip(values, found, strict=True)):
        if not all(_are_alike(earlier, each) for earlier in found[first:step]):
            first, plateau = step, plateau + 1
        rows.append((value, len(each), modularity(graph, each), plateau))
    result = ResolutionSweep()
    table = pd.DataFrame(rows, columns=["resolution", "communities", "modularity", "plateau"])
    if is_cpm:
        table["quality"] = [each.quality for each in found]
    set_fields(result, partitions=tuple(found), _table=table)
    return result


def _densities(graph: Graph) -> np.ndarray:
    """CPM's resolution is a weight per pair of nodes. From the largest on, all stay alone."""
    storage = any_storage_of(graph)
    weights = storage.positive.matrix().data  # an undirected edge is there twice
    if not weights.size:
        return np.logspace(-2, 0, _STEPS, endpoint=False)
    pairs = graph.n_nodes * (graph.n_nodes - 1)
    if storage.side is not None:
        pairs = 2 * int(np.prod(np.bincount(storage.side)))
    lowest = max((weights / pairs).sum() / 10, np.finfo(float).smallest_subnormal)
    return np.geomspace(lowest, weights.max(), _STEPS, endpoint=False)


def _are_alike(one: Partition, other: Partition) -> bool:
    # The index alone would overlook what happens to small communities.
    return len(one) == len(other) and adjusted_rand(one, other) >= _ALIKE
