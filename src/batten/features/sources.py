"""The features that another library's geometries hold."""

from typing import Any

from batten.features.feature import Feature
from batten.foreign import coordinates_of, geometries_of, in_degrees, library_of


def as_features(source: Any) -> list[Feature] | None:
    """The lines of a geometry, of a sequence of them or of a GeoDataFrame; else None.

    Points are one line, and the other columns of a GeoDataFrame are then its columns. Otherwise
    they are each line's properties.
    """
    single = library_of(source) == "shapely"
    geometries = [source] if single else geometries_of(source)
    if geometries is None:
        return None
    from batten.features.geometries import are_points, line_through, lines_in

    framed = library_of(source) == "geopandas"
    labels: dict[str, Any] = {"geographic": in_degrees(source)}
    if framed and source.crs is not None:
        code = source.crs.to_authority(min_confidence=100)
        labels["crs"] = ":".join(code) if code else source.crs.to_wkt()
    others = source.drop(columns=source.geometry.name) if hasattr(source, "columns") else None
    if are_points(geometries) or (single and source.geom_type == "MultiPoint"):
        coordinates_of(source, "the geometries")  # Refuses a missing point.
        line = line_through(geometries, **labels)
        if others is not None:
            from batten.features.series import column_of, traits_of

            for name, series in others.items():
                line.columns[str(name)], line.traits[str(name)] = (
                    column_of(series),
                    traits_of(series),
                )
        return [line]
    rows = [{}] * len(geometries) if others is None else others.to_dict("records")
    labelled = hasattr(source, "iloc") and source.index.dtype.kind not in "iu"
    names = [str(key) for key in source.index] if labelled else [""] * len(geometries)
    return [
        line
        for geometry, row, name in zip(
            geometries, rows or [{}] * len(geometries), names, strict=True
        )
        for line in lines_in(geometry, name=_name(row, name), properties=dict(row), **labels)
    ]


def _name(row: dict[str, Any], label: str) -> str:
    name = row.get("name")
    return name if isinstance(name, str) and name else label
