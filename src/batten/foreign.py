"""Points as other libraries hold them. Those are known by their looks, and never imported first."""

import re
from typing import Any

import numpy as np

from batten.errors import BattenError, warn

_RING = 2  # Shapely numbers its types: point, line, ring, and then those with parts.
_AXIS = re.compile(r"(?i)[xyz]")
_NO_AXIS = re.compile(r"(?i)t|t_\w+|.*(time|stamp).*|(.*_)?id|index|frame")
_LATITUDE = re.compile(r"(?i)(.*_)?lat(itude)?([\W_].*)?")


def library_of(value: Any) -> str:
    """The top package of a value's type, or of the nearest known type that it derives from."""
    names = [kind.__module__.partition(".")[0] for kind in type(value).__mro__]
    known = ("shapely", "geopandas", "pandas", "polars", "pyarrow")
    return next((name for name in names if name in known), names[0])


def is_feature(value: Any) -> bool:
    return hasattr(value, "geographic") and hasattr(value, "points")


def geometries_of(value: Any) -> Any:
    """An array of the Shapely geometries in a sequence of them; None for anything else."""
    if library_of(value) == "geopandas":
        return np.asarray(getattr(value, "geometry", value), dtype=object)
    objects = isinstance(value, list | tuple) or getattr(value, "dtype", None) == np.dtype(object)
    if not objects or getattr(value, "ndim", 1) != 1:
        return None
    first = next((item for item in value if item is not None), None)
    if library_of(first) != "shapely":
        return None
    import shapely

    array = np.fromiter(value, object, len(value))
    return array if shapely.is_valid_input(array).all() else None


def in_degrees(value: Any) -> bool:
    """Whether a feature or a GeoPandas series says that it holds longitude and latitude."""
    if is_feature(value):
        return bool(value.geographic)
    crs = value.crs if library_of(value) == "geopandas" else None
    if crs is None or not crs.is_geographic:
        return False
    if not (unit := crs.axis_info[0].unit_name).lower().startswith("degree"):
        raise BattenError(f"the angles of this CRS are in {unit}; convert it with to_crs(4326)")
    return True


def coordinates_of(value: Any, name: str) -> Any:
    """The coordinates of a feature, of one geometry or of a series of points; else the value."""
    if is_feature(value):
        return value.points
    if library_of(value) == "shapely":
        return _of_geometry(value, name)
    geometries = geometries_of(value)
    if geometries is None:
        return value
    import shapely

    kinds = shapely.get_type_id(geometries)
    if len(geometries) == 1 and kinds[0] > shapely.GeometryType.POINT:
        return _of_geometry(geometries[0], name)
    wrong = (kinds != shapely.GeometryType.POINT) | shapely.is_empty(geometries)
    for row in np.flatnonzero(wrong)[:1]:
        got = "nothing" if kinds[row] <= 0 else f"a {geometries[row].geom_type}"
        raise BattenError(
            f"{name} must be one line, or points; row {row} holds {got}. "
            "batten.resample and batten.fit take many lines"
        )
    return shapely.get_coordinates(geometries, include_z=bool(shapely.has_z(geometries).any()))


def _of_geometry(geometry: Any, name: str) -> Any:
    import shapely

    parts = shapely.get_parts(geometry)
    if geometry.geom_type == "MultiPoint" or (
        len(parts) == 1 and shapely.get_type_id(parts[0]) <= _RING
    ):
        coordinates = shapely.get_coordinates(geometry, include_z=geometry.has_z)
        return coordinates[0] if geometry.geom_type == "Point" and len(coordinates) else coordinates
    raise BattenError(
        f"{name} must be one line; got a {geometry.geom_type}. "
        "Pass a polygon's `.exterior`, or one of a collection's `.geoms`; "
        "batten.resample and batten.fit take it whole"
    )


def note_misuse(value: Any) -> None:
    """Warn of points that would be measured in a way that their holder shows is not meant."""
    framed = library_of(value) in ("pandas", "polars", "pyarrow")
    columns = getattr(value, "column_names", getattr(value, "columns", ())) if framed else ()
    names = [str(name) for name in columns]
    if in_degrees(value) or any(map(_LATITUDE.fullmatch, names)):
        note_degrees()
        return
    beside_axes = sum(bool(_AXIS.fullmatch(name)) for name in names) >= 2
    odd = [
        name
        for name in names
        if _NO_AXIS.fullmatch(name) or (beside_axes and not _AXIS.fullmatch(name))
    ]
    if odd:
        warn(
            f"every column is taken as an axis, {', '.join(map(repr, odd))} too; "
            "select the coordinates, or give the table to batten.fit or batten.resample"
        )


def note_degrees() -> None:
    warn(
        "these points are longitude and latitude, but are measured here as plain numbers, in "
        "degrees; batten.fit and batten.resample work in metres over the ground"
    )
