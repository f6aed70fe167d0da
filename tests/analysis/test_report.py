import csv
import re
from html.parser import HTMLParser

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import workbench as wb
from workbench.analysis._internal import findings
from workbench.cli import main
from workbench.replication import analyst


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links = set(), set()
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links |= {value for name, value in attributes if name in ("href", "src")}


def test_the_report_opens_with_findings_and_saves_every_node(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = nx.ring_of_cliques(22, 5)
    names = {node: f"=<blink>{node}" for node in graph}
    nx.to_pandas_edgelist(graph).to_csv("calls.csv", index=False, sep=";")
    people = {"id": list(graph), "who": names.values(), "team": [f"t{n // 5}" for n in graph]}
    pd.DataFrame(people).to_csv("people.csv", index=False)
    command = "analyse calls.csv --nodes people.csv --delimiter ; --label who -o out"
    assert main(command.split()) == 0

    html = (tmp_path / "out/index.html").read_text("utf-8")
    page = Page(html)
    assert html.index("Leiden finds") < html.index("<iframe") < html.index('class="code"')
    assert html.count('<div class="code">') > html.count("<details>") > 0
    assert "p ≤ 0.048" in html and re.search(r"z = \d", html)
    assert "blink" not in page.tags and "&lt;blink&gt;" in html
    files = [link for link in page.links if not link.startswith("data:")]
    assert "membership.csv" in files
    assert all((tmp_path / "out" / link).is_file() for link in files)

    members = pd.read_csv("out/membership.csv")
    assert dict(zip(members.node, members.name.str[1:], strict=True)) == names
    assert members.stability.between(0, 1).all()
    assert (
        len(pd.read_csv("out/stability.csv")) == pd.read_csv("out/attribute.csv").nodes.sum() == 110
    )
    for table in (tmp_path / "out").glob("*.csv"):
        rows = csv.reader(table.read_text("utf-8").splitlines())
        assert not any(cell.startswith("=") for row in rows for cell in row), table.name
    assert main(command.split()) == 2


@pytest.mark.parametrize("arguments", ["missing.csv", "karate --label nothing"])
def test_bad_input_gets_one_message_and_leaves_nothing(arguments, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["analyse", *arguments.split(), "-o", "out"]) == 2
    assert capsys.readouterr().err.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_a_portrait_tells_planted_traits_and_no_others():
    graph, rng = nx.ring_of_cliques(4, 20), np.random.default_rng(0)
    for node, data in graph.nodes(data=True):
        data["team"] = "red" if node < 20 else "blue"
        data["age"] = node + 100 * (20 <= node < 40)
        data["coin"] = rng.choice(["heads", "tails"])
        data["name"] = f"{'Jazz' if node >= 60 else 'The'} band {node}"
    found = wb.leiden(graph)
    told = findings.community_portraits(found, "name", pd.Series(np.ones(80))).sets_it_apart
    assert "team is “red” for 100% of its members, against 25% of all nodes" in told[0]
    assert "age is high: a median of 129.5" in told[1]
    assert "Words typical of its names: jazz." in told[3]
    assert "coin" not in " ".join(told)


def test_the_number_of_a_department_is_no_amount():
    graph = nx.ring_of_cliques(20, 5)
    nx.set_node_attributes(graph, {node: node // 5 for node in graph}, "department")
    told = findings.community_portraits(wb.leiden(graph), False, pd.Series(np.ones(100)))
    assert told.sets_it_apart[0].startswith("department is “0” for 100%")


def test_the_most_marked_value_sets_a_community_apart_not_the_commonest():
    graph = nx.ring_of_cliques(4, 100)
    kinds = ["firm"] * 55 + ["show"] * 45 + (["firm"] * 20 + ["other"] * 80) * 3
    nx.set_node_attributes(graph, dict(enumerate(kinds)), "kind")
    told = findings.community_portraits(wb.leiden(graph), False, pd.Series(np.ones(400)))
    assert told.sets_it_apart[0].startswith("kind is “show” for 45%")


def test_lone_nodes_and_pairs_do_not_flatter_the_stability():
    graph = nx.disjoint_union_all([nx.cycle_graph(10), nx.empty_graph(98), nx.path_graph(2)])
    counted = findings.at_stake(pd.Series([0.5] * 10 + [1.0] * 100), wb.leiden(graph))
    told = findings.about_seeds(counted, 20, 110)
    assert "0 of the 10 nodes" in told and "is 0.50" in told and "out 100 nodes" in told
    assert "Of these, 98 are single nodes." in findings.how_many(wb.leiden(graph), "leiden")


def test_a_method_without_chance_is_not_praised_for_its_stability(monkeypatch):
    shown, report = [], analyst.Report("karate")
    monkeypatch.setattr(analyst, "_show", shown.append)
    found, ones = wb.detect(report.graph, "walktrap"), pd.Series(np.ones(34))
    report.show_communities(found, ones)
    chance, plateaus = wb.significance(report.graph), pd.DataFrame()
    report.show_findings({"walktrap": found}, ones, 20, chance, plateaus)
    assert "proves nothing" in shown[-1] and "firm place" not in shown[-1]


def test_a_bound_on_p_is_rounded_up():
    assert "p ≤ 0.033," in repr(wb.significance(nx.ring_of_cliques(4, 5), samples=30))


def test_noise_is_not_called_structure():
    noise = wb.generators.random_with_degrees(wb.generators.four_groups(4), 5)
    chance = wb.significance(noise)
    assert findings.verdict(chance, pd.Series([1.0])).startswith("Do not rely")
    assert not chance.p_is_at_floor and "p = " in repr(chance)


def test_on_a_plateau_the_partition_holds_still():
    sweep = wb.resolution_sweep(wb.datasets.load("netscience"), np.logspace(-0.5, 0.5, 15))
    runs = sweep.to_frame().groupby("plateau")
    assert runs.size().max() > 1
    assert (runs.communities.nunique() == 1).all()
    for _, run in runs:
        first, last = (sweep.partitions[step] for step in run.index[[0, -1]])
        assert wb.adjusted_rand(first, last) >= 0.99
