"""Which closed curves lie inside which, as seen from above: outlines, holes and islands."""

from collections.abc import Sequence

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats, Ints
from batten.geometry.curve import Curve
from batten.geometry.planar.view import with_control

# Shares of a curve's domain, chosen to miss the corners and middles at which shapes tend to touch.
_PROBES = (np.arange(7) + 0.382) / 7
_TOUCHING = 1e-9  # A point this near to an outline, as a share of its size, is on it.


def depths(curves: Sequence[Curve]) -> Ints:
    """How many closed curves are round each curve: even for an outline, and odd for a hole.

    The direction in which they were drawn does not matter. An open curve encloses nothing, and
    nor do curves that coincide enclose each other.

    >>> import batten
    >>> square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    >>> depths([batten.interpolate(k * square, degree=1, closed=True) for k in (2, 3, 1)]).tolist()
    [1, 0, 2]
    """
    above = parents(curves)
    counts = (above >= 0).astype(np.int64)
    while (inner := above >= 0).any():  # Each round doubles the generations that are counted.
        counts[inner] += counts[above[inner]]
        above[inner] = above[above[inner]]
    return counts


def parents(curves: Sequence[Curve]) -> Ints:
    """The index of the smallest closed curve round each curve, or -1 if there is none."""
    found = np.full(len(curves), -1)
    if len(curves) < 2:
        return found
    flat = [c if c.dimension == 2 else with_control(c, c.control_points[:, :2]) for c in curves]
    low, high = np.array([curve.bounds for curve in flat]).swapaxes(0, 1)
    slack = _TOUCHING * (high - low).max(axis=1) + 4 * ROUND_OFF * np.abs([low, high]).max()
    orders = np.argsort(low, axis=0).T
    sides = np.take_along_axis(low.T, orders, axis=1)
    firsts = np.array([sides[k].searchsorted(low[:, k] - slack) for k in range(2)])
    stops = np.array([sides[k].searchsorted(high[:, k] + slack, "right") for k in range(2)])
    areas = np.array([curve.area if curve.closed else 0.0 for curve in flat])
    sizes = np.abs(areas)

    # From the smallest up, each takes those within its box that no smaller one has taken.
    for outer in np.argsort(sizes)[np.count_nonzero(sizes == 0.0) :]:
        axis = np.argmin(stops[:, outer] - firsts[:, outer])
        near = orders[axis, firsts[axis, outer] : stops[axis, outer]]
        near = near[(found[near] < 0) & (sizes[near] < sizes[outer])]
        margins = np.minimum(low[near] - low[outer], high[outer] - high[near])
        near = near[margins.min(axis=1) >= -slack[outer]]
        if len(near):
            probes = np.array([_probes(flat[inner]) for inner in near])
            found[near[_within(flat[outer], probes, areas[outer], slack[outer])]] = outer
    return found


def _probes(curve: Curve) -> Floats:
    start, stop = curve.domain
    return curve(start + _PROBES * (stop - start))


def _within(outline: Curve, probes: Floats, area: float, slack: float) -> Bools:
    """Which rows of points have none outside, and are not all on the outline."""
    inwards = outline.by_length().project(probes).offset * np.sign(area)
    within: Bools = (inwards.min(axis=1) >= -slack) & (inwards.max(axis=1) > slack)
    return within
