"""Curves on the WGS84 ellipsoid.

Such a curve lives in Earth-centred space, in metres, where no pole or meridian is special. Fit it
through `to_space` of the points and `drape` it; every length and step is then one over the ground.
"""

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Bools, Floats
from batten.errors import BattenError
from batten.geometry.curve import Curve
from batten.geometry.spline.interchange import from_bezier_spans
from batten.geometry.spline.tracing import trace
from batten.inputs import as_floats

EQUATORIAL_RADIUS = 6378137.0
FLATTENING = 1 / 298.257223563
HEIGHT_TOLERANCE = 1e-3
"""How far, in metres, a draped curve may lie above or below the ellipsoid."""
LATITUDE_LIMIT = 90 + 1e-6
"""Published files pass a pole by their rounding."""
LONGEST_LEVEL_CHORD = 50.0
"""A cubic through points no farther apart than this, in metres, needs no draping. Such a chord sags
by a tenth of what `drape` lets pass, which leaves room for the curve to swing wide of it."""

_RADII = EQUATORIAL_RADIUS * np.array([1, 1, 1 - FLATTENING])
# A short span is followed more closely than a long one, so that its length stays true as well.
_RELATIVE_TOLERANCE = 1e-8
# A chord comes this near to the centre, in radii, when its ends are 174 degrees apart.
_LEAST_RADIUS = 0.05


def to_space(degrees: ArrayLike) -> Floats:
    """Earth-centred x, y, z in metres, at height 0, of longitudes and latitudes `(..., 2)`.

    >>> to_space([[0, 0], [0, 90]]).round(1)
    array([[6378137. ,       0. ,       0. ],
           [      0. ,       0. , 6356752.3]])
    """
    stretched = _RADII * east_north_up(degrees)[..., 2, :]
    points: Floats = _RADII * stretched / np.linalg.norm(stretched, axis=-1, keepdims=True)
    return points


def to_space_or_nan(degrees: Floats) -> Floats:
    """As `to_space`, but a row that is no place on Earth gives NaN."""
    valid = _are_places(degrees)[:, None]
    return np.where(valid, to_space(np.where(valid, degrees, 0.0)), np.nan)


def to_degrees(points: ArrayLike) -> Floats:
    """Longitude, from -180 to 180, and latitude of points `(..., 3)` on the ellipsoid."""
    x, y, z = np.moveaxis(np.asarray(points, dtype=np.float64), -1, 0)
    latitude = np.arctan2(z, (1 - FLATTENING) ** 2 * np.hypot(x, y))
    return np.stack([np.degrees(np.arctan2(y, x)), np.degrees(latitude)], axis=-1)


def east_north_up(degrees: ArrayLike) -> Floats:
    """The local axes at longitudes and latitudes, as the rows of `(..., 3, 3)`.

    With a unit tangent T, the compass heading is `atan2(T @ east, T @ north)`. With K the second
    derivative by length, the curvature on the ground, positive to the left, is `K @ cross(up, T)`.
    """
    longitude, latitude = np.moveaxis(np.radians(_checked(degrees)), -1, 0)
    east = np.stack([-np.sin(longitude), np.cos(longitude), np.zeros_like(longitude)], axis=-1)
    level = np.cos(latitude)
    up = np.stack([level * east[..., 1], -level * east[..., 0], np.sin(latitude)], axis=-1)
    return np.stack([east, np.cross(up, east), up], axis=-2)


def drape(curve: Curve) -> Curve:
    """Lift a curve onto the ellipsoid, away from its centre, to within `HEIGHT_TOLERANCE`.

    Between its points a curve in space cuts through the Earth, and so is too short. The result has
    the same domain, nodes and corners, and is as smooth up to the second derivative. A curve that
    lies on the ellipsoid already, such as one through a GPS trace, is returned itself.
    """
    if curve.dimension != 3:
        raise BattenError("only a curve through to_space(points) can be draped; this one is not 3D")
    breaks = curve.breakpoints
    starts, stops = breaks[:-1], breaks[1:]
    if _lies_on_ground(curve, starts, stops):
        return curve
    chords = np.linalg.norm(np.diff(curve(breaks), axis=0), axis=1)
    tolerances = np.minimum(_RELATIVE_TOLERANCE * chords, HEIGHT_TOLERANCE)
    starts, pieces = trace(lambda t, order: _lifted(curve, t, order), starts, stops, 2, tolerances)
    definition = from_bezier_spans(np.append(starts, stops[-1]), pieces.swapaxes(0, 1))
    return Curve(*definition, closed=curve.closed, nodes=curve.nodes)


def _checked(degrees: ArrayLike) -> Floats:
    values = as_floats(degrees, "degrees")
    if values.shape[-1:] != (2,):
        raise BattenError(f"expected pairs of longitude and latitude; got shape {values.shape}")
    pairs = values.reshape(-1, 2)
    valid = _are_places(pairs)
    if not valid.all():
        row = int(valid.argmin())
        raise BattenError(
            f"row {row} is ({pairs[row, 0]:g}, {pairs[row, 1]:g}), which is no place on Earth; "
            "longitude comes first, then latitude from -90 to 90, both in degrees"
        )
    return values


def _are_places(pairs: Floats) -> Bools:
    return np.asarray(np.isfinite(pairs[:, 0]) & (np.abs(pairs[:, 1]) <= LATITUDE_LIMIT))


def _lies_on_ground(curve: Curve, starts: Floats, stops: Floats) -> bool:
    # The height has about as many humps in a span as the curve has degrees.
    for share in np.linspace(0, 1, 2 * curve.degree + 3):
        radii = np.linalg.norm(curve(starts + share * (stops - starts)) / _RADII, axis=1)
        if np.abs(radii - 1).max() * EQUATORIAL_RADIUS > HEIGHT_TOLERANCE / 2:
            return False
    return True


def _lifted(curve: Curve, parameters: Floats, order: int) -> list[Floats]:
    """The curve divided by its radius, where the ellipsoid is the unit sphere, and derivatives."""

    def dot(a: Floats, b: Floats) -> Floats:
        return np.asarray(np.vecdot(a, b))[:, None]

    point = curve(parameters) / _RADII
    radius = np.sqrt(dot(point, point))
    if radius.min() < _LEAST_RADIUS:
        raise BattenError(
            "two neighbouring points are nearly opposite on the globe, so the way from one to "
            "the other is not determined; add a point between them"
        )
    unit = point / radius
    if order == 0:
        return [unit * _RADII]
    velocity, acceleration = (curve(parameters, derivative=k) / _RADII for k in (1, 2))
    climb = dot(unit, velocity)
    first = (velocity - climb * unit) / radius
    climb_rate = dot(first, velocity) + dot(unit, acceleration)
    second = (acceleration - 2 * climb * first - climb_rate * unit) / radius
    return [unit * _RADII, first * _RADII, second * _RADII]
