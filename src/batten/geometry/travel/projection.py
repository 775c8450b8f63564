"""The nearest places on a curve to some points, and the way back from them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

import batten
from batten import foreign
from batten.arrays import Floats, Ints
from batten.errors import BattenError
from batten.geometry.spline import differential
from batten.geometry.spline.hulls import corners
from batten.geometry.spline.spans import Places
from batten.geometry.travel.search import followed_places, nearest_places
from batten.inputs import as_finite, as_floats, as_positive, check_finite, check_sample_count
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.arc_length import ArcLength
    from batten.geometry.curve import Curve


@dataclass(frozen=True, eq=False)
class Projection:
    """The nearest place on a curve to each of some points.

    Attributes:
        along: Its distance from the curve's start, as a share if the path is normalized. Where
            the points are followed, it counts on from lap to lap.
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


def project(path: ArcLength, points: Any, window: Any, follow: Any = None) -> Projection:
    curve, lengths = path.curve, path.curve._length_map
    queries, shape = _as_queries(points, curve)
    if follow is None:
        limits = None if window is None else _window_places(path, *_as_window(window, shape))
        places, gaps = nearest_places(curve, queries, limits)
    else:
        reach = _as_reach(follow, shape) * path._scale
        first = None if window is None else _window_places(path, *_as_window(window, ()))
        places, gaps = followed_places(curve, queries, reach, first)
    places = places._replace(shape=shape)
    along = lengths.distances_to(places)
    if curve.closed:
        seam = along >= lengths.length - lengths.floor
        along[seam] = places.spans[seam] = places.units[seam] = 0
        if follow is not None:
            along[1:] -= lengths.length * np.cumsum(np.rint(np.diff(along) / lengths.length))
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
    if foreign.in_degrees(points):
        array = _on_the_ground(array, curve)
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


def _on_the_ground(degrees: Floats, curve: Curve) -> Floats:
    if curve.dimension != 3:
        foreign.note_degrees()
        return degrees
    return batten.ground.to_space(degrees[..., :2])  # By its public name: it is built on curves.


def _as_reach(follow: Any, shape: tuple[int, ...]) -> float:
    if len(shape) > 1:
        raise BattenError(
            f"{option('follow', ...)} takes the points as one sequence, of shape (n, dimension); "
            f"these are laid out as {shape}"
        )
    return as_positive(follow, option("follow"))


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
