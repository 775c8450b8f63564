"""One table's rows to several curves."""

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.features.columns import Column

# A jump stands out from the whole curve, and from the steps beside it: a sparse stretch does not.
_TIMES_THE_MEDIAN = 50
_TIMES_ITS_NEIGHBOURS = 10
_FEWEST_STEPS = 10
_TIMES_AT_A_PAUSE = 1.5


def changes(keys: Column) -> Bools:
    """For each step from a row to the next, whether the key changes."""
    return np.asarray(keys[1:] != keys[:-1])


def is_grouped(keys: Column) -> bool:
    """Whether no key comes back after another."""
    heads = np.asarray(keys)[np.append(True, changes(keys))]
    return len(set(heads.tolist())) == len(heads)


def group_rows(keys: Column) -> Ints:
    """An order that gathers equal keys, with the groups in the order of their first rows.

    >>> group_rows(np.array(["b", "a", "b"])).tolist()
    [0, 2, 1]
    """
    _, first_rows, groups = np.unique(np.asarray(keys), return_index=True, return_inverse=True)
    return np.argsort(first_rows[groups], kind="stable")


def are_gaps(steps: Floats, breaks: Bools) -> bool:
    """Whether these steps part whole lines, and each is longer than the steps beside it."""
    padded = np.pad(steps, 1, constant_values=np.inf)
    at = np.flatnonzero(breaks)
    return bool(
        len(at) and np.all(steps[at] > _TIMES_AT_A_PAUSE * np.maximum(padded[at], padded[at + 2]))
    )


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
    usual = float(np.partition(moving, len(moving) // 2)[len(moving) // 2])
    long = np.flatnonzero(inside / _TIMES_THE_MEDIAN > usual)
    padded = np.pad(inside, 1)
    beside = np.maximum(padded[long], padded[long + 2])
    return long[inside[long] / _TIMES_ITS_NEIGHBOURS > beside], usual
