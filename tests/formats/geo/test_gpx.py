from dataclasses import replace
from datetime import UTC, datetime

import gpxpy
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, BattenWarning, Feature

GARMIN = "http://www.garmin.com/xmlschemas/TrackPointExtension/v1"
RIDE = f"""<?xml version="1.0"?>
<gpx version="1.1" creator="watch" xmlns="http://www.topografix.com/GPX/1/1" xmlns:g="{GARMIN}">
<metadata><name>Tour</name><bounds minlat="0" minlon="0" maxlat="1" maxlon="1"/></metadata>
<wpt lat="1" lon="2"><name>Hut</name><link href="https://example.org/?a=1&amp;b=2"/></wpt>
<rte><name>Plan</name><rtept lat="1" lon="2"><name>007</name></rtept><rtept lat="3" lon="4"/></rte>
<trk><name>Ride</name><type>cycling</type><extensions><g:colour>R&amp;B</g:colour></extensions>
<trkseg>
<trkpt lat="10" lon="20"><ele>5.5</ele><time>2024-05-01T12:00:00+02:00</time><extensions>
<power>210</power><g:TrackPointExtension><g:hr>120</g:hr><g:cad>80</g:cad></g:TrackPointExtension>
</extensions></trkpt>
<trkpt lat="10.5" lon="20.5"><time>2024-05-01T10:00:01.25Z</time><extensions>
<g:TrackPointExtension><g:hr>130</g:hr></g:TrackPointExtension></extensions></trkpt>
<trkpt lat="11" lon="21"><ele>7</ele></trkpt>
</trkseg>
<trkseg><trkpt lat="12" lon="22"/></trkseg>
<trkseg><trkpt lat="13" lon="23"/><trkpt lat="14" lon="24"/></trkseg>
</trk></gpx>"""


@pytest.fixture
def ride(tmp_path):
    (tmp_path / "ride.gpx").write_text(RIDE)
    with pytest.warns(BattenWarning, match="GPX output: 1 one-point segment, 1 waypoint$"):
        return batten.read(tmp_path / "ride.gpx")


def through_gpxpy(features, folder):
    batten.write(folder / "out.gpx", features)
    return gpxpy.parse((folder / "out.gpx").read_text(encoding="utf-8"))


def rows(gpx):
    lines = [*gpx.routes, *(segment for track in gpx.tracks for segment in track.segments)]
    return [[(p.longitude, p.latitude, p.elevation, p.time) for p in line.points] for line in lines]


def test_lines_and_columns(ride):
    route, first, last = ride
    assert [line.name for line in ride] == ["Plan", "Ride", "Ride"]
    assert all(line.geographic and not line.closed for line in ride)
    assert route.columns["name"].tolist() == ["007", ""]
    assert first.properties == {"type": "cycling"}
    assert_array_equal(first.points, [[20, 10], [20.5, 10.5], [21, 11]])
    assert_array_equal(first.columns["elevation"], [5.5, np.nan, 7])
    assert_array_equal(first.columns["hr"], [120, 130, np.nan])
    assert_array_equal(first.columns["power"], [210, np.nan, np.nan])
    times = np.array(["2024-05-01T10:00", "2024-05-01T10:00:01.25", "NaT"], dtype="M8[ms]")
    assert_array_equal(first.columns["time"], times)
    assert last.columns == {}


def test_changed_lines_go_back_in_their_places(ride, tmp_path):
    columns = {"hr": np.array([100.4, 101.6]), "sat": np.array([7.5, 8.2])}
    moved = [replace(line, points=line.points[:2] + 1, columns=columns) for line in ride]
    gpx = through_gpxpy(moved, tmp_path)
    (track,) = gpx.tracks
    assert (gpx.name, gpx.bounds, gpx.routes[0].name) == ("Tour", None, "Plan")
    assert gpx.waypoints[0].link == "https://example.org/?a=1&b=2"
    assert (track.name, track.type, track.extensions[0].text) == ("Ride", "cycling", "R&B")
    latitudes = [[point.latitude for point in segment.points] for segment in track.segments]
    assert latitudes == [[11, 11.5], [12], [14, 15]]
    for segment in track.segments[::2]:
        assert [p.extensions[0].findtext(f"{{{GARMIN}}}hr") for p in segment.points] == [
            "100",
            "102",
        ]
        assert [point.satellites for point in segment.points] == [8, 8]


