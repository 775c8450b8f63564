"""Finding a value in a sorted table, and bringing one from outside into the table's range."""

import math

from batten.arrays import Floats, Floats1, Ints, Ints1
from batten.kernels.runtime.jit import inline, kernel
from batten.kernels.runtime.lanes import either, gather

REFUSE, CLAMP, EXTEND, WRAP = range(4)


@inline
def find_row(table: Floats, value: float, guess: int) -> int:
    """The last row that is at most `value`, or row 0. Quickest where `guess` is right."""
    size = len(table)
    if guess + 1 < size and (gather(table, (guess,)) <= value) & (
        value < gather(table, (guess + 1,))
    ):
        return guess
    row = 0
    while size > 1:
        half = size >> 1
        row = either(gather(table, (row + half,)) <= value, row + half, row)
        size -= half
    return row


@kernel
def fill_index(table: Floats1, index: Ints1) -> None:
    """For equal steps from 0 to the table's last value, note the row that each falls in."""
    row, step = 0, table[-1] / (len(index) - 1)
    for i in range(len(index)):
        while row + 2 < len(table) and table[row + 1] <= i * step:
            row += 1
        index[i] = row


@inline
def find_indexed_rows(table: Floats, index: Ints, values: Floats, rows: Ints) -> None:
    """`find_row` for values within the table: at once, where its rows are not crowded."""
    rate = (len(index) - 1) / table[-1]
    for i in range(len(values)):  # Short loops overlap their waits for memory; one would not.
        rows[i] = gather(index, (int(values[i] * rate),))
    for i in range(len(values)):
        rows[i] += gather(table, (rows[i] + 1,)) <= values[i]
    for i in range(len(values)):
        rows[i] = find_row(table, values[i], rows[i])


@inline
def bring_inside(value: float, low: float, high: float, slack: float, outside: int) -> float:
    """Apply the rule for values outside [low, high]. NaN stands for one that is refused."""
    if low <= value <= high:
        return value
    if not math.isfinite(value):
        return math.nan
    if outside == CLAMP or low - slack <= value <= high + slack:
        return low if value < low else high
    if outside == WRAP:
        return min(low + (value - low) % (high - low), high)
    return value if outside == EXTEND else math.nan
