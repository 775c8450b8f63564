"""Lines and circular arcs: finding them in a curve, and making a curve of them.

A piece is its two ends and its sweep. That needs no centre, so a nearly straight arc loses no
digits, and a line is the arc of no sweep. Points of the plane are complex numbers in here.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from batten.arrays import ROUND_OFF, Bools, Floats, Ints
from batten.geometry.spline.insertion import clamped_knots
from batten.geometry.spline.span_forms import bezier_form

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_Complexes = NDArray[np.complex128]

_EXACT = 1e-10  # As a share of a piece's size. Files give the weight of a circle to 12 digits.
_SLACK = 1e-9  # Lets a quarter turn that was rounded up count as one.


class Arcs(NamedTuple):
    """Lines and circular arcs of the plane, end to end.

    Attributes:
        points: The ends, of shape `(pieces + 1, 2)`.
        sweeps: The angle that each turns through: positive to the left, 0 for a line, and less
            than a full turn. `arcs_of` gives NaN for a span that is neither line nor arc.
    """

    points: Floats
    sweeps: Floats

    @property
    def exact(self) -> bool:
        """Every piece is a line or an arc."""
        return not np.isnan(self.sweeps).any()

    @property
    def radii(self) -> Floats:
        """Positive to the left, and infinite for a line."""
        chords, sines = np.abs(self._chords), 2 * np.sin(self.sweeps / 2)
        radii = np.full(len(chords), np.inf)
        np.divide(chords, sines, out=radii, where=sines != 0)
        return radii

    @property
    def centres(self) -> Floats:
        """NaN for a line."""
        slopes = np.tan(np.where(self.sweeps == 0, np.nan, self.sweeps / 2))
        return self.points[:-1] + _rows(self._chords * (1 + 1j * (1 / slopes)) / 2)

    @property
    def _chords(self) -> _Complexes:
        return np.diff(_complex(self.points))

    def parts(self, widest: float | Floats) -> Ints:
        """How many `divided` makes of each."""
        return np.maximum(np.ceil(np.abs(self.sweeps) / widest - _SLACK), 1).astype(np.int64)

    def divided(self, widest: float | Floats) -> Arcs:
        """With each arc in equal parts, which turn by no more than this angle."""
        counts = self.parts(widest)
        owners = np.repeat(np.arange(len(counts)), counts)
        shares = (np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]) / counts[owners]
        half = self.sweeps[owners] / 2
        scales = shares * np.sinc(shares * half / np.pi) / np.sinc(half / np.pi)
        moves = self._chords[owners] * scales * np.exp(1j * (shares - 1) * half)
        points = np.concatenate([self.points[owners] + _rows(moves), self.points[-1:]])
        return Arcs(points, 2 * half / counts[owners])

    def continued(self) -> Bools:
        """For each inner joint, whether one circle or one line goes on through it."""
        chords, radii, noise = self._chords, self.radii, _noise(self.points)
        apart = np.abs(np.diff(_complex(self.centres)))
        circle = (apart <= _EXACT * np.abs(radii[1:]) + noise) & (np.diff(np.sign(radii)) == 0)
        turns, lengths = chords[1:] * chords[:-1].conj(), np.abs(chords)
        # The angle itself must be tiny too, or a fine polygon far from the origin would be a line.
        slack = np.minimum(noise * (lengths[1:] + lengths[:-1]), _EXACT * turns.real)
        line = (self.sweeps[1:] == 0) & (self.sweeps[:-1] == 0) & (np.abs(turns.imag) <= slack)
        return np.asarray(circle | line)

    def merged(self, *, lines: bool = True) -> Arcs:
        """With no pieces of no length, and no joints within an arc or, if `lines`, a line.

        A whole circle is two halves, and so is an arc whose ends are too near to fix its centre.
        """
        moving = self._chords != 0
        if not moving.any():
            return Arcs(self.points[[0, -1]], np.zeros(1))
        arcs = Arcs(self.points[np.append(True, moving)], self.sweeps[moving])
        first = np.append(True, ~(arcs.continued() & (lines | (arcs.sweeps[1:] != 0))))
        runs, starts = np.cumsum(first) - 1, np.flatnonzero(first)
        turned = np.cumsum(np.abs(arcs.sweeps)) - np.abs(arcs.sweeps) / 2
        halves = (turned - (turned - np.abs(arcs.sweeps) / 2)[starts][runs]) // np.pi
        long = np.abs(np.add.reduceat(arcs.sweeps, starts)) > 0.99 * math.tau
        first[1:] |= long[runs[1:]] & (np.diff(halves) != 0)
        sweeps = np.add.reduceat(arcs.sweeps, np.flatnonzero(first))
        return Arcs(arcs.points[np.append(first, True)], sweeps)

    def curve(self, *, closed: bool = False) -> Curve:
        """A span to each unit of the parameter: a line, or an arc of at most a quarter turn.

        It is a polyline if all are lines, and else a rational quadratic. If `closed`, the last
        point is taken to be the first.
        """
        from batten.geometry.curve import Curve

        arcs = self.divided(np.pi / 2)
        count, half, degree = len(arcs.sweeps), arcs.sweeps / 2, 1 + bool(arcs.sweeps.any())
        if closed:
            arcs.points[-1] = arcs.points[0]
        control, weights = np.empty((degree * count + 1, 2)), None
        control[::degree] = arcs.points
        if degree == 2:
            control[1::2] = arcs.points[:-1] + _rows(arcs._chords * (1 - 1j * np.tan(half)) / 2)
            weights = np.ones(len(control))
            weights[1::2] = np.cos(half)
        knots = clamped_knots(0.0, np.arange(1.0, count).repeat(degree), count, degree)
        return Curve._unchecked(knots, control, weights, closed, None, False)


def arcs_of(curve: Curve) -> Arcs:
    """A piece for each span between the `breakpoints` of a 2D curve, of any degree.

    >>> import batten
    >>> quarter = batten.Curve([0, 0, 0, 1, 1, 1], [(2, 0), (2, 2), (0, 2)], 2, [1, 0.5**0.5, 1])
    >>> arcs = arcs_of(quarter)
    >>> np.degrees(arcs.sweeps).round(9), arcs.radii.round(9)
    (array([90.]), array([2.]))
    """
    form, degree = bezier_form(curve), curve.degree
    points = np.array(form.control_points[::degree])
    if curve.closed:
        points[-1] = points[0]
    if degree == 1:
        return Arcs(points, np.zeros(len(points) - 1))
    rows = np.arange(len(points) - 1)[:, None] * degree + np.arange(degree + 1)
    control = _complex(form.control_points)[rows]
    control -= control[:, :1]
    lengths = np.abs(control[:, -1:])
    slack = _EXACT * lengths + _noise(points)
    # Each span is turned so that its chord runs along the real axis.
    control *= np.exp(-1j * np.angle(control[:, -1:]))
    samples = _samples(control, None if form.weights is None else form.weights[rows])
    within = np.abs(control - np.clip(control.real, 0, lengths)) <= slack
    straight = within.all(axis=1) & (np.diff(samples.real) >= -slack).all(axis=1)
    sweeps = np.nan if form.weights is None else _sweeps(samples, lengths, slack)
    # A span that runs along its chord, but turns back between the samples, is no arc either.
    bowed = (np.abs(control.imag) > slack).any(axis=1)
    return Arcs(points, np.select([straight, bowed], [0.0, sweeps], np.nan))


def _samples(control: _Complexes, weights: Floats | None) -> _Complexes:
    """Inner points of Bézier spans: more than a span can share with a circle that it is not on."""
    degree = control.shape[1] - 1
    units, powers = np.linspace(0, 1, 2 * degree + 3)[1:-1], np.arange(degree + 1)[:, None]
    binomials = np.array([[math.comb(degree, power)] for power in range(degree + 1)], float)
    basis = binomials * units**powers * (1 - units) ** (degree - powers)
    if weights is None:
        return np.asarray(control @ basis)
    return np.asarray((control * weights) @ basis / (weights @ basis))


def _sweeps(samples: _Complexes, lengths: Floats, slack: Floats) -> Floats:
    """Of the arcs from 0 to `lengths` through the middle samples; NaN if the others are off it."""
    middle = samples[:, samples.shape[1] // 2, None]
    half = np.angle((lengths - middle) * middle.conj())
    with np.errstate(all="ignore"):
        power = np.abs(samples) ** 2 / lengths - samples.real
        off = np.sin(half) * power - np.cos(half) * samples.imag
    onward = (np.diff(np.abs(samples) / (np.abs(samples - lengths) + slack)) >= 0).all(axis=1)
    on_circle = (np.abs(off) <= slack).all(axis=1) & onward & (half[:, 0] != 0)
    return np.where(on_circle, 2 * half[:, 0], np.nan)


def _noise(points: Floats) -> float:
    return 16 * ROUND_OFF * float(np.abs(points).max())


def _complex(points: Floats) -> _Complexes:
    return np.asarray(points[:, 0] + 1j * points[:, 1])


def _rows(points: NDArray[Any]) -> Floats:
    return np.column_stack([points.real, points.imag])
