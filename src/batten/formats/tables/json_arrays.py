"""Points in plain JSON: arrays of numbers, records, or named columns."""

import json
from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np

from batten.errors import BattenError
from batten.features.columns import Column
from batten.features.feature import Feature
from batten.formats.common.json_text import load_json
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.source import Source
from batten.formats.tables.cells import as_text, times_or_text, typed_column
from batten.formats.tables.features import to_features
from batten.formats.tables.gathering import is_bare, to_table
from batten.formats.tables.table import MAX_CELLS, Table, check_width, stacked


def read(source: Source, options: ReadOptions) -> list[Feature]:
    return to_features(read_table(source, options), options)


def read_table(source: Source, options: ReadOptions) -> Table:
    return _as_table(load_json(source.data, options.encoding))


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    if is_bare(features) and not (len(features) > 1 and any(line.name for line in features)):
        curves = [json.dumps(line.points.tolist()).replace("], ", "],\n ") for line in features]
        text = curves[0] if len(curves) == 1 else "[" + ",\n".join(curves) + "]"
    else:
        table = to_table(features)
        columns = [_as_values(column, utc=features[0].geographic) for column in table.columns]
        records = (dict(zip(table.names, row, strict=True)) for row in zip(*columns, strict=True))
        text = "[" + ",\n ".join(map(json.dumps, records)) + "]"
    stream.write(f"{text}\n".encode())


def _as_values(column: Column, *, utc: bool) -> list[Any]:
    """JSON has no NaN and no infinity: those are null."""
    if column.dtype.kind in "fiub":
        return list(np.where(np.isfinite(column), column.astype(object), np.array(None)))
    return [cell or None for cell in as_text(column, utc=utc)]


def _as_table(content: Any) -> Table:
    if isinstance(content, dict):
        return _from_object(content)
    if not isinstance(content, list) or not content:
        raise BattenError("expected an array of points, such as [[0, 0], [1, 2]]")
    if all(isinstance(item, list) and item and _is_nested(item[0]) for item in content):
        rows = [row for curve in content for row in curve]
        return stacked(_from_rows(rows), [len(curve) for curve in content])
    return _from_rows(content)


def _from_object(content: dict[str, Any]) -> Table:
    """Either one member holds the points, or each array is a column."""
    arrays = {key: value for key, value in content.items() if isinstance(value, list) and value}
    nested = [key for key, value in arrays.items() if _is_nested(value[0])]
    if len(nested) == 1:
        return _as_table(arrays[nested[0]])
    if nested or len({len(value) for value in arrays.values()}) != 1:
        sizes = ", ".join(f"{key[:40]!r} of {len(arrays[key])}" for key in list(arrays)[:8])
        raise BattenError(
            "expected an object with one array of points, or with columns of one length; "
            f"its arrays are: {sizes or 'none'}"
        )
    return Table(list(arrays), [_as_column(values) for values in arrays.values()])


def _from_rows(rows: list[Any]) -> Table:
    if not _is_nested(rows[0]):
        return Table([""], [_as_column(rows)])
    for number, row in enumerate(rows, 1):
        if type(row) is not type(rows[0]) or (isinstance(row, list) and len(row) != len(rows[0])):
            raise BattenError(f"row {number}, {json.dumps(row)[:40]}, is not shaped like the first")
    if isinstance(rows[0], dict):
        names = list(dict.fromkeys(key for row in rows for key in row))
        check_width(len(names))
        if len(names) * len(rows) > MAX_CELLS:
            raise BattenError(f"the records make a table of more than {MAX_CELLS:,} cells")
        return Table(names, [_as_column([row.get(name) for row in rows]) for name in names])
    check_width(len(rows[0]))
    headed = len(rows) > 1 and all(isinstance(cell, str) and cell[:1].isalpha() for cell in rows[0])
    names = rows[0] if headed else [""] * len(rows[0])
    return Table(names, [_as_column(values) for values in zip(*rows[headed:], strict=True)])


def _is_nested(value: Any) -> bool:
    return isinstance(value, list | dict)


def _as_column(values: Sequence[Any]) -> Column:
    kinds = set(map(type, values))
    if kinds <= {float, type(None)}:
        return np.array(values, dtype=np.float64)
    cells = [
        "" if one is None else one if isinstance(one, str) else json.dumps(one) for one in values
    ]
    return typed_column(cells) if kinds & {int, float} else times_or_text(cells)
