"""Corners: which points are such, and a curve whose stretches between them are fitted apart."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Bools, Floats, Ints
from batten.errors import BattenError
from batten.fitting.auto.drawings import drawn_corners
from batten.fitting.auto.turns import Turns
from batten.fitting.polygon import Polygon
from batten.geometry.curve import Curve
from batten.geometry.edit.concatenation import concatenate
from batten.geometry.spline.insertion import clamped
from batten.geometry.spline.span_forms import elevated
from batten.inputs import as_number, as_sequence
from batten.messages import option

Corners = str | ArrayLike | None
"""The word "auto", or the caller's rows."""

ROWS = option("corners", flag="corner-rows")
ANGLE = option("corner_angle", flag="corners")

_RIGHT_ANGLE = np.radians(80.0)  # As nearly as one is drawn by hand.


class Stretch(NamedTuple):
    """An open polygon from corner to corner, its sites, and which of its ends are the curve's."""

    polygon: Polygon
    sites: Floats
    ends: tuple[bool, bool]


def corner_indices(polygon: Polygon, corners: Corners, angle: float | None) -> Ints:
    """The polygon's points that the caller's `corners` and `corner_angle` name, in order.

    An angle takes the place of "auto", and adds to rows. The ends of an open polygon never count.
    """
    corners, marked = as_corners(corners, polygon), np.zeros(len(polygon.points), bool)
    if angle is not None:
        least = np.radians(as_corner_angle(angle))
        marked = _among_moves(polygon, lambda turns: turns.angles > least + 1e-9)
    elif corners == "auto":
        marked = _among_moves(polygon, _found)
    if isinstance(corners, tuple):
        marked[_points_in(polygon, corners)] = True
    if not polygon.closed:
        marked[[0, -1]] = False
    return np.flatnonzero(marked)


def as_corners(corners: Any, polygon: Polygon | None = None) -> str | tuple[int, ...] | None:
    """None, "auto" or rows. A mask of booleans names the rows at which it is true."""
    if corners is None or (isinstance(corners, str) and corners == "auto"):
        return corners
    if isinstance(corners, str) or not np.iterable(corners):
        raise BattenError(
            f'{option("corners")} must be "auto" or a list of rows; got {corners!r}. '
            f"For an angle, give {ANGLE}"
        )
    items = list(corners)
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        if polygon is not None and len(items) != (count := len(polygon.sites_of_rows())):
            raise BattenError(
                f"a mask of {ROWS} needs {count} rows, as the points have; got {len(items)}"
            )
        return tuple(np.flatnonzero(items).tolist())
    rows = as_sequence(items, ROWS)
    for row in rows[rows != np.floor(rows)]:
        raise BattenError(f"{ROWS} takes whole numbers, counting from 0; got {row:g}")
    return tuple(map(int, rows))


def as_corner_angle(angle: Any) -> float:
    degrees = as_number(angle, ANGLE)
    if not 0.0 <= degrees < 180.0:
        raise BattenError(f"{ANGLE} must be from 0 to under 180 degrees; got {angle}")
    return degrees


def fit_apart(
    polygon: Polygon, corners: Ints, sites: Floats, fit: Callable[[Stretch], Curve]
) -> Curve:
    """One curve from a fit to each stretch, with a node for each of the caller's points.

    `fit` gives an open curve on any domain, with a node for each point of the stretch, that meets
    its corners exactly. It is moved onto the stretch's sites, and raised to the highest degree.
    A closed curve still starts at its first point, though that be no corner.
    """
    count, closed = len(polygon.points), polygon.closed
    cuts = [*corners, corners[0] + count] if closed else [0, *corners, count - 1]
    laps = np.append(sites, sites[1:] + (sites[-1] - sites[0])) if closed else sites
    parts = []
    for first, last in pairwise(cuts):
        ends = (not closed and first == 0, not closed and last == count - 1)
        stretch = Stretch(polygon.part(first, last), laps[first : last + 1].copy(), ends)
        parts.append(_onto(clamped(fit(stretch)), laps[first], laps[last]))
    nodes = np.concatenate([*(part.nodes[:-1] for part in parts), laps[cuts[-1], None]])
    if closed and corners[0]:
        parts, nodes = _from_first_point(parts, nodes, count - corners[0], sites)
    degree = max(part.degree for part in parts)
    whole = concatenate([elevated(part, degree) for part in parts], nodes, closed=closed)
    knots, control = whole.knots.copy(), whole.control_points.copy()
    return Curve._unchecked(knots, control, None, closed, polygon.nodes(nodes), polygon.scalar)


def _onto(curve: Curve, start: float, stop: float) -> Curve:
    return curve if curve.domain == (start, stop) else curve.with_domain(start, stop)


def _from_first_point(
    parts: list[Curve], nodes: Floats, seam: int, sites: Floats
) -> tuple[list[Curve], Floats]:
    """Cut the last stretch at the node `seam`, and move what follows that to the front."""
    (start, stop), corner = parts[-1].domain, nodes[0]
    cut = nodes[seam] if start < nodes[seam] < stop else sites[-1]
    back, front = parts[-1].split(cut)
    early = np.interp(nodes[seam + 1 : -1], (cut, stop), (sites[0], corner))
    late = np.interp(nodes[:seam], (corner, start, cut), (corner, start, sites[-1]))
    parts = [_onto(front, sites[0], corner), *parts[:-1], _onto(back, start, sites[-1])]
    return parts, np.concatenate([sites[:1], early, late, sites[-1:]])


def _points_in(polygon: Polygon, rows: tuple[int, ...]) -> Ints:
    owners = polygon.sites_of_rows()
    for row in rows:
        if not -len(owners) <= row < len(owners):
            raise BattenError(f"{ROWS} names row {row}, but the rows are 0 to {len(owners) - 1}")
    return owners[list(rows)] % len(polygon.points)


def _among_moves(polygon: Polygon, mark: Callable[[Turns], Bools]) -> Bools:
    """Mark corners as if there were no halts. One at a halt is at both of its ends."""
    moves = ~polygon.repeats
    places = np.append(0, np.cumsum(moves))[: len(polygon.points)]
    count = int(moves.sum()) + (not polygon.closed)
    if count < 2:
        return np.zeros(len(polygon.points), bool)
    points = polygon.points[np.searchsorted(places, np.arange(count))]
    marked = mark(Turns(Polygon(points, polygon.largest, polygon.scalar, polygon.closed)))
    moves = np.resize(moves, len(places))
    return np.asarray(np.append(marked, False)[places % count] & (moves | np.roll(moves, 1)))


def _found(turns: Turns) -> Bools:
    """The caller expects corners, so even a square's count, though a circle has the same points."""
    return np.asarray(drawn_corners(turns, known_drawing=True) | (turns.angles > _RIGHT_ANGLE))
