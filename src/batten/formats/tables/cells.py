"""The text of cells to numbers, booleans or text, and any column back to text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from batten.arrays import Bools, Floats
from batten.features.columns import Column, are_missing

MISSING = frozenset(
    {"", "-", "--", "?", "na", "n/a", "nan", "-nan", "null", "none"}
    | {"#n/a", "#div/0!", "#value!", "#num!", "#ref!"}
)

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")
_SPELLINGS = str.maketrans("\u2212\u2013dD\u00a0\u202f\u2009\u2019", "--ee   '")
_SPELLINGS |= {0xFEE0 + ord(mark): ord(mark) for mark in "0123456789+-."}  # Full-width forms.
_PLAIN = re.compile(r"(?ai)[+-]?(?:(?:\d++\.?\d*+|\.\d++)(?:e[+-]?\d++)?|inf|infinity)")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*(?:\.\d*)?")
_SWAP_MARKS = str.maketrans(".,", ",.")
_PLAIN_CHARACTERS = re.compile(r"[0-9eE.+-]*")
_INTEGER_CHARACTERS = re.compile(r"[0-9+-]*")
_PADDED_INTEGER = re.compile(r"\n0\d+\n")
_NEEDLESS_SIGN = re.compile(r"\+|-0")
_LONGEST_FIXED_TEXT = 32
_OFFSET = re.compile(r"([+-])(\d\d):(\d\d)")


@dataclass(frozen=True)
class Notation:
    """How a table spells its numbers.

    >>> Notation(",").number("1.234,5"), Notation().number("1.5D0"), Notation().number("1,5")
    (1234.5, 1.5, None)
    """

    decimal: str = "."

    def number(self, cell: str) -> float | None:
        """The value of a cell, or None if it is not a number."""
        cell = self._with_point(cell.translate(_SPELLINGS))
        if _PLAIN.fullmatch(cell):
            return float(cell)
        if grouped := _GROUPED.fullmatch(cell):
            return float(cell.replace(grouped[1], ""))
        return None

    def numbers(self, cells: Sequence[str]) -> Floats | None:
        """The values of a column, NaN where one is missing; None if any cell is other text."""
        plain = cells if self.decimal == "." else self._with_point("\t".join(cells)).split("\t")
        if len(plain) == len(cells) and _PLAIN_CHARACTERS.fullmatch("".join(plain)):
            try:
                return np.array([cell or "nan" for cell in plain], dtype=np.float64)
            except ValueError:
                pass
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            if (value := self.number(cell)) is not None:
                values[row] = value
            elif cell.lower() not in MISSING:
                return None
        return values

    def _with_point(self, cell: str) -> str:
        return cell if self.decimal == "." else cell.translate(_SWAP_MARKS)


POINT, COMMA = Notation("."), Notation(",")


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return POINT.number(cell) is not None or COMMA.number(cell) is not None


def typed_column(cells: Sequence[str], notation: Notation = POINT) -> Column:
    """Integers, floats, booleans or text: the first kind that holds every cell without loss."""
    if (integers := _integers(cells)) is not None:
        return integers
    values = notation.numbers(cells)
    if values is None or (missing := np.isnan(values)).all():
        return values if values is not None and set(cells) <= {"", "nan", "NaN"} else _words(cells)
    if missing.any():
        filled = ["0" if gap else cell for cell, gap in zip(cells, missing.tolist(), strict=True)]
        if (integers := _integers(filled)) is not None:
            return text_column(cells) if is_text(integers) else masked(integers, missing)
    return values


def id_column(cells: Sequence[str], *, decimals: bool) -> Column:
    """Text, unless numbers would be written back just as these cells are: 1.10 is not 1.1."""
    column = typed_column(cells)
    if column.dtype.kind == "i" and _NEEDLESS_SIGN.search("\n".join(cells)):
        return text_column(cells)
    if column.dtype.kind != "f" or (decimals and as_text(column) == list(cells)):
        return column
    return text_column(cells)


def _integers(cells: Sequence[str]) -> Column | None:
    """Text, if they have leading zeros or too many digits."""
    if not (all(cells) and _INTEGER_CHARACTERS.fullmatch("".join(cells))):
        return None
    if _PADDED_INTEGER.search("\n".join(["", *cells, ""])):
        return text_column(cells)
    try:
        return np.array(cells, dtype=np.int64)
    except OverflowError:
        return text_column(cells)
    except ValueError:
        return None


def _words(cells: Sequence[str]) -> Column:
    """Booleans only in the spelling that they are written back in."""
    if set(cells) <= {"True", "False", ""}:
        column = np.array(cells)
        return masked(column == "True", column == "")
    return text_column([_without_guard(cell) for cell in cells])


def text_column(cells: Sequence[str]) -> Column:
    """Text of a fixed width if all cells are short; otherwise each takes the room that it needs."""
    longest = max(map(len, cells), default=0)
    return np.array(cells, dtype=object if longest > _LONGEST_FIXED_TEXT else np.str_)


def masked(values: Column, missing: Bools) -> Column:
    """Integers or booleans, with a mask only if some are missing."""
    return np.ma.array(values, mask=missing) if missing.any() else values


def blanks(column: Column) -> Bools:
    """Which values are missing."""
    return np.asarray(column == "") if is_text(column) else are_missing(column)


def is_text(column: Column) -> bool:
    return column.dtype.kind in "UOT"


def as_text(column: Column, *, utc: bool = False, zone: str = "") -> list[str]:
    """The shortest text that reads back as each value; empty for a missing one."""
    if column.dtype.kind in "Mm":
        return times_as_text(coarsest(column), zone or "UTC" * utc)
    return ["" if value is None or value != value else str(value) for value in column.tolist()]


def times_as_text(times: Column, zone: str) -> list[str]:
    """With the decimals of their unit. Dates are in UTC, unless `zone` is an offset."""
    if times.dtype.kind == "m":
        return _durations_as_text(times)
    if offset := _OFFSET.fullmatch(zone):
        minutes = int(offset[1] + "1") * (60 * int(offset[2]) + int(offset[3]))
        times = times + np.timedelta64(minutes, "m")
    ending = zone if offset else "Z" * bool(zone)
    return ["" if one == "NaT" else one + ending for one in times.astype(str).tolist()]


def as_values(column: Column, *, utc: bool = False, zone: str = "") -> list[Any]:
    """Values that JSON can hold. It has no NaN and no infinity: those are None."""
    if column.dtype.kind in "fiub":
        known = np.isfinite(np.asarray(column)) & ~blanks(column)
        return list(np.where(known, np.asarray(column).astype(object), np.array(None)))
    return [cell or None for cell in as_text(column, utc=utc, zone=zone)]


def coarsest(times: Column) -> Column:
    """Dates or durations in the longest unit, from a second down, that loses nothing."""
    kind = times.dtype.kind
    times = np.where(blanks(times), np.array("NaT", times.dtype), times)
    known = times[~np.isnat(times)]
    exact = (
        unit for unit in ("s", "ms", "us") if np.all(known.astype(f"{kind}8[{unit}]") == known)
    )
    return times.astype(f"{kind}8[{next(exact, 'ns')}]")


def _durations_as_text(spans: Column) -> list[str]:
    """As a clock shows them, with hours that run on past 24."""
    digits = {"s": 0, "ms": 3, "us": 6, "ns": 9}[np.datetime_data(spans.dtype)[0]]
    texts = []
    for ticks, gap in zip(spans.astype(np.int64).tolist(), np.isnat(spans).tolist(), strict=True):
        seconds, part = divmod(abs(ticks), 10**digits)
        clock = f"{'-' * (ticks < 0)}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        texts.append("" if gap else f"{clock}.{part:0{digits}}" if digits else clock)
    return texts


def is_formula(cell: str) -> bool:
    """Whether a spreadsheet would run it, unless an apostrophe came first."""
    return cell.lstrip(" ").startswith(_FORMULA_START)


def _without_guard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and is_formula(cell[1:]) else cell
