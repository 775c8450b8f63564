"""Piecewise cubics with local control: Hermite, Catmull-Rom and Bessel-Overhauser."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import BattenError, check_choice
from batten.fitting.parameters.methods import as_alpha
from batten.fitting.polygon import Polygon, distinct_polygon, timed_polygon
from batten.geometry.curve import Curve
from batten.geometry.spline.span_forms import bezier_knots
from batten.inputs import LARGEST, as_finite, as_points, check_finite
from batten.kernels.fitting.local import local_cubics
from batten.messages import option

PLAIN = np.zeros((1, 3))
"""No tension, continuity or bias."""


def hermite(points: ArrayLike, derivatives: ArrayLike, *, times: ArrayLike | None = None) -> Curve:
    """The piecewise cubic with these points and derivatives at `times` (default 0, 1, 2, ...).

    >>> hermite([(0, 0), (1, 1)], [(1, 0), (1, 2)])(0.5)
    array([0.5 , 0.25])
    """
    if times is None:
        polygon = Polygon(*as_points(points), False)
        sites = np.arange(len(polygon.points), dtype=np.float64)
    else:
        polygon, sites = timed_polygon(points, False, times, "times")
    values, velocities = polygon.points, as_finite(derivatives, "derivatives")
    expected = values.shape[:1] if polygon.scalar else values.shape
    if velocities.shape != expected:
        raise BattenError(
            f"derivatives must have the points' shape, {expected}; got {velocities.shape}"
        )
    return hermite_through(polygon, sites, velocities.reshape(values.shape))


def hermite_through(polygon: Polygon, sites: Floats, velocities: Floats) -> Curve:
    """The piecewise cubic with a velocity for each point of the polygon."""
    values, thirds = polygon.points, np.diff(sites)[:, None] / 3.0
    if polygon.closed:
        values, velocities = (np.concatenate([rows, rows[:1]]) for rows in (values, velocities))
    control = np.empty((3 * len(values) - 2, values.shape[1]))
    control[::3] = values
    control[1::3] = values[:-1] + thirds * velocities[:-1]
    control[2::3] = values[1:] - thirds * velocities[1:]
    _check_size(control)
    knots, nodes = bezier_knots(sites, 3), polygon.nodes(sites)
    return Curve._unchecked(knots, control, None, polygon.closed, nodes, polygon.scalar)


def catmull_rom(
    points: ArrayLike,
    *,
    alpha: float | None = None,
    times: ArrayLike | None = None,
    closed: bool = False,
    ends: str = "mirror",
    tension: ArrayLike = 0.0,
    continuity: ArrayLike = 0.0,
    bias: ArrayLike = 0.0,
) -> Curve:
    """The Catmull-Rom spline: each velocity is that from the point before to the point after.

    Args:
        points: Shape `(n, dimension)`, or `(n,)` for key frames of one value.
        alpha: Take the times from the chords to this power, and use Bessel's rule for velocities,
            as graphics libraries do: 0.5 is their centripetal Catmull-Rom, and 1 their chordal.
        times: When each point is reached (default 0, 1, 2, ...); if `closed`, one more for the
            return. The curve holds still between a repeated pair of points.
        closed: Join the end smoothly to the start.
        ends: "mirror" leaves along the end chord. With "guide", the outer points only steer.
        tension: Kochanek and Bartels's, as one number or one for each point; 1 stops at the point.
        continuity: Likewise; anything but 0 makes a corner.
        bias: Likewise; 1 follows the chord behind, and -1 the chord ahead.

    >>> catmull_rom([0, 1, 1, 2])([0.5, 1.5, 2.5])
    array([0.625, 1.   , 1.375])
    """
    check_choice(option("ends"), ends, ("mirror", "guide"))
    if alpha is not None and times is not None:
        raise BattenError("give either alpha or times, not both: alpha is a rule for the times")
    power = 0.0 if alpha is None else as_alpha(alpha)
    shape = {"tension": tension, "continuity": continuity, "bias": bias}
    return _local_curve(points, times, power, alpha is not None, closed, ends, shape)


def bessel_overhauser(
    points: ArrayLike, *, times: ArrayLike | None = None, closed: bool = False, ends: str = "mirror"
) -> Curve:
    """The spline whose velocity at a point is that of the parabola through it and its neighbours.

    `times` default to the summed chord lengths. `ends="parabola"` makes each end span a parabola;
    the other arguments are as for `catmull_rom`.

    >>> bessel_overhauser([(0, 0), (1, 1), (3, 9)], times=[0, 1, 3])(1, derivative=1).round(12)
    array([1., 2.])
    """
    check_choice(option("ends"), ends, ("mirror", "guide", "parabola"))
    return _local_curve(points, times, 1.0, True, closed, ends, {})


def bezier_points(
    points: Floats, times: Floats, bessel: bool, shapes: Floats = PLAIN
) -> tuple[Floats, Floats]:
    """Knots and control points by a tangent rule. One time more than points closes the curve."""
    knots, control = np.empty(3 * len(times) + 2), np.empty((3 * len(times) - 2, points.shape[1]))
    local_cubics(points, times, bessel, shapes, knots, control)
    return knots, control


def _local_curve(
    points: Any,
    times: Any,
    power: float,
    bessel: bool,
    closed: bool,
    ends: str,
    shape: dict[str, Any],
) -> Curve:
    if closed and ends != "mirror":
        raise BattenError(f"a closed curve has no ends, so it takes no {option('ends', ends)}")
    guided = ends == "guide"
    if times is not None:
        polygon, sites = timed_polygon(points, closed, times, "times")
        if guided:
            _check_guided(len(sites))
    elif guided:
        polygon, sites = _guided_polygon(points, power)
    else:
        polygon = distinct_polygon(points, closed)
        sites = polygon.power_sums(power, normalized=False)
    nodes = polygon.nodes(sites)

    shapes = _shapes(shape, polygon, len(nodes))
    if times is not None or polygon.scalar:
        held = np.flatnonzero(polygon.repeats)
        shapes[held, 0] = shapes[(held + 1) % len(shapes), 0] = 1.0
    knots, control = bezier_points(polygon.points, sites, bessel, shapes)
    if guided:
        knots, control, nodes = knots[3:-3], control[3:-3], nodes[1:-1]
        knots[0], knots[-1] = knots[1], knots[-2]
    elif ends == "parabola" and len(sites) > 2:
        control[1] = control[2] - (control[3] - control[0]) / 3.0
        control[-2] = control[-3] - (control[-4] - control[-1]) / 3.0
    _check_size(control)
    return Curve._unchecked(knots, control, None, polygon.closed, nodes, polygon.scalar)


def _check_guided(count: int) -> None:
    if count < 4:
        raise BattenError(
            f"{option('ends', 'guide')} needs at least 4 points, since 2 only steer; got {count}"
        )


def _check_size(control: Floats) -> None:
    try:
        check_finite(control, "control points")
    except BattenError:
        raise BattenError(
            f"the curve would swing out past the limit of {LARGEST:g}: "
            "the times are too uneven, or the tangents too long"
        ) from None


def _guided_polygon(points: Any, power: float) -> tuple[Polygon, Floats]:
    """A guide never merges, since repeating an end is the usual way to have the curve reach it."""
    values, largest, scalar = as_points(points)
    _check_guided(len(values))
    inner = distinct_polygon(values[1:-1, 0] if scalar else values[1:-1], False)
    polygon = Polygon(
        np.concatenate([values[:1], inner.points, values[-1:]]), largest, scalar, False
    )
    if power > 0.0:  # A guide on top of its end would take no time, so mirror the neighbour.
        guides = polygon.points
        for guide, end, neighbour in (0, 1, 2), (-1, -2, -3):
            if polygon.repeats[guide]:
                guides[guide] = 2.0 * guides[end] - guides[neighbour]
        polygon = Polygon(guides, largest, scalar, False)
    if inner.owners is not None:
        polygon.owners = np.concatenate([[0], inner.owners + 1, [len(polygon.points) - 1]])
    return polygon, polygon.power_sums(power, normalized=False)


def _shapes(shape: dict[str, Any], polygon: Polygon, given: int) -> Floats:
    """Tension, continuity and bias at each point of the polygon."""
    count = len(polygon.points)
    shapes = np.zeros((count, 3))
    rows = np.arange(count)
    if polygon.owners is not None:
        rows = np.searchsorted(polygon.owners, rows)
    for column, (name, value) in enumerate(shape.items()):
        values = as_finite(value, name)
        if values.shape not in ((), (given,)):
            raise BattenError(
                f"{name} must be a number, or {given} of them; got shape {values.shape}"
            )
        shapes[:, column] = values[rows] if values.ndim else values
    return shapes
