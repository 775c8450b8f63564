"""A path seen through noise: how likely the points are under each model, and the likeliest path.

The path is a smoothing spline, whose *stiffness* is the logarithm of its penalty on acceleration.
The noise is white, or mostly a drift that fades in a few steps, as a satellite receiver's does.
"""

import math
from typing import NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.fitting.smoothing.roughness import dots
from batten.kernels.fitting.kalman import GAINS, MODELS, STATES, filter_forwards, smooth_backwards

_DRIFTS = np.array([0.0, 0.3, 0.65, 0.65, 0.9, 0.9, 0.9, 0.98])
_MEMORIES = np.array([1.0, 4.5, 2.0, 6.0, 2.0, 4.5, 9.0, 6.0])
"""The kinds of noise: the drift's share of the variance, and the steps in which it fades. A longer
memory could not be told from the path itself."""

_LOOSEST = -12.0
"""At this stiffness the path passes through the points."""

SET_ASIDE, WILDEST = 10.0, 1e15
"""Variances of a point's own, in units of the noise's: that of an outlier, and the largest."""

# How the path adapts to its own bends. These were chosen by trial, and none is critical.
_BLUR = np.exp(-0.5 * (np.arange(-9, 10) / 3.0) ** 2)
_TRUST = 0.75  # The power of a bend's size in its freedom. At 1, bends of noise feed themselves.
_LEAST_FREEDOM = 0.03  # Beside a mean of 1.
_SLOW = 0.33  # Below this share of the usual speed, the path may be standing.

_FLOOR = 1e-30
"""A variance, beside the points' size of 1, that is only round-off."""


class Track(NamedTuple):
    """Places and velocities, one for each point."""

    places: Floats
    velocities: Floats


