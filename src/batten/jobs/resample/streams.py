"""Whether a job on a file can go a partition at a time, and on which machines."""

import warnings
from collections.abc import Mapping
from contextlib import ExitStack, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from batten.errors import BattenWarning, UsageError
from batten.formats.common.entry import Format
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import PARQUET_ENDINGS
from batten.jobs.resample.driver import Job
from batten.messages import option

if TYPE_CHECKING:
    from batten.jobs.resample.adapters.streaming import Progress

_MOST_WORKERS = 256
_MOST_CELLS_READ = 20_000_000
_WORKERS, _SCHEDULER = option("workers", ...), option("scheduler", ...)


@dataclass(frozen=True)
class Stream:
    """A job from one file to another.

    Attributes:
        format, options: As for reading the `source`.
        workers: The processes of a new Dask cluster on this machine.
        scheduler: The address of a running one.
    """

    source: str
    format: str | None
    options: ReadOptions
    target: str
    target_format: Format | None
    workers: int | None = None
    scheduler: str | None = None

    def is_possible(self, *, needs_all_lines: bool = False) -> bool:
        """A folder or a cluster demands that it is."""
        path, options = Path(self.source), self.options
        folder = bool(self.source) and path.is_dir()
        named = path.suffix.lower() in PARQUET_ENDINGS and path.is_file()
        parquet = (folder or named) and self.format in (None, "parquet")
        plain = (
            options == ReadOptions(options.columns, options.time, options.by) and not options.units
        )
        writes = self.target_format is not None and self.target_format.streams
        if parquet and plain and options.by and writes and not needs_all_lines:
            return self._on_a_cluster or not _needs_reading(path, options)
        if self._on_a_cluster or (folder and options.by):
            raise UsageError(
                f"a folder, {_WORKERS} and {_SCHEDULER} need Parquet files and "
                f"{option('by', ...)}, write only Parquet or delimited text, and do not go with "
                f"{option('plot', ...)}, {option('split_gap')} or {option('keep_order')}"
            )
        return False

    def run(
        self, job: Job, progress: "Progress" = lambda *_: nullcontext(lambda _: None)
    ) -> Mapping[str, float]:
        """Returns the sums of the sampler's `totals`."""
        from batten.jobs.resample.adapters.streaming import Mapper, in_this_process, resample_stream

        self._check()
        with ExitStack() as stack:
            mapper: Mapper = in_this_process
            if self._on_a_cluster:
                from batten.jobs.resample.adapters.cluster import cluster_mapper

                mapper = stack.enter_context(cluster_mapper(self.scheduler, self.workers))
            name = self.target_format.name if self.target_format else ""
            return resample_stream(
                Path(self.source),
                self.target,
                name,
                self.options,
                job,
                progress=progress,
                mapper=mapper,
            )

    @property
    def _on_a_cluster(self) -> bool:
        return self.workers is not None or self.scheduler is not None

    def _check(self) -> None:
        if self.workers is not None and self.scheduler is not None:
            raise UsageError(f"give {_WORKERS} or {_SCHEDULER}, not both")
        if self.workers is not None and self.workers not in range(1, _MOST_WORKERS + 1):
            raise UsageError(f"{_WORKERS} must be from 1 to {_MOST_WORKERS}; got {self.workers}")
        if self.scheduler is not None and not self.scheduler.strip():
            raise UsageError(f"{_SCHEDULER} needs an address, such as tcp://127.0.0.1:8786")
        target = Path(self.target)
        inside = Path(self.source).resolve() in target.resolve().parents
        if inside and target.suffix.lower() in PARQUET_ENDINGS:
            raise UsageError(
                f"the next run would read {self.target} too; write it outside {self.source}"
            )


def _needs_reading(path: Path, options: ReadOptions) -> bool:
    """A stream takes columns as they are typed. A file with more is read whole, if it fits."""
    from batten.formats.tables.parquet.partitions import Dataset
    from batten.jobs.sources.arrow_frame import ArrowFrame

    with warnings.catch_warnings(action="ignore", category=BattenWarning):
        dataset = Dataset(path)
    if dataset.has_geometry or dataset.rows * len(dataset.schema) > _MOST_CELLS_READ:
        return dataset.has_geometry
    return ArrowFrame(next(dataset.batches(dataset.schema.names))).needs_reading(options)
