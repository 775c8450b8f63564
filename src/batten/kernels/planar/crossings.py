"""The contacts between plane parts. `kernels.planar.box_tree` says what a part is.

Two parts are halved until their Bézier points show them to be apart, or until both are so flat
that Newton's method finds the crossing. Each part must advance steadily along its own chord.

With a `reach` of 0, only contacts at an angle are found. With more, so are the places at which
parts come that near at no angle.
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
    add_node,
    branch,
    cannot_cross,
    is_leaf,
)
from batten.kernels.planar.pieces import (
    CROSSING,
    EXTENT,
    PART,
    START,
    chord,
    copy,
    evaluate,
    halve,
    length_and_width,
    norm,
    note,
    roughness,
    shadow,
    within,
)
from batten.kernels.planar.touches import MOST_AT_ONCE, note_ends, note_grazes
from batten.kernels.runtime.jit import helper, inline, kernel

LEAST_ANGLE = 1e-7
"""Parts that meet at less than this many radians run along each other."""

PAIR_ROOM = 2048  # A tree over doubles is under 300 deep, and a pair of parts is halved less often.

_GRAZING = 4e-3  # Flat pieces whose chords are at a wider angle are nowhere parallel.


@helper
def _gap(a: Floats, b: Floats, x: float, y: float) -> float:
    """How far apart two pieces are along a direction. It is negative where they overlap."""
    a_low, a_high = shadow(a, x, y)
    b_low, b_high = shadow(b, x, y)
    return max(a_low - b_high, b_low - a_high)


@inline
def _apart_by(one: Floats, other: Floats) -> float:
    distance: float = abs(one[X] - other[X]) + abs(one[Y] - other[Y])
    return distance


@helper
def _carries_on(a: Floats, b: Floats, noise: float) -> bool:
    """One piece starts where the other ends, and they share no other point."""
    last = len(a) - 2
    if min(_apart_by(a[last], b[0]), _apart_by(a[0], b[last])) > noise:
        return False
    ax, ay, _ = chord(a)
    bx, by, _ = chord(b)
    onward = norm(ax + bx, ay + by)
    return onward > 0.0 and _gap(a, b, (ax + bx) / onward, (ay + by) / onward) >= -noise


@inline
def _are_same(a: Floats, b: Floats, noise: float) -> bool:
    last, length = len(a) - 2, chord(a)[2]
    forwards = backwards = 0.0
    for k in range(last + 1):
        forwards += _apart_by(a[k], b[k]) + length * abs(a[k, WEIGHT] - b[k, WEIGHT])
        backwards += _apart_by(a[k], b[last - k]) + length * abs(a[k, WEIGHT] - b[last - k, WEIGHT])
    return min(forwards, backwards) <= 0.1 * LEAST_ANGLE * length + noise


@helper
def _are_apart(a: Floats, b: Floats, near: float) -> bool:
    ax, ay, _ = chord(a)
    bx, by, _ = chord(b)
    return _gap(a, b, -ay, ax) > near or _gap(a, b, -by, bx) > near or _gap(a, b, ax, ay) > near


@inline
def _curvature(piece: Floats) -> float:
    """Roughly, for a flat piece."""
    length, width = length_and_width(piece)
    return 8.0 * (width / length) / length


@inline
def _foot(x: float, y: float, along_x: float, along_y: float) -> float:
    """The multiple of a direction that comes nearest to a point."""
    return (x * along_x + y * along_y) / (along_x * along_x + along_y * along_y)


@helper
def _note_crossing(a: Floats, b: Floats, noise: float, spare: Floats, contact: Floats) -> bool:
    """Newton's method on two flat pieces. Returns whether they meet at an angle."""
    u = v = 0.5
    last = len(a) - 1
    # Round-off alone would let two bends that only touch meet at this angle.
    least = max(LEAST_ANGLE, 4.0 * math.sqrt(noise * (_curvature(a) + _curvature(b))))
    for _ in range(48):  # Enough for the crawl to an end of zero speed.
        px, py, ax, ay = evaluate(a, u, spare)
        qx, qy, bx, by = evaluate(b, v, spare)
        x, y, turn = qx - px, qy - py, ax * by - ay * bx
        a_speed, b_speed = norm(ax, ay), norm(bx, by)
        doubt = 4.0 * noise * (a_speed * b[last, EXTENT] + b_speed * a[last, EXTENT])
        if abs(turn) <= least * a_speed * b_speed + doubt:
            break
        # Where one piece ends short of the crossing, the other goes to its place nearest that end.
        next_u = within(u + (x * by - y * bx) / turn)
        next_v = within(v + _foot((next_u - u) * ax - x, (next_u - u) * ay - y, bx, by))
        next_u = within(u + _foot((next_v - v) * bx + x, (next_v - v) * by + y, ax, ay))
        if norm(x, y) <= noise:
            note(a, next_u, b, next_v, float(CROSSING), spare, contact)
            return True
        if abs(next_u - u) * a_speed + abs(next_v - v) * b_speed <= 0.25 * noise:
            break
        u, v = next_u, next_v
    return False


