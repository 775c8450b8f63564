"""The three ways to seek nearest places: along the curve, among its bundles, and in sequence."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from batten.arrays import Floats, Ints
from batten.geometry.spline.hulls import span_hulls
from batten.geometry.spline.spans import Places
from batten.kernels.runtime.threads import in_chunks
from batten.kernels.travel.bundles import bundle_slivers, find_in_bundles
from batten.kernels.travel.following import follow_points
from batten.kernels.travel.nearest import find_nearest, measure_capsules

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

Windows = tuple[Ints, Floats]
"""For each point, the spans and the units of the two places between which to seek."""

_CHUNK = 1 << 11
_FEW_SPANS = 512
_CROWDED = 8.0  # Passes through one neighbourhood.
_SLIVERS = 8  # To a span. They bulge less than it by the square of that.
_BUNDLING = 16  # Bundling a span costs about as much as looking into so many passes.


def nearest_places(
    curve: Curve, points: Floats, windows: Windows | None = None
) -> tuple[Places, Floats]:
    """The nearest place to each row of `points`, and its gap."""
    spans, count, floor = curve._spans, len(curve._spans.breaks) - 1, curve._length_map.floor
    places, gaps = Places.empty((len(points),)), np.empty(len(points))
    search: Any = find_nearest
    tree: tuple[Any, ...]
    if windows is None and _bundles_pay(curve, len(points)):
        search, tree, rows = find_in_bundles, curve._kept(_bundles), [points]
    else:
        whole = [0, count - 1], [0.0, 1.0]
        ends: Any = windows or [np.tile(row, (len(points), 1)) for row in whole]
        tree, rows = (curve._kept(_capsules),), [points, *ends]
    outputs: list[Any] = [*rows, places.spans, places.units, gaps]

    def search_chunk(first: int, stop: int) -> None:
        search(spans.coefficients, spans.weights, *tree, floor, *(a[first:stop] for a in outputs))

    in_chunks(search_chunk, len(points), _CHUNK)
    return _settled(places), gaps


def followed_places(
    curve: Curve, points: Floats, reach: float, first: Windows | None
) -> tuple[Places, Floats]:
    """The first point's is sought in its window, if it has one, and the rest each near the last."""
    lengths = curve._length_map
    places, gaps = Places.empty((len(points),)), np.empty(len(points))
    if curve.closed and 2 * (reach + lengths.floor) >= lengths.length:
        places, gaps = nearest_places(curve, points)
        points = points[:1]
    start, gaps[:1] = nearest_places(curve, points[:1], first)
    places.spans[:1], places.units[:1] = start.spans, start.units
    given = *lengths.tables, curve._kept(_capsules), lengths.floor, curve.closed, reach
    for row in range(0, len(points) - 1, _CHUNK):
        part = slice(row, row + _CHUNK + 1)
        follow_points(*given, points[part], places.spans[part], places.units[part], gaps[part])
    return _settled(places), gaps


def _settled(places: Places) -> Places:
    at_end = places.units == 1.0  # The start of the next span is the same place, and exact.
    places.spans[at_end] += 1
    places.units[at_end] = 0.0
    return places


def _capsules(curve: Curve) -> Floats:
    hulls = curve._kept(span_hulls)
    radii = np.zeros(2 << (len(hulls) - 1).bit_length())
    measure_capsules(curve._spans.coefficients, hulls, *_room(curve), radii)
    return radii


def _room(curve: Curve) -> tuple[Floats, Floats]:
    return np.empty((2, curve.dimension)), np.empty(curve._kept(span_hulls).shape[1:])


def _bundles_pay(curve: Curve, queries: int) -> bool:
    count = len(curve._spans.breaks) - 1
    if count < _FEW_SPANS or queries < _FEW_SPANS // 8:
        return False
    passes = curve._kept(_passes)
    return passes > _CROWDED and passes * queries > _BUNDLING * count


def _passes(curve: Curve) -> float:
    """How often the curve comes by, on average: its visits to the boxes of a grid, for each box."""
    starts = curve._spans.coefficients[:, 0]
    boxes = np.floor((starts - starts[0]) * (len(starts) / (4 * curve.length)))
    keys = boxes @ np.sqrt(np.pi + np.arange(curve.dimension))
    return (1 + np.count_nonzero(np.diff(keys))) / len(np.unique(keys))


def _bundles(curve: Curve) -> tuple[Floats, Floats, Ints, Floats]:
    spans, count = curve._spans, _SLIVERS * (len(curve._spans.breaks) - 1)
    rows, parts = np.divmod(np.arange(count + 1), _SLIVERS)
    ends = spans.points(Places(rows, parts / _SLIVERS, (count + 1,)))
    leaves = 1 << (count - 1).bit_length()
    chords, radii = np.zeros((2 * leaves, 2, curve.dimension)), np.full(2 * leaves, -np.inf)
    chords[leaves : leaves + count, 0], chords[leaves : leaves + count, 1] = ends[:-1], ends[1:]
    owners, room = np.arange(count), (*_room(curve), np.empty((count, 2)), np.empty(count))
    bundle_slivers(spans.coefficients, curve._kept(span_hulls), *room, chords, radii, owners)
    return chords, radii, owners, _pulls(curve)


def _pulls(curve: Curve) -> Floats:
    """A bound on each span's second derivative. None is known for a rational one."""
    points = curve._kept(span_hulls)[:, :, :-1]
    if curve.weights is not None:
        return np.full(len(points), np.inf)
    bends = np.linalg.norm(np.diff(points, 2, axis=1), axis=2).max(axis=1, initial=0.0)
    return np.asarray(curve.degree * (curve.degree - 1) * bends)
