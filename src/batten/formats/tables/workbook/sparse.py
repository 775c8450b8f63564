"""Sheets whose cells lie far apart.

The library holds a sheet as a full rectangle, so such cells are moved together before it sees them.
"""

import io
import re
import zipfile
from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from batten.errors import BattenError
from batten.formats.tables.table import MAX_CELLS

MAX_UNPACKED_BYTES = 1 << 30

_SMALL = 1 << 18
_EMPTY_PER_CELL = 16
_WIDEST_GAP = 32
_REFERENCE = re.compile(rb""" r=["']([A-Z]{1,7})(\d{1,12})["']""")
_EMPTY_CELL = re.compile(rb"<(?:\w{1,9}:)?c [^<>]*+(?:(?<=/)>|></(?:\w{1,9}:)?c>)")
_PLACES = re.compile(rb"""( r=["'])([A-Z]{0,7})(\d{1,12})(?=["'])""")
_MERGE = re.compile(
    rb"""(<(?:\w{1,9}:)?mergeCell ref=["'])([A-Z]{1,7})(\d{1,12}):([A-Z]{1,7})(\d{1,12})"""
)
_DIMENSION = re.compile(rb"<(?:\w{1,9}:)?dimension [^<>]*/>")
_OPEN_CONTENT = "content.xml"
_EMPTY_CELLS = re.compile(
    rb'(<table:table-cell [^<>]{0,200}?-repeated=")(\d{3,12})("[^<>]*+(?<=/)>)'
)
_EMPTY_ROWS = re.compile(
    rb'(<table:table-row [^<>]{0,200}?-repeated=")(\d{3,12})'
    rb'("[^<>]*+>(?:<table:table-cell[^<>]*+(?<=/)>)*+</table:table-row>)'
)


class Compacted(NamedTuple):
    """A workbook, the true number of each row that was moved, and the cells that it spanned."""

    data: bytes
    rows: dict[int, int]
    span: int = 0


def compacted(data: bytes) -> Compacted:
    """The workbook with no long run of empty rows or columns in any sheet."""
    if not data.startswith(b"PK"):
        return Compacted(data, {})
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise BattenError("the workbook unpacks to more than the limit of 1 GiB")
        if _OPEN_CONTENT in archive.namelist():
            content = archive.read(_OPEN_CONTENT)
            short = _EMPTY_ROWS.sub(_capped, _EMPTY_CELLS.sub(_capped, content))
            return Compacted(
                data if short == content else _repacked(archive, {_OPEN_CONTENT: short}), {}
            )
        names = [
            name for name in archive.namelist() if "worksheets/" in name and name.endswith(".xml")
        ]
        sheets = {name: archive.read(name) for name in names}
        span = max((_span_if_sparse(sheet) for sheet in sheets.values()), default=0)
        if not span:
            return Compacted(data, {})
        sheets = {
            name: _DIMENSION.sub(b"", _EMPTY_CELL.sub(b"", one)) for name, one in sheets.items()
        }
        # One numbering of rows for all sheets, so that it does not matter which is read.
        rows = _closed_up(int(row) for one in sheets.values() for _, row in _REFERENCE.findall(one))
        moved = _repacked(archive, {name: _moved(one, rows) for name, one in sheets.items()})
    return Compacted(moved, {new: old for old, new in rows.items()}, span)


def _repacked(archive: zipfile.ZipFile, changed: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, changed[name] if name in changed else archive.read(name))
    return packed.getvalue()


def _capped(run: re.Match[bytes]) -> bytes:
    """OpenDocument writes a run of empty cells or rows once, with its length."""
    if b"value" in run[0]:
        return run[0]
    return run[1] + b"%d" % min(int(run[2]), _WIDEST_GAP) + run[3]


def _span_if_sparse(sheet: bytes) -> int:
    references = _REFERENCE.findall(sheet)
    width = max(map(_column_number, {letters for letters, _ in references}), default=0)
    span = width * max(map(int, {row for _, row in references}), default=0)
    return span if span > max(_SMALL, _EMPTY_PER_CELL * len(references)) else 0


def _moved(sheet: bytes, rows: dict[int, int]) -> bytes:
    references = _REFERENCE.findall(sheet)
    columns = _closed_up(map(_column_number, {letters for letters, _ in references}))
    cells = max(columns.values(), default=0) * max(
        (rows[int(row)] for _, row in references), default=0
    )
    if cells > min(MAX_CELLS, _SMALL * _EMPTY_PER_CELL + _EMPTY_PER_CELL**2 * len(references)):
        raise BattenError(
            f"a sheet scatters {len(references):,} cells over {cells:,}, so it is no table"
        )
    old_rows = sorted(rows)

    def reference(letters: bytes, row: bytes) -> bytes:
        """A row with no cells goes with the one above it."""
        above = bisect_right(old_rows, int(row))
        number = rows[old_rows[above - 1]] if above else 1
        return (
            _column_letters(columns.get(_column_number(letters), _column_number(letters))).encode()
            + b"%d" % number
        )

    sheet = _MERGE.sub(lambda m: m[1] + reference(m[2], m[3]) + b":" + reference(m[4], m[5]), sheet)
    return _PLACES.sub(lambda found: found[1] + reference(found[2], found[3]), sheet)


def _closed_up(numbers: Iterable[int]) -> dict[int, int]:
    """New numbers in the same order, with short gaps as they were.

    >>> _closed_up([1, 3, 5000])
    {1: 1, 3: 3, 5000: 35}
    """
    moved, last, new = {}, 0, 0
    for number in sorted(set(numbers)):
        new += min(number - last, _WIDEST_GAP)
        moved[number], last = new, number
    return moved


def _column_number(letters: bytes) -> int:
    return int(sum((letter - ord("@")) * 26**power for power, letter in enumerate(letters[::-1])))


def _column_letters(number: int) -> str:
    """A for 1, and AA for 27."""
    return _column_letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""
