"""Step through a sum, a tree or an exploration. Every step is read from the library's result."""

from collections.abc import Hashable
from typing import Any

import numpy as np

import workbench as wb
from workbench import plots
from workbench._internal import any_storage_of
from workbench._support.wording import counted
from workbench.convert import Weight
from workbench.interactive._charts import Curve, axis_for, bars, chart
from workbench.interactive._common import describe, small_graph, steady_colours
from workbench.interactive._control import Control, Scenes
from workbench.interactive._network import Network, fills, key
from workbench.interactive._scene import Scene
from workbench.partition import Partition
from workbench.plots._internal import INK, PALE, roles_in, shorten


def modularity(graph: Any, communities: Any, *, weight: Weight = True, step: int = 0) -> Control:
    """Add up Q one community at a time: its share of the edges, less what chance would give it.

    Args:
        graph: Anything that `as_graph` takes, if it is small enough to draw.
        communities: Anything that `as_partition` takes.
        weight: True uses weights if there are any, None ignores them, a name picks a column.
        step: The step that is shown first, from 0.

    Returns:
        A `Control` with a step for each community.

    Raises:
        ValueError: If the graph is too large to draw or has no edge, or the communities do not
            divide it.

    Examples:
        >>> triangles = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)]
        >>> len(modularity(triangles, [[0, 1, 2], [3, 4, 5]]))
        2
    """
    graph = small_graph(graph, weight)
    partition = wb.as_partition(graph, communities)
    # A layout follows who is linked, so by itself it misses the groups that lie in arrows or signs.
    together = partition if graph.is_directed or graph.is_signed else None
    network = Network(graph, plots.layout(graph, together))
    group, numbers = partition.membership, np.arange(len(partition))
    inside, chance = _terms(partition)
    x = axis_for([-1, len(partition)], "community", margin=-0.3 / (len(partition) + 1))
    y = axis_for([0, *inside, *chance], "share of all edges inside it")
    y = y._replace(low=y.low if min(*inside, *chance) < 0 else 0)
    expected = bars(numbers + 0.2, chance, 0.4, PALE, outline=INK)

    def scene(c: int) -> Scene:
        own = network.bold((group[network.pairs] == c).all(axis=1), INK, 1.3)
        left = network.panel(np.where(group == c, c, -1), edges=[*network.edges, own])
        opacity = np.where(numbers == c, 1, 0.3)
        found = bars(numbers - 0.2, inside, 0.4, fills(numbers), opacity=opacity)
        right = chart(x, y, [found, expected], "in colour: found;  grey: by chance")
        caption = (
            f"Community {c} holds {inside[c]:.1%} of the edges, where chance would give it "
            f"{chance[c]:.1%}. It adds {inside[c] - chance[c]:+.3f} to Q, which makes "
            f"{(inside - chance)[: c + 1].sum():.3f} so far, of {partition.modularity:.3f} in all."
        )
        return Scene([left, right], caption)

    return Control("community", range(len(partition)), Scenes(scene), step=step)


def _terms(partition: Partition) -> tuple[np.ndarray, np.ndarray]:
    """Each community's share of the weight, and its share by chance in a graph of this kind."""
    graph, k = partition.graph, len(partition)
    sources, targets, weights = any_storage_of(graph).edge_arrays()
    start, end = partition.membership[sources], partition.membership[targets]
    shares = weights / np.abs(weights).sum()
    chance = np.zeros(k)
    for part in (shares.clip(min=0), shares.clip(max=0)):  # each sign has a chance of its own
        leaving, arriving = (np.bincount(ends, part, k).astype(float) for ends in (start, end))
        if not (graph.is_directed or graph.is_bipartite):
            leaving = arriving = (leaving + arriving) / 2
        chance += leaving * arriving / (part.sum() or 1)
    return np.bincount(start, shares * (start == end), k), chance


def girvan_newman(graph: Any, *, weight: Weight = True, step: int = 0, **options: Any) -> Control:
    """Watch Girvan–Newman remove edges, each drawn as thick as its betweenness.

    Args:
        graph: Anything that `as_graph` takes, if it is small enough to draw.
        weight: True uses weights if there are any, None ignores them, a name picks a column.
        step: The step that is shown first, from 0.
        **options: Further arguments of `workbench.girvan_newman`.

    Returns:
        A `Control` with a step for the start and for each removal.

    Raises:
        ValueError: If the graph is too large to draw, or has no edge.

    Examples:
        >>> triangles = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)]
        >>> len(girvan_newman(triangles))
        8
    """
    graph = small_graph(graph, weight)
    tree, network = wb.girvan_newman(graph, **options), Network(graph, plots.layout(graph))
    removals = tree.removals
    pieces = np.append(tree.coarsest, removals["communities"]).astype(int) - tree.coarsest
    cuts = [tree.cut(k) for k in range(tree.coarsest, tree.finest + 1)]
    colours, q = steady_colours(cuts), [cuts[piece].modularity for piece in pieces]
    curve = Curve(range(len(q)), q, "edges removed")
    ends = zip(*(network.positions(removals[end]) for end in ("source", "target")), strict=True)
    edge = tuple if graph.is_directed else frozenset
    turns = {edge(pair): turn for turn, pair in enumerate(ends)}
    turn = np.array([turns.get(edge(pair), len(removals)) for pair in network.pairs])

    def scene(done: int) -> Scene:
        caption = (
            f"After {counted(done, 'removal')} the network is in "
            f"{counted(len(cuts[pieces[done]]), 'piece')}, with Q = {q[done]:.3f}. "
        )
        going: list[Any] = []
        if done < len(removals):
            going = [removals["source"].iloc[done], removals["target"].iloc[done]]
            caption += (
                f"Next to go, in red: the edge {shorten(going[0])}–{shorten(going[1])}, "
                f"with betweenness {removals['betweenness'].iloc[done]:.4g}."
            )
            caption += " That will split a piece." * bool(pieces[done + 1] > pieces[done])
        # What remains keeps the order of the edges. Finer widths would only make the page larger.
        score = wb.edge_betweenness(tree.remaining(done)).to_numpy()[: np.sum(turn >= done)]
        widths = np.zeros(turn.size)
        widths[turn >= done] = 0.3 + np.round(40 * score / (score.max(initial=0) or 1)) / 10
        edges = [each._replace(width=np.resize(widths, len(each.pairs))) for each in network.edges]
        edges.append(network.bold((turn == done) & bool(going)))
        left = network.panel(colours[pieces[done]], edges=edges, named=going)
        return Scene([left, curve.panel(done)], caption.strip())

    return Control("removals", range(len(q)), Scenes(scene), step=step)


