"""`batten surface`."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten.cli.options.declaring import names, number_or_word, option
from batten.cli.options.output import SAVED, Plot, check_plot, check_writable
from batten.cli.options.reading import Reading
from batten.cli.progress import working
from batten.cli.reporting import UsageError, as_usage
from batten.errors import BattenError, check_choice

if TYPE_CHECKING:
    from batten.features.feature import Feature
    from batten.formats.common.source import Source
    from batten.geometry.surface.surface import Surface
    from batten.jobs.skinning import Skinning

SectionsFile = Annotated[
    str | None,
    typer.Argument(
        metavar="FILE",
        help="Sections, a grid, a centre line or a saved surface; - is standard input.",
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
    closed: Annotated[
        bool, _option("", "Close each section, or the path of a tube.", "--closed")
    ] = False
    ring: Annotated[bool, _option("", "Join the last section to the first.", "--ring")] = False
    rows: Annotated[int | None, _option("N", "Cut one list of points into N sections.")] = None
    loft: Annotated[bool, _option("", "Loft, even if the sections make a grid.", "--loft")] = False
    no_align: Annotated[
        bool, _option("", "In a loft, keep each section's start and direction.", "--no-align")
    ] = False
    corners: Annotated[
        str | None,
        _option("auto|DEGREES", "Keep the corners of each section, or of a tube's path."),
    ] = None
    tube: Annotated[
        str | None, _option("R|COLUMN", "A tube round each line: its radius, or a column of radii.")
    ] = None

    def skinning(self) -> "Skinning":
        from batten.jobs.skinning import Skinning

        fields = dict(vars(self))
        fields["method"] = names(None if self.method is None else [self.method])
        fields["degree"] = _whole_numbers(self.degree, "--degree")
        fields["tube"], corners = number_or_word(self.tube), number_or_word(self.corners)
        if isinstance(corners, float):
            fields |= {"corners": None, "corner_angle": corners}
        elif corners not in (None, "auto"):
            raise UsageError(f"--corners takes auto or an angle in degrees; got {corners!r}")
        with as_usage():
            return Skinning(**fields)


@dataclass(frozen=True)
class Grid:
    """The arguments of `batten.read_grid` that `Reading` lacks."""

    grid: Annotated[
        str | None,
        option(
            "Reading", "KIND", "The table's cells are heights or offsets. Usually found unaided."
        ),
    ] = None
    mirror: Annotated[
        bool, option("Reading", "", "Make both sides of a hull from its offsets.", "--mirror")
    ] = False

    def check(self, lists_points: bool) -> None:
        from batten.formats.grids import KINDS

        if self != Grid() and lists_points:
            raise UsageError("--grid and --mirror do not go with options for a list of points")
        if self.grid is not None:
            with as_usage():
                check_choice("--grid", self.grid, KINDS)

    def sections(self, source: "Source", reading: Reading, solid: bool) -> "list[Feature] | None":
        """None if the source is no grid. Half a hull is no solid, so that one is mirrored."""
        from batten.features.feature import Feature
        from batten.formats.grids import grid_in

        mirror, sure = self.mirror or (None if solid else False), self != Grid()
        with working("Reading"):
            found = grid_in(
                source, reading.format, reading.options(), self.grid, mirror=mirror, sure=sure
            )
        if found is None and sure:
            raise BattenError(f"{source.name} is not a table, so it holds no grid")
        return None if found is None else [Feature(points) for points in found]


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
    caps: Annotated[
        bool, option("Output", "", "Close the mesh with flat ends: a watertight solid.", "--caps")
    ] = False
    no_creases: Annotated[
        bool,
        option("Output", "", "Space the vertices evenly, even across creases.", "--no-creases"),
    ] = False
    plot: Plot = None

    def check(self) -> None:
        """Refuse an unknown format, a bad size or a place that cannot be written."""
        size = _whole_numbers(self.mesh, "--mesh")
        if len(size) > 2 or min(size, default=2) < 2:
            raise UsageError(f"--mesh takes one or two numbers, each 2 or more; got {self.mesh!r}")
        if self._format() == SAVED and (size or self.caps or self.no_creases):
            raise UsageError(
                "a saved surface is exact, and takes no --mesh, --caps or --no-creases"
            )
        if self.plot is not None and Path(self.plot).absolute() == Path(self.output).absolute():
            raise UsageError("--plot and --output name the same file")
        check_writable(self.output)
        check_plot(self.plot)

    def write(self, surfaces: "list[Surface]") -> None:
        """Write the surfaces and their picture: both, or neither."""
        from batten.formats.cad.meshes import write_mesh
        from batten.formats.saved.file import save
        from batten.jobs.skinning import mesh_for_file
        from batten.plotting.style import saving
        from batten.plotting.surface import surface_figure

        if self._format() == SAVED and len(surfaces) > 1:
            raise BattenError(f"a saved file holds one surface, not {len(surfaces)}; write a mesh")
        with ExitStack() as stack:
            if self.output != "-":
                stack.enter_context(working("Writing"))
            if self.plot is not None:
                stack.enter_context(saving(surface_figure(*surfaces), self.plot))
            if self._format() == SAVED:
                save(surfaces[0], self.output)
            else:
                size, creases = _whole_numbers(self.mesh, "--mesh"), not self.no_creases
                mesh = mesh_for_file(surfaces, size, caps=self.caps, keep_creases=creases)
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
    file: SectionsFile = None, *, output: SurfaceOutput, skin: Skin, grid: Grid, reading: Reading
) -> None:
    """Skin a grid or a row of sections, or make a tube, and write the mesh."""
    from batten.formats.saved.file import surface_in

    skinning = skin.skinning()
    if reading.time is not None:
        raise UsageError("--time does not go with a surface, which has no times")
    output.check()
    listing = reading.columns, reading.by, reading.split_gap, reading.example, skin.rows, skin.tube
    lists_points = any(given is not None for given in listing)
    grid.check(lists_points)
    source = reading.source(file) if reading.example is None else None
    if source and (saved := surface_in(source)) is not None:
        if skin != Skin() or grid != Grid() or reading != Reading():
            raise UsageError("a saved surface is not refitted; give only options for the output")
        output.write([saved])
        return
    features = grid.sections(source, reading, output.caps) if source and not lists_points else None
    if features is None:
        features = reading.features_in(source) if source else reading.features(file)
    with working("Fitting"):
        fitted = skinning.surfaces(features)
    output.write(fitted)
