"""Shapely geometries as features, and the same geometries again from other features."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np
import shapely

from batten.errors import BattenError, warn
from batten.features.feature import Feature

ELEVATION = "elevation"
"""The column that holds z, for a line on the ground."""


@dataclass(frozen=True)
class Ring:
    """The `source` of a polygon's ring: its place among the polygon's, where the shell is 0."""

    place: int


def lines_in(geometry: Any, *, geographic: bool, **labels: Any) -> Iterator[Feature]:
    """A feature for each line and ring, with some of `Feature`'s other fields."""
    if geometry is None or geometry.is_empty or geometry.geom_type in ("Point", "MultiPoint"):
        return
    if hasattr(geometry, "geoms"):
        for part in geometry.geoms:
            yield from lines_in(part, geographic=geographic, **labels)
    elif geometry.geom_type == "Polygon":
        for place, ring in enumerate([geometry.exterior, *geometry.interiors]):
            yield line_through(
                ring, geographic=geographic, closed=True, source=Ring(place), **labels
            )
    else:
        closed = geometry.geom_type == "LinearRing"
        yield line_through(geometry, geographic=geographic, closed=closed, **labels)


def line_through(geometries: Any, *, geographic: bool, **labels: Any) -> Feature:
    """The line through all the coordinates of one geometry, or of an array of points."""
    if hasattr(shapely, "has_m") and shapely.has_m(geometries).any():
        warn("the geometries' M values are left out")
    points = shapely.get_coordinates(geometries, include_z=bool(shapely.has_z(geometries).any()))
    if not geographic:
        return Feature(points, **labels)
    columns = {ELEVATION: points[:, 2].copy()} if points.shape[1] == 3 else {}
    return Feature(points[:, :2].copy(), columns=columns, geographic=True, **labels)


def coordinates(line: Feature) -> Any:
    """The way back from `line_through`."""
    heights = [line.columns[ELEVATION]] if line.geographic and ELEVATION in line.columns else []
    return np.column_stack([line.points, *heights])


def rebuilt(geometry: Any, lines: Iterator[Feature | None]) -> Any:
    """A geometry with the next of `lines` for each of its own. None leaves a part out."""
    if geometry is None or geometry.is_empty or geometry.geom_type in ("Point", "MultiPoint"):
        return geometry
    if hasattr(geometry, "geoms"):
        parts = [one for part in geometry.geoms if (one := rebuilt(part, lines)) is not None]
        return type(geometry)(parts) if parts else None
    if geometry.geom_type == "Polygon":
        shell, *holes = map(_ring, repeat(lines, 1 + len(geometry.interiors)))
        kept = [hole for hole in holes if hole is not None]
        return None if shell is None else shapely.Polygon(shell, kept)
    if geometry.geom_type == "LinearRing":
        return _ring(lines)
    if (line := next(lines)) is None:
        return None
    points = coordinates(line)
    return shapely.LineString(np.vstack([points, points[:1]]) if line.closed else points)


def _ring(lines: Iterator[Feature | None]) -> Any:
    if (line := next(lines)) is None:
        return None
    if len(line.points) < 3:
        raise BattenError(f"a ring needs 3 or more samples; got {len(line.points)}")
    return shapely.LinearRing(coordinates(line))


def are_points(geometries: Sequence[Any]) -> bool:
    """Whether some geometries are the points of a line, and not lines themselves."""
    kinds = shapely.get_type_id(geometries)
    return bool(len(kinds) and kinds.max() == shapely.GeometryType.POINT)
