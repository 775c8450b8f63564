"""The lines of any source as features, and results in the source's own form again."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from batten.errors import BattenError, UsageError, naming
from batten.features.columns import as_numbers, check_columns
from batten.features.feature import Feature, feature_of
from batten.features.sources import as_features
from batten.features.times import with_time_column
from batten.features.units import in_units
from batten.foreign import geometries_of, library_of
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import load_source
from batten.formats.reading import read_source
from batten.formats.tables.columns import find_column
from batten.formats.tables.features import to_features
from batten.formats.tables.gathering import to_table
from batten.geometry.curve import Curve
from batten.inputs import as_floats, as_points
from batten.jobs.sources.tables import TableSource, as_table
from batten.messages import option

TABLE_OPTIONS = ("columns", "time", "by", "split_gap")

Results = Sequence[Feature | None]
"""One for each line, or None where it is left out."""


class Lines(NamedTuple):
    """`restore` gives results the source's form, which may be `listed`, or `bare` of columns."""

    features: list[Feature]
    restore: Callable[[Results], Any]
    bare: bool = False
    listed: bool = False


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def kept(results: Results) -> list[Feature]:
    return [line for line in results if line is not None]


def as_lines(source: Any, options: ReadOptions, format: str | None = None) -> Lines:
    if is_path(source):
        return Lines(read_source(load_source(source), format, options), kept)
    source = source.compute() if hasattr(source, "map_partitions") else source
    if table := as_table(source, options):
        check_options(options, format, (*TABLE_OPTIONS, "units", "date_order"))
        features = to_features(table.frame.as_read(table.options), table.options)
        return Lines(in_units(features, options.units), partial(_as_table_like, table))
    check_options(options, format, ("time", "units"))
    lines = _of_geometries(source) or _of_features(source)
    if not lines.features:
        raise BattenError("the source holds no lines")
    timed = (
        lines.features if options.time is None else with_time_column(lines.features, options.time)
    )
    return lines._replace(features=in_units(timed, options.units))


def check_options(options: ReadOptions, format: str | None, known: Sequence[str]) -> None:
    """Refuse the options for reading that mean nothing for what is in memory already."""
    given = {"format": format, **vars(options), "lenient": None}
    for name, value in given.items():
        if value is not None and value is not False and name not in known:
            raise UsageError(f"{option(name, ...)} has no meaning for this source; leave it out")


def _as_table_like(source: TableSource, results: Results) -> Any:
    """The ids go by the name that they had."""
    table, names, by = to_table(kept(results)), source.frame.names, source.options.by
    if table.by is not None and by is not None:
        table = table.with_name(table.by, names[find_column(names, by, "by")])
    return source.restore(source.frame.native(table))


def _of_geometries(source: Any) -> Lines | None:
    if (features := as_features(source)) is None:
        return None
    import shapely

    from batten.features.geometries import are_points, coordinates, rebuilt

    single = library_of(source) == "shapely"
    geometries = [source] if single else geometries_of(source)

    def restore(results: Results) -> Any:
        lines = iter(results)
        if single and source.geom_type == "MultiPoint":
            return shapely.MultiPoint(coordinates(kept(results)[0]))
        if are_points(geometries):
            points = shapely.points(coordinates(kept(results)[0]))
            return list(points) if isinstance(source, list | tuple) else points
        made = [rebuilt(one, lines) for one in geometries]
        return made[0] if single else _holding(source, np.fromiter(made, object, len(made)))

    return Lines(features, restore, bare=True)


def _holding(source: Any, geometries: Any) -> Any:
    """A container like the source, with other geometries."""
    if not hasattr(source, "iloc"):
        return geometries if isinstance(source, np.ndarray) else list(geometries)
    if source.ndim == 1:
        crs = {"crs": source.crs} if hasattr(source, "crs") else {}
        return type(source)(geometries, index=source.index, name=source.name, **crs)
    result = source.copy()
    result[source.geometry.name] = _holding(source.geometry, geometries).array
    return result


def _of_features(source: Any) -> Lines:
    """Features, curves and arrays: one, or a sequence of them."""
    if isinstance(source, Iterable) and not hasattr(source, "__len__"):
        source = list(source)
    if not _holds_several(source):
        return Lines([_as_feature(source)], lambda results: _like(source, results[0]))
    items = list(source)

    def restore(results: Results) -> Any:
        if all(isinstance(item, Feature) for item in items):
            return kept(results)
        return [_like(item, result) for item, result in zip(items, results, strict=True)]

    features = []
    for number, item in enumerate(items, 1):
        with naming(f"curve {number}"):
            features.append(_as_feature(item))
    return Lines(features, restore, listed=True)


def _holds_several(source: Any) -> bool:
    if isinstance(source, np.ndarray) and source.dtype != object:
        return source.ndim == 3
    if not isinstance(source, Sequence | np.ndarray):
        return False
    if not len(source) or isinstance(first := source[0], Feature | Curve):
        return True
    return hasattr(first, "__len__") and (not len(first) or np.ndim(np.asarray(first, object)) > 1)


def _as_feature(item: Any) -> Feature:
    """Points that are not finite are left for the job, which may skip their line."""
    if isinstance(item, Curve):
        return feature_of(item)
    feature = item if isinstance(item, Feature) else Feature(item)
    points = as_floats(feature.points, "points")
    points = points[:, None] if points.ndim == 1 else points
    if points.ndim != 2 or not points.shape[1] or len(points) <= 3 < points.shape[1]:
        as_points(points, least=0)
    columns = {str(name): np.asanyarray(column) for name, column in feature.columns.items()}
    check_columns(columns, len(points))
    return replace(feature, points=points, columns=columns)


def _like(item: Any, result: Feature | None) -> Any:
    """For points, an array: the coordinates, and then any columns."""
    if isinstance(item, Feature):
        return result
    if result is None:
        return np.empty((0, *np.shape(item)[1:]))
    if result.columns:
        return np.column_stack([result.points, *map(as_numbers, result.columns.values())])
    scalar = item.scalar if isinstance(item, Curve) else np.ndim(item) == 1
    return result.points[:, 0] if scalar else result.points
