# ruff: noqa: E501
import io
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pyogrio
import pytest
import shapely
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, BattenWarning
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

PARK = """<?xml version="1.0"?>
<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:x="http://www.google.com/kml/ext/2.2"><Document>
<Style id="red"><LineStyle><color>ff0000ff</color></LineStyle></Style>
<Schema id="s"><SimpleField name="lanes" type="int"/></Schema>
<Folder><name>Ways</name>
<Placemark><name>Path</name><description><![CDATA[<b>wet</b>]]></description><styleUrl>#red</styleUrl>
<ExtendedData><Data name="ref"><value>007</value></Data>
<SchemaData schemaUrl="#s"><SimpleData name="lanes">2</SimpleData></SchemaData></ExtendedData>
<LineString><extrude>1</extrude><coordinates>4,52,1 4.1, 52.1 ,2
  4.2,52.1,3</coordinates></LineString></Placemark>
<Placemark><name>Gate</name><Point><coordinates>4,52</coordinates></Point></Placemark></Folder>
<Placemark><name>Pond</name><Polygon>
<outerBoundaryIs><LinearRing><coordinates>0,0 4,0 4,4 0,4 0,0</coordinates></LinearRing></outerBoundaryIs>
<innerBoundaryIs><LinearRing><coordinates>1,1 1,2 2,2 1,1</coordinates></LinearRing></innerBoundaryIs>
</Polygon></Placemark>
<Placemark><name>Run</name><x:MultiTrack><x:Track>
<when>2025-06-01T10:00:00+02:00</when><when>2025-06-01T08:00:05Z</when>
<x:coord>4 52 7</x:coord><x:coord>4.1 52 8</x:coord><x:angles>350 0 0</x:angles><x:angles>10 0 0</x:angles>
<ExtendedData><SchemaData><x:SimpleArrayData name="hr"><x:value>90</x:value><x:value/>
</x:SimpleArrayData></SchemaData></ExtendedData></x:Track></x:MultiTrack></Placemark>
<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>
</Document></kml>"""
QUIET = pytest.mark.filterwarnings("ignore:not read as lines")


def test_all_kinds_of_placemark_and_no_link(tmp_path):
    batten.write(tmp_path / "other.kml", walk())
    with pytest.warns(BattenWarning, match="KML output: 1 network link, 1 point$"):
        path, shell, hole, run = read_bytes(tmp_path, "a.xml", PARK)
    assert (path.name, path.geographic) == ("Path", True)
    assert path.properties == {"description": "<b>wet</b>", "ref": "007", "lanes": 2}
    assert_array_equal(path.points, [[4, 52], [4.1, 52.1], [4.2, 52.1]])
    assert_array_equal(path.columns["elevation"], [1, 2, 3])
    assert (shell.closed, hole.points.tolist()) == (True, HOLE[:-1])
    assert_array_equal(run.columns["time"], TIMES[:2])
    assert_array_equal(run.columns["hr"], [90, np.nan])
    assert run.traits["heading"].period == 360


@QUIET
def test_changed_lines_keep_their_folders_styles_and_pictures(tmp_path):
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as archive:
        archive.writestr("files/pin.png", b"pin")
        archive.writestr("park.kml", PARK)
    lines = read_bytes(tmp_path, "a.kmz", zipped.getvalue())
    batten.write(tmp_path / "b.kmz", [replace(line, points=line.points + 1) for line in lines])
    with zipfile.ZipFile(tmp_path / "b.kmz") as archive:
        assert archive.namelist() == ["park.kml", "files/pin.png"]
        root = ElementTree.fromstring(archive.read("park.kml"))
    path, gate = root.findall(".//{*}Folder/{*}Placemark")
    assert (path.findtext("{*}styleUrl"), path.findtext(".//{*}extrude")) == ("#red", "1")
    assert gate.findtext(".//{*}coordinates") == "4,52"
    for old, new in zip(lines, batten.read(tmp_path / "b.kmz"), strict=True):
        assert (new.name, new.properties) == (old.name, old.properties)
        assert_array_equal(new.points, old.points + 1)
        np.testing.assert_equal(new.columns, old.columns)


@pytest.mark.parametrize("name", ["a.kml", "a.kmz"])
def test_gdal_reads_what_is_written(tmp_path, name):
    islands = read_geometry(tmp_path, "MultiPolygon", [[SHELL, HOLE], [ISLET]])
    road = walk(name="</name> & co", properties={"lanes": 2}, columns={"n": np.arange(4)})
    run = walk(columns={"timestamp": TIMES, "ele": np.arange(4.0), "hr": np.arange(4.0)})
    batten.write(tmp_path / name, [*islands, road, run])
    _, table = pyogrio.read_arrow(tmp_path / name)
    shapes = shapely.from_wkb(table.column(-1).to_pylist())
    assert shapes[0].equals(shapely.MultiPolygon([(SHELL, [HOLE]), (ISLET, [])]))
    assert_array_equal(shapely.get_coordinates(shapes[2], include_z=True), np.c_[WALK, range(4)])
    assert (table["Name"][1].as_py(), table["lanes"][1].as_py()) == (road.name, 2)
    *_, road_again, run_again = batten.read(tmp_path / name)
    assert (road_again.properties, road_again.columns["n"].tolist()) == ({"lanes": 2}, [0, 1, 2, 3])
    assert_array_equal(run_again.columns["time"], TIMES)
    assert set(run_again.columns) == {"time", "elevation", "hr"}


def test_longitudes_stay_within_180(tmp_path):
    batten.write(tmp_path / "a.kml", replace(walk(), points=np.array([[179.0, 0], [181, 0]])))
    assert "<coordinates>179,0 -179,0<" in (tmp_path / "a.kml").read_text()


def test_projected_lines_are_refused(tmp_path):
    with pytest.raises(BattenError, match=r"KML holds only longitude.*reproject"):
        batten.write(tmp_path / "a.kml", batten.Feature(WALK, crs="EPSG:32633"))


@pytest.mark.parametrize(
    "text", ["4,52 4;53", "4,52 4,95", "4,52 4", "4,52 4,5,52,5", "4,52 nan,1"]
)
def test_bad_coordinates(tmp_path, text):
    line = f"<LineString><coordinates>{text}</coordinates></LineString>"
    with pytest.raises(BattenError, match="line 2, <LineString>: position 2 must be"):
        read_bytes(tmp_path, "a.kml", f"<kml><Placemark>\n{line}</Placemark></kml>")


def test_damaged_copies(tmp_path):
    check_mutants(tmp_path, "a.kml", PARK)
    batten.write(tmp_path / "a.kmz", walk())
    check_mutants(tmp_path, "b.kmz", (tmp_path / "a.kmz").read_bytes())
