"""The three ways to ask for even samples: a count, a step, or a longest step."""

from typing import NamedTuple

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.inputs import as_positive, as_whole, check_sample_count
from batten.kernels.length.spacing import COUNT, MAX_STEP, STEP, plan_gaps
from batten.messages import option


class Spacing(NamedTuple):
    """A checked request: one of the rules of `kernels.length.spacing`, and its number."""

    rule: int
    value: float

    def plan(self, length: float, floor: float, closed: bool) -> tuple[int, float]:
        """The number of gaps along a length, and the step."""
        gaps, step = plan_gaps(length, floor, closed, self.rule, self.value)
        check_sample_count(gaps + (not closed), f"take a longer step along the {length:g}")
        return int(gaps), step

    def stations(self, length: float, floor: float, closed: bool) -> Floats:
        """The positions of the samples, from 0."""
        gaps, step = self.plan(length, floor, closed)
        stations = np.arange(gaps + (not closed), dtype=float)
        stations *= step
        if not closed:
            stations[-1] = length
        return stations


def as_spacing(
    count: int | None, step: float | None, max_step: float | None, closed: bool
) -> Spacing:
    if (count is None) + (step is None) + (max_step is None) != 2:
        raise BattenError("give exactly one of count, step and max_step")
    if count is not None:
        return Spacing(COUNT, float(as_whole(count, option("count"), 1 if closed else 2)))
    if step is not None:
        return Spacing(STEP, as_positive(step, option("step")))
    return Spacing(MAX_STEP, as_positive(max_step, option("max_step")))
