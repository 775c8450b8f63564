"""What the page sends: its points and choices, checked at the door."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, check_choice
from batten.fitting.families import FAMILIES
from batten.fitting.parameters.methods import ALL_METHODS, AUTO, METHODS, as_alpha
from batten.geometry.curve import Curve
from batten.inputs import as_degree, as_points, as_positive, as_sequence, as_whole
from batten.jobs.recipe import SPLINES, Recipe
from batten.messages import option
from batten.playground.limits import MOST_DOTS, MOST_POINTS

Json = dict[str, Any]

SMOOTH, CONTROL_POLYGON = "smooth", "control-polygon"
CURVES = (*ALL_METHODS, *(spline for spline in SPLINES if spline != "bspline"), SMOOTH)
"""The page names a curve by its method, or by its family if that has no methods."""

_NO_CORNER = 179.0  # Degrees. An empty list of rows would leave "auto" to find its own.


@dataclass(frozen=True, eq=False)
class Sketch:
    """Points, the curve chosen for them, and how many dots to put on it.

    Attributes:
        corners: The rows that are marked. With None, "auto" finds its own.
        noise: For smoothing. With None, it is found.
        knots: For a control polygon that came with its own.
    """

    points: Floats
    name: str = "centripetal"
    degree: int = 3
    alpha: float = 0.8
    closed: bool = False
    count: int = 40
    corners: tuple[int, ...] | None = None
    noise: float | None = None
    knots: tuple[float, ...] | None = None

    @classmethod
    def from_json(cls, request: Json) -> Sketch:
        name = request.get("curve", cls.name)
        check_choice("curve", name, CURVES)
        points = checked_points(request.get("points"))
        corners, noise, knots = map(request.get, ("corners", "noise", "knots"))
        if corners is not None:
            rows = section(request, "corners", list)
            corners = tuple(sorted({as_whole(row, "a corner", 0, len(points) - 1) for row in rows}))
        return cls(
            points=points,
            name=name,
            degree=as_degree(request.get("degree", cls.degree)),
            alpha=as_alpha(request.get("alpha", cls.alpha)),
            closed=switch(request, "closed"),
            count=as_whole(request.get("count", cls.count), "the number of dots", 3, MOST_DOTS),
            corners=corners,
            noise=None if noise is None else as_positive(noise, option("noise")),
            knots=None if knots is None else tuple(as_sequence(knots, "knots").tolist()),
        )

    def choices(self) -> Json:
        """What the page must send, besides the points and their closure, to have this curve."""
        keys = "degree", "alpha", "corners", "knots"
        return {"curve": self.name, **{key: getattr(self, key) for key in keys}}

    def recipe(self, name: str | None = None) -> Recipe:
        """That of the chosen curve or of another, with those choices that apply to it."""
        name = name or self.name
        if name == SMOOTH:
            return Recipe(smooth=None if self.noise else AUTO, noise=self.noise, closed=self.closed)
        is_method = name in ALL_METHODS
        has_degree = name in METHODS if is_method else "degree" in FAMILIES[name].options
        return Recipe(
            spline="bspline" if is_method else name,
            method=name if is_method else None,
            degree=self.degree if has_degree and self.degree != Sketch.degree else None,
            knots=self.knots if name == CONTROL_POLYGON else None,
            alpha=self.alpha if name in ("exponential", "catmull-rom") else None,
            closed=self.closed,
            corners=self.corners if is_method else None,
            corner_angle=_NO_CORNER if name == AUTO and self.corners == () else None,
        )

    def curve(self) -> Curve:
        return self.recipe().build(self.points)


def corner_rows(curve: Curve, sites: Floats | None = None) -> tuple[int, ...]:
    """Which of some rising parameters, by default the nodes, are at the curve's corners."""
    sites = curve.nodes if sites is None else sites
    slack = 1e-12 * float(np.ptp(curve.domain))
    first, past = (np.searchsorted(sites, curve.corners + side * slack) for side in (-1, 1))
    return tuple(first[first < past].tolist())


def checked_points(given: Any) -> Floats:
    """Points that the page can hold."""
    points, _, _ = as_points(given)
    if points.shape[1] not in (2, 3):
        raise BattenError(
            f"the playground takes points of 2 or 3 coordinates, and these have {points.shape[1]}"
        )
    if len(points) > MOST_POINTS:
        raise BattenError(
            f"the playground takes at most {MOST_POINTS:,} points, and here are {len(points):,}; "
            "open a file with fewer"
        )
    return points


def plane_of(request: Json, dimension: int) -> list[int]:
    """The two axes that the view shows."""
    plane = [
        as_whole(axis, "an axis", 0, dimension - 1) for axis in section(request, "plane", list)
    ]
    if len(plane) != 2:
        raise BattenError("plane must be two numbers")
    return plane


def switch(request: Json, name: str) -> bool:
    value = request.get(name, False)
    if not isinstance(value, bool):
        raise BattenError(f"{name} must be true or false")
    return value


def section(request: Json, name: str, kind: type) -> Any:
    """A list or an object of the request, which is empty if it is missing."""
    value = request.get(name, kind())
    if not isinstance(value, kind):
        raise BattenError(f"{name} must be a {kind.__name__}")
    return value
