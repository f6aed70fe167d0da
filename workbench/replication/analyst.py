"""The bookkeeping of the analyst's notebook: reading a graph, and showing and saving results."""

import os
import warnings
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import HTML, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workbench._intake.names import Label, display_names, name_column
from workbench._intake.summary import summarised
from workbench._internal import kind_of
from workbench._support.feedback import Notice
from workbench.analysis._internal import MUTUAL_ARCS, findings, has_excess_of_mutual_arcs
from workbench.analysis.resolution import ResolutionSweep
from workbench.analysis.significance import Significance, significance
from workbench.appearance._internal import community_colours, has_weights
from workbench.convert import as_graph
from workbench.datasets._internal import read_file_or_dataset
from workbench.formats._internal import guarded, membership_table, write_table
from workbench.graph import Graph
from workbench.methods.registry import method_named
from workbench.partition import Partition
from workbench.replication._pages import render_page
from workbench.replication._study import Study

MAP = "map.html"
_LEFT_TO_RIGHT = "\u200e"  # after a name in Arabic or Hebrew, it keeps the sentence in order
_SHOWN_ROWS, _SHOWN_COMMUNITIES = 15, 8
# For each test: the edges that its runs may visit in all, and the fewest runs worth making.
_EFFORT = {
    "seeds": (4_000_000, 4),
    "random graphs": (3_500_000, 4),
    "resolutions": (3_600_000, 7),
}


