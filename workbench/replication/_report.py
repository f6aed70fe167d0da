"""A profile's scorecard and report, from what its notebooks recorded."""

import csv
import re
from base64 import b64encode
from collections import Counter
from pathlib import Path

from workbench.replication import _verdicts
from workbench.replication._citations import citation, is_web_address
from workbench.replication._pages import render_page
from workbench.replication._records import (
    REPORT,
    SCORECARD,
    Record,
    read_record,
    read_scorecard,
    write_json,
    write_text,
)
from workbench.replication._verdicts import MEANINGS, UNGRADED, Tally, grade_of
from workbench.replication._words import in_words, without_brackets

_SHOWN_ROWS = 40


def write_report(folder: Path, stages: list[str]) -> None:
    """Write the scorecard and the report of the stages whose results are in `folder`."""
    records = {stage: read_record(folder / stage) for stage in stages}
    claims = [claim for record in records.values() for claim in record["claims"].values()]
    if twice := [id for id, count in Counter(claim["id"] for claim in claims).items() if count > 1]:
        raise ValueError(f"two notebooks make the claim {twice[0]!r}")
    papers = dict.fromkeys(record["paper"] for record in records.values())
    sections = [
        _section(folder, paper, records) for paper in sorted(papers, key=lambda p: p is None)
    ]
    page = render_page(
        "report.html",
        profile=folder.name,
        sections=sections,
        papers=[section for section in sections if section["paper"]],
        total=Tally.of(claims),
        differing=[
            (section["title"], claim)
            for section in sections
            for claim in section["claims"]
            if grade_of(claim) == "direct" and claim["verdict"] == "differs"
        ],
        grades=_grades(claims),
        records=records,
        datasets={name: x for record in records.values() for name, x in record["datasets"].items()},
        versions=_versions(records),
        verdicts=_verdicts,
        in_words=in_words,
        without_brackets=without_brackets,
    )
    write_json(folder / SCORECARD, claims)
    write_text(folder / REPORT, page)


def summary(folder: Path) -> str:
    """The scorecard's counts, as the command line prints them."""
    claims = read_scorecard(folder)
    grades = _grades(claims)
    others = [grade for grade in grades if grade != "direct"]
    rows = [["", "reproduced", "differs", *others, "not judged"]]
    for paper in (*dict.fromkeys(claim["paper"] for claim in claims), None):
        tally = Tally.of(claim for claim in claims if paper in (None, claim["paper"]))
        counts = [tally.reproduced, tally.differs, *map(tally.share, others), tally.unjudged]
        rows.append([citation(paper)["title"] or "All", *map(str, counts)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([title.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for title, *cells in rows
    ]
    lines += ["", "Only direct claims are reproduced or differ. Other grades show how many pass."]
    lines += [f"  {grade}: {meaning}" for grade, meaning in grades.items()]
    return "\n".join([*lines, f"Report: {folder / REPORT}"])


def _grades(claims: list[Record]) -> dict[str, str]:
    """The grades to show, with their meanings."""
    all_graded = all(grade_of(claim) != UNGRADED for claim in claims)
    return {grade: x for grade, x in MEANINGS.items() if not (all_graded and grade == UNGRADED)}


def _section(folder: Path, paper: str | None, records: dict[str, Record]) -> Record:
    """All that the notebooks of one paper recorded."""
    own = {stage: record for stage, record in records.items() if record["paper"] == paper}

    def gathered(part: str) -> list[Record]:
        return [
            entry | {"stage": stage, "name": name}
            for stage, record in own.items()
            for name, entry in record[part].items()
        ]

    # One notebook of a paper may give the title or the link for all.
    cited = [record["citation"] for record in own.values()]
    title = next((x["title"] for x in cited if x["title"] != paper), paper)
    claims, findings = gathered("claims"), gathered("findings")
    exhibits = [x | _content(folder / x["stage"], x) for x in gathered("exhibits")]
    return {
        "paper": paper,
        "title": title if paper else "Beyond the papers",
        "link": next((x["link"] for x in cited if is_web_address(x["link"])), ""),
        "notebooks": own,
        "conclusions": [x["conclusion"]["text"] for x in own.values() if x["conclusion"]],
        "tally": Tally.of(claims),
        "claims": sorted(claims, key=_place),
        "exhibits": sorted(exhibits, key=_place),
        "findings": findings,
        "news": [x for x in findings if x["question"] or (x["new"] and _verdicts.passed(x))],
        "errata": [erratum for record in own.values() for erratum in record["errata"]],
    }


def _place(entry: Record) -> tuple[str, int]:
    """Figures by number, then tables, then the text."""
    kind, _, number = entry["item"].partition(" ")
    return kind, int(number or 0)


def _content(folder: Path, exhibit: Record) -> Record:
    if exhibit["picture"]:
        picture = (folder / exhibit["picture"]).read_bytes()
        width, height = (int.from_bytes(picture[at : at + 4]) * 2 // 3 for at in (16, 20))
        return {"png": b64encode(picture).decode(), "width": width, "height": height}
    with (folder / exhibit["numbers"]).open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    cells = [list(map(_cell, row)) for row in rows[:_SHOWN_ROWS]]
    kinds = [cells[0][i][1] if cells else "" for i in range(len(header))]
    return {
        "header": list(zip(header, kinds, strict=True)),
        "rows": cells,
        "more": len(rows) - len(cells),
    }


def _cell(text: str) -> tuple[str, str]:
    """The text to show, and its class in the style sheet."""
    if not re.fullmatch(r"-?(\d+\.?\d*|\.\d+)(e[-+]\d+)?", text):
        return text, "prose" * (len(text) > 40)
    return f"{float(text):.6g}" if "." in text and len(text) > 9 else text, "number"


def _versions(records: dict[str, Record]) -> dict[str, str]:
    """Stages that were run at different times may have met different versions."""
    seen: dict[str, dict[str, None]] = {}
    for record in records.values():
        for name, version in record["versions"].items():
            seen.setdefault(name, {})[version] = None
    return {name: ", ".join(versions) for name, versions in seen.items()}
