"""One table's rows to several curves."""

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.features.columns import Column

# A jump stands out from the whole curve, and from the steps beside it: a sparse stretch does not.
_TIMES_THE_MEDIAN = 50
_TIMES_ITS_NEIGHBOURS = 10
_FEWEST_STEPS = 10


def group_rows(keys: Column) -> tuple[Ints, Bools]:
    """An order that gathers equal keys, groups by first appearance; and where each group ends.

    >>> order, ends = group_rows(np.array(["b", "a", "b"]))
    >>> order.tolist(), ends.tolist()
    ([0, 2, 1], [False, True])
    """
    _, first_rows, groups = np.unique(keys, return_index=True, return_inverse=True)
    first_row = first_rows[groups]
    order = np.argsort(first_row, kind="stable")
    return order, np.diff(first_row[order]) != 0


def step_lengths(points: Floats, *, geographic: bool) -> Floats:
    """The straight distance from each point to the next; in metres, if geographic."""
    if geographic:
        # Imported on use, since it brings in the kernels.
        from batten.geometry.ground import to_space_or_nan

        points = to_space_or_nan(points)
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(points, axis=0)
        lengths: Floats = np.sqrt(np.einsum("ij,ij->i", steps, steps))
    return lengths


def find_jumps(steps: Floats, ends: Bools) -> tuple[Ints, float]:
    """The steps inside a curve that are far longer than the usual one, and that usual length."""
    inside = np.where(ends | ~np.isfinite(steps), 0.0, steps)
    moving = inside[inside > 0]
    if len(moving) < _FEWEST_STEPS:
        return np.empty(0, dtype=np.int64), 0.0
    usual = float(np.median(moving))
    long = np.flatnonzero(inside / _TIMES_THE_MEDIAN > usual)
    padded = np.pad(inside, 1)
    beside = np.maximum(padded[long], padded[long + 2])
    return long[inside[long] / _TIMES_ITS_NEIGHBOURS > beside], usual
