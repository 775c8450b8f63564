"""The position is found wherever a table keeps it."""

import json

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

import batten
from batten import BattenError, BattenWarning
from tests.formats.files import POINTS, read_one, read_text, rows

SOUTH_WEST = np.array([[-70.5, -33.25], [-70.51, -33.26], [-70.525, -33.2625]])
ROWS = POINTS.tolist()


def places(pattern):
    """`SOUTH_WEST`, a line each: x and y with their signs, and w and s without."""
    return "".join(pattern.format(x=x, y=y, w=-x, s=-y) + "\n" for x, y in SOUTH_WEST)


ON_THE_GROUND = {
    "spanish": "latitud,longitud,altura\n" + places("{y},{x},5"),
    "german": "Breite;Länge\n" + places("{y};{x}").replace(".", ","),
    "german in full": "Geogr. Breite;Geogr. Länge;v\n" + places("{y};{x};1"),
    "dutch": "breedtegraad,lengtegraad\n" + places("{y},{x}"),
    "italian": "Latitudine,Longitudine\n" + places("{y},{x}"),
    "polish": "Szerokość,Długość\n" + places("{y},{x}"),
    "russian": "Широта,Долгота\n" + places("{y},{x}"),
    "pair": "Position,Altitude,Speed\n" + places('"{y},{x}",100,5'),
    "pair alone": "name;location\n" + places("stop;({y}, {x})"),
    "pair with longitude first": "id,lon_lat\n" + places('7,"{x},{y}"'),
    "pair with letters": "where,a,b\n" + places("{s}S {w}W,1,2"),
    "letters after": "lat,lon,alt,speed\n" + places("{s}S,{w}W,1,2"),
    "letters before": "lat,lon\n" + places("S {s},W {w}"),
    "letters and no header": places("{w}°W,{s}°S"),
    "letter columns and no header": places("{s} S {w} W"),
    "letter columns": "LAT,N/S,LON,E/W\n" + places("{s},S,{w},W"),
    "exif": "GPSLatitudeRef,GPSLatitude,GPSLongitudeRef,GPSLongitude\n"
    + places("South,{s},West,{w}"),
    "seconds": "lat;lon\n33°15'S;70°30'W\n33°15'36\"S;70°30'36\"W\n33° 15' 45\" S;70°31.5'W\n",
    "points": "geom,a,b\n" + places("SRID=4326;POINT ({x} {y}),1,2"),
}


@pytest.mark.parametrize("form", ON_THE_GROUND)
def test_every_form_gives_the_same_degrees(tmp_path, form):
    line = read_one(tmp_path, ON_THE_GROUND[form])
    assert line.geographic
    assert_allclose(line.points, SOUTH_WEST, rtol=1e-15)
    assert not any(column[0] in ("S", "W") for column in line.columns.values())


NESTED = [
    [{"v": 1, "a": 2, "pose": {"translation": {"x": x, "y": y}}} for x, y in ROWS],
    [{"speed": {"x": 9, "y": 9}, "position": [x, y]} for x, y in ROWS],
    {"header": {"seq": 1}, "path": {"poses": [{"p": {"x": x, "y": y}} for x, y in ROWS]}},
    {"t": [0, 1, 2, 3], "position": ROWS, "velocity": [[9, 9]] * 4},
    [{"name": "kerb", "width": 2, "points": ROWS}],
]


@pytest.mark.parametrize("content", NESTED)
def test_nested_json(tmp_path, content):
    assert_array_equal(read_one(tmp_path, json.dumps(content), "a.json").points, POINTS)


def test_json_with_a_record_on_each_line(tmp_path):
    content = "".join(json.dumps({"at": {"y": y, "x": x}, "ok": True}) + "\n" for x, y in ROWS)
    line = read_one(tmp_path, content, "a.jsonl")
    assert_array_equal(line.points, POINTS)
    assert line.columns["ok"].dtype == bool


