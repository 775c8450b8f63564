"""`resample` and `fit`: what goes in comes out."""

import inspect

import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyproj
import pytest
import shapely
import typer
from numpy.testing import assert_allclose

import batten
from batten import BattenError, BattenWarning, Feature
from batten.cli.app import app

POINTS = np.array([(0, 0), (3, 4), (3, 10), (11, 16.0)])
TRACK = np.array([(10, 50), (10.002, 50.001), (10.003, 50.003), (10.006, 50.004)])
GEOD = pyproj.Geod(ellps="WGS84")


def ground_steps(degrees):
    return np.array(GEOD.line_lengths(*np.transpose(degrees)[:2]))


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, iter, batten.interpolate])
def test_points_give_an_array(form):
    assert_allclose(batten.resample(form(POINTS), 9), batten.interpolate(POINTS).resample(9))


def test_several_arrays_give_several():
    stack = np.array([POINTS, POINTS + 1])
    assert_allclose(batten.resample(stack, 9), [*batten.resample_many(stack, 9)])
    assert [len(one) for one in batten.resample([POINTS, POINTS[:2]], step=1, degree=1)] == [22, 6]
    assert batten.resample([0, 2, 4], 5).round(9).tolist() == [0, 1, 2, 3, 4]


def test_the_columns_of_a_matrix_go_by_number():
    timed = np.column_stack([[0, 1, 2, 4], POINTS])
    result = batten.resample(timed, step=1, time=1, spacing="time", degree=1)
    assert_allclose(result, [[0, 0, 0], [3, 4, 1], [3, 10, 2], [7, 13, 3], [11, 16, 4]])


def test_a_track_is_stepped_in_metres(tmp_path):
    heights = {"elevation": np.array([200.0, 205, 210, 215])}
    batten.write(tmp_path / "a.gpx", Feature(TRACK, "Walk", columns=heights, geographic=True))
    (line,) = batten.resample(tmp_path / "a.gpx", step=10)
    assert (line.name, line.columns["elevation"][-1]) == ("Walk", 215)
    assert_allclose(ground_steps(line.points)[:-1], 10, rtol=1e-3)
    assert batten.fit(tmp_path / "a.gpx", degree=1).curve.length == pytest.approx(657.330, abs=1e-3)
    assert batten.resample(tmp_path / "a.gpx", step=10, output=tmp_path / "b.gpx") is None
    assert_allclose(batten.read(tmp_path / "b.gpx")[0].points, line.points)


def test_fit_gives_one_feature_for_one_line():
    assert batten.fit(POINTS, degree=1).curve.length == pytest.approx(21)
    assert [line.curve.degree for line in batten.fit([Feature(POINTS)], degree=2)] == [2]
    frame = pd.DataFrame({"van": [*"abab"], "x": [0, 0, 3, 1], "y": [0, 0, 4, 0], "w": 1.0})
    lines = batten.fit(frame, by="van")
    assert [(line.name, round(line.curve.length, 9)) for line in lines] == [("a", 5), ("b", 1)]
    assert list(lines[0].columns) == ["w"]


def test_a_polygon_keeps_its_holes():
    polygon = shapely.box(0, 0, 10, 10).difference(shapely.box(2, 2, 4, 4))
    result = batten.resample(shapely.MultiPolygon([polygon]), step=1, degree=1)
    assert result.geom_type == "MultiPolygon"
    assert result.area == pytest.approx(96)
    assert shapely.get_num_coordinates(result) == 41 + 9
    with pytest.warns(BattenWarning, match="too short for 3 samples"):
        assert len(batten.resample(polygon, step=5, degree=1).interiors) == 1


