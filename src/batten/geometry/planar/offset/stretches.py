"""The untrimmed offset, exactly: smooth stretches beside the outline, and joins round its corners.

Where the outline bends more tightly than the distance, its offset runs backwards. That is always
too near, so it is left out from the start.
"""

from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.geometry.length.energy import places_in
from batten.geometry.planar.offset.outline import Outline, has_direction
from batten.geometry.planar.offset.points import Points, as_points
from batten.geometry.spline import algebra
from batten.geometry.spline.spans import Places
from batten.kernels.length.pieces import EXTENT, SPAN, START

FREE, EXACT, ROUND, MITER = range(4)
"""Beside any smooth spans; beside a line or an arc; an arc round a corner; a side of a miter."""

MITER_LIMIT = 5.0
"""A miter is cut off square at this many times the distance from its corner."""

# The speed is analytic well beyond a piece of the length map, so a polynomial through these shares
# of the piece follows any smooth function of its derivatives, and the few probes bound its bend.
_SHARES = 0.5 - 0.5 * np.cos(np.linspace(0.0, np.pi, 12))
_PROBES = np.array([0.0, 0.3, 0.7, 1.0])
_OFF_CENTRE = 0.45  # A symmetric span may stand still at its very middle.


class Stretches(NamedTuple):
    """A row for each, in order along the outline.

    Attributes:
        kinds: One of the four above.
        distances: Positive to the left.
        ranges: The first and last parameter: positions on the outline, or 0 and 1 for a join.
        owners: The curve that it is from.
        anchors: The centre of a round join, or the start of a miter's side.
        arms: From there to the start of the one, or to the end of the other.
        sweeps: The angle of a round join.
    """

    kinds: Ints
    distances: Floats
    ranges: Floats
    owners: Ints
    anchors: Points
    arms: Points
    sweeps: Floats

    @classmethod
    def joined(cls, tables: "list[Stretches]") -> "Stretches":
        return cls._make(np.concatenate(columns) for columns in zip(*tables, strict=True))

    def only(self, rows: Ints | Bools) -> "Stretches":
        return Stretches._make(column[rows] for column in self)

    def at(self, outline: Outline, rows: Ints, parameters: Floats) -> tuple[Points, Points]:
        """The points and unit directions at some parameters of some stretches."""
        beside = self.kinds[rows] <= EXACT
        if beside.all():
            return self._at_sides(outline, rows, parameters)
        points, ahead = np.empty((2, len(rows)), complex)
        points[beside], ahead[beside] = self._at_sides(outline, rows[beside], parameters[beside])
        points[~beside], ahead[~beside] = self._at_joins(rows[~beside], parameters[~beside])
        return points, ahead

    def _at_sides(self, outline: Outline, rows: Ints, positions: Floats) -> tuple[Points, Points]:
        spans = np.minimum(positions, np.ceil(self.ranges[rows, 1]) - 1).astype(np.int64)
        feet, ahead = outline.at(spans, positions - spans)
        return feet + 1j * self.distances[rows] * ahead, ahead

    def _at_joins(self, rows: Ints, shares: Floats) -> tuple[Points, Points]:
        round_ = self.kinds[rows] == ROUND
        arms = self.arms[rows] * np.exp(1j * shares * self.sweeps[rows])
        points = self.anchors[rows] + np.where(round_, arms, shares * arms)
        return points, np.where(round_, -1j * arms / self.distances[rows], arms / np.abs(arms))

    def nearest(self, outline: Outline, rows: Ints, windows: Floats, points: Points) -> Floats:
        """The parameter, within a window on its stretch, that is abreast of each point."""
        parameters = np.empty(len(rows))
        beside = self.kinds[rows] <= EXACT
        places = outline.nearest(points[beside], windows[beside])[0]
        parameters[beside] = places.spans + places.units
        if not beside.all():
            own = rows[~beside]
            seen, sweeps = (points[~beside] - self.anchors[own]) / self.arms[own], self.sweeps[own]
            shares = 0.5 + np.angle(seen * np.exp(-0.5j * sweeps)) / np.where(sweeps, sweeps, 1.0)
            parameters[~beside] = np.where(sweeps, shares, seen.real)
        return np.clip(parameters, windows[:, 0], windows[:, 1])


class Wedges(NamedTuple):
    """The corners that an offset goes round: the span before, the point, and how it turns."""

    spans: Ints
    points: Points
    arriving: Points
    sweeps: Floats


def wedges(outline: Outline, distance: float) -> Wedges:
    spans = np.flatnonzero((outline.turns * distance < 0.0) | np.isinf(outline.turns))
    sweeps = np.copysign(np.minimum(np.abs(outline.turns[spans]), np.pi), -distance)
    return Wedges(spans, *outline.at(spans, np.ones(len(spans))), sweeps)


def one_side(outline: Outline, distance: float, miter: bool) -> Stretches:
    beside = _beside(outline, distance)
    if not outline.turns.any():
        return beside
    joins, spans = (_miters if miter else _rounds)(outline, wedges(outline, distance), distance)
    order = np.argsort(np.append(spans + 1.0, beside.ranges[:, 0]), kind="stable")
    return Stretches.joined([joins, beside]).only(order)


