"""Cells: parts of a span, with bounds on the tangent and the curvature that hold all through them.

A row of `cells` has the columns below. A row of `boxes` has each coordinate's centre and
radius, for the unit tangent and for the curvature vector; it is empty if no limit needs them.

In a cell the velocity is written `pace * (e + m)`, where e is the direction at the middle and the
small vector m is across it. With `n = m' / pace` and `g = 1 / (1 + m.m)`, the tangent is
`(e + m) sqrt(g)` and the curvature vector is `g (n - (e + m) g m.n)`. Working across e keeps an
uneven pace from being mistaken for a bend.
"""

import math

from batten.arrays import EPSILON, Floats, Floats2, Floats3, Ints1
from batten.kernels.motion.affine import Affine, enclose, plus, radius, reciprocal, times
from batten.kernels.numerics.polynomials import PRODUCT_TERMS, recentre
from batten.kernels.runtime.jit import helper, inline, kernel
from batten.kernels.runtime.scratch import scratch
from batten.kernels.spline.cusps import load_velocity
from batten.kernels.spline.spans import load_weight

SPAN, LOW, HIGH, LEAST_BEND, MOST_BEND = range(5)
COLUMNS = 5
TANGENT, TANGENT_RADIUS, BEND, BEND_RADIUS = range(4)

# For each coordinate, `work` has the span's velocity, the cell's, and then these.
_WHOLE, _LOCAL, _NOTES = range(3)
_LINE, _DIRECTION, _M, _N = 0, 1, 2, 5
WORK_SHAPE = 3, PRODUCT_TERMS

_BOUNDED, _ROUGH, _TINY = range(3)
_MOST_PACE_CHANGE, _MOST_SQUARED_TURN = 0.5, 0.1
_STRAIGHT = 16  # In round-offs.


@helper
def _load_span(
    coefficients: Floats, weights: Floats, span: int, work: Floats
) -> tuple[int, float, float]:
    """The velocity's terms, its round-off, and how far it strays from the line that is noted."""
    velocity, terms, total = scratch(0.0, PRODUCT_TERMS), 0, 0.0
    for axis in range(len(work)):
        velocity[1] = velocity[2] = 0.0
        terms = max(load_velocity(coefficients, weights, span, axis, velocity), 3)
        for k in range(terms):
            work[axis, _WHOLE, k] = velocity[k]
            total += abs(velocity[k])
    longest, size = 0, 0.0
    for k in range(terms):
        square = 0.0
        for axis in range(len(work)):
            square += work[axis, _WHOLE, k] ** 2
        if square > size:
            longest, size = k, square
    for axis in range(len(work)):
        work[axis, _NOTES, _LINE] = work[axis, _WHOLE, longest] / math.sqrt(size)
    stray = 0.0
    for k in range(terms):
        along = square = 0.0
        for axis in range(len(work)):
            along += work[axis, _WHOLE, k] * work[axis, _NOTES, _LINE]
        for axis in range(len(work)):
            square += (work[axis, _WHOLE, k] - along * work[axis, _NOTES, _LINE]) ** 2
        stray += math.sqrt(square)
    return terms, 2 * EPSILON * total, stray


@inline
def _note(work: Floats, axis: int, column: int, a: Affine) -> None:
    for k in range(3):
        work[axis, _NOTES, column + k] = a[k]


@inline
def _noted(work: Floats, axis: int, column: int) -> Affine:
    return (
        work[axis, _NOTES, column],
        work[axis, _NOTES, column + 1],
        work[axis, _NOTES, column + 2],
    )


@inline
def _squared_weight(weights: Floats, span: int, centre: float, half: float) -> Affine:
    if not len(weights):
        return 1.0, 0.0, 0.0
    weight = scratch(0.0, PRODUCT_TERMS)
    weight[2] = 0.0
    terms = load_weight(weights, span, weights.shape[1], weight)
    recentre(weight, terms, centre, half)
    value = enclose(weight, terms)[0]
    return times(value, value)


@inline
def _localize(work: Floats, terms: int, centre: float, half: float) -> tuple[float, float]:
    """The cell's velocity by z. Returns its size at the middle, and a bound on its size."""
    polynomial, square, most = scratch(0.0, PRODUCT_TERMS), 0.0, 0.0
    for axis in range(len(work)):
        for k in range(terms):
            polynomial[k] = work[axis, _WHOLE, k]
        recentre(polynomial, terms, centre, half)
        square += polynomial[0] ** 2
        for k in range(terms):
            work[axis, _LOCAL, k] = polynomial[k]
            most += abs(polynomial[k])
    return math.sqrt(square), most


@inline
def _fill_box(work: Floats, turn: float, lean: Affine, scale: float, box: Floats) -> None:
    g, root_g = (1 - turn / 2, 0.0, turn / 2), (1 - turn / 4, 0.0, turn / 4)
    lean = times(g, lean)
    for axis in range(len(box)):
        heading = plus((work[axis, _NOTES, _DIRECTION], 0.0, 0.0), 1.0, _noted(work, axis, _M))
        tangent = times(heading, root_g)
        bend = times(g, plus(_noted(work, axis, _N), -1.0, times(heading, lean)))
        box[axis, TANGENT], box[axis, TANGENT_RADIUS] = tangent[0], radius(tangent)
        box[axis, BEND], box[axis, BEND_RADIUS] = scale * bend[0], scale * radius(bend)


