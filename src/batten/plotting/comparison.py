"""The figure of a comparison: a panel for each method."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import Floats
from batten.errors import check_choice
from batten.geometry.curve import Curve
from batten.geometry.spline.node_polygon import node_polygon
from batten.geometry.spline.plane import Plane, best_plane
from batten.plotting import style
from batten.plotting.panel import draw_curve
from batten.plotting.parameters import draw_basis, draw_speed, draw_strip
from batten.quality.comb import curvature_comb
from batten.quality.comparison import Comparison, Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    _Drawer = Callable[[Axes, Curve], None]

VIEWS = ("curves", "basis", "speed")

_COLUMNS, _PANEL_WIDTH, _STRIP_HEIGHT, _TEXT_HEIGHT = 3, 3.9, 0.26, 0.95
_FARTHEST = 0.2  # How far past the points, as a share of their size, a panel follows a curve.
_MARGIN = 0.03
_FLATTEST, _TALLEST = 0.4, 0.9  # A panel's height over its width.
_TITLE_PAD, _ROW_GAP = 3, 0.1


def comparison_figure(
    comparison: Comparison,
    view: str = "curves",
    *,
    plane: Plane | None = None,
    title: str = "",
) -> Figure:
    """A panel for each method, showing its "curves", its "basis" or its "speed".

    The curves share one frame, one `plane` (by default the points' best) and one scale of comb.
    """
    check_choice("view", view, VIEWS)
    best = comparison.best
    draw: _Drawer = draw_basis if view == "basis" else draw_speed
    height = 0.45 * _PANEL_WIDTH
    if view == "curves" and best is not None and best.curve is not None:
        draw, height = _curve_drawer(comparison, best.curve, plane)

    columns = 2 if len(comparison) == 4 else min(_COLUMNS, len(comparison))
    rows = math.ceil(len(comparison) / columns)
    size = columns * _PANEL_WIDTH, rows * (height + _STRIP_HEIGHT + _TEXT_HEIGHT) + 0.5
    figure = style.new_figure(*size)
    ratios = [height, _STRIP_HEIGHT, _ROW_GAP] * rows
    grid = figure.add_gridspec(3 * rows, columns, height_ratios=ratios, hspace=0)
    for index, row in enumerate(comparison):
        line, column = divmod(index, columns)
        axes = figure.add_subplot(grid[3 * line, column])
        _name(axes, row, recommended=row is best)
        if row.curve is None:
            _draw_failure(axes, row)
            continue
        draw(axes, row.curve)
        axes.locator_params(nbins=5)
        if view != "basis" or axes.get_xlim()[1] >= row.curve.domain[1]:
            draw_strip(figure.add_subplot(grid[3 * line + 1, column]), row.curve)
    _add_legend(figure, columns)
    if title:
        figure.suptitle(title, color=style.INK, parse_math=False)
    return figure


def _curve_drawer(
    comparison: Comparison, best: Curve, plane: Plane | None
) -> tuple[_Drawer, float]:
    """What draws a curve in the common frame, and the height in inches that suits it."""
    points = node_polygon(best)[1]
    plane = plane or best_plane(points)
    measures = {id(row.curve): row.measures for row in comparison}
    curves = [row.curve for row in comparison if row.curve is not None]
    scale = curvature_comb(best).scale
    drawn = [part for curve in curves for part in curvature_comb(curve, scale=scale)[:2]]
    frame = _frame(
        plane.coordinates(points), plane.coordinates(np.vstack([*drawn, best.control_points]))
    )

    def draw(axes: Axes, curve: Curve) -> None:
        draw_curve(axes, curve, measures=measures[id(curve)], plane=plane, comb_scale=scale)
        axes.set(adjustable="box", xlim=frame[:, 0], ylim=frame[:, 1])

    width, height = frame[1] - frame[0]
    return draw, float(height / width) * (_PANEL_WIDTH - 0.3)


def _frame(points: Floats, drawn: Floats) -> Floats:
    """A box round what is drawn, but for what strays far from the points."""
    size = np.ptp(points, axis=0).max()
    low = np.maximum(drawn.min(axis=0), points.min(axis=0) - _FARTHEST * size)
    high = np.minimum(drawn.max(axis=0), points.max(axis=0) + _FARTHEST * size)
    width, height = high - low + 2 * _MARGIN * size
    reach = 0.5 * np.array([max(width, height / _TALLEST), max(height, width * _FLATTEST)])
    return np.array([0.5 * (low + high) - reach, 0.5 * (low + high) + reach])


def _name(axes: Axes, row: Row, *, recommended: bool) -> None:
    name, colour = (f"{row.method} (best)", style.GREEN) if recommended else (row.method, style.INK)
    axes.set_title(name, loc="left", fontsize=11, fontweight="bold", color=colour, pad=_TITLE_PAD)
    if row.measures is None:
        return
    counts = {"loop": row.measures.loops, "cusp": row.measures.cusps}
    faults = [f"{count:,} {word}{'s' * (count > 1)}" for word, count in counts.items() if count]
    strain = [] if row.measures.strain is None else [f"strain {row.measures.strain:.4g}"]
    colour = style.RED if faults else style.GREY
    axes.set_title(
        ", ".join(faults + strain), loc="right", fontsize=9, color=colour, pad=_TITLE_PAD
    )


def _draw_failure(axes: Axes, row: Row) -> None:
    reason = textwrap.fill(f"Failed: {row.failure}.", 48)
    axes.text(0.5, 0.5, reason, ha="center", va="center", size=9, color=style.RED, parse_math=False)
    axes.set_axis_off()


def _add_legend(figure: Figure, columns: int) -> None:
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        look = {"ncols": (2, 4, 7)[columns - 1], "frameon": False, "fontsize": 9}
        legend = figure.legend(entries.values(), entries, loc="outside lower center", **look)
        for line in legend.get_lines():
            line.set_markersize(max(line.get_markersize(), 4.0))
