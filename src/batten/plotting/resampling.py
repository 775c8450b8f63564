"""The picture of a resampling: equal steps of the parameter beside equal steps of distance."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from batten.arrays import Floats
from batten.features.feature import Feature
from batten.geometry.arc_length import ArcLength
from batten.geometry.curve import Curve
from batten.jobs.recipe import Recipe
from batten.jobs.resample.sampling import Sampling
from batten.plotting import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_DOTS = 130
"""On one curve; more would run together."""

_MOST_MARKS = 6000
"""More points, vertices of an outline or gaps than this add only to the time and the file."""

_CLOSE_UP_GAPS = 40
_COLOURS = (style.ORANGE, style.BLUE)
_TITLES = {"chord": "Equal chords", "cosine": "Cosine spacing"}


@dataclass(frozen=True)
class _Line:
    """A feature, its curve, and the distances of the dots on the left and on the right."""

    feature: Feature
    path: ArcLength
    dots: tuple[Floats, Floats]

    def at(self, distances: Floats) -> Floats:
        points = self.path(distances).reshape(len(distances), -1)
        return _drawable(self.feature.space.coordinates(points))


def resampling_figure(features: Sequence[Feature], recipe: Recipe, sampling: Sampling) -> Figure:
    """The samples of some lines, beside as many at equal steps of the parameter.

    Where there are too many to tell apart, the whole view shows some, and a close-up all.
    """
    lines = [_line(feature, recipe.curve(feature), sampling) for feature in features]
    longest = max(lines, key=lambda line: line.path.length)
    total = sum(len(line.dots[1]) for line in lines)
    stride = math.ceil(total / min(_MOST_DOTS * math.sqrt(len(lines)), 10 * _MOST_DOTS))
    close_up = stride > 1 and len(longest.dots[1]) > 2 * _CLOSE_UP_GAPS

    heights = [_height(lines), *[2.6] * close_up, 1.3]
    figure = style.new_figure(11, sum(heights) + 0.9)
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights)
    projection = "3d" if _drawable(longest.feature.points).shape[1] == 3 else None
    shown = f"{total:,} samples" + (f", one in {stride:,} shown at the top" if stride > 1 else "")
    for side, title in enumerate(_titles(features, sampling)):
        axes = figure.add_subplot(grid[0, side], projection=projection)
        _draw_whole(axes, lines, side, stride)
        axes.set_title(title, fontsize=12, color=_COLOURS[side])
        if close_up:
            axes = figure.add_subplot(grid[1, side], projection=projection)
            _draw_close_up(axes, longest, side)
    _draw_gaps(figure.add_subplot(grid[-1, :]), longest, several=len(lines) > 1)
    axes.plot([], [], "o", color=_COLOURS[1], markersize=4, label=shown)
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
    return figure


def _height(lines: Sequence[_Line]) -> float:
    """Of the whole view, in inches: less for a wide shape."""
    sides = np.ptp(np.concatenate([_drawable(line.feature.points) for line in lines]), axis=0)
    if len(sides) == 3 or sides[1] >= sides[0]:
        return 4.2
    return float(np.clip(0.5 + 5 * sides[1] / sides[0], 2, 4.2))


def _titles(features: Sequence[Feature], sampling: Sampling) -> tuple[str, str]:
    left = "Equal steps of time" if features[0].time_column else "Equal steps of the parameter"
    if sampling.flatten is not None:
        return left, f"Flattened to {sampling.flatten:g}"
    return left, _TITLES.get(sampling.spacing, "Equal steps of distance")


def _line(feature: Feature, curve: Curve, sampling: Sampling) -> _Line:
    path = curve.by_length()
    asked = curve._length_map.distances_to(sampling.places(curve))
    if sampling.steps_the_parameter:
        return _Line(feature, path, (asked, path.stations(len(asked))))
    parameters = np.linspace(*curve.domain, len(asked), endpoint=not curve.closed)
    return _Line(feature, path, (path.distance_at(parameters), asked))


def _draw_whole(axes: Axes, lines: Sequence[_Line], side: int, stride: int) -> None:
    total = sum(line.path.length for line in lines)
    outlines = [
        line.at(np.linspace(0, length, 32 + int(_MOST_MARKS * length / total)))
        for line in lines
        for length in [line.path.length]
    ]
    points = np.concatenate([_drawable(line.feature.points) for line in lines])
    dots = np.concatenate([line.at(line.dots[side][::stride]) for line in lines])
    _draw(axes, outlines, points, dots, lines[0].feature, side)
    _name_axes(axes, lines[0].feature)


def _draw_close_up(axes: Axes, line: _Line, side: int) -> None:
    start, stop = _sharpest_stretch(line)
    outline = line.at(np.linspace(start, stop, 400))
    points, margin = _drawable(line.feature.points), 0.05 * np.ptp(outline, axis=0).max()
    near = (points >= outline.min(axis=0) - margin) & (points <= outline.max(axis=0) + margin)
    distances = line.dots[side]
    inside = distances[(distances >= start) & (distances <= stop)]
    dots = line.at(_thinned(inside)) if len(inside) else outline[:0]
    _draw(axes, [outline], points[near.all(axis=1)], dots, line.feature, side)
    axes.set_title("All samples round the sharpest bend", fontsize=9, color=style.GREY)
    axes.locator_params(nbins=4)


def _sharpest_stretch(line: _Line) -> tuple[float, float]:
    distances = line.dots[1]
    candidates = _thinned(distances)
    sharpest = candidates[np.abs(line.path.curvature(candidates)).argmax()]
    first = int(np.searchsorted(distances, sharpest)) - _CLOSE_UP_GAPS // 2
    first = min(max(first, 0), len(distances) - 1 - _CLOSE_UP_GAPS)
    return distances[first], distances[first + _CLOSE_UP_GAPS]


def _draw(
    axes: Axes, outlines: list[Floats], points: Floats, dots: Floats, feature: Feature, side: int
) -> None:
    pen_up = np.full((1, points.shape[1]), np.nan)
    outline = np.concatenate([part for one in outlines for part in (one, pen_up)])
    outline = feature.space.broken_at_seam(outline)
    ring: dict[str, Any] = {"marker": "o", "markerfacecolor": "none", "markersize": 8}
    speck: dict[str, Any] = {"marker": ".", "markeredgewidth": 0, "markersize": 2.5}
    look = ring if len(points) <= _MOST_DOTS / 2 else speck
    axes.plot(*outline.T, color=style.GREY, linewidth=0.9, label="curve")
    axes.plot(*_thinned(points).T, linestyle="", color=style.INK, label="input points", **look)
    size = 4.5 if len(dots) <= _MOST_DOTS else 2.5
    axes.plot(*dots.T, "o", color=_COLOURS[side], markersize=size, markeredgewidth=0)
    if axes.name == "3d":
        axes.set_aspect("equal", adjustable="datalim")
        axes.tick_params(labelsize=7)
        axes.locator_params(nbins=4)
        return
    axes.set_aspect(feature.space.aspect(outline), adjustable="datalim")
    axes.yaxis.set_inverted(feature.y_down)
    style.tidy(axes)


def _name_axes(axes: Axes, feature: Feature) -> None:
    usual = feature.space.axes(min(feature.points.shape[1], 3))
    for letter, name in zip("xyz", feature.axes or usual, strict=False):
        getattr(axes, f"set_{letter}label")(name, fontsize=9, parse_math=False)


def _draw_gaps(axes: Axes, line: _Line, *, several: bool) -> None:
    for distances, colour in zip(line.dots, _COLOURS, strict=True):
        edges = np.append(distances, line.path.length) if line.path.curve.closed else distances
        edges = edges[:-1] if len(edges) > _MOST_DOTS else edges  # A step leaves a short last gap.
        middles, gaps = _thinned((edges[1:] + edges[:-1]) / 2), _thinned(np.diff(edges))
        marker = "." if len(gaps) <= _MOST_DOTS else ""
        axes.plot(middles, gaps, color=colour, linewidth=1.1, marker=marker)
    unit = f" ({line.feature.space.unit})" if line.feature.space.unit else ""
    axes.set_xlabel(f"distance along the {'longest ' * several}curve{unit}", fontsize=9)
    axes.set_ylabel(f"gap{unit}", fontsize=9)
    axes.set_xlim(0, line.path.length)
    low, high = axes.get_ylim()
    axes.set_ylim(max(0.98 * low, 0), 1.02 * high)  # Or round-off would fill the chart.
    style.tidy(axes)


def _drawable(points: Floats) -> Floats:
    """Two or three coordinates, however many there are."""
    return np.pad(points, ((0, 0), (0, 1))) if points.shape[1] == 1 else points[:, :3]


def _thinned(values: Floats) -> Floats:
    return values[:: 1 + len(values) // _MOST_MARKS]
