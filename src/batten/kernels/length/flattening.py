"""A polyline near a curve: each segment goes as far as a bound on its deviation allows."""

import math

from batten.arrays import EPSILON, Floats, Floats1, Floats2, Floats3, Ints1
from batten.kernels.runtime.jit import helper, inline, kernel
from batten.kernels.spline.hulls import hull_gap
from batten.kernels.spline.spans import put_point

SEGMENT_ROWS = 4
"""A segment's two ends, and the same as seen from a span's start."""

_FULL = 0.98  # A segment that uses this share of the tolerance is within 1% of the longest.
_PARTS = 4  # The hulls of four parts overstate the deviation by a few percent at most.
_GUESSES = 4  # After these, the deviation is plainly not growing with the square of the reach.


@inline
def _advance(span: int, unit: float, reach: float) -> tuple[int, float]:
    passed = math.floor(unit + reach)
    return span + passed, unit + reach - passed


@helper
def _deviation(
    coefficients: Floats,
    hulls: Floats,
    start: tuple[int, float],
    end: tuple[int, float],
    enough: float,
    segment: Floats,
    window: Floats,
) -> float:
    """A bound on how far the curve strays from the segment, tight if it is above `enough`."""
    worst = 0.0
    for span in range(start[0], end[0] + (end[1] > 0.0)):
        for axis in range(segment.shape[1]):
            segment[2, axis] = segment[0, axis] - coefficients[span, 0, axis]
            segment[3, axis] = segment[1, axis] - coefficients[span, 0, axis]
        low, high = start[1] if span == start[0] else 0.0, end[1] if span == end[0] else 1.0
        gap = hull_gap(hulls[span], low, high, segment[2], segment[3], window)
        if gap > max(worst, enough):
            gap, width = 0.0, (high - low) / _PARTS
            for part in range(_PARTS):
                left, right = low + part * width, low + (part + 1) * width
                gap = max(gap, hull_gap(hulls[span], left, right, segment[2], segment[3], window))
        worst = max(worst, gap)
    return worst


@helper
def _farthest_end(
    coefficients: Floats,
    weights: Floats,
    hulls: Floats,
    start: tuple[int, float],
    stop: tuple[int, float],
    reach: float,
    tolerance: float,
    segment: Floats,
    window: Floats,
) -> tuple[int, float]:
    """The end of the segment from `start`, no later than `stop`. `reach` is a guess, in spans."""
    put_point(coefficients, weights, start[0], start[1], segment, 0)
    room, enough = (stop[0] - start[0]) + (stop[1] - start[1]), _FULL * tolerance
    good, bad, best, tries = 0.0, math.inf, start, 0
    while bad - good > 1e-3 * good + 4 * EPSILON:
        reach = min(reach, room)
        end = stop if reach == room else _advance(start[0], start[1], reach)
        put_point(coefficients, weights, end[0], end[1], segment, 1)
        gap = _deviation(coefficients, hulls, start, end, enough, segment, window)
        if gap > tolerance:
            bad = reach
        elif gap >= enough or reach == room:
            return end
        else:
            good, best = reach, end
        reach *= min(math.sqrt(0.5 * (enough + tolerance) / gap), 4.0)
        tries += 1
        if tries > _GUESSES or not good < reach < bad:
            reach = 0.5 * (good + bad) if bad < math.inf else 2.0 * good
    return best


@kernel
def flatten_onwards(
    coefficients: Floats3,
    weights: Floats2,
    hulls: Floats3,
    stop_spans: Ints1,
    stop_units: Floats1,
    tolerance: float,
    segment: Floats2,
    window: Floats2,
    spans: Ints1,
    units: Floats1,
) -> int:
    """From the place in row 0, fill in vertices, with one at each of the stops that lie ahead.

    Returns how many rows are filled, or 0 if round-off leaves no way forward.
    """
    count, stop, reach = 1, 0, 1.0
    while count < len(spans):
        start = spans[count - 1], units[count - 1]
        while (stop_spans[stop], stop_units[stop]) <= start:
            stop += 1
            if stop == len(stop_spans):
                return count
        limit = stop_spans[stop], stop_units[stop]
        end = _farthest_end(
            coefficients, weights, hulls, start, limit, reach, tolerance, segment, window
        )
        if end <= start:
            return 0
        spans[count], units[count] = end
        reach = max((end[0] - start[0]) + (end[1] - start[1]), 4 * EPSILON)
        count += 1
    return count
