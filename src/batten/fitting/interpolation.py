"""The B-spline through points."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import BattenError
from batten.fitting.collocation import Derivatives, collocate, natural_cubic
from batten.fitting.knots import attainable_degree, check_knot_rule, choose_knots
from batten.fitting.parameters import choose_sites
from batten.fitting.polygon import Polygon, distinct_polygon, timed_polygon
from batten.geometry.curve import Curve
from batten.inputs import as_degree, as_finite

FARTHEST_STRAY = 1e7
"""Control points this many times the size of the points would miss them by 1e-9 of that size."""


def interpolate(
    points: ArrayLike,
    method: str = "centripetal",
    *,
    degree: int = 3,
    closed: bool = False,
    alpha: float | None = None,
    parameters: ArrayLike | None = None,
    knots: str | ArrayLike | None = None,
    start_tangent: ArrayLike | None = None,
    end_tangent: ArrayLike | None = None,
) -> Curve:
    """The B-spline through the points, on [0, 1] or on the range of `parameters`.

    Args:
        points: Shape `(n, dimension)`. Repeated neighbours are merged, unless `parameters` differ.
        method: The rule for parameters: "uniform", "chord", "centripetal" or "exponential".
        degree: From 1 to 15. It drops only if the points cannot determine the spline.
        closed: Join the end smoothly to the start. Repeating the first point is optional.
        alpha: For "exponential", the power of the chords (default 0.8).
        parameters: Your own, in place of a method's; if `closed`, one more for the return.
        knots: "natural", "not-a-knot", "averaged" or the full vector. By default the method's
            own, if it has any, and otherwise "natural".
        start_tangent: The direction in which to start. Its size does not matter.
        end_tangent: The direction in which to end.

    >>> curve = interpolate([(0, 0), (1, 1), (1, 1), (2, 0)])
    >>> curve.nodes
    array([0. , 0.5, 0.5, 1. ])
    >>> curve(0.25).round(4)
    array([0.5   , 0.6875])
    """
    degree = as_degree(degree)
    check_knot_rule(knots)
    if parameters is None:
        polygon = distinct_polygon(points, closed)
        sites, rule = choose_sites(polygon, method, degree, alpha, knots)
    elif method != "centripetal" or alpha is not None:
        raise BattenError("give either parameters or a method, not both")
    else:
        polygon, sites = timed_polygon(points, closed, parameters, "parameters", ties=True)
        rule = "natural" if knots is None else knots
    derivatives: Derivatives = None, None
    if start_tangent is not None or end_tangent is not None:
        derivatives = (
            _end_derivative(start_tangent, "start_tangent", polygon, sites, 0),
            _end_derivative(end_tangent, "end_tangent", polygon, sites, -1),
        )
    return spline_through(polygon, sites, rule, degree, derivatives)


def spline_through(
    polygon: Polygon, sites: Floats, rule: Any, degree: int, derivatives: Derivatives = (None, None)
) -> Curve:
    """The curve through a polygon at its sites. `rule` is a knot rule's name, or the knots."""
    closed, ends = polygon.closed, (derivatives[0] is not None, derivatives[1] is not None)
    if degree == 3 and isinstance(rule, str) and rule == "natural" and not any(ends):
        knots, control, stray = natural_cubic(polygon.points, sites, closed)
    else:
        degree = attainable_degree(degree, rule, len(sites) + sum(ends), closed)
        knots = choose_knots(rule, sites, degree, closed, ends)
        knots, control, stray = collocate(polygon.points, sites, knots, degree, closed, derivatives)
    if not stray <= FARTHEST_STRAY * polygon.largest:
        steps = np.diff(sites)
        tightest = int(np.argmin(steps))
        raise BattenError(
            f"no spline of degree {degree} on these knots can be made to meet the points: the "
            "system is singular, or nearly. The parameters are closest at rows "
            f"{polygon.row(tightest)} and {polygon.row(tightest + 1)} "
            f"({steps[tightest]:.2g} apart). "
            "Try natural knots, a lower degree, or the centripetal method"
        )
    return Curve.unchecked(knots, control, None, closed, polygon.nodes(sites), polygon.scalar)


def _end_derivative(
    tangent: ArrayLike | None, name: str, polygon: Polygon, sites: Floats, end: int
) -> Floats | None:
    """The tangent, scaled to the speed of the nearest chord that moves."""
    if tangent is None:
        return None
    if polygon.closed:
        raise BattenError(f"a closed curve has no ends, so it takes no {name}")
    direction, dimension = np.atleast_1d(as_finite(tangent, name)), polygon.points.shape[1]
    if direction.shape != (dimension,):
        raise BattenError(f"{name} must have {dimension} coordinates; got shape {direction.shape}")
    if not direction.any():
        raise BattenError(f"{name} is zero, which is no direction")
    direction /= np.abs(direction).max()
    speeds = polygon.chords / np.diff(sites)
    moving = speeds[~polygon.repeats]
    derivative: Floats = (
        direction / np.linalg.norm(direction) * (moving[end] if len(moving) else 0.0)
    )
    return derivative
