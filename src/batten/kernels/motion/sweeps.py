"""The greatest squared speed x at each joint between cells, and its course in between.

Across a cell x is linear in distance, which is a steady acceleration. More speed at one end never
allows less at the other, so one sweep back and one forth find the greatest x everywhere at once.
"""

import math

from batten.arrays import Bools1, Floats, Floats1, Floats2, Floats3
from batten.kernels.motion.limits import AXES, steepest
from batten.kernels.runtime.jit import helper, inline, kernel

CELL, START, FIRST, LAST, ACCELERATION, DURATION = range(6)
"""The columns of a phase: its cell and distance, x at its two ends, and its law."""
COLUMNS = 6

_SETTLED = 1e-13
_ALL_BUT_STEADY = 1e-5  # A smaller change of x says too little of the acceleration.


@inline
def _reach(
    bend: float, box: Floats, rates: Floats, doubt: float, x: float, side: float, length: float
) -> float:
    return max(x + 2 * length * steepest(bend, box, rates, doubt, x, side, length), 0.0)


@kernel
def sweep(
    lengths: Floats1,
    bends: Floats1,
    boxes: Floats3,
    rates: Floats1,
    doubt: float,
    first: int,
    squares: Floats1,
) -> None:
    """Lower `squares`, the caps at the joints from cell `first` on, until all can be met."""
    count = len(lengths)
    for joint in range(count - 1, -1, -1):
        i = (first + joint) % count
        bend, box, length, cap = bends[i], boxes[i], lengths[i], squares[joint]
        y, y_before, gap_before = squares[joint + 1], 0.0, 0.0
        while True:  # A cell that forces braking may not deliver y. Its shortfall is concave in y.
            squares[joint] = min(cap, _reach(bend, box, rates, doubt, y, -1.0, length))
            if len(rates) == AXES:
                break
            gap = _reach(bend, box, rates, doubt, squares[joint], 1.0, length) - y
            if not gap < -_SETTLED * y:
                break
            step = gap + min(gap, y - y_before) if y_before > 0.0 else gap
            if gap > gap_before:
                step = min(gap * (y - y_before) / (gap_before - gap), gap)
            y_before, gap_before, y = y, gap, max(y + step, 0.0)
        squares[joint + 1] = y
    for joint in range(count):
        i = (first + joint) % count
        ahead = _reach(bends[i], boxes[i], rates, doubt, squares[joint], 1.0, lengths[i])
        squares[joint + 1] = min(squares[joint + 1], ahead)


@helper
def _gain(
    bend: float, box: Floats, rates: Floats, doubt: float, x: float, y: float, side: float
) -> float:
    """The greatest gain that is allowed at x and at y, and so at all speeds between."""
    at_x = steepest(bend, box, rates, doubt, x, side, 0.0)
    return min(at_x, steepest(bend, box, rates, doubt, y, side, 0.0))


@helper
def _put(
    phase: Floats, cell: int, start: float, length: float, x: float, y: float, a: float
) -> int:
    """Write a phase, which counts only if it has some length."""
    phase[CELL], phase[START], phase[FIRST], phase[LAST], phase[ACCELERATION] = cell, start, x, y, a
    phase[DURATION] = 2 * length / (math.sqrt(x) + math.sqrt(y))
    return int(length > 0.0)


@kernel
def fill_phases(
    joints: Floats1,
    caps: Floats1,
    level: Bools1,
    bends: Floats1,
    boxes: Floats3,
    rates: Floats1,
    doubt: float,
    squares: Floats1,
    phases: Floats2,
) -> int:
    """Cross each cell in one phase, or rise, cruise and fall. Returns the number of phases.

    The three are for a cell whose cap is `level`, or that starts or ends slowly. Under a cap that
    only stands in for a sloping one, they would make the acceleration chatter.
    """
    count = 0
    for i in range(len(caps)):
        bend, box, x, y = bends[i], boxes[i], squares[i], squares[i + 1]
        start, length = joints[i], joints[i + 1] - joints[i]
        if level[i] or 4 * min(x, y) <= max(x, y):
            peak = min(caps[i], _reach(bend, box, rates, doubt, x, 1.0, length))
            peak = max(min(peak, _reach(bend, box, rates, doubt, y, -1.0, length)), x, y)
            rise = _gain(bend, box, rates, doubt, x, peak, 1.0)
            fall = _gain(bend, box, rates, doubt, y, peak, -1.0)
            peak = min(peak, (2 * length + x / rise + y / fall) / (1 / rise + 1 / fall))
            if peak == math.inf:
                count += _put(phases[count], i, start, length, peak, peak, 0.0)
                continue
            peak = max(peak, x, y)
            up, down = (peak - x) / (2 * rise), (peak - y) / (2 * fall)
            if min(rise, fall) > 0.0 and up + down <= length + _SETTLED * peak / min(rise, fall):
                up, down = min(up, length), min(down, length - min(up, length))
                cruise = length - up - down
                count += _put(phases[count], i, start, up, x, peak, rise)
                count += _put(phases[count], i, start + up, cruise, peak, peak, 0.0)
                count += _put(phases[count], i, joints[i + 1] - down, down, peak, y, -fall)
                continue
        a = (y - x) / (2 * length)
        if abs(y - x) < _ALL_BUT_STEADY * x:
            a = min(a, _gain(bend, box, rates, doubt, x, y, 1.0))
            a = max(a, -_gain(bend, box, rates, doubt, x, y, -1.0))
        count += _put(phases[count], i, start, length, x, y, a)
    return count
