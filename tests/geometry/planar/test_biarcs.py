"""`to_arcs`: near the curve both ways, smooth where it is, and exact where it can be."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten.geometry.planar.arcs import Arcs, arcs_of
from batten.geometry.planar.biarcs import to_arcs

CIRCLE = Arcs(np.array([(5, 0), (-5, 0), (5, 0.0)]), np.full(2, np.pi)).curve(closed=True)
PARABOLA = batten.bezier([(-4, 4), (0, -4), (4, 4)])


def farthest(curve, other):
    points = curve(np.linspace(*curve.domain, 3000))
    return other.by_length().project(points).gap.max()


def kinks(curve):
    """The angle at each inner joint, from the control points alone."""
    legs = np.diff(curve.control_points, axis=0) @ [1, 1j]
    return np.abs(np.angle(legs[2::2] / legs[1:-1:2]))


def check(curve, tolerance):
    arcs = to_arcs(curve, tolerance)
    assert arcs_of(arcs).exact
    assert arcs.closed == curve.closed
    assert max(farthest(curve, arcs), farthest(arcs, curve)) <= tolerance
    assert_allclose(arcs(arcs.domain), curve(curve.domain), rtol=1e-14, atol=1e-13)
    return arcs


@pytest.mark.parametrize("tolerance", [100, 1e-1, 1e-3, 1e-5, 1e-8])
def test_a_parabola_takes_about_as_few_arcs_as_biarcs_can(tolerance):
    arcs = check(PARABOLA, tolerance)
    # A biarc of length h strays by h**3 / 324 times the rate of change of curvature.
    x = np.linspace(-4, 4, 4001)
    slope = np.hypot(1, x / 2)
    rate = np.abs(3 * x / 8) / slope**6
    fewest = 2 * np.mean((rate / 324 / tolerance) ** (1 / 3) * slope) * 8
    assert len(arcs.breakpoints) - 1 <= 1.1 * fewest + 4
    assert kinks(arcs).max(initial=0) < 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_random_smooth_curves_stay_near_and_smooth(seed):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(9, 2)) + 1e6 * (seed % 4 == 3)
    weights = rng.uniform(0.3, 3, 9) if seed % 2 else None
    curve = batten.bspline(points, degree=2 + seed % 4, weights=weights, closed=seed % 3 == 0)
    arcs = check(curve, 10.0 ** -(1 + seed % 3))
    assert kinks(arcs).max() < 1e-4
    assert_allclose(arcs.tangent(arcs.domain), curve.tangent(curve.domain), atol=1e-5)


@pytest.mark.parametrize(
    "control",
    [
        [(0, 0), (2, 2), (0, 2), (2, 0)],
        [(0, 0), (2, 2), (0, 2.001), (2, 0)],
        [(0, 0), (0, 0), (1, 1), (2, 0)],
        [(0, 0), (1, 1), (2, 0), (2, 0)],
        [(0, 0), (-1e-7, 0), (1, 1), (2, 0)],
        [(0, 0), (3, 0), (-1, 0), (2, 0)],
        [(0, 0), (1, 1), (-1, 1), (0, 0)],
    ],
    ids=["cusp", "near cusp", "still start", "still end", "hook", "to and fro", "loop"],
)
def test_curves_that_stop_or_turn_about(control):
    curve = batten.bezier(control)
    arcs = to_arcs(curve, 1e-3)
    assert max(farthest(curve, arcs), farthest(arcs, curve)) <= 1e-3
    assert len(arcs.breakpoints) < 30


def test_corners_lines_and_arcs_are_kept():
    quarter = CIRCLE.trim(0, 1)
    bend = batten.bezier([(0, 5), (-3, 9), (-6, 1), (-5, 0)])
    arcs = arcs_of(check(batten.join([quarter, bend, batten.bezier([(-5, 0), (5, 0)])]), 0.01))
    assert_allclose(arcs.points[[0, 1, -2, -1]], [(5, 0), (0, 5), (-5, 0), (5, 0)], atol=1e-14)
    assert_allclose(arcs.sweeps[[0, -1]], [np.pi / 2, 0], atol=1e-14)


def test_a_circle_stays_a_circle_and_a_straight_spline_is_one_line():
    circle = check(batten.join(CIRCLE.subdivide(7), closed=True), 1.0)
    assert_allclose(np.linalg.norm(circle.resample(50), axis=1), 5, rtol=1e-14)
    line = to_arcs(batten.interpolate([(0, 0), (1, 2), (2, 4), (5, 10)]), 1e-3)
    assert_allclose(line.control_points, [(0, 0), (5, 10)])


def test_a_plane_in_space_is_kept():
    tilted = batten.bezier([(-4, 4, 5), (0, -4, -3), (4, 4, 5)])
    arcs = to_arcs(tilted, 1e-3)
    assert max(farthest(tilted, arcs), farthest(arcs, tilted)) <= 1e-3


@pytest.mark.parametrize(
    ("curve", "tolerance", "message"),
    [
        (batten.bezier(np.eye(4, 3)), 0.1, "lie in one plane"),
        (batten.bezier([0, 1, 4]), 0.1, "single coordinate"),
        (PARABOLA, 0, "above 0"),
        (PARABOLA, 1e-13, "round-off"),
        (CIRCLE, 1e-20, "round-off"),
    ],
)
def test_refusals(curve, tolerance, message):
    with pytest.raises(batten.BattenError, match=message):
        to_arcs(curve, tolerance)


def test_a_rational_span_that_backs_up_along_its_chord_is_no_arc():
    way = np.array([0.6, 0.8]) + 1e-3
    curve = batten.Curve([0] * 4 + [1] * 4, np.outer([0, -0.1, 0.7, 1], way), 3, [1, 1, 2, 1])
    assert curve.to_arcs(1e-6).bounds == pytest.approx(curve.bounds, abs=1e-6)
