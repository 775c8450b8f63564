"""A surface's net of control points, and its evaluation."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats, Ints
from batten.errors import BattenError
from batten.geometry.spline.spans import breakpoints, flat_values, outside_rule
from batten.kernels.length.spacing import round_off_floor
from batten.kernels.runtime.threads import in_chunks
from batten.kernels.spline.basis import basis_rows
from batten.kernels.spline.tensor import blend_net, blend_polygons, bring_all_inside, find_intervals

MAX_CONTROL_POINTS = 20_000_000

_CHUNK = 1 << 14
"""Points that a thread takes at a time: few enough that their basis values stay in its cache."""


class Basis(NamedTuple):
    """For each parameter, the basis functions that reach it, and the index of the first."""

    values: Floats
    firsts: Ints


class Direction:
    """The knots of u or of v."""

    __slots__ = ("_intervals", "breaks", "closed", "degree", "knots", "name")

    def __init__(self, name: str, knots: Floats, degree: int, closed: bool) -> None:
        self.name, self.knots, self.degree, self.closed = name, knots, degree, closed
        self.breaks, self._intervals = breakpoints(knots, degree)

    @property
    def domain(self) -> tuple[float, float]:
        return float(self.breaks[0]), float(self.breaks[-1])

    def admit(self, values: ArrayLike, outside: str) -> Floats:
        """The caller's parameters, in their own shape: wrapped, clamped or refused."""
        given, shape = flat_values(values, self.name)
        parameters, (low, high) = given.copy(), self.domain
        slack, rule = round_off_floor(abs(low), abs(high)), outside_rule(outside, self.closed)
        refused = bring_all_inside(parameters, low, high, slack, rule)
        if refused < 0:
            return parameters.reshape(shape)
        index = ", ".join(str(i) for i in np.unravel_index(refused, shape))
        found = f"{given[refused]}" + (f" (at index {index})" if shape else "")
        if not math.isfinite(given[refused]):
            raise BattenError(f"{self.name} must be finite; got {found}")
        raise BattenError(
            f"{self.name} = {found} is outside the surface, where it runs from {low} to {high}; "
            'pass outside="clamp" or outside="extend" to allow that'
        )

    def basis(self, parameters: Floats) -> Basis:
        intervals = np.empty(len(parameters), np.int64)
        values = np.empty((len(parameters), self.degree + 1))
        find_intervals(self.breaks, self._intervals, parameters, intervals)
        basis_rows(self.knots, intervals, parameters, values)
        return Basis(values, intervals - self.degree)


class Net:
    """A tensor-product B-spline. `noise` bounds the round-off in its control points."""

    __slots__ = ("_derived", "control", "directions", "noise")

    def __init__(
        self, directions: tuple[Direction, Direction], control: Floats, noise: float
    ) -> None:
        self.directions, self.control, self.noise = directions, control, noise
        self._derived: dict[int, Net] = {}

    def derivative(self, by_u: int, by_v: int) -> Net:
        """The net of a partial derivative, made on first use and kept."""
        net = self
        for axis, order in enumerate((by_u, by_v)):
            for _ in range(min(order, self.directions[axis].degree + 1)):
                if axis not in net._derived:
                    net._derived[axis] = net._differenced(axis)
                net = net._derived[axis]
        return net

    def _differenced(self, axis: int) -> Net:
        old = self.directions[axis]
        if old.degree == 0:
            return Net(self.directions, np.zeros_like(self.control), 0.0)
        gaps = old.knots[old.degree + 1 : -1] - old.knots[1 : -old.degree - 1]
        # A gap of zero belongs to a basis function that is zero everywhere.
        rates = np.divide(old.degree, gaps, out=np.zeros_like(gaps), where=gaps > 0.0)
        control = np.diff(self.control, axis=axis) * rates.reshape(-1, *[1] * (2 - axis))
        new = Direction(old.name, old.knots[1:-1], old.degree - 1, old.closed)
        directions = (self.directions[0], new) if axis else (new, self.directions[1])
        return Net(directions, control, 2.0 * self.noise * float(rates.max()))

    def sections(self, axis: int, parameters: Floats) -> Floats:
        """For each value of one parameter, the control points of the curve along the other."""
        rows, columns, dimension = self.control.shape
        basis = self.directions[axis].basis(parameters)
        if axis:
            return _blend(self.control, basis).swapaxes(0, 1)
        return _blend(self.control.reshape(1, rows, -1), basis).reshape(-1, columns, dimension)

    def points(self, u: Floats, v: Floats) -> Floats:
        """The points at admitted parameters that broadcast together."""
        shape, dimension = np.broadcast_shapes(u.shape, v.shape), self.control.shape[2]
        lattice = u.shape[1:] == (1,) and v.shape in ((v.size,), (1, v.size))
        if lattice and v.size * (self.directions[1].degree + 1) >= self.control.shape[1]:
            return self._lattice(u.ravel(), v.ravel())
        return self._scattered(spread(u, shape), spread(v, shape)).reshape(*shape, dimension)

    def _lattice(self, u: Floats, v: Floats) -> Floats:
        """Every u with every v. The sum along u is shared by a whole row of points."""
        points, basis = (
            np.empty((len(u), len(v), self.control.shape[2])),
            self.directions[1].basis(v),
        )

        def fill_rows(first: int, stop: int) -> None:
            blend_polygons(self.sections(0, u[first:stop]), *basis, points[first:stop])

        in_chunks(fill_rows, len(u), 1 + 4 * _CHUNK // len(v))
        return points

    def _scattered(self, u: Floats, v: Floats) -> Floats:
        points = np.empty((len(u), self.control.shape[2]))
        along_u, along_v = self.directions

        def fill_points(first: int, stop: int) -> None:
            bases = *along_u.basis(u[first:stop]), *along_v.basis(v[first:stop])
            blend_net(self.control, *bases, points[first:stop])

        in_chunks(fill_points, len(u), _CHUNK)
        return points


def spread(values: Floats, shape: tuple[int, ...]) -> Floats:
    """Values broadcast to a shape, in a flat row that kernels can take."""
    return values.ravel() if values.shape == shape else np.broadcast_to(values, shape).flatten()


def _blend(control: Floats, basis: Basis) -> Floats:
    points = np.empty((len(control), len(basis.firsts), control.shape[2]))
    blend_polygons(control, *basis, points)
    return points
