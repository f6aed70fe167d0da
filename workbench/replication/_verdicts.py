"""How claims are worded and counted, alike in notebooks, the report and the terminal."""

from collections.abc import Iterable
from dataclasses import dataclass

from workbench.replication._records import Record

UNGRADED = "ungraded"
GRADES = {
    "direct": "The paper's data or generator and its algorithm; no choice of ours decides it.",
    "conditional": "It rests on a setting that the paper omits, so we name what we chose.",
    "stand-in": "Other data, which can lend support but neither reproduce nor refute the paper.",
    "setup": "A check of the input or of a definition, or a repeat of another claim.",
}
MEANINGS = GRADES | {UNGRADED: "Its notebook gives no grade, so it counts in no headline."}

# The words for a criterion that passed, and for one that failed.
_OUTCOMES = {
    "conditional": ("holds conditionally", "does not hold, conditionally"),
    "stand-in": ("supported on a stand-in", "not supported on a stand-in"),
    "setup": ("check passed", "check failed"),
}


def grade_of(claim: Record) -> str:
    return claim.get("grade") or UNGRADED


def passed(entry: Record) -> bool | None:
    """Whether a claim or finding met its criterion; None if it was not judged."""
    if entry["verdict"] in ("illustration", "not run"):
        return None
    return entry["verdict"] in ("reproduced", "holds")


def outcome(entry: Record) -> str:
    """The verdict of a claim or finding, in words that say no more than its grade allows."""
    grade, met = grade_of(entry), passed(entry)
    if met is None:
        return str(entry["verdict"])
    if grade == "conditional" and entry["choices"]:
        return f"holds under {share_of_choices(entry['choices'])}"
    if grade in _OUTCOMES:
        return _OUTCOMES[grade][0 if met else 1]
    return str(entry["verdict"])


def share_of_choices(choices: list[Record]) -> str:
    return f"{sum(choice['holds'] for choice in choices)} of {len(choices)} choices"


def tone(entry: Record) -> str:
    """What colours an entry: "passed", "failed", "mixed" or "unjudged"."""
    met = passed(entry)
    if met is None:
        return "unjudged"
    if met:
        return "passed"
    return "mixed" if any(choice["holds"] for choice in entry["choices"]) else "failed"


def facts(entry: Record) -> dict[str, str]:
    """What is shown under a verdict. A value is called the paper's only if it is known to be."""
    terms = {
        "Paper" if entry.get("threshold") else "Expected": entry["expected"],
        "Ours": entry["observed"],
        "Criterion": entry["criterion"],
        "Data": entry["data"],
        "Where": entry.get("where", ""),
        "Note": entry["note"],
    }
    return {term: text for term, text in terms.items() if text and text != "text"}


@dataclass(frozen=True)
class Tally:
    """Claims, each counted once. Only direct ones are reproduced or differ.

    Attributes:
        others: For each other grade, how many claims passed and how many were judged.
        unjudged: The illustrations, and the claims that were not run, of any grade.
    """

    reproduced: int
    differs: int
    others: dict[str, tuple[int, int]]
    unjudged: int
    on_one_choice: int  # the conditional claims that pass, but were not run under several choices

    @classmethod
    def of(cls, claims: Iterable[Record]) -> "Tally":
        results: dict[str, list[bool]] = {grade: [] for grade in MEANINGS}
        unjudged = on_one_choice = 0
        for claim in claims:
            met = passed(claim)
            if met is None:
                unjudged += 1
            else:
                results[grade_of(claim)].append(met)
                on_one_choice += met and grade_of(claim) == "conditional" and not claim["choices"]
        direct = results.pop("direct")
        others = {grade: (sum(met), len(met)) for grade, met in results.items() if met}
        return cls(direct.count(True), direct.count(False), others, unjudged, on_one_choice)

    def share(self, grade: str) -> str:
        return "{} of {}".format(*self.others[grade]) if grade in self.others else "–"

    def headline(self) -> str:
        if self.reproduced or self.differs:
            return f"Direct claims: {self.reproduced} reproduced, {self.differs} differing."
        why = (
            " Notebooks from before there were grades give none, so their claims are counted as "
            "ungraded."
        )
        return "No judged claim is graded direct." + why * (UNGRADED in self.others)

    def beside(self) -> str:
        """The other grades, as a sentence; empty if there are none."""
        caveat = " under every choice that we tried"
        if self.on_one_choice:
            caveat = f", {self.on_one_choice} of them judged under one choice only"
        phrases = {
            "conditional": f"conditional claims hold{caveat}",
            "stand-in": "claims are supported on a stand-in",
            "setup": "setup checks pass",
            UNGRADED: "ungraded claims meet their criterion",
        }
        parts = [f"{self.share(grade)} {phrases[grade]}" for grade in self.others]
        if self.unjudged:
            parts.append(f"{self.unjudged} {'is' if self.unjudged == 1 else 'are'} not judged")
        return f"Also: {'; '.join(parts)}." if parts else ""
