"""The default tolerance of each of many curves."""

from batten.arrays import Floats1
from batten.kernels.length.spacing import default_tolerance, round_off_floor
from batten.kernels.runtime.jit import kernel


@kernel
def default_tolerances(largest: Floats1, lengths: Floats1, tolerances: Floats1) -> None:
    for curve in range(len(lengths)):
        length = lengths[curve]
        tolerances[curve] = default_tolerance(length, round_off_floor(largest[curve], length))
