"""A table means the same in a file and in memory, and whatever is guessed is said."""

import csv
import io
import warnings
from collections import Counter
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from graphs import edges_of

import workbench as wb

PAIRS = list(map(tuple, ["pq", "qr", "pr", "rs", "st", "tu", "su"]))
U, V = map(list, zip(*PAIRS, strict=True))
I, J = ([11 + "pqrstu".index(x) for x in ends] for ends in (U, V))  # noqa: E741
W = [3, 1, 4, 1, 5, 9, 2]
ROWS = list(range(7))
STAMPS = [1_650_000_123 + 977 * row for row in ROWS]
DAYS = [f"2021-03-0{1 + row // 2}" for row in ROWS]


def expected(sources, targets, weights=None):
    rows = zip(sources, targets, weights or [1] * len(sources), strict=True)
    return {frozenset(map(str, (u, v))): w for u, v, w in rows}


def noting(read, *arguments, **options):
    """The result, and the notices on the way to it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read(*arguments, **options), [str(notice.message) for notice in caught]


@pytest.fixture(params=["csv", "parquet", "pandas", "polars", "arrow", "records"])
def read(request, tmp_path):
    """Reads a dict of columns by one of the ways in."""

    def read(columns, **options):
        frame, path = pd.DataFrame(columns), tmp_path / "table"
        if request.param in ("csv", "parquet"):
            getattr(frame, f"to_{request.param}")(path, index=False)
            return noting(wb.read_graph, path, **options)
        ways = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "arrow": pa.table}
        data = ways[request.param](columns) if request.param in ways else frame.to_dict("records")
        return noting(wb.as_graph, data, **options)

    return read


@pytest.fixture
def read_text(tmp_path):
    def read_text(text, **options):
        (tmp_path / "table.txt").write_text(text, encoding="utf-8")
        return noting(wb.read_graph, tmp_path / "table.txt", **options)

    return read_text


def lines(*columns, between=" "):
    return "".join(between.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    ("columns", "weights"),
    [
        ({"source": U, "target": V}, None),
        ({"Weight": W, "To": V, "From": U}, W),
        ({"Source Label": ["x"] * 7, "Target Label": ["y"] * 7, "Source": U, "Target": V}, None),
        ({"Source": U, "Target": V, "Type": ["Undirected"] * 7, "Id": ROWS, "Weight": W}, W),
        ({"node1": U, "node2": V}, None),
    ],
)
def test_the_usual_names_need_no_notice(read, columns, weights):
    graph, notices = read(columns)
    assert (edges_of(graph), notices) == (expected(U, V, weights), [])


@pytest.mark.parametrize(
    ("columns", "ends", "weights"),
    [
        ({"Unnamed: 0": ROWS, "regulator": U, "regulated": V}, ("regulator", "regulated"), None),
        ({"serial": ROWS, "payer": I, "payee": J}, ("payer", "payee"), None),
        ({"ref": [f"e{row}" for row in ROWS], "who": U, "whom": V, "n": W}, ("who", "whom"), None),
        ({"when": DAYS, "who": U, "whom": V, "count": W}, ("who", "whom"), W),
        ({"at": STAMPS, "payer": I, "payee": J}, ("payer", "payee"), None),
        ({"who": U, "verb": ["knows"] * 7, "whom": V, "n": W}, ("who", "whom"), None),
        ({"who": U, "score": [w / 7 for w in W], "whom": V}, ("who", "whom"), None),
        ({"weight": W, "who": U, "whom": V}, ("who", "whom"), W),
        ({"who": U, "whom": V, "value": STAMPS}, ("who", "whom"), None),
        ({"who": U, "whom": V, "from": DAYS, "to": DAYS[::-1]}, ("who", "whom"), None),
        ({"study": W, "gene A": U, "gene B": V}, ("gene A", "gene B"), None),
    ],
)
def test_a_guess_is_checked_and_told_in_one_notice(read, columns, ends, weights):
    graph, notices = read(columns)
    assert edges_of(graph) == expected(*map(columns.get, ends), weights)
    assert len(notices) == 1
    assert f"{ends[0]!r} and {ends[1]!r}" in notices[0] and "source=" in notices[0]


def test_columns_are_chosen_by_name_or_position(read):
    columns = {"n": W, "b": V, "when": STAMPS, "a": U}
    for options in (
        {"source": 3, "target": 1, "weight": 0},
        {"source": "a", "target": "b", "weight": "n"},
    ):
        graph, notices = read(columns, header=True, **options)
        assert (edges_of(graph), notices) == (expected(U, V, W), [])
    with pytest.raises(ValueError, match="no column 4: the table has 4"):
        read(columns, source=0, target=4)
    with pytest.raises(ValueError, match="both an end and the weight"):
        read(columns, source=0, target=1, weight=1)


@pytest.mark.parametrize(
    "columns",
    [
        {"kind": ["binds"] * 7, "drug": U, "organ": list("ABCDEFG"), "dose": W},
        {"fair": [1, 0, 1], "ball": [1, 1, 0], "tea": [0, 1, 0], "person": list("pqr")},
        {"day": DAYS, "who": U},
        {"height": [w / 7 for w in W], "width": [w / 11 for w in W]},
        {"town": list("ABCDEFG"), "jan": W, "feb": I, "mar": J, "apr": W[::-1]},
    ],
)
def test_without_one_better_reading_the_choices_are_named(read, columns):
    with pytest.raises(ValueError, match="source= and target="):
        read(columns)


@pytest.mark.parametrize(
    ("text", "sources", "targets", "weights"),
    [
        (lines(I, J, W), I, J, W),
        (lines(I, J, STAMPS), I, J, None),
        (lines(I, J, [1990 + w for w in W]), I, J, None),
        (lines(I, J, W, STAMPS), I, J, W),
        (lines([20, 20, 40, 60, 60, 60, 80], I, J), I, J, None),
        (lines(STAMPS, I, J, ["3B"] * 7, ["3A"] * 7), I, J, None),
        (lines(ROWS, U, V, W, between=","), U, V, W),
        (lines(U, W, V), U, V, W),
        (lines(I, ["likes"] * 7, J), I, J, None),
        (lines(U, ["likes"] * 7, V), U, V, None),
        (lines(["hub"] * 7, list("ABCDEFG"), W), ["hub"] * 7, list("ABCDEFG"), W),
        (lines(range(1, 8), [0, 0, 1, 1, 2, 2, 3], W), range(1, 8), [0, 0, 1, 1, 2, 2, 3], W),
        ("0,1\n" + lines(U, V, between=","), U, V, None),
        ("0,1,2\n" + lines(I, J, W, between=","), I, J, W),
        (",0,1\n" + lines(ROWS, I, J, between=","), I, J, None),
        ("16 16 7\n" + lines(I, J, W), I, J, W),
        ('"V1" "V2"\n' + lines([f'"{2 * row + 1}"' for row in ROWS], I, J), I, J, None),
    ],
)
def test_a_file_without_names_says_what_was_taken(read_text, text, sources, targets, weights):
    graph, notices = read_text(text)
    assert (edges_of(graph), len(notices)) == (expected(sources, targets, weights), 1)


def test_plain_lists_are_quiet(read_text):
    assert read_text(lines(I, J))[1] == read_text("% sym positive\n" + lines(I, J, W))[1] == []
    path = [(row, row + 1, w) for row, w in enumerate(W)]
    for rows in (
        PAIRS,
        list(zip(U, V, W, strict=True)),
        path,
        np.array(path),
        [("u", "v"), ("v", "w")],
    ):
        graph, notices = noting(wb.as_graph, rows)
        assert (graph.n_edges, notices) == (len(rows), [])


def test_rows_that_start_with_a_time():
    rows = [(20, 1, 2), (20, 2, 3), (40, 1, 3)]
    assert "source=1, target=2" in noting(wb.as_graph, rows)[1][0]
    graph = wb.as_graph(rows, source=1, target=2)
    assert (graph.nodes, graph.is_weighted) == ((1, 2, 3), False)


@pytest.mark.parametrize(
    "text", ["Rome Oslo\nNew York Oslo\n", "from to\nOslo New York\nRome Oslo\n"]
)
def test_a_label_with_a_blank_is_not_cut_in_two(read_text, text):
    with pytest.raises(ValueError, match=r"line 2: .*New York.*Quote labels"):
        read_text(text)


def test_nor_is_it_when_every_line_has_one(read_text):
    with pytest.raises(ValueError, match="label with a blank"):
        read_text("New York Oslo\nLos Angeles Rome\n")


def test_labels_come_back_from_our_own_csv(tmp_path):
    labels = ["@al", "=x", "'=x", "-a", "-1", "+1 555", "'tis", "a'b"]
    graph = wb.as_graph([("hub", label) for label in labels])
    noting(wb.write_graph, graph, tmp_path / "out.csv")
    assert wb.read_graph(tmp_path / "out.csv").nodes == graph.nodes


FRAME = pd.DataFrame({"source": U, "target": V, "weight": W})


@pytest.mark.parametrize(
    "data",
    [
        FRAME.groupby(["source", "target"]).sum(),
        FRAME.groupby(["source", "target"]).weight.sum(),
        FRAME.set_axis(["who", "whom", "weight"], axis=1).set_index(["who", "whom"]),
        FRAME.set_index("source"),
        FRAME.pivot(index="source", columns="target", values="weight"),
        FRAME.assign(count=list(map(Decimal, W))).drop(columns="weight"),
        FRAME.set_index(["source", "target"]).weight.rename(None).reset_index(),
        FRAME.to_records(),
        FRAME.to_dict("list"),
        list(FRAME.itertuples()),
        list(csv.reader(io.StringIO(FRAME.to_csv(index=False)))),
        pd.read_csv(io.StringIO(FRAME.to_csv(index=False)), header=None),
        pl.DataFrame(FRAME.to_dict("list")).lazy(),
        Counter(dict(zip(PAIRS, W, strict=True))),
        nx.MultiGraph([pair for pair, w in zip(PAIRS, W, strict=True) for _ in range(w)]).edges,
        nx.MultiGraph([pair for pair, w in zip(PAIRS, W, strict=True) for _ in range(w)]).edges(
            keys=True
        ),
        nx.from_pandas_edgelist(FRAME, edge_attr=True).edges,
        nx.node_link_data(nx.from_pandas_edgelist(FRAME, edge_attr=True), edges="links"),
    ],
    ids=lambda data: type(data).__name__,
)
def test_the_shapes_that_edges_take_in_python(data):
    assert edges_of(noting(wb.as_graph, data)[0]) == expected(U, V, W)


@pytest.mark.parametrize("gap", [None, np.nan, pd.NA, pd.NaT])
def test_a_missing_end_is_no_node(gap):
    rows = [("p", "q"), ("p", gap), ("q", gap)]
    for data in (rows, pd.DataFrame(rows), {"p": ["q", gap]}, [(*row, {}) for row in rows]):
        with pytest.raises(ValueError, match=r"lacks an end|end missing"):
            wb.as_graph(data)


def test_the_types_of_labels(read_text):
    mixed = pd.DataFrame({"source": [1, 2], "target": ["2", "3"]})
    assert "2 and '2' are two nodes" in noting(wb.as_graph, mixed)[1][0]
    floats = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, None]}).dropna()
    assert list(map(repr, noting(wb.as_graph, floats)[0].nodes)) == ["1", "2", "3"]
    assert read_text(floats.to_csv(index=False))[0].nodes == ("1", "2", "3")
    assert "may have merged" in noting(wb.as_graph, floats + 2**60)[1][0]
    assert read_text("source,target\nA\u00a0B,C\nC,D\nD,A B\n")[0].nodes == ("A B", "C", "D")


MATRIX = nx.to_pandas_adjacency(nx.from_pandas_edgelist(FRAME, edge_attr=True))
NUMBERED = MATRIX.set_axis(range(11, 17)).set_axis(range(11, 17), axis=1)


@pytest.mark.parametrize("matrix", [MATRIX, NUMBERED], ids=["names", "numbers"])
def test_an_adjacency_matrix_by_any_way_in(read_text, matrix):
    text, wanted = matrix.to_csv(), edges_of(wb.as_graph(matrix))
    assert sorted(wanted.values()) == sorted(W)
    for data in (
        pd.read_csv(io.StringIO(text), index_col=0),
        pd.read_csv(io.StringIO(text)),
        pl.read_csv(text.encode()),
        matrix.reset_index(drop=True),
        matrix.iloc[::-1],
    ):
        graph, notices = noting(wb.as_graph, data)
        assert (edges_of(graph), notices) == (wanted, [])
    for saved in (text, "0" + text, text[1:]):
        assert edges_of(read_text(saved)[0]) == wanted


def test_a_small_square_is_a_matrix_only_if_it_is_no_list_of_edges(read_text):
    cycle = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
    for graph, notices in (read_text(lines(*cycle)), noting(wb.as_graph, cycle)):
        assert graph.degrees.tolist() == [2, 2, 2] and "format='edges'" in notices[0]
    rows = np.array([[1, 2, 5], [2, 3, 5], [3, 4, 5]])
    assert "format='edges'" in noting(wb.as_graph, rows)[1][0]
    assert wb.as_graph(rows, format="edges").nodes == (1, 2, 3, 4)
    assert (
        wb.as_graph(pl.DataFrame({"source": I[:3], "target": J[:3], "weight": W[:3]})).n_edges == 3
    )


def test_a_masked_entry_is_no_edge():
    matrix = np.ma.masked_greater([[0, 1, 9], [1, 0, 1], [9, 1, 0]], 5)
    assert wb.as_graph(matrix).degrees.tolist() == [1, 2, 1]


def test_correlations_are_symmetric_and_their_diagonal_gets_a_notice():
    matrix = abs(np.corrcoef(np.random.default_rng(0).normal(size=(30, 50)), dtype=np.float32))
    assert (matrix != matrix.T).any()
    for data in (matrix, matrix.astype(float), pd.DataFrame(matrix)):
        graph, notices = noting(wb.as_graph, data)
        assert np.allclose(graph.to_scipy().toarray(), matrix, atol=1e-6)
        assert len(notices) == 1 and "diagonal" in notices[0]


def test_people_by_events(read):
    graph, notices = read(
        {"person": list("pqr"), "fair": [1, 0, 1], "ball": [1, 1, 0], "tea": [0, 0, 1]}
    )
    assert edges_of(graph) == expected("ppqrr", ["fair", "ball", "ball", "fair", "tea"])
    assert graph.node_data["side"].tolist() == [0, 0, 0, 1, 1, 1] and "two-mode" in notices[0]


def test_two_kinds_of_id(read):
    ratings = {"readerId": [1, 1, 2, 3], "bookId": [1, 2, 2, 1]}
    assert "two-mode" in read(ratings)[1][0]
    assert "bipartite=True" in read(ratings, source=0, target=1)[1][0]
    table = pd.DataFrame(ratings)
    graph = noting(wb.as_graph, pd.crosstab(table.readerId, table.bookId))[0]
    assert graph.neighbours("readerId 1") == ["bookId 1", "bookId 2"] and graph.n_nodes == 5


def test_the_key_of_a_table_of_nodes(tmp_path):
    edges, path = [(1, 2), (2, 3), (3, 4)], tmp_path / "nodes.csv"
    (tmp_path / "edges.txt").write_text(lines(*zip(*edges, strict=True)))

    def both(columns, **options):
        pd.DataFrame(columns).to_csv(path, index=False)
        yield noting(wb.as_graph, edges, nodes=pl.DataFrame(columns), **options)
        yield noting(wb.read_graph, tmp_path / "edges.txt", nodes=path, **options)

    for graph, notices in both({"Place": [4, 3, 2, 1], "Id": [1, 2, 3, 9]}):
        assert graph.node_data.Place.iloc[0] == 4 and "key=" in notices[0]
    unnamed = {"town": list("wxyz"), "place": [4, 3, 2, 1], "pupil": [1, 2, 3, 4]}
    for key in ("pupil", 2):
        for graph, notices in both(unnamed, key=key):
            assert (graph.node_data.town.tolist(), notices) == (list("wxyz"), [])
    with pytest.raises(ValueError, match=r"'place' or 'pupil'.*key="):
        next(both(unnamed))


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("id;size\np;1,5\nq;2\n", "size"),
        (",Looks,Looks\nVertex,size,shape\np,1.5,\nq,2,\n", "size"),
        ('"size"\n"p" 1.5\n"q" 2\n', "size"),
        ("p 1.5\nq 2\n", "1"),
    ],
)
def test_tables_of_nodes_as_they_are_saved(read_text, tmp_path, text, column):
    (tmp_path / "nodes.txt").write_text(text)
    assert read_text("p q\n", nodes=tmp_path / "nodes.txt")[0].node_data[column].tolist() == [
        1.5,
        2,
    ]


@pytest.mark.parametrize("twin", ["Roe, Ann ", " Roe, Ann", "Roe,  Ann"])
def test_labels_that_differ_only_by_blanks_get_a_notice(twin, tmp_path):
    frame = pd.DataFrame({"source": ["Roe, Ann", "Bo", twin], "target": ["Bo", "Cy", "Cy"]})
    frame.to_csv(tmp_path / "edges.csv", index=False)
    with pytest.warns(wb.Notice, match=f"only by blanks, such as 'Roe, Ann' and {twin!r}"):
        assert wb.read_graph(tmp_path / "edges.csv").n_nodes == 4
    with pytest.warns(wb.Notice, match="only by blanks"):
        assert wb.as_graph(frame).n_nodes == 4
    with warnings.catch_warnings(action="error"):
        assert wb.as_graph(frame[1:]).n_nodes == 3


def test_a_table_of_nodes_is_named_in_its_notice_and_keeps_its_whole_numbers(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\na,b\nb,c\n")
    people = "id,town,age,height\na,Orléans,41,1.5\nb,Pau,,\nc,Nice,7,2\n"
    (tmp_path / "people.csv").write_text(people, encoding="cp1252")
    with pytest.warns(wb.Notice, match="^people.csv: The file is not UTF-8"):
        graph = wb.read_graph(tmp_path / "edges.csv", nodes=tmp_path / "people.csv")
    wb.write_partition(wb.leiden(graph), tmp_path / "out.csv", columns=True)
    written = pd.read_csv(tmp_path / "out.csv", dtype=str, keep_default_na=False)
    assert written["age"].tolist() == ["41", "", "7"]
    assert written["height"].tolist() == ["1.5", "", "2.0"]
