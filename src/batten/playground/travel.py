"""Three ways to travel along a curve: by its parameter, by a look-up table, and by distance."""

from typing import NamedTuple

import numpy as np

from batten.arrays import Floats
from batten.geometry.curve import Curve
from batten.geometry.length import sampling
from batten.playground.sketch import Json

RACE_FRAMES = 600


class _Travel(NamedTuple):
    """Where a traveller is at each moment, and what share of the curve's length is behind it."""

    points: Floats
    along: Floats


def dots(curve: Curve, count: int, per_span: int) -> Json:
    """For each way, its dots and their error: how far the worst gap is from an even one."""
    gaps = count if curve.closed else count - 1
    return {
        way: {
            "points": points[:count],
            "along": along[:count],
            "error": float(np.abs(np.diff(along) * gaps - 1.0).max()),
        }
        for way, (points, along) in _travels(curve, gaps, per_span).items()
    }


def race(curve: Curve, per_span: int) -> Json:
    """For each way, every frame of a marker's run, so that the page need not interpolate."""
    return {way: run._asdict() for way, run in _travels(curve, RACE_FRAMES, per_span).items()}


def _travels(curve: Curve, gaps: int, per_span: int) -> dict[str, _Travel]:
    path, moments = curve.by_length(normalized=True), np.linspace(0.0, 1.0, gaps + 1)

    def along(parameters: Floats) -> Floats:
        # The last is the end, which a closed curve would wrap round to its start.
        return np.append(path.distance_at(parameters[:-1]), 1.0)

    even = np.linspace(*curve.domain, gaps + 1)
    # A table's dot lies on a chord, and counts as that far along the stretch that the chord cuts.
    knots, _, entries = sampling.tabulate(curve, per_span)
    by_table = np.interp(moments, knots[1:-1], along(entries))
    return {
        "parameter": _Travel(curve(even), along(even)),
        "table": _Travel(curve.tabulate(per_span)(moments), by_table),
        "distance": _Travel(path(moments), along(path.parameter_at(moments))),
    }
