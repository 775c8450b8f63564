"""A large and regular text table, through pyarrow.

The ordinary reader works out the layout and the types from both ends of the file, and pyarrow
reads the rest to match. Whatever is not just as those ends promised is left to the ordinary reader,
so the values are always the same.
"""

import codecs
import re
import warnings
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from batten.errors import BattenError, BattenWarning
from batten.features.columns import Column, Traits
from batten.formats.common.decoding import HEAD_BYTES, decode
from batten.formats.common.options import ReadOptions
from batten.formats.tables.cells import blanks, is_number
from batten.formats.tables.meaning.times import read_times
from batten.formats.tables.table import CURVE_COLUMN, Table
from batten.formats.tables.text.fields import BLANKS, split_lines
from batten.formats.tables.text.layout import Layout, find_layout
from batten.formats.tables.text.parsing import Typist, id_typists, parse_lines, typist
from batten.formats.tables.text.rows import find_shape

_HEAD_LINES, _TAIL_LINES = 60, 10
_IRREGULAR = re.compile(r'["\n\r]|^\s*(?:[#%(\[{]|//)| #')
_ISO_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,6})?(Z|[+-]\d\d:\d\d)?")


class _IrregularError(Exception):
    """The file needs the ordinary reader."""


def read_regular(data: bytes, options: ReadOptions) -> Table | None:
    """The table, or None if it is not plain UTF-8 with one row on each line."""
    try:
        with warnings.catch_warnings(action="error", category=BattenWarning):
            return _read(data, options)
    except (_IrregularError, BattenError, BattenWarning, UnicodeError, pa.ArrowException):
        return None


def _read(data: bytes, options: ReadOptions) -> Table:
    head = data[:HEAD_BYTES].split(b"\n")[:-1][:_HEAD_LINES]
    stop = len(data) - len(data[-HEAD_BYTES:]) + len(data[-HEAD_BYTES:].rstrip(b"\r\n"))
    tail = data[max(stop - HEAD_BYTES, 0) : stop].split(b"\n")[1:][-_TAIL_LINES:]
    lines = split_lines(decode(b"\n".join(head + tail), "utf-8"))
    layout, sample = find_layout(lines, find_shape(lines, options)), parse_lines(lines, options)
    _require(options.encoding is None and layout.start < len(head))
    _require(layout.stop == len(lines) == len(head + tail) and sample.parts is None)
    _require(len(sample.columns) == layout.shape.width)
    start = sum(len(line) + 1 for line in head[: layout.start])
    start = start or len(codecs.BOM_UTF8) * data.startswith(codecs.BOM_UTF8)
    table = _like(sample, pa.py_buffer(data)[start:stop], layout, options)
    # An empty cell here may be a whole line of them, which is no row.
    empty = [blanks(column) for column in table.columns]
    _require(not (np.any if layout.shape.delimiter == BLANKS else np.all)(empty, axis=0).any())
    return replace(table, place=lambda row: f"line {layout.start + row + 1}", pauses=None)


def _like(sample: Table, body: Any, layout: Layout, options: ReadOptions) -> Table:
    """All rows, with the names of the sample, and with its types where they hold."""
    ids, decimal = id_typists(sample.names, options), sample.notation.decimal
    _require(sample.names[-1] != CURVE_COLUMN or sample.columns[-1].dtype.kind != "f")
    floats = [
        one.dtype.kind == "f" and place not in ids and bool(np.isfinite(one).any())
        for place, one in enumerate(sample.columns)
    ]
    kinds = [column.dtype.kind for column in read_times(sample, options).columns]
    table = sample
    for place, values in enumerate(_parsed(body, layout, floats, decimal).columns):
        if kinds[place] == "M" and (found := _dates(values)):
            table = table.with_column(place, *found)
            continue
        column = _floats(values) if floats[place] else None
        if kinds[place] == "i" and not (place in ids and _has_needless_sign(values)):
            column = _integers(values, or_floats=decimal == "." and place not in ids)
        if column is None:
            typed = ids.get(place, typist(sample.names[place], sample.notation))
            column = _from_distinct(values, typed, decimal)
        table = table.with_column(place, column)
    return table


def _parsed(body: Any, layout: Layout, floats: list[bool], decimal: str) -> Any:
    names = [str(place) for place in range(len(floats))]
    types = {
        name: pa.float64() if one else pa.string() for name, one in zip(names, floats, strict=True)
    }
    return csv.read_csv(
        pa.BufferReader(body),
        csv.ReadOptions(column_names=names),
        csv.ParseOptions(delimiter=layout.shape.delimiter, ignore_empty_lines=False),
        csv.ConvertOptions(column_types=types, null_values=["", "NA"], decimal_point=decimal),
    )


def _require(condition: object) -> None:
    if not condition:
        raise _IrregularError


def _floats(values: Any) -> Column:
    column = _as_numpy(values, np.float64)
    if values.null_count:
        column[_as_numpy(values.is_null().cast(pa.int8()), np.bool_)] = np.nan
    return column


def _has_needless_sign(values: Any) -> bool:
    return any(pc.any(pc.starts_with(values, sign)).as_py() for sign in ("+", "-0"))


def _integers(values: Any, *, or_floats: bool) -> Column | None:
    """None unless each is written as Python would write it: 007 and 0x10 are text."""
    try:
        integers = _as_numpy(values.cast(pa.int64()), np.int64)
    except pa.ArrowInvalid:
        with suppress(pa.ArrowInvalid):
            if or_floats and pc.any(pc.match_substring(values, ".")).as_py():
                return _floats(values.cast(pa.float64()))
        return None
    zeros = values.filter(pc.starts_with(values, "0"))
    return integers if not len(zeros) or pc.max(pc.binary_length(zeros)).as_py() == 1 else None


def _dates(values: Any) -> tuple[Column, Traits] | None:
    """Stamps in ISO 8601's commonest forms, all with a zone or all with none."""
    if not (first := _ISO_STAMP.fullmatch(values[0].as_py())):
        return None
    zone = first[2] or ""
    if zone in ("Z", "+00:00") or (zone and not pc.all(pc.ends_with(values, zone)).as_py()):
        zone = "UTC"
    try:
        return _as_numpy(
            values.cast(pa.timestamp("us", "UTC" if zone else None)), "M8[us]"
        ), Traits(zone=zone)
    except pa.ArrowInvalid:
        return None


def _from_distinct(values: Any, typed: Typist, decimal: str) -> Column:
    """Any other column, by the ordinary rules, which see each different cell once."""
    coded = values.combine_chunks().dictionary_encode()
    cells = [cell.strip() for cell in coded.dictionary.to_pylist()]
    _require(not any(map(_IRREGULAR.search, cells)))
    other_mark = "," if decimal == "." else "."
    _require(not any(other_mark in cell and is_number(cell) for cell in cells))
    return typed(cells)[_as_numpy(pa.chunked_array([coded.indices]), np.int32)]


def _as_numpy(values: Any, kind: Any) -> Column:
    """From the buffers, since `to_numpy` would load pandas."""
    size = np.dtype(kind).itemsize
    chunks = (one for one in values.chunks if len(one))
    return np.concatenate(
        [np.frombuffer(one.buffers()[1], kind, len(one), one.offset * size) for one in chunks]
    )
