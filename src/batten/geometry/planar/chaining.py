"""Loose pieces, in any order and direction, made into whole curves."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from batten.arrays import ROUND_OFF, Bools, Floats, Ints
from batten.errors import BattenError, warn
from batten.geometry.curve import Curve
from batten.geometry.edit.joining import as_curves
from batten.geometry.planar.welding import Piece, welded
from batten.geometry.spline.insertion import clamped
from batten.inputs import as_positive
from batten.messages import option

DEFAULT_GAP = 1e-6
"""As a share of the size of all the pieces together. Drawings give six decimals or more."""

_LOOSE = -1
_NEAR = 0.25  # Loose ends nearer than this share of their curves' length were meant to meet.
_MOST_NAMED = 3


class Chain(NamedTuple):
    """A curve, and the indexes of the pieces that it was made of, in its order."""

    curve: Curve
    members: list[int]


def chain(curves: Iterable[Curve], *, tolerance: float | None = None) -> list[Curve]:
    """Whole curves from pieces in any order and direction. They are closed where they close.

    Each runs the way of its earliest piece. A chain stops where three or more ends meet, and at a
    gap that is too wide; a warning says where. Lines and arcs stay exact when a gap is shut.

    Args:
        curves: Of one dimension and any degrees. Those that are closed stay as they are.
        tolerance: The widest gap that is shut. By default, a millionth of the drawing's size.

    >>> import batten
    >>> sides = [(0, 0), (3, 0)], [(0, 0), (3, 4)], [(3, 4), (3, 0)]
    >>> (triangle,) = chain(batten.bezier(side) for side in sides)
    >>> triangle.closed, triangle.length
    (True, 12.0)
    """
    return [one.curve for one in chains(curves, tolerance)]


def chains(curves: Iterable[Curve], tolerance: float | None = None) -> list[Chain]:
    """As `chain`, with where each came from. Piece i has the ends 2i and 2i + 1."""
    if not isinstance(curves, Iterable):
        raise BattenError(f"chain takes a list of curves; got {type(curves).__name__}")
    if tolerance is not None:
        tolerance = as_positive(tolerance, option("tolerance", flag="gap"))
    if not (given := list(curves)):
        return []
    parts = [clamped(curve) for curve in as_curves(given)]
    control = np.concatenate([part.control_points for part in parts])
    lasts = np.cumsum([len(part.control_points) for part in parts]) - 1
    firsts = np.append(0, lasts[:-1] + 1)
    ends = control[np.column_stack([firsts, lasts]).ravel()]
    travelled = np.append(0.0, np.linalg.norm(np.diff(control, axis=0), axis=1).cumsum())
    lengths = travelled[lasts] - travelled[firsts]
    noise = 64 * ROUND_OFF * float(np.abs(control).max())
    tolerance = tolerance or max(DEFAULT_GAP * float(np.ptp(control, axis=0).max()), noise)

    is_open = np.array([not curve.closed for curve in given])
    partners, branching = _partners(ends, np.where(is_open, lengths, 0.0), tolerance, noise)
    result: list[Chain] = []
    chain_of = np.empty(len(parts), np.int64)
    for entries, closed in _walks(partners):
        members = [end // 2 for end in entries]
        pieces = [Piece(parts[end // 2], backwards=bool(end % 2)) for end in entries]
        alone = len(pieces) == 1 and not closed
        chain_of[members] = len(result)
        result.append(Chain(given[members[0]] if alone else welded(pieces, closed), members))

    _note_branches(ends[branching], tolerance)
    loose = np.flatnonzero((partners == _LOOSE) & ~branching & is_open.repeat(2))
    totals = np.bincount(chain_of, lengths).astype(float)
    _note_gaps(ends[loose], chain_of[loose // 2], totals, tolerance)
    return result


def _partners(ends: Floats, lengths: Floats, tolerance: float, noise: float) -> tuple[Ints, Bools]:
    """The end that each end is joined to, and whether it is at a branch.

    Ends that truly touch are paired first, so that pieces shorter than the tolerance make no crowd.
    """
    partners, branching = np.full(len(ends), _LOOSE), np.zeros(len(ends), bool)
    for reach in sorted({min(noise, tolerance), tolerance}):
        attached = (partners != _LOOSE).reshape(-1, 2).any(axis=1)
        free = np.flatnonzero((partners == _LOOSE) & (attached | (lengths > reach)).repeat(2))
        others, crowded = _sole_neighbours(ends[free], reach)
        partners[free] = np.where(others == _LOOSE, _LOOSE, free[others])
        branching[:] = False
        branching[free] = crowded
    return partners, branching


def _sole_neighbours(points: Floats, reach: float) -> tuple[Ints, Bools]:
    """For each point the one other within reach, where that is mutual; and who is in a crowd."""
    rows = np.arange(len(points))
    nearest = _nearest(points, 3, np.nextafter(reach, np.inf))[1]
    counts = (nearest < len(points)).sum(axis=1)
    others = np.where(counts == 2, nearest[:, 0] + nearest[:, 1] - rows, rows)
    crowded = (counts > 2) | (counts[others] > 2)
    return np.where((counts == 2) & ~crowded, others, _LOOSE), crowded


def _nearest(points: Floats, count: int, reach: float = np.inf) -> tuple[Floats, Ints]:
    """Distances and rows, each point's own among them; a row past the last where none is left."""
    from scipy.spatial import KDTree

    # A tree cannot divide a heap of equal points, and a few of them tell as much as all.
    order = np.lexsort(points.T)
    kept = np.ones(len(points), bool)
    kept[count:] = (points[order[count:]] != points[order[:-count]]).any(axis=1)
    distances, rows = KDTree(points[order[kept]]).query(points, count, distance_upper_bound=reach)
    return np.asarray(distances), np.asarray(np.append(order[kept], len(points))[rows])


