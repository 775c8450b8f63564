"""Edits that map the whole curve: its parameter, or the space that it lies in."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError
from batten.geometry.spline.span_forms import bezier_form
from batten.inputs import as_finite, as_number, check_finite

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

# The share of a curve's length by which rounding its knots may change its shape.
_SHAPE_ERROR = 1e-13


def reverse(curve: Curve) -> Curve:
    start, stop = curve.domain
    return moved(curve, stop, start)


def with_domain(curve: Curve, start: float, stop: float) -> Curve:
    start, stop = as_number(start, "start"), as_number(stop, "stop")
    check_finite(np.array([start, stop]), "the domain")
    if start >= stop:
        raise BattenError(
            f"a domain must increase; got {start} to {stop}. To turn a curve round, use reverse"
        )
    return moved(curve, start, stop)


def moved(curve: Curve, first: float, last: float) -> Curve:
    """The curve with its start at the parameter `first` and its end at `last`, in either order."""
    start, stop = curve.domain
    if (first, last) == (start, stop):
        return curve

    def rule(t: Floats) -> Floats:
        values = first + (t - start) / (stop - start) * (last - first)
        inside = np.clip(values, min(first, last), max(first, last))
        return np.where(t == stop, last, np.where((t < start) | (t > stop), values, inside))

    return with_parameters(curve, rule)


def with_parameters(curve: Curve, rule: Callable[[Floats], Floats]) -> Curve:
    """The same control points, with a rule applied to the knots and the nodes."""
    old = curve.breakpoints
    new, closed = rule(old), curve.closed
    lost = np.flatnonzero(new[1:] == new[:-1])
    if len(lost):
        raise BattenError(
            f"the span from {old[lost[0]]} to {old[lost[0] + 1]} is too short for the digits of "
            f"its new parameter, {new[lost[0]]}; use a domain that is wider or nearer to 0"
        )
    if _rounding_shows(curve, new):
        curve = bezier_form(curve)  # In this form, the shape does not depend on the knots.
    order = slice(None, None, 1 if new[0] < new[-1] else -1)
    knots, nodes = rule(curve.knots[order]), rule(curve.nodes[order])
    control = curve.control_points[order].copy()
    weights = None if curve.weights is None else curve.weights[order].copy()
    return curve._unchecked(knots, control, weights, closed, nodes, curve.scalar)


def _rounding_shows(curve: Curve, breaks: Floats) -> bool:
    """Whether the round-off of new breakpoints, at the curve's top speed, would move it."""
    knots, degree, (start, stop) = curve.knots, curve.degree, curve.domain
    if len(breaks) == 2 and (knots[0], knots[-1]) == (start, stop):
        return False
    legs = np.linalg.norm(np.diff(curve.control_points, axis=0), axis=1)
    shares = (knots[degree + 1 : -1] - knots[1 : -degree - 1]) / (stop - start)
    speed = degree * np.max(legs[shares > 0.0] / shares[shares > 0.0])
    slip = np.spacing(np.abs(breaks[[0, -1]]).max()) / abs(breaks[-1] - breaks[0])
    return bool(speed * slip > _SHAPE_ERROR * legs.sum())


def transform(curve: Curve, matrix: ArrayLike) -> Curve:
    array, size = as_finite(matrix, "matrix"), curve.dimension
    if array.shape not in ((size, size), (size + 1, size + 1)):
        raise BattenError(
            f"a {size}D curve needs a matrix of shape {size, size}, or {size + 1, size + 1} with "
            f"a shift in its last column; got shape {array.shape}"
        )
    control = curve.control_points @ array[:size, :size].T
    if len(array) > size:
        if np.abs(array[size] - np.eye(size + 1)[size]).max() > ROUND_OFF:
            raise BattenError(
                f"an affine matrix ends in the row {[0] * size + [1]}; got {array[size].tolist()}. "
                "If that is the shift, pass the transpose"
            )
        control += array[:size, size]
    check_finite(control, "control points")
    weights = None if curve.weights is None else curve.weights.copy()
    knots, nodes = curve.knots.copy(), curve.nodes.copy()
    return curve._unchecked(knots, control, weights, curve.closed, nodes, curve.scalar)
