"""One least-squares fit, to a tolerance or with a count, from first sites to the finished curve."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats
from batten.errors import BattenError
from batten.fitting.parameters.methods import EXPONENTS, choose_sites
from batten.fitting.polygon import Polygon
from batten.fitting.smoothing.adaptive_knots import fit_spans, fit_within
from batten.fitting.smoothing.learning import FEWEST_POINTS
from batten.fitting.smoothing.least_squares import LeastSquares, in_order, least_to_come
from batten.fitting.smoothing.spikes import find_spikes, surprises
from batten.fitting.smoothing.travel import travel_along
from batten.fitting.solving import spline_through
from batten.fitting.timed import timed_spline
from batten.geometry.curve import Curve
from batten.geometry.spline.algebra import lengths_of
from batten.geometry.spline.span_forms import elevated

_ROPE = 0.8
"""In tolerances. Under 1, so that points which share a site can all be reached from one place."""


@dataclass(frozen=True)
class Request:
    """The checked options of `approximate`. `count` is 0 if there is a tolerance."""

    tolerance: float | None
    count: int
    method: str
    degree: int
    pinned: tuple[bool, bool]

    def fit(self, polygon: Polygon, sites: Floats | None) -> Curve:
        """The curve near a polygon: at these sites, or else at those that suit it best."""
        if self.tolerance is None:
            return self._with_count(polygon, sites)
        floor, size = ROUND_OFF * polygon.largest, _size(polygon)
        if self.tolerance < floor:
            raise BattenError(
                f"a tolerance of {self.tolerance:g} is under the round-off of these coordinates; "
                f"the least is {floor:.2g}"
            )
        fewest = polygon if sites is None else _tied_as_one(polygon, sites, self.tolerance)
        share = min(max(self.tolerance - floor, self.tolerance / 2.0), 10.0 * size) / size
        degree = min(self.degree, len(fewest.points) - 1)
        fit = self._start(polygon, sites, degree, share)
        if fit_within(fit) and (self.degree > 3 or len(fit.curve.breakpoints) < len(fit.points)):
            fit.sites = _nearest_in_order(fit)
            return _finish(fit, polygon, sites)
        return _through(fewest, sites, self.degree, polygon)

    def _with_count(self, polygon: Polygon, sites: Floats | None) -> Curve:
        """The nearest of the adaptive fit and the plain ones."""
        degree = self.degree if polygon.closed else min(self.degree, self.count - 1)
        spans = self.count if polygon.closed else self.count - degree
        fit = self._start(polygon, sites, degree, 0.25 / self.count)
        usual = [fit.sites] if fit.fixed else [*_usual_sites(polygon), fit.sites]
        fit_spans(fit, spans)
        # The least squares of all may be a curve that leaves every other point to visit a spike.
        tame, least = ~_spikes(fit), np.inf
        for _ in _rivals(fit, usual, spans):
            fit.sites = _nearest_in_order(fit)
            if (error := np.sum(fit.gaps()[tame] ** 2)) < least:
                least, best = error, (fit.curve, fit.sites)
        fit.curve, fit.sites = best
        return _finish(fit, polygon, sites)

    def _start(
        self, polygon: Polygon, sites: Floats | None, degree: int, tolerance: float
    ) -> LeastSquares:
        """A fit to the points, moved to the origin and scaled to a size of 1."""
        points, closed = (polygon.points - polygon.points[0]) / _size(polygon), polygon.closed
        if closed:
            points = np.concatenate([points, points[:1]])
        fixed, length = sites is not None, 1.0
        if sites is not None:
            sites = (sites - sites[0]) / (sites[-1] - sites[0])
        else:
            travel = travel_along(points, min(_ROPE * tolerance, 0.25), closed)
            sites, length = travel / travel[-1], travel[-1]
            if self.method != "chord":
                sites, _ = choose_sites(polygon, self.method, degree, None, None)
        return LeastSquares(points, sites, degree, closed, tolerance, length, self.pinned, fixed)


def _size(polygon: Polygon) -> float:
    return polygon.size or 1.0


def _usual_sites(polygon: Polygon) -> Iterator[Floats]:
    for method in "uniform", "centripetal", "chord":
        with suppress(BattenError):  # A step too small to hold.
            yield polygon.power_sums(EXPONENTS[method], normalized=True)


def _rivals(fit: LeastSquares, usual: list[Floats], spans: int) -> Iterator[None]:
    """Leave the fit as it is, and then make it each plain one that does not wander off."""
    allowed, even = max(float(fit.swings().max()), 1.0), np.linspace(0.0, 1.0, spans + 1)
    yield
    for sites in usual:
        for breaks in even, np.interp(even, np.linspace(0.0, 1.0, len(sites)), sites):
            if np.diff(breaks).all():
                fit.sites = sites
                fit.solve(breaks, guarded=False)
                fit.tolerance = max(float(fit.gaps().max()), 1e-9)
                if fit.swings().max() <= allowed:
                    yield


def _spikes(fit: LeastSquares) -> Bools:
    count = len(fit.points)
    if fit.fixed or count < FEWEST_POINTS:
        return np.zeros(count, bool)
    misses = surprises(fit.points, None, False)
    return find_spikes(fit.points, misses, np.arange(count, dtype=float), False)


def _tied_as_one(polygon: Polygon, sites: Floats, tolerance: float) -> Polygon:
    """The polygon with the points at each site replaced by their mean."""
    _, firsts, owners = np.unique(sites, return_index=True, return_inverse=True)
    if len(firsts) == len(sites):
        return polygon
    count = len(firsts) - polygon.closed
    owners = owners[: len(polygon.points)] % count
    offsets = polygon.points - polygon.points[0]
    sums = np.column_stack([np.bincount(owners, values) for values in offsets.T])
    means = sums / np.bincount(owners)[:, None]
    gaps = lengths_of(offsets - means[owners])
    if gaps.max() > tolerance:
        raise BattenError(
            f"a tolerance of {tolerance:g} cannot be reached: the point in row "
            f"{polygon.row(int(gaps.argmax()))} is {gaps.max():.2g} from the middle of those that "
            "share its parameter; raise it, or use `smooth`"
        )
    return Polygon(means + polygon.points[0], polygon.largest, polygon.scalar, polygon.closed)


def _through(fewest: Polygon, sites: Floats | None, degree: int, polygon: Polygon) -> Curve:
    """At a high degree, the cubic's shape: a spline of that degree could swing far out.

    So could the plain spline at the caller's sites, which may have halts and gaps.
    """
    solve = spline_through if sites is None else timed_spline
    if sites is None:
        sites = polygon.power_sums(EXPONENTS["centripetal"], normalized=True)
    curve = solve(fewest, np.unique(sites), "natural", min(degree, 3), (None, None))
    raised = curve if degree <= 3 else elevated(curve, degree)
    knots, control, nodes = raised.knots.copy(), raised.control_points.copy(), polygon.nodes(sites)
    return Curve._unchecked(knots, control, None, curve.closed, nodes.copy(), curve.scalar)


def _finish(fit: LeastSquares, polygon: Polygon, sites: Floats | None) -> Curve:
    """The fitted curve in the caller's coordinates, and on the range of the caller's sites."""
    knots = fit.curve.knots.copy()
    control = fit.curve.control_points * _size(polygon) + polygon.points[0]
    for end in -np.flatnonzero(fit.pinned):
        control[end] = polygon.points[end]
    if sites is not None:
        knots = np.where(knots == 1.0, sites[-1], sites[0] + knots * (sites[-1] - sites[0]))
    nodes = polygon.nodes(fit.sites if sites is None else sites).copy()
    return Curve._unchecked(knots, control, None, fit.closed, nodes, polygon.scalar)


def _nearest_in_order(fit: LeastSquares) -> Floats:
    """A point that the order would push out of the tolerance keeps the site it was fitted at."""
    if fit.fixed:
        return fit.sites
    fitted, allowed = fit.sites, np.maximum(fit.gaps(), fit.tolerance)
    fit.sites = nearest = in_order(*fit.feet(np.arange(len(fitted)), tries=30))
    held = np.zeros(len(fitted), bool)
    while (pushed := fit.gaps() > allowed).any():
        held |= pushed
        low = np.maximum.accumulate(np.where(held, fitted, 0.0))
        fit.sites = np.clip(nearest, low, least_to_come(np.where(held, fitted, 1.0)))
    return fit.sites
