"""Points that are probably mistakes: what to say of them, and how twins are merged."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.fitting.polygon import Polygon
from batten.inputs import as_number, as_points
from batten.kernels.fitting.oddities import find_oddities, gather_neighbours, mark_twins
from batten.messages import option

_NONE = -1, 0, -1
_BEND = 0.5  # The cosine of a sharp turn.
_QUIET = ContextVar("quiet", default=False)


@contextmanager
def quietly() -> Iterator[None]:
    """Fit with no warning of odd points, for a caller that will speak of them itself."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


def warn_of_oddities(polygon: Polygon, *, timed: bool = False) -> None:
    if find_oddities(polygon.points, polygon.chords) != _NONE and not _QUIET.get():
        for note in oddity_notes(polygon, timed=timed, at_bends=False):
            warn(note)


def oddity_notes(
    polygon: Polygon, *, timed: bool = False, merges: bool = True, at_bends: bool = True
) -> list[str]:
    """A line on the first near twins, and one on the first stray row.

    With times, twins are a halt and a long way to an end is a gap. `merges` says whether the
    spline takes that option. Twins `at_bends` may be meant: a doubled point makes a sharp turn.
    """
    if polygon.points.shape[1] == 1:
        return []
    twins, run, stray = find_oddities(polygon.points, polygon.chords)
    notes = []
    if twins >= 0 and not timed and (at_bends or not _at_bend(polygon, twins, run)):
        notes.append(_twins_note(polygon, twins, run, merges))
    if stray >= 0 and (not timed or polygon.closed or 0 < stray < len(polygon.chords)):
        notes.append(_stray_note(polygon, stray))
    return notes


def _at_bend(polygon: Polygon, first: int, run: int) -> bool:
    if not polygon.closed and (first == 0 or first + run == len(polygon.chords)):
        return False
    before, here, after = polygon.points.take([first - 1, first, first + run + 1], 0, mode="wrap")
    straightest = math.dist(before, here) * math.dist(here, after)
    return bool((here - before) @ (after - here) < _BEND * straightest)


def _twins_note(polygon: Polygon, first: int, run: int, merges: bool) -> str:
    gap = float(polygon.chords.take(range(first, first + run), mode="wrap").sum())
    rows = f"{polygon.row(first)} {'and' if run == 1 else 'to'} {polygon.row(first + run)}"
    merge = option("merge", float(f"1e{math.ceil(math.log10(2 * gap))}"))
    spline = "" if merges else f"with {option('spline', 'bspline')}, "
    return (
        f"rows {rows} (counting from 0) are only {gap:.2g} apart, and the curve swerves to pass "
        f"through each; {spline}{merge} counts them as one"
    )


def _stray_note(polygon: Polygon, stray: int) -> str:
    chords = polygon.chords
    reach = chords[min(stray, len(chords) - 1)]
    inner = polygon.closed or 0 < stray < len(chords)
    remedy = f"; {option('smooth', 'auto')} sets it aside" if inner else ""
    return (
        f"row {polygon.row(stray)} (counting from 0) looks like a stray: it is {reach:.3g} from "
        f"its neighbour, where the usual step is {np.median(chords):.3g}; "
        f"check the order of the rows, or leave it out{remedy}"
    )


def as_merge(distance: Any) -> float:
    within = as_number(distance, option("merge"))
    if within < 0.0:
        raise BattenError(f"{option('merge')} is a distance, so it must be 0 or more; got {within}")
    return within


def merged(points: Any, closed: bool, distance: Any) -> Floats:
    """The points, with neighbours within a distance made exact repeats."""
    within, (given, _, scalar) = as_merge(distance), as_points(points)
    moved = given.copy()
    gather_neighbours(moved, bool(closed), within)
    if (moved == moved[0]).all() and (given != given[0]).any():
        raise BattenError(
            f"{option('merge', within)} makes all {len(moved)} points one; take a smaller distance"
        )
    return moved[:, 0] if scalar else moved


def merge_twins(polygon: Polygon) -> None:
    """Count near twins as one point."""
    twins = np.zeros(len(polygon.chords), bool)
    mark_twins(polygon.points, polygon.chords, twins)
    if twins.any():
        polygon.drop_ends_of(twins)
