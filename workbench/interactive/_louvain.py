"""Step through Louvain's two phases."""

from typing import Any, NamedTuple

import numpy as np

import workbench as wb
from workbench import plots
from workbench._support.wording import counted
from workbench.convert import Weight
from workbench.interactive._aggregated import Aggregated
from workbench.interactive._charts import Curve
from workbench.interactive._common import describe, small_graph, steady_colours
from workbench.interactive._control import Control, Scenes
from workbench.interactive._network import Network
from workbench.interactive._scene import Scene
from workbench.partition import Partition


class _Step(NamedTuple):
    partition: Partition
    aggregated: Aggregated | None  # the network that the pass works on, unless it is the graph
    moved: list[Any]
    caption: str


def louvain(
    graph: Any,
    *,
    seed: int | None = 0,
    resolution: float = 1.0,
    order: Any = None,
    weight: Weight = True,
    step: int = 0,
) -> Control:
    """Watch Louvain move nodes, and their communities become the nodes of the next pass.

    Such a node is named by a letter, and the numbers on its edges and its loop are their weights.

    Args:
        graph: Anything that `as_graph` takes, if it is small enough to draw.
        seed: Draws the order of the nodes.
        resolution: Multiplies the null model; higher gives smaller communities.
        order: Every label once, to sweep the nodes in that order in place of a random one.
        weight: True uses weights if there are any, None ignores them, a name picks a column.
        step: The step that is shown first, from 0.

    Returns:
        A `Control` with a step for the start, each move and each aggregation.

    Raises:
        ValueError: If the graph is too large to draw, or has no edge.

    Examples:
        >>> louvain([("a", "b"), ("b", "c")])  # doctest: +ELLIPSIS
        <Control: ...>
    """
    graph = small_graph(graph, weight)
    moves = wb.louvain_moves(graph, seed=seed, resolution=resolution, order=order)
    network = Network(graph, plots.layout(graph))
    steps = _steps(Partition(graph, range(graph.n_nodes), resolution=resolution), moves, network)
    colours = steady_colours([each.partition for each in steps])
    q = [each.partition.modularity for each in steps]
    aggregations = [i for i, each in enumerate(steps) if each.aggregated and not each.moved]
    curve = Curve(range(len(q)), q, "steps (dashed: aggregation)", dashed=aggregations)

    def scene(index: int) -> Scene:
        now = steps[index]
        if now.aggregated:
            left = now.aggregated.panel(colours[index], now.moved)
        else:
            left = network.panel(colours[index], named=now.moved, ringed=now.moved)
        return Scene([left, curve.panel(index)], now.caption)

    return Control("step", range(len(steps)), Scenes(scene), step=step)


def _steps(alone: Partition, moves: Any, network: Network) -> list[_Step]:
    steps = [_Step(alone, None, [], f"Every node is alone (grey), and Q = {alone.modularity:.4f}.")]
    aggregated, letters_used = None, 0
    for _, pass_moves in moves.groupby("level"):
        for move in pass_moves.itertuples():
            caption = _told(move, steps[-1].partition, aggregated)
            steps.append(_Step(move.partition, aggregated, move.members, caption))
        units = steps[-1].partition
        aggregated = Aggregated(network, units, letters_used)
        letters_used += len(units)
        caption = (
            f"No move helps any more, so each community becomes one node: "
            f"{counted(len(units), 'node')}, each named by a new letter. {aggregated.explanation} "
            f"Q is still {units.modularity:.4f}."
        )
        steps.append(_Step(units, aggregated, [], caption))
    last = steps[-1].partition
    ending = "No move raises Q in this network. These communities are the result."
    return [*steps, _Step(last, None, [], f"{ending} Q = {last.modularity:.4f}.")]


def _told(move: Any, before: Partition, aggregated: Aggregated | None) -> str:
    mover = move.members
    home = move.partition.communities[move.partition.community_of(move.node)]
    others = [node for node in home if node not in mover]
    if aggregated:
        mover, others = aggregated.letters_of(mover), aggregated.letters_of(others)
    broken = np.sum(~move.partition.connected) > np.sum(~before.connected)
    return (
        f"Pass {move.level + 1}, sweep {move.sweep}: {describe(mover)} (ringed) moves "
        + (f"to {describe(others)}" if others else "out on its own")
        + f". ΔQ = {move.gain:+.4f}, so Q = {move.modularity:.4f}."
        + " The community that it leaves is no longer connected." * bool(broken)
    )
