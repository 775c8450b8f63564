import itertools
import math
import re
import sys

import ezdxf
import numpy as np
import pytest
from ezdxf.disassemble import recursive_decompose
from ezdxf.math import BSpline, bulge_to_arc
from ezdxf.xclip import XClip
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import ellipe

import batten
from batten import BattenError, BattenWarning, Feature

ZIGZAG = [(0, 0, 0), (1, 2, 0), (3, 1, 0), (4, 4, 0), (7, 0, 0)]
TILTED = {"extrusion": (1, 2, -2)}


@pytest.fixture
def document():
    return ezdxf.new()


@pytest.fixture
def model(document):
    return document.modelspace()


@pytest.fixture
def read(document, tmp_path):
    def read(**options):
        document.saveas(tmp_path / "in.dxf", **options)
        return batten.read(tmp_path / "in.dxf")

    return read


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.dxf"


def along(curve, count=41):
    points = curve(np.linspace(*curve.domain, count))
    return np.pad(points, ((0, 0), (0, 3 - curve.dimension)))


def along_spline(entity, count=41):
    tool = entity.construction_tool()
    knots = tool.knots()
    return np.array([*tool.points(np.linspace(knots[tool.degree], knots[tool.count], count))])


def test_lines_arcs_and_ellipses(model, read):
    model.add_line((0, 0), (3, 4), dxfattribs={"layer": "Cut"})
    model.add_circle((1, 1), 2)
    model.add_arc((0, 0), 2, 300, 200)
    model.add_arc((0, 0), 2, 0, 360)
    model.add_ellipse((0, 0), (3, 4), 0.6)
    lines = read()
    lengths = [5, 4 * math.pi, 2 * math.radians(260), 4 * math.pi, 20 * ellipe(1 - 0.36)]
    assert_allclose([line.curve.length for line in lines], lengths, rtol=1e-10)
    assert [line.closed for line in lines] == [False, True, False, True, True]
    assert lines[0].properties == {"layer": "Cut", "entity": "LINE"}
    assert_array_equal(lines[0].points, [[0, 0], [3, 4]])


@pytest.mark.parametrize("bulge", [1e-13, 0.2, -1, 5])
@pytest.mark.parametrize("kind", ["add_lwpolyline", "add_polyline2d"])
def test_bulges(model, read, kind, bulge):
    getattr(model, kind)([(2, 0, 0), (0, 0, bulge)], format="xyb", close=True)
    curve = read()[0].curve
    _, _, _, radius = bulge_to_arc((0, 0), (2, 0), bulge)
    assert curve.length == pytest.approx(2 + radius * abs(4 * math.atan(bulge)), rel=1e-10)
    top = curve((1 + curve.domain[1]) / 2)
    assert_allclose(top, [1, -bulge], rtol=1e-12)


def test_object_coordinate_systems(model, read):
    arc = model.add_arc((1, 2, 3), 2, 10, 100, dxfattribs=TILTED)
    ellipse = model.add_ellipse((1, 2, 3), (2, -1, 0), 0.5, 1, 2, dxfattribs=TILTED)
    flat = model.add_lwpolyline([(1, 2), (3, 5)], dxfattribs={**TILTED, "elevation": 4})
    model.add_polyline3d([(0, 0, 1), (1, 2, 3)])
    expected = [
        [*arc.vertices([10, 100])],
        [*ellipse.vertices([1, 2])],
        [*flat.vertices_in_wcs()],
        [(0, 0, 1), (1, 2, 3)],
    ]
    assert_allclose([line.points for line in read()], np.array(expected), atol=1e-14)


def test_a_mirrored_arc_is_still_flat(model, read):
    model.add_arc((1, 0), 1, 0, 90, dxfattribs={"extrusion": (0, 0, -1)})
    assert_allclose(read()[0].points, [[-2, 0], [-1, 1]], atol=1e-15)


