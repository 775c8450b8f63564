import gzip

import geopandas
import numpy as np
import pytest
import shapely
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, BattenWarning, Feature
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


MASKED = np.ma.masked_equal(POINTS, 3)


@pytest.mark.parametrize(
    "given",
    [MASKED, list(MASKED), [list(row) for row in MASKED], [MASKED], MASKED[None], MASKED[:, 0]],
    ids=["array", "rows", "lists", "list of arrays", "stack", "values"],
)
def test_masked_coordinates_are_refused(tmp_path, given):
    with pytest.raises(BattenError, match="row 2 of the points is masked"):
        batten.write(tmp_path / "a.csv", given)


@pytest.mark.parametrize("form", [np.ma.asarray, list])
@pytest.mark.parametrize("kind", [int, float, bool, str, "M8[s]", "m8[s]"])
def test_what_is_masked_in_a_column_is_empty(tmp_path, kind, form):
    column = np.ma.masked_array(np.arange(4).astype(kind), [0, 1, 0, 0])
    batten.write(tmp_path / "a.csv", Feature(POINTS, columns={"w": form(column)}))
    cells = [line.split(",")[2] for line in (tmp_path / "a.csv").read_text().splitlines()]
    assert [bool(cell) for cell in cells] == [True, True, False, True, True]


@pytest.mark.parametrize(
    "given",
    [
        shapely.LineString(POINTS),
        [shapely.LineString(POINTS)],
        list(shapely.points(POINTS)),
        geopandas.GeoSeries(shapely.points(POINTS)),
        geopandas.GeoDataFrame(geometry=[shapely.LineString(POINTS)]),
    ],
    ids=["line", "list", "points", "series", "frame"],
)
def test_geometries_are_written(tmp_path, given):
    batten.write(tmp_path / "a.npy", given)
    assert_array_equal(np.load(tmp_path / "a.npy"), POINTS)


@pytest.mark.parametrize(("name", "start"), [("a.csv.gz", b"x,y"), ("a.svgz", b"<?xml")])
def test_a_name_asks_for_gzip(tmp_path, name, start):
    batten.write(tmp_path / name, POINTS)
    assert gzip.decompress((tmp_path / name).read_bytes()).startswith(start)
