import pickle
import re

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import batten
from batten import BattenError
from tests.known_curves import (
    CUSP_LENGTH,
    HARD,
    PARABOLA_LENGTH,
    circle,
    cusp,
    parabola,
    ramp,
    walk,
)
from tests.reference import Reference


def floor_of(curve):
    with pytest.raises(BattenError, match="the least that can be reached") as refusal:
        curve.by_length(tolerance=1e-300)
    return float(re.search(r"reached is (\S+)", str(refusal.value))[1])


def test_the_reference_agrees_with_mpmath():
    exact = mpmath.quad(lambda w: abs(w) * mpmath.sqrt(4 + 9 * w * w), [-1, 0, 2])
    assert Reference(cusp()).length == pytest.approx(float(exact), rel=3e-16)


@pytest.mark.parametrize("name", HARD)
def test_the_tolerance_is_kept_from_a_thousandth_down_to_round_off(name, rng):
    curve = HARD[name]()
    exact, floor = Reference(curve), floor_of(curve)
    assert abs(curve.length - exact.length) <= floor
    assert floor <= 16 * np.spacing(max(curve.length, np.abs(curve.bounds).max()))

    even = curve.by_length().stations(257)
    near_ends = curve.length * np.logspace(-15, -1, 15)
    scattered = np.concatenate(
        [rng.uniform(0, curve.length, 100), near_ends, curve.length - near_ends]
    )
    at_even, at_scattered = exact.at(even), exact.at(scattered)
    for tolerance in [*(curve.length * 10.0 ** -np.arange(3, 13)), floor]:
        if tolerance < floor:
            with pytest.raises(BattenError, match="below the round-off"):
                curve.resample(257, tolerance=tolerance)
            continue
        found = curve.by_length(tolerance=tolerance)(scattered).reshape(len(scattered), -1)
        assert np.linalg.norm(found - at_scattered, axis=1).max() <= tolerance
        found = curve.resample(257, tolerance=tolerance)
        assert np.linalg.norm(found - at_even, axis=1).max() <= tolerance


@pytest.mark.parametrize("name", HARD)
def test_distances_are_exact_and_map_back(name, rng):
    curve = HARD[name]()
    path, t = curve.by_length(), rng.uniform(*curve.domain, 50)
    s = path.distance_at(t)
    assert_allclose(s, Reference(curve).distance(t).astype(float), rtol=0, atol=floor_of(curve))
    assert_allclose(path.distance_at(path.parameter_at(s)), s, rtol=0, atol=path.tolerance)
    assert_array_equal(path.distance_at(curve.domain), [0, curve.length])
    assert_array_equal(path.parameter_at([0, curve.length]), curve.domain)


def test_places_beside_a_cusp_are_within_tolerance():
    exact, path = Reference(cusp()), cusp().by_length()
    assert path.length == pytest.approx(CUSP_LENGTH, rel=1e-15)
    offsets = np.logspace(-16, 0, 65)
    s = float(exact.distance(1 / 3)[0]) + np.concatenate([-offsets, [0], offsets])
    assert exact.miss(path(s), s) <= path.tolerance


def test_the_parabola_has_its_known_values():
    path = parabola().by_length()
    assert path.length == pytest.approx(PARABOLA_LENGTH, rel=1e-15)
    assert path.distance_at(0.5) == pytest.approx(0.5738967873481595, rel=1e-15)
    assert path.parameter_at(0.5738967873481595) == pytest.approx(0.5, abs=1e-10)
    assert path(path.length / 2)[0] == pytest.approx(0.6107386829580599, abs=1e-10)
    assert path.curvature(path.length) == pytest.approx(2 / 5**1.5, rel=1e-14)


@pytest.mark.parametrize(("scale", "shift"), [(1e-9, (0, 0)), (1e9, (0, 0)), (1, (5e5, 6e6))])
def test_scale_and_position_change_nothing(scale, shift):
    path = parabola(scale, shift).by_length()
    digits = 1e-8 if any(shift) else 1e-10
    assert path.length / scale == pytest.approx(PARABOLA_LENGTH, rel=digits)
    assert (path(path.length / 2)[0] - shift[0]) / scale == pytest.approx(
        0.61073868295806, abs=digits
    )
    assert path.curvature(path.length) * scale == pytest.approx(2 / 5**1.5, rel=10 * digits)


def test_whole_numbers_are_distances_too():
    path = batten.interpolate([(0, 0), (4, 0)]).by_length()
    assert_allclose(path.parameter_at([1, 2, 3]), [0.25, 0.5, 0.75], rtol=1e-14)


def test_every_coordinate_counts():
    assert batten.interpolate([(0, 0, 0), (3, 4, 12)]).length == pytest.approx(13, rel=1e-15)


