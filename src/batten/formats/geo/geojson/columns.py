"""Values for each point, which GeoJSON has no place for but in a feature's properties.

They stand under `coordinateProperties`, as the converters from GPX put them: for each name a list
of values, nested as the lines are in the geometry.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from batten.formats.common.json_text import as_json
from batten.formats.common.timestamps import TIME_TYPE, format_times, parse_time

Json = dict[str, Any]
Path = tuple[int, ...]
"""The indices that lead from a geometry to one of its lines."""

MEMBER = "coordinateProperties"
_OLD_TIMES = "coordTimes"
NAME_KEYS = ("name", "Name", "NAME", "title")


@dataclass(frozen=True)
class Place:
    """Where in its file a feature came from."""

    document: Json
    records: list[Json]  # the document's GeoJSON features
    record: int
    path: Path
    lines: set[tuple[int, Path]]  # each line of the file that became a feature


def name_of(record: Json) -> str:
    properties = record.get("properties") or {}
    names = (*(properties.get(key) for key in NAME_KEYS), record.get("id"))
    return next((str(name) for name in names if isinstance(name, str | int) and name != ""), "")


def plain_properties(properties: Json) -> Json:
    """Those that belong to the whole line."""
    return {key: value for key, value in properties.items() if key not in (MEMBER, _OLD_TIMES)}


def read_columns(properties: Json, path: Path, count: int) -> dict[str, NDArray[Any] | None]:
    """The columns of one line; `None` for one that has not a value for each point."""
    stored = properties.get(MEMBER)
    trees = dict(stored) if isinstance(stored, dict) else {}
    if _OLD_TIMES in properties:
        trees.setdefault("times", properties[_OLD_TIMES])
    columns = {}
    for key, values in trees.items():
        for index in path:
            values = values[index] if isinstance(values, list) and index < len(values) else None
        if values is not None:
            fits = isinstance(values, list) and len(values) == count
            columns["time" if key == "times" else key] = _as_array(values) if fits else None
    return columns


def _as_array(values: list[Any]) -> NDArray[Any]:
    kinds = {type(value) for value in values if value is not None}
    with suppress(OverflowError, ValueError):
        if kinds <= {int, float}:
            whole = kinds == {int} and None not in values
            return np.array(values, dtype=np.int64 if whole else np.float64)
        if kinds == {str} and all(value is None or ":" in value for value in values):
            return np.array([value and parse_time(value) for value in values], dtype=TIME_TYPE)
    return np.array(["" if value is None else str(value) for value in values])


def store_column(trees: Json, name: str, path: Path, values: NDArray[Any]) -> None:
    """Put one line's values in the nested lists of their column."""
    is_time = values.dtype.kind == "M"
    parent: Any = trees
    key: str | int = "times" if name == "time" and is_time else name
    parent.setdefault(key, None)
    for index in path:
        parent[key] = parent[key] or []
        parent, key = parent[key], index
        parent.extend([None] * (index + 1 - len(parent)))
    parent[key] = format_times(values) if is_time else as_json(values)
