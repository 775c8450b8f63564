"""Points in plain JSON: arrays of numbers, records, or named columns."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, BinaryIO

from batten.errors import BattenError, naming, warn
from batten.features.feature import Feature
from batten.features.names import names_coordinates
from batten.formats.common.decoding import decode, head_of
from batten.formats.common.json_text import load_json
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.source import Source
from batten.formats.tables.cells import as_values
from batten.formats.tables.features import to_features
from batten.formats.tables.gathering import is_bare, to_table
from batten.formats.tables.meaning.geometry import outlines_of
from batten.formats.tables.records import column_of, component_names, from_records
from batten.formats.tables.table import Table, check_width, stacked

_RECORD_LINES = re.compile(r"\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{")


def read(source: Source, options: ReadOptions) -> list[Feature]:
    return to_features(read_table(source, options), options)


def read_table(source: Source, options: ReadOptions) -> Table:
    if not _RECORD_LINES.match(head_of(source.data)):
        return _as_table(load_json(source.data, options.encoding), options)
    # As one array, with each record still on its line for the sake of messages.
    lines = decode(source.data, options.encoding).rstrip()
    array = "[" + re.sub(r"\}[ \t]*(?=\n)", "},", lines) + "]"
    return _as_table(load_json(array.encode(errors="replace")), options)


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    named = len(features) > 1 and any(line.name for line in features)
    if is_bare(features, mark_closed=options.mark_closed) and not named:
        curves = [json.dumps(line.points.tolist()).replace("], ", "],\n ") for line in features]
        text = curves[0] if len(curves) == 1 else "[" + ",\n".join(curves) + "]"
    else:
        table = to_table(features, keep_order=options.keep_order, mark_closed=options.mark_closed)
        columns = [
            as_values(column, utc=features[0].geographic, zone=table.traits_at(place).zone)
            for place, column in enumerate(table.columns)
        ]
        records = (dict(zip(table.names, row, strict=True)) for row in zip(*columns, strict=True))
        text = "[" + ",\n ".join(map(json.dumps, records)) + "]"
    stream.write(f"{text}\n".encode())


def _as_table(content: Any, options: ReadOptions) -> Table:
    if isinstance(content, dict):
        return _from_object(content, options)
    if not isinstance(content, list) or not content:
        raise BattenError("expected an array of points, such as [[0, 0], [1, 2]]")
    if all(map(_holds_rows, content)):
        rows = [row for curve in content for row in curve]
        return stacked(_from_rows(rows), [len(curve) for curve in content])
    if all(isinstance(item, dict) for item in content):
        return _from_lines(content, options) or _from_rows(content)
    return _from_rows(content)


def _from_object(content: dict[str, Any], options: ReadOptions) -> Table:
    """Either one member holds the points, at any depth, or each array is a column."""
    content = _without_frame_layout(content)
    arrays = dict(_arrays_in(content, deep=False)) or dict(_arrays_in(content, deep=True))
    nested = [key for key, value in arrays.items() if _holds_rows(value)]
    if not nested and not names_coordinates(list(arrays)):
        deeper = {key: one for key, one in _arrays_in(content, deep=True) if _holds_rows(one)}
        arrays, nested = (deeper, list(deeper)) if deeper else (arrays, nested)
    if names_coordinates([key for key in arrays if key not in nested]):
        nested = []
    if len(nested) > 1:
        nested = _with_coordinates(arrays, nested)
    if len(nested) == 1:
        rows = arrays[nested[0]]
        beside = {key: one for key, one in arrays.items() if len(one) == len(rows)}
        axes = component_names(nested[0], len(rows[0])) if isinstance(rows[0], list) else []
        if axes and (len(beside) > 1 or "lat" in axes):
            table = _from_columns(beside)
            if names_coordinates(table.names):
                return table
        return _as_table(rows, options)
    if len({len(value) for value in arrays.values()}) == 1:
        table = _from_columns(arrays)
        if not nested or names_coordinates(table.names):
            return table
    sizes = ", ".join(f"{key[:40]!r} of {len(arrays[key])}" for key in list(arrays)[:8])
    raise BattenError(
        "expected an object with one array of points, or with columns of one length; "
        f"its arrays are: {sizes or 'none'}"
    )


def _without_frame_layout(content: dict[str, Any]) -> dict[str, Any]:
    """pandas keeps its names apart from its rows, or else keys each column by the rows' labels."""
    names, rows = content.get("columns"), content.get("data")
    if isinstance(names, list) and _holds_rows(rows) and all(isinstance(one, str) for one in names):
        return {"data": [names, *content["data"]]} if names_coordinates(names) else content
    labels = {tuple(one) if isinstance(one, dict) else () for one in content.values()}
    if len(labels) == 1 and labels != {()} and names_coordinates(list(content)):
        return {name: list(column.values()) for name, column in content.items()}
    return content


def _arrays_in(content: dict[str, Any], *, deep: bool) -> Iterator[tuple[str, list[Any]]]:
    for key, value in content.items():
        if isinstance(value, list) and value:
            yield key, value
        elif deep and isinstance(value, dict):
            yield from ((f"{key}.{inner}", one) for inner, one in _arrays_in(value, deep=True))


def _with_coordinates(arrays: dict[str, list[Any]], keys: list[str]) -> list[str]:
    """The one array of records that names coordinates, if only one does; else all."""
    firsts = {key: arrays[key][:1] for key in keys if isinstance(arrays[key][0], dict)}
    found = [key for key, first in firsts.items() if names_coordinates(from_records(first).names)]
    if len(found) != 1 or len(firsts) < len(keys):
        return keys
    others = ", ".join(repr(key[:40]) for key in keys[:8] if key not in found)
    warn(f"the points were read from {found[0][:40]!r}; left out: {others}")
    return found


def _from_columns(arrays: dict[str, list[Any]]) -> Table:
    rows = zip(*arrays.values(), strict=True)
    return from_records([dict(zip(arrays, row, strict=True)) for row in rows])


def _from_lines(records: list[dict[str, Any]], options: ReadOptions) -> Table | None:
    """Records that are not points, but each hold a list of them."""
    keys = [key for key in records[0] if all(_holds_rows(one.get(key)) for one in records)]
    if len(keys) != 1:
        return None
    (key,) = keys
    others = from_records([{name: one[name] for name in one if name != key} for one in records])
    if names_coordinates(others.names):
        return None
    with naming(repr(key[:40])):
        points = _from_rows([row for record in records for row in record[key]])
    count = len(records)
    outlines = outlines_of(others, range(count), options, [""] * count, [0] * count)
    return replace(stacked(points, [len(record[key]) for record in records]), outlines=outlines)


def _from_rows(rows: list[Any]) -> Table:
    if not isinstance(rows[0], list | dict):
        return Table([""], [column_of(rows)])
    for number, row in enumerate(rows, 1):
        if type(row) is not type(rows[0]) or (isinstance(row, list) and len(row) != len(rows[0])):
            raise BattenError(f"row {number}, {json.dumps(row)[:40]}, is not shaped like the first")
    if isinstance(rows[0], dict):
        return from_records(rows)
    check_width(len(rows[0]))
    headed = len(rows) > 1 and all(isinstance(cell, str) and cell[:1].isalpha() for cell in rows[0])
    names = rows[0] if headed else [""] * len(rows[0])
    return Table(names, [column_of(values) for values in zip(*rows[headed:], strict=True)])


def _holds_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], list | dict)
