"""`fit`, `edit`, `project` and `info`."""

import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pyproj import Geod

import batten
from tests.cli.editing import edited

WGS84 = Geod(ellps="WGS84")


@pytest.fixture
def curve(cli):
    return batten.interpolate(batten.read("waypoints.csv")[0].points)


def info(cli, line, *paths):
    return json.loads(cli(f"info --json {line}", *paths).out)


def test_a_saved_curve_gives_what_its_points_did(cli):
    options = "--method chord --degree 4 --closed"
    Path("saved").write_text(cli(f"fit waypoints.csv {options}").out)
    samples = "-n 50 --with curvature"
    assert cli(f"resample saved {samples}") == cli(f"resample waypoints.csv {samples} {options}")
    assert info(cli, "saved")["length"] == info(cli, f"waypoints.csv {options}")["length"]


def test_a_saved_track_keeps_its_ground_and_its_times(cli, data):
    track, samples = data / "gpx/multitrackgpx.gpx", "--spacing time --step 30 --with heading"
    cli("fit --time time -o saved.json", track)
    assert cli(f"resample saved.json {samples}").cells == (
        cli(f"resample --time time {samples}", track).cells
    )


def test_fit_writes_an_exact_spline(cli, curve):
    cli("fit waypoints.csv -o curve.dxf")
    (spline,) = ezdxf.readfile("curve.dxf").modelspace()
    assert_array_equal(np.array(spline.control_points)[:, :2], curve.control_points)


@pytest.mark.parametrize("name", ["line.geojson", "line.gpx", "line.csv", "line.svg"])
def test_a_curve_on_the_ground_is_written_in_degrees(cli, name):
    Path("hop.csv").write_text("lon,lat\n10,50\n11,51\n13,50\n")
    assert cli(f"fit hop.csv --tolerance 5 -o {name}").status == 0
    points = batten.read(name)[0].points
    assert_allclose(points[[0, -1]], [[10, 50], [13, 50]])
    assert_allclose(WGS84.line_length(*points.T), info(cli, "hop.csv")["length"], rtol=1e-4)


@pytest.mark.parametrize("command", ["fit", "resample -n 9"])
def test_a_loop_gets_one_note_whose_advice_works(cli, command):
    (note,) = cli(f"{command} --example haron-2 --method uniform").err
    assert note.startswith("note: the curve has a loop")
    assert note.endswith("; --method centripetal has none")
    assert cli(f"{command} --example haron-2 --method centripetal").err == []


def test_loops_are_found_on_the_ground_and_noted_for_only_a_few_curves(cli):
    line = batten.Feature(batten.example("haron-2") / 100 + [179.99, 60], geographic=True)
    with pytest.warns(batten.BattenWarning, match="past 180"):
        batten.write("lines.geojson", [line] * 9)
    notes = cli("fit lines.geojson --method uniform").err
    assert [note.split(":")[1] for note in notes[:3]] == [" curve 1", " curve 2", " curve 3"]
    assert notes[3:] == ["note: more curves have loops; batten info counts them"]
    assert info(cli, "lines.geojson --method uniform")["curves"][8]["loops"] == 1


def test_edits_are_made_in_their_stated_order(cli, curve):
    options = "waypoints.csv --split 4 --reverse --extend 0,2 --trim 3,13 --by-length"
    first, second = edited(cli, options)
    assert_allclose([first.length, second.length], [4, 8])
    assert_allclose(first.by_length()(2.0), curve.by_length()(13.0))
    assert_allclose(second(second.domain[1]), curve.by_length()(3.0))


def test_a_curve_with_times_is_trimmed_by_time(cli):
    Path("run.csv").write_text("t,x,y\n10,0,0\n20,4,0\n")
    (part,) = edited(cli, "run.csv --time t --trim 12.5,15")
    assert_allclose(part(part.domain), [[1, 0], [2, 0]])


def test_pieces_join_to_the_curve_that_they_were_cut_from(cli, curve):
    pieces = edited(cli, "waypoints.csv --subdivide 4")
    assert [piece.domain for piece in pieces] == [(0, 0.25), (0.25, 0.5), (0.5, 0.75), (0.75, 1)]
    (whole,) = edited(cli, "edited.json --join")
    assert_allclose(whole.resample(40), curve.resample(40), atol=1e-8)


def test_files_that_do_not_touch_are_blended(cli):
    Path("a.csv").write_text("0,0\n4,0\n")
    Path("b.csv").write_text("4,2\n0,2\n")
    cli("edit a.csv b.csv --join").fails(1, "give --gap, or --blend")
    assert len(edited(cli, "a.csv b.csv --join --gap 2")) == 1
    (stadium,) = edited(cli, "a.csv b.csv --blend G2 --loop")
    assert stadium.closed
    assert batten.assess(stadium).corners == 0
    assert_allclose(stadium.curvature(stadium.breakpoints), 0, atol=1e-9)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "give one or more of"),
        ("--trim 1", "two numbers"),
        ("--trim 0,inf", "takes numbers"),
        ("--extend -1,0", "use --trim"),
        ("--subdivide 0", "--subdivide must be"),
        ("--reverse --by-length", "--by-length goes with"),
        ("--reverse --gap 1", "--gap goes with"),
        ("--reverse --loop", "--loop goes with"),
        ("--join --blend G1", "give --join for"),
        ("--blend C2", "--blend must be"),
        ("--split 1 --subdivide 2", "either"),
        ("--reverse --tolerance 1", "takes no --tolerance"),
    ],
)
def test_edits_that_cannot_be_meant(cli, options, cause):
    cli(f"edit waypoints.csv {options}").fails(2, cause)