def test_a_geodataframe_keeps_all_that_it_has():
    lifted = np.column_stack([TRACK, [0, 10, 20, 30]])
    shapes = [
        shapely.LineString(lifted),
        None,
        shapely.Point(1, 2),
        shapely.MultiLineString([TRACK]),
    ]
    frame = gpd.GeoDataFrame({"lanes": [2, 1, 0, 3]}, geometry=shapes, crs=4326, index=[*"wxyz"])
    result = batten.resample(frame.rename_geometry("way"), step=10)
    assert (result.crs, result.geometry.name, [*result.index]) == (frame.crs, "way", [*"wxyz"])
    assert result["lanes"].equals(frame["lanes"])
    assert [*result.geometry[1:3]] == shapes[1:3]
    points = shapely.get_coordinates(result.geometry["w"], include_z=True)
    assert_allclose(ground_steps(points)[:-1], 10, rtol=1e-3)
    assert points[-1, 2] == 30
    projected = batten.resample(frame.geometry[:1].force_2d().to_crs(32632), 5, degree=1)
    assert (type(projected), projected.crs.to_epsg()) == (gpd.GeoSeries, 32632)


def test_a_geodataframe_of_points_is_a_recording():
    times = pd.date_range("2026-01-01", periods=4, freq="10s", tz="Europe/Berlin", name="time")
    points = gpd.points_from_xy(*TRACK.T, crs=4326)
    frame = gpd.GeoDataFrame({"pulse": [90.0, 100, 110, 120]}, geometry=points, index=times)
    result = batten.resample(frame, step=5, time="time", spacing="time")
    assert (result.crs, result.index.tz) == (frame.crs, times.tz)
    assert_allclose(shapely.get_coordinates(result.geometry)[::2], TRACK, atol=1e-9)
    assert_allclose(result["pulse"], np.arange(90, 121, 5))
    assert_allclose(
        ground_steps(
            shapely.get_coordinates(batten.resample(frame.geometry.reset_index(drop=True), step=10))
        )[:-1],
        10,
        rtol=1e-3,
    )


def test_a_named_index_is_a_column():
    frame = pd.DataFrame({"x": [0, 1, 0, 2], "y": 0, "t": [0, 4, 0, 8], "id": [1, 1, 2, 2]})
    result = batten.resample_frame(frame.set_index(["id", "t"]), 3, by="id")
    assert_allclose(result["t"], [0, 2, 4, 0, 4, 8])


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table])
def test_codes_can_be_held(kind):
    table = kind({"x": POINTS[:, 0], "y": POINTS[:, 1], "gear": np.array([1, 2, 4, 3], np.int8)})
    with pytest.warns(BattenWarning, match='hold="gear" keeps them'):
        batten.resample(table, 5, degree=1)
    result = batten.resample(table, 5, degree=1, hold="gear")
    gears = np.array((result.collect() if kind is pl.LazyFrame else result)["gear"])
    assert (type(result), gears.dtype, gears.tolist()) == (type(table), np.int8, [1, 2, 2, 4, 3])


def test_a_turn_on_the_spot_can_be_kept():
    line = Feature(POINTS[[0, 1, 1, 1, 2]], columns={"yaw": np.array([0.0, 0, 45, 90, 90])})
    options = {"max_step": 100, "keep_nodes": True}
    assert batten.resample(line, **options).columns["yaw"].tolist() == [0, 90, 90]
    result = batten.resample(line, keep_repeats=True, angles="yaw", **options)
    assert_allclose(result.points, line.points, atol=1e-9)
    assert result.columns["yaw"].tolist() == [0, 0, 45, 90, 90]


def test_samples_where_a_coordinate_has_a_value():
    parabola = batten.hermite([(0, 0), (1, 1)], [(1, 0), (1, 2)])
    assert_allclose(batten.resample(parabola, at={"x": [0.3, 0.1]}), [[0.1, 0.01], [0.3, 0.09]])
    with pytest.warns(BattenWarning, match="never has y = 7"):
        assert_allclose(batten.resample(parabola, at="y=0.25,7"), [[0.5, 0.25]])


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (POINTS, {"stepp": 1}, "did you mean step"),
        (POINTS, {"count": 3, "sheet": 1}, "sheet= has no meaning"),
        (POINTS, {"count": 3, "workers": 2}, "need Parquet"),
        (POINTS, {"at": "w=1"}, "one of x, y and z"),
        (POINTS, {"count": 3, "hold": "gear"}, "hold= names 'gear'"),
        (POINTS, {"count": 3, "spacing": "time"}, 'spacing="time" needs time='),
        (Feature(POINTS), {"count": 3, "time": "t"}, "only coordinates"),
        (shapely.LineString(POINTS), {"count": 3, "measures": "distance"}, "no room"),
        (shapely.Point(0, 0), {"count": 3}, "2 different points"),
        ([], {"count": 3}, "no lines"),
        (None, {"count": 3}, "points must"),
        ([[0, 0], [1]], {"count": 3}, "row 1 has 1 values"),
    ],
)
def test_bad_requests_name_arguments_and_never_flags(source, options, cause):
    with pytest.raises(BattenError, match=cause) as raised:
        batten.resample(source, **options)
    assert "--" not in str(raised.value)


