import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten import BattenError
from tests.geometry.assorted import across, assert_lies_on, assert_valid, by_scipy, every_kind

B = np.array([(1, 1, 1), (4, 2, 4), (1, 1, 0), (1, 1, 1)])
SPAN = batten.hermite(B[:2], B[2:])


def test_a_reversed_span_swaps_its_ends_and_turns_its_derivatives():
    assert_allclose(SPAN.reverse().to_hermite()[0], [B[1], B[0], -B[3], -B[2]], atol=1e-14)


def test_a_wider_domain_slows_the_curve():
    assert_allclose(SPAN.with_domain(2, 6)([2, 6], derivative=1), B[2:] / 4, atol=1e-14)


@every_kind()
def test_reversing(curve):
    back, t = curve.reverse(), across(curve)
    assert (back.domain, back.closed) == (curve.domain, curve.closed)
    assert_allclose(by_scipy(back, t), by_scipy(curve, t[::-1]), atol=1e-12)
    assert_allclose(back(back.nodes), curve(curve.nodes)[::-1], atol=1e-12)
    assert_lies_on(back.reverse(), curve)
    assert len(back.knots) == len(curve.knots)


@every_kind()
def test_moving_the_domain(curve):
    moved = curve.with_domain(-3.3, 70)
    assert (moved.domain, moved.closed) == ((-3.3, 70), curve.closed)
    assert_allclose(by_scipy(moved, across(moved)), by_scipy(curve, across(curve)), atol=1e-12)
    assert_allclose(moved(moved.nodes), curve(curve.nodes), atol=1e-12)
    assert_lies_on(moved.with_domain(*curve.domain), curve)


@every_kind(degrees=[3])
def test_a_domain_with_few_digits_to_spare_keeps_the_shape(curve):
    moved = curve.with_domain(1.7e9, 1.7e9 + 0.01)
    assert_valid(moved)
    assert moved.closed == curve.closed
    assert moved.length == pytest.approx(curve.length, rel=1e-13)


@every_kind(degrees=[2, 3])
def test_transforming_the_curve_transforms_its_points(curve, rng):
    size, t = curve.dimension, across(curve)
    matrix = np.vstack([rng.normal(size=(size, size + 1)), np.eye(size + 1)[-1]])
    linear, shift = matrix[:-1, :-1], matrix[:-1, -1]
    expected = by_scipy(curve, t) @ linear.T
    assert_allclose(by_scipy(curve.transform(linear), t), expected, atol=1e-13)
    assert_allclose(by_scipy(curve.transform(matrix), t), expected + shift, atol=1e-13)
    assert_lies_on(curve.transform(matrix).transform(np.linalg.inv(matrix)), curve, 1e-10)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda: SPAN.with_domain(1, 0), "must increase.*reverse"),
        (lambda: SPAN.with_domain(-1e308, 1e308), "past the limit"),
        (lambda: batten.catmull_rom(B).with_domain(1e16, 1e16 + 2), "too short for the digits"),
        (lambda: SPAN.transform(np.eye(2)), r"shape \(3, 3\), or \(4, 4\)"),
        (lambda: SPAN.transform(np.ones((4, 4))), "ends in the row.*transpose"),
        (lambda: SPAN.transform(np.full((3, 3), np.nan)), "must be finite"),
        (lambda: SPAN.transform(1e120 * np.eye(3)), "past the limit"),
    ],
)
def test_bad_maps(edit, message):
    with pytest.raises(BattenError, match=message):
        edit()
