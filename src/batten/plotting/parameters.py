"""Pictures along a curve's parameter: where nodes and knots fall, the basis, and the speed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from batten.fitting.parameters.peaks import basis_peaks
from batten.geometry.curve import Curve
from batten.geometry.spline.algebra import lengths_of
from batten.plotting import style
from batten.plotting.panel import dot_size, plotting_parameters, thinned

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_FUNCTIONS = 80
"""More basis functions than this would run together."""

_MOST_TICKS = 400
_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE)


def draw_strip(axes: Axes, curve: Curve) -> None:
    """A line for the domain, with the points' parameters above it and the knots below."""
    start, stop = curve.domain
    nodes, knots = thinned(curve.nodes, _MOST_TICKS), thinned(curve.breakpoints, _MOST_TICKS)
    size = dot_size(len(nodes))
    look: dict[str, Any] = {"linestyle": "", "markeredgewidth": 0, "clip_on": False}
    axes.plot([start, stop], [0, 0], color=style.GREY, linewidth=0.8)
    axes.plot(nodes, np.full(len(nodes), 0.5), "o", color=style.INK, ms=size, **look)
    axes.plot(
        knots,
        np.full(len(knots), -0.5),
        "^",
        color=style.ORANGE,
        ms=1.3 * size,
        label="knots",
        **look,
    )
    _span_the_domain(axes, curve)
    axes.set_ylim(-1, 1)
    axes.set_yticks([])
    axes.set_xticks([start, stop])
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=7, labelcolor=style.GREY)


def draw_basis(axes: Axes, curve: Curve) -> None:
    """The B-spline basis functions with their peaks, and a line at each point's parameter.

    Of more than `MOST_FUNCTIONS`, only the first are shown. Weights are left out.
    """
    from scipy.interpolate import BSpline

    knots, degree = np.array(curve.knots), curve.degree
    start, stop = curve.domain
    if len(curve.control_points) > MOST_FUNCTIONS:
        stop = knots[MOST_FUNCTIONS]
    for index in range(min(len(curve.control_points), MOST_FUNCTIONS)):
        own = knots[index : index + degree + 2]
        t = np.unique(np.linspace(own[:-1], own[1:], 30).clip(start, stop))
        coefficients = np.eye(1, len(curve.control_points), index)[0]
        axes.plot(
            t,
            BSpline(knots, coefficients, degree)(t),
            color=_COLOURS[index % len(_COLOURS)],
            lw=1.1,
        )
    places, heights = basis_peaks(knots, degree, curve.closed)
    shown = places <= stop
    look: dict[str, Any] = {"color": style.RED, "markersize": 5, "markeredgewidth": 0}
    axes.plot(places[shown], heights[shown], "v", label="peaks", **look)
    nodes = curve.nodes[curve.nodes <= stop]
    axes.vlines(nodes, 0, 1.05, color=style.GREY, lw=0.7, ls=":", label="parameters of the points")
    _span_the_domain(axes, curve, stop)
    axes.set_ylim(0, 1.05)
    style.tidy(axes)


def draw_speed(axes: Axes, curve: Curve) -> None:
    """The speed along the parameter, over its mean. Where it dips to 0, the curve has a cusp."""
    start, stop = curve.domain
    mean = curve.length / (stop - start)
    t, nodes = plotting_parameters(curve), thinned(curve.nodes, _MOST_TICKS)
    along, at_nodes = (
        lengths_of(curve(part, derivative=1).reshape(len(part), -1) / mean) for part in (t, nodes)
    )
    axes.axhline(1.0, color=style.GREY, linewidth=0.7, linestyle="--", label="mean speed")
    axes.fill_between(t, along, color=style.BLUE, alpha=0.1, linewidth=0)
    axes.plot(t, along, color=style.BLUE, linewidth=1.4, label="speed over its mean")
    size = dot_size(len(nodes))
    axes.plot(nodes, at_nodes, "o", color=style.INK, ms=size, mew=0, label="points")
    _span_the_domain(axes, curve)
    axes.set_ylim(0, 1.08 * along.max())
    style.tidy(axes)


def _span_the_domain(axes: Axes, curve: Curve, stop: float | None = None) -> None:
    start, end = curve.domain
    end = end if stop is None else stop
    axes.set_xlim(start - 0.02 * (end - start), end + 0.02 * (end - start))
