"""Directed, signed and bipartite graphs, from every format that can say so and out again."""

import gzip
import io
import json
import struct
import warnings
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import workbench as wb

pytestmark = pytest.mark.filterwarnings("ignore::workbench.Notice")

KINDS = [("directed",), ("signed",), ("directed", "signed"), ("bipartite",)]


def kind(graph):
    return tuple(x for x in ("directed", "signed", "bipartite") if getattr(graph, f"is_{x}"))


def edges(graph):
    """Each edge's weight by its ends as text, which are sorted unless their order has a meaning."""
    table, order = graph.edges(), tuple if graph.is_directed or graph.is_bipartite else sorted
    ends = zip(map(str, table["source"]), map(str, table["target"]), strict=True)
    return {tuple(order(pair)): weight for pair, weight in zip(ends, table["weight"], strict=True)}


@pytest.fixture
def read(tmp_path):
    def read(name, content, **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return wb.read_graph(tmp_path / name, **options)

    return read


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return saved(book.save)


def by_networkx(write, graph):
    return saved(lambda file: write(graph, file))


def files_of(rows):
    """The arcs among the nodes 1 to 3 in each format, written by another library where one can."""
    theirs, matrix = nx.DiGraph(), np.zeros((4, 4))
    theirs.add_weighted_edges_from((str(u), str(v), float(w)) for u, v, w in rows)
    for u, v, w in rows:
        matrix[u, v] = w
    matrix, table = matrix[1:, 1:], pd.DataFrame(rows, columns=["source", "target", "weight"])
    lines = "".join(f"{u} {v} {w}\n" for u, v, w in rows)
    square = "".join(" ".join(map(str, row)) + "\n" for row in matrix)
    return {
        "table.csv": table.assign(type="Directed").to_csv(index=False),
        "snap.txt": "# Directed graph\n" + lines,
        "out.konect": "% asym\n" + lines,
        "matrix.csv": pd.DataFrame(matrix, [1, 2, 3], [1, 2, 3]).to_csv(),
        "book.xlsx": workbook([[*table, "Type"], *([*row, "Directed"] for row in rows)]),
        "table.parquet": saved(table.assign(type="Directed").to_parquet),
        "arcs.net": "*Vertices 3\n*Arcs\n" + lines,
        "matrix.net": "*Vertices 3\n*Matrix\n" + square,
        "list.dl": "dl n=3 format=edgelist1\ndata:\n" + lines,
        "matrix.dl": "dl n=3\ndata:\n" + square,
        "a.gdf": "nodedef>name\nedgedef>node1,node2,weight DOUBLE,directed BOOLEAN\n"
        + "".join(f"{u},{v},{w},true\n" for u, v, w in rows),
        "a.gml": by_networkx(nx.write_gml, theirs),
        "a.graphml": by_networkx(nx.write_graphml, theirs),
        "a.gexf": by_networkx(nx.write_gexf, theirs),
        "a.json": json.dumps(nx.node_link_data(theirs, edges="links")),
        "sparse.mtx": saved(lambda file: scipy.io.mmwrite(file, scipy.sparse.coo_array(matrix))),
        "dense.mtx": saved(lambda file: scipy.io.mmwrite(file, matrix)),
        "a.mat": saved(lambda file: scipy.io.savemat(file, {"A": scipy.sparse.csc_array(matrix)})),
        "a.npy": saved(lambda file: np.save(file, np.pad(matrix, (1, 0)))),
        "a.npz": saved(
            lambda file: scipy.sparse.save_npz(file, scipy.sparse.csr_array(np.pad(matrix, (1, 0))))
        ),
    }


ARCS = files_of([(1, 2, 2), (2, 1, 5), (3, 2, 4), (3, 3, 7)])
SIGNED_ARCS = files_of([(1, 2, 2), (2, 1, -5), (3, 2, -4), (3, 3, -7)])


@pytest.mark.parametrize("name", ARCS)
def test_direction_is_kept_if_asked_and_else_the_option_is_named(read, name):
    graph = read(name, ARCS[name], directed=True)
    assert kind(graph) == ("directed",)
    assert edges(graph) == {("1", "2"): 2, ("2", "1"): 5, ("3", "2"): 4, ("3", "3"): 7}
    with pytest.warns(wb.Notice, match=r"directed=True.*--directed"):
        graph = read(name, ARCS[name])
    assert (kind(graph), edges(graph)) == ((), {("1", "2"): 7, ("2", "3"): 4, ("3", "3"): 7})


@pytest.mark.parametrize("name", SIGNED_ARCS)
def test_signs_are_kept_if_asked_and_else_the_option_is_named(read, name):
    content = SIGNED_ARCS[name]
    graph = read(name, content, directed=True, signed=True)
    assert edges(graph) == {("1", "2"): 2, ("2", "1"): -5, ("3", "2"): -4, ("3", "3"): -7}
    graph = read(name, content, signed=True)
    assert (kind(graph), edges(graph)) == (
        ("signed",),
        {("1", "2"): -3, ("2", "3"): -4, ("3", "3"): -7},
    )
    graph = read(name, content, directed=True, signed=True, weight=None)
    assert edges(graph) == {("1", "2"): 1, ("2", "1"): -1, ("3", "2"): -1, ("3", "3"): -1}
    with pytest.raises(ValueError, match=r"signed=True.*--signed"):
        read(name, content, directed=True)


GEXF = (
    '<gexf><graph defaultedgetype="directed"><nodes><node id="1"/><node id="2"/><node id="3"/>'
    '</nodes><edges><edge source="2" target="1"/><edge source="2" target="3" type="{}"/></edges>'
    "</graph></gexf>"
)
MIXED = {
    "a.net": "*Vertices 3\n*Arcs\n2 1\n*Edges\n2 3\n",
    "lists.net": "*Vertices 3\n*Edgeslist\n3 2\n*Arcslist\n2 1\n",
    "a.gexf": GEXF.format("undirected"),
    "mutual.gexf": GEXF.format("mutual"),
    "a.graphml": '<graphml><graph edgedefault="undirected"><node id="1"/><node id="2"/>'
    '<node id="3"/><edge source="2" target="1" directed="true"/><edge source="2" target="3"/>'
    "</graph></graphml>",
    "a.gdf": "nodedef>name\nedgedef>node1,node2,directed BOOLEAN\n2,1,true\n2,3,false\n",
    "gephi.csv": "Source,Target,Type\n2,1,Directed\n2,3,Undirected\n",
    "plain.txt": "2 1\n2 3\n3 2\n",
    "a.adjlist": "2 1 3\n3 2\n1\n",
    "a.sif": "2 pd 1 3\n3 pd 2\n",
    "neighbours.json": '{"2": [1, 3], "3": [2], "1": []}',
    "nodelist.dl": "dl n=3 format=nodelist1\ndata:\n2 1 3\n3 2\n",
}


@pytest.mark.parametrize("name", MIXED)
def test_an_arc_goes_one_way_and_an_edge_both(read, name):
    graph = read(name, MIXED[name], directed=True)
    assert edges(graph) == {("2", "1"): 1, ("2", "3"): 1, ("3", "2"): 1}


UNDIRECTED = {
    "a.gml": by_networkx(nx.write_gml, nx.Graph([("1", "2")])),
    "a.mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
    "a.metis": "2 1\n2\n1\n",
    "snap.txt": "# Undirected graph\n1 2\n",
    "out.konect": "% sym unweighted\n1 2\n",
}


@pytest.mark.parametrize("name", UNDIRECTED)
def test_no_direction_is_made_up_for_an_undirected_file(read, name):
    assert edges(read(name, UNDIRECTED[name], directed=True)) == {("1", "2"): 1, ("2", "1"): 1}


def with_signs(write):
    return by_networkx(write, nx.Graph([("1", "2", {"sign": "+"}), ("2", "3", {"sign": "-"})]))


SIGNS = {
    "a.csv": "source,target,sign\n1,2,+\n2,3,-\n",
    "a.gml": with_signs(nx.write_gml),
    "a.graphml": with_signs(nx.write_graphml),
    "a.gexf": with_signs(nx.write_gexf),
    "a.gdf": "nodedef>name\nedgedef>node1,node2,sign INT\n1,2,1\n2,3,-1\n",
    "a.sif": "1 + 2\n2 - 3\n",
    "a.metis": "3 2 1\n2 1\n1 1 3 -1\n2 -1\n",
}


@pytest.mark.parametrize("name", SIGNS)
def test_signs_may_stand_apart_from_the_weights(read, name):
    assert edges(read(name, SIGNS[name], signed=True)) == {("1", "2"): 1, ("2", "3"): -1}


INCIDENCE = np.array([[1, 0, 0, 0], [3, 1, 0, 2], [0, 0, 5, 0]])
LISTED = [(int(row) + 1, int(at) + 1, INCIDENCE[row, at]) for row, at in np.argwhere(INCIDENCE)]
LINES = "".join(f"{row} {at} {weight}\n" for row, at, weight in LISTED)
ROWS = "".join(" ".join(map(str, row)) + "\n" for row in INCIDENCE)
FRAME = pd.DataFrame(INCIDENCE, ["Ana", "Bo", "Cy"], ["golf", "choir", "chess", "judo"])
NETWORKX = nx.bipartite.from_biadjacency_matrix(scipy.sparse.csr_array(INCIDENCE))
TWO_MODES = {
    "ids.csv": "user,film,weight\n" + LINES.replace(" ", ","),
    "incidence.csv": FRAME.to_csv(),
    "incidence.xlsx": saved(FRAME.to_excel),
    "incidence.parquet": saved(FRAME.to_parquet),
    "out.konect": "% bip posweighted\n" + LINES,
    "edges.net": "*Vertices 7 3\n*Edges\n" + "".join(f"{v + 3} {u} {w}\n" for u, v, w in LISTED),
    "matrix.net": "*Vertices 7 3\n*Matrix\n" + ROWS,
    "matrix.dl": "dl nr=3 nc=4\ndata:\n" + ROWS,
    "list.dl": "dl nr=3 nc=4 format=edgelist2\ndata:\n" + LINES,
    "sparse.mtx": saved(lambda file: scipy.io.mmwrite(file, scipy.sparse.coo_array(INCIDENCE))),
    "dense.mtx": saved(lambda file: scipy.io.mmwrite(file, INCIDENCE)),
    "a.mat": saved(lambda file: scipy.io.savemat(file, {"B": INCIDENCE})),
    "a.npy": saved(lambda file: np.save(file, INCIDENCE)),
    "a.npz": saved(lambda file: scipy.sparse.save_npz(file, scipy.sparse.csr_array(INCIDENCE))),
    "a.gml": by_networkx(nx.write_gml, NETWORKX),
    "a.graphml": by_networkx(nx.write_graphml, NETWORKX),
    "a.gexf": by_networkx(nx.write_gexf, NETWORKX),
    "a.json": json.dumps(nx.node_link_data(NETWORKX, edges="links"), default=int),
}


@pytest.mark.parametrize("name", TWO_MODES)
def test_two_modes_become_sides(read, name):
    graph = read(name, TWO_MODES[name], bipartite=True)
    assert kind(graph) == ("bipartite",)
    assert sorted(graph.node_data["side"]) == [0, 0, 0, 1, 1, 1, 1]
    columns = graph.to_scipy(biadjacency=True).toarray().T.tolist()
    assert sorted(columns) == sorted(INCIDENCE.T.tolist())


@pytest.mark.parametrize("name", [x for x in TWO_MODES if x[:3] not in ("a.g", "a.j")])
def test_a_file_of_two_modes_names_the_option(read, name):
    with warnings.catch_warnings(record=True, action="always") as notices:
        try:
            assert not read(name, TWO_MODES[name]).is_bipartite
            said = " ".join(str(notice.message) for notice in notices)
        except ValueError as error:
            said = str(error)
    assert "bipartite=True" in said and "--bipartite" in said


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.dl", "dl nr=2 nc=2\ndata:\n1 1\n0 1\n"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 3\n1 1\n1 2\n2 2\n"),
        ("a.adjlist", "Ana golf choir\nBo choir\n"),
        ("numbers.adjlist", "1 1 2\n2 2\n"),
    ],
)
def test_the_sides_may_be_of_one_size(read, name, content):
    graph = read(name, content, bipartite=True)
    assert graph.to_scipy(biadjacency=True).toarray().tolist() == [[1, 1], [0, 1]]


