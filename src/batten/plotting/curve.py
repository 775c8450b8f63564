"""A curve or a feature, drawn plainly."""

from typing import Any

from batten.features.feature import Feature
from batten.geometry.curve import Curve
from batten.plotting import style
from batten.plotting.outline import outline_of
from batten.plotting.panel import dot_size


def plot_curve(curve: Curve | Feature, ax: Any = None) -> Any:
    """Draw a curve, or a feature, with its points and true to scale. Returns the axes.

    New axes are 3D for a curve in space. Flat axes that are given show its x and y.
    """
    line, marks, names, aspect, y_down = outline_of(curve)
    if ax is None:
        ax = style.new_axes(in_space=line.shape[1] == 3)
    shown = 3 if ax.name == "3d" else 2
    (drawn,) = ax.plot(*line[:, :shown].T, linewidth=1.5)
    look = {"linestyle": "", "marker": "o", "markersize": dot_size(len(marks) or 1)}
    ax.plot(*marks[:, :shown].T, color=drawn.get_color(), markeredgewidth=0, **look)
    for letter, name in zip("xyz"[:shown], names, strict=False):
        getattr(ax, f"set_{letter}label")(name, parse_math=False)
    if shown == 3:
        ax.set_aspect("equal", adjustable="datalim")
        return ax
    if aspect:
        ax.set_aspect(aspect, adjustable="datalim")
    if y_down:
        ax.yaxis.set_inverted(True)
    style.tidy(ax)
    return ax
