"""The limits on a motion, checked at the door."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.curve import Curve
from batten.geometry.length.carrying import Stations, node_distances
from batten.inputs import as_floats
from batten.messages import option

NAMES = (
    "speed",
    "acceleration",
    "braking",
    "lateral",
    "grip",
    "axis_speed",
    "axis_acceleration",
    "jerk",
)

_LEAST, _MOST = 1e-60, 1e60  # Products of a few limits and lengths must still be floats.


@dataclass(frozen=True, eq=False)
class Limits:
    """Those of `fastest`. One that is not set is infinite.

    `speed` is one value or one for each node, and the limits of the axes are one a coordinate.
    """

    speed: Floats
    acceleration: float
    braking: float
    lateral: float
    grip: float
    axis_speed: Floats
    axis_acceleration: Floats
    jerk: float

    def has(self, *names: str) -> bool:
        """Whether any of these is set."""
        return any(np.min(getattr(self, name)) < math.inf for name in names)

    def speeds_at(self, curve: Curve, distances: Floats) -> Floats:
        """The limit on speed at some distances."""
        if len(self.speed) == 1:
            return np.full(len(distances), self.speed[0])
        period = curve.length if curve.closed else math.inf
        stations = Stations(curve._kept(node_distances), period=period)
        return self.speed[stations.bracket(stations.locate(distances)).before]


def as_limits(curve: Curve, **given: Any) -> Limits:
    """From a value, or None, for each of `NAMES`."""
    check_values(given)
    if given["braking"] is None:
        given["braking"] = given["acceleration"]
    axes = curve.dimension, "coordinates"
    several = {"axis_speed": axes, "axis_acceleration": axes}
    if np.ndim(given["speed"]):
        several["speed"] = len(curve.nodes), "nodes"
    checked: dict[str, Any] = {
        name: _as_limit(given[name], name, *several.get(name, (0, ""))) for name in NAMES
    }
    checked["speed"] = np.atleast_1d(checked["speed"])
    return Limits(**checked)


def check_values(given: Mapping[str, Any]) -> None:
    """Refuse limits that no curve would take."""
    least = [_least(value, name) for name, value in given.items() if value is not None]
    if min(least, default=math.inf) == math.inf:
        listed = ", ".join(option(name) for name in NAMES)
        raise BattenError(f"with no limit there is no fastest way; give at least one of {listed}")


def _as_limit(value: Any, name: str, count: int, things: str) -> Floats | float:
    """One number, or `count` of them if that is not 0."""
    if value is None:
        return np.full(count, math.inf) if count else math.inf
    array = as_floats(value, option(name))
    if array.ndim and (array.shape != (count,) or not count):
        each = f", or one for each of the curve's {count} {things}" if things else ""
        raise BattenError(f"{option(name)} must be one number{each}; got shape {array.shape}")
    return np.full(count, array) if count else float(array)


def _least(value: Any, name: str) -> float:
    if isinstance(value, bool | str):
        raise BattenError(f"{option(name)} must be a number; got {value!r}")
    array = as_floats(value, option(name))
    flat = array.ravel()
    wrong = np.flatnonzero(~(((flat >= _LEAST) & (flat <= _MOST)) | (flat == math.inf)))
    if len(wrong):
        bad = flat[wrong[0]]
        rule = f"from {_LEAST:g} to {_MOST:g}, or infinite" if bad > 0 else "above 0"
        place = f" in row {wrong[0]} (counting from 0)" if array.ndim else ""
        raise BattenError(
            f"{option(name)} must be {rule}; got {'NaN' if math.isnan(bad) else f'{bad:g}'}{place}"
        )
    return float(flat.min(initial=math.inf))
