"""The measures of a curve's shape."""

import math
from dataclasses import dataclass, field

import numpy as np

from batten.arrays import Floats, read_only
from batten.errors import BattenError, warn
from batten.features.space import FLAT, Space
from batten.geometry.curve import Curve
from batten.geometry.length.energy import bending, strain_of
from batten.geometry.length.stops import find_stops
from batten.geometry.planar.crossings import Crossings, TangleError, find_crossings
from batten.geometry.spline.hulls import sharp_knots
from batten.geometry.spline.node_polygon import length_ratio
from batten.geometry.spline.plane import best_plane
from batten.quality.bends import sharpest_bend
from batten.quality.bulge import greatest_bulge
from batten.quality.inflections import find_inflections

MEASURES = (
    "length",
    "excess",
    "bending",
    "strain",
    "bulge",
    "max_curvature",
    "inflections",
    "cusps",
    "corners",
    "crossings",
    "loops",
)


@dataclass(frozen=True, eq=False)
class Landmarks:
    """The parameters at which the measures of the same names were found.

    `crossings` and `loops` have a row for each: the earlier parameter and the later.
    """

    bulge: float | None
    max_curvature: float
    inflections: Floats
    cusps: Floats
    corners: Floats
    crossings: Floats
    loops: Floats


@dataclass(frozen=True)
class Measures:
    """What `assess` finds. A measure that has no meaning for the curve is None.

    "The polygon" joins the curve's points at its `nodes`. Only `length` and `max_curvature` have
    a unit. Corners add nothing to `bending`, `strain` or `max_curvature`.

    Attributes:
        length: The arc length.
        excess: The length over the polygon's, less 1.
        bending: The length times the integral of curvature squared. A circle has 4 pi**2.
        strain: `bending * (1 + excess)**6`. Lower is fairer.
        bulge: The farthest that a stretch between two points gets from its chord, over that chord.
        max_curvature: Infinite, as are `bending` and `strain`, if the curve stops dead to turn.
        inflections: Changes between turning left and right, on a plane curve.
        cusps: Turn-abouts where the speed is under 1e-4 of its mean.
        corners: Knots at which the direction jumps.
        crossings: Places where a plane curve crosses itself.
        loops: Those crossings that the polygon does not have.
        where: The parameters of these.
    """

    length: float
    excess: float | None
    bending: float
    strain: float | None
    bulge: float | None
    max_curvature: float
    inflections: int | None
    cusps: int
    corners: int
    crossings: int | None
    loops: int | None
    where: Landmarks = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, float | int | None]:
        """The measures by name, ready for JSON. That has no infinity, so it becomes None."""
        values = {name: getattr(self, name) for name in MEASURES}
        return {name: None if value == math.inf else value for name, value in values.items()}


def assess(curve: Curve) -> Measures:
    """Measure a curve's shape. Extremes and counts come from root finding, not from samples.

    >>> import batten
    >>> points = [(0, 0), (10, 0), (10.5, 0.5), (10, 1), (0, 4)]
    >>> measures = assess(batten.interpolate(points, "chord"))
    >>> measures.loops, measures.inflections, round(measures.excess, 3)
    (0, 0, 0.027)
    """
    if not isinstance(curve, Curve):
        raise BattenError(
            f"assess takes a Curve; got {type(curve).__name__}. For points, "
            "use assess(interpolate(points)) or compare(points)"
        )
    return assess_in(curve, FLAT)


def assess_in(curve: Curve, space: Space) -> Measures:
    """`assess` for a feature's curve. On the ground, crossings and inflections are a map's."""
    view = space.map_view(curve)
    energy, ratio, stops = bending(curve), length_ratio(curve), find_stops(curve)
    bulge, bulge_at = greatest_bulge(curve) or (None, None)
    singular = stops.singular.tolist()
    curvature, curvature_at = (math.inf, singular[0]) if singular else sharpest_bend(curve)
    corners, plane = sharp_knots(curve), best_plane(view.control_points)
    flat = plane.exact and curve.dimension > 1
    inflections = find_inflections(view, plane, corners) if flat else np.empty(0)
    crossings = _crossings(view) if flat else None
    pairs = np.empty((0, 2)) if crossings is None else crossings.parameters
    loops = pairs if crossings is None else pairs[crossings.is_loop]
    counted = map(read_only, (inflections, stops.cusps, corners, pairs, loops))
    return Measures(
        length=curve.length,
        excess=None if ratio is None else ratio - 1.0,
        bending=energy,
        strain=None if ratio is None else strain_of(energy, ratio),
        bulge=bulge,
        max_curvature=curvature,
        inflections=len(inflections) if flat else None,
        cusps=len(stops.cusps),
        corners=len(corners),
        crossings=None if crossings is None else len(pairs),
        loops=None if crossings is None else len(loops),
        where=Landmarks(bulge_at, curvature_at, *counted),
    )


def _crossings(curve: Curve) -> Crossings | None:
    try:
        return find_crossings(curve)
    except TangleError as error:
        warn(error.message)
        return None
