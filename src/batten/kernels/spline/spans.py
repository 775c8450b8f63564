"""Evaluating a curve from its span polynomials.

On span i, as u goes from 0 to 1, the curve is

    coefficients[i, 0] + sum(coefficients[i, k] * u**k for k >= 1) / sum(weights[i, k] * u**k)

with `weights[i, 0]` equal to 1; `weights` has shape (0, 1) unless the curve is rational. One more
row follows the last span: its polynomial again, about the curve's end. That makes the end exact,
and is the curve's extension. A *place* is a span and a value of u, its *unit*.
"""

import math

from batten.arrays import Floats, Floats1, Floats2, Floats3, Ints1
from batten.kernels.numerics.polynomials import (
    BINOMIALS,
    PRODUCT_TERMS,
    SPAN_TERMS,
    clear,
    horner,
    sign_changes,
)
from batten.kernels.numerics.search import bring_inside, find_row
from batten.kernels.runtime.jit import SPECIALISE, helper, inline, kernel
from batten.kernels.runtime.lanes import Lanes, fma, gather, like, scatter
from batten.kernels.runtime.scratch import Scratch, scratch

_PLANE_CUBIC, _SPACE_CUBIC = (3, 2), (3, 3)  # A degree and a dimension.


@inline
def span_width(breaks: Floats, span: int) -> float:
    """The parameter that goes to one unit of u."""
    measured = min(span, len(breaks) - 2)
    width: float = breaks[measured + 1] - breaks[measured]
    return width


@inline
def put_point(
    coefficients: Floats, weights: Floats, span: int, unit: Lanes, points: Floats, row: Lanes
) -> None:
    """Write the point at a place to a row of `points`."""
    degree, dimension = coefficients.shape[1] - 1, coefficients.shape[2]
    cubic = degree == 3 and not len(weights) and points.shape[1] == dimension
    if SPECIALISE and cubic and dimension == 3:  # Constant sizes halve the time.
        _put_sized(coefficients, _SPACE_CUBIC, span, unit, unit, points, row)
    elif SPECIALISE and cubic and dimension == 2:
        _put_sized(coefficients, _PLANE_CUBIC, span, unit, unit, points, row)
    else:
        factor = unit
        if len(weights):
            weight = like(unit, gather(weights, (span, degree)))
            for k in range(degree - 1, -1, -1):
                weight = fma(weight, unit, gather(weights, (span, k)))
            factor = unit / weight
        _put_sized(coefficients, (degree, dimension), span, unit, factor, points, row)


@inline
def _put_sized(
    coefficients: Floats,
    sizes: tuple[int, int],
    span: int,
    unit: Lanes,
    factor: Lanes,
    points: Floats,
    row: Lanes,
) -> None:
    degree, dimension = sizes
    for axis in range(dimension):
        value = like(unit, gather(coefficients, (span, degree, axis)))
        if degree == 3:  # Written out for the route that keeps loops rolled.
            value = fma(value, unit, gather(coefficients, (span, 2, axis)))
            value = fma(value, unit, gather(coefficients, (span, 1, axis)))
        else:
            for k in range(degree - 1, 0, -1):
                value = fma(value, unit, gather(coefficients, (span, k, axis)))
        scatter(points, (row, axis), fma(value, factor, gather(coefficients, (span, 0, axis))))


@helper
def taylor_series(
    coefficients: Floats, weights: Floats, span: int, unit: float, series: Floats
) -> None:
    """Fill each row k of `series` with the k-th derivative by u over k!, at a place.

    Row 0 is measured from the span's start. Past a pole of a rational curve, all is NaN.
    """
    terms, rational = coefficients.shape[1], len(weights) > 0
    weight = scratch(0.0, SPAN_TERMS)
    for order in range(min(len(series), terms) if rational else 0):
        weight[order] = 0.0
        for k in range(terms - 1, order - 1, -1):
            weight[order] = fma(weight[order], unit, BINOMIALS[k, order] * weights[span, k])
    for axis in range(coefficients.shape[2]):
        for order in range(len(series)):
            value = 0.0
            for k in range(terms - 1, order - 1, -1):
                term = BINOMIALS[k, order] * gather(coefficients, (span, k, axis)) if k else 0.0
                value = fma(value, unit, term)
            if rational:  # Long division of the two series.
                for k in range(1, min(order + 1, terms)):
                    value -= weight[k] * series[order - k, axis]
                value = value / weight[0] if weight[0] > 0.0 else math.nan
            series[order, axis] = value


