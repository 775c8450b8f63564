"""The nearest places on a curve to some points, and the way back from them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError
from batten.geometry.spline import differential
from batten.geometry.spline.hulls import corners, span_hulls
from batten.geometry.spline.spans import Places
from batten.inputs import as_finite, as_floats, check_finite, check_sample_count
from batten.kernels.runtime.threads import in_chunks
from batten.kernels.travel.nearest import find_nearest, measure_capsules

if TYPE_CHECKING:
    from batten.geometry.arc_length import ArcLength
    from batten.geometry.curve import Curve

_CHUNK = 1 << 11


@dataclass(frozen=True, eq=False)
class Projection:
    """The nearest place on a curve to each of some points.

    Attributes:
        along: Its distance from the curve's start, as a share if the path is normalized.
        parameter: Its parameter on the curve.
        point: Its coordinates.
        gap: How far it is from the point asked about.
    """

    along: Floats
    parameter: Floats
    point: Floats
    gap: Floats
    _offset: Floats | None = field(repr=False)

    @property
    def offset(self) -> Floats:
        """The gap with a sign: positive to the left of the direction of travel. Plane only."""
        if self._offset is None:
            raise BattenError("only a curve in the plane has a left and a right; use .gap")
        return self._offset


def project(path: ArcLength, points: Any, window: Any) -> Projection:
    curve, lengths = path.curve, path.curve._length_map
    queries, shape = _as_queries(points, curve)
    limits = None if window is None else _window_places(path, *_as_window(window, shape))
    places, gaps = nearest_places(curve, queries, limits)
    places = places._replace(shape=shape)
    along = lengths.distances_to(places)
    if curve.closed:
        seam = along >= lengths.length - lengths.floor
        along[seam] = places.spans[seam] = places.units[seam] = 0
    feet = curve._spans.points(places)
    offsets = None
    if curve.dimension == 2:
        offsets = places.shaped(np.where(_on_right(curve, places, queries - feet), -gaps, gaps))
    return Projection(
        places.shaped(along / path._scale),
        places.shaped(curve._spans.parameters(places)),
        places.shaped(feet[:, 0] if curve.scalar else feet),
        places.shaped(gaps),
        offsets,
    )


def nearest_places(
    curve: Curve, points: Floats, limits: tuple[Ints, Floats] | None = None
) -> tuple[Places, Floats]:
    """The nearest place to each row of `points`, and its gap. `limits` are the kernel's windows."""
    spans, count = curve._spans, len(curve._spans.breaks) - 1
    tree = spans.coefficients, spans.weights, curve._kept(_capsules), curve._length_map.floor
    if limits is None:
        limits = np.tile([0, count - 1], (len(points), 1)), np.tile([0.0, 1.0], (len(points), 1))
    places, gaps = Places.empty((len(points),)), np.empty(len(points))
    rows: tuple[Any, ...] = points, *limits, places.spans, places.units, gaps
    in_chunks(
        lambda first, stop: find_nearest(*tree, *(array[first:stop] for array in rows)),
        len(points),
        _CHUNK,
    )
    at_end = places.units == 1.0  # The start of the next span is the same place, and exact.
    places.spans[at_end] += 1
    places.units[at_end] = 0.0
    return places, gaps


def beside(path: ArcLength, s: Any, offset: Any, outside: str) -> Floats:
    spans = path.curve._spans
    if path.curve.dimension != 2:
        raise BattenError(
            f"beside needs a curve in the plane, and this one is {path.curve.dimension}D; "
            "in space, step along the rows of frames(s)"
        )
    places, offsets = path._locate(s, outside), as_finite(offset, "offset")
    try:
        shape = np.broadcast_shapes(places.shape, offsets.shape)
    except ValueError:
        raise BattenError(
            f"s of shape {places.shape} and offset of shape {offsets.shape} do not go together"
        ) from None
    check_sample_count(math.prod(shape), "ask for them in parts")
    lefts = places.shaped(differential.normals(spans, places))
    points: Floats = places.shaped(spans.points(places)) + offsets[..., None] * lefts
    return points


