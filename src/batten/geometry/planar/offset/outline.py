"""The curves to be offset, as one row of spans, and how they turn from each span to the next."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.geometry.planar.arcs import arcs_of
from batten.geometry.planar.offset.points import Points, as_points, as_rows
from batten.geometry.spline import algebra, differential
from batten.geometry.spline.hulls import CORNER_ANGLE
from batten.geometry.spline.span_forms import bezier_form, elevated
from batten.geometry.spline.spans import Places, Spans
from batten.geometry.travel.search import nearest_places

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_STANDSTILL = 1e-7  # As a share of a span's motion.
_INSIDE = 1e-3  # How far into two spans their bends are compared, where one turns right about.


class Outline:
    """2D curves near the origin. A *position* is a span's number plus the unit within it.

    Attributes:
        curve: All of them, with a jump from the end of each to the start of the next.
        owners: Which of them each span is from.
        moving: Which spans are more than a pause.
        straight: Which are lines.
        exact: Which are lines or circular arcs.
        leaving: The unit direction in which each span sets out.
        arriving: That in which it arrives.
        following: For a span that moves, the next that does, or -1 at an open curve's end.
        turns: The angle of the corner between those two, positive to the left, or else 0.
    """

    def __init__(self, curves: Sequence[Curve], noise: float, speck: float) -> None:
        """`noise` is the round-off of the coordinates. The curves are ironed to a `speck`."""
        closed = np.array([curve.closed for curve in curves])
        self.curve = curves[0] if len(curves) == 1 else _gathered(curves)
        self.spans = spans = self.curve._spans
        rows = np.arange(len(spans.breaks) - 1)
        wholes = self.curve.breakpoints.searchsorted(spans.breaks[:-1], "right") - 1
        self.owners = algebra.repeats(np.array([len(c.breakpoints) - 1 for c in curves]))[0][wholes]

        points = np.ascontiguousarray(as_points(algebra.hulls(spans)[0]).T)
        self.moving = np.abs(points).max(axis=0) > 0.25 * speck
        widths = np.abs((points * points[-1].conj()).imag).max(axis=0)
        self.straight = (widths <= noise * np.abs(points[-1])) & (np.abs(points[-1]) > noise)
        # A very short span can pass for a line, and yet turn. Its chord then stands for it.
        points[1:-1, self.straight] = points[-1, self.straight]
        self.leaving = _first_direction(points, noise / 16)
        self.arriving = -_first_direction(points[::-1] - points[-1], noise / 16)
        # An arc leans from its chord by the same angle at both ends.
        skews = np.angle(self.leaving * self.arriving * points[-1].conj() ** 2)
        even = np.abs(skews) < CORNER_ANGLE
        self.exact = self.straight | (even & np.concatenate([_circular(c) for c in curves])[wholes])

        moving = rows[self.moving]
        firsts = np.flatnonzero(np.diff(self.owners[moving], prepend=-1))
        lasts = np.flatnonzero(np.diff(self.owners[moving], append=len(curves)))
        self.following = np.full(len(rows), -1)
        self.following[moving[:-1]] = moving[1:]
        loops = closed[self.owners[moving[firsts]]]
        self.following[moving[lasts]] = np.where(loops, moving[firsts], -1)
        self.first_spans, self.last_spans = moving[firsts[~loops]], moving[lasts[~loops]]
        self.turns = self._turns()

    def _turns(self) -> Floats:
        """A turn right about is infinite if the curve goes back the way it came."""
        turns = np.angle(self.leaving[self.following] * self.arriving.conj())
        turns[(self.following < 0) | (np.abs(turns) <= CORNER_ANGLE)] = 0.0
        about = np.flatnonzero(np.abs(turns) > np.pi - CORNER_ANGLE)
        if len(about):  # The two sides of a cusp part by their bends alone.
            spans = np.append(about, self.following[about])
            places = Places(spans, np.repeat([1.0 - _INSIDE, _INSIDE], len(about)), (2, len(about)))
            bends = places.shaped(
                differential.curvatures(self.spans, places) * ~self.straight[spans]
            )
            parting = np.abs(bends.sum(axis=0)) > CORNER_ANGLE * np.abs(bends).sum(axis=0)
            turns[about] = np.where(parting, np.copysign(np.pi, -bends.sum(axis=0)), np.inf)
        return np.asarray(turns)

    def at(self, spans: Ints, units: Floats) -> tuple[Points, Points]:
        """Points and unit directions. At the end of a span, they are its own."""
        places = Places(spans, units, units.shape)
        ahead = as_points(differential.tangents(self.spans, places))
        turned = (units > 1.0 - 1e-8) & ((ahead * self.arriving[spans].conj()).real < 0.0)
        ahead = np.where(turned | (units == 1.0), self.arriving[spans], ahead)
        ahead = np.where(self.straight[spans] | (units == 0.0), self.leaving[spans], ahead)
        return as_points(self.spans.points(places)), ahead

    def nearest(self, points: Points, windows: Floats | None = None) -> tuple[Places, Floats]:
        """The nearest place to each point and its gap, within its row of two positions if given."""
        limits = None
        if windows is not None:
            spans = np.column_stack([np.floor(windows[:, 0]), np.ceil(windows[:, 1]) - 1])
            limits = spans.astype(np.int64), windows - spans
        return nearest_places(self.curve, as_rows(points), limits)


def has_direction(spans: Spans, places: Places, speeds: Floats) -> Bools:
    """Which places are not so near to a standstill that round-off decides their direction."""
    return np.asarray(speeds > _STANDSTILL * algebra.motions(spans)[places.spans])


def _first_direction(points: Points, noise: float) -> Points:
    """For each column of points from 0, the direction of the first that is not."""
    first = points[np.argmax(np.abs(points) > noise, axis=0), np.arange(points.shape[1])]
    return np.asarray(first / np.maximum(np.abs(first), noise))


def _circular(curve: Curve) -> Bools:
    if curve.weights is None:
        return np.zeros(len(curve.breakpoints) - 1, bool)
    return np.asarray(np.abs(arcs_of(curve).sweeps) > 0.0)


def _gathered(curves: Sequence[Curve]) -> Curve:
    """One spline, with a knot too many wherever it jumps to the next curve."""
    degree = max(curve.degree for curve in curves)
    forms = [bezier_form(elevated(curve, degree)) for curve in curves]
    control, weights = np.concatenate([form.control_points for form in forms]), None
    if any(form.weights is not None for form in forms):
        weights = np.concatenate(
            [np.ones(len(f.control_points)) if f.weights is None else f.weights for f in forms]
        )
    jumps = np.cumsum([0, *(len(form.control_points) // degree - (degree == 1) for form in forms)])
    knots = np.sort(np.append(np.arange(jumps[-1] + 1.0).repeat(degree), jumps))
    return curves[0]._unchecked(knots, control, weights, False, None, False)
