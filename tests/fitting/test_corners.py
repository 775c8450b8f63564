import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline

import batten
from batten.fitting.parameters.methods import ALL_METHODS

BEND = [(0, 0), (10, 0), (10, 10)]
REVERSING = [
    *[(0, 0), (1.294, 0.17), (2.5, 0.67), (3.536, 1.464)],
    *[(2.741, 0.429), (2.241, -0.777), (2.071, -2.071)],
]


@pytest.mark.parametrize(
    "options",
    [
        *({"corners": rows} for rows in ([1], [-2], np.array([0, 1, 2]), [False, True, False])),
        {"corners": "auto"},
        {"corner_angle": 45},
        {"corners": [1], "times": [0, 1, 5]},
        *({"corners": [1], "method": method} for method in ALL_METHODS if method != "hybrid"),
    ],
    ids=str,
)
def test_a_right_angle_is_kept(options):
    curve = batten.interpolate(BEND, **options)
    assert curve.length == pytest.approx(20)
    assert_allclose(curve(curve.corners), [(10, 0)], atol=1e-12)


def test_only_a_turn_of_more_than_the_angle_is_a_corner():
    assert not len(batten.interpolate(BEND, corners="auto", corner_angle=90).corners)


@pytest.mark.parametrize("options", [{"corners": "auto"}, {"method": "auto"}])
def test_a_vehicle_reverses_at_a_cusp(options):
    curve = batten.interpolate(REVERSING, **options)
    assert_allclose(curve.corners, curve.nodes[3:4])
    x, y = curve.tangent([curve.nodes[3] - 1e-9, curve.nodes[3]]).T
    assert_allclose(np.degrees(np.arctan2(y, x)), [45, -135], atol=5)


def test_each_stretch_is_a_natural_spline_of_its_own():
    points = np.random.default_rng(0).normal(size=(9, 3))
    curve = batten.interpolate(points, "chord", corners=[4])
    for rows in slice(5), slice(4, 9):
        t = np.linspace(*curve.nodes[rows][[0, -1]], 20)
        assert_allclose(curve(t), CubicSpline(curve.nodes[rows], points[rows], 0, "natural")(t))


@pytest.mark.parametrize("options", [{}, {"degree": 4}, {"method": "foley"}, {"method": "auto"}])
@pytest.mark.parametrize("rows", [[0], [3], [1, 7], [0, 4, 5]])
def test_a_closed_curve_has_its_corners_and_no_other_at_the_seam(rows, options):
    points = np.random.default_rng(1).normal(size=(8, 2))
    curve = batten.interpolate(points, closed=True, corners=rows, **options)
    assert (curve.closed, curve.domain, curve.nodes[0]) == (True, (0, 1), 0)
    assert_allclose(curve(curve.nodes), points, atol=1e-12)
    assert_allclose(curve.corners, curve.nodes[rows])


def test_rows_are_the_callers_though_points_repeat():
    points = [(0, 0), (0, 0), (4, 0), (4, 3), (4, 3), (0, 3), (0, 0)]
    curve = batten.interpolate(points, closed=True, corners=[2, 4, 5, 6])
    assert curve.length == pytest.approx(14)
    assert_allclose(curve(curve.nodes), points, atol=1e-12)


def test_a_corner_is_found_across_a_halt():
    points = [(0, 0), (5, 0), (10, 0), (10, 0), (10, 0), (10, 5), (10, 10)]
    curve = batten.interpolate(points, parameters=range(7), corner_angle=45)
    assert curve.length == pytest.approx(20)


def test_end_tangents_go_to_the_ends_alone():
    curve = batten.interpolate(BEND, corners=[1], start_tangent=(1, 1))
    assert_allclose(curve.tangent([0, 0.5, 1]), [(0.5**0.5, 0.5**0.5), (0, 1), (0, 1)], atol=1e-12)


def test_none_is_found_on_a_coarse_circle():
    angles = np.arange(6) * np.pi / 3
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    assert not len(batten.interpolate(points, closed=True, corners="auto").corners)


def test_corners_in_a_batch_and_on_the_ground():
    assert_allclose(batten.resample_many([BEND, BEND], 3, corner_angle=45).lengths, 20)
    line = batten.Feature(np.array(BEND) / 100.0, geographic=True)
    curve, polygon = batten.fit(line, corners=[1]).curve, batten.fit(line, degree=1).curve
    assert curve.length == pytest.approx(polygon.length)
    assert len(curve.corners) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"corners": [3]}, "names row 3, but the rows are 0 to 2"),
        ({"corners": [0.5]}, "whole numbers"),
        ({"corners": 45}, "corner_angle"),
        ({"corners": "all"}, "auto"),
        ({"corner_angle": 180}, "under 180"),
        ({"corners": [1], "knots": range(9)}, "rule's name"),
        ({"corners": [True]}, "a mask of corners needs 3 rows"),
        ({"corners": [1], "closed": True, "end_tangent": (1, 0)}, "no ends"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(batten.BattenError, match=message):
        batten.interpolate(BEND, **options)
