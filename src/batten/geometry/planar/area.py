"""The area that a plane curve encloses, and its centroid, by Green's theorem."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import ROUND_OFF, Floats, Ints
from batten.errors import BattenError
from batten.geometry.planar.view import lifted, plane_of, seen_in
from batten.geometry.spline import algebra
from batten.geometry.spline.spans import Places, Spans
from batten.kernels.numerics.gauss import gauss_rule

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_RATIONAL_POINTS = 12  # Of Gauss's rule, beyond those that a polynomial needs.
_MOST_PARTS = 256  # Spans are cut until their weights are steady, so no pole is ever this near.
_CHUNK = 1 << 14

_gauss_rule = cache(gauss_rule)


def area(curve: Curve) -> float:
    flat = seen_in(curve, plane_of(curve.control_points, "an area"))
    moments, size = _moments(flat._spans)
    return float(moments[0]) * size * size + 0.0


def centroid(curve: Curve) -> Floats:
    plane = plane_of(curve.control_points, "a centroid")
    flat = seen_in(curve, plane)
    spans = flat._spans
    moments, size = _moments(spans)
    if abs(moments[0]) <= ROUND_OFF * (1.0 + spans.largest / size) * (flat.length / size):
        raise BattenError(
            "the curve has no centroid, since its area is 0: it is straight, "
            "or it encloses as much clockwise as anticlockwise"
        )
    return lifted(spans.coefficients[0, 0] + size * moments[1:] / moments[0], plane)


def _moments(spans: Spans) -> tuple[Floats, float]:
    """The area and its two first moments, and the unit of length that they are in.

    They are taken about the curve's start, from where the closing chord sweeps nothing.
    """
    starts = spans.coefficients[:-1, 0] - spans.coefficients[0, 0]
    size = float(np.abs(starts).max() + algebra.motions(spans).max()) or 1.0
    total = np.zeros(3)
    for first in range(0, len(starts), _CHUNK):
        rows, parts = np.arange(first, min(first + _CHUNK, len(starts))), 1
        swept = _swept(spans, rows, parts, size)
        while len(spans.weights) and len(rows) and (parts := 2 * parts) <= _MOST_PARTS:
            finer = _swept(spans, rows, parts, size)
            settled = np.abs(finer - swept).max(axis=1) <= ROUND_OFF
            total += finer[settled].sum(axis=0)
            rows, swept = rows[~settled], finer[~settled]
        total += swept.sum(axis=0)
    return total, size


def _swept(spans: Spans, rows: Ints, parts: int, size: float) -> Floats:
    """What the arm from the curve's start sweeps along each span. Exact for a polynomial."""
    degree = spans.coefficients.shape[1] - 1
    count = (3 * degree + 1) // 2 + _RATIONAL_POINTS * bool(len(spans.weights))
    nodes, shares = _gauss_rule(count)
    units = ((np.arange(parts)[:, None] + 0.5 * (nodes + 1.0)) / parts).ravel()
    places = Places(rows.repeat(len(units)), np.tile(units, len(rows)), (len(rows), len(units)))
    series = places.shaped(spans.series(places, 2)) / size
    starts = (spans.coefficients[rows, :1] - spans.coefficients[0, 0]) / size
    arms = starts + series[:, :, 0]
    fans = algebra.cross(arms, series[:, :, 1]) * np.tile(shares, parts) / (4 * parts)
    return np.column_stack([fans.sum(axis=1), np.einsum("ij,ijk->ik", fans, arms) * (2 / 3)])