@helper
def _note_contacts(
    pieces: Floats, in_turn: bool, noise: float, reach: float, contacts: Floats, count: int
) -> tuple[int, int]:
    """Note the contacts of the two parts that start a stack. Returns the count, and the work.

    `in_turn` says that they are neighbours on one curve, whose joint is no contact.
    """
    terms, spare = pieces.shape[2] - 1, pieces[len(pieces) - 1, 0]
    top = work = 0
    while top >= 0 and count + MOST_AT_ONCE <= len(contacts):
        one, other = pieces[top, 0], pieces[top, 1]
        apart, carries_on = _are_apart(one, other, max(noise, reach)), False
        if not apart:
            carries_on = _carries_on(one, other, noise)
            if reach == 0.0:
                apart = _are_same(one, other, noise)
            elif work == 0 and not (in_turn and carries_on):
                count, apart = note_ends(one, other, reach, spare, contacts, count)
        work += terms
        if apart or carries_on:
            top -= 1
            continue
        rough, other_rough = roughness(one, noise), roughness(other, noise)
        if rough + other_rough > 0.0:
            side = 1 if other_rough > rough else 0
            halve(pieces[top, side], pieces[top + 1, side])
            copy(pieces[top, 1 - side], pieces[top + 1, 1 - side])
            top += 1
            continue
        (ax, ay, _), (bx, by, _) = chord(one), chord(other)
        if reach > 0.0 and abs(ax * by - ay * bx) <= _GRAZING:
            count = note_grazes(one, other, reach, spare, contacts, count)
        else:
            count += _note_crossing(one, other, noise, spare, contacts[count])
        work += 3 * terms * terms
        top -= 1
    return count, work


@kernel
def find_contacts(
    parts: Floats3,
    order: Ints1,
    nodes: Ints2,
    boxes: Floats2,
    split: int,
    noise: float,
    reach: float,
    budget: int,
    waiting: int,
    pairs: Ints2,
    pieces: Floats4,
    contacts: Floats3,
) -> int:
    """Walk pairs of nodes down. Returns the count of contacts, or -1 past the budget of work.

    Node 0 is one curve's parts, and node 1 is another's, from `split` on. `order` starts as a plain
    count. `pairs` is a stack on which so many are `waiting`, and `pieces` is room for another. One
    contact may be listed several times. The walk ends early if `contacts` all but fills up.
    """
    top, terms = waiting - 1, parts.shape[1]
    made: Any = np.int64(2)  # A plain number would have its callee compiled twice.
    for node in range(1 + (split < len(parts))):
        add_node(parts, order, node * split, len(parts) if node else split, nodes, boxes, node)
    count: Any = np.int64(0)
    while top >= 0 and count + MOST_AT_ONCE <= len(contacts):
        budget -= 1
        if budget < 0:
            return -1
        a, b = pairs[top, 0], pairs[top, 1]
        top -= 1
        if cannot_cross(boxes, a, b, noise, reach) or cannot_cross(boxes, b, a, noise, reach):
            continue
        a_size = boxes[a, HALF_LENGTH] + boxes[a, HALF_WIDTH]
        b_size = boxes[b, HALF_LENGTH] + boxes[b, HALF_WIDTH]
        if is_leaf(nodes, a) or (not is_leaf(nodes, b) and b_size > a_size):
            a, b = b, a
        if not is_leaf(nodes, a):
            if nodes[a, CHILD] == 0:
                branch(parts, order, noise, nodes, boxes, a, made)
                made += 2
            child = nodes[a, CHILD]
            for k in range(3 if a == b else 2):
                top += 1
                pairs[top, 0] = child + (k & 1)
                pairs[top, 1] = child + min(k, 1) if a == b else b
        elif a != b:
            a, b = order[nodes[a, FIRST]], order[nodes[b, FIRST]]
            a, b, before = min(a, b), max(a, b), count
            for side in range(2):
                copy(parts[b if side else a], pieces[0, side])
                pieces[0, side, terms, START], pieces[0, side, terms, EXTENT] = 0.0, 1.0
            count, work = _note_contacts(pieces, a + 1 == b != split, noise, reach, contacts, count)
            for row in range(before, count):
                contacts[row, 0, PART], contacts[row, 1, PART] = a, b
            budget -= work
    return int(count)
