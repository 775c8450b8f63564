"""Shapes cut at the antimeridian, so that every longitude is from -180 to 180 (RFC 7946, 3.1.9).

They come with no jump in longitude, so each is cut at 180, 540, ... and its parts are moved back.
"""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.formats.geo.shapes.antimeridian import SLACK, middle
from batten.formats.geo.shapes.model import COLLECTION, LINE, POLYGON, RING, Shape
from batten.formats.geo.shapes.winding import winding, wound


def cut(shape: Shape) -> Shape:
    """A line or a polygon that crosses becomes one of several parts."""
    if shape.kind == COLLECTION:
        return replace(shape, parts=[cut(part) for part in shape.parts])
    if shape.kind in (LINE, RING, POLYGON):
        parts = _cut_polygon(shape) if shape.kind == POLYGON else _cut_line(shape)
        return parts[0] if len(parts) == 1 else Shape(f"Multi{parts[0].kind}", parts)
    divide = _cut_polygon if shape.kind == "MultiPolygon" else _cut_line
    return replace(shape, parts=[piece for part in shape.parts for piece in divide(part)])


def _cut_line(line: Shape) -> list[Shape]:
    if not _crossed(line):
        return [_moved_back(line)]
    line = _with_crossings(line)
    x = line.positions[:, 0]
    # An edge along a cut stays with the part before it.
    strips = ((x[:-1] + x[1:]) / 2 + 180) / 360
    clear = np.flatnonzero(strips % 1 != 0)
    changes = clear[1:][np.diff(np.floor(strips[clear])) != 0]
    spans = pairwise([0, *changes, len(x) - 1])
    parts = (line.with_rows(np.arange(start, stop + 1)) for start, stop in spans)
    return [_moved_back(replace(part, kind=LINE)) for part in parts]


def _cut_polygon(polygon: Shape) -> list[Shape]:
    rings = [
        wound(_with_crossings(ring), hole=index > 0) for index, ring in enumerate(polygon.parts)
    ]
    done, rest = [], [rings]
    for meridian in _crossed(rings[0]) if rings else ():
        done += [part for rings in rest for part in _half(rings, meridian, -1)]
        rest = [part for rings in rest for part in _half(rings, meridian, 1)]
    parts = [replace(polygon, parts=rings) for rings in done + rest] or [polygon]
    return [replace(part, parts=list(map(_moved_back, part.parts))) for part in parts]


def _crossed(line: Shape) -> list[float]:
    x = line.positions[:, 0]
    if not len(x):
        return []
    first, last = (
        math.ceil((x.min() + SLACK - 180) / 360),
        math.floor((x.max() - SLACK - 180) / 360),
    )
    return [180.0 + 360 * turn for turn in range(first, last + 1)]


def _with_crossings(line: Shape) -> Shape:
    """With a point wherever an edge crosses."""
    snapped = line.with_rows(np.arange(len(line.positions)))
    x = snapped.positions[:, 0]
    x[:] = np.where(np.abs(x - _nearest_cut(x)) <= SLACK, _nearest_cut(x), x)
    cuts = _nearest_cut((x[:-1] + x[1:]) / 2)
    edges = np.flatnonzero((x[:-1] - cuts) * (x[1:] - cuts) < 0)
    crossings = edges + (cuts - x[:-1])[edges] / np.diff(x)[edges]
    result = snapped.between_rows(np.insert(np.arange(float(len(x))), edges + 1, crossings))
    result.positions[edges + 1 + np.arange(len(edges)), 0] = cuts[edges]
    return result


def _nearest_cut(longitudes: Floats) -> Floats:
    return np.asarray(180 + 360 * np.floor(longitudes / 360))


def _half(rings: list[Shape], meridian: float, side: int) -> list[list[Shape]]:
    """The polygons on one side of a meridian, each as its rings."""
    whole, arcs = [], []
    for ring in rings:
        inside = side * (ring.positions[:-1, 0] - meridian) > 0
        if inside.all():
            whole.append(ring)
        elif inside.any():
            rows = np.roll(np.arange(len(inside)), -int(inside.argmin()))
            rows = np.append(rows, rows[0])
            steps = np.diff(inside[rows].astype(int))
            spans = zip(np.flatnonzero(steps > 0), np.flatnonzero(steps < 0), strict=True)
            arcs += [ring.with_rows(rows[start : stop + 2]) for start, stop in spans]
    loops = [loop for loop in whole + _stitched(arcs) if len(loop.positions)]
    polygons = [[loop] for loop in loops if winding(loop) > 0]
    for hole in (loop for loop in loops if winding(loop) < 0):
        inner = hole.positions[np.argmax(side * hole.positions[:, 0])]
        owners = (one for one in polygons if _encloses(one[0].positions, inner))
        next(owners, []).append(hole)
    return polygons


def _stitched(arcs: list[Shape]) -> list[Shape]:
    """Along the cut, ends and starts alternate, so the k-th end leads to the k-th start."""
    ends = sorted(arcs, key=lambda arc: arc.positions[-1, 1])
    following = dict(zip(ends, sorted(arcs, key=lambda arc: arc.positions[0, 1]), strict=True))
    loops = []
    for arc in arcs:
        run = []
        while arc in following:
            run.append(arc)
            arc = following.pop(arc)
        if run:
            loops.append(_joined([*run, run[0].with_rows(np.array([0]))]))
    return loops


def _joined(arcs: list[Shape]) -> Shape:
    concatenate: Any = np.ma.concatenate  # It keeps blanks, but has no types.
    shared = [name for name in arcs[0].columns if all(name in arc.columns for arc in arcs)]
    return replace(
        arcs[0],
        positions=np.concatenate([arc.positions for arc in arcs]),
        columns={name: concatenate([arc.columns[name] for arc in arcs]) for name in shared},
    )


def _encloses(ring: Floats, point: Floats) -> bool:
    x, y = (ring[:, :2] - point[:2]).T
    rises = np.diff((y > 0).astype(int))
    return bool(np.count_nonzero(rises * (x[:-1] * y[1:] - x[1:] * y[:-1]) > 0) % 2)


def _moved_back(line: Shape) -> Shape:
    if not len(line.positions):
        return line
    positions = line.positions.copy()
    x = positions[:, 0]
    x[:] = np.clip(x - 360 * round(middle(x) / 360), -180, 180)
    return replace(line, positions=positions)
