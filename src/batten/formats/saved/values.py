"""The values in a saved file. Nothing is guessed: what is not of its documented kind is refused."""

import json
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.features.columns import Column, Traits
from batten.formats.tables.cells import as_text, text_column

Json = dict[str, Any]

_KIND_NAMES = {
    bool: "true or false",
    int: "a whole number",
    str: "text",
    list: "a list",
    dict: "an object",
}
_SHAPES = {1: "a list of numbers", 2: "a list of points", 3: "a list of rows of points"}
_COLUMN_TYPE = re.compile(
    r"text|bool|float(16|32|64)|u?int(8|16|32|64)|(datetime|timedelta)64\[([YMWDhms]|[mun]s)\]"
)
_TRAITS = ("held", "period", "zone")
_INFINITIES = {"inf": math.inf, "-inf": -math.inf}
_NO_TIME = np.iinfo(np.int64).min  # NumPy's NaT.


def as_record(value: Any, required: Sequence[str], optional: Sequence[str] = ()) -> Json:
    """An object with known members only, since a misspelt one would change the curve unseen."""
    if not isinstance(value, dict):
        raise BattenError(f"expected an object; got {_shown(value)}")
    for key in value:
        if key not in required and key not in optional:
            known = ", ".join([*required, *optional])
            raise BattenError(f"the member {_shown(key)} is not one of {known}")
    for key in required:
        if key not in value:
            raise BattenError(f'the member "{key}" is missing')
    return value


def as_kind(value: Any, kind: type, key: str) -> Any:
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        raise BattenError(f'"{key}": expected {_KIND_NAMES[kind]}; got {_shown(value)}')
    return value


def as_numbers(value: Any, key: str, *depths: int) -> Floats:
    """Numbers in lists of even length, nested to one of some depths."""
    items: list[Any] = [value]
    shape: list[int] = []
    while len(shape) < max(depths) and items and isinstance(items[0], list):
        size = len(items[0])
        for index, row in enumerate(items):
            if not isinstance(row, list) or len(row) != size:
                raise BattenError(
                    f'"{key}": row {index}, {_shown(row)}, is not a list of {size} like row 0'
                )
        items = [item for row in items for item in row]
        shape.append(size)
    if len(shape) not in depths:
        raise BattenError(f'"{key}": expected {_SHAPES[max(depths)]}; got {_shown(value)}')
    _check_kinds(items, {float, int}, f'"{key}"', "a number")
    return _converted(items, "float64", f'"{key}"').reshape(shape)


def column_record(column: Column, traits: Traits) -> Json:
    said = {
        "held": bool(traits.held),
        "period": float(traits.period or 0),
        "zone": str(traits.zone),
    }
    return _typed_values(column) | {key: value for key, value in said.items() if value}


def _typed_values(column: Column) -> Json:
    name, kind = column.dtype.name, column.dtype.kind
    if not _COLUMN_TYPE.fullmatch(name):
        return {"type": "text", "values": as_text(column)}
    if kind in "mM":
        counts = column.astype(np.int64).tolist()
        return {"type": name, "values": [None if one == _NO_TIME else one for one in counts]}
    values = column.tolist()  # What is masked becomes None.
    for row in np.flatnonzero(~np.isfinite(column)) if kind == "f" else ():
        values[row] = None if math.isnan(values[row]) else str(values[row])
    return {"type": name, "values": values}


def column_version(record: Json) -> int:
    """The first version of the format that can hold a valid column."""
    name = record["type"]
    masked = name.startswith(("int", "uint", "bool")) and None in record["values"]
    return 2 if masked or name.startswith("timedelta") or record.keys() & _TRAITS else 1


def to_column(value: Any, count: int) -> Column:
    record = as_record(value, ("type", "values"), _TRAITS)
    name, values = as_kind(record["type"], str, "type"), as_kind(record["values"], list, "values")
    if not _COLUMN_TYPE.fullmatch(name):
        raise BattenError(f"{_shown(name)} is not a type of column, such as float64 or text")
    if len(values) != count:
        raise BattenError(f"it has {len(values)} values for {count} points")
    kinds: set[type] = {str} if name == "text" else {bool} if name == "bool" else {int}
    mask = []
    if name.startswith("float"):
        values = [_INFINITIES.get(one, one) if isinstance(one, str) else one for one in values]
        kinds = {float, int, type(None)}
    elif name.startswith(("datetime", "timedelta")):
        values = [_NO_TIME if one is None else one for one in values]
    elif name != "text" and None in values:
        mask = [one is None for one in values]
        values = [(False if name == "bool" else 0) if one is None else one for one in values]
    _check_kinds(values, kinds, '"values"', f"of type {name}")
    column = _converted(values, name, '"values"')
    return np.ma.masked_array(column, mask) if mask else column


def to_traits(record: Json) -> Traits:
    period = record.get("period")
    if period is not None and (type(period) not in (int, float) or not 0 < period < 1e300):
        raise BattenError(f'"period": expected a number above 0; got {_shown(period)}')
    return Traits(
        held=as_kind(record.get("held", False), bool, "held"),
        period=None if period is None else float(period),
        zone=as_kind(record.get("zone", ""), str, "zone"),
    )


def _check_kinds(items: list[Any], kinds: set[type], where: str, expected: str) -> None:
    if not set(map(type, items)) <= kinds:
        index = next(index for index, item in enumerate(items) if type(item) not in kinds)
        raise BattenError(f"{where}: value {index}, {_shown(items[index])}, is not {expected}")


def _converted(items: list[Any], name: str, where: str) -> Column:
    try:
        with np.errstate(over="raise"):
            return text_column(items) if name == "text" else np.array(items, dtype=name)
    except (ArithmeticError, ValueError):
        raise BattenError(f"{where}: a value is out of the range of {name}") from None


def _shown(value: Any) -> str:
    text = json.dumps(value)
    return text if len(text) <= 40 else f"{text[:37]}..."
