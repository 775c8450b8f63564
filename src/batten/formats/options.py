"""What a caller can say about a file, as readers and writers receive it."""

from collections.abc import Sequence
from dataclasses import dataclass, field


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
    lenient: bool = field(default=False, compare=False)
    """A table's bad coordinates are read as they are, for a caller that skips their curves."""


@dataclass(frozen=True)
class WriteOptions:
    """The format's name, and how far what is written may lie from an exact curve."""

    format: str
    tolerance: float | None = None


def spelled(option: str, value: object = None) -> str:
    """An option as a message names it, for both the command line and Python.

    >>> spelled("split_gap"), spelled("format", "gpx")
    ('--split-gap (split_gap=)', "--format gpx (format='gpx')")
    """
    flag = f"--{option.replace('_', '-')}"
    return f"{flag} ({option}=)" if value is None else f"{flag} {value} ({option}={value!r})"
