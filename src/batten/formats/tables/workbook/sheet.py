"""The cells of a sheet to lines of text, which are laid out as loosely as a text table is."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import Any

import numpy as np

from batten.errors import warn
from batten.formats.tables.cells import as_text

Rows = list[list[Any]]
Corner = tuple[int, int]

_ROWS_A_STRAY = 10


def fill_merged(rows: Rows, ranges: Iterable[tuple[Corner, Corner]]) -> None:
    """A cell that is merged downwards holds for each row that has anything else in it."""
    used = [any(cell != "" for cell in row) for row in rows]
    free = dict.fromkeys(range(len(rows[0]) if rows else 0), 0)
    for (top, column), (bottom, _) in sorted(ranges):
        if column in free and free[column] <= top < len(rows):
            free[column] = bottom + 1
            for row in range(top + 1, min(bottom + 1, len(rows))):
                rows[row][column] = rows[top][column] if used[row] else ""


def without_strays(rows: Rows, place: Callable[[int], str]) -> Rows:
    """Without the odd numbers that stand off to the right of the table, and the empty columns."""
    counts = [len(rows) - column.count("") for column in zip(*rows, strict=True)]
    most, strays = max(counts, default=0), []
    while counts and most > 2 and counts[-1] <= max(1, most // _ROWS_A_STRAY):
        if counts[-1]:
            found = [row for row, cells in enumerate(rows) if cells[len(counts) - 1] != ""]
            if counts[-2] or any(isinstance(rows[row][len(counts) - 1], str) for row in found):
                break
            strays += found
        counts.pop()
    if strays:
        many = f"{len(strays)} cells" if len(strays) > 1 else "1 cell"
        warn(f"{many} to the right of the table, from {place(min(strays))}: left out")
    return [row[: len(counts)] for row in rows]


def as_line(row: list[Any], decimal: str | None) -> str:
    return "\t".join([_as_text(cell, decimal) for cell in row])


def _as_text(cell: object, decimal: str | None) -> str:
    if isinstance(cell, float):
        # A workbook has no integers of its own.
        return repr(cell).removesuffix(".0").replace(".", decimal or ".")
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        return as_text(np.array([cell], dtype="m8[us]"))[0]
    text = " ".join(str(cell).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text or " #" in text else text
