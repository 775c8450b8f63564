"""Where results go. What would stop them being written is found before the work."""

import io
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from batten.cli.options.declaring import option
from batten.cli.progress import Advance, working
from batten.cli.reporting import UsageError, as_usage, note
from batten.errors import check_choice

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from batten.features.feature import Feature
    from batten.formats.common.entry import Format

SAVED = "batten"
"""The name of the format of saved curves."""

Plot = Annotated[
    str | None, option("Output", "PICTURE", "Draw the result: .png, .svg or .pdf.", "--plot")
]


@dataclass(frozen=True)
class _Destination:
    """A file of features, or standard output."""

    output: Annotated[
        str,
        option(
            "Output",
            "OUT",
            "The file to write; its ending picks the format. Default: standard output.",
            "-o",
            "--output",
        ),
    ] = "-"
    to: Annotated[
        str | None, option("Output", "FORMAT", "The format to write, whatever the ending.")
    ] = None
    flip_y: Annotated[
        bool,
        option("Output", "", "For a drawing: negate y, which points down in SVG.", "--flip-y"),
    ] = False
    keep_order: Annotated[
        bool, option("Output", "", "Keep the order of a table's columns.", "--keep-order")
    ] = False
    mark_closed: Annotated[
        bool, option("Output", "", "Give a table a column that marks loops.", "--mark-closed")
    ] = False
    cut_antimeridian: Annotated[
        bool, option("Output", "", "Cut a map's lines at the longitude 180.", "--cut-antimeridian")
    ] = False
    feed: Annotated[
        float | None, option("G-code", "F", "The speed of cutting, in mm or inches a minute.")
    ] = None
    tool_on: Annotated[
        str | None, option("G-code", "CODE", r"What starts a cut; \n parts lines. Default: M3.")
    ] = None
    tool_off: Annotated[str | None, option("G-code", "CODE", "What ends it. Default: M5.")] = None

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments of `batten.write` that go to a format's writer as they are."""
        own = ("output", "to", "flip_y")
        return {name: value for name, value in vars(self).items() if name not in own}

    def _format(self, *, exact: bool) -> "Format":
        from batten.formats.common.options import WriteOptions
        from batten.formats.common.packing import ending_of
        from batten.formats.registry import FORMATS, format_to_write
        from batten.formats.writing import check_options

        name = self.to
        with as_usage():
            if name is not None:
                check_choice("--to", name, [key for key in FORMATS if FORMATS[key].writer])
            elif exact and not ending_of(self.output):
                name = SAVED
            chosen = format_to_write(self.output, name, exact=exact)
            check_options(chosen, WriteOptions(chosen.name, **self.settings), flip_y=self.flip_y)
        return chosen

    def _try_writer(self, chosen: "Format") -> None:
        """A writer imports its extra, and checks its options, on use: so use it."""
        import numpy as np

        from batten.features.feature import Feature
        from batten.formats.common.options import WriteOptions

        trial = Feature(np.eye(2), geographic=chosen.geographic_only, unit="in" * chosen.machine)
        options = WriteOptions(chosen.name, **self.settings)
        # A machine's format needs no extra, so all that it can refuse here is a flag.
        with (
            warnings.catch_warnings(action="ignore"),
            as_usage() if chosen.machine else nullcontext(),
        ):
            chosen.write(io.BytesIO(), [trial], options)

    def _note_losses(self, features: "Sequence[Feature]", chosen: "Format") -> None:
        """A file has the numbers as they are, which may not be all that they meant."""
        from batten.features.units import is_page_unit

        unit = next((feature.unit for feature in features if feature.unit), "")
        if chosen.machine and unit not in ("mm", "in"):
            note(
                f"the G-code is converted from the drawing's unit ({unit}), which distances in "
                "options are in; with --units mm they are in millimetres"
            )
        elif is_page_unit(unit) and not (chosen.drawing or chosen.lossless):
            note(f"the numbers are in the drawing's unit ({unit}); --units mm gives millimetres")
        if chosen.drawing and not chosen.machine:  # Of a cut, `write` says so itself.
            if any(feature.y_down for feature in features) != chosen.y_down and not self.flip_y:
                note("y points down in SVG and up elsewhere; if this looks mirrored, give --flip-y")
            if any(feature.geographic for feature in features):
                note("the drawing is in degrees, so it is not to scale")
        if any(feature.closed and feature.curve is None for feature in features):
            self.note_loops(chosen)

    def note_loops(self, chosen: "Format") -> None:
        """For closed lines that have been written as their points."""
        if "columns" in chosen.options and self.output != "-" and not self.mark_closed:
            note(
                "a table does not say that a curve is closed; give --mark-closed to add a column "
                "that does, or --closed when you read it back"
            )

    def working(
        self, description: str, total: int | None = None
    ) -> AbstractContextManager[Advance]:
        """Progress, unless it would be drawn over data that goes to the same terminal."""
        if self.output == "-" and sys.stdout.isatty():
            return nullcontext(lambda _: None)
        return working(description, total)


