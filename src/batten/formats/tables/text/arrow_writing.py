"""Joining cells to lines with pyarrow, in the very bytes that Python would write.

Arrays are made from buffers, since `pyarrow.array` would load pandas.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batten.features.columns import Column
from batten.formats.tables.cells import blanks

Speller = Callable[[Column], list[str]]
"""Gives the cells of one column as Python writes them."""

_PLAIN_RANGE = (1e-4, 1e10)
"""Here Python and Arrow both write a float without an exponent."""
_FOUR_DIGIT_YEARS = np.array(["1000", "9999"], "M8[D]")


def joined(columns: Sequence[Column], spellers: Sequence[Speller], delimiter: str) -> bytes:
    *cells, last = map(_spelled, columns, spellers)
    line_end, nothing, mark = _texts(["\n", "", delimiter])
    ended = pc.binary_join_element_wise(last, nothing, line_end)
    lines = pc.binary_join_element_wise(*cells, ended, mark)
    _, offsets, text = lines.buffers()
    return bytes(text[: int(np.frombuffer(offsets, np.int64)[len(lines)])])


def _spelled(column: Column, spell: Speller) -> Any:
    """Arrow spells the ordinary values, and Python the odd ones."""
    values, kind = np.asarray(column), column.dtype.kind
    if kind == "U":
        return _by_distinct(values, spell)
    if kind == "f":
        texts, odd = _floats(values.astype(np.float64, copy=False))
    elif kind in "iu":
        texts, odd = _array(values).cast(pa.large_string()), blanks(column)
    elif kind != "M" or (texts := _dates(values, spell)) is None:
        return _texts(spell(column))
    else:
        return texts
    if not odd.any():
        return texts
    mask = _array(odd.view(np.int8)).cast(pa.bool_())
    return pc.replace_with_mask(texts, mask, _texts(spell(column[odd])))


def _floats(values: Column) -> tuple[Any, Column]:
    texts, size = _array(values).cast(pa.large_string()), abs(values)
    if (whole := values == np.rint(values)).any():
        ends = _texts(["", ".0"])
        texts = pc.binary_join_element_wise(texts, ends.take(_array(whole.view(np.int8))), ends[0])
    return texts, ~((size == 0) | ((size >= _PLAIN_RANGE[0]) & (size < _PLAIN_RANGE[1])))


def _dates(values: Column, spell: Speller) -> Any:
    """The first cell shows the zone's offset and ending. None if the cells differ in width."""
    days = values.astype("M8[D]")
    if not (_FOUR_DIGIT_YEARS[0] < days.min() and days.max() < _FOUR_DIGIT_YEARS[1]):
        return None
    (first,), width = spell(values[:1]), len(str(values[0]))
    local = values + (np.datetime64(first[:width]) - values[0])
    stamps = _array(local).cast(pa.large_string())
    cells = np.tile(np.frombuffer(first.encode(), np.uint8), (len(values), 1))
    cells[:, :width] = np.frombuffer(stamps.buffers()[2], np.uint8, len(cells) * width).reshape(
        -1, width
    )
    cells[:, first.index("T")] = ord("T")
    return _strings(np.arange(len(cells) + 1) * len(first), cells)


def _by_distinct(values: Column, spell: Speller) -> Any:
    raw = pa.py_buffer(np.ascontiguousarray(values).view(np.uint8))
    coded = pa.Array.from_buffers(
        pa.binary(values.itemsize), len(values), [None, raw]
    ).dictionary_encode()
    distinct = np.frombuffer(coded.dictionary.buffers()[1], values.dtype, len(coded.dictionary))
    return _texts(spell(distinct)).take(coded.indices)


def _array(values: Column) -> Any:
    values = np.ascontiguousarray(values, values.dtype.newbyteorder("="))
    buffers = [None, pa.py_buffer(values.view(np.uint8))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def _texts(cells: list[str]) -> Any:
    text = "".join(cells)
    encoded = cells if text.isascii() else [cell.encode(errors="replace") for cell in cells]
    lengths = np.fromiter(map(len, encoded), np.int64, len(cells))
    return _strings(np.append(0, np.cumsum(lengths)), text.encode(errors="replace"))


def _strings(offsets: Column, text: Any) -> Any:
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(text)]
    return pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, buffers)
