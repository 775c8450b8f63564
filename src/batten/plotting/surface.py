"""A surface, drawn on 3D axes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.extras import needs_extra
from batten.plotting.style import BLUE, GREY, INK, new_axes, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from batten.geometry.surface.surface import Surface

_MOST_LINES = 25
"""Iso-curves in one direction. More would hide the surface."""

_LIGHT = np.array([0.2, -0.6, 0.77])


def plot_surface(
    ax: Any,
    surface: Surface,
    *,
    rows: int = 60,
    columns: int = 60,
    color: str = BLUE,
    lines: bool = True,
) -> Any:
    """Draw a surface, shaded and true to scale, on axes made with `projection="3d"`.

    With None for `ax`, it makes new ones. Returns the axes.

    `rows` and `columns` are the size of the mesh. With `lines`, the iso-curves at the nodes are
    drawn too, and the surface lets them show through. A surface in the plane lies at z = 0.
    """
    if ax is not None and getattr(ax, "name", None) != "3d":
        raise BattenError('a surface needs 3D axes: make them with projection="3d"')
    if surface.dimension not in (2, 3):
        raise BattenError(f"a surface in {surface.dimension} dimensions cannot be drawn")
    with needs_extra("plot", "drawing"):
        from matplotlib.colors import to_rgb
        from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    ax = new_axes(in_space=True) if ax is None else ax
    shown = np.transpose([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()])[: 2 * ax.has_data()]
    vertices, faces = surface.mesh(rows, columns, keep_creases=True)
    vertices = _in_space(vertices)
    triangles = vertices[faces]
    shades = _brightness(triangles)[:, None] * (0.55 + 0.45 * np.array(to_rgb(color)))
    # Smoothed edges would show as seams between the triangles.
    ax.add_collection3d(Poly3DCollection(triangles, facecolors=shades, antialiased=False))
    if lines:
        for line in _isocurves(surface):
            ax.plot(*_in_space(line).T, color=INK, linewidth=0.5, alpha=0.5, zorder=3)
    _frame(ax, np.concatenate([vertices, shown]))
    return ax


def surface_figure(*surfaces: Surface) -> Figure:
    """A figure that shows one surface, or several together."""
    figure = new_figure(7, 5)
    ax = figure.add_subplot(projection="3d")
    for surface in surfaces:
        plot_surface(ax, surface)
    return figure


def _in_space(points: Floats) -> Floats:
    return np.pad(points, [(0, 0), (0, 3 - points.shape[1])])


def _brightness(triangles: Floats) -> Floats:
    """Both sides are lit alike, since either may face the viewer."""
    sides = triangles[:, 1:] - triangles[:, :1]
    normals = np.cross(*(sides / (np.abs(sides).max() or 1.0)).swapaxes(0, 1))
    lengths = np.linalg.norm(normals, axis=1)
    brightness: Floats = 0.55 + 0.45 * np.abs(normals @ _LIGHT) / np.where(lengths, lengths, 1.0)
    return brightness


def _isocurves(surface: Surface) -> list[Floats]:
    u, v = (nodes[:: 1 + len(nodes) // _MOST_LINES, None] for nodes in surface.nodes)
    along_u, along_v = (np.linspace(*ends, 200) for ends in surface.domain)
    return [*surface(u, along_v), *surface(along_u, v)]


def _frame(ax: Any, vertices: Floats) -> None:
    low, high = vertices.min(axis=0), vertices.max(axis=0)
    sizes = np.maximum(high - low, 0.05 * (high - low).max() or 1.0)
    for axis, name in enumerate("xyz"):
        middle = (low[axis] + high[axis]) / 2.0
        ax.set(**{f"{name}lim": (middle - sizes[axis] / 2.0, middle + sizes[axis] / 2.0)})
        ax.locator_params(axis=name, nbins=max(2, round(6 * sizes[axis] / sizes.max())))
    ax.set_box_aspect(sizes)
    ax.tick_params(color=GREY, labelsize=8)
