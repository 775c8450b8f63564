"""Bézier pieces that follow a smooth function to a tolerance."""

from collections.abc import Callable
from math import comb, perm

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError

Derivatives = Callable[[Floats, int], list[Floats]]
"""Gives a function's values at some parameters, and its derivatives up to an order."""

_PROBES = np.arange(1, 16) / 16
# The error of a Hermite piece is one broad hump, so it is far from double between two probes.
_SAFETY = 0.5
_MAX_HALVINGS = 50
_MAX_ADDED_PIECES = 4_000_000


def trace(
    derivatives: Derivatives, starts: Floats, stops: Floats, order: int, tolerances: Floats
) -> tuple[Floats, Floats]:
    """Halve intervals until on each the Hermite piece is near enough to the function.

    A piece has the function's derivatives up to `order` at both of its ends, taken from inside.
    So the pieces join as smoothly as the function does, and keep its corners.

    Returns:
        The start of each piece, in order, and its control points, of degree `2 * order + 1`.
    """
    found_starts, found_pieces = [], []
    most = len(starts) + _MAX_ADDED_PIECES
    for _ in range(_MAX_HALVINGS):
        pieces = _hermite_pieces(derivatives, starts, stops, order)
        allowed = np.maximum(_SAFETY * tolerances, _round_off(pieces, starts, stops))
        near = _errors(derivatives, pieces, starts, stops) <= allowed
        found_starts.append(starts[near])
        found_pieces.append(pieces[near])
        if near.all():
            starts = np.concatenate(found_starts)
            return np.sort(starts), np.concatenate(found_pieces)[np.argsort(starts)]
        starts, stops, tolerances = starts[~near], stops[~near], np.tile(tolerances[~near], 2)
        if 2 * len(starts) > most:
            break
        middles = (starts + stops) / 2
        starts, stops = np.append(starts, middles), np.append(middles, stops)
    raise BattenError(f"the curve cannot be followed so closely from parameter {starts[0]:g}")


def _hermite_pieces(derivatives: Derivatives, starts: Floats, stops: Floats, order: int) -> Floats:
    def near_end(values: list[Floats], widths: Floats) -> list[Floats]:
        differences = [values[k] * widths**k / perm(2 * order + 1, k) for k in range(1, order + 1)]
        return [
            values[0] + sum(comb(i, k) * differences[k - 1] for k in range(1, i + 1))
            for i in range(order + 1)
        ]

    widths = (stops - starts)[:, None]
    # At a knot itself a curve gives the derivatives of the next span.
    at_stops = derivatives(stops, 0) + derivatives(np.nextafter(stops, starts), order)[1:]
    first, last = near_end(derivatives(starts, order), widths), near_end(at_stops, -widths)
    return np.stack(first + last[::-1], axis=1)


def _errors(derivatives: Derivatives, pieces: Floats, starts: Floats, stops: Floats) -> Floats:
    degree = pieces.shape[1] - 1
    errors = np.zeros(len(pieces))
    for probe in _PROBES:
        basis = [
            comb(degree, i) * probe**i * (1 - probe) ** (degree - i) for i in range(degree + 1)
        ]
        (exact,) = derivatives(starts + probe * (stops - starts), 0)
        errors = np.maximum(errors, np.linalg.norm(basis @ pieces - exact, axis=1))
    return errors


def _round_off(pieces: Floats, starts: Floats, stops: Floats) -> Floats:
    """What the digits of the coordinates, and of the parameters, leave uncertain."""
    speeds = np.linalg.norm(np.diff(pieces, axis=1), axis=2).sum(axis=1) / (stops - starts)
    largest = np.abs(pieces).max(axis=(1, 2))
    scales: Floats = largest + speeds * np.maximum(np.abs(starts), np.abs(stops))
    return 4 * ROUND_OFF * scales
