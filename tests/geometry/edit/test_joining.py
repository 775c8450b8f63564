import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten import BattenError
from tests.geometry.assorted import across, assert_valid, by_scipy, quarter_circle, random_curve


def line(*points):
    return batten.bezier(points)


def placed_after(curve, previous):
    matrix = np.eye(curve.dimension + 1)
    matrix[:-1, -1] = previous(previous.domain[1]) - curve(curve.domain[0])
    return curve.transform(matrix)


def test_mixed_degrees_and_weights_keep_their_shapes_and_parameters(rng):
    parts = [random_curve(rng, 2)]
    for case in (1, "clamped", True), (5, "unclamped"), (3, "closed", True), (5, "clamped", True):
        parts.append(placed_after(random_curve(rng, *case), parts[-1]))
    whole = batten.join(iter(parts))
    assert_valid(whole)
    assert (whole.degree, whole.closed) == (5, False)
    start = parts[0].domain[0]
    for part in parts:
        t = across(part)
        assert_allclose(by_scipy(whole, start + t - t[0]), by_scipy(part, t), atol=1e-12)
        start += t[-1] - t[0]
    assert_allclose(whole(whole.nodes), np.vstack([part(part.nodes) for part in parts]), atol=1e-12)


def test_four_quarters_make_a_circle_that_is_closed_only_if_asked():
    turn = np.array([[0, -1], [1, 0]])
    quarters = [quarter_circle().transform(np.linalg.matrix_power(turn, k)) for k in range(4)]
    assert not batten.join(quarters).closed
    circle = batten.join(quarters, closed=True)
    assert circle.closed
    assert circle.length == pytest.approx(2 * np.pi, rel=1e-14)


def test_many_curves_whose_weights_would_drift_past_the_limit():
    parts = [batten.bezier([(k, 0), (k, 1), (k + 1, 0)], weights=[1, 2, 9]) for k in range(400)]
    whole = batten.join(parts)
    assert_valid(whole)
    assert whole.domain == (0, 400)
    assert whole.length == pytest.approx(400 * parts[0].length, rel=1e-12)


def test_a_gap_within_the_tolerance_is_shut():
    whole = batten.join([line((0, 0), (1, 0)), line((1, 0.01), (2, 0))], tolerance=0.02)
    assert whole.control_points.tolist() == [[0, 0], [1, 0], [2, 0]]


def test_curves_that_do_not_touch_are_named():
    a, b, c = line((0, 0), (1, 0)), line((1, 0), (2, 0)), line((2, 0.25), (3, 0))
    with pytest.raises(BattenError, match=r"curves 1 and 2 .* \(2.0, 0.0\).*gap of 0.25"):
        batten.join([a, b, c])
    with pytest.raises(BattenError, match=r"curves 1 and 0 .*gap of 2 "):
        batten.join([a, b], closed=True)
    with pytest.raises(BattenError, match="reverse curve 1"):
        batten.join([a, b.reverse()])


@pytest.mark.parametrize(
    ("curves", "message"),
    [
        ([], "no curves"),
        (line((0, 0), (1, 0)), "a list of curves"),
        ([line((0, 0), (1, 0)), [(1, 0), (2, 0)]], "curve 1 .* got list"),
        ([line((0, 0), (1, 0)), line((1, 0, 0), (2, 0, 0))], "curve 1 is 3D"),
    ],
)
def test_what_cannot_be_joined(curves, message):
    with pytest.raises(BattenError, match=message):
        batten.join(curves)