@inline
def load_numerator(
    coefficients: Floats, span: Lanes, axis: int, terms: int, numerator: Scratch
) -> None:
    """One coordinate's polynomial, measured from the span's start."""
    numerator[0] = 0.0
    for k in range(1, terms):
        numerator[k] = gather(coefficients, (span, k, axis))


@inline
def load_weight(weights: Floats, span: Lanes, terms: int, weight: Scratch) -> int:
    """The denominator, which is 1 if `terms` is. Returns `terms`."""
    weight[0] = 1.0
    for k in range(1, terms):
        weight[k] = gather(weights, (span, k))
    return terms


@inline
def hodograph(
    numerator: Scratch, terms: int, weight: Scratch, weight_terms: int, velocity: Scratch
) -> int:
    """The derivative of numerator / weight, times the weight squared. Returns its terms."""
    count = terms + weight_terms - 2
    clear(velocity, count)
    for i in range(terms):
        for j in range(weight_terms):
            if i != j:
                velocity[i + j - 1] = fma(numerator[i] * (i - j), weight[j], velocity[i + j - 1])
    return count


@kernel
def locate_parameters(
    breaks: Floats1, parameters: Floats1, slack: float, outside: int, spans: Ints1, units: Floats1
) -> bool:
    """Find the place of each parameter. A refused one gets a unit of NaN, and the result False."""
    span, allowed = 0, True
    for i in range(len(parameters)):
        t = bring_inside(parameters[i], breaks[0], breaks[-1], slack, outside)
        allowed &= not math.isnan(t)
        span = find_row(breaks, t, span)
        spans[i], units[i] = span, (t - breaks[span]) / span_width(breaks, span)
    return allowed


@kernel
def points_at(
    coefficients: Floats3, weights: Floats2, spans: Ints1, units: Floats1, points: Floats2
) -> None:
    for i in range(len(spans)):
        put_point(coefficients, weights, spans[i], units[i], points, i)


@kernel
def point_at_parameter(
    breaks: Floats1, coefficients: Floats3, weights: Floats2, t: float, point: Floats2
) -> bool:
    """One point, as a row, with little to pass in. Returns False outside the domain."""
    if not breaks[0] <= t <= breaks[-1]:
        return False
    span = find_row(breaks, t, len(breaks))
    unit = (t - breaks[span]) / span_width(breaks, span)
    put_point(coefficients, weights, span, unit, point, 0)
    return True


@kernel
def series_at(
    coefficients: Floats3, weights: Floats2, spans: Ints1, units: Floats1, series: Floats3
) -> None:
    """`taylor_series` at each place."""
    for i in range(len(spans)):
        taylor_series(coefficients, weights, spans[i], units[i], series[i])


@kernel
def widen_to_extremes(coefficients: Floats3, weights: Floats2, box: Floats2) -> None:
    """Widen a box that holds the spans' ends to hold every turning point of each coordinate."""
    terms = coefficients.shape[1]
    numerator, weight = scratch(0.0, SPAN_TERMS), scratch(0.0, SPAN_TERMS)
    velocity, roots = scratch(0.0, PRODUCT_TERMS), scratch(0.0, PRODUCT_TERMS)
    for span in range(len(coefficients) - 1):
        weight_terms = load_weight(weights, span, weights.shape[1], weight)
        for axis in range(coefficients.shape[2]):
            load_numerator(coefficients, span, axis, terms, numerator)
            count = hodograph(numerator, terms, weight, weight_terms, velocity)
            for i in range(sign_changes(velocity, count, 0.0, 1.0, roots)):
                move = horner(numerator, terms, roots[i]) / horner(weight, weight_terms, roots[i])
                box[0, axis] = min(box[0, axis], coefficients[span, 0, axis] + move)
                box[1, axis] = max(box[1, axis], coefficients[span, 0, axis] + move)
