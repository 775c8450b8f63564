"""The places where plane arcs meet at an angle. `kernels.planar.box_tree` says what an arc is.

Two arcs are halved until their Bézier points show them to be apart, or until both are so flat
that Newton's method finds the meeting. Each arc must advance steadily along its own chord.
"""

import math
from typing import Any

import numpy as np

from batten.arrays import Floats, Floats2, Floats3, Floats4, Ints1, Ints2
from batten.kernels.planar.box_tree import (
    CHILD,
    FIRST,
    HALF_LENGTH,
    HALF_WIDTH,
    WEIGHT,
    X,
    Y,
    cannot_cross,
)
from batten.kernels.runtime.jit import helper, inline, kernel

ARC, UNIT, HEADING, ALONG = range(4)
"""What is noted of each of a meeting's two arcs. ALONG is the distance from the arc's start."""
MEETING_COLUMNS = 4

LEAST_ANGLE = 1e-7
"""Arcs that meet at less than this many radians run along each other."""

PAIR_ROOM = 2048  # A tree over doubles is under 300 deep, and a pair of arcs is halved less often.

_FLAT = 1e-4  # Width over length, at which an arc is halved no more.
_NARROWEST = 2.0**-40

# A part of an arc is its Bézier points and one more row, which holds these.
_START, _EXTENT = range(2)


@inline
def _length(x: float, y: float) -> float:
    return math.sqrt(x * x + y * y)


@inline
def _chord(part: Floats) -> tuple[float, float, float]:
    """Its unit direction and its length."""
    last = len(part) - 2
    x, y = part[last, X] - part[0, X], part[last, Y] - part[0, Y]
    length = _length(x, y) + 1e-300
    return x / length, y / length, length


@inline
def _shadow(part: Floats, x: float, y: float) -> tuple[float, float]:
    """The range that a part covers along a direction."""
    low, high = math.inf, -math.inf
    for k in range(len(part) - 1):
        value = part[k, X] * x + part[k, Y] * y
        low, high = min(low, value), max(high, value)
    return low, high


@helper
def _gap(a: Floats, b: Floats, x: float, y: float) -> float:
    """How far apart two parts are along a direction. It is negative where they overlap."""
    a_low, a_high = _shadow(a, x, y)
    b_low, b_high = _shadow(b, x, y)
    return max(a_low - b_high, b_low - a_high)


@inline
def _apart_by(a: Floats, i: int, b: Floats, j: int) -> float:
    distance: float = abs(a[i, X] - b[j, X]) + abs(a[i, Y] - b[j, Y])
    return distance


@helper
def _cannot_meet(a: Floats, b: Floats, noise: float) -> bool:
    """The parts are apart, or one only carries on from the other, or they are the same."""
    last = len(a) - 2
    ax, ay, length = _chord(a)
    bx, by, _ = _chord(b)
    joined = min(_apart_by(a, last, b, 0), _apart_by(a, 0, b, last)) <= noise
    onward = _length(ax + bx, ay + by)
    if joined and onward > 0.0 and _gap(a, b, (ax + bx) / onward, (ay + by) / onward) >= -noise:
        return True
    forwards = backwards = 0.0
    for k in range(last + 1):
        forwards += _apart_by(a, k, b, k) + length * abs(a[k, WEIGHT] - b[k, WEIGHT])
        backwards += _apart_by(a, k, b, last - k) + length * abs(a[k, WEIGHT] - b[last - k, WEIGHT])
    if min(forwards, backwards) <= 0.1 * LEAST_ANGLE * length + noise:
        return True
    return _gap(a, b, -ay, ax) > noise or _gap(a, b, -by, bx) > noise or _gap(a, b, ax, ay) > noise


@helper
def _length_and_width(part: Floats) -> tuple[float, float]:
    x, y, length = _chord(part)
    low, high = _shadow(part, -y, x)
    return length, high - low


@inline
def _curvature(part: Floats) -> float:
    """Roughly, for a flat part."""
    length, width = _length_and_width(part)
    return 8.0 * (width / length) / length