def far_side(outline: Outline, distance: float) -> Stretches:
    """The rest of what lies at that distance: the other side, and half circles round the ends."""
    spans = np.append(outline.first_spans, outline.last_spans)
    at_end = np.arange(len(spans)) >= len(outline.first_spans)
    points, ahead = outline.at(spans, at_end.astype(float))
    sweeps = np.full(len(spans), np.copysign(np.pi, -distance))
    caps = _rounds(
        outline, Wedges(spans, points, np.where(at_end, ahead, -ahead), sweeps), distance
    )
    return Stretches.joined([one_side(outline, -distance, False), caps[0]])


def _table(kinds: Ints, distance: float, ranges: Floats, owners: Ints) -> Stretches:
    count = len(kinds)
    unused = np.zeros(count, complex), np.zeros(count, complex), np.zeros(count)
    return Stretches(kinds, np.full(count, distance), ranges, owners, *unused)


def _joins(kind: int, distance: float, owners: Ints) -> Stretches:
    return _table(
        np.full(len(owners), kind), distance, np.tile([0.0, 1.0], (len(owners), 1)), owners
    )


def _rounds(outline: Outline, corners: Wedges, distance: float) -> tuple[Stretches, Ints]:
    joins, arms = (
        _joins(ROUND, distance, outline.owners[corners.spans]),
        1j * distance * corners.arriving,
    )
    return joins._replace(anchors=corners.points, arms=arms, sweeps=corners.sweeps), corners.spans


def miter_points(corners: Wedges, distance: float) -> Points:
    """For each miter: its start, its tip or the two ends of the cut across that, and its end."""
    half, leaving = 0.5 * np.abs(corners.sweeps), corners.arriving * np.exp(1j * corners.sweeps)
    sides = abs(distance) * np.minimum(np.tan(half), (MITER_LIMIT - np.cos(half)) / np.sin(half))
    start, end = (corners.points + 1j * distance * ahead for ahead in (corners.arriving, leaving))
    tip = start + sides * corners.arriving
    other = np.where(MITER_LIMIT * np.cos(half) < 1.0, end - sides * leaving, tip)
    return np.column_stack([start, tip, other, end])


def _miters(outline: Outline, corners: Wedges, distance: float) -> tuple[Stretches, Ints]:
    points = miter_points(corners, distance)
    rows, sides = np.nonzero(np.diff(points, axis=1))
    joins, starts = (
        _joins(MITER, distance, outline.owners[corners.spans[rows]]),
        points[rows, sides],
    )
    return joins._replace(anchors=starts, arms=points[rows, sides + 1] - starts), corners.spans[
        rows
    ]


def _beside(outline: Outline, distance: float) -> Stretches:
    """A stretch for each line and arc, and for each smooth run of the other spans."""
    edges = np.union1d(np.arange(len(outline.owners) + 1.0), _reversals(outline, distance))
    spans = edges[:-1].astype(np.int64)
    units = edges[:-1] - spans + _OFF_CENTRE * np.diff(edges)
    speeds, bends = _speeds_and_bends(outline, Places(spans, units, units.shape), distance)
    onward = outline.moving[spans] & (outline.straight[spans] | (speeds > bends))
    free = onward & ~outline.exact[spans]
    smooth = (outline.following[spans[:-1]] == spans[1:]) & (outline.turns[spans[:-1]] == 0.0)
    carries_on = free[:-1] & free[1:] & (smooth | (spans[:-1] == spans[1:]))
    firsts, lasts = onward & np.append(True, ~carries_on), onward & np.append(~carries_on, True)
    ranges = np.column_stack([edges[:-1][firsts], edges[1:][lasts]])
    return _table(
        np.where(free[firsts], FREE, EXACT), distance, ranges, outline.owners[spans[firsts]]
    )


def _speeds_and_bends(outline: Outline, places: Places, distance: float) -> tuple[Floats, Floats]:
    """The speed cubed, and that times distance and curvature. The offset runs on if it is less."""
    _, velocity, pull = as_points(outline.spans.series(places, 3)).T
    bends = 2 * distance * (pull * velocity.conj()).imag
    speeds = np.abs(velocity)
    return places.shaped(speeds * speeds * speeds), places.shaped(bends)


def _reversals(outline: Outline, distance: float) -> Floats:
    """The positions within spans at which the offset turns back, or on again."""
    pieces = outline.curve._length_map.pieces[:-1]
    pieces = pieces[(outline.moving & ~outline.exact)[pieces[:, SPAN].astype(np.int64)]]
    speeds, bends = _speeds_and_bends(outline, places_in(pieces, _PROBES), distance)
    pieces = pieces[(2 * bends >= speeds).any(axis=1)]
    speeds, bends = _speeds_and_bends(outline, places_in(pieces, _SHARES), distance)
    powers = np.asarray(np.linalg.solve(np.vander(_SHARES, increasing=True), (speeds - bends).T).T)
    rows, shares = algebra.distinct_cuts(algebra.sign_cuts(powers))
    rows, shares = rows[shares % 1.0 > 0.0], shares[shares % 1.0 > 0.0]
    # A root that falls between two pieces shows in neither.
    level = np.abs(speeds - bends)[:, 0] <= 1e-6 * speeds[:, 0]
    rows, shares = np.append(rows, np.flatnonzero(level)), np.append(shares, np.zeros(level.sum()))
    units = pieces[rows, START] + shares * pieces[rows, EXTENT]
    places = Places(pieces[rows, SPAN].astype(np.int64), units, units.shape)
    speeds = algebra.lengths_of(outline.spans.series(places, 2)[:, 1])
    return np.asarray((places.spans + units)[has_direction(outline.spans, places, speeds)])
