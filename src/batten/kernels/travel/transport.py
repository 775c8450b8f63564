"""Carrying a normal along a space curve without letting it spin about the tangent.

The shortest rotation from a tangent T0 to a later one T carries the normal but for a twist: the
area that the tangent sweeps on the unit sphere, or the integral of T0 . (T x dT) / (1 + T0 . T).
Spans are cut into pieces whose velocity stays within half of its size on a complex disc. There the
integrand is analytic, and a Gauss rule converges as `kernels.length.quadrature` explains.

The table has a row for each piece, with the frame at its start, and a last row for the curve's end.
A piece with no extent is a rest: the curve all but stops there, and has no direction to trust.
"""

import math

from batten.arrays import Floats, Floats1, Floats2, Floats3, Ints1
from batten.kernels.length.pieces import EXTENT, SPAN, START
from batten.kernels.length.quadrature import RADIUS
from batten.kernels.numerics.gauss import gauss_rule
from batten.kernels.numerics.polynomials import PRODUCT_TERMS, recentre, variation
from batten.kernels.numerics.vectors import (
    Vector,
    across,
    cross,
    direction,
    dot,
    load,
    norm,
    plus,
    scaled,
    store,
)
from batten.kernels.runtime.jit import helper, kernel
from batten.kernels.runtime.scratch import Scratch, scratch
from batten.kernels.spline.cusps import load_velocity

TANGENT, NORMAL, COLUMNS = 3, 6, 9

Velocity = tuple[Scratch, Scratch, Scratch]

_ABSCISSAE, _GAUSS_WEIGHTS = gauss_rule(8)
_RESTING = 1e-6  # A share of the span's speed. Any slower, a direction has under ten good digits.
_REVERSED, _REVERSED_AT_REST = 1e-9, 1e-3  # Directions that add up to less than this are opposite.


@helper
def _load(
    coefficients: Floats, weights: Floats, span: int, velocity: Velocity
) -> tuple[int, float]:
    """A span's velocity, scaled to a size of 1. Returns its terms, and the size that it had."""
    terms, size = 0, 0.0
    for axis in range(3):
        terms = load_velocity(coefficients, weights, span, axis, velocity[axis])
        for k in range(terms):
            size = max(size, abs(velocity[axis][k]))
    for axis in range(3):
        for k in range(terms):
            velocity[axis][k] /= size
    return terms, size


@helper
def _term(velocity: Velocity, k: int) -> Vector:
    return velocity[0][k], velocity[1][k], velocity[2][k]


@helper
def _motion(velocity: Velocity, terms: int, unit: float) -> tuple[Vector, Vector]:
    """The velocity and its derivative."""
    value, slope = _term(velocity, terms - 1), (0.0, 0.0, 0.0)
    for k in range(terms - 2, -1, -1):
        value, slope = plus(_term(velocity, k), unit, value), plus(value, unit, slope)
    return value, slope


@helper
def _about(velocity: Velocity, terms: int, centre: float, scale: float, local: Velocity) -> None:
    for axis in range(3):
        for k in range(terms):
            local[axis][k] = velocity[axis][k]
        recentre(local[axis], terms, centre, scale)


@helper
def _next_piece(
    velocity: Velocity, terms: int, start: float, extent: float, local: Velocity
) -> tuple[float, bool]:
    """Halve an extent until the piece is steady or a rest. Returns it, and whether it is steady."""
    while True:
        _about(velocity, terms, start + 0.5 * extent, 0.5 * extent, local)
        speed, sway = norm(_term(local, 0)), 0.0
        for axis in range(3):
            sway = math.hypot(sway, variation(local[axis], terms, RADIUS))
        if speed + sway <= _RESTING or sway <= 0.5 * speed:
            return extent, speed + sway > _RESTING
        extent *= 0.5


@helper
def _twist(velocity: Velocity, terms: int, start: float, stop: float, tangent: Vector) -> float:
    total, half = 0.0, 0.5 * (stop - start)
    for j in range(len(_ABSCISSAE)):
        value, slope = _motion(velocity, terms, start + half * (1.0 + _ABSCISSAE[j]))
        speed = norm(value)
        sweep = dot(tangent, cross(value, slope)) / (speed * (speed + dot(tangent, value)))
        total += _GAUSS_WEIGHTS[j] * sweep
    return half * total


