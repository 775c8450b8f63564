"""What a feature's column may be.

A column is a NumPy array with a value for each point: floats, integers of any width, booleans,
dates (`datetime64`, in UTC if they have a zone), durations (`timedelta64`) or text. A missing value
is NaN, NaT or empty text. Integers and booleans have no such value, so with blanks they are masked.
"""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

Column = NDArray[Any]


@dataclass(frozen=True)
class Traits:
    """What a source says of a column, beyond what the array itself can.

    Attributes:
        held: Its values are categories, which are never blended.
        period: It is an angle, and this is its full turn.
        zone: That of its dates, by name or as an offset such as "+02:00".
        arrow_type: The type that it had in an Arrow table, for writers of such tables.
    """

    held: bool = False
    period: float | None = None
    zone: str = ""
    arrow_type: Any = None


PLAIN = Traits()
