"""The offset of plane curves, from the request to the result."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF
from batten.errors import BattenError, check_choice
from batten.geometry.planar.contacts import parameters_of, search
from batten.geometry.planar.crossings import crossing_parameters
from batten.geometry.planar.offset.ironing import FARTHEST_MOVE, ironed
from batten.geometry.planar.offset.outline import Outline
from batten.geometry.planar.offset.pieces import pieces_along
from batten.geometry.planar.offset.points import as_points
from batten.geometry.planar.offset.raw import RawOffset, Slices
from batten.geometry.planar.offset.stitching import Path, stitch
from batten.geometry.planar.offset.trimming import clear_slices
from batten.geometry.planar.simple_parts import curve_parts
from batten.geometry.planar.view import XY, plane_of, put_back, seen_in, with_control
from batten.inputs import as_number, as_positive, check_finite
from batten.kernels.planar.pieces import KIND, OVERLAP
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

JOINS = ("round", "miter", "bevel")

DEFAULT_TOLERANCE = 1e-6
"""As a share of the longest side of the box round the curves."""

_LEAST_TOLERANCE = 16  # In multiples of the noise.
_SPECK = 1e-9  # Details under this share of the size are a drawing program's rounding.


class Request(NamedTuple):
    """A checked request, with the round-off of the coordinates that it is for."""

    distance: float
    join: str
    tolerance: float
    noise: float


def offset(curve: Curve, distance: float, join: str, tolerance: float | None) -> list[Curve]:
    plane = plane_of(curve.control_points, "an offset")
    flat = seen_in(curve, plane)
    request = as_request([flat], distance, join, tolerance)
    if request.distance == 0.0:
        return [curve]
    # A loop that is shorter than the distance is a flaw in the outline, and has no side of its own.
    loop = longest_loop(flat) if flat.closed else np.inf
    if loop is not None and loop < abs(request.distance):
        paths = offset_region(flat, request)
    else:
        paths = offset_together([flat], request, simple=loop is None)
    return [put_back(path.curve, plane) for path in paths]


def as_request(
    curves: Sequence[Curve], distance: float, join: str, tolerance: float | None
) -> Request:
    """A distance that is lost in round-off becomes 0."""
    distance = as_number(distance, "the distance")
    check_finite(np.array(distance), "the distance")
    check_choice(option("join", flag="offset-join"), join, JOINS)
    boxes = np.concatenate([curve.bounds for curve in curves])
    size, largest = float(np.ptp(boxes, axis=0).max()), float(np.abs(boxes).max())
    if size <= ROUND_OFF * largest:
        raise BattenError("the curve has no side to be offset to: its points are all the same")
    noise = ROUND_OFF * (16 * (size + abs(distance)) + 2 * largest)
    least, name = _LEAST_TOLERANCE * noise, option("tolerance", flag="offset-tolerance")
    if tolerance is None:
        tolerance = max(DEFAULT_TOLERANCE * size, least)
    elif as_positive(tolerance, name) < least:
        raise BattenError(
            f"{name} is {tolerance:g}, which is lost in the round-off of this offset; "
            f"the least is {1.05 * least:.2g}"
        )
    # However loose the tolerance, what is finer than the distance or the size must show.
    tolerance = max(min(float(tolerance), abs(distance) / 16, size / 64), least)
    return Request(distance if abs(distance) > least else 0.0, join, tolerance, noise)


def longest_loop(curve: Curve) -> float | None:
    """The shorter way round from a crossing of a closed 2D curve back to it, at most.

    It is 0 if the curve only runs along itself, as a keyhole does, and None if it does neither.
    """
    parts = curve_parts(curve._spans, XY)
    parts, contacts = search(parts, reach=2 * parts.noise)
    if (parameters_of(parts, contacts) == curve.domain).all():  # It meets only at its seam.
        return None
    parameters = crossing_parameters(parts, closed=True)
    if not len(parameters):
        return 0.0 if (contacts[:, 0, KIND] == OVERLAP).any() else None
    ways = np.abs(np.diff(curve.by_length().distance_at(parameters), axis=1))
    return float(np.minimum(ways, curve.length - ways).max())


def offset_region(curve: Curve, request: Request) -> list[Path]:
    """The offset of all that a closed curve winds round, though it may cross itself."""
    inwards = request.distance * curve.area > 0.0
    polygon = as_points(curve.flatten(max(abs(request.distance) / 64, request.tolerance)))

    def is_inside(path: Path) -> bool:
        arms = polygon - as_points(path.curve.control_points)[0]
        return bool(abs(np.angle(np.roll(arms, -1) * arms.conj()).sum()) > np.pi)

    band = offset_together([curve], request, simple=True, both_ways=True)
    return [path for path in band if is_inside(path) == inwards]


def offset_together(
    curves: Sequence[Curve], request: Request, *, simple: bool, both_ways: bool = False
) -> list[Path]:
    """The offset of 2D curves, without what comes nearer to any of them.

    If they are `simple`, all is closed, and no offset can reach the far side of a curve. With
    `both_ways` each is taken backwards too, which gives the whole edge of the band round them.
    """
    # Near the origin and in units of about the size, nothing is lost to map coordinates or to
    # powers of a length. A power of two for the unit, and a multiple of it, lose nothing either.
    control = np.concatenate([curve.control_points for curve in curves])
    low, high = np.array([(column.min(), column.max()) for column in control.T]).T
    unit = 2.0 ** float(np.ceil(np.log2((high - low).max())))
    origin = unit * np.trunc(0.5 * (low + high) / unit)
    local = [with_control(curve, (curve.control_points - origin) / unit) for curve in curves]
    distance, tolerance, noise = (
        request.distance / unit,
        request.tolerance / unit,
        request.noise / unit,
    )

    speck = max(min(max(_SPECK, 64 * noise), tolerance / (10 * FARTHEST_MOVE)), noise / 4)
    local = [ironed(curve, speck) for curve in local]
    outline = Outline(local + [curve.reverse() for curve in local if both_ways], noise, speck)
    raw = RawOffset(
        outline, distance, tolerance, noise, miter=request.join == "miter", simple=simple
    )
    if not raw.own:
        return []
    pieces = pieces_along(raw, Slices(np.arange(len(raw.stretches.kinds)), raw.stretches.ranges))
    return [
        path._replace(curve=with_control(path.curve, path.curve.control_points * unit + origin))
        for path in stitch(raw, clear_slices(raw, pieces), pieces, request.join == "bevel")
    ]
