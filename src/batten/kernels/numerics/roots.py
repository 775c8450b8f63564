"""The roots of many polynomials at once."""

from batten.arrays import Floats2
from batten.kernels.numerics.polynomials import PRODUCT_TERMS, sign_changes
from batten.kernels.runtime.jit import kernel
from batten.kernels.runtime.scratch import scratch


@kernel
def unit_roots(polynomials: Floats2, roots: Floats2) -> None:
    """Start each row of `roots` with the places from 0 to 1 where that polynomial changes sign."""
    terms = polynomials.shape[1]
    polynomial, found = scratch(0.0, PRODUCT_TERMS), scratch(0.0, PRODUCT_TERMS)
    for row in range(len(polynomials)):
        for k in range(terms):
            polynomial[k] = polynomials[row, k]
        for k in range(sign_changes(polynomial, terms, 0.0, 1.0, found)):
            roots[row, k] = found[k]
