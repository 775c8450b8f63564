"""The space of a feature's coordinates: flat, or the ground.

A curve is always fitted and measured in flat space. A line on the ground is *embedded* in
Earth-centred metres for that, and its results are brought back to degrees.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError
from batten.geometry import ground, map_view
from batten.geometry.curve import Curve
from batten.geometry.spline.plane import Plane

Vector = tuple[float, ...]

_MEAN_RADIUS = ground.EQUATORIAL_RADIUS * (1 - ground.FLATTENING / 3)
_BOUND_SAMPLES = 4096


class Space:
    """Flat space, in which a curve has the coordinates of its points."""

    unit = ""
    """That of its lengths, if the space itself settles it."""

    longest_level_chord = np.inf
    """A cubic through points no farther apart than this needs no draping."""

    def describe(self, dimension: int) -> str:
        return f"{dimension}D"

    def axes(self, dimension: int) -> Sequence[str]:
        """The usual names of a point's coordinates."""
        return self.vector_axes(dimension)

    def vector_axes(self, dimension: int) -> Sequence[str]:
        """The names of the parts of a `level` vector."""
        return "xyz"[:dimension] if dimension <= 3 else [str(n + 1) for n in range(dimension)]

    def embed(self, coordinates: Floats) -> Floats:
        """Points where their curve is."""
        return coordinates

    def embed_or_nan(self, coordinates: Floats) -> Floats:
        """The same, with NaN for a row that is no place in this space."""
        return coordinates

    def embed_direction(self, direction: Vector | None, at: Floats) -> Vector | None:
        return direction

    def coordinates(self, points: Floats, rows: Any = None, given: Floats | None = None) -> Floats:
        """The way back from `embed`. `rows` that are still at the `given` keep their digits."""
        return points

    def drape(self, curve: Curve) -> Curve:
        """A curve through embedded points, kept in this space between them too."""
        return curve

    def level(self, vectors: Floats, points: Floats) -> Floats:
        """Vectors at embedded points, as a map shows them."""
        return vectors

    def heading(self, directions: Floats) -> Floats:
        """Of level vectors: in radians, anticlockwise from the x axis."""
        return np.asarray(np.arctan2(directions[:, 1], directions[:, 0]))

    def distance(self, chords: Floats) -> Floats:
        """The way between embedded points that are so far apart."""
        return chords

    def map_view(self, curve: Curve) -> Curve:
        """The curve whose crossings and inflections are those that a map would show."""
        return curve

    def map_plane(self, coordinates: Floats) -> Plane | None:
        """The plane in which to draw a line, if this space calls for one."""
        return None

    def aspect(self, coordinates: Floats) -> float:
        """How much longer a unit of the second coordinate is than one of the first."""
        return 1.0

    def broken_at_seam(self, coordinates: Floats) -> Floats:
        """A polyline to draw, with a row of NaN where it leaves by one edge for the other."""
        return coordinates

    def bounds(self, curve: Curve) -> Floats:
        """A row of the lowest coordinates, and a row of the highest."""
        return curve.bounds

    def python(self, call: Callable[[str], str]) -> str:
        """The code for a curve in this space, given the code for one through some points."""
        return call("points")


class Ground(Space):
    """Longitude and latitude in degrees, on the WGS84 ellipsoid."""

    unit = "m"
    longest_level_chord = ground.LONGEST_LEVEL_CHORD

    def describe(self, dimension: int) -> str:
        return "in degrees"

    def axes(self, dimension: int) -> Sequence[str]:
        return "longitude", "latitude"

    def vector_axes(self, dimension: int) -> Sequence[str]:
        return "east", "north"

    def embed(self, coordinates: Floats) -> Floats:
        return ground.to_space(coordinates)

    def embed_or_nan(self, coordinates: Floats) -> Floats:
        return ground.to_space_or_nan(coordinates)

    def embed_direction(self, direction: Vector | None, at: Floats) -> Vector | None:
        if direction is None:
            return None
        if len(direction) != 2:
            raise BattenError("on the ground a tangent is two numbers: its parts east and north")
        return tuple(direction @ ground.east_north_up(at)[:2])

    def coordinates(self, points: Floats, rows: Any = None, given: Floats | None = None) -> Floats:
        degrees = ground.to_degrees(points)
        if given is not None:  # Lines which met must still meet.
            gaps = np.linalg.norm(points[rows] - ground.to_space(given), axis=-1, keepdims=True)
            unmoved = gaps <= ROUND_OFF * ground.EQUATORIAL_RADIUS
            degrees[rows] = np.where(unmoved, given, degrees[rows])
        return degrees

    def drape(self, curve: Curve) -> Curve:
        return ground.drape(curve)

    def level(self, vectors: Floats, points: Floats) -> Floats:
        axes = ground.east_north_up(ground.to_degrees(points))
        return np.asarray(np.vecdot(axes[:, :2], vectors[:, None]))

    def heading(self, directions: Floats) -> Floats:
        """By the compass, in degrees."""
        # The second remainder is for a tiny negative angle, which the first rounds up to 360.
        return np.asarray(np.degrees(np.arctan2(directions[:, 0], directions[:, 1])) % 360 % 360)

    def distance(self, chords: Floats) -> Floats:
        return np.asarray(2 * _MEAN_RADIUS * np.arcsin(np.minimum(chords / (2 * _MEAN_RADIUS), 1)))

    def map_view(self, curve: Curve) -> Curve:
        return map_view.map_view(curve) or curve

    def map_plane(self, coordinates: Floats) -> Plane:
        return map_view.tangent_plane(ground.to_space(coordinates))

    def aspect(self, coordinates: Floats) -> float:
        latitude = (np.nanmin(coordinates[:, 1]) + np.nanmax(coordinates[:, 1])) / 2
        return 1 / max(float(np.cos(np.radians(latitude))), 0.1)

    def broken_at_seam(self, coordinates: Floats) -> Floats:
        leaps = np.flatnonzero(np.abs(np.diff(coordinates[:, 0])) > 180) + 1
        return np.insert(coordinates, leaps, np.nan, axis=0)

    def bounds(self, curve: Curve) -> Floats:
        """From samples. Across the antimeridian the highest longitude runs on past 180."""
        parameters = np.union1d(curve.nodes, np.linspace(*curve.domain, _BOUND_SAMPLES))
        degrees = ground.to_degrees(curve(parameters))
        longitudes = np.unwrap(degrees[:, 0], period=360)
        west = (float(longitudes.min()) + 180) % 360 - 180
        east = west + float(np.ptp(longitudes))
        if east - west >= 360:
            west, east = -180, 180
        return np.array([[west, degrees[:, 1].min()], [east, degrees[:, 1].max()]])

    def python(self, call: Callable[[str], str]) -> str:
        return f"ground.drape({call('ground.to_space(points)')})"


FLAT, GROUND = Space(), Ground()
