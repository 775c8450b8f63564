"""The short way for small cubics gives the bits of the careful way."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from batten.fitting.small import small_cubic
from batten.geometry.length.small import small_samples
from tests.known_curves import walk


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(("method", "alpha"), [("centripetal", 0.5), ("chord", 1.0)])
@pytest.mark.parametrize(("size", "count"), [(4, 2), (20, 200), (250, 31)])
def test_the_same_bits(size, count, method, alpha, closed):
    turn = np.linspace(0, 5, size) + 0.3 * np.sin(np.arange(size)) / size
    points = np.column_stack([np.cos(turn), np.sin(turn), 0.1 * np.sin(3 * turn)])
    short = small_cubic(points, alpha, closed)
    careful = batten.interpolate(points.tolist(), method, closed=closed)
    for name in "knots", "control_points", "nodes":
        assert_array_equal(getattr(short, name), getattr(careful, name))
    samples = small_samples(np.array(short.knots), np.array(short.control_points), closed, count)
    assert_array_equal(samples, careful.resample(count, tolerance=careful.by_length().tolerance))


def test_what_needs_care_is_left(rng):
    points = walk(20)
    for row in points[4], [np.nan] * 3, [1e110] * 3:
        assert small_cubic(np.insert(points, 5, row, axis=0), 0.5, False) is None
    cusps = batten.interpolate(np.resize([0.0, 1.0], 40), "uniform")
    assert small_samples(np.array(cusps.knots), np.array(cusps.control_points), False, 9) is None
    assert len(cusps.resample(9)) == 9
