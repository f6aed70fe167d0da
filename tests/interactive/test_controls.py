import math
import re

import numpy as np
import pytest
from graphs import TRIANGLES, clique, random_graph, random_of_kind

import workbench as wb
from workbench import interactive
from workbench.appearance._internal import NEGATIVE
from workbench.interactive._common import steady_colours
from workbench.interactive._scene import Lines

CONTROLS = {
    "modularity": lambda graph: interactive.modularity(graph, wb.louvain(graph)),
    "girvan_newman": interactive.girvan_newman,
    "cnm": interactive.cnm,
    "louvain": interactive.louvain,
    "leiden": interactive.leiden,
    "local_community": lambda graph: interactive.local_community(graph, 0),
    "split_merge": lambda graph: interactive.split_merge(graph, [wb.as_graph(graph).nodes]),
    "resolution": lambda graph: interactive.resolution(graph, wb.cnm, values=[0, 1, 9]),
}


def captions(control):
    return [control.caption(step) for step in range(len(control))]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CONTROLS)
def test_every_step_can_be_drawn_on_an_awkward_graph(name):
    odd = r"$\nosuch{$"
    control = CONTROLS[name]([(0, odd, 2), (odd, 1.5, 1), (1.5, 0, 3), (0, 0, 1), ((1, 2), 7, 1)])
    assert len(set(captions(control))) == len(control) > 1
    assert control._repr_mimebundle_()[0]["image/png"].startswith(b"\x89PNG")
    control.figure(len(control) - 1).draw_without_rendering()


@pytest.mark.parametrize("name", CONTROLS)
def test_a_graph_that_cannot_be_watched_is_refused(name):
    with pytest.raises(ValueError, match="at most 300 nodes"):
        CONTROLS[name](random_graph(301, 0.01, seed=0))
    with pytest.raises(ValueError, match="nothing to watch"):
        CONTROLS[name](random_graph(3, 0, seed=0))


def test_a_split_is_shown_with_its_bound():
    control = interactive.split_merge(TRIANGLES, [range(6)])
    assert "gains 0.35714, cutting the red edges. The bound is 0.35714, so" in control.caption(1)
    assert "anew gains nothing" in control.caption(2)
    hurried = interactive.split_merge(wb.datasets.load("karate"), subproblem_limit=0)
    assert "a better way may exist" in hurried.caption(1)


def test_the_terms_add_up_to_modularity():
    control = interactive.modularity([*TRIANGLES, (0, 0)], [[0, 1, 2], [3, 4, 5]])
    assert f"{47 / 128:.3f} so far, of {47 / 128:.3f}" in control.caption(1)


def test_the_bridge_is_thickest_and_goes_first():
    control = interactive.girvan_newman(TRIANGLES)
    assert len(control) == 8
    assert "edge 2–3, with betweenness 9. That will split" in control.caption(0)
    assert "2 pieces, with Q = 0.357" in control.caption(1)
    edges, going = control.figure(0).axes[0].collections[:2]
    thickest = max(
        zip(edges.get_linewidths(), edges.get_segments(), strict=True), key=lambda e: e[0]
    )
    assert (thickest[1] == going.get_segments()[0]).all()


@pytest.mark.parametrize("kind", ["directed", "signed", "directed and signed", "bipartite"])
def test_every_kind_is_shown_with_its_own_modularity(kind):
    graph = random_of_kind(kind, seed=1)
    found = wb.leiden(graph)
    terms = interactive.modularity(graph, found)
    assert f"{found.modularity:.3f} so far, of {found.modularity:.3f}" in captions(terms)[-1]
    for name in ("louvain", "leiden"):
        control = CONTROLS[name](graph)
        assert f"Q = {getattr(wb, name)(graph).modularity:.4f}." in captions(control)[-1]


@pytest.mark.parametrize("kind", ["plain", "directed"])
def test_the_edge_that_goes_next_is_always_among_the_thickest(kind):
    graph = random_of_kind(kind, seed=2)
    control = interactive.girvan_newman(graph)
    for done in range(len(control) - 1):
        edges, *_, going = (x for x in control._draw.at(done).panels[0].marks if type(x) is Lines)
        assert np.count_nonzero(edges.width) == len(edges.pairs) - done
        assert edges.width[(edges.pairs == going.pairs).all(axis=1)] == [edges.width.max()]


def test_leiden_mends_what_louvain_breaks():
    families = [(0, 1, 2), (1, 2, 1), (1, 3, 1), (0, 4, 2), (4, 5, 1), (4, 6, 1)]
    clubs = [*clique([0, *range(7, 13)]), *clique(range(13, 19)), *clique(range(19, 26))]
    village = wb.as_graph(families + [(u, v, 1) for u, v in [*clubs, (12, 13), (18, 19)]])
    broken = wb.louvain(village, order=range(26))
    assert [1, 2, 3, 4, 5, 6] in map(sorted, broken)
    told = captions(interactive.louvain(village, order=range(26)))
    (damage,) = [text for text in told if "no longer connected" in text]
    assert ": 0 (ringed) moves" in damage

    told = captions(interactive.leiden(village, start=broken))
    assert ["Not connected" in text for text in told[:4]] == [True, True, True, False]
    assert "4 communities as 5 connected parts" in told[2]
    assert told[-1].endswith(f"Q = {wb.leiden(village, start=broken).modularity:.4f}.")


