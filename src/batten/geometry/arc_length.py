"""A curve at constant speed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.geometry.length.spacing import as_spacing
from batten.geometry.spline import differential
from batten.geometry.spline.spans import Places, as_derivative
from batten.geometry.travel import cargo, frames, projection
from batten.kernels.length.inverse import point_at_distance

if TYPE_CHECKING:
    from batten.geometry.curve import Curve
    from batten.geometry.surface.surface import Surface


class ArcLength:
    """A curve evaluated by the distance `s` along it. `Curve.by_length` makes one.

    If it is `normalized`, every `s`, given or returned, is a share of the length, and derivatives
    are by that share. Curvature, torsion and the tolerance stay in the units of the points.

    >>> import batten
    >>> path = batten.interpolate([(0, 0), (3, 4)]).by_length()
    >>> path(2.5)
    array([1.5, 2. ])
    >>> path(6, outside="clamp")
    array([3., 4.])
    """

    __slots__ = ("_curve", "_map", "_normalized", "_scale", "_tables", "_tolerance")

    def __init__(
        self, curve: Curve, normalized: bool = False, tolerance: float | None = None
    ) -> None:
        self._curve = curve
        self._map = curve._length_map
        self._normalized = bool(normalized)
        self._tolerance = self._map.tolerance(tolerance)
        self._scale = self._map.length if normalized else 1.0
        self._tables: tuple[Floats, Floats, Floats, Floats, Floats] | None = None

    @property
    def curve(self) -> Curve:
        """The curve that it was made from."""
        return self._curve

    @property
    def length(self) -> float:
        """The curve's length, in the units of the points, normalized or not."""
        return self._map.length

    @property
    def normalized(self) -> bool:
        """`s` runs from 0 to 1, and not to the length."""
        return self._normalized

    @property
    def tolerance(self) -> float:
        """How far any result may lie from its exact place along the curve."""
        return self._tolerance

    def __call__(self, s: ArrayLike, derivative: int = 0, *, outside: str = "error") -> Floats:
        """Points, or derivatives by `s`."""
        curve = self._curve
        if isinstance(s, float) and derivative == 0 and outside == "error":
            tables = self._tables = self._tables or self._map.tables
            point = np.empty((1, tables[0].shape[2]))
            if point_at_distance(*tables, s * self._scale, self._tolerance, point):
                return point[0, 0] if curve.scalar else point[0]
        if (order := as_derivative(derivative)) == 0:
            points = self._map.points(s, self._tolerance, outside, self._scale)
            return points[..., 0][()] if curve.scalar else points
        places = self._locate(s, outside)
        values = differential.derivatives_by_distance(curve._spans, places, order, self._scale)
        return places.shaped(values[:, 0] if curve.scalar else values)

    def tangent(self, s: ArrayLike, *, outside: str = "error") -> Floats:
        """As `Curve.tangent`, by distance."""
        places = self._locate(s, outside)
        return places.shaped(differential.tangents(self._curve._spans, places))

    def normal(self, s: ArrayLike, *, outside: str = "error") -> Floats:
        """As `Curve.normal`, by distance."""
        places = self._locate(s, outside)
        return places.shaped(frames.normals(self._curve, places))

    def curvature(self, s: ArrayLike, *, outside: str = "error") -> Floats:
        """As `Curve.curvature`, by distance."""
        places = self._locate(s, outside)
        return places.shaped(differential.curvatures(self._curve._spans, places))

    def torsion(self, s: ArrayLike, *, outside: str = "error") -> Floats:
        """As `Curve.torsion`, by distance."""
        places = self._locate(s, outside)
        return places.shaped(differential.torsions(self._curve._spans, places))

    def frames(
        self,
        s: ArrayLike,
        up: ArrayLike | None = None,
        *,
        keep_up: bool = False,
        outside: str = "error",
    ) -> Floats:
        """As `Curve.frames`, by distance."""
        places = self._locate(s, outside)
        return places.shaped(frames.frames(self._curve, places, up, keep_up))

    def parameter_at(self, s: ArrayLike, *, outside: str = "error") -> Floats:
        """The curve's parameter at a distance. Where the curve holds still, it is the last one."""
        places = self._locate(s, outside)
        return places.shaped(self._curve._spans.parameters(places))

    def distance_at(self, t: ArrayLike, *, outside: str = "error") -> Floats:
        """The distance from the start to a parameter of the curve."""
        places = self._curve._spans.locate(t, outside)
        return places.shaped(self._map.distances_to(places) / self._scale)

    def stations(
        self, count: int | None = None, *, step: float | None = None, max_step: float | None = None
    ) -> Floats:
        """The values of `s` that `Curve.resample` uses, given the same arguments."""
        closed = self._curve.closed
        request = as_spacing(count, step, max_step, closed)
        return request.stations(self._map.length, self._map.floor, closed) / self._scale

    def project(
        self,
        points: ArrayLike,
        *,
        window: tuple[ArrayLike, ArrayLike] | None = None,
        follow: float | None = None,
    ) -> projection.Projection:
        """The nearest place on the whole curve to each point, of shape `(..., dimension)`.

        A `window` of `(low, high)` keeps the search between two values of `s`: numbers, or arrays
        with one for each point. It wraps round a closed curve, and stops at an open one's ends.

        With `follow`, the points are a sequence: each is sought within that much `s` of the last,
        and `along` counts on across laps. A `window` is then for the first point.

        >>> import batten
        >>> found = batten.interpolate([(0, 0), (8, 0)]).by_length().project([2, -3])
        >>> print(found.along.round(9), found.offset, found.point)
        2.0 -3.0 [2. 0.]
        """
        return projection.project(self, points, window, follow)

    def beside(self, s: ArrayLike, offset: ArrayLike, *, outside: str = "error") -> Floats:
        """The points `offset` to the left of a plane curve at `s`: the inverse of `project`."""
        return projection.beside(self, s, offset, outside)

    def carry(
        self,
        values: ArrayLike,
        s: ArrayLike,
        *,
        kind: str = "number",
        period: float | None = None,
        smooth: bool = False,
        outside: str = "error",
    ) -> Floats:
        """Values known at the nodes, a row for each, interpolated at `s` with no overshoot.

        They may jump at merged points. A NaN is a missing value: it blanks the stretch on each side
        of its node. A closed curve may be given one more row, for the return to the start.

        Args:
            kind: A "number"; an "angle", which takes the short way round; a "rotation", as a
                quaternion x, y, z, w; or "hold": a value of any type, kept to the next node.
            period: An angle's full turn. By default 2 pi, or 360 for angles larger than that.
            smooth: Turn rotations with no jump in angular velocity, and not evenly between nodes.

        >>> import batten
        >>> batten.interpolate([(0, 0), (1, 0), (2, 0)]).by_length().carry([0, 8, 8], [0.5, 1.5])
        array([5.5, 8. ])
        """
        return cargo.carry(self, values, s, outside, kind, period, smooth)

    def tube(self, radius: ArrayLike) -> Surface:
        """The surface at `radius` round the path: one number, or one for each node.

        Its u is `s`, and its v goes once round from 0 to 1. A plane path lies at z = 0.
        """
        from batten.geometry.surface.tube import tube  # Surfaces are built on curves.

        return tube(self, radius)

    def _locate(self, s: ArrayLike, outside: str = "error") -> Places:
        """The places at distances."""
        return self._map.locate(s, self._tolerance, outside, self._scale)

    def __reduce__(self) -> tuple[Any, ...]:
        return ArcLength, (self._curve, self._normalized, self._tolerance)

    def __repr__(self) -> str:
        kind = "normalized, " if self._normalized else ""
        return f"<ArcLength: {kind}length {self.length:.12g}, tolerance {self._tolerance:.2g}>"
