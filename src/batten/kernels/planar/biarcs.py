"""Biarcs, each as long as it can be, along a fine polyline with a direction at each vertex.

A biarc is two arcs with one tangent at their joint. With the directions at its ends given, the
joint can be anywhere on one circle through those ends (Bolton, 1975).
"""

import math

from batten.arrays import Floats, Floats2, Ints1
from batten.kernels.runtime.jit import helper, inline, kernel

START, END, LEAVING, ARRIVING = 0, 2, 4, 5
"""The columns of a segment: x and y of its two ends, and the curve's heading at each."""
JOINT, FIRST_SWEEP, SECOND_SWEEP = 0, 2, 3
"""The columns of a biarc: x and y of its joint, and the angle of each arc."""

_JOINTS = 15  # Places for the joint to try, from the middle outwards. Seven cost 5% more arcs.
_WIDEST = 0.99 * math.pi  # Under half a turn, the sector of an arc is convex.
_STEEPEST = 2.0  # Between a heading and the chord. Towards pi, a biarc grows without bound.


@inline
def _wrapped(angle: float) -> float:
    return angle - math.tau * math.floor(angle / math.tau + 0.5)


@helper
def _make(segments: Floats, first: int, last: int, share: float, biarc: Floats) -> float:
    """The biarc with its joint a share of the way along. Returns the heading there."""
    x, y = segments[first, START], segments[first, START + 1]
    dx, dy = segments[last, END] - x, segments[last, END + 1] - y
    chord = math.atan2(dy, dx)
    before = _wrapped(segments[first, LEAVING] - chord)
    after = _wrapped(segments[last, ARRIVING] - chord)
    if first == last and max(abs(before), abs(after)) > _STEEPEST:
        before = after = 0.0
    half = (after - before) / 2
    scale = share if half == 0.0 else math.sin(share * half) / math.sin(half)
    turn = (share - 1.0) * half
    cos, sin = scale * math.cos(turn), scale * math.sin(turn)
    biarc[JOINT], biarc[JOINT + 1] = x + (cos * dx - sin * dy), y + (sin * dx + cos * dy)
    biarc[FIRST_SWEEP], biarc[SECOND_SWEEP] = 2 * (turn - before), 2 * (after - share * half)
    return chord + 2 * turn - before


@inline
def _off_circle(x: float, y: float, bend: float) -> float:
    """The distance from the circle of this curvature that touches the x axis at the origin."""
    power = bend * (x * x + y * y) - 2 * y
    return abs(power) / (1.0 + math.sqrt(max(0.0, 1.0 + bend * power)))


@helper
def _is_near(x: float, y: float, dx: float, dy: float, bend: float, tolerance: float) -> bool:
    """Whether a segment whose start is near that circle stays so: at its end, and at its foot."""
    foot = (dy - bend * (x * dx + y * dy)) / (bend * (dx * dx + dy * dy))
    if 0.0 < foot < 1.0 and not _off_circle(x + foot * dx, y + foot * dy, bend) <= tolerance:
        return False
    return _off_circle(x + dx, y + dy, bend) <= tolerance


@helper
def _follows(
    segments: Floats, first: int, last: int, biarc: Floats, heading: float, tolerance: float
) -> bool:
    """Whether the polyline goes through the sector of each arc in turn, never far from the arc.

    Every radius then crosses it, so each is within the tolerance of the other. The origin is at the
    joint, with x along the tangent.
    """
    cos, sin = math.cos(heading), math.sin(heading)
    x = y = bend = end_x = end_y = out_x = out_y = 0.0
    row = first
    for side in range(2):
        sweep, sign = biarc[FIRST_SWEEP + side], 2.0 * side - 1.0
        end = segments[last, END:] if side else segments[first, START:]
        dx, dy = end[0] - biarc[JOINT], end[1] - biarc[JOINT + 1]
        end_x, end_y = cos * dx + sin * dy, cos * dy - sin * dx
        if abs(sweep) > _WIDEST or not sign * end_x > 0.0:
            return False
        bend = 2 * math.sin(sweep / 2) / math.hypot(dx, dy)
        out_x, out_y = sign * math.cos(sweep), math.sin(sweep)
        if not side:
            x, y = end_x, end_y
        while row <= last:
            dx, dy = segments[row, END] - biarc[JOINT], segments[row, END + 1] - biarc[JOINT + 1]
            to_x, to_y = cos * dx + sin * dy, cos * dy - sin * dx
            crosses = sign * to_x < 0.0
            if crosses:
                to_x, to_y = 0.0, y + (to_y - y) * x / (x - to_x)
            beyond = (to_x - end_x) * out_x + (to_y - end_y) * out_y > 1e-6 * tolerance
            if beyond or not _is_near(x, y, to_x - x, to_y - y, bend, tolerance):
                return False
            x, y = to_x, to_y
            if crosses:
                break
            row += 1
    return row > last


@helper
def _fit(segments: Floats, first: int, last: int, tolerance: float, biarc: Floats) -> bool:
    """Seek a biarc for some segments. The caller has made each so short that it needs no test."""
    for trial in range(_JOINTS):
        share = 0.5 + (trial + 1) // 2 * (1 - 2 * (trial & 1)) / (_JOINTS + 1)
        heading = _make(segments, first, last, share, biarc)
        if first == last or _follows(segments, first, last, biarc, heading, tolerance):
            return True
    return False


@helper
def _farthest(segments: Floats, first: int, stop: int, tolerance: float, biarc: Floats) -> int:
    """The last segment that one biarc can reach, by doubling and then halving."""
    good, bad = first, stop
    while bad - good > 1:
        last = min(2 * good - first + 1, stop - 1) if bad == stop else (good + bad) // 2
        if _fit(segments, first, last, tolerance, biarc):
            good = last
        else:
            bad = last
    return good


@kernel
def fit_biarcs(
    segments: Floats2, stops: Ints1, tolerance: float, firsts: Ints1, biarcs: Floats2
) -> int:
    """Cover the segments with biarcs that go past none of the `stops`. Returns how many."""
    count = first = 0
    for stop in stops:
        while first < stop:
            biarc = biarcs[count]
            last = _farthest(segments, first, stop, tolerance, biarc)
            # The last two share what is left evenly, if they can, lest the very last be a crumb.
            middle = (first + stop) // 2
            if (
                middle < last < stop - 1
                and _fit(segments, middle + 1, stop - 1, tolerance, biarc)
                and _fit(segments, first, middle, tolerance, biarc)
            ):
                last = middle
            _fit(segments, first, last, tolerance, biarc)
            firsts[count] = first
            count, first = count + 1, last + 1
    return count
