import io

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten.plotting.style import new_figure
from batten.plotting.surface import plot_surface
from tests.shapes import globe


def test_a_globe_is_drawn_to_scale_with_its_lines():
    ax = new_figure(3, 3).add_subplot(projection="3d")
    plot_surface(ax, batten.interpolate_surface(globe() * (1, 1, 2), closed=(False, True)))
    ax.figure.savefig(io.BytesIO())
    assert len(ax.lines) == 13 + 16
    assert_allclose(ax.get_zlim(), (-2, 2))
    assert_allclose(ax.get_box_aspect() / ax.get_box_aspect()[0], (1, 1, 2), atol=0.01)
    for line in ax.lines:
        assert_allclose(np.linalg.norm(np.array(line.get_data_3d()).T / (1, 1, 2), axis=1), 1, 0.02)


def test_flat_axes_are_refused():
    with pytest.raises(batten.BattenError, match="3D axes"):
        plot_surface(new_figure(3, 3).add_subplot(), batten.interpolate_surface(globe()))


def test_a_surface_plots_itself_beside_another():
    from matplotlib import pyplot

    ax = batten.interpolate([(0, 0), (1, 0)]).by_length().tube(0.1).plot()
    assert batten.interpolate([(5, 0), (6, 0)]).by_length().tube(0.1).plot(ax) is ax
    assert ax.get_xlim() == pytest.approx((0, 6))
    pyplot.close(ax.figure)
