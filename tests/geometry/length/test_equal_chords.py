import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import batten
from batten.geometry.length.sampling import sample_places
from batten.geometry.length.spacing import as_spacing
from tests.geometry.awkward import awkward_curve, every_hard_curve, track
from tests.known_curves import circle, parabola, walk

BEND = batten.interpolate([(0, 0), (3, 0), (3, 4)], degree=1)


def chords(points, closed=False):
    ring = np.vstack([points, points[:1]]) if closed else points
    return np.linalg.norm(np.diff(ring, axis=0), axis=1)


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-100, 0), (1e100, 0), (1, (5e5, 6e6))])
def test_the_parabola_is_halved_at_the_golden_section(scale, shift):
    points = parabola(scale, shift).resample(3, spacing="chord")
    assert_allclose((points - shift)[:, 0] / scale, [0, (5**0.5 - 1) / 2, 1], atol=1e-9)


@given(st.integers(0, 10**6), st.floats(0.01, 0.3))
def test_a_step_goes_to_the_first_place_that_far_away(seed, share):
    curve = awkward_curve(seed)
    step = share * curve.length
    request = as_spacing(None, step, None, curve.closed)
    t = curve.spans.parameters(sample_places(curve, request, "chord", False, None))
    t = np.append(t, curve.domain[1]) if curve.closed else t
    reaches = np.linalg.norm(curve(np.linspace(t[:-1], t[1:], 200)) - curve(t[:-1]), axis=2)
    assert_allclose(reaches[-1, :-1], step, rtol=1e-11)
    assert reaches.max() <= step * (1 + 1e-11)


@every_hard_curve
def test_max_step_gives_equal_chords_on_hard_curves(make):
    curve = make()
    longest, tolerance = curve.length / 77.7, curve.by_length().tolerance
    gaps = chords(curve.resample(max_step=longest, spacing="chord"), curve.closed)
    assert np.ptp(gaps) <= 2 * tolerance
    assert 0.5 * longest < gaps.max() <= longest


@pytest.mark.parametrize("count", [1, 2, 4, 7, 40_000])
def test_a_count_on_a_closed_curve(count):
    points = circle().transform([[2, 0.5], [0, 1]]).resample(count, spacing="chord")
    assert len(points) == count
    assert np.ptp(chords(points, closed=True)) < 1e-9


def test_max_step_takes_the_fewest_chords():
    assert len(circle().resample(max_step=1, spacing="chord")) == 6
    assert len(circle().resample(max_step=0.999, spacing="chord")) == 7
    assert len(BEND.resample(max_step=5, spacing="chord")) == 2


def test_a_step_leaves_no_sliver():
    assert len(circle().resample(step=1, spacing="chord")) == 6
    line = batten.interpolate([(0, 0), (2.1, 0)])
    assert_allclose(line.resample(step=0.7, spacing="chord")[:, 0], [0, 0.7, 1.4, 2.1])
    assert len(line.resample(step=50, spacing="chord")) == 2


def test_a_step_that_just_reaches_a_corner_stops_there():
    hairpin = batten.interpolate([(0, 0), (0.3, 0), (0, 0.1)], degree=1)
    assert_allclose(hairpin.resample(step=0.1, spacing="chord")[3], (0.3, 0), atol=1e-15)


def test_a_track(data):
    curve, _ = track(data, "Suzuka")
    assert np.ptp(chords(curve.resample(500, spacing="chord"), closed=True)) < 1e-9


def test_what_cannot_be_solved_is_refused():
    zigzag = batten.interpolate([0, 10, 1, 2], degree=1)
    with pytest.raises(batten.BattenError, match="no way to cut the curve into 3 equal chords"):
        zigzag.resample(4, spacing="chord")
    with pytest.raises(batten.BattenError, match="past the limit"):
        BEND.resample(step=1e-300, spacing="chord")
    with pytest.raises(batten.BattenError, match="round-off"):
        parabola(1e-3, (5e5, 6e6)).resample(step=1e-9, spacing="chord")


@pytest.mark.parametrize("spacing", ["arc", "chord"])
def test_keep_nodes_keeps_the_corner(spacing):
    points = BEND.resample(max_step=2, keep_nodes=True, spacing=spacing)
    assert_allclose(points, [(0, 0), (1.5, 0), (3, 0), (3, 2), (3, 4)], atol=1e-14)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("spacing", ["arc", "chord", "parameter"])
def test_keep_nodes_takes_each_node_once_with_equal_gaps_between(spacing, closed):
    nodes = walk(8)
    curve = batten.interpolate(np.repeat(nodes, [1, 2, 1, 1, 3, 1, 1, 2], axis=0), closed=closed)
    longest = 0.03 if spacing == "parameter" else 0.4
    points = curve.resample(max_step=longest, keep_nodes=True, spacing=spacing)
    hits, rows = np.nonzero(np.linalg.norm(points - nodes[:, None], axis=2) < 1e-8)
    assert hits.tolist() == list(range(8))
    found = curve.by_length().project(points)
    gaps = {
        "arc": np.diff(found.along, append=[curve.length] * closed),
        "parameter": np.diff(found.parameter, append=[1] * closed),
        "chord": chords(points, closed),
    }[spacing]
    assert gaps.max() <= longest
    for run in np.split(gaps, rows[1:] if closed else rows[1:-1]):
        assert np.ptp(run) < 1e-8
        assert run.sum() > 0.99 * longest * (len(run) - 1)


def test_the_last_chord_cuts_across_a_hook():
    hooked = batten.interpolate([(0, 0), (10, 0), (9.9, 0)], degree=1)
    assert_allclose(hooked.resample(4, spacing="chord")[:, 0], [0, 3.3, 6.6, 9.9])


def test_max_step_fits_a_track_so_jagged_that_few_counts_do():
    gaps = chords(batten.interpolate(walk(1000)).resample(max_step=0.5, spacing="chord"))
    assert np.ptp(gaps) < 1e-6
    assert 0.4 < gaps.max() <= 0.5


@pytest.mark.parametrize("closed", [False, True])
def test_a_count_is_found_where_a_walk_from_the_start_jumps_over_it(closed):
    curve = batten.interpolate(walk(30), closed=closed)
    for count in 22, 37, 50, 53:
        request = as_spacing(count, None, None, closed)
        places = sample_places(curve, request, "chord", False, None)
        assert (np.diff(curve.spans.parameters(places), prepend=-1) > 0).sum() == count
        assert np.ptp(chords(curve.spans.points(places), closed)) < 1e-9


@pytest.mark.parametrize("seed", [0, 1])
def test_a_long_rough_walk_takes_a_bounded_number_of_walks(seed, monkeypatch):
    from batten.geometry.length.equal_chords import _Stretch

    walks, walk = [], _Stretch._walk
    monkeypatch.setattr(_Stretch, "_walk", lambda *given: walks.append(1) or walk(*given))
    curve = batten.interpolate(np.random.default_rng(seed).normal(size=(3000, 2)).cumsum(axis=0))
    chords = np.linalg.norm(np.diff(curve.resample(1000, spacing="chord"), axis=0), axis=1)
    assert np.ptp(chords) < 1e-9 * curve.length
    assert len(walks) < 600
