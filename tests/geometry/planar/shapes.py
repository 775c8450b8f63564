"""Outlines whose measures are known."""

import numpy as np

import batten

_RING = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)])


def circle(radius=1.0, centre=(0, 0), turn=0.0):
    c, s = np.cos(turn), np.sin(turn)
    control = radius * _RING @ [[c, s], [-s, c]] + centre
    knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
    return batten.Curve(knots, control, 2, [1, 0.5**0.5] * 4 + [1], closed=True)


def polygon(points, closed=True):
    return batten.interpolate(points, degree=1, closed=closed)


def square(side=10.0, corner=(0, 0)):
    return polygon(side * np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) + corner)


def placed(curve, turn, shift=(0, 0)):
    c, s = np.cos(turn), np.sin(turn)
    return curve.transform([[c, -s, shift[0]], [s, c, shift[1]], [0, 0, 1]])
