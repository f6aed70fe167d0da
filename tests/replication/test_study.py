import json

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from workbench.replication import (
    Study,
    at_least,
    because,
    beside_null,
    equals,
    holds,
    mean_matches,
    rounds_to,
    under_each,
    within,
)
from workbench.replication._data import checksum
from workbench.replication._verdicts import Tally, outcome


@pytest.mark.parametrize(
    ("passing", "failing"),
    [
        (rounds_to(0.4249, "0.42"), rounds_to(0.4251, "0.42")),
        (rounds_to(1684.4, "1,684"), rounds_to(float("nan"), "1,684")),
        (mean_matches([0.4, 0.6], "0.70"), mean_matches([0.49, 0.51], "0.70")),
        (within(1.1, 1, 0.1, "why"), within(1.2, 1, 0.1, "why")),
        (at_least(1, 1), at_least(0.9, 1)),
        (equals((3, 9), [3, 9]), equals([3], [3, 9])),
    ],
)
def test_each_criterion_can_pass_and_fail(passing, failing):
    assert passing.passed and not failing.passed


def test_verdicts_are_computed_and_a_stand_in_tests_no_number(tmp_path):
    study = Study("paper", output=tmp_path)
    other = study.dataset("karate", original="santafe")
    study.claim("right", "text", "…", equals(1, 1), data="original", if_differs="unused")
    study.claim("wrong", "Fig. 1", "…", equals(1, 2), data="generated", if_differs="why")
    study.claim("number", "text", "…", equals(1, 1), data=other)
    study.claim("trend", "text", "…", at_least(2, 1), data=other)
    claims = json.loads((tmp_path / "record.json").read_text())["claims"].values()
    assert [claim["verdict"] for claim in claims] == [
        "reproduced",
        "differs",
        "illustration",
        "reproduced",
    ]
    assert [claim["note"] for claim in claims][:2] == ["", "why"]
    assert [claim["data"] for claim in claims][2:] == ["stand-in: karate"] * 2
    with pytest.raises(TypeError, match="criterion"):
        study.claim("typed", "text", "…", True, data="original")


def recorded(folder, part="claims"):
    return json.loads((folder / "record.json").read_text(encoding="utf-8"))[part]


@pytest.fixture
def judge(tmp_path):
    """Makes one claim, and returns its entry."""
    study = Study("paper", output=tmp_path)

    def claim(check, data="original", item="Fig. 1", **options):
        study.claim(f"c{len(recorded(tmp_path))}", item, "…", check, data=data, **options)
        return list(recorded(tmp_path).values())[-1]

    return claim


def test_a_claim_has_its_grade_threshold_and_place(judge):
    entry = judge(rounds_to(0.42, "0.42"), grade="direct")
    assert (entry["grade"], entry["threshold"], entry["where"]) == ("direct", "paper", "Fig. 1")
    entry = judge(at_least(2, 1))
    assert (entry["grade"], entry["threshold"], entry["verdict"]) == (None, None, "reproduced")


def test_our_bound_is_not_the_papers_value(judge):
    entry = judge(at_least(0.97, 0.95, expected="nearly all"), grade="direct", threshold="ours")
    assert entry["expected"] == "nearly all"
    assert entry["criterion"] == "at least 0.95 (our threshold)"


@pytest.mark.parametrize(
    ("check", "options", "message"),
    [
        (equals(1, 1), {"grade": "good"}, "grade must be"),
        (equals(1, 1), {"grade": "direct", "threshold": "mine"}, "threshold must be"),
        (equals(1, 1), {"grade": "stand-in"}, "name the stand-in"),
        (equals(1, 1), {"grade": "conditional"}, "needs under_each"),
        (equals(1, 1), {"grade": "direct", "item": "text"}, "say where"),
        (equals(1, 1), {"grade": "direct", "threshold": "ours"}, "as the paper's"),
        (at_least(1, 1), {"grade": "direct", "threshold": "ours"}, "what the paper says"),
        (at_least(1, 1), {"grade": "direct"}, "whose number"),
    ],
)
def test_what_would_mislead_is_refused(judge, check, options, message):
    with pytest.raises(ValueError, match=message):
        judge(check, **options)


@pytest.mark.parametrize(
    ("check", "threshold", "words"),
    [
        (at_least(0.9, 0.85), "paper", "illustration"),
        (within(1, 1, 0.1, "why"), "ours", "illustration"),
        (at_least(0.9, 0.5, expected="most"), "ours", "supported on a stand-in"),
        (at_least(0.1, 0.5, expected="most"), "ours", "not supported on a stand-in"),
    ],
)
def test_a_stand_in_neither_reproduces_nor_refutes(judge, check, threshold, words):
    entry = judge(check, "stand-in: x", grade="direct", threshold=threshold, if_differs="why")
    assert (entry["grade"], outcome(entry)) == ("stand-in", words)
    assert judge(equals(1, 1), "stand-in: x", grade="setup")["grade"] == "setup"


