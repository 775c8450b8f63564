"""The picture of docs/cutting.md."""

from pathlib import Path

import numpy as np

import batten
from batten.plotting.style import BLUE, GREEN, GREY, ORANGE, new_figure, save_figure

ROOT = Path(__file__).parents[2]


def draw(axes, curves, colour, width):
    for curve in curves:
        points = curve.flatten(0.005)
        axes.plot(*np.vstack([points, points[:1]]).T, color=colour, linewidth=width)


def main():
    part = [feature.curve for feature in batten.read(ROOT / "examples" / "bracket.svg")]
    figure = new_figure(9, 3.2)
    kerf, pocket = figure.subplots(1, 2)
    kerf.set_title("grow(part, 1.5): the path of a 3 mm cutter", fontsize=9)
    draw(kerf, batten.grow(part, 1.5), BLUE, 1.4)
    pocket.set_title("grow(part, -2), -4 and -6", fontsize=9)
    for distance, colour in (-2, BLUE), (-4, ORANGE), (-6, GREEN):
        draw(pocket, batten.grow(part, distance), colour, 1.4)
    for axes in kerf, pocket:
        draw(axes, part, GREY, 1)
        axes.set(xlim=(0, 90), ylim=(56, 0), aspect="equal")
        axes.set_axis_off()
    save_figure(figure, ROOT / "docs" / "images" / "cutting.png")


if __name__ == "__main__":
    main()
