"""What the everyday idioms of pandas, NumPy, igraph and R leave behind is read as it was meant."""

import io
import warnings

import igraph
import numpy as np
import pandas as pd
import pytest
from graphs import edges_of

import workbench as wb

pytestmark = pytest.mark.filterwarnings("ignore::workbench.Notice")

ROWS = [(3, 1, 2), (1, 0, 7), (3, 0, 4), (0, 4, 5), (4, 2, 1), (2, 5, 8), (4, 5, 3), (5, 6, 6)]
VISITS = pd.DataFrame(
    [[1, 0, 1], [1, 1, 0], [0, 1, 1], [0, 0, 1], [1, 0, 0]],
    index=["Ida", "Jon", "Kai", "Lea", "Max"],
    columns=["fair", "picnic", "dance"],
)
VISITED = {frozenset(pair): 1 for pair, went in VISITS.stack().items() if went}


def pairs_of(graph):
    return set(edges_of(graph))


@pytest.fixture(params=[int, "n{}".format], ids=["numbers", "names"])
def edges(request):
    rows = [(request.param(u), request.param(v), w) for u, v, w in ROWS]
    return pd.DataFrame(rows, columns=["who", "whom", "weight"])


@pytest.fixture
def right(edges):
    return {frozenset(map(str, (u, v))): w for u, v, w in edges.itertuples(index=False)}


@pytest.fixture
def matrix(edges):
    nodes = pd.unique(edges[["who", "whom"]].to_numpy().ravel())
    half = edges.pivot(index="who", columns="whom", values="weight")
    half = half.reindex(index=nodes, columns=nodes).fillna(0).rename_axis(index=None, columns=None)
    return half + half.T


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "table.txt").write_text(text, encoding="utf-8")
        return wb.read_graph(tmp_path / "table.txt", **options)

    return read


def test_the_heading_of_a_nameless_series_is_no_edge(edges, right, read):
    sizes = edges.loc[edges.index.repeat(edges["weight"])].groupby(["who", "whom"]).size()
    for text in (sizes.to_csv(), sizes.reset_index().to_csv()):
        assert edges_of(read(text)) == right
        assert edges_of(wb.as_graph(pd.read_csv(io.StringIO(text)))) == right


def test_a_stacked_or_melted_matrix_lists_its_edges(matrix, right, read):
    for table in (matrix.stack().reset_index(), matrix.reset_index().melt("index")):
        assert pairs_of(wb.as_graph(table)) == pairs_of(read(table.to_csv())) == set(right)
    assert pairs_of(wb.as_graph(matrix.melt(ignore_index=False))) == set(right)


def test_a_matrix_survives_the_ways_of_saving_it(matrix, right, read):
    assert edges_of(read(matrix.to_csv(index=False))) == right
    assert edges_of(read(matrix.reset_index().to_csv())) == right
    assert edges_of(read((matrix > 0).to_csv())) == dict.fromkeys(right, 1)


@pytest.mark.parametrize("n", [4, 6, 12])
def test_a_symmetric_matrix_does_not_lose_its_first_row_as_labels(n, read):
    cells = np.triu(np.random.default_rng(n).permutation(n * n).reshape(n, n) + 0.5, 1)
    frame = pd.DataFrame(cells + cells.T)
    for graph in (wb.as_graph(frame), read(frame.to_csv(index=False, header=False))):
        assert graph.n_nodes == n
        assert graph.edges()["weight"].sum() == cells.sum()


def test_pivot_tables(edges, right, read):
    assert edges_of(wb.as_graph(edges.pivot_table(index="who", columns="whom"))) == right
    saved = edges.pivot(index="who", columns="whom", values="weight").to_csv()
    with pytest.raises(ValueError, match=r"pivot table.*format='matrix'"):
        read(saved)
    assert edges_of(read(saved, format="matrix")) == right
    with pytest.warns(wb.Notice, match="'All' is taken as a node"):
        wb.as_graph(pd.crosstab(edges["who"], edges["whom"], margins=True))


