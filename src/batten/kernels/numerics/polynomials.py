"""Polynomials in the power basis: `terms` coefficients in a scratch array, the constant first."""

import math

import numpy as np

from batten.arrays import EPSILON
from batten.kernels.runtime.jit import helper, inline
from batten.kernels.runtime.lanes import Lanes, absolute, fma, like
from batten.kernels.runtime.scratch import Scratch, scratch

MAX_DEGREE = 15
SPAN_TERMS = MAX_DEGREE + 1
PRODUCT_TERMS = 4 * SPAN_TERMS
"""Room for the product of four of a span's polynomials, as in a rational curve's squared speed."""

BINOMIALS = np.array(
    [[math.comb(n, k) for k in range(PRODUCT_TERMS)] for n in range(PRODUCT_TERMS)], dtype=float
)


@inline
def horner(polynomial: Scratch, terms: int, x: Lanes) -> Lanes:
    """The value at `x`."""
    value = like(x, polynomial[terms - 1])
    for k in range(terms - 2, -1, -1):
        value = fma(value, x, polynomial[k])
    return value


@inline
def variation(polynomial: Scratch, terms: int, radius: float) -> Lanes:
    """A bound on how far the value strays from the constant term within a complex disc."""
    bound = like(polynomial[0], 0.0)
    for k in range(terms - 1, 0, -1):
        bound = (bound + absolute(polynomial[k])) * radius
    return bound


@inline
def root_squaring(polynomial: Scratch, terms: int, squared: Scratch) -> None:
    """Graeffe's step: p(x) * p(-x) as a polynomial in x**2, whose roots are the squares of p's."""
    for k in range(terms):
        total = polynomial[k] * polynomial[k]
        for j in range(1, min(k, terms - 1 - k) + 1):
            total = fma(polynomial[k - j] * (-2.0 if j & 1 else 2.0), polynomial[k + j], total)
        squared[k] = total * (-1.0 if k & 1 else 1.0)


@inline
def recentre(polynomial: Scratch, terms: int, centre: Lanes, scale: Lanes) -> None:
    """Turn p(u) into p(centre + scale * x), in place."""
    power = like(centre, 1.0)
    for low in range(terms):
        for k in range(terms - 2, low - 1, -1):
            polynomial[k] = fma(polynomial[k + 1], centre, polynomial[k])
        polynomial[low] *= power
        power *= scale


@inline
def add_product(total: Scratch, a: Scratch, a_terms: int, b: Scratch, b_terms: int) -> None:
    """Add a * b to `total`, which has at least `a_terms + b_terms - 1` terms."""
    for i in range(a_terms):
        for j in range(b_terms):
            total[i + j] = fma(a[i], b[j], total[i + j])


@inline
def clear(polynomial: Scratch, terms: int) -> None:
    for k in range(terms):
        polynomial[k] = 0.0


@helper
def sign_changes(polynomial: Scratch, terms: int, low: float, high: float, roots: Scratch) -> int:
    """Put in `roots`, in order, every place between `low` and `high` where the sign changes.

    Between the roots of its derivative a polynomial is monotonic, so each derivative's roots
    bracket those of the one below, and none can be missed. Returns how many there are.
    """
    derivative = scratch(0.0, PRODUCT_TERMS)
    count = 0
    for order in range(terms - 2, -1, -1):
        size = terms - order
        for k in range(size):
            derivative[k] = polynomial[k + order] * BINOMIALS[k + order, order]
        turns, count = count, 0
        left, left_value = low, horner(derivative, size, low)
        for turn in range(turns + 1):
            right = roots[turn] if turn < turns else high
            right_value = horner(derivative, size, right)
            if (left_value < 0.0) != (right_value < 0.0):
                roots[count] = bracketed_root(derivative, size, left, right, left_value < 0.0)
                count += 1
            left, left_value = right, right_value
    return count


@helper
def bracketed_root(polynomial: Scratch, terms: int, low: float, high: float, rises: bool) -> float:
    """The root in a bracket, by Newton's method, halving where a step would leave the bracket."""
    resolution = 2 * EPSILON * max(abs(low), abs(high))
    x = 0.5 * (low + high)
    for _ in range(128):  # Enough for halving alone, and for Newton's crawl to a triple root.
        value, slope = polynomial[terms - 1], 0.0
        for k in range(terms - 2, -1, -1):
            value, slope = fma(value, x, polynomial[k]), fma(slope, x, value)
        if (value < 0.0) == rises:
            low = x
        else:
            high = x
        step = value / slope
        if value == 0.0 or abs(step) <= resolution or high - low <= resolution:
            break
        x = x - step if low < x - step < high else 0.5 * (low + high)
    return x
