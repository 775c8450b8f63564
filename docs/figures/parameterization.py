"""The pictures of docs/parameterization.md. It also prints the page's table of strains."""

from pathlib import Path

import numpy as np
from PIL import Image

import batten
from batten.examples import EXAMPLES
from batten.fitting.parameters.methods import METHODS
from batten.plotting.comparison import comparison_figure
from batten.plotting.style import BLUE, INK, RED, new_figure, save_figure

IMAGES = Path(__file__).parents[1] / "images"


def save(figure, name):
    path = IMAGES / f"parameterization-{name}.png"
    save_figure(figure, path)
    Image.open(path).convert("RGB").quantize(255, Image.Quantize.FASTOCTREE).save(path)


def draw_small(axes, points, row):
    axes.set(xticks=[], yticks=[], frame_on=False)
    if row.curve is None:
        axes.text(0.5, 0.5, "refused", color=RED, ha="center", transform=axes.transAxes)
        return
    colour = RED if row.measures.loops else BLUE
    axes.plot(*row.curve(np.linspace(0, 1, 2000)).T, color=colour, linewidth=1.1)
    axes.plot(*points.T, "o", color=INK, markersize=2 if len(points) < 20 else 1)
    margin = 0.1 * np.ptp(points, axis=0).max()
    axes.dataLim.set_points(np.array([points.min(axis=0) - margin, points.max(axis=0) + margin]))
    axes.set_aspect("equal", "datalim")


def all_sets():
    comparisons = [batten.compare(batten.example(name), knots="averaged") for name in EXAMPLES]
    figure = new_figure(9, 9.5)
    grid = figure.subplots(len(comparisons[0]), len(EXAMPLES), width_ratios=[3, 2, 2, 4, 2, 3])
    for column, name, comparison in zip(grid.T, EXAMPLES, comparisons, strict=True):
        column[0].set_title(name, fontsize=10)
        for axes, row in zip(column, comparison, strict=True):
            draw_small(axes, batten.example(name), row)
    for axes, row in zip(grid[:, 0], comparisons[0], strict=True):
        axes.set_ylabel(row.method, rotation=0, ha="right", va="center", fontsize=10)
    save(figure, "sets")


def print_strains():
    for rows in zip(
        *(batten.compare(batten.example(name), methods=METHODS) for name in EXAMPLES), strict=True
    ):
        cells = [
            f"{row.measures.strain:.5g}{' L' if row.measures.loops else ''}" if row.curve else "-"
            for row in rows
        ]
        print(f"| `{rows[0].method}` | {' | '.join(cells)} |")


def main():
    all_sets()
    points = batten.example("haron-5")
    save(comparison_figure(batten.compare(points, knots="averaged")), "haron-5")
    methods = ["exponential", "universal", "haron"]
    comparison = batten.compare(points, methods=methods, knots="averaged")
    save(comparison_figure(comparison, "basis"), "basis")
    print_strains()


if __name__ == "__main__":
    main()
