"""A motion: its path coloured by speed, and its speed and acceleration against their limits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from batten.arrays import Floats
from batten.extras import needs_extra
from batten.features.feature import Feature
from batten.features.space import FLAT, Space
from batten.geometry.spline.plane import best_plane
from batten.jobs.moving import Moving
from batten.jobs.recipe import Recipe
from batten.motion.motion import Motion
from batten.plotting import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SIZE = 11, 5.2
_SAMPLES = 3000
_MOST_DRAWN = 50
_LIMIT: dict[str, Any] = {"ls": "--", "lw": 0.9}


def plot_motion(motion: Motion, figure: Figure | None = None) -> list[Axes]:
    """Draw a motion in an empty figure, or in a new one. Returns its three axes."""
    if figure is None:
        with needs_extra("plot", "drawing"):
            from matplotlib import pyplot
        figure = pyplot.figure(figsize=_SIZE, layout="constrained")
    return _draw(figure, [motion], FLAT)


def moving_figure(features: Sequence[Feature], recipe: Recipe, moving: Moving) -> Figure:
    """The paths of the first of some lines, with the graphs of the one that takes longest."""
    figure = style.new_figure(*_SIZE)
    motions = [moving.motion(line, recipe.curve(line)) for line in features[:_MOST_DRAWN]]
    axes = _draw(figure, motions, features[0].space)
    if len(features) > 1:
        title = f"The longest of the {len(motions)} drawn: {axes[1].get_title().lower()}"
        axes[1].set_title(title, fontsize=11)
    return figure


def _draw(figure: Figure, motions: Sequence[Motion], space: Space) -> list[Axes]:
    grid = figure.add_gridspec(2, 2, width_ratios=[1, 1.25])
    motion = max(motions, key=lambda one: one.duration)
    path = _draw_paths(figure, grid[:, 0], motions, space)
    speed = figure.add_subplot(grid[0, 1])
    acceleration = figure.add_subplot(grid[1, 1], sharex=speed)
    times = np.linspace(*motion.domain, _SAMPLES)
    _draw_speed(speed, motion, times)
    _draw_acceleration(acceleration, motion, times)
    speed.set_title(f"Duration {motion.duration:.5g}", fontsize=11)
    acceleration.set_xlabel("time")
    for axes, label in (speed, "speed"), (acceleration, "acceleration"):
        axes.set_ylabel(label)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8, frameon=False)
        style.tidy(axes)
    return [path, speed, acceleration]


def _draw_paths(figure: Figure, cell: Any, motions: Sequence[Motion], space: Space) -> Axes:
    from matplotlib.collections import LineCollection
    from mpl_toolkits.mplot3d.art3d import Line3DCollection

    count = max(_SAMPLES // len(motions), 200)
    times = [one.time_at(np.linspace(*_reach(one), count)) for one in motions]
    points = np.array([one(t).reshape(count, -1) for one, t in zip(motions, times, strict=True)])
    speeds = np.array([one.speed(t) for one, t in zip(motions, times, strict=True)])
    flat = space.coordinates(points.reshape(-1, points.shape[2]))
    if flat.shape[1] == 1:
        flat = np.column_stack([np.concatenate(times), flat])
    elif flat.shape[1] > 3:
        flat = best_plane(flat).coordinates(flat)
    lines = flat.reshape(len(motions), count, -1)
    segments = np.stack([lines[:, :-1], lines[:, 1:]], axis=2).reshape(-1, 2, flat.shape[1])
    look: dict[str, Any] = {
        "array": speeds[:, 1:].ravel(),
        "cmap": "viridis",
        "lw": 2.5,
        "capstyle": "round",
    }
    axes: Any = figure.add_subplot(cell, projection="3d" if flat.shape[1] == 3 else None)
    if flat.shape[1] == 3:
        drawn = axes.add_collection3d(Line3DCollection(segments, **look))
        axes.auto_scale_xyz(*flat.T)
        axes.set_aspect("equal", adjustable="datalim")
        axes.tick_params(labelsize=8)
    else:
        drawn = axes.add_collection(LineCollection(list(segments), **look))
        axes.autoscale()
        if points.shape[2] > 1:
            axes.set_aspect(space.aspect(flat), adjustable="datalim")
        style.tidy(axes)
    axes.plot(*lines[:, 0].T, "o", color=style.INK, ms=4, zorder=3)
    axes.set_title("The path" + ", projected to a plane" * (points.shape[2] > 3), fontsize=11)
    bar = figure.colorbar(drawn, ax=axes, label="speed", shrink=0.7, aspect=30)
    bar.ax.tick_params(labelsize=8)
    result: Axes = axes
    return result


def _reach(motion: Motion) -> tuple[float, float]:
    return float(motion._law.distances.min()), float(motion._law.distances.max())


def _draw_speed(axes: Axes, motion: Motion, times: Floats) -> None:
    axes.plot(times, motion.speed(times), color=style.BLUE, label="along the path")
    if (limits := motion._limits) and limits.has("speed"):
        top = limits.speeds_at(motion.path.curve, motion.distance_at(times))
        axes.plot(times, top, color=style.BLUE, label="limit", **_LIMIT)
    if limits and limits.has("axis_speed"):
        _draw_axes(axes, times, np.abs(motion(times, 1)), limits.axis_speed, [1])
    axes.set_ylim(bottom=0)


def _draw_acceleration(axes: Axes, motion: Motion, times: Floats) -> None:
    along, limits = motion.distance_at(times, 2), motion._limits
    sideways = np.linalg.norm(motion._sideways(motion._locate(times)), axis=1)
    if limits and limits.has("axis_acceleration"):
        _draw_axes(axes, times, motion(times, 2), limits.axis_acceleration, [1, -1])
        if not limits.has("acceleration", "braking", "lateral", "grip", "jerk"):
            return
    axes.plot(times, along, color=style.BLUE, label="along the path")
    axes.plot(times, sideways, color=style.ORANGE, label="sideways")
    if not limits:
        return
    if limits.has("grip"):
        axes.plot(times, np.hypot(along, sideways), color=style.GREEN, lw=1, label="in all")
    levels = limits.acceleration, -limits.braking, limits.lateral, limits.grip
    colours = style.BLUE, style.BLUE, style.ORANGE, style.GREEN
    for level, colour in zip(levels, colours, strict=True):
        if math.isfinite(level):
            axes.axhline(level, color=colour, **_LIMIT)


def _draw_axes(axes: Axes, times: Floats, values: Floats, tops: Floats, signs: list[int]) -> None:
    """Each coordinate's own, thin, with its limit."""
    for axis, column in enumerate(values.reshape(len(times), -1).T):
        colour = f"C{(axis + 1) % 10}"
        axes.plot(times, column, color=colour, lw=0.8, label=f"axis {axis + 1}")
        for sign in signs if math.isfinite(tops[axis]) else ():
            axes.axhline(sign * tops[axis], color=colour if np.ptp(tops) else style.GREY, **_LIMIT)
