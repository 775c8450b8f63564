"""The Kalman filter and smoother of a path seen through noise.

Each coordinate has a position p, a velocity v that takes a random walk, and a drifting error e
that fades. What is seen is p + e and white noise. Variances are in units of the whole noise's, and
are the same for every coordinate.
"""

import math

from batten.arrays import Floats1, Floats2, Floats3
from batten.kernels.runtime.jit import inline, kernel
from batten.kernels.runtime.lanes import WIDTH, Lanes, gather, lane, run, spread
from batten.kernels.runtime.scratch import scratch

MODELS = WIDTH
"""So many models of the noise are filtered side by side."""

GAINS, STATES = 12, 4
"""The numbers that the filter records for each point, and for each of its coordinates."""

_UNKNOWN = 1e8
"""The variance of the start. More would cost digits in the first updates."""

_AXES = 4
"""Coordinates filtered in one pass."""

_MEANS = 3 * _AXES

Vector = tuple[Lanes, Lanes, Lanes]
Covariance = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]
"""pp, pv, pe, vv, ve and ee."""


@inline
def _predicted(c: Covariance, step: float, spent: Lanes, fade: Lanes, drift: Lanes) -> Covariance:
    """A step later, in which the velocity's variance has grown by `spent`."""
    pp, pv, pe, vv, ve, ee = c
    return (
        pp + step * (2.0 * pv + step * (vv + spent * (1.0 / 3.0))),
        pv + step * (vv + 0.5 * spent),
        fade * (pe + step * ve),
        vv + spent,
        fade * ve,
        drift + fade * fade * (ee - drift),
    )


@inline
def _updated(c: Covariance, seen: Vector, weight: Lanes) -> tuple[Covariance, Vector]:
    """The covariance and the gain, given the state's covariance with what is seen."""
    p, v, e = seen
    gain = p * weight, v * weight, e * weight
    by_p = c[0] - gain[0] * p, c[1] - gain[0] * v, c[2] - gain[0] * e
    return (*by_p, c[3] - gain[1] * v, c[4] - gain[1] * e, c[5] - gain[2] * e), gain


@kernel
def filter_forwards(
    points: Floats2,
    start: Floats2,
    local: Floats2,
    models: Floats2,
    totals: Floats2,
    gains: Floats2,
    states: Floats3,
) -> None:
    """Give each model's weighted squared errors and log determinant, as the rows of `totals`.

    `start` is about the first position and velocity. The rows of `local` have, for each point, the
    step to it, that step's share of acceleration, the weight that holds the velocity at zero, and
    the point's own added variance. Those of `models` are the variance of acceleration, the drift's
    share of the noise, and its rate of fading. If `gains` has rows, the first model is recorded.
    """
    each = run(0, WIDTH - 1)
    agility, drift, rate = (
        gather(models, (0, each)),
        gather(models, (1, each)),
        gather(models, (2, each)),
    )
    zero, mean = spread(0.0), scratch(spread(0.0), _MEANS)
    misfit = zero
    for first in range(0, points.shape[1], _AXES):
        axes = min(_AXES, points.shape[1] - first)
        for k in range(axes):
            mean[3 * k], mean[3 * k + 1] = start[0, first + k], start[1, first + k]
            mean[3 * k + 2] = 0.0
        c = zero + _UNKNOWN, zero, zero, zero + _UNKNOWN, zero, drift
        unseen, determinant = zero + _UNKNOWN, zero + 1.0
        for model in range(WIDTH):
            totals[1, model] = 0.0
        for i in range(len(points)):
            step, hold = local[0, i], local[2, i]
            spent, lapse = agility * (step * local[1, i]), rate * step
            fade = 1.0 / (1.0 + lapse * (1.0 + 0.5 * lapse))
            c = _predicted(c, step, spent, fade, drift)

            # Holding is a part of the prior, so what it would cost with no points is taken off.
            unseen += spent
            relief, held = 1.0 / (1.0 + hold * unseen), 1.0 + hold * c[3]
            unseen, brake = unseen * relief, hold / held
            c, slow = _updated(c, (c[1], c[3], c[4]), brake)

            seen = c[0] + c[2], c[1] + c[4], c[2] + c[5]
            variance = seen[0] + seen[2] + (1.0 - drift + local[3, i])
            weight = 1.0 / variance
            c, gain = _updated(c, seen, weight)

            determinant *= variance * held * relief
            if i % 8 == 7 or i == len(points) - 1:  # Before the product can overflow.
                for model in range(WIDTH):
                    totals[1, model] += math.log(lane(determinant, model))
                determinant = zero + 1.0

            for k in range(axes):
                v = mean[3 * k + 1]
                p, e = mean[3 * k] + (step - slow[0]) * v, fade * mean[3 * k + 2] - slow[2] * v
                miss = points[i, first + k] - p - e
                misfit += brake * v * v + weight * miss * miss
                mean[3 * k], mean[3 * k + 2] = p + gain[0] * miss, e + gain[2] * miss
                mean[3 * k + 1] = v - slow[1] * v + gain[1] * miss
                if len(gains):
                    found = mean[3 * k], mean[3 * k + 1], weight * miss, brake * v
                    for j in range(STATES):
                        states[j, i, first + k] = lane(found[j], 0)
            if len(gains):
                kept = (c[0], c[1], c[2], c[3], c[4], *gain, *slow, fade)
                for j in range(GAINS):
                    gains[i, j] = lane(kept[j], 0)
    for model in range(WIDTH):
        totals[0, model] = lane(misfit, model)


@kernel
def smooth_backwards(steps: Floats1, gains: Floats2, states: Floats3) -> None:
    """Correct the recorded positions and velocities by the later points (Bryson and Frazier)."""
    for axis in range(states.shape[2]):
        p = v = e = 0.0  # The adjoint.
        for i in range(len(steps) - 1, -1, -1):
            states[0, i, axis] += gains[i, 0] * p + gains[i, 1] * v + gains[i, 2] * e
            states[1, i, axis] += gains[i, 1] * p + gains[i, 3] * v + gains[i, 4] * e
            pull = states[2, i, axis] - (gains[i, 5] * p + gains[i, 6] * v + gains[i, 7] * e)
            p, e = p + pull, e + pull
            v -= states[3, i, axis] + gains[i, 8] * p + gains[i, 9] * v + gains[i, 10] * e
            v, e = v + steps[i] * p, e * gains[i, 11]
