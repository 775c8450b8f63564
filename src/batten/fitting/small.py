"""The default curve through a small array, with as little Python as can be."""

from typing import Any

import numpy as np

from batten.geometry.curve import Curve
from batten.kernels.batch.small import fit_small

_MOST_POINTS = 1000
_FLOAT = np.dtype(np.float64)


def small_cubic(points: Any, alpha: float, closed: bool) -> Curve | None:
    """None for any input that needs a check, a conversion or a remark."""
    if type(points) is not np.ndarray or points.dtype is not _FLOAT or points.ndim != 2:
        return None
    count, dimension = points.shape
    if not (3 < count <= _MOST_POINTS and dimension and points.flags.carray):
        return None
    size = count + closed
    sites, knots, control = np.empty(size), np.empty(size + 6), np.empty((size + 2, dimension))
    if not fit_small(points, alpha, sites, knots, control, np.empty((3, size))):
        return None
    return Curve._unchecked(knots, control, None, closed, sites[:count], False)
