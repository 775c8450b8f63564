"""Quintic spans of least energy through points, with continuous velocity and acceleration.

Span i runs along `directions[i] * lengths[i]` in the time `steps[i]`. `joined[i]` says whether it
starts as the span before it ends, round the loop. `ends[i, side, order]` is its velocity (order 0)
or acceleration (1) at its start (side 0) or end (1). A *slot* is one such pair of unknowns.
"""

import math

import numpy as np

from batten.arrays import Bools1, Floats, Floats1, Floats2, Floats3, Floats4
from batten.kernels.runtime.jit import helper, inline, kernel, unrolled

ALONG, SIDEWAYS, PUSH, MEASURES = range(4)

BLOCKS = 7
"""A slot's symmetric block of the matrix, in 3 numbers, and its block with the next slot, in 4."""


def _energies() -> Floats:
    """The integrals of x'.x', x''.x'', x'''.x''' and 2 x'.x''' for u from 0 to 1.

    They are quadratic forms in x'(0), x''(0), x'(1), x''(1) and the chord.
    """
    hermite = np.array(
        [[1, 0, -6, 8, -3], [0, 0.5, -1.5, 1.5, -0.5], [0, 0, -4, 7, -3], [0, 0, 0.5, -1, 0.5]]
    )
    first = np.vstack([hermite, [0, 0, 10, -15, 6]]) * np.arange(1, 6)
    derive = np.diag(np.arange(1.0, 5.0), -1)
    second, third = first @ derive, first @ derive @ derive
    moments = 1.0 / (np.add.outer(np.arange(5), np.arange(5)) + 1)
    mixed = first @ moments @ third.T
    return np.array([*(d @ moments @ d.T for d in (first, second, third)), mixed + mixed.T])


_ENERGIES = _energies()


@inline
def _entry(weight: float, bending: float, spin: float, a: int, b: int) -> float:
    """Of the form for bending * |x''|² + |x''' + spin * x'|². A circle has none of the second."""
    circling = spin * (spin * _ENERGIES[0, a, b] + _ENERGIES[3, a, b]) + _ENERGIES[2, a, b]
    return float(weight * (circling + bending * _ENERGIES[1, a, b]))


@inline
def _divide(blocks: Floats, slot: int, x: float, y: float) -> tuple[float, float]:
    """Solve with a slot's own block. One that round-off has made singular holds its point still."""
    a, b, c = blocks[slot, 0], blocks[slot, 1], blocks[slot, 2]
    determinant = a * c - b * b
    scale = 1.0 / determinant if a > 0.0 and determinant > 0.0 else 0.0
    return (c * x - b * y) * scale, (a * y - b * x) * scale


@helper
def _solve_chain(blocks: Floats, loads: Floats, first: int, stop: int, columns: int) -> None:
    """Block tridiagonal elimination over some slots. It leaves the solution in `loads`."""
    for s in range(first, stop - 1):
        p, q = _divide(blocks, s, blocks[s, 3], blocks[s, 5])
        r, t = _divide(blocks, s, blocks[s, 4], blocks[s, 6])
        blocks[s + 1, 0] -= blocks[s, 3] * p + blocks[s, 5] * q
        blocks[s + 1, 1] -= blocks[s, 3] * r + blocks[s, 5] * t
        blocks[s + 1, 2] -= blocks[s, 4] * r + blocks[s, 6] * t
        for k in range(columns):
            loads[s + 1, 0, k] -= p * loads[s, 0, k] + q * loads[s, 1, k]
            loads[s + 1, 1, k] -= r * loads[s, 0, k] + t * loads[s, 1, k]
    for s in range(stop - 1, first - 1, -1):
        for k in range(columns):
            x, y = loads[s, 0, k], loads[s, 1, k]
            if s + 1 < stop:
                x -= blocks[s, 3] * loads[s + 1, 0, k] + blocks[s, 4] * loads[s + 1, 1, k]
                y -= blocks[s, 5] * loads[s + 1, 0, k] + blocks[s, 6] * loads[s + 1, 1, k]
            loads[s, 0, k], loads[s, 1, k] = _divide(blocks, s, x, y)


