"""Draws the pictures of motion.md, from the page's own examples."""

import re
from pathlib import Path

import batten
from batten.plotting.style import ORANGE, new_figure, save_figure

DOCS = Path(__file__).parents[1]


def examples():
    names = {}
    for block in re.findall(r"```python\n(.*?)```", (DOCS / "motion.md").read_text(), re.DOTALL):
        exec(block, names)
    return names


def mark_up_directions(axes, camera):
    t = camera.times(25)
    axes.quiver(*camera(t).T, *camera.frames(t, keep_up=True)[:, 1].T, length=2, color=ORANGE)


if __name__ == "__main__":
    motions = examples()
    for name in "arm", "lap", "camera":
        figure = new_figure(10, 4.4)
        path, _, _ = batten.plotting.plot_motion(motions[name], figure)
        if name == "camera":
            mark_up_directions(path, motions[name])
        save_figure(figure, DOCS / "images" / f"motion-{name}.png")
