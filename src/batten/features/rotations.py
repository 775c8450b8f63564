"""Columns that turn: angles, which wrap, and quaternions, whose sign means nothing."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.features.names import plain_name
from batten.geometry.length.carrying import Brackets
from batten.geometry.spline.curve_rows import CurveRows
from batten.messages import option

_PERIODS = {"deg": 360.0, "rad": math.tau}
_UNIT = re.compile(r"(?<![a-z])(deg|rad)(?:rees?|ians?)?(?![a-z])")
_ANGLE_NAME = re.compile(r"\b(heading|yaw|psi|course|bearing|azimuth|roll|theta|angle)\b")
_ROUNDING = 1.001
"""A file may print 2 pi as 6.2832."""


def angle_periods(
    columns: Mapping[str, NDArray[Any]], angles: Sequence[str], curves: CurveRows
) -> dict[str, Floats]:
    """Each curve's full turn, for each column in `angles`: `psi`, `psi:deg` or `psi:rad`."""
    named = ((_column_of(angle, columns), _split_unit(angle)[1]) for angle in angles)
    return {name: _periods(name, unit, columns[name], curves) for name, unit in named if name}


def check_angles(angles: Sequence[str], names: Collection[str]) -> None:
    """Refuse an angle that is none of the columns."""
    for angle in angles:
        if not _column_of(angle, names):
            raise BattenError(
                f"{option('angles', ...)} names {_split_unit(angle)[0]!r}, but the carried columns "
                "of numbers "
                f"are: {', '.join(names) or 'none'}"
            )


def note_wrap(name: str, column: Floats, curves: CurveRows) -> None:
    """Warn of a column that looks like an angle and wraps, but is carried as a plain number."""
    if _ANGLE_NAME.search(plain_name(name)):
        jumps = _largest(curves.steps(column), curves)
        if (jumps > 0.75 * _likely_periods(column, curves)).any():
            warn(
                f"the column {name!r} jumps as an angle does; "
                f"if it is one, name it in {option('angles', ...)}"
            )


def unwrapped(angles: Floats, periods: Floats, curves: CurveRows) -> Floats:
    """With no jump of over half a turn from one to the next. Missing angles stay missing."""
    known, period = np.where(np.isfinite(angles), angles, np.nan), curves.spread(periods)
    turns = np.nan_to_num(np.rint(curves.steps(known) / period))
    return np.asarray(known - period * curves.running(turns))


def range_starts(angles: Floats, periods: Floats, curves: CurveRows) -> Floats:
    """0 where a curve's angles run up to a turn, minus half a turn, or NaN if they do not wrap."""
    signed = curves.reduce(np.logical_or, np.isfinite(angles) & (angles < 0))
    middles = np.where(signed, 0.0, periods / 2)
    reach = _largest(angles - curves.spread(middles), curves)
    return np.where(reach > _ROUNDING * periods / 2, np.nan, middles - periods / 2)


def wrapped(angles: Floats, starts: Floats, periods: Floats) -> Floats:
    """Each angle within a turn of the start of its range, if it has one."""
    outside = (angles < starts) | (angles > starts + periods)
    return np.where(outside, (angles - starts) % periods + starts, angles)


def slerp(quaternions: Floats, brackets: Brackets, curves: CurveRows) -> Floats:
    """Unit quaternions that turn evenly, by the short way, and never flip their sign."""
    with np.errstate(invalid="ignore"):  # All zeros are no rotation, and count as missing.
        units = quaternions / np.linalg.norm(quaternions, axis=1, keepdims=True)
    flips = np.vecdot(units, np.roll(units, 1, axis=0)) < 0
    units[curves.running(flips.astype(float)) % 2 == 1] *= -1.0
    start, shares = units[brackets.before], brackets.shares[:, None]
    end = np.where(shares > 0, units[brackets.after], start)
    end[np.vecdot(start, end) < 0] *= -1.0
    half_turns = np.arccos(np.minimum(np.vecdot(start, end), 1.0))[:, None] / np.pi
    blend = (1 - shares) * np.sinc((1 - shares) * half_turns) * start
    blend += shares * np.sinc(shares * half_turns) * end
    return np.asarray(blend / np.linalg.norm(blend, axis=1, keepdims=True))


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


def _periods(name: str, unit: str, column: NDArray[Any], curves: CurveRows) -> Floats:
    found = _UNIT.search(name.lower().replace("°", " deg"))
    if stated := unit or (found and found[1]):
        return np.full(len(curves), _PERIODS[stated])
    angles = column.astype(float)
    periods = _likely_periods(angles, curves)
    if ((periods == math.tau) & (_largest(curves.steps(angles), curves) > math.pi)).any():
        warn(
            f"the angles in {name!r} are taken as radians; "
            f"if not, give {option('angles', f'{name}:deg')}"
        )
    return periods


def _likely_periods(angles: Floats, curves: CurveRows) -> Floats:
    return np.where(_largest(angles, curves) > _ROUNDING * math.tau, 360.0, math.tau)


def _largest(values: Floats, curves: CurveRows) -> Floats:
    return curves.reduce(np.maximum, np.where(np.isfinite(values), np.abs(values), 0.0))
