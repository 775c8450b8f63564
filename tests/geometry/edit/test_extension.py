import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import batten
from batten import BattenError
from tests.geometry.assorted import across, assert_lies_on, assert_valid, every_kind, quarter_circle

OPEN = ("clamped", "unclamped", "scalar")


def test_a_line_extended_by_a_length():
    longer = batten.interpolate([(0, 0), (6, 0)]).extend(after=4, by="length")
    assert longer.length == pytest.approx(10, rel=1e-14)
    assert_allclose(longer.by_length()(3), (3, 0))


def test_a_parabola_stays_on_its_parabola():
    longer = batten.hermite([(0, 0), (1, 1)], [(1, 0), (1, 2)]).extend(2, 3)
    t = across(longer)
    assert longer.domain == (-2, 4)
    assert_allclose(longer(t), np.column_stack([t, t**2]), atol=1e-13)


@every_kind(OPEN)
def test_extending_follows_the_end_spans(curve):
    if curve.weights is None:
        assert_lies_on(curve.extend(0.6, 0.6), curve, 1e-7)
    longer = curve.extend(0.01, 0.02)
    assert longer.domain == (curve.domain[0] - 0.01, curve.domain[1] + 0.02)
    assert_lies_on(longer, curve, 1e-11)
    assert_array_equal(longer.nodes, curve.nodes)
    assert_lies_on(longer.trim(*curve.domain), curve)


@every_kind(OPEN, degrees=(1, 2, 3, 5))
def test_extending_by_length_adds_that_length(curve):
    longer = curve.extend(0.01, 0.02, by="length")
    assert longer.length == pytest.approx(curve.length + 0.03, rel=1e-12)
    assert longer.by_length().distance_at(curve.domain[0]) == pytest.approx(0.01, rel=1e-9)


@pytest.mark.parametrize("amount", [3e-16, 1e-12, 1e-7])
def test_a_tiny_extension_leaves_no_sliver(amount):
    longer = quarter_circle().extend(amount, amount)
    assert longer.domain == (-amount, 1 + amount)
    assert_allclose(longer.curvature(longer.domain), 1, rtol=1e-13)


def test_a_short_extension_that_would_make_a_weight_negative():
    curve = batten.bezier([(0, 0), (1, 1), (2, 0)], weights=[1, 0.01, 1])
    assert_lies_on(curve.extend(0.2, 0.2), curve)


def test_an_arc_goes_on_round_its_circle():
    longer = quarter_circle().extend(2.0, 2.2, by="length")
    assert_valid(longer)
    assert longer.length == pytest.approx(np.pi / 2 + 4.2, rel=1e-12)
    assert_allclose(np.linalg.norm(longer.resample(50), axis=1), 1, rtol=1e-12)


def test_extending_far_costs_the_old_part_no_digit(rng):
    curve = batten.bezier(rng.normal(size=(10, 2)))
    assert_array_equal(curve.extend(after=100).control_points[:10], curve.control_points)
    assert_allclose(curve.extend(before=100)(across(curve)), curve(across(curve)), atol=1e-14)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda: batten.bspline(np.eye(3), closed=True).extend(1), "closed curve has no ends"),
        (lambda: quarter_circle().extend(after=-1), "after must be 0 or more.*trim"),
        (lambda: quarter_circle().extend(after=3, by="length"), "cannot be extended by 3"),
        (lambda: batten.bezier([0, 1], weights=[2, 1]).extend(after=1.5), "infinity"),
        (lambda: batten.bezier([0, 1, 0]).extend(1e200), "infinity"),
    ],
)
def test_bad_extensions(edit, message):
    with pytest.raises(BattenError, match=message):
        edit()


@pytest.mark.parametrize("degree", [3, 5])
def test_a_long_extension_at_map_coordinates_has_its_length(degree):
    angles = np.linspace(0, 1, 100)
    road = 500 * np.column_stack([np.cos(angles), np.sin(angles)]) + (5e5, 6e6)
    curve = batten.interpolate(road, degree=degree)
    longer, path = curve.extend(100, 300, by="length"), curve.by_length()
    assert longer.length == pytest.approx(curve.length + 400, rel=0, abs=path.tolerance)
    ends = path([-100, curve.length + 300], outside="extend")
    assert_allclose(longer(longer.domain), ends, rtol=0, atol=path.tolerance)


def test_an_arc_is_followed_only_as_far_as_its_direction_is_known():
    arc = quarter_circle()
    x, y = arc(9999, outside="extend")
    assert_allclose(arc.tangent(9999, outside="extend"), (-y, x), atol=1e-10)
    with pytest.raises(BattenError, match=r"at the parameter 10001 .* out of digits"):
        arc.tangent(1e10, outside="extend")
