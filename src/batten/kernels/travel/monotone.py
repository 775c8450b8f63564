"""A piecewise cubic that never overshoots its values (Fritsch and Butland, 1984).

Stretch i runs from node i to node i + 1. A run of stretches ends at a jump or a missing value, and
each run is interpolated as if it were all there is.
"""

import math

from batten.arrays import Bools1, Floats, Floats1, Ints, Ints1
from batten.kernels.runtime.jit import helper, inline, kernel


@inline
def _neighbour(abscissae: Floats, values: Floats, stretch: int, side: int, closed: bool) -> int:
    """The next stretch of some width to one side, if it is in the same run; otherwise -1."""
    count, other = len(abscissae) - 1, stretch
    while True:
        other = (other + side) % count if closed else other + side
        if not 0 <= other < count:
            return -1
        if abscissae[other + 1] > abscissae[other]:
            joined = values[other + (side < 0)] == values[stretch + (side > 0)]
            return other if joined and not math.isnan(values[other + (side > 0)]) else -1


@helper
def _steepness(abscissae: Floats, values: Floats, stretch: int, near: int, far: int) -> float:
    """The slope at one end of a stretch over its mean slope, which is monotonic from 0 to 3.

    `near` and `far` are the neighbours at that end and at the other.
    """
    other = near if near >= 0 else far
    rise = values[stretch + 1] - values[stretch]
    if other < 0 or not abs(rise) > 0.0:
        return 1.0
    width = abscissae[stretch + 1] - abscissae[stretch]
    other_width = abscissae[other + 1] - abscissae[other]
    ratio = (values[other + 1] - values[other]) / rise * (width / other_width)
    share = width / (width + other_width)
    if near < 0:  # The end of a run: the slope of the parabola through three nodes.
        return min(max(1.0 + share * (1.0 - ratio), 0.0), 3.0)
    return 3.0 / (2.0 - share + (1.0 + share) / ratio) if ratio > 0.0 else 0.0


@helper
def _interpolate_curve(
    abscissae: Floats,
    values: Floats,
    closed: bool,
    offset: int,
    rows: Ints,
    shares: Floats,
    out: Floats,
) -> None:
    known, first, last = -1, 1.0, 1.0
    for i in range(len(rows)):
        row, x = rows[i] - offset, shares[i]
        if x == 0.0:
            out[i] = values[row]
            continue
        if row != known:
            before = _neighbour(abscissae, values, row, -1, closed)
            after = _neighbour(abscissae, values, row, 1, closed)
            first = _steepness(abscissae, values, row, before, after)
            last = _steepness(abscissae, values, row, after, before)
            known = row
        start, stop = values[row], values[row + 1]
        eased = x * (x * (3.0 - 2.0 * x) + (1.0 - x) * (first * (1.0 - x) - last * x))
        value = start + eased * (stop - start)
        low, high = min(start, stop), max(start, stop)  # Not even round-off may overshoot.
        out[i] = low if value < low else high if value > high else value


@kernel
def interpolate_monotone(
    abscissae: Floats1,
    values: Floats1,
    offsets: Ints1,
    closed: Bools1,
    rows: Ints1,
    shares: Floats1,
    starts: Ints1,
    out: Floats1,
) -> None:
    """The value at a share of the way from each of some nodes to the next.

    Each curve's nodes begin at its entry in `offsets`, and its results at that in `starts`.
    """
    for curve in range(len(closed)):
        first, stop = offsets[curve], offsets[curve + 1]
        own = slice(starts[curve], starts[curve + 1])
        nodes, known = abscissae[first:stop], values[first:stop]
        _interpolate_curve(nodes, known, closed[curve], first, rows[own], shares[own], out[own])
