"""What a caller can say about a file, as readers and writers receive it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Real

from batten.errors import BattenError, check_choice
from batten.features.units import check_unit
from batten.messages import option

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass(frozen=True)
class ReadOptions:
    """The options of `batten.read`, which describes them. `None` leaves a choice to the reader."""

    columns: str | int | Sequence[str | int] | None = None
    time: str | int | None = None
    by: str | int | None = None
    split_gap: float | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    layer: str | int | None = None
    date_order: str | None = None
    units: str | None = field(default=None, compare=False)
    """It says nothing of a file's format, so it is left out when options are compared."""
    visible_only: bool = False
    straight_edges: bool = False
    lenient: bool = field(default=False, compare=False)
    """A table's bad coordinates are read as they are, for a caller that skips their curves."""

    def __post_init__(self) -> None:
        """Refuse what is wrong whatever the file."""
        gap, mark = self.split_gap, self.delimiter_mark
        if gap is not None and not (isinstance(gap, Real) and 0 < float(gap) < math.inf):
            raise BattenError(
                f"{option('split_gap', ...)} must be a positive distance; got {gap!r}"
            )
        if mark is not None and not re.fullmatch(r'[^\w"\n\r.+-]', mark):
            raise BattenError(
                f"{option('delimiter', ...)} must be one character that is no part of a number, "
                f"'tab' or 'space'; got {self.delimiter!r}"
            )
        if self.decimal is not None:
            check_choice(option("decimal", ...), self.decimal, (".", ","))
        if self.date_order is not None:
            check_choice(option("date_order", ...), self.date_order, ("dmy", "mdy", "ymd"))
        if self.units is not None:
            check_unit(self.units)
        if self.encoding is not None:
            _check_encoding(self.encoding)

    @property
    def delimiter_mark(self) -> str | None:
        """The character that `delimiter` is, or names."""
        text = None if self.delimiter is None else str(self.delimiter)
        return text and _DELIMITER_NAMES.get(text, text)


def _check_encoding(name: str) -> None:
    try:
        "0".encode(name)
    except (LookupError, TypeError, ValueError):
        raise BattenError(f"{option('encoding', ...)} names no text encoding: {name!r}") from None


@dataclass(frozen=True)
class WriteOptions:
    """The format's name, and the options of `batten.write`, which describes them."""

    format: str
    tolerance: float | None = None
    keep_order: bool = False
    mark_closed: bool = False
    units: str | None = None
    cut_antimeridian: bool = False
    feed: float | None = None
    tool_on: str | None = None
    tool_off: str | None = None
