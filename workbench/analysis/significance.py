"""Whether a graph's modularity is more than its degrees alone would give."""

from dataclasses import replace
from typing import Any

import numpy as np

from workbench._internal import any_storage_of, kind_of, replaced
from workbench._support.checks import check_count, random_generator
from workbench._support.feedback import notify
from workbench._support.results import Result, read_only, set_fields
from workbench.analysis._chance import MUTUAL_ARCS, has_excess_of_mutual_arcs, rounded_up
from workbench.analysis._runs import Search, repeat
from workbench.appearance._internal import has_weights
from workbench.convert import Weight, as_graph
from workbench.generators import random_with_degrees
from workbench.graph import Graph


class Significance(Result):
    """A graph's modularity beside that of random graphs, as `significance` returns it.

    Attributes:
        modularity: That of the method's partition of the graph.
        objective: What the method maximised: "modularity", of the graph's kind, or "cpm".
        random: The `quality` that it reaches on each random graph with the same degrees.
        z_score: By how many of their standard deviations the graph exceeds their mean.
        p_value: The chance of so high a Q without structure. It is at least 1 / (samples + 1).

    Examples:
        >>> import workbench as wb
        >>> result = wb.significance(wb.generators.ring_of_cliques(6, 5), samples=5)
        >>> bool(result.modularity > result.random.max())
        True
    """

    modularity: float
    random: np.ndarray
    z_score: float
    p_value: float
    objective: str = "modularity"  # which is also that of a result pickled without one
    _quality: float

    @property
    def quality(self) -> float:
        """The value of the objective that the method reaches on the graph: what is tested."""
        return self.modularity if self.objective == "modularity" else self._quality

    @property
    def p_is_at_floor(self) -> bool:
        """Whether no random graph reached the graph's Q, so that `p_value` is only a bound."""
        return self.p_value <= 1 / (self.random.size + 1)

    def __repr__(self) -> str:
        z = "undefined" if np.isnan(self.z_score) else f"= {self.z_score:.1f}"
        p = f"= {self.p_value:.2g}"
        if self.p_is_at_floor:
            p = f"≤ {rounded_up(self.p_value):g}, the least that so many can show"
        name = "Q" if self.objective == "modularity" else "CPM quality"
        return (
            f"<Significance: {name} = {self.quality:.4f}, against {self.random.mean():.4f} ± "
            f"{self.random.std(ddof=1):.4f} in {self.random.size} random graphs; "
            f"z {z}, p {p}>"
        )


def significance(
    graph: Any,
    method: str = "leiden",
    *,
    samples: int = 20,
    seed: int | None = 0,
    weight: Weight = True,
    **options: Any,
) -> Significance:
    """Whether a graph's modularity is more than its degrees alone would give.

    The method runs on the graph and on rewired copies of it. Rewiring keeps each node's number of
    neighbours, so weights and self-loops are left out on both sides. A low p says that there is
    structure, not that each community is real.

        p = (1 + the copies whose Q is at least the graph's) / (1 + samples)

    The copies are of the graph's kind. They keep each node's numbers of arcs in and out, its
    numbers of positive and negative edges, or its side. For those kinds they are all rewired from
    one first copy, so that p is valid even where rewiring mixes slowly (Besag and Clifford). The
    runs use all cores, or the Dask cluster at WORKBENCH_SCHEDULER, with the same result.

    Args:
        graph: Anything that `as_graph` takes.
        method: The name of any method of `detect`, such as "leiden" or "cnm".
        samples: The number of rewired copies, at least 2.
        seed: Draws the copies and the method's seeds. None gives different ones each time.
        weight: As in `as_graph`. Only whether a weight is positive, 0 or negative counts here.
        **options: Further arguments of `detect`, such as `objective` or a limit on sizes. They
            apply to the graph and to the copies alike. A `start` helps only on the graph that it
            was found for, and so makes p too low; it brings a notice.

    Returns:
        A `Significance`, with a `z_score` and a `p_value`.

    Raises:
        ValueError: If the graph has no edge, there are too few samples, or the method is unknown.
        ValueError: With `fixed`, or with ``objective="cpm"`` on a weighted graph.

    Examples:
        >>> import workbench as wb
        >>> significance(wb.datasets.load("football"), samples=19).p_value
        0.05

    References:
        Guimerà, Sales-Pardo and Amaral (2004), Modularity from fluctuations in random graphs and
        complex networks. https://doi.org/10.1103/PhysRevE.70.025101

        Besag and Clifford (1989), Generalized Monte Carlo significance tests.
        https://doi.org/10.1093/biomet/76.4.633
    """
    graph, samples = as_graph(graph, weight=weight), check_count("samples", samples, least=2)
    _check_options(graph, options)
    graph = _simple(graph)
    if graph.n_edges == 0:
        raise ValueError("a graph without edges has no modularity to test")
    rng = random_generator(seed)
    first, *seeds = rng.integers(2**32, size=samples + 1).tolist()
    origin = graph
    if not kind_of(graph).is_plain:
        origin = random_with_degrees(graph, int(rng.integers(2**32)))
    if has_excess_of_mutual_arcs(graph):
        notify(f"{MUTUAL_ARCS} Test as_graph(graph, directed=False) as well.")
    found = Search(graph, method, options).run(first)
    search = Search(origin, method, options)
    real = found.quality
    random = np.array(repeat(_quality_by_chance, search, seeds, "Random graphs", " graphs"))
    spread = random.std(ddof=1)
    result = Significance()
    set_fields(
        result,
        modularity=found.modularity,
        objective=found.objective,
        _quality=real,
        random=read_only(random),
        z_score=float((real - random.mean()) / spread) if spread > 1e-12 else np.nan,
        p_value=(1 + int((random >= real - 1e-12).sum())) / (samples + 1),
    )
    return result


def _quality_by_chance(search: Search, seed: int) -> float:
    return replace(search, graph=random_with_degrees(search.graph, seed)).run(seed).quality


def _check_options(graph: Graph, options: dict[str, Any]) -> None:
    if options.get("fixed") is not None:
        raise ValueError(
            "significance cannot take fixed=: labels that suit this graph would hinder the search "
            "on the random ones, and so make any graph look significant. Test without them"
        )
    if options.get("start") is not None:
        notify(
            "A start that suits this graph does not suit the random ones, so even a graph without "
            "structure can look significant. Test without start=."
        )
    if options.get("objective") == "cpm" and has_weights(graph):
        raise ValueError(
            "the resolution of cpm is a weight per pair of nodes, and random graphs have no "
            "weights. Test as_graph(graph, weight=None), at a resolution that suits it"
        )


def _simple(graph: Graph) -> Graph:
    """The graph without what rewiring does not keep."""
    storage = any_storage_of(graph)
    if not (has_weights(graph) or storage.loops.size):
        return graph
    notify(
        "Random graphs have no weights or loops, so these are left out of the graph too."
        + " The signs stay." * graph.is_signed
    )
    has_negative = (storage.weights < 0).any()
    return replaced(graph, weights=np.sign(storage.weights) if has_negative else None, loops=None)
