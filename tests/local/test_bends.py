"""Bends mark the ends of groups, and not the opening that every curve of R has."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb


@given(st.integers(1, 5), st.integers(12, 60), st.sampled_from([0, 1, 2, 4]))
def test_nodes_that_all_bring_as_many_edges_make_no_bend(edges_in, degree, smoothing):
    t = np.arange(1, 80)
    curve = edges_in * (t - 1) / (degree * t)
    assert wb.find_boundaries(curve, kind="bend", smoothing=smoothing).empty


def test_the_bend_is_where_nodes_begin_to_bring_fewer_edges():
    edges_in = np.concatenate([[0, 1, 2], np.full(27, 3), np.full(30, 2.8)])
    curve = edges_in.cumsum() / (16 * np.arange(1, 61))
    assert wb.find_boundaries(curve)[["size", "kind"]].to_numpy().tolist() == [[30, "bend"]]


def test_a_faint_bend_is_found_on_request():
    curve = np.append(0, np.repeat([0.01, 0.009], [19, 20]).cumsum())
    assert wb.find_boundaries(curve).empty
    assert wb.find_boundaries(curve, every_bend=True)["size"].tolist() == [20]


def test_a_corner_in_the_first_steps_is_found_without_smoothing():
    t = np.arange(1, 100)
    curve = 0.05 * np.minimum(t, 5) + 0.002 * t
    assert wb.find_boundaries(curve, smoothing=0)["size"].tolist() == [5]


@pytest.mark.parametrize("smoothing", [0, 1, 2, 4])
def test_smooth_openings_of_other_shapes_make_no_bend(smoothing):
    t = np.arange(100)
    for curve in np.log1p(t) / 6, np.sqrt(t) / 12, 0.8 * (1 - np.exp(-t / 5)), 0.8 * t / (t + 9):
        assert wb.find_boundaries(curve, smoothing=smoothing).empty


@pytest.mark.parametrize(
    ("size", "groups", "z_in", "z_out"),
    [(8, 8, 6, 2), (16, 4, 6, 2), (32, 4, 13, 3), (32, 4, 10, 6), (64, 3, 24, 16), (128, 4, 12, 4)],
)
def test_the_first_strong_bend_ends_the_first_group(size, groups, z_in, z_out):
    firsts = []
    for seed in range(100, 130):
        graph = wb.generators.planted_groups([size] * groups, z_in, z_out, seed)
        curve = wb.local_community(graph, 0, steps=None, seed=seed).local_modularity
        bends = wb.find_boundaries(curve, kind="bend")
        firsts.append(bends.nlargest(groups - 1, "strength")["size"].min())
    assert min(firsts) > size / 2
    assert np.median(firsts) == pytest.approx(size, abs=2)


def test_a_blurred_curve_still_has_three_bends_to_rank():
    """The benchmark notebook of 0.1.0 cuts every run at its three strongest bends."""
    short_of_three = 0
    for seed in range(60):
        graph = wb.generators.four_groups(8, seed)
        curve = wb.local_community(graph, 0, steps=128, seed=seed).local_modularity
        bends = wb.find_boundaries(curve, kind="bend")
        every = wb.find_boundaries(curve, kind="bend", every_bend=True)["size"].tolist()
        assert len(bends) >= 3
        assert bends["size"].tolist() in (every, every[1:])
        short_of_three += (bends["strength"] > 0).sum() < 3
    assert short_of_three


def test_a_bend_that_fails_the_rule_is_listed_but_encloses_nothing():
    curve = np.append(0, np.repeat([0.01, 0.0095, 0.009], [19, 20, 20]).cumsum())
    bends = wb.find_boundaries(curve, kind="bend")
    assert bends["size"].tolist() == [40]
    assert bends["strength"].item() < 0
    assert wb.find_boundaries(curve).empty
