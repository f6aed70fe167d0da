"""One notebook's record of figures, tables and claims."""

import math
import os
import re
from collections.abc import Mapping
from html import escape
from numbers import Integral, Real
from pathlib import Path

import pandas as pd
from IPython.display import HTML, Image, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workbench._support.feedback import notify
from workbench._support.files import atomic_path
from workbench.convert import Weight
from workbench.plots import use_style
from workbench.replication._citations import citation
from workbench.replication._claims import (
    UNMEASURED,
    Reasons,
    choices_sentence,
    grading,
    judged,
    measured,
)
from workbench.replication._criteria import Check
from workbench.replication._data import Data, Dataset, checksum, describe, load
from workbench.replication._figures import DPI, render
from workbench.replication._records import (
    RECORD,
    RECORD_VERSION,
    TIMINGS,
    UNEXPLAINED,
    Record,
    write_json,
    write_text,
)
from workbench.replication._shown import caption_html, conclusion_html, verdict_html
from workbench.replication._words import plain

_SHOWN_ROWS = 60
# The report opens with the conclusions of all of a paper's notebooks, one after another.
_CONCLUSION_CHARACTERS = 300


class Study:
    """What one notebook finds. Each call shows its result, and under the pipeline also saves it.

    Args:
        paper: A short name for the paper, such as "blondel-2008"; None for findings of our own.
        output: A new or empty folder to save into. Without it a run by hand writes nothing.
        title: How the report names the paper, such as "Newman (2006)".
        link: The paper's web address. Our five papers have a title and a link already.

    Attributes:
        paper: The paper's short name, or None.

    Raises:
        FileExistsError: If the folder is not empty.
        ValueError: If `link` is not a web address.

    Examples:
        >>> from workbench.replication import equals
        >>> study = Study("zachary-1977", title="Zachary (1977)")
        >>> club = study.dataset("karate", original="karate")
        >>> check = equals(club.graph.n_nodes, 34)
        >>> study.claim("size", "Fig. 1", "It has 34 members.", check, data=club, grade="setup")
        <IPython.core.display.HTML object>
        >>> study
        <Study of zachary-1977: 1 claims>
    """

    def __init__(
        self,
        paper: str | None,
        *,
        output: str | os.PathLike[str] | None = None,
        title: str = "",
        link: str = "",
    ) -> None:
        self.paper = paper
        cited = citation(paper, title, link)
        folder = output or os.environ.get("WORKBENCH_OUTPUT")
        self._folder = Path(folder) if folder else None
        if self._folder:
            self._folder.mkdir(parents=True, exist_ok=True)
            if any(self._folder.iterdir()):
                raise FileExistsError(f"{folder} is not empty: a study needs a folder of its own")
        self._record: Record = {"version": RECORD_VERSION, "paper": paper, "citation": cited}
        self._record |= {part: {} for part in ("datasets", "exhibits", "claims", "findings")}
        self._record |= {"errata": [], "metrics": {}, "conclusion": None}
        self._save()
        use_style()

    def __repr__(self) -> str:
        return f"<Study of {self.paper}: {len(self._record['claims'])} claims>"

    def dataset(
        self, source: str | os.PathLike[str], *, original: str | None = None, weight: Weight = None
    ) -> Dataset:
        """Load a dataset by name or a graph file by path, and record its checksum.

        Args:
            source: A dataset's name, or the path of a graph file.
            original: The graph that the paper used. A source of any other name is a stand-in.
                A file's name counts up to its first dot, so "uk-2005.txt.gz" is "uk-2005".
            weight: The weights to read. By default the graph is unweighted.

        Returns:
            The graph with its name, to give as the `data` of figures and claims.
        """
        graph = load(source, weight=weight)
        file_name = Path(source).name
        name = file_name.partition(".")[0]
        self._record["datasets"][file_name + (" (weighted)" if graph.is_weighted else "")] = {
            "nodes": graph.n_nodes,
            "edges": graph.n_edges,
            "sha256": checksum(graph),
        }
        self._save()
        return Dataset(graph, name, original is not None and name.lower() != original.lower())

    def figure(
        self,
        item: str,
        figure: Figure | Axes,
        numbers: pd.DataFrame,
        caption: str,
        *,
        data: Data,
        name: str | None = None,
        timing: bool = False,
    ) -> None:
        """Show a figure, and save it as NAME.png with its numbers in NAME.csv.

        Args:
            item: The part of the paper that it belongs to: "Fig. 3", "Table 1" or "text".
            figure: The drawing, which is closed afterwards.
            numbers: The numbers that it shows.
            caption: What it shows, in a sentence or two.
            data: What it rests on: a `dataset`, "original", "generated", "stand-in: NAME", or
                a list of these.
            name: The file's name. By default it comes from `item`; "text" needs one.
            timing: Whether it depends on a clock, so that `compare` leaves it out.
        """
        picture = render(figure, describe(data))
        exhibit = self._exhibit(item, _flat(numbers), caption, data, name, timing, picture)
        width = int.from_bytes(picture[16:20]) * 100 // DPI
        display(Image(picture, width=width, metadata={"file": exhibit["picture"]}))
        display(HTML(caption_html(exhibit)))

    def table(
        self,
        item: str,
        table: pd.DataFrame,
        caption: str,
        *,
        data: Data,
        name: str | None = None,
        timing: bool = False,
    ) -> None:
        """Show a table, and save it as NAME.csv.

        Args:
            item: The part of the paper that it belongs to: "Fig. 3", "Table 1" or "text".
            table: The table. An index that says something becomes a column.
            caption: What it shows, in a sentence or two.
            data: What it rests on: a `dataset`, "original", "generated", "stand-in: NAME", or
                a list of these.
            name: The file's name. By default it comes from `item`; "text" needs one.
            timing: Whether it depends on a clock, so that `compare` leaves it out.
        """
        table = _flat(table)
        exhibit = self._exhibit(item, table, caption, data, name, timing, None)
        with pd.option_context("display.max_colwidth", None):
            rows = table.to_html(index=False, na_rep="", max_rows=_SHOWN_ROWS, border=0)
        display(HTML(caption_html(exhibit) + rows))

    def claim(
        self,
        id: str,
        item: str,
        claim: str,
        check: Check,
        *,
        data: Data,
        grade: str | None = None,
        threshold: str | None = None,
        where: str = "",
        note: str = "",
        if_differs: Reasons = "",
        timing: bool = False,
    ) -> None:
        """Put a claim of the paper on the scorecard, with the verdict that `check` gives.

        A stand-in cannot test a paper's own number, so such a claim counts as an illustration.

        Args:
            id: A name for it that no other has in this paper's notebooks.
            item: The part of the paper that it belongs to: "Fig. 3", "Table 1" or "text".
            claim: What the paper says, as a sentence.
            check: The outcome of a criterion, such as `rounds_to`.
            data: What it rests on: a `dataset`, "original", "generated", "stand-in: NAME", or
                a list of these.
            grade: "direct", "conditional", "stand-in" or "setup". Only direct claims count in
                headlines. Stand-in data makes any grade but "setup" into "stand-in", and
                `under_each` makes "direct" into "conditional". Without one it is ungraded.
            threshold: Whose number the criterion uses: "paper" or "ours". With a grade, every
                criterion needs it but `equals`, `rounds_to` and `mean_matches`.
            where: The section, figure or table that says it. By default it is `item`; with a
                grade, "text" needs one.
            note: A remark that is always shown.
            if_differs: The reason to show if the claim differs: `because(text, check)` if it is
                tested, a plain text if it is a guess, or a list of these.
            timing: Whether it depends on a clock, so that `compare` leaves it out.

        Raises:
            TypeError: If `check` does not come from a criterion.
            ValueError: If the grade, the threshold, the criterion and the data do not agree.
        """
        result = judged(
            check,
            item=item,
            data=describe(data),
            grade=grade,
            threshold=threshold,
            where=where,
            note=note,
            if_differs=if_differs,
        )
        if result["note"].startswith(UNMEASURED):
            notify(f"The claim {id!r} is not judged, since a value that it needs is nan.")
        elif result["note"].startswith(UNEXPLAINED):
            notify(
                f"The claim {id!r} does not hold here, and nothing in the notebook says why. "
                "If you know the reason, give it to that claim as if_differs=."
            )
        self._enter("claims", id, item, claim, data, result | {"timing": timing})

    def illustration(
        self,
        id: str,
        item: str,
        claim: str,
        *,
        data: Data,
        grade: str | None = None,
        threshold: str = "paper",
        where: str = "",
        note: str = "",
    ) -> None:
        """Put on the scorecard a figure that explains something and tests nothing.

        Args:
            id: A name for it that no other has in this paper's notebooks.
            item: The part of the paper that it belongs to: "Fig. 3", "Table 1" or "text".
            claim: What the figure shows, as a sentence.
            data: What it rests on: a `dataset`, "original", "generated", "stand-in: NAME", or
                a list of these.
            grade: "direct", "conditional", "stand-in" or, as a rule, "setup".
            threshold: Whose numbers it shows: "paper" or "ours".
            where: The section, figure or table that says it. By default it is `item`; with a
                grade, "text" needs one.
            note: A remark that is shown with it.
        """
        result = grading(item, describe(data), grade, threshold if grade else None, where)
        result |= {"verdict": "illustration", "note": note}
        self._enter("claims", id, item, claim, data, result)

    def not_run(
        self,
        id: str,
        item: str,
        claim: str,
        *,
        expected: str,
        data: Data,
        note: str,
        grade: str | None = None,
        threshold: str = "paper",
        where: str = "",
    ) -> None:
        """Put on the scorecard a claim that these parameters do not test.

        Args:
            id: A name for it that no other has in this paper's notebooks.
            item: The part of the paper that it belongs to: "Fig. 3", "Table 1" or "text".
            claim: What the paper says, as a sentence.
            expected: The paper's value.
            data: What it rests on: a `dataset`, "original", "generated", "stand-in: NAME", or
                a list of these.
            note: Why it is not run.
            grade: The grade that it would have: "direct", "conditional", "stand-in" or "setup".
            threshold: Whose number its criterion would use: "paper" or "ours".
            where: The section, figure or table that says it. By default it is `item`; with a
                grade, "text" needs one.
        """
        result = grading(item, describe(data), grade, threshold if grade else None, where)
        result |= {"expected": expected, "verdict": "not run", "note": note}
        self._enter("claims", id, item, claim, data, result)

    def finding(
        self,
        id: str,
        statement: str,
        check: Check,
        *,
        data: Data,
        note: str = "",
        timing: bool = False,
        new: bool = False,
        question: str = "",
    ) -> None:
        """Record a statement of our own. The report shows it apart from the scorecard.

        Args:
            id: A name for it that no other has in this paper's notebooks.
            statement: What we say, as a sentence that can stand alone.
            check: The outcome of a criterion, which decides whether it holds.
            data: What it rests on: a `dataset`, "original", "generated", "stand-in: NAME", or
                a list of these.
            note: A remark that is shown with it.
            timing: Whether it depends on a clock, so that `compare` leaves it out.
            new: Whether we found it and the paper did not. If it holds, it opens the report.
            question: The paper's open question that it answers. It then opens the report.
        """
        result = measured(check)
        result |= {
            "verdict": "holds" if check.passed else "does not hold",
            "note": f"{choices_sentence(result, 'We varied')} {note}",
            "timing": timing,
            "new": bool(new),
            "question": question,
        }
        self._enter("findings", id, "text", statement, data, result)

    def metrics(self, values: Mapping[str, float] | None = None, /, **named: float) -> None:
        """Record the notebook's two to four main numbers, for DVC to compare between runs.

        Args:
            values: Numbers by name, for names that cannot be keywords.
            **named: Numbers by name, such as `modularity=0.42`. One that is not finite is kept
                as missing. Give no timings: these numbers should repeat exactly.

        Raises:
            TypeError: If a value is not a number.
            ValueError: If a name ends in a unit of time.
        """
        for name, given in {**(values or {}), **named}.items():
            value = plain(given)
            if isinstance(value, bool) or not isinstance(value, Real):
                raise TypeError(f"the metric {name!r} must be a number, not {given!r}")
            if re.search(r"(^|[\W_])(ms|seconds|minutes|hours)$", name):
                raise ValueError(f"{name!r} is a timing: put it in a table with timing=True")
            # The last digits of a float depend on the order in which its sums were taken.
            kept = value if isinstance(given, Integral) else float(f"{float(value):.10g}")
            self._record["metrics"][name] = kept if math.isfinite(kept) else None
        self._save()

    def conclude(self, text: str, *, details: str = "") -> None:
        """End the notebook with its conclusion, the tally of its claims, and the paper's link.

        Args:
            text: One or two sentences, built from computed values. The report opens with them,
                so more than 300 characters bring a notice.
            details: Further sentences, for the notebook and the paper's part of the report.

        Raises:
            ValueError: If `text` is empty.
        """
        if not text.strip():
            raise ValueError("the conclusion is empty")
        if len(text) > _CONCLUSION_CHARACTERS:
            notify(
                f"the conclusion has {len(text)} characters, and opens the report: "
                f"keep it to {_CONCLUSION_CHARACTERS}, and give the rest as details="
            )
        self._record["conclusion"] = {"text": text.strip(), "details": details.strip()}
        self._save()
        display(HTML(conclusion_html(self._record)))

    def erratum(self, place: str, correction: str) -> None:
        """Record a mistake in the paper.

        Args:
            place: Where it is, such as "Eq. 8".
            correction: What is wrong, and what is right.
        """
        self._record["errata"].append({"place": place, "correction": correction})
        self._save()
        display(HTML(f"<p><b>Erratum, {escape(place)}.</b> {escape(correction)}</p>"))

    def _exhibit(
        self,
        item: str,
        numbers: pd.DataFrame,
        caption: str,
        data: Data,
        name: str | None,
        timing: bool,
        picture: bytes | None,
    ) -> Record:
        if _check_item(item) == "text" and name is None:
            raise ValueError("a figure or table for the text needs a name=")
        stem = _check_name(name or re.sub(r"\W+", "-", item).lower()) + (TIMINGS if timing else "")
        exhibit = {
            "item": item,
            "caption": caption,
            "data": describe(data),
            "timing": timing,
            "numbers": f"{stem}.csv",
            "picture": f"{stem}.png" if picture else None,
        }
        self._add("exhibits", stem, exhibit)
        if self._folder:
            # The last digits of a float depend on the order in which its sums were taken.
            text = numbers.to_csv(index=False, float_format="%.10g", lineterminator="\n")
            write_text(self._folder / f"{stem}.csv", text)
            if picture:
                with atomic_path(self._folder / f"{stem}.png") as scratch:
                    scratch.write_bytes(picture)
        return exhibit

    def _enter(self, part: str, id: str, item: str, claim: str, data: Data, result: Record) -> None:
        if part == "claims" and self.paper is None:
            raise ValueError("a study without a paper has no claims: record a finding")
        entry: Record = {
            "id": f"{self.paper or 'finding'}/{_check_name(id)}",
            "paper": self.paper,
            "item": _check_item(item),
            "claim": claim,
            **dict.fromkeys(("expected", "observed", "criterion"), ""),
            "data": describe(data),
            "verdict": result["verdict"],
            "note": "",
            "timing": False,
        }
        if part == "claims":
            entry |= {"grade": None, "threshold": None, "where": item, "reason": ""}
        entry |= {"setting": "", "choices": []} | result | {"note": result["note"].strip()}
        self._add(part, id, entry)
        display(HTML(verdict_html(entry)))

    def _add(self, part: str, name: str, entry: Record) -> None:
        # By hand a cell may be run again. Where files are saved, a second entry would lose one.
        if self._folder and name in self._record[part]:
            raise ValueError(f"{name!r} is among this study's {part} already: give another name")
        self._record[part][name] = entry
        self._save()

    def _save(self) -> None:
        if self._folder:
            write_json(self._folder / RECORD, self._record)


def _check_item(item: str) -> str:
    if not re.fullmatch(r"(Fig\.|Table) [1-9]\d*|text", item):
        raise ValueError(f"item must be like 'Fig. 3', 'Table 1' or 'text', not {item!r}")
    return item


def _check_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]*", name):
        raise ValueError(f"a name or id has letters, digits, dots and hyphens, unlike {name!r}")
    return name


def _flat(numbers: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """A table with one row of headings, and its index as columns if that says anything."""
    table = pd.DataFrame(numbers)
    if table.columns.empty:
        raise ValueError("the table has no columns: give the numbers that are shown")
    row_numbers = table.index.names == [None] and pd.api.types.is_integer_dtype(table.index)
    repeated = set(table.index.names) <= set(table.columns)
    table = table.reset_index(drop=row_numbers or repeated)
    headings = [name if isinstance(name, tuple) else (name,) for name in table.columns]
    return table.set_axis([" ".join(map(str, parts)).strip() for parts in headings], axis=1)
