"""Which way a ring runs on a flat map."""

import numpy as np

from batten.formats.geo.shapes.model import Shape


def winding(ring: Shape) -> float:
    """1 if it is anticlockwise, -1 if it is clockwise, and 0 if it has no area."""
    x, y = (ring.positions[:, :2] - ring.positions[:1, :2]).T
    with np.errstate(over="ignore", invalid="ignore"):
        return float(np.sign(x[:-1] @ y[1:] - x[1:] @ y[:-1]))


def wound(ring: Shape, *, hole: bool) -> Shape:
    """With its polygon on its left: anticlockwise, or for a hole clockwise."""
    if winding(ring) == (1 if hole else -1):
        return ring.with_rows(np.arange(len(ring.positions))[::-1])
    return ring
