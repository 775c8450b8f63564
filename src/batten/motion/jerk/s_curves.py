"""The S-curve: the quickest move under fixed limits on speed, acceleration and jerk.

It rises to a peak in three phases, cruises, and falls in three. Each row of an array is one move.
"""

from collections.abc import Callable

import numpy as np

from batten.arrays import Bools, Floats
from batten.motion.law import Pieces

_HALVINGS = 64


def s_curves(
    stretches: Floats, ends: Floats, tops: Floats, rates: Floats, jerk: float
) -> tuple[Pieces, Floats]:
    """The pieces, and the speeds at the ends, of which the higher is lowered if it has to be.

    `stretches`, `ends` and `rates` have two columns: for the start or rise, and the end or fall.
    """
    lengths, ends = stretches[:, 1] - stretches[:, 0], np.minimum(ends, tops[:, None])

    def travel(peaks: Floats) -> Floats:
        """A peak under the speed at an end takes its place."""
        lows = np.minimum(ends, peaks[:, None])
        ramps, holds = _change(peaks[:, None] - lows, rates, jerk)
        return np.asarray((lows + peaks[:, None]) * (ramps + holds / 2))

    peaks = _greatest(lambda peaks: travel(peaks).sum(axis=1) <= lengths, ends.min(axis=1), tops)
    ends, covered = np.minimum(ends, peaks[:, None]), travel(peaks)
    ramps, holds = _change(peaks[:, None] - ends, rates, jerk)
    cruise = (lengths - covered.sum(axis=1)) / peaks
    (up, down), (rising, falling) = ramps.T, holds.T

    distance, speed, acceleration = stretches[:, 0], ends[:, 0], np.zeros(len(ends))
    phases = []
    for time, sign in zip(
        (up, rising, up, cruise, down, falling, down), (1, 0, -1, 0, -1, 0, 1), strict=True
    ):
        change = np.full(len(ends), sign * jerk)
        phases.append((distance, time, speed, acceleration, change))
        distance = distance + time * (speed + time * (acceleration / 2 + time * change / 6))
        speed = speed + time * (acceleration + time * change / 2)
        acceleration = acceleration + time * change
    table = np.array(phases).transpose(1, 2, 0).reshape(5, -1)
    table[0] = np.minimum(table[0], np.repeat(stretches[:, 1], 7))
    return Pieces.of(*table[:, table[1] > 0.0]), ends


def _change(gains: Floats, rates: Floats, jerk: float) -> tuple[Floats, Floats]:
    """To gain some speed: how long the acceleration takes to build up, and how long it holds."""
    ramps = np.minimum(np.sqrt(gains / jerk), rates / jerk)
    return ramps, np.maximum(gains / rates - rates / jerk, 0.0)


def _greatest(fits: Callable[[Floats], Bools], low: Floats, high: Floats) -> Floats:
    low = np.where(fits(high), high, low)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        good = fits(middle)
        low, high = np.where(good, middle, low), np.where(good, high, middle)
    return low