def test_round_off_past_the_end_is_the_end_and_more_is_refused():
    path = batten.interpolate([(0, 0), (3, 4)]).by_length()
    assert_allclose(path([5, 5 + 1e-15, -1e-15]), [(3, 4), (3, 4), (0, 0)], atol=1e-15)
    with pytest.raises(BattenError, match=r"distance 6\.0 \(at index 1\) is outside .* 0 to 5"):
        path([1, 6])
    with pytest.raises(BattenError, match="finite; got nan"):
        path(float("nan"), outside="clamp")
    assert_array_equal(path([-1, 6], outside="clamp"), [(0, 0), (3, 4)])


def test_extending_follows_the_end_polynomials():
    path, x = parabola().by_length(), np.array([-30, -0.5, 0.5, 1.5, 40])
    s = x * np.hypot(1, 2 * x) / 2 + np.arcsinh(2 * x) / 4
    assert_allclose(path(s, outside="extend"), np.column_stack([x, x**2]), rtol=1e-9)
    assert_allclose(path.distance_at(x, outside="extend"), s, rtol=1e-11)


def test_an_arc_extends_round_its_circle_but_no_farther():
    arc = batten.bezier([(1, 0), (1, 1), (0, 1)], weights=[1, 0.5**0.5, 1]).by_length()
    s = np.array([-1.5, 3.0])
    assert_allclose(arc(s, outside="extend"), np.column_stack([np.cos(s), np.sin(s)]), atol=1e-9)
    with pytest.raises(BattenError, match="cannot be extended by"):
        arc(5.0, outside="extend")


def test_a_circle_wraps_and_has_its_known_derivatives():
    path, s = circle(2).by_length(), np.linspace(-20, 20, 41)
    assert path.length == pytest.approx(4 * np.pi, rel=1e-15)
    for order in range(6):
        angle = s / 2 + order * np.pi / 2
        expected = 2.0 ** (1 - order) * np.column_stack([np.cos(angle), np.sin(angle)])
        assert_allclose(path(s, derivative=order), expected, atol=1e-9)


def test_derivatives_by_distance_are_limits_where_the_curve_stops():
    path = ramp().by_length()
    assert_array_equal([path(0, order) for order in (1, 2, 3)], [(1, 0), (0, 0), (0, 0)])
    sharp = batten.bezier([(0, 0), (0, 0), (1, 0), (3, 3)]).by_length()
    assert_array_equal(sharp(0, 2), [0, np.inf])
    with pytest.raises(BattenError, match="not defined where the curve stops"):
        sharp(0, 3)


def test_normalizing_rescales_only_s():
    curve = batten.interpolate(walk(8))
    path, unit = curve.by_length(), curve.by_length(normalized=True)
    assert unit.length == path.length
    assert_array_equal(unit(0.25), path(0.25 * path.length))
    assert_allclose(unit(0.25, 2), path(0.25 * path.length, 2) * path.length**2)
    assert unit.curvature(0.25) == path.curvature(0.25 * path.length)
    assert unit.distance_at(1) == 1
    assert_allclose(unit.stations(5), [0, 0.25, 0.5, 0.75, 1])
    assert_allclose(unit(unit.stations(step=0.7)), curve.resample(step=0.7), atol=1e-12)


def test_any_shape_and_order_gives_the_same_points(rng):
    path = batten.interpolate(walk(20)).by_length()
    s = rng.uniform(0, path.length, (3, 4, 5)).transpose(2, 0, 1)
    assert_array_equal(path(s).reshape(-1, 3), [path(value) for value in s.ravel()])
    assert path(s).shape == (5, 3, 4, 3)
    assert path([]).shape == (0, 3)
    assert isinstance(path.parameter_at(1), float)


def test_a_path_is_pickled_with_its_settings():
    path = pickle.loads(pickle.dumps(parabola().by_length(normalized=True, tolerance=1e-6)))
    assert repr(path) == "<ArcLength: normalized, length 1.47894285754, tolerance 1e-06>"


def test_a_curve_that_never_moves_has_length_zero_and_no_path():
    still = batten.bezier([(1, 2), (1, 2), (1, 2)])
    assert still.length == 0
    with pytest.raises(BattenError, match="no length"):
        still.by_length()


@pytest.mark.parametrize(
    ("name", "columns", "closed", "length"),
    [
        ("track/Monza.csv", 2, True, 5790.693991643),
        ("medical/centerline_aorta.csv", 3, False, 55.490972533),
    ],
)
def test_real_lines_have_their_known_lengths(data, name, columns, closed, length):
    points = np.loadtxt(data / name, delimiter=",")[:, :columns]
    assert batten.interpolate(points, closed=closed).length == pytest.approx(length, abs=1e-9)
