import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, BattenWarning, Feature
from tests.formats.files import POINTS, read_one, read_text

UPPER = "0.0 0.0\n0.1 0.04\n0.5 0.06\n1.0 0.0\n"
LOWER = "0.0 0.0\n0.1 -0.03\n0.3 -0.04\n0.6 -0.02\n1.0 0.0\n"
SELIG = "1.0 0.0\n0.5 0.06\n0.1 0.04\n" + LOWER
SECTION = np.loadtxt(SELIG.splitlines())

FORMS = {
    "selig": ("Wing 12\n" + SELIG, "Wing 12"),
    "no title": (SELIG, ""),
    "number as title": ("2412\n" + SELIG, "2412"),
    "header": ("Wing\nx/c y/c\n" + SELIG, "Wing"),
    "note": ("Wing\n" + SELIG + "\np= 8.5 alfa0= -2.6\n12 % thick\n", "Wing"),
    "numbers in a note": (f"Wing\n{SELIG}\nThickness 11.0 at 30.0\n0.11 0.30\n7\n", "Wing"),
    "a pair after a gap": (f"Wing\n{SELIG}\n0.11 0.30\n", "Wing"),
    "a polar below": (f"Wing\n4 5\n\n{UPPER}\n{LOWER}alpha cl\n" + "8 0.9\n" * 50, "Wing"),
    "domain": ("Wing\n-2.0 3.0 -2.5 3.5\n" + SELIG, "Wing"),
    "commas": ("Wing\n" + SELIG.replace(" ", ", "), "Wing"),
    "decimal commas": ("Wing\n" + SELIG.replace(".", ","), "Wing"),
    "lednicer": (f"Wing\n4. 5.\n\n{UPPER}\n{LOWER}", "Wing"),
    "wrong counts": (f"Wing\n5. 4.\n\n{UPPER}\n{LOWER}", "Wing"),
    "no blank lines": (f"Wing\n40 50\n{UPPER}{LOWER}", "Wing"),
    "title of two numbers": ("64 212\n" + SELIG, "64 212"),
}


@pytest.mark.parametrize("name", ["wing.dat", "wing.txt"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_open_section_in_selig_order(tmp_path, form, name):
    content, title = FORMS[form]
    feature = read_one(tmp_path, content, name)
    assert_array_equal(feature.points, SECTION)
    assert (feature.name, feature.closed, feature.properties) == (title, False, {"airfoil": True})


@pytest.mark.parametrize(
    ("content", "note"), [(f"5 4\n{LOWER}{UPPER}", "reversed"), (UPPER + LOWER, "no counts")]
)
def test_an_unusual_order_is_noted(tmp_path, content, note):
    with pytest.warns(BattenWarning, match=note):
        feature = read_one(tmp_path, content, "wing.dat")
    assert_array_equal(feature.points, SECTION)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Wing\n" + SELIG.replace("0.3 -0.04", "0.3 oops"), "line 7.*oops"),
        ("Wing\n" + SELIG[:-8] + "0.98 0.0\noops\n1.0 0.0\n", "line 10.*oops"),
        ("Wing\n" + SELIG.removesuffix(" 0.0\n"), "line 9"),
        ("Wing\n" + SELIG.replace("1.0 0.0", "1.0 ....", 1), "line 2"),
        ("Wing\n" + SELIG.removesuffix("1.0 0.0\n"), "cut off"),
        (f"Wing\n4 5\n{UPPER}", "cut off"),
        (f"Wing\n4 5\n{UPPER}{LOWER[:-8]}", "cut off"),
    ],
)
def test_damage_is_reported(tmp_path, content, message):
    with pytest.raises(BattenError, match=message):
        read_text(tmp_path, content, "wing.dat")


def test_other_points_in_a_dat_file_are_a_table(tmp_path):
    feature = read_one(tmp_path, "1 0\n0 1\n-1 0\n0 -1\n1 0\n", "circle.dat")
    assert (len(feature.points), feature.properties) == (5, {})
    assert_array_equal(read_one(tmp_path, SELIG, "a.dat", columns="2,1").points, SECTION[:, ::-1])


@pytest.mark.parametrize(("name", "count"), [("ah93w480b", 112), ("e850", 67), ("sb96_mu", 60)])
def test_real_sections_are_written_as_selig(data, tmp_path, name, count):
    (feature,) = batten.read(data / f"airfoil/{name}.dat")
    batten.write(tmp_path / "out.dat", feature)
    x, y = np.loadtxt(tmp_path / "out.dat", skiprows=1).T
    assert_array_equal(np.column_stack([x, y]), feature.points)
    nose = x.argmin()
    assert (len(x), x[0], x[-1]) == (count, 1, 1)
    assert y[:nose].mean() > y[nose:].mean()
    assert batten.read(tmp_path / "out.dat")[0].name == feature.name


def test_what_the_format_cannot_hold(tmp_path):
    with pytest.raises(BattenError, match="one planar curve"):
        batten.write(tmp_path / "out.dat", [POINTS, POINTS])
    with pytest.warns(BattenWarning, match="leaves out distance"):
        batten.write(tmp_path / "out.dat", Feature(POINTS, columns={"distance": np.arange(4)}))
