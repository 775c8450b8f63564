"""One curve, drawn to be judged: its points, control polygon, curvature comb and faults."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from batten.arrays import Floats
from batten.geometry.curve import Curve
from batten.geometry.spline.plane import Plane, best_plane
from batten.plotting import style
from batten.quality.comb import curvature_comb
from batten.quality.measures import Measures, assess

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MARKS = 20_000
"""More vertices or marks than this add only to the time and to the file."""

_FEW_POINTS = 40
_LOOP_SAMPLES = 60
_MOST_TRACED = 50
_TRACED_POINTS = 4  # A loop round more points than this is mostly sound, so is only ringed.
_RING = {"ls": "", "mfc": "none", "mew": 1.4, "zorder": 4}

_Pen = Callable[..., None]
"""Draws a line through some of the curve's points, given Matplotlib's options for its look."""


def draw_curve(
    axes: Axes,
    curve: Curve,
    *,
    measures: Measures | None = None,
    plane: Plane | None = None,
    comb_scale: float | None = None,
) -> None:
    """Draw a curve with its points, control polygon and comb, and mark its loops and cusps.

    Args:
        measures: The curve's, if they are at hand already.
        plane: What to project onto. By default, the plane that fits the control points best.
        comb_scale: The length of a tooth for a curvature of 1. By default, what suits this curve.
    """
    plane = plane or best_plane(curve.control_points)
    where = (measures or assess(curve)).where

    def line(points: Floats, **look: Any) -> None:
        axes.plot(*plane.coordinates(points.reshape(-1, curve.dimension)).T, **look)

    _draw_comb(line, curve, comb_scale)
    _draw_shape(line, curve)
    if len(where.loops):
        _mark_loops(line, curve, where.loops)
    if len(where.cusps):
        cusps = curve(thinned(where.cusps))
        line(cusps, color=style.PURPLE, marker="D", ms=10, label="cusp", **_RING)
    axes.set_aspect("equal", adjustable="datalim")
    style.tidy(axes)


def _draw_comb(line: _Pen, curve: Curve, scale: float | None) -> None:
    teeth = int(np.clip(6 * len(curve.nodes), 200, 700))
    roots, tips, _ = curvature_comb(curve, teeth, scale=scale)
    line(_strokes(np.stack([roots, tips], axis=1)), color=style.GREEN, lw=0.5, alpha=0.45)
    tips = np.vstack([tips, tips[:1]]) if curve.closed else tips
    line(tips, color=style.GREEN, lw=0.7, alpha=0.8, label="curvature comb")


def _draw_shape(line: _Pen, curve: Curve) -> None:
    few = len(curve.nodes) <= _FEW_POINTS
    square = {"marker": "s" if few else "", "ms": 3, "mfc": "white", "mew": 0.7}
    control = thinned(curve.control_points)
    line(control, color=style.GREY, lw=0.7, ls="--", label="control polygon", **square)
    line(curve(plotting_parameters(curve)), color=style.BLUE, lw=1.7 if few else 1.2, label="curve")
    dot = {"ls": "", "marker": "o", "mew": 0, "ms": dot_size(len(curve.nodes)), "zorder": 3}
    line(curve(thinned(curve.nodes)), color=style.INK, label="points", **dot)


def _mark_loops(line: _Pen, curve: Curve, loops: Floats) -> None:
    traced = loops[:_MOST_TRACED]
    enclosed = np.diff(np.searchsorted(curve.nodes, traced))[:, 0]
    starts, stops = traced[enclosed <= _TRACED_POINTS].T
    stretches = curve(np.linspace(starts, stops, _LOOP_SAMPLES, axis=1))
    line(_strokes(stretches), color=style.RED, lw=1.7)
    line(curve(thinned(loops[:, 0])), color=style.RED, marker="o", ms=14, label="loop", **_RING)


def plotting_parameters(curve: Curve) -> Floats:
    """Enough parameters in each span for the curve to look smooth."""
    breaks = curve.breakpoints
    count = len(breaks) - 1
    per_span = min(max(32, 600 // count), MOST_MARKS // count)
    steps = np.linspace(0, count, (per_span * count or MOST_MARKS) + 1)
    return np.interp(steps, np.arange(count + 1), breaks)


def dot_size(count: int) -> float:
    """Small enough that so many dots do not hide the line under them."""
    return float(np.clip(22 / np.sqrt(count), 0.6, 4.5))


def thinned(values: Floats, most: int = MOST_MARKS) -> Floats:
    return values[:: 1 + (len(values) - 1) // most] if len(values) else values


def _strokes(lines: Floats) -> Floats:
    """Many lines as one, with the pen lifted between them."""
    return np.pad(lines, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
