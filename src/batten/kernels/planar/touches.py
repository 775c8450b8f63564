"""Contacts at no angle, which Newton's method cannot find: touches, ends and overlaps."""

from batten.arrays import EPSILON, Floats
from batten.kernels.planar.box_tree import X, Y
from batten.kernels.planar.pieces import (
    CROSSING,
    END,
    OVERLAP,
    TOUCH,
    chord,
    evaluate,
    norm,
    note,
    roughness,
    within,
)
from batten.kernels.runtime.jit import helper, inline
from batten.kernels.runtime.scratch import scratch

MOST_AT_ONCE = 8
"""No helper here notes more contacts than this."""

# Bends that share less than this of their length only touch, however long round-off makes it seem.
_LEAST_OVERLAP = 1e-3
_SHORTEST_OVERLAP = 1e-7  # The root of round-off: any two bends coincide for so long at a touch.


@helper
def _abreast(piece: Floats, x: float, y: float, spare: Floats) -> tuple[float, float, float, float]:
    """The place that is as far along the chord as a point, or else the nearer end.

    Returns its unit, its distance from the point, how far the point is to its left, and its slope.
    """
    along_x, along_y, length = chord(piece)
    unit = within(((x - piece[0, X]) * along_x + (y - piece[0, Y]) * along_y) / length)
    low, high = 0.0, 1.0
    px = py = vx = vy = 0.0
    for _ in range(64):
        px, py, vx, vy = evaluate(piece, unit, spare)
        miss = (x - px) * along_x + (y - py) * along_y
        low, high = (unit, high) if miss > 0.0 else (low, unit)
        if abs(miss) <= 2 * EPSILON or high - low <= EPSILON:
            break
        unit += miss / (vx * along_x + vy * along_y)
        if not low < unit < high:
            unit = 0.5 * (low + high)
    left = (y - py) * along_x - (x - px) * along_y
    slope = (vy * along_x - vx * along_y) / (vx * along_x + vy * along_y)
    return unit, norm(x - px, y - py), left, slope


@helper
def _beside(a: Floats, u: float, b: Floats, spare: Floats) -> tuple[float, float, float, float]:
    """`_abreast` on b for a place on a, with the slope of a as seen from b."""
    x, y, vx, vy = evaluate(a, u, spare)
    v, gap, left, slope = _abreast(b, x, y, spare)
    along_x, along_y, _ = chord(b)
    return v, gap, left, (vy * along_x - vx * along_y) / (vx * along_x + vy * along_y) - slope


@helper
def note_ends(
    a: Floats, b: Floats, reach: float, spare: Floats, contacts: Floats, count: int
) -> tuple[int, bool]:
    """Note each end of a piece that lies on the other, or else the two ends of their overlap.

    Returns the new count, and whether they overlap.
    """
    last, first = len(a) - 2, count
    low, low_v, high, high_v = 2.0, 0.0, -1.0, 0.0
    for choice in range(4):
        one, other = (b, a) if choice & 2 else (a, b)
        row = last * (choice & 1)
        unit, gap, _, _ = _abreast(other, one[row, X], one[row, Y], spare)
        if gap <= reach:
            u, v = (unit, float(choice & 1)) if choice & 2 else (float(choice & 1), unit)
            note(a, u, b, v, float(END), spare, contacts[count])
            count += 1
            low, low_v = (u, v) if u < low else (low, low_v)
            high, high_v = (u, v) if u > high else (high, high_v)
    if high <= low or not _coincide(a, low, high, b, reach, spare):
        return count, False
    note(a, low, b, low_v, float(OVERLAP), spare, contacts[first])
    note(a, high, b, high_v, float(OVERLAP), spare, contacts[first + 1])
    return first + 2, True


@inline
def _coincide(a: Floats, low: float, high: float, b: Floats, reach: float, spare: Floats) -> bool:
    start, stop = evaluate(a, low, spare), evaluate(a, high, spare)
    least = 4.0 * reach + _SHORTEST_OVERLAP
    if roughness(a, reach) + roughness(b, reach) > 0.0:
        least += _LEAST_OVERLAP * min(chord(a)[2], chord(b)[2])
    probes = 2 * len(a)
    for k in range(1, probes):
        if _beside(a, low + (high - low) * k / probes, b, spare)[1] > 2.0 * reach:
            return False
    return norm(stop[0] - start[0], stop[1] - start[1]) > least


@helper
def _sign_change(
    a: Floats, low: float, high: float, b: Floats, of_slope: bool, spare: Floats
) -> float:
    """Where on a its side of b changes, or its slope from b, by halving."""
    u, first = low, 0.0
    for halvings in range(54):
        _, _, left, slope = _beside(a, u, b, spare)
        value = slope if of_slope else left
        first = first if halvings else value
        low, high = (u, high) if (value < 0.0) == (first < 0.0) else (low, u)
        u = 0.5 * (low + high)
    return u


@helper
def note_grazes(
    a: Floats, b: Floats, reach: float, spare: Floats, contacts: Floats, count: int
) -> int:
    """Note where two flat and nearly parallel pieces touch or cross. Returns the new count.

    The gap between them has at most one turn. That is a touch if it is level with b, and otherwise
    there may be a crossing to each side of it.
    """
    last = len(b) - 2
    one, other = _abreast(a, b[0, X], b[0, Y], spare), _abreast(a, b[last, X], b[last, Y], spare)
    units = scratch(0.0, 3)
    units[0], units[2] = min(one[0], other[0]), max(one[0], other[0])
    _, _, left, slope = _beside(a, units[0], b, spare)
    _, _, end_left, end_slope = _beside(a, units[2], b, spare)
    rise = (abs(slope) + abs(end_slope)) * min(chord(a)[2], chord(b)[2])
    if left * end_left > 0.0 and min(abs(left), abs(end_left)) > reach + rise:
        return count
    turns = slope * end_slope < 0.0
    units[1] = _sign_change(a, units[0], units[2], b, turns, spare) if turns else units[0]
    before = 0.0
    for k in range(3):
        u = units[k]
        v, gap, left, _ = _beside(a, u, b, spare)
        left = 0.0 if gap <= reach else left
        crosses = before * left < 0.0
        if crosses:
            u = _sign_change(a, units[k - 1], u, b, not crosses, spare)
            v, gap, _, _ = _beside(a, u, b, spare)
        if gap <= reach:
            kind = TOUCH if turns and k == 1 and not crosses else CROSSING
            note(a, u, b, v, float(kind), spare, contacts[count])
            count += 1
        before = left
    return count
