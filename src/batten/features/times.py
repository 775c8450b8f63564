"""Columns of times, as the parameter of a curve and back."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from batten.arrays import Floats
from batten.errors import BattenError
from batten.features.feature import Feature

_LAST_EXACT_INTEGER = 2**53


def is_stamp(column: NDArray[Any]) -> bool:
    """Whether a column holds dates, or integers so large that they can only be nanoseconds."""
    if column.dtype.kind in "iu":
        return bool(column.max() > _LAST_EXACT_INTEGER)
    return column.dtype.kind == "M"


def seconds_since(stamps: NDArray[Any], origin: Any) -> Floats:
    """The subtraction is exact, so no digit is lost to the size of the stamps. NaT gives NaN."""
    if stamps.dtype.kind == "M":
        return np.asarray((stamps - origin) / np.timedelta64(1, "s"))
    return np.asarray((stamps - origin).astype(np.int64) / 1e9)


def stamps_after(stamps: NDArray[Any], seconds: Floats) -> NDArray[Any]:
    """Stamps moved on by some seconds: to the nanosecond, or for coarser dates the microsecond."""
    if stamps.dtype.kind != "M":
        return np.asarray(stamps + np.rint(seconds * 1e9).astype(np.int64).astype(stamps.dtype))
    unit, rate = ("ns", 1e9) if np.datetime_data(stamps.dtype)[0] == "ns" else ("us", 1e6)
    return np.asarray(stamps + np.rint(seconds * rate).astype(f"timedelta64[{unit}]"))


def times_of(feature: Feature, *, closed: bool) -> Floats | None:
    """The parameters that a feature's time column gives: for stamps, seconds from the first."""
    name = feature.time_column
    if not name:
        return None
    if name not in feature.columns:
        raise BattenError(f"there is no column {name!r} to take times from")
    column = feature.columns[name]
    if column.dtype.kind not in "fiuM":
        raise BattenError(
            f"the column {name!r} holds text such as {str(column[0])!r}; times are numbers, "
            "or dates written as 2024-05-01T12:00:00"
        )
    times = seconds_since(column, column[0]) if is_stamp(column) else column.astype(float)
    _check_times(times, column, feature)
    if closed and not np.array_equal(feature.points[0], feature.points[-1]):
        raise BattenError(
            "a closed curve with times needs the time of its return: "
            "end with a row that repeats the first point"
        )
    return times


def _check_times(times: Floats, column: NDArray[Any], feature: Feature) -> None:
    place = f"the column {feature.time_column!r}"
    if not np.isfinite(times).all():
        raise BattenError(f"{place} has no time for point {np.isfinite(times).argmin() + 1}")
    steps = np.diff(times)
    moves = np.diff(feature.points, axis=0).any(axis=1)
    for row in np.flatnonzero((steps < 0) | ((steps == 0) & moves))[:1]:
        raise BattenError(
            f"times must increase, but {place} has {column[row + 1]} for point {row + 2}, "
            f"after {column[row]}"
        )
