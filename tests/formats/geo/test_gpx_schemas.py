"""What GPX's schemas and Garmin's ask for, in both directions."""

from dataclasses import replace
from xml.etree import ElementTree

import gpxpy
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, BattenWarning
from tests.formats.geo.samples import TIMES, WALK, check_mutants, read_bytes, walk


def gpx(body, version="1.1"):
    return f'<gpx version="{version}" creator="x" xmlns:g="urn:g">{body}</gpx>'


def points(tag, contents, rows=WALK):
    pairs = zip(rows, contents, strict=False)
    return "".join(f'<{tag} lon="{x}" lat="{y}">{inner}</{tag}>' for (x, y), inner in pairs)


def track(folder, contents, version="1.1"):
    body = f"<trk><trkseg>{points('trkpt', contents)}</trkseg></trk>"
    return read_bytes(folder, "a.gpx", gpx(body, version))[0]


def texts(folder, line, tag):
    batten.write(folder / "out.gpx", line)
    return [one.text for one in ElementTree.parse(folder / "out.gpx").findall(f".//{{*}}{tag}")]


def test_waypoints_alone_are_a_line(tmp_path):
    with pytest.warns(BattenWarning, match="its 4 waypoints are joined"):
        (line,) = read_bytes(
            tmp_path, "a.gpx", gpx(points("wpt", [f"<name>{c}</name>" for c in "abcd"]))
        )
    assert_array_equal(line.points, WALK)
    assert line.columns["name"].tolist() == list("abcd")
    batten.write(tmp_path / "b.gpx", line)
    back = gpxpy.parse((tmp_path / "b.gpx").read_text())
    assert (len(back.waypoints), back.get_track_points_no()) == (4, 4)


def test_a_garmin_route_has_its_shape(tmp_path):
    inner = points("g:rpt", ["<g:Subclass>00FF</g:Subclass>"] * 4)
    extension = f"<g:RoutePointExtension>{inner}</g:RoutePointExtension>"
    first = f"<name>A</name><extensions>{extension}</extensions>"
    text = gpx(f"<rte>{points('rtept', [first, ''], WALK[[0, 3]])}</rte>")
    (line,) = read_bytes(tmp_path, "a.gpx", text)
    assert_array_equal(line.points, WALK)
    assert {name: one.tolist() for name, one in line.columns.items()} == {"name": ["A", "", "", ""]}
    check_mutants(tmp_path, "a.gpx", text)


def test_the_end_of_a_day(tmp_path):
    line = track(tmp_path, [f"<time>2025-12-31T{t}Z</time>" for t in ("23:59:58", "24:00:00")])
    assert line.columns["time"][1] == np.datetime64("2026-01-01")


def test_a_course_turns_the_short_way(tmp_path):
    line = track(tmp_path, ["<course>350</course>", "<course>020</course>"], "1.0")
    assert line.traits["course"].period == 360
    turned = replace(line, columns={"course": np.array([-1e-20, 365])})
    assert texts(tmp_path, turned, "course") == ["0", "5"]


def test_extensions_keep_their_digits(tmp_path):
    rows = ["<g:way>9007199254740993</g:way><g:gate>001</g:gate>", "<g:gate>2</g:gate>"]
    line = track(tmp_path, [f"<extensions>{row}</extensions>" for row in rows])
    assert line.columns["way"].tolist() == [9007199254740993, None]
    assert line.columns["gate"].tolist() == texts(tmp_path, line, "gate") == ["001", "2"]
    assert texts(tmp_path, line, "way") == ["9007199254740993"]


def test_one_long_text_does_not_widen_the_rest(tmp_path):
    rows = np.linspace([4, 52], [5, 53], 2000)
    body = points("rtept", [f"<desc>{'x' * 20_000}</desc>", *[""] * 1999], rows)
    (line,) = read_bytes(tmp_path, "a.gpx", gpx(f"<rte>{body}</rte>"))
    assert line.columns["desc"].nbytes < 100_000
    assert len(line.columns["desc"][0]) == 20_000


def test_too_many_kinds_of_value(tmp_path):
    with pytest.raises(BattenError, match="201 kinds of value; the limit is 200"):
        track(tmp_path, ["".join(f"<v{n}>1</v{n}>" for n in range(201)), ""])


@pytest.mark.parametrize(
    ("name", "values", "allowed", "back"),
    [
        ("fix", ["3D", "RTK", "dgps", ""], ["3d", "dgps"], ["3d", "RTK", "dgps", ""]),
        ("magvar", [-3.5, 0, 360, 2], ["356.5", "0", "0", "2"], [356.5, 0, 0, 2]),
        ("sat", [-1, 4.4, -0.2, 9], ["4", "0", "9"], [-1, 4, 0, 9]),
        ("dgpsid", [1, 2, 1024, 3], ["1", "2", "3"], [1, 2, 1024, 3]),
        ("hr", [0, 99.6, 300, 80], ["100", "80"], [0, 100, 300, 80]),
        ("PowerInWatts", [216.47, 0, 1, -5], ["216", "0", "1"], [216, 0, 1, -5]),
    ],
)
def test_only_what_a_schema_allows_goes_in_its_field(tmp_path, name, values, allowed, back):
    assert texts(tmp_path, walk(columns={name: np.array(values)}), name) == allowed
    assert batten.read(tmp_path / "out.gpx")[0].columns[name].tolist() == back


@pytest.mark.parametrize("stamps", [TIMES, TIMES.astype("M8[ms]").astype(np.int64)])
def test_a_table_s_times_and_heights_go_to_their_own_fields(tmp_path, stamps):
    line = walk(columns={"timestamp": stamps, "Höhe (m)": np.arange(4) + 0.5})
    assert texts(tmp_path, line, "time")[3] == "2025-06-01T08:00:15Z"
    assert texts(tmp_path, line, "ele") == ["0.5", "1.5", "2.5", "3.5"]
    assert not texts(tmp_path, line, "extensions")
