"""Evaluating a tensor-product B-spline from the basis functions of its two directions.

A place in one direction is a row of basis values, and the index of the first control point that
they weigh. Both routes to a point sum along u and then along v, so they agree to the bit.
"""

import math

from batten.arrays import Floats, Ints
from batten.kernels.jit import inline, kernel
from batten.kernels.lanes import WIDTH, fma, like, pick, put, run
from batten.kernels.search import bring_inside, find_row


@kernel
def bring_all_inside(values: Floats, low: float, high: float, slack: float, outside: int) -> int:
    """Apply the rule for values outside [low, high]. Returns the first that is refused, or -1."""
    for i in range(len(values)):
        inside = bring_inside(values[i], low, high, slack, outside)
        if math.isnan(inside):
            return i
        values[i] = inside
    return -1


@kernel
def find_intervals(breaks: Floats, intervals: Ints, parameters: Floats, found: Ints) -> None:
    """The knot interval of each parameter, given that of each break."""
    span = 0
    for i in range(len(parameters)):
        span = find_row(breaks, parameters[i], span)
        found[i] = intervals[span]


@kernel
def blend_polygons(control: Floats, basis: Floats, firsts: Ints, points: Floats) -> None:
    """`points[i, j]` is the point at place j on the curve whose control points are `control[i]`."""
    for curve in range(len(control)):
        for start in range(0, len(firsts), WIDTH):
            place = run(start, len(firsts) - 1)
            first, leading = pick(firsts, (place,)), pick(basis, (place, 0))
            for axis in range(control.shape[2]):
                total = like(leading, 0.0)
                for k in range(basis.shape[1]):
                    value = pick(control, (curve, first + k, axis))
                    total = fma(pick(basis, (place, k)), value, total)
                put(points, (curve, place, axis), total)


@inline
def _blend_patch(
    control: Floats,
    u_basis: Floats,
    row: int,
    v_basis: Floats,
    column: int,
    place: int,
    axis: int,
    u_terms: int,
    v_terms: int,
) -> float:
    total = 0.0
    for j in range(v_terms):
        section = 0.0
        for i in range(u_terms):
            value = pick(control, (row + i, column + j, axis))
            section = fma(pick(u_basis, (place, i)), value, section)
        total = fma(pick(v_basis, (place, j)), section, total)
    return total


@kernel
def blend_net(
    control: Floats, u_basis: Floats, rows: Ints, v_basis: Floats, columns: Ints, points: Floats
) -> None:
    """The point at each pair of places."""
    u_terms, v_terms = u_basis.shape[1], v_basis.shape[1]
    for i in range(len(points)):
        row, column = rows[i], columns[i]
        for axis in range(control.shape[2]):
            if u_terms == 4 and v_terms == 4:  # Unrolled, the usual degree takes half the time.
                value = _blend_patch(control, u_basis, row, v_basis, column, i, axis, 4, 4)
            else:
                value = _blend_patch(
                    control, u_basis, row, v_basis, column, i, axis, u_terms, v_terms
                )
            points[i, axis] = value
