"""Surfaces through a grid: a rule for curves, applied one way and then the other."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import check_choice, naming
from batten.fitting.knots import KNOT_RULES
from batten.fitting.local import bezier_points
from batten.fitting.parameters.methods import as_alpha
from batten.fitting.polygon import Polygon
from batten.fitting.solving import spline_through
from batten.fitting.surfaces.grid_parameters import Lines, without_return
from batten.geometry.surface.grids import DIRECTIONS, as_closure, as_grid, one_or_pair
from batten.geometry.surface.surface import Surface
from batten.inputs import as_degree
from batten.messages import option


class Fit(NamedTuple):
    """Splines on common knots, through all the lines of one direction."""

    sites: Floats
    knots: Floats
    control: Floats

    @property
    def degree(self) -> int:
        return len(self.knots) - len(self.control) - 1


def interpolate_surface(
    grid: ArrayLike,
    method: str | Sequence[str] = "centripetal",
    *,
    degree: int | Sequence[int] = 3,
    closed: Sequence[bool] = (False, False),
    alpha: float | None = None,
    knots: str | Sequence[str | None] | None = None,
) -> Surface:
    """The B-spline surface through a grid of points, on [0, 1] both ways.

    Args:
        grid: Shape `(rows, columns, dimension)`. u goes from row to row, and v along a row.
        method: Any of `interpolate`'s, or a pair. A direction gets the mean over its lines.
        degree: One number or a pair.
        closed: For u and for v. `(False, True)` closes each row, which makes a tube. Repeating the
            first row or column is optional.
        alpha: For "exponential", the power of the chords.
        knots: The name of one of `interpolate`'s rules, or a pair.

    >>> grid = [[(x, y, x * y) for y in range(4)] for x in range(3)]
    >>> interpolate_surface(grid, "uniform")(0.75, 0.5).round(12)
    array([1.5 , 1.5 , 2.25])
    """
    methods, degrees = one_or_pair(method, "method"), one_or_pair(degree, "degree")
    rules = one_or_pair(knots, "knots")

    def fit(axis: int, lines: Lines, values: Floats) -> Fit:
        power = alpha if methods[axis] == "exponential" or "exponential" not in methods else None
        return interpolate_lines(lines, values, methods[axis], degrees[axis], power, rules[axis])

    return _tensor_product(grid, closed, fit)


def catmull_rom_surface(
    grid: ArrayLike, *, alpha: float | None = None, closed: Sequence[bool] = (False, False)
) -> Surface:
    """The bicubic surface whose rows and columns follow `catmull_rom`: u and v are 0, 1, 2, ...

    With `alpha`, they are the mean summed chords to that power. `grid` and `closed` are as for
    `interpolate_surface`.
    """
    power = 0.0 if alpha is None else as_alpha(alpha)
    return _local_surface(grid, closed, power, bessel=alpha is not None)


def bessel_overhauser_surface(
    grid: ArrayLike, *, closed: Sequence[bool] = (False, False)
) -> Surface:
    """The bicubic surface whose rows and columns follow `bessel_overhauser`.

    u and v are the mean summed chords. `grid` and `closed` are as for `interpolate_surface`.
    """
    return _local_surface(grid, closed, 1.0, bessel=True)


def interpolate_lines(
    lines: Lines, values: Floats, method: str, degree: int, alpha: float | None, knots: str | None
) -> Fit:
    """The B-spline through each column of `values`, at the sites that a method gives the lines."""
    degree = as_degree(degree)
    if knots is not None:
        check_choice(option("knots"), knots, KNOT_RULES)
    sites, rule = lines.sites(method, degree, alpha, knots)
    polygon = Polygon(values, lines.largest, False, lines.closed)
    curve = spline_through(polygon, sites, rule, degree)
    return Fit(sites, curve.knots, curve.control_points)


def _local_surface(grid: ArrayLike, closed: Sequence[bool], power: float, bessel: bool) -> Surface:
    def fit(_axis: int, lines: Lines, values: Floats) -> Fit:
        times = lines.power_sums(power, normalized=False)
        return Fit(times, *bezier_points(values, times, bessel))

    return _tensor_product(grid, closed, fit)


def _tensor_product(
    grid: ArrayLike, closed: Sequence[bool], fit: Callable[[int, Lines, Floats], Fit]
) -> Surface:
    points, largest = as_grid(grid, "the grid")
    closed, given, names = as_closure(closed), points.shape, ("row", "column")
    for loop in closed:
        points = without_return(points, largest, loop).swapaxes(0, 1)
    control = points
    knots, degrees, nodes = [], [], []
    for axis, direction in enumerate(DIRECTIONS):
        with naming(f"in {direction}"):
            lines = Lines(points, largest, closed[axis], names[axis], names[1 - axis])
            # A whole row is one point of many dimensions, so one solve serves all the lines.
            fitted = fit(axis, lines, control.copy().reshape(len(control), -1))
        knots.append(fitted.knots)
        degrees.append(fitted.degree)
        nodes.append(fitted.sites[: given[axis]])
        control = fitted.control.reshape(-1, *control.shape[1:]).swapaxes(0, 1)
        points = points.swapaxes(0, 1)
    return Surface(knots, np.ascontiguousarray(control), degrees, closed, nodes)
