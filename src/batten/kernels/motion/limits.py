"""What the limits allow in a cell.

With x for the squared speed and a for the acceleration along the path, the acceleration is
`a * tangent + x * curvature vector`. So each limit bounds a convex function of (x, a) that grows in
proportion, and the states that are allowed anywhere in a cell make a convex set around (0, 0).

`rates` holds the limits on rise, fall and grip, and then any on the coordinates' accelerations.
`doubt` is 1 to take the worst that the cell's bounds allow, and -1 to take the best.
"""

import math

from batten.arrays import Floats, Floats1, Floats2, Floats3, Ints1
from batten.kernels.motion.cells import BEND, BEND_RADIUS, TANGENT, TANGENT_RADIUS
from batten.kernels.runtime.jit import helper, kernel

RISE, FALL, GRIP, AXES = range(4)


@kernel
def lower_caps(
    lengths: Floats1,
    boxes: Floats3,
    axis_speeds: Floats1,
    rates: Floats1,
    doubt: float,
    caps: Floats1,
) -> None:
    """Bring each cell's greatest x within the limits on single coordinates.

    A coordinate that is about to turn back cannot be helped by braking, so its acceleration limits
    the speed alone. With that cap, more speed at one end never allows less at the other.
    """
    for i in range(len(caps)):
        for axis in range(boxes.shape[1]):
            share, blur = abs(boxes[i, axis, TANGENT]), boxes[i, axis, TANGENT_RADIUS]
            most = min(max(share + doubt * blur, 0.0), 1.0)
            if caps[i] * most * most > axis_speeds[axis] ** 2:
                caps[i] = (axis_speeds[axis] / most) ** 2
            bend = abs(boxes[i, axis, BEND]) + doubt * boxes[i, axis, BEND_RADIUS]
            turning = bend > 0.0 and share - max(doubt, 0.0) * blur <= 2 * lengths[i] * bend
            if turning and len(rates) > AXES:
                caps[i] = min(caps[i], rates[AXES + axis] / bend)


@helper
def steepest(
    bend: float, box: Floats, rates: Floats, doubt: float, x: float, side: float, length: float
) -> float:
    """The greatest steady gain over a length from x: ahead if `side` is 1, behind if -1."""
    best: float = rates[RISE] if side > 0.0 else rates[FALL]
    safe = doubt > 0.0
    reach = 2 * length if safe else length  # To the far end, or hopefully just to the middle.
    if rates[GRIP] < math.inf:
        used, turn = min(bend * x / rates[GRIP], 1.0), reach * bend
        spare = (1.0 - used) * (1.0 + used)
        root = math.sqrt(spare + turn * turn) + turn * used
        best = min(best, rates[GRIP] * spare / root if spare > 0.0 else 0.0)
    for axis in range(len(rates) - AXES):
        tangent, blur = side * box[axis, TANGENT], box[axis, TANGENT_RADIUS] if safe else 0.0
        pull = math.copysign(1.0, tangent) * box[axis, BEND]
        share, spread = abs(tangent), doubt * box[axis, BEND_RADIUS]
        while share + blur > 0.0:  # The coordinate's way; and the other, if it may turn back.
            k = pull + spread
            room = rates[AXES + axis] - k * x
            if room >= 0.0:
                cost = share + blur + reach * (max(k, 0.0) if safe else k)
                if room < best * cost:
                    best = room / cost
            elif share - blur <= 2 * length * k:  # Only round-off is over the cap.
                best = min(best, 0.0)
            else:
                best = min(best, room / (share - blur + (0.0 if safe else reach * k)))
            if share <= 0.0:
                break
            share, pull = -share, -pull
    return best


@kernel
def acceleration_ranges(
    bends: Floats1, boxes: Floats3, rates: Floats1, rows: Ints1, squares: Floats1, out: Floats2
) -> None:
    """The greatest rise and the greatest fall that are safe, in some cells at some x."""
    for i in range(len(rows)):
        for way in range(2):
            row, side = rows[i], 1.0 - 2 * way
            out[i, way] = steepest(bends[row], boxes[row], rates, 1.0, squares[i], side, 0.0)


@kernel
def measure_loads(
    caps: Floats1,
    bends: Floats1,
    boxes: Floats3,
    rates: Floats1,
    doubt: float,
    rows: Ints1,
    squares: Floats1,
    accelerations: Floats1,
    loads: Floats1,
) -> None:
    """For states in some cells, the share that they use of the limit that they come nearest to."""
    for i in range(len(rows)):
        row, x, a = rows[i], squares[i], accelerations[i]
        load = max(x / caps[row], a / rates[RISE], -a / rates[FALL])
        load = max(load, math.sqrt((a / rates[GRIP]) ** 2 + (bends[row] * x / rates[GRIP]) ** 2))
        for axis in range(len(rates) - AXES):
            box = boxes[row, axis]
            blur = abs(a) * box[TANGENT_RADIUS] * max(doubt, 0.0) + x * box[BEND_RADIUS] * doubt
            load = max(load, (abs(a * box[TANGENT] + x * box[BEND]) + blur) / rates[AXES + axis])
        loads[i] = load
