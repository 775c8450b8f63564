"""Columns of times, as the parameter of a curve and back."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from batten.arrays import Bools, Floats
from batten.errors import BattenError, warn
from batten.features.columns import PLAIN, Column, Traits, are_missing, as_numbers
from batten.features.feature import Feature
from batten.messages import option

LAST_EXACT_INTEGER = 2**53


def is_stamp(column: Column, traits: Traits = PLAIN) -> bool:
    """Whether a column holds dates, durations, or integers so large as to be nanoseconds."""
    if column.dtype.kind in "iu":
        return traits.stamps or bool(len(column) and column.max() > LAST_EXACT_INTEGER)
    return column.dtype.kind in "Mm"


def seconds_since(stamps: Column, origin: Any) -> Floats:
    """The subtraction is exact, so no digit is lost to the size of the stamps. NaT gives NaN."""
    if stamps.dtype.kind in "Mm":
        return np.asarray((stamps - origin) / np.timedelta64(1, "s"))
    return as_numbers((stamps - origin).astype(np.int64)) / 1e9


def stamps_after(stamps: Column, seconds: Floats) -> Column:
    """Stamps moved on by some seconds: to the nanosecond, or for coarser dates the microsecond."""
    if stamps.dtype.kind in "Mm":
        unit, rate = ("ns", 1e9) if np.datetime_data(stamps.dtype)[0] == "ns" else ("us", 1e6)
        return np.asarray(stamps + np.rint(seconds * rate).astype(f"timedelta64[{unit}]"))
    unknown = np.isnan(seconds)
    moves = np.rint(np.where(unknown, 0.0, seconds) * 1e9).astype(np.int64).astype(stamps.dtype)
    return np.ma.masked_array(stamps + moves, unknown) if unknown.any() else stamps + moves


def with_time_column(features: Sequence[Feature], time: str | int) -> list[Feature]:
    """For lines that name their own columns, as those of a GPX file do."""
    names = dict.fromkeys(name for feature in features for name in feature.columns)
    if not isinstance(time, str) or time not in names:
        raise BattenError(
            f"{option('time', ...)} names the column {time!r}, "
            f"but this file has {', '.join(names) or 'only coordinates'}"
        )
    return [replace(feature, time_column=time) for feature in features]


def times_of(feature: Feature, *, closed: bool) -> Floats | None:
    """The parameters that a feature's time column gives: for stamps, seconds from the first."""
    if not feature.time_column:
        return None
    times = _as_times(with_mended_times(feature))
    if closed and not np.array_equal(feature.points[0], feature.points[-1]):
        raise BattenError(
            "a closed curve with times needs the time of its return: "
            "end with a row that repeats the first point"
        )
    return times


def with_mended_times(feature: Feature) -> Feature:
    """A point whose time is missing, or is that of another place, gets one by its distance.

    A logger that stamps whole seconds gives many such points. Times that run back are an error.
    """
    if not (name := feature.time_column) or feature.curve is not None:
        return feature
    times, column = _as_times(feature), feature.columns[name]
    if (np.diff(times) > 0).all() and np.isfinite(times[[0, -1]]).all():
        return feature
    chords = np.linalg.norm(np.diff(feature.space.embed(feature.points), axis=0), axis=1)
    along = np.append(0.0, np.cumsum(chords))
    trusted = _trusted(times, along, feature)
    if trusted.all():
        return feature
    mended, count = _between(times, along, trusted), int((~trusted).sum())
    first = int(trusted.argmin())
    cause = "repeats another's time" if np.isfinite(times[first]) else "has no time"
    more = f" (the first of {count:,} such points)" if count > 1 else ""
    warn(f"in {name!r}, point {first + 1} {cause}{more}; it gets one from its neighbours")
    if is_stamp(column, feature.traits.get(name, PLAIN)):
        before = np.maximum.accumulate(np.where(trusted, np.arange(len(times)), trusted.argmax()))
        mended = np.asarray(stamps_after(column[before], mended - times[before]))
    traits = {**feature.traits, name: replace(feature.traits.get(name, PLAIN), arrow_type=None)}
    return replace(feature, columns={**feature.columns, name: mended}, traits=traits)


def _as_times(feature: Feature) -> Floats:
    name = feature.time_column
    if name not in feature.columns:
        raise BattenError(f"there is no column {name!r} to take times from")
    column = feature.columns[name]
    if column.dtype.kind not in "fiuMm":
        raise BattenError(
            f"the column {name!r} holds text such as {str(column[0])!r}; times are numbers, "
            "or dates written as 2024-05-01T12:00:00"
        )
    if is_stamp(column, feature.traits.get(name, PLAIN)):
        return seconds_since(column, column[are_missing(column).argmin()])
    return as_numbers(column)


def _trusted(times: Floats, along: Floats, feature: Feature) -> Bools:
    """Of points that share a time, those at the first place; or at the line's end, the last."""
    column, place = feature.columns[feature.time_column], f"the column {feature.time_column!r}"
    known = np.flatnonzero(np.isfinite(times))
    times, along = times[known], along[known]
    for at in np.flatnonzero(np.diff(times) < 0)[:1]:
        raise BattenError(
            f"times must increase, but {place} has {column[known[at + 1]]} for point "
            f"{known[at + 1] + 1}, after {column[known[at]]}"
        )
    if len(known) < 2:
        row = int(len(known) and known[0] == 0)
        raise BattenError(f"{place} has no time for point {row + 1}, and too few to find one from")
    if times[0] == times[-1]:
        raise BattenError(f"times must increase, but {place} has only {column[known[0]]}")
    keepers = np.where(times == times[-1], len(times) - 1, np.searchsorted(times, times))
    trusted = np.zeros(len(column), np.bool_)
    trusted[known] = along == along[keepers]
    return trusted


def _between(times: Floats, along: Floats, trusted: Bools) -> Floats:
    """At a steady speed between the trusted points, and at the mean speed beyond them."""
    # The trace of the row's number keeps apart the times of points at one place.
    along = along + np.arange(len(along)) * (1e-6 * (along[-1] or 1.0) / len(along))
    known, at = times[trusted], along[trusted]
    beyond = (along - np.clip(along, at[0], at[-1])) * ((known[-1] - known[0]) / (at[-1] - at[0]))
    return np.where(trusted, times, np.interp(along, at, known) + beyond)
