"""One result of each type, and what can be read from it. A release's pickles hold the same."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd
from public_names import public_fields, public_members

import workbench as wb

CLUB = wb.datasets.load("karate")
EDGES = [("a", "b", 2.5), ("b", 3, 1), ("a", 3, 1), (3, (4, "x"), 0.5), ((4, "x"), "é", 3)]


def square_grid(point):
    x, y = point
    return [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]


def results():
    graph = wb.as_graph([*EDGES, ("é", "é", 2)])
    found, optimum = wb.leiden(graph), wb.optimal(graph)
    followed = wb.temporal_communities([EDGES, graph])
    return {
        "graph": graph,
        "dataset": CLUB,
        "partition": found,
        "dendrogram": wb.cnm(graph),
        "removal tree": wb.girvan_newman(graph),
        "exploration": wb.local_community(graph, "a"),
        "crawl": wb.local_community(square_grid, (0, 0), steps=4),
        "bipartition": wb.exact_bipartition(graph),
        "split and merge": wb.split_merge(graph, [0, 0, 1, 1, 1]),
        "optimum": optimum,
        "comparison": wb.compare(found, wb.Partition(graph, [0, 0, 1, 1, 1])),
        "stability": wb.stability(graph, runs=2),
        "significance": wb.significance(CLUB, samples=2),
        "sweep": wb.resolution_sweep(graph, [0.9, 1, 4]),
        "directed and signed": wb.as_graph([*EDGES, ("b", "a", -1)], directed=True, signed=True),
        "bipartite": wb.as_graph([("a", 1), ("a", 2), ("b", 2)], bipartite=True),
        "potts": wb.leiden(graph, objective="cpm", resolution=0.5),
        "temporal": followed,
        "slice": followed.partitions[1],
        "certificate": optimum.certificate,
    }


def facts(result):
    """The value of every public field and property, and of every method that takes no argument."""
    kind = type(result)
    values = {name: getattr(result, name) for name in public_fields(kind)}
    for name, member in public_members(kind):
        if isinstance(member, property | cached_property):
            values[name] = getattr(result, name)
        elif name in ("edges", "to_frame", "best", "to_newick", "crosstab"):
            values[name] = member(result)
    return {name: plain(value) for name, value in values.items()}


def plain(value):
    if isinstance(value, wb.Partition):
        return plain(value.communities)
    if isinstance(value, pd.DataFrame | pd.Series | Mapping):
        return {str(name): plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, float | np.floating):
        return f"{round(float(value), 9) + 0:g}"
    return str(value)
