"""A curve cut into cells, in each of which its direction and its bend are known within bounds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.errors import BattenError
from batten.geometry.curve import Curve
from batten.geometry.spline import differential
from batten.geometry.spline.hulls import corners
from batten.geometry.spline.spans import Places
from batten.kernels.motion.cells import COLUMNS, HIGH, LOW, MOST_BEND, SPAN, WORK_SHAPE, cut_cells
from batten.kernels.runtime.threads import in_chunks

MAX_CELLS = 20_000_000

_CHUNK = 1 << 13
_CUSP_TURN = 1e-3  # In radians. Beside a cusp, round-off alone turns the tangent by far less.
_SHORTEST = 16  # In round-offs: a cell is not cut shorter on purpose.


class Cells(NamedTuple):
    """The arrays of `kernels.motion.cells`, and the distances at which the cells meet.

    The joints run from 0 to the curve's length. What the kernel left out goes to its neighbours.
    """

    table: Floats
    boxes: Floats
    joints: Floats

    @property
    def lengths(self) -> Floats:
        return np.diff(self.joints)

    def places(self, rows: Ints | slice, end: int) -> Places:
        """The `LOW` or the `HIGH` end of some cells."""
        units = self.table[rows, end].copy()
        return Places(self.table[rows, SPAN].astype(np.int64), units, units.shape)

    def nearest_joints(self, distances: Floats) -> Ints:
        after = np.searchsorted(self.joints, distances).clip(1, len(self.table))
        nearer_before = distances - self.joints[after - 1] < self.joints[after] - distances
        return np.asarray(after - nearer_before)

    def confine(self, places: Places, rows: Ints) -> Places:
        """Places moved into these cells, which round-off may have put just outside them."""
        cells = self.table[rows]
        spans = cells[:, SPAN].astype(np.int64)
        units = np.clip(places.units + (places.spans - spans), cells[:, LOW], cells[:, HIGH])
        return Places(spans, units, places.shape)

    def straight(self, rows: Ints) -> Bools:
        return np.asarray(self.table[rows, MOST_BEND] == 0.0)


def first_cells(curve: Curve, marks: Floats, *, boxes: bool) -> Cells:
    """As few cells as can be bounded, with a joint at each of some distances."""
    lengths, count = curve._length_map, len(curve._spans.breaks) - 1
    spans, units = np.arange(count), np.zeros(count)
    if len(marks):
        marked = lengths.locate(marks, lengths.floor, "clamp")
        inside = (marked.spans < count) & (marked.units > 0.0) & (marked.units < 1.0)
        spans, units = (
            np.append(spans, marked.spans[inside]),
            np.append(units, marked.units[inside]),
        )
        order = np.lexsort((units, spans))
        spans, units = spans[order], units[order]
    highs = np.where(np.diff(spans, append=count) > 0, 1.0, np.roll(units, -1))
    ranges = np.column_stack([spans, units, highs])
    return _cut(curve, ranges, np.ones(len(ranges), np.int64), curve.dimension * boxes)


def finer_cells(curve: Curve, cells: Cells, parts: Floats) -> Cells:
    """Each cell in about so many parts, as far as round-off allows."""
    most = cells.lengths / (_SHORTEST * curve._length_map.floor)
    whole = np.maximum(np.minimum(np.rint(parts), most), 1).astype(np.int64)
    if whole.sum() > MAX_CELLS:
        raise BattenError(
            f"the curve has so many bends that its motion needs over {MAX_CELLS:,} steps; "
            "smooth it, or take it in parts"
        )
    return _cut(curve, cells.table, whole, cells.boxes.shape[1])


def sharp_joints(curve: Curve, cells: Cells) -> Floats:
    """The distances of the corners and the cusps. One at a closed curve's seam is at 0."""
    count, spans = len(cells.table), cells.table[:, SPAN]
    sharp = np.searchsorted(spans, curve._kept(corners).spans) % count
    gaps = _gaps(cells.table)
    if curve.closed:
        gaps = np.append(gaps, 0)
    arriving = differential.tangents(curve._spans, cells.places(gaps - 1, HIGH))
    leaving = differential.tangents(curve._spans, cells.places(gaps, LOW))
    turned = gaps[np.linalg.norm(leaving - arriving, axis=1) > _CUSP_TURN]
    joints = np.append(sharp, turned)
    return cells.joints[joints if curve.closed else joints[joints > 0]]


def _gaps(table: Floats) -> Ints:
    """The cells before which something was left out."""
    skipped = np.diff(table[:, SPAN]) + (table[1:, LOW] - table[:-1, HIGH])
    return np.flatnonzero(skipped) + 1


def _cut(curve: Curve, ranges: Floats, parts: Ints, axes: int) -> Cells:
    spans, lengths = curve._spans, curve._length_map

    def cut_chunk(first: int, stop: int) -> tuple[Floats, Floats]:
        given = spans.coefficients, spans.weights, lengths.floor, ranges[first:stop]
        work, own = np.empty((curve.dimension, *WORK_SHAPE)), parts[first:stop]
        room = int(own.sum()) + 4 * len(own) + 256
        while True:
            table, boxes = np.empty((room, COLUMNS)), np.empty((room, axes, 4))
            count = cut_cells(*given, own, work, table, boxes)
            if count < room:
                return table[:count], boxes[:count]
            room = count + 1

    chunks = in_chunks(cut_chunk, len(ranges), _CHUNK)
    table, boxes = chunks[0] if len(chunks) == 1 else map(np.concatenate, zip(*chunks, strict=True))
    if not len(table):
        raise BattenError("the curve is too short to move along, for the size of its coordinates")
    cells = Cells(table, boxes, np.empty(len(table) + 1))
    joints = cells.joints
    joints[:-1] = lengths.distances_to(cells.places(slice(None), LOW))
    if len(gaps := _gaps(table)):
        joints[gaps] = (joints[gaps] + lengths.distances_to(cells.places(gaps - 1, HIGH))) / 2
    joints[0], joints[-1] = 0.0, lengths.length
    kept = np.diff(np.maximum.accumulate(joints, out=joints)) > 0.0
    return cells if kept.all() else Cells(table[kept], boxes[kept], joints[np.append(kept, True)])
