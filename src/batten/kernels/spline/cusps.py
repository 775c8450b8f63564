"""Places inside a span where the curve stops and turns about."""

from batten.arrays import Floats, Floats2, Floats3
from batten.kernels.numerics.polynomials import PRODUCT_TERMS, SPAN_TERMS, horner, sign_changes
from batten.kernels.runtime.jit import helper, inline, kernel
from batten.kernels.runtime.scratch import Scratch, scratch
from batten.kernels.spline.spans import hodograph, load_numerator, load_weight

_APART = 1e-6  # Round-off moves a double root by about 1e-8: nearer than this is one place.


@helper
def load_velocity(
    coefficients: Floats, weights: Floats, span: int, axis: int, velocity: Scratch
) -> int:
    """One coordinate of a span's velocity, times the weight squared. Returns its terms."""
    numerator, weight = scratch(0.0, SPAN_TERMS), scratch(0.0, SPAN_TERMS)
    terms = coefficients.shape[1]
    load_numerator(coefficients, span, axis, terms, numerator)
    weight_terms = load_weight(weights, span, weights.shape[1], weight)
    return hodograph(numerator, terms, weight, weight_terms, velocity)


@inline
def _stops(coefficients: Floats, weights: Floats, span: int, unit: float, noise: float) -> bool:
    velocity = scratch(0.0, PRODUCT_TERMS)
    for axis in range(coefficients.shape[2]):
        terms = load_velocity(coefficients, weights, span, axis, velocity)
        if abs(horner(velocity, terms, unit)) > noise:
            return False
    return True


@kernel
def find_cusps(coefficients: Floats3, weights: Floats2, noise: float, cusps: Floats2) -> int:
    """Put each cusp's span and unit in a row, as far as there is room. Returns how many there are.

    At a cusp some coordinate turns about while all are slower than `noise`.
    """
    velocity, roots = scratch(0.0, PRODUCT_TERMS), scratch(0.0, PRODUCT_TERMS)
    units = scratch(0.0, PRODUCT_TERMS)
    count = 0
    for span in range(len(coefficients) - 1):
        found = 0
        for axis in range(coefficients.shape[2]):
            terms = load_velocity(coefficients, weights, span, axis, velocity)
            for i in range(sign_changes(velocity, terms, _APART, 1.0 - _APART, roots)):
                new = found < terms and _stops(coefficients, weights, span, roots[i], noise)
                for j in range(found):
                    new &= abs(roots[i] - units[j]) > _APART
                if new:
                    units[found] = roots[i]
                    found += 1
        for j in range(found):
            if count < len(cusps):
                cusps[count, 0], cusps[count, 1] = span, units[j]
            count += 1
    return count
