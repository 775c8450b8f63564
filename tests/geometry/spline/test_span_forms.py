import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BPoly

import batten
from batten import BattenError
from tests.geometry.assorted import across, by_scipy, every_kind, quarter_circle, random_curve


@every_kind()
def test_bezier_spans_are_the_curve(curve):
    spans = curve.to_bezier(homogeneous=True)
    assert spans.shape == (len(curve.breakpoints) - 1, curve.degree + 1, curve.dimension + 1)
    values = BPoly(spans.swapaxes(0, 1), curve.breakpoints)(across(curve))
    assert_allclose(values[:, :-1] / values[:, -1:], by_scipy(curve, across(curve)), atol=1e-13)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_hermite_spans_are_the_curve(degree, rng):
    curve = random_curve(rng, degree, "unclamped")
    breaks, u = curve.breakpoints, 0.3
    basis = [2 * u**3 - 3 * u**2 + 1, 3 * u**2 - 2 * u**3, u**3 - 2 * u**2 + u, u**3 - u**2]
    expected = by_scipy(curve, breaks[:-1] + u * np.diff(breaks))
    assert_allclose(basis @ curve.to_hermite(), expected, atol=1e-14)


def test_a_bezier_curve_gives_back_its_own_points(rng):
    points = rng.normal(size=(6, 2))
    assert_array_equal(batten.bezier(points).to_bezier(), [points])


def test_what_a_form_cannot_hold_is_an_error(rng):
    for convert in quarter_circle().to_bezier, quarter_circle().to_hermite:
        with pytest.raises(BattenError, match="homogeneous=True"):
            convert()
    with pytest.raises(BattenError, match="cannot hold degree 4; use to_bezier"):
        random_curve(rng, 4).to_hermite()
