"""A noisy scan of a cam's outline, smoothed and flattened into few straight moves for a cutter.

Writes the moves to the file named on the command line: cutter.dxf, unless another is given.
"""

import sys

import numpy as np

import batten

NOISE = 0.02  # Millimetres, like all lengths here: the scanner's standard deviation.
SMOOTHING = 5 * NOISE  # Past the worst of some thousands of errors, or the curve would chase them.
FLATNESS = 0.01


def cam(count):
    """Points on the true outline."""
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radii = 30 + 8 * np.cos(angles) + 4 * np.sin(3 * angles)
    return radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def scan():
    points = cam(5000)
    return points + np.random.default_rng(1).normal(0, NOISE, points.shape)


def main(path="cutter.dxf"):
    points = scan()
    outline = batten.approximate(points, tolerance=SMOOTHING, closed=True)
    moves = outline.flatten(FLATNESS)
    batten.write(path, batten.Feature(moves, name="cam", closed=True))
    worst = outline.by_length().project(points).gap.max()
    print(f"{len(points)} scanned points, all within {worst:.3f} mm of the smooth outline.")
    print(f"{len(moves)} straight moves, {outline.length:.1f} mm in all, are in {path}.")


if __name__ == "__main__":
    main(*sys.argv[1:2])
