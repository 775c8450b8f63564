"""Where a surface is creased, and a lattice that has a line on each crease."""

import numpy as np

from batten.arrays import Floats
from batten.geometry.surface.net import Net

CREASE_ANGLE = np.radians(0.5)
"""A slighter fold cannot be seen, and may be only the error of a fitted section."""


def lattice_line(net: Net, axis: int, count: int, keep_creases: bool) -> Floats:
    """`count` parameters in one direction: even, or else even from each crease to the next."""
    direction = net.directions[axis]
    (start, stop), steps = direction.domain, count - (not direction.closed)
    creases = _creases(net, axis)[: steps - 1] if keep_creases else np.empty(0)
    if not len(creases):
        return np.linspace(start, stop, count, endpoint=not direction.closed)
    marks = np.concatenate([[start], np.sort(creases), [stop]])
    # Each crease takes the nearest line that leaves one for each of the others.
    ranks = np.arange(len(marks))
    spare = np.round(steps * (marks - start) / (stop - start)) - ranks
    spare = np.minimum(np.maximum.accumulate(spare), steps - ranks[-1])
    return np.asarray(np.interp(np.arange(count), spare + ranks, marks))


def _creases(net: Net, axis: int) -> Floats:
    """The parameters, inside the domain, at which the surface folds: the sharpest first."""
    direction, control = net.directions[axis], net.control.swapaxes(0, axis)
    inner = direction.breaks[1:-1]
    firsts = np.searchsorted(direction.knots, inner)
    full = np.searchsorted(direction.knots, inner, side="right") - firsts >= direction.degree
    rows = firsts[full] - 1  # The surface passes through these rows of control points.
    legs = np.array([control[rows] - control[rows - 1], control[rows + 1] - control[rows]])
    lengths = np.linalg.norm(legs, axis=-1, keepdims=True)
    moving = lengths > net.noise / CREASE_ANGLE
    arriving, leaving = np.divide(legs, lengths, out=np.zeros_like(legs), where=moving)
    folds = np.linalg.norm(leaving - arriving, axis=-1).max(axis=1)
    order = np.argsort(-folds, kind="stable")
    creases: Floats = inner[full][order[folds[order] > CREASE_ANGLE]]
    return creases
