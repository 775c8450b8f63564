"""Each builder keeps its promise on points and times that are meant to hurt."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from tests import wild_curves

pytestmark = pytest.mark.filterwarnings("ignore::batten.BattenWarning")

CLOUDS = "scattered", "uneven", "retraced", "lattice", "paused"


@pytest.fixture(params=range(30))
def wild(request):
    """Points, their times, whether they are closed, and the length of their polygon."""
    rng, cloud = np.random.default_rng(request.param), CLOUDS[request.param % len(CLOUDS)]
    points = getattr(wild_curves, cloud)(rng, rng.integers(6, 20), rng.integers(2, 5))
    points, closed = points * 10.0 ** rng.choice([-6, 0, 6]), bool(rng.random() < 0.3)
    times = np.cumsum(np.where(rng.random(len(points) + closed) < 0.2, 600.0, 1.0))
    edges = np.diff(points, axis=0, append=points[: int(closed)])
    return points, times, closed, np.linalg.norm(edges, axis=1).sum()


@pytest.mark.parametrize("corners", [None, "auto"])
def test_a_timed_curve_meets_its_points_and_invents_little_travel(wild, corners):
    points, times, closed, polygon = wild
    curve = batten.interpolate(points, times=times, closed=closed, corners=corners)
    assert_allclose(curve(times[: len(points)]), points, atol=1e-9 * polygon)
    assert curve.length < 1.7 * polygon


def test_a_monotone_curve_has_the_bounds_of_its_points(wild):
    points, times, closed, polygon = wild
    curve = batten.monotone(points, times=times, closed=closed)
    assert_allclose(curve.bounds, [points.min(axis=0), points.max(axis=0)], atol=1e-9 * polygon)


def test_an_approximation_by_time_keeps_its_tolerance_and_its_way(wild):
    points, times, closed, polygon = wild
    tolerance = 0.01 * polygon
    curve = batten.approximate(points, tolerance=tolerance, parameters=times, closed=closed)
    assert np.linalg.norm(curve(times[: len(points)]) - points, axis=1).max() <= tolerance
    assert curve.length < 2 * polygon


def test_smoothing_by_time_adds_little_length(wild):
    points, times, closed, polygon = wild
    assert batten.smooth(points, times=times, closed=closed).length < 1.3 * polygon
