"""How the commands declare their options, and parse those that are lists."""

import math
from contextlib import suppress
from typing import Annotated, Any

import typer

from batten.cli.reporting import UsageError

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


def numbers(text: str | None, flag: str, *, finite: bool = True) -> tuple[float, ...] | None:
    """The value of an option that is a list of numbers."""
    if text is None:
        return None
    with suppress(ValueError):
        values = tuple(map(float, text.split(",")))
        if not finite or all(map(math.isfinite, values)):
            return values
    raise UsageError(f"{flag} takes numbers with commas between; got {text!r}")


def number_or_word(text: str | None) -> float | str | None:
    """The value of an option that is a number, or else a word such as a column's name."""
    try:
        return None if text is None else float(text)
    except ValueError:
        return text


def names(values: list[str] | None) -> tuple[str, ...]:
    """The values of an option that may be repeated, and may list names with commas between."""
    return tuple(name.strip() for value in values or () for name in value.split(","))
