"""The tube round a path: a circle carried along it by frames that do not twist."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError, naming, warn
from batten.geometry.spline import algebra, hulls
from batten.geometry.surface.net import MAX_CONTROL_POINTS
from batten.geometry.surface.surface import Surface
from batten.inputs import as_finite, as_positive
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.arc_length import ArcLength

TOLERANCE = 1e-7
"""How far the tube may be from the true one, as a share of its largest radius."""

_RING_SPANS, _RING_DEGREE = 16, 7
"""A surface has no weights, but this even spline is a circle to within 1e-9."""

_DEGREE = 5
_UNITS = (1.0 - np.cos(np.pi * (np.arange(_DEGREE + 2) + 0.5) / (_DEGREE + 2))) / 2.0
"""Where a piece is sampled: once more than fixes it, and not at its ends, which may be corners."""

_MOST_HALVINGS = 14
_LONGEST_MITRE = 4.0
"""In radii. It is reached at a turn of 152 degrees."""

_MOST_BALLS = 100_000
_NEIGHBOURS = 12
"""The balls are half a radius apart, so up to 9 of those within reach are of the same stretch."""

_RADIUS = option("radius", flag="tube")


def tube(path: ArcLength, radius: Any) -> Surface:
    """u is the path's own `s`, and v goes once round from 0 to 1. Normals look outwards."""
    curve = path.curve
    if curve.dimension not in (2, 3):
        raise BattenError(f"a tube needs a path in 2 or 3 dimensions; this has {curve.dimension}")
    if not path.length:
        raise BattenError("a tube needs a path that has a length; this one stays at one point")
    radii, nodes = _as_radii(path, radius), path.distance_at(curve.nodes)
    breaks, pieces = _pieces(path, radii, nodes)
    misfit = _mitre(path, radii, breaks, pieces)
    if fault := _tight_bend(path, radii, breaks, misfit) or _collision(path, radii):
        warn(f"the tube cuts itself {fault}")
    joints = (np.roll(pieces[:, -1], 1, axis=0) + pieces[:, 0]) / 2.0
    pieces[:, 0] = joints
    spine = np.concatenate([pieces[:, :-1].reshape(-1, 3, 3), joints[:1]])
    if not curve.closed:
        spine[[0, -1]] = _sections(path, radii, breaks[[0, -1]])
    u_knots = np.pad(np.repeat(breaks, _DEGREE), 1, "edge")
    v_knots = np.arange(-_RING_DEGREE, _RING_SPANS + _RING_DEGREE + 1) / _RING_SPANS
    degrees, closed = (_DEGREE, _RING_DEGREE), (curve.closed, True)
    return Surface((u_knots, v_knots), _ring() @ spine, degrees, closed, (nodes, np.arange(8) / 8))


def _as_radii(path: ArcLength, radius: Any) -> Floats:
    if not np.iterable(radius):
        return np.array(as_positive(radius, _RADIUS))
    radii, count = as_finite(radius, _RADIUS), len(path.curve.nodes)
    if radii.shape not in ((count,), (count + path.curve.closed,)):
        raise BattenError(
            f"{_RADIUS} must be one number, or one for each of the path's {count} nodes; "
            f"got shape {radii.shape}"
        )
    if radii.min() < 0.0 or not radii.any():
        row = int(radii.argmin())
        raise BattenError(
            f"{_RADIUS} must be above 0, or 0 at a tip; got {radii[row]:g} in row {row} "
            "(counting from 0)"
        )
    return radii


def _radii_at(path: ArcLength, radii: Floats, s: Floats) -> Floats:
    with naming(_RADIUS):
        return path.carry(radii, s) if radii.ndim else np.full(s.shape, radii)


def _sections(path: ArcLength, radii: Floats, s: Floats) -> Floats:
    """At each distance, three rows: the centre, and two radii at right angles."""
    rows = path.frames(s) * _radii_at(path, radii, s)[..., None, None]
    rows[..., 0, :] = 0.0
    rows[..., 0, : path.curve.dimension] = path(s)
    return rows


