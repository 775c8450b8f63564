"""A column to and from the plain values, or the texts, that a file holds for its points."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from batten.errors import BattenError
from batten.features.columns import Column
from batten.formats.common.json_text import as_json
from batten.formats.common.timestamps import TIME_TYPE, format_times, parse_time
from batten.formats.tables.cells import text_column

MAX_COLUMNS = 200
"""The most values that the points of one line may have, since each costs a whole column."""

_LAST_EXACT_INTEGER = 2**53
_INTEGER = re.compile(r"[+-]?\d{1,300}")
_CODE = re.compile(r"0\d+$|.*_")  # `float` would take 001 and 1_2 for numbers.


def from_plain(values: Sequence[Any]) -> Column:
    """Python values, with None for a missing one. Text is a time if it is written as ISO 8601.

    >>> from_plain([1, None]), from_plain([2**53 + 1, None]).tolist()
    (array([ 1., nan]), [9007199254740993, None])
    """
    known = [value for value in values if value is not None]
    kinds, blanks = set(map(type, known)), len(known) < len(values)
    with suppress(OverflowError, ValueError):
        if kinds == {bool}:
            return _masked(values, np.bool_)
        if kinds == {int} and not (blanks and max(map(abs, known)) <= _LAST_EXACT_INTEGER):
            return _masked(values, np.int64)
        if kinds <= {int, float}:
            return np.array(values, dtype=np.float64)
        if kinds == {str} and all(":" in value for value in known):
            return np.array([value and parse_time(value) for value in values], dtype=TIME_TYPE)
    return text_column(["" if value is None else str(value) for value in values])


def from_texts(texts: Sequence[str]) -> Column:
    """Floats, unless they would lose digits; or text, if one is a word or a code such as 001."""
    known = [text for text in texts if text]
    if not any(map(_CODE.match, known)):
        with suppress(ValueError):
            numbers = np.array([float(text or "nan") for text in texts])
            large = np.any(np.abs(numbers) >= _LAST_EXACT_INTEGER)
            if large and all(map(_INTEGER.fullmatch, known)):
                return from_plain([int(text) if text else None for text in texts])
            return numbers
    return text_column(texts)


def from_time_texts(texts: Sequence[str]) -> Column:
    times = []
    for text in texts:
        try:
            times.append(parse_time(text) if text else None)
        except ValueError:
            raise BattenError(
                f"point {len(times) + 1} must have a time such as 2024-05-01T12:00:00Z; "
                f"got {text[:60]!r}"
            ) from None
    return np.array(times, dtype=TIME_TYPE)


def check_column_count(count: int) -> None:
    if count > MAX_COLUMNS:
        raise BattenError(f"its points have {count} kinds of value; the limit is {MAX_COLUMNS}")


def _masked(values: Sequence[Any], dtype: type) -> Column:
    column: Column = np.array([value or 0 for value in values], dtype=dtype)
    blanks = [value is None for value in values]
    return np.ma.masked_array(column, blanks) if any(blanks) else column


def to_plain(column: Column) -> list[Any]:
    """Values that JSON can hold: times as text, durations in seconds, and None where missing."""
    if column.dtype.kind == "M":
        return format_times(column)
    if column.dtype.kind == "m":
        column = column / np.timedelta64(1, "s")
    return list(as_json(column))


def to_texts(column: Column) -> list[str]:
    """As XML Schema spells each value; empty for a missing one."""
    return [as_text(value) for value in to_plain(column)]


def as_text(value: object) -> str:
    """A number is the shortest text that reads back the same, with no exponent.

    >>> as_text(1e-7), as_text(3.0), as_text(True), as_text(None)
    ('0.0000001', '3', 'true', '')
    """
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return np.format_float_positional(value, trim="-") if "e" in text else text
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)
