"""The way through the driver, for the commands that sample each line of a file."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from batten.cli.options.building import Building
from batten.cli.options.declaring import option
from batten.cli.options.output import Output
from batten.cli.options.reading import Reading
from batten.cli.progress import working
from batten.errors import as_usage

if TYPE_CHECKING:
    from batten.jobs.resample.sampler import Sampler

_PANEL = "Many curves"


@dataclass(frozen=True)
class Many:
    """The options for files of many curves."""

    errors: Annotated[
        str, option(_PANEL, "RULE", "For a bad curve: raise (default), or skip it and say so.")
    ] = "raise"
    workers: Annotated[
        int | None, option(_PANEL, "N", "For Parquet with --by: so many local Dask workers.")
    ] = None
    scheduler: Annotated[
        str | None, option(_PANEL, "ADDRESS", "For Parquet with --by: a Dask cluster.")
    ] = None

    def run(
        self,
        sampler: "Sampler",
        file: str | None,
        reading: Reading,
        building: Building,
        output: Output,
        plot: str | None,
    ) -> Mapping[str, float]:
        """Read, sample and write. Returns the sums of the sampler's `totals`."""
        from batten.jobs.resample.adapters.features import resample_features
        from batten.jobs.resample.driver import Job
        from batten.jobs.resample.streams import Stream

        with as_usage():
            job = Job(building.recipe(), sampler, self.errors)
        output.check(plot)
        ends = file or "", reading.format, reading.options(), output.output, output.format
        stream = Stream(*ends, self.workers, self.scheduler)
        if stream.is_possible(needs_all_lines=plot is not None or any(output.settings.values())):
            totals = stream.run(job, output.working)
            if job.recipe.closed and stream.target_format:
                output.note_loops(stream.target_format)
            return totals
        features = reading.features(file, lenient=job.skips)
        with working("Sampling", len(features)) as advance:
            results = resample_features(features, job, advance)
        picture = None
        if plot is not None:
            from batten.plotting.jobs import job_figure

            with working("Drawing"):
                picture = job_figure(job, features, results), plot
        written = [line for line in results if line is not None]
        output.write(written, picture=picture)
        sums: Counter[str] = Counter()
        for line in written:
            sums.update(sampler.totals(line))
        return sums
