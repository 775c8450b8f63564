"""A quick proof, in NumPy alone, that a curve does not cross itself.

It spares ordinary curves the compiled search, and so a first run the wait for its compiling.
"""

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.geometry.planar.simple_parts import SimpleParts, refined
from batten.geometry.spline import algebra

_FEWEST_ARCS = 256  # Fewer have boxes so loose that they would clear little.
_PAIRS_PER_ARC = 8  # More pairs than this still in doubt are left to the compiled search.
_FIRST_RUNS = 32  # Every pair of so many runs is as quick to try as one pair.


def surely_simple(arcs: SimpleParts, closed: bool) -> bool:
    """Runs of arcs do not cross if their boxes are apart, or if together they turn under 180°."""
    points = refined(arcs, _FEWEST_ARCS).points
    if len(points) < 2:
        return True
    levels = [_extents(points[:, :, :2], arcs.noise)]
    while levels[-1].shape[2] > _FIRST_RUNS:
        levels.append(_merged(levels[-1]))

    a, b = np.triu_indices(levels[-1].shape[2])
    for low, high in reversed(levels):
        count = low.shape[1]
        real = (a <= b) & (b < count)
        a, b = a[real], b[real]
        near = ((low[:2, a] <= high[:2, b]) & (low[:2, b] <= high[:2, a])).all(axis=0)
        seam = closed & (b - a == count - 1)
        laps = seam * 2 * np.pi * np.round((low[2, b] - low[2, a]) / (2 * np.pi))
        turn = np.maximum(high[2, a], high[2, b] - laps) - np.minimum(low[2, a], low[2, b] - laps)
        doubtful = near & ~(((b - a <= 1) | seam) & (turn < np.pi))
        if not 0 < doubtful.sum() <= _PAIRS_PER_ARC * len(points):
            break
        if count == len(points):
            return bool(_apart(points[:, :, :2], a[doubtful], b[doubtful], arcs.noise).all())
        a = (2 * a[doubtful, None] + [0, 0, 1, 1]).ravel()
        b = (2 * b[doubtful, None] + [0, 1, 0, 1]).ravel()
    return not doubtful.any()


def _apart(points: Floats, a: Ints, b: Ints, noise: float) -> Bools:
    """Which pairs of arcs have a line between them that runs their way, as in a thin wedge.

    The first and the last may touch it, since that is where the ends of an airfoil meet.
    """
    one, other = (algebra.unit_vectors(points[k, -1] - points[k, 0]) for k in (a, b))
    along = one + other * np.copysign(1.0, algebra.dot(one, other))[:, None]
    normals = algebra.unit_vectors(along[:, None, ::-1] * [1.0, -1.0])
    heights, others = algebra.dot(points[a], normals), algebra.dot(points[b], normals)
    gaps = np.maximum(heights.min(1) - others.max(1), others.min(1) - heights.max(1))
    apart: Bools = gaps > np.where(b - a == len(points) - 1, -noise, noise)
    return apart


def _extents(points: Floats, noise: float) -> Floats:
    """The lowest and the highest x, y and heading of each arc: shape `(2, 3, arcs)`."""
    points = np.ascontiguousarray(points.swapaxes(0, 1))
    legs, chords = np.diff(points, axis=0), algebra.headings(points[-1] - points[0])
    swings = (algebra.headings(legs) - chords + np.pi) % (2 * np.pi) - np.pi
    headings = np.unwrap(chords) + swings * (algebra.lengths_of(legs) > noise)
    low = np.vstack([points.min(axis=0).T - noise, headings.min(axis=0)])
    return np.stack([low, np.vstack([points.max(axis=0).T + noise, headings.max(axis=0)])])


def _merged(extents: Floats) -> Floats:
    """Those of runs twice as long."""
    firsts = np.arange(0, extents.shape[2], 2)
    low, high = extents
    return np.stack([np.minimum.reduceat(low, firsts, 1), np.maximum.reduceat(high, firsts, 1)])
