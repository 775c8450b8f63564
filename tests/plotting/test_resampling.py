import numpy as np
import pytest
from matplotlib.image import imread
from numpy.testing import assert_allclose

import batten
from batten.jobs.recipe import Recipe
from batten.jobs.resample.sampling import Sampling
from batten.plotting.resampling import resampling_figure
from batten.plotting.style import save_figure

POINTS = batten.example("haron-2")


@pytest.mark.parametrize("spacing", ["arc", "parameter"])
def test_equal_parameters_are_on_the_left_and_equal_distances_on_the_right(spacing):
    figure = resampling_figure([batten.Feature(POINTS)], Recipe(), Sampling(30, spacing=spacing))
    left, right, gaps = figure.axes
    curve = batten.interpolate(POINTS)
    assert_allclose(left.lines[1].get_xydata(), POINTS)
    assert_allclose(left.lines[2].get_xydata(), curve(np.linspace(0, 1, 30)), atol=1e-7)
    assert_allclose(right.lines[2].get_xydata(), curve.resample(30), atol=1e-7)
    assert_allclose(gaps.lines[1].get_ydata(), curve.length / 29)


def test_many_samples_are_thinned_and_shown_close_up():
    figure = resampling_figure([batten.Feature(POINTS)], Recipe(), Sampling(200_000))
    assert max(len(line.get_xdata()) for axes in figure.axes for line in axes.lines) < 7000
    close_up = figure.axes[3].lines[2].get_xydata()
    steps = np.linalg.norm(np.diff(close_up, axis=0), axis=1)
    assert_allclose(steps, batten.interpolate(POINTS).length / 199_999, rtol=1e-3)


def test_a_line_is_broken_at_the_antimeridian():
    line = batten.Feature(np.array([[170.0, 10], [-170, 20]]), geographic=True)
    outline = resampling_figure([line], Recipe(), Sampling(5)).axes[0].lines[0].get_xdata()
    assert np.nanmax(np.abs(np.diff(outline))) < 1


@pytest.mark.parametrize("dimension", [1, 3, 4])
def test_any_dimension_and_any_names_are_drawn(tmp_path, rng, dimension):
    line = batten.Feature(rng.normal(size=(9, dimension)), axes=("$_$",) * dimension)
    save_figure(resampling_figure([line], Recipe(), Sampling(20)), tmp_path / "a.png")
    assert imread(tmp_path / "a.png").std() > 0.02
