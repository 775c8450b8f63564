"""The caller's noisy points made ready for smoothing."""

from typing import Any, NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError
from batten.fitting.polygon import Polygon, distinct_polygon
from batten.inputs import as_points, as_sequence, check_increasing
from batten.messages import option


class Recording(NamedTuple):
    """Points, with a row that only repeats the one before it left out.

    `times`, if there are any, may repeat, and a closed recording has one more, for the return.
    `owners` has the index of the point, or of the return, for each of the caller's rows.
    """

    polygon: Polygon
    times: Floats | None
    owners: Ints


def as_recording(points: Any, times: Any, closed: bool, name: str = "times") -> Recording:
    """Plain values with no times are taken at even steps."""
    if times is None:
        polygon, sites = distinct_polygon(points, closed), None
        if polygon.points.shape[1] == 1:
            sites = np.linspace(0.0, 1.0, len(polygon.chords) + 1)
    else:
        polygon = Polygon(*as_points(points), closed)
        name = option(name, flag="time")
        sites = _checked(polygon, as_sequence(times, name), name)
    return Recording(polygon, sites, polygon.sites_of_rows())


def _checked(polygon: Polygon, times: Floats, name: str) -> Floats:
    count, closed = len(polygon.points), polygon.closed
    if closed and len(times) == count and polygon.repeats[-1]:
        times = np.append(times, times[-1])
    if len(times) != count + closed:
        extra = ", the last for the return to the start" if closed else ""
        raise BattenError(f"{count} points need {count + closed} {name}{extra}; got {len(times)}")
    check_increasing(times, name, ties=True)
    if times[0] == times[-1]:
        raise BattenError(f"all the {name} are {times[0]:g}; a curve needs at least 2 that differ")
    if closed and len(np.unique(times)) < 3:
        raise BattenError(f"a closed curve needs at least 3 {name} that differ")
    copies = (np.diff(times) == 0.0) & polygon.repeats
    if copies.any():
        polygon.drop_ends_of(copies)
    return times.compress(np.append(True, ~copies))
