"""The B-spline through points."""

from collections.abc import Callable

from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import BattenError, check_choice
from batten.fitting.collocation import Derivatives
from batten.fitting.corners import Corners, Stretch, corner_indices, fit_apart
from batten.fitting.ends import FREE, EndConditions
from batten.fitting.knots import KnotRule, check_knot_rule
from batten.fitting.oddities import merged, warn_of_oddities
from batten.fitting.parameters.methods import ALL_METHODS, EXPONENTS, METHODS, choose_sites
from batten.fitting.polygon import Polygon, distinct_polygon, timed_polygon
from batten.fitting.small import small_cubic
from batten.fitting.solving import spline_through
from batten.fitting.timed import timed_spline
from batten.geometry.curve import Curve
from batten.inputs import as_degree
from batten.messages import option

_Solver = Callable[[Polygon, Floats, KnotRule, int, Derivatives], Curve]


def interpolate(
    points: ArrayLike,
    method: str = "centripetal",
    *,
    degree: int = 3,
    closed: bool = False,
    alpha: float | None = None,
    parameters: ArrayLike | None = None,
    times: ArrayLike | None = None,
    knots: str | ArrayLike | None = None,
    corners: Corners = None,
    corner_angle: float | None = None,
    merge: float | None = None,
    start_tangent: ArrayLike | None = None,
    end_tangent: ArrayLike | None = None,
    start_velocity: ArrayLike | None = None,
    end_velocity: ArrayLike | None = None,
) -> Curve:
    """The B-spline through the points, on [0, 1] or on the range of `times` or `parameters`.

    Args:
        points: Shape `(n, dimension)`. Repeated neighbours are merged, unless their times differ.
        method: "auto" comes nearest to the shape that the points came from: it chooses its own
            parameters, ends and degree, and finds corners. The others are rules for parameters:
            "uniform", "chord", "centripetal", "exponential", "universal", "hybrid", "haron",
            "foley", and "fair", which searches for the least strain.
        degree: From 1 to 15. It drops only if the points cannot determine the spline.
        closed: Join the end smoothly to the start. Repeating the first point is optional.
        alpha: For "exponential", the power of the chords (default 0.8).
        parameters: Your own, in place of a method's; if `closed`, one more for the return.
        times: As `parameters`, but the curve invents no travel: it rests through a halt, and does
            not swing across a gap. Elsewhere it is the same.
        knots: "natural", "not-a-knot", "averaged" or the full vector. By default the method's
            own, if it has any, and otherwise "natural".
        corners: The rows, from 0, at which the direction may jump or reverse; "auto" finds them.
        corner_angle: Make a corner wherever the polygon turns by more than so many degrees.
        merge: Count neighbours within this distance as one. With `times`, they become a halt.
        start_tangent: The direction in which to start. Its size does not matter.
        end_tangent: The direction in which to end.
        start_velocity: With `times` or `parameters`, the velocity at the start; 0 is at rest.
        end_velocity: The same, at the end.

    >>> curve = interpolate([(0, 0), (1, 1), (1, 1), (2, 0)])
    >>> curve.nodes
    array([0. , 0.5, 0.5, 1. ])
    >>> curve(0.25).round(4)
    array([0.5   , 0.6875])
    >>> round(interpolate([(0, 0), (10, 0), (10, 10)], corners=[1]).length, 9)
    20.0
    >>> interpolate([0, 1, 2, 2, 3], times=[0, 1, 2, 600, 601])([100, 500])
    array([2., 2.])
    """
    if (
        alpha is parameters is times is knots is corners is corner_angle is merge is None
        and start_tangent is end_tangent is start_velocity is end_velocity is None
        and type(degree) is int
        and degree == 3
        and type(method) is str
        and method in EXPONENTS
        and (small := small_cubic(points, EXPONENTS[method], bool(closed)))
    ):
        return small
    degree = as_degree(degree)
    check_knot_rule(knots)
    if merge is not None:
        points = merged(points, closed, merge)
    ends = FREE
    if not (start_tangent is end_tangent is start_velocity is end_velocity is None):
        ends = EndConditions((start_tangent, end_tangent), (start_velocity, end_velocity))
    cornered = corners is not None or corner_angle is not None

    if parameters is None and times is None:
        if start_velocity is not None or end_velocity is not None:
            ends.refuse_velocities()
        polygon = distinct_polygon(points, closed)
        if not isinstance(method, str) or method not in METHODS:
            check_choice(option("method"), method, ALL_METHODS)
            from batten.fitting.auto.interpolation import check_auto_suits, interpolate_auto

            check_auto_suits(degree, alpha, knots, ends)
            return interpolate_auto(polygon, corners, corner_angle)
        if not cornered:
            curve = _by_method(polygon, method, degree, alpha, knots, ends)
            if degree > 1:
                warn_of_oddities(polygon)
            return curve
        return _cornered(polygon, corners, corner_angle, method, degree, alpha, knots, ends)

    name, given = ("parameters", parameters) if times is None else ("times", times)
    if parameters is not None and times is not None:
        raise BattenError("give either parameters or times, not both")
    if method != "centripetal" or alpha is not None:
        raise BattenError(f"give either {name} or a method, not both")
    polygon, sites = timed_polygon(points, closed, given, name, ties=True)
    solve: _Solver = spline_through if times is None else timed_spline
    rule = "natural" if knots is None else knots
    start, end = ends.derivatives(polygon, sites, rests=times is not None)

    def fit(part: Stretch) -> Curve:
        own = start if part.ends[0] else None, end if part.ends[1] else None
        return solve(part.polygon, part.sites, rule, degree, own)

    if cornered and len(indices := corner_indices(polygon, corners, corner_angle)):
        _check_knots_suit_corners(knots)
        return fit_apart(polygon, indices, sites, fit)
    if times is not None:
        warn_of_oddities(polygon, timed=True)
    return solve(polygon, sites, rule, degree, (start, end))


def _by_method(
    polygon: Polygon,
    method: str,
    degree: int,
    alpha: float | None,
    knots: KnotRule | None,
    ends: EndConditions,
) -> Curve:
    sites, rule = choose_sites(polygon, method, degree, alpha, knots, ends.tangents)
    if ends is FREE:
        return spline_through(polygon, sites, rule, degree)
    return spline_through(polygon, sites, rule, degree, ends.derivatives(polygon, sites))


def _cornered(
    polygon: Polygon,
    corners: Corners,
    angle: float | None,
    method: str,
    degree: int,
    alpha: float | None,
    knots: KnotRule | None,
    ends: EndConditions,
) -> Curve:
    def fit(part: Stretch) -> Curve:
        return _by_method(part.polygon, method, degree, alpha, knots, ends.only(part.ends))

    indices = corner_indices(polygon, corners, angle)
    if not len(indices):
        return _by_method(polygon, method, degree, alpha, knots, ends)
    _check_knots_suit_corners(knots)
    sharing = method if method in EXPONENTS or alpha is not None else "centripetal"
    sites, _ = choose_sites(polygon, sharing, degree, alpha, None)
    ends.derivatives(polygon, sites)  # A closed curve's stretches would pass over any tangents.
    return fit_apart(polygon, indices, sites, fit)


def _check_knots_suit_corners(knots: KnotRule | None) -> None:
    if knots is not None and not isinstance(knots, str):
        raise BattenError(
            f"corners bring knots of their own, so {option('knots', ...)} must be a rule's name"
        )
