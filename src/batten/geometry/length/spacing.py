"""The three ways to ask for even samples: a count, a step, or a longest step."""

import heapq
from typing import NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF, Floats, Ints
from batten.errors import BattenError
from batten.geometry.spline.algebra import repeats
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

    def gaps_between(self, fixed: Floats, floor: float, closed: bool) -> Ints:
        """The number of gaps from each to the next of some positions that must be samples."""
        lengths = np.diff(fixed)
        if self.rule == COUNT:
            if self.value < (least := len(lengths) + (not closed)):
                raise BattenError(
                    f"{self.value:.0f} samples are too few to keep the corners and the "
                    f"{'start' if closed else 'ends'}; raise {option('count')} to {least} or more"
                )
            return _shared_out(int(self.value) - (not closed), lengths)
        with np.errstate(over="ignore"):
            gaps = np.maximum(np.ceil((lengths - 2.0 * floor) / self.value), 1.0)
        check_sample_count(
            gaps.sum(), f"take a longer {option('step' if self.rule == STEP else 'max_step')}"
        )
        return np.asarray(gaps, np.int64)

    def stations_between(self, fixed: Floats, floor: float, closed: bool) -> Floats:
        """`stations`, begun afresh at each of some positions, which run from 0 to the length."""
        if len(fixed) == 2:
            return self.stations(fixed[1], floor, closed)
        gaps = self.gaps_between(fixed, floor, closed)
        rows, counts = repeats(gaps)
        steps = self.value if self.rule == STEP else (np.diff(fixed) / gaps)[rows]
        stations: Floats = fixed[rows] + counts * steps
        return stations if closed else np.append(stations, fixed[-1])


def _shared_out(total: int, lengths: Floats) -> Ints:
    """So many gaps among some lengths, one at least for each, with the longest gap least."""
    spare = total - len(lengths)
    gaps: Ints = 1 + (lengths / lengths.sum() * spare * (1.0 - ROUND_OFF)).astype(np.int64)
    longest = list(zip((-lengths / gaps).tolist(), range(len(gaps)), strict=True))
    heapq.heapify(longest)
    for _ in range(total - gaps.sum()):
        row = longest[0][1]
        gaps[row] += 1
        heapq.heapreplace(longest, (-lengths[row] / gaps[row], row))
    return gaps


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
