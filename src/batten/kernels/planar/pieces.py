"""Pieces of the parts that `kernels.planar.box_tree` describes: halving, bounding, evaluating.

A piece is its Bézier points and one more row, which says where in its part it lies.
"""

import math

from batten.arrays import Floats
from batten.kernels.planar.box_tree import WEIGHT, X, Y
from batten.kernels.runtime.jit import helper, inline

START, EXTENT = range(2)

PART, UNIT, HEADING, AT_X, AT_Y, KIND = range(6)
"""What is noted of each of the two parts at a *contact*, which is a point that they share."""
CONTACT_COLUMNS = 6

OVERLAP, END, TOUCH, CROSSING = range(4)
"""The kinds of contact, from the surest of its place to the least. Overlaps come in pairs."""

_FLAT = 1e-4  # Width over length, at which a piece is halved no more.
_NARROWEST = 2.0**-40


@inline
def norm(x: float, y: float) -> float:
    return math.sqrt(x * x + y * y)


@inline
def within(unit: float) -> float:
    return min(max(unit, 0.0), 1.0)


@inline
def chord(piece: Floats) -> tuple[float, float, float]:
    """Its unit direction and its length."""
    last = len(piece) - 2
    x, y = piece[last, X] - piece[0, X], piece[last, Y] - piece[0, Y]
    length = norm(x, y) + 1e-300
    return x / length, y / length, length


@inline
def shadow(piece: Floats, x: float, y: float) -> tuple[float, float]:
    """The range that a piece covers along a direction."""
    low, high = math.inf, -math.inf
    for k in range(len(piece) - 1):
        value = piece[k, X] * x + piece[k, Y] * y
        low, high = min(low, value), max(high, value)
    return low, high


@helper
def length_and_width(piece: Floats) -> tuple[float, float]:
    x, y, length = chord(piece)
    low, high = shadow(piece, -y, x)
    return length, high - low


@inline
def roughness(piece: Floats, noise: float) -> float:
    """The piece's length, or 0 if it is flat enough."""
    length, width = length_and_width(piece)
    flat = width <= _FLAT * length + noise or piece[len(piece) - 1, EXTENT] <= _NARROWEST
    return 0.0 if flat else length


@helper
def copy(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        for column in range(3):
            target[k, column] = source[k, column]


@helper
def _blend(piece: Floats, count: int, unit: float) -> None:
    """One round of de Casteljau's rule on the first `count` legs, in place."""
    for k in range(count):
        weight = (1.0 - unit) * piece[k, WEIGHT] + unit * piece[k + 1, WEIGHT]
        share = unit * piece[k + 1, WEIGHT] / weight
        piece[k, X] += share * (piece[k + 1, X] - piece[k, X])
        piece[k, Y] += share * (piece[k + 1, Y] - piece[k, Y])
        piece[k, WEIGHT] = weight


@helper
def halve(piece: Floats, early: Floats) -> None:
    """Leave the later half in `piece`."""
    last = len(piece) - 2
    for k in range(last + 1):
        for column in range(3):
            early[k, column] = piece[0, column]
        _blend(piece, last - k, 0.5)
    extent = 0.5 * piece[last + 1, EXTENT]
    early[last + 1, START] = piece[last + 1, START]
    piece[last + 1, START] += extent
    early[last + 1, EXTENT] = piece[last + 1, EXTENT] = extent


@helper
def evaluate(piece: Floats, unit: float, spare: Floats) -> tuple[float, float, float, float]:
    """Point and velocity. A trace of the chord gives a direction where the piece stands still."""
    last = len(piece) - 2
    copy(piece, spare)
    for count in range(last, 1, -1):
        _blend(spare, count, unit)
    x, y = spare[1, X] - spare[0, X], spare[1, Y] - spare[0, Y]
    weight = (1.0 - unit) * spare[0, WEIGHT] + unit * spare[1, WEIGHT]
    share, rate = unit * spare[1, WEIGHT] / weight, last * spare[0, WEIGHT] * spare[1, WEIGHT]
    rate /= weight * weight
    return (
        spare[0, X] + share * x,
        spare[0, Y] + share * y,
        rate * x + 1e-12 * (piece[last, X] - piece[0, X]),
        rate * y + 1e-12 * (piece[last, Y] - piece[0, Y]),
    )


@helper
def note(
    a: Floats, u: float, b: Floats, v: float, kind: float, spare: Floats, contact: Floats
) -> None:
    """Fill in a contact between two pieces, but for the numbers of their parts."""
    for side in range(2):
        piece, unit = (b, v) if side else (a, u)
        x, y, along_x, along_y = evaluate(piece, unit, spare)
        last = len(piece) - 1
        contact[side, UNIT] = piece[last, START] + unit * piece[last, EXTENT]
        contact[side, HEADING] = math.atan2(along_y, along_x)
        contact[side, AT_X], contact[side, AT_Y], contact[side, KIND] = x, y, kind
