"""Where a curve turns hardest."""

import numpy as np

from batten.arrays import Floats
from batten.geometry.curve import Curve
from batten.geometry.length.energy import PIECE_CHUNK, bent_pieces, places_in, speeds_and_curvatures
from batten.geometry.spline import algebra
from batten.geometry.spline.spans import Places
from batten.kernels.length.pieces import EXTENT, SPAN, START
from batten.kernels.runtime.threads import in_chunks


def _chebyshev_shares(count: int) -> Floats:
    return 0.5 - 0.5 * np.cos(np.linspace(0.0, np.pi, count))


# The polynomial through these is exactly the rise of a cubic's curvature, whose degree is 9. For
# other curves it is close, since a piece is short beside the distance to any zero of the speed.
_SHARES = _chebyshev_shares(12)
_TO_POWERS = np.linalg.inv(np.vander(_SHARES, increasing=True)).T

# A piece's curvature cannot double between these shares of it.
_PROBES = _chebyshev_shares(6)


def sharpest_bend(curve: Curve) -> tuple[float, float]:
    """The greatest curvature of a curve that never stops dead to turn, and its parameter."""
    pieces = bent_pieces(curve)
    if not len(pieces):
        return 0.0, curve.domain[0]

    def probe(first: int, stop: int) -> Floats:
        places = places_in(pieces[first:stop], _PROBES)
        highest: Floats = places.shaped(_curvatures(curve, places)).max(axis=1)
        return highest

    probed = np.concatenate(in_chunks(probe, len(pieces), PIECE_CHUNK))
    sharp = pieces[probed >= 0.5 * probed.max()]
    return max(
        in_chunks(lambda first, stop: _peak(curve, sharp[first:stop]), len(sharp), PIECE_CHUNK)
    )


def _curvatures(curve: Curve, places: Places) -> Floats:
    return speeds_and_curvatures(curve._spans.series(places, 3) / curve.length)[1] / curve.length


def _peak(curve: Curve, pieces: Floats) -> tuple[float, float]:
    series = curve._spans.series(places_in(pieces, _SHARES), 4) / curve.length
    velocity, pull, jerk = series[:, 1], 2 * series[:, 2], 6 * series[:, 3]
    bend, square = (
        algebra.across(pull, algebra.unit_vectors(velocity)),
        algebra.dot(velocity, velocity),
    )
    rise = algebra.dot(bend, jerk) * square - 3 * algebra.dot(velocity, pull) * algebra.dot(
        bend, bend
    )
    cuts = algebra.sign_cuts((rise * square).reshape(len(pieces), -1) @ _TO_POWERS)
    rows, shares = algebra.distinct_cuts(cuts)
    units = pieces[rows, START] + shares * pieces[rows, EXTENT]
    places = Places(pieces[rows, SPAN].astype(np.int64), units, units.shape)
    curvatures = _curvatures(curve, places)
    return float(curvatures.max()), float(curve._spans.parameters(places)[curvatures.argmax()])
