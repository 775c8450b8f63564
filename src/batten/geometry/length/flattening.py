"""A polyline of few points that stays within a tolerance of a curve."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from batten.errors import BattenError
from batten.geometry.spline import differential
from batten.geometry.spline.hulls import corner_places, span_hulls
from batten.geometry.spline.spans import Places
from batten.inputs import as_positive, check_sample_count
from batten.kernels.length.flattening import SEGMENT_ROWS, flatten_onwards
from batten.kernels.length.pieces import EXTENT, LENGTH, SPAN, START
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_CHUNK = 1 << 13


def flatten_places(curve: Curve, tolerance: float) -> Places:
    """Where on the curve the points of `Curve.flatten` are."""
    lengths = curve._length_map
    # What is held back covers the rounding of the points themselves.
    within = lengths.tolerance(as_positive(tolerance, option("tolerance"))) - 0.25 * lengths.floor
    check_sample_count(_expected_count(curve, within), "allow a larger tolerance")
    vertices = _vertices(curve, _stops(curve), within)
    if not curve.closed:
        return vertices
    if len(vertices.spans) <= 3:  # A ring needs three points, however loose the tolerance.
        thirds = lengths.locate(lengths.length * np.array([1, 2]) / 3, lengths.floor)
        vertices = _vertices(curve, _in_order(vertices, thirds), within)
    return vertices.part(slice(-1))


def _expected_count(curve: Curve, tolerance: float) -> float:
    """A chord of length h strays by curvature * h**2 / 8, so count such chords along each piece."""
    pieces = curve._length_map.pieces[:-1]
    units = pieces[:, START] + 0.5 * pieces[:, EXTENT]
    middles = Places(pieces[:, SPAN].astype(np.int64), units, units.shape)
    bends = np.nan_to_num(np.abs(differential.curvatures(curve._spans, middles)), posinf=0.0)
    turns = np.minimum(bends * pieces[:, LENGTH], math.pi)
    return float(np.sqrt(turns * pieces[:, LENGTH] / (8.0 * tolerance)).sum())


def _stops(curve: Curve) -> Places:
    """The places that must be vertices: corners, cusps and the end."""
    end = Places(np.array([len(curve._spans.breaks) - 1]), np.zeros(1), (1,))
    return Places.joined([curve._kept(corner_places), end])


def _in_order(a: Places, b: Places) -> Places:
    both = Places.joined([a, b])
    return both.part(np.lexsort((both.units, both.spans)))


def _vertices(curve: Curve, stops: Places, tolerance: float) -> Places:
    hulls = curve._kept(span_hulls)
    shape = curve._spans.coefficients, curve._spans.weights, hulls
    room = np.empty((SEGMENT_ROWS, curve.dimension)), np.empty(hulls.shape[1:])
    parts, count = [Places(np.zeros(1, np.int64), np.zeros(1), (1,))], _CHUNK
    while count == _CHUNK:
        chunk = Places.empty((_CHUNK,))
        chunk.spans[0], chunk.units[0] = parts[-1].spans[-1], parts[-1].units[-1]
        ahead = np.searchsorted(stops.spans, chunk.spans[0])
        limits = stops.spans[ahead:], stops.units[ahead:], tolerance
        count = flatten_onwards(*shape, *limits, *room, chunk.spans, chunk.units)
        if not count:
            raise BattenError("the tolerance is lost in this curve's round-off; allow a larger one")
        parts.append(chunk.part(slice(1, count)))
    return Places.joined(parts)
