"""The driver on a table in memory."""

from typing import Any

import numpy as np

from batten.features.columns import Column
from batten.features.meanings import Summary
from batten.features.names import distinct
from batten.formats.common.options import ReadOptions
from batten.formats.tables.table import CURVE_COLUMN
from batten.geometry.spline.curve_rows import CurveRows
from batten.jobs.resample.adapters.tables import TableJob, TableSamples
from batten.jobs.resample.driver import Job
from batten.jobs.sources.frames import Field, Frame, Layout

_ONE_POINT = "a curve needs at least 2 different points"


def resample_table(frame: Frame, options: ReadOptions, job: Job, *, marks: bool = False) -> Any:
    """A table of the same library: coordinates, carried and measured columns, and the id."""
    plan = TableJob.plan(
        Layout.of(frame, options),
        job,
        lambda places: [Summary.of(frame.column(at)) for at in places],
    )
    return resample_planned(frame, plan, marks=marks, whole=True)


def resample_planned(frame: Frame, plan: TableJob, *, marks: bool, whole: bool) -> Any:
    """The same, for a table that is the `whole` job or a part of it.

    With `marks`, a curve that has no samples gets one row, with the reason in a last column.
    """
    frame, curves = plan.layout.grouped(frame)
    by = plan.layout.roles.by
    last = [] if by is None else [Field(frame.names[by], by, held=True)]
    last += [Field(CURVE_COLUMN)] * (plan.layout.split_gap is not None) + [Field("skipped")] * marks
    names = distinct(one.name for one in [*last, *plan.fields])
    fields = [
        one._replace(name=name) for one, name in zip([*last, *plan.fields], names, strict=True)
    ]
    fields, last = fields[len(last) :], fields[: len(last)]
    report, tables = plan.report(several=len(curves) > 1 or not whole), []
    for samples in plan.run(frame, curves):
        reasons = None
        if marks:
            samples, reasons = _marked(samples, curves)
        report.add(samples.remarks)
        own = (one.name for one in fields if not one.held)
        columns = dict(zip(own, samples.columns.values(), strict=True))
        if plan.layout.split_gap is not None:
            columns[last[-1 - marks].name] = samples.curves + 1
        if reasons is not None:
            columns[last[-1].name] = reasons
        tables.append(frame.assemble([*fields, *last], columns, samples.rows))
    report.finish(whole=whole)
    result = frame.concatenate(tables)
    return result.astype({last[-1].name: "string"}) if marks else result


def _marked(samples: TableSamples, curves: CurveRows) -> tuple[TableSamples, Column]:
    """A marked row has the held values of its curve's first row, so no column changes its type."""
    remarks = samples.remarks
    reasons = dict(
        sorted((remarks.failures | dict.fromkeys(remarks.single_points, _ONE_POINT)).items())
    )
    remarks.failures, remarks.single_points = {}, []
    places = np.array(list(reasons), np.int64)
    gaps = np.searchsorted(samples.curves, places)
    texts = np.insert(np.full(len(samples.rows), None), gaps, [*map(str, reasons.values())])
    return samples._replace(
        columns={name: _with_gaps(column, gaps) for name, column in samples.columns.items()},
        rows=np.insert(samples.rows, gaps, curves.firsts[places]),
        curves=np.insert(samples.curves, gaps, places),
    ), texts


def _with_gaps(column: Column, gaps: Column) -> Column:
    if column.dtype.kind not in "iu":
        return np.insert(column, gaps, np.array(None, column.dtype))
    missing = np.insert(np.ma.getmaskarray(column), gaps, True)
    return np.ma.masked_array(np.insert(np.asarray(column), gaps, 0), missing)
