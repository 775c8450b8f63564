"""Curves whose measures are known in closed form."""

import numpy as np

import batten


def circle(radius=1.0):
    """Exact, in four rational quarters."""
    square = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
    weights = [1, np.sqrt(0.5)] * 4 + [1]
    return batten.Curve(knots, radius * np.array(square), 2, weights, closed=True)


def near_cusp(speed):
    """(t**2, t**3 + speed * t) from -1 to 2: a cusp at 0 for no speed, and a loop for less."""
    points = [(1, -1 - speed), (4, 8 + 2 * speed)]
    return batten.hermite(points, [(-2, 3 + speed), (4, 12 + speed)], times=[-1, 2])
