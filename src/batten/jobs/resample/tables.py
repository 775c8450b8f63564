"""The main job on a table too large for a feature a curve, whoever holds it: Arrow or pandas."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from heapq import nlargest
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError
from batten.features.columns import Column
from batten.features.deriving import with_columns
from batten.features.feature import Feature
from batten.fitting.control import bezier
from batten.formats.common.options import ReadOptions
from batten.formats.tables.columns import Roles, choose_columns
from batten.formats.tables.features import column_names
from batten.formats.tables.gathering import to_table
from batten.geometry.spline.curve_rows import CurveRows
from batten.geometry.spline.node_polygon import length_ratio
from batten.jobs.fitting import fit_feature, note_left_out
from batten.jobs.labels import moves
from batten.jobs.loops import MOST_SUSPECTS
from batten.jobs.quantities import Samples, measure
from batten.jobs.recipe import Recipe
from batten.jobs.resample.carrying import is_label
from batten.jobs.resample.driver import check_sampling_suits, resample_feature
from batten.jobs.resample.packed import MOST_SAMPLES, Bundle, can_bundle, resample_bundle
from batten.jobs.resample.sampling import Sampling

# Labels are not copied. Their row numbers are carried, under a name that no column has.
_ROW = ""

Checking = Callable[[], AbstractContextManager[object]]
"""Goes around the checks of options, whose errors a front may tell apart from the data's."""


class Field(NamedTuple):
    """A column of the result: the place of that which it comes from, and its type unless held."""

    name: str
    place: int | None = None
    dtype: np.dtype[Any] | None = np.dtype(float)


class Piece(NamedTuple):
    """The samples of some curves. A curve goes by the number of its first row.

    Attributes:
        columns: Those of the fields that are not held, by name.
        rows: For each sample, the row whose labels it has.
        end: The row after the last that these curves have.
        failures: Why each of some curves has no samples.
        lone: The curves that have none since they are a single point.
        suspects: The curves that are likeliest to have loops, each with its bulge and its points.
    """

    columns: dict[str, Column]
    rows: Ints
    end: int
    failures: dict[int, str]
    lone: list[int]
    suspects: list[tuple[float, int, Feature]]


