"""Affine arithmetic: a function of z from -1 to 1, known to be `centre + slope * z +- error`.

Where plain intervals lose to first order, these lose only to second, since slopes cancel.
"""

from batten.kernels.runtime.jit import inline
from batten.kernels.runtime.scratch import Scratch

Affine = tuple[float, float, float]


@inline
def radius(a: Affine) -> float:
    """How far it can be from its centre."""
    return abs(a[1]) + a[2]


@inline
def plus(a: Affine, factor: float, b: Affine) -> Affine:
    """a + factor * b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + abs(factor) * b[2]


@inline
def times(a: Affine, b: Affine) -> Affine:
    error = radius(a) * radius(b) + abs(a[0]) * b[2] + abs(b[0]) * a[2]
    return a[0] * b[0], a[0] * b[1] + a[1] * b[0], error


@inline
def reciprocal(a: Affine) -> Affine:
    """Of a function whose centre is 1 and whose radius is less."""
    reach = radius(a)
    return 1.0, -a[1], a[2] + reach * reach / (1.0 - reach)


@inline
def enclose(polynomial: Scratch, terms: int) -> tuple[Affine, Affine]:
    """A polynomial in z of three terms or more, and its derivative."""
    error, slope_error = abs(polynomial[2]), 0.0
    for k in range(3, terms):
        error += abs(polynomial[k])
        slope_error += k * abs(polynomial[k])
    return (polynomial[0], polynomial[1], error), (polynomial[1], 2 * polynomial[2], slope_error)
