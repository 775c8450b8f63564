"""The quickest way along a curve."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.arc_length import ArcLength
from batten.geometry.curve import Curve
from batten.inputs import as_number
from batten.kernels.motion.sweeps import ACCELERATION, DURATION, FIRST, START
from batten.messages import option
from batten.motion.jerk.planning import plan_with_jerk
from batten.motion.law import Law, Pieces
from batten.motion.limits import as_limits
from batten.motion.motion import Motion
from batten.motion.profile import SHORTFALL, Task, coarse_cells, fastest_profile
from batten.motion.route import as_curve, as_distances, check_lap


def fastest(
    curve: Curve | ArcLength,
    *,
    speed: ArrayLike | None = None,
    acceleration: float | None = None,
    braking: float | None = None,
    lateral: float | None = None,
    grip: float | None = None,
    axis_speed: ArrayLike | None = None,
    axis_acceleration: ArrayLike | None = None,
    jerk: float | None = None,
    start_speed: float = 0,
    end_speed: float = 0,
    lap: bool = False,
    stops: ArrayLike = (),
) -> Motion:
    """The quickest motion along a curve that keeps every limit at every instant.

    Without `jerk`, it takes at most 0.5% longer than the least possible. If any limit is on
    acceleration or jerk, it stops at corners and cusps. `math.inf` lifts a limit.

    Args:
        curve: The way to go.
        speed: The top speed: one, or one for each node, which holds from there to the next.
        acceleration: How fast the speed may rise.
        braking: How fast it may fall. By default, as fast as it may rise.
        lateral: The most acceleration sideways, which is speed squared times curvature.
        grip: The greatest length of the whole acceleration vector.
        axis_speed: The top speed of each coordinate: one for all, or one each.
        axis_acceleration: The same for their accelerations.
        jerk: How fast the acceleration along the path may change. That is then 0 at both ends.
        start_speed: The speed at the start.
        end_speed: The speed at the end.
        lap: On a closed curve, end at the speed of the start, and go round again.
        stops: Distances at which to come to rest.

    >>> import batten
    >>> line = batten.interpolate([(0, 0), (10, 0)])
    >>> fastest(line, speed=2, acceleration=1, jerk=1)
    <Motion: duration 8, length 10>
    """
    curve = as_curve(curve)
    limits = as_limits(
        curve,
        speed=speed,
        acceleration=acceleration,
        braking=braking,
        lateral=lateral,
        grip=grip,
        axis_speed=axis_speed,
        axis_acceleration=axis_acceleration,
        jerk=jerk,
    )
    ends = np.array([_as_speed(start_speed, "start_speed"), _as_speed(end_speed, "end_speed")])
    if lap:
        _check_lap(curve, ends)
    listed = [stops] if np.isscalar(stops) else () if stops is None else stops
    task = Task(
        curve, limits, ends, bool(lap), as_distances(listed, option("stops"), curve, wrap=True)
    )

    if limits.jerk < math.inf:
        cells, pieces, reached = plan_with_jerk(task)
    else:
        profile = fastest_profile(task, coarse_cells(task))
        cells, reached = profile.region.cells, np.sqrt(profile.squares[[0, -1]])
        starts, durations, squares, rates = profile.phases.T[[START, DURATION, FIRST, ACCELERATION]]
        pieces = Pieces.of(starts, durations.copy(), np.sqrt(squares), rates)
    _check_reached(ends, reached)
    kept = cells._replace(table=cells.table.copy(), boxes=np.empty((0, 0, 4)))
    return Motion(curve, Law.of(pieces, curve.length), task.lap, limits, kept)


def _as_speed(value: Any, name: str) -> float:
    speed = as_number(value, option(name))
    if not 0 <= speed <= 1e60:
        raise BattenError(f"{option(name)} must be from 0 to 1e60; got {value}")
    return speed


def _check_lap(curve: Curve, ends: Floats) -> None:
    check_lap(curve)
    if ends.any():
        name = "start_speed" if ends[0] else "end_speed"
        raise BattenError(
            f"{option('lap', True)} finds its own speed at the start; leave out {option(name)}"
        )


def _check_reached(wanted: Floats, reached: Floats) -> None:
    faults = (
        ("start_speed", "too fast to keep the limits ahead, or to slow down in time"),
        ("end_speed", "more than the limits allow by the end"),
    )
    for (name, fault), asked, most in zip(faults, wanted.tolist(), reached.tolist(), strict=True):
        if most < asked * (1 - SHORTFALL):
            raise BattenError(
                f"{option(name, asked)} is {fault}; the highest that can be met is {most:.8g}"
            )