def test_containers_that_are_not_rows(edges, right):
    named = edges.set_axis(["from", "to", "weight"], axis=1)
    assert edges_of(wb.as_graph(named.to_dict())) == right
    assert pairs_of(wb.as_graph(edges.groupby("who")["whom"].apply(list))) == set(right)


def test_igraphs_adjacency_list_is_not_read_as_edges():
    ring = igraph.Graph.Ring(6)
    with pytest.warns(wb.Notice, match="neighbours"):
        graph = wb.as_graph(ring.get_adjlist())
    assert pairs_of(graph) == pairs_of(wb.as_graph(ring))


def test_rs_table_with_numbered_nodes_and_weights(read):
    lines = [f'"{i}" {u + 1} {v + 1} {w}' for i, (u, v, w) in enumerate(ROWS, 1)]
    graph = read("\n".join(['"from" "to" "weight"', *lines]))
    assert edges_of(graph) == {frozenset((str(u + 1), str(v + 1))): w for u, v, w in ROWS}


@pytest.mark.parametrize("marks", [(1, 0), ("x", None), ("Yes", "No"), (True, False)])
def test_people_by_events_in_any_marks(marks, read):
    table = VISITS.map(lambda went: marks[1 - went])
    assert edges_of(wb.as_graph(table)) == edges_of(read(table.to_csv())) == VISITED
    assert edges_of(read(table.rename_axis("person").reset_index().to_csv())) == VISITED


@pytest.mark.parametrize("place", [0, 1, 3])
def test_people_by_events_with_a_column_of_words_is_never_edges(place, read):
    table = VISITS.copy()
    table.insert(place, "town", ["Ulm", "Ulm", "Kiel", "Hof", "Kiel"])
    for way, data in ((wb.as_graph, table), (read, table.to_csv())):
        with pytest.raises(ValueError, match="format='matrix'"):
            way(data)
        with pytest.warns(wb.Notice, match="left out: 'town'"):
            assert edges_of(way(data, format="matrix")) == VISITED


@pytest.mark.parametrize("column", range(3))
@pytest.mark.parametrize("row", [0, 3])
def test_people_by_events_with_a_dirty_cell_is_never_edges(row, column, read):
    table = VISITS.astype(object)
    table.iloc[row, column] = "late"
    named = table.rename_axis("person").reset_index()
    for way, data in (
        (wb.as_graph, table),
        (wb.as_graph, named),
        (read, named.to_csv(index=False)),
    ):
        with pytest.raises(ValueError, match="format='matrix'"):
            way(data)
        with pytest.raises(ValueError, match="'late'"):
            way(data, format="matrix")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("(1, 2)\n(2, 3)\n(1, 3)\n", r"'\(1' is a node"),
        ('from,to\n1,"[2, 3]"\n2,"[3, 4]"\n', r"'\[2, 3\]' is a node"),
        ("pupil,best,next\nal,bo,cy\nbo,cy,di\ncy,al,\ndi,al,bo\n", "'next' names nodes too"),
        ("from,to\na,b\n# 1,b\n", "Line 3 is skipped as a comment"),
    ],
)
def test_what_cannot_be_settled_is_said(text, notice, read):
    with pytest.warns(wb.Notice, match=notice):
        read(text, header=text[0] != "(")


def test_a_quoted_label_is_no_comment(read):
    with warnings.catch_warnings(action="error"):
        graph = read('from,to\n"# 1",b\n"% 2",b\n"# a remark, alone",\n')
    assert graph.nodes == ("# 1", "b", "% 2")


@pytest.mark.parametrize("ids", [[2, 0, 1], [2.0, 0.0, 1.0]])
def test_a_table_of_nodes_is_not_joined_on_its_written_row_numbers(ids, read, tmp_path):
    pd.DataFrame({"staff": ids, "desk": ["c", "a", "b"]}).to_csv(tmp_path / "nodes.csv")
    graph = read("from,to\n0,1\n1,2\n", nodes=tmp_path / "nodes.csv")
    assert graph.node_data["desk"].to_dict() == {"0": "a", "1": "b", "2": "c"}


