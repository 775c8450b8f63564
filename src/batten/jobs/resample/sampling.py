"""Even samples of a curve: which to take, and what to say about each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError, check_choice
from batten.features.deriving import with_columns, with_points
from batten.features.feature import Feature
from batten.geometry.curve import Curve
from batten.geometry.length import sampling
from batten.geometry.length.flattening import flatten_places
from batten.geometry.length.spacing import Spacing, as_spacing
from batten.geometry.spline.spans import Places
from batten.inputs import as_positive
from batten.jobs.quantities import Samples, measure
from batten.jobs.resample.cosine import cosine_stations
from batten.jobs.resample.levels import as_levels, level_places, on_levels
from batten.jobs.resample.packed import PackedLines
from batten.jobs.resample.sampler import Sampler, scale_of
from batten.messages import option

SPACINGS = (*sampling.SPACINGS, "time", "cosine")

_COUNT = option("count", flag="n")


@dataclass(frozen=True)
class Sampling(Sampler):
    """The arguments of `Curve.resample`, of `Curve.flatten` or of `Curve.where`.

    Options that do not go together are refused when it is made.

    Attributes:
        spacing: Also "time", which is "parameter" for a curve with times, and "cosine".
        keep_repeats: With `keep_nodes`, a sample for each of several rows at one place.
        at: The places where a coordinate has some values: `{"x": [0.1, 0.3]}` or `"x=0.1,0.3"`.
    """

    count: int | None = None
    step: float | None = None
    max_step: float | None = None
    flatten: float | None = None
    spacing: str = "arc"
    keep_nodes: bool = False
    tolerance: float | None = None
    keep_corners: bool = False
    keep_repeats: bool = False
    at: str | Mapping[str, float | Sequence[float]] | None = None

    def __post_init__(self) -> None:
        check_choice(option("spacing"), self.spacing, SPACINGS)
        super().__post_init__()
        self._check_combination()
        if self.at is not None:
            as_levels(self.at)
        elif self.flatten is None:
            self.request(closed=True)
        for name in "flatten", "tolerance":
            if getattr(self, name) is not None:
                as_positive(getattr(self, name), option(name))

    @property
    def steps_the_parameter(self) -> bool:
        return self.spacing in ("parameter", "time")

    @property
    def is_even(self) -> bool:
        """Nothing but the spacing says where the samples go."""
        keeps = self.keep_nodes or self.keep_corners
        return self.flatten is None and self.at is None and not keeps

    def check_suits(self, lines: Sequence[Feature]) -> None:
        if self.spacing == "time" and not any(line.time_column for line in lines):
            raise BattenError(
                f"{option('spacing', 'time')} needs {option('time', ...)}, "
                "to name the column of times"
            )
        if self.at is not None and any(line.space.unit for line in lines):
            raise BattenError(f"{option('at', ...)} is for x, y and z, not for lines on the ground")
        super().check_suits(lines)

    def expected_samples(self, lines: PackedLines) -> Floats:
        lengths: Floats = lines.curves.reduce(np.add, lines.chords)
        if self.spacing == "time":
            lengths = 0.0 * lengths + lines.durations
        if step := self.step or self.max_step:
            return lengths / step
        return 0.0 * lengths + (self.count or lines.curves.counts)

    def sample(self, line: Feature, curve: Curve) -> Feature:
        if self.is_even and self.spacing == "arc" and not (line.columns or self.measures):
            # That is quicker than by way of their places.
            points = curve.resample(
                self.count, step=self.step, max_step=self.max_step, tolerance=self.tolerance
            )
            return with_points(line, points, closed=curve.closed)
        samples, earlier = self.samples_at(line, curve, self.places(curve), self.tolerance), None
        if self.keep_repeats:
            rows, earlier = _repeats(line, samples)
            samples = self.samples_at(line, curve, samples.places.part(rows), self.tolerance)
        result = self.carried(line, samples, earlier)
        if self.at is not None:
            points = on_levels(result.points, as_levels(self.at))
            result = replace(result, points=points, closed=False)
        return with_columns(result, measure(samples, self.measures))

    def places(self, curve: Curve) -> Places:
        if self.at is not None:
            return level_places(curve, as_levels(self.at))
        if self.flatten is not None:
            return flatten_places(curve, self.flatten)
        if self.spacing == "cosine" and self.count is not None:
            stations = cosine_stations(curve, self.count)
            return curve.by_length(tolerance=self.tolerance)._locate(stations)
        spacing = "parameter" if self.steps_the_parameter else self.spacing
        request = self.request(closed=curve.closed)
        return sampling.sample_places(
            curve, request, spacing, self.keep_nodes, self.tolerance, keep_corners=self.keep_corners
        )

    def request(self, *, closed: bool) -> Spacing:
        return as_spacing(self.count, self.step, self.max_step, closed)

    def _check_combination(self) -> None:
        rules = self.count, self.step, self.max_step, self.flatten, self.at
        if sum(rule is not None for rule in rules) != 1:
            raise BattenError(
                f"give exactly one of {_COUNT}, {option('step')}, {option('max_step')}, "
                f"{option('flatten')} and {option('at', ...)}"
            )
        for name in "flatten", "at":
            if getattr(self, name) is not None and (
                self.spacing != "arc" or self.tolerance is not None
            ):
                raise BattenError(
                    f"{option(name, ...)} picks its own points: it takes no {option('spacing')} or "
                    f"{option('tolerance')}"
                )
        if self.keep_nodes and self.max_step is None:
            raise BattenError(f"{option('keep_nodes')} goes with {option('max_step')} only")
        if self.keep_repeats and not self.keep_nodes:
            raise BattenError(f"{option('keep_repeats')} goes with {option('keep_nodes')}")
        if self.keep_corners and (self.at is not None or self.spacing == "cosine"):
            raise BattenError(f"{option('keep_corners')} goes with even samples only")
        if self.spacing == "cosine" and (self.count or 0) < 3:
            raise BattenError(
                f"{option('spacing', 'cosine')} needs {_COUNT}, and 3 or more samples"
            )
        if self.steps_the_parameter and self.tolerance is not None:
            raise BattenError(
                f"{option('spacing', self.spacing)} is exact, and takes no {option('tolerance')}"
            )


def _repeats(line: Feature, samples: Samples) -> tuple[Ints, Ints]:
    """Each sample once for each node that it is at, and how many of those are still to come."""
    scale = scale_of(line, samples)
    nodes, slack = np.sort(scale.nodes), scale.slack[0]
    counts = np.searchsorted(nodes, scale.positions + slack, side="right")
    counts = np.maximum(counts - np.searchsorted(nodes, scale.positions - slack), 1)
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.cumsum(counts)[rows] - 1 - np.arange(len(rows))