def test_splines_agree_with_ezdxf(model, read):
    model.add_rational_spline(ZIGZAG, [1, 2, 0.5, 3, 1])
    model.add_spline().set_uniform(ZIGZAG, degree=2)
    model.add_spline().set_closed(ZIGZAG)
    model.add_spline(ZIGZAG)
    model.add_spline(ZIGZAG, dxfattribs={"start_tangent": (0, 1, 0), "end_tangent": (1, 0, 0)})
    lines = read()
    assert [line.closed for line in lines] == [False, False, True, False, False]
    for line, entity in zip(lines, model, strict=True):
        assert_allclose(along(line.curve), along_spline(entity), atol=1e-8)


def test_a_closed_spline_of_fit_points_is_periodic(model, read):
    model.add_spline(ZIGZAG).closed = True
    expected = batten.interpolate(ZIGZAG, "chord", closed=True)
    assert_allclose(along(read()[0].curve), along(expected), atol=1e-14)


def test_beziers_joined_with_both_of_their_ends(model, read):
    points = [*ZIGZAG[:3], *ZIGZAG[2:]]
    model.add_open_spline(points, degree=2, knots=np.repeat([0, 1, 2], 3))
    assert_array_equal(read()[0].curve.control_points, np.array(ZIGZAG)[:, :2])


def test_a_wrong_closed_flag(model, read):
    model.add_open_spline([*ZIGZAG, (1e-7, 0, 0)]).closed = True
    model.add_open_spline(ZIGZAG).closed = True
    with pytest.warns(BattenWarning, match="flagged as closed, but its ends are 7 apart"):
        assert [line.curve.closed for line in read()] == [True, False]


def test_nested_blocks_shear_a_circle_exactly(document, model, read):
    document.blocks.new("wheel", base_point=(1, 0)).add_circle((1, 0), 1)
    document.blocks.new("axle").add_blockref("wheel", (0, 0), {"xscale": 2, "rotation": 45})
    model.add_blockref("axle", (5, 6), {"yscale": -3, "layer": "Steel"})
    (line,) = read()
    x, y = ((along(line.curve)[:, :2] - [5, 6]) / [1, -3]).T
    assert_allclose(np.hypot((x + y) / 2, y - x), math.sqrt(2), rtol=1e-14)
    assert line.properties == {"layer": "Steel", "block": "wheel", "entity": "CIRCLE"}


def test_arrays_of_blocks_agree_with_ezdxf(document, model, read):
    document.blocks.new("tick").add_line((0, 0), (1, 1))
    placing = {"rotation": 30, "xscale": 2, **TILTED}
    model.add_blockref("tick", (1, 2, 3), placing).grid((2, 3), (5, 7))
    expected = [(line.dxf.start, line.dxf.end) for line in recursive_decompose(model)]
    assert len(expected) == 6
    assert_allclose([line.points for line in read()], np.array(expected), atol=1e-13)


def test_what_is_not_a_curve_is_counted(document, model, read):
    model.add_line((0, 0), (1, 1))
    model.add_line((1, 1), (1, 1))
    model.add_text("a")
    model.add_blockref("nowhere", (0, 0))
    document.layout().add_circle((0, 0), 1)
    counted = "1 TEXT item, 1 empty or missing block, 1 empty shape, 1 paper-space item"
    with pytest.warns(BattenWarning, match=counted):
        assert len(read()) == 1


@pytest.mark.parametrize(
    ("length", "side", "message"),
    [(120, 1, "limit of 100 levels"), (10, 2, "100,000 copied"), (1, 30_000, "100,000 copied")],
)
def test_blocks_that_nest_or_multiply(document, model, read, length, side, message):
    outer = model
    for level in range(length):
        outer.add_blockref(f"b{level}", (0, 0)).grid((side, side), (1, 1))
        outer = document.blocks.new(f"b{level}")
    outer.add_line((0, 0), (1, 1))
    with pytest.raises(BattenError, match=message):
        read()


