"""A table in memory, whichever library holds it, and the lines in it."""

import json
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.errors import BattenError, BattenWarning, warn
from batten.features.columns import Column, Traits, as_numbers
from batten.features.feature import Feature
from batten.features.names import names_hemisphere, up_for_down
from batten.formats.common.options import ReadOptions
from batten.formats.tables.cells import text_column
from batten.formats.tables.checks import rows_with_no_fix
from batten.formats.tables.columns import Roles, choose_columns
from batten.formats.tables.features import column_names, prepared
from batten.formats.tables.table import Table
from batten.geometry.spline.curve_rows import CurveRows
from batten.jobs.resample.packed import PackedLines

_FIRST_ROWS = 200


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

    @abstractmethod
    def native(self, table: Table) -> Any:
        """One of the readers' tables, as one of this library."""

    def as_read(self, options: ReadOptions) -> Table:
        """As a reader of files would give it."""
        names = ["" if name.isdecimal() else name for name in self.names]
        columns = [_as_text_if_objects(self.column(place)) for place in range(len(names))]
        return Table(names, columns, traits={at: self.traits(at) for at in range(len(names))})

    def needs_reading(self, options: ReadOptions) -> bool:
        """Whether its first rows hold more than plain columns: dates as text, say, or geometry."""
        if not len(self):
            return False
        with warnings.catch_warnings(action="ignore", category=BattenWarning):
            table = self.take(np.arange(min(len(self), _FIRST_ROWS))).as_read(options)
            try:
                return table.position is not None or prepared(table, options) is not table
            except BattenError:
                return True


def _as_text_if_objects(column: Column) -> Column:
    return text_column([*map(cell_text, column.tolist())]) if column.dtype.kind == "O" else column


def cell_text(cell: object) -> str:
    """Any object as a file of text would hold it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bytes):
        return cell.hex()
    if isinstance(cell, dict):
        return json.dumps(cell, default=str, skipkeys=True)
    return "" if str(cell) in ("None", "nan", "<NA>", "NaT") else str(cell)


def _note_hemispheres(names: Sequence[str]) -> None:
    if len(letters := [*filter(names_hemisphere, names)]) > 1:
        warn(
            f"{letters[0]!r} and {letters[1]!r} are only carried, since this table's numbers are "
            "taken as they are; if they hold S or W, make those degrees negative first"
        )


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
        if roles.geographic:
            _note_hemispheres([one for at, one in enumerate(names) if at not in numeric])
        titles, axes = column_names(names, roles), tuple(names[at] for at in roles.coordinates)
        if roles.downward:
            axes = (*axes[:2], up_for_down(axes[2]))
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

    def lost_fixes(self, frame: Frame, lines: PackedLines) -> Bools:
        """The rows of a log that have no position."""
        return rows_with_no_fix(lines.flat.points, frame.names, self.roles)

    def labeller(self, frame: Frame, curves: CurveRows) -> Callable[[int], str]:
        """What a message calls the curve at each place."""
        return lambda index: f"curve {self._name(frame, curves, index) or '1'!r}"

    def _name(self, frame: Frame, curves: CurveRows, index: int) -> str:
        if self.roles.by is None:
            return str(index + 1) if len(curves) > 1 else ""
        return str(frame.cell(self.roles.by, int(curves.offsets[index])))

    def _points(self, frame: Frame) -> Floats:
        points = np.column_stack([as_numbers(frame.column(at)) for at in self.roles.coordinates])
        if self.roles.downward:
            points[:, 2] = 0.0 - points[:, 2]
        return points
