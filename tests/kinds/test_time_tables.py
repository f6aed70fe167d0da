"""One table of edges, cut into slices by its column of times."""

import datetime

import numpy as np
import pandas as pd
import polars
import pytest

import workbench as wb

T = pd.Timestamp
quietly = pytest.mark.filterwarnings("ignore::workbench.Notice")


def table(times):
    """A star, in which row i links the node i to a hub."""
    return pd.DataFrame({"when": times, "source": range(len(times)), "target": 99})


def rows_by_slice(data, window=None, time="when", **options):
    t = wb.temporal_communities(data, time=time, window=window, **options)
    rows = [sorted(int(node) for node in p.graph.nodes)[:-1] for p in t.partitions]
    return list(zip(t.slices, rows, strict=True))


@quietly
@pytest.mark.parametrize(
    ("times", "window", "expected"),
    [
        ([10, 9, 10], None, {9: [1], 10: [0, 2]}),
        (["10", "9", "9.0"], None, {9: [1, 2], 10: [0]}),
        ([1, 2, 3, 9], "2", {1: [0, 1], 3: [2], 9: [3]}),
        ([0, 0.2, 0.3, 0.35], 0.1, {0: [0], 0.2: [1], 0.3: [2, 3]}),
        ([2**60, 2**60 + 1, 2**60 + 2], 2, {2**60: [0, 1], 2**60 + 2: [2]}),
        ([20, 3000, 3620], "1h", {20: [0, 1], 3620: [2]}),
        ([1600000000, 1600003000], "1h", {T("2020-09-13 12:00"): [0], T("2020-09-13 13:00"): [1]}),
        ([1600000000000, 1600003000000], "day", {T("2020-09-13"): [0, 1]}),
        ([20200131, 20200201], "month", {T("2020-01-01"): [0], T("2020-02-01"): [1]}),
        (["2020-02-29", "2020-03-31 23:59"], "quarter", {T("2020-01-01"): [0, 1]}),
        (["2021-01-01", "2020-12-31"], "1 year", {T("2020-01-01"): [1], T("2021-01-01"): [0]}),
        (["2024-01-07", "2024-01-08"], "week", {T("2024-01-01"): [0], T("2024-01-08"): [1]}),
        (["2024-01-07", "2024-01-08"], "7D", {T("2024-01-07"): [0, 1]}),
        (["13/01/2020", "02/03/2020"], None, {T("2020-01-13"): [0], T("2020-03-02"): [1]}),
        (["01/13/2020", "02/03/2020"], None, {T("2020-01-13"): [0], T("2020-02-03"): [1]}),
        (["01.02.2020", "02.01.2020"], None, {T("2020-01-02"): [1], T("2020-02-01"): [0]}),
        (["3 March 2020", "Feb 1, 2020"], None, {T("2020-02-01"): [1], T("2020-03-03"): [0]}),
        (["10:05", "9:30"], "1h", {pd.Timedelta("9h"): [1], pd.Timedelta("10h"): [0]}),
        (["2020-01-02", "13/01/2020"], None, {T("2020-01-02"): [0], T("2020-01-13"): [1]}),
        (["1:00 PM", "12:30 am"], "12h", {pd.Timedelta(0): [1], pd.Timedelta("12h"): [0]}),
        (["Q1 2021", "Q3 2020"], None, {"Q3 2020": [1], "Q1 2021": [0]}),
        (["Marathon 2020", "Marathon 2019"], None, {"Marathon 2019": [1], "Marathon 2020": [0]}),
        (["Sept 2020", "July 2020"], None, {T("2020-07-01"): [1], T("2020-09-01"): [0]}),
        (["wave 10", "wave 9"], None, {"wave 9": [1], "wave 10": [0]}),
        (["2012-13", "2011-12"], None, {"2011-12": [1], "2012-13": [0]}),
        (["spring", "autumn", "spring"], None, {"spring": [0, 2], "autumn": [1]}),
        (
            ["2020-01-01T01:30+01:00", "2020-01-01T00:40Z"],
            "1h",
            {T("2020-01-01", tz="UTC"): [0, 1]},
        ),
        ([datetime.date(2020, 1, 2)] * 2, datetime.timedelta(days=2), {T("2020-01-02"): [0, 1]}),
        (pd.period_range("2020-01", periods=2, freq="M"), "year", {T("2020-01-01"): [0, 1]}),
    ],
)
def test_times_fall_into_windows(times, window, expected, tmp_path):
    table(times).to_csv(tmp_path / "edges.csv", index=False)
    for data in (table(times), tmp_path / "edges.csv"):
        assert rows_by_slice(data, window) == list(expected.items())


@quietly
def test_windows_follow_the_local_clock_when_it_changes():
    def paris(*times):
        return pd.to_datetime(times).tz_localize("Europe/Paris")

    times = paris("2021-03-28 00:30", "2021-03-28 23:30", "2021-03-29 00:30")
    days = paris("2021-03-28", "2021-03-29")
    assert rows_by_slice(table(times), "1d") == [(days[0], [0, 1]), (days[1], [2])]
    assert [start for start, _ in rows_by_slice(table(times), "1h")] == list(times.floor("h"))


