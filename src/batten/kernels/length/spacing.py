"""How many even samples there are, and how far apart: the same rule for one curve and for many."""

import math

from batten.kernels.runtime.jit import shared

COUNT, STEP, MAX_STEP = range(3)


@shared
def round_off_floor(largest: float, length: float) -> float:
    """The finest tolerance that the digits of the coordinates and of the length allow."""
    return math.ldexp(8.0, math.frexp(max(largest, length))[1] - 53)


@shared
def default_tolerance(length: float, floor: float) -> float:
    return max(1e-10 * length, floor)


@shared
def plan_gaps(
    length: float, floor: float, closed: bool, rule: int, value: float
) -> tuple[float, float]:
    """The number of gaps, and the step. The number is a float, since it may be absurdly large."""
    if rule == COUNT:
        gaps = value if closed else value - 1.0
        return gaps, length / gaps
    needed = (length - 2.0 * floor) / value  # What is left over by round-off alone makes no gap.
    gaps = float(max(math.ceil(min(needed, 2.0**62)), 1))
    return gaps, value if rule == STEP else length / gaps
