"""A table in memory, whichever library holds it, and the lines in it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError
from batten.features.columns import Column, Traits, as_numbers
from batten.features.feature import Feature
from batten.formats.common.options import ReadOptions
from batten.formats.tables.columns import Roles, choose_columns
from batten.formats.tables.features import column_names
from batten.geometry.spline.curve_rows import CurveRows
from batten.jobs.resample.packed import PackedLines


class Field(NamedTuple):
    """A column of a result, and the place of the one that it comes from, if any.

    A `held` one is taken from that column itself, and so keeps its type. Others have `dtype`.
    """

    name: str
    place: int | None = None
    dtype: np.dtype[Any] = np.dtype(float)
    held: bool = False


class Frame(ABC):
    """What is needed of another library's table. Columns go by their places."""

    def __init__(self, table: Any) -> None:
        self.table = table

    def __len__(self) -> int:
        return len(self.table)

    @property
    @abstractmethod
    def names(self) -> list[str]: ...

    @abstractmethod
    def column(self, place: int) -> Column:
        """Its type depends on that of the column alone, and not on the values."""

    @abstractmethod
    def traits(self, place: int) -> Traits: ...

    @abstractmethod
    def cell(self, place: int, row: int) -> object: ...

    @abstractmethod
    def ranks(self, place: int) -> Ints:
        """For each row, the number of its value in the order of first appearance; -1 for none."""

    @abstractmethod
    def take(self, rows: Ints) -> Self: ...

    @abstractmethod
    def assemble(self, fields: Sequence[Field], columns: Mapping[str, Column], rows: Ints) -> Any:
        """A table of this library. Held fields have the values of some `rows` of this one."""

    @abstractmethod
    def concatenate(self, tables: Sequence[Any]) -> Any: ...


@dataclass(frozen=True)
class Layout:
    """The parts that a table's columns play.

    Attributes:
        like: A line with no rows, which has the carried columns.
        places: Where each of those that are to be read is in the table.
    """

    roles: Roles
    like: Feature
    places: dict[str, int]
    split_gap: float | None

    @classmethod
    def of(cls, frame: Frame, options: ReadOptions) -> "Layout":
        """By names and types alone."""
        empty = frame.take(np.empty(0, np.int64))
        names = ["" if name.isdecimal() else name for name in frame.names]
        columns = [empty.column(place) for place in range(len(names))]
        numeric = [place for place, one in enumerate(columns) if one.dtype.kind in "fiu"]
        roles = choose_columns(names, options, numeric)
        for place in set(roles.coordinates).difference(numeric):
            raise BattenError(
                f"column {place + 1} ({names[place]!r}) is a coordinate, but not numbers"
            )
        titles, axes = column_names(names, roles), tuple(names[at] for at in roles.coordinates)
        places = {
            name: place
            for place, name in enumerate(titles)
            if place not in (*roles.coordinates, roles.by)
        }
        like = Feature(
            np.empty((0, len(axes))),
            columns={name: columns[place] for name, place in places.items()},
            geographic=roles.geographic,
            axes=axes if all(axes) else (),
            time_column="" if roles.time is None else titles[roles.time],
            traits={name: empty.traits(place) for name, place in places.items()},
        )
        return cls(roles, like, places, options.split_gap)

    def grouped(self, frame: Frame) -> tuple[Frame, CurveRows]:
        """With the rows of each curve together, and the curves in the order of their first rows."""
        counts = np.array([len(frame)] if len(frame) else [], np.int64)
        if (by := self.roles.by) is not None:
            ranks = frame.ranks(by)
            if (ranks < 0).any():
                raise BattenError(
                    f"a row has no {frame.names[by]!r}, so it belongs to no curve; "
                    "give it one, or drop the row"
                )
            if (np.diff(ranks) < 0).any():
                frame = frame.take(np.argsort(ranks, kind="stable"))
            counts = np.bincount(ranks)
        curves = CurveRows.of(counts)
        if self.split_gap is not None and len(curves):
            flat = replace(self.like, points=self._points(frame))
            chords = PackedLines(flat, curves, np.zeros(len(curves), np.bool_)).chords
            curves = CurveRows(np.union1d(curves.offsets, np.flatnonzero(chords > self.split_gap)))
        return frame, curves

    def packed(self, frame: Frame, curves: CurveRows, *, closed: bool = False) -> PackedLines:
        columns = {name: frame.column(place) for name, place in self.places.items()}
        flat = replace(self.like, points=self._points(frame), columns=columns)
        return PackedLines(flat, curves, np.full(len(curves), closed))

    def features(self, frame: Frame) -> list[Feature]:
        frame, curves = self.grouped(frame)
        lines = self.packed(frame, curves)
        return [
            replace(lines.line(index), name=self._name(frame, curves, index))
            for index in range(len(curves))
        ]

    def labeller(self, frame: Frame, curves: CurveRows) -> Callable[[int], str]:
        """What a message calls the curve at each place."""
        return lambda index: f"curve {self._name(frame, curves, index) or '1'!r}"

    def _name(self, frame: Frame, curves: CurveRows, index: int) -> str:
        if self.roles.by is None:
            return str(index + 1) if len(curves) > 1 else ""
        return str(frame.cell(self.roles.by, int(curves.offsets[index])))

    def _points(self, frame: Frame) -> Floats:
        return np.column_stack([as_numbers(frame.column(at)) for at in self.roles.coordinates])
