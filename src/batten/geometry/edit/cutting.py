"""Pieces of a curve, cut by parameter or by length."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import BattenError, check_choice
from batten.geometry.edit.concatenation import concatenate
from batten.geometry.edit.mapping import moved, with_parameters
from batten.geometry.spline.insertion import with_joints
from batten.inputs import as_finite, as_number, as_whole
from batten.kernels.length.spacing import default_tolerance, round_off_floor
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

MAX_PIECES = 1_000_000
_FAR = 100.0  # A domain this many of its own widths from 0 has lost two digits.


class Ruler:
    """What is measured along a curve, its parameter or its length, from `low` to `high`.

    Parameters far from 0, such as Unix times, are too coarse to mark a distance. So by length the
    ruler's `curve` may be one that starts at 0, whose pieces are then `restored`.
    """

    def __init__(self, curve: Curve, by: str) -> None:
        check_choice("by", by, ("parameter", "length"))
        self.by_length, (start, stop) = by == "length", curve.domain
        self._origin = start if self.by_length and abs(start) > _FAR * (stop - start) else 0.0
        self.curve = curve = _shifted(curve, -self._origin)
        if self.by_length:
            self.name, self.low, self.high = "distance", 0.0, curve.length
            self.slack = curve._length_map.floor
            self._path = curve.by_length(tolerance=self.slack)
        else:
            self.name, (self.low, self.high) = "parameter", curve.domain
            self.slack = _parameter_slack(curve)

    def parameters(self, values: Floats) -> Floats:
        """Where values from `low` to `high` are. One within round-off of a knot is that knot."""
        outside = values[(values < self.low - self.slack) | (values > self.high + self.slack)]
        if len(outside):
            raise BattenError(
                f"the {self.name} {outside[0]} is outside the curve, which runs from {self.low} to "
                f"{self.high}; to make the curve longer, use {option('extend')}"
            )
        breaks = self.curve.breakpoints
        marks, found = breaks, values
        if self.by_length:
            marks = np.append(self._path.distance_at(breaks[:-1]), self.high)
            found = self.at_distances(np.clip(values, 0.0, self.high - 0.5 * self.slack))
        nearest = np.searchsorted(0.5 * (marks[:-1] + marks[1:]), values)
        nearest[values >= self.high - self.slack] = len(breaks) - 1
        nearest[values <= self.low + self.slack] = 0
        at_knot = np.abs(marks[nearest] - values) <= self.slack
        at_knot |= found + self._origin == breaks[nearest] + self._origin
        return np.where(at_knot, breaks[nearest], found)

    def at_distances(self, distances: Floats) -> Floats:
        """The parameters at distances on the curve or past its ends, if their digits will do."""
        found = self._path.parameter_at(distances, outside="extend")
        misses = np.abs(self._path.distance_at(found, outside="extend") - distances)
        length = max(self.high, float(np.abs(distances).max()))
        if misses.max() > default_tolerance(length, 2.0 * self.slack):
            worst = np.argmax(misses)
            raise BattenError(
                f"at the distance {distances[worst]} the curve is too fast for the digits of its "
                f"parameter, {found[worst] + self._origin}; space its knots or times more evenly"
            )
        return found

    def restored(self, piece: Curve) -> Curve:
        """A piece of the ruler's curve, on the parameters of the curve that was given."""
        return _shifted(piece, self._origin)


def _shifted(curve: Curve, shift: float) -> Curve:
    return with_parameters(curve, lambda t: t + shift) if shift else curve


def trim(curve: Curve, start: float, stop: float, by: str) -> Curve:
    ruler = Ruler(curve, by)
    start, stop = as_number(start, "start"), as_number(stop, "stop")
    if curve.closed and start != stop:
        return ruler.restored(_trim_loop(ruler, start, stop))
    first, last = ruler.parameters(np.array([start, stop])) if start != stop else (start, stop)
    if first >= last:
        advice = f"; to run the other way, use {option('reverse')}" if start > stop else ""
        raise BattenError(f"there is no curve from the {ruler.name} {start} to {stop}{advice}")
    return ruler.restored(_piece(ruler.curve, first, last))


