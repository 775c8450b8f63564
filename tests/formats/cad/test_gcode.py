"""G-code, parsed by gcodeparser and run on a machine that has GRBL's and LinuxCNC's rules."""

import cmath
import math
import re

import numpy as np
import pytest
import shapely
from gcodeparser import parse_gcode_lines

import batten
from batten import BattenError, BattenWarning, Feature
from batten.geometry.planar.arcs import Arcs

SQUARE = np.array([(-1.0, -1), (1, -1), (1, 1), (-1, 1)])


def circle(radius, x=0.0):
    ends = np.array([(x + radius, 0), (x - radius, 0), (x + radius, 0)])
    return Arcs(ends, np.full(2, np.pi)).curve(closed=True)


def replay(text):
    """The points of each cut, in millimetres."""
    assert max(map(len, text.splitlines())) < 80
    cuts, modes, here, cutting, feed = [], set(), None, False, None
    for line in parse_gcode_lines(text):
        code, words = line.command_str, line.params
        if code not in ("G0", "G1", "G2", "G3"):
            modes.add(code)
            cutting = code == "M3" or (cutting and code != "M5")
            cuts += [[here]] * (code == "M3")
            continue
        (scale,) = ({"G21": 1, "G20": 25.4}[mode] for mode in modes & {"G20", "G21"})
        target, feed = complex(words["X"], words["Y"]) * scale, words.get("F", feed)
        assert {"G17", "G90"} <= modes
        assert cutting == (code != "G0")
        assert feed or not cutting
        if code in ("G2", "G3"):
            centre = here + complex(words["I"], words["J"]) * scale
            radius, way = abs(here - centre), 1 if code == "G3" else -1
            assert abs(abs(target - centre) - radius) < 0.001
            assert 0.00127 < radius < 10_001
            sweep = (way * cmath.phase((target - centre) / (here - centre))) % math.tau or math.tau
            count = math.ceil(sweep * math.sqrt(radius / 8e-6))
            turns = np.exp(1j * way * sweep * np.arange(1, count) / count)
            cuts[-1].extend(centre + (here - centre) * turns)
        if cutting:
            cuts[-1].append(target)
        here = target
    assert (code, cutting) == ("M2", False)
    return [np.column_stack([np.real(cut), np.imag(cut)]) for cut in cuts]


def apart(curve, cut, scale=1):
    there = curve.by_length().project(cut[:: 1 + len(cut) // 2000] / scale).gap.max()
    tree = shapely.STRtree(shapely.linestrings(np.stack([cut[:-1], cut[1:]], axis=1) / scale))
    back = tree.query_nearest(shapely.points(curve.resample(500)), return_distance=True)[1].max()
    return max(there, back)


@pytest.fixture
def write(tmp_path):
    def write(features, **options):
        batten.write(tmp_path / "out.gcode", features, **{"units": "mm"} | options)
        return (tmp_path / "out.gcode").read_text()

    return write


def test_a_whole_file(write):
    corner = Arcs(np.array([(0.0, 0), (10, 0), (15, 5)]), np.array([0, np.pi / 2])).curve()
    text = write(corner, feed=600, tool_on=r"M3 S900\nG4 P0.5", tool_off="M5\nG0 Z2")
    assert text.splitlines() == [
        *("G21", "G17", "G90", "G94", "M5", "G0 Z2", "(curve 1)", "G0 X0 Y0", "M3 S900", "G4 P0.5"),
        *("G1 X10 Y0 F600", "G3 X15 Y5 I0 J5", "M5", "G0 Z2", "M2"),
    ]


@pytest.mark.parametrize(("units", "scale"), [("mm", 1), ("in", 25.4), ("cm", 10), ("um", 1e-3)])
@pytest.mark.parametrize("tolerance", [0.05, 1e-3])
def test_a_spline_is_cut_within_the_tolerance(write, rng, units, scale, tolerance):
    curve = batten.interpolate(rng.normal(size=(8, 2)) * 9 / scale, closed=True)
    (cut,) = replay(write(curve, units=units, tolerance=tolerance / scale))
    assert apart(curve, cut, scale) <= tolerance / scale
    assert (cut[0] == cut[-1]).all()


@pytest.mark.parametrize("size", [1e-4, 1e-3, 0.01, 0.1, 30])
def test_arcs_of_any_size_survive_rounding(write, rng, size):
    sweeps = rng.choice([-1, 1], 60) * 10 ** rng.uniform(-7, 0.7, 60)
    curve = Arcs(rng.normal(size=(61, 2)).cumsum(axis=0) * size + 100, sweeps).curve()
    assert apart(curve, *replay(write(curve))) <= 0.002


def test_holes_come_before_their_outlines_part_by_part(write):
    curves = [circle(9), circle(8, 50), circle(5), circle(4, 50).reverse(), circle(2)]
    square = np.vstack([SQUARE, SQUARE[:1]]) * 20
    cuts = replay(write([square, [(7, 0), (8, 0)], *curves]))
    assert [round(np.ptp(cut[:, 0])) for cut in cuts] == [4, 10, 1, 18, 40, 8, 16]


def test_points_are_lines_and_a_loop_is_closed(write):
    (cut,) = replay(write(Feature(SQUARE, closed=True)))
    assert cut.tolist() == [*SQUARE.tolist(), [-1, -1]]


@pytest.mark.parametrize(
    "name", ["a)\nG0 Z-9\n(", "MSG, hello", "stop!?~%;\x18\x85", "\uff09M3", "Tür \u2474" * 99]
)
def test_a_name_stays_in_its_comment(write, name):
    plain, named = (write(Feature(SQUARE, text)).splitlines() for text in ("", name))
    assert re.fullmatch(r"\(curve 1: [\w .+-]{1,50}\)", named.pop(5), re.ASCII)
    assert named == plain[:5] + plain[6:]


def test_a_level_curve_loses_its_height_with_a_note(write):
    with pytest.warns(BattenWarning, match="z is left out"):
        assert "Z" not in write([(0, 0, 3), (1, 1, 3)])


@pytest.mark.parametrize(
    ("line", "options", "message"),
    [
        (SQUARE, {"units": None}, 'needs a physical unit.*units="mm"'),
        (Feature(SQUARE, geographic=True), {"units": None}, "longitude"),
        (np.eye(3), {}, "z varies by 1"),
        ([(1, 1), (1, 1)], {}, "no length"),
        (SQUARE * 1e7, {}, "limit of 1000 m"),
        (SQUARE, {"feed": 1e80}, "limit of 79 characters"),
        (SQUARE, {"feed": 0}, "positive speed"),
        (SQUARE, {"tool_on": "M3 " * 40}, "at most 79"),
        (SQUARE, {"tolerance": 1e-9}, "at least 2e-07 mm"),
        (SQUARE, {"format": "svg", "feed": 1}, "is for G-code, not for SVG"),
    ],
)
def test_refusals(write, line, options, message):
    with pytest.raises(BattenError, match=message):
        write(line, **options)


def test_it_is_not_read(write, tmp_path):
    write(SQUARE)
    with pytest.raises(BattenError, match="G-code is only written"):
        batten.read(tmp_path / "out.gcode")


def test_a_real_drawing(write, data):
    lines = batten.read(data / "svg" / "github.svg")
    with pytest.warns(batten.BattenWarning, match="mirror image.*flip_y=True"):
        cuts = replay(write(lines))
    for line, cut, flipped in zip(lines, cuts, replay(write(lines, flip_y=True)), strict=True):
        assert apart(line.curve, cut) <= 0.002
        assert apart(line.curve.transform(np.diag([1, -1])), flipped) <= 0.002
