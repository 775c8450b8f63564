"""The driver on a Dask data frame. Nothing is computed until the caller asks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from batten.errors import BattenError
from batten.features.meanings import Summary
from batten.features.names import names_time
from batten.formats.common.options import ReadOptions
from batten.jobs.resample.adapters.frames import resample_planned
from batten.jobs.resample.adapters.tables import TableJob
from batten.jobs.resample.driver import Job
from batten.jobs.sources.frames import Layout
from batten.jobs.sources.pandas_frame import PandasFrame
from batten.messages import option

_ORDER = "__batten_order__"
_PARTITION_BITS = 40


def resample_dask(frame: Any, options: ReadOptions, job: Job, *, marks: bool = False) -> Any:
    """As `resample_table`. The curves come in no particular order."""
    if options.split_gap is not None and options.by is not None:
        raise BattenError(
            f"on a Dask frame {option('split_gap')} does not go with {option('by', ...)}, since no "
            "worker could number the pieces; give each piece an id"
        )
    empty = PandasFrame(frame._meta)
    layout, doubtful = Layout.of(empty, options), []

    def foresee(places: list[int]) -> list[Summary]:
        doubtful.extend(places)
        return [_foreseen(empty, place) for place in places]

    plan = TableJob.plan(layout, job, foresee)
    meta = resample_planned(empty, plan, marks=marks, whole=False)
    # A shuffle keeps no order, so each row takes its place along.
    numbered = frame.map_partitions(_numbered, meta=_numbered(frame._meta))
    if layout.roles.by is None:
        shuffled = numbered.repartition(npartitions=1)
    else:
        shuffled = numbered.shuffle(on=frame.columns[layout.roles.by], ignore_index=True)
    # A frame of one partition is handed whole to the work on every partition of the other.
    summaries = [_summaries(frame, doubtful)] if doubtful else []
    return shuffled.map_partitions(
        _Work(layout, job, marks),
        *summaries,
        meta=meta,
        clear_divisions=True,
        align_dataframes=False,
    )


@dataclass(frozen=True)
class _Work:
    layout: Layout
    job: Job
    marks: bool

    def __call__(self, partition: Any, summaries: Any = None) -> Any:
        def summarise(places: list[int]) -> list[Summary]:
            parts = (summaries[summaries["place"] == at][[*Summary._fields]] for at in places)
            return [Summary.of_all(part.itertuples(index=False)) for part in parts]

        frame = PandasFrame(partition.sort_values(_ORDER).drop(columns=_ORDER))
        plan = TableJob.plan(self.layout, self.job, summarise)
        return resample_planned(frame, plan, marks=self.marks, whole=False)


def _foreseen(empty: PandasFrame, place: int) -> Summary:
    """For the result's types, which Dask wants first: wide integers that name a time are stamps."""
    dtype = empty.column(place).dtype
    stamps = dtype.kind in "iu" and dtype.itemsize == 8 and _names_stamp(empty.names[place])
    return Summary(2.0**60, 2.0**60) if stamps else Summary()


def _names_stamp(name: str) -> bool:
    return names_time(name) and ("stamp" in name.lower() or "ns" in name.lower())


def _summaries(frame: Any, places: Sequence[int]) -> Any:
    own, meta = (
        frame[[frame.columns[at] for at in places]],
        _summarised(frame._meta.iloc[:, places], places),
    )
    return own.map_partitions(_summarised, places, meta=meta[:0]).repartition(npartitions=1)


def _summarised(partition: Any, places: Sequence[int]) -> Any:
    frame = PandasFrame(partition)
    rows = [(place, *Summary.of(frame.column(at))) for at, place in enumerate(places)]
    return pd.DataFrame(rows, columns=["place", *Summary._fields])


def _numbered(frame: Any, partition_info: dict[str, int] | None = None) -> Any:
    first = max(partition_info["number"], 0) << _PARTITION_BITS if partition_info else 0
    return frame.assign(**{_ORDER: first + np.arange(len(frame))})
