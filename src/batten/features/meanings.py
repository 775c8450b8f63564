"""What each column means, settled once for all the lines that share it."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batten.errors import BattenError
from batten.features.columns import PLAIN, Column, Traits, as_numbers
from batten.features.feature import Feature
from batten.features.names import is_index, names_time, plain_name
from batten.features.times import LAST_EXACT_INTEGER
from batten.geometry.travel.rotations import ROUNDING
from batten.messages import option

_PERIODS = {"deg": 360.0, "rad": math.tau}
_UNIT = re.compile(r"(?<![a-z])(deg|rad)(?:rees?|ians?)?(?![a-z])")
_LARGEST_CODE = 16  # Integers up to this are likelier to be gears or lanes than measurements.
_MEASUREMENT = re.compile(
    r".|(.+ )?(width|height|depth|radius|diameter|length|speed|velocity|ele|elevation|alt|altitude"
    r"|load|weight|mass|temperature|pressure|power|value|yaw|pitch|roll|heading)( .+)?"
)


class Summary(NamedTuple):
    """All that the meaning of a column of numbers depends on, besides its name and type."""

    lowest: float = math.inf
    highest: float = -math.inf
    whole: bool = True

    @classmethod
    def of(cls, column: Column) -> "Summary":
        values = as_numbers(column)
        values = values[np.isfinite(values)]
        whole = column.dtype.kind != "f" or bool((values == np.rint(values)).all())
        return cls(values.min(initial=math.inf), values.max(initial=-math.inf), whole)

    @classmethod
    def of_all(cls, parts: "Iterable[Summary]") -> "Summary":
        lows, highs, wholes = zip(cls(), *parts, strict=True)
        return cls(min(lows), max(highs), all(wholes))

    @property
    def largest(self) -> float:
        return max(-self.lowest, self.highest)


class Meanings:
    """The caller's word on the columns: which are `angles`, and which to `hold`."""

    def __init__(self, angles: Sequence[str] = (), hold: Sequence[str] = ()) -> None:
        self._angles, self._hold = [*map(_split_unit, angles)], hold

    def check(self, lines: Sequence[Feature]) -> None:
        """Refuse a name that is none of the columns."""
        if not (self._angles or self._hold):
            return
        kinds = {name: one.dtype.kind for line in lines for name, one in line.columns.items()}
        numbers = [name for name, kind in kinds.items() if kind in "fiu"]
        times = {line.time_column for line in lines}
        for argument, wanted, names, sort in (
            ("angles", [name for name, _ in self._angles], numbers, " of numbers"),
            ("hold", self._hold, [name for name in kinds if name not in times], ""),
        ):
            for name in wanted:
                if not _column_of(name, names):
                    raise BattenError(
                        f"{option(argument, ...)} names {name!r}, but the carried columns{sort} "
                        f"are: {', '.join(names) or 'none'}"
                    )

    def in_doubt(self, line: Feature) -> list[str]:
        """The columns whose meaning depends on their values, so that each needs a `Summary`."""
        held, units = self._held(line), self._units(line)
        return [
            name
            for name, column in line.columns.items()
            if column.dtype.kind in "fiu"
            and name not in held
            and (column.dtype.kind != "f" or units.get(name) == "" or _names_label(name))
        ]

    def settled(self, line: Feature, summaries: Mapping[str, Summary]) -> Feature:
        """The line with traits that say how each of its columns is carried."""
        held, units = self._held(line), self._units(line)
        traits = {}
        for name, column in line.columns.items():
            own, summary = line.traits.get(name, PLAIN), summaries.get(name, Summary())
            if name in units and name not in held:
                own = _as_angle(own, units[name], summary)
            elif name in held or (name in summaries and _names_label(name) and summary.whole):
                # One missing id makes floats of the rest, which are labels still.
                own = replace(own, held=name != line.time_column)
            elif column.dtype.kind in "iu" and summary.highest > LAST_EXACT_INTEGER:
                own = replace(own, stamps=True)
            if own != PLAIN:
                traits[name] = own
        return replace(line, traits=traits)

    def _held(self, line: Feature) -> set[str]:
        asked = {_column_of(name, line.columns) for name in self._hold}
        angles = {_column_of(name, line.columns) for name, _ in self._angles}
        return {
            name
            for name, column in line.columns.items()
            if name != line.time_column
            and (
                name in asked
                or line.traits.get(name, PLAIN).held
                or column.dtype.kind not in "fiuMm"
                or (column.dtype.kind in "iu" and _names_label(name) and name not in angles)
            )
        }

    def _units(self, line: Feature) -> dict[str, str]:
        """For each angle, its unit if the caller or its name states one."""
        numbers = [name for name, one in line.columns.items() if one.dtype.kind in "fiu"]
        named = ((_column_of(name, numbers), unit) for name, unit in self._angles)
        return {name: unit or _unit_in(name) for name, unit in named if name}


def blended_codes(line: Feature, summaries: Mapping[str, Summary]) -> list[str]:
    """The settled columns that look like codes, such as gears, and yet are blended."""
    return [
        name
        for name, summary in summaries.items()
        if name in line.columns
        and line.columns[name].dtype.kind in "iu"
        and summary.lowest < summary.highest
        and summary.largest <= _LARGEST_CODE
        and not (names_time(name) or name == line.time_column)
        and not _MEASUREMENT.fullmatch(plain_name(name))
        and not ((own := line.traits.get(name, PLAIN)).held or own.period)
    ]


def _names_label(name: str) -> bool:
    return is_index(name) and not names_time(name)


def _as_angle(traits: Traits, unit: str, summary: Summary) -> Traits:
    if unit or traits.period:
        return replace(traits, period=_PERIODS.get(unit, traits.period))
    degrees = summary.largest > ROUNDING * math.tau
    return replace(traits, period=_PERIODS["deg" if degrees else "rad"], guessed=not degrees)


def _unit_in(name: str) -> str:
    found = _UNIT.search(name.lower().replace("°", " deg"))
    return found[1] if found else ""


def _split_unit(angle: str) -> tuple[str, str]:
    """`psi`, `psi:deg` or `psi:rad`."""
    name, _, unit = angle.rpartition(":")
    return (name, unit) if name and unit in _PERIODS else (angle, "")


def _column_of(wanted: str, names: Collection[str]) -> str:
    """By its name as it stands, or else in any case and without its unit."""
    alike = (name for name in names if _bare(name) == _bare(wanted))
    return wanted if wanted in names else next(alike, "")


def _bare(name: str) -> str:
    return _UNIT.sub("", plain_name(name)).strip()
