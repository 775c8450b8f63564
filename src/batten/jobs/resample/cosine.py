"""Cosine spacing: an airfoil's panels, close together at both of its edges."""

import numpy as np

from batten.arrays import EPSILON, Floats
from batten.errors import BattenError
from batten.geometry.curve import Curve
from batten.messages import option

_PROBES_PER_SPAN = 8


def cosine_stations(curve: Curve, count: int) -> Floats:
    """Distances from the trailing edge over one side to the leading edge, and back by the other.

    The first side gets the odd panel, if there is one.
    """
    if curve.closed or curve.dimension != 2:
        raise BattenError(
            f"{option('spacing', 'cosine')} needs an open curve in the plane, from a trailing edge "
            "and back to it"
        )
    nose = float(curve.by_length().distance_at(leading_edge(curve)))
    first = nose * _crowded_shares(count // 2)
    second = nose + (curve.length - nose) * _crowded_shares((count - 1) // 2)
    second[-1] = curve.length
    return np.concatenate([first, second[1:]])


def leading_edge(curve: Curve) -> float:
    """The parameter of the place farthest from the trailing edge, which is between the ends."""
    from scipy.optimize import brentq

    tail = curve(curve.domain).mean(axis=0)

    def receding(t: Floats | float) -> Floats:
        return np.asarray(np.vecdot(curve(t) - tail, curve(t, derivative=1)))

    breaks = curve.breakpoints
    probes = np.interp(
        np.arange((len(breaks) - 1) * _PROBES_PER_SPAN + 1) / _PROBES_PER_SPAN,
        np.arange(len(breaks)),
        breaks,
    )
    rates = receding(probes)
    peaks = [
        brentq(lambda t: float(receding(t)), probes[i], probes[i + 1], xtol=EPSILON)
        for i in np.flatnonzero((rates[:-1] > 0) & (rates[1:] <= 0))
    ]
    places = np.array([*curve.domain, *peaks])
    farthest = int(np.linalg.norm(curve(places) - tail, axis=1).argmax())
    if farthest < 2:
        raise BattenError(
            f"{option('spacing', 'cosine')} is for a section that runs from its trailing edge "
            "round the "
            "leading edge and back, and this curve does not turn back"
        )
    return float(places[farthest])


def _crowded_shares(panels: int) -> Floats:
    return np.asarray((1 - np.cos(np.linspace(0, np.pi, panels + 1))) / 2)
