"""The columns that have fields of their own on a map, under the names that the writers know."""

from collections.abc import Container
from dataclasses import replace

from batten.features.feature import Feature
from batten.features.names import distinct
from batten.formats.common.known_columns import date_column, elevation_column


def with_usual_names(feature: Feature, settled: Container[str] = ()) -> Feature:
    """With its dates as `time`, and its heights as `elevation`, unless they are `settled`."""
    if not (feature.columns and (feature.geographic or feature.crs)):
        return feature
    columns = feature.columns
    heights = elevation_column(feature) if feature.points.shape[1] == 2 else None
    for usual, found in (("elevation", heights), ("time", date_column(feature))):
        if found and found[0] not in settled:
            name, values = found
            others = {key: column for key, column in columns.items() if key != name}
            names = distinct([usual, *others])
            columns = dict(zip(names, [values, *others.values()], strict=True))
    return replace(feature, columns=columns)
