"""3D Slicer's markups, as JSON or in the older `.fcsv`: a feature for each curve, line and angle.

Coordinates stay in the file's own system, which the property `coordinateSystem` names.
"""

import csv
from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np

from batten.errors import BattenError, naming, warn
from batten.features.columns import Column
from batten.features.feature import Feature
from batten.features.units import MILLIMETRES
from batten.formats.common.decoding import decode, head_of
from batten.formats.common.json_text import load_json
from batten.formats.common.leftovers import account_for, is_line
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.tables.cells import text_column

Json = dict[str, Any]

_LINES = ("Curve", "ClosedCurve", "Line", "Angle")
_POINTS = "Fiducial"
_OLD_COLUMNS = "id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc"
_OLD_SYSTEMS = {"0": "RAS", "1": "LPS"}


def read(source: Source, options: ReadOptions) -> list[Feature]:
    if head_of(source.data).lstrip().startswith("{"):
        markups = _objects_in(load_json(source.data, options.encoding), "markups")
    else:
        markups = [_old_markup(decode(source.data, options.encoding))]
    has_lines = any(markup.get("type") in _LINES for markup in markups)
    leftovers: Counter[str] = Counter()
    features = []
    for number, markup in enumerate(markups, 1):
        kind = markup.get("type")
        if kind in (_LINES if has_lines else (_POINTS, None)):
            with naming(f"markup {number}"):
                features += _line(markup, leftovers)
        else:
            leftovers["point list" if kind == _POINTS else "other markup"] += 1
    if features and not has_lines and any(one.get("type") == _POINTS for one in markups):
        warn("it holds no curve, so the points of each list are joined in the order of the file")
    account_for(leftovers, features, "left out")
    return features


def _objects_in(owner: Json, key: str) -> list[Json]:
    members = owner.get(key, [])
    if not isinstance(members, list) or not all(isinstance(one, dict) for one in members):
        raise BattenError(f'"{key}" must be a list of objects')
    return members


def _old_markup(text: str) -> Json:
    lines = [line for line in text.split("\n") if line.strip()]
    pairs = (line[1:].partition("=") for line in lines if line.startswith("#"))
    settings = {key.strip(): value.strip() for key, _, value in pairs}
    names = [name.strip() for name in settings.get("columns", _OLD_COLUMNS).split(",")]
    try:
        rows = list(csv.DictReader((line for line in lines if not line.startswith("#")), names))
    except csv.Error as error:
        raise BattenError(f"not a list of points: {error}") from None
    system = settings.get("CoordinateSystem", "RAS")
    points = [
        {**row, "position": [row.get(axis) for axis in "xyz"], "description": row.get("desc")}
        for row in rows
    ]
    return {"coordinateSystem": _OLD_SYSTEMS.get(system, system), "controlPoints": points}


def _line(markup: Json, leftovers: Counter[str]) -> list[Feature]:
    listed = _objects_in(markup, "controlPoints")
    rows = [
        row for row, one in enumerate(listed) if one.get("positionStatus", "defined") == "defined"
    ]
    leftovers["unplaced point"] += len(listed) - len(rows)
    points = np.array([_position(listed[row], row) for row in rows])
    if not is_line(points):
        leftovers["one-point line" if rows else "empty line"] += 1
        return []
    columns: dict[str, Column] = {}
    for key in ("label", "description"):
        if any(texts := [str(listed[row].get(key) or "") for row in rows]):
            columns[key] = text_column(texts)
    # Such as the radius along a vessel's centre line.
    for measurement in _objects_in(markup, "measurements"):
        with suppress(OverflowError, TypeError, ValueError):
            values = np.array(measurement.get("controlPointValues"), dtype=np.float64)
            if values.shape == (len(listed),):
                columns[str(measurement.get("name", "measurement"))] = values[rows]
    unit = markup.get("coordinateUnits", "mm")
    unit = str(unit[0] if isinstance(unit, list) and unit else unit)
    feature = Feature(
        points,
        name=str(markup.get("name") or ""),
        closed=markup.get("type") == "ClosedCurve",
        columns=columns,
        properties={"coordinateSystem": str(markup.get("coordinateSystem", "LPS"))},
        unit=unit if unit in MILLIMETRES else "",
    )
    return [feature]


def _position(point: Json, row: int) -> Column:
    position = point.get("position")
    with suppress(OverflowError, TypeError, ValueError):
        numbers = np.array(position, dtype=np.float64)
        if numbers.shape == (3,) and np.isfinite(numbers).all():
            return numbers
    raise BattenError(f"point {row + 1} must be at 3 finite numbers; got {position!r:.60}")
