"""Many curves' points in one array, from each of the forms in which people hold them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError, warn
from batten.foreign import geometries_of, in_degrees, is_feature, note_degrees
from batten.geometry.spline.curve_rows import offsets_of
from batten.inputs import as_floats, as_points


class PackedPoints(NamedTuple):
    """Curve i is `points[offsets[i]:offsets[i + 1]]`. One that could not be read is empty, and
    `faults` says why."""

    points: Floats
    offsets: Ints
    faults: dict[int, str]


def pack_points(curves: Any, offsets: Any = None) -> PackedPoints:
    if offsets is not None:
        return _flat(curves, offsets)
    if hasattr(curves, "points") and hasattr(curves, "offsets"):
        return _flat(curves.points, curves.offsets)
    if isinstance(curves, np.ndarray) and curves.dtype != object:
        return _stacked(curves)
    holder, curves = curves, getattr(curves, "geoms", curves)
    if (geometries := geometries_of(curves)) is not None:
        curves = geometries
    if not isinstance(curves, Iterable) or isinstance(curves, str):
        raise BattenError(f"curves must be a sequence of curves; got {type(curves).__name__}")
    listed = list(curves)
    features = bool(listed) and is_feature(listed[0])
    if any(map(in_degrees, listed if features else [holder])):
        note_degrees()
    if features:
        listed = [getattr(one, "points", one) for one in listed]
    return _from_shapely(listed) or _joined(listed) or _one_by_one(listed)


def _flat(points: Any, offsets: Any) -> PackedPoints:
    flat, starts = as_floats(points, "points"), np.asarray(offsets)
    if flat.ndim != 2 or not flat.shape[1]:
        raise BattenError(f"flat points must have shape (n, dimension); got shape {flat.shape}")
    if starts.ndim != 1 or starts.dtype.kind not in "iu" or not len(starts):
        raise BattenError("offsets must be one row of whole numbers, one more than the curves")
    starts = starts.astype(np.int64)
    if starts[0] != 0 or starts[-1] != len(flat):
        raise BattenError(
            f"offsets must run from 0 to the number of points, {len(flat)}; "
            f"they run from {starts[0]} to {starts[-1]}"
        )
    falls = np.flatnonzero(np.diff(starts) < 0)
    if len(falls):
        raise BattenError(f"offsets must not decrease, but offset {falls[0] + 1} does")
    return PackedPoints(flat, starts, {})


def _stacked(curves: Any) -> PackedPoints:
    stack = as_floats(curves, "curves")
    if stack.ndim != 3 or not stack.shape[2]:
        raise BattenError(
            f"an array of curves must have shape (curves, points, dimension); got {stack.shape}. "
            "For flat points, pass offsets too"
        )
    count, size, dimension = stack.shape
    if size <= 3 and dimension > size + 2:
        message = f"curves of shape {stack.shape} have {size} points in {dimension} dimensions each"
        warn(f"{message}; transpose the last two axes?")
    return PackedPoints(stack.reshape(-1, dimension), np.arange(count + 1) * size, {})


def _from_shapely(lines: list[Any]) -> PackedPoints | None:
    """All at once, if they are all lines, with or without z alike."""
    if not lines or not type(lines[0]).__module__.startswith("shapely"):
        return None
    import shapely

    array = np.fromiter(lines, object, len(lines))
    if not shapely.is_geometry(array).all():
        return None
    kinds = shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING
    with_z = shapely.has_z(array)
    if not np.isin(shapely.get_type_id(array), kinds).all() or with_z.any() != with_z.all():
        return None
    points = shapely.get_coordinates(array, include_z=bool(with_z.any()))
    return PackedPoints(points, offsets_of(shapely.get_num_coordinates(array)), {})


def _joined(curves: list[Any]) -> PackedPoints | None:
    """All at once, if they are all plain tables of numbers, equally wide."""
    if any(issubclass(kind, np.ma.MaskedArray) for kind in set(map(type, curves))):
        return None
    try:
        points = np.concatenate(curves, dtype=np.float64, casting="same_kind")
    except (TypeError, ValueError):
        return None
    if points.ndim != 2 or not points.shape[1]:
        return None
    counts = np.fromiter(map(len, curves), np.int64, len(curves))
    return PackedPoints(np.ascontiguousarray(points), offsets_of(counts), {})


def _one_by_one(curves: list[Any]) -> PackedPoints:
    """Something is amiss, so check each. The commonest dimension is taken for the right one."""
    faults, tables = {}, {}
    for index, curve in enumerate(curves):
        try:
            points, _, scalar = as_points(curve)
            if scalar:
                raise BattenError(f"points must have shape (n, dimension); got ({len(points)},)")
            tables[index] = points
        except BattenError as error:
            faults[index] = str(error)
    dimension = int(np.bincount([points.shape[1] for points in tables.values()] or [2]).argmax())
    counts, alike = np.zeros(len(curves), np.int64), [np.empty((0, dimension))]
    for index, points in tables.items():
        if points.shape[1] == dimension:
            counts[index] = len(points)
            alike.append(points)
        else:
            faults[index] = f"it has {points.shape[1]} coordinates, but most have {dimension}"
    return PackedPoints(np.concatenate(alike), offsets_of(counts), faults)
