"""Each method's curve through the lines of a file, measured side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from batten.arrays import Bools
from batten.errors import BattenError, warn
from batten.features.feature import Feature
from batten.geometry.curve import Curve
from batten.jobs.labels import label, listed
from batten.jobs.recipe import Recipe
from batten.quality.comparison import (
    Arguments,
    Comparison,
    Row,
    best_of,
    method_arguments,
    try_method,
)
from batten.quality.measures import assess_in


def lines_of_points(features: Sequence[Feature]) -> list[Feature]:
    """The features that are to be fitted. Exact curves are left out, with a note."""
    exact = [label(features, i) for i, line in enumerate(features) if line.curve is not None]
    if len(exact) == len(features):
        raise BattenError(
            "this input holds exact curves, which leave no method to choose; "
            "batten info measures them"
        )
    if exact:
        warn(f"left out, since an exact curve leaves no method to choose: {listed(exact)}")
    return [line for line in features if line.curve is None]


def compare_features(
    features: Sequence[Feature], recipe: Recipe, methods: Sequence[str] | None = None
) -> Iterator[Comparison]:
    """A comparison for each line, with the recipe's degree, knots and closure."""
    for feature in features:
        yield _compare(feature, recipe, methods)


def _compare(feature: Feature, recipe: Recipe, methods: Sequence[str] | None) -> Comparison:
    def build(arguments: Arguments, rows: Bools) -> Curve:
        line = replace(feature, points=feature.points[rows], columns={})
        knots = recipe.knots if "knots" in arguments else None
        return replace(
            recipe, method=arguments["method"], degree=arguments.get("degree"), knots=knots
        ).curve(line)

    trials = method_arguments(methods, recipe.degree or 3, recipe.closed, recipe.knots)
    measure = partial(assess_in, space=feature.space)
    points = feature.space.embed(feature.points)
    return Comparison(tuple(try_method(arguments, build, points, measure) for arguments in trials))


def best_for_all(comparisons: Sequence[Comparison]) -> Row | None:
    """The first line's row for the one method that suits all the lines best."""
    return best_of(zip(*comparisons, strict=True))
