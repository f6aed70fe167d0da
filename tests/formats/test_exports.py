"""What other tools export is read, or refused by its name."""

import gzip
import io
import json
import pickle
import struct
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from graphs import dense, edges_of, small_graphs
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb

pytestmark = pytest.mark.filterwarnings("ignore::workbench.Notice")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")

    def read(content, name="no-suffix", **options):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return wb.read_graph(folder / name, **options)

    return read


def saved(write, *arguments, **options):
    write(buffer := io.BytesIO(), *arguments, **options)
    return buffer.getvalue()


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ods(rows, extra=""):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(
        f"<table:table-row>{''.join(map(cell.format, x))}</table:table-row>" for x in rows
    )
    spaces = " ".join(
        f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"'
        for x in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Calls">{body}{extra}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )


def gdf(graph):
    nodes = "".join(f"'{node}',3\n" for node in graph)
    edges = "".join(f"{u},{v},{w!r}\n" for u, v, w in graph.edges(data="weight", default=1.0))
    return f"nodedef>name VARCHAR,age INT\n{nodes}edgedef>node1,node2,weight DOUBLE\n{edges}"


def table(graph):
    rows = list(graph.edges(data="weight", default=1.0))
    return pd.DataFrame(rows, columns=["source", "target", "weight"])


WRITERS = {
    "node-link": lambda g: json.dumps(nx.node_link_data(g, edges="links")),
    "node-link with edges": lambda g: json.dumps(nx.node_link_data(g, edges="edges")),
    "adjacency json": lambda g: json.dumps(nx.adjacency_data(g)),
    "cyjs": lambda g: json.dumps(nx.cytoscape_data(g)),
    "json lines": lambda g: table(g).to_json(orient="records", lines=True, double_precision=15),
    "json columns": lambda g: table(g).to_json(double_precision=15),
    "gdf": gdf,
    "parquet": lambda g: table(g).to_parquet(),
    "ods": lambda g: ods([["source", "target", "weight"], *table(g).to_numpy()]),
}


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=12)
@given(small_graphs())
def test_labelled_graphs_come_back(read, name, graph):
    theirs = nx.relabel_nodes(graph.to_networkx(), "nöde {}".format)
    assert edges_of(read(WRITERS[name](theirs))) == pytest.approx(edges_of(wb.as_graph(theirs)))


@settings(max_examples=25)
@given(small_graphs(weights=[None]))
def test_lists_of_neighbours_come_back(read, graph):
    theirs = graph.to_networkx()
    both_ways = "".join(" ".join(map(str, [node, *theirs[node]])) + "\n" for node in theirs)
    sif = "".join(
        "\t".join(map(str, [u, "pp", *theirs[u]] if theirs[u] else [u])) + "\n" for u in theirs
    )
    for ours in (
        read(saved(lambda file: nx.write_adjlist(theirs, file))),
        read(both_ways, "graph.adjlist"),
        read(sif, "graph.sif"),
    ):
        assert (edges_of(ours), ours.n_nodes) == (edges_of(graph), graph.n_nodes)


@settings(max_examples=12)
@given(small_graphs())
def test_matrices_come_back(read, graph):
    matrix = graph.to_scipy()
    for content in (
        saved(scipy.sparse.save_npz, matrix),
        saved(scipy.sparse.save_npz, matrix.tocoo(), compressed=False),
        saved(np.save, matrix.toarray()),
        saved(np.savez, weights=matrix.toarray(), ages=np.arange(3)),
        saved(scipy.io.savemat, {"A": matrix.toarray(), "about": "text"}),
        saved(scipy.io.savemat, {"Problem": {"A": matrix, "id": 7}}, do_compression=True),
    ):
        assert np.allclose(dense(read(content)), dense(graph))


