"""How near a method comes to points that it was not given."""

import math
from collections.abc import Callable

import numpy as np

from batten.arrays import Bools, Floats
from batten.errors import BattenError
from batten.geometry.curve import Curve

_FOLDS = 4  # With fewer, what is left has another character; each more costs a fit.
_ENOUGH = 200  # So many distances settle the figure, and further folds are spared.


def left_out_error(points: Floats, build: Callable[[Bools], Curve]) -> float | None:
    """The root mean square distance of inner points from a curve built without them.

    `build` is told which rows to keep, and every fourth is left out in turn. The result is None if
    there is no inner point, or if the method cannot do without them.
    """
    gaps: list[float] = []
    for first in range(1, min(_FOLDS + 1, len(points) - 1)):
        kept = np.ones(len(points), bool)
        kept[first:-1:_FOLDS] = False
        try:
            gaps += build(kept).by_length().project(points[~kept]).gap.ravel().tolist()
        except BattenError:
            return None
        if len(gaps) >= _ENOUGH:
            break
    return math.hypot(*gaps) / math.sqrt(len(gaps)) if gaps else None
