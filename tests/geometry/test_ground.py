import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pyproj import Geod, Transformer

import batten
from batten import BattenError
from batten.geometry.ground import HEIGHT_TOLERANCE, drape, east_north_up, to_degrees, to_space

GEOD = Geod(ellps="WGS84")
GEODETIC = Transformer.from_crs("EPSG:4978", "EPSG:4979", always_xy=True)
RIVER = [[82.4, 30.4], [88, 29.3], [95, 29.6], [95.3, 28], [90, 26], [90.5, 22.8], [100, 15]]


def heights(points):
    return GEODETIC.transform(*points.T)[2]


def ground_length(curve, count=20_000):
    """The sum of pyproj's geodesics between many points of the curve."""
    parameters = np.union1d(np.linspace(*curve.domain, count), curve.nodes)
    return GEOD.line_length(*to_degrees(curve(parameters)).T)


def test_space_agrees_with_pyproj(rng):
    degrees = np.vstack([rng.uniform([-180, -90], [180, 90], (200, 2)), [10, -89.9989]])
    expected = GEODETIC.transform(*degrees.T, np.zeros(len(degrees)), direction="INVERSE")
    assert_allclose(to_space(degrees), np.transpose(expected), rtol=0, atol=1e-8)
    assert_allclose(to_degrees(to_space(degrees)), degrees, rtol=0, atol=1e-13)


@pytest.mark.parametrize("degrees", [[[0, 0], [10, 91]], [[0, 0], [np.nan, 0]]])
def test_places_off_the_earth_are_refused(degrees):
    with pytest.raises(BattenError, match="row 1"):
        to_space(degrees)


@pytest.mark.parametrize(
    "ends",
    [
        [[0, 0], [27, 0]],
        [[10, 45], [40, 65]],
        [[170, -20], [-165, -35]],
        [[0, 77], [180, 77]],
        [[20, 90], [-70, 63]],
        [[0, 30], [100, -20]],
    ],
)
def test_two_points_are_a_geodesic_apart(ends):
    curve = drape(batten.interpolate(to_space(ends)))
    assert curve.length == pytest.approx(GEOD.line_length(*np.transpose(ends)), rel=1e-6)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 3, 7])
@pytest.mark.parametrize("degrees", [RIVER, RIVER[::3], [[0, 85], [120, 80], [-120, 89.9]]])
def test_a_draped_curve_is_on_the_ground_and_keeps_its_nodes(degrees, degree, closed):
    fitted = batten.interpolate(to_space(degrees), degree=degree, closed=closed)
    curve = drape(fitted)
    assert (curve.domain, curve.closed) == (fitted.domain, closed)
    assert_array_equal(curve.nodes, fitted.nodes)
    assert_allclose(curve(curve.nodes), fitted(fitted.nodes), rtol=0, atol=HEIGHT_TOLERANCE)
    assert np.abs(heights(curve(np.linspace(0, 1, 5000)))).max() <= HEIGHT_TOLERANCE
    assert curve.length == pytest.approx(ground_length(fitted), rel=1e-6)


def test_steps_are_metres_over_the_ground():
    samples = to_degrees(drape(batten.interpolate(to_space(RIVER[::3]))).resample(step=1000))
    assert_allclose(GEOD.line_lengths(*samples.T)[:-1], 1000, rtol=1e-6)


def test_a_corner_stays_a_corner():
    curve = drape(batten.interpolate(to_space([[0, 0], [20, 0], [20, 20]]), degree=1))
    east, north, _ = east_north_up([20, 0])
    before, after = curve(curve.nodes[1] + np.array([-1e-9, 1e-9]), derivative=1)
    assert_allclose(before / np.linalg.norm(before), east, atol=1e-8)
    assert_allclose(after / np.linalg.norm(after), north, atol=1e-8)


def test_parameters_that_are_clock_times():
    times = 1.7e9 + np.array([0, 0.01, 3600, 7200])
    points = to_space([[0, 0], [0, 1e-5], [5, 5], [10, 3]])
    fitted = batten.interpolate(points, parameters=times)
    assert drape(fitted).length == pytest.approx(ground_length(fitted), rel=1e-6)


def test_a_parallel_has_its_known_curvature_on_the_ground():
    degrees = np.column_stack([np.arange(0, 360, 3), np.full(120, 60)])
    path = drape(batten.interpolate(to_space(degrees), closed=True)).by_length()
    distances = np.linspace(0, path.length, 50)
    east, _, up = np.moveaxis(east_north_up(to_degrees(path(distances))), 1, 0)
    tangents = path(distances, derivative=1)
    assert_allclose(tangents, east, atol=1e-5)
    curvature = np.sum(path(distances, derivative=2) * np.cross(up, tangents), axis=1)
    assert_allclose(curvature, np.sin(np.radians(60)) / to_space([0, 60])[0], rtol=1e-3)


def test_opposite_points_are_refused():
    with pytest.raises(BattenError, match="nearly opposite"):
        drape(batten.interpolate(to_space([[0, 10], [179, -10]])))


def test_a_gps_trace_is_on_the_ground_already(data):
    (route,) = batten.read(data / "gpx" / "ecology-trail-and-lovers-lane-loop.gpx")
    curve = batten.interpolate(to_space(route.points))
    assert drape(curve) is curve


@pytest.mark.parametrize("name", ["coastline", "glaciated_areas", "rivers_lake_centerlines"])
def test_real_lines(data, name):
    for line in batten.read(data / "geojson" / f"ne_110m_{name}.json"):
        points = to_space(line.points)
        polygon = drape(batten.interpolate(points, degree=1, closed=line.closed))
        ends = np.vstack([line.points, line.points[: line.closed]])
        assert polygon.length == pytest.approx(GEOD.line_length(*ends.T), rel=1e-8)
        curve = drape(batten.interpolate(points, closed=line.closed))
        assert curve.length == pytest.approx(ground_length(curve, 300 * len(points)), rel=1e-5)
