"""Pictures, as plain functions that draw on Matplotlib axes."""

from batten.plotting.comparison import comparison_figure
from batten.plotting.curve import plot_curve
from batten.plotting.jobs import saving_picture as saving_picture
from batten.plotting.motion import plot_motion
from batten.plotting.panel import draw_curve
from batten.plotting.style import new_figure, save_figure
from batten.plotting.surface import plot_surface
from batten.plotting.thumbnails import thumbnail

__all__ = [
    "comparison_figure",
    "draw_curve",
    "new_figure",
    "plot_curve",
    "plot_motion",
    "plot_surface",
    "save_figure",
    "thumbnail",
]
