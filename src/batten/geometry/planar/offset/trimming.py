"""Which slices of an untrimmed offset come no nearer to the outline than its distance.

The pieces show where the offset crosses itself, but only to their tolerance. So the cuts are moved
on to the true offset, and the slices between are judged there, by their distance from the outline.
Each verdict stands alone: a crossing too slight for the pieces to show spoils no other slice, and
is found by halving the slice whose probes disagree.
"""

from contextlib import suppress

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.geometry.planar.contacts import TangleError, search
from batten.geometry.planar.offset.pieces import Pieces
from batten.geometry.planar.offset.points import Points, as_points
from batten.geometry.planar.offset.raw import RawOffset, Slices
from batten.geometry.planar.simple_parts import SimpleParts, refined, simple_parts
from batten.kernels.planar.pieces import AT_X, AT_Y, KIND, OVERLAP, PART

_REACH = 4.0  # In multiples of the noise: stretches this near touch, and a cut this deep is clear.
_EDGE = 1e-3  # So is a cut that is this share of the tolerance deeper still.
_MARGIN = 0.25  # How far off its piece a cut may move, as a share of that.
_SWING = 0.1  # A piece beside less than this share of a span is judged by itself.
_NEWTON_STEPS = 6
_HALVINGS = 46
_MOST_THINNINGS = 40
_GROWTH = 4  # Thinning is given up if it leaves this many times the parts that it began with.
_FEW = 2000  # So many contacts cost less than a round of thinning would save.

# Shares of a slice. They avoid its middle, where a symmetric shape has its narrowest place.
_PROBES = np.array([0.0, 0.02, 0.41, 0.98, 1.0])
_CLOSE_PROBES = 0.5 - 0.5 * np.cos(np.linspace(0.0, np.pi, 48))


def clear_slices(raw: RawOffset, pieces: Pieces) -> Slices:
    """What is left of the offset's own stretches, whose `pieces` are given with the others'."""
    parts, contacts = _contacts(raw, pieces)
    rows, cuts, overlaps = _cuts(raw, pieces, parts, contacts)
    repeated = _repeated(raw, rows[overlaps].reshape(-1, 2, 2), cuts[overlaps].reshape(-1, 2, 2))
    # Where the offset swings round within a small part of a span, probes would step over it.
    swings = np.diff(pieces.ranges)[:, 0] < _SWING
    rows = np.concatenate([rows, np.arange(raw.own).repeat(2), pieces.slices[swings].repeat(2)])
    cuts = np.concatenate([cuts, raw.stretches.ranges[: raw.own], pieces.ranges[swings]], axis=None)
    order = np.lexsort((cuts, rows))
    rows, ranges = rows[order], np.column_stack([cuts[order[:-1]], cuts[order[1:]]])
    real = (rows[:-1] == rows[1:]) & (rows[1:] < raw.own) & (ranges[:, 0] < ranges[:, 1])
    real &= ~_are_within(rows[1:], ranges.mean(axis=1), repeated)
    exposed = pieces.slices[parts.ranges[:, 0].astype(np.int64)]
    real &= np.bincount(exposed, minlength=len(raw.stretches.kinds))[rows[1:]] > 0
    rows, ranges = rows[1:][real], ranges[real]

    clear = _probe(raw, Slices(rows, ranges), _PROBES)[1] <= 0.0
    whole = clear.all(axis=1)
    mixed = ~whole & clear[:, 1:-1].any(axis=1)
    if not mixed.any():
        return _fused(Slices(rows[whole], ranges[whole]))
    more = _clear_runs(raw, Slices(rows[mixed], ranges[mixed]))
    rows, ranges = np.append(rows[whole], more.rows), np.concatenate([ranges[whole], more.ranges])
    order = np.lexsort((ranges[:, 0], rows))
    return _fused(Slices(rows[order], ranges[order]))


def _cuts(
    raw: RawOffset, pieces: Pieces, parts: SimpleParts, contacts: Floats
) -> tuple[Ints, Floats, Bools]:
    """Two stretches and parameters for each contact that matters, and which end an overlap."""
    points = parts.size * as_points(contacts[:, 0, AT_X : AT_Y + 1])
    overlaps = contacts[:, 0, KIND] == OVERLAP
    near = overlaps | (raw.depths(points) <= 2.0 * raw.tolerance)
    found = parts.ranges[contacts[near, :, PART].astype(np.int64), 0].astype(np.int64).ravel()
    rows, ranges = pieces.slices[found], pieces.ranges[found]
    limits, widened = raw.stretches.ranges[rows], ranges + _MARGIN * np.diff(ranges) * [-1, 1]
    windows = np.clip(widened, limits[:, :1], limits[:, 1:])
    return (
        rows,
        _polished(raw, rows, windows, points[near], overlaps[near]),
        overlaps[near].repeat(2),
    )


def _repeated(raw: RawOffset, rows: Ints, cuts: Floats) -> Slices:
    """Where a stretch only goes over an earlier one again, as a miter may over a straight edge.

    The arguments have a row for each overlap, and in that, for each end, the two stretches.
    """
    again = (np.diff(cuts, axis=1)[:, 0].prod(axis=1) > 0.0) & (rows[:, 0, 1] < raw.own)
    return Slices(rows[again, 0, 1], np.sort(cuts[again, :, 1]))


def _are_within(rows: Ints, parameters: Floats, slices: Slices) -> Bools:
    starts, stops = np.sort(slices.rows + 1j * slices.ranges.T)  # These sort by both parts in turn.
    places = rows + 1j * parameters
    return np.asarray(starts.searchsorted(places) > stops.searchsorted(places))


