"""`write`: features, curves or points to any file."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from batten.errors import BattenError, warn
from batten.features.feature import Feature
from batten.formats.common.entry import Format
from batten.formats.common.options import WriteOptions
from batten.formats.common.output import open_output
from batten.formats.common.source import FilePath, as_path
from batten.formats.registry import format_to_write
from batten.messages import option

FLATNESS = 1e-4
"""The default tolerance of a polyline, as a part of the diagonal of its curve's bounding box."""


def write(
    path: FilePath,
    features: Feature | ArrayLike | Iterable[Feature | ArrayLike],
    *,
    format: str | None = None,
    tolerance: float | None = None,
    flip_y: bool = False,
) -> None:
    """Write lines to a file, which appears whole or not at all.

    Args:
        path: The file, or `-` for standard output.
        features: A `Feature`, a `Curve` or an array of points, or a list of them.
        format: The format, where the ending should not decide. With no ending it is CSV.
        tolerance: How far the result may lie from a curve that the format cannot hold exactly.
        flip_y: For SVG and DXF, negate y: it points down in SVG, and up nearly everywhere else.
    """
    as_path(path)
    if tolerance is not None and not (isinstance(tolerance, Real) and 0 < tolerance < math.inf):
        raise BattenError(f"{option('tolerance')} must be a positive distance; got {tolerance!r}")
    lines = [_as_feature(item, number) for number, item in enumerate(_items(features), 1)]
    geographic = all(line.geographic for line in lines)
    exact = all(line.curve is not None for line in lines)
    chosen = format_to_write(os.fspath(path), format, geographic=geographic, exact=exact)
    # A curve on the ground lies in Earth-centred space, which a drawing would show from the pole.
    if not chosen.holds_curves or (geographic and not chosen.lossless):
        lines = [_flattened(line, tolerance) for line in lines]
    if flip_y:
        check_can_flip(chosen)
        lines = [_flipped(line, chosen) for line in lines]
    with open_output(path) as stream:
        chosen.write(stream, lines, WriteOptions(chosen.name, tolerance))


def check_can_flip(chosen: Format) -> None:
    """Only a drawing has no columns, such as directions, that would have to turn over too."""
    if not chosen.drawing:
        raise BattenError(f"{option('flip_y', ...)} is for SVG and DXF, not for {chosen.title}")


def _flipped(feature: Feature, chosen: Format) -> Feature:
    signs = np.where(np.arange(feature.points.shape[1]) == 1, -1.0, 1.0)
    return replace(
        feature,
        points=feature.points * signs,
        curve=None if feature.curve is None else feature.curve.transform(np.diag(signs)),
        # It has left the page of the SVG that it came from.
        source=None if chosen.y_down else feature.source,
    )


def _flattened(feature: Feature, tolerance: float | None) -> Feature:
    """An exact curve as a polyline. A loop ends on its start, since a table cannot say "closed"."""
    if (curve := feature.curve) is None:
        return feature
    if tolerance is None:
        tolerance = max(FLATNESS * math.dist(*curve.bounds), curve._length_map.floor)
    points = curve.flatten(tolerance).reshape(-1, curve.dimension)
    if feature.geographic and curve.dimension == 3:
        from batten.geometry.ground import to_degrees

        points = to_degrees(points)
    if curve.closed:
        points = np.concatenate([points, points[:1]])
    if feature.columns:
        warn(f"the polyline has other points, so these are left out: {', '.join(feature.columns)}")
    return replace(feature, points=points, curve=None, columns={})


def _items(features: Any) -> list[Any]:
    """One line or several, as a list of lines."""
    if hasattr(features, "__array__"):
        return list(np.asarray(features)) if np.ndim(features) == 3 else [features]
    if isinstance(features, str) or not isinstance(features, Iterable):
        return [features]
    items = list(features)
    if not items:
        raise BattenError("there is nothing to write: the list of features is empty")
    return [items] if _is_point(items[0]) else items


def _is_point(item: Any) -> bool:
    first = next(iter(item), None) if isinstance(item, Iterable) else item
    return isinstance(first, Real)


def _as_feature(item: Any, number: int) -> Feature:
    """Check a line, since no reader could take back points that are not finite."""
    if _is_curve(item):
        return Feature(item(item.breakpoints), curve=item, closed=item.closed)
    feature = item if isinstance(item, Feature) else Feature(item)
    try:
        points = np.asarray(feature.points)
        if points.dtype.kind not in "fiuO":
            raise TypeError
        points = points.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise BattenError(
            f"feature {number}: the points must be an array of real numbers"
        ) from None
    if points.ndim == 1:
        points = points[:, np.newaxis]
    if points.ndim != 2 or not points.size:
        raise BattenError(
            f"feature {number}: points must have shape (n, dimension); got {points.shape}"
        )
    if not np.isfinite(points).all():
        row = np.isfinite(points).all(axis=1).argmin()
        raise BattenError(
            f"feature {number}: row {row} of the points, {points[row]}, is not finite"
        )
    columns = {str(name): np.asarray(column) for name, column in feature.columns.items()}
    for name, column in columns.items():
        if column.shape != (len(points),):
            raise BattenError(
                f"feature {number}: the column {name!r} has shape {column.shape}, "
                f"but needs one value for each of the {len(points)} points"
            )
    return replace(feature, points=points, columns=columns)


def _is_curve(item: Any) -> bool:
    """By its looks, so that writing plain points does not import the kernels."""
    return hasattr(item, "control_points") and hasattr(item, "breakpoints")
