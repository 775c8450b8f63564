"""For each point of a file, the nearest place on the curves of another."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.features.feature import Feature
from batten.formats.tables.cells import Column
from batten.geometry import ground
from batten.geometry.curve import Curve
from batten.jobs.fitting import fit_features
from batten.jobs.labels import in_curve_space, with_columns
from batten.jobs.quantities import Columns, Samples
from batten.jobs.recipe import Recipe

_MEAN_RADIUS = ground.EQUATORIAL_RADIUS * (1 - ground.FLATTENING / 3)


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
        points = in_curve_space(query)
        best: dict[str, Column] = {**_nearest(curves[0], points, query.geographic)}
        owners = np.zeros(len(points), int)
        for index, curve in enumerate(curves[1:], 1):
            found = _nearest(curve, points, query.geographic)
            nearer = found["gap"] < best["gap"]
            best = {name: np.where(nearer, found[name], best[name]) for name in best}
            owners[nearer] = index
        if len(curves) > 1:
            best["nearest_curve"] = names[owners]
        yield with_columns(replace(query, curve=None), best)


def _kind(feature: Feature) -> str:
    return "in degrees" if feature.geographic else f"{feature.points.shape[1]}D"


def _nearest(curve: Curve, points: Floats, geographic: bool) -> Columns:
    found = curve.by_length().project(points)
    there = Samples(curve, curve._spans.locate(found.parameter), geographic)
    columns = {"along": found.along}
    if geographic:
        gap = 2 * _MEAN_RADIUS * np.arcsin(np.minimum(found.gap / (2 * _MEAN_RADIUS), 1))
        (east, north), away = there.tangents.T, there.level(points - found.point)
        columns["offset"] = np.copysign(gap, east * away[:, 1] - north * away[:, 0])
        longitude, latitude = ground.to_degrees(found.point).T
        place = {"nearest_longitude": longitude, "nearest_latitude": latitude}
    else:
        gap, place = found.gap, there.components("nearest", found.point.reshape(points.shape))
        if curve.dimension == 2:
            columns["offset"] = found.offset
    return columns | {"gap": gap, "parameter": found.parameter} | place
