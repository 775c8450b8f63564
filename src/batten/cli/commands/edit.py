"""`batten edit`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten.cli.options.building import Building, load
from batten.cli.options.declaring import numbers, option
from batten.cli.options.output import CurveOutput
from batten.cli.options.reading import Reading
from batten.cli.progress import working
from batten.cli.reporting import as_usage

if TYPE_CHECKING:
    from batten.jobs.editing import Edits

Files = Annotated[
    list[str] | None,
    typer.Argument(metavar="FILE...", help="Curves, or points to fit.", show_default=False),
]


def _edit(metavar: str, help: str, *flags: str) -> Any:
    return option("Edits, in the order in which they are made", metavar, help, *flags)


@dataclass(frozen=True)
class EditOptions:
    """The fields of an `Edits`, as they are typed."""

    chain: Annotated[
        bool, _edit("", "Join loose pieces, in any order and direction.", "--chain")
    ] = False
    join: Annotated[bool, _edit("", "Make one curve of all, which touch.", "--join")] = False
    blend: Annotated[
        str | None, _edit("G1|G2", "Make one curve of all, with a bridge over each gap.")
    ] = None
    gap: Annotated[float | None, _edit("D", "The widest gap that --chain or --join shuts.")] = None
    loop: Annotated[bool, _edit("", "Join or blend the last to the first too.", "--loop")] = False
    trim: Annotated[str | None, _edit("A,B", "Keep the part from A to B.")] = None
    extend: Annotated[str | None, _edit("A,B", "Add A before the start, B after the end.")] = None
    reverse: Annotated[bool, _edit("", "Run the other way.", "--reverse")] = False
    offset: Annotated[
        float | None, _edit("D", "Move D to the left; if negative, to the right.")
    ] = None
    grow: Annotated[
        float | None, _edit("D", "Move closed outlines D outwards, and holes inwards.")
    ] = None
    offset_join: Annotated[
        str | None, _edit("KIND", "Their corners: round (default), miter or bevel.")
    ] = None
    offset_tolerance: Annotated[
        float | None, _edit("D", "How far they may stray. Default: 1e-6 of the size.")
    ] = None
    elevate: Annotated[int | None, _edit("N", "Raise the degree to N.")] = None
    insert_knots: Annotated[
        str | None, _edit("T,...", "Add a knot at each of these parameters.")
    ] = None
    split: Annotated[str | None, _edit("A,...", "Cut at each of these.")] = None
    subdivide: Annotated[int | None, _edit("N", "Cut into N equal pieces.")] = None
    by_length: Annotated[
        bool, _edit("", "Trim, extend and cut by length, not by the parameter.", "--by-length")
    ] = False

    def edits(self) -> "Edits":
        from batten.jobs.editing import Edits

        fields = dict(vars(self))
        for name in "trim", "extend", "insert_knots", "split":
            fields[name] = numbers(fields[name], f"--{name.replace('_', '-')}")
        with as_usage():
            return Edits(**fields)


def edit(
    files: Files = None,
    *,
    options: EditOptions,
    output: CurveOutput,
    building: Building,
    reading: Reading,
) -> None:
    """Reverse, trim, extend, split, join, chain or offset curves."""
    from batten.jobs.editing import edit_features

    edits = options.edits()
    output.check()
    features, recipe = load(files or None, reading, building)
    with working("Editing"):
        results = list(edit_features(features, recipe, edits))
    output.write(results)
