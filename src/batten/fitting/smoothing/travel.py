"""The way along noisy points, without the noise: the first sites of a least-squares fit."""

import numpy as np

from batten.arrays import EPSILON, Floats
from batten.fitting.smoothing.learning import learn_path
from batten.geometry.spline.algebra import lengths_of
from batten.kernels.fitting.smoothing import trail

_LEAD_IN = 2.0, 8.0
"""In ropes from an end: up to where smoothed chords stand in for the trail, and fade into it."""


def travel_along(points: Floats, rope: float, closed: bool) -> Floats:
    """Summed chords without the noise, which would make a halt seem the longest part of the way."""
    forth, back = np.empty((2, len(points) - 1))
    trail(points, rope, points[0].copy(), forth)
    trail(points[::-1].copy(), rope, points[-1].copy(), back)  # Its lag cancels the other's.
    steps = (forth + back[::-1]) / 2.0
    if not closed:
        _lead_in(points, steps, rope)
        _lead_in(points[::-1], steps[::-1], rope)
    return np.append(0.0, np.cumsum(steps))


def _lead_in(points: Floats, steps: Floats, rope: float) -> None:
    """Mend the first steps, in which a rope is still slack. They would pull the curve's end in."""
    done = np.cumsum(steps) - steps
    shares = np.interp(done / rope, _LEAD_IN, (1.0, 0.0))
    count = np.count_nonzero(shares)
    near = np.ascontiguousarray(points[: 2 * count + 1])
    places = learn_path(near, np.arange(len(near), dtype=float), False, None, False, EPSILON).places
    chords = lengths_of(np.diff(places[: count + 1], axis=0))
    # Outliers and detours, which the smoothing may have cut, keep the steps that they need.
    strayed = lengths_of(places - near)[: count + 1] > rope
    shares[:count][strayed[:-1] | strayed[1:]] = 0.0
    steps[:count] += shares[:count] * (chords - steps[:count])
