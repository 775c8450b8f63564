"""Draws the picture of surfaces.md."""

from pathlib import Path

import numpy as np

import batten
from batten.plotting.style import BLUE, GREEN, ORANGE, new_figure, save_figure
from batten.plotting.surface import plot_surface

ROOT = Path(__file__).parents[2]


def surfaces():
    sheet = [[(x, y, np.sin(1.3 * x) * np.cos(y)) for y in range(5)] for x in range(6)]
    yield "catmull_rom_surface", batten.catmull_rom_surface(sheet), BLUE
    angles = np.linspace(0, 2 * np.pi, 8, endpoint=False)
    profile = [(0, 0), (1.2, 0.2), (1.5, 1.2), (0.6, 2.6), (0.9, 3.4)]
    grid = [[(r * np.cos(a), r * np.sin(a), z) for a in angles] for r, z in profile]
    yield "interpolate_surface", batten.interpolate_surface(grid, closed=(False, True)), ORANGE
    stations = batten.read(ROOT / "examples/hull.csv", by="station")
    yield "loft", batten.loft(line.points for line in stations), GREEN
    turns = np.linspace(0, 9, 19)
    coil = batten.interpolate(np.column_stack([np.cos(turns), np.sin(turns), turns / 4]))
    yield "tube", coil.by_length().tube(0.4 - turns / 30), BLUE


if __name__ == "__main__":
    figure = new_figure(9, 2.8)
    for place, (title, surface, color) in enumerate(surfaces(), 1):
        axes = figure.add_subplot(1, 4, place, projection="3d")
        plot_surface(axes, surface, rows=120, columns=120, color=color)
        axes.set_title(title, fontsize=10)
        axes.set_axis_off()
    save_figure(figure, ROOT / "docs/images/surfaces.png")
