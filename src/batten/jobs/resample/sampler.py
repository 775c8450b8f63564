"""What the driver asks of a job: the samples of one fitted line, with their columns."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError, check_choice
from batten.features.carrying import Scale, carry_along
from batten.features.deriving import with_columns, with_points
from batten.features.feature import Feature
from batten.features.meanings import Meanings
from batten.fitting.control import bezier
from batten.geometry.curve import Curve
from batten.geometry.length.carrying import node_distances
from batten.geometry.spline.curve_rows import CurveRows
from batten.geometry.spline.spans import Places
from batten.jobs.quantities import MEASURES, TIMED, TURNED, Samples, measure
from batten.jobs.resample.packed import PackedLines
from batten.kernels.length.spacing import round_off_floor
from batten.messages import option


@dataclass(frozen=True, kw_only=True)
class Sampler(ABC):
    """The options for columns, which every kind of sampling has.

    Attributes:
        measures: Names from `quantities.MEASURES`, for columns after the carried ones.
        up: The direction that the first frame's normal is nearest to.
        keep_up: Every frame's normal is as near to `up`, by default z, as it can be.
        angles: The carried columns that wrap, as `yaw`, `yaw:deg` or `yaw:rad`.
        hold: The carried columns that keep their value from one point to the next.
        smooth_rotations: Quaternions turn with a continuous angular velocity.
    """

    measures: tuple[str, ...] = ()
    up: tuple[float, ...] | None = None
    keep_up: bool = False
    angles: tuple[str, ...] = ()
    hold: tuple[str, ...] = ()
    smooth_rotations: bool = False

    def __post_init__(self) -> None:
        for name in self.measures:
            check_choice(option("measures"), name, MEASURES)
        turned = any(name in self.measures for name in TURNED)
        either = f"{option('measures', 'frame')} or {option('measures', 'quaternion')}"
        if self.up is not None and (not turned or len(self.up) != 3):
            raise BattenError(f"{option('up', ...)} goes with {either}, and is three numbers")
        if self.keep_up and not turned:
            raise BattenError(f"{option('keep_up')} goes with {either}")

    @abstractmethod
    def sample(self, line: Feature, curve: Curve) -> Feature:
        """The samples of a line's curve. The line's columns have a row for each of the nodes."""

    @cached_property
    def meanings(self) -> Meanings:
        return Meanings(self.angles, self.hold)

    @property
    def reads(self) -> tuple[str, ...]:
        """The columns whose values `sample` needs, even if they are held."""
        return ()

    def totals(self, samples: Feature) -> dict[str, float]:
        """What one line's samples add to the sums that a job reports."""
        return {}

    def check_suits(self, lines: Sequence[Feature]) -> None:
        """Refuse options that would have no effect on these lines."""
        self.meanings.check(lines)
        for name in TIMED:
            if name in self.measures and not all(line.time_column for line in lines):
                raise BattenError(
                    f"{option('measures', name)} needs {option('time', ...)}, to name the column "
                    "of times; for points that have none, move finds them"
                )

    def expected_samples(self, lines: PackedLines) -> Floats:
        """About how many each line will get; not finite if it has a bad point."""
        return lines.curves.counts.astype(float)

    def no_samples(self, like: Feature) -> Feature:
        """A line with no rows, with the columns of floats that `sample` adds to its own."""
        if not self.measures:
            return like
        ends = np.outer([0.0, 1e-3], np.ones(like.points.shape[1]))
        curve = bezier(like.space.embed(ends))
        trial = Samples(curve, curve._spans.locate(np.array([0.5])), like.space)
        return with_columns(like, dict.fromkeys(measure(trial, self.measures), np.empty(0)))

    def samples_at(
        self, line: Feature, curve: Curve, places: Places, tolerance: float | None = None
    ) -> Samples:
        return Samples(curve, places, line.space, self.up, tolerance, self.keep_up)

    def carried(self, line: Feature, samples: Samples, earlier: Ints | None = None) -> Feature:
        """The points of some samples, with the line's own columns. `Scale` explains `earlier`."""
        curve = samples.curve
        result = with_points(line, samples.points, closed=curve.closed)
        if not line.columns:
            return result
        scale = scale_of(line, samples)._replace(earlier=earlier)
        return carry_along(scale, line, result, smooth_rotations=self.smooth_rotations)


def scale_of(line: Feature, samples: Samples) -> Scale:
    """Values change with the distance, or with the time if that is the curve's parameter."""
    curve = samples.curve
    if line.time_column:
        start, stop = curve.domain
        nodes, positions = np.array(curve.nodes), samples.parameters
        extent, slack = stop - start, round_off_floor(abs(start), abs(stop))
    else:
        nodes, positions = curve._kept(node_distances), samples.distances
        extent, slack = curve.length, samples.slack
    return Scale(
        nodes,
        CurveRows.of([len(nodes)]),
        positions,
        CurveRows.of([len(positions)]),
        np.array([extent if curve.closed else np.inf]),
        np.array([slack]),
    )
