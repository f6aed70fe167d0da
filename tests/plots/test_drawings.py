import subprocess
import sys

import numpy as np
import pytest
from graphs import TRIANGLES, clique, random_graph
from matplotlib.collections import EllipseCollection, PathCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Text

import workbench as wb
from workbench import plots

AWKWARD = {
    "empty": random_graph(0, 0, seed=0),
    "one node": random_graph(1, 0, seed=0),
    "edgeless": random_graph(4, 0, seed=0),
    "one loop": [(0, 0)],
    "disconnected": [*TRIANGLES, (7, 8), (7, 7)],
    "mixed labels": [(0, "a"), ("a", 1.5), (1.5, (2, 3)), ((2, 3), 0)],
    "huge weights": [(u, v, 1e170 * (1 + u)) for u, v in TRIANGLES],
}


def new_axes(size=(5, 4)):
    return Figure(figsize=size, layout="constrained").add_subplot()


@pytest.fixture
def ax():
    return new_axes()


def dots(ax):
    """Each marker's colour and shape, by its position."""
    return {
        tuple(xy): (to_hex(fill), drawn.get_paths()[0].vertices.tobytes())
        for drawn in ax.collections
        if isinstance(drawn, PathCollection)
        for xy, fill in zip(drawn.get_offsets(), drawn.get_facecolors(), strict=True)
    }


def discs(ax):
    return next(drawn for drawn in ax.collections if isinstance(drawn, EllipseCollection))


def texts(ax):
    ax.figure.draw_without_rendering()
    return [text.get_text() for text in ax.figure.findobj(Text)]


