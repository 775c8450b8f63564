"""Curves from the slices of an offset that are left after trimming."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from batten.arrays import Bools, Ints
from batten.errors import warn
from batten.geometry.planar.arcs import Arcs
from batten.geometry.planar.offset.pieces import Pieces, pieces_again
from batten.geometry.planar.offset.points import Points, as_rows, near_pairs
from batten.geometry.planar.offset.raw import RawOffset, Slices
from batten.geometry.planar.offset.stretches import EXACT, MITER, ROUND
from batten.geometry.spline.algebra import repeats
from batten.geometry.spline.span_forms import bezier_knots
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_SPECK = 0.1  # A slice or a gap under this share of the tolerance is too small to keep.
_SLANT = 0.25  # Round-off hides only slight crossings, so a gap runs along both of its slices.
_SHARES = np.array([0.0, 0.3, 0.7, 1.0])


class Path(NamedTuple):
    """A curve of the result, and those of the outline that it runs beside."""

    curve: Curve
    owners: Ints


def stitch(raw: RawOffset, slices: Slices, known: Pieces, bevel: bool) -> list[Path]:
    rows, ranges = slices
    marks = ranges[:, :1] + _SHARES * np.diff(ranges)
    marks[:, -1] = ranges[:, 1]
    points, ahead = raw.at(rows, marks)
    lengths = np.abs(np.diff(points)).sum(axis=1)
    kept = lengths > _least_length(raw)
    if not kept.any():
        return []
    slices, points, lengths = Slices(rows[kept], ranges[kept]), points[kept], lengths[kept]
    links = _links(raw, slices, points[:, ::3], ahead[kept, ::3])
    _shut_gaps(raw, slices, links, points[:, ::3])
    slices = _without_overlaps(raw, slices, links, points[:, ::3], ahead[kept, 0])
    pieces = pieces_again(raw, slices, known)
    kinds = raw.stretches.kinds[slices.rows]
    pieces.sweeps[bevel & (kinds[pieces.slices] == ROUND)] = 0.0
    firsts = pieces.slices.searchsorted(np.arange(len(links) + 1))

    paths = []
    for chain, closed in _chains(links):
        owners, steps = repeats(firsts[chain + 1] - firsts[chain])
        own = pieces.only(firsts[chain[owners]] + steps)
        gaps = np.abs(np.roll(own.ends[:, 0], -1) - own.ends[:, 1])
        tight = bool(4 * gaps.sum() < lengths[chain].sum())
        closed = tight and (closed or raw.simple)
        if (kinds[chain] == MITER).all() and gaps.max() > raw.tolerance:
            continue  # The tip of a miter that has gone right through a wall.
        if raw.simple and (gaps.max() if closed else lengths[chain].sum()) > _blur(raw):
            warn(
                "stretches of this offset all but coincide, and could not be trimmed to the "
                "tolerance; check the result, or give another "
                + option("tolerance", flag="offset-tolerance")
            )
        if closed or not raw.simple:  # What stays open in a closed offset is a scrap.
            curve = _curve(own, closed, _SPECK * raw.tolerance)
            paths.append(Path(curve, np.unique(raw.stretches.owners[slices.rows[chain]])))
    return paths


def _blur(raw: RawOffset) -> float:
    """How long two stretches that cross can stay within the tolerance of each other."""
    return float(8 * np.sqrt(raw.tolerance * (abs(raw.distance) + raw.tolerance)))


def _least_length(raw: RawOffset) -> float:
    """Specks are left out, unless a loose tolerance would make specks of whole runs of slices."""
    blur = np.sqrt(raw.noise * abs(raw.distance))  # Round-off hides an overlap of this length.
    return float(min(_SPECK * raw.tolerance, 4 * blur))


def _links(raw: RawOffset, slices: Slices, points: Points, ahead: Points) -> Ints:
    """The slice that follows each, or -1. Its neighbour comes first, and then the nearest."""
    (starts, ends), (first, last) = points.T, _at_open_ends(raw, slices)
    links = np.roll(np.arange(len(starts)), -1)
    reach = _least_length(raw)
    links[last | first[links] | (np.abs(starts[links] - ends) > reach)] = -1
    # In a closed offset every end has a partner, even if round-off hid their crossing.
    farthest = max(_blur(raw), 0.25 * abs(raw.distance) * raw.simple)
    taken = first.copy()
    taken[links[links >= 0]] = True
    while reach < 8 * farthest and (loose := (links < 0) & ~last).any() and not taken.all():
        leaving, joining = np.flatnonzero(loose), np.flatnonzero(~taken)
        one, other = near_pairs(ends[leaving], min(reach, farthest), starts[joining])
        one, other = leaving[one], joining[other]
        gaps = np.abs(starts[other] - ends[one])
        if reach > raw.tolerance and not raw.simple:  # These may be true ends, that are only near.
            sides = np.array([ahead[one, 1], ahead[other, 0]]).conj()
            aside = np.abs(((starts[other] - ends[one]) * sides).imag).max(axis=0)
            astray = np.abs(raw.depths(0.5 * (starts[other] + ends[one]))) > 0.5 * raw.tolerance
            gaps[astray | (aside > _SLANT * gaps + raw.tolerance) | (one == other)] = np.inf
        for pair in np.argsort(gaps)[: np.isfinite(gaps).sum()].tolist():
            if links[one[pair]] < 0 and not taken[other[pair]]:
                links[one[pair]], taken[other[pair]] = other[pair], True
        reach *= 8
    return links


def _at_open_ends(raw: RawOffset, slices: Slices) -> tuple[Bools, Bools]:
    """Which slices start beside the start of an open curve, and which stop beside its end."""
    beside, outline = raw.stretches.kinds[slices.rows] <= EXACT, raw.outline
    if raw.simple:
        return np.zeros_like(beside), np.zeros_like(beside)
    first = beside & np.isin(slices.ranges[:, 0], outline.first_spans)
    return first, beside & np.isin(slices.ranges[:, 1], outline.last_spans + 1)


def _shut_gaps(raw: RawOffset, slices: Slices, links: Ints, ends: Points) -> None:
    """Carry a slice on along its stretch, if that leads to its partner. Its `ends` move with it.

    Of two stretches that all but coincide, trimming may have left neither.
    """
    before = np.flatnonzero(links >= 0)
    for side, own, other in (1, before, links[before]), (0, links[before], before):
        wide = np.abs(ends[own, side] - ends[other, 1 - side]) > raw.tolerance
        if wide.any():
            moved, targets = own[wide], ends[other[wide], 1 - side]
            rows = slices.rows[moved]
            rest = np.column_stack([slices.ranges[moved, side], raw.stretches.ranges[rows, side]])
            parameters = raw.nearest(rows, np.sort(rest), targets)
            marks = rest[:, :1] + _SHARES * (parameters - rest[:, 0])[:, None]
            points = raw.at(rows, marks)[0]
            good = raw.depths(points).max(axis=1) <= _SPECK * raw.tolerance
            slices.ranges[moved[good], side] = parameters[good]
            ends[moved[good], side] = points[good, -1]


def _without_overlaps(
    raw: RawOffset, slices: Slices, links: Ints, ends: Points, leaving: Points
) -> Slices:
    """A slice that starts behind the end of the one before it is made to start there."""
    before = np.flatnonzero(links >= 0)
    steps = (ends[links[before], 0] - ends[before, 1]) * leaving[links[before]].conj()
    before = before[steps.real < -4 * raw.noise]
    if len(before):
        late = links[before]
        windows = np.column_stack([slices.ranges[late, 0], slices.ranges[late].mean(axis=1)])
        slices.ranges[late, 0] = raw.nearest(slices.rows[late], windows, ends[before, 1])
    return slices


def _chains(links: Ints) -> list[tuple[Ints, bool]]:
    """The slices of each path and whether it is closed, in the order of their first slices."""
    following, seen, chains = links.tolist(), [False] * len(links), []
    heads = sorted(set(range(len(links))).difference(following))
    for at in [*heads, *range(len(links))]:
        chain = []
        while at >= 0 and not seen[at]:
            chain.append(at)
            seen[at], at = True, following[at]
        if chain:
            chains.append((np.array(chain), at >= 0))
    return sorted(chains, key=lambda found: int(found[0][0]))


def _curve(pieces: Pieces, closed: bool, speck: float) -> Curve:
    """A span to each unit of the parameter. A gap is shut if it is a speck, and else bridged."""
    from batten.geometry.curve import Curve

    pieces = _bridged(pieces, closed, speck)
    points = np.append(pieces.ends[:, 0], pieces.ends[0, 0] if closed else pieces.ends[-1, 1])
    arcs = Arcs(as_rows(points), pieces.sweeps)
    if arcs.exact:
        return arcs.merged().curve(closed=closed)
    if (lines := pieces.sweeps[1:] == 0.0).any():
        heads = np.append(True, ~(arcs.continued() & lines))
        points, pieces = points[np.append(heads, True)], pieces.only(heads)
    beziers = pieces._replace(ends=np.column_stack([points[:-1], points[1:]])).beziers()
    control = np.concatenate([beziers[:, :3].reshape(-1, 3), beziers[-1, 3:]])
    weights = None if (control[:, 2] == 1.0).all() else control[:, 2].copy()
    knots = bezier_knots(np.arange(float(len(points))), 3)
    return Curve._unchecked(knots, control[:, :2].copy(), weights, closed, None, False)


def _bridged(pieces: Pieces, closed: bool, speck: float) -> Pieces:
    """With a line across each gap that is more than a speck."""
    count = len(pieces.sweeps)
    gaps = np.column_stack([pieces.ends[:, 1], np.roll(pieces.ends[:, 0], -1)])
    wide = np.flatnonzero(np.abs(np.diff(gaps))[: count - (not closed), 0] > speck)
    if not len(wide):
        return pieces
    bridges = Pieces(wide, pieces.ranges[wide], gaps[wide], gaps[wide], np.zeros(len(wide)))
    return Pieces.merged([pieces._replace(slices=np.arange(count)), bridges])
