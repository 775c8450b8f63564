"""The columns of text that hold times."""

from dataclasses import replace

import numpy as np

from batten.errors import BattenError, warn
from batten.features.columns import Traits
from batten.features.names import is_id, names_date, names_time, plain_name
from batten.formats.common.options import ReadOptions
from batten.formats.tables.cells import blanks
from batten.formats.tables.columns import find_column
from batten.formats.tables.meaning.date_text import Times, has_clock, readings
from batten.formats.tables.table import Table
from batten.messages import option

_ROWS_TO_JUDGE_BY = 20
_DAY = np.timedelta64(1, "D")
_NIGHT = np.timedelta64(20, "h")
"""A clock that falls by more than this has passed midnight."""


def read_times(table: Table, options: ReadOptions) -> Table:
    """Text becomes dates or durations if all of its cells are such, and in only one way."""
    time = _place(table, options.time, "time")
    ids = table.by if options.by is None else _place(table, options.by, "by")
    doubtful = {}
    for place in table.places("UO"):
        name, column = table.names[place], table.columns[place]
        # Text that a file has typed as such stays text, unless the job's times need it.
        needed = time is not None and names_date(name)
        typed = table.traits_at(place).arrow_type is not None and not needed
        if place != time and (typed or place == ids or is_id(name)):
            continue
        expected = place == time or names_time(name) or names_date(name)
        first = column[~blanks(column)][:1].tolist()
        if not readings(first, options.date_order, expected=expected):
            continue
        found = readings(column.tolist(), options.date_order, expected=expected)
        if len(found) == 1:
            table = table.with_column(place, found[0].values, Traits(zone=found[0].zone))
        elif found:
            doubtful[place] = found
        elif place != time and all(map(has_clock, column[:_ROWS_TO_JUDGE_BY].tolist())):
            warn(
                f"{table.cell_place(0, place)}: not every cell below {first[0]!r} is a time, "
                "so the whole column is kept as text"
            )
    for place, found in doubtful.items():
        _report_doubt(table, place, found, time)
    return table


def _report_doubt(table: Table, place: int, found: list[Times], time: int | None) -> None:
    """An error if the times are needed. A lone date that is only carried loses nothing as text."""
    row = int((abs(found[0].values - found[1].values) > np.timedelta64(0, "s")).argmax())
    cell, clock = str(table.columns[place][row]), _clock_beside(table, place)
    doubt = f"{table.cell_place(row, place)}: {cell!r} may have the day or the month first"
    choice = f"{option('date_order', 'dmy')} or {option('date_order', 'mdy')}"
    if time is not None and time in (place, clock):
        raise BattenError(f"{doubt}; give {choice}")
    if ":" in cell or clock is not None:
        warn(
            f"{doubt}, and is kept as text; to be read as times, the column needs {choice}, "
            "or must be written as 2024-05-01T12:00:00"
        )


def join_date_and_time(table: Table, options: ReadOptions) -> Table:
    """A day and a time of day make one column: that of the time, unless `time` names the other."""
    time = _place(table, options.time, "time")
    for place in table.places("M"):
        if (clock := _clock_beside(table, place)) is None:
            continue
        days = table.columns[place]
        typed = table.traits_at(place).arrow_type is not None and time not in (place, clock)
        if typed or np.any(days > days.astype("M8[D]")):
            continue
        kept, spent = (place, clock) if time == place else (clock, place)
        traits = Traits(zone=table.traits_at(clock).zone)
        table = table.with_column(kept, days + table.columns[clock], traits).spending(spent)
    return table


def _clock_beside(table: Table, place: int) -> int | None:
    """The times of day that go with these dates: `start_time` with `start_date`."""
    name = table.names[place]
    clocks = table.places("m")
    if not name:
        follows = place + 1 in clocks and (
            not table.names[place + 1] or names_time(table.names[place + 1])
        )
        return place + 1 if follows else None
    words = set(plain_name(name).split())
    matching = [
        clock
        for clock in clocks
        if names_time(table.names[clock])
        and len(set(plain_name(table.names[clock]).split()) - words - {"utc", "local"}) <= 1
    ]
    return min(matching, key=lambda at: abs(at - place), default=None) if names_date(name) else None


def pass_midnight(table: Table, options: ReadOptions) -> Table:
    """In one log with no dates, a clock that falls from late to early has run into the next day."""
    time = _place(table, options.time, "time")
    several = options.by is not None or table.by is not None or table.parts is not None
    if time is None or several or time not in table.places("m"):
        return table
    clock = table.columns[time]
    if np.any(clock > _DAY) or not (midnights := -np.diff(clock) > _NIGHT).any():
        return table
    warn(f"{table.cell_place(int(midnights.argmax()) + 1, time)}: taken to be after midnight")
    later = clock + _DAY * np.cumsum(np.append(0, midnights))
    return table.with_column(time, later, replace(table.traits_at(time), arrow_type=None))


def _place(table: Table, wanted: str | int | None, argument: str) -> int | None:
    if wanted is None or (table.outlines and argument == "by"):
        return None
    return find_column(table.names, wanted, argument)
