"""Curves, features and surfaces, to and from the objects of a saved file."""

from typing import Any

from batten.errors import BattenError, naming
from batten.features.columns import PLAIN
from batten.features.feature import Feature
from batten.features.units import millimetres
from batten.formats.common.json_text import as_json
from batten.formats.saved.values import (
    Json,
    as_kind,
    as_numbers,
    as_record,
    column_record,
    column_version,
    to_column,
    to_traits,
)
from batten.geometry.curve import Curve
from batten.geometry.surface.grids import as_pair
from batten.geometry.surface.surface import Surface
from batten.inputs import as_whole, check_finite
from batten.kernels.numerics.polynomials import MAX_DEGREE

_DEFINITION = ("degree", "closed", "knots", "control_points")
_LABELS = {
    "name": str,
    "geographic": bool,
    "axes": list,
    "time_column": str,
    "properties": dict,
    "unit": str,
    "crs": str,
}


def curve_record(curve: Curve) -> Json:
    control = curve.control_points[:, 0] if curve.scalar else curve.control_points
    return {
        "degree": curve.degree,
        "closed": curve.closed,
        "knots": curve.knots.tolist(),
        "control_points": control.tolist(),
        **({} if curve.weights is None else {"weights": curve.weights.tolist()}),
        "nodes": curve.nodes.tolist(),
    }


def feature_record(feature: Feature) -> Json:
    if feature.curve is None:
        raise BattenError(
            "batten's own format holds curves, and this is only points; fit a curve first"
        )
    labels = {key: as_json(kind(getattr(feature, key))) for key, kind in _LABELS.items()}
    _check_fits(feature, feature.curve)
    columns = {
        name: column_record(column, feature.traits.get(name, PLAIN))
        for name, column in feature.columns.items()
    }
    return {
        **{key: value for key, value in labels.items() if value},
        **curve_record(feature.curve),
        "points": feature.points.tolist(),
        **({"columns": columns} if columns else {}),
    }


def version_of(record: Json) -> int:
    """The first version of the format that can hold a valid curve."""
    own = 2 if "unit" in record or "crs" in record else 1
    return max([own, *map(column_version, record.get("columns", {}).values())])


def surface_record(surface: Surface) -> Json:
    return {
        "degree": surface.degree,
        "closed": surface.closed,
        "knots": [knots.tolist() for knots in surface.knots],
        "control_points": surface.control_points.tolist(),
        "nodes": [nodes.tolist() for nodes in surface.nodes],
    }


def to_feature(value: Any) -> Feature:
    record = as_record(value, _DEFINITION, ("weights", "nodes", "points", "columns", *_LABELS))
    curve = _to_curve(record)
    labels = {key: as_kind(record.get(key, kind()), kind, key) for key, kind in _LABELS.items()}
    labels["axes"] = tuple(labels["axes"])
    if "points" in record:
        points = as_numbers(record["points"], "points", 2)
    elif labels["geographic"]:
        raise BattenError('a geographic curve needs "points", in degrees')
    else:
        parameters = curve.nodes if len(curve.nodes) > 1 else curve.breakpoints
        points = curve(parameters).reshape(len(parameters), -1)
    check_finite(points, "points")
    columns, traits = {}, {}
    for name, column in as_kind(record.get("columns", {}), dict, "columns").items():
        with naming(f"column {name!r:.40}"):
            columns[name] = to_column(column, len(points))
            if (said := to_traits(column)) != PLAIN:
                traits[name] = said
    feature = Feature(
        points, curve=curve, closed=curve.closed, columns=columns, traits=traits, **labels
    )
    _check_fits(feature, curve)
    times = [name for name, column in columns.items() if column.dtype.kind in "fiuMm"]
    if feature.time_column and columns and feature.time_column not in times:
        raise BattenError(f'"time_column": {feature.time_column!r:.40} is no column of times')
    return feature


def _to_curve(record: Json) -> Curve:
    rows = {key: as_numbers(record[key], key, 1) for key in ("weights", "nodes") if key in record}
    return Curve(
        as_numbers(record["knots"], "knots", 1),
        as_numbers(record["control_points"], "control_points", 1, 2),
        _degree(record["degree"]),
        weights=rows.get("weights"),
        closed=as_kind(record["closed"], bool, "closed"),
        nodes=rows.get("nodes"),
    )


def _check_fits(feature: Feature, curve: Curve) -> None:
    """What is said about a curve must suit it, both to be written and to be read."""
    dimensions = feature.points.shape[1], curve.dimension
    if feature.geographic and dimensions != (2, 3):
        raise BattenError(
            "a geographic curve is 3D, in Earth-centred metres, and its points are longitude and "
            f"latitude; got a {dimensions[1]}D curve and {dimensions[0]}D points"
        )
    if not feature.geographic and dimensions[0] != dimensions[1]:
        raise BattenError(f"the curve is {dimensions[1]}D, but its points are {dimensions[0]}D")
    if feature.unit:
        millimetres(feature.unit)
    for axis in feature.axes:
        as_kind(axis, str, "axes")


def to_surface(value: Any) -> Surface:
    record = as_record(value, _DEFINITION, ("nodes",))
    pairs = {
        key: as_pair(as_kind(record[key], list, key), f'"{key}"')
        for key in record
        if key != "control_points"
    }
    return Surface(
        [as_numbers(row, "knots", 1) for row in pairs["knots"]],
        as_numbers(record["control_points"], "control_points", 3),
        [_degree(degree) for degree in pairs["degree"]],
        [as_kind(closed, bool, "closed") for closed in pairs["closed"]],
        [as_numbers(row, "nodes", 1) for row in pairs["nodes"]] if "nodes" in pairs else None,
    )


def _degree(value: Any) -> int:
    """Checked here, since a constructor's message would speak of an option."""
    return as_whole(as_kind(value, int, "degree"), "degree", 1, MAX_DEGREE)
