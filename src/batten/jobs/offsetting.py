"""Offsets of the lines of a file, in a plane or on the ground."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from batten.arrays import Ints
from batten.errors import BattenError
from batten.features.space import Space
from batten.geometry.curve import Curve
from batten.geometry.planar.growing import grown
from batten.geometry.planar.view import put_back, seen_from_origin
from batten.messages import option

_MOST_STRETCH = 1e-3  # The share by which a flat view of the ground may be out of scale.
_TILT = 0.007  # The ellipsoid adds at most this times the angle to a sphere's stretch, its square.


class Offset(NamedTuple):
    """The arguments of `Curve.offset` and of `grow`."""

    distance: float
    join: str
    tolerance: float | None

    def beside(self, curve: Curve, space: Space) -> list[Curve]:
        (flat,), back, tolerance = self._level([curve], space)
        return [
            back(one) for one in flat.offset(self.distance, join=self.join, tolerance=tolerance)
        ]

    def around(
        self, curves: Sequence[Curve], space: Space, named: Callable[[Ints], str]
    ) -> list[list[Curve]]:
        """What each of the curves grows into."""
        flat, back, tolerance = self._level(curves, space)
        found: list[list[Curve]] = [[] for _ in curves]
        for curve, row in grown(flat, self.distance, self.join, tolerance, named):
            found[row].append(curves[row] if curve is flat[row] else back(curve))
        return found

    def _level(
        self, curves: Sequence[Curve], space: Space
    ) -> tuple[Sequence[Curve], Callable[[Curve], Curve], float | None]:
        """The curves in a plane, the way back, and what that view leaves of the tolerance."""
        control = np.concatenate([curve.control_points for curve in curves])
        plane = space.map_plane(space.coordinates(control))
        if plane is None:
            return curves, lambda curve: curve, self.tolerance
        reach = np.linalg.norm(control - plane.origin, axis=1).max() + abs(self.distance)
        angle = reach / np.linalg.norm(plane.origin)
        stretch = float(angle * (angle + _TILT))
        error = stretch * abs(self.distance)
        if stretch > _MOST_STRETCH or error > 0.5 * (self.tolerance or np.inf):
            raise BattenError(
                f"an offset on the ground is made in a flat view, and {reach / 1000:,.0f} km from "
                f"its middle that would be {error:.2g} m out; "
                + (
                    "take a shorter part, or give the lines in projected coordinates"
                    if stretch > _MOST_STRETCH
                    else f"allow a larger {option('tolerance', flag='offset-tolerance')}"
                )
            )
        flat = [seen_from_origin(curve, plane) for curve in curves]
        tolerance = self.tolerance and self.tolerance - error
        return flat, lambda curve: space.drape(put_back(curve, plane)), tolerance
