"""The short cuts from a distance to a point agree with the plain way, through its place."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import batten
from tests.known_curves import walk


@pytest.fixture(params=[2, 3, 4], ids="{}D".format)
def curve(request):
    points = walk(5000)  # More spans than one chunk holds.
    return batten.interpolate(np.c_[points, points[::-1]][:, : request.param])


@pytest.mark.parametrize("count", [0, 1, 511, 513, 40_000])
def test_points_in_blocks(curve, count, rng):
    path, length_map = curve.by_length(), curve._length_map
    s = rng.uniform(0, path.length, count)
    expected = curve._spans.points(length_map.locate(s, path.tolerance))
    assert_array_equal(length_map.points(s, path.tolerance, "error", 1.0), expected)


def test_a_refusal_in_a_late_block_names_its_index(curve):
    s = np.ones((3, 700))
    s[2, 5] = -1.0
    with pytest.raises(batten.BattenError, match=r"at index 2, 5"):
        curve._length_map.points(s, 1e-6, "error", 1.0)


@pytest.mark.parametrize("count", [2, 9, 3000, 20_000, 300_000])
def test_even_samples_from_sparse_to_dense(curve, count):
    path = curve.by_length()
    expected = curve._spans.points(curve._length_map.locate(path.stations(count), path.tolerance))
    assert_allclose(curve.resample(count), expected, rtol=0, atol=path.tolerance)
