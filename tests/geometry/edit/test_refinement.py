import numpy as np
import pytest

import batten
from batten import BattenError


def random_curve(degree, closed, rational):
    rng = np.random.default_rng(degree)
    weights = rng.uniform(0.3, 3, 12) if rational else None
    curve = batten.bspline(rng.random((12, 3)), degree=degree, weights=weights, closed=closed)
    return curve.insert_knots(curve.domain[0] + np.ptp(curve.domain) * np.array([0.3, 0.3 + 1e-9]))


def assert_same(curve, refined):
    t = np.linspace(*curve.domain, 200)
    expected = curve.to_scipy(homogeneous=True)(t)
    assert refined.to_scipy(homogeneous=True)(t) == pytest.approx(expected, abs=1e-13)
    assert (refined.closed, refined.nodes.tolist()) == (curve.closed, curve.nodes.tolist())


@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 3, 7])
def test_the_shape_stays(degree, closed, rational):
    curve = random_curve(degree, closed, rational)
    count, spans = len(curve.control_points), len(curve.breakpoints) - 1
    finer = curve.insert_knots(np.random.default_rng(0).uniform(*curve.domain, 5))
    assert_same(curve, finer)
    assert len(finer.control_points) == count + 5
    higher = curve.elevate(degree + 3)
    assert_same(curve, higher)
    assert (higher.degree, len(higher.control_points)) == (degree + 3, count + 3 * spans)


def test_a_knot_is_repeated_no_more_often_than_the_degree():
    arch = batten.bezier([(0, 0), (1, 2), (2, 0)])
    assert arch.insert_knots([0, 0.5, 0.5, 0.5, 1]).knots.tolist() == [0, 0, 0, 0.5, 0.5, 1, 1, 1]
    assert arch.elevate(2) is arch


def test_bad_requests():
    arch = batten.bezier([(0, 0), (1, 2), (2, 0)])
    with pytest.raises(BattenError, match="outside the curve"):
        arch.insert_knots(1.5)
    with pytest.raises(BattenError, match="cannot lower"):
        arch.elevate(1)
    with pytest.raises(BattenError, match="limit of 15"):
        arch.elevate(16)
