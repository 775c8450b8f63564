"""GeoPandas writes what is read, and reads what is written."""

import geopandas as gpd
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, Feature
from tests.formats.files import POINTS

LINE = shapely.LineString(POINTS)
RINGS = shapely.box(0, 0, 9, 9).difference(shapely.box(1, 1, 2, 2))


@pytest.mark.parametrize("crs", [None, "OGC:CRS84", "EPSG:32633", "EPSG:4258"])
def test_shapes_and_attributes_come_back(tmp_path, crs):
    shapes = [LINE, shapely.MultiLineString([POINTS, POINTS + 1]), RINGS]
    shapes.append(shapely.MultiPolygon([RINGS, shapely.box(20, 0, 21, 1)]))
    attributes = {"lanes": np.arange(4, dtype="i2"), "open": [True, False] * 2}
    frame = gpd.GeoDataFrame(attributes, geometry=shapes, crs=crs)
    frame.to_parquet(tmp_path / "in.parquet", write_covering_bbox=True)
    lines = batten.read(tmp_path / "in.parquet")
    assert [one.closed for one in lines] == [False] * 3 + [True] * 5
    assert lines[2].properties == {"lanes": 1, "open": False}
    assert lines[0].geographic == (crs in ("OGC:CRS84", "EPSG:4258"))
    batten.write(tmp_path / "out.parquet", lines)
    assert_geodataframe_equal(gpd.read_parquet(tmp_path / "out.parquet"), frame)


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
@pytest.mark.parametrize("shapes", [[LINE], list(shapely.points(POINTS))])
def test_a_line_or_a_point_a_row(tmp_path, encoding, shapes):
    gpd.GeoDataFrame(geometry=shapes).to_parquet(tmp_path / "a.parquet", geometry_encoding=encoding)
    (line,) = batten.read(tmp_path / "a.parquet")
    assert_array_equal(line.points, POINTS)


def test_columns_are_lists_and_elevation_is_z(tmp_path):
    columns = {"elevation": np.arange(4.0), "time": np.arange(4).astype("M8[ms]")}
    path = tmp_path / "a.parquet"
    batten.write(
        path, Feature(POINTS, "Route", columns=columns, geographic=True), format="geoparquet"
    )
    assert_array_equal(
        gpd.read_parquet(path).geometry[0].coords, np.column_stack([POINTS, range(4)])
    )
    (back,) = batten.read(path, time="time")
    assert (back.name, back.geographic, back.time_column) == ("Route", True, "time")
    for name, column in columns.items():
        assert_array_equal(back.columns[name], column, strict=True)


@pytest.mark.parametrize(
    ("metadata", "message"),
    [
        ("[]", "metadata"),
        ('{"primary_column": "g", "columns": {"g": {"encoding": "WKB"}}}', "row 1.*cut off"),
    ],
)
def test_damage_is_refused(tmp_path, metadata, message):
    table = pa.table({"g": [LINE.wkb[:-3]]}, metadata={"geo": metadata})
    pq.write_table(table, tmp_path / "a.parquet")
    with pytest.raises(BattenError, match=message):
        batten.read(tmp_path / "a.parquet")


def test_a_polygon_from_another_format_keeps_its_hole(tmp_path):
    (tmp_path / "a.geojson").write_text(shapely.to_geojson(RINGS))
    batten.write(tmp_path / "a.geoparquet", batten.read(tmp_path / "a.geojson"))
    assert gpd.read_parquet(tmp_path / "a.geoparquet").geometry.tolist() == [RINGS]
