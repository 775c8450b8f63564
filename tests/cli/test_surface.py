import io
import shutil
from pathlib import Path

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import batten
from tests.shapes import circle, rough_grid

GRID = rough_grid()


@pytest.fixture(autouse=True)
def inputs(cli):
    shutil.copy(Path(__file__).parents[2] / "examples/hull.csv", ".")
    np.save("grid.npy", GRID)
    np.savetxt("flat.csv", GRID.reshape(-1, 3), delimiter=",")


@pytest.mark.parametrize("source", ["grid.npy", "flat.csv --rows 7"])
@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", batten.interpolate_surface(GRID)),
        (
            "--method chord,foley --degree 1,4 --ring",
            batten.interpolate_surface(GRID, ("chord", "foley"), degree=(1, 4), closed=(1, 0)),
        ),
        ("--alpha 0.3", batten.interpolate_surface(GRID, "exponential", alpha=0.3)),
        ("--spline catmull-rom --closed", batten.catmull_rom_surface(GRID, closed=(0, 1))),
        ("--spline bessel-overhauser", batten.bessel_overhauser_surface(GRID)),
        ("--loft --closed --no-align", batten.loft(GRID, closed=(0, 1), align=False)),
    ],
)
def test_flags_build_what_the_library_does(cli, source, flags, expected):
    assert cli(f"surface {source} {flags} -o out.json").err == []
    assert_array_equal(batten.load("out.json").control_points, expected.control_points)


def test_the_hull_is_lofted_through_its_offsets_and_drawn(cli):
    assert cli("surface hull.csv --by station -o hull.json --plot hull.png").status == 0
    hull = batten.load("hull.json")
    for u, station in zip(hull.nodes[0], batten.read("hull.csv", by="station"), strict=True):
        assert hull.isocurve(u=u).by_length().project(station.points).gap.max() < 1e-9
    with Image.open("hull.png") as picture:
        assert np.array(picture.convert("L")).std() > 10


def test_a_saved_surface_is_meshed_to_standard_output(cli):
    surface = batten.interpolate_surface(GRID)
    batten.save(surface, "saved.json")
    mesh = trimesh.load_mesh(io.StringIO(cli("surface saved.json --mesh 4,6").out), "obj")
    assert_array_equal(np.sort(mesh.vertices, axis=0), np.sort(surface.mesh(4, 6).vertices, axis=0))
    cli("surface saved.json --closed").fails(2, "not refitted")


@pytest.mark.parametrize("sense", [1, -1])
def test_sections_between_two_tips_make_a_solid(cli, sense):
    batten.write("top.csv", [[(0, 0, -1)], circle(60, sense=sense), [(0, 0, 2)]])
    assert cli("surface top.csv --by curve --closed --degree 1,3 -o top.stl").status == 0
    top = trimesh.load_mesh("top.stl")
    assert top.is_volume
    assert_allclose(top.volume, np.pi, rtol=2e-3)


def test_exact_curves_are_lofted(cli):
    curves = [batten.bezier(row) for row in GRID[:3]]
    batten.write("curves.json", curves, format="batten")
    assert cli("surface curves.json -o skin.json").status == 0
    assert_allclose(batten.load("skin.json")(1, 0.3), curves[2](0.3))


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("flat.csv", 1, "--by COLUMN, --rows N"),
        ("flat.csv --rows 5", 1, "56 points do not make 5 equal rows"),
        ("grid.npy --rows 7", 1, "its own lines"),
        ("hull.csv --by station --spline catmull-rom", 1, "'1' has 9 points, but the first has 7"),
        ("grid.npy --loft --spline catmull-rom", 2, "needs a grid"),
        ("grid.npy --spline catmull-rom --degree 2", 2, "--degree does not go with"),
        ("grid.npy --degree 3,16", 2, "past the limit"),
        ("grid.npy --degree 2.5", 2, "whole number"),
        ("grid.npy --method chord,chord,chord", 2, "one value, or two"),
        ("grid.npy --mesh 1,5", 2, "2 or more"),
        ("grid.npy --mesh 99999", 1, "past the limit"),
        ("grid.npy --mesh 9 -o a.json", 2, "takes no --mesh"),
        ("grid.npy -o a.ply", 2, ".obj, .stl, .json"),
        ("grid.npy --time 1", 2, "no times"),
        ("missing.csv", 1, "cannot read"),
    ],
)
def test_mistakes_get_one_line(cli, line, status, cause):
    cli(f"surface {line}").fails(status, cause)


def test_a_saved_surface_can_be_piped(cli, monkeypatch):
    saved = cli("surface grid.npy --to batten").out
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(saved.encode())))
    piped = cli("surface - --mesh 4")
    assert (piped.status, piped.out) == (0, cli("surface grid.npy --mesh 4").out)


def test_a_mesh_is_not_read_back_as_a_table(cli):
    assert cli("surface grid.npy --mesh 3 -o a.obj").status == 0
    cli("info a.obj").fails(1, "a mesh holds no lines")


def test_a_centre_line_with_radii_becomes_a_solid(cli):
    rows = [f"{x},{y},0,{2 - x / 10},{y}" for y in (0, 9) for x in (0, 5, 10)]
    Path("cones.csv").write_text("\n".join(["x,y,z,Radius,branch", *rows]))
    assert cli("surface cones.csv --by branch --tube radius --caps -o a.stl --plot a.png").err == []
    cones = trimesh.load_mesh("a.stl")
    assert cones.is_volume
    assert_allclose(cones.volume, 2 * 70 * np.pi / 3, rtol=2e-3)
    cli("surface cones.csv --tube width").fails(1, "this has Radius, branch")
    cli("surface cones.csv --by branch --tube 1 -o a.json").fails(1, "holds one surface")


@pytest.mark.parametrize("flags", ["", "--closed", "--corners 60"])
def test_the_capped_hull_is_watertight(cli, flags):
    assert cli(f"surface hull.csv --by station --caps {flags} -o hull.stl").err == []
    assert trimesh.load_mesh("hull.stl").is_volume


def test_creases_are_kept_unless_that_is_turned_off(cli):
    batten.write("box.csv", [[(0, 0, z), (10, 0, z), (10, 3, z), (0, 3, z)] for z in (0, 2)])
    line = "surface box.csv --by curve --closed --corners auto --caps --mesh 2,30 -o box.stl"
    assert cli(line).status == 0
    assert_allclose(trimesh.load_mesh("box.stl").volume, 60, rtol=1e-6)
    assert cli(f"{line} --no-creases").status == 0
    assert trimesh.load_mesh("box.stl").volume < 59.95


def test_a_matrix_of_heights_is_skinned_with_a_note(cli):
    Path("land.csv").write_text(",0,4,8\n10,1,2,1\n20,2,7,3\n30,0,1,1\n")
    (note,) = cli("surface land.csv -o land.json").err
    assert "3 rows of 3 heights" in note
    land = batten.load("land.json")
    assert_allclose(land(land.nodes[0][1], land.nodes[1][1]), (4, 20, 7))
    assert cli("surface land.csv --grid heights -o land.json").err == []


def test_offsets_with_caps_make_the_whole_hull(cli):
    Path("boat.csv").write_text("station,WL 0,WL 1,WL 2\n0,,0,0\n3,0,2,3\n6,1,2,2.5\n9,,1,2\n")
    (note,) = cli("surface boat.csv --caps -o boat.stl").err
    assert "mirrored" in note
    boat = trimesh.load_mesh("boat.stl")
    assert boat.is_volume
    assert_allclose(boat.center_mass[1], 0, atol=1e-2)
