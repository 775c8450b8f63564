"""Walking a curve with a pair of dividers: a stride ends at the first place that far away."""

import math

from batten.arrays import Floats, Floats1, Floats2, Floats3, Ints1
from batten.kernels.numerics.polynomials import (
    PRODUCT_TERMS,
    SPAN_TERMS,
    add_product,
    clear,
    recentre,
    sign_changes,
)
from batten.kernels.runtime.jit import helper, kernel
from batten.kernels.runtime.scratch import Scratch, scratch
from batten.kernels.spline.spans import load_numerator, load_weight, taylor_series


@helper
def _excess(
    coefficients: Floats,
    weights: Floats,
    span: int,
    centre: float,
    home: int,
    foot: Floats,
    step: float,
    excess: Scratch,
) -> int:
    """(gap / step)**2 - 1, times the weight squared, in powers of u - centre. Returns its terms.

    The gap is from `foot`, which is measured from the start of the span `home`.
    """
    arm, weight = scratch(0.0, SPAN_TERMS), scratch(0.0, SPAN_TERMS)
    terms, weight_terms = coefficients.shape[1], weights.shape[1]
    load_weight(weights, span, weight_terms, weight)
    recentre(weight, weight_terms, centre, 1.0)
    clear(excess, 2 * terms - 1)
    add_product(excess, weight, weight_terms, weight, weight_terms)
    for k in range(2 * weight_terms - 1):
        excess[k] = -excess[k]
    for axis in range(len(foot)):
        load_numerator(coefficients, span, axis, terms, arm)
        recentre(arm, terms, centre, 1.0)
        offset = (coefficients[span, 0, axis] - coefficients[home, 0, axis]) - foot[axis]
        for k in range(terms):
            arm[k] = (arm[k] + offset * weight[k] if k < weight_terms else arm[k]) / step
        add_product(excess, arm, terms, arm, terms)
    count: int = 2 * terms - 1
    return count


@helper
def _first_root(excess: Scratch, terms: int, limit: float) -> float:
    """The first root below a limit, or infinity. Near roots come quickest from a short range."""
    highest = excess[terms - 1]
    for k in range(terms - 2, -1, -1):  # Horner's rule, as a bound over the whole range.
        highest = excess[k] + max(highest, 0.0) * limit
    if highest < 0.0:
        return math.inf
    roots = scratch(0.0, PRODUCT_TERMS)
    low, high = 0.0, 1.5 / math.sqrt(abs(excess[2]))
    while low < limit:
        if sign_changes(excess, terms, low, min(high, limit), roots):
            root: float = roots[0]
            return root
        low, high = high, 8.0 * high
    return math.inf


@kernel
def stride_onwards(
    coefficients: Floats3,
    weights: Floats2,
    stop_span: int,
    stop_unit: float,
    step: float,
    slack: float,
    foot: Floats2,
    spans: Ints1,
    units: Floats1,
) -> int:
    """From the place in row 0, fill in strides up to a stop. Returns how many rows are filled.

    A span's start counts as reached if it falls short by no more than `slack`.
    """
    excess = scratch(0.0, PRODUCT_TERMS)
    for count in range(1, len(spans)):
        home, low = spans[count - 1], units[count - 1]
        taylor_series(coefficients, weights, home, low, foot)
        for span in range(home, stop_span + 1):
            terms = _excess(coefficients, weights, span, low, home, foot[0], step, excess)
            high = stop_unit if span == stop_span else 1.0
            reached = span > home and excess[0] >= -2.0 * slack / step
            unit = low if reached else low + _first_root(excess, terms, high - low)
            if unit < math.inf:
                spans[count], units[count] = span, min(unit, high)
                break
            low = 0.0
        else:
            return count
    return len(spans)
