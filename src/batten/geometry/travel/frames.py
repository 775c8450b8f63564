"""Frames that turn as little as they can: they follow the tangent, and never spin about it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.spline import differential
from batten.geometry.spline.spans import CHUNK, Places
from batten.inputs import as_finite
from batten.kernels.length.pieces import find_pieces
from batten.kernels.runtime.threads import in_chunks
from batten.kernels.travel import transport
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.curve import Curve

_LEAST_SINE = 1e-7  # Nearer to the tangent than this, round-off would choose the normal.


def frames(curve: Curve, places: Places, up: Any = None, keep_up: bool = False) -> Floats:
    """Rows of tangent, normal and binormal at each place, flat."""
    if curve.dimension > 3:
        raise BattenError(f"frames need at most three dimensions; this curve has {curve.dimension}")
    if keep_up:
        return _upright(curve, places, _as_up((0, 0, 1) if up is None else up, curve))
    angles = 0.0 if up is None else _roll_to(_as_up(up, curve), _carried(curve, _place(0))[0])
    found = _carried(curve, places)
    if curve.closed and curve.dimension == 3:
        shares = curve._length_map.distances_to(places) / curve.length
        return _rolled(found, angles + curve._kept(_closing_roll) * shares[:, None])
    return found if up is None else _rolled(found, angles)


def normals(curve: Curve, places: Places) -> Floats:
    """`differential.normals`, but where a space curve is straight, the normal of its frames."""
    if curve.dimension != 3:
        return differential.normals(curve._spans, places)
    found = differential.frenet_axes(curve._spans, places)[:, 1].copy()
    straight = ~found.any(axis=1)
    if straight.any():
        found[straight] = frames(curve, places.part(straight))[:, 1]
    return found


def quaternions(found: Floats) -> Floats:
    """Frames as the rotations x, y, z, w that take the axes to their rows. No sign flips."""
    from scipy.spatial.transform import Rotation

    turns = Rotation.from_matrix(found.transpose(0, 2, 1)).as_quat(canonical=True)
    flips = np.cumsum(np.vecdot(turns[1:], turns[:-1]) < 0) % 2 == 1
    turns[1:][flips] *= -1.0
    return turns + 0.0


def _upright(curve: Curve, places: Places, up: Floats) -> Floats:
    """Frames whose normal is the part of `up` that lies across the tangent.

    Where the tangent is along `up`, it is the limit from ahead, or at the end from behind. On a
    straight stretch there is none, and the frame is the one that turns least.
    """
    up, axes = up / np.abs(up).max(), np.zeros((len(places.spans), 2, 3))
    axes[:, :, : curve.dimension] = differential.frenet_axes(curve._spans, places)
    tangents, bends = axes[:, 0], axes[:, 1]
    binormals = np.cross(tangents, up)
    along = np.flatnonzero(np.linalg.norm(binormals, axis=1) <= _LEAST_SINE)
    at_end = (places.spans[along] == len(curve._spans.breaks) - 1) & (not curve.closed)
    binormals[along] = np.cross(bends[along], up) * np.where(at_end, -1.0, 1.0)[:, None]
    straight = along[~bends[along].any(axis=1)]
    if len(straight):
        binormals[straight] = _plumb_binormals(curve, places.part(straight), up)
    found = np.cross(binormals, tangents)
    found /= np.linalg.norm(found, axis=1, keepdims=True)
    return np.stack([tangents, found, np.cross(tangents, found)], axis=1) + 0.0


def _plumb_binormals(curve: Curve, places: Places, up: Floats) -> Floats:
    """On straights along `up`: those carried on from the last span that was not, or the next."""
    count = len(curve._spans.breaks) - 1
    middles = _carried(curve, Places(np.arange(count), np.full(count, 0.5), (count,)))
    leaning = np.flatnonzero(np.linalg.norm(np.cross(middles[:, 0], up), axis=1) > _LEAST_SINE)
    found = _carried(curve, places)
    if len(leaning):
        nearest = leaning[np.maximum(np.searchsorted(leaning, places.spans) - 1, 0)]
        _, x, y = (middles[nearest] @ up).T
        found = _rolled(found, np.arctan2(y, x)[:, None])
    return found[:, 2]


def _carried(curve: Curve, places: Places) -> Floats:
    """The frames that start with the default normal, before any roll."""
    found = np.zeros((len(places.spans), 3, 3))
    found[:, 0, : curve.dimension] = tangents = differential.tangents(curve._spans, places)
    if curve.dimension < 3:
        found[:, 1, 0], found[:, 1, 1], found[:, 2, 2] = 0.0 - found[:, 0, 1], found[:, 0, 0], 1.0
        return found
    found[:, 1] = _carried_normals(curve, places, tangents)
    found[:, 2] = np.cross(tangents, found[:, 1])
    beyond = (places.units < 0.0) | (
        places.spans + (places.units > 0.0) == len(curve._spans.breaks)
    )
    if beyond.any():
        found[beyond] = _extended(curve, curve._spans.parameters(places.part(beyond)))
    return found


def _carried_normals(curve: Curve, places: Places, tangents: Floats) -> Floats:
    spans, table, carried = curve._spans, curve._kept(_table), np.empty_like(tangents)

    def carry_chunk(first: int, stop: int) -> None:
        part, rows = slice(first, stop), np.empty(stop - first, np.int64)
        units = np.maximum(places.units[part], 0.0)
        find_pieces(table, places.spans[part], units, rows)
        arrays = spans.coefficients, spans.weights, table
        transport.normals_at(*arrays, rows, units, tangents[part], carried[part])

    in_chunks(carry_chunk, len(carried), CHUNK)
    return carried


def _extended(curve: Curve, parameters: Floats) -> Floats:
    """Frames past the ends: those of a longer curve, rolled to agree at this one's start."""
    start, stop = curve.domain
    longer = curve.extend(max(start - parameters.min(), 0.0), max(parameters.max() - stop, 0.0))
    found = _carried(longer, longer._spans.locate(np.append(start, parameters), "clamp"))
    return _rolled(found[1:], _roll_to(_first_axes(curve)[1], found[0]))


