"""Finding a value in a sorted table, and bringing one from outside into the table's range."""

import math

from batten.arrays import Floats
from batten.kernels.jit import inline
from batten.kernels.lanes import pick

REFUSE, CLAMP, EXTEND, WRAP = range(4)


@inline
def find_row(table: Floats, value: float, guess: int) -> int:
    """The last row that is at most `value`, or row 0. Quickest where `guess` is right."""
    size = len(table)
    if guess + 1 < size and (pick(table, (guess,)) <= value) & (value < pick(table, (guess + 1,))):
        return guess
    row = 0
    while size > 1:  # No branch on the data: with values in no order, half would be mispredicted.
        half = size >> 1
        row += half & -(pick(table, (row + half,)) <= value)
        size -= half
    return row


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
