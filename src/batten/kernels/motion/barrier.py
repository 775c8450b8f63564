"""The two halves of a step of a primal-dual interior-point method, on a chain of cells.

Each cell has some rows `rows[i, r, :3] . values[slots[i]] <= rows[i, r, 3]`, with a dual for each.
The step aims for `slack * dual = targets[i]`.
"""

from batten.arrays import Floats, Floats1, Floats2, Floats3, Ints, Ints2
from batten.kernels.runtime.jit import inline, kernel

BOUND = 3

_BOLDNESS = 0.7  # The share of any slack that one step may use up.


@inline
def _apply(row: Floats, slots: Ints, values: Floats) -> float:
    total: float = row[0] * values[slots[0]] + row[1] * values[slots[1]] + row[2] * values[slots[2]]
    return total


@kernel
def add_barrier(
    rows: Floats3,
    slots: Ints2,
    values: Floats1,
    duals: Floats2,
    targets: Floats1,
    gradients: Floats2,
    hessians: Floats3,
) -> None:
    """Add the rows' part to each cell's gradient and Hessian."""
    for i in range(len(rows)):
        for r in range(rows.shape[1]):
            row = rows[i, r]
            nearness = 1.0 / (row[BOUND] - _apply(row, slots[i], values))
            for j in range(3):
                gradients[i, j] += targets[i] * nearness * row[j]
                stiffness = duals[i, r] * nearness * row[j]
                hessians[i, j, 0] += stiffness * row[0]
                hessians[i, j, 1] += stiffness * row[1]
                hessians[i, j, 2] += stiffness * row[2]


@kernel
def take_step(
    rows: Floats3, slots: Ints2, values: Floats1, duals: Floats2, targets: Floats1, step: Floats1
) -> float:
    """Move the values as far as keeps them inside, and each dual as far as keeps it positive.

    Returns the sum of slacks times duals.
    """
    share = 1.0
    for i in range(len(rows)):
        for r in range(rows.shape[1]):
            row = rows[i, r]
            room, used = row[BOUND] - _apply(row, slots[i], values), _apply(row, slots[i], step)
            if share * used > _BOLDNESS * room:
                share = _BOLDNESS * room / used
    gap = 0.0
    for i in range(len(rows)):
        for r in range(rows.shape[1]):
            row = rows[i, r]
            room, used = row[BOUND] - _apply(row, slots[i], values), _apply(row, slots[i], step)
            wanted = (targets[i] + duals[i, r] * used) / room
            left = room - share * used
            duals[i, r] = max(wanted, 0.01 * duals[i, r], 0.01 * targets[i] / left)
            gap += duals[i, r] * left
    for i in range(len(values)):
        values[i] += share * step[i]
    return gap