def test_only_use_style_changes_matplotlibs_settings():
    script = """
import matplotlib as mpl, matplotlib.pyplot as plt
mpl.use("agg")
before = dict(mpl.rcParams)
from workbench import interactive, plots
plots.network([(0, 1)])
assert dict(mpl.rcParams) == before
plots.use_style()
assert mpl.colors.to_hex("C1").upper() == plots.PALETTE[1]
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_graphs_can_be_drawn(name):
    graph = wb.as_graph(AWKWARD[name])
    tree = wb.cnm(graph)
    axes = Figure().subplots(2, 3).ravel()
    assert len(dots(plots.communities(tree.best(), ax=axes[0]))) == graph.n_nodes
    assert len(dots(plots.dendrogram(tree, ax=axes[1]))) == graph.n_nodes
    assert len(dots(plots.dendrogram(tree, circular=True, ax=axes[2]))) == graph.n_nodes
    plots.community_network(tree.best(), zoom=0 if graph.n_nodes else None, ax=axes[3])
    plots.modularity_curve(tree, ax=axes[4])
    plots.size_distribution(tree.best(), ax=axes[5])
    axes[0].figure.draw_without_rendering()


def test_nodes_look_alike_exactly_when_they_share_a_group(ax):
    football = wb.datasets.load("football")
    xy, conference = plots.layout(football), football.node_data["conference"]
    drawn = dots(plots.network(football, "conference", positions=xy, ax=ax))
    looks = [drawn[tuple(place)] for place in xy]
    assert conference.nunique() > len(plots.PALETTE)
    assert len(set(looks)) == len(set(zip(looks, conference, strict=True))) == conference.nunique()
    assert set(conference) <= set(texts(ax))


def test_a_second_grouping_gives_shapes_and_a_missing_value_is_grey(ax):
    xy = {node: (node, node % 2) for node in range(6)}
    plots.network(TRIANGLES, {0: 7, 1: 7}, shape=[[0, 2], [1, 3, 4, 5]], positions=xy, ax=ax)
    colours, shapes = zip(*(dots(ax)[xy[node]] for node in range(3)), strict=True)
    assert colours == ("#0072b2", "#0072b2", "#d4d4d4")
    assert shapes[0] == shapes[2] != shapes[1]


def test_highlighted_edges_join_their_ends(ax):
    xy = plots.layout(TRIANGLES)
    plots.network(TRIANGLES, highlight=[(2, 3)], positions=xy, ax=ax)
    assert np.array_equal(ax.collections[1].get_segments(), [xy[[2, 3]]])


def test_names_are_never_read_as_formulas():
    bad = r"$\nosuch{$"
    graph = wb.as_graph([(bad, "b"), ("b", "c")])
    groups, tree = [bad, "_hidden", "_hidden"], wb.cnm(graph)
    for ax in [
        plots.network(graph, groups, title=bad, ax=new_axes()),
        plots.dendrogram(tree, groups, title=bad, ax=new_axes()),
    ]:
        assert texts(ax).count(bad) == 3
        assert "_hidden" in texts(ax)
    options = {"attribute": groups, "value": bad, "labels": {0: bad}}
    assert bad in texts(plots.community_network(tree.best(), **options, ax=new_axes()))
    assert bad in texts(plots.size_distribution(tree.best(), label=bad, ax=new_axes()))


def test_every_cut_of_a_tree_is_a_run_of_rows(ax):
    karate = wb.datasets.load("karate")
    tree = wb.cnm(karate)
    plots.dendrogram(tree, ax=ax)
    row = {int(text.get_text()): text.xy[1] for text in ax.texts}
    for k in range(1, 35):
        for community in tree.cut(k):
            assert np.ptp([row[node] for node in community]) == len(community) - 1


@pytest.mark.parametrize("k", [1, 2, 5, 34])
def test_the_line_of_a_cut_crosses_k_branches(ax, k):
    plots.dendrogram(wb.cnm(wb.datasets.load("karate")), k=k, ax=ax)
    x = ax.lines[0].get_xdata()[0]
    crossed = sum(branch[1, 0] < x < branch[0, 0] for branch in ax.collections[0].get_segments())
    assert crossed == (k if k > 1 else 0)
    assert ax.get_xlim()[0] < x


def test_the_names_of_115_leaves_do_not_touch():
    ax = plots.dendrogram(wb.cnm(wb.datasets.load("football")), ax=new_axes((6.4, 16)))
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) == 115
    assert min(text.get_size() for text in ax.texts) >= 7
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_the_top_of_a_large_tree_accounts_for_every_node(ax):
    power = wb.datasets.load("power")
    plots.dendrogram(wb.cnm(power), ax=ax)
    sizes = [int(text.split()[0].replace(",", "")) for text in texts(ax) if " node" in text]
    assert (len(sizes), sum(sizes)) == (50, power.n_nodes)


def test_discs_have_their_size_as_area_and_their_share_as_colour(ax):
    groups = [range(8), range(8, 12), range(12, 14)]
    graph = wb.as_graph([*(edge for group in groups for edge in clique(group)), (0, 8)])
    language = ["fr"] * 7 + [None] + ["nl"] * 6
    partition = wb.as_partition(graph, groups)
    plots.community_network(partition, attribute=language, min_size=3, zoom=1, ax=ax)
    widths = discs(ax).get_widths()
    assert (widths[0] / widths[1]) ** 2 == pytest.approx(2)
    assert [to_hex(fill) for fill in discs(ax).get_facecolors()] == ["#d55e00", "#0072b2"]
    assert "the 2 largest of 3, with 86% of the nodes" in " ".join(texts(ax))
    assert len(ax.child_axes[0].collections[1].get_offsets()) == 4


def test_a_large_partition_is_drawn_as_discs_that_do_not_overlap(ax):
    levels = wb.louvain_levels(wb.datasets.load("power"))
    drawn = discs(plots.communities(levels[-1], ax=ax))
    xy, radii = drawn.get_offsets(), drawn.get_widths() / 2
    a, b = np.triu_indices(len(levels[-1]), 1)
    assert (np.hypot(*(xy[a] - xy[b]).T) > radii[a] + radii[b]).all()

    zoomed = plots.community_network(levels[-1], zoom=(0, levels[0]), ax=new_axes())
    inside = set(levels[0].membership[levels[-1].membership == 0])
    assert len(discs(zoomed.child_axes[0]).get_offsets()) == len(inside)


def test_a_sample_says_that_it_is_one(ax):
    plots.network(wb.datasets.load("as-22july06"), ax=ax)
    assert any("30,000 of 48,436 edges" in text for text in texts(ax))


def test_curves_show_the_results_numbers():
    curve, peak = plots.modularity_curve(wb.cnm(TRIANGLES), ax=new_axes()).lines
    assert len(curve.get_ydata()) == 6
    assert peak.get_xydata()[0] == pytest.approx([4, 5 / 14])

    partition = wb.as_partition(TRIANGLES, [[0, 1, 2], [3], [4], [5]])
    (tail,) = plots.size_distribution(partition, ax=new_axes()).lines
    assert tail.get_xydata().tolist() == [[1, 1], [3, 0.25]]

    explored = wb.local_community([*clique(range(4)), *clique(range(4, 8)), (3, 4)], 0, steps=7)
    marks = plots.local_modularity(explored, ax=new_axes()).lines[1:]
    assert [4, 0.75] in [mark.get_xydata()[0].tolist() for mark in marks]


def test_an_exploration_shows_each_nodes_role(ax):
    xy = plots.layout(TRIANGLES)
    drawn = dots(plots.exploration(wb.local_community(TRIANGLES, 0), 3, positions=xy, ax=ax))
    interior, boundary, unknown = (colour.lower() for colour in plots.PALETTE[:3])
    expected = [interior, interior, boundary, unknown, "#d4d4d4", "#d4d4d4"]
    assert [drawn[tuple(place)][0] for place in xy] == expected


@pytest.mark.parametrize(
    ("draw", "options", "message"),
    [
        (plots.network, {"colour": "age"}, "no node attribute is named 'age'"),
        (plots.network, {"colour": [1, 2]}, "2 values for 6 nodes"),
        (plots.network, {"highlight": [(0, 9)]}, "node 9 is not in the graph"),
        (plots.network, {"positions": {0: (0, 0)}}, "node 1 has no position"),
        (plots.network, {"size": [1, 2]}, "size must be one number"),
        (plots.dendrogram, {}, "expected a Dendrogram"),
        (plots.exploration, {}, "expected an Exploration"),
        (plots.community_network, {"zoom": 2}, "community 2 is not among"),
        (plots.community_network, {"attribute": list("aaabbb"), "value": "c"}, "value 'c'"),
    ],
)
def test_bad_arguments_are_named(ax, draw, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        draw(wb.louvain(TRIANGLES), **options, ax=ax)


@pytest.mark.parametrize("k", [1, 2, 5, 34])
def test_a_widened_cut_of_an_upright_tree_has_room_and_crosses_k_branches(ax, k):
    tree = wb.cnm(wb.datasets.load("karate"))
    plots.dendrogram(tree, k=k, above_cut=0.3, upright=True, highlight=[3], ax=ax)
    y = ax.lines[0].get_ydata()[0]
    branches = ax.collections[0].get_segments()
    assert sum(branch[0, 1] < y < branch[1, 1] for branch in branches) == (k if k > 1 else 0)
    assert min(abs(branch[1, 1] - y) for branch in branches) > 0.02
    assert [text.get_text() for text in ax.texts if text.get_weight() == "bold"] == ["3"]


def test_a_join_at_height_zero_is_clear_of_its_leaves(ax):
    plots.dendrogram(wb.Dendrogram([(0, 1), (1, 2)], [(0, 1), (2, 3)], heights=[0, 5]), ax=ax)
    assert all(branch[0, 0] - branch[1, 0] > 0.04 for branch in ax.collections[0].get_segments())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"circular": True, "upright": True}, "not both"),
        ({"above_cut": 0.3}, "needs k"),
        ({"above_cut": 1, "k": 2}, "from 0.1 to 0.8"),
        ({"highlight": [9]}, "node 9 is not in the graph"),
    ],
)
def test_bad_options_of_a_tree_are_named(ax, options, message):
    with pytest.raises(ValueError, match=message):
        plots.dendrogram(wb.cnm(TRIANGLES), **options, ax=ax)


def test_only_edges_between_groups_fade(ax):
    xy = plots.layout(TRIANGLES)
    plots.network(TRIANGLES, [[0, 1, 2], [3, 4, 5]], fade_between=True, positions=xy, ax=ax)
    edges = ax.collections[0]
    pairs = zip(edges.get_segments(), edges.get_colors(), strict=True)
    (pale,) = [ends for ends, colour in pairs if colour[0] > 0.5]
    assert sorted(pale.tolist()) == sorted(xy[[2, 3]].tolist())


def test_a_crawler_does_not_know_the_edges_among_its_unknown_neighbours():
    found, xy = wb.local_community(TRIANGLES, 0), plots.layout(TRIANGLES)
    known = plots.exploration(found, 1, known_only=True, positions=xy, ax=new_axes())
    assert set(dots(known)) == set(map(tuple, xy[:3]))
    assert len(known.collections[0].get_segments()) == 2
    assert "others" not in texts(known)
    assert "others" in texts(plots.exploration(found, 1, ax=new_axes()))


def test_the_textbooks_exploration_has_a_curve(ax):
    explored = wb.textbook.local_community(TRIANGLES, 0)
    (curve,) = plots.local_modularity(explored, ax=ax).lines
    assert curve.get_ydata() == pytest.approx(explored.local_modularity)
