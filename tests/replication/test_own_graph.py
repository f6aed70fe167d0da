"""The papers' notebooks that take any network run on a small one, or say what it lacks."""

from pathlib import Path

import pytest

from workbench.cli import main

PAPERS = Path(__file__).parents[2] / "notebooks" / "papers"


def run(stage, folder, *parameters):
    options = [word for each in ("network=karate", *parameters) for word in ("-p", each)]
    return main(["run", str(PAPERS / f"{stage}.ipynb"), *options, "-o", str(folder / "run")])


@pytest.mark.parametrize(
    ("stage", "fewer"),
    [("clauset-newman-moore-2004-amazon", "resamples=5"), ("clauset-2005", "sampled_sources=34")],
)
def test_a_stage_for_a_large_network_runs_on_the_karate_club(stage, fewer, tmp_path):
    assert run(stage, tmp_path, fewer) == 0
    assert "stand-in: karate" in (tmp_path / "run" / "record.json").read_text("utf-8")


def test_a_missing_attribute_is_named_with_those_that_exist(tmp_path, capsys):
    assert run("blondel-2008-phone", tmp_path) != 0
    assert "no node attribute 'leaning'. Set `attribute` to one of ['" in capsys.readouterr().err