# Each is the triangle k - l - m with the tail m - n.
TEXTS = {
    "sif": "k pp l m\nl pd m\nm pp n\n",
    "sif of other words": "k\tbinds to\tl\tm\nl\tbinds to\tm\nm\tbinds to\tn\n",
    "cytoscape's edges": "SUID,interaction,name\n7,pp,k (pp) l\n8,pp,k (pp) m\n9,a b,l (a b) m\n"
    "10,pp,m (pp) n\n",
    "biogrid": "#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\t"
    "Official Symbol Interactor A\tOfficial Symbol Interactor B\tScore\n"
    "5\t1\t2\tk\tl\t-\n8\t1\t3\tk\tm\t-\n9\t2\t3\tl\tm\t2.5\n12\t3\t-\tm\tn\t-\n",
    "string": "protein1 protein2 combined_score\nk l 1\nk m 1\nl m 1\nm n 1\n",
    "string below a title": "Export\n#node1\tnode2\tfusion\nk\tl\t0\nk\tm\t0\nl\tm\t0\nm\tn\t0\n",
    "write.table": '"from" "to" "weight"\n"1" "k" "l" 1\n"2" "k" "m" 1\n'
    '"5" "l" "m" 1\n"6" "m" "n" 1\n',
    "write.table without quotes": "from,to\n1,k,l\n2,k,m\n3,l,m\n4,m,n\n",
    "adjacency list": "k l m\nl k m\nm k l n\nn m\n",
    "adjacency list with colons": "k: l, m\nl: m\nm: n\n",
    "gdf": "nodedef> name,label VARCHAR(32)\nk,'K, jr'\nl,\nm,M\nn,N\n"
    "edgedef> node1,node2,weight DOUBLE default 1\nk,l\nk,m,1\nl,m,1.0\nm,n,1\n",
    "d3 by position": '{"nodes": [{"name": "k"}, {"name": "l"}, {"name": "m"}, {"name": "n"}], '
    '"links": [{"source": 0, "target": 1, "value": 1}, {"source": 0, "target": 2}, '
    '{"source": 1, "target": 2}, {"source": 2, "target": 3}]}',
    "cyjs": json.dumps(
        {
            "elements": {
                "nodes": [{"data": {"id": str(ord(x)), "name": x, "SUID": ord(x)}} for x in "klmn"],
                "edges": [
                    {"data": {"source": str(ord(u)), "target": str(ord(v))}}
                    for u, v in ("kl", "km", "lm", "mn")
                ],
            }
        }
    ),
    "json of neighbours": '{"k": ["l", "m"], "l": ["m"], "m": ["n"]}',
    "pajek below a title": "Our class\n*Vertices 4\n1 k\n2 l\n3 m\n4 n\n"
    "*Edges\n1 2\n1 3\n2 3\n3 4\n",
}


@pytest.mark.parametrize("name", TEXTS)
def test_each_export_is_told_from_its_content(read, name):
    text = TEXTS[name]
    for content in (
        text,
        text.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(text.encode()),
    ):
        assert edges_of(read(content)) == dict.fromkeys(map(frozenset, ("kl", "km", "lm", "mn")), 1)


@pytest.mark.parametrize(
    "text",
    [
        "%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 2\n2 1\n3 2\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n% 2 3 3\n2 1\n3 2\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n2,1\n3,2\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 4\n2 1 1\n1 2 1\n3 2 1\n2 3 1\n",
        "3 3 2\n2 1\n3 2\n",
    ],
)
def test_loose_matrix_market(read, text):
    assert edges_of(read(text, "a.mtx")) == {frozenset("12"): 1, frozenset("23"): 1}


def test_a_nodexl_workbook_has_its_vertices(read):
    book = openpyxl.Workbook()
    sheets = {
        "Vertices": [[None, "Labels", "Metrics"], ["Vertex", "Label", "Degree"], ["k", "K"], ["z"]],
        "Edges": [[None, None, "Looks", "Other"], ["Vertex 1", "Vertex 2", "Color", "Edge Weight"]],
    }
    sheets["Edges"].append(["k", "l", None, 4])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    graph = read(saved(book.save))
    assert (graph.nodes, graph.degrees.tolist()) == (("k", "l", "z"), [4, 4, 0])
    assert graph.node_data.Label["k"] == "K"


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ('*Vertices 3\n*Arcs :1 "a"\n1 2\n*Arcs :2 "b"\n2 3\n', "2 relations"),
        ("dl n=2 format=edgelist1\ndata:\n1 2\n", "directed"),
        ("nodedef>name\nedgedef>node1,node2,directed BOOLEAN\nk,l,true\n", "directed"),
        ('{"directed": true, "nodes": [], "links": [{"source": 1, "target": 2}]}', "directed"),
    ],
)
def test_what_is_lost_gets_a_notice(read, text, notice):
    with pytest.warns(wb.Notice, match=notice):
        read(text)