def _ring() -> Floats:
    """What each control point round the tube takes of a section's three rows."""
    steps = np.arange(_RING_SPANS + _RING_DEGREE) - _RING_DEGREE // 2
    angles = 2.0 * np.pi * (steps % _RING_SPANS) / _RING_SPANS
    gain = np.sinc(1.0 / _RING_SPANS) ** (_RING_DEGREE + 1)
    return np.column_stack([np.ones(len(angles)), np.cos(angles) / gain, -np.sin(angles) / gain])


def _pieces(path: ArcLength, radii: Floats, nodes: Floats) -> tuple[Floats, Floats]:
    """Breaks, and between each two the Bézier points of the sections, halved until they fit."""
    end = path.length / path._scale
    cuts = np.unique(np.append(path.distance_at(path.curve.breakpoints[:-1]), nodes))
    cuts = cuts[(np.diff(cuts, prepend=0.0) > 1e-9 * end) & (cuts < (1.0 - 1e-9) * end)]
    starts, stops = np.append(0.0, cuts), np.append(cuts, end)
    floor = 8.0 * ROUND_OFF * path.curve._spans.largest + 2.0 * path.tolerance
    tolerance = TOLERANCE * radii.max() / 4.0 + floor
    basis = np.vander(_UNITS, _DEGREE + 1, True) @ np.linalg.inv(algebra.bezier_matrix(_DEGREE))
    fitter, firsts, pieces = np.linalg.pinv(basis), list[Floats](), list[Floats]()
    for halvings_left in range(_MOST_HALVINGS, -1, -1):
        _check_size(len(starts) + sum(map(len, firsts)))
        samples = _sections(path, radii, starts[:, None] + np.outer(stops - starts, _UNITS))
        samples = samples.reshape(len(starts), -1, 9)
        offsets = samples - samples[:, :1]
        points = fitter @ offsets
        done = (np.abs(basis @ points - offsets).max(axis=(1, 2)) <= tolerance) | (
            not halvings_left
        )
        firsts.append(starts[done])
        pieces.append((points + samples[:, :1])[done])
        if done.all():
            break
        middles = (starts + stops)[~done] / 2.0
        starts, stops = np.append(starts[~done], middles), np.append(middles, stops[~done])
    starts = np.concatenate(firsts)
    order = np.argsort(starts)
    return np.append(starts[order], end), np.concatenate(pieces)[order].reshape(
        len(order), -1, 3, 3
    )


def _check_size(pieces: int) -> None:
    if pieces * _DEGREE * (_RING_SPANS + _RING_DEGREE) > MAX_CONTROL_POINTS:
        raise BattenError(
            f"the tube would need more than the limit of {MAX_CONTROL_POINTS:,} control points; "
            "give the path fewer spans with `approximate`"
        )


