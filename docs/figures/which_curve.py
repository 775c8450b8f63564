"""The pictures of docs/which-curve.md."""

import warnings
from itertools import pairwise
from pathlib import Path

import numpy as np

import batten
from batten.plotting.style import BLUE, INK, RED, new_figure, save_figure

IMAGES = Path(__file__).parents[1] / "images"


def draw(name, *cases):
    """A column for each case: its title, its points, a wrong and a right line, and their calls."""
    figure = new_figure(10, 4.8)
    columns = figure.subplots(2, len(cases)).T
    for column, (title, points, *lines) in zip(columns, cases, strict=True):
        for axes, (call, line), colour in zip(column, lines, (RED, BLUE), strict=True):
            axes.plot(*line.T, color=colour, linewidth=1.6)
            axes.plot(*np.transpose(points), "o", color=INK, markersize=2.5)
            axes.update_datalim(lines[0][1])
            axes.set_xlabel(call, family="monospace", fontsize=9, color=colour)
            axes.set(xticks=[], yticks=[], frame_on=False)
            if not title.endswith("time"):
                axes.set_aspect("equal", "datalim")
        column[0].set_title(title, color=INK, fontsize=11)
    save_figure(figure, IMAGES / name)


def line(curve):
    return curve.resample(2000)


def keyhole():
    angles = np.radians([-50, -15, 40, 70, 130, 160, 200, 230])
    arc = np.column_stack([np.cos(angles), np.sin(angles)])
    foot = np.array([arc[-1], (-1, -2.4), (1, -2.4), arc[0]])
    straights = [a + share * (b - a) for a, b in pairwise(foot) for share in (0.4, 1)]
    points = np.vstack([arc, straights[:-1]])[:, ::-1]
    plain, auto = (batten.interpolate(points, m, closed=True) for m in ("centripetal", "auto"))
    return "A shape", points, ("interpolate", line(plain)), ('method="auto"', line(auto))


def corner():
    points = [(0, 0), (4, 0), (4, 3), (7, 3)]
    plain, sharp = batten.interpolate(points), batten.interpolate(points, corners="auto")
    return "Corners", points, ("interpolate", line(plain)), ('corners="auto"', line(sharp))


def plateau():
    points = [(0, 0), (1.5, 0), (2, 1.5), (4, 1.5), (4.5, 0)]
    plain, level = batten.interpolate(points), batten.monotone(points)
    return "A plateau", points, ("interpolate", line(plain)), ("monotone", line(level))


def halt():
    times, values = [0, 1, 2, 14, 15, 16], [0, 1, 2, 2, 3, 4]
    t = np.linspace(0, 16, 400)
    lines = [
        (f"{key}=t", np.column_stack([t, batten.interpolate(values, **{key: times})(t)]))
        for key in ("parameters", "times")
    ]
    return "A halt: distance against time", np.column_stack([times, values]), *lines


def gap():
    points = [(0, y) for y in range(4)] + [(18, 3 - y) for y in range(4)]
    times = [0, 1, 2, 3, 28, 29, 30, 31]
    keys = "parameters", "times"
    lines = [(f"{key}=t", line(batten.interpolate(points, **{key: times}))) for key in keys]
    return "A gap in the signal", points, *lines


def noise():
    x = np.linspace(0, 10, 90)
    points = np.column_stack([x, np.sin(x)]) + np.random.default_rng(1).normal(0, 0.1, (90, 2))
    points[42, 1] += 2.5
    with warnings.catch_warnings(action="ignore", category=batten.BattenWarning):
        plain, calm = batten.interpolate(points), batten.smooth(points)
    return "Noise and a spike", points, ("interpolate", line(plain)), ("smooth", line(calm))


if __name__ == "__main__":
    draw("which-shape.png", keyhole(), corner(), plateau())
    draw("which-recording.png", halt(), gap(), noise())
