import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import PchipInterpolator

import batten


def test_a_plateau_is_the_highest_place():
    assert batten.monotone([(0, 0), (1, 1.5), (2, 1.5), (3, 0)]).bounds[1, 1] == 1.5


@pytest.mark.parametrize("shape", [(2, 2), (3,), (12,), (12, 3)])
def test_it_is_scipys_pchip(shape):
    rng = np.random.default_rng(0)
    points, times = rng.normal(size=shape), np.cumsum(rng.lognormal(size=shape[0]))
    t = np.linspace(times[0], times[-1], 200)
    expected = PchipInterpolator(times, points)(t)
    assert_allclose(batten.monotone(points, times=times)(t), expected, atol=1e-13)


def test_a_closed_curve_is_the_middle_lap_of_three():
    points = np.random.default_rng(1).normal(size=(7, 2))
    curve = batten.monotone(points, closed=True)
    lap, t = curve.domain[1], np.linspace(*curve.domain, 200)
    laps = PchipInterpolator(np.add.outer([-lap, 0, lap], curve.nodes).ravel(), [*points] * 3)
    assert_allclose(curve(t), laps(t), atol=1e-13)


def test_equal_values_are_held():
    assert batten.monotone([0, 2, 2, 5])([1.2, 1.9]).tolist() == [2, 2]
