"""The offset of plane curves, from the request to the result."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import ROUND_OFF
from batten.errors import BattenError, check_choice
from batten.geometry.planar.offset.outline import Outline
from batten.geometry.planar.offset.pieces import pieces_along
from batten.geometry.planar.offset.raw import RawOffset, Slices
from batten.geometry.planar.offset.stitching import Path, stitch
from batten.geometry.planar.offset.trimming import clear_slices
from batten.geometry.planar.view import plane_of, put_back, seen_in, with_control
from batten.inputs import as_number, as_positive, check_finite
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

JOINS = ("round", "miter", "bevel")

DEFAULT_TOLERANCE = 1e-6
"""As a share of the longest side of the box round the curves."""

_LEAST_TOLERANCE = 16  # In multiples of the noise.
_SPECK = 1e-9  # Features under this share of the size are a drawing program's rounding.


def offset(curve: Curve, distance: float, join: str, tolerance: float | None) -> list[Curve]:
    plane = plane_of(curve.control_points, "an offset")
    paths = offset_together([seen_in(curve, plane)], distance, join, tolerance)
    return [put_back(path.curve, plane) for path in paths]


def offset_together(
    curves: Sequence[Curve], distance: float, join: str, tolerance: float | None
) -> list[Path]:
    """The offset of 2D curves, without what comes nearer to any of them."""
    distance = as_number(distance, "the distance")
    check_finite(np.array(distance), "the distance")
    check_choice(option("join", flag="corner"), join, JOINS)
    boxes = np.concatenate([curve.bounds for curve in curves])
    size = float(np.ptp(boxes, axis=0).max())
    if size <= ROUND_OFF * np.abs(boxes).max():
        raise BattenError(
            "the curve has no direction to be offset from: its points are all the same"
        )
    noise = ROUND_OFF * (16 * (size + abs(distance)) + 2 * float(np.abs(boxes).max()))
    tolerance = _as_tolerance(tolerance, size, noise)
    if abs(distance) <= 4 * noise:
        return [Path(curve, np.array([row])) for row, curve in enumerate(curves)]

    # Near the origin and in units of about the size, nothing is lost to map coordinates or to
    # powers of a length. A power of two for the unit, and a multiple of it, lose nothing either.
    unit = 2.0 ** np.ceil(np.log2(size))
    origin = unit * np.trunc(boxes.mean(axis=0) / unit)
    local = [with_control(curve, (curve.control_points - origin) / unit) for curve in curves]
    # Details finer than the distance must show, however loose the tolerance.
    distance, noise, tolerance = distance / unit, noise / unit, tolerance / unit
    tolerance = max(min(tolerance, abs(distance) / 16, 1 / 64), _LEAST_TOLERANCE * noise)
    speck = max(min(_SPECK, tolerance / 64), noise / 4)
    raw = RawOffset(Outline(local, noise, speck), distance, join == "miter", tolerance, noise)
    if not raw.own:
        return []
    pieces = pieces_along(raw, Slices(np.arange(len(raw.stretches.kinds)), raw.stretches.ranges))
    return [
        path._replace(curve=with_control(path.curve, path.curve.control_points * unit + origin))
        for path in stitch(raw, clear_slices(raw, pieces), pieces, join == "bevel")
    ]


def _as_tolerance(tolerance: float | None, size: float, noise: float) -> float:
    least = _LEAST_TOLERANCE * noise
    if tolerance is None:
        return max(DEFAULT_TOLERANCE * size, least)
    if as_positive(tolerance, option("tolerance")) < least:
        raise BattenError(
            f"a {option('tolerance')} of {tolerance:g} is lost in the round-off of this offset; "
            f"the least is {1.05 * least:.2g}"
        )
    return float(tolerance)
