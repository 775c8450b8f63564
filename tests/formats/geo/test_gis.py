"""Shapefile, GeoPackage and FlatGeobuf. pyshp and SQLite are the readers that are not GDAL."""

import json
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace
from datetime import date

import numpy as np
import pyarrow as pa
import pyogrio
import pytest
import shapefile
import shapely
from numpy.testing import assert_array_equal
from pyproj import CRS

import batten
from batten import BattenError, BattenWarning, Feature
from tests.formats.geo.samples import (
    HOLE,
    ISLET,
    SHELL,
    TIMES,
    WALK,
    check_mutants,
    read_bytes,
    read_geometry,
    walk,
)

NAMES = ["a.shp", "a.shp.zip", "a.gpkg", "a.fgb"]
OWN_GRID = CRS("+proj=tmerc +lon_0=4.3 +k=0.9991 +datum=WGS84 +units=m").to_wkt()


def through(path, features):
    batten.write(path, features)
    return batten.read(path)


def sql(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return [database.execute(statement).fetchall() for statement in statements][-1]


def add_layer(path, name, shapes, crs="EPSG:4326", **fields):
    table = pa.table({**fields, "geometry": pa.array(shapely.to_wkb(shapes).tolist())})
    options = {"geometry_name": "geometry", "geometry_type": "Unknown", "crs": crs}
    pyogrio.write_arrow(table, path, layer=name, **options)


@pytest.mark.parametrize("name", NAMES)
def test_attributes_heights_and_measures(tmp_path, name):
    columns = {"elevation": np.arange(4.0), "measure": np.arange(4.0) * 10}
    properties = {"way": 2**53 + 1, "wide": 2.5, "lit": True, "fid": "007", "geom": "Ø"}
    lines = [walk(name="Dijk", columns=columns, properties=properties), walk(columns=columns)]
    first, second = through(tmp_path / name, lines)
    assert (first.name, first.geographic, first.crs) == ("Dijk", True, "EPSG:4326")
    assert first.properties == {**properties, "name": "Dijk"}
    assert (second.name, set(second.properties.values())) == ("", {None})
    assert_array_equal(first.points, WALK)
    np.testing.assert_equal(first.columns, columns)


@pytest.mark.parametrize("name", NAMES)
def test_polygons_keep_their_holes_and_parts_from_format_to_format(tmp_path, name):
    rings = read_geometry(tmp_path, "MultiPolygon", [[SHELL, HOLE], [ISLET]])
    batten.write(tmp_path / "b.geojson", through(tmp_path / name, rings))
    (record,) = json.loads((tmp_path / "b.geojson").read_text())["features"]
    result = shapely.geometry.shape(record["geometry"])
    assert result.equals(shapely.MultiPolygon([(SHELL, [HOLE]), (ISLET, [])]))
    assert result.geoms[0].exterior.is_ccw


@pytest.mark.parametrize("crs", ["EPSG:28992", OWN_GRID], ids=["code", "wkt"])
def test_a_projected_system_survives_and_is_never_degrees(tmp_path, crs):
    lines = [Feature(WALK, crs=crs)]
    for name in ("a.gpkg", "a.geojson", "a.fgb", "a.geojsonl", "a.shp"):
        lines = through(tmp_path / name, lines)
        assert not lines[0].geographic
        assert CRS(lines[0].crs).equals(crs)
    assert CRS(pyogrio.read_info(tmp_path / "a.geojson")["crs"]).equals(crs)


def test_points_with_no_system_are_planar_and_keep_their_z(tmp_path):
    points = np.c_[WALK, range(4)]
    assert_array_equal(through(tmp_path / "a.gpkg", points)[0].points, points)
    batten.write(tmp_path / "a.shp", walk())
    with pytest.warns(BattenWarning, match=r"no \.prj"):  # The old one is gone.
        assert_array_equal(through(tmp_path / "a.shp", points)[0].points, points)


def test_metres_under_a_label_of_degrees(tmp_path):
    add_layer(tmp_path / "a.gpkg", "a", [shapely.LineString(WALK * 1e5)])
    with pytest.warns(BattenWarning, match="taken as planar"):
        assert not batten.read(tmp_path / "a.gpkg")[0].geographic


def test_pyshp_reads_what_is_written(tmp_path):
    columns = {"alt": np.arange(4.0), "measure": np.ones(4), "time": TIMES}
    with pytest.warns(BattenWarning, match="no place for these columns.*: time$"):
        batten.write(tmp_path / "a.shp", walk(name="Dijk", columns=columns))
    with shapefile.Reader(tmp_path / "a.shp") as file:
        line = file.shape(0)
        assert file.record(0)["name"] == "Dijk"
    assert_array_equal(np.c_[line.points, line.z, line.m], np.c_[WALK, range(4), np.ones(4)])


def test_what_pyshp_writes_is_read_with_or_without_its_index(tmp_path):
    with shapefile.Writer(tmp_path / "a") as file:
        file.field("NAME", "C")
        file.field("built", "D")
        file.linem([[[0, 0, None], [300, 400, None]], [[1, 1, 5], [2, 2, 6]]])
        file.record("Brücke", date(2001, 2, 3))
    for _ in range(2):
        first, second = batten.read(tmp_path / "a.shp")
        assert (first.name, first.properties["built"]) == ("Brücke", date(2001, 2, 3))
        assert (first.columns, second.columns["measure"].tolist()) == ({}, [5, 6])
        (tmp_path / "a.shx").unlink(missing_ok=True)


def test_a_shapefile_appears_whole_or_not_at_all(tmp_path):
    (tmp_path / "a.prj").mkdir()
    with pytest.raises(BattenError, match=r"cannot write .*a\.prj"):
        batten.write(tmp_path / "a.shp", walk())
    assert [file.name for file in tmp_path.iterdir()] == ["a.prj"]


def test_lines_beside_polygons_in_a_shapefile(tmp_path):
    with pytest.warns(BattenWarning, match="all are written as lines"):
        lines = through(tmp_path / "a.shp", [walk(), walk(closed=True)])
    assert [len(line.points) for line in lines] == [4, 5]


@pytest.mark.parametrize("name", ["a.gpkg", "a.fgb"])
def test_columns_are_kept_where_there_is_room(tmp_path, name):
    columns = {"time": TIMES, "gear": np.arange(4)}
    np.testing.assert_equal(through(tmp_path / name, walk(columns=columns))[0].columns, columns)


@pytest.mark.filterwarnings("ignore:not read as lines")
def test_layers_keep_their_names_systems_and_types(tmp_path):
    path, line = tmp_path / "a.gpkg", shapely.LineString(WALK)
    add_layer(path, "roads", [line], lanes=pa.array([2], pa.int16()))
    add_layer(path, "dykes", [line], crs="EPSG:28992")
    add_layer(path, "posts", [shapely.Point(4, 52)])
    lines = batten.read(path)
    assert [(one.properties["layer"], one.geographic) for one in lines] == [
        ("roads", True),
        ("dykes", False),
    ]
    assert (
        batten.read(path, layer="dykes")[0].crs == batten.read(path, layer=2)[0].crs == "EPSG:28992"
    )
    with pytest.raises(BattenError, match="the layers are 'roads', 'dykes', 'posts'"):
        batten.read(path, layer="rivers")
    batten.write(out := tmp_path / "b.gpkg", [replace(one, points=one.points + 1) for one in lines])
    layers = sql(out, "SELECT table_name, srs_id FROM gpkg_contents")
    assert layers == [("roads", 4326), ("dykes", 28992), ("posts", 4326)]
    assert sql(out, "SELECT name, type FROM pragma_table_info('roads')")[2:] == [
        ("lanes", "SMALLINT")
    ]
    (blob,) = sql(out, "SELECT geom FROM roads")[0]
    assert shapely.from_wkb(blob[40:]) == shapely.LineString(WALK + 1)
    assert [one.crs for one in through(tmp_path / "b.zip", lines)] == ["EPSG:28992", "EPSG:4326"]
    with pytest.raises(BattenError, match="both geographic and planar"):
        batten.write(tmp_path / "b.fgb", lines)


def test_arcs_are_read_as_lines(tmp_path):
    arc = b"\x01\x08\0\0\0\x03\0\0\0" + np.array([1.0, 0, 0, 1, -1, 0]).tobytes()
    options = {"geometry_name": "g", "geometry_type": "Unknown", "crs": "EPSG:28992"}
    pyogrio.write_arrow(pa.table({"g": [arc]}), tmp_path / "a.gpkg", **options)
    with pytest.warns(BattenWarning, match="arcs"):
        (line,) = batten.read(tmp_path / "a.gpkg")
    np.testing.assert_allclose(np.hypot(*line.points.T), 1)


def test_nothing_outside_the_file_is_opened(tmp_path):
    batten.write(tmp_path / "other.geojson", walk())
    link = f"<SrcDataSource>{tmp_path / 'other.geojson'}</SrcDataSource>"
    virtual = f'<OGRVRTDataSource><OGRVRTLayer name="other">{link}</OGRVRTLayer></OGRVRTDataSource>'
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../a.shp", virtual)
    for name in NAMES[:1] + NAMES[2:]:
        with pytest.raises(BattenError, match="this is not a"):
            read_bytes(tmp_path, name, virtual)
    with pytest.raises(BattenError, match="this is not a Shapefile"):
        batten.read(tmp_path / "a.zip")


def test_a_geopackage_runs_no_query_of_its_own(tmp_path):
    batten.write(path := tmp_path / "a.gpkg", walk())
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n"
    listed = "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('v', 'attributes')"
    sql(path, f"CREATE VIEW v AS {endless}", listed)
    with pytest.warns(BattenWarning, match="1 view$"):
        assert len(batten.read(path)) == 1
    link = "'table', 't', 't', 0, 'CREATE VIRTUAL TABLE t USING VirtualOGR(other.csv)'"
    sql(path, "PRAGMA writable_schema = ON", f"INSERT INTO sqlite_master VALUES ({link})")
    with pytest.raises(BattenError, match="'t' is virtual"):
        batten.read(path)


@pytest.mark.parametrize("name", ["a.shp", "a.shx", "a.dbf", "a.gpkg", "a.fgb", "a.shp.zip"])
@pytest.mark.parametrize("share", [0.3, 0.7, 0.9])
def test_a_file_that_is_cut_off(tmp_path, name, share):
    main = tmp_path / name.replace("shx", "shp").replace("dbf", "shp")
    batten.write(main, [walk(name="a")] * 20)
    whole = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(whole[: int(share * len(whole))])
    with pytest.raises(BattenError, match=r"cut off|damaged"):
        batten.read(main)


@pytest.mark.parametrize("name", ["a.shp", "a.fgb"])
def test_damaged_copies(tmp_path, name):
    batten.write(tmp_path / name, [walk(name="a")] * 2)
    check_mutants(tmp_path, name, (tmp_path / name).read_bytes(), count=15)
