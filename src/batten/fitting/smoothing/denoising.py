"""The best estimate of the true path behind noisy points."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import ROUND_OFF, Bools, Floats, Ints
from batten.errors import BattenError, warn
from batten.fitting.smoothing.learning import FEWEST_POINTS, Path, learn_path
from batten.fitting.smoothing.recording import Recording, as_recording
from batten.fitting.smoothing.roughness import turns_steadily
from batten.fitting.smoothing.tension import calm_cubic
from batten.geometry.curve import Curve
from batten.inputs import as_positive
from batten.messages import option

_ROUGH_BULGE, _STEADY_BULGE, _SPARSE_BULGE = 1.003, 1.06, 1.25
"""How much longer than its polygon a curve may be. A circle is 1.05 times its hexagon, and 1.21
times its triangle."""

_SAME_SITE = 1e-7
"""In typical steps. A slope between places any nearer would be round-off."""


class Estimate(NamedTuple):
    """A smoothed curve, and what was found on the way.

    Attributes:
        curve: What `smooth` returns.
        noise: The standard deviation of a coordinate, as given or as found; 0 for clean points.
        outliers: The rows that were set aside, counting from 0.
    """

    curve: Curve
    noise: float
    outliers: Ints


def smooth(
    points: ArrayLike,
    *,
    times: ArrayLike | None = None,
    noise: float | None = None,
    closed: bool = False,
    keep_ends: bool = False,
) -> Curve:
    """The likeliest path behind noisy points, with outliers set aside. Clean points stay on it.

    It is a cubic on [0, 1], or on the range of `times`, with a node for each row.

    Args:
        points: Shape `(n, dimension)`; or `(n,)` for plain values, by default at even steps.
        times: When each point was recorded; if `closed`, one more for the return. They may repeat.
        noise: The standard deviation of a coordinate. By default it is found from the points.
        closed: Join the end smoothly to the start. Repeating the first point is optional.
        keep_ends: Start at the first point exactly, and end at the last.

    >>> points = [(5 * i, 150 * (i == 20)) for i in range(41)]
    >>> round(smooth(points).length, 6)
    200.0
    """
    return estimate(points, times=times, noise=noise, closed=closed, keep_ends=keep_ends).curve


def estimate(
    points: ArrayLike,
    *,
    times: ArrayLike | None = None,
    noise: float | None = None,
    closed: bool = False,
    keep_ends: bool = False,
) -> Estimate:
    """As `smooth`, with the noise that it found and the rows that it set aside.

    >>> estimate([(5 * i, 150 * (i == 20)) for i in range(41)]).outliers
    array([20])
    """
    check_ends(closed, keep_ends)
    noise = None if noise is None else as_positive(noise, option("noise"))
    recording = as_recording(points, times, closed)
    polygon = recording.polygon
    origin, size = polygon.points[0], polygon.size or 1.0
    if noise is None and 2 < len(polygon.points) < FEWEST_POINTS:
        warn(
            f"{len(polygon.points)} points are too few to tell their noise, so the curve passes "
            f"through them; give {option('noise', ...)} to smooth them"
        )
    # Past these limits the curve is already the one through the points, or a straight line.
    known = None if noise is None else min(max(noise / size, 1e-14), 1e3) ** 2
    scaled, floor = (polygon.points - origin) / size, ROUND_OFF * polygon.largest / size
    path = learn_path(scaled, recording.times, polygon.closed, known, bool(keep_ends), floor)
    sites = path.clock / path.clock[-1] if recording.times is None else recording.times
    longest = _bulge(scaled, path.clock) * (polygon.chords.sum() / size or 1.0)
    shape = _through(path, sites, polygon.closed, longest)
    curve = _placed(shape, recording, sites, size, bool(keep_ends))
    outliers = np.flatnonzero(path.outliers[recording.owners % len(scaled)])
    return Estimate(curve, noise or math.sqrt(path.variance) * size, outliers)


def check_ends(closed: bool, keep_ends: bool) -> None:
    if closed and keep_ends:
        raise BattenError(
            f"{option('keep_ends')} does not go with {option('closed', ...)}: a loop has no ends"
        )


def _bulge(points: Floats, clock: Floats) -> float:
    """Between rough points, a spline's swings are guesses that only add length."""
    if len(points) < FEWEST_POINTS:
        return _SPARSE_BULGE
    if points.shape[1] == 1:
        points = np.column_stack([clock[: len(points)], points])
    return _STEADY_BULGE if turns_steadily(points) else _ROUGH_BULGE


def _through(path: Path, sites: Floats, closed: bool, longest: float) -> Curve:
    """The curve through the path's places, of which those at one time count once."""
    apart: Bools = np.append(True, np.diff(path.clock) > _SAME_SITE)
    apart[1:] &= np.diff(sites) > 64.0 * np.spacing(np.abs(sites).max())
    rows = np.flatnonzero(apart)
    if len(rows) < 2 + closed:
        raise BattenError(f"the {option('times')} differ only by round-off; count them from 0")
    rests = np.logical_or.reduceat(np.append(path.rests, False), rows)[:-1]
    rows[-1] = len(sites) - 1
    places = path.places[rows[: len(rows) - closed]]
    return calm_cubic(places, sites[rows], closed, rests, longest)


def _placed(
    shape: Curve, recording: Recording, sites: Floats, size: float, keep_ends: bool
) -> Curve:
    """The curve in the caller's coordinates."""
    polygon = recording.polygon
    control = shape.control_points * size + polygon.points[0]
    if keep_ends:
        control[[0, -1]] = polygon.points[[0, -1]]
    knots, nodes = shape.knots.copy(), sites[recording.owners]
    return Curve._unchecked(knots, control, None, polygon.closed, nodes, polygon.scalar)
