import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import KDTree

import batten
from tests.geometry.awkward import awkward_curve, every_hard_curve, track
from tests.known_curves import circle, parabola

LINE = batten.interpolate([(0, 0), (10, 0)]).by_length()


def as_rows(curve, values):
    return np.reshape(values, (-1, curve.dimension))


def assert_never_beaten(curve, rng):
    path = curve.by_length()
    samples = as_rows(curve, curve(np.linspace(*curve.domain, 5001)))
    spreads = curve.length * 10 ** rng.uniform(-9, 0, (200, 1))
    points = rng.choice(samples, 200) + spreads * rng.normal(size=(200, curve.dimension))
    found = path.project(points[:, 0] if curve.scalar else points)
    assert (found.gap <= KDTree(samples).query(points)[0] + path.tolerance).all()
    gaps = np.linalg.norm(as_rows(curve, found.point) - points, axis=1)
    assert_allclose(found.gap, gaps, rtol=0, atol=path.tolerance)
    assert_allclose(path(found.along), found.point, rtol=0, atol=2 * path.tolerance)
    assert_allclose(curve(found.parameter), found.point, rtol=0, atol=2 * path.tolerance)


@given(st.integers(0, 10**6))
def test_brute_force_never_finds_a_nearer_place(seed):
    assert_never_beaten(awkward_curve(seed), np.random.default_rng(seed))


@every_hard_curve
def test_nor_does_it_on_hard_curves(make, rng):
    assert_never_beaten(make(), rng)


@given(st.integers(0, 10**6))
def test_nor_does_it_within_a_window(seed):
    path, rng = awkward_curve(seed).by_length(normalized=True), np.random.default_rng(seed)
    points = 3 * rng.normal(size=(20, path.curve.dimension))
    low = rng.uniform(-0.3, 1, 20)
    high = np.maximum(low, 0) + rng.uniform(0, 0.7, 20) * (rng.random(20) < 0.9)
    found = path.project(points, window=(low, high))
    samples = path(np.linspace(low, high, 500), outside="clamp")
    assert (found.gap <= np.linalg.norm(samples - points, axis=2).min(axis=0) + 1e-7).all()
    assert ((found.along - low + 1e-9) % 1 <= high - low + 2e-9).all()


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-100, 0), (1e100, 0), (1, (5e5, 6e6))])
def test_the_parabola(scale, shift):
    found = parabola(scale, shift).by_length().project(np.array([0, scale]) + shift)
    assert_allclose((found.point - shift) / scale, [0.5**0.5, 0.5], atol=1e-9)
    digits = 1e-9 if shift else 1e-14
    assert found.parameter == pytest.approx(0.5**0.5, abs=digits)
    assert found.offset == found.gap == pytest.approx(0.75**0.5 * scale, rel=digits, abs=0)
    assert np.ndim(found.along) == 0


def test_points_on_a_curve_that_comes_to_rest_are_found_to_round_off():
    curve = batten.bezier([(0, 0), (1, 2), (3, 1), (3, 1), (3, 1)])
    points = curve(1 - np.geomspace(1e-6, 1, 200))
    assert curve.by_length().project(points).gap.max() < 1e-13


def test_a_place_just_beside_a_knot_is_not_taken_for_the_knot():
    angles = np.pi / 2 + np.array([-1e-8, -1e-11, 0, 1e-11, 1e-8])
    found = circle().by_length().project(7 * np.column_stack([np.cos(angles), np.sin(angles)]))
    assert_allclose(found.along, angles, rtol=0, atol=1e-14)


@pytest.mark.parametrize("name", ["Monza", "Suzuka"])
def test_beside_is_the_inverse(data, name, rng):
    path = track(data, name)[0].by_length()
    s, offsets = rng.uniform(0, path.length, (50, 100)), rng.uniform(-5, 5, (50, 100))
    points = path.beside(s, offsets)
    near = path.project(points, window=(s - 30, s + 20))
    assert_allclose(near.along, s, rtol=0, atol=2 * path.tolerance)
    assert_allclose(near.offset, offsets, rtol=0, atol=1e-11)
    free = path.project(points)
    assert_allclose(path.beside(free.along, free.offset), points, rtol=0, atol=2 * path.tolerance)
    elsewhere = abs(free.along - s) > 1
    assert elsewhere.any() == (name == "Suzuka")  # Only at its bridge is another stretch nearer.
    assert (free.gap[elsewhere] < near.gap[elsewhere]).all()


def test_results_do_not_depend_on_the_other_queries(rng):
    path, points = awkward_curve(3, 2).by_length(), rng.normal(size=(5000, 2))
    assert_array_equal(path.project(points).along[::-7], path.project(points[::-7]).along)


def test_the_outside_of_a_sharp_corner_is_all_on_one_side():
    path = batten.interpolate([(0, 0), (10, 0), (0, 1)], degree=1).by_length()
    found = path.project([(11, -3), (11, 0), (11, 3)])
    assert found.along.tolist() == [10, 10, 10]
    assert_allclose(found.offset, -np.hypot(1, [3, 0, 3]))


def test_ends_and_the_seam():
    found = LINE.project([(-3, 4), (13, -4)])
    assert (found.along.tolist(), found.offset.tolist()) == ([0, 10], [5, -5])
    ring = circle().by_length(normalized=True)
    assert ring.project([2, 0]).along == 0
    for window in (-0.1, 0.1), (0.9, 1.1), (0.9, 0.1):
        found = ring.project([(1, 3), (1, -3), (2, 0)], window=window)
        assert_allclose(found.along, [0.1, 0.9, 0], atol=1e-10)
    assert ring.project([-2, 0], window=(-np.inf, 0.1)).along == pytest.approx(0.5)


def test_shapes():
    assert LINE.project(np.empty((0, 2))).point.shape == (0, 2)
    assert LINE.beside([[1], [2], [3]], [-1, 1]).shape == (3, 2, 2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: LINE.project([1, 2, 3]), r"shape \(..., 2\)"),
        (lambda: LINE.project([(1, 2), (np.nan, 0)]), "NaN in row 1"),
        (lambda: LINE.project([1, 2], window=5), "a pair"),
        (lambda: LINE.project([(1, 2), (3, 4)], window=np.eye(2)), "a pair"),
        (lambda: LINE.project([1, 2], window=([1, 2], 3)), "one for each point"),
        (lambda: LINE.project([1, 2], window=(3, 2)), "backwards"),
        (lambda: LINE.project([1, 2], window=(11, 12)), "misses the curve"),
        (lambda: LINE.project([1, 2], window=(np.nan, 2)), "no distance"),
        (lambda: LINE.beside([1, 2], [1, 2, 3]), "do not go together"),
        (lambda: LINE.beside(1, np.inf), "finite"),
        (lambda: awkward_curve(0, 3).by_length().beside(0, 1), "in the plane"),
        (lambda: awkward_curve(0, 3).by_length().project([0, 0, 0]).offset, "in the plane"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(batten.BattenError, match=cause):
        call()
