"""Points that are probably mistakes: near twins, and a stray row.

There is a chord for each point if the polygon is closed. Indices then wrap.
"""

import math

from batten.arrays import Bools1, Floats, Floats1, Floats2
from batten.kernels.runtime.jit import helper, kernel

TWIN = 2e-4
"""Points this close, in the chords on either side, cannot be meant to give a direction."""

_MOST_TWINS = 4  # A longer run of short chords is a detail, or a halt.
_ALONG = 0.9  # The cosine within which twins lie along the way, and so do no harm.
_STRAY = 8.0  # A stray row is so many times farther off than the points near it are apart.
_NEARBY = 6  # Chords on each side, enough to show the usual spacing.


@helper
def _product(points: Floats, a: int, b: int, c: int, d: int) -> float:
    """The dot product of the vectors from a to b and from c to d."""
    count, total = len(points), 0.0
    for axis in range(points.shape[1]):
        one = points[b % count, axis] - points[a % count, axis]
        total += one * (points[d % count, axis] - points[c % count, axis])
    return total


@helper
def _distance(points: Floats, a: int, b: int) -> float:
    return math.sqrt(_product(points, a, b, a, b))


@helper
def _twin_chords(points: Floats, chords: Floats, first: int) -> int:
    """How many chords from `first` on join twins that lie across the way."""
    spans, closed = len(chords), len(chords) == len(points)
    behind = chords[first - 1] if closed or first else math.inf
    longest = 0.0
    for stop in range(first + 1, first + min(_MOST_TWINS, spans)):
        longest = max(longest, chords[(stop - 1) % spans])
        ahead = chords[stop % spans] if closed or stop < spans else math.inf
        if longest < TWIN * min(behind, ahead) < math.inf:
            start = first - 1 if behind < math.inf else first
            end = stop + 1 if ahead < math.inf else stop
            for i in range(first, stop):
                way = _ALONG * chords[i % spans] * _distance(points, start, end)
                if _product(points, i, i + 1, start, end) <= way:
                    return stop - first
        if ahead == math.inf or longest >= TWIN * behind:
            break
    return 0


@helper
def _is_stray(points: Floats, chords: Floats, row: int, total: float) -> bool:
    """Whether the polygon makes a long way out to one point, and turns back for it."""
    spans, closed = len(chords), len(chords) == len(points)
    behind = chords[row - 1] if closed or row else 0.0
    ahead = chords[row] if row < spans else 0.0
    reach = min(behind, ahead) if behind and ahead else behind + ahead
    usual = (total - behind - ahead) / (spans - 2)
    for i in range(row - 1 - _NEARBY, row + 1 + _NEARBY):
        if (closed or 0 <= i < spans) and not row - 1 <= i <= row:
            usual = max(usual, chords[i % spans])
    if reach <= _STRAY * usual:
        return False
    if behind and ahead:
        return 0.5 * _STRAY * _distance(points, row - 1, row + 1) < reach
    # An end may be a long straight, or the way back to the start, and then is no mistake.
    inward, gap = 1 if ahead else -1, _distance(points, 0, spans)
    turn = _product(points, row, row + inward, row + inward, row + 2 * inward)
    back = turn < -0.5 * reach * _distance(points, row + inward, row + 2 * inward)
    return gap > TWIN * usual and (back or gap < 2.0 * usual)


@kernel
def find_oddities(points: Floats2, chords: Floats1) -> tuple[int, int, int]:
    """The first chord between twins and how many more join them; and the first stray row; or -1."""
    spans, total, shortest, longest = len(chords), 0.0, math.inf, 0.0
    for i in range(spans):
        total, shortest = total + chords[i], min(shortest, chords[i])
        longest = max(longest, chords[i])
    twins, run, stray = -1, 0, -1
    for i in range(spans if shortest < TWIN * longest else 0):
        if i == 0 or chords[i] < TWIN * chords[i - 1]:
            run = _twin_chords(points, chords, i)
            if run:
                twins = i
                break
    least = _STRAY * (total - 2.0 * longest) / spans
    for row in range(len(points) if spans > 2 * _NEARBY and longest > least else 0):
        if chords[min(row, spans - 1)] > least and _is_stray(points, chords, row, total):
            stray = row
            break
    return twins, run, stray


@kernel
def mark_twins(points: Floats2, chords: Floats1, twins: Bools1) -> None:
    """Set `twins`, which starts false, for each chord between near twins."""
    for i in range(len(chords)):
        if i == 0 or chords[i] < TWIN * chords[i - 1]:
            for k in range(i, i + _twin_chords(points, chords, i)):
                twins[k % len(chords)] = True


@kernel
def gather_neighbours(points: Floats2, closed: bool, within: float) -> None:
    """Move each point onto the one before, if that is near enough. An open end stays where it is.

    The one before has been moved already, so a run of close points is thinned and not lost.
    """
    count, first = len(points), 0
    for i in range(1, count):
        if _distance(points, first, i) > within:
            first = i
        elif not closed and first and i == count - 1:
            for k in range(first, i):
                _copy(points, i, k)
        else:
            _copy(points, first, i)
    last = count - 1
    while closed and last and _distance(points, 0, last) <= within:
        _copy(points, 0, last)
        last -= 1


@helper
def _copy(points: Floats, source: int, target: int) -> None:
    for axis in range(points.shape[1]):
        points[target, axis] = points[source, axis]
