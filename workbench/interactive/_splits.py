"""Step through exact splits and merges, as `split_merge` recorded them."""

from typing import Any

import numpy as np

import workbench as wb
from workbench import plots
from workbench._internal import require_kind
from workbench._support.wording import counted
from workbench.convert import Weight
from workbench.interactive._charts import Curve
from workbench.interactive._common import small_graph, steady_colours
from workbench.interactive._control import Control, Scenes
from workbench.interactive._network import Network
from workbench.interactive._scene import Scene

_SECONDS_PER_MOVE = 5


def split_merge(
    graph: Any, partition: Any = None, *, weight: Weight = True, step: int = 0, **options: Any
) -> Control:
    """Watch each exact split and merge, with the bound that proves it best.

    Args:
        graph: Anything that `as_graph` takes, if it is small enough to draw.
        partition: Where to start; anything that `as_partition` takes. By default it is CNM's.
        weight: True uses weights if there are any, None ignores them, a name picks a column.
        step: The step that is shown first, from 0.
        **options: Further arguments of `workbench.split_merge`. A bipartition gets five seconds,
            unless they say otherwise.

    Returns:
        A `Control` with a step for the start and for each move that was tried.

    Raises:
        ValueError: If the graph is too large to draw, or has no edge.

    Examples:
        >>> triangles = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)]
        >>> len(split_merge(triangles))
        4
    """
    graph = small_graph(graph, weight)
    require_kind(graph, "split_merge")
    start = wb.cnm(graph).best() if partition is None else partition
    run = wb.split_merge(graph, start, **({"subproblem_limit": _SECONDS_PER_MOVE} | options))
    moves = list(run.steps.itertuples())
    partitions = [run.start, *(move.partition for move in moves)]
    colours, q = steady_colours(partitions), [each.modularity for each in partitions]
    network, curve = Network(graph, plots.layout(graph)), Curve(range(len(q)), q, "moves tried")

    def scene(done: int) -> Scene:
        if not done:
            caption = f"The start has {counted(len(run.start), 'community')}, with Q = {q[0]:.5f}."
            return Scene([network.panel(colours[0]), curve.panel(0)], caption)
        move, sides = moves[done - 1], partitions[done].membership[network.pairs]
        concerned = np.isin(range(graph.n_nodes), network.positions(move.nodes))
        cut = network.bold(concerned[network.pairs].all(axis=1) & (sides[:, 0] != sides[:, 1]))
        left = network.panel(np.where(concerned, colours[done], -1), edges=[*network.edges, cut])
        return Scene([left, curve.panel(done)], _caption(move))

    return Control("moves", range(len(q)), Scenes(scene), step=step)


def _caption(move: Any) -> str:
    nodes = f"the {counted(move.size, 'node')} in colour"
    if move.move == "merge":
        return f"Merging a pair into {nodes} gains {move.gain:.5f}. Q = {move.modularity:.5f}."
    attempt = f"Splitting {nodes}" if move.move == "split" else f"Dividing {nodes} anew"
    outcome = f"gains {move.gain:.5f}, cutting the red edges" if move.accepted else "gains nothing"
    proof = "so that is proved best" if move.proven else "so a better way may exist"
    return (
        f"{attempt} {outcome}. The bound is {move.bound:.5f}, {proof}. Q = {move.modularity:.5f}."
    )
