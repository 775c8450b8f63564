"""Which columns of a table are the coordinates. Names are enough: no cell is looked at."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

from batten.errors import BattenError, warn
from batten.features.names import (
    coordinate_groups,
    distinct,
    geographic_axis,
    is_index,
    is_measure,
    length_unit,
    names_an_axis,
    names_time,
    plain_name,
    points_down,
)
from batten.formats.common.options import ReadOptions
from batten.messages import option

_MOST_LISTED = 12


@dataclass(frozen=True)
class Roles:
    """The parts that columns play, by their places from 0. All others are carried.

    With `downward`, the third coordinate is the last of north, east and down.
    """

    coordinates: tuple[int, ...]
    geographic: bool
    time: int | None
    by: int | None
    downward: bool = False


def choose_columns(
    names: Sequence[str],
    options: ReadOptions,
    numeric: Collection[int] | None = None,
    *,
    quiet: bool = False,
) -> Roles:
    """The columns that were asked for, else those named as coordinates, else those left over.

    Args:
        names: One for each column; empty where it has none.
        options: Its `columns`, `time` and `by` are used.
        numeric: The places of the columns that hold numbers, if not all do.
        quiet: No note says that named columns were taken by their places.

    >>> choose_columns(["time", "Lat", "Lon", "ele"], ReadOptions()).coordinates
    (2, 1)
    """
    time = None if options.time is None else find_column(names, options.time, "time")
    by = None if options.by is None else find_column(names, options.by, "by")
    named = () if options.columns is not None else _named(names, time)
    if options.columns is not None:
        chosen = asked_for(names, options.columns)
    elif not (chosen := named):
        places = range(len(names)) if numeric is None else sorted(numeric)
        free = [place for place in places if place not in (time, by)]
        chosen = _left_over(names, free, timed=time is not None)
        if not quiet:
            _note_taken_by_place(names, chosen)
    on_earth = {geographic_axis(names[place]): place for place in chosen}
    if {"lon", "lat"} <= on_earth.keys():
        return Roles((on_earth["lon"], on_earth["lat"]), True, time, by)
    if len({length_unit(names[place]) for place in chosen} - {""}) > 1:
        warn(f"the coordinates {_listed(names, chosen)} differ in unit, and are not converted")
    return Roles(chosen, False, time, by, len(named) == 3 and points_down(names[named[2]]))


def reads_back(axes: Sequence[str], carried: Sequence[str]) -> bool:
    """Whether these names, with no option given, make just the first ones the coordinates."""
    names = [*axes, *carried]
    try:
        chosen = _named(names, None) or _left_over(names, [*range(len(names))], timed=False)
    except BattenError:
        return False
    return chosen == tuple(range(len(axes)))


def column_names(names: Sequence[str], roles: Roles) -> list[str]:
    """A name of its own for each column."""
    return distinct(
        name or ("time" if place == roles.time else f"column_{place + 1}")
        for place, name in enumerate(names)
    )


def find_column(names: Sequence[str], wanted: object, argument: str) -> int:
    """The place of a column given by number, from 1, or by name; case and unit may differ."""
    if isinstance(wanted, str):
        wanted = wanted.strip()
        if wanted.isdecimal() and len(wanted) < 10:
            wanted = int(wanted)
    if isinstance(wanted, str):
        return _find_name(names, wanted, argument)
    if (
        isinstance(wanted, Integral)
        and not isinstance(wanted, bool)
        and 0 < int(wanted) <= len(names)
    ):
        return int(wanted) - 1
    raise BattenError(
        f"{option(argument, ...)} asks for column {wanted!r}, but they are numbered 1 to "
        f"{len(names)}"
    )


def _find_name(names: Sequence[str], wanted: str, argument: str) -> int:
    for form in (str, str.casefold, plain_name):
        found = [place for place, name in enumerate(names) if name and form(name) == form(wanted)]
        if len(found) == 1:
            return found[0]
        if found:
            numbers = " or ".join(str(place + 1) for place in found)
            raise BattenError(
                f"{option(argument, ...)}: {wanted!r} may be column {numbers}; give the number"
            )
    known = (
        f"the columns are {_listed(names, range(len(names)))}"
        if any(names)
        else f"the columns have no names, so give a number from 1 to {len(names)}"
    )
    raise BattenError(f"{option(argument, ...)} asks for {wanted!r}, but {known}")


def asked_for(names: Sequence[str], columns: object) -> tuple[int, ...]:
    """The places of the columns that the option `columns` lists."""
    if isinstance(columns, str):
        columns = [columns] if columns in names else columns.split(",")
    wanted = columns if isinstance(columns, Iterable) else [columns]
    chosen = tuple(find_column(names, one, "columns") for one in wanted)
    if not chosen or len(set(chosen)) < len(chosen):
        raise BattenError(
            f"{option('columns', ...)} must give each coordinate once; got {columns!r}"
        )
    return chosen


def _named(names: Sequence[str], time: int | None) -> tuple[int, ...]:
    groups = coordinate_groups(["" if place == time else name for place, name in enumerate(names)])
    if len(groups) > 1:
        raise BattenError(
            f"the coordinates may be {_listed(names, groups[0])} or {_listed(names, groups[1])}; "
            f"choose them, as in {_example(groups[0])}"
        )
    return groups[0] if groups else ()


def _left_over(names: Sequence[str], free: list[int], *, timed: bool) -> tuple[int, ...]:
    untimed = [place for place in free if not names_time(names[place])]
    named = any(names[place] for place in untimed)
    left = [place for place in untimed if not (named and is_index(names[place]))]
    # Beside a lone x, two other names are more likely measurements than y and z.
    lone_axis = len(left) > 2 and any(names_an_axis(names[place]) for place in left)
    if len(left) > 2:
        left = [place for place in left if not is_measure(names[place])]
    if not lone_axis and (len(left) in (2, 3) or (len(left) == 1 and timed)):
        return tuple(left)
    if len(free) == 1:
        raise BattenError(f"only one column holds numbers; to use it alone, give {_example(free)}")
    if not free:
        raise BattenError("no column of numbers is left for the coordinates")
    among = f"the columns {_listed(names, free)}" if named else f"{len(free)} unnamed columns"
    raise BattenError(
        f"cannot tell the coordinates among {among}; "
        f"choose them, as in {_example(left[:2] if len(left) > 1 else free[:2])}"
        + ("; each point must be a row, not a column" if len(free) > _MOST_LISTED else "")
    )


def _note_taken_by_place(names: Sequence[str], chosen: tuple[int, ...]) -> None:
    """Lone letters, such as u and v, say nothing against being coordinates. Words may."""
    if len(chosen) > 1 and any(len(plain_name(names[place])) > 1 for place in chosen):
        warn(
            f"no columns are named as coordinates, so {_listed(names, chosen)} were taken for "
            f"{', '.join('xyz'[: len(chosen)])}; {_example(chosen)} confirms it, or chooses others"
        )


def _example(places: Iterable[int]) -> str:
    return option("columns", ",".join(str(place + 1) for place in places))


def _listed(names: Sequence[str], places: Sequence[int]) -> str:
    shown = [repr(names[place][:40]) for place in places[:_MOST_LISTED]]
    return ", ".join(shown + ["..."] * (len(places) > _MOST_LISTED))
