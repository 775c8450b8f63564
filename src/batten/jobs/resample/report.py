"""What the user is told of a job on many lines: the one policy, for every route."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from heapq import nlargest
from typing import NamedTuple

import numpy as np

from batten.arrays import Ints
from batten.errors import BattenError, warn
from batten.features.feature import Feature
from batten.geometry.curve import Curve
from batten.jobs.labels import NO_CURVE, note_single_points
from batten.jobs.loops import LoopNotes
from batten.jobs.recipe import Recipe
from batten.messages import Message, option

ERRORS = ("raise", "skip")

MOST_CHECKED = 200
"""Among more curves than this, only those that bulge most are searched for loops and strays."""

_MOST_EXPLAINED = 20


class Candidate(NamedTuple):
    """A line that may have a loop, and its curve if that is at hand."""

    bulge: float
    place: int
    line: Feature
    curve: Curve | None


@dataclass
class Remarks:
    """Of some lines, by their places.

    Attributes:
        done: How many have samples.
        failures: Why each of some has none.
        single_points: Those that have none since they are one point.
        lost_rows: How many rows are left out, since they have no position.
        labels: What a message calls each line that is mentioned here.
        totals: The sums of the sampler's `totals`.
    """

    done: int = 0
    failures: dict[int, Message] = field(default_factory=dict)
    single_points: list[int] = field(default_factory=list)
    candidates: list[Candidate] = field(default_factory=list)
    lost_rows: int = 0
    labels: dict[int, str] = field(default_factory=dict)
    totals: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of_all(cls, parts: "Sequence[tuple[Remarks, Sequence[int] | Ints]]") -> "Remarks":
        """Those of several sets of lines, given the place of each line among all."""
        whole = cls()
        for part, places in parts:
            whole.done += part.done
            whole.totals.update(part.totals)
            whole.failures |= {int(places[at]): reason for at, reason in part.failures.items()}
            whole.single_points += [int(places[at]) for at in part.single_points]
            whole.candidates += [
                one._replace(place=int(places[one.place])) for one in part.candidates
            ]
        return whole

    def labelled(self, label: Callable[[int], str]) -> "Remarks":
        places = [*self.failures, *self.single_points, *(one.place for one in self.candidates)]
        self.labels = {place: label(place) for place in places}
        return self


class Report:
    """Hears the remarks on the lines in their order. It raises the first failure, or tells of all.

    Args:
        several: There is more than one line, so a message says which it is about.
        codes: The columns that look like codes, and are blended.
    """

    def __init__(
        self, recipe: Recipe, *, skips: bool, several: bool, codes: Sequence[str] = ()
    ) -> None:
        self._loops, self._skips, self._several, self._codes = (
            LoopNotes(recipe),
            skips,
            several,
            codes,
        )
        self._done = self._skipped = self._lost_rows = 0
        self.totals: Counter[str] = Counter()
        self._single_points: list[str] = []
        self._candidates: list[tuple[Candidate, str]] = []

    def add(self, remarks: Remarks) -> None:
        labels = remarks.labels
        for place, reason in sorted(remarks.failures.items()):
            self._fail(labels[place], reason)
        self._done += remarks.done
        self.totals.update(remarks.totals)
        self._lost_rows += remarks.lost_rows
        self._single_points += [labels[place] for place in sorted(remarks.single_points)]
        for one in sorted(remarks.candidates, key=lambda one: one.place):
            if one.bulge == np.inf:  # Too large to keep.
                self._check(one, labels[one.place])
            else:
                self._candidates.append((one, labels[one.place]))
        if len(self._candidates) > MOST_CHECKED:
            order = range(len(self._candidates))
            worst = nlargest(MOST_CHECKED, order, key=lambda at: self._candidates[at][0].bulge)
            self._candidates = [self._candidates[at] for at in sorted(worst)]

    def finish(self, *, whole: bool = True) -> None:
        """If these were all the lines of the job, it has failed unless one has samples."""
        if whole and not self._done and not self._skipped and self._single_points:
            raise BattenError(NO_CURVE)
        if (lost := self._lost_rows) > 0:
            warn(
                f"{lost:,} row{'s' * (lost > 1)} with no position {'are' if lost > 1 else 'is'} "
                "left out"
            )
        note_single_points(self._single_points)
        if self._skipped > _MOST_EXPLAINED:
            rest = self._skipped - _MOST_EXPLAINED
            warn(f"skipped {rest:,} more, {self._skipped:,} curves in all")
        if whole and self._skipped and not self._done:
            raise BattenError("every curve was left out, so there is nothing to write")
        for candidate, label in self._candidates:
            self._check(candidate, label)
        if self._codes and self._done:
            warn(
                f"the whole numbers in {', '.join(map(repr, self._codes))} are blended between "
                f"points; if they are codes, {option('hold', ','.join(self._codes))} keeps them"
            )

    def _fail(self, label: str, reason: Message) -> None:
        if not self._skips:
            remedy = f"({option('errors', 'skip')} leaves it out)"
            raise BattenError(f"{label}: {reason.marked} {remedy}" if self._several else reason)
        self._skipped += 1
        if self._skipped <= _MOST_EXPLAINED:
            warn(f"skipped {label}: {reason.marked}")

    def _check(self, candidate: Candidate, label: str) -> None:
        curve = candidate.curve or self._loops.recipe.curve(candidate.line)
        self._loops.check(f"{label}: " if self._several else "", candidate.line, curve)
