"""A curve for each line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from batten.errors import warn
from batten.formats.feature import Feature
from batten.jobs.lines import label, naming
from batten.jobs.loops import loop_note
from batten.jobs.recipe import Recipe

_MOST_LOOP_NOTES = 3


def fit_features(features: Sequence[Feature], recipe: Recipe) -> Iterator[Feature]:
    """Each line with its curve, in order, and a note for the first few curves that have loops."""
    looped = 0
    for index, feature in enumerate(features):
        with naming(features, index):
            fitted = fit_feature(feature, recipe)
        if looped <= _MOST_LOOP_NOTES and (
            note := loop_note(feature, recipe.curve(fitted), recipe)
        ):
            looped += 1
            which = f"{label(features, index)}: " if len(features) > 1 else ""
            more = "more curves have loops; batten info counts them"
            warn(which + note if looped <= _MOST_LOOP_NOTES else more)
        yield fitted


def fit_feature(feature: Feature, recipe: Recipe) -> Feature:
    """A line with its `curve`. If it keeps its columns, they have a row for each of the nodes."""
    curve = recipe.curve(feature)
    points, columns = feature.points, feature.columns
    if recipe.ends == "guide" and feature.curve is None:
        points, columns = points[1:-1], {name: column[1:-1] for name, column in columns.items()}
    if columns and (recipe.spline == "control-polygon" or len(points) != len(curve.nodes)):
        warn(f"the points are not on the curve, so these are left out: {', '.join(columns)}")
        columns = {}
    return replace(feature, points=points, curve=curve, closed=curve.closed, columns=columns)
