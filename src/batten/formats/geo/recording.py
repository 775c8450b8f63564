"""The rows that a watch or a cycle computer logs, as a line."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from batten.errors import BattenError
from batten.features.columns import Column
from batten.features.feature import Feature
from batten.formats.common.leftovers import is_line
from batten.formats.geo.values import check_column_count

Row = Mapping[str, Any]

_FIRST = ("elevation", "time")


def recorded_line(
    fixes: Sequence[tuple[float, float]],
    rows: Sequence[Row],
    as_column: Callable[[str, list[Any]], Column],
    leftovers: Counter[str],
    **labels: Any,
) -> list[Feature]:
    """The line through some fixes of longitude and latitude, if they make one.

    Args:
        rows: The other values at each fix, by name.
        as_column: Makes a column from its name and its values, which are None where missing.
        labels: Other fields of the feature.
    """
    points = np.array(fixes, dtype=np.float64).reshape(-1, 2)
    inside = np.all(np.abs(points) <= (360, 90), axis=1)
    if not inside.all():
        longitude, latitude = points[inside.argmin()]
        raise BattenError(
            f"point {inside.argmin() + 1}: ({longitude:g}, {latitude:g}) is not a longitude "
            "and a latitude"
        )
    if not is_line(points):
        leftovers["one-point track"] += bool(fixes)
        return []
    names = dict.fromkeys(name for row in rows for name in row)
    check_column_count(len(names))
    ordered = sorted(names, key=lambda name: (*_FIRST, name).index(name))
    columns = {name: as_column(name, [row.get(name) for row in rows]) for name in ordered}
    axes = ("longitude", "latitude")
    return [Feature(points, columns=columns, geographic=True, axes=axes, **labels)]
