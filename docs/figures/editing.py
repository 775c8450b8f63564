"""The picture of docs/editing.md."""

from pathlib import Path

import batten
from batten.plotting.style import BLUE, GREEN, GREY, ORANGE, new_figure, save_figure


def main():
    curve = batten.interpolate([(0, 0), (5, 0), (6, 1), (6, 4), (1, 2)])
    other = batten.bezier([(-3, 3), (-5, 5), (-3, 7)])
    longer = curve.extend(2, 2, by="length")
    added = longer.split(curve.domain)[::2]
    edits = {
        'trim(2, 9, by="length")': ([curve], [curve.trim(2, 9, by="length")]),
        'subdivide(3, by="length")': ([], curve.subdivide(3, by="length")),
        'extend(2, 2, by="length")': ([curve], added),
        "blend(a, b, order=2)": ([curve, other], [batten.blend(curve, other, order=2)]),
    }
    figure = new_figure(9, 1.9)
    for axes, (title, (given, made)) in zip(figure.subplots(1, 4), edits.items(), strict=True):
        for part in given:
            axes.plot(*part.resample(200).T, color=GREY, linewidth=1)
        for part, colour in zip(made, [BLUE] * 2 if given else [BLUE, ORANGE, GREEN], strict=False):
            axes.plot(*part.resample(200).T, "o-", color=colour, markersize=4, markevery=[0, -1])
        axes.set_title(title, family="monospace", fontsize=9)
        axes.set_aspect("equal", "datalim")
        axes.set_axis_off()
    save_figure(figure, Path(__file__).parents[1] / "images" / "editing.png")


if __name__ == "__main__":
    main()
