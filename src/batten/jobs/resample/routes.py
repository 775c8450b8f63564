"""From any source to the driver's adapter for it, and from its results to where they should go."""

import os
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import batten
from batten.errors import UsageError, warn
from batten.features.feature import Feature
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import FilePath
from batten.formats.registry import format_to_write
from batten.formats.writing import write
from batten.jobs.resample.adapters.features import resample_features
from batten.jobs.resample.driver import Job
from batten.jobs.resample.sampling import Sampling
from batten.jobs.resample.streams import Stream
from batten.jobs.sources.lines import (
    TABLE_OPTIONS,
    Lines,
    Results,
    as_lines,
    check_options,
    is_path,
    kept,
)
from batten.jobs.sources.tables import as_table
from batten.messages import option

_WRITING = (
    "keep_order",
    "mark_closed",
    "flip_y",
    "cut_antimeridian",
    "feed",
    "tool_on",
    "tool_off",
)


@dataclass(frozen=True)
class Route:
    """The options that say where a job reads, works and writes.

    Attributes:
        format: That of the source, if it is a file.
        errors: A bad curve will "raise", or with "skip" be left out with a note.
        output, to: A file to write the result to, and its format.
        keep_order and those after it: As for `write`.
        plot: A picture to draw it in.
        workers, scheduler: For a Parquet source with `by` and `output`, a Dask cluster.
    """

    format: str | None = None
    errors: str = "raise"
    output: FilePath | None = None
    to: str | None = None
    plot: FilePath | None = None
    workers: int | None = None
    scheduler: str | None = None
    keep_order: bool = False
    mark_closed: bool = False
    flip_y: bool = False
    cut_antimeridian: bool = False
    feed: float | None = None
    tool_on: str | None = None
    tool_off: str | None = None

    def run(self, source: Any, options: ReadOptions, job: Job, *, as_typed: bool = False) -> Any:
        """The result in the source's own form, or None if it has gone to `output`.

        With `as_typed`, a table's text is never read as anything else, and a curve that is skipped
        leaves a mark in the result.
        """
        writing = {name: value for name in _WRITING if (value := getattr(self, name))}
        for name in [*writing, *["to"] * (self.to is not None)] if self.output is None else ():
            raise UsageError(f"{option(name, ...)} goes with {option('output', ...)}")
        target = "" if self.output is None else os.fspath(self.output)
        chosen = format_to_write(target, self.to) if target else None
        path = os.fspath(source) if is_path(source) else ""
        stream = Stream(path, self.format, options, target, chosen, self.workers, self.scheduler)
        if stream.is_possible(needs_all_lines=self.plot is not None or bool(writing)):
            stream.run(job)
            return None
        as_table_too = not (path or target or self.plot)
        if as_table_too and (result := self._of_table(source, options, job, as_typed)) is not None:
            return result
        lines = as_lines(source, replace(options, lenient=job.skips), self.format)
        if lines.bare and job.sampler.measures and not target:
            raise UsageError(
                f"a geometry has no room for {option('measures', ...)}; pass its features, "
                "which batten.fit gives"
            )
        results = resample_features(lines.features, job)
        with ExitStack() as stack:
            if self.plot is not None:
                stack.enter_context(
                    batten.plotting.saving_picture(job, lines.features, results, self.plot)
                )
            if target:
                return write(target, kept(results), format=self.to, **writing)
        restored = lines.restore(_with_whole_rings(lines, results, job) if lines.bare else results)
        return np.stack(restored) if _stays_a_stack(source, job, restored) else restored

    def _of_table(self, source: Any, options: ReadOptions, job: Job, as_typed: bool) -> Any:
        """None unless the source is a table whose columns can go to the driver as they are."""
        marks = as_typed and job.skips
        if hasattr(source, "map_partitions"):
            from batten.jobs.resample.adapters.dask_frames import resample_dask

            check_options(options, self.format, TABLE_OPTIONS)
            return resample_dask(source, options, job, marks=marks)
        if (table := as_table(source, options)) is None:
            return None
        reads = options.units or options.date_order
        if reads or (not as_typed and table.frame.needs_reading(table.options)):
            return None
        from batten.jobs.resample.adapters.frames import resample_table

        check_options(options, self.format, TABLE_OPTIONS)
        return table.restore(resample_table(table.frame, table.options, job, marks=marks))


def _stays_a_stack(source: Any, job: Job, arrays: Any) -> bool:
    """Only a count promises lines of one length; a step gives a list even where they are."""
    stacked = isinstance(source, np.ndarray) and source.ndim == 3
    counted = isinstance(job.sampler, Sampling) and job.sampler.count is not None
    return stacked and counted and len({one.shape for one in arrays}) == 1


def _with_whole_rings(lines: Lines, results: Results, job: Job) -> Results:
    """A ring that is shorter than three steps still needs three samples, to stay a ring."""

    def whole(line: Feature, result: Feature | None) -> Feature | None:
        sampler = job.sampler
        if result is None or not line.closed or len(result.points) > 2:
            return result
        if not isinstance(sampler, Sampling) or not (sampler.step or sampler.max_step):
            return result
        warn("a ring is too short for 3 samples at that step, so it has 3 that are closer")
        return resample_features([line], replace(job, sampler=Sampling(3)))[0]

    return [whole(*pair) for pair in zip(lines.features, results, strict=True)]
