"""A plane curve as few lines and circular arcs.

Spans that are lines or arcs already are kept. The others are flattened far within the tolerance,
and biarcs are stretched along that polyline.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.errors import BattenError
from batten.geometry.length.flattening import flatten_places
from batten.geometry.planar.arcs import Arcs, arcs_of
from batten.geometry.planar.view import plane_of, put_back, seen_in
from batten.geometry.spline import differential
from batten.geometry.spline.spans import Places, Spans
from batten.inputs import as_positive
from batten.kernels.planar.biarcs import (
    ARRIVING,
    END,
    FIRST_SWEEP,
    LEAVING,
    START,
    fit_biarcs,
)
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_FLATNESS = 1 / 50  # The polyline's share of the tolerance. It costs about 2% more arcs.
_FINEST = 1e-11  # As a share of the curve's size. The polyline then has millions of points.
_CORNER = 0.01  # In radians. A drawing's rounded numbers leave smaller kinks at its smooth joints.
_STRAIGHT = 1e-12
_MOST_HALVINGS = 30


def to_arcs(curve: Curve, tolerance: float) -> Curve:
    """A curve in space is laid into its own plane, and taken back."""
    tolerance = as_positive(tolerance, option("tolerance"))
    plane = plane_of(curve.control_points, "making arcs")
    arcs = approximate_arcs(seen_in(curve, plane), tolerance)
    return put_back(arcs.curve(closed=curve.closed), plane)


def approximate_arcs(curve: Curve, tolerance: float) -> Arcs:
    """The pieces of `to_arcs`, for a 2D curve."""
    curve._length_map.tolerance(tolerance)
    given = arcs_of(curve)
    if given.exact:
        return given.merged()
    size = float(np.ptp(curve.bounds, axis=0).max())
    if tolerance < (least := max(_FINEST * size, 2 * curve._length_map.floor / _FLATNESS)):
        raise BattenError(
            f"a tolerance of {tolerance:g} is lost in the round-off of this curve's arcs; "
            f"the least that can be reached is {1.01 * least:.3g}"
        )
    tolerance = min(tolerance, size)
    # A position is a span's number plus the unit in it, which does not depend on the domain.
    joints = np.searchsorted(curve._spans.breaks, curve.breakpoints).astype(float)
    exact = ~np.isnan(given.sweeps)
    ranges, segments = _segments(curve, _ranges(curve, joints, exact, tolerance), tolerance)
    # A part of a chord may stray twice as far from the curve as the whole chord does.
    firsts, starts, sweeps = _biarcs(ranges, segments, tolerance * (1 - 2 * _FLATNESS))
    order = np.argsort(np.append(joints[:-1][exact], ranges[firsts, 0].repeat(2)), kind="stable")
    points = np.concatenate([given.points[:-1][exact], starts])[order]
    sweeps = np.append(given.sweeps[exact], sweeps)[order]
    return Arcs(np.concatenate([points, given.points[-1:]]), sweeps).merged()


def _ranges(curve: Curve, joints: Floats, exact: Bools, tolerance: float) -> Floats:
    """The first and last position of each segment of a fine polyline, off the exact spans."""
    places = flatten_places(curve, _FLATNESS * tolerance)
    borders = joints[np.append(exact, True) | np.append(True, exact)]
    positions = np.union1d(places.spans + places.units, borders)
    ranges = np.column_stack([positions[:-1], positions[1:]])
    return np.asarray(ranges[~exact[np.searchsorted(joints, positions[:-1], "right") - 1]])


def _segments(curve: Curve, ranges: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """The kernel's segments, halved until the biarc of each alone is sure to be near it."""
    done, shortest = [], 16 * curve._length_map.floor
    for halvings_left in range(_MOST_HALVINGS, -1, -1):
        segments = _measured(curve._spans, ranges)
        dx, dy = (segments[:, END : END + 2] - segments[:, START : START + 2]).T
        steepest = _angle_between(segments[:, LEAVING:], np.arctan2(dy, dx)[:, None]).max(axis=1)
        lengths, middles = np.hypot(dx, dy), ranges.mean(axis=1)
        halved = ((steepest > 1) | (steepest * lengths > tolerance)) & (lengths > shortest)
        halved &= (ranges[:, 0] < middles) & (middles < ranges[:, 1]) & (halvings_left > 0)
        done.append(np.column_stack([ranges, segments])[~halved])
        if not halved.any():
            break
        ranges = np.column_stack([ranges[:, 0], middles, middles, ranges[:, 1]])[halved]
        ranges = ranges.reshape(-1, 2)
    table = np.concatenate(done)
    table = table[np.argsort(table[:, 0])]
    return table[:, :2], np.ascontiguousarray(table[:, 2:])


def _measured(spans: Spans, ranges: Floats) -> Floats:
    """The ends of segments, and the headings there as seen from within."""
    owners = np.column_stack([np.floor(ranges[:, 0]), np.ceil(ranges[:, 1]) - 1]).ravel()
    ends = Places(owners.astype(np.int64), ranges.ravel() - owners, owners.shape)
    inwards = (1e-3 * np.minimum(np.diff(ranges), 1.0) * [1, -1]).ravel()
    own = _headings(spans, ends)
    inner = _headings(spans, ends._replace(units=np.clip(ends.units + inwards, 0.0, 1.0)))
    # Where the curve stops, its own tangent may be that of the other side, or mere round-off.
    apart = _angle_between(own, inner)
    headings = np.where(apart < 0.5, own, np.where(apart > math.pi - 0.01, own + math.pi, inner))
    return np.column_stack([spans.points(ends).reshape(-1, 4), headings.reshape(-1, 2)])


def _headings(spans: Spans, places: Places) -> Floats:
    dx, dy = differential.tangents(spans, places).T
    return np.asarray(np.arctan2(dy, dx))


def _angle_between(first: Floats, second: Floats) -> Floats:
    return np.abs((first - second + math.pi) % math.tau - math.pi)


def _biarcs(ranges: Floats, segments: Floats, tolerance: float) -> tuple[Ints, Floats, Floats]:
    """The first segment of each biarc, and the start and the sweep of each of their arcs."""
    corners = _angle_between(segments[:-1, ARRIVING], segments[1:, LEAVING]) > _CORNER
    stops = np.flatnonzero(np.append(corners | (ranges[:-1, 1] != ranges[1:, 0]), True)) + 1
    firsts, biarcs = np.empty(len(segments), np.int64), np.empty((len(segments), 4))
    count = fit_biarcs(segments, stops, tolerance, firsts, biarcs)
    firsts, (joints, sweeps) = firsts[:count], np.hsplit(biarcs[:count], [FIRST_SWEEP])
    starts = np.column_stack([segments[firsts, START : START + 2], joints]).reshape(-1, 2)
    return firsts, starts, np.where(np.abs(sweeps) < _STRAIGHT, 0.0, sweeps).ravel()
