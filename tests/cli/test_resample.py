import io
import json
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pyproj import Geod
from scipy.interpolate import CubicSpline

import batten

SQUARE = "x,y\n0,0\n1,0\n1,1\n0,1\n"


def save(name, columns):
    np.savetxt(name, np.array([*columns.values()]).T, "%.17g", ",", header=",".join(columns))


def waypoints():
    return batten.read("waypoints.csv")[0].points


def test_numbers_are_the_librarys_to_the_last_bit(cli):
    run = cli("resample waypoints.csv --step 0.5 --columns x,y")
    assert [*run.cells] == ["x", "y", "speed_limit"]
    assert run.err == []
    assert_allclose(
        run.numbers("x", "y"), batten.interpolate(waypoints()).resample(step=0.5), 0, 1e-8
    )
    plain = cli("resample --example haron-2 -n 40").numbers("x", "y")
    assert_array_equal(plain, batten.interpolate(batten.example("haron-2")).resample(40))


def test_standard_input_to_standard_output(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"0 0\n3 4\n")))
    assert_allclose(cli("resample - --step 2.5").numbers("x", "y"), [[0, 0], [1.5, 2], [3, 4]])


def test_columns_are_coordinates_then_carried_then_measured_then_curve(cli):
    Path("two.csv").write_text("lane,w,Y,X\na,1,0,0\na,3,0,2\nb,5,1,0\nb,7,1,4\n")
    run = cli("resample two.csv --by lane -n 3 --with heading --with distance,tangent")
    assert [*run.cells] == ["X", "Y", "w", "heading", "distance", "tangent_x", "tangent_y", "curve"]
    assert run.cells["curve"] == [*"aaabbb"]
    assert_allclose(run.numbers("w", "distance").T, [[1, 2, 3, 5, 6, 7], [0, 1, 2, 0, 2, 4]])


def test_a_measured_column_does_not_replace_an_input_column(cli):
    Path("a.csv").write_text("x,y,distance,input_distance\n0,0,10,1\n4,0,20,3\n")
    run = cli("resample a.csv -n 3 --with distance")
    assert_allclose(run.numbers(*run.cells)[1], [2, 0, 15, 2, 2])
    assert [*run.cells][-1] == "distance"
    assert "'distance' is written as 'input_distance'" in run.err[0]


def test_measures_of_a_circle(cli):
    angles = np.linspace(0, 2 * np.pi, 90, endpoint=False)
    save("circle.csv", {"x": 2 * np.cos(angles), "y": 2 * np.sin(angles)})
    measures = "distance,parameter,tangent,normal,heading,curvature"
    run = cli(f"resample circle.csv --closed --degree 7 -n 7 --with {measures}")
    turns = np.arange(7) / 7
    outward = np.column_stack([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)])
    assert_allclose(run.numbers("distance", "parameter").T, [4 * np.pi * turns, turns], atol=1e-8)
    assert_allclose(run.numbers("normal_x", "normal_y"), -outward, atol=1e-8)
    assert_allclose(run.numbers("tangent_y", "tangent_x"), outward * [1, -1], atol=1e-8)
    assert_allclose(np.exp(1j * run.numbers("heading")), outward @ [1j, -1], atol=1e-8)
    assert_allclose(run.numbers("curvature"), 0.5, atol=1e-8)


def test_torsion_and_frames_of_a_helix(cli):
    t = np.linspace(0, 6, 80)
    save("helix.csv", {"x": 3 * np.cos(t), "y": 3 * np.sin(t), "z": 4 * t})
    line = "resample helix.csv --degree 7 --knots not-a-knot -n 9 --with torsion,frame --up -1,0,0"
    run = cli(line)
    assert_allclose(run.numbers("torsion"), 4 / 25, atol=1e-5)
    frames = run.numbers(*[*run.cells][4:]).reshape(9, 3, 3)
    assert_allclose(frames[0], [[0, 0.6, 0.8], [-1, 0, 0], [0, -0.8, 0.6]], atol=1e-6)
    assert_allclose(np.linalg.det(frames), 1)


