"""The columns that some formats have fields of their own for."""

import numpy as np

from batten.features.columns import Column
from batten.features.feature import Feature
from batten.features.names import elevation_name, length_unit, names_time
from batten.formats.common.timestamps import TIME_TYPE, unix_rate

_METRES = {"ft": 0.3048, "km": 1e3, "cm": 1e-2, "mm": 1e-3}


def elevation_column(feature: Feature) -> tuple[str, Column] | None:
    """The name of the column of elevations, and its values in metres: NaN where one is missing."""
    numbers = (name for name, column in feature.columns.items() if column.dtype.kind in "fiu")
    if not (name := elevation_name(numbers)):
        return None
    return name, _floats(feature.columns[name]) * _METRES.get(length_unit(name), 1.0)


def date_column(feature: Feature) -> tuple[str, Column] | None:
    """The name of the column that dates the points, and those dates; Unix times are converted."""
    dated = [name for name, column in feature.columns.items() if column.dtype.kind == "M"]
    counted = [name for name in feature.columns if names_time(name)]
    for name in [feature.time_column, *filter(names_time, dated), *dated, *counted]:
        if name in dated:
            return name, feature.columns[name]
        if name in feature.columns and (rate := unix_rate(feature.columns[name])):
            return name, np.rint(_floats(feature.columns[name]) * (1e6 / rate)).astype(TIME_TYPE)
    return None


def _floats(column: Column) -> Column:
    return np.asarray(np.ma.filled(column.astype(float), np.nan))