@quietly
def test_any_form_of_table_will_do(tmp_path):
    frame = table([5, 7, 5])
    frame.to_parquet(tmp_path / "edges.parquet")
    frame.to_csv(tmp_path / "edges.txt", sep=" ", header=False, index=False)
    by_name = [
        frame.set_index("when"),
        polars.DataFrame(frame.to_dict("list")),
        frame.to_dict("list"),
    ]
    by_name += [frame.to_dict("records"), frame.itertuples(), tmp_path / "edges.parquet"]
    for data in by_name:
        assert rows_by_slice(data) == [(5, [0, 2]), (7, [1])]
    for data in (frame.to_numpy(), frame.to_numpy().tolist(), tmp_path / "edges.txt"):
        assert rows_by_slice(data, time=0) == [(5, [0, 2]), (7, [1])]


def test_ordered_categories_and_decimal_commas(tmp_path):
    times = pd.Categorical(["late", "early"], ["early", "noon", "late"], ordered=True)
    assert rows_by_slice(table(times)) == [("early", [1]), ("late", [0])]
    table([0.5, 0.25]).to_csv(tmp_path / "edges.csv", sep=";", decimal=",", index=False)
    assert rows_by_slice(tmp_path / "edges.csv") == [(0.25, [1]), (0.5, [0])]


@quietly
def test_the_time_is_never_taken_for_the_weight():
    t = wb.temporal_communities([("a", "b", 2), ("b", "c", 3)], time=2)
    assert t.slices == (2, 3) and not any(p.graph.is_weighted for p in t.partitions)


@quietly
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"weight": None},
        {"weight": None, "sum_repeats": True},
        {"directed": True},
        {"signed": True},
        {"signed": True, "directed": True, "weight": None},
        {"bipartite": True},
    ],
    ids=str,
)
def test_a_slice_is_the_graph_of_its_rows(options):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.integers(6, size=(60, 4)), columns=["source", "target", "weight", "t"])
    frame["weight"] -= 2 * options.get("signed", 0)
    frame["target"] += 10 * options.get("bipartite", 0)

    def content(graph):
        matrix = pd.DataFrame(graph.to_scipy().toarray(), graph.nodes, graph.nodes)
        kind = graph.is_directed, graph.is_signed, graph.is_weighted, graph.node_data.to_dict()
        return matrix.to_dict(), kind

    t = wb.temporal_communities(frame, time="t", window=2, **options)
    expected = [wb.as_graph(rows, **options) for _, rows in frame.groupby(frame["t"] // 2)]
    assert [content(p.graph) for p in t.partitions] == list(map(content, expected))


@quietly
def test_a_node_of_a_two_mode_table_has_one_name_at_all_times():
    frame = pd.DataFrame({"source": [1, 1], "target": [1, 2], "t": [0, 1]})
    t = wb.temporal_communities(frame, time="t", bipartite=True)
    assert t.to_frame()["node"].tolist() == ["source 1", "target 1", "source 1", "target 2"]


@pytest.mark.parametrize(
    ("times", "window", "message"),
    [
        ([0, 1, 5], 1, r"Windows without an edge are left out \(3 of 6\)"),
        ([1600000000, 1600000001], "1h", "seconds since 1970"),
        (["b", "a"], None, "as the table lists them: 'b', 'a'"),
    ],
)
def test_a_guess_gets_a_notice(times, window, message):
    with pytest.warns(wb.Notice, match=message):
        rows_by_slice(table(times), window)


@pytest.mark.parametrize(
    ("times", "options", "message"),
    [
        ([1, None, None], {}, r"row 1: the edge has no time.*2 rows"),
        (pd.to_datetime(["2020-01-01", None]), {}, "row 1: the edge has no time"),
        (["1", "n/a", "3"], {}, "row 1: the time 'n/a' is no number"),
        ([1, np.inf], {}, "cannot be read as a number"),
        (["2020-01-01", "2020-02-30"], {}, "'2020-02-30' cannot be read as a date"),
        (["2020-01-01", "2020-13-01"], {}, "'2020-13-01' cannot be read as a date"),
        (["01/02/2020", "02/01/2020"], {}, "whether the day or the month comes first"),
        (["2020-01-01 10:00", "2020-01-01 10:00Z"], {}, "time zone"),
        (["2020-01-01"], {"window": 7}, "needs a unit"),
        ([1990, 1991], {"window": "year"}, "give the window as a number"),
        (["a", "b"], {"window": 1}, "needs numbers or dates"),
        (["1,500"], {}, "cannot be read as a number"),
        ([1.5, 2e9], {"window": 1e-9}, "finer than"),
        ([1], {"window": 0}, "window must be"),
        ([1], {"window": "1m"}, "window must be"),
        ([1], {"window": "1.5 months"}, "window must be"),
        ([1], {"time": "tim"}, "no column is named 'tim'"),
        ([1], {"time": "source"}, "both an end and the time"),
        ([1], {"delimiter": ","}, "no option 'delimiter'"),
        ([], {}, "no rows"),
    ],
)
def test_a_refusal_says_why(times, options, message):
    with pytest.raises(ValueError, match=message):
        rows_by_slice(table(times), **options)
