"""Symmetric banded systems, factored as L D L^T.

`band[i, k]` is the entry k rows below the diagonal in column i. A cyclic system is first put in an
order that makes it a plain band.
"""

import math

from batten.arrays import Floats, Floats2
from batten.kernels.runtime.jit import helper, inline, kernel


@inline
def add_entry(band: Floats, row: int, column: int, value: float) -> None:
    """Add to an entry, and so to its mirror image."""
    band[min(row, column), abs(row - column)] += value


@helper
def factor(band: Floats) -> None:
    """Put D on the diagonal and L below it.

    A pivot that is not positive becomes infinite, which holds its unknown at zero. One pass thus
    shows every place where the matrix fails to be positive definite.
    """
    for i in range(len(band)):
        depth = min(band.shape[1], len(band) - i)
        pivot = band[i, 0] = band[i, 0] if band[i, 0] > 0.0 else math.inf
        for k in range(1, depth):
            ratio = band[i, k] / pivot
            for j in range(k, depth):
                band[i + k, j - k] -= ratio * band[i, j]
            band[i, k] = ratio


@helper
def substitute(band: Floats, values: Floats) -> None:
    """Replace each column of `values` by the solution for it, given the factors."""
    size, columns = values.shape
    for i in range(size):
        for k in range(1, min(band.shape[1], size - i)):
            for column in range(columns):
                values[i + k, column] -= band[i, k] * values[i, column]
    for i in range(size - 1, -1, -1):
        for column in range(columns):
            value = values[i, column] / band[i, 0]
            for k in range(1, min(band.shape[1], size - i)):
                value -= band[i, k] * values[i + k, column]
            values[i, column] = value


@kernel
def solve_symmetric(band: Floats2, values: Floats2) -> None:
    """Replace `band` by its factors, and `values` by the solution."""
    factor(band)
    substitute(band, values)
