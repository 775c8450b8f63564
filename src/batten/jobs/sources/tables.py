"""Which library's table a source is, and a result in that library again."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from batten.foreign import coordinates_of, geometries_of, in_degrees, library_of
from batten.formats.common.options import ReadOptions
from batten.formats.tables.columns import find_column
from batten.jobs.sources import numpy_frame
from batten.jobs.sources.frames import Frame


class TableSource(NamedTuple):
    """`restore` takes a table that the frame has assembled, and gives the caller's own kind."""

    frame: Frame
    options: ReadOptions
    restore: Callable[[Any], Any] = lambda table: table


def as_table(source: Any, options: ReadOptions) -> TableSource | None:
    """None if the source is no table of points."""
    library = library_of(source)
    if library == "geopandas":
        from batten.features.geometries import are_points

        return _of_points(source, options) if are_points(geometries_of(source)) else None
    if library == "pandas" and source.ndim == 2:
        from batten.jobs.sources.pandas_frame import PandasFrame, with_index_as_columns

        return TableSource(PandasFrame(with_index_as_columns(source)), options)
    if library == "polars" and hasattr(source, "lazy"):
        return _of_polars(source, options)
    if hasattr(source, "__arrow_c_stream__") and (
        library == "pyarrow" or not hasattr(source, "dtype")
    ):
        from batten.jobs.sources.arrow_frame import ArrowFrame

        return TableSource(ArrowFrame(source), options)
    return _of_numpy(source, options)


def _of_numpy(source: Any, options: ReadOptions) -> TableSource | None:
    """A matrix is a table only if an option picks out columns. Its coordinates are all the rest."""
    named = isinstance(source, Mapping) or (isinstance(source, np.ndarray) and source.dtype.names)
    if not named:
        picks = options.columns, options.time, options.by, options.split_gap
        plain = isinstance(source, np.ndarray | list | tuple) and len(source)
        if all(one is None for one in picks) or not plain or np.ndim(source[0]) != 1:
            return None
        source = np.asanyarray(source)
    frame = numpy_frame.NumpyFrame.of(source)
    if not named and options.columns is None:
        picked = {"time": options.time, "by": options.by}.items()
        taken = {find_column(frame.names, one, name) for name, one in picked if one is not None}
        rest = [place + 1 for place in range(len(frame.names)) if place not in taken]
        options = replace(options, columns=rest)
    return TableSource(frame, options, partial(numpy_frame.like, source))


def _of_polars(source: Any, options: ReadOptions) -> TableSource:
    import polars as pl

    from batten.jobs.sources.arrow_frame import ArrowFrame

    eager = source.lazy().collect()

    def restore(table: Any) -> Any:
        result = pl.DataFrame(table)
        # Arrow has one type for both kinds of category.
        enums = {name: kind for name, kind in eager.schema.items() if kind == pl.Enum}
        result = result.cast({name: kind for name, kind in enums.items() if name in result.columns})
        return result.lazy() if isinstance(source, pl.LazyFrame) else result

    return TableSource(ArrowFrame(eager.to_arrow()), options, restore)


def _of_points(source: Any, options: ReadOptions) -> TableSource:
    """A GeoSeries or GeoDataFrame of points. Their coordinates stand in for the geometry."""
    import geopandas
    import pandas as pd

    from batten.jobs.sources.pandas_frame import PandasFrame, with_index_as_columns

    framed = source.ndim == 2
    name, points = source.geometry.name, coordinates_of(source, "the geometries")
    axes = ("longitude", "latitude", "height") if in_degrees(source) else "xyz"
    names = [f"geometry {axis}" for axis in axes[: points.shape[1]]]
    own = pd.DataFrame(source.drop(columns=name)) if framed else pd.DataFrame(index=source.index)
    others = with_index_as_columns(own).reset_index(drop=True)
    index = [level for level in others.columns if level not in own.columns]
    table = pd.concat([pd.DataFrame(points, columns=names), others], axis=1)

    def restore(result: Any) -> Any:
        axes = result.columns[: len(names)]
        geometry = geopandas.points_from_xy(*(result[axis] for axis in axes), crs=source.crs)
        result = result.drop(columns=axes).assign(**{name or "geometry": geometry})
        result = geopandas.GeoDataFrame(result, geometry=name or "geometry")
        result = result.set_index(index) if index else result
        return result if framed or result.shape[1] > 1 else result.geometry.rename(name)

    chosen = names[:2] if in_degrees(source) else names
    return TableSource(PandasFrame(table), replace(options, columns=chosen), restore)