class PathModel:
    """The points, the steps of a clock that lead to them, and what has been learnt of both.

    The first step is a closed path's return, and otherwise 0. `axes` is the number of directions
    in which there is noise. `known` is its variance, if that is not to be found.
    """

    def __init__(self, points: Floats, steps: Floats, closed: bool, axes: float) -> None:
        self.points, self.closed, self.axes = points, closed, axes
        self._local = np.zeros((4, len(points)))
        self.steps, self.freedom, self.hold, self.wildness = self._local
        self.steps[:], self.freedom[:] = steps, 1.0
        self.known: float | None = None
        self.variance, self.kind = 0.0, 0
        self._stiffnesses = np.zeros(MODELS)
        self._stiffest = 4.0 * math.log(steps.sum()) + 2.0  # The path is a straight line by then.
        self._records = np.empty((0, GAINS)), np.empty((STATES, 0, points.shape[1]))

    @property
    def stiffness(self) -> float:
        return float(self._stiffnesses[self.kind])

    @property
    def reach(self) -> float:
        """About how many steps to each side the path averages over."""
        drift = _DRIFTS[self.kind]
        power = 1.0 - drift + 2.0 * drift * _MEMORIES[self.kind]
        return float((math.exp(self.stiffness) * power) ** 0.25)

    def survey(self) -> None:
        """Choose the stiffness roughly, from its whole range, as if the noise were white."""
        tried = np.linspace(_LOOSEST, self._stiffest, 2 * MODELS)
        white = np.zeros(MODELS, np.int64)
        costs = np.concatenate([self._costs(half, white)[0] for half in np.split(tried, 2)])
        gap = tried[1] - tried[0]
        tried = np.maximum(tried[costs.argmin()] + np.linspace(-gap, gap, MODELS), _LOOSEST)
        costs, variances = self._costs(tried, white)
        self.kind, self.variance = 0, float(variances[costs.argmin()])
        self._stiffnesses = tried[costs.argmin()] + 2.0 * _DRIFTS

    def tune(self, rounds: int) -> None:
        """Move every kind of noise towards its likeliest stiffness, and take the likeliest kind."""
        kinds = np.arange(MODELS)
        for _ in range(rounds):
            trials = [self._costs(self._stiffnesses + move, kinds) for move in (-1.0, 0.0, 1.0)]
            (below, here, above), variances = np.swapaxes(trials, 0, 1)
            slope, bend = (above - below) / 2.0, above - 2.0 * here + below
            moves = -slope / np.maximum(bend, np.abs(slope) / 2.5 + 1e-3)
            self._stiffnesses = np.clip(self._stiffnesses + moves, _LOOSEST, self._stiffest)
            near = np.clip(moves, -1.0, 1.0)
            costs = here + near * (slope + near * bend / 2.0)
            self.kind = int(np.argmin(costs))
            self.variance = float(np.interp(near[self.kind], (-1, 0, 1), variances[:, self.kind]))
            hopeful = costs + 3.0 * (moves - near) * slope <= costs.min()
            if np.abs(moves[hopeful]).max() < 1.0:
                break

    def loosen(self, amount: float) -> None:
        self._stiffnesses -= amount

    def evidence(self) -> float:
        """How much likelier the points are with this noise than with none: twice the logarithm."""
        stiffnesses, kinds = np.full(MODELS, self.stiffness), np.full(MODELS, self.kind)
        stiffnesses[0], kinds[0] = _LOOSEST, 0
        costs, _ = self._costs(stiffnesses, kinds)
        return float(costs[0] - costs[1])

    def _costs(self, stiffnesses: Floats, kinds: Ints) -> tuple[Floats, Floats]:
        """Minus twice the logarithm of each model's likelihood, and the variance of its noise."""
        gains, states = self._records
        totals = _filtered(self.points, self._local, stiffnesses, kinds, gains[:0], states)
        free = self.axes * max(int(np.sum(self.wildness < SET_ASIDE)) - 2, 1)
        variances = totals[0] / free + _FLOOR if self.known is None else np.full(MODELS, self.known)
        return self.axes * totals[1] + totals[0] / variances + free * np.log(variances), variances

    def track(self, values: Floats | None = None) -> Track:
        """The likeliest path. With `values`, the same averages of those instead of the points."""
        values, local = self.points if values is None else values, self._local
        count, margin = len(values), 0
        if self.closed:  # Run on past the seam until the ends are forgotten.
            margin = min(int(20.0 * self.reach * count / self.steps.sum()) + 50, 2 * count)
            rows = np.arange(-margin, count + margin) % count
            values, local = values[rows], local.take(rows, axis=1)
        if self._records[1].shape[1:] != values.shape:
            self._records = np.empty((len(values), GAINS)), np.empty((STATES, *values.shape))
        stiffnesses, kinds = np.full(MODELS, self.stiffness), np.full(MODELS, self.kind)
        _filtered(values, local, stiffnesses, kinds, *self._records)
        smooth_backwards(local[0], *self._records)
        return Track(*self._records[1][:2, margin : margin + count].copy())

    def adapt(self, track: Track) -> None:
        """Free the path where it turns or brakes, and hold it still where it nearly stops."""
        velocities = track.velocities
        changes = np.diff(velocities, axis=0, prepend=velocities[:1])
        speeds, squares = dots(velocities, velocities), dots(changes, changes)
        # Braking counts half: a place that is early or late is still on the path.
        squares -= 0.5 * dots(changes, velocities) ** 2 / (speeds + squares + _FLOOR)
        bends = self._blurred(squares / (self.steps + 1e-9)) / (self._blurred(self.steps) + 1e-9)
        bends = (bends + _FLOOR) ** _TRUST
        self.freedom[:] = bends / bends.mean() + _LEAST_FREEDOM
        speeds = self._blurred(speeds) + _FLOOR
        still = 1.0 / (1.0 + np.square(np.square(speeds / (_SLOW**2 * speeds.mean()))))
        self.hold[:] = self.steps * still / (speeds / self.variance + 1e-5)

    def _blurred(self, values: Floats) -> Floats:
        reach = len(_BLUR) // 2
        padded = np.pad(values, reach, "wrap" if self.closed else "symmetric")
        return np.convolve(padded, _BLUR / _BLUR.sum(), "valid")


def _filtered(
    points: Floats,
    local: Floats,
    stiffnesses: Floats,
    kinds: Ints,
    gains: Floats,
    states: Floats,
) -> Floats:
    later = min(3, len(points) - 1)
    velocity = (points[later] - points[0]) / max(local[0, 1 : later + 1].sum(), 1.0)
    start = np.array([points[0] - local[0, 0] * velocity, velocity])
    models = np.array([np.exp(-stiffnesses), _DRIFTS[kinds], 1.0 / _MEMORIES[kinds]])
    totals = np.empty((2, MODELS))
    filter_forwards(points, start, local, models, totals, gains, states)
    return totals
