"""The papers' notebooks that take any network run on a small one, or say what it lacks."""

import re
from pathlib import Path

import networkx as nx
import pytest

import workbench as wb
from workbench.cli import main

PAPERS = Path(__file__).parents[2] / "notebooks" / "papers"


def run(stage, folder, *parameters, network="karate", given_as="network"):
    options = [word for each in (f"{given_as}={network}", *parameters) for word in ("-p", each)]
    return main(["run", str(PAPERS / f"{stage}.ipynb"), *options, "-o", str(folder / "run")])


@pytest.mark.parametrize(
    ("stage", "fewer"),
    [("clauset-newman-moore-2004-amazon", "resamples=5"), ("clauset-2005", "sampled_sources=34")],
)
def test_a_stage_for_a_large_network_runs_on_the_karate_club(stage, fewer, tmp_path):
    assert run(stage, tmp_path, fewer) == 0
    record = (tmp_path / "run" / "record.json").read_text("utf-8")
    assert "stand-in: karate" in record
    assert not re.search(r"nan%|-\d+% lower|keeps the power law", record)


def test_a_single_community_is_refused_with_the_reason(tmp_path, capsys):
    star = nx.star_graph(9)
    nx.set_node_attributes(star, "left", "leaning")
    nx.write_graphml(star, tmp_path / "star.graphml")
    assert run("blondel-2008-phone", tmp_path, network=tmp_path / "star.graphml") != 0
    assert "Louvain finds only one" in capsys.readouterr().err


def test_a_missing_attribute_is_named_with_those_that_exist(tmp_path, capsys):
    assert run("blondel-2008-phone", tmp_path) != 0
    assert "no node attribute 'leaning'. Set `attribute` to one of ['" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("stage", "given_as"), [("clauset-2005", "network"), ("girvan-newman-2002", "collaborations")]
)
def test_a_graph_without_communities_is_refused_with_the_reason(stage, given_as, tmp_path, capsys):
    wb.write_graph(nx.complete_graph(8), tmp_path / "clique.csv")
    assert run(stage, tmp_path, network=tmp_path / "clique.csv", given_as=given_as) != 0
    assert "with 8 nodes, is too small or too uniform" in capsys.readouterr().err
