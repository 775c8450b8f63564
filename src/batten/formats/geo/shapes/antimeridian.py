"""Longitudes for readers that join points with straight lines on a flat map."""

import numpy as np

from batten.arrays import Floats, Ints

SLACK = 1e-6
"""The degrees by which published files pass 180 through their rounding."""


def unbroken(points: Floats, *, ring: bool, near: float = 0.0) -> tuple[Floats, Ints]:
    """The same places with no jump in longitude, which may then pass 180 degrees.

    A ring (its first point repeated) that goes round a pole cannot close that way. It gets a slit
    to the pole, from its point nearest to it, and so encloses the cap on the map too.

    Args:
        points: Longitude and latitude.
        ring: The points bound an area.
        near: The longitude that the middle of the result should be within half a turn of.

    Returns:
        The new points, and for each the row of `points` whose values it takes.

    >>> unbroken(np.array([[170.0, 0.0], [-175.0, 0.0]]), ring=False)[0][:, 0]
    array([170., 185.])
    """
    rows = np.arange(len(points))
    turns = np.cumsum(-np.rint(np.diff(points[:, 0], prepend=points[0, 0]) / 360))
    latitudes = points[:, 1]
    if ring and (winding := turns[-1]):
        pole = _enclosed_pole(points[:, 0] + 360 * turns, latitudes)
        slit = int(np.argmax(pole * latitudes[:-1]))
        rows = np.insert(rows, slit, [slit] * 3)
        turns, latitudes = turns[rows], latitudes[rows]
        turns[slit + 2 :] -= winding
        latitudes[slit + 1 : slit + 3] = pole
    longitudes = points[rows, 0]
    turns += np.rint((near - middle(longitudes + 360 * turns)) / 360)
    return np.column_stack([longitudes + 360 * turns, latitudes]), rows


def middle(longitudes: Floats) -> float:
    return float(longitudes.min() + longitudes.max()) / 2


def _enclosed_pole(longitudes: Floats, latitudes: Floats) -> float:
    """The latitude of the pole in the smaller of the two caps that a ring bounds."""
    height = np.trapezoid(np.sin(np.radians(latitudes)), longitudes)
    return 90.0 if height * (longitudes[-1] - longitudes[0]) > 0 else -90.0
