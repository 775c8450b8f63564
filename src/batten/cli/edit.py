"""`batten edit`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten.cli.building import Building, load
from batten.cli.options import numbers, option
from batten.cli.output import CurveOutput
from batten.cli.progress import working
from batten.cli.reading import Reading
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

    join: Annotated[bool, _edit("", "Make one curve of all, which touch.", "--join")] = False
    blend: Annotated[
        str | None, _edit("G1|G2", "Make one curve of all, with a bridge over each gap.")
    ] = None
    gap: Annotated[float | None, _edit("D", "The widest gap that --join shuts.")] = None
    loop: Annotated[bool, _edit("", "Join or blend the last to the first too.", "--loop")] = False
    trim: Annotated[str | None, _edit("A,B", "Keep the part from A to B.")] = None
    extend: Annotated[str | None, _edit("A,B", "Add A before the start, B after the end.")] = None
    reverse: Annotated[bool, _edit("", "Run the other way.", "--reverse")] = False
    split: Annotated[str | None, _edit("A,...", "Cut at each of these.")] = None
    subdivide: Annotated[int | None, _edit("N", "Cut into N equal pieces.")] = None
    by_length: Annotated[
        bool, _edit("", "Measure all this in length, not in the parameter.", "--by-length")
    ] = False

    def edits(self) -> "Edits":
        from batten.jobs.editing import Edits

        fields = dict(vars(self))
        for name in "trim", "extend", "split":
            fields[name] = numbers(fields[name], f"--{name}")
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
    """Reverse, trim, extend, split, join or blend curves, exactly."""
    from batten.jobs.editing import edit_features

    edits = options.edits()
    output.check()
    features, recipe = load(files or None, reading, building)
    with working("Editing"):
        results = list(edit_features(features, recipe, edits))
    output.write(results)
