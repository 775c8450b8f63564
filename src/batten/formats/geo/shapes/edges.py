"""Edges that are straight in degrees, as GeoJSON and GIS programs draw them.

batten joins neighbours by the shortest way over the ground. The two differ only on long edges.
"""

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.formats.geo.shapes.model import POINT, Record
from batten.messages import option

MAX_ADDED_POINTS = 5_000_000

_RADIUS = 6.378e6
_TOLERANCE = 0.01  # metres
_LONGEST_STEP = 1.0  # degrees
# A note is for a gap that would show on a map of a country, and against the edge itself.
_NOTED_GAP, _NOTED_SHARE = 20_000.0, 0.02
_SHORTEST_NOTED = 5.0  # degrees of longitude
_EVIDENT_CROSSING = 340.0


def settle_edges(records: list[Record], *, straight: bool) -> None:
    """Add points that keep each edge straight in degrees, or else note the worst one."""
    lines = [
        shape
        for record in records
        if record.layer.geographic
        for _, shape in record.leaves()
        if shape.kind != POINT and len(shape.positions) > 1
    ]
    if not straight:
        _note_worst([shape.positions[:, :2] for shape in lines])
        return
    counts = [_steps(shape.positions[:, :2]) for shape in lines]
    if sum(int(steps.sum()) - len(steps) for steps in counts) > MAX_ADDED_POINTS:
        raise BattenError(
            f"{option('straight_edges')} would add more than the limit of "
            f"{MAX_ADDED_POINTS:,} points; split the file"
        )
    for shape, steps in zip(lines, counts, strict=True):
        starts = np.concatenate([[0], np.cumsum(steps)])
        rows = np.interp(np.arange(starts[-1] + 1), starts, np.arange(len(starts)))
        dense = shape.between_rows(rows)
        shape.positions, shape.columns = dense.positions, dense.columns


def _steps(points: Floats) -> Floats:
    """For each edge, how many chords follow it to the tolerance."""
    east, north = np.abs(np.diff(np.radians(points), axis=0)).T
    latitudes = np.radians(points[:, 1])
    first, last = latitudes[:-1], latitudes[1:]
    sine = np.sin(np.maximum(np.abs(first), np.abs(last)))
    cosine = np.where(first * last < 0, 1.0, np.maximum(np.cos(first), np.cos(last)))
    # A bound on its acceleration along the sphere. A chord strays by an eighth of that.
    bend = _RADIUS * sine * east * (east * np.abs(cosine) + 2 * north)
    by_length = np.degrees(np.maximum(east, north)) / _LONGEST_STEP
    needed = np.maximum(np.sqrt(bend / 8 / _TOLERANCE), by_length)
    return np.asarray(np.maximum(np.ceil(needed), 1.0))


def _note_worst(lines: list[Floats]) -> None:
    if not lines:
        return
    starts = np.concatenate([points[:-1] for points in lines])
    ends = np.concatenate([points[1:] for points in lines])
    widths = np.abs(ends - starts)[:, 0]
    # Whoever steps from 179 to -179 means the short way.
    long = (widths > _SHORTEST_NOTED) & ~((widths > _EVIDENT_CROSSING) & (widths < 360))
    starts, ends = starts[long], ends[long]
    a, b, middles = _on_sphere(starts), _on_sphere(ends), _on_sphere((starts + ends) / 2)
    normals = np.cross(a, b)
    sizes = np.linalg.norm(normals, axis=1)
    aside = np.abs(np.vecdot(middles, normals)) / np.maximum(sizes, 1e-300)
    other_way = np.linalg.norm(middles - (a + b) / 2, axis=1)
    gaps = np.where(widths[long] > 180, other_way, aside)
    noted = (gaps * _RADIUS > _NOTED_GAP) & (gaps > _NOTED_SHARE * np.linalg.norm(a - b, axis=1))
    if noted.any():
        worst = np.where(noted, gaps, 0.0).argmax()
        warn(
            "the edge from ({:g}, {:g}) to ({:g}, {:g})".format(*starts[worst], *ends[worst])
            + " is taken the shortest way over the ground, far from the straight line that a "
            f"map draws; to follow that line, give {option('straight_edges', True)}"
        )


def _on_sphere(degrees: Floats) -> Floats:
    longitudes, latitudes = np.radians(degrees).T
    radii = np.cos(latitudes)
    return np.column_stack(
        [radii * np.cos(longitudes), radii * np.sin(longitudes), np.sin(latitudes)]
    )