PATH = np.array([[0, 2, 0], [2, 0, 1], [0, 1, 0]])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", ",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n"),
        ("a.dl", "dl n=3\ndata:\n0 2 0\n2 0 1\n0 1 0\n"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2\n3 2 1\n"),
        ("a.npy", saved(lambda file: np.save(file, PATH))),
    ],
    ids=["table", "dl", "matrix-market", "numpy"],
)
def test_a_symmetric_matrix_has_a_side_on_each_axis_only_if_asked(read, name, content):
    graph = read(name, content, format="biadjacency")
    assert np.array_equal(graph.to_scipy(biadjacency=True).toarray(), PATH)
    assert read(name, content, bipartite=True).n_nodes == 3


def test_an_edge_within_a_declared_side_is_named(read):
    with pytest.raises(ValueError, match=r"'Ana' and 'Bo'"):
        read("a.net", "*Vertices 3 2\n1 Ana\n2 Bo\n3 golf\n*Edges\n1 3\n1 2\n", bipartite=True)


def test_a_table_of_nodes_may_give_the_sides(read, tmp_path):
    (tmp_path / "nodes.csv").write_text("id,side\nAna,0\nBo,0\ngolf,1\njudo,1\n")
    content = "source,target\ngolf,Ana\nBo,golf\n"
    graph = read("edges.csv", content, bipartite=True, nodes=tmp_path / "nodes.csv")
    assert graph.node_data["side"].to_dict() == {"Ana": 0, "Bo": 0, "golf": 1, "judo": 1}


