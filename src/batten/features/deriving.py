"""A feature made from another: with other points, or with more columns."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from batten.arrays import Floats
from batten.errors import warn
from batten.features.feature import Feature
from batten.features.names import distinct
from batten.geometry.curve import Curve


def with_points(feature: Feature, points: Floats, *, closed: bool) -> Feature:
    """A bare line through points of a feature's curve, in the feature's own coordinates."""
    own = feature.space.coordinates(points, [0, -1], feature.points[[0, -1]])
    return replace(feature, points=own, closed=closed, curve=None, columns={}, traits={})


def with_columns(feature: Feature, added: Mapping[str, NDArray[Any]]) -> Feature:
    """More columns, after a feature's own. One of its own with the same name gets another name."""
    own = [f"input_{name}" if name in added else name for name in feature.columns]
    names = dict(zip(feature.columns, distinct([*added, *own])[len(added) :], strict=True))
    for old, new in names.items():
        if old != new:
            warn(f"the input's column {old!r} is written as {new!r}, beside the new {old!r}")
    columns = {names[name]: column for name, column in feature.columns.items()}
    time_column = names.get(feature.time_column, "")
    traits = {names[name]: one for name, one in feature.traits.items() if name in names}
    return replace(feature, columns={**columns, **added}, time_column=time_column, traits=traits)


def with_curve(feature: Feature, curve: Curve) -> Feature:
    """A bare line that is another curve. Its points are that curve's breakpoints."""
    breaks = curve.breakpoints
    line = with_points(feature, curve(breaks).reshape(len(breaks), -1), closed=curve.closed)
    return replace(line, curve=curve, time_column="")
