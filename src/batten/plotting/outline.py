"""What there is to draw of a curve or a feature, whoever draws it."""

from typing import NamedTuple

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.features.feature import Feature
from batten.geometry.curve import Curve
from batten.plotting.panel import plotting_parameters, thinned


class Outline(NamedTuple):
    """A polyline and the points to mark on it, in two or three coordinates with these names."""

    line: Floats
    marks: Floats
    axes: tuple[str, ...]
    aspect: float = 1.0
    y_down: bool = False


def outline_of(item: Curve | Feature) -> Outline:
    if isinstance(item, Curve):
        item = Feature(item(item.nodes).reshape(-1, item.dimension), curve=item)
    if not isinstance(item, Feature):
        raise BattenError(f"only a Curve or a Feature can be drawn so; got {type(item).__name__}")
    points, curve, space = np.asarray(item.points, dtype=float), item.curve, item.space
    points = points[:, None] if points.ndim == 1 else points
    if curve is None:
        along = at = np.arange(len(points), dtype=float)
        line = np.vstack([points, points[:1]]) if item.closed and points.shape[1] > 1 else points
    else:
        along, at = plotting_parameters(curve), curve.nodes
        line = space.coordinates(curve(along).reshape(len(along), -1))
    names = tuple(item.axes or space.axes(min(line.shape[1], 3)))[:3]
    if line.shape[1] == 1:  # Plain values make a graph.
        marks = points if curve is None else curve(at)
        return Outline(
            np.column_stack([along, line]), np.column_stack([at, marks]), ("t", *names), 0.0
        )
    line = space.broken_at_seam(thinned(line, 200_000))
    return Outline(line[:, :3], thinned(points)[:, :3], names, space.aspect(line), item.y_down)
