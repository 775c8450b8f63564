import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import batten
from batten import BattenError

SQUARE = [(0, 0), (6, 0), (6, 6), (0, 6)]


def test_control_points_never_merge():
    t = np.linspace(0, 1, 5)
    assert_allclose(batten.bezier([(0, 0), (0, 0), (0, 0), (8, 0)])(t)[:, 0], 8 * t**3)


def test_default_knots_are_uniform_and_clamped():
    curve = batten.bspline([*SQUARE, (1, 1)])
    assert_array_equal(curve.knots, [0, 0, 0, 0, 0.5, 1, 1, 1, 1])
    assert_array_equal(curve.nodes, [0, 0.5, 1])
    assert batten.bspline(SQUARE[:3]).degree == 2


@pytest.mark.parametrize("polygon", [SQUARE, [*SQUARE, SQUARE[0]]])
def test_a_closed_polygon_gives_the_periodic_spline(polygon):
    curve = batten.bspline(polygon, closed=True)
    assert_allclose(curve([0, 0.25, 0.5, 0.75, 1]), [(5, 1), (5, 5), (1, 5), (1, 1), (5, 1)])
    assert_allclose(curve(1e-13, 2), curve(1 - 1e-13, 2), rtol=1e-9)
    for same in polygon, curve.control_points:
        again = batten.bspline(same, knots=curve.knots, closed=True)
        assert_array_equal(again.control_points, curve.control_points)


def test_weights_make_a_conic():
    arc = batten.bspline([(1, 0), (1, 1), (0, 1)], degree=2, weights=[1, 0.5**0.5, 1])
    assert_allclose(np.linalg.norm(arc(np.linspace(0, 1, 20)), axis=1), 1)


def test_a_bezier_past_the_degree_limit_is_refused():
    with pytest.raises(BattenError, match="degree 16, past the limit of 15; use bspline"):
        batten.bezier(np.zeros((17, 2)))


def test_a_first_point_repeated_but_for_round_off_is_not_doubled():
    angles = np.linspace(0, 2 * np.pi, 7)
    hexagon = np.column_stack([np.cos(angles), np.sin(angles)])
    once, twice = (batten.bspline(points, closed=True) for points in (hexagon[:-1], hexagon))
    assert twice.control_points.tolist() == once.control_points.tolist()


def test_a_repeated_first_point_keeps_a_weight_of_its_own():
    curve = batten.bspline([(0, 0), (1, 0), (1, 1), (0, 0)], weights=[1, 1, 1, 5], closed=True)
    assert curve.weights.tolist() == [1, 1, 1, 5, 1, 1, 1]
