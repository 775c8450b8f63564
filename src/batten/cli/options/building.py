"""The options for building a curve, which the commands share."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from batten.cli.options.declaring import numbers, option
from batten.cli.options.reading import Reading
from batten.cli.reporting import UsageError, as_usage

if TYPE_CHECKING:
    from batten.features.feature import Feature
    from batten.jobs.recipe import Recipe


def _building(metavar: str, help: str, *flags: str) -> Any:
    return option("The curve", metavar, help, *flags)


@dataclass(frozen=True)
class Building:
    """The fields of a `Recipe`, as they are typed."""

    spline: Annotated[
        str,
        _building(
            "KIND",
            "bspline (default), catmull-rom, bessel-overhauser, monotone or control-polygon.",
        ),
    ] = "bspline"
    method: Annotated[
        str | None,
        _building(
            "NAME",
            "auto comes nearest to the true shape, and finds corners. Or a rule for parameters: "
            "centripetal (default), chord, uniform, exponential, universal, hybrid, "
            "haron, foley or fair.",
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
    corners: Annotated[
        str | None,
        _building("auto|DEGREES", "Find corners, or make one wherever the points turn by more."),
    ] = None
    corner_rows: Annotated[
        str | None, _building("I,J", "Make corners at these points; a line's first point is 0.")
    ] = None
    merge: Annotated[
        float | None, _building("D", "Count neighbours within this distance as one point.")
    ] = None
    smooth: Annotated[
        str | None,
        _building(
            "auto|D", "For noisy points: estimate the true path, or pass within this distance."
        ),
    ] = None
    noise: Annotated[
        float | None,
        _building("D", "As --smooth auto, with this standard deviation of a coordinate."),
    ] = None
    keep_ends: Annotated[
        bool, _building("", "In smoothing, keep the first and last points.", "--keep-ends")
    ] = False
    start_tangent: Annotated[str | None, _building("X,Y", "The direction to start in.")] = None
    end_tangent: Annotated[str | None, _building("X,Y", "The direction to end in.")] = None
    start_velocity: Annotated[
        str | None, _building("X,Y", "With --time, the velocity at the start; 0 is at rest.")
    ] = None
    end_velocity: Annotated[str | None, _building("X,Y", "The same, at the end.")] = None
    ends: Annotated[
        str | None, _building("RULE", "mirror (default), guide, or for bessel-overhauser parabola.")
    ] = None
    tension: Annotated[float | None, _building("T", "For catmull-rom; 1 stops at points.")] = None
    continuity: Annotated[float | None, _building("C", "For catmull-rom; makes corners.")] = None
    bias: Annotated[float | None, _building("B", "For catmull-rom; 1 leans backwards.")] = None

    def recipe(self) -> "Recipe":
        from batten.jobs.recipe import Recipe

        values = dict(vars(self))
        for name in "start_tangent", "end_tangent", "start_velocity", "end_velocity":
            values[name] = numbers(values[name], f"--{name.replace('_', '-')}")
        values["smooth"] = _auto_or_number(self.smooth, "--smooth", "a distance")
        corners = _auto_or_number(self.corners, "--corners", "an angle in degrees")
        rows = numbers(values.pop("corner_rows"), "--corner-rows")
        if corners != "auto":
            values |= {"corners": rows, "corner_angle": corners}
        elif rows is not None:
            raise UsageError("--corner-rows does not go with --corners auto; give one, or an angle")
        if self.knots is not None and "," in self.knots:
            values["knots"] = numbers(self.knots, "--knots")
        with as_usage():
            return Recipe(**values)


def _auto_or_number(text: str | None, flag: str, meaning: str) -> str | float | None:
    try:
        return text if text is None or text == "auto" else float(text)
    except ValueError:
        raise UsageError(f"{flag} takes auto or {meaning}; got {text!r}") from None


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
