"""The lines of a file: which can be curves, what to call them, and where their points lie."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError, naming, warn
from batten.features.feature import Feature
from batten.features.names import distinct
from batten.geometry import ground

_MOST_LISTED = 5


def label(features: Sequence[Feature], index: int) -> str:
    """What a message calls a line: its name, or else its number from 1."""
    name = features[index].name
    return f"curve {name!r}" if name else f"curve {index + 1}"


def listed(labels: Sequence[str]) -> str:
    """The first few of some labels, and a count of the rest."""
    rest = len(labels) - _MOST_LISTED
    return ", ".join(labels[:_MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")


def naming_line(features: Sequence[Feature], index: int) -> AbstractContextManager[None]:
    """Around work on one of several lines: an error says which."""
    return naming(label(features, index)) if len(features) > 1 else nullcontext()


def usable_lines(features: Sequence[Feature]) -> list[Feature]:
    """The features that can be curves. Those that are one point are left out, with a note."""
    usable = [line for line in features if moves(line)]
    if not usable:
        raise BattenError("a curve needs at least 2 different points, and no line here has them")
    if len(usable) < len(features):
        note_lone([label(features, index) for index, one in enumerate(features) if not moves(one)])
    return usable


def note_lone(labels: Sequence[str]) -> None:
    if labels:
        warn(f"left out, since one point makes no curve: {listed(labels)}")


def in_curve_space(feature: Feature) -> Floats:
    """A feature's points where its curve is: Earth-centred, if they are degrees."""
    return ground.to_space(feature.points) if feature.geographic else feature.points


def with_points(feature: Feature, points: Floats, *, closed: bool) -> Feature:
    """A bare line through points of a feature's curve, in the feature's own coordinates."""
    own = in_degrees(points, [0, -1], feature.points[[0, -1]]) if feature.geographic else points
    return replace(feature, points=own, closed=closed, curve=None, columns={})


def with_columns(feature: Feature, added: Mapping[str, NDArray[Any]]) -> Feature:
    """More columns, after a feature's own. One of its own with the same name gets another name."""
    own = [f"input_{name}" if name in added else name for name in feature.columns]
    names = dict(zip(feature.columns, distinct([*added, *own])[len(added) :], strict=True))
    for old, new in names.items():
        if old != new:
            warn(f"the input's column {old!r} is written as {new!r}, beside the new {old!r}")
    columns = {names[name]: column for name, column in feature.columns.items()}
    time_column = names.get(feature.time_column, "")
    return replace(feature, columns={**columns, **added}, time_column=time_column)


def in_degrees(points: Floats, rows: Any, ends: Floats) -> Floats:
    """Rows that are still at their `ends` keep the digits, so that lines which met still meet."""
    degrees = ground.to_degrees(points)
    gaps = np.linalg.norm(points[rows] - ground.to_space(ends), axis=-1, keepdims=True)
    degrees[rows] = np.where(gaps <= ROUND_OFF * ground.EQUATORIAL_RADIUS, ends, degrees[rows])
    return degrees


def moves(feature: Feature) -> bool:
    """Whether a line is more than one point."""
    points = feature.points
    if feature.curve is not None:
        points = feature.curve.control_points
    # The first two points nearly always settle it.
    return bool((points[1:2] != points[:1]).any() or (points != points[:1]).any())
