"""The B-spline through points."""

from numpy.typing import ArrayLike

from batten.errors import BattenError
from batten.fitting.knots import check_knot_rule
from batten.fitting.parameters.methods import choose_sites
from batten.fitting.polygon import distinct_polygon, timed_polygon
from batten.fitting.solving import end_derivatives, spline_through
from batten.geometry.curve import Curve
from batten.inputs import as_degree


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
        method: The rule for parameters: "uniform", "chord", "centripetal", "exponential",
            "universal", "hybrid", "haron", "foley", or "fair", which searches for the best shape.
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
    tangents = start_tangent, end_tangent
    if parameters is None:
        polygon = distinct_polygon(points, closed)
        sites, rule = choose_sites(polygon, method, degree, alpha, knots, tangents)
    elif method != "centripetal" or alpha is not None:
        raise BattenError("give either parameters or a method, not both")
    else:
        polygon, sites = timed_polygon(points, closed, parameters, "parameters", ties=True)
        rule = "natural" if knots is None else knots
    if start_tangent is None and end_tangent is None:
        return spline_through(polygon, sites, rule, degree)
    derivatives = end_derivatives(polygon, sites, tangents)
    return spline_through(polygon, sites, rule, degree, derivatives)