@dataclass(frozen=True)
class TableJob:
    """What to do with each part of a table. The result's columns are settled before any is read.

    Attributes:
        like: An empty line with the carried columns that are not labels.
        places: Where each of those is in the table.
        fields: All columns of the result but the last, which is the id.
        together: Whether to bundle the curves, if the options allow.
    """

    roles: Roles
    like: Feature
    places: dict[str, int]
    fields: list[Field]
    recipe: Recipe
    sampling: Sampling
    together: bool

    def run(
        self, column: Callable[[int], Column], curves: CurveRows, *, stop: bool
    ) -> Iterator[Piece]:
        """Resample whole curves, whose columns are asked for by place, in pieces of bounded size.

        With `stop`, a piece is cut short at its first failure.
        """
        columns = {name: column(place) for name, place in self.places.items()}
        if any(one.dtype is None for one in self.fields):
            columns[_ROW] = np.arange(curves.offsets[-1])
        points = np.column_stack([column(place) for place in self.roles.coordinates]).astype(float)
        flat = replace(self.like, points=points, columns=columns)
        bundle = Bundle(flat, curves, np.full(len(curves), self.recipe.closed))
        with np.errstate(invalid="ignore", over="ignore"):
            sizes = np.fmin(bundle.expected_samples(self.sampling), MOST_SAMPLES)
        cuts = np.flatnonzero(np.diff(np.cumsum(sizes) // MOST_SAMPLES)) + 1
        for first, end in pairwise([0, *cuts.tolist(), len(curves)]):
            part = bundle.part(first, end) if len(cuts) else bundle
            yield self._piece(part, int(curves.offsets[first]), stop)

    def _piece(self, bundle: Bundle, start: int, stop: bool) -> Piece:
        firsts = start + bundle.curves.firsts
        results = _Results(np.zeros(len(firsts), np.int64))
        if self.together and (batch := resample_bundle(bundle, self.recipe, self.sampling)):
            results.add(
                batch.indices, batch.samples.flat, batch.samples.curves.counts, batch.bulges
            )
        failures: dict[int, str] = {}
        lone = []
        for index in np.flatnonzero(results.counts == 0).tolist():
            line = bundle.line(index)
            if not moves(line):
                lone.append(int(firsts[index]))
                continue
            try:
                fitted = fit_feature(line, self.recipe)
                samples = resample_feature(fitted, self.recipe, self.sampling)
            except BattenError as error:
                failures[int(firsts[index])] = error.message
                if stop:
                    break
            else:
                bulge = length_ratio(self.recipe.curve(fitted)) or 1.0
                results.add([index], samples, [len(samples.points)], [bulge])
        columns, rows = results.gathered([one for one in self.fields if one.dtype is not None])
        suspects = [(size, int(firsts[i]), _bare(bundle.line(i))) for size, i in results.suspects]
        rows = np.repeat(firsts, results.counts) if rows is None else rows
        return Piece(columns, rows, start + len(bundle.flat.points), failures, lone, suspects)


def plan_job(
    names: Sequence[str],
    types: Sequence[np.dtype[Any]],
    options: ReadOptions,
    recipe: Recipe,
    sampling: Sampling,
    *,
    stamps: Sequence[int] = (),
    checking: Checking = nullcontext,
) -> TableJob:
    """The job for columns of these names and types. Those at `stamps` hold nanoseconds."""
    names = ["" if name.isdecimal() else name for name in names]
    numeric = [place for place, dtype in enumerate(types) if dtype.kind in "fiu"]
    roles = choose_columns(names, options, numeric)
    for place in set(roles.coordinates).difference(numeric):
        raise BattenError(f"column {place + 1} ({names[place]!r}) is a coordinate, but not numbers")
    carried = {
        name: place
        for place, name in enumerate(column_names(names, roles))
        if place not in (*roles.coordinates, roles.by)
    }
    axes = tuple(names[place] for place in roles.coordinates)
    like = Feature(
        np.empty((0, len(axes))),
        columns={name: np.empty(0, types[place]) for name, place in carried.items()},
        geographic=roles.geographic,
        axes=axes if all(axes) else (),
        time_column="" if roles.time is None else column_names(names, roles)[roles.time],
    )
    with checking():
        recipe.check_suits([like])
        check_sampling_suits([like], sampling)
    if not recipe.family.interpolates and carried:
        note_left_out(carried)
        like, carried = replace(like, columns={}), {}

    blended = {
        name: place
        for name, place in carried.items()
        if place == roles.time or not is_label(name, types[place].kind)
    }
    titles = _result_names(like, sampling)
    fields = [Field(title) for title in titles]
    for at, (name, place) in enumerate(carried.items(), len(axes)):
        dtype = _blended_type(types[place], stamp=place in stamps) if name in blended else None
        fields[at] = Field(titles[at], place, dtype)
    together = roles.time is None and can_bundle(recipe, sampling)
    return TableJob(roles, _bare(like), blended, fields, recipe, sampling, together)


def _result_names(like: Feature, sampling: Sampling) -> list[str]:
    """By the code that names them for a list of features, tried on lines with no rows."""
    if sampling.measures:
        ends = np.outer([0.0, 1e-3], np.ones(like.points.shape[1]))
        line = bezier(like.space.embed(ends))
        trial = Samples(line, line._spans.locate(np.array([0.5])), like.space)
        like = with_columns(like, dict.fromkeys(measure(trial, sampling.measures), np.empty(0)))
    return to_table([like, like]).names[:-1]


def _blended_type(dtype: np.dtype[Any], *, stamp: bool) -> np.dtype[Any]:
    if dtype.kind == "M":
        return np.result_type(dtype, np.dtype("M8[us]"))
    return dtype if stamp else np.dtype(float)


def _bare(line: Feature) -> Feature:
    """With what fitting needs, and no view that would keep a whole part of the table alive."""
    columns = {name: one.copy() for name, one in line.columns.items() if name == line.time_column}
    return replace(line, points=line.points.copy(), columns=columns)


@dataclass
class _Results:
    """Samples that come in any order of curves, and how many each curve has."""

    counts: Ints
    suspects: list[tuple[float, int]] = field(default_factory=list)
    _parts: list[tuple[Ints, Feature]] = field(default_factory=list)

    def add(
        self, indices: Any, samples: Feature, counts: Any, bulges: Floats | list[float]
    ) -> None:
        self.counts[indices] = counts
        self._parts.append((np.repeat(indices, counts), samples))
        worst = [(float(bulges[i]), int(indices[i])) for i in np.argsort(bulges)[-MOST_SUSPECTS:]]
        self.suspects = nlargest(MOST_SUSPECTS, self.suspects + worst, key=itemgetter(0))

    def gathered(self, fields: list[Field]) -> tuple[dict[str, Column], Ints | None]:
        """The columns in the order of the curves, and the row numbers if they were carried."""
        if not self._parts:
            return {one.name: np.empty(0, one.dtype) for one in fields}, None
        owners, lines = zip(*self._parts, strict=True)
        order = np.argsort(np.concatenate(owners), kind="stable") if len(lines) > 1 else slice(None)
        tables = [
            [*line.points.T, *(one for name, one in line.columns.items() if name != _ROW)]
            for line in lines
        ]
        columns = {
            one.name: np.concatenate([_as_type(part, one.dtype) for part in parts])[order]
            for one, *parts in zip(fields, *tables, strict=True)
        }
        if _ROW not in lines[0].columns:
            return columns, None
        return columns, np.concatenate([line.columns[_ROW] for line in lines])[order]


def _as_type(column: Column, dtype: Any) -> Column:
    """A curve whose stamps all happen to be small has had them carried as floats."""
    rounded = np.rint(column) if dtype.kind in "iu" and column.dtype.kind == "f" else column
    return rounded.astype(dtype, copy=False)
