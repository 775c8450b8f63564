"""For each point of a file, the nearest place on the curves of another."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.features.columns import Column
from batten.features.deriving import with_columns
from batten.features.feature import Feature
from batten.features.space import Space
from batten.geometry.curve import Curve
from batten.jobs.fitting import fit_features
from batten.jobs.quantities import Columns, Samples
from batten.jobs.recipe import Recipe
from batten.messages import option


def project_features(
    queries: Sequence[Feature],
    lines: Sequence[Feature],
    recipe: Recipe,
    follow: float | None = None,
) -> Iterator[Feature]:
    """Each of `queries`, with columns that say where its points are beside the `lines`.

    A query that is followed stays with one curve: the one that it is nearest to on the whole.
    """
    kinds = dict.fromkeys(map(_kind, [*lines, *queries]))
    if len(kinds) > 1:
        raise BattenError(f"the curve and the points must be alike; they are {' and '.join(kinds)}")
    curves = [recipe.curve(line) for line in fit_features(lines, recipe)]
    names = np.array([line.name or str(number) for number, line in enumerate(lines, 1)])
    for query in queries:
        points = query.space.embed(query.points)
        best: dict[str, Column] = {**_nearest(curves[0], points, query.space, follow)}
        owners = np.zeros(len(points), int)
        for index, curve in enumerate(curves[1:], 1):
            found = _nearest(curve, points, query.space, follow)
            nearer = found["gap"] < best["gap"]
            if follow is not None:
                nearer[:] = found["gap"].sum() < best["gap"].sum()
            best = {name: np.where(nearer, found[name], best[name]) for name in best}
            owners[nearer] = index
        if follow is not None:
            _note_lag(best["along"], follow)
        if len(curves) > 1:
            best["nearest_curve"] = names[owners]
        yield with_columns(replace(query, curve=None), best)


def _note_lag(along: Column, follow: float) -> None:
    if len(held := np.flatnonzero(np.abs(np.diff(along)) >= follow * (1 - 1e-6))):
        warn(
            f"point {held[0] + 2} is as far from the last as {option('follow', follow)} allows "
            f"(the first of {len(held):,}), so its place may lag behind; give a longer distance"
        )


def _kind(feature: Feature) -> str:
    return feature.space.describe(feature.points.shape[1])


def _nearest(curve: Curve, points: Floats, space: Space, follow: float | None) -> Columns:
    found = curve.by_length().project(points, follow=follow)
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
