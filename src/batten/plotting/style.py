"""The colours of all pictures, and figures that need neither pyplot nor a display."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from batten.errors import BattenError
from batten.extras import needs_extra
from batten.formats.common.output import open_output
from batten.formats.common.source import FilePath, as_path

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# From Okabe and Ito's palette, whose colours stay apart for colour-blind readers.
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d55e00"
PURPLE = "#cc79a7"
INK = "#222222"
GREY = "#8a8f98"
PALE = "#d9dce1"

PICTURE_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "webp")
DOTS_PER_INCH = 110


def new_figure(width: float, height: float) -> Figure:
    """An empty figure of this size in inches, which lays itself out."""
    with needs_extra("plot", "drawing"):
        from matplotlib.figure import Figure
    return Figure((width, height), dpi=DOTS_PER_INCH, layout="constrained")


def new_axes(*, in_space: bool = False) -> Axes:
    """Axes in a new figure of pyplot's, which a notebook or `plt.show()` will show."""
    with needs_extra("plot", "drawing"):
        from matplotlib import pyplot
    axes: Axes = pyplot.figure(layout="constrained").add_subplot(
        projection="3d" if in_space else None
    )
    return axes


def tidy(axes: Axes) -> None:
    """Make the frame of flat axes quiet, so that the data stands out."""
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(color=GREY, labelsize=8)
    for axis in axes.xaxis, axes.yaxis:  # An offset makes degrees and map coordinates unreadable.
        if hasattr(formatter := axis.get_major_formatter(), "set_useOffset"):
            formatter.set_useOffset(False)


def picture_format(path: FilePath) -> str:
    """The format that a picture's ending means."""
    ending = as_path(path).suffix.lower().removeprefix(".")
    if ending not in PICTURE_FORMATS:
        endings = ", ".join(f".{name}" for name in PICTURE_FORMATS)
        raise BattenError(f"cannot draw {path}: a picture's name ends in one of {endings}")
    return ending


@contextmanager
def saving(figure: Figure, path: FilePath) -> Iterator[None]:
    """Draw a figure now, and have its file appear only if the block ends without an error."""
    chosen = picture_format(path)
    with open_output(path) as stream:
        figure.savefig(stream, format=chosen)
        stream.flush()
        yield


def save_figure(figure: Figure, path: FilePath) -> None:
    """Write a figure to a file, which appears whole or not at all."""
    with saving(figure, path):
        pass
