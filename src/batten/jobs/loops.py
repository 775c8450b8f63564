"""Loops that a fit has made and its points do not call for."""

from dataclasses import replace

from batten.errors import warn
from batten.features.feature import Feature
from batten.geometry.curve import Curve
from batten.jobs.recipe import Recipe
from batten.messages import Message, option
from batten.quality.advice import loop_warning

MOST_SUSPECTS = 32
"""Among very many curves, only so many of those that bulge most are searched for loops."""

_MOST_NOTES = 3


class LoopNotes:
    """Notes for the first few curves of a recipe that have loops."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe, self._looped = recipe, 0

    def check(self, prefix: str, feature: Feature, curve: Curve) -> None:
        if self._looped <= _MOST_NOTES and (note := loop_note(feature, curve, self.recipe)):
            self._looped += 1
            more = "more curves have loops; batten info counts them"
            warn(prefix + note.marked if self._looped <= _MOST_NOTES else more)


def loop_note(feature: Feature, curve: Curve, recipe: Recipe) -> Message | None:
    """One line about the loops in the curve that a recipe made of a feature, with a remedy."""
    if feature.curve is not None or not recipe.family.interpolates:
        return None
    replaced = []
    if recipe.spline != "bspline":
        replaced.append(replace(recipe, closed=False).marked())
        recipe = Recipe(closed=recipe.closed)
    if feature.time_column:
        replaced.append(option("time"))
        feature = replace(feature, time_column="")

    def rebuild(method: str) -> Curve:
        return replace(recipe, method=method, alpha=None).curve(feature)

    note = loop_warning(curve, rebuild, space=feature.space)
    if note and replaced and note.options:
        return Message(f"{note.marked} (in place of {' '.join(replaced)})")
    return note
