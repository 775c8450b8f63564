"""Distances and parameters of few digits, which cannot name a curve's ends exactly."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from tests.known_curves import walk


@pytest.mark.parametrize("dtype", ["f4", "f2"])
@pytest.mark.parametrize("count", range(5, 13))  # Some ends round up, and some down.
def test_the_nearest_float_to_an_end_is_that_end(count, dtype):
    points = walk(count)
    curve = batten.interpolate(points).with_domain(0.1 * count, 1.7 * count)
    path = curve.by_length()
    for evaluate, ends in (path, (0, path.length)), (curve, curve.domain):
        values = np.linspace(*ends, 5, dtype=dtype)
        assert_array_equal(evaluate(values), evaluate([ends[0], *values[1:-1].tolist(), ends[1]]))
        assert_array_equal(evaluate(values[-1]), evaluate(ends[1]))


def test_only_round_off_is_forgiven():
    path = batten.interpolate([(0, 0), (3, 4)]).by_length()
    just_past = np.nextafter(np.float32(5), np.float32(6))
    assert path(just_past).tolist() == [3, 4]
    for outside in np.float32(5.0001), np.float32(-0.0001), float(just_past):
        with pytest.raises(batten.BattenError, match="outside the curve"):
            path(outside)
