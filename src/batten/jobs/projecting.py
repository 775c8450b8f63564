"""For each point of a file, the nearest place on the curves of another."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.features.columns import Column
from batten.features.deriving import with_columns
from batten.features.feature import Feature
from batten.features.space import Space
from batten.geometry.curve import Curve
from batten.jobs.fitting import fit_features
from batten.jobs.quantities import Columns, Samples
from batten.jobs.recipe import Recipe


def project_features(
    queries: Sequence[Feature], lines: Sequence[Feature], recipe: Recipe
) -> Iterator[Feature]:
    """Each of `queries`, with columns that say where its points are beside the `lines`."""
    kinds = dict.fromkeys(map(_kind, [*lines, *queries]))
    if len(kinds) > 1:
        raise BattenError(f"the curve and the points must be alike; they are {' and '.join(kinds)}")
    curves = [recipe.curve(line) for line in fit_features(lines, recipe)]
    names = np.array([line.name or str(number) for number, line in enumerate(lines, 1)])
    for query in queries:
        points = query.space.embed(query.points)
        best: dict[str, Column] = {**_nearest(curves[0], points, query.space)}
        owners = np.zeros(len(points), int)
        for index, curve in enumerate(curves[1:], 1):
            found = _nearest(curve, points, query.space)
            nearer = found["gap"] < best["gap"]
            best = {name: np.where(nearer, found[name], best[name]) for name in best}
            owners[nearer] = index
        if len(curves) > 1:
            best["nearest_curve"] = names[owners]
        yield with_columns(replace(query, curve=None), best)


def _kind(feature: Feature) -> str:
    return feature.space.describe(feature.points.shape[1])


def _nearest(curve: Curve, points: Floats, space: Space) -> Columns:
    found = curve.by_length().project(points)
    there = Samples(curve, curve._spans.locate(found.parameter), space)
    nearest, gap = found.point.reshape(points.shape), space.distance(found.gap)
    columns, place = {"along": found.along}, space.coordinates(nearest)
    if place.shape[1] == 2:
        (x, y), away = there.tangents.T, there.level(points - nearest)
        flat = curve.dimension == 2
        columns["offset"] = (
            found.offset if flat else np.copysign(gap, x * away[:, 1] - y * away[:, 0])
        )
    names = (f"nearest_{axis}" for axis in space.axes(place.shape[1]))
    return (
        columns
        | {"gap": gap, "parameter": found.parameter}
        | dict(zip(names, place.T, strict=True))
    )
