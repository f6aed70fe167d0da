"""The layouts of public data sets, and ordinary inputs that only resemble a misreading."""

import random

import numpy as np
import pandas as pd
import pytest
from graphs import edges_of

import workbench as wb

pytestmark = pytest.mark.filterwarnings("ignore::workbench.Notice")

PAIRS = sorted((u, (u + step) % 20) for u in range(20) for step in (1, 3, 7))


@pytest.fixture
def read(tmp_path):
    def read_lines(lines, **options):
        path = tmp_path / "table.txt"
        path.write_text("\n".join(lines) + "\n")
        return wb.read_graph(path, **options)

    return read_lines


def lines_of(rows):
    return [",".join(map(str, row)) for row in rows]


@pytest.mark.parametrize(
    ("header", "line", "label"),
    [
        ("", "G{u}\t10{u}\tG{v}\t10{v}", "G{}"),
        ("", "{k}B,40{k},A{u},29{u},A{v},29{v},,0,CR2", "A{}"),
        ("", "{u}::{v}::1::97830076{k}", "{}"),
        ("", "{u} {v} {seconds}", "{}"),
        ("user_id,screen_name,retweet_user_id,retweet_screen_name", "{u},x{u},{v},x{v}", "{}"),
        ("column_0,column_1,column_2", "{u},{v},1", "{}"),
        ("ACTIONID,USERID,TARGETID", "{i},{u},{v}", "{}"),
        (
            "#ID(s) interactor A\tID(s) interactor B\tXref interactor A\tXref interactor B",
            "db:P{u}\tdb:P{v}\tgo:{i}\tgo:{seconds}",
            "db:P{}",
        ),
    ],
)
def test_a_layout_gives_its_edges_and_no_false_weights(read, header, line, label):
    lines = [
        line.format(u=u, v=v, i=i, k=i // 7, seconds=311 * i) for i, (u, v) in enumerate(PAIRS)
    ]
    right = {frozenset(map(label.format, pair)): 1 for pair in PAIRS}
    assert edges_of(read([header, *lines])) == right


@pytest.mark.parametrize("places", [[0, 1, 2, 3, 4], [0, 4, 9, 11, 30, 32, 50, 51]])
def test_distances_along_a_road_are_no_labels(read, places):
    distances = abs(np.subtract.outer(places, places))
    for graph in (read(lines_of(distances)), wb.as_graph(pd.DataFrame(distances))):
        assert graph.n_nodes == len(places)
        assert sum(edges_of(graph).values()) == distances.sum() / 2
    assert read(lines_of(distances), header=True).n_nodes == len(places) - 1


def test_a_first_row_that_could_be_labels_or_cells_gets_a_notice(read):
    with pytest.warns(wb.Notice, match="taken as cells"):
        read(["0,1,2,3", "1,0,1,2", "2,1,0,1", "3,2,1,0"])
    with pytest.warns(wb.Notice, match="taken as the matrix's labels"):
        assert read(["0,1,2,3", "1,0,1,0", "2,1,0,1", "3,0,1,0"]).n_nodes == 3


@pytest.mark.parametrize("hub", [1, 1950, 1_234_567_891])
def test_a_weighted_star_keeps_its_hub(read, hub):
    for seed in range(10):
        weights = random.Random(seed).choices(range(1, 60), k=39)
        rows = [(hub, hub + i, weight) for i, weight in enumerate(weights, 1)]
        right = {frozenset((str(u), str(v))): w for u, v, w in rows}
        assert edges_of(read(lines_of(rows))) == right


@pytest.mark.parametrize(
    "lines",
    [["1\t2,3", "2\t1,3", "3\t4"], ["from,to", 'a@x.org,"b@x.org; c@y.org"', "d@x.org,a@x.org"]],
)
def test_a_cell_that_lists_nodes_gets_a_notice(read, lines):
    with pytest.warns(wb.Notice, match="seems to list several"):
        read(lines)


@pytest.mark.filterwarnings("error")
def test_a_name_with_a_comma_is_no_list(read):
    assert read(["from\tto", "Lee, Ann\tRay, Bo", "Ray, Bo\tLee"]).n_nodes == 3


def test_an_id_and_its_name_as_the_ends_get_a_notice(read):
    with pytest.warns(wb.Notice, match="as an id and a name do"):
        read(["member,called,club", *(f"{u + 500},x{u},club {v}" for u, v in PAIRS)])


def test_lines_with_an_unknown_delimiter_are_no_graph_without_edges(read):
    with pytest.raises(ValueError, match="needs two nodes"):
        read(["a~b", "b~c", "c~a"])


def test_ratings_of_numbered_people_get_a_notice_of_the_matrix(read):
    lines = ["who,fair,picnic,dance", "1,3,2,3", "2,3,5,2", "3,5,1,5", "4,2,4,1"]
    with pytest.warns(wb.Notice, match="people by events"):
        read(lines)
    assert read(lines, format="matrix").n_nodes == 7


def test_a_table_of_nodes_without_a_header_may_have_its_key_in_any_column(read, tmp_path):
    nodes = tmp_path / "nodes.csv"
    nodes.write_text("70,Ana,red\n71,Bo,red\n72,Cy,blue\n")
    graph = read(["Ana Bo", "Bo Cy"], nodes=nodes)
    assert graph.node_data["2"].to_dict() == {"Ana": "red", "Bo": "red", "Cy": "blue"}


def test_people_by_events_are_no_adjacency_matrix_for_being_square(read):
    visits = np.random.default_rng(1).integers(0, 2, (8, 7))
    rows = [["who", *"abcdefg"], *([100 + 3 * i, *row] for i, row in enumerate(visits))]
    graph = read(lines_of(rows))
    assert (graph.n_nodes, graph.n_edges) == (15, visits.sum())
