"""A plane curve cut into parts that cannot cross themselves, for `kernels.planar.box_tree`."""

from typing import NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats
from batten.geometry.spline import algebra
from batten.geometry.spline.plane import Plane
from batten.geometry.spline.spans import Spans

_MOST_HALVINGS = 30  # On the way to a cusp, what is left by then is smaller than round-off.


class SimpleParts(NamedTuple):
    """Parts in order along a curve, near the origin and in units of `size`, which is its own.

    `ranges` has each one's first and last parameter, and `noise` is their round-off.
    """

    points: Floats
    ranges: Floats
    noise: float
    size: float

    @property
    def chords(self) -> Floats:
        return algebra.lengths_of(self.points[:, -1, :2] - self.points[:, 0, :2])

    def only(self, kept: Bools) -> "SimpleParts":
        return self._replace(points=self.points[kept], ranges=self.ranges[kept])


def span_beziers(spans: Spans, plane: Plane, origin: Floats, degree: int) -> Floats:
    """The spans' Bézier points in a plane, at a degree that is no lower: x, y and a weight."""
    hulls, weights = algebra.hulls(spans)
    if degree >= hulls.shape[1]:
        raised = algebra.elevation(hulls.shape[1] - 1, degree)
        hulls, weights = raised @ (hulls * weights) / (raised @ weights), raised @ weights
    moves = (spans.coefficients[:, 0] - origin) @ plane.axes
    beziers = np.empty((*hulls.shape[:2], 3))
    seen = hulls.reshape(-1, hulls.shape[2]) @ plane.axes
    for axis in range(2):
        beziers[:, :, axis] = seen[:, axis].reshape(hulls.shape[:2]) + moves[:-1, axis, None]
    beziers[:, -1, :2], beziers[:, :, 2] = moves[1:], weights[:, :, 0]
    return beziers


def curve_parts(spans: Spans, plane: Plane) -> SimpleParts:
    beziers = span_beziers(spans, plane, spans.coefficients[0, 0], 0)
    return simple_parts(beziers, spans.breaks, spans.largest)


def polygon_parts(corners: Floats, plane: Plane) -> SimpleParts:
    """Corner i has the parameter i."""
    moves = np.column_stack([(corners - corners[0]) @ plane.axes, np.ones(len(corners))])
    beziers = np.stack([moves[:-1], moves[1:]], axis=1)
    return simple_parts(beziers, np.arange(float(len(corners))), float(np.abs(corners).max()))


def simple_parts(beziers: Floats, breaks: Floats, largest: float) -> SimpleParts:
    """The parts of Bézier spans near the origin, that came from coordinates up to `largest`."""
    size = float(np.abs(beziers[:, :, :2]).max(initial=0.0)) or 1.0
    noise = 2 * ROUND_OFF * (1.0 + largest / size)
    points, ranges = beziers / [size, size, 1.0], np.column_stack([breaks[:-1], breaks[1:]])
    kept_points, kept_ranges = [], []
    for _ in range(_MOST_HALVINGS):
        moves, steady = _judge(points, noise)
        kept_points.append(points.compress(moves & steady, axis=0))
        kept_ranges.append(ranges.compress(moves & steady, axis=0))
        unsteady = moves & ~steady
        if not unsteady.any():
            break
        points, ranges = _halves(points[unsteady], ranges[unsteady])
    return _in_order(
        SimpleParts(np.concatenate(kept_points), np.concatenate(kept_ranges), noise, size)
    )


def refined(parts: SimpleParts, least: int) -> SimpleParts:
    """The parts, all halved until there are at least so many."""
    points, ranges = parts.points, parts.ranges
    while 0 < len(points) < least:
        points, ranges = _halves(points, ranges)
    return _in_order(parts._replace(points=points, ranges=ranges))


def _in_order(parts: SimpleParts) -> SimpleParts:
    order = np.argsort(parts.ranges[:, 0], kind="stable")
    return parts._replace(points=parts.points.take(order, 0), ranges=parts.ranges.take(order, 0))


def _judge(points: Floats, noise: float) -> tuple[Bools, Bools]:
    """Which parts move at all, and which have every leg within 45 degrees of their chord."""
    x, y = np.ascontiguousarray(points[:, :, :2].T)  # Long rows are much quicker than short ones.
    moves = np.maximum(np.abs(x - x[0]), np.abs(y - y[0])).max(axis=0) > noise
    legs_x, legs_y, chord_x, chord_y = x[1:] - x[:-1], y[1:] - y[:-1], x[-1] - x[0], y[-1] - y[0]
    along = (legs_x * chord_x + legs_y * chord_y) / (np.sqrt(chord_x**2 + chord_y**2) + 1e-300)
    slack = along - np.sqrt(0.5 * (legs_x**2 + legs_y**2))
    return moves, slack.min(axis=0) >= -0.125 * noise


def _halves(points: Floats, ranges: Floats) -> tuple[Floats, Floats]:
    """By de Casteljau's rule."""
    rows = np.ascontiguousarray(points.transpose(1, 2, 0))
    early, late = [rows[0]], [rows[-1]]
    while len(rows) > 1:
        weights = rows[:-1, 2:] + rows[1:, 2:]
        rows = rows[:-1] + rows[1:, 2:] / weights * (rows[1:] - rows[:-1])
        rows[:, 2:] = 0.5 * weights
        early.append(rows[0])
        late.append(rows[-1])
    cuts = np.column_stack([ranges[:, 0], 0.5 * (ranges[:, 0] + ranges[:, 1]), ranges[:, 1]])
    halves = np.concatenate([early, late[::-1]], axis=2).transpose(2, 0, 1)
    return np.ascontiguousarray(halves), np.concatenate([cuts[:, :2], cuts[:, 1:]])


def end_headings(parts: SimpleParts) -> tuple[Floats, Floats]:
    """The angle at which each part sets out, and that at which it arrives."""
    points = parts.points[:, :, :2]
    leaving = algebra.first_moves(points, parts.noise)
    arriving = -algebra.first_moves(points[:, ::-1], parts.noise)
    return algebra.headings(leaving), algebra.headings(arriving)
