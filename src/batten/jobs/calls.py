"""The commands `resample` and `fit`, as functions."""

from collections.abc import Sequence
from typing import Any

from batten.errors import BattenError
from batten.features.feature import Feature
from batten.foreign import library_of
from batten.formats.common.options import ReadOptions
from batten.inputs import as_positive
from batten.jobs.fitting import fit_features
from batten.jobs.keywords import grouped, keywords_of
from batten.jobs.labels import usable_lines
from batten.jobs.recipe import Recipe
from batten.jobs.resample.driver import Job
from batten.jobs.resample.routes import Route
from batten.jobs.resample.sampling import Sampling
from batten.jobs.sources.lines import as_lines
from batten.messages import option

_GROUPS = Sampling, Recipe, ReadOptions, Route


@keywords_of(*_GROUPS)
def resample(source: Any, count: int | None = None, **options: Any) -> Any:
    """Even samples on a smooth curve through each line of a source, with its other columns.

    What goes in comes out. For longitude and latitude, every distance is in metres.

    Args:
        source: Points as an array, or a list of such; a `Curve`; a `Feature`, or a list of them; a
            pandas, Polars, Arrow or Dask table; a Shapely geometry; a GeoSeries or a GeoDataFrame.
            The path of a file gives a list of features.
        count: So many samples on each curve. Or give `step`, `max_step`, `flatten` or `at`.
        options: Those of the command, under the same names: `time`, `by`, `columns`, `method`,
            `smooth`, `closed`, `spacing`, `errors` and the rest. `measures` is `--with`. With
            `output`, the result goes to that file and nothing is returned.

    >>> resample([(0, 0), (3, 4)], step=2.5, measures="distance")
    array([[0. , 0. , 0. ],
           [1.5, 2. , 2.5],
           [3. , 4. , 5. ]])
    """
    return _run(source, {"count": count, **options}, as_typed=False)


@keywords_of(*_GROUPS)
def resample_frame(
    frame: Any,
    count: int | None = None,
    *,
    by: str,
    columns: str | Sequence[str] | None = None,
    **options: Any,
) -> Any:
    """`resample` for a Dask or pandas data frame, with a mark in the result for each bad curve.

    With `errors="skip"`, such a curve comes out as one row with no coordinates, and the reason is
    in a last column, `skipped`. On a cluster, nobody would see a warning.

    >>> import pandas as pd
    >>> frame = pd.DataFrame({"id": [7, 7], "x": [0, 3], "y": [0, 4], "load": [100, 200]})
    >>> resample_frame(frame, 3, by="id").round(9)
         x    y   load  id
    0  0.0  0.0  100.0   7
    1  1.5  2.0  150.0   7
    2  3.0  4.0  200.0   7
    """
    eager = frame._meta if hasattr(frame, "map_partitions") else frame
    if library_of(eager) not in ("pandas", "geopandas") or eager.ndim != 2:
        raise BattenError(f"frame must be a Dask or pandas data frame; got {type(frame).__name__}")
    if by is None:
        raise BattenError("give by, the column that says which curve each row belongs to")
    options |= {"count": count, "by": by, "columns": columns}
    return _run(frame, options, as_typed=True)


@keywords_of(Recipe, ReadOptions)
def fit(
    source: Any, *, format: str | None = None, arcs: float | None = None, **options: Any
) -> Feature | list[Feature]:
    """The lines of a source as features, each with its `curve`: one for a single line, else a list.

    A list gives a list, however short. The curve of a line in longitude and latitude lies on the
    ground, in Earth-centred metres.

    Args:
        source: As for `resample`.
        format: That of the source, if it is a file.
        arcs: Make each curve of lines and circular arcs that stay within this distance of it.
        options: Those of the command, for reading and for the curve, under the same names.

    >>> round(fit([(0, 0), (3, 4)]).curve.length, 9)
    5.0
    """
    recipe, reading = grouped(options, Recipe, ReadOptions)
    lines = as_lines(source, reading, format)
    recipe.check_suits(lines.features)
    if arcs is not None:
        as_positive(arcs, option("arcs"))
    fitted = list(fit_features(usable_lines(lines.features), recipe, arcs))
    return fitted if lines.listed or len(lines.features) > 1 else fitted[0]


def _run(source: Any, options: dict[str, Any], *, as_typed: bool) -> Any:
    sampling, recipe, reading, route = grouped(options, *_GROUPS)
    return route.run(source, reading, Job(recipe, sampling, route.errors), as_typed=as_typed)
