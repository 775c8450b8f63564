"""Each span's Bézier points, and the corners and cusps at which a curve's direction jumps."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.geometry.spline.algebra import bezier_matrix
from batten.geometry.spline.spans import Places
from batten.kernels.spline.cusps import find_cusps

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_LEAST_TURN = 1e-7  # In radians. The joints of a smooth curve turn by far less, through round-off.


class Corners(NamedTuple):
    """The spans that start with a corner, and the unit directions into and out of each."""

    spans: Ints
    arriving: Floats
    leaving: Floats


def span_hulls(curve: Curve) -> Floats:
    """The array that `kernels.spline.hulls` describes."""
    spans = curve._spans
    count, terms, dimension = spans.coefficients[:-1].shape
    powers = np.zeros((count, terms, dimension + 1))
    powers[:, 1:, :-1] = spans.coefficients[:-1, 1:]
    powers[:, : spans.weights.shape[1], -1] = spans.weights[:-1] if len(spans.weights) else 1.0
    return bezier_matrix(terms - 1) @ powers


def corners(curve: Curve) -> Corners:
    """Where one span leaves in another direction than the last one that moved arrived in."""
    hulls, floor = curve._kept(span_hulls), curve._length_map.floor
    points = hulls[:, :, :-1] / hulls[:, :, -1:]
    leaving, first_legs = _first_moves(points, floor)
    backwards, last_legs = _first_moves(points[:, ::-1] - points[:, -1:], floor)
    after = np.flatnonzero(np.minimum(first_legs, last_legs) > floor)
    before = np.roll(after, 1)
    if not curve.closed:
        after, before = after[1:], before[1:]
    doubt = _LEAST_TURN + floor / first_legs[after] + floor / last_legs[before]
    sharp = np.linalg.norm(leaving[after] + backwards[before], axis=1) > doubt
    return Corners(after[sharp], -backwards[before[sharp]], leaving[after[sharp]])


def _first_moves(points: Floats, floor: float) -> tuple[Floats, Floats]:
    """The direction and the distance to each span's first Bézier point that is off the origin."""
    sizes = np.linalg.norm(points, axis=2)
    first = np.arange(len(points)), np.argmax(sizes > floor, axis=1)
    return points[first] / np.maximum(sizes[first], floor)[:, None], sizes[first]


def cusps(curve: Curve) -> Places:
    """Where the curve turns about inside a span, in no order."""
    spans, floor = curve._spans, curve._length_map.floor
    rows = np.empty((64, 2))
    while (count := find_cusps(spans.coefficients, spans.weights, 4 * floor, rows)) > len(rows):
        rows = np.empty((count, 2))
    owners = rows[:count, 0].astype(np.int64)
    moving = np.abs(spans.coefficients[owners, 1:]).max(axis=(1, 2), initial=0.0) > 16 * floor
    return Places(owners, rows[:count, 1], (count,)).part(moving)
