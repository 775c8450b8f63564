"""What the page can add to the chosen curve: the fastest motion along it, and an offset."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

import batten
from batten.errors import BattenError
from batten.geometry.curve import Curve
from batten.inputs import as_number, as_positive
from batten.messages import option
from batten.motion.motion import Motion
from batten.playground.sketch import Json, section
from batten.playground.travel import RACE_FRAMES

_FEWEST_STATIONS, _MOST_STATIONS = 500, 5000


class Limits(NamedTuple):
    """Those of `fastest` that the page offers."""

    speed: float | None
    acceleration: float | None
    lateral: float | None

    @classmethod
    def from_json(cls, request: Json) -> "Limits":
        given = section(request, "limits", dict)
        values = ((name, given.get(name)) for name in cls._fields)
        limits = cls(
            *(None if one is None else as_positive(one, option(name)) for name, one in values)
        )
        if limits.speed is None and limits.acceleration is None:
            raise BattenError(f"a motion needs {option('speed')} or {option('acceleration')}")
        return limits

    def arguments(self, curve: Curve) -> Json:
        """A closed curve is taken as a lap."""
        given = self._asdict() | {"lap": curve.closed}
        return {name: value for name, value in given.items() if value}


@lru_cache(maxsize=1)
def motion_along(curve: Curve, limits: Limits) -> Motion:
    """Zooming asks for the same one again, as it does for an offset."""
    motion: Motion = batten.fastest(curve, **limits.arguments(curve))
    return motion


def offset_distance(request: Json) -> float:
    return as_number(request.get("offset"), option("offset"))


@lru_cache(maxsize=1)
def offset_of(curve: Curve, distance: float) -> list[Curve]:
    if parts := curve.offset(distance):
        return parts
    raise BattenError("nothing is left at that distance; take a smaller one, or the other sign")


def speeds(motion: Motion) -> Json:
    """The speed at stations along the curve. Its corners are among them."""
    path = motion.path
    count = min(max(4 * len(path.curve.nodes), _FEWEST_STATIONS), _MOST_STATIONS)
    stations = np.union1d(np.linspace(0, path.length, count), path.distance_at(path.curve.corners))
    return {"points": path(stations), "speeds": motion.speed(motion.time_at(stations))}


def run(motion: Motion) -> Json:
    """Frames at even times, from the start to the end."""
    times = np.linspace(0.0, motion.duration, RACE_FRAMES + 1)
    return {"points": motion(times), "speeds": motion.speed(times)}
