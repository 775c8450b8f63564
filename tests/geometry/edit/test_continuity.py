import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten import BattenError, bezier, blend, continuity
from tests.geometry.assorted import every_kind, quarter_circle, random_curve

EAST = bezier([(-1, 0), (0, 0)])
NORTH = bezier([(3, 4), (3, 5)])
CUSPED = bezier([(0, 0), (0, 0), (1, 0), (1, 1)])


def orders(a, b, **options):
    joint = continuity(a, b, **options)
    return joint.parametric, joint.geometric


@pytest.mark.parametrize(
    ("following", "expected"),
    [
        ([(0, 0.5), (1, 0.5)], (-1, -1, 0.5, 0, 0, 0, 0)),
        ([(0, 0), (0, 1)], (0, 0, 0, np.pi / 2, 0, 2**0.5, 0)),
        ([(0, 0), (-1, 0)], (0, 0, 0, np.pi, 0, 2, 0)),
        ([(0, 0), (1, 0), (2, 1)], (0, 1, 0, 0, 0.5, 1, 2)),
        ([(0, 0), (0.5, 0), (1, 1)], (1, 1, 0, 0, 2, 0, 2)),
        ([(0, 0), (3, 0)], (0, 2, 0, 0, 0, 2, 0)),
        ([(0, 0), (0.5, 0), (2, 0)], (1, 2, 0, 0, 0, 0, 2)),
        ([(0, 0), (1 / 3, 0), (2 / 3, 0), (1, 1)], (2, 2, 0, 0, 0, 0, 0)),
    ],
)
def test_each_order_and_the_size_of_each_mismatch(following, expected):
    assert tuple(vars(continuity(EAST, bezier(following))).values()) == pytest.approx(expected)


def test_an_s_bend_has_equal_curvatures_but_opposite_curvature_vectors():
    other = quarter_circle().reverse().transform([[-1, 0, 0], [0, -1, 2], [0, 0, 1]])
    joint = continuity(quarter_circle(), other)
    assert (joint.geometric, joint.curvature_jump) == (1, pytest.approx(2))


@every_kind(("clamped", "closed"))
def test_the_two_sides_of_a_cut_agree(curve):
    for piece in curve, curve.transform(1e-9 * np.eye(3)), curve.with_domain(0, 1e6):
        assert orders(*piece.split(0.37 * piece.domain[0] + 0.63 * piece.domain[1])) == (2, 2)


@pytest.mark.parametrize("shift", [(0, 0), (5e5, 6e6)])
def test_a_cut_at_a_knot_shows_the_family(shift, rng):
    points = np.cumsum(rng.uniform(0, 1, (2000, 2)), axis=0) + shift
    for build, order in (batten.interpolate, 2), (batten.catmull_rom, 1):
        curve = build(points)
        assert orders(*curve.split(curve.nodes[900])) == (order, order)
    polygon = batten.interpolate(points, degree=1)
    assert orders(*polygon.split(polygon.nodes[900])) == (0, 0)


def test_the_seam_of_a_closed_curve_is_seen_from_both_sides():
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    smooth, sharp = (batten.interpolate(square, closed=True, degree=degree) for degree in (3, 1))
    assert orders(smooth, smooth) == (2, 2)
    assert continuity(sharp, sharp).angle == pytest.approx(np.pi / 2)


def test_the_tolerance_is_a_distance():
    near = bezier([(0, 1e-4), (1, 5e-4)])
    assert [orders(EAST, near, tolerance=t)[1] for t in (1e-5, 2e-4, 1e-3)] == [-1, 0, 2]


def test_an_end_without_speed_still_has_a_direction():
    joint = continuity(EAST, CUSPED)
    assert (joint.geometric, joint.angle, joint.curvature_jump) == (1, 0, np.inf)
    assert orders(CUSPED.reverse(), CUSPED) == (2, 0)


def test_a_blend_has_the_scaled_unit_tangents():
    assert_allclose(blend(EAST, NORTH).to_hermite(), [[(0, 0), (3, 4), (5, 0), (0, 5)]])
    bridge = blend(EAST, NORTH, start_scale=2, end_scale=7)
    assert_allclose(bridge.to_hermite(), [[(0, 0), (3, 4), (2, 0), (0, 7)]])


@every_kind(("clamped", "unclamped"), degrees=(2, 3, 15))
@pytest.mark.parametrize("order", [1, 2])
def test_a_blend_is_as_smooth_as_asked(curve, order, rng):
    other = random_curve(rng, 3, rational=True)
    bridge = blend(curve, other, order=order, end_scale=0.7)
    assert bridge.degree == 2 * order + 1
    assert orders(curve, bridge) == orders(bridge, other) == (0, order)
    assert batten.join([curve, bridge, other]).length == pytest.approx(
        curve.length + bridge.length + other.length, rel=1e-12
    )


def test_a_g2_blend_leaves_a_circle_with_its_curvature():
    bridge = blend(quarter_circle(), NORTH, order=2)
    first, second = bridge(0, derivative=1), bridge(0, derivative=2)
    assert_allclose(second / (first @ first), (0, -1), atol=1e-14)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: blend(EAST, CUSPED), "touch.*join"),
        (lambda: blend(NORTH, CUSPED, order=2), "start of the second curve is infinite"),
        (lambda: blend(EAST, NORTH, order=3), "order is 3"),
        (lambda: blend(EAST, NORTH, start_scale=0), "start_scale must be above 0"),
        (lambda: blend(EAST, NORTH, order=2, end_scale=1e200), "control points"),
        (lambda: continuity(EAST, bezier([(0, 0), (0, 0)])), "no direction"),
        (lambda: continuity(EAST, [(0, 0), (1, 0)]), "must be a Curve"),
        (lambda: continuity(EAST, NORTH, tolerance=-1), "tolerance must be above 0"),
    ],
)
def test_bad_joints(call, message):
    with pytest.raises(BattenError, match=message):
        call()
