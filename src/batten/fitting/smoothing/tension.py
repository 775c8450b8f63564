"""The cubic through places, pulled taut where it would otherwise invent travel."""

import numpy as np

from batten.arrays import Bools, Floats
from batten.fitting.collocation import basis_matrix, natural_cubic
from batten.geometry.curve import Curve
from batten.geometry.spline.definition import padded

_TURNS = 1 / 8, 1 / 32, 1 / 128
"""A taut curve turns within this share of the shorter step on each side of a place: the first
that is tight enough."""


def calm_cubic(places: Floats, sites: Floats, closed: bool, rests: Bools, longest: float) -> Curve:
    """The C2 cubic through the places, at most about so long, and still in the `rests`.

    A closed one has one more site, for the return. `rests` has a mark for each step.
    """
    knots, control, _ = natural_cubic(places, sites, closed)
    spline = Curve._unchecked(knots, control, None, closed, None, False)
    if not rests.any() and spline.length <= longest:
        return spline
    for turn in _TURNS:
        blend = _Blend(spline, places, sites, rests, turn)
        curve = blend.at(rests.astype(float))
        if curve.length <= longest:
            return curve
        tautest = blend.at(np.ones(len(rests)))
        if tautest.length < longest:
            # Length is convex in the tension, so this share of the way is enough.
            share = (curve.length - longest) / (curve.length - tautest.length)
            return blend.at(np.maximum(rests, share))
    return tautest


class _Blend:
    """A spline and its polygon, on knots at each site and close to either side of it."""

    def __init__(
        self, spline: Curve, places: Floats, sites: Floats, rests: Bools, turn: float
    ) -> None:
        self._places, self._closed, steps = places, spline.closed, np.diff(sites)
        around = np.pad(steps, 1, "wrap" if self._closed else "edge")
        turns = turn * np.minimum(around[:-1], around[1:])
        breaks = np.column_stack([sites - turns, sites, sites + turns]).ravel()[1:-1]
        self._knots = padded(breaks, 3, self._closed)
        before, here, after = self._knots[1:-3], self._knots[2:-2], self._knots[3:-1]
        back, forth = (before - here)[:, None], (after - here)[:, None]
        slope, bend = spline(here, 1), spline(here, 2)
        self._spline = spline(here) + (back + forth) / 3.0 * slope + back * forth / 6.0 * bend
        middles, period = here + (back + forth)[:, 0] / 3.0, np.ptp(sites) if self._closed else None
        lines = [np.interp(middles, sites[: len(places)], one, period=period) for one in places.T]
        self._polygon = np.column_stack(lines)
        self._basis = basis_matrix(self._knots, 3, sites[: len(places)])
        self._stops = np.union1d(np.flatnonzero(rests), (np.flatnonzero(rests) + 1) % len(places))

    def at(self, tensions: Floats) -> Curve:
        """The curve that is, in each step, this share of the way from the spline to the polygon."""
        around = np.pad(tensions, 1, "wrap" if self._closed else "edge")
        shares = np.column_stack([around[:-1], np.maximum(around[:-1], around[1:]), around[1:]])
        control = self._spline + shares.reshape(-1, 1) * (self._polygon - self._spline)
        for side in range(3):  # Three control points on a place bring the curve to a stop there.
            control[3 * self._stops + side] = self._places[self._stops]
        # The control point of each site reaches no other site, so it can put the curve back there.
        (basis, firsts), rows = self._basis, np.arange(len(self._places))
        own = 3 * rows + 1
        if not self._closed:
            own[0], own[-1] = 0, len(control) - 1
        reached = np.einsum("ik,ikd->id", basis, control[firsts[:, None] + np.arange(4)])
        control[own] += (self._places - reached) / basis[rows, own - firsts, None]
        if self._closed:
            control[-3:] = control[:3]
        return Curve._unchecked(self._knots, control, None, self._closed, None, False)
