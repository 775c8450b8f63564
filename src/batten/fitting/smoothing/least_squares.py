"""A least-squares spline on given breakpoints, and sites that follow it."""

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.fitting.collocation import basis_matrix, solve_rows
from batten.geometry.curve import Curve
from batten.geometry.spline.algebra import lengths_of
from batten.geometry.spline.definition import padded
from batten.kernels.fitting.smoothing import add_normal_equations, slide_to_feet

MARGIN, SWING = 1.25, 0.15
"""A guard may be missed by this many tolerances, plus this share of its chord."""

_TETHER = 3.0
"""How far a site may stray from its anchor, in tolerances. Left free, the sites on a curve that is
still too coarse would fold whole detours into one place, and no knots could bring them back."""

_LEAST_STEP = 0.5
"""The share of its first size that a step between sites keeps, lest the curve have to leap."""

_LEAST_WEIGHT = 1e-13
"""Of a guard. It still settles the control points that the data leave free."""


class LeastSquares:
    """The state of a fit: a site and a weight for each point, and the latest curve.

    Sites run from 0 to 1. The points of a closed fit end with the first one again. Every span also
    has *guards*: points on the polygon, which keep the curve from wandering between the data. They
    weigh the less, the longer their chord. `length` is that of the path, without its noise.
    The ends that are `pinned` meet their points, and `fixed` sites are never corrected.
    """

    curve: Curve

    def __init__(
        self,
        points: Floats,
        sites: Floats,
        degree: int,
        closed: bool,
        tolerance: float,
        length: float,
        pinned: tuple[bool, bool],
        fixed: bool,
    ) -> None:
        self.points, self.sites, self.degree, self.closed = points, sites, degree, closed
        self.tolerance, self.weights = tolerance, np.ones(len(points))
        self.anchors, self._length, self.pinned, self.fixed = sites, length, pinned, fixed
        self._least = _LEAST_STEP * sites
        self._edges = np.diff(points, axis=0)
        self._chords = lengths_of(self._edges)

    def correct(self, rows: Ints) -> None:
        """Move some points' sites towards the nearest places on the curve."""
        if self.fixed:
            return
        sites, slack = self.sites.copy(), np.zeros(len(self.sites))
        feet, slack[rows] = self.feet(rows, tries=1)
        tether, anchors = _TETHER * self.tolerance / self._length, self.anchors[rows]
        sites[rows] = np.clip(feet, anchors - tether, anchors + tether)
        self._place(sites, slack)

    def restore(self, marks: Bools, sites: Floats, weights: Floats) -> None:
        """Give the marked points back the sites and weights that they had."""
        self.weights = np.where(marks, weights, self.weights)
        if not self.fixed:
            self._place(np.where(marks, sites, self.sites), np.where(marks, 0.0, 1.0))

    def _place(self, sites: Floats, slack: Floats) -> None:
        spare = np.clip(in_order(sites - self._least, slack), 0.0, 1.0 - _LEAST_STEP)
        self.sites = self._least + spare
        self.sites[0], self.sites[-1] = 0.0, 1.0

    def feet(self, rows: Ints, tries: int) -> tuple[Floats, Floats]:
        """The nearest places about some sites, and how far each may move within the tolerance."""
        points, feet, slack = self.points.take(rows, axis=0), self.sites[rows], np.empty(len(rows))
        spans, leeway = self.curve._spans, 0.99 * self.tolerance
        slide_to_feet(spans.breaks, spans.coefficients, points, tries, leeway, feet, slack)
        return feet, slack

    def gaps(self) -> Floats:
        """From each point to its place on the curve."""
        return lengths_of(self.curve(self.sites) - self.points)

    def swings(self) -> Floats:
        """How far each span gets from the polygon, as a share of what is allowed."""
        breaks = self.curve.breakpoints
        sites, guards, allowed = self._guards(breaks)
        shares = lengths_of(self.curve(sites) - guards) / allowed
        worst: Floats = shares.reshape(len(breaks) - 1, -1).max(axis=1)
        return worst

    def _guards(self, breaks: Floats) -> tuple[Floats, Floats, Floats]:
        """Their sites, their points, and how far the curve may be from each."""
        count = 2 * self.degree  # At Chebyshev's places, which leave a polynomial no room to hide.
        units = (1.0 - np.cos(np.pi * (np.arange(count) + 0.5) / count)) / 2.0
        sites = (breaks[:-1, None] + np.diff(breaks)[:, None] * units).ravel()
        ranks = np.interp(sites, self.sites, np.arange(len(self.sites), dtype=float))
        edges = np.minimum(ranks.astype(np.int64), len(self._edges) - 1)
        guards = self._edges.take(edges, axis=0) * (ranks - edges)[:, None]
        guards += self.points.take(edges, axis=0)
        return sites, guards, MARGIN * self.tolerance + SWING * self._chords[edges]

    def solve(self, breaks: Floats, *, guarded: bool = True) -> None:
        """Fit the curve to the points at their sites. Unguarded, that is plain least squares."""
        degree, knots = self.degree, padded(breaks, self.degree, self.closed)
        count = len(breaks) - 1 + (0 if self.closed else degree)
        band, sums = np.zeros((count, 2 * degree + 1)), np.zeros((count, self.points.shape[1]))
        weights = self.weights.copy()
        if self.closed:
            weights[[0, -1]] /= 2.0
        places, guards, allowed = self._guards(breaks)
        light = np.maximum(guarded * (self.tolerance / allowed) ** 2, _LEAST_WEIGHT)
        for sites, pulls, targets in (self.sites, weights, self.points), (places, light, guards):
            add_normal_equations(*basis_matrix(knots, degree, sites), pulls, targets, band, sums)
        for end in -np.flatnonzero(self.pinned):
            band[end], band[end, degree], sums[end] = 0.0, 1.0, self.points[end]
        control = solve_rows(band, np.arange(count) - degree, sums, cyclic=self.closed)
        control = control[np.arange(len(knots) - degree - 1) % count]
        self.curve = Curve._unchecked(knots, control, None, self.closed, None, False)


def in_order(sites: Floats, slack: Floats) -> Floats:
    """Put sites in order. Those that are stay; the rest keep within their slack if any can."""
    middle = (np.maximum.accumulate(sites) + least_to_come(sites)) / 2.0
    low, high = np.maximum.accumulate(sites - slack), least_to_come(sites + slack)
    ordered: Floats = np.clip(middle, np.minimum(low, high), np.maximum(low, high))
    return ordered


def least_to_come(values: Floats) -> Floats:
    return np.minimum.accumulate(values[::-1])[::-1]


def spans_of(breaks: Floats, sites: Floats) -> Ints:
    """The span of each of some sites that are in order."""
    ends = np.append(np.searchsorted(sites, breaks[1:-1]), len(sites))
    return np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
