"""`batten resample`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from batten.cli.many import Many
from batten.cli.options.building import Building
from batten.cli.options.columns import Columns
from batten.cli.options.declaring import File, option
from batten.cli.options.output import Output, Plot
from batten.cli.options.reading import Reading
from batten.cli.reporting import as_usage

if TYPE_CHECKING:
    from batten.jobs.resample.sampling import Sampling


def _where(metavar: str, help: str, *flags: str) -> Any:
    return option("Samples", metavar, help, *flags)


@dataclass(frozen=True)
class SamplingOptions:
    """The fields of a `Sampling`, as they are typed."""

    count: Annotated[int | None, _where("N", "This many on each curve.", "-n", "--count")] = None
    step: Annotated[float | None, _where("D", "One every D from the start, and the end.")] = None
    max_step: Annotated[float | None, _where("D", "The fewest equal gaps no longer than D.")] = None
    flatten: Annotated[
        float | None, _where("D", "Few points whose polyline stays within D of the curve.")
    ] = None
    at: Annotated[str | None, _where("x=A,B", "The places where x, y or z has these values.")] = (
        None
    )
    spacing: Annotated[
        str,
        _where("KIND", "What is even: arc (default), chord, parameter, time; cosine for airfoils."),
    ] = "arc"
    keep_nodes: Annotated[
        bool, _where("", "With --max-step, keep every input point.", "--keep-nodes")
    ] = False
    keep_repeats: Annotated[
        bool,
        _where("", "With --keep-nodes, keep each of several rows at one place.", "--keep-repeats"),
    ] = False
    keep_corners: Annotated[bool, _where("", "Put a sample on every corner.", "--keep-corners")] = (
        False
    )
    tolerance: Annotated[
        float | None, _where("D", "How far a sample may lie from its place along the curve.")
    ] = None

    def sampling(self, columns: Columns) -> "Sampling":
        from batten.jobs.resample.sampling import Sampling

        with as_usage():
            return Sampling(**vars(self), **columns.fields())


def resample(
    file: File = None,
    *,
    options: SamplingOptions,
    carried: Columns,
    output: Output,
    plot: Plot = None,
    building: Building,
    reading: Reading,
    many: Many,
) -> None:
    """Put evenly spaced points on a smooth curve through those of a file."""
    many.run(options.sampling(carried), file, reading, building, output, plot)
