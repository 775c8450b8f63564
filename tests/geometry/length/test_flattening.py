import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import batten
from batten.geometry.length.flattening import flatten_places
from tests.geometry.awkward import awkward_curve, every_hard_curve, moved, track
from tests.known_curves import HARD, circle, cusp, parabola, ramp


def deviation(curve, tolerance):
    """The farthest that dense samples of each stretch are from its own segment."""
    t = curve.spans.parameters(flatten_places(curve, tolerance))
    if curve.closed:
        t = np.append(t, curve.domain[1])
    assert (np.diff(t) > 0).all()
    samples = np.atleast_3d(curve(np.linspace(t[:-1], t[1:], 101)))
    moves, chords = samples - samples[0], samples[-1] - samples[0]
    shares = (moves * chords).sum(axis=2) / np.maximum((chords**2).sum(axis=1), 1e-300)
    return np.linalg.norm(moves - shares.clip(0, 1)[..., None] * chords, axis=2).max()


@given(st.integers(0, 10**6), st.floats(-5, 1))
def test_any_curve_stays_within_the_tolerance(seed, exponent):
    assert deviation(awkward_curve(seed), 10**exponent) <= 10**exponent


@every_hard_curve
def test_hard_curves_stay_within_the_tolerance(make):
    curve = make()
    assert deviation(curve, 1e-5 * curve.length) <= 1e-5 * curve.length


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-6, 1e-8])
def test_a_circle_takes_barely_more_than_the_fewest_points(tolerance):
    fewest = np.pi / np.arccos(1 - tolerance)
    points = circle().flatten(tolerance)
    assert fewest <= len(points) <= 1.02 * fewest + 1
    middles = (points + np.roll(points, 1, axis=0)) / 2
    assert 1 - np.linalg.norm(middles, axis=1).min() <= tolerance


@pytest.mark.parametrize(("scale", "shift"), [(1e-100, 0), (1e100, 0), (1, (5e5, 6e6))])
def test_size_and_position_do_not_matter(scale, shift):
    points = moved(cusp(), scale, shift).flatten(1e-3 * scale)
    np.testing.assert_allclose((points - shift) / scale, cusp().flatten(1e-3), atol=1e-4)


def test_a_tolerance_at_the_round_off_floor_is_met():
    curve = parabola(shift=(5e5, 6e6))
    x = curve.flatten(curve.length_map.floor)[:, 0] - 5e5
    sags = np.diff(x) ** 2 / 4 / np.hypot(1, x[1:] + x[:-1])
    assert sags.max() <= curve.length_map.floor


@pytest.mark.parametrize("degree", [1, 3, 5])
def test_a_straight_run_of_many_spans_is_one_segment(rng, degree):
    points = np.sort(rng.random(500))[:, None] * (300, 400) + (5e5, 6e6)
    line = batten.interpolate(points, "chord", degree=degree)
    np.testing.assert_allclose(line.flatten(1e-3), points[[0, -1]], rtol=1e-15)
    assert ramp().flatten(1e-9).tolist() == [[0, 0], [8, 0]]


def test_corners_and_cusps_are_kept_however_loose_the_tolerance():
    zigzag = [[0, 0], [1, 0.001], [2, 0], [1.5, 0], [3, 0]]
    np.testing.assert_allclose(batten.interpolate(zigzag, degree=1).flatten(10), zigzag)
    np.testing.assert_allclose(cusp().flatten(100), [(1, -1), (0, 0), (4, 8)], atol=1e-14)
    np.testing.assert_allclose(HARD["held still"]().flatten(100), [(0, 0), (1, 1), (3, 0)])


def test_a_line_that_doubles_back_keeps_its_length():
    curve = batten.bezier([(0, 0), (9, 9), (-5, -5), (4, 4)])
    points = curve.flatten(0.1)
    assert len(points) == 4
    assert np.linalg.norm(np.diff(points, axis=0), axis=1).sum() == pytest.approx(curve.length)


def test_a_ring_has_three_points_at_least():
    assert len(circle().flatten(10)) == 3


def test_shapely_finds_a_track_within_the_tolerance(data):
    curve, _ = track(data, "Monza")
    ring = shapely.LinearRing(curve.flatten(0.05))
    assert 0.045 < shapely.distance(ring, shapely.points(curve.resample(step=0.5))).max() <= 0.05
    assert len(ring.coords) < 320


@pytest.mark.parametrize(
    ("tolerance", "cause"),
    [(0, "above 0"), (np.nan, "finite"), (None, "a number"), (1e-17, "least that can be reached")],
)
def test_bad_tolerances_are_refused(tolerance, cause):
    with pytest.raises(batten.BattenError, match=cause):
        parabola().flatten(tolerance)


def test_too_many_points_are_refused(rng):
    scribble = batten.interpolate(rng.random((50_000, 2)))
    with pytest.raises(batten.BattenError, match="past the limit"):
        scribble.flatten(scribble.length_map.floor)