@pytest.mark.parametrize(
    "content",
    [
        "Hochwert;Rechtswert;a\n" + rows("{y};{x};1"),
        "y_est,x_est,a\n" + rows("{y},{x},1"),
        "Länge,Breite,x,y\n" + rows("1,2,{x},{y}"),
        "xy,a,b\n" + rows('"[{x}, {y}]",1,2'),
        "Zeit,a,b\n" + rows("{i},{x},{y}"),
        rows("176726160{i}.25 {x} {y}"),
        rows("176726160{i}000 {x} {y}"),
    ],
)
def test_other_planar_forms(tmp_path, content):
    line = read_one(tmp_path, content)
    assert not line.geographic
    assert_array_equal(line.points, POINTS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("speed,load\n" + rows("{x},{y}"), "'speed', 'load' were taken for x, y"),
        ("Länge (mm),Breite (mm)\n" + rows("{x},{y}"), "taken for x, y"),
        ("position,a\n" + rows('"{x}.0,{y}",1').replace("5.0", "5"), "read as x and y"),
    ],
)
def test_a_guess_is_noted(tmp_path, content, message):
    with pytest.warns(BattenWarning, match=message):
        assert_array_equal(read_one(tmp_path, content).points, POINTS)


def test_sizes_that_cannot_be_degrees(tmp_path):
    with pytest.warns(BattenWarning, match="cannot be degrees"):
        assert not read_one(tmp_path, "Länge,Breite\n400,120\n500,130\n").geographic


def test_degrees_and_minutes_run_together(tmp_path):
    with pytest.warns(BattenWarning, match="NMEA"):
        line = read_one(tmp_path, "lat,ns,lon,ew\n3315.0,S,07030.0,W\n3315.6,S,07030.6,W\n")
    assert_allclose(line.points, SOUTH_WEST[:2])


def test_a_direction_is_no_hemisphere(tmp_path):
    line = read_one(tmp_path, "lon,lat,bound\n1,50,S\n2,51,S\n")
    assert line.points[0].tolist() == [1, 50]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("lat,lon\n50.1N,10.1E\n50.2E,10.2E\n", "line 3, column 1.*no latitude"),
        ("lat,ns,lon,ew\n50,N,10,O\n51,N,11,O\n", "east in some languages"),
        ('latlon,a,b\n"50.1,10.1",1,2\nlost,1,2\n"50.2,10.1",1,2\n', "line 3.*not a position"),
        ('wkt,a\n"LINESTRING (0 0, 1 1)",1\n"LINESTRING (0 0, 1)",2\n', "line 3.*not WKT"),
        ("lat,lon\n50,10\n51,\n52,12\n", "line 3, column 2"),
    ],
)
def test_a_bad_position_is_named(tmp_path, content, message):
    with pytest.raises(BattenError, match=message):
        read_text(tmp_path, content)


@pytest.mark.parametrize("header", ["north,east,down", "N,E,D"])
def test_down_is_turned_up_and_back(tmp_path, header):
    content = f"{header}\n0.0,0.0,0.0\n2.0,1.0,-2.0\n"
    line = read_one(tmp_path, content)
    assert line.points.tolist() == [[0, 0, 0], [1, 2, 2]]
    batten.write(tmp_path / "up.csv", line)
    assert_array_equal(batten.read(tmp_path / "up.csv")[0].points, line.points)
    batten.write(tmp_path / "down.csv", line, keep_order=True)
    assert (tmp_path / "down.csv").read_text() == content


@pytest.mark.parametrize("gap", ["2,,,0", "2,NaN,NaN,0", "2,0,0,0"])
def test_rows_with_no_fix_are_counted(tmp_path, gap):
    content = f"time,lat,lon,sats\n0,,,0\n1,50,10,7\n{gap}\n3,50.1,10,8\n4,50.2,10,8\n5,,,0\n"
    with pytest.warns(BattenWarning, match="3 rows with no position are left out.*line 2"):
        assert read_one(tmp_path, content).columns["time"].tolist() == [1, 3, 4]


