"""Notes on a fit: odd points, loops and excursions that the points do not call for, and noise."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from batten.errors import warn
from batten.features.feature import Feature
from batten.fitting.families import BEHIND_NOISE
from batten.fitting.oddities import merge_twins, merged, oddity_notes
from batten.fitting.parameters.methods import AUTO
from batten.fitting.polygon import distinct_polygon
from batten.geometry.curve import Curve
from batten.jobs.recipe import Recipe, findings
from batten.messages import Message
from batten.quality.advice import (
    BY_METHOD,
    BY_SMOOTHING,
    BY_SPLINE,
    Remedy,
    loop_warning,
    stray_warning,
)

_MOST_NOTES = 3


class LoopNotes:
    """Each kind of note, for the first few curves of a recipe that call for it."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self._told: Counter[str] = Counter()

    def check(self, prefix: str, feature: Feature, curve: Curve) -> None:
        if feature.curve is not None or not self.recipe.family.interpolates:
            return
        for more, notes_on in _KINDS.items():
            if self._told[more] <= _MOST_NOTES and (notes := notes_on(feature, curve, self.recipe)):
                self._told[more] += 1
                enough = self._told[more] > _MOST_NOTES
                for note in [more] if enough else [prefix + note for note in notes]:
                    warn(note)


def _noise(feature: Feature, curve: Curve, recipe: Recipe) -> list[str]:
    if recipe.family is not BEHIND_NOISE:
        return []
    # A copy of a curve, such as another process sends, has lost what was kept with it.
    (found,) = curve._kept(findings) or recipe.curve(feature)._kept(findings)
    noise = f"{found.noise:.3g} {feature.space.unit}".rstrip()
    count = len(found.outliers)
    aside = f"set aside {count:,} point{'s' * (count != 1)} of {len(feature.points):,}"
    if count:
        rows = ", ".join(map(str, found.outliers[:5])) + ", ..." * (count > 5)
        aside += f" (row{'s' * (count > 1)} {rows}, counting from 0)"
    return [f"smoothing {'took' if recipe.noise else 'found'} a noise of {noise}, and {aside}"]


def _oddities(feature: Feature, curve: Curve, recipe: Recipe) -> list[str]:
    """A polyline, or a curve with corners, may be meant to have spikes and steps."""
    cornered = recipe.corners is not None or recipe.corner_angle is not None
    if recipe.family.smooths or recipe.degree == 1 or cornered:
        return []
    points = feature.space.embed(feature.points)
    if recipe.merge is not None:
        points = merged(points, curve.closed, recipe.merge)
    if (points == points[0]).all():  # With times, this is one long halt.
        return []
    polygon = distinct_polygon(points, curve.closed)
    if recipe.method == AUTO:
        merge_twins(polygon)
    merges = "merge" in recipe.family.options
    return oddity_notes(polygon, timed=bool(feature.time_column), merges=merges)


def _loops(feature: Feature, curve: Curve, recipe: Recipe) -> list[str]:
    return _advised(loop_warning, feature, curve, recipe)


def _excursions(feature: Feature, curve: Curve, recipe: Recipe) -> list[str]:
    return _advised(stray_warning, feature, curve, recipe)


def _advised(
    warning: Callable[..., Message | None], feature: Feature, curve: Curve, recipe: Recipe
) -> list[str]:
    """The note, if any, with a remedy that keeps the times, the smoothing and the corners."""
    remedies: Sequence[Remedy] = BY_SPLINE if feature.time_column else BY_METHOD
    base = recipe if recipe.spline == "bspline" else Recipe(closed=recipe.closed)
    if recipe.family.smooths:
        remedies = () if recipe.family is BEHIND_NOISE else BY_SMOOTHING
        base = Recipe(closed=recipe.closed, smooth="auto", keep_ends=recipe.keep_ends)

    def rebuild(value: str) -> Curve:
        change: dict[str, Any] = {remedies[0].name: value, "alpha": None}
        return replace(base, **change).curve(feature)

    note = warning(curve, rebuild, space=feature.space, remedies=remedies)
    # With times there is no other curve to offer, and a loop that all have is in the recording.
    if note is None or (warning is loop_warning and feature.time_column and not note.options):
        return []
    replaced = replace(recipe, closed=False, keep_ends=False).marked()
    if note.options and base is not recipe:
        return [f"{note.marked} (in place of {replaced})"]
    return [note.marked]


_KINDS: dict[str, Callable[[Feature, Curve, Recipe], list[str]]] = {
    "more curves were smoothed, each by its own noise": _noise,
    "more curves have near twins or stray rows": _oddities,
    "more curves have loops; batten info counts them": _loops,
    "more curves stray far from their points": _excursions,
}
"""By what is said in place of any more such notes."""
