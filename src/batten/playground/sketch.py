"""What the page sends: its points and choices, checked at the door."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from batten.arrays import Floats
from batten.errors import BattenError, check_choice
from batten.fitting.families import FAMILIES
from batten.fitting.parameters.methods import METHODS, as_alpha
from batten.geometry.curve import Curve
from batten.inputs import as_degree, as_points, as_whole
from batten.jobs.recipe import SPLINES, Recipe
from batten.playground.limits import MOST_DOTS, MOST_POINTS

Json = dict[str, Any]

CURVES = (*METHODS, *(spline for spline in SPLINES if spline != "bspline"))
"""The page names a curve by its method, or by its family if that has no methods."""


@dataclass(frozen=True, eq=False)
class Sketch:
    """Points, the curve chosen for them, and how many dots to put on it."""

    points: Floats
    name: str
    degree: int
    alpha: float
    closed: bool
    count: int

    @classmethod
    def from_json(cls, request: Json) -> Sketch:
        name = request.get("curve", "centripetal")
        check_choice("curve", name, CURVES)
        return cls(
            points=checked_points(request.get("points")),
            name=name,
            degree=as_degree(request.get("degree", 3)),
            alpha=as_alpha(request.get("alpha", 0.8)),
            closed=switch(request, "closed"),
            count=as_whole(request.get("count", 40), "the number of dots", 3, MOST_DOTS),
        )

    def recipe(self, name: str | None = None) -> Recipe:
        """That of the chosen curve or of another, with those choices that apply to it."""
        name = name or self.name
        has_degree = name in METHODS or "degree" in FAMILIES[name].options
        return Recipe(
            spline="bspline" if name in METHODS else name,
            method=name if name in METHODS else None,
            degree=self.degree if has_degree and self.degree != 3 else None,
            alpha=self.alpha if name in ("exponential", "catmull-rom") else None,
            closed=self.closed,
        )

    def curve(self) -> Curve:
        return self.recipe().build(self.points)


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
            "thin them first with batten resample FILE -n 500 -o fewer.csv"
        )
    return points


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