class Report(Study):
    """What the analyst's notebook finds. Each call shows its result, and in a run also saves it.

    Args:
        path: A graph file, or the name of a dataset.
        reading: Options for `read_graph`.
        label: The node attribute that names the nodes; by default an evident one.

    Attributes:
        graph: The graph that was read.
        label: The attribute that names the nodes, or False for none.
        names: Each node's name, in the graph's order.
        modularity_name: What the modularity of the graph's kind is called.

    Raises:
        ValueError: If the graph cannot be read, has no nodes, or lacks the attribute `label`.

    Examples:
        >>> Report("karate").affordable(20, "seeds")
        20
    """

    graph: Graph
    label: Label
    names: list[str]
    modularity_name: str

    def __init__(
        self,
        path: str | os.PathLike[str],
        reading: Mapping[str, Any] | None = None,
        label: Label = None,
    ) -> None:
        super().__init__(None)
        with warnings.catch_warnings(record=True) as caught, summarised() as summary:
            warnings.simplefilter("always", Notice)
            self.graph = read_file_or_dataset(path, reading or {})
            self.label = name_column(self.graph, label)
        if self.graph.n_nodes == 0:
            raise ValueError(f"{path} has no nodes")
        self.names = display_names(self.graph, self.label)
        self.modularity_name = findings.modularity_name(self.graph)
        self._name = Path(path).name
        self._remarks = [str(each.message) for each in caught if each.category is Notice]
        if summary.columns and Path(path).is_file():
            self._remarks.insert(0, f"Read with {summary.columns}.")
        self._reductions: list[str] = []
        self._unsuited: list[str] = []
        self._undirected: Significance | None = None
        if self._folder:  # notices belong on the page, beside what they are about
            warnings.showwarning = lambda message, *_, **__: print(f"Notice: {message}")

    def show_input(self) -> None:
        """Say what was read, with the notices that reading gave."""
        lines = [findings.what_was_read(self.graph), *self._remarks]
        _show("".join(f"<p>{escape(line)}</p>" for line in lines))

    def reduced(self, sentence: str) -> None:
        """Note for the findings that some work was left out.

        Args:
            sentence: What was left out, and why.
        """
        if sentence not in self._reductions:
            self._reductions.append(sentence)

    def suited(self, methods: Sequence[str]) -> list[str]:
        """The methods that handle the graph's kind. The findings name the others.

        Args:
            methods: Names, as `detect` takes them.

        Returns:
            Those that do, in the same order.
        """
        kind = kind_of(self.graph)
        self._unsuited = [name for name in methods if not method_named(name).handles(kind)]
        return [name for name in methods if name not in self._unsuited]

    def against_chance(self, method: str, samples: int) -> Significance:
        """Test the graph, and once more without directions if its mutual arcs would flatter it.

        Args:
            method: The method that searches the graph and the random ones.
            samples: The number of random graphs.

        Returns:
            The first test. The findings tell of the second.
        """
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", MUTUAL_ARCS, Notice)
            chance = significance(self.graph, method, samples=samples)
        if has_excess_of_mutual_arcs(self.graph):
            with warnings.catch_warnings(action="ignore", category=Notice):
                undirected = as_graph(self.graph, directed=False)
                if undirected.n_edges:  # arcs of opposite signs cancel
                    self._undirected = significance(undirected, method, samples=samples)
        return chance

    def affordable(self, wanted: int, what: str) -> int:
        """How many runs a test gets: fewer on a large graph, which the findings then say.

        Args:
            wanted: The number for a small graph.
            what: "seeds", "random graphs" or "resolutions".

        Returns:
            The number. It depends on the graph's size alone, so that results repeat.
        """
        edges, fewest = _EFFORT[what]
        count = min(wanted, max(fewest, edges // max(self.graph.n_edges, 1)))
        if what == "resolutions":
            count |= 1  # an odd number has resolution 1 in its middle
        if count < wanted:
            self.reduced(f"{count} {what} were tried instead of {wanted}.")
        return count

    def show_table(self, name: str, table: pd.DataFrame, caption: str) -> None:
        """Show the first rows of a table, and save all of it as NAME.csv.

        Args:
            name: The file's name.
            table: The table. An index with a name becomes a column.
            caption: What it shows.
        """
        table = table.reset_index(drop=table.index.name is None)
        safe = table.map(guarded).rename(columns=guarded)
        self._exhibit("text", safe, caption, "original", name, False, None)
        with pd.option_context("display.max_colwidth", None):
            rows = table.head(_SHOWN_ROWS).to_html(index=False, na_rep="", border=0)
        _show(f"<p>{escape(caption)} {self._whole_table(name, len(table))}</p>{rows}")

    def show_figure(
        self, name: str, drawing: Figure | Axes, numbers: pd.DataFrame, caption: str
    ) -> None:
        """Show a figure, and save it as NAME.png with its numbers in NAME.csv.

        Args:
            name: The files' name.
            drawing: The figure.
            numbers: The numbers that it shows.
            caption: What it shows.
        """
        self.figure("text", drawing, numbers.map(guarded), caption, data="original", name=name)

    def show_communities(self, partition: Partition, stability: pd.Series) -> None:
        """Show and save a row for each community, and one for each node.

        Args:
            partition: The communities.
            stability: Each node's stability, in the graph's order.
        """
        self._portraits = findings.community_portraits(partition, self.label, stability)
        self.show_table("communities", self._portraits.round(3), "A row for each community.")
        if self._folder:
            more = {"stability": stability.round(3).tolist()}
            table = membership_table(partition, self.label, columns=True, more=more)
            write_table(self._folder / "membership.csv", *table)

    def show_plateaus(self, sweep: ResolutionSweep) -> pd.DataFrame:
        """Show and save the plateaus that span at least a quarter more than their start.

        Args:
            sweep: The result of `resolution_sweep`.

        Returns:
            Those plateaus, longest first.
        """
        plateaus = findings.wide_plateaus(sweep.plateaus)
        if len(plateaus):
            self.show_table("plateaus", plateaus.round(2), "The plateaus, longest first.")
        return plateaus

    def show_map(self, view: Any) -> None:
        """Show the explorer. In a run it is saved instead, since it would swell the notebook.

        Args:
            view: The result of `explore`.
        """
        if self._folder:
            view.save(self._folder / MAP)
            _show(f'<p><a href="{MAP}">Open the explorer in a window of its own.</a></p>')
        else:
            display(view)

    def show_findings(
        self,
        found: Mapping[str, Partition],
        stability: pd.Series,
        runs: int,
        chance: Significance | None,
        plateaus: pd.DataFrame,
    ) -> None:
        """Say in plain words what was found. It comes after `show_communities`.

        Args:
            found: Each method's partition. The first is the one that was looked into.
            stability: Each node's stability.
            runs: The number of runs that `stability` rests on.
            chance: The comparison with random graphs, if the graph allows one.
            plateaus: The result of `show_plateaus`.
        """
        (method, first), graph = next(iter(found.items())), self.graph
        trust = {}
        steadiness = findings.at_stake(stability, first) if method_named(method).seeded else None
        if chance is not None:
            trust["Chance"] = findings.about_chance(chance, graph)
            if self._undirected is not None:
                trust["Mutual arcs"] = findings.about_mutual_arcs(self._undirected)
                if not findings.is_clear(self._undirected):
                    chance = self._undirected  # the verdict needs both tests
            trust["Seeds"] = (
                f"The method {method} draws nothing at random, so a stability of 1 proves nothing."
                if steadiness is None
                else findings.about_seeds(steadiness, runs, graph.n_nodes)
            )
            if len(found) > 1:
                trust["Other methods"] = findings.about_methods(found)
            trust["Scale"] = findings.about_resolution(plateaus, first)
        if self._unsuited:
            trust[f"Left out for a {kind_of(graph)} graph"] = f"{', '.join(self._unsuited)}."
        if self._reductions:
            trust["Reduced for a graph of this size"] = " ".join(self._reductions)
        portraits = self._portraits.assign(colour=community_colours(first))
        portraits["best_connected"] += _LEFT_TO_RIGHT
        is_worth_telling = np.isfinite(portraits.share_inside) & (portraits["size"] > 1)
        page = render_page(
            "findings.html",
            name=self._name,
            read=[findings.what_was_read(graph), *self._remarks],
            how_many=findings.how_many(first, method),
            verdict=findings.verdict(chance, steadiness, has_weights(graph))
            if len(first) > 1 and trust
            else "",
            portraits=list(portraits[is_worth_telling].head(_SHOWN_COMMUNITIES).itertuples()),
            is_cut=is_worth_telling.sum() > _SHOWN_COMMUNITIES,
            ties="positive " * graph.is_signed + ("edge weight" if has_weights(graph) else "links"),
            stable=findings.STABLE,
            trust=trust,
            is_saved=bool(self._folder),
        )
        _show(page)

    def _whole_table(self, name: str, n_rows: int) -> str:
        cut = f"Shown: the first {_SHOWN_ROWS} of {n_rows:,} rows. " * (n_rows > _SHOWN_ROWS)
        link = f'Saved in full as <a href="{name}.csv">{name}.csv</a>.'
        return cut + link * bool(self._folder)


def _show(html: str) -> None:
    # The classes keep Jupyter from reading a user's dollar signs as a formula.
    display(HTML(f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'))
