"""Every point that two plane curves share, or at which one comes back to itself."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats, Ints, read_only
from batten.errors import BattenError
from batten.geometry.curve import Curve
from batten.geometry.planar.contacts import search
from batten.geometry.planar.simple_parts import SimpleParts, simple_parts, span_beziers
from batten.geometry.planar.view import plane_of
from batten.geometry.spline import algebra
from batten.geometry.spline.spans import Places
from batten.kernels.planar.pieces import AT_X, AT_Y, HEADING, KIND, OVERLAP, PART, UNIT

_REACH = 2.0  # Curves that come this near, in multiples of their round-off, meet.
_WIDEST_TOUCH = 1e-3  # How far, as a share of the size, round-off may smear a very flat touch.
_LEAST_LOOP = 1e-6  # The two sides of a cusp are within round-off of each other for less than this.


@dataclass(frozen=True, eq=False)
class Intersections:
    """Shared points, in order along the first curve.

    Attributes:
        points: Shape `(count, dimension)`.
        first: The parameter of each on the first curve. For a lone curve, the earlier one.
        second: That on the second curve, or the later one.
        overlap: Which of them are the ends of a stretch along which the curves coincide.
    """

    points: Floats
    first: Floats
    second: Floats
    overlap: Bools

    def __len__(self) -> int:
        return len(self.first)


class _Contacts(NamedTuple):
    """A row for each contact, and where there are two columns, one for each curve.

    Attributes:
        stations: A measure of the way along the curve, in which a pause takes no room.
        parameters: The same places.
        kinds: Those of `kernels.planar.pieces`.
        sines: Of the angle between the curves.
        opens: An overlap runs on from here, along the first curve.
        closes: One comes to its end here.
    """

    stations: Floats
    parameters: Floats
    kinds: Floats
    sines: Floats
    opens: Bools
    closes: Bools

    def only(self, rows: Ints | Bools) -> _Contacts:
        return _Contacts._make(column[rows] for column in self)

    def merged(self, labels: Ints) -> _Contacts:
        """One for each label: that whose place is surest."""
        order = np.lexsort((self.sines, self.kinds, labels))
        surest = self.only(order[np.diff(labels[order], prepend=-1) > 0])
        opens, closes = (np.bincount(labels, flags) > 0 for flags in (self.opens, self.closes))
        return surest._replace(opens=opens, closes=closes)


def intersect(a: Curve, b: Curve | None = None) -> Intersections:
    """Where two plane curves meet, or where one meets itself. Exact to round-off.

    A crossing, a touch, and an end that lies on a curve each count once, at a joint or a seam too.
    A stretch along which the curves coincide gives its two ends.

    >>> import batten
    >>> arch = batten.bezier([(0, 0), (1, 2), (2, 0)])
    >>> found = intersect(arch, batten.bezier([(0, 0.75), (2, 0.75)]))
    >>> found.points.round(9).tolist(), found.first.round(9).tolist()
    ([[0.5, 0.75], [1.5, 0.75]], [0.25, 0.75])
    """
    curves = [a] if b is None else [a, b]
    parts, second = _parts_of(curves)
    reach = _REACH * parts.noise
    parts, found = search(parts, reach=reach, second=second, with_itself=b is None)
    if not len(found):
        return Intersections(
            np.empty((0, a.dimension)), np.empty(0), np.empty(0), np.empty(0, bool)
        )
    contacts, slack = (
        _placed(parts, found, curves, second),
        4 * reach + ROUND_OFF * parts.chords.sum(),
    )
    contacts = contacts.merged(_clusters(contacts.stations, np.full(len(contacts.kinds), slack)))
    contacts = contacts.merged(_smears(contacts, curves[0], curves[-1], slack, parts.size))
    return _listed(contacts, curves, slack)


def _parts_of(curves: list[Curve]) -> tuple[SimpleParts, float]:
    """Parts whose ranges count spans, and the span at which a second curve starts."""
    for curve in curves:
        if not isinstance(curve, Curve):
            raise BattenError(
                f"intersect takes curves; got {type(curve).__name__}. "
                "Make one from points with interpolate"
            )
    a, b = curves[0], curves[-1]
    if a.dimension != b.dimension:
        raise BattenError(f"one curve is {a.dimension}D and the other is {b.dimension}D")
    plane = plane_of(np.concatenate([curve.control_points for curve in curves]), "intersect")
    origin, degree = a._spans.coefficients[0, 0], max(a.degree, b.degree)
    beziers = np.concatenate([span_beziers(c._spans, plane, origin, degree) for c in curves])
    largest = max(a._spans.largest, b._spans.largest)
    return simple_parts(beziers, np.arange(len(beziers) + 1.0), largest), len(a._spans.breaks) - 1


def _placed(parts: SimpleParts, found: Floats, curves: list[Curve], second: float) -> _Contacts:
    """The kernel's contacts. Those of a lone curve are given both ways round."""
    if len(curves) == 1:
        found = np.concatenate([found, found[:, ::-1]])
    rows, chords = found[:, :, PART].astype(np.int64), parts.chords
    marks = np.append(0.0, np.cumsum(chords))
    stations = marks[rows] + algebra.lengths_of(
        found[:, :, AT_X : AT_Y + 1] - parts.points[rows, 0, :2]
    )
    starts, stops = parts.ranges[rows, 0], parts.ranges[rows, 1]
    spans = starts.astype(np.int64)
    units = starts - spans + found[:, :, UNIT] * (stops - starts)

    opens, closes = np.zeros((2, len(found)), bool)
    ends = np.flatnonzero(found[:, 0, KIND] == OVERLAP).reshape(-1, 2)
    ends = np.take_along_axis(ends, np.argsort(stations[ends, 0], axis=1), axis=1)
    opens[ends[:, 0]] = closes[ends[:, 1]] = True

    parameters, split = np.empty(rows.shape), parts.ranges[:, 0].searchsorted(second)
    for side, curve in enumerate([curves[0], curves[-1]]):
        later = side and len(curves) > 1
        whole = units[:, side] == 1.0
        own = spans[:, side] - int(second) * later + whole
        parameters[:, side] = curve._spans.parameters(
            Places(own, units[:, side] * ~whole, own.shape)
        )
        if curve.closed:  # Just before the seam is just before the start.
            low, high = (marks[split], marks[-1]) if later else (0.0, marks[split])
            stations[stations[:, side] > high - _WIDEST_TOUCH * min(high - low, 1.0), side] -= (
                high - low
            )
    sines = np.abs(np.sin(found[:, 0, HEADING] - found[:, 1, HEADING]))
    return _Contacts(stations, parameters, found[:, 0, KIND], sines, opens, closes)


