"""Where a spline through timed points invents travel, and velocities that do not.

A cubic span stays on its chord, and never backs up, if both of its inner Bézier points are on that
chord (Fritsch and Carlson, 1980). As in Hyman's filter (1983), a spline's velocity is replaced
only where it breaks such a bound. The bound is waived where the points themselves show a smooth
acceleration that calls for the swing, as at the top of a throw.

There is one time more than points if the curve is closed. Indices then wrap.
"""

import math

from batten.arrays import Bools1, Floats, Floats1, Floats2
from batten.kernels.runtime.jit import helper, inline, kernel

SWING = 0.5
"""How far a Bézier point may be from its chord, in the shorter of the chords that meet there,
beside a gap. Points round a triangle, the coarsest of even turns, need 0.29."""

NEGLIGIBLE = 1e-3
"""Less travel than this, in usual chords, is not worth a change of the curve."""

_GAP = 4.0  # A step of time that is so many times its neighbour is a gap, or a halt.
_KEYED_SWING = 1.0  # Away from gaps, a bend so wide is just that of a few key frames.
_SLIGHT = 0.1  # A Bézier point this near, in its own chord, adds under 1% to the length.
_ONWARD = 0.5  # The cosine of a turn under which nothing can call for backing up.
_IRREGULAR = 0.45  # Where even motion stops or turns back at once, the share missed is 0.5 or more.


@inline
def _duration(times: Floats, span: int) -> float:
    span %= len(times) - 1
    return float(times[span + 1] - times[span])


@helper
def _is_at_gap(times: Floats, node: int) -> bool:
    past, future = _duration(times, node - 1), _duration(times, node)
    return max(past, future) > _GAP * min(past, future)


@inline
def _edge(points: Floats, span: int, axis: int) -> float:
    return float(points[(span + 1) % len(points), axis] - points[span % len(points), axis])


@helper
def _product(points: Floats, span: int, other: int) -> float:
    """The dot product of two chords."""
    total = 0.0
    for axis in range(points.shape[1]):
        total += _edge(points, span, axis) * _edge(points, other, axis)
    return total


@helper
def _acceleration(points: Floats, times: Floats, node: int, axis: int) -> float:
    """That of the parabola through a point and its neighbours."""
    past, future = _duration(times, node - 1), _duration(times, node)
    change = _edge(points, node, axis) / future - _edge(points, node - 1, axis) / past
    return 2.0 * change / (past + future)


@helper
def _is_regular(points: Floats, times: Floats, velocities: Floats, node: int) -> bool:
    """Whether the acceleration follows from its neighbours', and the velocity agrees with it."""
    count, closed = len(points), len(points) < len(times)
    if count < 5:
        return False
    inner = node if closed else min(max(node, 1), count - 2)
    middle = node if closed else min(max(node, 2), count - 3)
    if node != middle and _is_at_gap(times, inner):  # Too little is known past it to foretell it.
        return False
    past, future = _duration(times, inner - 1), _duration(times, inner)
    both = _duration(times, middle - 1) + _duration(times, middle)
    early, late = _duration(times, middle - 2) + both, both + _duration(times, middle + 1)
    share, lead = late / (early + late), 0.0 if closed else times[node] - times[inner]
    unit = both * both  # Squares of accelerations could overflow; those of distances cannot.
    before = here = after = miss = slip = 0.0
    for axis in range(points.shape[1]):
        a = unit * _acceleration(points, times, middle - 1, axis)
        b = unit * _acceleration(points, times, middle, axis)
        c = unit * _acceleration(points, times, middle + 1, axis)
        before, here, after = before + a * a, here + b * b, after + c * c
        miss += (b - share * a - (1.0 - share) * c) ** 2
        parabola = _edge(points, inner, axis) / future
        parabola += _acceleration(points, times, inner, axis) * (lead - 0.5 * future)
        slip += ((velocities[node % count, axis] - parabola) * unit / min(past, future)) ** 2
    if node != middle:  # Near an end the test is one of extrapolation.
        miss /= (2.0 * (share if node < middle else 1.0 - share)) ** 2
    bound = _IRREGULAR**2 * max(here, min(before, after))
    return miss <= bound and slip <= max(here, before, after)


