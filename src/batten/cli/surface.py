"""`batten surface`."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten.cli.options import names, option
from batten.cli.output import SAVED, Plot, check_plot, check_writable
from batten.cli.progress import working
from batten.cli.reading import Reading
from batten.cli.reporting import UsageError, as_usage
from batten.errors import check_choice

if TYPE_CHECKING:
    from batten.geometry.surface.surface import Surface
    from batten.jobs.skinning import Skinning

SectionsFile = Annotated[
    str | None,
    typer.Argument(
        metavar="FILE",
        help="Sections, a grid of points or a saved surface; - is standard input.",
        show_default=False,
    ),
]
_FORMATS = {".obj": "obj", ".stl": "stl", ".json": SAVED, "": "obj"}


def _option(metavar: str, help: str, *flags: str) -> Any:
    return option("The surface", metavar, help, *flags)


def _whole_numbers(text: str | None, flag: str) -> tuple[int, ...]:
    try:
        return () if text is None else tuple(map(int, text.split(",")))
    except ValueError:
        raise UsageError(
            f"{flag} takes a whole number, or two with a comma; got {text!r}"
        ) from None


@dataclass(frozen=True)
class Skin:
    """The fields of a `Skinning`, as they are typed."""

    spline: Annotated[
        str, _option("KIND", "bspline (default), catmull-rom or bessel-overhauser.")
    ] = "bspline"
    method: Annotated[
        str | None, _option("NAME", "The rule for parameters; or two: across and along sections.")
    ] = None
    degree: Annotated[str | None, _option("N", "From 1 to 15, or two, as 1,3. Default: 3.")] = None
    alpha: Annotated[
        float | None, _option("A", "The power of the chords, for exponential and catmull-rom.")
    ] = None
    closed: Annotated[bool, _option("", "Close each section: a tube.", "--closed")] = False
    ring: Annotated[bool, _option("", "Join the last section to the first.", "--ring")] = False
    rows: Annotated[int | None, _option("N", "Cut one list of points into N sections.")] = None
    loft: Annotated[bool, _option("", "Loft, even if the sections make a grid.", "--loft")] = False
    no_align: Annotated[
        bool, _option("", "In a loft, keep each section's start and direction.", "--no-align")
    ] = False

    def skinning(self) -> "Skinning":
        from batten.jobs.skinning import Skinning

        fields = dict(vars(self))
        fields["method"] = names(None if self.method is None else [self.method])
        fields["degree"] = _whole_numbers(self.degree, "--degree")
        with as_usage():
            return Skinning(**fields)


@dataclass(frozen=True)
class SurfaceOutput:
    """A mesh or a saved surface, and perhaps a picture."""

    output: Annotated[
        str,
        option(
            "Output",
            "OUT",
            "A mesh, .obj or .stl, or the exact surface, .json. Default: OBJ on standard output.",
            "-o",
            "--output",
        ),
    ] = "-"
    to: Annotated[
        str | None, option("Output", "FORMAT", "obj, stl or batten, whatever the ending.")
    ] = None
    mesh: Annotated[
        str | None, option("Output", "ROWS,COLUMNS", "Vertices across and along the sections.")
    ] = None
    plot: Plot = None

    def check(self) -> None:
        """Refuse an unknown format, a bad size or a place that cannot be written."""
        size = _whole_numbers(self.mesh, "--mesh")
        if len(size) > 2 or min(size, default=2) < 2:
            raise UsageError(f"--mesh takes one or two numbers, each 2 or more; got {self.mesh!r}")
        if self._format() == SAVED and size:
            raise UsageError("a saved surface is exact, and takes no --mesh")
        if self.plot is not None and Path(self.plot).absolute() == Path(self.output).absolute():
            raise UsageError("--plot and --output name the same file")
        check_writable(self.output)
        check_plot(self.plot)

    def write(self, surface: "Surface") -> None:
        """Write the surface and its picture: both, or neither."""
        from batten.formats.cad.meshes import write_mesh
        from batten.formats.saved.file import save
        from batten.jobs.skinning import mesh_for_file
        from batten.plotting.style import saving
        from batten.plotting.surface import surface_figure

        with ExitStack() as stack:
            if self.output != "-":
                stack.enter_context(working("Writing"))
            if self.plot is not None:
                stack.enter_context(saving(surface_figure(surface), self.plot))
            if self._format() == SAVED:
                save(surface, self.output)
            else:
                mesh = mesh_for_file(surface, _whole_numbers(self.mesh, "--mesh"))
                write_mesh(self.output, mesh, format=self._format())

    def _format(self) -> str:
        if self.to is not None:
            with as_usage():
                check_choice("--to", self.to, dict.fromkeys(_FORMATS.values()))
            return self.to
        ending = Path(self.output).suffix.lower()
        if ending not in _FORMATS:
            raise UsageError(f"cannot write {self.output}: use one of .obj, .stl, .json")
        return _FORMATS[ending]


def surface(
    file: SectionsFile = None, *, output: SurfaceOutput, skin: Skin, reading: Reading
) -> None:
    """Skin a grid of points or a row of sections, and write the mesh."""
    from batten.formats.saved.file import surface_in

    skinning = skin.skinning()
    if reading.time is not None:
        raise UsageError("--time does not go with a surface, which has no times")
    output.check()
    source = reading.source(file) if reading.example is None else None
    if source and (saved := surface_in(source)) is not None:
        if skin != Skin() or reading != Reading():
            raise UsageError("a saved surface is not refitted; give only options for the output")
        output.write(saved)
        return
    features = reading.features_in(source) if source else reading.features(file)
    with working("Fitting"):
        fitted = skinning.surface(features)
    output.write(fitted)
