"""The driver on a table, whoever holds it, with no feature made for each curve."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from batten.arrays import Ints
from batten.features.carrying import carried_type
from batten.features.columns import PLAIN, Column, joined
from batten.features.feature import Feature
from batten.features.meanings import Summary, blended_codes
from batten.formats.tables.gathering import to_table
from batten.geometry.spline.curve_rows import CurveRows
from batten.jobs.fitting import note_left_out
from batten.jobs.resample.driver import Job, Outcome
from batten.jobs.resample.report import Remarks, Report
from batten.jobs.sources.frames import Field, Frame, Layout

# Held columns are not copied. Their row numbers are carried, under a name that no column has.
_ROW = "\0"


class TableSamples(NamedTuple):
    """The samples of some curves, in order.

    Attributes:
        columns: Those that are not held, by their names in the result.
        rows: For each sample, the row of the table whose held values it has.
        curves: For each sample, the place of its curve.
        end: The row after the last that these curves have.
    """

    columns: dict[str, Column]
    rows: Ints
    curves: Ints
    end: int
    remarks: Remarks


@dataclass(frozen=True)
class TableJob:
    """A job for each part of a table. The result's columns are settled before any part is read.

    Attributes:
        fields: All columns of the result but the id.
        codes: The columns that look like codes, and are blended.
    """

    job: Job
    layout: Layout
    fields: list[Field]
    codes: list[str]

    @classmethod
    def plan(
        cls, layout: Layout, job: Job, summarise: Callable[[list[int]], Sequence[Summary]]
    ) -> "TableJob":
        """`summarise` is asked for the columns, by place, whose meaning depends on their values."""
        job.check_suits([layout.like])
        if not job.recipe.family.interpolates and layout.places:
            note_left_out(layout.places)
            layout = replace(layout, like=replace(layout.like, columns={}), places={})
        names = job.sampler.meanings.in_doubt(layout.like)
        found = summarise([layout.places[name] for name in names]) if names else []
        summaries = dict(zip(names, found, strict=True))
        like = job.sampler.meanings.settled(layout.like, summaries)
        held = {name for name in like.columns if like.traits.get(name, PLAIN).held}
        held -= set(job.sampler.reads)
        read = {name: place for name, place in layout.places.items() if name not in held}
        fields = _fields(like, job, layout.places)
        return cls(
            job, replace(layout, like=like, places=read), fields, blended_codes(like, summaries)
        )

    def report(self, *, several: bool) -> Report:
        return Report(self.job.recipe, skips=self.job.skips, several=several, codes=self.codes)

    def run(self, frame: Frame, curves: CurveRows) -> Iterator[TableSamples]:
        """Resample whole curves, whose rows are together, in runs of bounded size."""
        lines = self.layout.packed(frame, curves, closed=self.job.recipe.closed)
        if any(one.held for one in self.fields):
            flat = lines.flat
            columns = flat.columns | {_ROW: np.arange(curves.offsets[-1])}
            traits = flat.traits | {_ROW: replace(PLAIN, held=True)}
            lines = replace(lines, flat=replace(flat, columns=columns, traits=traits))
        places, lost = np.arange(len(curves)), self.layout.lost_fixes(frame, lines)
        if lost.any():
            lines, places = lines.without(lost)
        label = self.layout.labeller(frame, curves)
        ends = curves.offsets[np.append(places, len(curves))]
        for outcome in self.job.run(lines):
            columns, owners = self._gathered(outcome)
            rows = columns.pop(_ROW) if _ROW in columns else curves.firsts[places[owners]]
            remarks = Remarks.of_all([(outcome.remarks, places)]).labelled(label)
            remarks.lost_rows = 0 if outcome.first else int(lost.sum())
            yield TableSamples(columns, rows, places[owners], int(ends[outcome.stop]), remarks)

    def _gathered(self, outcome: Outcome) -> tuple[dict[str, Column], Ints]:
        """The columns in the order of the curves, and the curve of each row."""
        fields = [one for one in self.fields if not one.held]
        if not outcome.parts:
            return {one.name: np.empty(0, one.dtype) for one in fields}, np.empty(0, np.int64)
        owners = joined([samples.curves.spread(at) for at, samples, _ in outcome.parts])
        order = np.argsort(owners, kind="stable") if len(outcome.parts) > 1 else slice(None)
        lines = [part.samples.flat for part in outcome.parts]
        held = {_ROW, *(name for name, own in self.layout.like.traits.items() if own.held)}
        held &= {_ROW, *self.layout.places}
        tables = [
            [*line.points.T, *(one for name, one in line.columns.items() if name not in held)]
            for line in lines
        ]
        columns = {
            one.name: joined(parts).astype(one.dtype, copy=False)[order]
            for one, *parts in zip(fields, *tables, strict=True)
        }
        if _ROW in lines[0].columns:
            columns[_ROW] = joined([line.columns[_ROW] for line in lines])[order]
        return columns, owners[order]


def _fields(like: Feature, job: Job, places: Mapping[str, int]) -> list[Field]:
    """By the code that names the columns for a list of features, tried on a line with no rows."""
    # A column may be renamed on the way, but is the same array.
    own = {
        id(column): Field(
            name, places[name], carried_type(like, name), like.traits.get(name, PLAIN).held
        )
        for name, column in like.columns.items()
    }
    empty = job.sampler.no_samples(like)
    fields = [Field("")] * empty.points.shape[1]
    fields += [own.get(id(column), Field("")) for column in empty.columns.values()]
    bare = replace(empty, columns=dict.fromkeys(empty.columns, np.empty(0)), traits={})
    names = to_table([bare, bare]).names[:-1]
    return [one._replace(name=name) for one, name in zip(fields, names, strict=True)]