def test_chord_spacing_keep_nodes_and_flatten(cli):
    chords = cli("resample waypoints.csv -n 30 --spacing chord").numbers("x", "y")
    assert np.ptp(np.linalg.norm(np.diff(chords, axis=0), axis=1)) < 1e-7
    Path("square.csv").write_text(SQUARE)
    kept = cli("resample square.csv --degree 1 --max-step 0.7 --keep-nodes").numbers("x", "y")
    assert_allclose(kept[::2], [[0, 0], [1, 0], [1, 1], [0, 1]], atol=1e-9)
    flat = cli("resample waypoints.csv --flatten 0.01").numbers("x", "y")
    assert_array_equal(flat, batten.interpolate(waypoints()).flatten(0.01))


def test_steps_in_time_follow_the_spline_through_the_times(cli):
    table = {"t": [10, 11, 14, 15.5], "x": [0, 1, 3, 2], "y": [0, 2, 1, -1]}
    save("keys.csv", table)
    run = cli("resample keys.csv --time t --spacing time --step 0.5")
    times = np.arange(10, 15.6, 0.5)
    spline = CubicSpline(table["t"], np.transpose([table["x"], table["y"]]), bc_type="natural")
    assert_allclose(run.numbers("t"), times)
    assert_allclose(run.numbers("x", "y"), spline(times), atol=1e-12)


@pytest.mark.parametrize(
    ("stamps", "expected"),
    [
        (
            ["1403715524907143169", "1403715525107143169", "1403715525207143171"],
            ["1403715524907143169", "1403715525157143169", "1403715525207143171"],
        ),
        (
            ["2024-02-29T23:59:59.9Z", "2024-03-01T00:00:00Z", "2024-03-01T00:00:00.2Z"],
            ["2024-02-29T23:59:59.9", "2024-03-01T00:00:00.15", "2024-03-01T00:00:00.2"],
        ),
    ],
)
def test_steps_between_stamps_are_seconds(cli, stamps, expected):
    Path("log.csv").write_text(
        "at,x,y\n" + "".join(f"{s},{i},{i * i}\n" for i, s in enumerate(stamps))
    )
    written = cli("resample log.csv --time at --spacing time --step 0.25").cells["at"]
    assert [cell.rstrip("Z").rstrip("0") for cell in written] == expected


def test_a_gpx_track_steps_in_time(cli, data):
    cli("resample --time time --spacing time --step 2 -o even.gpx", data / "gpx/multitrackgpx.gpx")
    tracks = batten.read("even.gpx")
    assert len(tracks) == 3
    for track in tracks:
        assert set(np.diff(track.columns["time"])[:-1] / np.timedelta64(1, "s")) == {2}


def test_steps_and_headings_on_the_ground_are_the_geodesics(cli):
    Path("flight.csv").write_text("lon,lat\n170,60\n-160,65\n")
    run = cli("resample flight.csv --step 100000 --with distance,heading,curvature,normal")
    lon, lat, heading = run.numbers("lon", "lat", "heading").T
    azimuths, _, steps = Geod(ellps="WGS84").inv(lon[:-1], lat[:-1], lon[1:], lat[1:])
    assert_allclose(steps[:-1], 1e5, rtol=1e-7)
    assert_allclose(heading[:-1], azimuths, atol=5e-3)
    assert_allclose(run.numbers("curvature"), 0, atol=1e-9)
    assert_allclose(run.numbers("normal_north"), np.sin(np.radians(heading)))


def test_the_ends_of_a_line_on_the_ground_keep_their_digits(cli):
    Path("a.csv").write_text("lon,lat\n-180,45.380600095\n170,70\n14.144491442,90\n")
    ends = cli("resample a.csv -n 9").numbers("lon", "lat")[[0, -1]]
    assert ends.tolist() == [[-180, 45.380600095], [14.144491442, 90]]


@pytest.mark.parametrize("closed", ["", "--closed"])
def test_smoothing_removes_noise_and_keeps_times_in_order(cli, rng, closed):
    turn = np.linspace(0, 6.2, 300)
    x, y = np.array([np.cos(turn), np.sin(turn)]) + rng.uniform(-0.02, 0.02, (2, 300))
    save("scan.csv", {"x": x, "y": y, "t": turn})
    run = cli(f"resample scan.csv --smooth 0.04 -n 200 --with curvature {closed}")
    assert_allclose(np.hypot(*run.numbers("x", "y").T), 1, atol=0.03)
    assert_allclose(run.numbers("curvature"), 1, atol=0.7)
    assert (np.diff(run.numbers("t")) >= 0).all()


