"""The bending and the length of the cubic through points, with their gradient by its steps.

A span is a Hermite cubic. With its chord as the unit of length, five numbers fix its shape in any
dimension: how far its end derivatives exceed the chord along it, and the dot products of their
parts across it. A nearly straight span keeps its digits that way.
"""

import math

from batten.arrays import Floats, Floats1, Floats2, Floats3, Ints, Ints1
from batten.kernels.numerics.gauss import gauss_rule
from batten.kernels.numerics.symmetric import add_entry, factor, substitute
from batten.kernels.runtime.jit import helper, inline, kernel
from batten.kernels.runtime.lanes import WIDTH, Lanes, gather, lane, run, spread, sqrt
from batten.kernels.runtime.scratch import Scratch, scratch

_NODES, _WEIGHTS = gauss_rule(WIDTH)
_NARROWEST = 2.0**-24
"""Pieces stop halving here. Only a true cusp gets this far."""

_PINNED = 1e18
"""The weight of a given tangent in its point's equation, which swamps the rest of it."""

Shape = tuple[float, float, float, float, float]
"""The start's and the end's excess along the chord; then start.start, start.end and end.end."""


@inline
def _across(shape: Shape, start: Lanes, end: Lanes) -> Lanes:
    """The squared size of a blend of the two parts across the chord."""
    return (shape[2] * start + 2.0 * shape[3] * end) * start + shape[4] * end * end


