"""The facts about each curve of a file."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.features.feature import Feature
from batten.geometry import ground
from batten.geometry.curve import Curve
from batten.jobs.labels import naming_line
from batten.jobs.recipe import Recipe
from batten.quality.measures import MEASURES, assess, assess_on_ground

_GROUND_SAMPLES = 4096


def describe_features(features: Sequence[Feature], recipe: Recipe) -> Iterator[dict[str, Any]]:
    """For each line, its facts by name, as the types that JSON has."""
    for index, feature in enumerate(features):
        with naming_line(features, index):
            yield _describe(feature, recipe)


def _describe(feature: Feature, recipe: Recipe) -> dict[str, Any]:
    curve = recipe.curve(feature)
    measures = assess_on_ground(curve) if feature.geographic else assess(curve)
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
        "bounds": (_degree_bounds(curve) if feature.geographic else curve.bounds).tolist(),
        **{name: getattr(measures, name) for name in MEASURES},
    }


def _degree_bounds(curve: Curve) -> Floats:
    """From samples. Across the antimeridian the highest longitude runs on past 180."""
    parameters = np.union1d(curve.nodes, np.linspace(*curve.domain, _GROUND_SAMPLES))
    degrees = ground.to_degrees(curve(parameters))
    longitudes = np.unwrap(degrees[:, 0], period=360)
    west = (float(longitudes.min()) + 180) % 360 - 180
    east = west + float(np.ptp(longitudes))
    if east - west >= 360:
        west, east = -180, 180
    return np.array([[west, degrees[:, 1].min()], [east, degrees[:, 1].max()]])
