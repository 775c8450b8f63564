"""What a caller hands to `write`, as checked features."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, naming
from batten.features.columns import Column, check_columns
from batten.features.feature import Feature, feature_of
from batten.features.sources import as_features


def as_lines(given: Any) -> list[Feature]:
    """One or more features, with finite points and a value for each in every column."""
    if not (items := _items(given)):
        raise BattenError("there is nothing to write: the list of features is empty")
    return [_as_feature(item, number) for number, item in enumerate(items, 1)]


def _items(features: Any) -> list[Any]:
    """One line or several, as a list of lines."""
    if (lines := as_features(features)) is not None:
        return lines
    if hasattr(features, "__array__"):
        return list(np.asanyarray(features)) if np.ndim(features) == 3 else [features]
    if isinstance(features, str) or not isinstance(features, Iterable):
        return [features]
    items = list(features)
    if items and _is_point(items[0]):
        return [items]
    if (lines := as_features(items)) is not None:
        return lines
    return [line for item in items for line in _lines_of(item)]


def _lines_of(item: Any) -> list[Any]:
    lines = None if isinstance(item, Feature) else as_features(item)
    return [item] if lines is None else lines


def _is_point(item: Any) -> bool:
    is_row = np.ndim(item) > 0 if hasattr(item, "ndim") else isinstance(item, Iterable)
    first = next(iter(item), None) if is_row else item
    return isinstance(first, Real) or (_masks_exist() and first is np.ma.masked)


def _as_feature(item: Any, number: int) -> Feature:
    """Check a line, since no reader could take back points that are not finite."""
    if _is_curve(item):
        return feature_of(item)
    feature = item if isinstance(item, Feature) else Feature(item)
    with naming(f"feature {number}"):
        points = _as_points(feature.points)
        columns = {str(name): _as_column(column) for name, column in feature.columns.items()}
        check_columns(columns, len(points))
    return replace(feature, points=points, columns=columns)


def _as_points(given: Any) -> Floats:
    if _masks_exist() and (row := _first_masked_row(given)) is not None:
        raise BattenError(f"row {row} of the points is masked; leave it out, or fill it")
    try:
        points = np.asarray(given)
        if points.dtype.kind not in "fiuO":
            raise TypeError
        points = points.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise BattenError("the points must be an array of real numbers") from None
    if points.ndim == 1:
        points = points[:, np.newaxis]
    if points.ndim != 2 or not points.size:
        raise BattenError(f"points must have shape (n, dimension); got {points.shape}")
    if not np.isfinite(points).all():
        row = int(np.isfinite(points).all(axis=1).argmin())
        raise BattenError(f"row {row} of the points, {points[row]}, is not finite")
    return points


def _masks_exist() -> bool:
    """NumPy imports them on first use, which takes longer than most writing does."""
    return "numpy.ma" in sys.modules


def _first_masked_row(points: Any) -> int | None:
    """Of an array, or of a list of rows. NumPy would make an array of what lies under the mask."""
    if np.ma.isMaskedArray(points):
        return int(np.argwhere(np.atleast_1d(points.mask))[0, 0]) if points.mask.any() else None
    for row, point in enumerate(points if isinstance(points, list | tuple) else ()):
        if any(map(np.ma.is_masked, point if isinstance(point, list | tuple) else [point])):
            return row
    return None


def _as_column(values: Any) -> Column:
    """What is masked becomes missing, in the way of `features.columns`."""
    if not _masks_exist():
        return np.asarray(values)
    if isinstance(values, list | tuple) and any(hidden := [one is np.ma.masked for one in values]):
        shown = np.asarray([one for one in values if one is not np.ma.masked])
        values = np.ma.masked_array(np.zeros(len(hidden), shown.dtype), hidden)
        values.data[~values.mask] = shown
    if not np.ma.is_masked(values):
        return np.asarray(values)
    kind = values.dtype.kind
    blank = np.nan if kind in "fc" else np.array("NaT", values.dtype) if kind in "mM" else ""
    column: Column = values if kind in "iub" else values.filled(blank)
    return column


def _is_curve(item: Any) -> bool:
    """By its looks, so that writing plain points does not import the kernels."""
    return hasattr(item, "control_points") and hasattr(item, "breakpoints")
