"""`batten resample` on Parquet files of any size."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from batten.cli.options import option
from batten.cli.output import Output
from batten.cli.reading import Reading
from batten.cli.reporting import UsageError, as_usage

if TYPE_CHECKING:
    from batten.jobs.recipe import Recipe
    from batten.jobs.resample.sampling import Sampling
    from batten.jobs.skipping import Skips

_PANEL = "Many curves"
_MOST_WORKERS = 256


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

    def skips(self) -> "Skips":
        from batten.errors import check_choice
        from batten.jobs.skipping import ERRORS, Skips

        with as_usage():
            check_choice("--errors", self.errors, ERRORS)
        return Skips(self.errors)

    def streams(self, file: str, reading: Reading, output: Output, plot: str | None) -> bool:
        """Whether this job can go a part at a time. A folder or a cluster demands that it does."""
        from batten.formats.registry import FORMATS

        path = Path(file)
        folder = bool(file) and path.is_dir()
        named = path.suffix.lower() in FORMATS["parquet"].endings and path.is_file()
        parquet = (folder or named) and reading.format in (None, "parquet")
        plain = reading == Reading(reading.columns, reading.time, reading.by, format=reading.format)
        if parquet and plain and reading.by and not plot and output.format.streams:
            return True
        if self.workers is not None or self.scheduler is not None or (folder and reading.by):
            raise UsageError(
                "a folder, --workers and --scheduler need Parquet files and --by, write only "
                "Parquet or delimited text, and do not go with --plot or --split-gap"
            )
        return False

    def stream(
        self, file: str, reading: Reading, output: Output, recipe: "Recipe", sampling: "Sampling"
    ) -> None:
        from batten.jobs.resample.streaming import Mapper, in_this_process, resample_stream

        skips = self.skips()
        self._check(Path(file), output)
        with ExitStack() as stack:
            mapper: Mapper = in_this_process
            if self.workers is not None or self.scheduler is not None:
                from batten.jobs.resample.cluster import cluster_mapper

                mapper = stack.enter_context(cluster_mapper(self.scheduler, self.workers))
            resample_stream(
                Path(file),
                output.output,
                output.format.name,
                reading.options(),
                recipe,
                sampling,
                skips=skips,
                progress=output.working,
                checking=as_usage,
                mapper=mapper,
            )

    def _check(self, source: Path, output: Output) -> None:
        from batten.formats.registry import FORMATS

        if self.workers is not None and self.scheduler is not None:
            raise UsageError("give --workers or --scheduler, not both")
        if self.workers is not None and not 0 < self.workers <= _MOST_WORKERS:
            raise UsageError(f"--workers must be from 1 to {_MOST_WORKERS}; got {self.workers}")
        if self.scheduler is not None and not self.scheduler.strip():
            raise UsageError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
        inside = source.resolve() in Path(output.output).resolve().parents
        if (
            inside
            and output.output != "-"
            and Path(output.output).suffix.lower() in FORMATS["parquet"].endings
        ):
            raise UsageError(
                f"the next run would read {output.output} too; write it outside {source}"
            )