def sample(names):
    if names == ("bipartite",):
        rows = [("Ana", "golf", 2.5), ("Bo", "golf", 1), ("Bo", "judo", 3)]
    else:
        sign = -1 if "signed" in names else 1
        rows = [("b", "a", 2.5), ("a", "b", 1), ("c", "b", 3 * sign), ("c", "c", 0.5 * sign)]
    return wb.as_graph(rows, **dict.fromkeys(names, True))


@pytest.mark.parametrize("names", KINDS)
@pytest.mark.parametrize("suffix", [".graphml", ".gexf", ".csv", ".tsv", ".xlsx", ".wbg"])
def test_each_kind_comes_back(tmp_path, names, suffix):
    wb.write_graph(sample(names), path := tmp_path / f"out{suffix}")
    again = wb.read_graph(path, **({} if suffix == ".wbg" else dict.fromkeys(names, True)))
    assert (kind(again), edges(again)) == (names, edges(sample(names)))


@pytest.mark.parametrize("names", KINDS)
@pytest.mark.parametrize("reader", ["networkx.graphml", "networkx.gexf", "igraph.graphml"])
def test_other_libraries_read_a_partition_of_each_kind(tmp_path, names, reader):
    graph, path = sample(names), tmp_path / reader
    found = wb.Partition(graph, [0, 0, 1, 1][: graph.n_nodes])
    wb.write_partition(found, path)
    if reader == "igraph.graphml":
        theirs = igraph.Graph.Read_GraphML(str(path)).to_networkx(vertex_attr_hashable="id")
    else:
        theirs = (nx.read_gexf if path.suffix == ".gexf" else nx.read_graphml)(path)
    assert theirs.is_directed() == graph.is_directed and theirs.size() == graph.n_edges
    assert {pair: theirs.edges[pair]["weight"] for pair in edges(graph)} == edges(graph)
    assert [theirs.nodes[node]["community"] for node in graph.nodes] == found.membership.tolist()
    if graph.is_bipartite:
        assert dict(theirs.nodes(data="side")) == {"Ana": 0, "Bo": 0, "golf": 1, "judo": 1}