@helper
def _bound(
    weights: Floats,
    loaded: tuple[int, float, float],
    floor: float,
    work: Floats,
    cell: Floats,
    box: Floats,
) -> int:
    """Fill in the bounds of a cell whose ends are set, unless it is too rough or too small."""
    terms, noise, stray = loaded
    centre, half = (cell[HIGH] + cell[LOW]) / 2, (cell[HIGH] - cell[LOW]) / 2
    size, most = _localize(work, terms, centre, half)
    weight = _squared_weight(weights, int(cell[SPAN]), centre, half)
    if not half * most > floor * weight[0]:
        return _TINY
    along, across = scratch(0.0, PRODUCT_TERMS), scratch(0.0, PRODUCT_TERMS)
    shrink, forward = 1.0 / size, 0.0
    for axis in range(len(work)):
        work[axis, _NOTES, _DIRECTION] = work[axis, _LOCAL, 0] * shrink
        forward += work[axis, _LOCAL, 0] * work[axis, _NOTES, _LINE]
    for k in range(terms):
        total = 0.0
        for axis in range(len(work)):
            total += work[axis, _LOCAL, k] * work[axis, _NOTES, _DIRECTION]
        along[k] = total * shrink
    pace, pace_slope = enclose(along, terms)
    if not radius(pace) < _MOST_PACE_CHANGE:
        return _ROUGH
    if stray <= _STRAIGHT * floor:
        cell[LEAST_BEND] = cell[MOST_BEND] = 0.0
        for axis in range(len(box)):
            box[axis, TANGENT] = math.copysign(1.0, forward) * work[axis, _NOTES, _LINE]
            box[axis, TANGENT_RADIUS] = min(2 * (stray + noise) * shrink, 1.0)
            box[axis, BEND] = box[axis, BEND_RADIUS] = 0.0
        return _BOUNDED

    slowness, lean = reciprocal(pace), (0.0, 0.0, 0.0)
    factor = times(times(slowness, slowness), weight)
    turn = middle = mixed = spread = error = 0.0
    for axis in range(len(work)):
        for k in range(terms):
            across[k] = work[axis, _LOCAL, k] * shrink - along[k] * work[axis, _NOTES, _DIRECTION]
        sideways, swerve = enclose(across, terms)
        m = times(plus(sideways, shrink, (0.0, 0.0, noise)), slowness)
        n = times(plus(swerve, -1.0, times(m, pace_slope)), factor)
        _note(work, axis, _M, m)
        _note(work, axis, _N, n)
        lean, turn = plus(lean, 1.0, times(m, n)), turn + radius(m) ** 2
        middle, mixed = middle + n[0] * n[0], mixed + n[0] * n[1]
        spread, error = spread + n[1] * n[1], error + n[2] * n[2]
    if not turn < _MOST_SQUARED_TURN:
        return _ROUGH
    scale, error = shrink / half, math.sqrt(error)
    least = (middle - abs(mixed)) / math.sqrt(middle) - error
    cell[LEAST_BEND] = scale * least * (1 - 1.5 * turn) if least > 0.0 else 0.0
    cell[MOST_BEND] = scale * (math.sqrt(middle + 2 * abs(mixed) + spread) + error)
    _fill_box(work, turn, lean, scale, box)
    return _BOUNDED


@kernel
def cut_cells(
    coefficients: Floats3,
    weights: Floats2,
    floor: float,
    ranges: Floats2,
    parts: Ints1,
    work: Floats3,
    cells: Floats2,
    boxes: Floats3,
) -> int:
    """Cut each range into its equal parts, and halve those until they can be bounded.

    What is as short as round-off is left out: that is where a cusp ends up. Returns how many cells
    there are, which are all written if that is less than there is room for.
    """
    count, loaded = 0, (0, 0.0, 0.0)
    for row in range(len(ranges)):
        span, low, high = int(ranges[row, SPAN]), ranges[row, LOW], ranges[row, HIGH]
        if row == 0 or span != ranges[row - 1, SPAN]:
            loaded = _load_span(coefficients, weights, span, work)
        done, width, step = 0.0, 1.0, (high - low) / parts[row]
        while done < parts[row]:
            slot = min(count, len(cells) - 1)
            cell = cells[slot]
            cell[SPAN], cell[LOW] = span, low + done * step
            cell[HIGH] = high if done + width == parts[row] else low + (done + width) * step
            outcome = _bound(weights, loaded, floor, work, cell, boxes[slot])
            if outcome == _ROUGH and width > EPSILON * parts[row]:
                width /= 2
                continue
            count += outcome == _BOUNDED
            done += width
            while width < 1.0 and done % (2 * width) == 0.0:
                width *= 2
    return count