@helper
def _swing(normal: Vector, old: Vector, new: Vector) -> Vector:
    """The normal after the shortest rotation between two tangents that are far from opposite."""
    return plus(normal, -dot(normal, new) / (1.0 + dot(old, new)), plus(old, 1.0, new))


@helper
def _turn(normal: Vector, old: Vector, new: Vector, twist: float) -> Vector:
    """The same for any two tangents, and then a twist. Opposites swing by way of the normal."""
    middle = plus(old, 1.0, new)
    middle = direction(middle) if norm(middle) > _REVERSED else normal
    normal = direction(across(_swing(_swing(normal, old, middle), middle, new), new))
    return plus(scaled(normal, math.cos(twist)), math.sin(twist), cross(new, normal))


@helper
def _enter(normal: Vector, old: Vector, local: Velocity, terms: int, rested: bool) -> Vector:
    """The normal at a piece's start. Where the curve turns about, it swings by way of the bend."""
    new = direction(_term(local, 0))
    if norm(plus(old, 1.0, new)) <= (_REVERSED_AT_REST if rested else _REVERSED):
        middle = normal
        for k in range(terms - 1, 0, -1):
            bend = across(_term(local, k), new)
            middle = direction(bend) if norm(bend) > 100 * _RESTING else middle
        normal, old = _swing(normal, old, middle), middle
    return _turn(normal, old, new, 0.0)


@helper
def _record(
    table: Floats, row: int, piece: tuple[int, float, float], tangent: Vector, normal: Vector
) -> int:
    if row < len(table):
        table[row, SPAN], table[row, START], table[row, EXTENT] = piece
        store(table[row], TANGENT, tangent)
        store(table[row], NORMAL, normal)
    return row + 1


@kernel
def tabulate_frames(
    coefficients: Floats3, weights: Floats2, floor: float, first: Floats2, table: Floats2
) -> int:
    """Fill the table from the `first` tangent and normal. Rows that do not fit are only counted."""
    velocity = scratch(0.0, PRODUCT_TERMS), scratch(0.0, PRODUCT_TERMS), scratch(0.0, PRODUCT_TERMS)
    local = scratch(0.0, PRODUCT_TERMS), scratch(0.0, PRODUCT_TERMS), scratch(0.0, PRODUCT_TERMS)
    tangent, normal, count, resting = load(first[0], 0), load(first[1], 0), 0, False
    for span in range(len(coefficients) - 1):
        terms, size = _load(coefficients, weights, span, velocity)
        start, extent, steady = 0.0, 1.0, False
        while start < 1.0:
            if size > floor:
                extent = min(2.0 * extent, 1.0 - start)
                extent, steady = _next_piece(velocity, terms, start, extent, local)
            if steady:
                _about(velocity, terms, start, 1.0, local)
                normal = _enter(normal, tangent, local, terms, resting)
                old = direction(_term(local, 0))
                count = _record(table, count, (span, start, extent), old, normal)
                tangent = direction(_motion(velocity, terms, start + extent)[0])
                twist = _twist(velocity, terms, start, start + extent, old)
                normal = _turn(normal, old, tangent, twist)
            elif not resting:
                count = _record(table, count, (span, start, 0.0), tangent, normal)
            start, resting = start + extent, not steady
    return _record(table, count, (len(coefficients) - 1, 0.0, 0.0), tangent, normal)


@kernel
def normals_at(
    coefficients: Floats3,
    weights: Floats2,
    table: Floats2,
    rows: Ints1,
    units: Floats1,
    tangents: Floats2,
    normals: Floats2,
) -> None:
    """The carried normal at each place, given its row of the table and its tangent."""
    velocity = scratch(0.0, PRODUCT_TERMS), scratch(0.0, PRODUCT_TERMS), scratch(0.0, PRODUCT_TERMS)
    for i in range(len(rows)):
        piece, tangent, twist = table[rows[i]], load(tangents[i], 0), 0.0
        if piece[EXTENT] > 0.0:
            terms, _ = _load(coefficients, weights, int(piece[SPAN]), velocity)
            twist = _twist(velocity, terms, piece[START], units[i], load(piece, TANGENT))
        else:  # In a rest, the tangent tells which side of the turn the place is on.
            following = table[min(rows[i] + 1, len(table) - 1)]
            if dot(load(following, TANGENT), tangent) > dot(load(piece, TANGENT), tangent):
                piece = following
        store(normals[i], 0, _turn(load(piece, NORMAL), load(piece, TANGENT), tangent, twist))
