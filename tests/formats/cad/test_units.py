"""A drawing's physical size, from one format to another."""

from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import svgelements

import batten
from batten import BattenError, BattenWarning, Feature
from tests.formats.files import read_one

TENTHS = 'width="50mm" height="50mm" viewBox="0 0 500 500"'


def read_svg(folder, page, **options):
    text = f'<svg xmlns="http://www.w3.org/2000/svg" {page}><path d="M0 0L300 400"/></svg>'
    return read_one(folder, text, "in.svg", **options)


def millimetres_in(path):
    """The length of the first path, as svgelements prints it."""
    shapes = svgelements.SVG.parse(str(path)).elements()
    return next(one for one in shapes if isinstance(one, svgelements.Path)).length() * 25.4 / 96


@pytest.mark.parametrize(
    ("page", "unit", "millimetres"),
    [
        (TENTHS, "0.1 mm", 50),
        ('width="21cm" height="297mm" viewBox="5 5 210 297"', "mm", 500),
        ('width="2in" height="9in" viewBox="0 0 200 100"', "0.01 in", 127),
        (
            'width="2in" height="2in" viewBox="0 0 2 1" preserveAspectRatio="xMinYMin slice"',
            "2 in",
            25400,
        ),
        ('width="72pt" height="72pt" viewBox="0 0 72 72"', "pt", 500 * 25.4 / 72),
        ('width="90mm" height="90mm"', "px", 500 * 25.4 / 96),
        ('width="100px" height="100" viewBox="0 0 10 10"', "", 500),
        ('width="100%" viewBox="0 0 10 10"', "", 500),
        ("", "", 500),
    ],
)
def test_a_page_gives_the_unit(tmp_path, page, unit, millimetres):
    line = read_svg(tmp_path, page)
    assert (line.unit, line.curve.length) == (unit, 500)
    line = read_svg(tmp_path, page, units="mm")
    assert (line.unit, line.curve.length) == ("mm", pytest.approx(millimetres, rel=1e-14))
    batten.write(tmp_path / "out.svg", line)
    assert millimetres_in(tmp_path / "out.svg") == pytest.approx(millimetres, rel=1e-5)


def test_one_side_is_enough(tmp_path):
    assert read_svg(tmp_path, 'height="50mm" viewBox="0 0 9 500"').unit == "0.1 mm"


def test_a_stretched_page(tmp_path):
    page = 'width="40mm" height="7.5mm" viewBox="0 0 400 100" preserveAspectRatio="none"'
    with pytest.warns(BattenWarning, match='stretches.*units="mm"'):
        assert read_svg(tmp_path, page).unit == ""
    assert read_svg(tmp_path, page, units="mm").points[1] == pytest.approx([30, 30])


def test_a_scaled_page_keeps_its_numbers_in_dxf_unless_asked(tmp_path):
    line, out = read_svg(tmp_path, TENTHS), tmp_path / "out.dxf"
    with pytest.warns(BattenWarning, match=r'unit \(0.1 mm\).*units="mm"'):
        batten.write(out, line)
    assert (ezdxf.readfile(out).units, batten.read(out)[0].curve.length) == (0, 500)
    batten.write(out, line, units="mm")
    assert (ezdxf.readfile(out).units, batten.read(out)[0].curve.length) == (4, 50)


@pytest.mark.parametrize(
    ("unit", "width", "millimetres"),
    [("mm", "3.16mm", 5), ("in", "3.16in", 127), ("ft", "963.168mm", 1524)],
)
def test_an_svg_has_its_true_size(tmp_path, unit, width, millimetres):
    batten.write(out := tmp_path / "out.svg", [(0, 0), (3, 4)], units=unit)
    assert ElementTree.parse(out).getroot().get("width") == width
    assert millimetres_in(out) == pytest.approx(millimetres, rel=1e-5)
    assert batten.read(out)[0].unit == unit


def test_lines_in_several_units_are_written_in_the_first(tmp_path):
    line = Feature(np.array([(0.0, 0), (3, 4)]), unit="mm")
    batten.write(tmp_path / "out.dxf", [line, replace(line, unit="in")])
    assert [one.curve.length for one in batten.read(tmp_path / "out.dxf")] == pytest.approx(
        [5, 127]
    )


@pytest.mark.parametrize(
    ("line", "units", "message"),
    [
        (Feature(np.eye(2)), "cubit", "units= must be one of"),
        (Feature(np.eye(2), unit="-2 mm"), "mm", "no unit of length"),
        (Feature(np.eye(2), geographic=True), "mm", "longitude and latitude"),
    ],
)
def test_refusals(tmp_path, line, units, message):
    with pytest.raises(BattenError, match=message):
        batten.write(tmp_path / "out.svg", line, units=units)
