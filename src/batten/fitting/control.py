"""Curves from their control polygons."""

import math

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError
from batten.geometry.curve import Curve
from batten.geometry.spline.definition import as_weights, padded
from batten.inputs import as_degree, as_points, as_sequence
from batten.kernels.numerics.polynomials import MAX_DEGREE


def bspline(
    control_points: ArrayLike,
    *,
    degree: int = 3,
    knots: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    closed: bool = False,
) -> Curve:
    """The B-spline of a control polygon, rational if it has `weights`.

    Default knots are uniform on [0, 1]: clamped, or periodic if `closed`. With those, too few
    points lower the degree of an open curve, and a closed polygon may repeat its first point.

    Given knots are the full vector. For a closed curve they belong either to the polygon as given,
    whose ends must then meet, or to the polygon followed by its first `degree` points again.

    >>> bspline([(0, 0), (1, 1), (2, 0)], degree=2)(0.5)
    array([1. , 0.5])
    """
    degree = as_degree(degree)
    control, largest, scalar = as_points(control_points, "control points")
    count = len(control)
    weights = None if weights is None else as_weights(weights, count)
    knots = None if knots is None else as_sequence(knots, "knots")
    if closed and (knots is None or len(knots) != count + degree + 1):
        may_repeat = count > 2 and (knots is None or len(knots) == count + 2 * degree)
        if may_repeat and _repeats_first(control, weights, largest):
            count -= 1
        wrapped = np.arange(count + degree) % count
        control, weights = control[wrapped], None if weights is None else weights[wrapped]
    if knots is None:
        degree = min(degree, len(control) - 1)
        knots = padded(np.linspace(0.0, 1.0, len(control) - degree + 1), degree, bool(closed))
    return Curve(knots, control[:, 0] if scalar else control, degree, weights, closed)


def _repeats_first(control: Floats, weights: Floats | None, largest: float) -> bool:
    """Whether the last point is the first again, with the same weight, but for round-off."""
    if weights is not None and not math.isclose(weights[0], weights[-1], rel_tol=ROUND_OFF):
        return False
    return math.dist(control[0], control[-1]) <= ROUND_OFF * largest


def bezier(control_points: ArrayLike, *, weights: ArrayLike | None = None) -> Curve:
    """The Bézier curve of a control polygon, on [0, 1].

    >>> bezier([(0, 0), (0, 0), (0, 0), (8, 0)])(0.5)
    array([1., 0.])
    """
    control, _, scalar = as_points(control_points, "control points")
    degree = len(control) - 1
    if degree > MAX_DEGREE:
        raise BattenError(
            f"{len(control)} control points make a Bézier curve of degree {degree}, "
            f"past the limit of {MAX_DEGREE}; use bspline"
        )
    return Curve(
        np.repeat([0.0, 1.0], degree + 1), control[:, 0] if scalar else control, degree, weights
    )