def test_blocks_that_loop(document, model, read):
    document.blocks.new("a").add_blockref("b", (0, 0))
    document.blocks.new("b").add_blockref("a", (0, 0))
    model.add_blockref("a", (0, 0))
    with pytest.raises(BattenError, match="block 'a': it contains itself"):
        read()


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize("form", ["asc", "bin"])
def test_versions_and_encodings(tmp_path, version, form):
    document = ezdxf.new(version)
    document.encoding = "cp1251"
    document.modelspace().add_line((0, 0), (1, 1), dxfattribs={"layer": "Дон Ω"})
    document.saveas(tmp_path / "drawing", fmt=form)
    assert batten.read(tmp_path / "drawing")[0].properties["layer"] == "Дон Ω"


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[: len(text) // 2], "cut off"),
        (
            lambda text: text.replace("\n 40\n7.5\n", "\n 40\nlarge\n"),
            r"not valid DXF: .*line: \d+",
        ),
        (lambda text: text.replace("\n 40\n7.5\n", "\n 40\nnan\n"), "CIRCLE with handle"),
        (lambda text: text.replace("\n 71\n3\n", "\n 71\n2\n"), "SPLINE with handle.*knots"),
        (lambda text: "x,y\n0,0\n1,1\n", "not valid DXF"),
        (lambda text: "\x00\x01\x02", "binary"),
    ],
)
def test_damaged_files(document, model, out, damage, message):
    model.add_circle((0, 0), 7.5)
    model.add_open_spline(ZIGZAG)
    document.saveas(out)
    out.write_text(damage(out.read_text()))
    with pytest.raises(BattenError, match=message):
        batten.read(out)


@pytest.mark.parametrize(
    "header", ["", "0 SECTION 2 HEADER 0 ENDSEC", "0 SECTION 2 HEADER 9 $ACADVER 1 AC1009 0 ENDSEC"]
)
def test_new_entities_in_a_file_of_no_or_old_version(out, header):
    tags = (
        f"{header} 0 SECTION 2 ENTITIES 0 LWPOLYLINE 100 AcDbEntity 8 Cut 100 AcDbPolyline "
        "90 3 70 1 10 0 20 0 10 3 20 0 10 3 20 4 0 ENDSEC 0 EOF"
    )
    out.write_text(" \n".join(tags.split()))  # with the trailing blanks of some programs
    (line,) = batten.read(out)
    assert (line.closed, line.properties["layer"]) == (True, "Cut")


def test_a_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "ezdxf.lldxf.tagger", None)
    with pytest.raises(BattenError, match=r"in\.dxf: reading DXF needs the 'cad' extra"):
        read()


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("dimension", [2, 3])
def test_any_spline_is_written_exactly(out, rng, dimension, closed):
    weights = rng.uniform(0.5, 2, 7)
    curve = batten.bspline(
        rng.normal(size=(7, dimension)), degree=4, weights=weights, closed=closed
    )
    batten.write(out, Feature(curve(curve.nodes), curve=curve))
    document = ezdxf.readfile(out)
    assert not document.audit().has_fixes
    (entity,) = document.modelspace()
    assert_allclose(along_spline(entity), along(curve), atol=1e-8)
    assert BSpline(entity.control_points, 5, entity.knots).is_clamped
    (back,) = batten.read(out)
    assert (back.closed, back.curve.dimension) == (closed, dimension)
    assert_allclose(along(back.curve), along(curve), atol=1e-14)


@pytest.mark.parametrize("dimension", [2, 3])
def test_points_become_a_polyline_and_names_stay_text(out, rng, dimension):
    name = "Дон\n  0\nEOF " * 30
    points = rng.normal(size=(5, dimension))
    batten.write(out, Feature(points, name, closed=True, properties={"layer": "ü\n  0\nLINE"}))
    (entity,) = ezdxf.readfile(out).modelspace()
    written = entity.get_points("xy") if dimension == 2 else [*entity.points()]
    assert_array_equal(written, points)
    assert entity.dxf.layer == "ü_  0_LINE"
    (back,) = batten.read(out)
    assert (back.name, back.closed) == (name, True)


