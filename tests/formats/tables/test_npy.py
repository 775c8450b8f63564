import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError
from tests.formats.files import POINTS


@pytest.mark.parametrize("array", [(2 * POINTS).astype(">i2"), np.asfortranarray(POINTS, "f4")])
def test_any_real_array_is_read_as_floats(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    assert_array_equal(batten.read(tmp_path / "a.npy")[0].points, array.astype(float), strict=True)


def test_bare_points_are_written_as_a_plain_array(tmp_path):
    batten.write(tmp_path / "a.npy", POINTS.tolist())
    assert_array_equal(np.load(tmp_path / "a.npy"), POINTS, strict=True)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([{"a": 1}]), "not a plain NumPy array"),
        (np.ones((2, 500)), "each point must be a row"),
        (np.ones((0, 2)), "no points"),
        (np.ones((2, 2, 2, 2)), "must have shape"),
        (np.ones((3, 2), complex), "real numbers"),
        (np.array([POINTS, POINTS * [1, np.nan]]), "curve 2, row 1, column 2"),
    ],
)
def test_other_arrays_are_refused(tmp_path, array, message):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(BattenError, match=message):
        batten.read(tmp_path / "a.npy")