def test_a_change_is_shown_until_the_coupling_forbids_it():
    before = [*clique("abcd"), *clique("wxyz")]
    after = [*clique("abc"), *clique("dwxy")]  # d changes sides, and z is gone
    weeks = {"one": before, "two": before, "three": after, "four": after}
    control = interactive.slices(wb.temporal_communities(weeks, coupling=0.5))
    assert ["No node changed" in text for text in captions(control)] == [False, True, False, True]
    assert control.caption(2).endswith("1 node (ringed) changed community: d.")
    places = [
        {x.get_text(): x.get_position() for x in control.figure(t).axes[0].texts} for t in (0, 3)
    ]
    assert places[1] == {name: xy for name, xy in places[0].items() if name != "z"}

    control = interactive.coupling(weeks, values=[50, 0.5])
    assert "and 1 change of" in control.caption(0) and "and 0 changes of" in control.caption(1)
    assert len(control.figure(0).axes[0].collections[0].get_paths()) == 8 + 8 + 7 + 7


def test_joins_show_their_gain_and_the_peak():
    text = captions(interactive.cnm(TRIANGLES))
    assert f"ΔQ = {1 / 7 - 2 * (2 / 14) ** 2:+.4f}" in text[1]
    assert "Q = 0.3571 with 2 communities. This is the peak." in text[4]


def test_louvain_shows_the_papers_passes_on_karate():
    karate = wb.datasets.load("karate")
    control = interactive.louvain(karate, order=karate.nodes)
    moves = wb.louvain_moves(karate, order=karate.nodes)
    assert len(control) == len(moves) + 4  # the start, two aggregations and the end
    first = (moves["level"] == 0).sum() + 1
    assert "one node: 6 nodes" in control.caption(first)
    assert "one node: 4 nodes" in control.caption(len(control) - 2)
    assert re.search(r": [A-F] \(ringed\) moves to [A-F]\.", control.caption(first + 1))


def test_the_network_of_communities_shows_its_loops_and_weights():
    karate = wb.datasets.load("karate")
    control = interactive.louvain(karate, order=karate.nodes)
    steps = [step for step, text in enumerate(captions(control)) if "one node" in text]
    levels = wb.louvain_levels(karate, order=karate.nodes)
    for step, level, letters in zip(steps, levels, ["ABCDEF", "GHIJ"], strict=True):
        texts = control.figure(step).axes[0].texts
        named = {text.get_text(): text.get_position() for text in texts}
        assert "".join(filter(str.isalpha, named)) == letters
        weights = [int(text.get_text()) for text in texts if text.get_text().isdigit()]
        assert sorted(weights) == sorted(level.community_graph().edges()["weight"])
        loop = str(karate.subgraph(level.communities[0]).n_edges)
        assert min(letters, key=lambda name: math.dist(named[name], named[loop])) == letters[0]


def test_a_negative_arc_has_the_colour_that_the_pictures_give_it():
    graph = wb.as_graph([(0, 1, 1), (1, 2, -1)], directed=True, signed=True)
    marks = interactive.louvain(graph)._draw.at(0).panels[0].marks
    _, negative, heads = (each for each in marks if type(each) is Lines)
    assert negative.dashed and negative.colour == NEGATIVE
    assert (heads.colour == NEGATIVE).tolist() == [False, True] * 2


@pytest.mark.filterwarnings("error")
def test_weights_that_cancel_leave_no_arrow_and_no_number():
    friends = [(u, v, 5) for u, v in [*clique(range(3)), *clique(range(3, 6))]]
    graph = wb.as_graph([*friends, (0, 3, 1), (1, 4, -1)], directed=True, signed=True)
    control = interactive.louvain(graph)
    step = len(control) - 2
    texts = [text.get_text() for text in control.figure(step).axes[0].texts]
    assert sorted(texts) == ["15", "15", "A", "B"]
    marks = control._draw.at(step).panels[0].marks
    assert not any(len(each.pairs) for each in marks if type(each) is Lines)


def test_the_boundary_marks_an_enclosing_community():
    control = interactive.local_community([*clique(range(4)), *clique(range(4, 8)), (3, 4)], 0)
    assert "R = 0.750 with 4 nodes. This is an enclosing community." in control.caption(3)
    assert "enclosing" not in control.caption(2)


def test_sliders_show_where_a_method_breaks():
    control = interactive.z_out()
    assert "exactly the planted" in control.caption(1)
    assert "exactly the planted" not in control.caption(12)
    ring = interactive.resolution(wb.generators.ring_of_cliques(16, 4), values=[2, 1])
    lumped, apart = (int(re.search(r"gives (\d+)", text)[1]) for text in captions(ring))
    assert lumped < apart == 16


def test_a_community_keeps_its_colour():
    steps = [[0, 1, 2, 3, 4, 4], [0, 0, 0, 3, 4, 4], [0, 0, 0, 4, 4, 4]]
    colours = steady_colours([wb.Partition(TRIANGLES, step) for step in steps])
    expected = [[-1, -1, -1, -1, 0, 0], [1, 1, 1, -1, 0, 0], [1, 1, 1, 0, 0, 0]]
    assert [codes.tolist() for codes in colours] == expected


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="from 0 to 5, so there is no step 6"):
        interactive.cnm(TRIANGLES, step=6)
    with pytest.raises(ValueError, match="readouts is empty"):
        interactive.Control("n", [], print)
    with pytest.raises(TypeError, match="must be a function"):
        interactive.resolution(TRIANGLES, "cnm")
    with pytest.raises(TypeError, match="result of temporal_communities"):
        interactive.slices([TRIANGLES])
    with pytest.raises(ValueError, match="at most 100 slices"):
        interactive.coupling([TRIANGLES] * 101)
    with pytest.raises(ValueError, match="from 0 to 12"):
        interactive.z_out(value=13)
