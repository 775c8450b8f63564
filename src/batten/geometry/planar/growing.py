"""Growing and shrinking parts that have holes."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.errors import BattenError, warn
from batten.geometry.curve import Curve
from batten.geometry.edit.joining import as_curves
from batten.geometry.planar.contacts import parameters_of, search
from batten.geometry.planar.nesting import depths
from batten.geometry.planar.offset import offsetting
from batten.geometry.planar.simple_parts import simple_parts, span_beziers
from batten.geometry.planar.view import XY, plane_of, put_back, seen_in
from batten.geometry.spline.algebra import repeats
from batten.kernels.planar.pieces import PART
from batten.messages import option

_MOST_NAMED = 5


class Grown(NamedTuple):
    """A curve of the result, and the index of the outermost curve that it came from."""

    curve: Curve
    source: int


def grow(
    curves: Curve | Iterable[Curve],
    distance: float,
    *,
    join: str = "round",
    tolerance: float | None = None,
) -> list[Curve]:
    """Move closed outlines outwards and their holes inwards. A negative distance shrinks a part.

    A hole is known by what lies round it, whichever way it was drawn. Outlines that grow into each
    other become one, and a hole that closes is gone. Each result runs the way of the curve that it
    came from. An open curve is passed on as it is, with a warning. `join` and `tolerance` are those
    of `Curve.offset`, but the default tolerance goes by the size of the whole drawing.

    >>> import batten
    >>> square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    >>> washer = [batten.interpolate(k * square, degree=1, closed=True) for k in (5, 2)]
    >>> [round(curve.area, 9) for curve in grow(washer, 1, join="miter")]
    [144.0, 4.0]
    """
    if not isinstance(curves, Curve | Iterable):
        raise BattenError(f"grow takes a list of curves; got {type(curves).__name__}")
    given = [curves] if isinstance(curves, Curve) else list(curves)
    return [one.curve for one in grown(given, distance, join, tolerance, _named)] if given else []


def grown(
    curves: Sequence[Curve],
    distance: float,
    join: str,
    tolerance: float | None,
    named: Callable[[Ints], str],
) -> list[Grown]:
    """`grow`, in the order of the curves that the results came from. `named` lists some of them."""
    plane = plane_of(np.concatenate([c.control_points for c in as_curves(curves)]), "growing")
    flat = [seen_in(curve, plane) for curve in curves]
    request = offsetting.as_request(flat, distance, join, tolerance)
    flat = [_closed_if_it_meets(curve, request.noise) for curve in flat]
    areas = np.array([curve.area if curve.closed else 0.0 for curve in flat])
    loops = np.flatnonzero([c.closed and np.ptp(c.control_points, axis=0).any() for c in flat])
    others = np.setdiff1d(np.arange(len(flat)), loops)
    if not len(loops):
        raise BattenError(
            f"no curve is closed, so there is no outline to grow; join loose pieces with "
            f"{option('chain')}, close a line with {option('closed', True)}, "
            f"or use {option('offset')}"
        )
    if len(others):
        warn(f"only closed outlines can grow, so these stay in place: {named(others)}")
    touching, doubtful = _in_contact([flat[row] for row in loops])
    if touching.any():
        warn(
            "outlines that cross or touch are grown one by one, so their paths may cut into each "
            f"other: {named(loops[touching])}"
        )
    if request.distance == 0.0:
        return [Grown(curve, row) for row, curve in enumerate(curves)]

    # With the material on the left of every curve, all of them move to the right.
    levels = depths(flat)
    turned = (areas < 0.0) != (levels % 2 == 1)
    flat = [curve.reverse() if turn else curve for curve, turn in zip(flat, turned, strict=True)]
    found = [Grown(curves[row], row) for row in others.tolist()]
    request = request._replace(distance=-request.distance)
    for curve, sources in _offsets(flat, loops, touching, doubtful, request):
        row = int(sources[np.argmin(levels[sources])])
        found.append(Grown(put_back(curve.reverse() if turned[row] else curve, plane), row))
    return sorted(found, key=lambda one: one.source)


def _closed_if_it_meets(curve: Curve, noise: float) -> Curve:
    ends = curve(curve.domain)
    if curve.closed or np.abs(ends[0] - ends[1]).max() > noise:
        return curve
    weights = None if curve.weights is None else curve.weights.copy()
    return curve._unchecked(
        curve.knots.copy(), curve.control_points.copy(), weights, True, None, False
    )


def _offsets(
    curves: list[Curve], loops: Ints, touching: Bools, doubtful: Bools, request: offsetting.Request
) -> list[tuple[Curve, Ints]]:
    """The offsets of some loops, and which they came from. Those that meet others go one by one."""
    crossed = doubtful.copy()
    crossed[doubtful] = [offsetting.longest_loop(curves[i]) is not None for i in loops[doubtful]]
    groups = [
        *loops[touching & ~crossed, None],
        _neighbours_together(curves, loops[~touching & ~crossed]),
    ]
    found = [
        (path.curve, rows[path.owners])
        for rows in groups
        if len(rows)
        for path in offsetting.offset_together([curves[row] for row in rows], request, simple=True)
    ]
    for rows in loops[crossed, None]:
        found += [(path.curve, rows) for path in offsetting.offset_region(curves[rows[0]], request)]
    return found


def _in_contact(curves: list[Curve]) -> tuple[Bools, Bools]:
    """Which curves share a point with another, and which may with themselves."""
    origin, degree = curves[0].control_points[0], max(curve.degree for curve in curves)
    beziers = [span_beziers(curve._spans, XY, origin, degree) for curve in curves]
    counts = np.array([len(own) for own in beziers])
    owners = repeats(counts)[0]
    largest = max(curve._spans.largest for curve in curves)
    parts = simple_parts(np.concatenate(beziers), np.arange(len(owners) + 1.0), largest)
    parts, contacts = search(parts, reach=2 * parts.noise)
    pairs = owners[parts.ranges[contacts[:, :, PART].astype(np.int64), 0].astype(np.int64)]
    own = pairs[:, 0] == pairs[:, 1]
    seams = np.diff(parameters_of(parts, contacts))[:, 0] == counts[pairs[:, 0]]
    rows = np.arange(len(curves))
    return np.isin(rows, pairs[~own]), np.isin(rows, pairs[own & ~seams])


def _neighbours_together(curves: list[Curve], rows: Ints) -> Ints:
    """Some rows, in an order that keeps the search for a nearest point short."""
    starts: Floats = np.array([curves[row].control_points[0] for row in rows]).reshape(-1, 2)
    ranks = np.argsort(np.argsort(starts, axis=0), axis=0)
    keys = sum(
        (ranks >> bit & 1) @ [1, 2] << 2 * bit for bit in range(max(len(rows), 1).bit_length())
    )
    return np.asarray(rows[np.argsort(keys)])


def _named(rows: Ints) -> str:
    more = f" and {len(rows) - _MOST_NAMED:,} more" if len(rows) > _MOST_NAMED else ""
    names = ", ".join(map(str, rows[:_MOST_NAMED]))
    return f"curve{'s' * (len(rows) > 1)} {names}{more} (counting from 0)"
