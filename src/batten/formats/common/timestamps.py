"""Times as ISO 8601 text, the form that GPX and GeoJSON give them."""

from datetime import UTC, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

TIME_TYPE = "datetime64[us]"


def parse_time(text: str) -> datetime:
    """The time in UTC, without a zone; one that names no zone is taken as UTC already.

    >>> parse_time("2024-05-01T12:00:00+02:00")
    datetime.datetime(2024, 5, 1, 10, 0)
    """
    time = datetime.fromisoformat(text.strip())
    try:
        return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
    except OverflowError:
        raise ValueError(f"{text!r} is outside the years 1 to 9999") from None


def format_times(times: NDArray[Any]) -> list[str | None]:
    """UTC text with no more decimals than it needs, and `None` for a missing time."""
    texts = np.datetime_as_string(times.astype(TIME_TYPE)).tolist()
    return [None if text == "NaT" else text.rstrip("0").rstrip(".") + "Z" for text in texts]