@dataclass(frozen=True)
class Output(_Destination):
    """For points, which are CSV unless another format is named."""

    @property
    def format(self) -> "Format":
        return self._format(exact=False)

    def check(self, plot: str | None = None) -> None:
        """Refuse an unknown format, a missing extra or a place that cannot be written."""
        chosen = self._format(exact=False)
        if chosen.lossless:
            raise UsageError(
                f"--to {SAVED} holds curves, which batten fit writes; these are points"
            )
        if plot is not None and Path(plot).absolute() == Path(self.output).absolute():
            raise UsageError("--plot and --output name the same file")
        check_writable(self.output)
        check_plot(plot)
        self._try_writer(chosen)

    def write(
        self, features: "Sequence[Feature]", *, picture: "tuple[Figure, str] | None" = None
    ) -> None:
        """Write the features, and a figure to its path: both, or neither."""
        from batten.formats.writing import write

        with self.working("Writing"), ExitStack() as stack:
            if picture is not None:
                from batten.plotting.style import saving

                stack.enter_context(saving(*picture))
            write(self.output, features, format=self.to, flip_y=self.flip_y, **self.settings)
        self._note_losses(features, self.format)


@dataclass(frozen=True)
class CurveOutput(_Destination):
    """For exact curves, which go in batten's own format unless another is named."""

    tolerance: Annotated[
        float | None,
        option("Output", "D", "How far the result may stray, in a format that cannot be exact."),
    ] = None

    def check(self) -> None:
        """As `Output.check`."""
        from batten.inputs import as_positive

        chosen = self._format(exact=True)
        if self.tolerance is not None:
            with as_usage():
                as_positive(self.tolerance, "--tolerance")
            if chosen.lossless:
                raise UsageError("a saved curve is exact, and takes no --tolerance")
        check_writable(self.output)
        if not chosen.lossless:
            self._try_writer(chosen)

    def write(self, features: "Sequence[Feature]") -> None:
        from batten.formats.writing import write

        chosen = self._format(exact=True)
        with self.working("Writing"):
            write(self.output, features, format=chosen.name, flip_y=self.flip_y, **self.settings)
        self._note_losses(features, chosen)


@contextmanager
def noting_replacement(output: str | None, inputs: Iterable[Any]) -> Iterator[None]:
    """Say so, once a command has done it, if its output took the place of an input.

    Each of `inputs` is a command's argument: a name, a list of names, or None.
    """
    names = [name for one in inputs for name in (one if isinstance(one, list) else [one])]
    replaces = False
    for name in names:
        with suppress(OSError, TypeError, ValueError):
            replaces |= output != "-" and Path(name).is_file() and Path(name).samefile(output or "")
    yield
    if replaces:
        note(f"{output} was the input too, and is now replaced by the result")


class _AbandonedError(Exception):
    """Ends a trial of an output before anything is replaced."""


def check_writable(path: str) -> None:
    """Refuse a place that cannot be written, and leave it as it is."""
    from batten.formats.common.output import open_output

    with suppress(OSError):
        if Path(path).is_fifo():  # Its reader would take the trial for the whole output.
            return
    with suppress(_AbandonedError), open_output(path):
        raise _AbandonedError


def check_plot(path: str | None) -> None:
    """Refuse a picture that could not be drawn or saved."""
    if path is None:
        return
    from batten.plotting.style import new_figure, picture_format

    with as_usage():
        picture_format(path)
    check_writable(path)
    new_figure(1, 1)