@inline
def _roughness(part: Floats, noise: float) -> float:
    """The part's length, or 0 if it is flat enough."""
    length, width = _length_and_width(part)
    flat = width <= _FLAT * length + noise or part[len(part) - 1, _EXTENT] <= _NARROWEST
    return 0.0 if flat else length


@helper
def _copy(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        for column in range(3):
            target[k, column] = source[k, column]


@helper
def _blend(part: Floats, count: int, unit: float) -> None:
    """One round of de Casteljau's rule on the first `count` legs, in place."""
    for k in range(count):
        weight = (1.0 - unit) * part[k, WEIGHT] + unit * part[k + 1, WEIGHT]
        share = unit * part[k + 1, WEIGHT] / weight
        part[k, X] += share * (part[k + 1, X] - part[k, X])
        part[k, Y] += share * (part[k + 1, Y] - part[k, Y])
        part[k, WEIGHT] = weight


@helper
def _halve(part: Floats, early: Floats) -> None:
    """Leave the later half in `part`."""
    last = len(part) - 2
    for k in range(last + 1):
        for column in range(3):
            early[k, column] = part[0, column]
        _blend(part, last - k, 0.5)
    extent = 0.5 * part[last + 1, _EXTENT]
    early[last + 1, _START] = part[last + 1, _START]
    part[last + 1, _START] += extent
    early[last + 1, _EXTENT] = part[last + 1, _EXTENT] = extent


@helper
def _evaluate(part: Floats, unit: float, spare: Floats) -> tuple[float, float, float, float]:
    """Point and velocity. A trace of the chord gives a direction where the part stands still."""
    last = len(part) - 2
    _copy(part, spare)
    for count in range(last, 1, -1):
        _blend(spare, count, unit)
    x, y = spare[1, X] - spare[0, X], spare[1, Y] - spare[0, Y]
    weight = (1.0 - unit) * spare[0, WEIGHT] + unit * spare[1, WEIGHT]
    share, rate = unit * spare[1, WEIGHT] / weight, last * spare[0, WEIGHT] * spare[1, WEIGHT]
    rate /= weight * weight
    return (
        spare[0, X] + share * x,
        spare[0, Y] + share * y,
        rate * x + 1e-12 * (part[last, X] - part[0, X]),
        rate * y + 1e-12 * (part[last, Y] - part[0, Y]),
    )


@inline
def _note(part: Floats, unit: float, heading: float, record: Floats) -> None:
    record[UNIT] = part[len(part) - 1, _START] + unit * part[len(part) - 1, _EXTENT]
    record[HEADING] = heading


@inline
def _within(unit: float) -> float:
    return min(max(unit, 0.0), 1.0)


@inline
def _foot(x: float, y: float, along_x: float, along_y: float) -> float:
    """The multiple of a direction that comes nearest to a point."""
    return (x * along_x + y * along_y) / (along_x * along_x + along_y * along_y)


@helper
def _solve(
    a: Floats, b: Floats, noise: float, spare: Floats, meeting: Floats
) -> tuple[float, float]:
    """Newton's method on two flat parts. Returns where they meet at an angle, or else NaNs."""
    u = v = 0.5
    last = len(a) - 1
    # Round-off alone would let two bends that only touch meet at this angle.
    least = max(LEAST_ANGLE, 4.0 * math.sqrt(noise * (_curvature(a) + _curvature(b))))
    for _ in range(48):  # Enough for the crawl to an end of zero speed.
        px, py, ax, ay = _evaluate(a, u, spare)
        qx, qy, bx, by = _evaluate(b, v, spare)
        x, y, turn = qx - px, qy - py, ax * by - ay * bx
        a_speed, b_speed = _length(ax, ay), _length(bx, by)
        doubt = 4.0 * noise * (a_speed * b[last, _EXTENT] + b_speed * a[last, _EXTENT])
        if abs(turn) <= least * a_speed * b_speed + doubt:
            break
        # Where one part ends short of the meeting, the other goes to its place nearest that end.
        next_u = _within(u + (x * by - y * bx) / turn)
        next_v = _within(v + _foot((next_u - u) * ax - x, (next_u - u) * ay - y, bx, by))
        next_u = _within(u + _foot((next_v - v) * bx + x, (next_v - v) * by + y, ax, ay))
        if _length(x, y) <= noise:
            _note(a, next_u, math.atan2(ay, ax), meeting[0])
            _note(b, next_v, math.atan2(by, bx), meeting[1])
            return px, py
        if abs(next_u - u) * a_speed + abs(next_v - v) * b_speed <= 0.25 * noise:
            break
        u, v = next_u, next_v
    return math.nan, math.nan


@helper
def _meet_arcs(
    arcs: Floats, a: int, b: int, noise: float, parts: Floats, meetings: Floats, count: int
) -> tuple[int, int]:
    """Add the meetings of two arcs. Returns the new count, and the work in pairs of boxes."""
    terms, spare = arcs.shape[1], parts[len(parts) - 1, 0]
    for side in range(2):
        _copy(arcs[b if side else a], parts[0, side])
        parts[0, side, terms, _START], parts[0, side, terms, _EXTENT] = 0.0, 1.0
    top = work = 0
    while top >= 0 and count < len(meetings):
        work += terms
        one, other = parts[top, 0], parts[top, 1]
        if _cannot_meet(one, other, noise):
            top -= 1
            continue
        roughness, other_roughness = _roughness(one, noise), _roughness(other, noise)
        if roughness + other_roughness > 0.0:
            side = 1 if other_roughness > roughness else 0
            _halve(parts[top, side], parts[top + 1, side])
            _copy(parts[top, 1 - side], parts[top + 1, 1 - side])
            top += 1
            continue
        x, y = _solve(one, other, noise, spare, meetings[count])
        if not math.isnan(x):
            for side in range(2):
                arc = b if side else a
                meetings[count, side, ARC] = arc
                meetings[count, side, ALONG] = _length(x - arcs[arc, 0, X], y - arcs[arc, 0, Y])
            count += 1
        work += 3 * terms * terms
        top -= 1
    return count, work


@kernel
def find_meetings(
    arcs: Floats3,
    order: Ints1,
    nodes: Ints2,
    boxes: Floats2,
    noise: float,
    budget: int,
    pairs: Ints2,
    parts: Floats4,
    meetings: Floats3,
) -> int:
    """Walk the tree against itself. Returns the count of meetings, or -1 past the budget of work.

    `pairs` and `parts` are room for two stacks. One meeting may be listed several times. The walk
    ends early if `meetings` fills up.
    """
    pairs[0, 0] = pairs[0, 1] = 0
    top = 0
    count: Any = np.int64(0)  # A plain 0 would have its callee compiled twice.
    while top >= 0 and count < len(meetings):
        budget -= 1
        if budget < 0:
            return -1
        a, b = pairs[top, 0], pairs[top, 1]
        top -= 1
        if cannot_cross(boxes, a, b, noise) or cannot_cross(boxes, b, a, noise):
            continue
        a_size = boxes[a, HALF_LENGTH] + boxes[a, HALF_WIDTH]
        b_size = boxes[b, HALF_LENGTH] + boxes[b, HALF_WIDTH]
        if nodes[a, CHILD] == 0 or (nodes[b, CHILD] != 0 and b_size > a_size):
            a, b = b, a
        child = nodes[a, CHILD]
        if child != 0:
            for k in range(3 if a == b else 2):
                top += 1
                pairs[top, 0] = child + (k & 1)
                pairs[top, 1] = child + min(k, 1) if a == b else b
        elif a != b:
            one, other = order[nodes[a, FIRST]], order[nodes[b, FIRST]]
            count, work = _meet_arcs(arcs, one, other, noise, parts, meetings, count)
            budget -= work
    return int(count)