@pytest.mark.parametrize("name", ["resample", "fit"])
def test_the_function_has_every_option_of_the_command(name):
    flags = {one.name for one in typer.main.get_command(app).commands[name].params}
    taken = {*inspect.signature(getattr(batten, name)).parameters}
    writing = inspect.signature(batten.write).parameters.keys() | {"output", "to"}
    for_writing = writing if name == "fit" else set()
    assert flags - taken - for_writing == {"file", "example", "corner_rows"}


@pytest.mark.parametrize(
    "call", [batten.interpolate, batten.catmull_rom, lambda one: batten.resample_many([one], 3)]
)
def test_degrees_are_never_measured_in_silence(call):
    with pytest.warns(BattenWarning, match="longitude and latitude"):
        call(Feature(TRACK, geographic=True))


def test_builders_take_a_series_of_points():
    points = gpd.GeoSeries(gpd.points_from_xy(*POINTS.T))
    assert batten.interpolate(points, degree=1).length == pytest.approx(21)
    assert batten.interpolate([*points], degree=1).length == pytest.approx(21)
    path = batten.interpolate(shapely.MultiPoint(POINTS), degree=1).by_length()
    assert_allclose(path.project(points).along, [0, 5, 11, 21], atol=1e-9)
    assert path.project(points[1]).along == pytest.approx(5)
    with pytest.warns(BattenWarning, match="in degrees"):
        batten.interpolate(points.set_crs(4326))
    with pytest.warns(BattenWarning, match="in degrees"):
        batten.resample_many(gpd.GeoSeries([shapely.LineString(TRACK)], crs=4326), 3)


def test_a_column_that_is_no_axis_is_named():
    frame = pd.DataFrame({"t": range(4), "x": POINTS[:, 0], "y": POINTS[:, 1]})
    with pytest.warns(BattenWarning, match="'t' too"):
        batten.interpolate(frame)
    assert batten.interpolate(frame[["x", "y"]]).dimension == 2


def test_hidden_values_in_a_list_of_rows_are_refused():
    rows = list(np.ma.masked_equal(POINTS, 10))
    with pytest.raises(BattenError, match="NaN in row 2"):
        batten.interpolate(rows)


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table, dict])
def test_a_table_in_memory_is_read_as_its_file_would_be(kind):
    columns = {"lat": [50.0, 50.001], "N/S": ["S", "S"], "lon": [10.0, 10.002], "E/W": ["W", "W"]}
    table = kind(columns | {"time": ["24.12.2026 10:00:00", "24.12.2026 10:00:10"], "van": [7, 7]})
    result = batten.resample(table, step=5, time="time", spacing="time", by="van")
    assert type(result) is type(table)
    assert_allclose(np.array(result["lat"]), [-50, -50.0005, -50.001])
    assert np.array(result["time"])[1] == np.datetime64("2026-12-24T10:00:05")
    assert np.array(result["van"]).tolist() == [7] * 3


def test_rows_with_no_fix_and_depths_in_a_frame():
    frame = pd.DataFrame(
        {"north": [0, None, 2, None], "east": [0, None, 1, None], "t": [0, 1, 2, 3]}
    )
    frame = frame.assign(down=-frame["north"], id=[1, 1, 1, 2], driver=[*"abcd"])
    with pytest.warns(BattenWarning, match="2 rows with no position are left out"):
        result = batten.resample(frame, 2, by="id")
    assert_allclose(result[["east", "north", "up"]], [[0, 0, 0], [1, 2, 2]])
    assert [*result["driver"]] == ["a", "c"]
