"""Where results go. What would stop them being written is found before the work."""

import io
import sys
import warnings
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from batten.cli.options import option
from batten.cli.progress import working
from batten.cli.reporting import UsageError, as_usage
from batten.errors import check_choice

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from batten.formats.feature import Feature

Plot = Annotated[
    str | None, option("Output", "PICTURE", "Draw the result: .png, .svg or .pdf.", "--plot")
]


@dataclass(frozen=True)
class Output:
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

    def check(self, plot: str | None = None) -> None:
        """Refuse an unknown format, a missing extra or a place that cannot be written."""
        import numpy as np

        from batten.formats.feature import Feature
        from batten.formats.options import WriteOptions
        from batten.formats.registry import FORMATS, format_to_write

        with as_usage():
            if self.to is not None:
                check_choice("--to", self.to, FORMATS)
            chosen = format_to_write(self.output, self.to)
        if plot is not None and Path(plot).absolute() == Path(self.output).absolute():
            raise UsageError("--plot and --output name the same file")
        check_writable(self.output)
        check_plot(plot)
        # A writer imports its extra on use, so use it.
        trial = Feature(np.eye(2), geographic=chosen.name == "gpx")
        with warnings.catch_warnings(action="ignore"):
            chosen.write(io.BytesIO(), [trial], WriteOptions(chosen.name))

    def write(
        self,
        features: "Sequence[Feature]",
        *,
        tolerance: float | None = None,
        picture: "tuple[Figure, str] | None" = None,
    ) -> None:
        """Write the features, and a figure to its path: both, or neither."""
        from batten.formats.writing import write

        with ExitStack() as stack:
            if self.output != "-" or not sys.stdout.isatty():
                stack.enter_context(working("Writing"))
            if picture is not None:
                from batten.plotting.style import saving

                stack.enter_context(saving(*picture))
            write(self.output, features, format=self.to, tolerance=tolerance)


class _AbandonedError(Exception):
    """Ends a trial of an output before anything is replaced."""


def check_writable(path: str) -> None:
    """Refuse a place that cannot be written, and leave it as it is."""
    from batten.formats.output import open_output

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
