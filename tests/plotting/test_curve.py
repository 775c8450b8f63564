from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten

POINTS = np.array([(0, 0), (6, 0.5), (7, 3), (13, 7)])
TRACK = batten.Feature(POINTS * 1e-4 + [10, 50], "<b>", geographic=True)


@pytest.fixture(autouse=True)
def _no_window():
    plt.switch_backend("Agg")
    yield
    plt.close("all")


def drawing(tmp_path):
    (tmp_path / "a.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0L3 4"/></svg>'
    )
    return batten.read(tmp_path / "a.svg")[0]


def vertices(item):
    path = ElementTree.fromstring(item._repr_svg_()).find("{*}path").get("d")
    return np.array(path.replace("M", " ").replace("L", " ").split(), float).reshape(-1, 2)


def test_a_curve_is_drawn_with_its_points():
    curve = batten.interpolate(POINTS)
    line, marks = curve.plot().lines
    assert curve.by_length().project(line.get_xydata()).gap.max() < 1e-9
    assert_allclose(marks.get_xydata(), POINTS, atol=1e-12)
    assert batten.interpolate(np.c_[POINTS, POINTS]).plot().name == "3d"
    assert_allclose(batten.interpolate([3, 1, 2]).plot().lines[1].get_ydata(), [3, 1, 2])


def test_degrees_are_to_scale_and_written_out():
    axes = batten.fit(TRACK).plot()
    axes.figure.canvas.draw()
    assert axes.get_aspect() == pytest.approx(1 / np.cos(np.radians(50)), rel=1e-4)
    assert [axis.get_offset_text().get_text() for axis in (axes.xaxis, axes.yaxis)] == ["", ""]


def test_a_drawing_stands_the_right_way_up(tmp_path):
    assert drawing(tmp_path).plot().yaxis_inverted()
    assert not batten.Feature(POINTS).plot().yaxis_inverted()
    assert np.diff(vertices(drawing(tmp_path))[[0, -1], 1]) > 0
    assert np.diff(vertices(batten.Feature(POINTS))[[0, -1], 1]) < 0


def test_a_thumbnail_is_small_true_to_scale_and_keeps_a_name_as_text(rng):
    width, height = np.ptp(vertices(batten.Feature(POINTS)), axis=0)
    assert width / height == pytest.approx(13 / 7, rel=1e-3)
    assert len(batten.Feature(rng.normal(size=(300_000, 3)))._repr_svg_()) < 50_000
    assert ElementTree.fromstring(TRACK._repr_svg_()).findtext("{*}title") == repr(TRACK)
    assert repr(TRACK) == "<Feature '<b>': 4 points, longitude and latitude>"