def _mitre(path: ArcLength, radii: Floats, breaks: Floats, pieces: Floats) -> Floats:
    """Slant the sections towards each corner, as pipes are cut to meet.

    Returns the distances of the corners at which there is no room for that.
    """
    curve, end = path.curve, breaks[-1]
    spans, *directions = curve._kept(hulls.corners)
    if not len(spans):
        return np.empty(0)
    arriving, leaving = np.pad(directions, [(0, 0), (0, 0), (0, 3 - curve.dimension)])
    at = path.distance_at(curve._spans.breaks[spans])
    slopes = algebra.lengths_of(leaving - arriving) / (
        algebra.lengths_of(leaving + arriving) + 1e-9
    )
    cuts = np.minimum(slopes, _LONGEST_MITRE) * _radii_at(path, radii, at) / path._scale
    ends = (at[-1] - end, at[0] + end) if curve.closed else (0.0, end)
    gaps = np.diff(at, prepend=ends[0], append=ends[1])
    places = np.linspace(breaks[:-1], breaks[1:], _DEGREE + 1, axis=1).ravel()
    spokes = pieces.reshape(-1, 3, 3)[:, 1:]
    upright = spokes.copy()
    for i, piece in enumerate(np.searchsorted(breaks[:-1] + np.diff(breaks) / 2.0, at)):
        plane = arriving[i] + leaving[i]
        for side, along, gap in (-1, arriving[i], gaps[i]), (1, leaving[i], gaps[i + 1]):
            reach = max(min(3.0 * cuts[i], gap), 1e-12 * end)
            first = (piece * (_DEGREE + 1) - (side < 0)) % len(places)
            last = np.searchsorted(places, places[first] + side * reach)
            rows = (
                np.s_[first : max(last, first + 1)]
                if side > 0
                else np.s_[min(last, first) : first + 1]
            )
            shares = np.maximum(1.0 - np.abs(places[rows] - places[first]) / reach, 0.0)
            slant = upright[first] @ plane / max(along @ plane, 2.0 / (1.0 + _LONGEST_MITRE**2))
            spokes[rows] -= shares[:, None, None] * np.outer(slant, along)
    needed = np.convolve(np.pad(cuts, 1, "wrap" if curve.closed else "constant"), (1, 1), "valid")
    cramped = needed > gaps * (1.0 + 1e-6)
    return at.compress(cramped[:-1] | cramped[1:] | (slopes > _LONGEST_MITRE))


def _tight_bend(path: ArcLength, radii: Floats, breaks: Floats, corners: Floats) -> str | None:
    s = np.linspace(breaks[:-1], breaks[1:], 8, endpoint=False).ravel()
    sizes, bends = _radii_at(path, radii, s), np.abs(path.curvature(s))
    ratios = sizes * np.where(sizes > 0.0, bends, 0.0)
    worst = int(ratios.argmax())
    if ratios[worst] > 1.0 + 1e-6:
        at = s[worst]
        cause = f"its radius is {sizes[worst]:.3g} and the bend's {1 / bends[worst]:.3g}"
    elif len(corners):
        at, cause = corners[0], "a corner is too sharp or too near the next"
    else:
        return None
    return (
        f"in a bend, {at * path._scale:.6g} along the path, where {cause}; "
        "make it thinner, or smooth the path"
    )


def _collision(path: ArcLength, radii: Floats) -> str | None:
    """Where two balls of a row along the tube overlap, though no one bend or mitre holds both."""
    from scipy.spatial import KDTree

    count = int(min(2.0 * path.length / radii.max(), _MOST_BALLS)) + 1
    along = (np.arange(count) + 0.5) * (path.length / count)
    sizes = _radii_at(path, radii, along / path._scale)
    if not path.curve.closed:  # A ball would stick out of a flat end.
        sizes = np.minimum(sizes, np.minimum(along, path.length - along))
    centres = path(along / path._scale) / radii.max()
    nearest = KDTree(centres).query(centres, _NEIGHBOURS, distance_upper_bound=2.0)
    gaps, others = map(np.asarray, nearest)
    one, ranks = np.nonzero(np.isfinite(gaps))
    other, gaps = others[one, ranks], gaps[one, ranks] * radii.max()
    ways, widths = np.abs(along[one] - along[other]), sizes[one] + sizes[other]
    if path.curve.closed:
        ways = np.minimum(ways, path.length - ways)
    hits = np.flatnonzero((gaps < (1.0 - 1e-6) * widths) & (ways > (_LONGEST_MITRE + 1) * widths))
    if not len(hits):
        return None
    worst = hits[np.argmax(widths[hits] - gaps[hits])]
    first, second = np.sort(along[[one[worst], other[worst]]])
    return (
        f"where the path passes within {gaps[worst]:.3g} of itself, {first:.6g} and {second:.6g} "
        "along it; make it thinner"
    )
