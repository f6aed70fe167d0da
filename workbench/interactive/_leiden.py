"""Step through Leiden's moves and refinements."""

from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from workbench import plots
from workbench._support.checks import check_non_negative
from workbench._support.wording import counted
from workbench.convert import Weight
from workbench.interactive._charts import Curve
from workbench.interactive._common import describe, small_graph, steady_colours
from workbench.interactive._control import Control, Scenes
from workbench.interactive._network import Network
from workbench.interactive._scene import Scene
from workbench.methods._internal import leiden_phases
from workbench.partition import Partition, starting_partition
from workbench.plots._internal import INK


class _Step(NamedTuple):
    partition: Partition
    parts: np.ndarray  # nodes with the same number move as one
    caption: str


def leiden(
    graph: Any,
    *,
    seed: int | None = 0,
    resolution: float = 1.0,
    start: Any = None,
    weight: Weight = True,
    step: int = 0,
) -> Control:
    """Watch Leiden move nodes, rebuild each community from connected parts, and move those.

    Black edges hold a part together. A community that is not connected is ringed.

    Args:
        graph: Anything that `as_graph` takes, if it is small enough to draw.
        seed: Draws the order of the nodes.
        resolution: Multiplies the null model; higher gives smaller communities.
        start: A partition to start from, such as Louvain's result. By default every node is alone.
        weight: True uses weights if there are any, None ignores them, a name picks a column.
        step: The step that is shown first, from 0.

    Returns:
        A `Control` with a step for the start, each phase of moves and each refinement.

    Raises:
        ValueError: If the graph is too large to draw or has no edge, or `start` does not fit it.

    Examples:
        >>> control = leiden([("a", "b"), ("c", "d")], start=[["a", "b", "c", "d"]])
        >>> control.caption(0)
        'The start has 1 community, with Q = 0.0000. Not connected (ringed): {a, b, c, d}.'
    """
    graph, resolution = small_graph(graph, weight), check_non_negative("resolution", resolution)
    start = None if start is None else starting_partition(graph, start)
    first = range(graph.n_nodes) if start is None else start.membership
    phases = leiden_phases(graph, seed, resolution, start)
    steps = _steps(Partition(graph, first, resolution=resolution), phases)
    network, colours = Network(graph, plots.layout(graph)), steady_colours([s[0] for s in steps])
    curve = Curve(range(len(steps)), [each.partition.modularity for each in steps], "steps")

    def scene(index: int) -> Scene:
        partition, parts, caption = steps[index]
        broken = [partition[c] for c in np.flatnonzero(~partition.connected)]
        if broken:
            caption += f" Not connected (ringed): {', '.join(map(describe, broken[:3]))}"
            caption += " and others." if len(broken) > 3 else "."
        within = network.bold(np.equal(*parts[network.pairs].T), INK, 1.6)
        ringed = [node for members in broken for node in members]
        left = network.panel(colours[index], edges=[*network.edges, within], ringed=ringed)
        return Scene([left, curve.panel(index)], caption)

    return Control("step", range(len(steps)), Scenes(scene), step=step)


def _steps(now: Partition, phases: Any) -> list[_Step]:
    alone = np.arange(now.graph.n_nodes)
    caption = f"The start has {counted(len(now), 'community')}, with Q = {now.modularity:.4f}."
    steps = [_Step(now, alone, caption)]
    for iteration, group in groupby(phases, key=lambda phase: phase[0]):
        levels, units = list(group), alone
        for _, level, communities, parts in levels:
            before, now = now, Partition(now.graph, communities, resolution=now.resolution)
            where = f"Iteration {iteration + 1}, level {level + 1}:"
            mover = "part" if level else "node"
            moved = f"no {mover} gains by a move" if now == before else f"{mover}s move"
            caption = (
                f"{where} {moved}, which leaves {counted(len(now), 'community')} with "
                f"Q = {now.modularity:.4f}."
            )
            if level == len(levels) - 1:
                caption += f" Each is a single {mover}, so the iteration ends."
            steps.append(_Step(now, units, caption))
            if level < len(levels) - 1:
                caption = (
                    f"{where} refinement rebuilds the {counted(len(now), 'community')} as "
                    f"{counted(np.unique(parts).size, 'connected part')} (the black edges). "
                    "At the next level each part moves as one node."
                )
                steps.append(_Step(now, units := parts, caption))
    ending = "The last iteration changed nothing, so these communities are the result."
    return [*steps, _Step(now, alone, f"{ending} Q = {now.modularity:.4f}.")]
