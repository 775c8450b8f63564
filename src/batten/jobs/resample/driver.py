"""The one driver: packed lines are fitted, sampled and given their columns, whoever holds them."""

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from batten.errors import BattenError, as_usage, check_choice
from batten.features.feature import Feature
from batten.features.times import with_mended_times
from batten.geometry.curve import Curve
from batten.geometry.length.carrying import node_distances
from batten.jobs.fitting import fit_feature
from batten.jobs.labels import moves
from batten.jobs.recipe import Recipe, findings
from batten.jobs.resample.compiled import MOST_POINTS, MOST_SAMPLES, Sampled, resample_compiled
from batten.jobs.resample.packed import PackedLines
from batten.jobs.resample.report import ERRORS, MOST_CHECKED, Candidate, Remarks
from batten.jobs.resample.sampler import Sampler
from batten.messages import option

Advance = Callable[[int], None]
"""Is told how many more lines are done."""


@dataclass
class Outcome:
    """What became of the lines from `first` to `stop`. `parts` are in no particular order."""

    first: int
    stop: int
    parts: list[Sampled] = field(default_factory=list)
    remarks: Remarks = field(default_factory=Remarks)


@dataclass(frozen=True)
class Job:
    """How to make each curve, how to sample it, and whether a bad one stops the work."""

    recipe: Recipe
    sampler: Sampler
    errors: str = "raise"

    def __post_init__(self) -> None:
        check_choice(option("errors"), self.errors, ERRORS)

    @property
    def skips(self) -> bool:
        return self.errors == "skip"

    def check_suits(self, lines: Sequence[Feature]) -> None:
        """Refuse options that would have no effect on these lines."""
        with as_usage():
            self.recipe.check_suits(lines)
            self.sampler.check_suits(lines)

    def run(self, lines: PackedLines, advance: Advance = lambda _: None) -> Iterator[Outcome]:
        """Resample lines whose columns are settled, in runs of a bounded number of samples."""
        cuts = []
        if len(lines) > 1:
            with np.errstate(invalid="ignore", over="ignore"):
                sizes = np.fmin(self.sampler.expected_samples(lines), MOST_SAMPLES)
            cuts = (np.flatnonzero(np.diff(np.cumsum(sizes) // MOST_SAMPLES)) + 1).tolist()
        for first, stop in pairwise([0, *cuts, len(lines)]):
            outcome = Outcome(first, stop)
            if first < stop:
                self._fill(outcome, lines.between(first, stop), advance)
            yield outcome

    def _fill(self, outcome: Outcome, lines: PackedLines, advance: Advance) -> None:
        """Compiled first, and the rest one at a time."""
        first, remarks = outcome.first, outcome.remarks
        bulges, left = np.zeros(len(lines)), np.ones(len(lines), np.bool_)
        alone: dict[int, tuple[Feature, Curve | None]] = {}
        if done := resample_compiled(lines, self.recipe, self.sampler):
            outcome.parts.append(done._replace(indices=first + done.indices))
            bulges[done.indices], left[done.indices] = done.bulges, False
            advance(len(done.indices))
        for index in np.flatnonzero(left).tolist():
            line = lines.line(index)
            try:
                if not moves(line):
                    remarks.single_points.append(first + index)
                    continue
                line = with_mended_times(line)
                fitted = fit_feature(line, self.recipe)
                curve = self.recipe.curve(fitted)
                sampled = self.sampler.sample(fitted, curve)
                samples = PackedLines.of([sampled])
            except BattenError as error:
                remarks.failures[first + index] = error.message
                if not self.skips:
                    break
            else:
                remarks.totals.update(self.sampler.totals(sampled))
                outcome.parts.append(Sampled(np.array([first + index]), samples, np.empty(0)))
                if line.curve is None and self.recipe.family.interpolates:
                    bulges[index] = _bulge(fitted, curve)
                    alone[index] = _light(line, curve) if bulges[index] < np.inf else (line, curve)
            finally:
                advance(1)
        remarks.done = sum(len(part.indices) for part in outcome.parts)
        worst = np.argsort(-bulges, kind="stable")[: MOST_CHECKED + int(np.isinf(bulges).sum())]
        remarks.candidates = [
            Candidate(
                float(bulges[index]),
                first + index,
                *(alone.get(index) or _light(lines.line(index))),
            )
            for index in worst[bulges[worst] > 0].tolist()
        ]


def _bulge(line: Feature, curve: Curve) -> float:
    """Infinite for a large curve, which is checked whatever the others are like."""
    if len(line.points) > MOST_POINTS or len(line.points) != len(curve.nodes):
        return np.inf
    packed = PackedLines.of([replace(line, columns={})], closed=curve.closed)
    return float(packed.bulges(curve._kept(node_distances), np.array([curve.length]))[0])


def _light(line: Feature, curve: Curve | None = None) -> tuple[Feature, Curve | None]:
    """With what checking needs, and no view or table that would keep much memory alive."""
    times = {name: one.copy() for name, one in line.columns.items() if name == line.time_column}
    bare = copy.copy(curve)
    if curve and bare:
        bare._kept(findings).extend(curve._kept(findings))
    return replace(line, points=line.points.copy(), columns=times), bare