def test_units_are_kept(document, model, read, out):
    document.units = ezdxf.units.IN
    model.add_line((0, 0), (1, 1))
    batten.write(out, read())
    assert ezdxf.readfile(out).units == ezdxf.units.IN


def test_real_circles_that_are_flagged_periodic_but_clamped(data):
    large, small, arc = (line.curve for line in batten.read(data / "dxf" / "arcs-as-splines.dxf"))
    assert (large.closed, small.closed, arc.closed) == (True, True, False)
    for circle in (large, small):
        diameter = np.ptp(circle.control_points[:, 0])
        assert circle.length == pytest.approx(math.pi * diameter, rel=1e-12)
    assert np.ptp(arc.curvature(np.linspace(*arc.domain, 9))) < 1e-14


@pytest.mark.filterwarnings("ignore:.*not read as lines")
@pytest.mark.parametrize("name", ["splines", "supported_entities"])
def test_real_files(data, out, name):
    path = data / "dxf" / f"{name}.dxf"
    lines = batten.read(path)
    entities = recursive_decompose(ezdxf.readfile(path).modelspace())
    expected = [along_spline(entity) for entity in entities if entity.dxftype() == "SPLINE"]
    found = [along(line.curve) for line in lines if line.properties["entity"] == "SPLINE"]
    assert len(found) == len(expected) >= 2
    assert_allclose(found, expected, atol=1e-7)
    batten.write(out, lines)
    for line, entity in zip(lines, ezdxf.readfile(out).modelspace(), strict=True):
        assert entity.dxf.layer == line.properties["layer"]
        if entity.dxftype() == "SPLINE":
            assert_allclose(along_spline(entity), along(line.curve), atol=1e-7)
        else:
            kind = line.properties["entity"]
            assert entity.dxftype() == ("LWPOLYLINE" if kind == "LINE" else kind)
    for line, back in zip(lines, batten.read(out), strict=True):
        assert_allclose(along(back.curve), along(line.curve), atol=1e-9)


@pytest.mark.parametrize("placing", [{}, TILTED])
def test_circles_arcs_and_bulges_are_written_as_they_came(model, read, out, placing):
    vertices = [(0, 0, 0), (2, 0, 0), (4, 0, 1), (4, 2, -0.3), (0, 2, 2.5)]
    model.add_circle((1, 2, 3), 5, placing)
    model.add_arc((1, 2, 3), 2, 300, 200, dxfattribs=placing)
    model.add_lwpolyline(vertices, "xyb", close=True, dxfattribs=placing)
    lines = read()
    batten.write(out, lines)
    circle, arc, polyline = ezdxf.readfile(out).modelspace()
    assert (circle.dxftype(), circle.dxf.radius) == ("CIRCLE", pytest.approx(5))
    for line, back in zip(lines, batten.read(out), strict=True):
        assert back.curve.length == pytest.approx(line.curve.length, rel=1e-12)
        assert_allclose(back.curve.bounds, line.curve.bounds, atol=1e-12)
    if not placing:
        assert_allclose([*arc.dxf.center, arc.dxf.start_angle], [1, 2, 3, 300])
        assert_allclose(polyline.get_points("xyb"), vertices, atol=1e-14)


def test_a_clockwise_arc_keeps_its_direction(model, read, out):
    model.add_arc((0, 0), 1, 0, 90)
    batten.write(out, read()[0].curve.reverse())
    (entity,) = ezdxf.readfile(out).modelspace()
    assert_allclose(entity.get_points("xyb"), [(0, 1, 1 - 2**0.5), (1, 0, 0)], atol=1e-15)


