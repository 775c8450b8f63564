"""A curve's spans in the forms of Bézier and Hermite."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.spline.algebra import elevation
from batten.geometry.spline.insertion import clamped, clamped_knots, combinations, with_knots
from batten.geometry.spline.interchange import polynomial_control

if TYPE_CHECKING:
    from batten.geometry.curve import Curve


def to_bezier(curve: Curve, homogeneous: bool) -> Floats:
    return _by_span(bezier_form(curve), homogeneous, "a Bézier polynomial")


def to_hermite(curve: Curve, homogeneous: bool) -> Floats:
    if curve.degree > 3:
        raise BattenError(
            f"the Hermite form is cubic, and cannot hold degree {curve.degree}; use to_bezier"
        )
    points = _by_span(bezier_form(curve), homogeneous, "the Hermite form")
    slopes = curve.degree * (points[:, [1, -1]] - points[:, [0, -2]])
    return np.concatenate([points[:, [0, -1]], slopes], axis=1)


def bezier_knots(breaks: Floats, degree: int) -> Floats:
    return clamped_knots(breaks[0], np.repeat(breaks[1:-1], degree), breaks[-1], degree)


def bezier_form(curve: Curve) -> Curve:
    """The same curve, with the Bézier points of its spans for control points."""
    breaks, degree = curve.breakpoints, curve.degree
    curve = clamped(curve)
    if len(curve.control_points) == (len(breaks) - 1) * degree + 1:
        return curve
    return with_knots(curve, bezier_knots(breaks, degree))


def elevated(curve: Curve, degree: int) -> Curve:
    """The same curve at a degree that is no lower."""
    if degree == curve.degree:
        return curve
    curve, old, breaks = bezier_form(curve), curve.degree, curve.breakpoints
    points = np.arange((len(breaks) - 1) * degree + 1)
    spans = np.minimum(points // degree, len(breaks) - 2)
    shares = elevation(old, degree)[points - spans * degree]
    control, weights = combinations(curve, spans * old, shares)
    knots = bezier_knots(breaks, degree)
    return curve._unchecked(knots, control, weights, False, np.array(curve.nodes), curve.scalar)


def _by_span(curve: Curve, homogeneous: bool, form: str) -> Floats:
    control, degree = polynomial_control(curve, homogeneous, form), curve.degree
    firsts = np.arange(0, len(control) - 1, degree)
    return np.asarray(control[firsts[:, None] + np.arange(degree + 1)])
