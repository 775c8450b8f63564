"""Passes over input points: their size, their chords, and parameters from those."""

import math

from batten.arrays import Floats1, Floats2
from batten.kernels.runtime.jit import kernel
from batten.kernels.runtime.lanes import WIDTH, absolute, gather, lane, larger, run, spread


@kernel
def largest_absolute(values: Floats1) -> float:
    """The largest absolute value; NaN if any value is NaN."""
    largest = total = spread(0.0)
    for first in range(0, len(values), WIDTH):
        sizes = absolute(gather(values, (run(first, len(values) - 1),)))
        largest, total = larger(largest, sizes), total + sizes
    result = 0.0
    for position in range(WIDTH):
        if math.isnan(lane(total, position)):
            return math.nan
        result = max(result, lane(largest, position))
    return result


@kernel
def chord_lengths(points: Floats2, chords: Floats1) -> float:
    """The distance from each point to the next. Returns the shortest.

    If `chords` has room for one more, that is the chord back to the start.
    """
    shortest = math.inf
    for i in range(len(chords)):
        following = i + 1 if i + 1 < len(points) else 0
        square = 0.0
        for axis in range(points.shape[1]):
            square += (gather(points, (following, axis)) - gather(points, (i, axis))) ** 2
        chords[i] = math.sqrt(square)
        shortest = min(shortest, square)
    return math.sqrt(shortest)


@kernel
def sum_powers(chords: Floats1, alpha: float, normalized: bool, sums: Floats1) -> int:
    """Running sums of the chords to a power, from 0, and if `normalized` to exactly 1.

    Returns the first step that does not increase the sum, or -1.
    """
    total = sums[0] = 0.0
    for i in range(len(chords)):
        if alpha == 0.5:
            total += math.sqrt(chords[i])
        else:
            total += chords[i] if alpha == 1.0 else chords[i] ** alpha
        sums[i + 1] = total
    scale = total if normalized else 1.0
    previous = 0.0
    for i in range(len(chords)):
        value = sums[i + 1] = sums[i + 1] / scale
        if not previous < value < math.inf:
            return i
        previous = value
    return -1
