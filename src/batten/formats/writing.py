"""`write`: features, curves or points to any file."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from batten.errors import BattenError, warn
from batten.features.feature import Feature
from batten.features.units import in_one_unit, in_units
from batten.formats.common.entry import Format
from batten.formats.common.given import as_lines
from batten.formats.common.options import WriteOptions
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
    units: str | None = None,
    keep_order: bool = False,
    mark_closed: bool = False,
    cut_antimeridian: bool = False,
    feed: float | None = None,
    tool_on: str | None = None,
    tool_off: str | None = None,
) -> None:
    """Write lines to a file, which appears whole or not at all.

    Args:
        path: The file, or `-` for standard output.
        features: A `Feature`, a `Curve` or an array of points, a Shapely geometry, or a list of
            them; or a GeoSeries or a GeoDataFrame.
        format: The format, where the ending should not decide. With no ending it is CSV.
        tolerance: How far the result may lie from a curve that the format cannot hold exactly.
        flip_y: For a drawing, negate y: it points down in SVG, and up nearly everywhere else.
        units: Such as "mm" or "in". A line that has a unit is converted, and one that has none is
            taken to be in this. `tolerance` is in it too.
        keep_order: For a table, keep the order that its columns had when read. Otherwise the
            coordinates come first.
        mark_closed: For a table, add a column `closed`, by which a loop is closed again when read.
        cut_antimeridian: For a map, cut lines where they cross the longitude 180.
        feed: For G-code, the speed of cutting: in millimetres or inches a minute, as the file is.
        tool_on: For G-code, the commands that start each cut, one a line. By default, "M3".
        tool_off: Those that end it. By default, "M5".
    """
    as_path(path)
    if tolerance is not None and not (isinstance(tolerance, Real) and 0 < tolerance < math.inf):
        raise BattenError(f"{option('tolerance')} must be a positive distance; got {tolerance!r}")
    lines = in_units(as_lines(features), units)
    geographic = all(line.geographic for line in lines)
    exact = all(line.curve is not None for line in lines)
    chosen = format_to_write(os.fspath(path), format, geographic=geographic, exact=exact)
    options = WriteOptions(
        chosen.name,
        tolerance,
        keep_order=keep_order,
        mark_closed=mark_closed,
        cut_antimeridian=cut_antimeridian,
        feed=feed,
        tool_on=tool_on,
        tool_off=tool_off,
    )
    check_options(chosen, options, flip_y=flip_y)
    if not chosen.lossless:
        lines = in_one_unit(lines)
    # A curve on the ground lies in Earth-centred space, which a drawing would show from the pole.
    if not chosen.holds_curves or (geographic and not chosen.lossless):
        lines = [_flattened(line, tolerance) for line in lines]
    if flip_y:
        lines = [_flipped(line, chosen) for line in lines]
    elif chosen.machine and any(line.y_down for line in lines):
        warn(
            "y points down in SVG and up on a machine, so this cuts a mirror image of the drawing; "
            f"to cut it as drawn, give {option('flip_y', True)}"
        )
    chosen.save(path, lines, options)


def check_options(chosen: Format, options: WriteOptions, *, flip_y: bool) -> None:
    """Refuse what a format cannot do, where to go on would give another result than was meant."""
    # Only a drawing has no columns, such as directions, that would have to turn over too.
    if flip_y and not chosen.drawing:
        raise BattenError(
            f"{option('flip_y', ...)} is for SVG and DXF, or G-code, not for {chosen.title}"
        )
    for name in "feed", "tool_on", "tool_off":
        if getattr(options, name) is not None and not chosen.machine:
            raise BattenError(f"{option(name, ...)} is for G-code, not for {chosen.title}")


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
