"""How hard a curve is bent: the energy that a thin strip would store in its shape."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Floats
from batten.geometry.length.stops import find_stops
from batten.geometry.spline import algebra
from batten.geometry.spline.node_polygon import length_ratio
from batten.geometry.spline.spans import Places
from batten.kernels.length.pieces import EXTENT, SPAN, START
from batten.kernels.numerics.gauss import gauss_rule
from batten.kernels.runtime.threads import in_chunks

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

STRAIN_POWER = 6
"""Strain is bending times the length ratio to this power. Bending alone rewards balloons."""

STRAIN_TIE = 1e-9
"""Strains this close, as a share, are equal: round-off must not choose between two shapes."""

PIECE_CHUNK = 1 << 12

# The integrand is analytic wherever the speed is, so the length map's pieces suit it too.
_ABSCISSAE, _WEIGHTS = gauss_rule(10)


def bending(curve: Curve) -> float:
    """Length times the integral of curvature squared over distance. A circle has 4 pi**2.

    It is infinite if the curve stops dead to turn. Corners between spans add nothing.
    """
    curve._length_map.check_moves()
    if len(find_stops(curve).singular):
        return math.inf
    pieces = bent_pieces(curve)

    def integrate(first: int, stop: int) -> float:
        part = pieces[first:stop]
        series = curve._spans.series(places_in(part, 0.5 + 0.5 * _ABSCISSAE), 3) / curve.length
        speeds, curvatures = speeds_and_curvatures(series)
        energies = (curvatures**2 * speeds).reshape(len(part), len(_WEIGHTS))
        return 0.5 * float(np.sum(energies * _WEIGHTS * part[:, EXTENT, None]))

    return math.fsum(in_chunks(integrate, len(pieces), PIECE_CHUNK))


def strain(curve: Curve) -> float:
    """Bending, with a penalty for being longer than the polygon through the curve's points."""
    return strain_of(bending(curve), length_ratio(curve) or math.inf)


def strain_of(energy: float, ratio: float) -> float:
    return energy * ratio**STRAIN_POWER if energy else 0.0


def bent_pieces(curve: Curve) -> Floats:
    """The length map's pieces, without those whose curvature would be only round-off."""
    pieces = curve._length_map.pieces[:-1]
    bent: Floats = pieces[~algebra.straight_spans(curve._spans)[pieces[:, SPAN].astype(np.int64)]]
    return bent


def places_in(pieces: Floats, shares: Floats) -> Places:
    """The places at the same shares of each piece."""
    units = pieces[:, START, None] + pieces[:, EXTENT, None] * shares
    spans = np.repeat(pieces[:, SPAN].astype(np.int64), len(shares))
    return Places(spans, units.ravel(), units.shape)


def speeds_and_curvatures(series: Floats) -> tuple[Floats, Floats]:
    """From Taylor series of three terms or more. Curvature has no sign, and is 0 at a stop."""
    speeds = algebra.lengths_of(series[:, 1])
    divisors = np.where(speeds > 0.0, speeds, np.inf)
    bends = algebra.across(series[:, 2], series[:, 1] / divisors[:, None])
    return speeds, 2 * algebra.lengths_of(bends) / divisors / divisors
