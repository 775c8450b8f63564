"""Curves of every kind that travel along a curve must cope with."""

import numpy as np
import pytest

import batten
from tests.known_curves import HARD

every_hard_curve = pytest.mark.parametrize("make", HARD.values(), ids=HARD)


def awkward_curve(seed, dimension=None):
    """Any degree, open or closed, perhaps rational, perhaps with stops and corners."""
    rng = np.random.default_rng(seed)
    degree = int(rng.choice([1, 2, 3, 3, 3, 4, 5, 7, 15]))
    count = degree + int(rng.integers(2, 9))
    points = rng.normal(size=(count, dimension or rng.integers(1, 5))).cumsum(axis=0)
    if rng.random() < 0.4:
        repeats = np.ones(count, int)
        repeats[rng.integers(count)] = rng.integers(2, degree + 3)
        points = np.repeat(points, repeats, axis=0)
    weights = rng.uniform(0.2, 5, len(points)) if rng.random() < 0.4 else None
    return batten.bspline(points, degree=degree, weights=weights, closed=rng.random() < 0.4)


def moved(curve, scale=1.0, shift=0.0):
    points = curve.control_points * scale + shift
    return batten.Curve(curve.knots, points, curve.degree, curve.weights, curve.closed, curve.nodes)


def track(data, name):
    """A circuit's closed centre line, and its widths."""
    table = np.loadtxt(data / "track" / f"{name}.csv", delimiter=",")
    return batten.interpolate(table[:, :2], closed=True), table[:, 2:]