def _contacts(raw: RawOffset, pieces: Pieces) -> tuple[SimpleParts, Floats]:
    """An offset much wider than the outline's details is a tangle, until it is thinned out."""
    parts = simple_parts(pieces.beziers(), np.arange(len(pieces.slices) + 1.0), 0.0)
    reach, second = _REACH * raw.noise / parts.size, float(pieces.slices.searchsorted(raw.own))
    slack = _REACH * raw.noise + 2.0 * raw.tolerance * np.isnan(pieces.sweeps).any()
    most_parts = _GROWTH * len(parts.points) + _FEW
    for _ in range(_MOST_THINNINGS):
        with suppress(TangleError):
            return search(parts, reach=reach, second=second, most=len(parts.points) + _FEW)
        parts = _thinned(raw, parts, slack)
        if len(parts.points) > most_parts:
            break
        parts = refined(parts, 2 * len(parts.points))
    try:
        return search(parts, reach=reach, second=second, most=_GROWTH * most_parts)
    except TangleError:
        raise TangleError(
            "the offset passes over itself too often to be trimmed; "
            "smooth the curve first, or take one lap or a part of it at a time"
        ) from None


def _thinned(raw: RawOffset, parts: SimpleParts, slack: float) -> SimpleParts:
    """Without the parts that lie within the distance of some one point of the outline.

    Specks go too: halving a slice finds their crossings sooner than a search among them would.
    """
    points = parts.size * as_points(parts.points[:, :, :2])
    feet = as_points(raw.outline.spans.points(raw.outline.nearest(points.mean(axis=1))[0]))
    exposed = np.abs(points - feet[:, None]).max(axis=1) >= abs(raw.distance) - slack
    return parts.only(exposed & (parts.size * parts.chords > raw.tolerance / 64))


def _polished(raw: RawOffset, rows: Ints, windows: Floats, points: Points, fixed: Bools) -> Floats:
    """The two parameters of each true crossing near a point, by Newton's method.

    Each step goes to where the two tangents cross. Once the gap stops falling, the least stands.
    The points that are `fixed` are only looked up.
    """
    found, least = np.empty(len(rows)), np.full(len(points), np.inf)
    open_ = np.arange(len(points))
    for _ in range(_NEWTON_STEPS):
        both = np.column_stack([2 * open_, 2 * open_ + 1]).ravel()
        parameters = raw.nearest(rows[both], windows[both], points.repeat(2))
        feet, ahead = raw.at(rows[both], parameters)
        moves, sines = feet[1::2] - feet[::2], (ahead[1::2] * ahead[::2].conj()).imag
        gaps = np.abs(moves)
        better = gaps < least[open_]
        found[both[better.repeat(2)]], least[open_] = parameters[better.repeat(2)], gaps
        going = better & (gaps > 0.5 * raw.noise) & (gaps < np.abs(sines) * abs(raw.distance))
        going &= ~fixed[open_]
        if not going.any():
            break
        along = (ahead[1::2] * moves.conj()).imag[going] / sines[going]
        points, open_ = feet[::2][going] + along * ahead[::2][going], open_[going]
    return found


def _probe(raw: RawOffset, slices: Slices, shares: Floats) -> tuple[Floats, Floats]:
    """The parameters at some shares of each slice, and how deep they are buried."""
    parameters = slices.ranges[:, :1] + shares * np.diff(slices.ranges)
    parameters[:, -1] = slices.ranges[:, 1]
    depths = raw.burial(slices.rows, parameters)
    # An end is on the very edge of what covers the next slice, as nearly as its parameter can be.
    depths[:, [0, -1]] -= _REACH * raw.noise + _EDGE * raw.tolerance
    return parameters, depths


def _clear_runs(raw: RawOffset, slices: Slices) -> Slices:
    """The clear parts of slices that are partly covered. A dip within the tolerance is no gap."""
    parameters, depths = _probe(raw, slices, _CLOSE_PROBES)
    clear = _with_dips_forgiven(depths <= 0.0, depths > 0.5 * raw.tolerance)
    changes = np.diff(clear, prepend=False, append=False, axis=1)
    owners, edges = np.nonzero(changes)  # They take turns: into a run, and out of it.
    outwards = np.where(np.arange(len(edges)) % 2, 1, -1)
    last_clear = edges - (outwards > 0)
    good = parameters[owners, last_clear]
    bad = parameters[owners, np.clip(last_clear + outwards, 0, len(_CLOSE_PROBES) - 1)]
    rows, inner = slices.rows[owners], np.flatnonzero(good != bad)
    for _ in range(_HALVINGS if len(inner) else 0):
        middles = 0.5 * (good[inner] + bad[inner])
        covered = raw.burial(rows[inner], middles) > 0.0
        good[inner[~covered]], bad[inner[covered]] = middles[~covered], middles[covered]
    real = good[::2] < good[1::2]
    return Slices(rows[::2][real], good.reshape(-1, 2)[real])


def _with_dips_forgiven(clear: Bools, deep: Bools) -> Bools:
    """Probes that are neither count as clear, if the nearest sure ones on both sides are."""

    def after_clear(clear: Bools, deep: Bools) -> Bools:
        sure = np.maximum.accumulate((clear | deep) * np.arange(clear.shape[1]), axis=1)
        return np.take_along_axis(clear, sure, axis=1)

    return after_clear(clear, deep) & after_clear(clear[:, ::-1], deep[:, ::-1])[:, ::-1]


def _fused(slices: Slices) -> Slices:
    """With no cut between two slices that are both kept."""
    rows, ranges = slices
    if not len(rows):
        return slices
    parted = (rows[1:] != rows[:-1]) | (ranges[1:, 0] != ranges[:-1, 1])
    firsts, lasts = np.append(True, parted), np.append(parted, True)
    return Slices(rows[firsts], np.column_stack([ranges[firsts, 0], ranges[lasts, 1]]))
