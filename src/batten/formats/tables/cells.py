"""The text of cells to numbers, times or text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from batten.arrays import Floats
from batten.features.columns import Column

MISSING = frozenset(
    {"", "-", "--", "?", "na", "n/a", "nan", "-nan", "null", "none"}
    | {"#n/a", "#div/0!", "#value!", "#num!", "#ref!"}
)
FORMULA_START = ("=", "+", "-", "@", "\t", "\r")
"""A spreadsheet runs a cell that starts so, unless an apostrophe comes first."""

_SPELLINGS = str.maketrans("\u2212\u2013dD\u00a0\u202f\u2009\u2019", "--ee   '")
_SPELLINGS |= {0xFEE0 + ord(mark): ord(mark) for mark in "0123456789+-."}  # Full-width forms.
_PLAIN = re.compile(r"(?ai)[+-]?(?:(?:\d++\.?\d*+|\.\d++)(?:e[+-]?\d++)?|inf|infinity)")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*(?:\.\d*)?")
_SWAP_MARKS = str.maketrans(".,", ",.")
_PLAIN_CHARACTERS = re.compile(r"[0-9eE.+-]*")
_INTEGER_CHARACTERS = re.compile(r"[0-9+-]*")
_PADDED_INTEGER = re.compile(r"\n0\d+\n")
_ISO_TIME = re.compile(
    r"(\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?)?)"
    r"(?: ?Z| UTC| ?([+-])(\d\d):?(\d\d)?)?"
)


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
    """Integers, floats, times or text: the first kind that holds every cell without loss."""
    if all(cells) and _INTEGER_CHARACTERS.fullmatch("".join(cells)):
        if _PADDED_INTEGER.search("\n".join(["", *cells, ""])):
            return text_column(cells)
        try:
            return np.array(cells, dtype=np.int64)
        except OverflowError:
            return text_column(cells)
        except ValueError:
            pass
    values = notation.numbers(cells)
    if values is not None and (not np.isnan(values).all() or set(cells) <= {"", "nan", "NaN"}):
        return values
    return times_or_text([_without_guard(cell) for cell in cells])


def times_or_text(cells: Sequence[str]) -> Column:
    """Times, in UTC, if every cell is an ISO 8601 time or is empty; otherwise text."""
    stamps, offsets = [], []
    for cell in cells:
        if found := _ISO_TIME.fullmatch(cell):
            stamp, sign, hours, minutes = found.groups("0")
            stamps.append(stamp)
            offsets.append((60 * int(hours) + int(minutes)) * (-1 if sign == "-" else 1))
        elif not cell:
            stamps.append("NaT")
            offsets.append(0)
        else:
            return text_column(cells)
    try:
        times = np.array(stamps, dtype=f"datetime64[{_time_unit(stamps)}]")
    except ValueError:
        return text_column(cells)
    return times - np.array(offsets, dtype="timedelta64[m]") if any(cells) else text_column(cells)


def text_column(cells: Sequence[str]) -> Column:
    """Text of a fixed width, unless one long cell would make that take far too much room."""
    lengths = [len(cell) for cell in cells]
    wasteful = max(lengths, default=0) * len(cells) > 8 * sum(lengths) + (1 << 24)
    return np.array(cells, dtype=object if wasteful else np.str_)


def is_text(column: Column) -> bool:
    return column.dtype.kind in "UOT"


def as_text(column: Column, *, utc: bool = False) -> list[str]:
    """The shortest text that reads back as each value; empty for a missing one."""
    if column.dtype.kind == "M":
        return _times_as_text(column, "Z" if utc else "")
    return ["" if value is None or value != value else str(value) for value in column.tolist()]


def _times_as_text(times: Column, zone: str) -> list[str]:
    known = times[~np.isnat(times)]
    exact = (unit for unit in ("s", "ms", "us") if np.all(known.astype(f"M8[{unit}]") == known))
    stamps = times.astype(f"M8[{next(exact, 'ns')}]").astype(str).tolist()
    return ["" if stamp == "NaT" else stamp + zone for stamp in stamps]


def _time_unit(stamps: Sequence[str]) -> str:
    """Nanoseconds where they are used; they reach only the years 1678 to 2261."""
    finer = any(len(stamp) > len("2000-01-01T00:00:00.000000") for stamp in stamps)
    return "ns" if finer and all("1678" < one < "2262" or one == "NaT" for one in stamps) else "us"


def _without_guard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_START) else cell
