"""`edit --offset`, `--grow` and `--chain`."""

import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely
from pyproj import Geod

import batten
from tests.cli.editing import edited

WGS84 = Geod(ellps="WGS84")
WASHER = """<svg width="40mm" height="40mm" viewBox="0 0 400 400">
<rect x="100" y="100" width="200" height="200"/><circle cx="200" cy="200" r="50"/></svg>"""


def test_a_kerf_in_millimetres_from_a_scaled_page(cli):
    Path("washer.svg").write_text(WASHER)
    found = edited(cli, "washer.svg --units mm --grow 1 --offset-join miter")
    assert [abs(curve.area) for curve in found] == pytest.approx([22**2, np.pi * 4**2])
    assert "too narrow" in cli("edit washer.svg --units mm --grow 6 -o one.svg").err[0]
    cli("edit washer.svg --units mm --grow -9").fails(1, "nothing is left")


def test_loose_lines_are_chained_and_then_grown(cli):
    drawing = ezdxf.new()
    for ends in [(0, 0), (4, 0)], [(0, 4), (4, 4)], [(4, 4), (4, 0)], [(0, 4), (0, 0)]:
        drawing.modelspace().add_line(*ends)
    drawing.saveas("loose.dxf")
    cli("edit loose.dxf --grow 1").fails(1, "--chain")
    (ring,) = edited(cli, "loose.dxf --chain --grow 1")
    assert abs(ring.area) == pytest.approx(32 + np.pi)


def test_the_command_gives_what_the_library_does(cli):
    curve = batten.interpolate(batten.read("waypoints.csv")[0].points)
    found = edited(cli, "waypoints.csv --offset -0.2 --offset-tolerance 1e-3")
    expected = curve.offset(-0.2, tolerance=1e-3)
    assert [c.control_points.tolist() for c in found] == [
        c.control_points.tolist() for c in expected
    ]
    (finer,) = edited(cli, "waypoints.csv --elevate 4 --insert-knots 0.123")
    assert finer.knots.tolist() == curve.elevate(4).insert_knots(0.123).knots.tolist()


def test_on_the_ground_the_distance_is_in_metres(cli):
    Path("road.csv").write_text("lon,lat\n10,60\n10,60.05\n")
    (beside,) = edited(cli, "road.csv --offset 100")
    ends = batten.ground.to_degrees(beside(beside.domain))
    heading, _, metres = WGS84.inv([10, 10], [60, 60.05], *ends.T)
    assert (*heading, *metres) == pytest.approx([-90, -90, 100, 100], abs=2e-3)
    Path("far.csv").write_text("lon,lat\n10,40\n10,60\n")
    cli("edit far.csv --offset 100").fails(1, "projected coordinates")


def test_a_polygon_on_a_map_stays_one(cli):
    rings = [0.01 * shapely.get_coordinates(shapely.box(-k, -k, k, k)) + 45 for k in (3, 1)]
    shape = {"type": "Polygon", "coordinates": [rings[0].tolist(), rings[1][::-1].tolist()]}
    Path("lake.geojson").write_text(json.dumps(shape))
    assert (
        cli("edit lake.geojson --degree 1 --grow 50 --tolerance 0.01 -o wider.geojson").status == 0
    )
    (wider,) = shapely.get_parts(shapely.from_geojson(Path("wider.geojson").read_text()))
    before, edge = map(abs, WGS84.geometry_area_perimeter(shapely.geometry.shape(shape)))
    inner = WGS84.line_length(*rings[1].T)
    gain = abs(WGS84.geometry_area_perimeter(wider)[0]) - before
    assert gain == pytest.approx(50 * (edge + inner) + (np.pi - 4) * 50**2, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--offset 1 --grow 1", "either --offset or --grow"),
        ("--chain --join", "either --chain or --join"),
        ("--reverse --offset-join miter", "goes with --offset or --grow"),
        ("--offset 1 --offset-join sharp", "bevel"),
        ("--offset nan", "--offset must be finite"),
    ],
)
def test_edits_that_cannot_be_meant(cli, options, cause):
    cli(f"edit waypoints.csv {options}").fails(2, cause)