@pytest.mark.parametrize(
    ("content", "name", "kind"),
    [
        ("/* drawn */\ndigraph\n{\nk -> l\n}\n", "x", "DOT"),
        ("k -- l\n", "x.gv", "DOT"),
        ('[{"CXVersion": "2.0"}, {"nodes": []}]', "x", "CX"),
        ("# k\nl 2\nm 1\n# l\nm 3\n", "x", "LGL"),
        ("c roads\np sp 2 1\na 1 2 7\n", "x", "DIMACS"),
        ("1 k\n2 l\n#\n1 2\n", "x", "TGF"),
        ("LEDA.GRAPH\nstring\nint\n", "x", "LEDA"),
        ("*Node data\nID\nk\n*Tie data\nfrom to\nk l\n", "x", "VNA"),
        ("<http://a/k> <http://a/knows> <http://a/l> .\n", "x", "RDF"),
        ('<graph xmlns="http://www.cs.rpi.edu/XGMML"/>', "x", "XGMML"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", "x", r"\.xls"),
        (b"MATLAB 7.3 MAT-file\0", "x", "MATLAB 7.3"),
        (b"ARROW1\0\0", "x", "Feather"),
        (gzip.compress(b"X\n\0\0\0\3"), "x", "R data"),
        (pickle.dumps([(1, 2)]), "x", "pickle"),
        (saved(np.save, np.array([{}])), "x", "pickled"),
        (zipped({"CytoscapeSession-1/a.xgmml": ""}), "x", "Cytoscape session"),
        ('{"communities": [["k"]], "seed": 0}', "x", "JSON has the keys"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isalnum() else "",
)
def test_other_formats_are_refused_by_name(read, content, name, kind):
    with pytest.raises(ValueError, match=kind):
        read(content, name)


def npy_that_claims(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return saved(np.lib.format.write_array_header_1_0, header)


CELLS = saved(scipy.io.savemat, {"A": np.full((1, 5), 1.0, object)})
REPEATED = (
    '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type='
    '"float" office:value="1" table:number-columns-repeated="16000"/></table:table-row>'
)
PAST_THE_LIMITS = {
    "json": lambda: "[" * 10**5,
    "npy": lambda: npy_that_claims((10**6, 10**6)),
    "npz": lambda: saved(scipy.sparse.save_npz, scipy.sparse.coo_array((10**9, 10**9))),
    "mat": lambda: CELLS.replace(struct.pack("<ii", 1, 5), struct.pack("<ii", 10**5, 10**5)),
    "packed mat": lambda: saved(
        scipy.io.savemat, {"A": np.zeros((3000, 3000))}, do_compression=True
    ),
    "ods": lambda: ods([], REPEATED),
    "parquet": lambda: pd.DataFrame(
        np.zeros((9 * 10**6, 2), np.int8), columns=["a", "b"]
    ).to_parquet(),
    "title": lambda: "Remark\n".join(map(str, range(22))) + ",\nfrom,to\nk,l\n",
}


@pytest.mark.parametrize("name", PAST_THE_LIMITS)
def test_a_file_past_the_limits_is_refused(read, name):
    with pytest.raises(ValueError, match="limit"):
        read(PAST_THE_LIMITS[name]())


PATH = scipy.sparse.csc_array([[0.0, 2, 0], [2, 0, 3], [0, 3, 0]])
SOUND = {name: text.encode() for name, text in TEXTS.items()} | {
    "npy": saved(np.save, PATH.toarray()),
    "npz": saved(scipy.sparse.save_npz, PATH),
    "mat": saved(scipy.io.savemat, {"P": {"A": PATH, "name": "path"}})[:19].ljust(116)
    + saved(scipy.io.savemat, {"P": {"A": PATH, "name": "path"}})[116:],
    "parquet": table(nx.path_graph("klm")).to_parquet(),
    "ods": ods(["kl", "lm"]),
}
PIECES = [b"", *(bytes([byte]) for byte in b'\n\t ,;"[]{}:019-\0\x01\x0e\xff')]


@pytest.mark.parametrize("name", SOUND)
@settings(max_examples=60)
@given(st.lists(st.tuples(st.floats(0, 1), st.sampled_from(PIECES)), max_size=3))
def test_a_damaged_file_gives_a_graph_or_an_error(read, name, edits):
    content = SOUND[name]
    for place, piece in edits:
        at = int(place * 79193) % len(content)
        content = content[:at] + piece + content[at + 1 :]
    try:
        graph = read(content)
    except ValueError as error:
        assert "no-suffix: " in str(error)
    else:
        assert len(set(graph.nodes)) == len(graph.node_data) == graph.n_nodes
        assert np.isfinite(graph.degrees).all()
