"""The curvature comb: teeth that stand out from a curve, as long as it is sharply bent."""

from typing import NamedTuple

import numpy as np

from batten.arrays import Floats
from batten.geometry import algebra
from batten.geometry.curve import Curve

_LONGEST = 0.12  # The longest tooth, as a share of the diagonal of the curve's bounds.
_USUAL = 95  # The percentile of curvature that gets it. Above that a near-cusp would dwarf all.


class Comb(NamedTuple):
    """Where each tooth leaves the curve and where it ends, and its length for a curvature of 1."""

    roots: Floats
    tips: Floats
    scale: float


def curvature_comb(curve: Curve, count: int = 200, *, scale: float | None = None) -> Comb:
    """Teeth at equal distances, on the outside of each bend.

    Pass one comb's `scale` to the others that are to be compared with it. Teeth that would be
    longer than an eighth or so of the curve's size are cut short.

    >>> import batten
    >>> comb = curvature_comb(batten.bezier([(0, 0), (1, 2), (2, 0)]), 3, scale=0.1)
    >>> comb.roots[1].round(6), comb.tips[1].round(6)
    (array([1., 1.]), array([1. , 1.2]))
    """
    path = curve.by_length()
    stations = path.stations(count)
    roots = path(stations).reshape(count, -1)
    bends = path(stations, derivative=2).reshape(count, -1)
    bends = np.nan_to_num(bends * curve.length, posinf=1e100, neginf=-1e100)
    curvatures = algebra.lengths_of(bends)
    longest = _LONGEST * float(algebra.lengths_of(np.ptp(roots, axis=0)))
    if scale is None:
        # A curve that turns by less than a radian keeps short teeth, and a straight one none.
        scale = longest * curve.length / max(float(np.percentile(curvatures, _USUAL)), 1.0)
    lengths = np.minimum(curvatures * (scale / curve.length), longest)
    return Comb(roots, roots - lengths[:, None] * algebra.unit_vectors(bends), scale)
