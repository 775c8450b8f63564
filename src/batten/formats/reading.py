"""`read`: any file to features."""

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from batten.errors import BattenError, naming
from batten.features.feature import Feature
from batten.features.times import with_time_column
from batten.features.units import in_units
from batten.formats.common.entry import Format
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import FilePath, Source, load_source
from batten.formats.registry import format_to_read
from batten.messages import option

if TYPE_CHECKING:
    from batten.formats.tables.table import Table

_FOR_EVERY_FORMAT = ("time", "units", "lenient")


def read(
    path: FilePath,
    *,
    format: str | None = None,
    columns: str | int | Sequence[str | int] | None = None,
    time: str | int | None = None,
    by: str | int | None = None,
    split_gap: float | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    layer: str | int | None = None,
    date_order: str | None = None,
    units: str | None = None,
    visible_only: bool = False,
    straight_edges: bool = False,
) -> list[Feature]:
    """Read the lines in a file, one `Feature` for each.

    A column is given by its name or by its number, counted from 1. An option that means nothing
    for the file's format is an error.

    Args:
        path: The file, or `-` for standard input.
        format: Its format, where neither its ending nor its content should decide.
        columns: A table's coordinate columns, in order: a list, or text such as `"x,y"`.
        time: A column that holds times, and so is not a coordinate.
        by: A column whose values say which curve each row belongs to.
        split_gap: Start a new curve after each step longer than this.
        delimiter: What stands between cells; `" "` means any run of blanks.
        decimal: The decimal mark, `"."` or `","`.
        encoding: The text's encoding, such as `"cp1251"`.
        sheet: A workbook's sheet, by name or number.
        layer: A GIS file's layer, by name or number.
        date_order: How to read a date such as 03/04/05: `"dmy"`, `"mdy"` or `"ymd"`.
        units: The unit of the coordinates, such as `"mm"`. A file that has its own is converted.
        visible_only: Leave out the layers of a drawing that are off or frozen.
        straight_edges: GeoJSON's edges are straight in degrees, not the shortest way on the ground.
    """
    options = ReadOptions(
        columns=columns,
        time=time,
        by=by,
        split_gap=split_gap,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        layer=layer,
        date_order=date_order,
        units=units,
        visible_only=visible_only,
        straight_edges=straight_edges,
    )
    return read_source(load_source(path), format, options)


def read_source(source: Source, format: str | None, options: ReadOptions) -> list[Feature]:
    """As `read`, for an input that is loaded already."""
    time = options.time
    with naming(source.name):
        chosen = format_to_read(source, format, options)
        _check_options(chosen, options)
        features = chosen.read(source, options)
        if time is not None and "time" not in chosen.options:
            features = with_time_column(features, time)
        return in_units(features, options.units)


def read_table(source: Source, format: str | None, options: ReadOptions) -> "Table | None":
    """The cells of a source, before any are taken for coordinates; None if it is not a table."""
    with naming(source.name):
        chosen = format_to_read(source, format, options)
        _check_options(chosen, options)
        if chosen.reader is None:
            return None
        reader = import_module(f"batten.formats.{chosen.reader}")
        return reader.read_table(source, options) if hasattr(reader, "read_table") else None


def _check_options(chosen: Format, options: ReadOptions) -> None:
    for argument, value in vars(options).items():
        given = value is not None and value is not False
        if given and argument not in (*chosen.options, *_FOR_EVERY_FORMAT):
            raise BattenError(
                f"{option(argument, ...)} has no meaning for {chosen.title}; leave it out"
            )
