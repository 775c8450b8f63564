"""The fastest motion along each line of a file, sampled at even times."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.features.columns import as_numbers
from batten.features.deriving import with_columns
from batten.features.feature import Feature
from batten.features.meanings import Meanings
from batten.features.times import stamps_after
from batten.formats.common.options import ReadOptions
from batten.geometry.curve import Curve
from batten.inputs import as_positive, as_whole, check_sample_count
from batten.jobs.keywords import grouped, keywords_of
from batten.jobs.quantities import measure
from batten.jobs.recipe import Recipe
from batten.jobs.resample.driver import Job
from batten.jobs.resample.packed import PackedLines
from batten.jobs.resample.routes import Route
from batten.jobs.resample.sampler import Sampler
from batten.messages import option
from batten.motion.fastest import fastest
from batten.motion.limits import NAMES, check_values
from batten.motion.motion import Motion

TIME = "time"
DURATION, BINDING = "motion_duration", "motion_binding"
"""The properties that a moved line is given."""

CURVES = "curves"

_COUNT = option("count", flag="n")
_Several = float | Sequence[float] | None


@dataclass(frozen=True)
class Moving(Sampler):
    """How many samples to take, or how many a second, and the arguments of `fastest`.

    Attributes:
        speed: Also the name of a column, which holds the limit from each point to the next.
    """

    count: int | None = None
    rate: float | None = None
    speed: _Several | str = None
    acceleration: float | None = None
    braking: float | None = None
    lateral: float | None = None
    grip: float | None = None
    axis_speed: _Several = None
    axis_acceleration: _Several = None
    jerk: float | None = None
    start_speed: float = 0
    end_speed: float = 0
    lap: bool = False
    stops: Sequence[float] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        limits = {name: getattr(self, name) for name in NAMES}
        check_values(limits | {"speed": 1.0} if isinstance(self.speed, str) else limits)
        if (self.count is None) == (self.rate is None):
            raise BattenError(f"give exactly one of {_COUNT} and {option('rate')}")
        if self.rate is None:
            as_whole(self.count, _COUNT, 1 if self.lap else 2)
        else:
            as_positive(self.rate, option("rate"))

    @property
    def reads(self) -> tuple[str, ...]:
        return (self.speed,) if isinstance(self.speed, str) else ()

    @cached_property
    def meanings(self) -> Meanings:
        """A column of limits holds from each point to the next, in the result too."""
        return Meanings(self.angles, (*self.hold, *self.reads))

    def totals(self, samples: Feature) -> dict[str, float]:
        """The duration, and for each limit the time for which it binds."""
        duration, shares = samples.properties[DURATION], samples.properties[BINDING]
        times = {name: share * duration for name, share in shares.items()}
        return {CURVES: 1, DURATION: duration, **times}

    def check_suits(self, lines: Sequence[Feature]) -> None:
        if isinstance(self.speed, str):
            columns = (item for line in lines for item in line.columns.items())
            names = dict.fromkeys(name for name, one in columns if one.dtype.kind in "fiu")
            if self.speed not in names:
                raise BattenError(
                    f"{option('speed', ...)} is a number, or the name of a column; there is no "
                    f"column {self.speed!r}, and those of numbers are: {', '.join(names) or 'none'}"
                )
        self.meanings.check(lines)
        if TIME in self.hold and any(map(_has_dates, lines)):
            raise BattenError(
                f"the dates in {TIME!r} are made anew; leave out {option('hold', TIME)}"
            )
        for name in "axis_speed", "axis_acceleration":
            if getattr(self, name) is not None and any(line.space.unit for line in lines):
                raise BattenError(
                    f"a line on the ground has no fixed axes for {option(name)}; "
                    f"use {option('speed')} and {option('grip')}"
                )

    def expected_samples(self, lines: PackedLines) -> Floats:
        if self.rate is not None and isinstance(self.speed, float | int):
            return np.asarray(lines.curves.reduce(np.add, lines.chords) * (self.rate / self.speed))
        return super().expected_samples(lines) + (self.count or 0)

    def no_samples(self, like: Feature) -> Feature:
        empty = self._timed(like, like, np.empty(0))
        if _has_dates(like):  # The same array, so that it keeps its type.
            empty = replace(empty, columns=empty.columns | {TIME: like.columns[TIME]})
        return super().no_samples(empty)

    def motion(self, line: Feature, curve: Curve) -> Motion:
        own = {one.name for one in fields(Sampler)} | {"count", "rate"}
        options: dict[str, Any] = {
            one.name: getattr(self, one.name) for one in fields(self) if one.name not in own
        }
        if isinstance(self.speed, str):
            if self.speed not in line.columns:
                raise BattenError(f"there is no column {self.speed!r} to take speeds from")
            options["speed"] = _speeds(as_numbers(line.columns[self.speed]))
        return fastest(curve, **options)

    def sample(self, line: Feature, curve: Curve) -> Feature:
        motion = self.motion(line, curve)
        times = self._times(motion)
        instants = motion._locate(times)
        samples = self.samples_at(line, curve, motion._point_places(instants))
        result = self._timed(line, self.carried(line, samples), times)
        if self.measures:
            samples = replace(samples, places=motion._places(instants), timing=(motion, times))
            result = with_columns(result, measure(samples, self.measures))
        report = {DURATION: motion.duration, BINDING: motion.binding}
        return replace(result, closed=motion.lap, properties={**result.properties, **report})

    def _times(self, motion: Motion) -> Floats:
        if self.rate is None:
            return motion.times(self.count)
        check_sample_count(motion.duration * self.rate, f"lower {option('rate')}")
        times = motion.times(step=1 / self.rate)
        ticks = len(times) - (not motion.lap)
        # A product would print as 0.30000000000000004.
        times[:ticks] = np.arange(ticks) / self.rate
        return times

    @staticmethod
    def _timed(line: Feature, samples: Feature, times: Floats) -> Feature:
        """With the times as the first column. If the line has dates, they go on from its first."""
        column: Any = times
        if _has_dates(line):
            known = line.columns[TIME]
            dates = known[~np.isnat(known)]
            start = dates[:1] if len(dates) else np.zeros(1, known.dtype)
            column = stamps_after(np.repeat(start, len(times)), times)
            result = replace(samples, columns={**samples.columns, TIME: column})
        else:
            result = with_columns(samples, {TIME: column})
        return replace(result, columns={TIME: column, **result.columns}, time_column=TIME)


@keywords_of(Moving, Recipe, ReadOptions, Route)
def move(source: Any, count: int | None = None, **options: Any) -> Any:
    """The fastest motion along each line of a source, sampled at even times.

    What goes in comes out, as with `resample`, with a column `time` after the coordinates. Each
    feature has the properties `motion_duration` and `motion_binding`, which are its motion's.

    Args:
        source: As for `resample`.
        count: So many samples on each curve. Or give `rate`, for so many a second.
        options: The limits of `fastest`, where `speed` may name a column; and the options of
            `resample` for reading, for the curve, for columns and for the output.

    >>> move([(0, 0), (4, 0)], rate=1, acceleration=1).round(9)
    array([[0. , 0. , 0. ],
           [0.5, 0. , 1. ],
           [2. , 0. , 2. ],
           [3.5, 0. , 3. ],
           [4. , 0. , 4. ]])
    """
    groups = Moving, Recipe, ReadOptions, Route
    moving, recipe, reading, route = grouped({"count": count, **options}, *groups)
    return route.run(source, reading, Job(recipe, moving, route.errors))


def _has_dates(line: Feature) -> bool:
    return TIME in line.columns and line.columns[TIME].dtype.kind == "M"


def _speeds(column: Floats) -> Floats:
    """A limit that is missing is the one before, as a road sign is."""
    rows = np.maximum.accumulate(np.where(np.isnan(column), 0, np.arange(len(column))))
    return column[rows]