def test_communities_as_pandas_groups_them():
    graph = wb.as_graph([("a", "b"), ("c", "d")])
    clubs = pd.Series({"c": "north", "a": "south", "d": "north", "b": "south"})
    for given in (clubs.to_frame("club"), clubs.groupby(clubs).groups):
        assert wb.modularity(graph, given) == pytest.approx(0.5)


@pytest.mark.parametrize("heading", ["Amount", "value"])
@pytest.mark.parametrize(
    "shown",
    ["${}.00", "{},50 €", "{}%", "R$ {}", "CHF 1'20{}", "(£{})", "{},00 kr", "Rs. {}", "${}K"],
)
def test_money_and_percentages_are_not_dropped_in_silence(heading, shown, read):
    rows = [(u, v, shown.format(w)) for u, v, w in ROWS]
    table = pd.DataFrame(rows, columns=["from", "to", heading])
    for reading in (lambda: wb.as_graph(table), lambda: read(table.to_csv(index=False))):
        with pytest.warns(wb.Notice, match=f"If '{heading}' holds weights.*remove the unit"):
            assert not reading().is_weighted


@pytest.mark.parametrize("header", ["", "Invoice,Paid by,Paid to,Amount\n"])
def test_a_word_above_money_is_a_heading(header, read):
    rows = "".join(f"INV-{row},n{u},n{v},${w}.50\n" for row, (u, v, w) in enumerate(ROWS))
    assert pairs_of(read(header + rows)) == {frozenset((f"n{u}", f"n{v}")) for u, v, _ in ROWS}


@pytest.mark.parametrize("label", ["{}", "n{}"])
@pytest.mark.parametrize("order", [(0, 2, 1), (2, 0, 1), (0, 1, 2)])
def test_amounts_are_no_nodes_wherever_their_column_is(order, label, read):
    rows = [(label.format(u), label.format(v), f"${w}.00") for u, v, w in ROWS]
    table = pd.DataFrame(rows, columns=["Payer", "Payee", "Amount"]).iloc[:, list(order)]
    found = {frozenset(map(str, pair)) for pair in pairs_of(read(table.to_csv(index=False)))}
    assert found == {frozenset(row[:2]) for row in rows}


def test_an_accountants_zero_is_no_heading(read):
    assert read("Zed,Yan, $ -\nAna,Bo,$4\nBo,Cy,$2\nCy,Ana,$1\nDi,Ed,$3\n").n_edges == 5


@pytest.mark.parametrize("unit", ["", "$"])
def test_years_in_a_header_do_not_pass_in_silence(unit, read):
    rows = "".join(f"n{u},n{v},{unit}{w},{unit}{w + 1}\n" for u, v, w in ROWS)
    with pytest.warns(wb.Notice, match="could be a header whose columns are years"):
        read("Payer,Payee,2023,2024\n" + rows)


@pytest.mark.parametrize("slip", [None, "n/a"])
def test_weights_with_a_slip_are_not_dropped_in_silence(slip, read):
    links = [{"source": u, "target": v, "value": w} for u, v, w in ROWS]
    links[2]["value"] = slip
    with pytest.warns(wb.Notice, match="If 'value' holds weights"):
        wb.as_graph({"nodes": [{"id": node} for node in range(7)], "links": links})
    with pytest.warns(wb.Notice, match="If 'value' holds weights"):
        read(pd.DataFrame(links).to_csv(index=False, na_rep="NA"))


def test_rs_logical_matrix(read):
    text = '"a" "b" "c"\n"a" FALSE TRUE TRUE\n"b" TRUE FALSE FALSE\n"c" TRUE FALSE FALSE\n'
    assert pairs_of(read(text)) == {frozenset("ab"), frozenset("ac")}


def test_edges_with_columns_of_flags_are_no_matrix(read):
    graph = read("u,v,kin,work,club\n1,2,1,0,1\n2,3,0,1,1\n3,1,1,1,0\n0,1,1,0,0\n")
    assert pairs_of(graph) == set(map(frozenset, ["12", "23", "13", "01"]))