def _table(curve: Curve) -> Floats:
    """The table of `kernels.travel.transport`."""
    spans, first = curve._spans, _first_axes(curve)
    count = 8 * len(spans.breaks) + 256
    while True:
        table = np.empty((count, transport.COLUMNS))
        count = transport.tabulate_frames(
            spans.coefficients, spans.weights, curve._length_map.floor, first, table
        )
        if count <= len(table):
            return table[:count].copy()


def _first_axes(curve: Curve) -> Floats:
    """The tangent at the start, and Frenet's normal; failing that, the level one to the left."""
    axes: Floats = differential.frenet_axes(curve._spans, _place(0))[0]
    if not axes[1].any():
        x, y, _ = axes[0]
        level = math.hypot(x, y)
        upright = level < _LEAST_SINE
        axes[1] = differential.any_normals(axes[:1])[0] if upright else (-y / level, x / level, 0)
    return axes


def _closing_roll(curve: Curve) -> float:
    """The least roll that brings the normal, carried once round, back to where it began."""
    end = _carried(curve, _place(len(curve._spans.breaks) - 1))[0]
    return _roll_to(_first_axes(curve)[1], end)


def _roll_to(up: Floats, frame: Floats) -> float:
    """The angle about the tangent from a frame's normal to a direction."""
    along, x, y = frame @ up
    if math.hypot(x, y) <= _LEAST_SINE * abs(along):
        raise BattenError(
            f"{option('up')} is parallel to the tangent at the curve's start, "
            f"{frame[0].round(6).tolist()}; "
            "give a direction across it"
        )
    return math.atan2(y, x)


def _rolled(found: Floats, angles: Floats | float) -> Floats:
    cos, sin, normal, binormal = np.cos(angles), np.sin(angles), found[:, 1], found[:, 2]
    found[:, 1], found[:, 2] = cos * normal + sin * binormal, cos * binormal - sin * normal
    return found


def _as_up(up: Any, curve: Curve) -> Floats:
    vector = as_finite(up, option("up"))
    if vector.shape == (2,) and curve.dimension == 2:
        vector = np.append(vector, 0.0)
    if vector.shape != (3,) or not vector.any():
        raise BattenError(
            f"{option('up')} must be a direction of three numbers, not all 0; got {up!r}"
        )
    return vector


def _place(span: int) -> Places:
    return Places(np.array([span], np.int64), np.zeros(1), (1,))