def test_a_headline_says_when_a_claim_held_under_only_one_choice(judge):
    every = judge(under_each("the cut", {x: at_least(x, 1) for x in (1, 2)}), threshold="paper")
    chosen = {"grade": "conditional", "note": "At peak Q.", "if_differs": "Another cut."}
    one, failed = (judge(equals(1, x), **chosen) for x in (1, 2))
    assert "1 of 2 conditional claims hold under every choice" in Tally.of([every, failed]).beside()
    mixed = Tally.of([every, one, failed]).beside()
    assert "2 of 3 conditional claims hold, 1 of them judged under one choice only" in mixed


@pytest.mark.parametrize("values", [(1, 2), (2, 1)])
def test_no_order_of_the_choices_steers_the_verdict(judge, values):
    entry = judge(under_each("the cut", {x: equals(x, 1) for x in values}), grade="direct")
    assert (entry["grade"], entry["verdict"]) == ("conditional", "differs")
    assert outcome(entry) == "holds under 1 of 2 choices"
    assert entry["note"].startswith("The paper omits the cut.") and "2: fails" in entry["note"]
    assert under_each("the cut", {x: at_least(x, 1) for x in values}).passed
    with pytest.raises(ValueError, match="same expected"):
        under_each("the cut", {x: equals(x, x) for x in values})


def test_a_trend_counts_only_if_the_null_lacks_it():
    def trend(data, null):
        return beside_null(at_least(data, 1), at_least(null, 1), null="noise").passed

    assert [trend(1, 0), trend(1, 1), trend(0, 0), trend(0, 1)] == [True, False, False, False]
    with pytest.raises(ValueError, match="same criterion"):
        beside_null(at_least(1, 1), at_least(1, 2), null="noise")


@pytest.mark.parametrize(
    ("given", "reason", "opening"),
    [
        ("Ties.", "guess", "A guess, not tested: Ties."),
        (because("Ties.", equals(1, 1)), "tested", "Tested: Ties."),
        (because("Ties.", equals(1, 2)), "unexplained", "Tested and not confirmed: Ties."),
        ([because("Ties.", equals(1, 2)), "Order."], "guess", "Tested and not confirmed"),
    ],
)
def test_a_reason_is_tested_or_a_guess(judge, given, reason, opening):
    entry = judge(equals(1, 2), grade="direct", if_differs=given)
    assert entry["reason"] == reason and entry["note"].startswith(opening)
    assert judge(equals(1, 1), grade="direct", if_differs=given)["note"] == ""


NOTHING, SOMETHING = (at_least(x, 0.5, expected="most") for x in (float("nan"), 0.9))


@pytest.mark.parametrize(
    "check",
    [
        NOTHING,
        beside_null(SOMETHING, NOTHING, null="a random graph"),
        under_each("the cut", {"first": SOMETHING, "last": NOTHING}),
        holds(False, expected="most", observed=f"{float('nan'):.0%} of them", criterion="half"),
    ],
)
def test_an_undefined_value_gives_no_verdict(judge, check):
    with pytest.warns(Warning, match="not judged"):
        assert judge(check, grade="direct", threshold="ours")["verdict"] == "not run"


def test_a_remark_is_no_reason(judge):
    with pytest.warns(Warning, match="says why"):
        assert judge(equals(1, 2), grade="direct", note="Ten runs.")["reason"] == "unexplained"


def test_metrics_are_plain_numbers(tmp_path):
    study = Study(None, output=tmp_path)
    study.metrics({"Q at 6": np.float64(0.1) + 0.2}, groups=np.int64(4), slope=float("nan"))
    assert repr(recorded(tmp_path, "metrics")) == "{'Q at 6': 0.3, 'groups': 4, 'slope': None}"
    with pytest.raises(ValueError, match="timing"):
        study.metrics(cpu_seconds=1.5)
    with pytest.raises(TypeError, match="must be a number"):
        study.metrics(best="leiden")


def test_the_conclusion_shows_the_tally_and_the_link(monkeypatch):
    shown = []
    monkeypatch.setattr("workbench.replication._study.display", shown.append)
    study = Study("blondel-2008")
    study.claim("a", "Fig. 1", "…", equals(1, 1), data="original", grade="direct")
    study.claim("b", "Fig. 1", "…", equals(1, 1), data="original", grade="setup")
    study.conclude("Q < 1.")
    for words in ("Q &lt; 1.", "1 reproduced, 0 differing", "1 of 1 setup", "https://doi.org/10."):
        assert words in shown[-1].data
    with pytest.warns(Warning, match="details="):
        study.conclude("Long. " * 60)


def test_two_tables_give_no_single_verdict():
    table = pd.DataFrame({"size": [1, 2]})
    with pytest.raises(TypeError, match="as a list"):
        equals(table, table)


def test_a_study_takes_each_kind_of_graph_and_tells_them_apart(monkeypatch):
    edges = [(0, 1), (2, 1), (2, 3)]
    kinds = [{}, {"directed": True}, {"signed": True}, {"bipartite": True}]
    graphs = [wb.as_graph(edges, **kind) for kind in kinds]
    assert len({checksum(graph) for graph in graphs}) == len(kinds)
    for graph in graphs:
        monkeypatch.setattr(wb.datasets, "load", lambda *_, graph=graph, **__: graph)
        assert Study("a-paper").dataset("any").graph is graph
