"""Names for the array types, and the constants of their arithmetic."""

import sys
from typing import Annotated, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# With their ranks, as a kernel's signature needs them.
Floats1 = Annotated[Floats, 1]
Floats2 = Annotated[Floats, 2]
Floats3 = Annotated[Floats, 3]
Floats4 = Annotated[Floats, 4]
Ints1 = Annotated[Ints, 1]
Ints2 = Annotated[Ints, 2]
Bools1 = Annotated[Bools, 1]

WIDTH = 8
"""How many numbers a kernel handles as one: see `kernels.runtime.lanes`."""

EPSILON = sys.float_info.epsilon
ROUND_OFF = 8 * EPSILON
"""Numbers this close, relative to the largest in play, count as equal."""

_Item = TypeVar("_Item", bound=np.generic)


def read_only(array: NDArray[_Item]) -> NDArray[_Item]:
    """A view to hand out. The array itself stays writable, which is the type kernels take."""
    view = array.view()
    view.flags.writeable = False
    return view
