"""What Jupyter shows for a result: a few facts and a picture, at any size."""

from __future__ import annotations

import warnings
from base64 import b64encode
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workbench._intake.names import display_names
from workbench._internal import any_storage_of, attribute_names, kind_of
from workbench._support.feedback import Notice
from workbench._support.wording import counted
from workbench.appearance._internal import has_weights
from workbench.dendrogram import Dendrogram
from workbench.graph import Graph
from workbench.partition import Partition
from workbench.plots import _alluvial
from workbench.plots._communities import community_network
from workbench.plots._curves import draw_tail, local_modularity, modularity_curve, size_distribution
from workbench.plots._network import network
from workbench.plots._style import STYLE, as_html, as_png, shorten
from workbench.plots._tree import dendrogram

if TYPE_CHECKING:
    from workbench.methods.local import Exploration

_MOST_NODES_AS_DOTS = 500
_MOST_LEAVES = 40
# Beyond this, a pass over the edges would keep the reader waiting.
_MOST_EDGES_TO_READ = 2_000_000
_WIDTH = 4.6

_Facts = dict[str, str]
_Picture = Callable[[Axes], object]


def summary_html(result: Any) -> str | None:
    """The summary, or None for a result that its `repr` describes best."""
    heading = type(result).__name__
    if isinstance(result, Graph):
        facts, picture = _graph(result)
    elif isinstance(result, Partition):
        facts, picture = _partition(result)
    elif isinstance(result, Dendrogram):
        facts, picture = _tree(result)
    elif hasattr(result, "local_modularity"):  # by its type, every display would import the method
        facts, picture = _exploration(result)
    elif hasattr(result, "coupling"):
        facts, picture = _alluvial.summary(result)
    elif isinstance(partition := getattr(result, "partition", None), Partition):
        heading = repr(result).strip("<>")
        facts, picture = _partition(partition)
    else:
        return None
    rows = "".join(
        f'<tr><th style="text-align:left">{as_html(name)}</th>'
        f'<td style="text-align:left">{as_html(value)}</td></tr>'
        for name, value in facts.items()
    )
    return (
        '<div style="display:flex;flex-wrap:wrap;gap:1em;align-items:center">'
        f'<div style="max-width:26em"><b>{as_html(heading)}</b><table>{rows}</table></div>'
        f'<img alt="A picture of this {type(result).__name__}" width="{_WIDTH * 96:.0f}" '
        f'style="max-width:100%" src="data:image/png;base64,{_render(picture)}"></div>'
    )


def _render(picture: _Picture) -> str:
    with mpl.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # nobody asked for the picture
        warnings.simplefilter("ignore", Notice)
        figure = Figure(figsize=(_WIDTH, 3.4))
        picture(figure.add_subplot())
        return b64encode(as_png(figure, dpi=130)).decode()


def _first_few(items: Any, total: int, most: int = 6) -> str:
    return ", ".join(shorten(item, 20) for item in items[:most]) + ", …" * (total > most)


def _naming(graph: Graph) -> bool:
    """Whether the labels fit in so small a picture."""
    n = graph.n_nodes
    return n <= 20 or (n <= _MOST_LEAVES and all(len(name) <= 2 for name in display_names(graph)))


def _graph(graph: Graph) -> tuple[_Facts, _Picture]:
    facts = {"name": graph.name} if graph.name else {}
    facts["nodes"] = f"{graph.n_nodes:,}"
    facts["edges"] = f"{graph.n_edges:,}" + ", weighted" * has_weights(graph)
    if not kind_of(graph).is_plain:
        facts["kind"] = str(kind_of(graph))
    facts["labels"] = _first_few(graph.nodes, graph.n_nodes)
    if columns := attribute_names(graph):
        facts["attributes"] = _first_few(columns, len(columns))

    def picture(ax: Axes) -> None:
        if graph.n_nodes <= _MOST_NODES_AS_DOTS:
            network(graph, labels=_naming(graph), ax=ax)
        else:
            draw_tail(ax, np.diff(any_storage_of(graph).plain.offsets))
            ax.set(xlabel="number of neighbours k", ylabel="share of nodes with ≥ k")

    return facts, picture


def _partition(partition: Partition) -> tuple[_Facts, _Picture]:
    graph = partition.graph
    facts = {
        "nodes": f"{graph.n_nodes:,}",
        "communities": f"{len(partition):,}",
        "sizes": _first_few(partition.sizes, len(partition)),
    }
    if partition.objective == "cpm":
        facts["CPM quality"] = f"{partition.quality:,.6g} at resolution {partition.resolution:g}"
    kind = kind_of(graph)
    facts["modularity" if kind.is_plain else f"{kind} modularity"] = _quality(partition)

    def picture(ax: Axes) -> None:
        if graph.n_nodes <= _MOST_NODES_AS_DOTS:
            network(partition, labels=_naming(graph), ax=ax)
        elif graph.n_edges <= _MOST_EDGES_TO_READ:
            community_network(partition, limit=50, ax=ax)
        else:
            size_distribution(partition, ax=ax)

    return facts, picture


def _tree(tree: Dendrogram) -> tuple[_Facts, _Picture]:
    best, n = tree.best(), tree.graph.n_nodes
    facts = {
        "nodes": f"{n:,}",
        "cuts": f"into {tree.coarsest:,} to {counted(tree.finest, 'community')}",
        "best cut": counted(len(best), "community"),
        "its modularity": _quality(best),
    }
    if 0 < n <= _MOST_LEAVES:
        return facts, lambda ax: dendrogram(tree, k=len(best), ax=ax)
    return facts, lambda ax: modularity_curve(tree, ax=ax)


def _exploration(exploration: Exploration) -> tuple[_Facts, _Picture]:
    r, sizes = exploration.local_modularity, exploration.boundaries["size"].tolist()
    facts = {
        "source": shorten(exploration.source),
        "explored": counted(r.size, "node") + ", the whole component" * exploration.complete,
        "last R": f"{r[-1]:.3f}",
        "enclosing sizes": _first_few(sizes, len(sizes)) or "none found",
    }
    return facts, lambda ax: local_modularity(exploration, ax=ax)


def _quality(partition: Partition) -> str:
    if np.isnan(partition.modularity):
        return "undefined without edges"
    is_at_one = partition.resolution == 1 or partition.objective == "cpm"
    at = "" if is_at_one else f" at resolution {partition.resolution:g}"
    return f"{partition.modularity:.4f}{at}"
