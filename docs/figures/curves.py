"""The pictures of docs/curves.md."""

from pathlib import Path

import numpy as np

import batten
from batten.plotting.style import BLUE, GREY, INK, RED, new_figure, save_figure

IMAGES = Path(__file__).parents[1] / "images"


def panels(name, points, curves, size):
    """Each curve on its own axes, over the polygon of the points."""
    figure = new_figure(*size)
    for axes, (title, curve, colour) in zip(figure.subplots(1, len(curves)), curves, strict=True):
        axes.plot(*points.T, color=GREY, linewidth=0.7, linestyle=":")
        axes.plot(*curve.resample(1500).T, color=colour, linewidth=1.8)
        axes.plot(*points.T, "o", color=INK, markersize=3.5)
        axes.set_title(title, family="monospace", fontsize=9)
        axes.set_aspect("equal", "datalim")
        axes.set_axis_off()
    save_figure(figure, IMAGES / name)


def families():
    points = np.array([(0, 0), (1, 3), (3, 3.4), (3.6, 1.2), (5, 0.6), (6, 3)])
    builders = batten.interpolate, batten.bspline, batten.catmull_rom, batten.bessel_overhauser
    curves = [(build.__name__, build(points), BLUE) for build in builders]
    panels("families.png", points, curves, (9, 1.8))


def overshoot():
    points = np.array([(0, 0), (4.9, 3.5), (5.1, 3.5), (10, 0)])
    curves = [
        ("catmull_rom(points)", batten.catmull_rom(points), RED),
        ("bessel_overhauser(points)", batten.bessel_overhauser(points), BLUE),
    ]
    panels("overshoot.png", points, curves, (9, 2.1))


if __name__ == "__main__":
    families()
    overshoot()
