"""Samples where a coordinate has given values, as an airfoil's heights at some x."""

from typing import Any, NamedTuple

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.geometry.curve import Curve
from batten.geometry.spline.spans import Places
from batten.inputs import as_finite
from batten.jobs.labels import listed
from batten.messages import option

_AT = option("at", ...)


class Levels(NamedTuple):
    axis: str
    values: Floats


def as_levels(at: Any) -> Levels:
    """From `{"x": [0.1, 0.3]}` or `"x=0.1,0.3"`."""
    try:
        if isinstance(at, str):
            axis, _, text = at.partition("=")
            at = {axis.strip().lower(): [float(word) for word in text.split(",")]}
        ((axis, values),) = dict(at).items()
        if axis in ("x", "y", "z") and np.size(values):
            return Levels(axis, as_finite(values, _AT).ravel())
    except BattenError:
        raise
    except (TypeError, ValueError):
        pass
    raise BattenError(f"{_AT} takes one of x, y and z, and its values, as in x=0.1,0.3")


def level_places(curve: Curve, levels: Levels) -> Places:
    """In the order in which the curve passes them."""
    axis, values = levels
    found = [curve.where(**{axis: value}) for value in values.tolist()]
    if missed := [f"{value:g}" for value, one in zip(values, found, strict=True) if not len(one)]:
        low, high = curve.bounds[:, "xyz".index(axis)]
        message = f"the curve never has {axis} = {listed(missed)}: it is from {low:g} to {high:g}"
        if len(missed) == len(values):
            raise BattenError(message)
        warn(message)
    return curve._spans.locate(np.unique(np.concatenate(found)))


def on_levels(points: Floats, levels: Levels) -> Floats:
    """The samples with the very values that were asked for, which round-off has moved a little."""
    axis, values, exact = "xyz".index(levels.axis), np.sort(levels.values), points.copy()
    exact[:, axis] = values[np.searchsorted(values[:-1] + np.diff(values) / 2, points[:, axis])]
    return exact
