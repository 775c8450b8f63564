"""The least time, by an interior-point method whose every iterate keeps the limits.

All limits but one are linear in the coefficients. Jerk is `slope * sqrt(x)`, with the slope of
the acceleration by distance, so its limit is `|slope| <= 1 / sqrt(x)` in units of the limit. The
right side is convex, so its tangent is a stricter limit; that is drawn afresh at each step.
"""

from typing import NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError, warn
from batten.kernels.motion.barrier import BOUND, add_barrier, take_step
from batten.messages import option

_GAP = 1e-4  # Of the duration.
_MOST_STEPS = 400
_JERK_ROWS = 6


class Programme(NamedTuple):
    """A row for each step, whose three coefficients are at `slots`.

    Attributes:
        squares, accelerations: Those of its three Bézier points, as multiples of the coefficients.
        slopes: The same for the slope of its acceleration, over the limit on jerk.
        weights: The time is the sum of each over the speed at its point.
        ceilings: The greatest x at each point.
        anchors: 1 at the points that are to reach their ceilings if they can, and otherwise 0.
        sides: Rows (p, q, r), for `p x + q a <= r` at every point.
    """

    slots: Ints
    squares: Floats
    accelerations: Floats
    slopes: Floats
    weights: Floats
    ceilings: Floats
    anchors: Floats
    sides: Floats


def minimise(programme: Programme, guess: Floats) -> Floats:
    """The best coefficients, from positive ones of about the right shape."""
    slots, rows = programme.slots, _rows(programme)
    values = _slowed(programme, rows, guess)
    band, shares = _Band(slots), _times(programme, guess)[1].sum(axis=1)
    shares /= shares.sum() * rows.shape[1]
    x, times = _times(programme, values)
    _draw_tangents(programme, x, rows)
    aim = float(times.sum())
    slacks = rows[..., BOUND] - np.vecdot(rows[..., :BOUND], values[slots][:, None])
    duals = aim * shares[:, None] / slacks
    for _ in range(_MOST_STEPS):
        duration = float(times.sum())
        # The anchors count for more and more. All at once, they would pull up a spike.
        times += programme.anchors * np.sqrt(programme.ceilings / x) * (_GAP * duration**2 / aim)
        relative = programme.squares / x[..., None]
        gradients = (-0.5 * times[:, None] @ relative)[:, 0]
        hessians = (0.75 * times[:, None] * relative.mT) @ relative
        add_barrier(rows, slots, values, duals, aim * shares, gradients, hessians)
        if not np.isfinite(hessians).all():
            raise BattenError(
                f"{option('jerk')} and the other limits are too far in scale from the curve's size"
            )
        step = band.solve(hessians, -gradients)
        gap = take_step(rows, slots, values, duals, aim * shares, step)
        gain = -float(np.sum(gradients * step[slots]))
        if max(gap, 3 * gain, aim) < _GAP * duration:
            return values
        aim = max(min(aim, max(gap / 5, 3 * gain)), _GAP * duration / 4)
        x, times = _times(programme, values)
        _draw_tangents(programme, x, rows)
    warn(f"the motion keeps its limits, but with this {option('jerk')} it may be far from fastest")
    return values


def _times(programme: Programme, values: Floats) -> tuple[Floats, Floats]:
    """At each point, x and its part of the duration."""
    x = np.vecdot(programme.squares, values[programme.slots][:, None])
    return x, programme.weights / np.sqrt(x)


def _rows(programme: Programme) -> Floats:
    """The table of `kernels.motion.barrier`, with room at the start for the limit on jerk."""
    squares, sides = programme.squares, programme.sides
    rows = np.zeros((len(squares), _JERK_ROWS + 4 + 3 * sides.shape[1], BOUND + 1))
    fixed = rows[:, _JERK_ROWS:]
    fixed[:, 0, 1] = -1.0
    fixed[:, 1:4, :BOUND], fixed[:, 1:4, BOUND] = squares, programme.ceilings
    for point in range(3):
        states = np.stack([squares[:, point], programme.accelerations[:, point]], axis=1)
        fixed[:, 4 + point :: 3, :BOUND] = sides[..., :2] @ states
        fixed[:, 4 + point :: 3, BOUND] = sides[..., 2]
    return rows


def _draw_tangents(programme: Programme, x: Floats, rows: Floats) -> None:
    slowness = 1 / np.sqrt(x)
    tangents = programme.squares * (0.5 * slowness / x)[..., None]
    for first, sign in (0, 1.0), (3, -1.0):
        rows[:, first : first + 3, :BOUND] = tangents + sign * programme.slopes[:, None]
        rows[:, first : first + 3, BOUND] = 1.5 * slowness


def _slowed(programme: Programme, rows: Floats, guess: Floats) -> Floats:
    """The guess, scaled down until it is well within every limit."""
    near, fixed = guess[programme.slots], rows[:, _JERK_ROWS + 1 :]
    load = (np.vecdot(fixed[..., :BOUND], near[:, None]) / fixed[..., BOUND]).max()
    jerks = np.abs(np.vecdot(programme.slopes, near)) * np.sqrt(near.max(axis=1))
    return np.asarray(guess / (2 * max(load, jerks.max() ** (2 / 3))))


class _Band:
    """Solves the system that the steps' blocks add up to.

    On a lap the ends are neighbours. Folding the ring flat keeps the band narrow.
    """

    def __init__(self, slots: Ints) -> None:
        count = len(slots)
        self._order = np.arange(count)
        if np.ptp(slots, axis=1).max() > 2:
            self._order = np.minimum(2 * self._order, 2 * (count - self._order) - 1)
        self._places = places = self._order[slots]
        below = places[:, :, None] - places[:, None, :]
        self._lower = below >= 0
        self._entries = (below * count + places[:, None, :])[self._lower]
        self._shape = int(below.max()) + 1, count

    def solve(self, blocks: Floats, rights: Floats) -> Floats:
        from scipy.linalg import LinAlgError, solveh_banded

        height, count = self._shape
        band = np.bincount(self._entries, blocks[self._lower], height * count).reshape(self._shape)
        right, damping = np.bincount(self._places.ravel(), rights.ravel(), count), 1e-15
        while True:
            try:
                return np.asarray(solveh_banded(band, right, lower=True)[self._order], float)
            except LinAlgError:  # Round-off has eaten a pivot. A shorter step will do.
                band[0] *= 1 + damping
                damping *= 10
