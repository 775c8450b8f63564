"""The curve through a polygon, once its sites are chosen."""

import math

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import BattenError
from batten.fitting.collocation import Derivatives, collocate, natural_cubic
from batten.fitting.knots import KnotRule, attainable_degree, choose_knots
from batten.fitting.polygon import Polygon
from batten.geometry.curve import Curve
from batten.inputs import as_finite
from batten.messages import option

FARTHEST_STRAY = 1e7
"""Control points this many times the size of the points would miss them by 1e-9 of that size."""

Tangents = tuple[ArrayLike | None, ArrayLike | None]
"""The caller's direction at the start and at the end, where one is given."""


def spline_through(
    polygon: Polygon,
    sites: Floats,
    rule: KnotRule,
    degree: int,
    derivatives: Derivatives = (None, None),
) -> Curve:
    """The curve through a polygon at its sites."""
    closed, ends = polygon.closed, (derivatives[0] is not None, derivatives[1] is not None)
    if degree == 3 and isinstance(rule, str) and rule == "natural" and not any(ends):
        knots, control, stray = natural_cubic(polygon.points, sites, closed)
    else:
        degree = attainable_degree(degree, rule, len(sites) + sum(ends), closed)
        knots = choose_knots(rule, sites, degree, closed, ends)
        knots, control, stray = collocate(polygon.points, sites, knots, degree, closed, derivatives)
    # The shortest chord is at hand, and nearly always spares a pass over the points for their size.
    if not (stray <= FARTHEST_STRAY * polygon.shortest or stray <= FARTHEST_STRAY * polygon.size):
        steps = np.diff(sites)
        tightest = int(np.argmin(steps))
        raise BattenError(
            f"no spline of degree {degree} on these knots can be made to meet the points: the "
            "system is singular, or nearly. The parameters are closest at "
            f"{polygon.rows_of(tightest)} ({steps[tightest]:.2g} apart). "
            "Try natural knots, a lower degree, or the centripetal method"
        )
    return Curve._unchecked(knots, control, None, closed, polygon.nodes(sites), polygon.scalar)


def end_derivatives(polygon: Polygon, sites: Floats, tangents: Tangents) -> Derivatives:
    """The caller's tangents, checked, as derivatives by the parameter."""
    return (
        _end_derivative(tangents[0], option("start_tangent"), polygon, sites, 0),
        _end_derivative(tangents[1], option("end_tangent"), polygon, sites, -1),
    )


def _end_derivative(
    tangent: ArrayLike | None, name: str, polygon: Polygon, sites: Floats, end: int
) -> Floats | None:
    """The tangent, scaled to the speed of the nearest chord that moves."""
    if tangent is None:
        return None
    if polygon.closed:
        raise BattenError(f"a closed curve has no ends, so it takes no {name}")
    direction, dimension = np.atleast_1d(as_finite(tangent, name)), polygon.points.shape[1]
    if direction.shape != (dimension,):
        raise BattenError(f"{name} must have {dimension} coordinates; got shape {direction.shape}")
    if not direction.any():
        raise BattenError(f"{name} is zero, which is no direction")
    direction /= np.abs(direction).max()
    moving = np.flatnonzero(~polygon.repeats)
    if not len(moving):
        return np.zeros(dimension)
    chord = moving[end]
    speed = float(polygon.chords[chord]) / float(sites[chord + 1] - sites[chord])
    if speed == math.inf:
        raise BattenError(
            f"the parameters in {polygon.rows_of(chord)} are too close to give {name} a speed; "
            "scale them up"
        )
    derivative: Floats = direction / np.linalg.norm(direction) * speed
    return derivative