def test_a_saved_partition_says_what_its_quality_is(tmp_path):
    found = wb.Partition(sample(("directed",)), [0, 0, 1], resolution=0.5, objective="cpm")
    wb.write_partition(found, tmp_path / "out.json")
    content = json.loads((tmp_path / "out.json").read_text())
    assert (content["kind"], content["objective"]) == ("directed", "cpm")
    assert content["quality"] == pytest.approx(2.5 + 1 + 0.5 - 0.5 * 2)


@pytest.mark.parametrize("names", KINDS[2:])
def test_binary_files_of_version_2_open_whole(names):
    graph = wb.read_graph(Path(__file__).with_name(f"version-2-{'-'.join(names)}.wbg"))
    assert (kind(graph), edges(graph)) == (names, edges(sample(names)))
    assert graph.node_data.equals(sample(names).node_data)


@pytest.mark.parametrize(("names", "version"), [((), 1), *((names, 2) for names in KINDS)])
def test_only_a_plain_graph_is_saved_in_the_version_that_earlier_releases_open(
    tmp_path, names, version
):
    wb.write_graph(sample(names), tmp_path / "out.wbg")
    assert struct.unpack_from("<Q", (tmp_path / "out.wbg").read_bytes(), 8) == (version,)


def test_a_binary_file_can_be_read_without_its_kind():
    path = Path(__file__).with_name("version-2-directed-signed.wbg")
    assert edges(wb.read_graph(path, directed=False))["a", "b"] == 3.5
    assert set(edges(wb.read_graph(path, weight=None)).values()) == {1, -1}


