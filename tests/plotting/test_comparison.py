import io

import numpy as np
import pytest

import batten
from batten.plotting.comparison import VIEWS, comparison_figure
from batten.plotting.panel import draw_curve
from batten.plotting.parameters import draw_basis, draw_speed, draw_strip
from batten.plotting.style import new_figure
from batten.quality.comb import curvature_comb
from tests.known_curves import circle, near_cusp


def drawn(draw, curve):
    axes = new_figure(4, 3).add_subplot()
    draw(axes, curve)
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def test_a_circles_comb_is_a_wider_circle():
    comb = curvature_comb(circle(2.0), 50, scale=0.5)
    assert comb.tips == pytest.approx(comb.roots * 2.25 / 2)


def test_a_panel_marks_the_loop_and_the_cusp_where_they_are():
    assert drawn(draw_curve, near_cusp(-0.25))["loop"] == pytest.approx(np.array([[0.25, 0.0]]))
    assert drawn(draw_curve, near_cusp(0.0))["cusp"] == pytest.approx(np.zeros((1, 2)), abs=1e-12)


def test_a_tilted_curve_is_drawn_in_its_own_plane():
    points = batten.example("haron-2")
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 2)))[0].T
    shown = drawn(draw_curve, batten.interpolate(points @ axes))["points"]
    assert np.hypot(*(shown - shown[0]).T) == pytest.approx(np.hypot(*(points - points[0]).T))


@pytest.mark.parametrize("closed", [False, True])
def test_the_universal_method_puts_its_parameters_at_the_peaks(closed):
    curve = batten.interpolate(batten.example("haron-1"), "universal", closed=closed)
    lines = drawn(draw_basis, curve)
    peaks = lines.pop("peaks")
    assert peaks[:, 0] == pytest.approx(curve.nodes, abs=1e-9)
    assert max(line[:, 1].max() for line in lines.values()) == pytest.approx(peaks[:, 1].max())


def test_the_strip_and_the_speed():
    curve = batten.interpolate([(0, 0), (3, 0), (3, 1)], "uniform", degree=1)
    assert drawn(draw_strip, curve)["knots"][:, 0].tolist() == [0, 0.5, 1]
    assert drawn(draw_speed, curve)["speed over its mean"][[0, -1], 1] == pytest.approx([1.5, 0.5])


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "points", [batten.example("haron-3"), [0, 1, 3, 2.5]], ids=["2D", "values"]
)
def test_a_figure_has_a_panel_for_each_method_even_one_that_failed(view, points):
    figure = comparison_figure(batten.compare(points, methods=["hybrid", "chord"]), view)
    figure.savefig(io.BytesIO(), format="svg")
    titles = [axes.get_title("left").split() for axes in figure.axes]
    assert [title[0] for title in titles if title] == ["hybrid", "chord"]
