"""The curvature comb: teeth that stand out from a curve, as long as it is sharply bent."""

from typing import NamedTuple

import numpy as np

from batten.arrays import Floats
from batten.geometry.arc_length import ArcLength
from batten.geometry.curve import Curve
from batten.geometry.spline import algebra
from batten.inputs import as_whole
from batten.messages import option

_PROBES_PER_TOOTH = 32
_FEW_POINTS = 8  # A curve of more has more bends, whose teeth must be shorter to stay apart.
_LONGEST = 0.1  # The longest tooth, as a share of the diagonal of the curve's bounds.
_USUAL = 95  # The percentile of curvature that gets it. Above that a near-cusp would dwarf all.


class Comb(NamedTuple):
    """Where each tooth leaves the curve and where it ends, and its length for a curvature of 1."""

    roots: Floats
    tips: Floats
    scale: float


def curvature_comb(curve: Curve, count: int = 200, *, scale: float | None = None) -> Comb:
    """Teeth on the outside of each bend. They are closer round a tight one, where they fan out.

    Pass one comb's `scale` to the others that are to be compared with it. Teeth that would be
    longer than a tenth or so of the curve's size are cut short.

    >>> import batten
    >>> comb = curvature_comb(batten.bezier([(0, 0), (1, 2), (2, 0)]), 3, scale=0.1)
    >>> comb.roots[1].round(6), comb.tips[1].round(6)
    (array([1., 1.]), array([1. , 1.2]))
    """
    count, path = as_whole(count, option("count"), 2), curve.by_length()
    probes = np.linspace(0.0, curve.length, _PROBES_PER_TOOTH * count + 1)
    longest = _LONGEST * float(
        algebra.lengths_of(np.ptp(path(probes).reshape(len(probes), -1), axis=0))
    )
    longest *= min(max(_FEW_POINTS / len(curve.breakpoints), 0.1), 1.0) ** 0.4
    curvatures = algebra.lengths_of(_bends(path, probes))
    if scale is None:
        # A curve that turns by less than a radian keeps short teeth, and a straight one none.
        scale = longest * curve.length / max(float(np.percentile(curvatures, _USUAL)), 1.0)

    turns = algebra.lengths_of(np.diff(path.tangent(probes), axis=0)) * (curve.degree > 1)
    efforts = np.append(0.0, np.cumsum(np.diff(probes) + 0.5 * longest * turns))
    shares = np.linspace(0.0, efforts[-1], count, endpoint=not curve.closed)
    stations = np.interp(shares, efforts, probes)
    roots, bends = path(stations).reshape(count, -1), _bends(path, stations)
    lengths = np.minimum(algebra.lengths_of(bends) * (scale / curve.length), longest)
    return Comb(roots, roots - lengths[:, None] * algebra.unit_vectors(bends), scale)


def _bends(path: ArcLength, stations: Floats) -> Floats:
    """Curvature vectors times the length. At a cusp they are merely huge."""
    bends = path(stations, derivative=2).reshape(len(stations), -1)
    return np.nan_to_num(bends * path.length, posinf=1e100, neginf=-1e100)
