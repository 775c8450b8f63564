"""The places where a curve all but stops, and whether it turns about there."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats, Ints
from batten.geometry.spline import algebra, differential
from batten.geometry.spline.spans import Places, Spans
from batten.kernels.length.pieces import EXTENT, SPAN

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

CUSP_SPEED = 1e-4
"""A turn-about is a cusp if the speed there is under this share of the mean."""

_GRADED = 1 / 32  # The length map makes pieces this narrow only on the way to a slow place.
_STANDSTILL = 1e-8  # It does not resolve speeds below this share of a span's motion.
_ABOUT = -0.9  # The cosine of a turn that counts as a turn-about.


class Stops(NamedTuple):
    """The parameters of the cusps, and of the places where curvature is infinite."""

    cusps: Floats
    singular: Floats


def find_stops(curve: Curve) -> Stops:
    spans, pieces = curve._spans, curve._length_map.pieces[:-1]
    rows = np.unique(pieces[pieces[:, EXTENT] <= _GRADED, SPAN]).astype(np.int64)
    if not len(rows):
        return Stops(np.empty(0), np.empty(0))
    places = _speed_extremes(spans, rows)
    series, widths = spans.series(places, 3), spans.widths(places.spans)
    speeds, pulls = algebra.lengths_of(series[:, 1]), 2 * algebra.lengths_of(series[:, 2])
    start, stop = curve.domain
    slow = speeds < CUSP_SPEED * curve.length * (widths / (stop - start))
    still = speeds <= _STANDSTILL * algebra.motions(spans)[places.spans] + ROUND_OFF * spans.largest

    # Most of a turn-about happens within speed / pull of its slowest place.
    reach = widths * np.clip(10 * speeds / np.maximum(pulls, 1e-300 + 1e-9 * speeds), 1e-3, 0.05)
    parameters = spans.parameters(places)
    turns = (slow | still) & _turns_about(curve, parameters, reach)
    singular = still & (turns | np.isinf(differential.curvatures(spans, places)))
    cusps = _one_for_each_turn(curve, parameters[turns], reach[turns])
    return Stops(cusps, np.unique(parameters[singular]))


def _speed_extremes(spans: Spans, rows: Ints) -> Places:
    """The ends of some spans, and the places between where their speed is least or greatest."""
    moves, weights = algebra.fractions(spans, rows)
    velocity = algebra.hodographs(moves / algebra.motions(spans)[rows, None, None], weights)
    cuts = algebra.sign_cuts(algebra.product(velocity, algebra.derivative(velocity)).sum(axis=2))
    owners, units = algebra.distinct_cuts(cuts)
    return Places(rows[owners], units, units.shape)


def _turns_about(curve: Curve, parameters: Floats, reach: Floats) -> Bools:
    before, after = curve.tangent([parameters - reach, parameters + reach], outside="clamp")
    return algebra.dot(before, after) < _ABOUT


def _one_for_each_turn(curve: Curve, parameters: Floats, reach: Floats) -> Floats:
    """A turn at or near a break is seen from the spans on both sides."""
    start, stop = curve.domain
    wrapped = parameters[-1:] - (stop - start if curve.closed else np.inf)
    return parameters[np.diff(parameters, prepend=wrapped) > reach]
