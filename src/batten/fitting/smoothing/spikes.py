"""Points so wild that their neighbours alone show it, which would spoil even a first fit."""

import numpy as np

from batten.arrays import Bools, Floats
from batten.fitting.smoothing.roughness import miss_of
from batten.geometry.spline.algebra import lengths_of

_WILD = 10.0
"""A spike is this many times as surprising as the points round it, and a leap as long."""

_LONGEST_BURST = 8
"""More points than this, all astray together, are taken for a part of the path."""


def surprises(points: Floats, clock: Floats | None, closed: bool, reach: float = np.inf) -> Floats:
    """How far each point is from the best guess of two neighbours: about it, before it or after it.

    A corner is no surprise, since the points on either side lead straight to it. Without a clock
    only the direction of a guess counts, as far as `reach` of its steps.
    """
    count = len(points)
    padded = np.pad(points, [(2, 2), (0, 0)], "wrap")
    times = None if clock is None else np.pad(clock, 2, "reflect", reflect_type="odd")
    least = np.full(count, np.inf)
    for first, second in (-1, 1), (-2, -1), (2, 1):
        a, b = slice(2 + first, 2 + first + count), slice(2 + second, 2 + second + count)
        shares = None
        if times is not None:
            span = times[b] - times[a]
            shares = np.divide(times[2:-2] - times[a], span, out=np.ones(count), where=span != 0.0)
        limits = (0.0, 1.0) if first == -second else (1.0, 1.0 + reach)
        misses = miss_of(points, padded[a], padded[b], shares, limits)
        if not closed:
            misses[: max(-first, 0)] = misses[count - max(first, second, 0) :] = np.inf
        np.minimum(least, misses, out=least)
    return least


def find_spikes(points: Floats, misses: Floats, clock: Floats, closed: bool) -> Bools:
    """Which points are wild, given their `surprises`."""
    spikes = _surprising(points, misses, closed)
    chords = lengths_of(np.diff(points, axis=0))
    speeds = chords / np.maximum(np.diff(clock[: len(points)]), 1.0)
    leaps = np.flatnonzero(speeds > _WILD * np.quantile(speeds, 0.75))
    if not 0 < len(leaps) <= 1 + len(points) // 5:
        return spikes
    # A burst leaps away, and soon leaps back to near where it left.
    out, back = leaps[:-1], leaps[1:]
    bridges = lengths_of(points[back + 1] - points[out])
    brief = back - out <= min(_LONGEST_BURST, len(points) // 5)
    done = -1
    for i in np.flatnonzero(brief & (2.0 * bridges < np.minimum(chords[out], chords[back]))):
        if out[i] > done:  # Or it is the way from one burst to the next.
            spikes[out[i] + 1 : back[i] + 1], done = True, back[i]
    if not closed:  # An end has no way back, so it must also leap out of line.
        for end, chord in (0, 0), (-1, len(chords) - 1):
            beside = chord + (1 if end == 0 else -1)
            spikes[end] = chord in leaps and beside not in leaps and misses[end] > chords[end] / 2.0
    return spikes


def _surprising(points: Floats, misses: Floats, closed: bool) -> Bools:
    """The inner points that surprise far more than those round them, alone or in pairs."""
    spikes = misses > _WILD * max(float(np.median(misses)), 1e-9)
    spikes[[0, -1]] &= closed
    rows = np.flatnonzero(spikes)
    near = rows[:, None] + np.array([-3, -2, -1, 1, 2, 3])
    near = near % len(points) if closed else np.clip(near, 0, len(points) - 1)
    around = np.sort(misses[near], axis=1)[:, -2]
    # A lone point in a gap is far from its neighbours too, but they are far from each other.
    pairs = (0, 1), (1, 4), (4, 5)
    before, bridge, after = (lengths_of(points[near[:, a]] - points[near[:, b]]) for a, b in pairs)
    stretch = bridge / (2.0 * (before + after) + 1e-9)
    spikes[rows] = misses[rows] > _WILD * around * np.maximum(stretch, 1.0) ** 2
    return spikes
