"""Vectors in space as tuples, which stay in registers."""

import math

from batten.arrays import Floats
from batten.kernels.runtime.jit import helper

Vector = tuple[float, float, float]


@helper
def load(row: Floats, first: int) -> Vector:
    return row[first], row[first + 1], row[first + 2]


@helper
def store(row: Floats, first: int, a: Vector) -> None:
    row[first], row[first + 1], row[first + 2] = a


@helper
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@helper
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@helper
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@helper
def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@helper
def plus(a: Vector, factor: float, b: Vector) -> Vector:
    """a + factor * b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@helper
def direction(a: Vector) -> Vector:
    return scaled(a, 1.0 / norm(a))


@helper
def across(a: Vector, axis: Vector) -> Vector:
    """The part of a vector at right angles to a unit axis."""
    return plus(a, -dot(a, axis), axis)
