"""From a criterion's outcome to a verdict and a grade, refusing what would mislead."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from workbench.replication._criteria import Check, require_check
from workbench.replication._data import STAND_IN
from workbench.replication._records import UNEXPLAINED, Record
from workbench.replication._verdicts import GRADES, share_of_choices

UNMEASURED = "A value that the criterion needs is undefined (nan) here, so there is no verdict."
# A comparison with nan is always false, which would refute the claim, or clear its null model.
_UNDEFINED = re.compile(r"\bnan\b")


@dataclass(frozen=True)
class Reason:
    """An explanation of a difference, with the outcome of its test. `because` makes one."""

    text: str
    test: Check


Reasons = str | Reason | Sequence[str | Reason]


def because(text: str, test: Check) -> Reason:
    """A reason for a difference that the notebook tests, for the `if_differs` of a claim.

    A plain text in its place is shown as a guess.

    Args:
        text: The reason, as a sentence.
        test: A criterion that passes if the reason is right. If it fails, the reason is shown
            as tested and not confirmed.

    Returns:
        The reason with its test.

    Raises:
        TypeError: If `test` does not come from a criterion.

    Examples:
        >>> from workbench.replication import rounds_to
        >>> because("The paper stops after one pass.", rounds_to(0.3991, "0.399")).test.passed
        True
    """
    return Reason(text, require_check(test))


def grading(item: str, data: str, grade: str | None, threshold: str | None, where: str) -> Record:
    """A claim's grade, threshold and place. Without a grade it stays ungraded."""
    if grade is not None and grade not in GRADES:
        raise ValueError(f"grade must be one of {', '.join(map(repr, GRADES))}, not {grade!r}")
    if threshold not in (None, "paper", "ours"):
        raise ValueError(f"threshold must be 'paper' or 'ours', not {threshold!r}")
    if grade and item == "text" and not where.strip():
        raise ValueError("say where the paper makes this claim, such as where='Section III'")
    if data.startswith(STAND_IN):
        grade = "setup" if grade == "setup" else "stand-in"
    elif grade == "stand-in":
        raise ValueError(f"the grade is 'stand-in' but the data is {data}: name the stand-in")
    return {"grade": grade, "threshold": threshold, "where": where.strip() or item}


def measured(check: Check) -> Record:
    """What a claim or finding records of its criterion."""
    require_check(check)
    return {
        "expected": check.expected,
        "observed": check.observed,
        "criterion": check.criterion,
        "setting": check.setting,
        "choices": [
            {"choice": name, "observed": each.observed, "holds": each.passed}
            for name, each in check.choices
        ],
    }


def judged(
    check: Check,
    *,
    item: str,
    data: str,
    grade: str | None,
    threshold: str | None,
    where: str,
    note: str,
    if_differs: Reasons,
) -> Record:
    """All that the scorecard says of a claim that was put to a criterion."""
    entry = measured(check) | grading(item, data, grade, threshold, where)
    entry["threshold"] = _threshold(check, threshold, required=grade is not None)
    if entry["threshold"] == "ours":
        entry["criterion"] += " (our threshold)"
    if grade == "conditional" and not (check.choices or note.strip()):
        raise ValueError("a conditional claim needs under_each(...), or a note on the setting")
    if check.choices and entry["grade"] in (None, "direct"):
        entry["grade"] = "conditional"
    reasons = _listed(if_differs)

    if data.startswith(STAND_IN) and (check.quantitative or entry["threshold"] == "paper"):
        note = f"A stand-in cannot test the paper's number. {note}"
        return entry | {"verdict": "illustration", "note": note, "choices": []}

    if _UNDEFINED.search(check.observed):
        note = f"{UNMEASURED} {note}"
        return entry | {"verdict": "not run", "note": note, "choices": []}

    sentences = [choices_sentence(entry, "The paper omits"), note]
    if not check.passed:
        if grade is None and not check.choices and isinstance(if_differs, str):
            # A notebook that gives no grades may hold its reason in either text, tested or not.
            sentences = [f"{if_differs} {note}".strip() or UNEXPLAINED]
        elif reasons or not any(each.passed for _, each in check.choices):
            entry["reason"] = _standing(reasons)
            sentences.insert(0, " ".join(map(_reason_sentence, reasons)) or UNEXPLAINED)
    verdict = "reproduced" if check.passed else "differs"
    return entry | {"verdict": verdict, "note": " ".join(filter(None, sentences))}


def choices_sentence(entry: Record, opening: str) -> str:
    """The setting and the result under each choice; empty if there is no such setting."""
    choices = entry["choices"]
    if not choices:
        return ""
    results = [f"{x['choice']}: {'holds' if x['holds'] else 'fails'}" for x in choices]
    share = share_of_choices(choices)
    return f"{opening} {entry['setting']}. This holds under {share} ({'; '.join(results)})."


def _threshold(check: Check, given: str | None, *, required: bool) -> str | None:
    if given == "ours" and check.exact:
        raise ValueError(
            "equals, rounds_to and mean_matches show their value as the paper's: "
            "for a threshold of ours, use at_least, at_most or holds"
        )
    if given == "ours" and check.bound_only:
        raise ValueError(
            "our bound would be shown as the paper's value: "
            "give at_least or at_most expected='what the paper says'"
        )
    if required and check.exact:
        return "paper"
    if required and given is None:
        raise ValueError("say whose number the criterion uses: threshold='paper' or 'ours'")
    return given


def _listed(reasons: Reasons) -> list[str | Reason]:
    listed = list(reasons) if isinstance(reasons, list | tuple) else [reasons]
    if not all(isinstance(reason, str | Reason) for reason in listed if reason):
        raise TypeError("if_differs takes a text, because(text, check), or a list of these")
    return [reason for reason in listed if reason and isinstance(reason, str | Reason)]


def _standing(reasons: list[str | Reason]) -> str:
    """The best that can be said of any of the reasons."""
    if any(isinstance(reason, Reason) and reason.test.passed for reason in reasons):
        return "tested"
    return "guess" if any(isinstance(reason, str) for reason in reasons) else "unexplained"


def _reason_sentence(reason: str | Reason) -> str:
    if isinstance(reason, str):
        return f"A guess, not tested: {reason}"
    test = reason.test
    opening = "Tested" if test.passed else "Tested and not confirmed"
    evidence = f"This test found: {test.observed}. If the reason is right: {test.expected}."
    if test.criterion != test.expected:
        evidence += f" Criterion: {test.criterion}."
    return f"{opening}: {reason.text} ({evidence})"
