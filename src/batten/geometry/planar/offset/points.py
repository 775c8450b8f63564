"""Points of the plane as complex numbers."""

import numpy as np
from numpy.typing import NDArray

from batten.arrays import Floats, Ints
from batten.geometry.spline.algebra import repeats

Points = NDArray[np.complex128]

_ASKEW = np.exp(-0.4j)  # Few drawings have rows of points across this direction.


def as_points(rows: Floats) -> Points:
    return np.ascontiguousarray(rows).view(np.complex128)[..., 0]


def as_rows(points: Points) -> Floats:
    return np.ascontiguousarray(points)[..., None].view(np.float64)


def near_pairs(centres: Points, radii: Floats | float, points: Points) -> tuple[Ints, Ints]:
    """The index of a circle and that of a point within it, for every such pair."""
    shadows, middles = (points * _ASKEW).real, (centres * _ASKEW).real
    order = np.argsort(shadows)
    firsts = shadows[order].searchsorted(middles - radii)
    circles, steps = repeats(shadows[order].searchsorted(middles + radii, "right") - firsts)
    found = order[firsts[circles] + steps]
    inside = (
        np.abs(points[found] - centres[circles]) <= np.broadcast_to(radii, len(centres))[circles]
    )
    return circles[inside], found[inside]