def split(curve: Curve, at: ArrayLike, by: str) -> list[Curve]:
    ruler, values = Ruler(curve, by), as_finite(at, "at").ravel()
    as_whole(len(values) + 1, "the number of pieces", 1, MAX_PIECES)
    if curve.closed:
        beyond = (values < ruler.low) | (values > ruler.high)
        values[beyond] = ruler.low + (values[beyond] - ruler.low) % (ruler.high - ruler.low)
        values = values[(values > ruler.low + ruler.slack) & (values < ruler.high - ruler.slack)]
    return _cut(ruler, np.concatenate([[ruler.low], np.sort(values), [ruler.high]]))


def subdivide(curve: Curve, count: int, by: str) -> list[Curve]:
    ruler = Ruler(curve, by)
    count = as_whole(count, option("count"), 1, MAX_PIECES)
    return _cut(ruler, np.linspace(ruler.low, ruler.high, count + 1))


def _cut(ruler: Ruler, values: Floats) -> list[Curve]:
    cuts = ruler.parameters(values)
    empty = np.flatnonzero(cuts[1:] <= cuts[:-1])
    if len(empty):
        raise BattenError(
            f"the piece from the {ruler.name} {values[empty[0]]} to {values[empty[0] + 1]} would "
            f"be empty; cuts must differ, and lie between {ruler.low} and {ruler.high}"
        )
    return [ruler.restored(piece) for piece in _pieces(ruler.curve, cuts)]


def _trim_loop(ruler: Ruler, start: float, stop: float) -> Curve:
    """Forwards from `start` to `stop`, once round at most."""
    curve, period = ruler.curve, ruler.high - ruler.low
    slack = max(ruler.slack, round_off_floor(abs(start), abs(stop)))
    extent = stop - start if start < stop else (stop - start) % period
    if not 2.0 * slack < extent <= period + slack:
        raise BattenError(
            f"from the {ruler.name} {start} to {stop} is "
            f"{'more than once round' if extent > period else 'no way along'} the closed curve, "
            f"which runs from {ruler.low} to {ruler.high}"
        )
    turns = (start - ruler.low + slack) // period
    ends = np.array([start, stop if start < stop else start + extent]) - turns * period
    crosses = ends[1] > ruler.high + slack
    ends[1] -= crosses * period
    first, last = ruler.parameters(np.clip(ends, ruler.low, ruler.high))
    piece = _over_seam(curve, first, last) if crosses else _piece(curve, first, last)
    return piece if ruler.by_length or not turns else moved(piece, start, start + extent)


def _over_seam(curve: Curve, first: float, last: float) -> Curve:
    low, high = curve.domain
    before = _piece(curve, first, high)
    after = moved(_piece(curve, low, last), high, last + (high - low))
    return concatenate(
        [before, after], np.concatenate([before.nodes, after.nodes[after.nodes > high]])
    )


def _piece(curve: Curve, first: float, last: float) -> Curve:
    return _pieces(curve, np.array([first, last]))[0]


def _pieces(curve: Curve, cuts: Floats) -> list[Curve]:
    """The open curve between each two of some increasing parameters."""
    degree, whole = curve.degree, with_joints(curve, cuts)
    knots, control, weights = whole.knots, whole.control_points, whole.weights
    joints = np.append(np.searchsorted(knots, cuts[:-1], side="right") - degree, len(control)) - 1
    pieces = []
    for (first, last), nodes in zip(pairwise(joints), _shared_nodes(curve, cuts), strict=True):
        own = knots[first : last + degree + 2].copy()
        own[0], own[-1] = own[1], own[-2]
        rows = slice(first, last + 1)
        part = None if weights is None else weights[rows].copy()
        pieces.append(curve._unchecked(own, control[rows].copy(), part, False, nodes, curve.scalar))
    return pieces


def _shared_nodes(curve: Curve, cuts: Floats) -> list[Floats]:
    """The nodes of each piece, in order. One at a cut, or at the seam, is on both sides of it."""
    nodes, slack = np.sort(curve.nodes), _parameter_slack(curve)
    if curve.closed and len(nodes):
        low, high = curve.domain
        at_low, at_high = nodes[0] == low, nodes[-1] == high
        if at_low != at_high:
            nodes = np.sort(np.append(nodes, high if at_low else low))
    firsts = np.searchsorted(nodes, cuts[:-1] - slack, side="left")
    stops = np.searchsorted(nodes, cuts[1:] + slack, side="right")
    return [nodes[firsts[i] : stops[i]].clip(cuts[i], cuts[i + 1]) for i in range(len(firsts))]


def _parameter_slack(curve: Curve) -> float:
    start, stop = curve.domain
    return round_off_floor(abs(start), abs(stop))
