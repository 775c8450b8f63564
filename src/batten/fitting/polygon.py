"""The caller's points made ready for fitting: checked, closed up, and rid of repeats."""

from typing import Any

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats, Ints
from batten.errors import BattenError
from batten.inputs import SMALLEST, as_points, as_sequence, check_increasing
from batten.kernels.fitting.polygon import chord_lengths, sum_powers
from batten.messages import option


class Polygon:
    """Points to fit, with the chord from each to the next, and round to the start if closed.

    A *site* is the parameter of one of these points, and a closed polygon has one more site, for
    the return. `owners` gives the site of each of the caller's points, or is None if they agree.
    A `part` has in `whole` the polygon that it was cut from, and where it starts in that.
    """

    __slots__ = ("chords", "closed", "largest", "owners", "points", "scalar", "shortest", "whole")

    def __init__(self, points: Floats, largest: float, scalar: bool, closed: bool) -> None:
        self.largest, self.scalar, self.closed = largest, scalar, bool(closed)
        self.owners: Ints | None = None
        self.whole: tuple[Polygon, int] | None = None
        self._take(points)

    def _take(self, points: Floats) -> None:
        self.points = points
        self.chords = np.empty(len(points) - (not self.closed))
        self.shortest = chord_lengths(points, self.chords)

    @property
    def repeats(self) -> Bools:
        """Which chords are no more than round-off."""
        return self.chords <= ROUND_OFF * self.largest

    @property
    def size(self) -> float:
        """The longest side of the box round the points."""
        return float(np.ptp(self.points, axis=0).max())

    def edges(self) -> Floats:
        """The chords as vectors."""
        return (np.roll(self.points, -1, axis=0) - self.points)[: len(self.chords)]

    def part(self, first: int, last: int) -> "Polygon":
        """The open polygon from one point to another, which may lie past the seam."""
        points = self.points.take(np.arange(first, last + 1), axis=0, mode="wrap")
        part = Polygon(points, self.largest, self.scalar, False)
        part.whole = self, first
        return part

    def drop_ends_of(self, chords: Bools) -> None:
        """Merge the point at the end of each marked chord into the point before it."""
        owners = np.append(0, np.cumsum(~chords))
        count = owners[-1] + (not self.closed)
        if count < 2:
            raise BattenError(
                f"a curve needs at least 2 distinct points; all {len(self.points)} are the same, "
                f"{tuple(self.points[0].tolist())}"
            )
        self.owners = owners[: len(self.points)] if self.owners is None else owners[self.owners]
        self._take(self.points[np.searchsorted(owners, np.arange(count))])

    def nodes(self, sites: Floats) -> Floats:
        """The parameter of each of the caller's points."""
        if self.owners is not None:
            return sites[self.owners]
        return sites[:-1] if self.closed else sites

    def sites_of_rows(self) -> Ints:
        """The `owners`, even where they agree."""
        return np.arange(len(self.points)) if self.owners is None else self.owners

    def row(self, site: int) -> int:
        """The caller's row for a site, to name in a message."""
        site %= len(self.points)
        if self.whole is not None:
            return self.whole[0].row(self.whole[1] + site)
        return site if self.owners is None else int(np.searchsorted(self.owners, site))

    def rows_of(self, chord: int) -> str:
        """The caller's rows at the ends of a chord, as words for a message."""
        return f"rows {self.row(chord)} and {self.row(chord + 1)}"

    def sites_from(self, steps: Floats, method: str) -> Floats:
        """Sites from 0 to 1 whose steps are in proportion to a method's."""
        sites = np.empty(len(steps) + 1)
        stalled = sum_powers(steps, 1.0, True, sites)
        if stalled >= 0:
            raise self.stall(stalled, method)
        return sites

    def stall(self, chord: int, method: str) -> BattenError:
        """The error for a method that gives a chord no step."""
        return self._stall(chord, f"the {method} method", "remove one")

    def _stall(self, chord: int, rule: str, remedy: str) -> BattenError:
        if self.scalar and self.repeats[chord]:
            return BattenError(
                f"the values in {self.rows_of(chord)} are equal, so they get the same parameter "
                f"from {rule}; use uniform parameters, or give {option('times')}"
            )
        return BattenError(
            f"the points in {self.rows_of(chord)} get the same parameter from {rule}, since they "
            f"are only {self.chords[chord]:g} apart; {remedy}, or give {option('times')}"
        )

    def power_sums(self, alpha: float, *, normalized: bool) -> Floats:
        """Sites whose steps are the chords to a power: from 0, and if `normalized` to 1."""
        sites = np.empty(len(self.chords) + 1)
        stalled = sum_powers(self.chords, alpha, normalized, sites)
        if stalled >= 0:
            rule = f"chords to the power {alpha:g}"
            raise self._stall(stalled, rule, "remove one, lower the power")
        return sites


def distinct_polygon(points: Any, closed: bool) -> Polygon:
    """The polygon with repeated neighbours merged. Plain values never merge."""
    polygon = Polygon(*as_points(points), closed)
    if polygon.shortest <= ROUND_OFF * polygon.largest or polygon.shortest < SMALLEST:
        _check_size(polygon)
        repeats = polygon.repeats
        if polygon.scalar:
            repeats[: len(polygon.points) - 1] = False
        polygon.drop_ends_of(repeats)
    return polygon


def timed_polygon(
    points: Any, closed: bool, times: Any, name: str, *, ties: bool = False
) -> tuple[Polygon, Floats]:
    """The polygon and its sites, for the caller's own times or parameters.

    With `ties`, a repeated point may repeat its parameter too, and the two are merged.
    """
    polygon, sites = Polygon(*as_points(points), closed), as_sequence(times, name)
    _check_size(polygon)
    count, repeats = len(polygon.points), polygon.repeats
    returns = closed and len(sites) == count and repeats[-1]
    if returns:
        sites = np.append(sites, sites[-1])
    if len(sites) != count + bool(closed):
        extra = ", the last for the return to the start" if closed else ""
        raise BattenError(
            f"{count} points need {count + bool(closed)} {name}{extra}; got {len(sites)}"
        )
    allowed = repeats & ties
    allowed[-1] |= returns
    check_increasing(sites, name, ties=allowed)
    tied = np.diff(sites) == 0.0
    if tied.any():
        polygon.drop_ends_of(tied)
        sites = sites[np.append(True, ~tied)]
    return polygon, sites


def _check_size(polygon: Polygon) -> None:
    size = polygon.size
    if 0.0 < size < SMALLEST:
        raise BattenError(
            f"the points span {size:g}, under the limit of {SMALLEST:g}; scale them up"
        )