@inline
def _blends(u: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The shares of the two end derivatives in the velocity, and then in the acceleration."""
    return (1.0 - u) * (1.0 - 3.0 * u), u * (3.0 * u - 2.0), 6.0 * u - 4.0, 6.0 * u - 2.0


@inline
def _size(shape: Shape, chord: float, start: float, end: float) -> float:
    along = chord + shape[0] * start + shape[1] * end
    return math.sqrt(abs(along * along + _across(shape, start, end)))


@inline
def _may_stop(shape: Shape, middle: float, width: float) -> bool:
    """Whether the speed may be zero on a complex disc twice as wide as a piece.

    If not, the Gauss rule is accurate. The test reads derivatives, not samples, so an optimiser
    cannot hide a near-cusp between the nodes.
    """
    start, end, start_rate, end_rate = _blends(middle)
    change = _size(shape, 0.0, start_rate, end_rate) + _size(shape, 0.0, 3.0, 3.0) * width
    return change * width > _size(shape, 1.0, start, end)


@inline
def _add_piece(shape: Shape, tension: float, middle: float, width: float, sums: Scratch) -> None:
    node = (run(0, WIDTH - 1),)
    weight = gather(_WEIGHTS, node) * (0.5 * width)
    start, end, start_rate, end_rate = _blends(middle + gather(_NODES, node) * (0.5 * width))
    along = 1.0 + shape[0] * start + shape[1] * end
    square = along * along + _across(shape, start, end)
    # The squared area between velocity and acceleration: with the chord, and wholly across it.
    swirl = start * end_rate - end * start_rate
    x, y, twist = start_rate - shape[1] * swirl, end_rate + shape[0] * swirl, swirl * swirl
    area = _across(shape, x, y) + (shape[2] * shape[4] - shape[3] * shape[3]) * twist

    inverse = 1.0 / square
    length = weight * sqrt(square)
    by_area = length * inverse * inverse * inverse
    by_square = (0.5 * tension * length - 2.5 * area * by_area) * inverse
    sums[0] += by_square * along * start + by_area * (shape[3] * x + shape[4] * y) * swirl
    sums[1] += by_square * along * end - by_area * (shape[2] * x + shape[3] * y) * swirl
    sums[2] += by_square * start * start + by_area * (x * x + shape[4] * twist)
    sums[3] += by_square * start * end + by_area * (x * y - shape[3] * twist)
    sums[4] += by_square * end * end + by_area * (y * y + shape[2] * twist)
    sums[5] += area * by_area
    sums[6] += length


@helper
def _integrate(shape: Shape, tension: float, totals: Scratch) -> None:
    """Seven totals for a span. The last two are its bending and its length.

    The gradient of bending + tension * length by the start's derivative is twice totals 0, 2 and 3
    times the chord and the two parts across it; by the end's, twice totals 1, 3 and 4.
    """
    sums = scratch(spread(0.0), 7)
    for k in range(7):
        sums[k] = 0.0
    done, width = 0.0, 1.0
    while done < 1.0:
        while width > _NARROWEST and _may_stop(shape, done + 0.5 * width, width):
            width *= 0.5
        _add_piece(shape, tension, done + 0.5 * width, width, sums)
        done += width
        width = min(2.0 * width, 1.0 - done)
    for k in range(7):
        total = 0.0
        for node in range(WIDTH):
            total += lane(sums[k], node)
        totals[k] = total


@inline
def _ends(places: Ints, span: int) -> tuple[int, int]:
    return places[span], places[span + 1 if span + 1 < len(places) else 0]


@helper
def _solve_velocities(
    directions: Floats,
    chords: Floats,
    tangents: Floats,
    places: Ints,
    steps: Floats,
    band: Floats,
    velocities: Floats,
) -> None:
    """The velocities that make the acceleration continuous. The factors are left in `band`."""
    for row in range(len(band)):
        for k in range(band.shape[1]):
            band[row, k] = 0.0
        for axis in range(velocities.shape[1]):
            velocities[row, axis] = 0.0
    for span in range(len(steps)):
        (i, j), rate = _ends(places, span), 1.0 / steps[span]
        band[i, 0] += 2.0 * rate
        band[j, 0] += 2.0 * rate
        add_entry(band, i, j, rate)
        for axis in range(directions.shape[1]):
            pull = 3.0 * chords[span] * rate * rate * directions[span, axis]
            velocities[i, axis] += pull
            velocities[j, axis] += pull
    for end in range(-1, 1):
        row, weight = places[end], _PINNED / steps[end]
        for axis in range(directions.shape[1]):
            band[row, 0] += weight * tangents[end, axis] ** 2
            velocities[row, axis] += weight * tangents[end, axis] * chords[end] / steps[end]
    factor(band)
    substitute(band, velocities)


@kernel
def bending_and_length(
    directions: Floats2,
    chords: Floats1,
    tangents: Floats2,
    places: Ints1,
    steps: Floats1,
    tension: float,
    band: Floats2,
    work: Floats3,
    gradient: Floats1,
) -> tuple[float, float]:
    """The integral of squared curvature over distance, and the length.

    `gradient` gets that of bending + tension * length by the logarithms of the steps. It takes one
    more solve with the same factors, the adjoint. `tangents` are two unit vectors, or zeros for a
    natural end. `band` and both halves of `work` have a row for each point.
    """
    velocities, adjoint = work[0], work[1]
    _solve_velocities(directions, chords, tangents, places, steps, band, velocities)
    dimension, totals = directions.shape[1], scratch(0.0, 7)
    for row in range(len(adjoint)):
        for axis in range(dimension):
            adjoint[row, axis] = 0.0

    bending = length = 0.0
    for span in range(len(steps)):
        (i, j), chord = _ends(places, span), chords[span]
        scale, start, end = steps[span] / chord, 0.0, 0.0
        for axis in range(dimension):
            start += scale * velocities[i, axis] * directions[span, axis]
            end += scale * velocities[j, axis] * directions[span, axis]
        pp = pq = qq = 0.0
        for axis in range(dimension):
            p = scale * velocities[i, axis] - start * directions[span, axis]
            q = scale * velocities[j, axis] - end * directions[span, axis]
            pp, pq, qq = pp + p * p, pq + p * q, qq + q * q
        _integrate((start - 1.0, end - 1.0, pp, pq, qq), tension * chord * chord, totals)
        bending, length = bending + totals[5] / chord, length + totals[6] * chord
        gradient[span], share = 0.0, 2.0 * scale / chord
        for axis in range(dimension):
            ahead = directions[span, axis]
            p = scale * velocities[i, axis] - start * ahead
            q = scale * velocities[j, axis] - end * ahead
            by_start = share * (totals[0] * ahead + totals[2] * p + totals[3] * q)
            by_end = share * (totals[1] * ahead + totals[3] * p + totals[4] * q)
            adjoint[i, axis] += by_start
            adjoint[j, axis] += by_end
            gradient[span] += by_start * velocities[i, axis] + by_end * velocities[j, axis]

    substitute(band, adjoint)
    _add_adjoint(directions, chords, tangents, places, steps, velocities, adjoint, gradient)
    return bending, length


@helper
def _add_adjoint(
    directions: Floats,
    chords: Floats,
    tangents: Floats,
    places: Ints,
    steps: Floats,
    velocities: Floats,
    adjoint: Floats,
    gradient: Floats,
) -> None:
    """Add to each step's gradient what it does through the equations of the velocities."""
    for span in range(len(steps)):
        (i, j), rate = _ends(places, span), 1.0 / steps[span]
        for axis in range(directions.shape[1]):
            start, end = velocities[i, axis], velocities[j, axis]
            both = start + end - 6.0 * chords[span] * rate * directions[span, axis]
            change = adjoint[i, axis] * (both + start) + adjoint[j, axis] * (both + end)
            gradient[span] += rate * change
    for side in range(-1, 1):
        weight = _PINNED * chords[side] / steps[side] ** 2
        for axis in range(directions.shape[1]):
            gradient[side] -= weight * tangents[side, axis] * adjoint[places[side], axis]
