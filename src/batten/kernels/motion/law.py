"""From distance back to time."""

from batten.arrays import Floats1, Floats2, Ints1
from batten.kernels.numerics.polynomials import PRODUCT_TERMS, bracketed_root
from batten.kernels.runtime.jit import kernel
from batten.kernels.runtime.scratch import scratch


@kernel
def invert_moves(moves: Floats2, rows: Ints1, wanted: Floats1, units: Floats1) -> None:
    """Where some monotonic polynomials, given from their linear terms up, have gone so far."""
    polynomial, terms = scratch(0.0, PRODUCT_TERMS), moves.shape[1] + 1
    for i in range(len(rows)):
        polynomial[0] = -wanted[i]
        for k in range(1, terms):
            polynomial[k] = moves[rows[i], k - 1]
        units[i] = bracketed_root(polynomial, terms, 0.0, 1.0, wanted[i] > 0.0)
