"""Draws the picture of smoothing.md."""

from pathlib import Path

import numpy as np

import batten
from batten.plotting.style import BLUE, GREEN, GREY, ORANGE, new_figure, save_figure

if __name__ == "__main__":
    t = np.concatenate([np.linspace(0, 2, 60), np.full(60, 2), np.linspace(2, 4, 60)])
    t = np.append(t, np.linspace(5.2, 8, 80))
    points = np.column_stack([40 * t, 25 * np.sin(1.3 * t)])
    points += np.random.default_rng(0).normal(0, 1.5, points.shape)
    points[30, 1] -= 25
    curves = {
        "interpolate(points)": (batten.interpolate(points), ORANGE),
        "approximate(points, tolerance=6)": (batten.approximate(points, tolerance=6), GREEN),
        "smooth(points)": (batten.smooth(points), BLUE),
    }
    figure = new_figure(8, 5.6)
    for axes, (call, (curve, color)) in zip(figure.subplots(3), curves.items(), strict=True):
        axes.plot(*points.T, ".", color=GREY, markersize=3)
        axes.plot(*curve.flatten(0.02).T, color=color, linewidth=1.2)
        axes.set_title(f"{call}: {len(curve.control_points)} control points", fontsize=10)
        axes.set_aspect("equal")
        axes.set_axis_off()
    save_figure(figure, Path(__file__).parents[1] / "images/smoothing.png")
