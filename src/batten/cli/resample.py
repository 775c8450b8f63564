"""`batten resample`."""

from dataclasses import dataclass
from typing import Annotated, Any

from batten.cli.options import Building, File, Reading, load, option
from batten.cli.output import Output
from batten.cli.progress import collected
from batten.cli.reporting import as_usage


def _option(metavar: str, help: str, *flags: str) -> Any:
    return option("Samples", metavar, help, *flags)


@dataclass(frozen=True)
class Samples:
    """The fields of a `Sampling`, as they are typed."""

    count: Annotated[int | None, _option("N", "This many on each curve.", "-n", "--count")] = None
    step: Annotated[float | None, _option("D", "One every D from the start, and the end.")] = None
    max_step: Annotated[float | None, _option("D", "The fewest equal gaps no longer than D.")] = (
        None
    )
    spacing: Annotated[str, _option("KIND", "What is even: arc (default) or parameter.")] = "arc"
    keep_nodes: Annotated[
        bool, _option("", "With --max-step, keep every input point.", "--keep-nodes")
    ] = False
    tolerance: Annotated[
        float | None, _option("D", "How far a sample may lie from its place along the curve.")
    ] = None


def resample(
    file: File = None, *, samples: Samples, output: Output, building: Building, reading: Reading
) -> None:
    """Put evenly spaced points on a smooth curve through those of a file."""
    from batten.jobs.resampling import Sampling, resample_features

    with as_usage():
        sampling = Sampling(**vars(samples))
    output.check()
    features, recipe = load(file, reading, building)
    results = collected(resample_features(features, recipe, sampling), len(features), "Resampling")
    output.write(results)
