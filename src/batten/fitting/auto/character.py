"""What the points say of themselves: how rough they are, and whether they were evenly timed."""

import math

import numpy as np

from batten.arrays import Bools, Floats
from batten.fitting.auto.turns import Turns, ahead, behind

_GENTLE = 0.125  # Curvatures far under this, in chords, are too slight for their noise to matter.
CIRCULAR = 1e-5  # Points that miss by less are on circles or lines, but for round-off.
_HALF_CIRCLE, _HAIRPIN = math.radians(91.0), math.radians(155.0)  # A lean, and a turn.

_STEADY = 0.09  # Chords that differ by less than this share say nothing of the speed.
_PACED, _DECISIVE = -0.35, 20.0  # Random chords have about 0, and those of a motion less.


def mean_miss(turns: Turns, joined: Bools) -> float:
    """How badly neighbours foretell each curvature: 0 on a circle, and near 0.5 on a coast.

    `joined` marks the points at which the curve is to be smooth.
    """
    sizes = turns.curvatures
    usable = joined & behind(joined) & ahead(joined)
    if usable.any():
        misses = turns.misses() / (behind(sizes) + sizes + ahead(sizes) + _GENTLE)
    else:  # So few points can only be asked whether they are on one circle.
        usable = joined & behind(joined)
        misses = turns.changes() / (2.0 * (behind(sizes) + sizes) + _GENTLE)
    if len(sizes) <= 4:  # Any three are on a circle, but not on one that is mostly out of sight.
        start, end = turns.leans
        hidden = (np.maximum(start, behind(end)) > _HALF_CIRCLE) | (turns.angles > _HAIRPIN)
        if (joined & hidden).any():
            return 0.5
    return float(misses[usable].mean()) if usable.any() else 0.0


def pacedness(turns: Turns, joined: Bools, miss: float) -> float:
    """From 0 to 1. Chords that grow and shrink smoothly were taken at even steps of something."""
    usable = joined & behind(joined) & ahead(joined)
    if miss < CIRCULAR:
        return 0.0
    rise = np.log(turns.lengths / behind(turns.lengths))
    before, after = behind(rise), ahead(rise)
    jitter = np.abs(before - 2.0 * rise + after) + _STEADY
    jitter /= np.abs(rise) + (np.abs(before) + np.abs(after)) / 2.0 + _STEADY
    mean = np.log(jitter[usable]).sum() / (usable.sum() + 1)
    return 1.0 / (1.0 + math.exp(_DECISIVE * (mean - _PACED)))


def even_steps(turns: Turns) -> Floats:
    """The logarithms of even steps, of which an open polygon's first and last may be partial."""
    steps = np.zeros(len(turns.lengths))
    if not turns.inner[0] and len(steps) > 2:
        for end, inward in (0, 1), (-1, -1):
            own, second, third = (math.log(turns.lengths[end + k * inward]) for k in range(3))
            steps[end] = own - sorted([own, second, 2.0 * second - third])[1]
    return steps