@pytest.mark.parametrize("code", range(25))
def test_every_unit_comes_back_through_a_saved_file(document, model, read, out, tmp_path, code):
    document.units = code
    model.add_line((0, 0), (1, 1))
    batten.write(tmp_path / "saved.json", read())
    batten.write(out, batten.read(tmp_path / "saved.json"))
    assert f"$INSUNITS\n 70\n{code}\n" in out.read_text()


def test_what_is_hidden(document, model, read, tmp_path):
    document.layers.add("Off").off()
    document.layers.add("Ice").freeze()
    block = document.blocks.new("pair")
    block.add_line((0, 0), (2, 0))
    block.add_line((0, 0), (3, 0), {"layer": "Own"})
    model.add_line((0, 0), (1, 0))
    model.add_line((0, 0), (9, 0), {"invisible": 1})
    model.add_blockref("pair", (0, 0), {"layer": "OFF"})
    model.add_blockref("pair", (0, 0), {"layer": "Ice"})
    with pytest.warns(BattenWarning) as notes:
        assert [line.curve.length for line in read()] == [1, 2, 3, 2, 3]
    assert "1 hidden item" in str(notes[0].message)
    assert re.match("3 curves are hidden .* visible_only=True", str(notes[1].message))
    with pytest.warns(BattenWarning, match="4 hidden items"):
        lines = batten.read(tmp_path / "in.dxf", visible_only=True)
    assert [line.curve.length for line in lines] == [1, 3]


@pytest.mark.parametrize("inverted", [False, True])
def test_a_clipped_block(document, model, read, inverted):
    block = document.blocks.new("part", base_point=(1, 1))
    block.add_line((-5, 0), (100, 0))
    block.add_circle((0, 0), 1)
    block.add_line((2, 1), (3, 1))
    clip = XClip(model.add_blockref("part", (7, 8), {"rotation": 30}).set_scale(2))
    clip.set_block_clipping_path([(0, -2), (10, 2)])
    if inverted:
        clip.invert_clipping_path(ignore_acad_compatibility=True)
        with pytest.warns(BattenWarning, match="1 clipped item"):
            lines = read()
    else:
        lines = read()
    lengths = [10, 180, 2 * math.pi] if inverted else [20, 2 * math.pi, 2]
    assert_allclose([line.curve.length for line in lines], lengths)
    clip.disable_clipping()
    assert_allclose([line.curve.length for line in read()], [210, 4 * math.pi, 2])


def test_a_recovered_file_has_the_same_limits(document, model, out):
    outer = [model]
    for level in range(40):
        inner = [document.blocks.new(f"{side}{level}") for side in "ab"]
        for block, part in itertools.product(outer, inner):
            block.add_blockref(part.name, (0, 0))
        outer = inner
    document.saveas(out)
    out.write_text(out.read_text().replace("  0\nENDSEC\n", "", 1))
    with pytest.raises(BattenError, match="100,000 copied"):
        batten.read(out)


LINE = "0 LINE 8 Дон 10 0 20 0 11 3 21 4"


@pytest.mark.parametrize(
    ("tags", "note"),
    [
        (f"0 SECTION 2 ENTITIES {LINE} 0 EOF", "missing ENDSEC tag.*recovered$"),
        (f"0 SECTION 2 ENTITIES {LINE} 0 ENDSEC", "no EOF mark.*recovered$"),
        (f"0 SECTION 2 ENTITIES {LINE} 0 ENDSEC {LINE} 0 ENDSEC 0 EOF", "1 of its 2 entities"),
    ],
)
def test_a_damaged_structure_is_recovered(out, tags, note):
    out.write_text("\n".join(tags.split()), encoding="utf-8")
    with pytest.warns(BattenWarning, match=note):
        (line,) = batten.read(out)
    assert (line.curve.length, line.properties["layer"], line.unit) == (5, "Дон", "")
