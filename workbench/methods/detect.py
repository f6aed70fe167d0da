"""One way in to every method that divides a whole graph."""

import inspect
from collections.abc import Callable
from typing import Any

from workbench._support.checks import check_count
from workbench.convert import Weight, as_graph
from workbench.dendrogram import Dendrogram
from workbench.methods import registry
from workbench.methods._estimates import seconds_for
from workbench.objectives import check_objective
from workbench.partition import Partition

METHODS = {name: method.function_name for name, method in registry.METHODS.items()}


def detect(
    graph: Any,
    method: str = "leiden",
    seed: int | None = 0,
    *,
    resolution: float = 1.0,
    weight: Weight = True,
    k: int | None = None,
    objective: str = "modularity",
    fixed: Any = None,
    min_size: int | None = None,
    max_size: int | None = None,
    **options: Any,
) -> Partition:
    """The communities that a method finds. A long run gives notice before it starts.

    The default is `leiden` with ``iterations="auto"``: from 100,000 edges on, it stops after 16
    iterations, or sooner if they gain little. Pass ``iterations=None`` to go on until nothing
    changes, which helps most where communities are faint.

    Args:
        graph: Anything that `as_graph` takes.
        method: leiden, louvain, cnm, girvan-newman, walktrap, wakita-tsurumi, noack-rotta,
            infomap or best.
        seed: For the methods that draw at random. None gives a different run each time.
        resolution: Multiplies the null model; higher gives smaller communities.
        weight: True uses weights if there are any, None ignores them, and a name picks a column.
        k: The exact number of communities, for leiden, louvain and the methods that make a tree.
        objective: "modularity", in the form for the graph's kind; or, for leiden, louvain and best,
            "cpm", the constant Potts model, whose resolution is the least density of a community.
        fixed: Labels for some nodes, as a dict, a Series or the name of a node attribute. Nodes
            that share a label end in one community, and those with different labels apart. This
            and the two sizes are for leiden and louvain.
        min_size: The fewest nodes that a community may have.
        max_size: The most nodes that a community may have.
        options: These go to the method's own function, as `time_limit` to `best_partition`.

    Returns:
        The partition. A method that makes a tree gives its cut at `k`, or else its best cut.

    Raises:
        ValueError: If the graph cannot be read, or an argument is out of its range.
        ValueError: If the method or an option is unknown, or the method cannot take the graph's
            kind, the objective or a constraint. The message names the methods that can.
        ValueError: If no partition can meet `fixed`, `min_size`, `max_size` and `k` together.

    Examples:
        >>> triangles = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)]
        >>> detect(triangles, "cnm").communities
        [[0, 1, 2], [3, 4, 5]]
    """
    chosen, graph = registry.method_named(method), as_graph(graph, weight=weight)
    accepted = inspect.signature(chosen.function).parameters
    if unknown := [name for name in options if name not in accepted]:
        raise ValueError(f"the method {method} has no option {unknown[0]!r}")
    asked = {"fixed": fixed, "min_size": min_size, "max_size": max_size, "k": k}
    asked["objective"] = None if check_objective(objective) == "modularity" else objective
    for name, value in asked.items():
        if value is None:
            continue
        if name in accepted:  # with k, Girvan–Newman stops there and makes no more of its tree
            options[name] = value
        elif not _takes(chosen, name):
            raise ValueError(_refusal(method, name))
    if seed is not None:
        check_count("seed", seed, least=0)
    if chosen.seeded:
        options["seed"] = seed
    if chosen.function_name == "leiden":
        options.setdefault("iterations", "auto")
    result = chosen.function(graph, resolution=resolution, **options)
    if isinstance(result, Dendrogram):
        return result.best() if k is None else result.cut(k)
    return result


def _takes(method: registry.Method, option: str) -> bool:
    is_cut = option == "k" and method.returns == "Dendrogram"
    return is_cut or option in inspect.signature(method.function).parameters


def _refusal(method: str, option: str) -> str:
    *others, last = (name for name, each in registry.METHODS.items() if _takes(each, option))
    fault = {
        "k": "makes no tree to cut at k",
        "objective": "has no choice of objective",
    }.get(option, f"cannot keep to {option}")
    return f"{method} {fault}; the methods that take {option} are {', '.join(others)} and {last}"


def estimated_seconds(graph: Any, method: str) -> float:
    """How long a method may take on one core, as an order of magnitude.

    Args:
        graph: Anything that `as_graph` takes.
        method: leiden, louvain, cnm, girvan-newman, walktrap, wakita-tsurumi, noack-rotta,
            infomap or best.

    Returns:
        Seconds. It is 0 for a small graph, and for leiden, louvain and best, whose time is about
        linear or is set by a limit.

    Raises:
        ValueError: If the method is unknown, or the graph cannot be read.

    Examples:
        >>> path = [(node, node + 1) for node in range(2000)]
        >>> estimated_seconds(path, "girvan-newman") > estimated_seconds(path, "cnm")
        True
    """
    cost = registry.method_named(method).seconds
    return seconds_for(as_graph(graph), cost)


def function_of(method: str) -> Callable[..., Any]:
    """The function behind a method's name.

    Args:
        method: leiden, louvain, cnm, girvan-newman, walktrap, wakita-tsurumi, noack-rotta,
            infomap or best.

    Returns:
        The method's own function.

    Raises:
        ValueError: If the method is unknown.

    Examples:
        >>> function_of("best").__name__
        'best_partition'
    """
    return registry.method_named(method).function