@helper
def _solve_ring(blocks: Floats, loads: Floats, last: int, dimension: int) -> None:
    """Slot `last` is slot 0 again. That is set aside, and its two columns are carried as spikes."""
    for a in range(2):
        for b in range(2):
            loads[1, a, dimension + b] += blocks[0, 3 + 2 * b + a]
            loads[last - 1, a, dimension + b] += blocks[last - 1, 3 + 2 * a + b]
    _solve_chain(blocks, loads, 1, last, dimension + 2)
    for a in range(2):
        for k in range(dimension + 2):
            loads[0, a, k] += loads[last, a, k]
            for b in range(2):
                loads[0, a, k] -= blocks[0, 3 + 2 * a + b] * loads[1, b, k]
                loads[0, a, k] -= blocks[last - 1, 3 + 2 * b + a] * loads[last - 1, b, k]
    for k in range(3):
        blocks[0, k] += blocks[last, k] + loads[0, k // 2, dimension + (k + 1) // 2]
    for k in range(dimension):
        x, y = _divide(blocks, 0, loads[0, 0, k], loads[0, 1, k])
        loads[0, 0, k] = loads[last, 0, k] = x
        loads[0, 1, k] = loads[last, 1, k] = y
        for s in range(1, last):
            for a in range(2):
                loads[s, a, k] -= loads[s, a, dimension] * x + loads[s, a, dimension + 1] * y


@unrolled
def _add_span(
    direction: Floats,
    length: float,
    step: float,
    forms: Floats,
    i: int,
    slot: int,
    blocks: Floats,
    loads: Floats,
) -> None:
    """Add the energy of span i to the equations of its two slots."""
    weight, bending, spin = forms[0, i], forms[1, i], forms[2, i]
    for a in range(4):
        scale = step * step if a % 2 else step
        for b in range(a, 4):
            entry = _entry(weight, bending, spin, a, b) * scale * (step * step if b % 2 else step)
            if a // 2 == b // 2:
                blocks[slot + a // 2, a % 2 + b % 2] += entry
            else:
                blocks[slot, 1 + 2 * a + b] = entry
        pull = _entry(weight, bending, spin, a, 4) * scale * length
        for axis in range(len(direction)):
            loads[slot + a // 2, a % 2, axis] -= pull * direction[axis]


@kernel
def solve_quintics(
    directions: Floats2,
    lengths: Floats1,
    joined: Bools1,
    steps: Floats1,
    forms: Floats2,
    blocks: Floats2,
    loads: Floats3,
    ends: Floats4,
) -> None:
    """Fill in `ends`. `forms` has rows for each span's weight, its bending and its spin.

    `blocks` and `loads` are zeros with a row for each slot; `loads` has two columns to spare.
    """
    count, dimension = directions.shape
    slot = 0
    for i in range(count):
        slot += i > 0 and not joined[i]
        _add_span(directions[i], lengths[i], steps[i], forms, i, slot, blocks, loads)
        slot += 1
    if joined[0]:
        _solve_ring(blocks, loads, slot, dimension)
    else:
        _solve_chain(blocks, loads, 0, slot + 1, dimension)
    slot = 0
    for i in range(count):
        slot += i > 0 and not joined[i]
        for a in range(4):
            for axis in range(dimension):
                ends[i, a // 2, a % 2, axis] = loads[slot + a // 2, a % 2, axis]
        slot += 1


@inline
def _jerk(v0: float, a0: float, v1: float, a1: float) -> float:
    """The integral of x'''² for a coordinate that ends where it starts, by Legendre's series."""
    mean, slope, bow = a1 - a0, a0 + a1 - 2.0 * (v1 - v0), a1 - a0 - 6.0 * (v0 + v1)
    return mean * mean + 3.0 * slope * slope + 5.0 * bow * bow


@kernel
def measure_quintics(
    directions: Floats2,
    lengths: Floats1,
    steps: Floats1,
    ends: Floats4,
    measures: Floats3,
    jerks: Floats1,
) -> None:
    """With each span on [0, 1] and in its own chords: the sizes at its ends, and sideways jerk."""
    for i in range(len(steps)):
        first = steps[i] / lengths[i]
        second, direction, end = first * steps[i], directions[i], ends[i]
        v0 = a0 = v1 = a1 = 0.0
        for axis in range(len(direction)):
            v0, a0 = v0 + end[0, 0, axis] * direction[axis], a0 + end[0, 1, axis] * direction[axis]
            v1, a1 = v1 + end[1, 0, axis] * direction[axis], a1 + end[1, 1, axis] * direction[axis]
        jerk = swerve0 = swerve1 = push0 = push1 = 0.0
        for axis in range(len(direction)):
            p = first * (end[0, 0, axis] - v0 * direction[axis])
            q = second * (end[0, 1, axis] - a0 * direction[axis])
            r = first * (end[1, 0, axis] - v1 * direction[axis])
            s = second * (end[1, 1, axis] - a1 * direction[axis])
            jerk += _jerk(p, q, r, s)
            swerve0, swerve1 = swerve0 + p * p, swerve1 + r * r
            push0, push1 = push0 + q * q, push1 + s * s
        jerks[i] = jerk
        measures[ALONG, 0, i], measures[ALONG, 1, i] = first * v0, first * v1
        measures[SIDEWAYS, 0, i], measures[SIDEWAYS, 1, i] = math.sqrt(swerve0), math.sqrt(swerve1)
        measures[PUSH, 0, i] = math.sqrt(push0 + (second * a0) ** 2)
        measures[PUSH, 1, i] = math.sqrt(push1 + (second * a1) ** 2)


@helper
def _blossom(point: Floats, end: Floats, unit: float, a: float, b: float, out: Floats) -> None:
    """The control point whose knots are a point's own three times, and two that are so far on."""
    for axis in range(len(out)):
        move = end[0, axis] * (a + b) / 5.0 + end[1, axis] * a * b / 20.0
        out[axis] = point[axis] + unit * move


@kernel
def triple_knot_control(
    points: Floats2, unit: float, joined: Bools1, steps: Floats1, ends: Floats4, control: Floats2
) -> None:
    """The control points, for knots that are triple where spans are joined and else fivefold."""
    row = 0
    for i in range(len(steps)):
        step, start, end = steps[i], ends[i, 0], ends[i, 1]
        here, following = points[i], points[(i + 1) % len(points)]
        if i and joined[i]:
            _blossom(here, start, unit, -steps[i - 1], step, control[row])
        else:
            _blossom(here, start, unit, 0.0, 0.0, control[row])
            row += 1
            _blossom(here, start, unit, 0.0, step, control[row])
        _blossom(here, start, unit, step, step, control[row + 1])
        _blossom(following, end, unit, -step, -step, control[row + 2])
        row += 3
        if i + 1 == len(steps) or not joined[i + 1]:
            _blossom(following, end, unit, -step, 0.0, control[row])
            row += 1
            _blossom(following, end, unit, 0.0, 0.0, control[row])