@pytest.mark.parametrize("spelling", [shapely.to_wkt, lambda one: shapely.to_wkb(one, hex=True)])
def test_a_shape_in_each_row(tmp_path, spelling):
    box = shapely.box(0, 0, 9, 9).difference(shapely.box(1, 1, 2, 2))
    shapes = [shapely.LineString(POINTS), box, shapely.Point(1, 1)]
    content = "lanes,WKT,name\n" + "".join(
        f'{n},"{spelling(one)}",r{n}\n' for n, one in enumerate(shapes)
    )
    with pytest.warns(BattenWarning, match="left out.*no line: 1"):
        line, outer, hole = read_text(tmp_path, content)
    assert_array_equal(line.points, POINTS)
    assert (line.name, line.properties, line.closed) == ("r0", {"lanes": 0, "name": "r0"}, False)
    assert (outer.closed, hole.closed, len(hole.points)) == (True, True, 4)
    batten.write(tmp_path / "out.csv", line)
    assert (tmp_path / "out.csv").read_text().startswith("x,y,lanes,name\n0.0,0.0,0,r0\n")


def test_geometry_that_looks_like_degrees(tmp_path):
    content = f"WKT\n{shapely.LineString(SOUTH_WEST).wkt}\n"
    with pytest.warns(BattenWarning, match="taken for longitude"):
        assert read_one(tmp_path, content).geographic
    assert not read_one(tmp_path, content, units="m").geographic


@pytest.mark.parametrize("options", [{}, {"by": "shape_id"}])
def test_a_transit_feed_is_put_in_order(tmp_path, options):
    content = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
    content += "B,3,0,10\nA,5,0,2\nB,1,0,1\nA,4,0,1\nB,2,0,9\n"
    lines = read_text(tmp_path, content, "shapes.txt", **options)
    assert [(one.name, one.points[:, 1].tolist()) for one in lines] == [
        ("B", [1, 2, 3]),
        ("A", [4, 5]),
    ]


def test_napari_shapes(tmp_path):
    content = "index,shape-type,vertex-index,axis-0,axis-1\n"
    content += rows("0,path,{i},{x},{y}") + rows("1,polygon,{i},{y},{x}")
    path, polygon = read_text(tmp_path, content)
    assert_array_equal([path.points, polygon.points[:, ::-1]], [POINTS, POINTS])
    assert (path.closed, polygon.closed) == (False, True)


def test_blocks_are_curves(tmp_path):
    near, far = rows("{x} {y}"), rows("{x} 5{y}")
    assert [len(one.points) for one in read_text(tmp_path, f"{near}\n\n# next\n{near}")] == [4, 4]
    with pytest.warns(BattenWarning, match="jump at each empty line"):
        assert len(read_text(tmp_path, f"{near}\n{far}")) == 2
    for spaced in (
        near.replace("\n", "\n\n"),
        near.replace("\n", "\n\n\n"),
        near.replace("2\n", "2\n\n"),
    ):
        assert_array_equal(read_one(tmp_path, spaced).points, POINTS)


def test_a_pair_that_can_only_have_its_longitude_first(tmp_path):
    with pytest.warns(BattenWarning, match="read as longitude and latitude"):
        line = read_one(tmp_path, 'place,a\n"-122.4,37.7",1\n"-122.41,37.71",2\n')
    assert (line.geographic, line.points[0].tolist()) == (True, [-122.4, 37.7])


def test_a_name_can_give_the_hemisphere(tmp_path):
    with pytest.warns(BattenWarning, match="sign is changed"):
        line = read_one(tmp_path, "Lat (°S),Longitude W\n" + places("{s},{w}"))
    assert (line.axes, line.points.tolist()) == (("Longitude", "Lat"), SOUTH_WEST.tolist())


def test_records_with_a_geojson_point(tmp_path):
    records = [{"at": {"type": "Point", "coordinates": row}} for row in SOUTH_WEST.tolist()]
    line = read_one(tmp_path, json.dumps(records), "a.json", format="json")
    assert (line.geographic, line.points.tolist()) == (True, SOUTH_WEST.tolist())
