"""A curve's row in the table of measures, and the places of its loops."""

import math
from contextlib import suppress

import numpy as np

from batten.geometry.curve import Curve
from batten.geometry.planar.crossings import TangleError, find_crossings
from batten.geometry.spline.node_polygon import length_ratio
from batten.playground.sketch import Json
from batten.quality.measures import MEASURES, assess


def all_measures(curve: Curve) -> Json:
    measures = assess(curve)
    values = {name: getattr(measures, name) for name in MEASURES}
    return {
        "measures": {name: "∞" if value == math.inf else value for name, value in values.items()},
        "loops": curve(measures.where.loops[:, 0]),
    }


def quick_measures(curve: Curve) -> Json:
    """Those that keep up with a drag on many points."""
    ratio, crossings = length_ratio(curve), None
    with suppress(TangleError):
        crossings = find_crossings(curve)
    return {
        "measures": {
            "length": curve.length,
            "excess": None if ratio is None else ratio - 1.0,
            "loops": None if crossings is None else crossings.loops,
        },
        "loops": np.empty((0, 2)) if crossings is None else crossings.points[crossings.is_loop],
    }
