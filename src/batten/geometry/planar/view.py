"""A plane curve as two coordinates, whatever space it lies in, and the way back."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.spline.plane import Plane, best_plane

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

XY = Plane(np.zeros(2), np.eye(2), True)

_UPRIGHT = 1e-9  # A plane that leans by less than this angle has no upper side.


def plane_of(points: Floats, job: str) -> Plane:
    """The plane of some control points, seen from above. `job` is what needs them to have one."""
    dimension = points.shape[1]
    if dimension == 2:
        return XY
    if dimension == 1:
        raise BattenError(f"{job} needs a plane curve, and this one has a single coordinate")
    plane = best_plane(points)
    heights = points - lifted(plane.coordinates(points), plane)
    if not plane.exact:
        raise BattenError(
            f"{job} needs curves that lie in one plane, and the control points are up to "
            f"{np.linalg.norm(heights, axis=1).max():.3g} out of any; use only x and y"
        )
    from_below = dimension == 3 and np.linalg.det(plane.axes[:2]) < -_UPRIGHT
    axes = plane.axes * [1.0, -1.0] if from_below else plane.axes
    return plane._replace(origin=plane.origin + heights[0], axes=axes)


def lifted(points: Floats, plane: Plane) -> Floats:
    """Points in space, from their two coordinates in a plane."""
    return plane.origin + points @ plane.axes.T


def seen_in(curve: Curve, plane: Plane) -> Curve:
    """The curve in the plane's two coordinates."""
    return curve if plane is XY else with_control(curve, plane.coordinates(curve.control_points))


def seen_from_origin(curve: Curve, plane: Plane) -> Curve:
    """The shadow of a 3D curve on a plane, from a light at the origin. It is exact."""
    normal = np.cross(*plane.axes.T)
    depths = curve.control_points @ normal / (plane.origin @ normal)
    control = plane.coordinates(curve.control_points / depths[:, None])
    weights = depths if curve.weights is None else depths * curve.weights
    knots, nodes = curve.knots.copy(), curve.nodes.copy()
    return curve._unchecked(knots, control, weights, curve.closed, nodes, False)


def put_back(curve: Curve, plane: Plane) -> Curve:
    """The reverse of `seen_in`."""
    return curve if plane is XY else with_control(curve, lifted(curve.control_points, plane))


def with_control(curve: Curve, control: Floats) -> Curve:
    """The same knots, weights and nodes, with other control points."""
    weights = None if curve.weights is None else curve.weights.copy()
    knots, nodes = curve.knots.copy(), curve.nodes.copy()
    return curve._unchecked(
        knots, np.array(control, order="C"), weights, curve.closed, nodes, False
    )
