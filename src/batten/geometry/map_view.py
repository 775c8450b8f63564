"""A curve on the ground as a plane curve, which has crossings and inflections."""

import numpy as np

from batten.arrays import Floats
from batten.geometry import ground
from batten.geometry.curve import Curve
from batten.geometry.spline.plane import Plane

_LEAST_DEPTH = 0.02  # In radii. Nearer to the horizon, the view stretches without bound.


def tangent_plane(points: Floats) -> Plane:
    """The plane with axes east and north, at the middle of some Earth-centred points."""
    middle = ground.to_degrees(0.5 * (points.min(axis=0) + points.max(axis=0)))
    return Plane(ground.to_space(middle), ground.east_north_up(middle)[:2].T, exact=False)


def map_view(curve: Curve) -> Curve | None:
    """The curve as seen from the Earth's centre, or None if it does not fit in a hemisphere.

    That view is exact, keeps the parameters, and shows great circles as straight lines.
    """
    control = curve.control_points
    plane = tangent_plane(control)
    depths = control @ np.cross(*plane.axes.T) / ground.EQUATORIAL_RADIUS
    if depths.min() < _LEAST_DEPTH:
        return None
    # Coordinates as large as the Earth's keep their round-off from being taken for shape.
    seen = control @ plane.axes / depths[:, None] + 2 * ground.EQUATORIAL_RADIUS
    weights = depths if curve.weights is None else depths * curve.weights
    knots, nodes = np.array(curve.knots), np.array(curve.nodes)
    return Curve._unchecked(knots, seen, weights, curve.closed, nodes, False)
