"""The piecewise cubic that overshoots no coordinate (Fritsch and Butland, 1984)."""

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.fitting.local import hermite_through
from batten.fitting.polygon import distinct_polygon, timed_polygon
from batten.geometry.curve import Curve


def monotone(points: ArrayLike, *, times: ArrayLike | None = None, closed: bool = False) -> Curve:
    """The curve on which each coordinate stays between its values at the points on either side.

    Args:
        points: Shape `(n, dimension)`, or `(n,)` for plain values.
        times: When each point is reached; if `closed`, one more for the return. By default they
            are the summed chord lengths, or 0, 1, 2, ... for plain values.
        closed: Join the end smoothly to the start.

    >>> monotone([(0, 0), (1, 1.5), (2, 1.5), (3, 0)]).bounds[1].round(12)
    array([3. , 1.5])
    """
    if times is None:
        polygon = distinct_polygon(points, closed)
        sites = polygon.power_sums(0.0 if polygon.scalar else 1.0, normalized=False)
    else:
        polygon, sites = timed_polygon(points, closed, times, "times", ties=True)
    steps = np.diff(sites)[:, None]
    slopes = polygon.edges() / steps
    velocities = _harmonic_means(slopes, steps)
    if not polygon.closed:
        start, end = _end_slope(slopes, steps), _end_slope(slopes[::-1], steps[::-1])
        velocities = np.vstack([start, velocities[1:], end])
    return hermite_through(polygon, sites, velocities)


def _harmonic_means(slopes: Floats, steps: Floats) -> Floats:
    """Of the slopes before and after each point: under three times either, and 0 at a peak."""
    before = np.roll(slopes, 1, axis=0)
    share = (1.0 + steps / (steps + np.roll(steps, 1, axis=0))) / 3.0
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        means = 1.0 / (share / before + (1.0 - share) / slopes)
    return np.where(np.sign(before) * np.sign(slopes) > 0.0, means, 0.0)


def _end_slope(slopes: Floats, steps: Floats) -> Floats:
    """That of the parabola through the first three points, kept from 0 to three times the mean."""
    if len(slopes) == 1:
        return np.asarray(slopes[0])
    parabola = slopes[0] + (slopes[0] - slopes[1]) * (steps[0] / (steps[0] + steps[1]))
    steepest = 3.0 * slopes[0]
    return np.asarray(np.clip(parabola, np.minimum(steepest, 0.0), np.maximum(steepest, 0.0)))
