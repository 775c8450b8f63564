"""The options for reading a file, which the commands share."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from batten.cli.options.declaring import option
from batten.cli.progress import working
from batten.cli.reporting import UsageError, as_usage
from batten.errors import check_choice

if TYPE_CHECKING:
    from batten.features.feature import Feature
    from batten.formats.common.options import ReadOptions
    from batten.formats.common.source import Source


def _reading(metavar: str, help: str, *flags: str) -> Any:
    return option("Reading", metavar, help, *flags)


@dataclass(frozen=True)
class Reading:
    """The arguments of `batten.read`."""

    columns: Annotated[
        str | None, _reading("X,Y", "The coordinates, by name or by number from 1.")
    ] = None
    time: Annotated[
        str | None, _reading("COLUMN", "When each point is reached: the curve's parameter.")
    ] = None
    by: Annotated[str | None, _reading("COLUMN", "One curve for each value of a column.")] = None
    split_gap: Annotated[
        float | None, _reading("D", "A new curve after each step longer than this.")
    ] = None
    delimiter: Annotated[str | None, _reading("CHAR", "What stands between cells.")] = None
    decimal: Annotated[str | None, _reading("CHAR", "The decimal mark: . or ,")] = None
    encoding: Annotated[str | None, _reading("NAME", "The text's encoding: cp1251, ...")] = None
    sheet: Annotated[str | None, _reading("NAME", "A workbook's sheet, or its number.")] = None
    layer: Annotated[str | None, _reading("NAME", "A GIS file's layer, or its number.")] = None
    date_order: Annotated[
        str | None, _reading("ORDER", "How to read a date such as 03/04/05: dmy, mdy or ymd.")
    ] = None
    units: Annotated[
        str | None,
        _reading("UNIT", "The coordinates' unit: mm, m, in, ... A file's own is converted."),
    ] = None
    visible_only: Annotated[
        bool, _reading("", "Leave out a drawing's layers that are off or frozen.", "--visible-only")
    ] = False
    straight_edges: Annotated[
        bool, _reading("", "GeoJSON's edges are straight in degrees.", "--straight-edges")
    ] = False
    format: Annotated[
        str | None, _reading("NAME", "The input's format: csv, gpx, ... Usually found unaided.")
    ] = None

    example: Annotated[
        str | None, _reading("NAME", "Points that come with batten, for FILE: haron-1 to haron-6.")
    ] = None

    def features(self, file: str | None, *, lenient: bool = False) -> "list[Feature]":
        """The lines of a file, or of the example."""
        if self.example is not None:
            return [self._example(self.example, file)]
        return self.features_in(self.source(file), lenient=lenient)

    def source(self, file: str | None) -> "Source":
        from batten.formats.common.source import load_source
        from batten.formats.registry import FORMATS

        if file is None:
            raise UsageError("name a FILE to read, or - for standard input")
        if self.format is not None:
            with as_usage():
                check_choice("--format", self.format, FORMATS)
        self.options()  # A mistake in them is reported without waiting for the input.
        return load_source(file)

    def features_in(self, source: "Source", *, lenient: bool = False) -> "list[Feature]":
        from batten.formats.reading import read_source

        with working("Reading"):
            return read_source(source, self.format, self.options(lenient=lenient))

    def options(self, *, lenient: bool = False) -> "ReadOptions":
        from batten.formats.common.options import ReadOptions

        own = {key: value for key, value in vars(self).items() if key not in ("example", "format")}
        with as_usage():
            return ReadOptions(**own, lenient=lenient)

    def _example(self, name: str, file: str | None) -> "Feature":
        from batten.examples import example
        from batten.features.feature import Feature

        if file is not None or self != Reading(example=name):
            raise UsageError("--example stands for FILE, and takes no option for reading one")
        with as_usage():
            return Feature(example(name), name=name)
