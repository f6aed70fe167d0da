import json
import subprocess
import sys
from datetime import date

import pandas as pd
import pytest

import workbench as wb
from workbench.cli import main

TABLE = "from;to;minutes\na;b;1\na;c;1\nb;c;1\nd;e;1\nd;f;1\ne;f;1\nc;d;1\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "calls.csv").write_text(TABLE)
    return lambda command: (main(command.split()), *capsys.readouterr())


def test_json_alone_goes_to_standard_output(run):
    status, out, err = run("detect calls.csv --json --method cnm")
    content = json.loads(out)
    assert (status, content["n_nodes"], content["n_edges"], content["method"]) == (0, 6, 7, "cnm")
    assert content["modularity"] == pytest.approx(5 / 14)
    assert content["communities"] == [list("abc"), list("def")]
    assert "Notice:" in err and "'minutes'" in err


def test_without_edges_modularity_is_null(run, tmp_path):
    (tmp_path / "zero.txt").write_text("1 2 0\n")
    assert json.loads(run("detect zero.txt --json")[1])["modularity"] is None


def test_from_a_csv_to_a_picture_and_a_table(run, tmp_path):
    status, out, _ = run("detect calls.csv --weight minutes --plot p.png -o out.csv")
    assert status == 0 and "leiden: 2 communities, Q = 0.35714" in out
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "out.csv").read_text().split() == [
        "node,community",
        *["a,0", "b,0", "c,0", "d,1", "e,1", "f,1"],
    ]


def test_local(run, tmp_path):
    content = json.loads(run("local calls.csv --source a --json -o r.csv --plot r.svg")[1])
    assert set(content["enclosing"][0]) == set("abc")
    assert len((tmp_path / "r.csv").read_text().split()) == 7
    assert "explored from 1" in run("local karate --source 1")[1]


@pytest.mark.parametrize("labels", [[1.5, 2.5], [date(2020, 1, 1), date(2020, 1, 2)]])
def test_local_takes_labels_that_are_neither_text_nor_whole(run, labels):
    pd.DataFrame([labels], columns=["source", "target"]).to_parquet("edges.parquet")
    content = json.loads(run(f"local edges.parquet --source {labels[1]} --json")[1])
    assert list(map(str, content["order"])) == list(map(str, labels[::-1]))


def test_convert_and_datasets(run):
    assert run("convert karate club.wbg")[0] == 0
    assert run("detect club.wbg --json")[1] == run("detect karate --json")[1]
    assert run("datasets")[1].count("bundled") == 13


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("detect absent.csv", "neither a file nor a dataset"),
        ("detect karate --method lovain", "did you mean 'louvain'"),
        ("detect karate --method cnm -k 99", "34 nodes"),
        ("detect calls.csv --weight hours", "'hours'"),
        ("detect karate -o calls.csv", "exists already"),
        ("detect calls.csv -o calls.csv --overwrite", "is the input"),
        ("detect karate -o out.doc", "end its name with"),
        ("local karate --source 99", "node 99"),
        ("repro", "workbench init"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(run, tmp_path, command, message):
    status, out, err = run(command)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert (tmp_path / "calls.csv").read_text() == TABLE


@pytest.mark.parametrize(
    ("code", "also"), [("", ["numba"]), ("workbench.cli.main(['detect', 'karate'])", [])]
)
def test_start_up_loads_nothing_heavy(code, also):
    heavy = {"IPython", "dvc", "dask", "matplotlib", "pandas", "igraph", *also}
    script = f"import sys, workbench.cli\n{code}\nsys.exit(sorted({heavy} & set(sys.modules)) or 0)"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("command", ["detect {}", "local {} --source b", "convert {} out.csv"])
def test_every_command_shows_what_it_read(run, tmp_path, command):
    (tmp_path / "log.txt").write_text("9 b a 2\n9 a c 5\n")
    command = command.format("log.txt --ends 1 2 --weight 3")
    status, out, err = run(command)
    assert (status, err) == (0, "")
    assert out.startswith(
        "log: 3 nodes, 2 weighted edges\n  ends from the columns at positions 1 and 2, "
        "weights from the fourth column (position 3); first edge 'b' - 'a'\n"
    )
    if "convert" not in command:
        assert "first edge 'b' - 'a'" in run(command + " --json")[2]


def test_the_key_of_the_nodes_can_be_named(run, tmp_path):
    (tmp_path / "people.csv").write_text("name,code\nb,a\na,b\n")
    assert run("convert calls.csv out.wbg --nodes people.csv --key code")[0] == 0
    assert wb.read_graph("out.wbg").node_data["name"]["a"] == "b"


def test_names_with_commas_are_listed_between_semicolons(run, tmp_path):
    (tmp_path / "people.csv").write_text("source;target\nRoe, Ann;Doe, Bo\n")
    assert "2 nodes: Roe, Ann; Doe, Bo\n" in run("detect people.csv")[1]
