"""A curve for each line."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from batten.errors import warn
from batten.features.feature import Feature
from batten.jobs.labels import label
from batten.jobs.loops import LoopNotes
from batten.jobs.recipe import Recipe
from batten.jobs.skipping import Skips


def fit_features(
    features: Sequence[Feature], recipe: Recipe, skips: Skips | None = None
) -> Iterator[Feature]:
    """Each line with its curve, in order, and a note for the first few curves that have loops."""
    skips, loops, done = skips or Skips(), LoopNotes(recipe), 0
    for index in range(len(features)):
        with skips.attempt(features, index):
            yield fit_and_check(features, index, loops)
            done += 1
    skips.finish(done)


def fit_and_check(features: Sequence[Feature], index: int, loops: LoopNotes) -> Feature:
    """One of several lines with its curve, which is searched for loops."""
    fitted = fit_feature(features[index], loops.recipe)
    which = f"{label(features, index)}: " if len(features) > 1 else ""
    loops.check(which, features[index], loops.recipe.curve(fitted))
    return fitted


def note_left_out(columns: Iterable[str]) -> None:
    warn(f"the points are not on the curve, so these are left out: {', '.join(columns)}")


def fit_feature(feature: Feature, recipe: Recipe) -> Feature:
    """A line with its `curve`. If it keeps its columns, they have a row for each of the nodes."""
    curve = recipe.curve(feature)
    points, columns = feature.points, feature.columns
    if recipe.ends == "guide" and feature.curve is None:
        points, columns = points[1:-1], {name: column[1:-1] for name, column in columns.items()}
    if columns and (not recipe.family.interpolates or len(points) != len(curve.nodes)):
        note_left_out(columns)
        columns = {}
    return replace(feature, points=points, curve=curve, closed=curve.closed, columns=columns)
