"""Workbooks, through python-calamine. A sheet is laid out as loosely as a text table is."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from batten.errors import BattenError, naming, warn
from batten.extras import needs_extra
from batten.features.feature import Feature
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.tables.features import to_features
from batten.formats.tables.table import MAX_CELLS, Table
from batten.formats.tables.text.delimited import parse_lines
from batten.messages import option

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

MAX_UNPACKED_BYTES = 1 << 30

_CELL_COLUMN = re.compile(rb' r="([A-Z]+)\d')
_CELL_ROW = re.compile(rb' r="[A-Z]*(\d{1,12})')


def read(source: Source, options: ReadOptions) -> list[Feature]:
    sheet, table = _read_sheet(source, options)
    with naming(f"sheet {sheet!r}"):
        return to_features(table, options)


def read_table(source: Source, options: ReadOptions) -> Table:
    return _read_sheet(source, options)[1]


def _read_sheet(source: Source, options: ReadOptions) -> tuple[str, Table]:
    with needs_extra("tables", "reading a workbook"):
        import python_calamine

    with _reporting_damage():
        _check_size(source.data)
        workbook = python_calamine.load_workbook(io.BytesIO(source.data))
        sheet = _choose_sheet(workbook, options.sheet)
        rows = workbook.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    lines = ["\t".join(_as_text(cell, options.decimal) for cell in row) for row in rows]
    with naming(f"sheet {sheet!r}"):
        return sheet, parse_lines(lines or [""], replace(options, delimiter="\t"), unit="row")


@contextmanager
def _reporting_damage() -> Iterator[None]:
    from python_calamine import CalamineError

    damage = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)
    try:
        yield
    except BattenError:
        raise
    except BaseException as error:
        # A panic in the library's Rust code has no class that can be imported.
        if not isinstance(error, (*damage, OSError)) and type(error).__name__ != "PanicException":
            raise
        cause = " ".join(str(error).split())
        raise BattenError(f"not a workbook, or one that is cut off or locked ({cause})") from None


def _check_size(data: bytes) -> None:
    """A sheet is held as a full rectangle, so two cells far apart could use up all memory."""
    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise BattenError("the workbook unpacks to more than the limit of 1 GiB")
        for name in archive.namelist():
            if "worksheets/" in name and (cells := _extent(archive.read(name))) > MAX_CELLS:
                raise BattenError(f"a sheet spans {cells:,} cells, and the limit is {MAX_CELLS:,}")


def _extent(sheet: bytes) -> int:
    letters = max(set(_CELL_COLUMN.findall(sheet)), key=lambda one: (len(one), one), default=b"")
    width = sum((letter - ord("@")) * 26**power for power, letter in enumerate(letters[:8][::-1]))
    return int(width) * max(map(int, set(_CELL_ROW.findall(sheet))), default=0)


def _choose_sheet(workbook: "CalamineWorkbook", wanted: str | int | None) -> str:
    names = workbook.sheet_names
    if wanted is not None:
        numbered = {str(number): name for number, name in enumerate(names, 1)}
        known = numbered | {name.casefold(): name for name in names}
        if str(wanted).casefold() not in known:
            raise BattenError(
                f"{option('sheet', ...)} asks for {wanted!r}, but the sheets are {names}"
            )
        return known[str(wanted).casefold()]
    filled = [name for name in names if _has_numbers(workbook, name)] or names
    if not filled:
        raise BattenError("the workbook has no sheets")
    if len(filled) > 1:
        warn(
            f"read only {filled[0]!r} of the sheets {filled}; {option('sheet', ...)} picks another"
        )
    return filled[0]


def _has_numbers(workbook: "CalamineWorkbook", name: str) -> bool:
    sheet = workbook.get_sheet_by_name(name)
    rows = sheet.iter_rows() if sheet.height else ()
    return any(sum(type(cell) in (int, float) for cell in row) >= 2 for row in rows)


def _as_text(cell: object, decimal: str | None) -> str:
    if isinstance(cell, float):
        # A workbook has no integers of its own.
        return repr(cell).removesuffix(".0").replace(".", decimal or ".")
    if isinstance(cell, date):
        return cell.isoformat()
    text = " ".join(str(cell).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
