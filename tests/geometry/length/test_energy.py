import math

import mpmath
import numpy as np
import pytest

import batten
from batten.geometry.length.energy import bending, strain
from tests.known_curves import circle, near_cusp


@pytest.mark.parametrize("radius", [1e-100, 1.0, 1e100])
def test_a_circle_has_four_pi_squared(radius):
    assert bending(circle(radius)) == pytest.approx(4 * math.pi**2, rel=1e-12)


def test_strain_weighs_bending_by_the_length_over_the_polygons():
    ratio = 2 * math.pi / (4 * math.sqrt(2))
    assert strain(circle()) == pytest.approx(4 * math.pi**2 * ratio**6, rel=1e-12)


@pytest.mark.parametrize("speed", [1.0, 1e-2, -1e-4, 1e-6])
def test_bending_near_a_cusp_matches_mpmath(speed):
    def square(t):
        return (2 * t) ** 2 + (3 * t * t + speed) ** 2

    cuts = sorted([-1, 0, 2] + [side * 10.0**-k for side in (-1, 1) for k in range(1, 9)])
    length = mpmath.quad(lambda t: mpmath.sqrt(square(t)), cuts)
    energy = mpmath.quad(lambda t: (6 * t * t - 2 * speed) ** 2 / square(t) ** 2.5, cuts)
    assert bending(near_cusp(speed)) == pytest.approx(float(length * energy), rel=1e-8)


@pytest.mark.parametrize(
    "curve",
    [
        lambda: near_cusp(0.0),
        lambda: batten.bezier([(0, 0), (0, 0), (1, 1), (2, 0)]),
        lambda: batten.interpolate([(0, 0), (2, 2), (1, 1)]),
    ],
    ids=["cusp", "doubled control point", "back along a line"],
)
def test_stopping_dead_to_turn_takes_infinite_energy(curve):
    assert bending(curve()) == math.inf


def test_straight_curves_and_polylines_have_none():
    along = np.array([0, 1, 2.5, 3, 4.7, 6])[:, None]
    assert strain(batten.interpolate((5e5, 6e6) + along * (0.3, 0.7))) == 0.0
    assert bending(batten.bezier([(0, 0), (0, 0), (0, 0), (0.7, 0.3)])) == 0.0
    assert bending(batten.interpolate([(0, 0), (1, 1), (2, 0)], degree=1)) == 0.0