def _capsules(curve: Curve) -> Floats:
    hulls = curve._kept(span_hulls)
    radii = np.zeros(2 << (len(hulls) - 1).bit_length())
    room = np.empty((2, curve.dimension)), np.empty(hulls.shape[1:])
    measure_capsules(curve._spans.coefficients, hulls, *room, radii)
    return radii


def _on_right(curve: Curve, places: Places, arms: Floats) -> Any:
    """Which arms point to the right. At a corner that is judged from midway through the turn."""
    ahead, sharp = differential.tangents(curve._spans, places), curve._kept(corners)
    if len(sharp.spans):
        at_breaks = np.flatnonzero(places.units == 0.0)
        rows = np.searchsorted(sharp.spans[:-1], places.spans[at_breaks])
        hit = sharp.spans[rows] == places.spans[at_breaks]
        ahead[at_breaks[hit]] += sharp.arriving[rows[hit]]
    return ahead[:, 0] * arms[:, 1] < ahead[:, 1] * arms[:, 0]


def _as_queries(points: Any, curve: Curve) -> tuple[Floats, tuple[int, ...]]:
    array = as_floats(points, "points")
    if curve.scalar:
        array = array[..., None]
    if array.shape == (0,):
        array = array.reshape(0, curve.dimension)
    if array.shape[-1:] != (curve.dimension,):
        raise BattenError(
            f"points must have shape (..., {curve.dimension}), like the curve's; got {array.shape}"
        )
    queries = array.reshape(-1, curve.dimension)
    check_sample_count(len(queries), "project them in parts")
    check_finite(queries, "points")
    return queries, array.shape[:-1]


def _as_window(window: Any, shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The low and the high distance for each query, flat."""
    if isinstance(window, np.ndarray) and window.ndim == 1:
        window = tuple(window)
    if not isinstance(window, tuple | list) or len(window) != 2:
        raise BattenError(
            "window must be a pair (low, high), each a distance or an array of one for each point"
        )
    ends = [as_floats(end, "window") for end in window]
    try:
        low, high = (np.broadcast_to(end, shape).ravel() for end in ends)
    except ValueError:
        raise BattenError(
            f"the window's ends, of shapes {ends[0].shape} and {ends[1].shape}, must be numbers or "
            f"have shape {shape}: one for each point"
        ) from None
    _check_windows(~((low < np.inf) & (high > -np.inf)), low, high, "holds no distance")
    return low, high


def _window_places(path: ArcLength, low: Floats, high: Floats) -> tuple[Ints, Floats]:
    lengths, count = path.curve._length_map, len(path.curve._spans.breaks) - 1
    end, slack = lengths.length / path._scale, lengths.floor / path._scale
    if path.curve.closed:
        whole = high - end >= low
        low, high = np.where(whole, 0.0, low) % end, np.where(whole, 0.0, high) % end
        high[whole] = end
        wraps = high < low
    else:
        _check_windows(low > high, low, high, "runs backwards")
        missed = (high < -slack) | (low > end + slack)
        _check_windows(missed, low, high, f"misses the curve, which runs from 0 to {end}")
        low, high, wraps = low.clip(0.0, end), high.clip(0.0, end), np.zeros(len(low), bool)
    places = path._locate(np.column_stack([low, high]))
    spans = np.minimum(places.spans, count - 1).reshape(-1, 2)
    units = np.where(places.spans == count, 1.0, places.units).reshape(-1, 2)
    spans[wraps, 1] += count
    return spans, units


def _check_windows(wrong: Any, low: Floats, high: Floats, fault: str) -> None:
    if wrong.any():
        row = np.argmax(wrong)
        raise BattenError(f"the window ({low[row]}, {high[row]}) of point {row} {fault}")
