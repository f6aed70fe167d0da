import hashlib
import http.server
import os
import socket
import threading

import networkx
import pytest

import workbench as wb
from workbench.cli import main
from workbench.datasets._catalogue import CATALOGUE, Entry
from workbench.datasets._internal import read_file_or_dataset

pytestmark = pytest.mark.filterwarnings("ignore:Downloading")

CONTENT = b"*Vertices 3\n*Edges\n1 2\n2 3\n3 3\n"


@pytest.mark.parametrize("name", CATALOGUE)
def test_each_dataset_has_its_counts(name):
    if CATALOGUE[name].files and "WORKBENCH_DATA" not in os.environ:
        pytest.skip("needs the downloads, in the folder that WORKBENCH_DATA names")
    graph = wb.datasets.load(name)
    assert (graph.n_nodes, graph.n_edges) == (CATALOGUE[name].nodes, CATALOGUE[name].edges)
    assert graph.is_weighted == graph.is_signed  # whose weights are 1 and −1
    kinds = [name for name in ("directed", "signed", "bipartite") if getattr(graph, f"is_{name}")]
    assert kinds == [CATALOGUE[name].kind] or (
        CATALOGUE[name].kind in ("plain", "in time") and not kinds
    )


def test_the_southern_women_are_those_of_networkx():
    theirs, graph = networkx.davis_southern_women_graph(), wb.datasets.load("southern-women")
    assert graph.node_data["side"].to_dict() == dict(theirs.nodes(data="bipartite"))
    assert set(zip(graph.edges().source, graph.edges().target, strict=True)) == set(theirs.edges)
    assert not wb.datasets.load("southern-women", bipartite=False).is_bipartite


@pytest.mark.skipif("WORKBENCH_DATA" not in os.environ, reason="needs the downloads")
def test_the_downloaded_datasets_of_other_kinds():
    mail = wb.datasets.load("email-eu-core", directed=False)
    assert (mail.n_edges, mail.node_data["department"].nunique()) == (16_064, 42)
    signs = wb.datasets.load("bitcoin-otc").edges().weight
    assert signs.value_counts().to_dict() == {1: 18_281, -1: 3_153}
    assert wb.datasets.load("slovene-parties", weight=True).edges().weight.min() == -254
    school = wb.datasets.load("primary-school", weight=True)
    contacts = wb.datasets.contacts("primary-school")
    assert len(contacts) == school.edges().weight.sum() == 125_773
    assert {*contacts.source, *contacts.target} == set(school.nodes)
    assert (contacts.time.dt.date.nunique(), school.node_data["class"].nunique()) == (2, 11)


def test_a_dataset_named_on_the_command_line_has_its_opposite_arcs_summed(monkeypatch):
    arcs = wb.as_graph([(0, 1), (1, 0), (1, 2)], directed=True)
    monkeypatch.setattr("workbench.datasets.read_bundled", lambda name: arcs)
    graph = read_file_or_dataset("karate", {"directed": False, "sum_repeats": True})
    assert graph.edges()["weight"].tolist() == [2, 1]


def test_labels_and_weights():
    members = wb.datasets.load("karate").node_data
    assert members.index[members.faction != members.club].tolist() == [9]
    assert wb.datasets.load("lesmis", weight=True).edges().weight.max() == 31
    with pytest.raises(ValueError, match="did you mean 'karate'"):
        wb.datasets.load("karat")


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(404 if self.path == "/absent" else 200)
        self.send_header("Content-Length", len(CONTENT))
        self.end_headers()
        self.wfile.write({"/cut": CONTENT[:5], "/other": CONTENT[::-1]}.get(self.path, CONTENT))

    def log_message(self, *_):
        pass


@pytest.fixture
def offer(monkeypatch, tmp_path):
    """Put a dataset in the catalogue, with its file at a path of our own loopback server."""
    server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("WORKBENCH_CACHE", str(tmp_path))
    monkeypatch.setenv("WORKBENCH_OFFLINE", "0")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")

    def offer(path, port=server.server_port):
        source = {
            "url": f"http://127.0.0.1:{port}{path}",
            "sha256": hashlib.sha256(CONTENT).hexdigest(),
        }
        monkeypatch.setitem(CATALOGUE, "trial", Entry(3, 2, "", "", {"trial.net": source}))

    yield offer
    server.shutdown()
    server.server_close()


def test_a_download_is_kept(offer):
    offer("/good")
    assert wb.datasets.load("trial").n_edges == 2
    offer("/absent")
    assert wb.datasets.load("trial").n_edges == 2


@pytest.mark.parametrize(
    ("path", "cause"), [("/absent", "404"), ("/cut", "broke off"), ("/other", "checksum")]
)
def test_a_failed_download_says_where_to_put_the_file(offer, tmp_path, capsys, path, cause):
    offer(path)
    assert main(["datasets", "fetch", "trial"]) == 2
    message = capsys.readouterr().err
    assert cause in message and str(tmp_path) in message
    assert not list(tmp_path.iterdir())


def test_without_a_network(offer):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        offer("/good", deaf.getsockname()[1])
        with pytest.raises(OSError, match="no connection"):
            wb.datasets.load("trial")


def test_a_wrong_file_on_disk_is_refused_and_left_alone(offer, tmp_path):
    offer("/good")
    (tmp_path / "trial.net").write_text("mine")
    with pytest.raises(OSError, match="checksum differs"):
        wb.datasets.load("trial")
    assert (tmp_path / "trial.net").read_text() == "mine"
