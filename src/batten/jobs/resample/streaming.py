"""The main job from Parquet to a table, a part at a time, in memory that the rows do not raise."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass, replace
from heapq import nlargest
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from batten.errors import BattenError
from batten.extras import needs_extra
from batten.features.feature import Feature
from batten.features.times import is_stamp
from batten.formats.common.options import ReadOptions
from batten.formats.common.output import open_output
from batten.formats.tables.columns import find_column
from batten.formats.tables.parquet.file import as_column, table_writer
from batten.formats.tables.parquet.partitions import Dataset, Partition, Survey
from batten.formats.tables.table import CURVE_COLUMN
from batten.jobs.labels import note_lone
from batten.jobs.loops import MOST_SUSPECTS, LoopNotes
from batten.jobs.recipe import Recipe
from batten.jobs.resample.packed import FEWEST_CURVES
from batten.jobs.resample.sampling import Sampling
from batten.jobs.resample.tables import Checking, Field, TableJob, plan_job
from batten.jobs.skipping import Skips
from batten.messages import Message, option

with needs_extra("tables", "Parquet"):
    import pyarrow as pa


class Outcome(NamedTuple):
    """A `Piece` as an Arrow table, with curves by their labels; and the rows that it used up."""

    table: Any
    failures: list[tuple[str, str]]
    lone: list[str]
    suspects: list[tuple[float, str, Feature]]
    progress: int = 0


Work = Callable[[Partition], Iterable[Outcome]]
Mapper = Callable[[Work, Iterable[Partition]], Iterator[Outcome]]
"""Does some work on each part, and gives the outcomes in order."""

Progress = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]


def in_this_process(work: Work, parts: Iterable[Partition]) -> Iterator[Outcome]:
    for part in parts:
        yield from work(part)


def resample_stream(
    source: Path,
    target: str,
    format: str,
    options: ReadOptions,
    recipe: Recipe,
    sampling: Sampling,
    *,
    skips: Skips,
    progress: Progress,
    checking: Checking,
    mapper: Mapper = in_this_process,
) -> None:
    """Write the rows that `resample_features` would give. The file appears whole or not at all."""
    dataset = Dataset(source)
    by = dataset.schema.names[find_column(dataset.schema.names, options.by, "by")]
    with progress("Finding the curves", dataset.rows) as advance:
        survey = dataset.survey(by, advance)
    types, stamps = _types(dataset.schema, survey)
    count = len(survey.ids)
    job = plan_job(
        dataset.schema.names, types, options, recipe, sampling, stamps=stamps, checking=checking
    )
    if count < FEWEST_CURVES:
        job = replace(job, together=False)
    fields = job.fields + [Field(CURVE_COLUMN, job.roles.by, None)] * (count > 1)
    schema = pa.schema([(one.name, _arrow_type(one, dataset.schema)) for one in fields])
    work = _Work(job, schema, fields, types, skips.allowed)
    remarks = _Remarks(skips)
    with (
        progress("Resampling", dataset.rows * (1 + survey.scattered)) as advance,
        open_output(target) as stream,
        table_writer(stream, schema, format, utc=job.like.geographic) as write,
        closing(dataset.parts(by, survey, advance)) as parts,
    ):
        for outcome in mapper(work, parts):
            remarks.add(outcome)
            write(outcome.table)
            advance(outcome.progress)
        remarks.finish(recipe)


@dataclass(frozen=True)
class _Work:
    """A `TableJob` on Arrow tables, which can be sent to another process."""

    job: TableJob
    schema: Any
    fields: list[Field]
    types: list[np.dtype[Any]]
    skip: bool

    def __call__(self, part: Partition) -> Iterator[Outcome]:
        table, ids = part.table, part.table.column(self.job.roles.by)

        def column(place: int) -> Any:
            return as_column(table.column(place)).astype(self.types[place], copy=False)

        def label(row: int) -> str:
            return f"curve {str(ids[row].as_py())!r}"

        done = 0
        for piece in self.job.run(column, part.curves, stop=not self.skip):
            failures = [(label(row), reason) for row, reason in piece.failures.items()]
            if failures and not self.skip:
                which, reason = failures[0]
                raise BattenError(
                    f"{which}: {Message(reason).marked} ({option('errors', 'skip')} leaves it out)"
                )
            columns = [
                table.column(place).take(piece.rows) if dtype is None else piece.columns[name]
                for name, place, dtype in self.fields
            ]
            yield Outcome(
                pa.table(columns, self.schema.names).cast(self.schema),
                failures,
                [label(row) for row in piece.lone],
                [(bulge, label(row), line) for bulge, row, line in piece.suspects],
                piece.end - done,
            )
            done = piece.end


def _types(schema: Any, survey: Survey) -> tuple[list[np.dtype[Any]], list[int]]:
    """What the whole table would be read as, whatever a part holds; and where its stamps are."""
    types = [as_column(values).dtype for values in schema.empty_table().columns]
    stamps = []
    for place, name in enumerate(schema.names):
        if name in survey.with_nulls:
            types[place] = np.dtype(float)
        elif types[place].kind == "U":
            types[place] = np.dtype(object)
        elif name in survey.largest and is_stamp(np.array([survey.largest[name]])):
            stamps.append(place)
    return types, stamps


def _arrow_type(field: Field, source: Any) -> Any:
    own = None if field.place is None else source.field(field.place).type
    if field.dtype is None:
        return own
    kind = pa.from_numpy_dtype(field.dtype)
    return pa.timestamp(kind.unit, own.tz) if isinstance(own, pa.TimestampType) else kind


class _Remarks:
    """What the user is told of all the outcomes."""

    def __init__(self, skips: Skips) -> None:
        self._skips, self._samples = skips, 0
        self._lone: list[str] = []
        self._suspects: list[tuple[float, str, Feature]] = []

    def add(self, outcome: Outcome) -> None:
        for which, reason in outcome.failures:
            self._skips.add(which, reason)
        self._samples += len(outcome.table)
        self._lone += outcome.lone
        self._suspects = nlargest(MOST_SUSPECTS, self._suspects + outcome.suspects, itemgetter(0))

    def finish(self, recipe: Recipe) -> None:
        note_lone(self._lone)
        self._skips.finish(self._samples)
        loops = LoopNotes(recipe)
        for _, which, line in self._suspects:
            loops.check(f"{which}: ", line, recipe.curve(line))
