"""The options for reading points and for building a curve, which the commands share."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten.cli.progress import working
from batten.cli.reporting import UsageError, as_usage
from batten.errors import check_choice

if TYPE_CHECKING:
    from batten.features.feature import Feature
    from batten.formats.common.options import ReadOptions
    from batten.formats.common.source import Source
    from batten.jobs.recipe import Recipe

File = Annotated[
    str | None,
    typer.Argument(
        metavar="FILE",
        help="A table, GPX, GeoJSON, SVG, DXF, an airfoil or a saved curve; - is standard input.",
        show_default=False,
    ),
]
AsJson = Annotated[bool, typer.Option("--json", metavar="", help="Print JSON.")]


def option(panel: str, metavar: str, help: str, *flags: str) -> Any:
    """An option in a panel of the help. A switch has no `metavar`, and must name its flag."""
    return typer.Option(
        *flags, metavar=metavar, help=help, rich_help_panel=panel, show_default=False
    )


def numbers(text: str | None, flag: str) -> tuple[float, ...] | None:
    """The value of an option that is a list of numbers."""
    if text is None:
        return None
    with suppress(ValueError):
        values = tuple(map(float, text.split(",")))
        if all(map(math.isfinite, values)):
            return values
    raise UsageError(f"{flag} takes numbers with commas between; got {text!r}")


def names(values: list[str] | None) -> tuple[str, ...]:
    """The values of an option that may be repeated, and may list names with commas between."""
    return tuple(name.strip() for value in values or () for name in value.split(","))


def _reading(metavar: str, help: str) -> Any:
    return option("Reading", metavar, help)


def _building(metavar: str, help: str, *flags: str) -> Any:
    return option("The curve", metavar, help, *flags)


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


@dataclass(frozen=True)
class Building:
    """The fields of a `Recipe`, as they are typed."""

    spline: Annotated[
        str,
        _building("KIND", "bspline (default), catmull-rom, bessel-overhauser or control-polygon."),
    ] = "bspline"
    method: Annotated[
        str | None,
        _building(
            "NAME",
            "The rule for parameters: centripetal (default), chord, uniform, exponential, "
            "universal, hybrid, haron, foley or fair.",
        ),
    ] = None
    degree: Annotated[int | None, _building("N", "From 1, a polyline, to 15. Default: 3.")] = None
    knots: Annotated[
        str | None, _building("RULE", "natural, not-a-knot, averaged, or the knots: 0,0,0,...")
    ] = None
    alpha: Annotated[
        float | None, _building("A", "The power of the chords, for exponential and catmull-rom.")
    ] = None
    closed: Annotated[bool, _building("", "Join the end smoothly to the start.", "--closed")] = (
        False
    )
    smooth: Annotated[
        float | None, _building("D", "Pass within this distance of noisy points, not through them.")
    ] = None
    start_tangent: Annotated[str | None, _building("X,Y", "The direction to start in.")] = None
    end_tangent: Annotated[str | None, _building("X,Y", "The direction to end in.")] = None
    ends: Annotated[
        str | None, _building("RULE", "mirror (default), guide, or for bessel-overhauser parabola.")
    ] = None
    tension: Annotated[float | None, _building("T", "For catmull-rom; 1 stops at points.")] = None
    continuity: Annotated[float | None, _building("C", "For catmull-rom; makes corners.")] = None
    bias: Annotated[float | None, _building("B", "For catmull-rom; 1 leans backwards.")] = None

    def recipe(self) -> "Recipe":
        from batten.jobs.recipe import Recipe

        values = dict(vars(self))
        values["start_tangent"] = numbers(self.start_tangent, "--start-tangent")
        values["end_tangent"] = numbers(self.end_tangent, "--end-tangent")
        if self.knots is not None and "," in self.knots:
            values["knots"] = numbers(self.knots, "--knots")
        with as_usage():
            return Recipe(**values)


def load(
    file: str | list[str] | None, reading: Reading, building: Building, *, lenient: bool = False
) -> "tuple[list[Feature], Recipe]":
    """The lines of a file, or of several, that can be curves, and a recipe that suits them."""
    from batten.jobs.labels import usable_lines

    recipe = building.recipe()
    files = file if isinstance(file, list) else [file]
    features = [feature for one in files for feature in reading.features(one, lenient=lenient)]
    with as_usage():
        recipe.check_suits(features)
    return usable_lines(features), recipe
