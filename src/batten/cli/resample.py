"""`batten resample`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from batten.cli.building import Building, load
from batten.cli.options import File, names, numbers, option
from batten.cli.output import Output, Plot
from batten.cli.progress import collected, working
from batten.cli.reading import Reading
from batten.cli.reporting import as_usage
from batten.cli.streaming import Many

if TYPE_CHECKING:
    from batten.jobs.resample.sampling import Sampling


def _where(metavar: str, help: str, *flags: str) -> Any:
    return option("Samples", metavar, help, *flags)


def _column(metavar: str, help: str, *flags: str) -> Any:
    return option("Columns", metavar, help, *flags)


@dataclass(frozen=True)
class SamplingOptions:
    """The fields of a `Sampling`, as they are typed."""

    count: Annotated[int | None, _where("N", "This many on each curve.", "-n", "--count")] = None
    step: Annotated[float | None, _where("D", "One every D from the start, and the end.")] = None
    max_step: Annotated[float | None, _where("D", "The fewest equal gaps no longer than D.")] = None
    flatten: Annotated[
        float | None, _where("D", "Few points whose polyline stays within D of the curve.")
    ] = None
    spacing: Annotated[
        str,
        _where("KIND", "What is even: arc (default), chord, parameter, time; cosine for airfoils."),
    ] = "arc"
    keep_nodes: Annotated[
        bool, _where("", "With --max-step, keep every input point.", "--keep-nodes")
    ] = False
    tolerance: Annotated[
        float | None, _where("D", "How far a sample may lie from its place along the curve.")
    ] = None
    measures: Annotated[
        list[str] | None,
        _column(
            "NAMES",
            "Add any of distance, parameter, tangent, normal, heading, curvature, torsion and "
            "frame, with commas between.",
            "--with",
        ),
    ] = None
    up: Annotated[str | None, _column("X,Y,Z", "Where the first frame's normal points.")] = None
    angles: Annotated[
        list[str] | None, _column("NAMES", "Input columns that wrap: yaw, yaw:deg or yaw:rad.")
    ] = None

    def sampling(self) -> "Sampling":
        from batten.jobs.resample.sampling import Sampling

        fields = dict(vars(self))
        fields.update(measures=names(self.measures), angles=names(self.angles))
        fields.update(up=numbers(self.up, "--up"))
        with as_usage():
            return Sampling(**fields)


def resample(
    file: File = None,
    *,
    options: SamplingOptions,
    output: Output,
    plot: Plot = None,
    building: Building,
    reading: Reading,
    many: Many,
) -> None:
    """Put evenly spaced points on a smooth curve through those of a file."""
    from batten.jobs.fitting import fit_features
    from batten.jobs.resample.driver import check_sampling_suits, resample_features

    sampling, skips = options.sampling(), many.skips()
    output.check(plot)
    if many.streams(file or "", reading, output, plot):
        many.stream(file or "", reading, output, building.recipe(), sampling)
        return
    features, recipe = load(file, reading, building, lenient=skips.allowed)
    with as_usage():
        check_sampling_suits(features, sampling)
    picture = None
    if plot is not None:
        from batten.plotting.resampling import resampling_figure

        features = collected(fit_features(features, recipe, skips), len(features), "Fitting")
        with working("Drawing"):
            picture = resampling_figure(features, recipe, sampling), plot
    results = resample_features(features, recipe, sampling, skips)
    output.write(collected(results, len(features), "Resampling"), picture=picture)