@pytest.mark.parametrize("names", KINDS[2:])
def test_a_damaged_binary_file_of_version_2_never_reaches_a_kernel(read, names):
    good = Path(__file__).with_name(f"version-2-{'-'.join(names)}.wbg").read_bytes()
    refused = 0
    for place in range(8, len(good)):
        try:
            graph = read(
                f"{place}.wbg", good[:place] + bytes([good[place] ^ 1]) + good[place + 1 :]
            )
        except ValueError:
            refused += 1
            continue
        graph.to_scipy().check_format()
        assert kind(graph) == names
        if graph.is_bipartite:
            assert 2 * graph.to_scipy(biadjacency=True).nnz == graph.to_scipy().nnz
    assert refused > len(good) / 3


@pytest.mark.parametrize("saved_as", [{"bipartite": True}, {"directed": True}])
@pytest.mark.parametrize(
    "options",
    [
        {"directed": True, "bipartite": False},
        {"signed": True, "bipartite": False},
        {"directed": False, "sum_repeats": True},
        {"directed": False, "bipartite": True},
    ],
)
def test_a_binary_file_changes_its_kind_as_a_graph_does(tmp_path, saved_as, options):
    graph = wb.as_graph([("a", "b"), ("b", "a"), ("c", "b")], **saved_as)
    wb.write_graph(graph, tmp_path / "out.wbg")
    read, changed = wb.read_graph(tmp_path / "out.wbg", **options), wb.as_graph(graph, **options)
    assert (kind(read), edges(read)) == (kind(changed), edges(changed))


def test_a_packed_binary_file_is_refused_by_name(read):
    with pytest.raises(ValueError, match=r"a \.wbg file .* must not be packed"):
        read("a.gz", gzip.compress(Path(__file__).with_name("version-1.wbg").read_bytes()))
