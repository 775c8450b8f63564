"""Checks on the way that a motion is to go."""

from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.curve import Curve
from batten.inputs import as_sequence
from batten.messages import option


def as_curve(given: Any) -> Curve:
    """A curve that moves, or that of a path or a fitted feature."""
    curve = getattr(given, "curve", given)
    if not isinstance(curve, Curve):
        raise BattenError(
            f"a motion needs a Curve; got {type(given).__name__}. "
            "Make one from points with batten.interpolate"
        )
    curve._length_map.check_moves()
    return curve


def as_distances(values: Any, name: str, curve: Curve, *, wrap: bool) -> Floats:
    """Distances on a curve. On a closed one they may count on past the seam, or `wrap` there."""
    distances, length = as_sequence(values, name), curve.length
    inside = distances.clip(0.0, length)
    far = np.abs(distances - inside) > max(curve._length_map.floor, 1e-12 * length)
    if curve.closed:
        return np.where(far, distances % length if wrap else distances, inside)
    if far.any():
        raise BattenError(
            f"{name}: the distance {distances[np.argmax(far)]:.12g} is outside the curve, "
            f"which runs from 0 to {length:.12g}"
        )
    return inside


def check_lap(curve: Curve) -> None:
    if not curve.closed:
        raise BattenError(
            f"{option('lap', True)} needs a closed curve, and this one is open; "
            f"build it with {option('closed', True)}"
        )
