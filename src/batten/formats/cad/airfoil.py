"""Airfoil sections, in Selig's layout and in Lednicer's.

Selig's runs from the trailing edge over the top to the leading edge, and back underneath.
Lednicer's gives two counts, then each side from the leading edge to the trailing edge.
"""

import re
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError, warn
from batten.features.feature import Feature
from batten.features.names import names_coordinates
from batten.formats.common.decoding import decode
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.source import Source
from batten.formats.tables.cells import COMMA, MISSING, POINT
from batten.formats.tables.text.fields import has_content, without_comment_mark
from batten.messages import option

_CHORDS = (1.0, 100.0)
_EDGE = 0.05
"""A point this near an end of the chord, as a part of the chord, is at that end."""

_MOST_HEIGHT = 0.5
_FEWEST_POINTS = 5
_LINES_TO_JUDGE_BY = 5000
_MOST_BREAKS = 10
_SEPARATOR = re.compile(r'[\s;()"]+')
_NUMBER_START = re.compile(r"[+-]?[.,]?\d")


def looks_like_airfoil(head: str) -> bool:
    """Whether a text starts with pairs that run along a chord of 1 or 100, out and back."""
    lines = list(filter(has_content, _without_notes(head.splitlines()[:_LINES_TO_JUDGE_BY])))
    pairs = np.array([row for row in map(_numbers, lines) if len(row) == 2]).reshape(-1, 2)
    if len(pairs) < max(_FEWEST_POINTS, len(lines) / 4):
        return False
    counted = _are_counts(pairs[0])
    section = pairs[int(counted) :]
    x, y = section.T / _CHORDS[int(section[:, 0].max() > 2)]
    if abs(x.min()) > _EDGE or abs(x.max() - 1) > _EDGE or abs(y).max() > _MOST_HEIGHT:
        return False
    if x[0] < _EDGE:
        sides = np.split(x, _new_sides(section))
        return counted or (len(sides) == 2 and all(map(_rises, sides)))
    nose = int(x.argmin())
    return bool(x[0] > 1 - _EDGE and nose < len(x) - 1 and _rises(x[nose::-1]) and _rises(x[nose:]))


def read(source: Source, options: ReadOptions) -> list[Feature]:
    title, pairs = _parse(_without_notes(decode(source.data, options.encoding).split("\n")))
    counted = _are_counts(pairs[0])
    points = pairs[int(counted) :]
    if _scaled(points)[0, 0] < _scaled(points)[:, 0].mean():
        points = _from_lednicer(points)
        if not counted:
            warn(
                "this has no counts, but was read as the two sides of an airfoil; "
                f"{option('format', 'txt')} keeps the points in the file's order"
            )
    elif counted and not title:
        title = f"{pairs[0, 0]:g} {pairs[0, 1]:g}"
    x = _scaled(points)[:, 0]
    if abs(x[0] - x[-1]) > 2 * _EDGE * np.ptp(x):
        raise BattenError(
            f"the airfoil starts at x = {points[0, 0]:g} but ends at x = {points[-1, 0]:g}, so the "
            f"file may be cut off; to read the points as they are, give {option('format', 'txt')}"
        )
    if _is_clockwise(points):
        warn("the lower side comes first, so the points were reversed into Selig order")
        points = points[::-1].copy()
    return [Feature(points, name=title, properties={"airfoil": True})]


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    section = features[0]
    if len(features) > 1 or section.points.shape[1] != 2 or section.geographic:
        raise BattenError("an airfoil file holds one planar curve; write these as .csv or .txt")
    if section.columns:
        warn(f"an airfoil file has only x and y, and leaves out {', '.join(section.columns)}")
    title = " ".join(section.name.split())
    if not title or _numbers(title):
        title = f"airfoil {title}".strip()
    rows = (f"{_decimal(x)} {_decimal(y)}" for x, y in section.points.tolist())
    stream.write("\n".join([title, *rows, ""]).encode(errors="replace"))


def _decimal(value: float) -> str:
    """With no exponent, which some readers of this format do not expect."""
    return np.format_float_positional(value, trim="0")


def _cells(line: str) -> list[str]:
    cells = _SEPARATOR.sub(" ", line.partition("#")[0]).split()
    # Between blanks, a comma inside a cell is a decimal mark.
    if len(cells) == 1 or any(cell.endswith(",") or cell == "," for cell in cells):
        return " ".join(cells).replace(",", " ").split()
    return cells


