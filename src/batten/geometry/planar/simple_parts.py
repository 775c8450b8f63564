"""A plane curve cut into parts that cannot cross themselves, for `kernels.planar.box_tree`."""

from typing import NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats
from batten.geometry.spline import algebra
from batten.geometry.spline.plane import Plane
from batten.geometry.spline.spans import Spans

_MOST_HALVINGS = 30  # On the way to a cusp, what is left by then is smaller than round-off.


class SimpleParts(NamedTuple):
    """SimpleParts in order along a curve, moved to the origin and scaled to a size of about 1.

    `ranges` has each one's first and last parameter, and `noise` is their round-off.
    """

    points: Floats
    ranges: Floats
    noise: float


def curve_parts(spans: Spans, plane: Plane) -> SimpleParts:
    hulls, weights = algebra.hulls(spans)
    starts = spans.coefficients[:, 0]
    moves = (starts - starts[0]) @ plane.axes
    points = moves[:-1, None] + hulls @ plane.axes
    points[:, -1] = moves[1:]
    return _arcs(points, weights, spans.breaks, spans.largest)


def polygon_parts(corners: Floats, plane: Plane) -> SimpleParts:
    """Corner i has the parameter i."""
    moves = (corners - corners[0]) @ plane.axes
    points = np.stack([moves[:-1], moves[1:]], axis=1)
    breaks = np.arange(float(len(corners)))
    return _arcs(points, np.ones((len(points), 2, 1)), breaks, float(np.abs(corners).max()))


def _arcs(points: Floats, weights: Floats, breaks: Floats, largest: float) -> SimpleParts:
    size = float(np.abs(points).max()) or 1.0
    noise = 2 * ROUND_OFF * (1.0 + largest / size)
    points = np.concatenate([points / size, weights], axis=2)
    ranges = np.column_stack([breaks[:-1], breaks[1:]])
    kept_points, kept_ranges = [], []
    for _ in range(_MOST_HALVINGS):
        moves = np.abs(points[:, :, :2] - points[:, :1, :2]).max(axis=(1, 2)) > noise
        steady = _advance_steadily(points, noise)
        kept_points.append(points[moves & steady])
        kept_ranges.append(ranges[moves & steady])
        unsteady = moves & ~steady
        if not unsteady.any():
            break
        points, ranges = _halves(points[unsteady], ranges[unsteady])
    return _in_order(np.concatenate(kept_points), np.concatenate(kept_ranges), noise)


def refined(arcs: SimpleParts, least: int) -> SimpleParts:
    """The arcs, all halved until there are at least so many."""
    points, ranges, noise = arcs
    while 0 < len(points) < least:
        points, ranges = _halves(points, ranges)
    return _in_order(points, ranges, noise)


def _in_order(points: Floats, ranges: Floats, noise: float) -> SimpleParts:
    order = np.argsort(ranges[:, 0], kind="stable")
    return SimpleParts(points[order], ranges[order], noise)


def _advance_steadily(points: Floats, noise: float) -> Bools:
    """Which arcs have every leg within 45 degrees of their chord."""
    chords = algebra.unit_vectors(points[:, -1:, :2] - points[:, :1, :2])
    legs = np.diff(points[:, :, :2], axis=1)
    slack = algebra.dot(legs, chords) - np.sqrt(0.5) * algebra.lengths_of(legs)
    steady: Bools = slack.min(axis=1) >= -0.125 * noise
    return steady


def _halves(points: Floats, ranges: Floats) -> tuple[Floats, Floats]:
    """By de Casteljau's rule."""
    early, late = [points[:, 0]], [points[:, -1]]
    while points.shape[1] > 1:
        weights = points[:, :-1, 2:] + points[:, 1:, 2:]
        points = points[:, :-1] + points[:, 1:, 2:] / weights * np.diff(points, axis=1)
        points[:, :, 2:] = 0.5 * weights
        early.append(points[:, 0])
        late.append(points[:, -1])
    cuts = np.column_stack([ranges[:, 0], ranges.mean(axis=1), ranges[:, 1]])
    halves = np.concatenate([np.stack(early, axis=1), np.stack(late[::-1], axis=1)])
    return halves, np.concatenate([cuts[:, :2], cuts[:, 1:]])


def end_headings(arcs: SimpleParts) -> tuple[Floats, Floats]:
    """The angle at which each arc sets out, and that at which it arrives."""
    points = arcs.points[:, :, :2]
    leaving = algebra.first_moves(points, arcs.noise)
    arriving = -algebra.first_moves(points[:, ::-1], arcs.noise)
    return algebra.headings(leaving), algebra.headings(arriving)
