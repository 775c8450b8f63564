"""Cubic Bézier pieces along slices of an offset: exact on lines and arcs, and fitted elsewhere."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from batten.arrays import Bools, Floats, Ints
from batten.errors import BattenError
from batten.geometry.length.energy import places_in
from batten.geometry.planar.offset.outline import has_direction
from batten.geometry.planar.offset.points import Points, as_points, as_rows
from batten.geometry.planar.offset.raw import RawOffset, Slices
from batten.geometry.planar.offset.stretches import EXACT, FREE
from batten.geometry.spline import algebra
from batten.kernels.planar import offsets
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

MOST_PIECES = 4_000_000

_FITTED = 0.7  # The fit's share of the tolerance. The rest covers its sampling, and the stitching.
_SLIVER = 0.25  # What a cut leaves of a piece is fitted with the next, if it is under this share.


class Pieces(NamedTuple):
    """A row for each.

    Attributes:
        slices: Which of the slices that were asked for it is in.
        ranges: Its first and last parameter on their stretch.
        ends: Its first and last point.
        handles: From those to the inner control points, if it is fitted.
        sweeps: The angle of an arc, 0 for a line, and NaN if it is fitted.
    """

    slices: Ints
    ranges: Floats
    ends: Points
    handles: Points
    sweeps: Floats

    @classmethod
    def merged(cls, tables: list[Pieces]) -> Pieces:
        """Those of several tables, in order."""
        both = cls._make(np.concatenate(columns) for columns in zip(*tables, strict=True))
        return both.only(np.argsort(both.slices, kind="stable"))

    def only(self, rows: Ints | Bools | slice) -> Pieces:
        return Pieces._make(column[rows] for column in self)

    def beziers(self) -> Floats:
        """Shape `(pieces, 4, 3)`: x, y and a weight. An arc is a quadratic raised by a degree."""
        fitted = np.isnan(self.sweeps)[:, None]
        half = np.where(fitted, 0.0, 0.5 * self.sweeps[:, None])
        weights = (1.0 + 2.0 * np.cos(half)) / 3.0
        legs = np.diff(self.ends, axis=1) / (3.0 * weights) * np.exp([-1j, 1j] * half) * [1, -1]
        beziers = np.ones((len(half), 4, 3))
        beziers[:, ::3, :2] = as_rows(self.ends)
        beziers[:, 1:3, :2] = as_rows(self.ends + np.where(fitted, self.handles, legs))
        beziers[:, 1:3, 2] = weights
        return beziers


def pieces_along(raw: RawOffset, slices: Slices) -> Pieces:
    rows, ranges = slices
    table, (ends, ahead) = raw.stretches, raw.at(rows, ranges)
    sweeps = table.sweeps[rows] * (ranges[:, 1] - ranges[:, 0])
    arcs = np.flatnonzero(table.kinds[rows] == EXACT)
    arcs = arcs[~raw.outline.straight[ranges[arcs, 0].astype(np.int64)]]
    sweeps[arcs] = np.angle(ahead[arcs, 1] * ahead[arcs, 0].conj())
    free = table.kinds[rows] == FREE
    whole = Pieces(np.arange(len(rows)), ranges, ends, ahead, sweeps)
    found = [whole.only(~free)]
    for distance in raw.distance, -raw.distance:
        if (side := free & (table.distances[rows] == distance)).any():
            found.append(_fitted(raw, whole.only(side), distance))
    return Pieces.merged(found)


def pieces_again(raw: RawOffset, slices: Slices, known: Pieces) -> Pieces:
    """`pieces_along`, with those `known` for the whole stretches kept where they are not cut."""
    starts = known.slices + 1j * known.ranges[:, 0]  # Complex numbers sort by both parts in turn.
    firsts = starts.searchsorted(slices.rows + 1j * slices.ranges[:, 0], "right") - 1
    stops = starts.searchsorted(slices.rows + 1j * slices.ranges[:, 1])
    owners, steps = algebra.repeats(stops - firsts)
    old = firsts[owners] + steps
    ranges = np.clip(known.ranges[old], slices.ranges[owners, :1], slices.ranges[owners, 1:])
    slivers = (np.diff(ranges) < _SLIVER * np.diff(known.ranges[old]))[:, 0]
    parted = (steps[1:] == 0) | ~(slivers[:-1] | slivers[1:])
    heads, tails = np.append(True, parted), np.append(parted, True)
    ranges, owners, old = (
        np.column_stack([ranges[heads, 0], ranges[tails, 1]]),
        owners[heads],
        old[heads],
    )
    same = (ranges == known.ranges[old]).all(axis=1)
    fresh = pieces_along(raw, Slices(slices.rows[owners[~same]], ranges[~same]))
    fresh = fresh._replace(slices=np.flatnonzero(~same)[fresh.slices])
    pieces = Pieces.merged([known.only(old[same])._replace(slices=np.flatnonzero(same)), fresh])
    return pieces._replace(slices=owners[pieces.slices])


def _stations(curve: Curve) -> Floats:
    """Two to each piece of the length map, which are short wherever the direction swings."""
    spans, places = curve._spans, places_in(curve._length_map.pieces[:-1], np.array([0.0, 0.5]))
    moves, velocities = as_points(spans.series(places, 2)).T
    speeds = np.abs(velocities)
    sure = np.flatnonzero(has_direction(spans, places, speeds))
    points = as_points(spans.coefficients[:, 0])[places.spans] + moves
    columns = as_rows(points[sure]), as_rows(velocities[sure] / speeds[sure])
    return np.column_stack([(places.spans + places.units)[sure], *columns])


def _fitted(raw: RawOffset, whole: Pieces, distance: float) -> Pieces:
    """Cubics in place of some smooth slices, whose `handles` are their unit directions."""
    spans, stations = raw.outline.spans, raw.outline.curve._kept(_stations)
    feet = as_rows(whole.ends - 1j * distance * whole.handles)
    ends = np.concatenate([whole.ranges[:, :, None], feet, as_rows(whole.handles)], axis=2)
    positions, (low, high) = stations[:, offsets.POSITION], whole.ranges.T
    inner = np.column_stack([positions.searchsorted(low, "right"), positions.searchsorted(high)])
    room = np.empty((2, np.diff(inner).max() + offsets.SAMPLES + 2, offsets.STATION_COLUMNS))
    job = (
        spans.coefficients,
        spans.weights,
        stations,
        ends,
        inner,
        distance,
        _FITTED * raw.tolerance,
    )
    count, most = -1, min(len(ends) + 64, MOST_PIECES - 1)
    while count < 0:
        if most >= MOST_PIECES:
            raise BattenError(
                f"the offset would have more than the limit of {MOST_PIECES:,} spans; "
                f"allow a larger {option('tolerance', flag='offset-tolerance')}"
            )
        most = min(16 * most + len(stations), MOST_PIECES)
        cubics = np.empty((most, offsets.CUBIC_COLUMNS))
        count = offsets.fit_cubics(*job, np.empty((2, 2)), room, cubics)
    cubics = cubics[:count]
    owners = cubics[:, offsets.RANGE].astype(np.int64)
    firsts = owners.searchsorted(np.arange(len(ends)))

    def paired(stops: NDArray[Any], starts: NDArray[Any]) -> NDArray[Any]:
        pairs = np.empty((count, 2), stops.dtype)
        pairs[1:, 0], pairs[firsts, 0], pairs[:, 1] = stops[:-1], starts, stops
        return pairs

    points, ahead = as_points(cubics[:, offsets.END_X : offsets.EARLY].reshape(-1, 2, 2)).T
    return Pieces(
        whole.slices[owners],
        paired(cubics[:, offsets.STOP], low),
        paired(points, whole.ends[:, 0]),
        paired(ahead, whole.handles[:, 0]) * cubics[:, offsets.EARLY :] * [1, -1],
        np.full(count, np.nan),
    )
