"""The properties of a layer's records, as a table with one type for each field."""

import json
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np

from batten.formats.common.json_text import as_json
from batten.formats.geo.gis.gdal import pyarrow
from batten.formats.geo.shapes.model import Json

_REFUSALS = (pyarrow.ArrowException, OverflowError, TypeError, ValueError)


def attribute_columns(rows: Sequence[Json], schema: Any = None) -> dict[str, Any]:
    """Arrow arrays by name, of the types in `schema` where the values still suit those."""
    known = {field.name: field.type for field in schema or ()}
    columns: dict[str, Any] = {}
    taken: set[str] = set()
    for key in dict.fromkeys(key for row in rows for key in row):
        name = free_name(str(key) or "field", taken)
        taken.add(name.lower())
        columns[name] = _array([_plain(row.get(key)) for row in rows], known.get(key))
    return columns


def free_name(name: str, taken: set[str]) -> str:
    """These formats do not tell names apart by their case, so `taken` is in lower case."""
    while name.lower() in taken:
        name += "_"
    return name


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, bytes | date):
        return value
    value = as_json(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value


def _array(values: list[Any], old_type: Any) -> Any:
    kinds = {type(value) for value in values if value is not None}
    if len(kinds) <= 1 or kinds == {int, float}:
        with suppress(*_REFUSALS):
            array = pyarrow.array(values, None if kinds else pyarrow.string())
            with suppress(*_REFUSALS):
                if old_type and (narrow := array.cast(old_type)).to_pylist() == values:
                    return narrow
            return array
    texts = (None if value is None else str(as_json(value)) for value in values)
    return pyarrow.array(
        [text and text.encode(errors="replace").decode() for text in texts], pyarrow.string()
    )
