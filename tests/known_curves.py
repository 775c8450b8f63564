"""Small curves whose properties are known in closed form, and ones that are hard to measure."""

import numpy as np

import batten

PARABOLA_LENGTH = 1.4789428575445974
CUSP_LENGTH = 10.513125162759341


def parabola(scale=1.0, shift=(0, 0)):
    """y = x**2, for x = t from 0 to 1."""
    points = np.array([(0, 0), (1, 1)]) * scale + shift
    return batten.hermite(points, np.array([(1, 0), (1, 2)]) * scale)


def ramp():
    """x = 8 t**3, which starts at rest."""
    return batten.hermite([(0, 0), (8, 0)], [(0, 0), (24, 0)])


def cusp():
    """(w**2, w**3), for w = 3 t - 1."""
    return batten.hermite([(1, -1), (4, 8)], [(-6, 9), (12, 36)])


def near_cusp(speed):
    """(t**2, t**3 + speed * t) from -1 to 2: a cusp at 0 for no speed, and a loop for less."""
    points = [(1, -1 - speed), (4, 8 + 2 * speed)]
    return batten.hermite(points, [(-2, 3 + speed), (4, 12 + speed)], times=[-1, 2])


def circle(radius=1.0):
    corners = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    weights = [1, 0.5**0.5] * 4 + [1]
    knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
    return batten.Curve(knots, radius * np.array(corners), 2, weights, closed=True)


def walk(count, dimension=3, seed=0):
    """Points whose steps differ widely in length and direction."""
    rng = np.random.default_rng(seed)
    steps = rng.normal(size=(count, dimension)) * rng.lognormal(0, 0.7, size=(count, 1))
    return np.cumsum(steps + 0.3, axis=0)


def _hidden_reversal():
    """x' = (t - 0.53)**2 - 1e-5: it backs up between any fixed rule's nodes."""
    velocity = np.polynomial.Polynomial([0.53**2 - 1e-5, -1.06, 1])
    return batten.hermite([0, velocity.integ()(1)], velocity(np.array([0, 1.0])))


HARD = {
    "parabola": parabola,
    "ramp": ramp,
    "cusp": cusp,
    "near cusp": lambda: batten.hermite([(1, -1), (4, 8)], [(-6, 9.0001), (12, 36)]),
    "hidden reversal": _hidden_reversal,
    "retraced line": lambda: batten.interpolate([(0, 0), (3, 3), (1, 1), (5, 5), (0, 0), (2, 2)]),
    "held still": lambda: batten.catmull_rom([(0, 0), (1, 1), (1, 1), (3, 0)], times=[0, 1, 2, 3]),
    "circle": circle,
    "sharp weights": lambda: batten.bezier(
        [(0, 0), (1, 2), (3, 2), (4, 0)], weights=[1, 1e5, 1e-2, 1]
    ),
    "map coordinates": lambda: batten.interpolate(10 * walk(12, 2) + (5e5, 6e6)),
    "walk": lambda: batten.interpolate(walk(30)),
    "closed quartic": lambda: batten.interpolate(walk(7), degree=4, closed=True),
    "polyline": lambda: batten.interpolate(walk(9), degree=1),
    "degree 15": lambda: batten.bezier(np.random.default_rng(1).normal(size=(16, 2))),
    "near duplicates": lambda: batten.interpolate([(0, 0), (1, 1), (1, 1 + 1e-12), (2, 0), (3, 1)]),
    "tiny": lambda: parabola(1e-100),
    "huge": lambda: parabola(1e100),
}
