"""On any curve, at any size and place, each call keeps its promise."""

import numpy as np
import pytest

import batten


def any_curve(rng):
    """Points on a coarse grid make overlaps, cusps and touches common."""
    degree, closed = int(rng.choice([1, 2, 3, 5])), bool(rng.integers(2))
    points = rng.normal(size=(9, 2)).cumsum(axis=0)
    points = points.round() if rng.integers(2) else points
    weights = rng.uniform(0.3, 3, 9) if rng.integers(2) else None
    return batten.bspline(points, degree=degree, closed=closed, weights=weights)


@pytest.fixture(params=range(30))
def case(request):
    """Two curves, their unit of length, and a bound on their round-off."""
    rng = np.random.default_rng(request.param)
    unit, x, y = [(1, 0, 0), (1e-6, 0, 0), (1e6, 0, 0), (1, 5e5, 6e6)][request.param % 4]
    matrix = [[0.6 * unit, -0.8 * unit, x], [0.8 * unit, 0.6 * unit, y], [0, 0, 1]]
    a, b = (any_curve(rng).transform(matrix) for _ in range(2))
    return a, b, unit, 1e-13 * (y + 10 * unit)


def points_of(curve):
    return curve(np.linspace(curve.breakpoints[:-1], curve.breakpoints[1:], 12).ravel())


def gaps(curve, points):
    return curve.by_length().project(points).gap


def test_an_offset_keeps_its_distance(case):
    curve, _, unit, _ = case
    for one in curve.offset(0.3 * unit, tolerance=1e-4 * unit):
        assert gaps(curve, points_of(one)) == pytest.approx(0.3 * unit, abs=1e-4 * unit)


def test_arcs_and_their_curve_are_near_each_other(case):
    curve, _, unit, _ = case
    arcs = curve.to_arcs(1e-3 * unit)
    assert gaps(curve, points_of(arcs)).max() <= 1e-3 * unit
    assert gaps(arcs, points_of(curve)).max() <= 1e-3 * unit


def test_intersections_are_on_both_curves_in_either_order(case):
    a, b, _, noise = case
    found = batten.intersect(a, b)
    assert a(found.first) == pytest.approx(b(found.second), abs=noise, rel=0)
    assert len(batten.intersect(b, a)) == len(found)


def test_where_finds_every_change_of_side(case):
    curve, _, _, noise = case
    level = curve.bounds[:, 0] @ [0.37, 0.63]
    found = curve.where(x=level)
    assert curve(found)[:, 0] == pytest.approx(level, abs=noise, rel=0)
    sides = curve(np.linspace(*curve.domain, 999))[:, 0] > level
    assert len(found) >= np.count_nonzero(np.diff(sides)) > 0


def test_more_control_points_change_neither_shape_nor_area(case):
    curve, _, unit, noise = case
    t = np.linspace(*curve.domain, 50)
    finer = curve.insert_knots(t[7:40:9]).elevate(curve.degree + 2)
    assert finer(t) == pytest.approx(curve(t), abs=noise, rel=0)
    assert finer.area == pytest.approx(curve.area, abs=10 * unit * noise)
