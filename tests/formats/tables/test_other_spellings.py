"""The same line, and the same times, as other people and programs write them."""

import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from batten import BattenWarning, write
from tests.formats.files import POINTS, read_one, read_text, rows

TRACK = np.array([(7, 46), (7.001, 46.002), (7.004, 46.003), (7.005, 46.005)])
START = np.datetime64("2025-03-18T09:00:00")


def track(header, pattern, scale=1):
    lines = (pattern.format(x=x, y=y, i=i) for i, (x, y) in enumerate((TRACK * scale).tolist()))
    return "\n".join([header, *lines])


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Breddgrad,Längdgrad,Höjd", "{y},{x},{i}"),
        ("Geografska širina,Geografska dužina,Visina", "{y},{x},{i}"),
        ("gpslat,gpslon,v", "{y},{x},{i}"),
        ("LATITUDE N,LONGITUDE E,v", "{y},{x},{i}"),
        ("y_lat,x_lon,v", "{y},{x},{i}"),
        ("Standort,v,w", '"{y:g}, {x:g}",{i},{i}'),
        ("where,v,w", "{y:g} {x:g},{i},{i}"),
        ("position,v,w", '"{y}°, {x}°",{i},{i}'),
        ("position,v,w", '"geo:{y},{x}",{i},{i}'),
        (".geo,v,w", '"{{""type"":""Point"",""coordinates"":[{x},{y}]}}",{i},{i}'),
        ("lat,lon", "N{y:g},E{x:g}"),
    ],
)
def test_positions_on_the_ground(tmp_path, header, pattern):
    line = read_one(tmp_path, track(header, pattern))
    assert line.geographic
    assert_array_equal(line.points, TRACK)


def test_a_last_row_of_whole_degrees_is_no_note(tmp_path):
    assert len(read_one(tmp_path, track("lat,lon", "N{y},E{x}") + "\nN47,E8").points) == 5


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("latitudeE7,longitudeE7", 1e7),
        ("lat (rad),lon (rad)", math.pi / 180),
        ("lat_semicircles,lon_semicircles", 2**31 / 180),
    ],
)
def test_degrees_in_the_unit_of_their_name(tmp_path, header, scale):
    with pytest.warns(BattenWarning, match="converted to degrees"):
        line = read_one(tmp_path, track(header, "{y},{x}", scale))
    assert_allclose(line.points, TRACK, rtol=1e-14)
    assert line.geographic


def test_degrees_minutes_and_seconds_in_columns(tmp_path):
    text = "lat_deg,lat_min,lat_sec,lon_deg,lon_min\n46,30,36,-7,15\n46,45,0,-7,7.5\n"
    with pytest.warns(BattenWarning, match="minutes"):
        line = read_one(tmp_path, text)
    assert_allclose(line.points, [(-7.25, 46.51), (-7.125, 46.75)])
    assert not line.columns


@pytest.mark.parametrize(
    "pattern",
    [
        "20250318090{i}00",
        "20250318090{i}",
        "20250318_090{i}00",
        "2025-03-18_09-0{i}-00",
        "2025-03-18 09.0{i}.00",
        "2025-03-18 09:0{i}:00:000",
        "2025-03-18t09:0{i}:00z",
        "18/03/2025 9h0{i}",
        "18.03.2025 09:0{i} Uhr",
        "mardi 18 mars 2025 09:0{i}",
        "2025-03-18T10:0{i}:00+01:00[Europe/Paris]",
        "2025-03-18 10:0{i}:00 +0100 CET",
        "Tue Mar 18 2025 10:0{i}:00 GMT+0100 (Central European Time)",
    ],
)
def test_times(tmp_path, pattern):
    line = read_one(tmp_path, "time,x,y\n" + rows(pattern + ",{x},{y}"))
    assert_array_equal(line.columns["time"], START + np.arange(4).astype("m8[m]"))


def test_a_day_and_a_clock_without_marks(tmp_path):
    text = "date,time,x,y\n" + rows("20250318,90{i}00,{x},{y}")
    with pytest.warns(BattenWarning, match="run together"):
        line = read_one(tmp_path, text, time="time")
    assert_array_equal(line.columns["time"], START + np.arange(4).astype("m8[m]"))


@pytest.mark.parametrize(
    ("name", "pattern"), [("serial", "20250318090{i}00"), ("time", "20259918090{i}00")]
)
def test_other_long_numbers_are_no_dates(tmp_path, name, pattern):
    line = read_one(tmp_path, f"{name},x,y\n" + rows(pattern + ",{x},{y}"))
    assert line.columns[name].dtype == np.int64


def test_minutes_and_seconds_of_a_stopwatch(tmp_path):
    line = read_one(tmp_path, "time,x,y\n" + rows("{i}:30.5,{x},{y}"))
    assert_array_equal(line.columns["time"] / np.timedelta64(1, "s"), 30.5 + 60 * np.arange(4))


@pytest.mark.parametrize("ids", [("+1", "1"), ("-0", "0")])
def test_ids_that_differ_by_a_sign_alone(tmp_path, ids):
    text = "k,x,y\n" + "".join(rows(one + ",{x},{y}") for one in ids)
    assert tuple(line.name for line in read_text(tmp_path, text, by="k")) == ids


def test_a_unit_in_the_header_is_converted(tmp_path):
    line = read_one(tmp_path, "x [cm],y [cm]\n" + rows("{x},{y}"), units="mm")
    assert_allclose(line.points, 10 * POINTS)
    assert (line.unit, line.axes) == ("mm", ())


LINE = {"type": "LineString", "coordinates": TRACK.tolist()}


def test_lines_of_geojson_in_cells(tmp_path):
    cell = json.dumps(LINE).replace('"', '""')
    _, line = read_text(tmp_path, f'a,b,shape\n1,2,"{cell}"\n3,4,"{cell}"\n')
    assert (line.geographic, line.properties) == (True, {"a": 3, "b": 4})
    assert_array_equal(line.points, TRACK)


def test_geojson_inside_other_json(tmp_path):
    with pytest.warns(BattenWarning, match="GeoJSON inside"):
        route = read_one(tmp_path, json.dumps({"routes": [{"geometry": LINE}]}), "a.json")
    listed = read_one(tmp_path, json.dumps([{"type": "Feature", "geometry": LINE}]), "a.json")
    assert_array_equal([route.points, listed.points], [TRACK, TRACK])


def test_the_height_in_a_french_table_is_the_elevation(tmp_path):
    line = read_one(
        tmp_path, track("Latitude;Longitude;Altitude (m)", "{y};{x};12{i},5").replace(".", ",")
    )
    write(tmp_path / "a.gpx", line)
    assert "<ele>120.5</ele>" in (tmp_path / "a.gpx").read_text()


def test_a_list_named_for_its_order(tmp_path):
    line = read_one(tmp_path, json.dumps({"latlng": TRACK[:, ::-1].tolist()}), "a.json")
    assert line.geographic
    assert_array_equal(line.points, TRACK)


@pytest.mark.parametrize("orient", ["columns", "split", "records"])
def test_json_from_pandas(tmp_path, orient):
    pd = pytest.importorskip("pandas")
    frame = pd.DataFrame({"v": 7.5, "y": POINTS[:, 1], "x": POINTS[:, 0]})
    line = read_one(tmp_path, frame.to_json(orient=orient), "a.json")
    assert_array_equal(line.points, POINTS)
    assert list(line.columns) == ["v"]