@helper
def _is_faulty(points: Floats, times: Floats, velocities: Floats, node: int, usual: float) -> bool:
    """Whether the velocity at a point makes a span on either side of it invent travel."""
    spans, closed = len(times) - 1, len(points) < len(times)
    inner = node if closed else min(max(node, 1), spans - 1)
    behind = math.sqrt(_product(points, inner - 1, inner - 1))
    ahead = math.sqrt(_product(points, inner, inner))
    onward = _product(points, inner - 1, inner) > _ONWARD * behind * ahead
    room = (SWING if _is_at_gap(times, inner) else _KEYED_SWING) * min(behind, ahead)
    for span in range(node - 1, node + 1):
        if not closed and not 0 <= span < spans:
            continue
        chord, third = ahead if span == inner else behind, _duration(times, span) / 3.0
        along = square = 0.0
        for axis in range(points.shape[1]):
            handle = third * velocities[node, axis]
            along += handle * _edge(points, span, axis)
            square += handle * handle
        along = along / chord if chord > 0.0 else 0.0
        beyond = max(-along, along - chord, 0.0)
        away = math.sqrt(max(square - along * along, 0.0) + beyond * beyond)
        slack = NEGLIGIBLE * usual if chord > NEGLIGIBLE**2 * usual else 0.0  # A halt is exact.
        swing = max(room, min(_SLIGHT * chord, SWING * usual), slack)
        if away > swing or (onward and beyond > slack):
            for end in range(span, span + 2):
                if not _is_regular(points, times, velocities, end):
                    return True
    return False


@helper
def _usual_chord(points: Floats, spans: int) -> float:
    """The mean is of their roots, so that a gap counts for little."""
    total = 0.0
    for span in range(spans):
        total += math.sqrt(math.sqrt(_product(points, span, span)))
    return (total / spans) ** 2


@helper
def _set_safe(points: Floats, times: Floats, node: int, velocities: Floats) -> None:
    """A velocity from the point before to the point after, with the harmonic mean of the speeds.

    The longer chord so sets the direction, and the slower one the speed.
    """
    spans, closed = len(times) - 1, len(points) < len(times)
    behind, ahead = node - 1 if closed else max(node - 1, 0), min(node, spans - 1)
    mixed = _product(points, behind, ahead)
    back, forth = _product(points, behind, behind) + mixed, _product(points, ahead, ahead) + mixed
    rate = 0.0
    if back > 0.0 and forth > 0.0:
        slowness = _duration(times, behind) / back + _duration(times, ahead) / forth
        rate = 2.0 / (slowness * (back + forth))
    for axis in range(points.shape[1]):
        velocities[node, axis] = rate * (_edge(points, behind, axis) + _edge(points, ahead, axis))


@kernel
def limit_velocities(points: Floats2, times: Floats1, velocities: Floats2, changed: Bools1) -> int:
    """Replace the velocities that invent travel, mark them, and count them. Needs two spans."""
    usual, found = _usual_chord(points, len(times) - 1), 0
    for node in range(len(points)):
        changed[node] = _is_faulty(points, times, velocities, node, usual)
    for node in range(len(points)):
        if changed[node]:
            _set_safe(points, times, node, velocities)
            found += 1
    return found


@helper
def invents_travel(
    points: Floats, knots: Floats, closed: bool, control: Floats, velocities: Floats
) -> bool:
    """Whether `limit_velocities` would change the cubic that `solve_cubic` has made.

    `velocities` is work space with a row for each point.
    """
    spans = len(points) - (0 if closed else 1)
    if spans < 2:
        return False
    for i in range(len(points)):
        past, future = knots[i + 3] - knots[i + 2], knots[i + 4] - knots[i + 3]
        back = 3.0 * future / (past + future) / (knots[i + 4] - knots[i + 1])
        forth = 3.0 * past / (past + future) / (knots[i + 5] - knots[i + 2])
        for axis in range(points.shape[1]):
            here = control[i + 1, axis]
            velocities[i, axis] = back * (here - control[i, axis])
            velocities[i, axis] += forth * (control[i + 2, axis] - here)
    times, usual = knots[3 : spans + 4], _usual_chord(points, spans)
    node = 0
    while node < len(points) and not _is_faulty(points, times, velocities, node, usual):
        node += 1
    return node < len(points)
