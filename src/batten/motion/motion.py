"""A curve travelled in time."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import ROUND_OFF, Floats, Ints
from batten.errors import BattenError
from batten.geometry.arc_length import ArcLength
from batten.geometry.curve import Curve
from batten.geometry.length.spacing import as_spacing
from batten.geometry.spline import differential
from batten.geometry.spline.spans import Places, flat_values, outside_rule, refuse_outside
from batten.geometry.travel import frames
from batten.inputs import as_whole
from batten.kernels.numerics.search import EXTEND, REFUSE, WRAP
from batten.motion import usage
from batten.motion.cells import Cells
from batten.motion.law import Law
from batten.motion.limits import Limits

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Instants(NamedTuple):
    """Times, flat: the piece and the u of each, how far it is past an end, and their shape."""

    rows: Ints
    units: Floats
    beyond: Floats
    shape: tuple[int, ...]

    def shaped(self, values: Floats) -> Floats:
        return values.reshape(self.shape + values.shape[1:])[()]


class Motion:
    """A curve evaluated by the time `t`. `fastest` and `paced` make one.

    On a lap, time wraps. Otherwise `outside` says what lies past the ends: an "error", the end
    itself ("clamp"), or going on at the end's speed ("extend"). Where the speed or the acceleration
    jumps, it is that just after.

    >>> import batten
    >>> motion = batten.fastest(batten.interpolate([(0, 0), (10, 0)]), speed=2, acceleration=1)
    >>> round(motion.duration, 9), motion([1, 3.5]).round(9).tolist()
    (7.0, [[0.5, 0.0], [5.0, 0.0]])
    """

    __slots__ = ("_cells", "_lap", "_law", "_limits", "_path")

    def __init__(
        self,
        curve: Curve,
        law: Law,
        lap: bool,
        limits: Limits | None = None,
        cells: Cells | None = None,
    ) -> None:
        # Positions get differenced, so they are found as exactly as they can be.
        self._path = curve.by_length(tolerance=curve._length_map.floor)
        self._law, self._lap, self._limits, self._cells = law, lap, limits, cells

    @property
    def path(self) -> ArcLength:
        """The curve by distance."""
        return self._path

    @property
    def domain(self) -> tuple[float, float]:
        """The first and the last time. The first is 0, unless key frames say otherwise."""
        return float(self._law.times[0]), float(self._law.times[-1])

    @property
    def duration(self) -> float:
        """The time from the start to the end, or of one lap."""
        return float(self._law.times[-1] - self._law.times[0])

    @property
    def lap(self) -> bool:
        """It ends as it starts, and goes round again."""
        return self._lap

    @property
    def binding(self) -> dict[str, float]:
        """For each limit that is set, the share of the duration for which it is the one reached."""
        return usage.binding(self)

    def __call__(self, t: ArrayLike, derivative: int = 0, *, outside: str = "error") -> Floats:
        """Points; or with `derivative` 1 the velocities, and with 2 the accelerations."""
        order, instants = as_whole(derivative, "derivative", 0, 2), self._locate(t, outside)
        values = self._vectors(instants, order)
        return instants.shaped(values[:, 0] if self._path.curve.scalar else values)

    def speed(self, t: ArrayLike, *, outside: str = "error") -> Floats:
        """The speed along the path, which is never negative."""
        instants = self._locate(t, outside)
        return instants.shaped(np.abs(self._along(instants, 1)))

    def tangent(self, t: ArrayLike, *, outside: str = "error") -> Floats:
        """As `Curve.tangent`, by time."""
        places = self._places(self._locate(t, outside))
        return places.shaped(differential.tangents(self._path.curve._spans, places))

    def curvature(self, t: ArrayLike, *, outside: str = "error") -> Floats:
        """As `Curve.curvature`, by time."""
        instants = self._locate(t, outside)
        curvatures = differential.curvatures(self._path.curve._spans, self._places(instants))
        return instants.shaped(self._unless_straight(instants, curvatures))

    def frames(
        self,
        t: ArrayLike,
        up: ArrayLike | None = None,
        *,
        keep_up: bool = False,
        outside: str = "error",
    ) -> Floats:
        """As `Curve.frames`, by time."""
        places = self._places(self._locate(t, outside))
        return places.shaped(frames.frames(self._path.curve, places, up, keep_up))

    def distance_at(self, t: ArrayLike, derivative: int = 0, *, outside: str = "error") -> Floats:
        """The distance along the path. Its derivatives are the speed, acceleration and jerk."""
        order, instants = as_whole(derivative, "derivative", 0, 3), self._locate(t, outside)
        return instants.shaped(self._along(instants, order))

    def time_at(self, s: ArrayLike, *, outside: str = "error") -> Floats:
        """The first time at which a distance is reached."""
        law, slack = self._law, 4 * self._path.tolerance
        low, high = float(law.distances.min()), float(law.distances.max())
        distances, beyond, shape = self._inside(s, "distance", low, high, slack, outside)
        times = law.first_times(distances, slack)
        if (far := np.flatnonzero(beyond)).size:
            speeds = law.derivative(*law.locate(times[far]), 1)
            if not (speeds * speeds > ROUND_OFF * ((high - low) / self.duration) ** 2).all():
                raise BattenError("the motion comes to rest there, so it reaches nothing beyond")
            times[far] += beyond[far] / speeds
        return times.reshape(shape)[()]

    def times(self, count: int | None = None, *, step: float | None = None) -> Floats:
        """Even times: so many, or one every `step` and then the end. A lap's end is left out."""
        if (count is None) == (step is None):
            raise BattenError("give exactly one of count and step")
        request, (start, stop) = as_spacing(count, step, None, self._lap), self.domain
        times = start + request.stations(self.duration, 1e-12 * self.duration, self._lap)
        times[-1] = times[-1] if self._lap else stop
        return times

    def usage(self, t: ArrayLike, *, outside: str = "error") -> dict[str, Floats]:
        """For each limit that is set, the share of it that is in use, from 0 to 1."""
        instants = self._locate(t, outside)
        return {name: instants.shaped(used) for name, used in usage.shares(self, instants).items()}

    def plot(self) -> list[Axes]:
        """Draw the path coloured by speed, and the speed and acceleration against their limits."""
        import batten

        axes: list[Axes] = batten.plotting.plot_motion(self)
        return axes

    def _locate(self, t: ArrayLike, outside: str = "error") -> Instants:
        start, stop = self.domain
        slack = ROUND_OFF * max(abs(start), abs(stop)) + 1e-12 * (stop - start)
        times, beyond, shape = self._inside(t, "time", start, stop, slack, outside)
        return Instants(*self._law.locate(times), beyond, shape)

    def _inside(
        self, given: Any, name: str, low: float, high: float, slack: float, outside: str
    ) -> tuple[Floats, Floats, tuple[int, ...]]:
        """Values brought within a range, how far past it they are to extend, and their shape."""
        (values, shape), rule = (
            flat_values(given, name, (low, high)),
            outside_rule(outside, self._lap),
        )
        inside = np.clip(values, low, high)
        far = ~(np.abs(values - inside) <= slack)
        if (refused := far if rule == REFUSE else ~np.isfinite(values)).any():
            places = Places.empty(shape)._replace(units=np.where(refused, math.nan, 0.0))
            refuse_outside(name, values, places, low, high)
        if rule == WRAP:
            inside[far] = low + (values[far] - low) % (high - low)
        return inside, np.where(far & (rule == EXTEND), values - inside, 0.0), shape

    def _along(self, instants: Instants, order: int) -> Floats:
        law, (rows, units, beyond, _) = self._law, instants
        if order:
            return np.where((beyond == 0.0) | (order == 1), law.derivative(rows, units, order), 0.0)
        distances = law.distance(rows, units)
        return distances + beyond * law.derivative(rows, units, 1) if beyond.any() else distances

    def _point_places(self, instants: Instants) -> Places:
        distances = self._along(instants, 0)
        return self._path._locate(distances, "extend")._replace(shape=instants.shape)

    def _cell_rows(self, cells: Cells, instants: Instants) -> Ints:
        """The cell of each instant: at a corner, the one on its own side."""
        inner, ends = cells.joints[1:-1], self._law.distances[instants.rows + 1]
        rows = np.searchsorted(inner, self._along(instants, 0), side="right")
        return np.minimum(rows, np.searchsorted(inner, ends))

    def _places(self, instants: Instants) -> Places:
        """Where to take directions, which may jump within the round-off of a distance."""
        places = self._point_places(instants)
        if self._cells is None:
            return places
        confined = self._cells.confine(places, self._cell_rows(self._cells, instants))
        far = instants.beyond != 0.0
        confined.spans[far], confined.units[far] = places.spans[far], places.units[far]
        return confined

    def _unless_straight(self, instants: Instants, bends: Floats) -> Floats:
        """Where a straight all but halts in its parameter, its round-off looks like a bend."""
        if self._cells is not None:
            bends[self._cells.straight(self._cell_rows(self._cells, instants))] = 0.0
        return bends

    def _vectors(self, instants: Instants, order: int) -> Floats:
        spans = self._path.curve._spans
        if order == 0:
            return spans.points(self._point_places(instants))
        tangents = differential.tangents(spans, self._places(instants))
        vectors: Floats = self._along(instants, order)[:, None] * tangents
        return vectors + (self._sideways(instants) if order == 2 else 0.0)

    def _sideways(self, instants: Instants) -> Floats:
        """The part of the acceleration that is across the path."""
        spans, squares = self._path.curve._spans, self._along(instants, 1) ** 2
        bends = differential.derivatives_by_distance(spans, self._places(instants), 2)
        bends[squares == 0.0] = 0.0
        return np.asarray(squares[:, None] * self._unless_straight(instants, bends))

    def __reduce__(self) -> tuple[Any, ...]:
        return Motion, (self._path.curve, self._law, self._lap, self._limits, self._cells)

    def __repr__(self) -> str:
        kind = "a lap, " if self._lap else ""
        return f"<Motion: {kind}duration {self.duration:.6g}, length {self._path.length:.6g}>"
