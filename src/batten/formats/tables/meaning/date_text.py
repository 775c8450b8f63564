"""Dates, times of day and durations, in their usual spellings."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from batten.arrays import Ints
from batten.features.columns import Column
from batten.features.names import words_of
from batten.features.vocabulary import MONTHS, WEEKDAYS
from batten.formats.tables.cells import MISSING

_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3}
_ZONE_HOURS |= {"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "JST": 9}
_STAMP = re.compile(
    r"""(?P<day>.{0,40}?)
    (?: (?<!\d) (?P<hour>\d{1,5}) : (?P<minute>[0-5]\d)
        (?: : (?P<second>[0-5]\d|60) (?: [.,] (?P<part>\d{1,9}) \d*+ )? )?
        (?: \s? (?P<half>[AaPp]) \.? [Mm] \.? )?
        (?: \s? (?P<zone> (?:UTC|GMT)? [+-] \d\d? (?: :? \d\d )? | [A-Z]{1,4} ) )?
        (?P<year> \s\d{4} )?
    )?""",
    re.VERBOSE | re.ASCII,
)
_OTHER_CLOCKS = re.compile(
    r"""(?<=\d{8}[T _-]) (\d\d)(\d\d)(\d\d)
    | (?<=\d\d[T _]) (\d\d?) [.-] (\d\d) [.-] (\d\d) (?!\d)
    | (?<!\d) (\d\d?) h (\d\d) (?: m (\d\d) s? )?""",
    re.VERBOSE,
)
_RESPELLINGS: list[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]]] = [
    (re.compile(r"(?<=[\dZ])(?: ?\[[\w/+-]+\]| \([\w ]+\)| Uhr)$"), ""),
    (re.compile(r"([+-]\d\d:?\d\d) [A-Z]{3,4}$"), r"\1"),  # A zone's name after its offset.
    (re.compile(r"(?<=\d)t(?=\d)"), "T"),
    (re.compile(r"(?<=\d)z$"), "Z"),
    (re.compile(r"(?<=\d:\d\d:\d\d):(?=\d{3}$)"), "."),
    (re.compile(r"^(\d\d?):(?=\d\d\.\d+$)"), lambda minutes: f"0:{minutes[1]:0>2}:"),
]
_OFFSET = re.compile(r"([+-])(\d\d??):?(\d\d)?$")
_DAYS = re.compile(r"(-?)|(-?\d{1,5}) days?,? \+?")
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-./:]) ?(\d\d?)\2 ?(\d{1,4})\.?[T_:, ]*", re.ASCII)
_COMPACT_DATE = re.compile(r"(\d{4})(\d\d)(\d\d)[T _-]", re.ASCII)
_FILLERS = {"st", "nd", "rd", "th", "er", "de", "of", "at", "t"}
_EPOCH = date(1970, 1, 1).toordinal()


class Times(NamedTuple):
    """One way to read some cells.

    Attributes:
        values: Dates, in UTC if they have a zone; or durations, as from midnight.
        zone: The offset that all have, or "UTC" for several, or nothing.
        order: That of day, month and year.
    """

    values: Column
    zone: str
    order: str


def readings(cells: Sequence[str], order: str | None, *, expected: bool) -> list[Times]:
    """The different ways in which all of these cells are times: none, one, or two if in doubt.

    Forms that might as well be a score or a version, 10:30 and 1.2.10, count only if `expected`.

    >>> [one.order for one in readings(["01/02/2024 9:00 PM"], None, expected=False)]
    ['dmy', 'mdy']
    """
    known = [row for row, cell in enumerate(cells) if cell.lower() not in MISSING and cell != "NaT"]
    found = list(_readings([cells[row] for row in known], order, expected)) if known else []
    if len(found) == 2 and np.array_equal(found[0].values, found[1].values):
        del found[1]
    for at, one in enumerate(found):
        values = np.full(len(cells), "NaT", dtype=one.values.dtype)
        values[known] = one.values
        found[at] = one._replace(values=values)
    return found


def has_clock(cell: str) -> bool:
    found = _STAMP.fullmatch(cell)
    return bool(found and found["second"])


def _respelled(cell: str) -> str:
    """With its clock in the usual form, and no remark after it."""
    if ":" not in cell.partition("+")[0]:
        cell = _OTHER_CLOCKS.sub(lambda clock: ":".join(filter(None, clock.groups())), cell)
    for pattern, usual in _RESPELLINGS:
        cell = pattern.sub(usual, cell)
    return cell


def _readings(cells: list[str], order: str | None, expected: bool) -> Iterator[Times]:
    unusual = any(_respelled(cell) != cell for cell in (*cells[:2], cells[-1]))
    rows = []
    for cell in cells:
        if not (found := _STAMP.fullmatch(_respelled(cell) if unusual else cell)):
            return
        rows.append(found.groups(""))
    days, hours, minutes, seconds, parts, halves, zones, years = zip(*rows, strict=True)
    offsets = {zone: _offset(zone) for zone in set(zones)}
    if None in offsets.values() or (hour := _on_24_hours(_numbers(hours), halves)) is None:
        return
    clock = 60 * (60 * hour + _numbers(minutes)) + _numbers(seconds)
    clock -= 60 * np.array([offsets[zone] for zone in zones])
    nanoseconds = _numbers([part.ljust(9, "0") for part in parts] if any(parts) else parts)
    fine, zone = any(len(part) > 6 for part in parts), _zone(offsets)
    if all(hours) and all(map(_DAYS.fullmatch, set(days))) and not any(years):
        if expected or all(seconds) or all(halves):
            yield Times(_durations(days, _ticks(clock, nanoseconds, fine)), zone, "")
    elif hour.max() <= 24:
        texts = [day + year for day, year in zip(days, years, strict=True)] if any(years) else days
        for choice, numbers in _day_numbers(texts, order, expected or any(hours)):
            ticks = _ticks(86_400 * numbers + clock, nanoseconds, fine)
            yield Times(np.datetime64(0, "s") + ticks, zone, choice)


def _numbers(texts: Sequence[str]) -> Ints:
    return np.array([int(text or 0) for text in texts])


def _on_24_hours(hours: Ints, halves: Sequence[str]) -> Ints | None:
    if not any(halves):
        return hours
    half = np.strings.lower(np.array(halves))
    if np.any((half != "") & (hours > 12)):
        return None
    return np.where(half == "", hours, hours % 12 + 12 * (half == "p"))


def _offset(zone: str) -> int | None:
    """Minutes east of Greenwich. Names that mean several zones, such as CST, are not known."""
    if found := _OFFSET.search(zone):
        minutes = 60 * int(found[2]) + int(found[3] or 0)
        return int(found[1] + "1") * minutes if minutes < 24 * 60 else None
    return 60 * _ZONE_HOURS[zone] if zone in _ZONE_HOURS else None if zone else 0


def _zone(offsets: dict[str, int | None]) -> str:
    minutes, *others = set(offsets.values())
    if others or not minutes:
        return "UTC" if any(offsets) else ""
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def _ticks(seconds: Ints, nanoseconds: Ints, fine: bool) -> Column:
    """Nanoseconds only where they are used, since they reach no further than 292 years."""
    if fine and abs(seconds).max() < 9.2e9:
        return (seconds * 10**9 + nanoseconds).astype("m8[ns]")
    return (seconds * 10**6 + nanoseconds // 1000).astype("m8[us]")


def _durations(days: Sequence[str], clock: Column) -> Column:
    """With a minus sign before the clock, or the days as Python and pandas print them."""
    whole = np.array([int(day.split()[0]) if "d" in day else 0 for day in days], dtype="m8[D]")
    return np.asarray(whole + np.where(np.array(days) == "-", -clock, clock))


def _day_numbers(
    texts: Sequence[str], order: str | None, short_years: bool
) -> Iterator[tuple[str, Ints]]:
    """The days since 1970, for each order that makes a date of every text."""
    for choice in [order] if order else ["dmy", "mdy"]:
        try:
            days = {text: _date(text, choice, short_years).toordinal() for text in set(texts)}
        except (ValueError, OverflowError):
            continue
        yield choice, np.array([days[text] for text in texts]) - _EPOCH
        if "." in texts[0]:  # Where dots are used, the day comes first.
            return


def _date(text: str, order: str, short_years: bool) -> date:
    if numeric := _NUMERIC_DATE.fullmatch(text):
        numbers = [numeric[1], numeric[3], numeric[4]]
    elif compact := _COMPACT_DATE.fullmatch(text):
        numbers = list(compact.groups())
    else:
        numbers, order, short_years = _with_month_first(text), order.replace("m", ""), True
        order = "myd" if len(numbers[1]) == 4 else f"m{order}"
    fields = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers, strict=True))
    year = int(fields["y"])
    if len(fields["y"]) != 4:
        if len(fields["y"]) != 2 or not short_years:
            raise ValueError
        year += 1900 if year >= 69 else 2000  # As POSIX has it.
    return date(year, int(fields["m"]), int(fields["d"]))


def _with_month_first(text: str) -> list[str]:
    """The number of a month that is given by name, and then the two other numbers."""
    words = [word for word in words_of(text) if word not in _FILLERS]
    numbers = [word for word in words if word.isdecimal()]
    names = [word for word in words if not word.isdecimal()]
    if len(numbers) != 2 or not names or not WEEKDAYS.issuperset(names[:-1]):
        raise ValueError
    name = names[-1]
    months = {n for n, known in enumerate(MONTHS, 1) if any(one.startswith(name) for one in known)}
    if len(name) < 3 or len(months) != 1:
        raise ValueError
    return [str(months.pop()), *numbers]
