import numpy as np
import pytest
import shapely
from numpy.testing import assert_array_equal

import batten
from batten import BattenWarning, Feature
from tests.formats.files import POINTS


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("tolerance", [None, 0.05, 1e-5])
def test_a_curve_becomes_a_polyline_within_the_tolerance(tmp_path, closed, tolerance):
    curve = batten.interpolate(POINTS, closed=closed)
    batten.write(tmp_path / "a.csv", curve, tolerance=tolerance)
    polyline = shapely.LineString(np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1))
    dense = curve(np.linspace(0, 1, 2001))
    allowed = tolerance or 1e-4 * np.linalg.norm(np.ptp(dense, axis=0))
    assert allowed / 4 < shapely.distance(polyline, shapely.points(dense)).max() <= allowed
    assert polyline.is_closed == closed


def test_curves_and_points_can_be_mixed(tmp_path):
    batten.write(tmp_path / "a.npy", [batten.interpolate(POINTS, degree=1), POINTS[:2]])
    corners, pair = batten.read(tmp_path / "a.npy")
    assert_array_equal(corners.points, POINTS)
    assert_array_equal(pair.points, POINTS[:2])


def test_columns_cannot_follow_a_curve_into_its_polyline(tmp_path):
    feature = Feature(POINTS, curve=batten.interpolate(POINTS), columns={"width": np.ones(4)})
    with pytest.warns(BattenWarning, match="width"):
        batten.write(tmp_path / "a.csv", feature)
    assert batten.read(tmp_path / "a.csv")[0].columns == {}
