"""Which samples to take of a curve, and what to say about each."""

from dataclasses import dataclass

from batten.arrays import Floats
from batten.errors import BattenError, check_choice
from batten.geometry.curve import Curve
from batten.geometry.length import sampling
from batten.geometry.length.flattening import flatten_places
from batten.geometry.length.spacing import Spacing, as_spacing
from batten.geometry.spline.spans import Places
from batten.inputs import as_positive
from batten.jobs.quantities import MEASURES
from batten.jobs.resample.cosine import cosine_stations
from batten.messages import option

SPACINGS = (*sampling.SPACINGS, "time", "cosine")


@dataclass(frozen=True)
class Sampling:
    """The arguments of `Curve.resample`, or the tolerance of `Curve.flatten`, and the columns.

    Options that do not go together are refused when it is made.

    Attributes:
        spacing: Also "time", which is "parameter" for a curve with times, and "cosine".
        measures: Names from `measures.MEASURES`, for columns after the carried ones.
        up: The direction that the first frame's normal is nearest to.
        angles: The carried columns that wrap; see `turning.angle_periods`.
    """

    count: int | None = None
    step: float | None = None
    max_step: float | None = None
    flatten: float | None = None
    spacing: str = "arc"
    keep_nodes: bool = False
    tolerance: float | None = None
    measures: tuple[str, ...] = ()
    up: tuple[float, ...] | None = None
    angles: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_choice(option("spacing"), self.spacing, SPACINGS)
        for name in self.measures:
            check_choice(option("measures"), name, MEASURES)
        self._check_combination()
        if self.flatten is None:
            self._request(closed=True)
        for flag, distance in (
            (option("flatten"), self.flatten),
            (option("tolerance"), self.tolerance),
        ):
            if distance is not None:
                as_positive(distance, flag)

    @property
    def steps_the_parameter(self) -> bool:
        return self.spacing in ("parameter", "time")

    def points(self, curve: Curve) -> Floats:
        """The samples alone. By arc length that is quicker than by way of their places."""
        if self.spacing == "arc" and self.flatten is None:
            request = self._request(closed=curve.closed)
            return sampling.resample(curve, request, "arc", self.keep_nodes, self.tolerance)
        return curve._spans.points(self.places(curve))

    def places(self, curve: Curve) -> Places:
        if self.flatten is not None:
            return flatten_places(curve, self.flatten)
        if self.spacing == "cosine" and self.count is not None:
            stations = cosine_stations(curve, self.count)
            return curve.by_length(tolerance=self.tolerance)._locate(stations)
        spacing = "parameter" if self.steps_the_parameter else self.spacing
        request = self._request(closed=curve.closed)
        return sampling.sample_places(curve, request, spacing, self.keep_nodes, self.tolerance)

    def _request(self, *, closed: bool) -> Spacing:
        return as_spacing(self.count, self.step, self.max_step, closed)

    def _check_combination(self) -> None:
        if [self.count, self.step, self.max_step, self.flatten].count(None) != 3:
            raise BattenError(
                f"give exactly one of {option('count', flag='n')}, {option('step')}, "
                f"{option('max_step')} "
                f"and {option('flatten')}"
            )
        if self.flatten is not None and (self.spacing != "arc" or self.tolerance is not None):
            raise BattenError(
                f"{option('flatten')} picks its own points: it takes no {option('spacing')} or "
                f"{option('tolerance')}"
            )
        if self.keep_nodes and self.max_step is None:
            raise BattenError(f"{option('keep_nodes')} goes with {option('max_step')} only")
        if self.spacing == "cosine" and (self.count or 0) < 3:
            raise BattenError(
                f"{option('spacing', 'cosine')} needs {option('count', flag='n')}, and 3 or more "
                "samples"
            )
        if self.steps_the_parameter and self.tolerance is not None:
            raise BattenError(
                f"{option('spacing', self.spacing)} is exact, and takes no {option('tolerance')}"
            )
        if self.up is not None and ("frame" not in self.measures or len(self.up) != 3):
            raise BattenError(
                f"{option('up', ...)} goes with {option('measures', 'frame')}, and is three numbers"
            )
