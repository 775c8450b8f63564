"""Small files for the tests of the table formats."""

import numpy as np

import batten

POINTS = np.array([[0, 0], [1.5, 2], [3, 2.5], [4.5, 1]])


def read_text(folder, content, name="points.csv", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return batten.read(path, **options)


def read_one(folder, content, name="points.csv", **options):
    (feature,) = read_text(folder, content, name, **options)
    return feature


def rows(pattern, end="\n"):
    """`POINTS`, a line each, through a pattern with the fields x, y and i."""
    lines = (pattern.format(x=f"{x:g}", y=f"{y:g}", i=i) for i, (x, y) in enumerate(POINTS))
    return "".join(line + end for line in lines)
