"""The methods that divide a whole graph: what each returns, what it can take, and its cost.

`detect`, the command line, the notices of long runs and the tests all read this one table. It
imports no method, so that a command can list them all at once.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

from workbench._support.suggestions import suggestion

if TYPE_CHECKING:
    from workbench._internal import Kind
    from workbench.graph import Graph
    from workbench.methods._estimates import Size


@dataclass(frozen=True)
class Method:
    """One row of `METHODS`.

    Attributes:
        function_name: Its function, as `workbench` names it.
        returns: The type of the function's result.
        seeded: Whether the function takes a seed.
        seconds: The order of magnitude of its time on a graph; None if that is about linear.
        kinds: Which of "directed", "signed" and "bipartite" a graph may be.
    """

    function_name: str
    returns: Literal["Partition", "Dendrogram"]
    seeded: bool
    seconds: Callable[[Size], float] | None = None
    kinds: tuple[str, ...] = ()

    def handles(self, kind: Kind) -> bool:
        """Whether it takes a graph of this kind."""
        return set(kind.names) <= set(self.kinds)

    @property
    def function(self) -> Callable[..., Any]:
        return getattr(import_module("workbench"), self.function_name)


def _joining(size: Size) -> float:
    """A little more than linear, whatever the shape: a join leaves a hub's other pairs alone."""
    return 1e-7 * size.edges**1.25


def _removing(size: Size) -> float:
    """Removing a bridge is cheap, so the paper's m²n holds only for the edges beyond a tree's.

    A long, thin component falls apart after few of those.
    """
    thickness = 50 / size.depths().clip(50)
    rerouting = 4e-10 * size.over_components(lambda n, m: thickness * (m - n + 1) * m * n)
    counting = 5e-8 * size.over_components(lambda n, m: m * n)
    choosing = 2e-9 * size.edges * (size.edges + size.nodes)  # each removal scans the whole graph
    return rerouting + counting + choosing


def _walking(size: Size) -> float:
    """igraph is slowest on the like branches of one hub, whose distances all tie."""
    ties = float((size.twin_branches() ** 3).sum())
    return 3e-8 * size.over_components(lambda n, m: m * n) + 6e-10 * ties


def _coding(size: Size) -> float:
    """Ten trials of a search that is a little more than linear."""
    return 3e-5 * size.edges**1.15


_EVERY_KIND = ("directed", "signed", "bipartite")
_UNSIGNED = ("directed", "bipartite")

METHODS = {
    "leiden": Method("leiden", "Partition", seeded=True, kinds=_EVERY_KIND),
    "louvain": Method("louvain", "Partition", seeded=True, kinds=_EVERY_KIND),
    "cnm": Method("cnm", "Dendrogram", seeded=True, seconds=_joining),
    "girvan-newman": Method(
        "girvan_newman", "Dendrogram", seeded=False, seconds=_removing, kinds=_UNSIGNED
    ),
    "walktrap": Method("walktrap", "Dendrogram", seeded=False, seconds=_walking),
    "wakita-tsurumi": Method("wakita_tsurumi", "Dendrogram", seeded=True, seconds=_joining),
    "noack-rotta": Method("noack_rotta", "Partition", seeded=True, seconds=_joining),
    "infomap": Method("infomap", "Partition", seeded=True, seconds=_coding, kinds=_UNSIGNED),
    "best": Method("best_partition", "Partition", seeded=True, kinds=_EVERY_KIND),
}


def method_named(name: str) -> Method:
    """A row of `METHODS`.

    Args:
        name: The method's name, as `detect` takes it.

    Returns:
        What is known of the method.

    Raises:
        ValueError: If the name is unknown. The message offers the nearest.

    Examples:
        >>> method_named("cnm").returns
        'Dendrogram'
    """
    if not isinstance(name, str) or name not in METHODS:
        hint = suggestion(name, METHODS) or f"; there are {', '.join(METHODS)}"
        raise ValueError(f"no method is named {name!r}{hint}")
    return METHODS[name]


def check_kind(name: str, graph: Graph) -> Graph:
    """The graph, if the method of that name handles its kind.

    Args:
        name: The method's name, as `detect` takes it.
        graph: The graph that it is to divide.

    Returns:
        The same graph.

    Raises:
        ValueError: If it does not. The message names the methods that do.

    Examples:
        >>> import workbench as wb
        >>> check_kind("leiden", wb.as_graph([(0, 1)], directed=True))
        <Graph: 2 nodes, 1 edge, directed>
    """
    from workbench._internal import require_kind  # not at the top, since it loads the compiler

    require_kind(graph, name, *method_named(name).kinds)
    return graph
