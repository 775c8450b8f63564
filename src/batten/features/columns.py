"""What a feature's column may be.

A column is a NumPy array with a value for each point: floats, integers of any width, booleans,
dates (`datetime64`, in UTC if they have a zone), durations (`timedelta64`) or text. A missing value
is NaN, NaT or empty text. Integers and booleans have no such value, so with blanks they are masked.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from batten.arrays import Bools, Floats
from batten.errors import BattenError

Column = NDArray[Any]


@dataclass(frozen=True)
class Traits:
    """What a source says of a column, beyond what the array itself can.

    Attributes:
        held: Its values are categories, which are never blended.
        period: It is an angle, and this is its full turn.
        zone: That of its dates, by name or as an offset such as "+02:00".
        arrow_type: The type that it had in an Arrow table, for writers of such tables.
        stamps: Its integers are nanoseconds.
        guessed: Nothing but its values said what its `period` is.
    """

    held: bool = False
    period: float | None = None
    zone: str = ""
    arrow_type: Any = None
    stamps: bool = False
    guessed: bool = False


PLAIN = Traits()


def are_missing(column: Column) -> Bools:
    """Of a column of numbers or times."""
    masked = hasattr(column, "mask")
    return np.ma.getmaskarray(column) if masked else np.asarray(column != column)


def as_numbers(column: Column) -> Floats:
    """A column of numbers as new floats, with NaN for a missing one."""
    numbers = np.array(column, dtype=float)
    if hasattr(column, "mask"):
        numbers[are_missing(column)] = np.nan
    return numbers


def joined(parts: Sequence[Column]) -> Column:
    """One after another, with their masks."""
    if len(parts) == 1:
        return parts[0]
    masked = any(hasattr(part, "mask") for part in parts)
    values = np.concatenate([np.asarray(part) for part in parts])
    if not masked:
        return values
    return np.ma.masked_array(values, np.concatenate([are_missing(part) for part in parts]))


def check_columns(columns: dict[str, Column], count: int) -> None:
    """Each must have a value for each of `count` points."""
    for name, column in columns.items():
        if column.shape != (count,):
            raise BattenError(
                f"the column {name!r} has shape {column.shape}, but needs one value for each of "
                f"the {count} points"
            )