def test_lines_left_out_or_given_twice(ride, tmp_path):
    gpx = through_gpxpy([replace(ride[2], name="Again"), ride[2]], tmp_path)
    assert not gpx.routes
    assert [len(segment.points) for segment in gpx.tracks[0].segments] == [1, 2, 2]
    assert gpx.tracks[0].name == "Again"


@pytest.mark.filterwarnings("ignore::batten.BattenWarning")
@pytest.mark.parametrize("ending", ["gpx", "geojson"])
def test_there_and_back(ride, tmp_path, ending):
    batten.write(tmp_path / f"between.{ending}", ride)
    batten.write(tmp_path / "back.gpx", batten.read(tmp_path / f"between.{ending}"))
    for old, new in zip(ride, batten.read(tmp_path / "back.gpx"), strict=True):
        assert (new.name, set(new.columns)) == (old.name, set(old.columns))
        assert old.properties.items() <= new.properties.items()
        assert_array_equal(new.points, old.points)
        for name in old.columns:
            assert_array_equal(new.columns[name], old.columns[name])


def test_a_line_from_elsewhere(tmp_path):
    name = "</name><wpt/> & co"
    line = Feature(
        np.array([[1e-7, 0.1 + 0.2], [180.5, 2], [3, 4]]),
        name=name,
        closed=True,
        columns={"time": np.arange(3).astype("datetime64[s]"), 'w "m"': np.array([1.5, 2, 3])},
        properties={"desc": "a<b", "number": "first", "lanes": 2},
        geographic=True,
    )
    gpx = through_gpxpy(line, tmp_path)
    assert (gpx.tracks[0].name, gpx.tracks[0].description, gpx.waypoints) == (name, "a<b", [])
    assert rows(gpx)[0] == [
        (1e-7, 0.1 + 0.2, None, datetime(1970, 1, 1, tzinfo=UTC)),
        (-179.5, 2, None, datetime(1970, 1, 1, 0, 0, 1, tzinfo=UTC)),
        (3, 4, None, datetime(1970, 1, 1, 0, 0, 2, tzinfo=UTC)),
        (1e-7, 0.1 + 0.2, None, None),
    ]
    assert 'lon="0.0000001"' in (tmp_path / "out.gpx").read_text()
    (back,) = batten.read(tmp_path / "out.gpx")
    assert back.properties == line.properties
    assert_array_equal(back.columns['w "m"'], [1.5, 2, 3, 1.5])


def test_planar_points_are_refused(tmp_path):
    with pytest.raises(BattenError, match="these points are planar"):
        batten.write(tmp_path / "out.gpx", [[0, 0], [1, 1]])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("point", "message"),
    [
        ('<rtept lat="91" lon="0"/>', "line 2, <rtept>: lat must be.*'91'"),
        ('<rtept lat="nan" lon="0"/>', "lat must be"),
        ('<rtept lat="1,5" lon="0"/>', "'1,5'"),
        ('<rtept lat="1"/>', "lon=None"),
        ('<rtept lat="1" lon="1"><time>noon</time></rtept>', "line 2.*<time> must be.*'noon'"),
        ('<rtept lat="1" lon="1"><ele>high</ele></rtept>', "<ele> must be a number"),
        ('<rtept lat="0" lon="0"/>', "no lines, only 1 one-point segment"),
    ],
)
def test_bad_points(tmp_path, point, message):
    (tmp_path / "a.xml").write_text(f'<gpx><rte><rtept lat="0" lon="0"/>\n{point}</rte></gpx>')
    with pytest.raises(BattenError, match=message):
        batten.read(tmp_path / "a.xml")


@pytest.mark.filterwarnings("ignore::batten.BattenWarning")
@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("ecology-trail-and-lovers-lane-loop", [139]),
        ("korita-zbevnica", [358, 176, 337]),
        ("multitrackgpx", [38, 65, 14]),
    ],
)
def test_real_files(data, tmp_path, name, counts):
    path = data / "gpx" / f"{name}.gpx"
    lines = batten.read(path)
    assert [len(line.points) for line in lines] == counts
    old, new = gpxpy.parse(path.read_text()), through_gpxpy(lines, tmp_path)
    assert rows(new) == rows(old)
    assert [(t.name, t.number) for t in new.tracks] == [(t.name, t.number) for t in old.tracks]
    assert [point.name for point in new.waypoints] == [point.name for point in old.waypoints]
