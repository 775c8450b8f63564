"""Corners among noisy points, and how the stretches between them share the control points."""

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.errors import BattenError
from batten.fitting.corners import Corners, as_corners, corner_indices
from batten.fitting.polygon import Polygon
from batten.fitting.smoothing.roughness import miss_of, windows
from batten.messages import option

_BAND = 6.0
"""In typical misses of a point from its neighbours' chord: a band that holds all the noise."""

_ARM = 4.0
"""In bands. Over a chord so long, noise turns the polygon by only a few degrees."""

_FEWEST = 20
"""Fewer points are taken to be their own outline."""


def noisy_corners(
    polygon: Polygon, corners: Corners, angle: float | None, tolerance: float | None
) -> Ints:
    """As `corner_indices`, but turns are judged on an outline too coarse for the noise to show."""
    corners, points = as_corners(corners, polygon), polygon.points
    named = corner_indices(polygon, None if corners == "auto" else corners, None)
    if angle is None and corners != "auto":
        return named
    rows = np.arange(len(points))
    if len(points) >= _FEWEST:
        before, here, after = points[windows(len(points), 3)]
        band = _BAND * float(np.median(miss_of(here, before, after, None, (-np.inf, np.inf))))
        rows = _outline(polygon, min(band, tolerance or polygon.size / 20.0))
    outline = Polygon(points[rows], polygon.largest, polygon.scalar, polygon.closed)
    return np.union1d(named, rows[corner_indices(outline, "auto", angle)])


def _outline(polygon: Polygon, band: float) -> Ints:
    """The rows that hold the shape to within `band`, and others between them, an arm apart."""
    count, first = len(polygon.points), 0
    if _ARM * band <= polygon.shortest:
        return np.arange(count)
    if polygon.closed:  # From a point that stands out, so that the seam is not just anywhere.
        first = int(np.linalg.norm(polygon.points - polygon.points.mean(axis=0), axis=1).argmax())
    points = polygon.points[(first + np.arange(count + polygon.closed)) % count]
    kept = _simplified(points, band)
    kept[_doubles(points, np.flatnonzero(kept), _ARM / 2 * band)] = False
    rows = np.flatnonzero(kept)
    arms = np.linalg.norm(np.diff(points[rows], axis=0), axis=1) // (_ARM * band)
    marks = np.append(0, np.cumsum(np.clip(arms, 1, np.diff(rows))))
    kept[np.interp(np.arange(marks[-1]), marks, rows).round().astype(np.int64)] = True
    return np.unique((first + np.flatnonzero(kept)) % count)


def _simplified(points: Floats, band: float) -> Bools:
    """The points that Douglas and Peucker keep, found a level at a time."""
    kept = np.zeros(len(points), bool)
    kept[[0, -1]] = True
    kept[:: max(len(points) // 64, 4096)] = True  # Bounds the levels that a long spiral takes.
    waiting = np.flatnonzero(~kept)
    while len(waiting):
        rows = np.flatnonzero(kept)
        edges = np.searchsorted(rows, waiting)
        ends = points[rows[edges - 1]], points[rows[edges]]
        misses, worst = miss_of(points[waiting], *ends, None, (0.0, 1.0)), np.zeros(len(rows))
        np.maximum.at(worst, edges, misses)
        found = np.flatnonzero((misses == worst[edges]) & (misses > band))
        kept[waiting[found[np.unique(edges[found], return_index=True)[1]]]] = True
        waiting = waiting[(worst[edges] > band) & ~kept[waiting]]
    return kept


def _doubles(points: Floats, rows: Ints, gap: float) -> Ints:
    """Of two rows of an outline that only noise sets apart, the one that stands out less."""
    outline = points[rows]
    firsts = np.flatnonzero(np.linalg.norm(np.diff(outline, axis=0), axis=1) < gap)
    before, after = outline.take([firsts - 1, firsts + 2], axis=0, mode="clip")
    own, other = (miss_of(outline[firsts + k], before, after, None, (0.0, 1.0)) for k in (0, 1))
    lesser = np.clip(firsts + (other < own), 1, len(rows) - 2)
    return rows[lesser] if len(rows) > 2 else firsts[:0]


def share_count(count: int, sizes: Ints, degree: int, closed: bool) -> Ints:
    """The control points of stretches with these numbers of chords. Neighbours share one."""
    least = degree * len(sizes) + (not closed)
    if count < least:
        raise BattenError(
            f"{len(sizes)} stretches between corners need at least {least} control points at "
            f"degree {degree}; raise {option('count')}, or lower the degree"
        )
    room = np.cumsum(np.maximum(sizes - degree, 1e-9))
    extras: Ints = np.diff(np.round((count - least) * room / room[-1]), prepend=0).astype(np.int64)
    return degree + 1 + extras
