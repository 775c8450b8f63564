"""Times as ISO 8601 text, the form that GPX and GeoJSON give them."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

TIME_TYPE = "datetime64[us]"

_END_OF_DAY = re.compile(r"(?<=[T ])24(?=:00:00(?!\.0*[1-9]))")
_LEAP_SECOND = re.compile(r"(?<=[T ]\d\d:\d\d:)60")
_UNIX_SECONDS = (9e8, 4.2e9)  # From 1998 to 2103.


def parse_time(text: str) -> datetime:
    """The time in UTC, without a zone; one that names no zone is taken as UTC already.

    >>> parse_time("2024-05-01T12:00:00+02:00")
    datetime.datetime(2024, 5, 1, 10, 0)
    """
    try:
        time = _from_iso(text.strip())
        return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
    except OverflowError:
        raise ValueError(f"{text!r} is outside the years 1 to 9999") from None


def _from_iso(text: str) -> datetime:
    """Also 24:00:00 and a leap second, for which Python has no place."""
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        text, hours = _END_OF_DAY.subn("23", text)
        text, seconds = _LEAP_SECOND.subn("59", text)
        return datetime.fromisoformat(text) + timedelta(hours=hours, seconds=seconds)


def unix_rate(column: NDArray[Any]) -> int:
    """How many of these numbers make a second, if all can be Unix times of our era; else 0."""
    if column.dtype.kind not in "fiu" or not len(
        known := np.ma.masked_invalid(column).compressed()
    ):
        return 0
    first, last = float(known.min()), float(known.max())
    low, high = _UNIX_SECONDS
    return next((r for r in (1, 10**3, 10**6, 10**9) if low * r < first and last < high * r), 0)


def format_times(times: NDArray[Any]) -> list[str | None]:
    """UTC text with no more decimals than it needs, and `None` for a missing time."""
    texts = np.datetime_as_string(times.astype(TIME_TYPE)).tolist()
    return [None if text == "NaT" else text.rstrip("0").rstrip(".") + "Z" for text in texts]