def _clusters(stations: Floats, slack: Floats) -> Ints:
    """A label for each row. Rows that are within their slack on both curves share one."""
    labels = np.zeros(len(stations), np.int64)
    for column in stations.T:
        # Each row is an interval, and a cluster starts where none is open.
        edges, owners = np.append(column - slack, column + slack), np.tile(labels, 2)
        order = np.lexsort((edges, owners))
        starts = order < len(column)
        fresh = starts & (np.cumsum(2 * starts - 1) == 1)
        labels[order[starts]] = np.cumsum(fresh)[starts] - 1
    return labels


def _smears(contacts: _Contacts, a: Curve, b: Curve, slack: float, size: float) -> Ints:
    """Labels that are shared by near contacts between which the curves never part."""
    blur = np.minimum(slack / np.maximum(contacts.sines, ROUND_OFF), _WIDEST_TOUCH)
    labels = _clusters(contacts.stations, blur)
    order = np.lexsort((contacts.stations[:, 0], labels))
    same = (np.diff(labels[order]) == 0) & ~contacts.opens[order[:-1]] & ~contacts.closes[order[1:]]
    early, late = order[:-1][same], order[1:][same]
    if len(early):
        on_a, on_b = (
            _midway(curve, contacts.parameters[early, side], contacts.parameters[late, side])
            for side, curve in enumerate([a, b])
        )
        gaps = algebra.lengths_of(algebra.across(b(on_b) - a(on_a), a.tangent(on_a)))
        same[same] = gaps <= slack * size
    labels[order] = np.cumsum(np.append(False, ~same))
    return labels


def _midway(curve: Curve, one: Floats, other: Floats) -> Floats:
    """The short way round, on a closed curve."""
    period = curve.domain[1] - curve.domain[0]
    return 0.5 * (one + other + period * (curve.closed & (np.abs(one - other) > 0.5 * period)))


def _listed(contacts: _Contacts, curves: list[Curve], slack: float) -> Intersections:
    a, overlap = curves[0], contacts.opens | contacts.closes
    for column, curve in zip(contacts.parameters.T, [a, curves[-1]], strict=True):
        start, stop = curve.domain
        column[curve.closed & (column >= stop - ROUND_OFF * (stop - start))] = start
    kept = ~(contacts.opens & contacts.closes)
    if len(curves) == 1:
        loops = np.abs(np.diff(contacts.stations, axis=1))[:, 0]
        blur = np.minimum(16 * slack / np.maximum(contacts.sines, ROUND_OFF), _LEAST_LOOP) + slack
        kept = kept & (contacts.parameters[:, 0] < contacts.parameters[:, 1])
        kept = np.where(
            loops <= blur, overlap, kept
        )  # An overlap may end where the curve turns back.
    rows = np.flatnonzero(kept)
    endless = overlap.any() and not overlap[rows].any()
    if endless:  # The ends of an overlap that goes all the way round are those of the domain.
        rows = np.append(
            rows, np.argmin(np.where(overlap, contacts.parameters[:, 0], np.inf)).repeat(2)
        )
    first, second = contacts.parameters[rows].T
    if endless and len(curves) > 1:
        first[-1] = a.domain[1]
    order = np.lexsort((second, first))
    points = a._spans.points(a._spans.locate(first[order]))
    columns = read_only(points), read_only(first[order]), read_only(second[order])
    return Intersections(*columns, read_only(overlap[rows[order]]))
