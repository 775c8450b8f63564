"""What people write today: SciPy's spline, and a table of sampled lengths."""

import numpy as np
from scipy.interpolate import CubicSpline

PER_SPAN = 100


def centripetal(points):
    sums = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1) ** 0.5))
    return sums / sums[-1]


def spline(points):
    """The same curve as batten's default."""
    return CubicSpline(centripetal(points), points, bc_type="natural")


def _table(points):
    curve = spline(points)
    steps = np.diff(curve.x)[:, None] * (np.arange(PER_SPAN) / PER_SPAN)
    parameters = np.append(curve.x[:-1, None] + steps, 1.0)
    gaps = np.linalg.norm(np.diff(curve(parameters), axis=0), axis=1)
    return curve, parameters, np.append(0.0, np.cumsum(gaps))


def resample(points, count):
    curve, parameters, distances = _table(points)
    return curve(np.interp(np.linspace(0.0, distances[-1], count), distances, parameters))


def at_distances(points, wanted):
    curve, parameters, distances = _table(points)
    return curve(np.interp(wanted, distances, parameters))
