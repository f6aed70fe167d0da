"""The report, the terminal's summary and `compare`, on graded records and on the first version."""

import json
import re
import shutil

import pandas as pd
import pytest

from workbench.replication import Study, at_least, equals, holds, in_words, under_each
from workbench.replication._compare import differences
from workbench.replication._records import read_record, write_json
from workbench.replication._report import summary, write_report

MARKUP = '<img src=x onerror="document.title=1"> & </script>'
STAGES = ["new", "old"]


def old_claim(name, verdict, data):
    texts = {"expected": "[3, 9]", "observed": "[3]", "criterion": "equal", "note": ""}
    names = {"id": f"blondel-2008/{name}", "paper": "blondel-2008", "item": "text", "claim": name}
    return names | texts | {"data": data, "verdict": verdict, "timing": False}


OLD_CLAIMS = {
    "first": old_claim("first", "reproduced", "original"),
    "second": old_claim("second", "differs", "stand-in: polblogs"),
}
RUN = {"title": "A notebook", "parameters": {"sizes": [1, 2]}, "versions": {"numpy": "2"}}
OLD_RECORD = RUN | {
    "version": 1,
    "paper": "blondel-2008",
    "datasets": {},
    "exhibits": {},
    "claims": OLD_CLAIMS,
    "findings": {"ours": old_claim("ours", "holds", "generated")},
    "errata": [{"place": "Eq. 2", "correction": "A sign."}],
}


def make_run(folder, grade="direct", modularity=0.42):
    study = Study("doe-2020", output=folder / "new", title=f"Doe {MARKUP}", link="https://a.test/")
    table = pd.DataFrame({MARKUP: [MARKUP, "."]})
    study.table("Table 1", table, MARKUP, data="original")
    most = at_least(0.9, 0.5, expected="most")
    cuts = under_each(MARKUP, {MARKUP: equals(1, 1), "other": equals(2, 1)})
    study.claim("same", "Table 1", MARKUP, equals(1, 1), data="original", grade=grade)
    graded = {"data": "original", "grade": "direct", "where": MARKUP}
    study.claim("other", "text", "…", equals(1, 2), if_differs=MARKUP, **graded)
    study.claim("cut", "text", "…", cuts, **graded)
    study.claim("most", "Fig. 1", "…", most, data="stand-in: x", grade="direct", threshold="ours")
    study.claim("size", "Fig. 1", "…", equals(1, 1), data="original", grade="setup")
    study.not_run("large", "text", "…", expected="1", note="Too slow.", **graded)
    for name, found in [("Confirmed news", True), ("Refuted news", False)]:
        check = holds(found, expected="", observed="", criterion="")
        study.finding(name.split()[0], name, check, data="original", new=True)
    study.finding("answer", "An answer", equals(1, 2), data="original", question=MARKUP)
    study.metrics(modularity=modularity)
    study.conclude("Doe is half right.", details=MARKUP)
    write_json(folder / "new/record.json", read_record(folder / "new") | RUN)
    (folder / "old").mkdir()
    write_json(folder / "old/record.json", OLD_RECORD)
    write_report(folder, STAGES)
    return folder


@pytest.fixture
def run(tmp_path):
    return make_run(tmp_path / "run")


def test_a_report_of_old_notebooks_says_why_nothing_counts_as_reproduced(run):
    write_report(run, ["old"])
    assert "Notebooks from before there were grades" in (run / "report.html").read_text("utf-8")


def test_only_direct_claims_make_the_headline(run):
    lines = [" ".join(line.split()) for line in summary(run).splitlines()]
    assert lines[:4] == [
        "reproduced differs conditional stand-in setup ungraded not judged",
        "doe-2020 1 1 0 of 1 1 of 1 1 of 1 – 1",
        "Blondel et al. (2008) 0 0 – 0 of 1 – 1 of 1 0",
        "All 1 1 0 of 1 1 of 2 1 of 1 1 of 1 1",
    ]


def test_the_report_opens_with_conclusions_and_what_is_new(run):
    page = (run / "report.html").read_text(encoding="utf-8")
    opening = page.partition('<h2 id="scorecard"')[0]
    for words in ("1 reproduced, 1 differing", "half right", "Confirmed news", "did not confirm"):
        assert words in opening
    assert 'href="https://a.test/"' in opening
    assert "Refuted news" not in opening and "Refuted news" in page
    assert "Not supported on a stand-in." in page
    assert "<img src=x" not in page and page.count("</script>") == 1


def test_the_direct_claims_that_differ_are_linked_under_the_headline(run):
    page = (run / "report.html").read_text(encoding="utf-8")
    listed = page.partition('id="differing"')[2].partition("</ul>")[0]
    assert re.findall(r'href="#(.*?)"', listed) == ["doe-2020/other"]


def test_a_record_of_the_first_version_opens_whole(run):
    record = read_record(run / "old")
    for name, claim in OLD_CLAIMS.items():
        assert claim.items() <= record["claims"][name].items()
    assert [claim["grade"] for claim in record["claims"].values()] == [None, "stand-in"]
    page = (run / "report.html").read_text(encoding="utf-8")
    assert "<dt>Expected</dt><dd>3 and 9</dd>" in page and "A sign." in page


def test_a_scorecard_without_grades_is_counted_and_compared(run, tmp_path):
    shutil.rmtree(run / "new")
    write_report(run, ["old"])
    reference = shutil.copytree(run, tmp_path / "reference")
    (reference / "scorecard.json").write_text(json.dumps(list(OLD_CLAIMS.values())))
    assert summary(reference).splitlines()[:-1] == summary(run).splitlines()[:-1]
    assert differences(run, reference, 0, 0) == []


def test_compare_sees_a_grade_and_a_metric_move(run, tmp_path):
    other = make_run(tmp_path / "other", grade="setup", modularity=0.43)
    assert differences(run, other, 0, 0) == [
        "verdict on doe-2020/same: reproduced, but check passed in the reference",
        "grade of doe-2020/same: direct, but setup in the reference",
        "metric new.modularity: 0.42, but 0.43 in the reference",
    ]
    assert len(differences(run, other, 0, 0.02)) == 2


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ((3,), "3"),
        ({10, 9}, "9 and 10"),
        ([[1, 2], [3]], "1 and 2; 3"),
        ([], "none"),
        (True, "yes"),
    ],
)
def test_values_are_put_in_words(value, words):
    assert in_words(value) == words


def test_the_filters_and_folds_work_on_a_phone(run, browser):
    phone = {"viewport": {"width": 390, "height": 800}, "offline": True}
    page = browser.new_page(**phone)
    page.goto((run / "report.html").as_uri())

    def shown():
        return [claim.get_attribute("id") for claim in page.locator(".claim:visible").all()]

    assert shown() == []
    page.select_option("[name=verdict]", "differs")
    assert shown() == ["doe-2020/other", "doe-2020/cut", "blondel-2008/second"]
    page.select_option("[name=grade]", "stand-in")
    assert shown() == ["blondel-2008/second"]
    page.select_option("[name=paper]", "doe-2020")
    assert page.inner_text("output") == "0 of 8 claims match."
    page.click("a[href='#doe-2020']")
    assert len(shown()) == 6
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    page = browser.new_page(java_script_enabled=False, **phone)
    page.goto((run / "report.html").as_uri())
    assert not page.is_visible("#filters")
    page.click("#blondel-2008 > summary")
    assert len(shown()) == 2