def test_a_parallel_bends_towards_its_pole(cli):
    save("parallel.csv", {"lon": np.arange(-180, 180, 5), "lat": np.full(72, 60)})
    run = cli("resample parallel.csv --closed --degree 5 -n 11 --with curvature,heading")
    prime_vertical = 6378137 / np.sqrt(1 - 6.69437999014e-3 * 0.75)
    assert_allclose(run.numbers("curvature"), np.sqrt(3) / prime_vertical, rtol=1e-5)
    assert_allclose(run.numbers("heading"), 90, atol=1e-5)


def test_a_tangent_on_the_ground_is_east_and_north(cli):
    Path("hop.csv").write_text("lon,lat\n10,50\n10.1,50\n")
    run = cli("resample hop.csv -n 2 --start-tangent 1,1 --end-tangent 0,-1 --with heading")
    assert_allclose(run.numbers("heading"), [45, 180], atol=1e-3)


def test_cosine_spacing_writes_selig_with_both_edges(cli, data):
    source = data / "airfoil/sb96_mu.dat"
    assert cli("resample -n 81 --spacing cosine -o new.dat", source).status == 0
    (old,), (new,) = batten.read(source), batten.read("new.dat")
    assert (new.name, len(new.points)) == (old.name, 81)
    assert_array_equal(new.points[[0, -1]], old.points[[0, -1]])
    reach = np.linalg.norm(batten.interpolate(old.points).resample(200_001) - old.points[0], axis=1)
    assert 0 <= np.linalg.norm(new.points[40] - old.points[0]) - reach.max() + 1e-12 < 1e-8
    distances = cli("resample -n 81 --spacing cosine --with distance", source).numbers("distance")
    for side in distances[:41], distances[40:]:
        shares = (side - side[0]) / np.ptp(side)
        assert_allclose(shares, np.sin(np.linspace(0, np.pi / 2, 41)) ** 2, atol=1e-9)


def test_an_exact_curve_is_not_refitted(cli):
    Path("ring.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"><circle r="2"/></svg>')
    assert_allclose(np.hypot(*cli("resample ring.svg -n 37").numbers("x", "y").T), 2, rtol=1e-14)
    cli("resample ring.svg -n 9 --degree 5").fails(2, "not refitted; leave out --degree 5")


def test_a_lone_point_among_lines_is_named(cli):
    Path("a.csv").write_text("x,y,g\n0,0,a\n1,0,a\n5,5,b\n0,1,c\n0,2,c\n")
    run = cli("resample a.csv --by g -n 2")
    assert run.cells["curve"] == [*"aacc"]
    assert run.err == ["note: left out, since one point makes no curve: curve 'b'"]


def test_an_error_in_one_of_several_lines_names_it(cli):
    Path("a.csv").write_text("x,y,t,g\n0,0,0,a\n1,0,1,a\n0,1,5,b\n0,2,4,b\n")
    cli("resample a.csv --by g --time t -n 2").fails(1, "curve 'b': times must increase")


def test_guides_and_control_points_are_not_carried_from(cli):
    Path("a.csv").write_text("x,y,w\n0,0,1\n1,0,2\n2,0,4\n3,0,8\n")
    guided = cli("resample a.csv --spline catmull-rom --ends guide -n 3")
    assert_allclose(guided.numbers("x", "w").T, [[1, 1.5, 2], [2, 3, 4]])
    polygon = cli("resample a.csv --spline control-polygon -n 3")
    assert [*polygon.cells] == ["x", "y"]
    assert "left out: w" in polygon.err[0]


def test_info_and_resample_take_every_real_file(cli, data):
    files = sorted(data.glob("*/*"))
    assert len(files) >= 20
    for file in files:
        curves = json.loads(cli("info --json", file).out)["curves"]
        assert len(cli("resample -n 12", file).out.splitlines()) == 1 + 12 * len(curves), file