def _walks(partners: Ints) -> Iterator[tuple[list[int], bool]]:
    """The end by which each piece of a chain is entered, and whether the chain closes."""
    links: list[int] = partners.tolist()
    seen = [False] * (len(links) // 2)

    def onward(end: int) -> list[int]:
        entries = []
        while (entry := links[end]) != _LOOSE and not seen[entry // 2]:
            seen[entry // 2], end = True, entry ^ 1
            entries.append(entry)
        return entries

    for piece in range(len(seen)):
        if not seen[piece]:
            seen[piece] = True
            ahead, behind = onward(2 * piece + 1), onward(2 * piece)
            entries = [*(end ^ 1 for end in reversed(behind)), 2 * piece, *ahead]
            yield entries, links[entries[0]] != _LOOSE


def _note_branches(points: Floats, tolerance: float) -> None:
    named: list[str] = []
    while len(points) and len(named) < _MOST_NAMED:
        named.append(_place(points[0]))
        points = points[np.linalg.norm(points - points[0], axis=1) > 2 * tolerance]
    if named:
        warn(
            "chains stop at a branch, where three or more ends meet or a piece is drawn twice: "
            f"at {', '.join(named)}{' and elsewhere' * bool(len(points))}"
        )


def _note_gaps(points: Floats, owners: Ints, lengths: Floats, tolerance: float) -> None:
    """`owners` are the chains that the loose ends are on, and `lengths` those of all chains."""
    if len(points) < 2:
        return
    distances, nearest = _nearest(points, 2)
    rows, gaps = np.arange(len(points)), distances[:, 1]
    others = np.where(nearest[:, 0] == rows, nearest[:, 1], nearest[:, 0])
    around = lengths[owners] + np.where(owners == owners[others], 0.0, lengths[owners[others]])
    meant = (others[others] == rows) & (rows < others) & (gaps <= _NEAR * around)
    found = np.flatnonzero(meant & (gaps > tolerance))
    found = found[np.argsort(gaps[found], kind="stable")]
    named = [f"{gaps[row]:.3g} wide at {_place(points[row])}" for row in found[:_MOST_NAMED]]
    if named:
        more = f" and {len(found) - len(named)} more" * (len(found) > len(named))
        warn(
            f"chains stop at a gap that is wider than {tolerance:.3g}: {', '.join(named)}{more}; "
            f"{option('tolerance', ..., flag='gap')} shuts wider gaps"
        )


def _place(point: Sequence[float] | Floats) -> str:
    return f"({', '.join(f'{value + 0.0:.10g}' for value in point)})"
