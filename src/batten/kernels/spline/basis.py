"""B-spline basis functions, and the polynomial that a B-spline is on each span.

A knot interval is named by the index of its left knot.
"""

from batten.arrays import Floats, Floats1, Floats2, Floats3, Ints, Ints1
from batten.kernels.numerics.polynomials import SPAN_TERMS
from batten.kernels.runtime.jit import SPECIALISE, inline, kernel, pasted
from batten.kernels.runtime.lanes import WIDTH, Lanes, fma, gather, like, run, scatter
from batten.kernels.runtime.scratch import Scratch, scratch

TRIANGLE = SPAN_TERMS * SPAN_TERMS
"""Room for a row of `SPAN_TERMS` at each degree."""

_Arrays = tuple[Floats, Floats, Floats, Floats, Ints, Floats, Floats]  # As `expand_rows` takes.
_PLAIN_CUBIC = (3, False)  # A degree, and whether there are weights.


@inline
def basis_triangle(
    knots: Floats,
    degree: int,
    interval: Lanes,
    t: Lanes,
    unit: Lanes,
    basis: Scratch,
    rates: Scratch,
) -> None:
    """The Cox-de Boor recurrence: the basis functions of each degree that are not zero at `t`.

    `rates` gets the reciprocal of each knot gap, measured in `unit`, for `taylor_coefficients`.
    """
    behind, ahead = scratch(t, SPAN_TERMS), scratch(t, SPAN_TERMS)
    basis[0] = 1.0
    for level in range(1, degree + 1):
        behind[level - 1] = (t - gather(knots, (interval + (1 - level),))) / unit
        ahead[level - 1] = (gather(knots, (interval + level,)) - t) / unit
        row, carried = level * SPAN_TERMS, like(t, 0.0)
        for j in range(level):
            left, right = behind[level - 1 - j], ahead[j]
            rates[row + j] = 1.0 / (left + right)
            share = basis[row - SPAN_TERMS + j] * rates[row + j]
            basis[row + j] = fma(right, share, carried)
            carried = left * share
        basis[row + level] = carried


@inline
def taylor_coefficients(
    values: Scratch, degree: int, basis: Scratch, rates: Scratch, polynomial: Scratch
) -> None:
    """The polynomial of one coordinate, from its control values, which are used up.

    Differences come before sums, so that a tiny span between wide ones keeps its derivatives.
    """
    for order in range(degree + 1):
        level = degree - order
        row = level * SPAN_TERMS
        total = values[0] * basis[row]
        for j in range(level):
            total = fma(values[j + 1], basis[row + j + 1], total)
            values[j] = (values[j + 1] - values[j]) * rates[row + j] * (level / (order + 1))
        polynomial[order] = total


@kernel
def find_breaks(knots: Floats1, degree: int, breaks: Floats1, intervals: Ints1) -> int:
    """List the distinct knots of the domain, each with its interval. Returns how many."""
    count = 0
    last = len(knots) - degree - 1
    for i in range(degree, last):
        if knots[i] < knots[i + 1]:
            breaks[count], intervals[count] = knots[i], i
            count += 1
    breaks[count], intervals[count] = knots[last], intervals[count - 1]
    return count + 1


@inline
def _expand(arrays: _Arrays, kind: tuple[int, bool], first: int, stop: int) -> None:
    knots, control, control_weights, breaks, intervals, coefficients, weights = arrays
    (degree, rational), last, dimension = kind, len(breaks) - 1, control.shape[1]
    terms = degree + 1
    for row in range(first, stop, WIDTH):
        span, measured = run(row, stop - 1), run(row, min(stop, last) - 1)
        interval, start = gather(intervals, (span,)), gather(breaks, (span,))
        width = gather(breaks, (measured + 1,)) - gather(breaks, (measured,))
        basis, rates = scratch(start, TRIANGLE), scratch(start, TRIANGLE)
        values, polynomial = scratch(start, SPAN_TERMS), scratch(start, SPAN_TERMS)
        weight = scratch(start, SPAN_TERMS)
        basis_triangle(knots, degree, interval, start, width, basis, rates)
        lowest = interval - degree
        if rational:
            for j in range(terms):
                values[j] = gather(control_weights, (lowest + j,))
            taylor_coefficients(values, degree, basis, rates, weight)
            for k in range(terms):
                scatter(weights, (span, k), weight[k] / weight[0])
        for axis in range(dimension):
            anchor = gather(control, (lowest, axis))  # Map coordinates would swamp the shape.
            for j in range(terms):
                values[j] = gather(control, (lowest + j, axis)) - anchor
                if rational:
                    values[j] *= gather(control_weights, (lowest + j,)) / weight[0]
            taylor_coefficients(values, degree, basis, rates, polynomial)
            scatter(coefficients, (span, 0, axis), anchor + polynomial[0])
            for k in range(1, terms):
                if rational:
                    polynomial[k] -= polynomial[0] * weight[k] / weight[0]
                scatter(coefficients, (span, k, axis), polynomial[k])


@kernel
def expand_rows(
    knots: Floats1,
    control: Floats2,
    control_weights: Floats1,
    breaks: Floats1,
    intervals: Ints1,
    coefficients: Floats3,
    weights: Floats2,
    first: int,
    stop: int,
) -> float:
    """Fill in some rows of `kernels.spline.spans`. Returns their largest coordinate.

    `control_weights` and `weights` are empty unless the curve is rational.
    """
    last, dimension = len(breaks) - 1, control.shape[1]
    arrays = knots, control, control_weights, breaks, intervals, coefficients, weights
    degree, rational = coefficients.shape[1] - 1, len(control_weights) > 0
    if SPECIALISE and degree == 3 and not rational:  # Then the same code runs in registers.
        _expand(arrays, _PLAIN_CUBIC, first, stop)
    else:
        _expand(arrays, (degree, rational), first, stop)

    largest, clamped = 0.0, knots[intervals[last] + degree] == breaks[last]
    for axis in range(dimension if clamped and stop > last else 0):  # The end is a control point.
        coefficients[last, 0, axis] = control[intervals[last], axis]
    for row in range(first, stop):
        for axis in range(dimension):
            largest = max(largest, abs(coefficients[row, 0, axis]))
    return largest


@pasted
def expand_spans(
    knots: Floats,
    control: Floats,
    control_weights: Floats,
    breaks: Floats,
    intervals: Ints,
    coefficients: Floats,
    weights: Floats,
) -> float:
    """`expand_rows` for all of them."""
    arrays = knots, control, control_weights, breaks, intervals, coefficients, weights
    return expand_rows(*arrays, 0, len(breaks))


@kernel
def basis_rows(knots: Floats1, intervals: Ints1, sites: Floats1, rows: Floats2) -> None:
    """For each site, the values of the `degree + 1` basis functions that end with its interval."""
    degree = rows.shape[1] - 1
    for first in range(0, len(sites), WIDTH):
        row = run(first, len(sites) - 1)
        interval, site = gather(intervals, (row,)), gather(sites, (row,))
        width = gather(knots, (interval + 1,)) - gather(knots, (interval,))
        basis, rates = scratch(site, TRIANGLE), scratch(site, TRIANGLE)
        basis_triangle(knots, degree, interval, site, width, basis, rates)
        for j in range(degree + 1):
            scatter(rows, (row, j), basis[degree * SPAN_TERMS + j])
