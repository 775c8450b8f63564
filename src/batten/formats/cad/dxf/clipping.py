"""The boundary that a block reference may be clipped to (XCLIP)."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from batten.arrays import Floats
from batten.formats.cad.outline import Outline, polyline
from batten.formats.common.leftovers import is_line
from batten.geometry.curve import Curve
from batten.geometry.planar.intersections import intersect
from batten.geometry.planar.view import with_control

_ON_EDGE = 1e-9  # As a share of the boundary's size.


class Clip(NamedTuple):
    """A polygon in a block's plane, and the matrix from the drawing to that plane."""

    boundary: Curve
    inverted: bool
    to_block: Floats

    @staticmethod
    def of(reference: Any) -> Clip | None:
        """For a block that is not yet placed."""
        from ezdxf.xclip import XClip

        clip = XClip(reference)
        if not clip.is_clipping_enabled:
            return None
        path = clip.get_block_clipping_path()
        corners = np.array([(corner.x, corner.y) for corner in path.inner_polygon()])
        return Clip(polyline(corners, closed=True).curve(), path.is_inverted_clip, np.eye(2, 4))

    def placed(self, matrix: Floats) -> Clip:
        """For the block under a matrix, which may be flat where a scale is 0."""
        linear = np.linalg.pinv(matrix[:3, :3])[:2]
        return self._replace(to_block=np.column_stack([linear, -linear @ matrix[:3, 3]]))

    def shown(self, outline: Outline) -> list[Outline]:
        """The parts of an outline, in the drawing's coordinates, that can be seen."""
        curve = outline.curve()
        flat = with_control(
            curve, curve.control_points @ self.to_block[:, :3].T + self.to_block[:, 3]
        )
        cuts = self._cuts(flat)
        seen = self._shows(flat((cuts[:-1] + cuts[1:]) / 2))
        if all(seen):
            return [outline]
        ranges = cuts[np.diff(seen, prepend=False, append=False)].reshape(-1, 2)
        if curve.closed and seen[0] and seen[-1]:  # One part goes on across the seam.
            ranges[0, 0], ranges = ranges[-1, 0], ranges[:-1]
        return [Outline.of(curve.trim(start, stop)) for start, stop in ranges]

    def _cuts(self, flat: Curve) -> Floats:
        """The ends of the domain, and where the curve meets the boundary."""
        start, stop = flat.domain
        moves = is_line(flat.control_points)
        inner = np.sort(intersect(flat, self.boundary).first) if moves else np.empty(0)
        apart = np.minimum(np.diff(inner, prepend=start), stop - inner) > _ON_EDGE * (stop - start)
        return np.concatenate([[start], inner[apart], [stop]])

    def _shows(self, points: Floats) -> list[bool]:
        from ezdxf.math import Vec2, is_point_in_polygon_2d

        corners = Vec2.list(self.boundary.control_points.tolist())
        slack = _ON_EDGE * float(np.ptp(self.boundary.control_points, axis=0).max())
        sides = [
            is_point_in_polygon_2d(point, corners, slack) for point in Vec2.list(points.tolist())
        ]
        return [side <= 0 if self.inverted else side >= 0 for side in sides]
