"""Fly through a knotted tube: ease in, hold a constant speed, and ease out.

Run `python fly_through.py [flight.gif] [picture count]`. It needs the `plot` extra.
"""

import sys

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

import batten

RADIUS, SIGHT, RING_COUNT = 0.55, 6.0, 280


def trefoil():
    """A closed path through twelve unevenly spaced points of a knot."""
    a = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    a += 0.15 * np.sin(5 * a)
    points = [np.sin(a) + 2 * np.sin(2 * a), np.cos(a) - 2 * np.cos(2 * a), -np.sin(3 * a)]
    return batten.interpolate(2 * np.transpose(points), closed=True).by_length()


def progress(time, ramp=0.2):
    """The share of the way at a share of the time. Only during the ramps does the speed change."""
    top_speed = 1 / (1 - ramp)
    eased = top_speed * ramp / 2
    shares, speeds = [0, eased, 1 - eased, 1], [0, top_speed, top_speed, 0]
    return batten.hermite(shares, speeds, times=[0, ramp, 1 - ramp, 1])(time)


def rings(path, s):
    """Circles round the path. Their corners line up, since the frames never spin."""
    angles = np.linspace(0, 2 * np.pi, 13)
    circle = RADIUS * np.column_stack([0 * angles, np.cos(angles), np.sin(angles)])
    return path(s)[:, None] + circle @ path.frames(s)


def view(path, s):
    """The tube ahead as the camera sees it: lines on the screen, and how far away each is."""
    step = path.length / RING_COUNT
    ahead = step * np.arange(round(s / step) + 1, (s + SIGHT) / step)
    seen = (rings(path, ahead) - path(s)) @ path.frames(s).T  # Forward, up and right.
    screen = seen[..., [2, 1]] / np.where(seen[..., :1] > 0.05, seen[..., :1], np.nan)
    rails = np.stack([screen[:-1], screen[1:]], axis=2).reshape(-1, 2, 2)
    return [*screen, *rails], np.append(ahead, np.repeat(ahead[:-1], screen.shape[1])) - s


def main(file="flight.gif", pictures=150):
    path = trefoil()
    figure = Figure((4, 4))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-1, 1), ylim=(-1, 1))
    axes.set_axis_off()
    tube = axes.add_collection(LineCollection([], cmap="Blues_r", clim=(0, SIGHT)))
    writer = PillowWriter(fps=25)
    with writer.saving(figure, file, dpi=80):
        for s in path.length * progress(np.linspace(0, 1, int(pictures))):
            lines, depths = view(path, s)
            far_first = np.argsort(-depths)
            tube.set(segments=[lines[i] for i in far_first], array=depths[far_first])
            writer.grab_frame()
    print(f"Flew {path.length:.1f} units in {pictures} pictures: see {file}")


if __name__ == "__main__":
    main(*sys.argv[1:])
