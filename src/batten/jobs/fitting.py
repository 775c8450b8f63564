"""A curve for each line."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from batten.errors import BattenError, warn
from batten.features.deriving import with_curve
from batten.features.feature import Feature
from batten.features.times import with_mended_times
from batten.geometry.curve import Curve
from batten.geometry.planar.biarcs import to_arcs
from batten.jobs.labels import label, naming_line
from batten.jobs.loops import LoopNotes
from batten.jobs.recipe import Recipe
from batten.messages import option


def fit_features(
    features: Sequence[Feature], recipe: Recipe, arcs: float | None = None
) -> Iterator[Feature]:
    """Each line with its curve, in order, and a note for the first few curves that have loops.

    With `arcs`, each is made of lines and circular arcs that stay so near to it.
    """
    loops = LoopNotes(recipe)
    for index in range(len(features)):
        with naming_line(features, index):
            line = with_mended_times(features[index])
            fitted = fit_feature(line, recipe)
            which = f"{label(features, index)}: " if len(features) > 1 else ""
            loops.check(which, line, recipe.curve(fitted))
            fitted = fitted if arcs is None else _as_arcs(fitted, recipe.curve(fitted), arcs)
        yield fitted


def _as_arcs(line: Feature, curve: Curve, tolerance: float) -> Feature:
    if line.space.unit:
        raise BattenError(f"{option('arcs', ...)} is for plane curves, not for lines on the ground")
    if line.columns:
        warn(f"arcs have other points, so these are left out: {', '.join(line.columns)}")
    return with_curve(line, to_arcs(curve, tolerance))


def note_left_out(columns: Iterable[str]) -> None:
    warn(f"the points are not on the curve, so these are left out: {', '.join(columns)}")


def fit_feature(feature: Feature, recipe: Recipe) -> Feature:
    """A line with its `curve`. If it keeps its columns, they have a row for each of the nodes."""
    feature = with_mended_times(feature)
    curve = recipe.curve(feature)
    points, columns = feature.points, feature.columns
    if recipe.ends == "guide" and feature.curve is None:
        points, columns = points[1:-1], {name: column[1:-1] for name, column in columns.items()}
    if columns and (not recipe.family.interpolates or len(points) != len(curve.nodes)):
        note_left_out(columns)
        columns = {}
    return replace(feature, points=points, curve=curve, closed=curve.closed, columns=columns)
