"""Workbooks, through python-calamine. A sheet is laid out as loosely as a text table is."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from batten.errors import BattenError, naming, warn
from batten.extras import needs_extra
from batten.features.feature import Feature
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.tables.features import to_features
from batten.formats.tables.table import Table
from batten.formats.tables.text.parsing import parse_lines
from batten.formats.tables.workbook.sheet import as_line, fill_merged, without_strays
from batten.formats.tables.workbook.sparse import compacted
from batten.messages import option

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook


def read(source: Source, options: ReadOptions) -> list[Feature]:
    title, table = _read_sheet(source, options)
    with naming(title):
        return to_features(table, options)


def read_table(source: Source, options: ReadOptions) -> Table:
    return _read_sheet(source, options)[1]


def _read_sheet(source: Source, options: ReadOptions) -> tuple[str, Table]:
    """What messages call the sheet, and its table."""
    with needs_extra("tables", "reading a workbook"):
        import python_calamine

    with _reporting_damage():
        book = compacted(source.data)
        workbook = python_calamine.load_workbook(io.BytesIO(book.data))
        name = _choose_sheet(workbook, options.sheet)
        sheet = workbook.get_sheet_by_name(name)
        rows = sheet.to_python(skip_empty_area=False)
        fill_merged(rows, sheet.merged_cell_ranges or ())

    def name_row(number: int) -> str:
        return f"row {book.rows.get(number, number)}"

    rows = without_strays(rows, lambda row: name_row(row + 1))
    lines = [as_line(row, options.decimal) for row in rows] or [""]
    title = f"sheet {name!r}" + f", in a span of {book.span:,} cells" * bool(book.span)
    with naming(title):
        return title, parse_lines(lines, replace(options, delimiter="\t"), name_row)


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
    from python_calamine import SheetVisibleEnum

    shown = {
        one.name for one in workbook.sheets_metadata if one.visible == SheetVisibleEnum.Visible
    }
    numeric = [name for name in names if _has_numbers(workbook, name)]
    filled = [name for name in numeric if name in shown] or [
        name for name in names if name in shown
    ]
    if numeric and not shown.intersection(numeric):
        warn(f"hidden sheets are not read unless {option('sheet', ...)} names them: {numeric}")
    if not filled:
        raise BattenError("the workbook shows no sheets")
    if len(filled) > 1:
        warn(
            f"read only {filled[0]!r} of the sheets {filled}; {option('sheet', ...)} picks another"
        )
    return filled[0]


def _has_numbers(workbook: "CalamineWorkbook", name: str) -> bool:
    sheet = workbook.get_sheet_by_name(name)
    rows = sheet.iter_rows() if sheet.height else ()
    return any(sum(type(cell) in (int, float) for cell in row) >= 2 for row in rows)
