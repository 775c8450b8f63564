"""A smooth curve near noisy points."""

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError, check_choice
from batten.fitting.parameters.methods import EXPONENTS, METHODS, choose_sites
from batten.fitting.polygon import Polygon, distinct_polygon
from batten.fitting.smoothing.adaptive_knots import fit_spans, fit_within
from batten.fitting.smoothing.least_squares import LeastSquares, in_order, least_to_come
from batten.fitting.solving import spline_through
from batten.geometry.curve import Curve
from batten.geometry.spline.algebra import lengths_of
from batten.geometry.spline.span_forms import elevated
from batten.inputs import as_degree, as_positive, as_whole
from batten.kernels.fitting.smoothing import trail
from batten.messages import option

_ROPE = 0.8
"""In tolerances. Under 1, so that points which share a site can all be reached from one place."""


def approximate(
    points: ArrayLike,
    *,
    tolerance: float | None = None,
    count: int | None = None,
    method: str = "chord",
    degree: int = 3,
    closed: bool = False,
) -> Curve:
    """A smooth B-spline near the points, on [0, 1], by least squares with few control points.

    Its `nodes` are the places nearest to the points, as far as that keeps them in order.

    Args:
        points: Shape `(n, dimension)`; or `(n,)` for plain values, taken at even steps.
        tolerance: Pass within this distance of every point. Make it a little more than the noise.
        count: Or else, use this many control points. A closed curve lists `degree` of them twice.
        method: The rule for the first parameters, which the fit then corrects.
        degree: From 1 to 15. It drops only if there are too few points or control points.
        closed: Join the end smoothly to the start. Repeating the first point is optional.

    >>> zigzag = [(x, 0.1 * (-1) ** x) for x in range(50)]
    >>> len(approximate(zigzag, tolerance=0.2).control_points)
    4
    """
    if (tolerance is None) == (count is None):
        raise BattenError("give either a tolerance or a count of control points")
    check_choice(option("method"), method, METHODS)
    degree, polygon = as_degree(degree), distinct_polygon(points, closed)
    if tolerance is None:
        return _with_count(polygon, count, method, degree)
    tolerance = as_positive(tolerance, option("tolerance"))
    curve = _within(polygon, tolerance, method, degree) or _through(polygon, degree)
    _check_reached(curve, polygon, tolerance)
    return curve


def _with_count(polygon: Polygon, count: int | None, method: str, degree: int) -> Curve:
    count = as_whole(count, option("count"), 2 + polygon.closed)
    if count > len(polygon.points):
        raise BattenError(
            f"{option('count')} is {count}, but there are only {len(polygon.points)} distinct "
            "points; "
            "ask for fewer, or interpolate"
        )
    degree = degree if polygon.closed else min(degree, count - 1)
    fit = _start(polygon, method, degree, 0.25 / count)
    fit_spans(fit, count if polygon.closed else count - degree)
    return _finish(fit, polygon)


def _within(polygon: Polygon, tolerance: float, method: str, degree: int) -> Curve | None:
    """None if the fit fails, or needs as many spans as the curve through the points."""
    floor, size = ROUND_OFF * polygon.largest, _size(polygon)
    if tolerance < floor:
        raise BattenError(
            f"a tolerance of {tolerance:g} is under the round-off of these coordinates; "
            f"the least is {floor:.2g}"
        )
    share = min(max(tolerance - floor, tolerance / 2.0), 10.0 * size) / size
    fit = _start(polygon, method, min(degree, len(polygon.points) - 1), share)
    if not fit_within(fit) or (degree <= 3 and len(fit.curve.breakpoints) >= len(fit.points)):
        return None
    return _finish(fit, polygon)


def _through(polygon: Polygon, degree: int) -> Curve:
    """At a high degree, the cubic's shape: a spline of that degree could swing far out."""
    power = EXPONENTS["uniform" if polygon.points.shape[1] == 1 else "centripetal"]
    sites = polygon.power_sums(power, normalized=True)
    curve = spline_through(polygon, sites, "natural", min(degree, 3))
    if degree <= 3:
        return curve
    raised = elevated(curve, degree)
    knots, control, nodes = raised.knots.copy(), raised.control_points.copy(), curve.nodes.copy()
    return Curve._unchecked(knots, control, None, curve.closed, nodes, curve.scalar)


def _size(polygon: Polygon) -> float:
    return polygon.size or 1.0


def _start(polygon: Polygon, method: str, degree: int, tolerance: float) -> LeastSquares:
    """A fit to the points, moved to the origin and scaled to a size of 1."""
    points = (polygon.points - polygon.points[0]) / _size(polygon)
    if polygon.closed:
        points = np.concatenate([points, points[:1]])
    travel = _travel(points, min(_ROPE * tolerance, 0.25))
    if points.shape[1] == 1:
        sites = np.linspace(0.0, 1.0, len(points))
    elif method == "chord":
        sites = travel / travel[-1]
    else:
        sites, _ = choose_sites(polygon, method, degree, None, None)
    return LeastSquares(points, sites, degree, polygon.closed, tolerance, travel[-1])


def _travel(points: Floats, rope: float) -> Floats:
    """Summed chords without the noise, which would make a halt seem the longest part of the way."""
    forth, back = np.empty((2, len(points) - 1))
    trail(points, rope, points[0].copy(), forth)
    trail(points[::-1].copy(), rope, points[-1].copy(), back)  # Its lag cancels the other's.
    return np.append(0.0, np.cumsum(forth + back[::-1]) / 2.0)


def _finish(fit: LeastSquares, polygon: Polygon) -> Curve:
    """The fitted curve in the caller's coordinates."""
    sites = fit.sites if fit.points.shape[1] == 1 else _nearest_in_order(fit)
    control = fit.curve.control_points * _size(polygon) + polygon.points[0]
    knots = fit.curve.knots.copy()
    return Curve._unchecked(knots, control, None, fit.closed, polygon.nodes(sites), polygon.scalar)


def _nearest_in_order(fit: LeastSquares) -> Floats:
    """A point that the order would push out of the tolerance keeps the site it was fitted at."""
    fitted, allowed = fit.sites, np.maximum(fit.gaps(), fit.tolerance)
    fit.sites = nearest = in_order(*fit.feet(np.arange(len(fitted)), tries=30))
    held = np.zeros(len(fitted), bool)
    while (pushed := fit.gaps() > allowed).any():
        held |= pushed
        low = np.maximum.accumulate(np.where(held, fitted, 0.0))
        fit.sites = np.clip(nearest, low, least_to_come(np.where(held, fitted, 1.0)))
    return fit.sites


def _check_reached(curve: Curve, polygon: Polygon, tolerance: float) -> None:
    rows = np.arange(len(curve.nodes)) if polygon.owners is None else polygon.owners
    points = polygon.points[rows % len(polygon.points)]
    gaps = lengths_of(curve(curve.nodes).reshape(points.shape) - points)
    if not gaps.max() <= tolerance:
        raise BattenError(
            f"a tolerance of {tolerance:g} cannot be reached: round-off leaves the curve "
            f"{gaps.max():.2g} from the point in row {gaps.argmax()}; raise it, or lower the degree"
        )