def cnm(graph: Any, *, weight: Weight = True, step: int = 0, **options: Any) -> Control:
    """Watch Clauset–Newman–Moore join communities, each time with the largest ΔQ.

    Args:
        graph: Anything that `as_graph` takes, if it is small enough to draw.
        weight: True uses weights if there are any, None ignores them, a name picks a column.
        step: The step that is shown first, from 0.
        **options: Further arguments of `workbench.cnm`.

    Returns:
        A `Control` with a step for the start and for each join.

    Raises:
        ValueError: If the graph is too large to draw, or has no edge.

    Examples:
        >>> triangles = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)]
        >>> len(cnm(triangles))
        6
    """
    graph = small_graph(graph, weight)
    tree, network = wb.cnm(graph, **options), Network(graph, plots.layout(graph))
    q, peak = tree.modularities, graph.n_nodes - len(tree.best())
    colours = steady_colours([tree.cut(graph.n_nodes - joins) for joins in range(len(q))])
    members = [[node] for node in graph.nodes]
    for a, b in tree.joins:
        members.append(members[a] + members[b])
    curve = Curve(range(len(q)), q, "joins")

    def scene(done: int) -> Scene:
        one, other = (members[c] for c in tree.joins[done - 1]) if done else ([], [])
        touched = [np.isin(network.pairs, network.positions(side)) for side in (one, other)]
        links = np.any(touched, axis=2).all(axis=0)
        edges = [*network.edges, network.bold(links)]
        panels = [network.panel(colours[done], edges=edges, named=one + other), curve.panel(done)]
        if not done:
            return Scene(panels, f"Every node is alone (grey), and Q = {q[0]:.4f}.")
        verdict = " This is the peak." if done == peak else " The peak is past." * (done > peak)
        caption = (
            f"Join {done}: {describe(one)} with {describe(other)}, linked by "
            f"{counted(links.sum(), 'edge')} (red). ΔQ = {q[done] - q[done - 1]:+.4f}, so "
            f"Q = {q[done]:.4f} with {counted(graph.n_nodes - done, 'community')}.{verdict}"
        )
        return Scene(panels, caption)

    return Control("joins", range(len(q)), Scenes(scene), step=step)


def local_community(
    graph: Any, source: Hashable, *, weight: Weight = True, step: int = 0, **options: Any
) -> Control:
    """Watch a community grow from one node, beside its local modularity R.

    Args:
        graph: Anything that `as_graph` takes, if it is small enough to draw.
        source: The label of the first node.
        weight: True uses weights if there are any, None ignores them, a name picks a column.
        step: The step that is shown first, from 0.
        **options: Further arguments of `workbench.local_community`.

    Returns:
        A `Control` with a step for each node that joins.

    Raises:
        ValueError: If the graph is too large to draw, has no edge, or lacks the source.

    Examples:
        >>> triangles = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)]
        >>> len(local_community(triangles, 0, steps=4))
        4
    """
    graph = small_graph(graph, weight)
    explored = wb.local_community(graph, source, **options)
    network = Network(graph, plots.layout(graph))
    order, r = explored.order, explored.local_modularity
    sizes, enclosing = np.arange(1, r.size + 1), explored.boundaries["size"].to_numpy(int)
    curve = Curve(sizes, r, "nodes in the community, t", "local modularity R", ringed=enclosing - 1)

    def scene(added: int) -> Scene:
        t, newest = added + 1, order[added]
        roles = roles_in(graph, explored.snapshot(t))
        left = network.panel(roles.codes, named=[newest], ringed=[newest], more=key(roles.names))
        if added:
            caption = f"{shorten(newest)} (ringed) joins: ΔR = {r[added] - r[added - 1]:+.3f}"
        else:
            caption = f"The source, {shorten(newest)} (ringed), is alone"
        caption += f", so R = {r[added]:.3f} with {counted(t, 'node')}."
        if t in enclosing:
            caption += " This is an enclosing community."
        if t < r.size:
            caption += f" The best of the unknown neighbours is {shorten(order[t])}."
        return Scene([left, curve.panel(added)], caption)

    return Control("t", sizes.tolist(), Scenes(scene), step=step)