def _number(cell: str) -> float | None:
    value = (COMMA if "," in cell else POINT).number(cell)
    return value if value is not None and np.isfinite(value) else None


def _numbers(line: str) -> list[float]:
    """The numbers of a line that holds nothing else."""
    values = [_number(cell) for cell in _cells(line)]
    return [] if None in values else [value for value in values if value is not None]


def _without_notes(lines: list[str]) -> list[str]:
    """The lines to just past a whole section. The notes that follow it may hold numbers."""
    rows = {index: row for index, row in enumerate(map(_numbers, lines)) if len(row) == 2}
    places, pairs = [*rows], np.array([*rows.values()]).reshape(-1, 2)
    start = int(len(pairs) > 0 and _are_counts(pairs[0]))
    # Lednicer's layout has a break after its counts, and another between its sides.
    ends = (np.flatnonzero(np.diff(places) > 1) + 1)[:_MOST_BREAKS]
    for end in (*ends.tolist(), len(pairs)):
        if end - start < _FEWEST_POINTS:
            continue
        x = _scaled(pairs[start:end])[:, 0]
        at_tail = x >= x.max() - _EDGE * np.ptp(x)
        if not at_tail[-1] or np.count_nonzero(np.diff(at_tail, prepend=False)) != 3:
            continue
        with np.errstate(all="ignore"):
            rest = np.abs(pairs[end:] - pairs[end - 1]).max(axis=1) / np.ptp(pairs[start:end, 0])
        goes_on = (rest[:1] < _EDGE).any()
        another_element = len(rest) >= _FEWEST_POINTS and rest.max() < 2
        if not goes_on and not another_element:
            return lines[: places[end - 1] + 2]
    return lines


def _parse(lines: list[str]) -> tuple[str, Floats]:
    """The title and the pairs. Text may stand above and below them, but not among them."""
    rows = {index: _numbers(line) for index, line in enumerate(lines) if has_content(line)}
    sound = [index for index, row in rows.items() if len(row) == 2]
    if len(sound) < 3:
        raise BattenError("an airfoil needs at least three lines with an x and a y")
    first = min(rows)
    for index, row in rows.items():
        inside = sound[0] < index < sound[-1]
        if len(row) != 2 and (inside or _is_damaged_point(lines[index], title=index == first)):
            raise BattenError(
                f"line {index + 1}: expected an x and a y, but found {lines[index].strip()[:40]!r}"
            )
    titles = [without_comment_mark(line).strip(' \t"') for line in lines[: sound[0]]]
    title = next((text for text in titles if text and not names_coordinates(_cells(text))), "")
    return title, np.array([rows[index] for index in sound])


def _is_damaged_point(line: str, *, title: bool) -> bool:
    """A title may well be `2412` or `4412 flap`, and a note may start with a number."""
    cells = _cells(line)
    if title:
        return len(cells) == 2 and all(map(_NUMBER_START.match, cells)) and "." in cells[0]
    return 0 < len(cells) <= 2 and (
        cells[0].lower() in MISSING or bool(_NUMBER_START.match(cells[0]))
    )


def _are_counts(pair: Floats) -> bool:
    """No trailing edge is at two whole numbers, both above 2."""
    return bool(np.all((pair > 2) & (pair == np.floor(pair))))


def _scaled(points: Floats) -> Floats:
    """Within [-1, 1], where no sum or product overflows."""
    return points / (float(abs(points).max()) or 1.0)


def _rises(x: Floats) -> bool:
    return bool(np.all(np.diff(x) > -_EDGE))


def _new_sides(points: Floats) -> Ints:
    """The rows at which x has fallen back by most of the chord."""
    x = _scaled(points)[:, 0]
    return np.flatnonzero(np.diff(x) < -np.ptp(x) / 2) + 1


def _from_lednicer(points: Floats) -> Floats:
    """The counts are not used: they can be wrong."""
    sides = np.split(points, _new_sides(points))
    if len(sides) != 2:
        raise BattenError(
            "Lednicer's layout has two sides that each start at the leading edge, "
            f"but this has {len(sides)}; the file may be cut off"
        )
    upper, lower = sides
    shared_nose = np.array_equal(upper[0], lower[0])
    return np.concatenate([upper[::-1], lower[int(shared_nose) :]])


def _is_clockwise(points: Floats) -> bool:
    x, y = _scaled(points).T
    # The margin keeps a plate with no thickness as it is.
    return bool(np.dot(x, np.roll(y, -1)) - np.dot(y, np.roll(x, -1)) < -1e-9)
