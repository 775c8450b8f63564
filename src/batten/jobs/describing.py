"""The facts about each curve of a file."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from batten.errors import BattenError
from batten.features.feature import Feature
from batten.geometry.curve import Curve
from batten.jobs.labels import naming_line
from batten.jobs.recipe import Recipe
from batten.quality.measures import MEASURES, assess_in


def describe_features(features: Sequence[Feature], recipe: Recipe) -> Iterator[dict[str, Any]]:
    """For each line, its facts by name, as the types that JSON has."""
    for index, feature in enumerate(features):
        with naming_line(features, index):
            yield _describe(feature, recipe)


def _describe(feature: Feature, recipe: Recipe) -> dict[str, Any]:
    curve = recipe.curve(feature)
    measures = assess_in(curve, feature.space)
    return {
        "name": feature.name,
        "points": len(feature.points),
        "dimension": feature.points.shape[1],
        "geographic": feature.geographic,
        "columns": list(feature.columns),
        "made_by": None if feature.curve is not None else recipe.python(feature),
        "closed": curve.closed,
        "degree": curve.degree,
        "rational": curve.weights is not None,
        "control_points": len(curve.control_points),
        "domain": list(curve.domain),
        "bounds": feature.space.bounds(curve).tolist(),
        **{name: getattr(measures, name) for name in MEASURES},
        **_enclosed(curve, feature),
        "unit": feature.unit or feature.space.unit,
    }


def _enclosed(curve: Curve, feature: Feature) -> dict[str, Any]:
    """The area and the centroid, as far as the curve has them."""
    facts: dict[str, Any] = {"area": None, "centroid": None}
    if feature.space.map_plane(feature.points) is None:
        with suppress(BattenError):
            facts["area"] = curve.area
            facts["centroid"] = curve.centroid.tolist()
    return facts
