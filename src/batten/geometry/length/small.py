"""A few even samples of a small cubic, with as little Python as can be. Nothing is kept."""

import numpy as np

from batten.arrays import Floats
from batten.geometry.spline.spans import NO_WEIGHTS
from batten.kernels.batch.small import ROOM, ROOM_A_SPAN, sample_small

_MOST_POINTS, _MOST_SAMPLES = 256, 10_000


def small_samples(knots: Floats, control: Floats, closed: bool, count: int) -> Floats | None:
    """None unless it is a small job that needs no care."""
    size, dimension = control.shape
    if size > _MOST_POINTS or len(knots) != size + 4 or not 2 <= count <= _MOST_SAMPLES:
        return None
    points, work = (
        np.empty((count, dimension)),
        np.empty(ROOM + size * (ROOM_A_SPAN + 4 * dimension)),
    )
    done = sample_small(knots, control, closed, NO_WEIGHTS, np.empty(size, np.int64), work, points)
    return points if done else None
