"""Columns that turn: angles, which wrap, and quaternions, whose sign means nothing."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from batten.arrays import Floats
from batten.errors import BattenError
from batten.formats.notes import warn
from batten.formats.tables.names import plain_name
from batten.geometry.carrying import Brackets

_PERIODS = {"deg": 360.0, "rad": math.tau}
_UNIT = re.compile(r"(?<![a-z])(deg|rad)(?:rees?|ians?)?(?![a-z])")
_ANGLE_NAME = re.compile(r"\b(heading|yaw|psi|course|bearing|azimuth|roll|theta|angle)\b")
_ROUNDING = 1.001
"""A file may print 2 pi as 6.2832."""


def angle_periods(columns: Mapping[str, NDArray[Any]], angles: Sequence[str]) -> dict[str, float]:
    """A full turn for each column that is named in `angles`, as `psi`, `psi:deg` or `psi:rad`."""
    named = ((_column_of(angle, columns), _split_unit(angle)[1]) for angle in angles)
    return {name: _PERIODS[unit or _unit_of(name, columns[name])] for name, unit in named if name}


def check_angles(angles: Sequence[str], names: Collection[str]) -> None:
    """Refuse an angle that is none of the columns."""
    for angle in angles:
        if not _column_of(angle, names):
            raise BattenError(
                f"--angles names {_split_unit(angle)[0]!r}, but the carried columns of numbers "
                f"are: {', '.join(names) or 'none'}"
            )


def note_wrap(name: str, column: NDArray[Any]) -> None:
    """Warn of a column that looks like an angle and wraps, but is carried as a plain number."""
    if _ANGLE_NAME.search(plain_name(name)):
        period = 360 if _largest(column) > _ROUNDING * math.tau else math.tau
        if _largest(np.diff(column.astype(float))) > 0.75 * period:
            warn(f"the column {name!r} jumps as an angle does; if it is one, name it in --angles")


def unwrapped(angles: Floats, period: float) -> Floats:
    """With no jump of over half a turn. Missing angles stay missing."""
    known, result = np.isfinite(angles), np.full(len(angles), np.nan)
    result[known] = np.unwrap(angles[known], period=period)
    return result


def wrapped_like(given: Floats, angles: Floats, period: float) -> Floats:
    """In the range of those given: from 0 to a turn, or half a turn either way, or neither."""
    known = given[np.isfinite(given)]
    low = -period / 2 if (known < 0).any() else 0.0
    reach = _ROUNDING * period / 2
    if _largest(known - (low + period / 2)) > reach:
        return angles
    outside = np.abs(angles - (low + period / 2)) > period / 2
    return np.where(outside & ~np.isin(angles, known), (angles - low) % period + low, angles)


def slerp(quaternions: Floats, brackets: Brackets) -> Floats:
    """Unit quaternions that turn evenly, by the short way, and never flip their sign."""
    with np.errstate(invalid="ignore"):  # All zeros are no rotation, and count as missing.
        units = quaternions / np.linalg.norm(quaternions, axis=1, keepdims=True)
    units[1:] *= np.cumprod(_agreement(units[1:], units[:-1]), axis=0)
    start, shares = units[brackets.before], brackets.shares[:, None]
    end = np.where(shares > 0, units[brackets.after], start)
    end *= _agreement(start, end)
    half_turns = np.arccos(np.minimum(np.vecdot(start, end), 1.0))[:, None] / np.pi
    blend = (1 - shares) * np.sinc((1 - shares) * half_turns) * start
    blend += shares * np.sinc(shares * half_turns) * end
    return np.asarray(blend / np.linalg.norm(blend, axis=1, keepdims=True))


def _agreement(a: Floats, b: Floats) -> Floats:
    return np.where(np.vecdot(a, b) < 0, -1.0, 1.0)[:, None]


def _split_unit(angle: str) -> tuple[str, str]:
    name, _, unit = angle.rpartition(":")
    return (name, unit) if name and unit in _PERIODS else (angle, "")


def _column_of(angle: str, names: Collection[str]) -> str:
    """By its name as it stands, or else in any case and without its unit."""
    wanted = _split_unit(angle)[0]
    alike = (name for name in names if _bare(name) == _bare(wanted))
    return wanted if wanted in names else next(alike, "")


def _bare(name: str) -> str:
    return _UNIT.sub("", plain_name(name)).strip()


def _unit_of(name: str, column: NDArray[Any]) -> str:
    if found := _UNIT.search(name.lower().replace("°", " deg")):
        return found[1]
    if _largest(column) > _ROUNDING * math.tau:
        return "deg"
    if _largest(np.diff(column.astype(float))) > math.pi:
        warn(f"the angles in {name!r} are taken as radians; if not, give --angles {name}:deg")
    return "rad"


def _largest(values: NDArray[Any]) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))
