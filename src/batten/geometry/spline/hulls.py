"""Each span's Bézier points, and the corners and cusps at which a curve's direction jumps."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.geometry.spline import algebra
from batten.geometry.spline.spans import Places
from batten.kernels.spline.cusps import find_cusps

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

CORNER_ANGLE = 1e-6
"""A jump in direction of more than this many radians is a corner."""

_ASIDE = 1e-3  # The share of a span, to each side of a stop, at which its directions are compared.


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
    return algebra.bezier_matrix(terms - 1) @ powers


def corners(curve: Curve) -> Corners:
    """Where one span leaves in another direction than the last one that moved arrived in."""
    spans = curve._spans
    noise = algebra.sideways_noise(spans)
    moving = np.flatnonzero(algebra.motions(spans) > noise)
    points, noise = algebra.hulls(spans, moving)[0], noise[moving]
    legs = np.array(
        [-algebra.first_moves(points[:, ::-1], noise), algebra.first_moves(points, noise)]
    )
    (arriving, leaving), doubts = algebra.unit_vectors(legs), noise / algebra.lengths_of(legs)
    arriving, doubt = np.roll(arriving, 1, axis=0), np.roll(doubts[0], 1) + doubts[1]
    sharp = algebra.lengths_of(leaving - arriving) > CORNER_ANGLE + np.minimum(doubt, 1.0)
    sharp[:1] &= curve.closed
    return Corners(moving[sharp], arriving[sharp], leaving[sharp])


def sharp_knots(curve: Curve) -> Floats:
    """The parameters of those corners that the curve need not slow down for."""
    spans, knots, degree = curve._spans, curve.knots, curve.degree
    after = curve._kept(corners).spans
    # Only a knot of full multiplicity, a closed curve's seam or a pause can break the velocity.
    full = knots[: len(knots) - degree + 1][knots[degree - 1 :] == knots[: len(knots) - degree + 1]]
    moving = algebra.motions(spans) > algebra.sideways_noise(spans)
    sharp = np.isin(spans.breaks[after], full) | (after == 0) | ~moving[after - 1]
    parameters: Floats = spans.breaks[after[sharp]]
    return parameters


def corner_places(curve: Curve) -> Places:
    """Every corner and cusp, in order."""
    spans = curve._kept(corners).spans
    both = Places.joined([Places(spans, np.zeros(len(spans)), spans.shape), cusps(curve)])
    return both.part(np.lexsort((both.units, both.spans)))


def cusps(curve: Curve, slow: float = 0.0) -> Places:
    """Where the curve stops and turns about inside a span, in no order. Under `slow` is a stop."""
    spans, floor = curve._spans, curve._length_map.floor
    slow = max(slow, 4 * floor)
    rows = np.empty((64, 2))
    while (count := find_cusps(spans.coefficients, spans.weights, slow, rows)) > len(rows):
        rows = np.empty((count, 2))
    owners = rows[:count, 0].astype(np.int64)
    moving = np.abs(spans.coefficients[owners, 1:]).max(axis=(1, 2), initial=0.0) > 16 * floor
    places = Places(owners, rows[:count, 1], (count,)).part(moving)
    # Round-off can make a coordinate seem to turn where the curve only pauses.
    before, after = (
        spans.series(places._replace(units=places.units + shift), 2)[:, 1]
        for shift in (-_ASIDE, _ASIDE)
    )
    return places.part(algebra.dot(before, after) < 0.0)
