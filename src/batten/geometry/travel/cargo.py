"""What a path carries from node to node: numbers, angles, rotations and held values."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from batten.arrays import Floats
from batten.errors import BattenError, check_choice, warn
from batten.geometry.length.carrying import Located, Stations, node_distances
from batten.geometry.spline.curve_rows import CurveRows
from batten.geometry.spline.spans import Places, flat_values, outside_rule, refuse_outside
from batten.geometry.travel import rotations
from batten.inputs import as_floats, as_positive, check_finite
from batten.kernels.numerics.search import EXTEND, REFUSE, WRAP
from batten.messages import option

if TYPE_CHECKING:
    from batten.geometry.arc_length import ArcLength
    from batten.geometry.curve import Curve

KINDS = ("number", "angle", "rotation", "hold")


def carry(
    path: ArcLength, values: Any, s: Any, outside: str, kind: str, period: Any, smooth: bool
) -> NDArray[Any]:
    _check_kind(kind, period, smooth)
    curve, lengths = path.curve, path.curve._length_map
    known, distances = _as_values(values, curve, kind), curve._kept(node_distances)
    if len(known) > len(distances):
        distances = np.append(distances, distances[0] + lengths.length)
    end, slack = lengths.length / path._scale, lengths.floor / path._scale
    rule = outside_rule(outside, curve.closed)
    positions, shape = _as_positions(s, rule, end, slack)
    inside = positions if rule == WRAP else np.clip(positions, 0.0, end)

    abscissae = distances / path._scale
    if kind == "angle" and rule == WRAP and abscissae.max() < abscissae.min() + end - slack:
        first = np.argmin(abscissae)  # The return is a node of its own, some turns further on.
        abscissae = np.append(abscissae, abscissae[first] + end)
        known = np.concatenate([known, known[first : first + 1]])
    stations = Stations(abscissae, period=end if rule == WRAP else np.inf, slack=slack)
    located, nodes = stations.locate(inside), CurveRows.of([len(known)])
    if kind == "hold":
        carried = known[stations.bracket(located).before]
    elif kind == "rotation" and smooth:
        carried = rotations.rotation_spline(known, stations, located, nodes)
    elif kind == "rotation":
        carried = rotations.slerp(known, stations.bracket(located), nodes)
    else:
        beyond = (positions - inside) * (rule == EXTEND)
        beyond[np.abs(beyond) <= slack] = 0.0
        if kind == "number":
            carried = _numbers(known, stations, located, beyond)
        else:
            columns = known.reshape(len(known), -1).T
            carried = np.column_stack(
                [_angles(column, period, stations, located, beyond) for column in columns]
            )
    return carried.reshape(shape + known.shape[1:])[()]


def _numbers(known: Floats, stations: Stations, located: Located, beyond: Floats) -> Floats:
    """Past an end they go on at the slope of the last stretch."""
    carried, far = stations.interpolate(known, located), beyond != 0.0
    if far.any():
        slopes = stations.end_slopes(known)[(beyond[far] > 0.0).astype(int)]
        carried[far] += (slopes.T * beyond[far]).T
    return carried


def _angles(
    known: Floats, period: float | None, stations: Stations, located: Located, beyond: Floats
) -> Floats:
    nodes = CurveRows.of([len(known)])
    periods = (
        rotations.likely_periods(known, nodes) if period is None else np.full(1, period, float)
    )
    if period is None and periods[0] != math.tau:
        warn(
            "the angles are too large for radians, so they are taken as degrees; "
            f"to be sure, give {option('period', 360)}"
        )
    unwrapped, before = rotations.unwrapped(known, periods, nodes), stations.bracket(located).before
    turned = _numbers(unwrapped, stations, located, beyond) - unwrapped[before]
    starts = rotations.range_starts(known, periods, nodes)
    return rotations.wrapped(known[before] + turned, starts, periods)


def _check_kind(kind: str, period: Any, smooth: bool) -> None:
    check_choice("kind", kind, KINDS)
    if period is not None:
        as_positive(period, option("period"))
        if kind != "angle":
            raise BattenError(f"{option('period')} goes with {option('kind', 'angle')}")
    if smooth and kind != "rotation":
        raise BattenError(f"{option('smooth', ...)} goes with {option('kind', 'rotation')}")


def _as_positions(s: Any, rule: int, end: float, slack: float) -> tuple[Floats, tuple[int, ...]]:
    positions, shape = flat_values(s, "s", (0.0, end))
    allowed = np.isfinite(positions)
    if rule == REFUSE:
        allowed = (-slack <= positions) & (positions <= end + slack)
    if not allowed.all():
        refused = Places.empty(shape)._replace(units=np.where(allowed, 0.0, np.nan))
        refuse_outside("distance", positions, refused, 0, end)
    return positions, shape


def _as_values(values: Any, curve: Curve, kind: str) -> NDArray[Any]:
    if kind == "rotation" and hasattr(values, "as_quat"):
        values = values.as_quat()
    array, count = (
        _as_held(values) if kind == "hold" else as_floats(values, "values"),
        len(curve.nodes),
    )
    if not count:
        raise BattenError("this curve has no nodes to carry values from: none lies on it")
    if array.ndim == 0 or not count <= len(array) <= count + curve.closed:
        spare = " (or one more, for the return to the start)" if curve.closed else ""
        raise BattenError(
            f"values must have a row for each of the curve's {count} nodes{spare}; "
            f"got shape {array.shape}"
        )
    if kind == "rotation" and array.shape[1:] != (4,):
        raise BattenError(
            f"rotations are quaternions x, y, z, w, of shape ({count}, 4); got shape {array.shape}"
        )
    if kind != "hold":
        check_finite(np.where(np.isnan(array), 0.0, array), "values")
    return array


def _as_held(values: Any) -> NDArray[Any]:
    """Values of any type, which they keep."""
    try:
        array: NDArray[Any] = np.asanyarray(values)
    except ValueError:
        raise BattenError("values must be an array, with rows that are alike in shape") from None
    return array
