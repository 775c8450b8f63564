"""Where a plane curve goes from turning one way to turning the other.

A *part* of a span turns one way only. A *bend* is a run of parts that all turn the same way.
"""

from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats
from batten.geometry.curve import Curve
from batten.geometry.spline import algebra
from batten.geometry.spline.hulls import CORNER_ANGLE
from batten.geometry.spline.plane import Plane
from batten.geometry.spline.spans import Places, Spans


class _Parts(NamedTuple):
    """In order along the curve: their first and last parameters, which way they turn, how far."""

    starts: Floats
    stops: Floats
    left: Bools
    turns: Floats


def find_inflections(curve: Curve, plane: Plane, corners: Floats) -> Floats:
    """The ends of the bends that are followed by an opposite one, with no corner between.

    So a straight run has its inflection at its start. Faint ripples count as straight.
    """
    parts = _turning_parts(curve._spans, plane)
    kept = _beyond_ripples(parts, curve.closed)
    starts, stops, left = parts.starts[kept], parts.stops[kept], parts.left[kept]
    passed = np.searchsorted(corners, np.roll(starts, -1), "right")
    passed -= np.searchsorted(corners, stops)
    passed[-1:] += len(corners) if curve.closed else len(corners) + 1  # Round the seam, if any.
    inflections: Floats = stops[(left != np.roll(left, -1)) & (passed == 0)]
    return inflections


def _turning_parts(spans: Spans, plane: Plane) -> _Parts:
    """Those that turn by more than round-off."""
    rows = np.flatnonzero(~algebra.straight_spans(spans))
    if not len(rows):
        return _Parts(np.empty(0), np.empty(0), np.empty(0, bool), np.empty(0))
    moves, weights = algebra.fractions(spans, rows)
    sizes = algebra.motions(spans)[rows]
    velocity = algebra.hodographs(moves @ plane.axes / sizes[:, None, None], weights)
    turning = algebra.product(velocity, algebra.derivative(velocity)[:, :, ::-1]) @ [1.0, -1.0]
    cuts = algebra.sign_cuts(turning)
    values = algebra.values_at(turning, 0.5 * (cuts[:, :-1] + cuts[:, 1:]))
    noise = (moves.shape[1] - 1) ** 2 * algebra.sideways_noise(spans)[rows] / sizes
    real = (np.abs(values) > noise[:, None]) & (np.diff(cuts, axis=1) > 0.0)

    owners, ends = np.nonzero(real)[0], (cuts[:, :-1][real], cuts[:, 1:][real])
    starts, stops = (spans.parameters(Places(rows[owners], end, end.shape)) for end in ends)
    return _Parts(starts, stops, values[real] > 0.0, _turns(velocity[owners], *ends))


def _turns(velocity: Floats, starts: Floats, stops: Floats) -> Floats:
    """About how far the direction turns between two units; exactly, if that is not far."""
    probes = np.linspace(starts, stops, 3, axis=1)
    directions = np.stack([algebra.values_at(velocity[:, :, axis], probes) for axis in (0, 1)], 2)
    turns: Floats = algebra.lengths_of(np.diff(algebra.unit_vectors(directions), axis=1)).sum(1)
    return turns


def _beyond_ripples(parts: _Parts, closed: bool) -> Bools:
    """Which parts belong to a bend that turns by as much as a corner must."""
    bends = np.cumsum(parts.left != np.roll(parts.left, 1))
    if closed:
        bends %= bends.max(initial=1)  # The last bend may go on across the seam.
    totals = np.bincount(bends, parts.turns)
    # On a curve that is all but straight, even the faintest bends are its shape.
    marked: Bools = totals[bends] > CORNER_ANGLE * min(totals.max(initial=0), 1.0)
    return marked
