"""Bounds on a curve from its Bézier points: a span lies inside their convex hull.

`hulls[i, k]` is Bézier point k of span i, measured from the span's start and times its weight,
with the weight as a last coordinate.
"""

import math

from batten.arrays import Floats
from batten.kernels.runtime.jit import helper, inline


@inline
def segment_gap(point: Floats, start: Floats, end: Floats) -> float:
    """The distance from a point to a straight segment."""
    along = square = 0.0
    for axis in range(len(start)):
        chord = end[axis] - start[axis]
        along += (point[axis] - start[axis]) * chord
        square += chord * chord
    share = min(max(along / square, 0.0), 1.0) if square > 0.0 else 0.0
    square = 0.0
    for axis in range(len(start)):
        square += (point[axis] - start[axis] - share * (end[axis] - start[axis])) ** 2
    return math.sqrt(square)


@inline
def _cut_window(hull: Floats, low: float, high: float, window: Floats) -> None:
    """The Bézier points of the part from `low` to `high`, by de Casteljau's steps."""
    terms, share = len(hull), low / high if high > 0.0 else 0.0
    for axis in range(hull.shape[1]):
        for k in range(terms):
            window[k, axis] = hull[k, axis]
        for level in range(1, terms if high < 1.0 else 0):
            for k in range(terms - 1, level - 1, -1):
                window[k, axis] += (1.0 - high) * (window[k - 1, axis] - window[k, axis])
        for level in range(1, terms if low > 0.0 else 0):
            for k in range(terms - level):
                window[k, axis] += share * (window[k + 1, axis] - window[k, axis])


@helper
def hull_gap(
    hull: Floats, low: float, high: float, start: Floats, end: Floats, window: Floats
) -> float:
    """A bound on how far a part of a span strays from a segment, given from the span's start.

    The distance from a segment is convex, so over the hull it is greatest at a Bézier point.
    """
    _cut_window(hull, low, high, window)
    worst, dimension = 0.0, len(start)
    for k in range(len(window)):
        for axis in range(dimension):
            window[k, axis] /= window[k, dimension]
        worst = max(worst, segment_gap(window[k], start, end))
    return worst
