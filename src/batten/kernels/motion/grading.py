"""Two passes along a row of distances, for laying out a grid."""

from batten.arrays import Bools1, Floats1
from batten.kernels.runtime.jit import kernel


@kernel
def limit_slope(distances: Floats1, slope: float, values: Floats1) -> None:
    """Lower the values as little as makes them no steeper than this."""
    for i in range(1, len(values)):
        values[i] = min(values[i], values[i - 1] + slope * (distances[i] - distances[i - 1]))
    for i in range(len(values) - 2, -1, -1):
        values[i] = min(values[i], values[i + 1] + slope * (distances[i + 1] - distances[i]))


@kernel
def thin_out(distances: Floats1, gaps: Floats1, kept: Bools1) -> None:
    """Add to `kept`, which has both ends, those that are their gap away from all that are kept."""
    last, fixed = 0, 0
    for i in range(1, len(kept)):
        while fixed < i or not kept[fixed]:
            fixed += 1
        if (
            kept[i]
            or min(distances[i] - distances[last], distances[fixed] - distances[i]) > gaps[i]
        ):
            kept[i], last = True, i
