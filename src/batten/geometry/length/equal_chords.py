"""Samples with equal straight-line gaps, as a chain or a feed rate needs."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from batten.arrays import EPSILON, Floats
from batten.errors import BattenError
from batten.geometry.length.length_map import LengthMap
from batten.geometry.length.spacing import Spacing
from batten.geometry.spline.spans import Places
from batten.inputs import check_sample_count
from batten.kernels.length.spacing import COUNT, STEP
from batten.kernels.length.strides import stride_onwards

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_CHUNK = 1 << 14
_OVERSHOOT = 2.0  # How many steps away from its start the curve may go under the last chord.
_SHORTEST = 0.05  # The share of `max_step` below which the search for equal chords gives up.
_WIDEST_CUT = 0.01  # The most by which that search shortens the step at a time, as a share.
_JUMP = 0.75  # A miss that changes by this many steps at once has jumped, and passed no root.
_TRIALS = 32  # How many steps the search from both ends tries, to each side of the likeliest.
_SMOOTH_TRIES = 16  # Enough for a zero, and few to waste on a jump.
_STRIDES = 50_000  # The work that any one search by brackets is worth.
_MOST_WALKS = 128  # With those strides, the work that Newton's method is worth.
_NEAR = 0.5  # A walk jumps if its step changes by much more than this share, over its count.
_NEWTON_TRIES, _NUDGE = 4, 1e-11  # The share by which a step is changed, to find a slope.


def chord_places(curve: Curve, request: Spacing, fixed: Floats, tolerance: float) -> Places:
    """Equal chords between each two of the `fixed` distances, which include both of the ends."""
    lengths = curve._length_map
    _, step = request.plan(lengths.length, lengths.floor, curve.closed)
    if step < 4.0 * lengths.floor:
        raise BattenError(
            "chords that short are lost in the round-off of this curve's coordinates; "
            f"the least is {4.0 * lengths.floor!r}"
        )
    if request.rule == COUNT:
        counts = request.gaps_between(fixed, lengths.floor, curve.closed).tolist()
        ends = zip(fixed[:-1], fixed[1:], counts, strict=True)
        parts = [_by_count(curve, low, high, gaps, tolerance) for low, high, gaps in ends]
    else:
        divide = _Stretch.by_step if request.rule == STEP else _Stretch.by_max_step
        stretches = (_Stretch(lengths, low, high, tolerance) for low, high in pairwise(fixed))
        parts = [divide(stretch, request.value) for stretch in stretches]
    if not curve.closed:
        parts.append(lengths.locate(fixed[-1:], lengths.floor))
    return Places.joined(parts)


def _reversed_lengths(curve: Curve) -> LengthMap:
    return curve.reverse()._length_map


def _by_count(curve: Curve, low: float, high: float, gaps: int, tolerance: float) -> Places:
    ahead = _Stretch(curve._length_map, low, high, tolerance)
    places = ahead.solve(gaps, math.inf)
    if places is None:
        lengths = curve._kept(_reversed_lengths)
        ends = curve.length - high, min(curve.length - low, lengths.length)
        places = ahead.meet(_Stretch(lengths, *ends, tolerance), gaps)
    if places is None:
        raise BattenError(
            f"found no way to cut the curve into {gaps} equal chords: it turns back too sharply "
            "for chords of that length. Ask for another count, or use max_step"
        )
    return places


def _root(function: Callable[[float], float], low: float, high: float, tries: int = 100) -> float:
    """Where a function changes sign: at a zero, or given enough tries, at a jump."""
    from scipy.optimize import brentq

    xtol, rtol = EPSILON * low, 4 * EPSILON
    return float(brentq(function, low, high, xtol=xtol, rtol=rtol, maxiter=tries, disp=False))


class _Stretch:
    """A part of a curve to divide. Each way of dividing it gives the start of every chord."""

    def __init__(self, lengths: LengthMap, low: float, high: float, tolerance: float) -> None:
        self._lengths, self._spans = lengths, lengths.spans
        self._low, self._high, self._tolerance = low, high, tolerance
        self._ends = lengths.locate([low, high], lengths.floor)
        self._last_point = self._spans.points(self._ends)[1]
        self._shots: dict[tuple[int, int, float], float] = {}

    def by_step(self, step: float) -> Places:
        places = self._walk_through(step)
        left = self._high - self._lengths.distances_to(places.part(slice(-1, None)))[0]
        sliver = len(places.spans) > 1 and left <= self._lengths.tolerance(None)
        return places.part(slice(-1)) if sliver else places

    def by_max_step(self, longest: float) -> Places:
        fewest = len(self.by_step(longest).spans)
        places = self.solve(fewest, longest) or self._scan(fewest, longest)
        if places is None:
            raise BattenError(
                f"no equal chords a little under {longest:g} fit between the distances "
                f"{self._low:g} and {self._high:g}, where the curve turns back sharply; use step"
            )
        return places

    def _scan(self, fewest: int, longest: float) -> Places | None:
        """Shorten the step until the last gap equals it, whatever the count.

        Sharp turns make the count jump about, so that most counts have no step of their own.
        """
        long, cut = min(longest, self._high - self._low), 0.25 / fewest
        before, least = self._nearest_fit(long)[0], max(_SHORTEST * long, 4 * self._lengths.floor)
        while (short := long * (1.0 - min(cut, _WIDEST_CUT))) > least:
            check_sample_count((self._high - self._low) / short, "take longer chords")
            after = self._nearest_fit(short)[0]
            if before * after <= 0.0 and abs(after - before) < _JUMP:
                step = _root(lambda step: self._nearest_fit(step)[0], short, long)
                if self._fits(places := self._nearest_fit(step)[1], step):
                    return places
            long, before, cut = short, after, 1.25 * cut
        return None

    def _nearest_fit(self, step: float) -> tuple[float, Places]:
        """A walk with or without its last stride, and by what share its last gap is too long."""
        places = self._walk_through(step)
        tail = self._spans.points(places.part(slice(-2, None)))[::-1]
        misses = np.linalg.norm(tail - self._last_point, axis=1) / step - 1.0
        dropped = int(np.argmin(np.abs(misses)))
        return float(misses[dropped]), places.part(slice(len(places.spans) - dropped))

    def _fits(self, places: Places, step: float) -> bool:
        """Whether the last gap is a step too, and skips no more of the curve than a hook."""
        last = places.part(slice(-1, None))
        level = abs(float(self._chords(last)[0]) - step) <= self._tolerance
        return level and len(self._walk(last, _OVERSHOOT * step, 1).spans) == 1

    def solve(self, gaps: int, longest: float) -> Places | None:
        """Equal chords no longer than `longest`, if there is a step that comes out at the end."""
        check_sample_count(gaps, "take longer chords")
        arc, floor = (self._high - self._low) / gaps, self._lengths.floor
        # Equal arcs do on a line or a circle, and where a ring has too few chords to walk.
        even = self._lengths.locate(self._low + arc * np.arange(gaps), floor)
        chords = self._chords(even)
        level = np.ptp(chords) <= max(self._tolerance / gaps, 0.25 * floor)
        if level and (gaps == 1 or chords.min() > 0.0) and chords.max() <= longest + floor:
            return even
        # After a hook the end is not the first place a step away, so the last chord cuts across.
        for strides in gaps + 1, gaps - 1:
            step = self._shoot(gaps, strides, min(longest, arc))
            places = self._walk(self._ends, step, gaps - 1)
            if len(places.spans) == gaps and self._fits(places, step):
                return places
        return None

    def meet(self, back: _Stretch, gaps: int) -> Places | None:
        """Walk in from both ends, with a step at which one more chord links the two walks.

        A walk from the start alone jumps over the answer where a stride just clears a bend. Here
        that stride can be the link, which need not end at the first place that far away.
        """

        @lru_cache(maxsize=8)
        def misses(step: float) -> Floats:
            """By what share each chord would be too long, if it were the link."""
            links = self._footprints(step, gaps) - back._footprints(step, gaps)[::-1]
            return np.asarray(np.linalg.norm(links, axis=1) / step - 1.0)

        def linked(link: int, short: float, long: float) -> Places | None:
            step = _root(lambda step: misses(step)[link], short, long, _SMOOTH_TRIES)
            level = abs(misses(step)[link]) * step <= self._tolerance
            return self._link(back, step, link, gaps) if level else None

        likeliest = self._shoot(gaps, gaps + 1, (self._high - self._low) / gaps)
        ratio = 1.0 + min(0.125 / gaps, _WIDEST_CUT)
        for trial in sorted(range(-_TRIALS, _TRIALS), key=abs):
            if misses.cache_info().misses * gaps > _STRIDES:
                break
            short, long = likeliest * ratio**trial, likeliest * ratio ** (trial + 1)
            before, after = misses(short), misses(long)
            changes = np.where(before * after <= 0.0, np.abs(after - before), np.inf)
            for link in np.argsort(changes)[:2].tolist():
                if changes[link] < _JUMP and (places := linked(link, short, long)):
                    return places
        return self._close_in(back, gaps, misses)

    def _close_in(
        self, back: _Stretch, gaps: int, misses: Callable[[float], Floats]
    ) -> Places | None:
        """Newton's method on whichever link is nearest to fitting, for walks too long to bracket.

        Between the steps that suit each end, the two walks pass each other many times.
        """
        arc, walks = (self._high - self._low) / gaps, _MOST_WALKS + _STRIDES // gaps
        one, other = self._shoot(gaps, gaps + 1, arc), back._shoot(gaps, gaps + 1, arc)
        spread = max(abs(other - one) / _TRIALS, 0.125 * one / gaps)
        for trial in sorted(range(-_TRIALS, _TRIALS), key=abs):
            step = 0.5 * (one + other) + trial * spread
            for _ in range(_NEWTON_TRIES):
                now, walks = misses(step), walks - 2
                link = int(np.argmin(np.abs(now)))
                level = abs(now[link]) * step <= self._tolerance
                if level and (places := self._link(back, step, link, gaps)):
                    return places
                if level or abs(now[link]) * gaps > _NEAR:
                    break
                with np.errstate(all="ignore"):
                    cuts, walks = _NUDGE * now / (misses(step * (1.0 + _NUDGE)) - now), walks - 2
                cut = cuts[np.argmin(np.nan_to_num(np.abs(cuts), nan=np.inf))]
                if not abs(cut) < min(_NEAR / gaps, _WIDEST_CUT):
                    break
                step *= 1.0 - cut
            if walks <= 0:
                break
        return None

    def _footprints(self, step: float, count: int) -> Floats:
        """The points of a walk. If it runs out of curve, it stays at its last one."""
        points = self._spans.points(self._walk(self._ends, step, count - 1))
        return points[np.minimum(np.arange(count), len(points) - 1)]

    def _link(self, back: _Stretch, step: float, link: int, gaps: int) -> Places | None:
        """Both walks as one, unless they have passed each other or skip more than a hook."""
        lengths, head = self._lengths, self._walk(self._ends, step, link)
        behind = back._lengths.distances_to(back._walk(back._ends, step, gaps - 1 - link))
        tail = np.maximum(lengths.length - behind[::-1], 0.0)
        reach = lengths.distances_to(self._walk(head.part(slice(-1, None)), _OVERSHOOT * step, 1))
        if not reach[0] < tail[0] < np.append(reach, np.inf)[1]:
            return None
        places = Places.joined([head, lengths.locate(tail[:-1], lengths.floor)])
        level = np.abs(self._chords(places) - step).max() <= self._tolerance
        return places if level and len(places.spans) == gaps else None

    def _shoot(self, gaps: int, strides: int, longest: float) -> float:
        """The step at which so many strides, and then a straight line to the end, make `gaps`."""
        if (gaps, strides, longest) not in self._shots:
            self._shots[gaps, strides, longest] = self._aim(gaps, strides, longest)
        return self._shots[gaps, strides, longest]

    def _aim(self, gaps: int, strides: int, longest: float) -> float:
        def surplus(step: float) -> float:
            places = self._walk(self._ends, step, strides)
            rest = self._chords(places.part(slice(-1, None)))[0]
            return float(len(places.spans) - 1 - gaps + rest / step)

        short = long = longest
        while surplus(short) < 0.0:
            short, long = 0.8 * short, short
            if short < self._lengths.floor:
                return longest
        tries = min(max(_STRIDES // gaps, 2 * _SMOOTH_TRIES), 100)
        return _root(surplus, short, long, tries) if short < long else longest

    def _walk_through(self, step: float) -> Places:
        return self._walk(self._ends, step, math.ceil((self._high - self._low) / step) + 1)

    def _walk(self, start: Places, step: float, strides: int) -> Places:
        """The first of some places, and up to so many strides from it."""
        spans, places = self._spans, Places.empty((strides + 1,))
        places.spans[0], places.units[0] = start.spans[0], start.units[0]
        stop = int(self._ends.spans[1]), float(self._ends.units[1])
        slack, foot = 0.25 * self._lengths.floor, np.empty((1, len(self._last_point)))
        fixed = spans.coefficients, spans.weights, *stop, float(step), slack, foot
        for first in range(0, strides, _CHUNK):
            chunk = places.part(slice(first, first + _CHUNK + 1))
            count = stride_onwards(*fixed, chunk.spans, chunk.units)
            if count < len(chunk.spans):
                return places.part(slice(first + count))
        return places

    def _chords(self, places: Places) -> Floats:
        """The gap from each place to the next, and from the last to the end."""
        moves = np.diff(self._spans.points(places), axis=0, append=self._last_point[None])
        chords: Floats = np.linalg.norm(moves, axis=1)
        return chords
