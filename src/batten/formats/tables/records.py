"""Nested values, as JSON and Parquet hold them, to flat columns."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from batten.errors import BattenError
from batten.features.columns import Column
from batten.features.names import plain_name
from batten.formats.tables.cells import masked, text_column, typed_column
from batten.formats.tables.table import MAX_CELLS, Table, check_width

_NOTHING = type(None)
_LAT_FIRST = re.compile(r"\blat(itude)? ?(lon|lng)")
_LON_FIRST = re.compile(r"\b(lon|lng)(gitude)? ?lat")


def from_records(records: Sequence[dict[str, Any]]) -> Table:
    """A column for each value, however deep it lies: `pose.position.x`."""
    names, columns = [], []
    for name, values in _members("", records):
        names.append(name)
        check_width(len(names))
        columns.append(column_of(values))
    return Table(names, columns)


def component_names(name: str, count: int) -> list[str]:
    """For the two or three numbers in a column of short lists; none for any other count.

    >>> component_names("position", 2), component_names("latlng", 2)
    (['position.x', 'position.y'], ['lat', 'lon'])
    """
    plain = plain_name(name)
    axes = ["lat", "lon", "elevation"] if _LAT_FIRST.search(plain) else [*"xyz"]
    axes = ["lon", "lat", "elevation"] if _LON_FIRST.search(plain) else axes
    prefix = f"{name}." if axes[0] == "x" else ""
    return [prefix + axis for axis in axes[:count]] if count in (2, 3) else []


def column_of(values: Sequence[Any]) -> Column:
    """Python's values as one column. Lists and objects are kept as their JSON."""
    kinds = set(map(type, values))
    if kinds <= {float, _NOTHING}:
        return np.array(values, dtype=np.float64)
    if kinds <= {bool, _NOTHING}:
        return masked(
            np.array([bool(one) for one in values]), np.array([one is None for one in values])
        )
    cells = [*map(_as_text, values)]
    return typed_column(cells) if kinds & {int, float} else text_column(cells)


def _as_text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, int | float | list | tuple | dict):
        return json.dumps(value, default=str)
    return str(value.isoformat() if hasattr(value, "isoformat") else value)


def _members(prefix: str, records: Sequence[Any]) -> Iterator[tuple[str, list[Any]]]:
    keys = dict.fromkeys(key for record in records if record for key in record)
    check_width(len(keys))
    if len(keys) * len(records) > MAX_CELLS:
        raise BattenError(f"the records make a table of more than {MAX_CELLS:,} cells")
    for key in keys:
        name, values = prefix + key, [record.get(key) if record else None for record in records]
        kinds = set(map(type, values)) - {_NOTHING}
        if key == "coordinates" and records[0] and records[0].get("type") == "Point":
            name = "lonlat"  # As in GeoJSON.
        if kinds == {dict}:
            yield from _members(f"{name}.", values)
        elif kinds == {list} and (names := component_names(name, _vector_length(values))):
            for axis, component in enumerate(names):
                yield component, [one[axis] if one else None for one in values]
        else:
            yield name, values


def _vector_length(lists: Sequence[list[Any] | None]) -> int:
    """How many numbers each list has, if all are alike and hold nothing else."""
    lengths = {len(one) for one in lists if one}
    kinds = {type(item) for one in lists if one for item in one}
    return lengths.pop() if len(lengths) == 1 and kinds <= {int, float, _NOTHING} else 0
