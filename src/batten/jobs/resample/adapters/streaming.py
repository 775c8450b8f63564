"""The driver from Parquet to a table, a partition at a time, in memory that rows do not raise."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from batten.features.columns import Traits
from batten.features.meanings import Summary
from batten.formats.common.options import ReadOptions
from batten.formats.common.output import open_output
from batten.formats.tables.columns import find_column
from batten.formats.tables.parquet.file import table_writer
from batten.formats.tables.parquet.partitions import Dataset, Partition
from batten.formats.tables.table import CURVE_COLUMN
from batten.jobs.resample.adapters.tables import TableJob
from batten.jobs.resample.driver import Advance, Job
from batten.jobs.resample.report import Remarks
from batten.jobs.sources.arrow_frame import ArrowFrame
from batten.jobs.sources.frames import Field, Layout


class Output(NamedTuple):
    """Some samples as an Arrow table, and how many of the input's rows they used up."""

    table: Any
    remarks: Remarks
    progress: int


Work = Callable[[Partition], Iterable[Output]]
Mapper = Callable[[Work, Iterable[Partition]], Iterator[Output]]
"""Does some work on each partition, and gives the outputs in order."""

Progress = Callable[[str, int], AbstractContextManager[Advance]]


def in_this_process(work: Work, partitions: Iterable[Partition]) -> Iterator[Output]:
    for partition in partitions:
        yield from work(partition)


def resample_stream(
    source: Path,
    target: str,
    format: str,
    options: ReadOptions,
    job: Job,
    *,
    progress: Progress,
    mapper: Mapper = in_this_process,
) -> Mapping[str, float]:
    """Write the rows that `resample_features` would give, and return the sampler's totals.

    The file appears whole or not at all.
    """
    dataset = Dataset(source)
    names, empty = dataset.schema.names, ArrowFrame(dataset.schema.empty_table(), dataset.traits)
    by = find_column(names, options.by, "by")
    with progress("Finding the curves", dataset.rows) as advance:
        survey = dataset.survey(names[by], advance)
    plan = TableJob.plan(Layout.of(empty, options), job, lambda places: _summaries(dataset, places))
    work, report = (
        _Work(plan, [*plan.fields, Field(CURVE_COLUMN, by, held=True)], dataset.traits),
        plan.report(several=len(survey.ids) > 1),
    )
    nothing = {one.name: np.empty(0, one.dtype) for one in plan.fields}
    schema = empty.assemble(work.fields, nothing, np.empty(0, np.int64)).schema
    with (
        progress("Resampling", dataset.rows * (1 + survey.scattered)) as advance,
        open_output(target) as stream,
        table_writer(stream, schema, format, utc=plan.layout.like.geographic) as write,
        closing(dataset.parts(names[by], survey, advance)) as partitions,
    ):
        for output in mapper(work, partitions):
            report.add(output.remarks)
            write(output.table)
            advance(output.progress)
        report.finish()
    return report.totals


def _summaries(dataset: Dataset, places: list[int]) -> list[Summary]:
    whole = [Summary()] * len(places)
    for batch in dataset.batches([dataset.schema.names[place] for place in places]):
        frame = ArrowFrame(batch)
        whole = [
            Summary.of_all([one, Summary.of(frame.column(at))]) for at, one in enumerate(whole)
        ]
    return whole


@dataclass(frozen=True)
class _Work:
    """A `TableJob` on Arrow tables, which can be sent to another process."""

    plan: TableJob
    fields: list[Field]
    stored: dict[str, Traits]

    def __call__(self, partition: Partition) -> Iterator[Output]:
        frame, done = ArrowFrame(partition.table, self.stored), 0
        for samples in self.plan.run(frame, partition.curves):
            table = frame.assemble(self.fields, samples.columns, samples.rows)
            yield Output(table, samples.remarks, samples.end - done)
            done = samples.end
