"""GraphML, GEXF and GML are read a piece at a time."""

import tracemalloc

import networkx as nx
import pytest
from graphs import edges_of

import workbench as wb
from workbench.formats import _gml, _xml

pytestmark = pytest.mark.filterwarnings("ignore::workbench.Notice")

WRITERS = {".graphml": nx.write_graphml, ".gexf": nx.write_gexf, ".gml": nx.write_gml}


@pytest.mark.parametrize("piece", [1, 7, 100])
@pytest.mark.parametrize("suffix", WRITERS)
def test_a_piece_may_end_anywhere(tmp_path, monkeypatch, suffix, piece):
    monkeypatch.setattr(_xml, "_BYTES_AT_ONCE", piece)
    monkeypatch.setattr(_gml, "_BYTES_AT_ONCE", piece)
    theirs = nx.relabel_nodes(nx.les_miserables_graph(), lambda name: f"{name} [é] #1")
    nx.set_node_attributes(theirs, {node: len(node) / 4 for node in theirs}, "length")
    WRITERS[suffix](theirs, tmp_path / f"graph{suffix}")
    ours = wb.read_graph(tmp_path / f"graph{suffix}")
    assert list(ours.nodes) == list(theirs)
    assert edges_of(ours) == {frozenset((u, v)): w for u, v, w in theirs.edges(data="weight")}
    assert ours.node_data["length"].tolist() == [len(node) / 4 for node in theirs]


@pytest.mark.parametrize("piece", [3, 2**16])
def test_a_fault_in_gml_keeps_its_line(tmp_path, monkeypatch, piece):
    monkeypatch.setattr(_gml, "_BYTES_AT_ONCE", piece)
    text = 'graph [\n# Łódź\nnode [ id 1 note "a\nb" ]\n\nedge [ source 1 target 2 ]\n]'
    (tmp_path / "graph.gml").write_text(text, encoding="utf-8")
    with pytest.raises(ValueError, match="line 6: an edge ends at 2"):
        wb.read_graph(tmp_path / "graph.gml")


def test_edges_may_precede_their_nodes_and_keys_follow_them(tmp_path, monkeypatch):
    monkeypatch.setattr(_xml, "_BYTES_AT_ONCE", 16)
    (tmp_path / "graph.graphml").write_text(
        '<graphml><graph><edge source="c" target="b"><data key="k">2.5</data></edge>'
        '<node id="a"><graph><node id="b"/></graph></node><node id="c"/></graph>'
        '<key id="k" for="edge" attr.name="weight" attr.type="double"/></graphml>'
    )
    graph = wb.read_graph(tmp_path / "graph.graphml")
    assert graph.nodes == ("a", "b", "c")
    assert edges_of(graph) == {frozenset("bc"): 2.5}


# The tersest spellings, which leave the least room.
TERSE = {
    ".gml": ("graph [\n", "node [ id {} ]\n", "edge [ source {} target {} weight 2 ]\n", "]"),
    ".graphml": (
        "<graphml><graph>",
        '<node id="n{}"/>',
        '<edge source="n{}" target="n{}"/>',
        "</graph></graphml>",
    ),
    ".gexf": (
        "<gexf><graph>",
        '<node id="{}"/>',
        '<edge source="{}" target="{}" weight="2"/>',
        "</graph></gexf>",
    ),
}


@pytest.mark.parametrize("suffix", TERSE)
def test_reading_takes_at_most_five_bytes_per_byte(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(_xml, "_BYTES_AT_ONCE", 2**10)
    (head, node, edge, tail), n = TERSE[suffix], 3_000
    edges = [edge.format(i, (i + step) % n) for i in range(n) for step in (1, 2, 3)]
    path = tmp_path / f"graph{suffix}"
    path.write_text(head + "".join(map(node.format, range(n))) + "".join(edges) + tail)
    assert wb.read_graph(path).n_edges == 3 * n  # and all that it imports is loaded
    tracemalloc.start()
    try:
        wb.read_graph(path)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 5 * path.stat().st_size
