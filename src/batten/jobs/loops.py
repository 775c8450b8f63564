"""Loops that a fit has made and its points do not call for."""

from dataclasses import replace

import numpy as np

from batten.formats.feature import Feature
from batten.geometry import ground
from batten.geometry.curve import Curve
from batten.jobs.recipe import Recipe
from batten.quality.advice import loop_warning


def loop_note(feature: Feature, curve: Curve, recipe: Recipe) -> str | None:
    """One line about the loops in the curve that a recipe made of a feature, with a remedy."""
    if feature.curve is not None or recipe.spline == "control-polygon":
        return None
    replaced = []
    if recipe.spline != "bspline":
        replaced.append(replace(recipe, closed=False).flags())
        recipe = Recipe(closed=recipe.closed)
    if feature.time_column:
        replaced.append("--time")
        feature = replace(feature, time_column="")

    def seen(built: Curve) -> Curve:
        return from_above(built) if feature.geographic else built

    def rebuild(method: str) -> Curve:
        return seen(replace(recipe, method=method, alpha=None).curve(feature))

    note = loop_warning(seen(curve), rebuild)
    if note and replaced and "method=" in note:
        return f"{note} (in place of {' '.join(replaced)})"
    return note


def from_above(curve: Curve) -> Curve:
    """A curve on the ground as a plane one with the same crossings, if one view shows it all."""
    control = curve.control_points
    middle = (control.min(axis=0) + control.max(axis=0)) / 2
    east, north, up = ground.east_north_up(ground.to_degrees(middle))
    if (control @ up).min() <= 0:
        return curve
    flat = (control - middle) @ np.column_stack([east, north])
    return Curve(curve.knots, flat, curve.degree, curve.weights, curve.closed, curve.nodes)
