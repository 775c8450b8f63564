"""Draws the pictures of travel.md."""

from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

import batten
from batten.plotting.style import BLUE, GREY, INK, ORANGE, RED, new_figure, save_figure, tidy

IMAGES = Path(__file__).parents[1] / "images"


def panels(curve, titles, height):
    """A figure, and for each title some bare axes with the curve drawn in."""
    figure = new_figure(8, height)
    row = figure.subplots(1, len(titles))
    for axes, title in zip(row, titles, strict=True):
        axes.plot(*curve(np.linspace(*curve.domain, 2000)).T[:2], color=GREY, linewidth=1.2)
        axes.set_title(title, fontsize=10)
        axes.set_aspect("equal")
        axes.set_axis_off()
    return figure, row


def join(axes, starts, ends, color):
    axes.plot(*np.stack([starts, ends]).transpose(2, 0, 1)[:2], color=color, linewidth=1.2)


def frames():
    curve = batten.interpolate([(0, 0, 0), (3, 1.5, 0), (6, -1.5, 0.1), (9, 0, 0.2)])
    path = curve.by_length()
    s = path.stations(60)
    figure, row = panels(curve, ["normal(s), from above", "The normal of frames(s)"], 2.3)
    join(row[0], path(s), path(s) + 0.7 * path.normal(s), ORANGE)
    join(row[1], path(s), path(s) + 0.7 * path.frames(s)[:, 1], BLUE)
    return figure


def project():
    points = [(40, 0), (20, 15), (-20, -15), (-40, 0), (-20, 15), (20, -15)]
    path = batten.interpolate(points, closed=True).by_length()
    titles = ["The nearest place anywhere", "Within a window (thick line)"]
    figure, row = panels(path.curve, titles, 2.3)
    cars = path.beside(np.linspace(25, 80, 18), -5)
    row[1].plot(*path(np.linspace(15, 90, 100)).T, color=INK, linewidth=2.5)
    for axes, window in zip(row, [None, (15, 90)], strict=True):
        join(axes, cars, path.project(cars, window=window).point, BLUE)
        axes.plot(*cars.T, "o", color=RED, markersize=3.5)
    return figure


def carry():
    at, widths = np.array([0, 10, 20, 24, 40, 50, 54, 70]), [8, 8, 8, 12, 12.5, 12, 9, 8.5]
    path, s = batten.interpolate(np.outer(at, (1, 0)), "chord").by_length(), np.linspace(0, 70, 400)
    figure = new_figure(8, 2.6)
    axes = figure.subplots()
    axes.plot(s, CubicSpline(at, widths)(s), "--", color=ORANGE, label="A cubic spline")
    axes.plot(s, path.carry(widths, s), color=BLUE, label="carry")
    axes.plot(at, widths, "o", color=INK, markersize=4, label="At the input points")
    axes.set(xlabel="Distance", ylabel="Width")
    axes.legend(frameon=False, fontsize=9, loc="upper left")
    tidy(axes)
    return figure


def chords():
    curve = batten.interpolate([(0, 0), (2, 3), (4, 0), (6, 3), (10, 1)])
    figure, row = panels(curve, ['spacing="arc"', 'spacing="chord"'], 2.0)
    for axes, spacing in zip(row, ["arc", "chord"], strict=True):
        points = curve.resample(11, spacing=spacing)
        gaps = np.linalg.norm(np.diff(points, axis=0), axis=1)
        axes.plot(*points.T, "o-", color=BLUE, markersize=4)
        axes.set_title(f"{axes.get_title()}: gaps from {min(gaps):.2f} to {max(gaps):.2f}", size=10)
    return figure


def flatten():
    controls = [(0, 0), (2, 0), (4, 0), (6, 0), (10, 0), (10, 4), (6, 4), (6, 1.5), *[(3, 4)] * 3]
    curve = batten.bspline([*controls, (2, 1.5), (0, 2)])
    figure, row = panels(curve, ["", ""], 2.1)
    for axes, tolerance in zip(row, [0.2, 0.02], strict=True):
        points = curve.flatten(tolerance)
        axes.plot(*points.T, "o-", color=BLUE, markersize=3.5, linewidth=1)
        axes.set_title(f"flatten({tolerance}): {len(points)} points", size=10)
    return figure


if __name__ == "__main__":
    for draw in frames, project, carry, chords, flatten:
        save_figure(draw(), IMAGES / f"travel-{draw.__name__}.png")
