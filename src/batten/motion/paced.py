"""A motion from key frames of distance against time."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats
from batten.errors import BattenError
from batten.geometry.arc_length import ArcLength
from batten.geometry.curve import Curve
from batten.geometry.length.carrying import node_distances
from batten.inputs import as_sequence, check_increasing
from batten.messages import option
from batten.motion.law import Law
from batten.motion.motion import Motion
from batten.motion.route import as_curve, as_distances, check_lap

_EASED_ENDS = {False: [], True: [0, -1], "start": [0], "stop": [-1]}


def paced(
    curve: Curve | ArcLength,
    times: ArrayLike,
    distances: ArrayLike | None = None,
    *,
    ease: bool | str = False,
    lap: bool = False,
) -> Motion:
    """The motion that is at each distance at its time, and never overshoots between them.

    Its speed is continuous. It waits between equal distances, and goes back to a lower one.

    Args:
        curve: The way to go.
        times: Those of the key frames, increasing.
        distances: How far along it is at each. By default they are the nodes'; a closed curve may
            then have one more time, for the return to the start.
        ease: Start from rest and come to rest; or just at the "start", or the "stop".
        lap: Go round again and again. The last key frame must be one lap after the first.

    >>> import batten
    >>> motion = paced(batten.interpolate([(0, 0), (8, 0)]), [0, 4], ease=True)
    >>> motion.speed([0, 2, 4]).round(9)
    array([0., 3., 0.])
    """
    curve, times = as_curve(curve), as_sequence(times, option("times"))
    if len(times) < 2:
        raise BattenError(f"a motion needs at least 2 key frames; got {len(times)}")
    check_increasing(times, option("times"))
    if not isinstance(ease, bool | np.bool_ | str) or ease not in _EASED_ENDS:
        raise BattenError(f'{option("ease")} must be True, False, "start" or "stop"; got {ease!r}')
    keys = _key_distances(curve, distances, len(times))
    if lap:
        check_lap(curve)
        if abs(keys[-1] - keys[0] - curve.length) > 1e-9 * curve.length:
            raise BattenError(
                f"with {option('lap', True)} the last key frame must be one lap after the first, "
                f"which is {curve.length:.12g}; it is {keys[-1] - keys[0]:.12g} after"
            )
    speeds = _key_speeds(times, keys, lap)
    speeds[_EASED_ENDS[bool(ease) if lap else ease]] = 0.0
    durations, rises = np.diff(times), np.diff(keys)
    first, last = speeds[:-1] * durations, speeds[1:] * durations
    moves = np.column_stack([first, 3 * rises - 2 * first - last, first + last - 2 * rises])
    return Motion(curve, Law(times, keys, durations, moves), bool(lap))


def _key_distances(curve: Curve, distances: Any, count: int) -> Floats:
    if distances is not None:
        keys = as_distances(distances, option("distances"), curve, wrap=False)
        if len(keys) != count:
            raise BattenError(f"there are {count} times, but {len(keys)} distances")
        return keys
    keys = curve._kept(node_distances).copy()
    if curve.closed and count == len(keys) + 1:
        keys = np.append(keys, keys[0] + curve.length)
    if len(keys) != count:
        spare = " (or one more, for the return to the start)" if curve.closed else ""
        raise BattenError(
            f"{option('times')} must have one for each of the curve's {len(keys)} nodes{spare}; "
            f"got {count}. For key frames elsewhere, give {option('distances', ...)}"
        )
    return keys


def _key_speeds(times: Floats, keys: Floats, lap: bool) -> Floats:
    """The slopes of the monotone cubic. On a lap, the ends have each other's neighbours."""
    from scipy.interpolate import PchipInterpolator

    around = np.array([times, keys])
    if lap:
        period = around[:, -1:] - around[:, :1]
        around = np.hstack([around[:, -2:-1] - period, around, around[:, 1:2] + period])
    return np.asarray(PchipInterpolator(around[0], around[1])(times, 1), float)
