"""A smooth curve near noisy points, with few control points."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats, Ints
from batten.errors import BattenError, check_choice
from batten.fitting.corners import Corners, Stretch, fit_apart
from batten.fitting.parameters.methods import METHODS
from batten.fitting.polygon import Polygon
from batten.fitting.smoothing.denoising import check_ends
from batten.fitting.smoothing.recording import as_recording
from batten.fitting.smoothing.request import Request
from batten.fitting.smoothing.stretches import noisy_corners, share_count
from batten.geometry.curve import Curve
from batten.geometry.spline.algebra import lengths_of
from batten.inputs import as_degree, as_positive, as_whole
from batten.messages import option


def approximate(
    points: ArrayLike,
    *,
    tolerance: float | None = None,
    count: int | None = None,
    method: str = "chord",
    degree: int = 3,
    closed: bool = False,
    parameters: ArrayLike | None = None,
    keep_ends: bool = False,
    corners: Corners = None,
    corner_angle: float | None = None,
) -> Curve:
    """A smooth B-spline near the points, by least squares with few control points.

    It runs over [0, 1], and its `nodes` are the places nearest to the points, as far as that keeps
    them in order. With `parameters`, those are its nodes.

    Args:
        points: Shape `(n, dimension)`; or `(n,)` for plain values, taken at even steps.
        tolerance: Pass within this distance of every point. Make it a little more than the noise.
        count: Or else, use this many control points. A closed curve lists `degree` of them twice.
        method: The rule for the first parameters, which the fit then corrects.
        degree: From 1 to 15. It drops only if there are too few points or control points.
        closed: Join the end smoothly to the start. Repeating the first point is optional.
        parameters: Your own, such as times, which may repeat; if `closed`, one more for the return.
        keep_ends: Start at the first point exactly, and end at the last.
        corners: Rows at which the curve meets its point and may turn sharply, or "auto".
        corner_angle: Make a corner wherever the points, less their noise, turn by more degrees.

    >>> zigzag = [(x, 0.1 * (-1) ** x) for x in range(50)]
    >>> len(approximate(zigzag, tolerance=0.2).control_points)
    4
    """
    if (tolerance is None) == (count is None):
        raise BattenError("give either a tolerance or a count of control points")
    check_choice(option("method"), method, METHODS)
    check_ends(closed, keep_ends)
    if parameters is not None and method != "chord":
        raise BattenError(f"give either {option('parameters', flag='time')} or a method, not both")
    degree = as_degree(degree)
    polygon, sites, owners = as_recording(points, parameters, closed, "parameters")
    if tolerance is not None:
        tolerance = as_positive(tolerance, option("tolerance"))
    else:
        count = _as_count(count, polygon)
    request = Request(tolerance, count or 0, method, degree, (bool(keep_ends), bool(keep_ends)))
    indices = noisy_corners(polygon, corners, corner_angle, tolerance)
    if len(indices):
        curve = _cornered(request, polygon, sites, indices)
    else:
        curve = request.fit(polygon, sites)
    if tolerance is not None:
        _check_reached(curve, polygon.points[owners % len(polygon.points)], tolerance)
    return curve


def _as_count(count: int | None, polygon: Polygon) -> int:
    count = as_whole(count, option("count"), 2 + polygon.closed)
    if count > len(polygon.points):
        raise BattenError(
            f"{option('count')} is {count}, but there are only {len(polygon.points)} distinct "
            "points; ask for fewer, or interpolate"
        )
    return count


def _cornered(request: Request, polygon: Polygon, sites: Floats | None, corners: Ints) -> Curve:
    total, closed = len(polygon.points), polygon.closed
    cuts = np.append(corners, corners[0] + total) if closed else np.r_[0, corners, total - 1]
    if sites is not None and not np.diff(sites[np.unique(cuts % total)]).all():
        raise BattenError("two corners, or a corner and an end, have the same parameter; drop one")
    counts = np.zeros(len(cuts) - 1, np.int64)
    if request.count:
        counts = share_count(request.count, np.diff(cuts), request.degree, closed)
    shares = iter(counts.tolist())

    def fit(stretch: Stretch) -> Curve:
        start, stop = (request.pinned[0] or not own for own in stretch.ends)
        part = replace(request, count=next(shares), pinned=(start, stop))
        return part.fit(stretch.polygon, None if sites is None else stretch.sites)

    spread = polygon.power_sums(1.0, normalized=True) if sites is None else sites
    return fit_apart(polygon, corners, spread, fit)


def _check_reached(curve: Curve, points: Floats, tolerance: float) -> None:
    gaps = lengths_of(curve(curve.nodes).reshape(points.shape) - points)
    if not gaps.max() <= tolerance:
        raise BattenError(
            f"a tolerance of {tolerance:g} cannot be reached: round-off leaves the curve "
            f"{gaps.max():.2g} from the point in row {gaps.argmax()}; raise it, or lower the degree"
        )
