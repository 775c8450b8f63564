"""The main job on a pandas or Dask data frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from batten.errors import BattenError, check_choice
from batten.extras import needs_extra
from batten.features.columns import Column
from batten.features.names import distinct
from batten.formats.common.options import ReadOptions
from batten.geometry.spline.curve_rows import CurveRows
from batten.jobs.recipe import Recipe
from batten.jobs.resample.sampling import Sampling
from batten.jobs.resample.tables import Piece, TableJob, plan_job
from batten.jobs.skipping import ERRORS

with needs_extra("dask", "resample_frame"):
    import pandas as pd

_ORDER = "__batten_order__"
_PARTITION_BITS = 40
_LONE = "a curve needs at least 2 different points"


def resample_frame(
    frame: Any,
    count: int | None = None,
    *,
    by: str,
    columns: str | Sequence[str] | None = None,
    step: float | None = None,
    max_step: float | None = None,
    tolerance: float | None = None,
    time: str | None = None,
    measures: str | Sequence[str] = (),
    angles: str | Sequence[str] = (),
    errors: str = "raise",
    **options: Any,
) -> Any:
    """Even samples of each curve in a Dask or pandas data frame, with its other columns.

    The result is a frame of the same kind: the coordinates, the carried columns, the measured ones,
    and the id. For Dask nothing is computed yet, and the curves come in no particular order.

    Args:
        frame: One point a row. A curve's rows are in order, but may lie anywhere in the frame.
        count, step, max_step, tolerance: As for `Curve.resample`.
        by: The column that says which curve each row belongs to.
        columns: The coordinates, if their names do not show it. For longitude and latitude,
            distances are metres over the ground.
        time: A column of times, to be the curves' parameter.
        measures: Columns to add, such as "distance", "heading" or "curvature".
        angles: Columns that wrap, such as "yaw" or "yaw:deg".
        errors: A bad curve will "raise", or with "skip" come out as one row with no coordinates,
            and the reason in a last column, `skipped`.
        options: `spline`, `closed`, and the spline's own, such as `method` or `degree`.

    >>> frame = pd.DataFrame({"id": [7, 7], "x": [0, 3], "y": [0, 4], "load": [10, 20]})
    >>> resample_frame(frame, 3, by="id").round(9)
         x    y  load  id
    0  0.0  0.0  10.0   7
    1  1.5  2.0  15.0   7
    2  3.0  4.0  20.0   7
    """
    check_choice("errors", errors, ERRORS)
    lazy = hasattr(frame, "map_partitions")
    if not isinstance(frame._meta if lazy else frame, pd.DataFrame):
        raise BattenError(f"frame must be a Dask or pandas data frame; got {type(frame).__name__}")
    if by is None or (count is None) + (step is None) + (max_step is None) != 2:
        raise BattenError("give by, and exactly one of count, step and max_step")
    for name in options.keys() - vars(Recipe()).keys():
        raise BattenError(f"a curve's options are {', '.join(vars(Recipe()))}; got {name}")
    sampling = Sampling(
        count, step, max_step, tolerance=tolerance, measures=_names(measures), angles=_names(angles)
    )
    names, types = [*map(str, frame.columns)], [_numpy_type(dtype) for dtype in frame.dtypes]
    job = plan_job(names, types, ReadOptions(columns, time, by), Recipe(**options), sampling)
    work = _Work(job, types, skip=errors == "skip")
    if not lazy:
        return work(frame)
    # A shuffle keeps no order, so each row takes its place along.
    numbered = frame.map_partitions(_numbered, meta=_numbered(frame._meta))
    shuffled = numbered.shuffle(on=frame.columns[job.roles.by], ignore_index=True)
    return shuffled.map_partitions(work.in_order, meta=work(frame._meta), clear_divisions=True)


@dataclass(frozen=True)
class _Work:
    """A `TableJob` on a pandas frame that holds whole curves."""

    job: TableJob
    types: list[np.dtype[Any]]
    skip: bool

    def in_order(self, frame: Any) -> Any:
        return self(frame.sort_values(_ORDER).drop(columns=_ORDER))

    def __call__(self, frame: Any) -> Any:
        ranks = pd.factorize(frame.iloc[:, self.job.roles.by])[0]
        if (ranks < 0).any():
            raise BattenError(
                f"a row has no {frame.columns[self.job.roles.by]!r}, so it belongs to no curve; "
                "give it one, or drop the row"
            )
        frame = frame.take(np.argsort(ranks, kind="stable"))
        pieces = self.job.run(
            lambda place: _as_column(frame.iloc[:, place], self.types[place]),
            CurveRows.of(np.bincount(ranks)),
            stop=not self.skip,
        )
        return pd.concat([self._frame(frame, piece) for piece in pieces], ignore_index=True)

    def _frame(self, source: Any, piece: Piece) -> Any:
        ids = source.iloc[:, self.job.roles.by]
        reasons = dict(sorted((piece.failures | dict.fromkeys(piece.lone, _LONE)).items()))
        if reasons and not self.skip:
            row, reason = next(iter(reasons.items()))
            raise BattenError(f'curve {str(ids.iloc[row])!r}: {reason} (errors="skip" marks it)')
        # A skipped curve has the labels of its first row, so that no column changes its type.
        gaps = np.searchsorted(piece.rows, list(reasons))
        rows = np.insert(piece.rows, gaps, list(reasons))
        samples = np.insert(np.arange(len(piece.rows)), gaps, -1)
        columns = []
        for name, place, dtype in self.job.fields:
            own = None if place is None else source.iloc[:, place].array
            if own is not None and dtype is None:
                columns.append(own.take(rows))
                continue
            column = pd.Series(
                pd.api.extensions.take(piece.columns[name], samples, allow_fill=True)
            )
            zone = getattr(getattr(own, "dtype", None), "tz", None)
            columns.append(column.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else column)
        columns.append(ids.array.take(rows))
        if self.skip:
            listed = pd.array(list(reasons.values()), dtype="string")
            columns.append(
                listed.take(np.where(samples < 0, np.cumsum(samples < 0) - 1, -1), allow_fill=True)
            )
        last = [ids.name, *["skipped"] * self.skip]
        names = distinct([*last, *(one.name for one in self.job.fields)])
        return pd.DataFrame(dict(zip(names[len(last) :] + last, columns, strict=True)))


def _names(names: str | Sequence[str]) -> tuple[str, ...]:
    return tuple(names.split(",") if isinstance(names, str) else names)


def _numbered(frame: Any, partition_info: dict[str, int] | None = None) -> Any:
    first = max(partition_info["number"], 0) << _PARTITION_BITS if partition_info else 0
    return frame.assign(**{_ORDER: first + np.arange(len(frame))})


def _numpy_type(dtype: Any) -> np.dtype[Any]:
    """By the type alone, since a lazy frame shows no values."""
    if dtype.kind == "M":
        return np.dtype("M8[ns]" if "ns" in str(dtype) else "M8[us]")
    return np.dtype({"f": float, "i": np.int64, "u": np.int64}.get(dtype.kind, object))


def _as_column(series: Any, dtype: np.dtype[Any]) -> Column:
    if dtype.kind == "M":
        return np.asarray(pd.to_datetime(series, utc=True).dt.tz_localize(None), dtype)
    return np.array(series if dtype.kind == "O" else series.to_numpy(float, na_value=np.nan))