def test_project_finds_points_set_beside_the_curve(cli, curve):
    along, offset = np.array([1.0, 20.0, 12.0]), np.array([0.2, -0.4, 0.1])
    cars = batten.Feature(curve.by_length().beside(along, offset), columns={"gap": np.arange(3)})
    batten.write("cars.csv", cars)
    run = cli("project waypoints.csv cars.csv")
    assert [*run.cells][:5] == ["x", "y", "input_gap", "along", "offset"]
    assert_allclose(run.numbers("along", "offset", "gap").T, [along, offset, abs(offset)])
    assert_allclose(run.numbers("nearest_x", "nearest_y"), curve(run.numbers("parameter")))


def test_project_takes_the_nearest_of_several_curves(cli):
    Path("lanes.csv").write_text("x,y,curve\n0,0,slow\n9,0,slow\n0,4,fast\n9,4,fast\n")
    Path("cars.csv").write_text("x,y\n2,3\n5,1\n")
    run = cli("project lanes.csv cars.csv")
    assert run.cells["nearest_curve"] == ["fast", "slow"]
    assert_allclose(run.numbers("along", "offset"), [[2, -1], [5, 1]])


def test_project_measures_on_the_ground(cli):
    Path("meridian.csv").write_text("lon,lat\n20,40\n20,60\n")
    *foot, _ = WGS84.fwd(20, 40, 0, 1e6)
    places = [WGS84.fwd(*foot, 270, 50)[:2], WGS84.fwd(*foot, 90, 3e5)[:2]]
    batten.write("ships.csv", batten.Feature(np.array(places), geographic=True))
    found = cli("project meridian.csv ships.csv").numbers("along", "offset")
    assert_allclose(found, [[1e6, 50], [1e6, -3e5]], rtol=1e-5)
    cli("project waypoints.csv ships.csv").fails(1, "they are 2D and in degrees")


def test_info_gives_the_known_lengths(cli, data):
    assert "5790.693991643" in cli("info --closed", data / "track/Monza.csv").out
    aorta = info(cli, "", data / "medical/centerline_aorta.csv")
    assert aorta["length"] == pytest.approx(55.490972533, abs=1e-9)


def test_info_has_the_measures_and_the_call_that_builds_the_curve(cli):
    (facts,) = info(cli, "--example haron-5 --method uniform")["curves"]
    curve = eval(facts["made_by"], {"batten": batten, "points": batten.example("haron-5")})
    assert facts.items() >= batten.assess(curve).to_dict().items()
    assert facts["bounds"] == curve.bounds.tolist()


def test_info_bounds_cross_the_antimeridian(cli):
    Path("hop.csv").write_text("lon,lat\n-179,0\n178,0\n")
    assert_allclose(info(cli, "hop.csv")["curves"][0]["bounds"], [[178, 0], [181, 0]], atol=1e-9)


def test_info_on_many_curves_shows_the_longest_and_the_total(cli):
    batten.write("many.csv", [[(0, n), (n, n)] for n in range(1, 101)])
    lines = cli("info many.csv").out.splitlines()
    assert [line.split()[0] for line in lines[1:31]] == [str(n) for n in range(71, 101)]
    assert lines[31].startswith("and 70 shorter")
    assert lines[-2:] == ["length  5050", "bounds  0 to 100, 1 to 100"]


@pytest.mark.parametrize("command", ["fit", "resample -n 9"])
def test_a_drawing_can_be_turned_over(cli, command):
    (note,) = cli(f"{command} waypoints.csv -o plain.svg").err
    assert "--flip-y" in note
    assert cli(f"{command} waypoints.csv -o over.svg --flip-y").err == []
    assert cli("fit over.svg -o back.dxf --flip-y").err == []
    plain, over, back = (batten.read(one)[0].curve for one in ("plain.svg", "over.svg", "back.dxf"))
    assert_allclose(over.resample(20), plain.resample(20) * [1, -1], atol=1e-8)
    assert_allclose(back.resample(20), plain.resample(20), atol=1e-8)
    cli(f"{command} waypoints.csv -o a.csv --flip-y").fails(2, "--flip-y is for SVG and DXF")


def test_info_has_the_area_and_the_centroid(cli):
    Path("box.csv").write_text("x,y\n0,0\n4,0\n4,2\n0,2\n")
    (facts,) = info(cli, "box.csv --closed --degree 1 --units mm")["curves"]
    assert_allclose([facts["area"], *facts["centroid"]], [8, 2, 1])
    assert facts["unit"] == "mm"
    assert "8, closed by its chord" in cli("info box.csv --degree 1").out
