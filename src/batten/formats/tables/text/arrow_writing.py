"""Joining cells to lines with pyarrow, in the very bytes that Python would write.

Arrays are made from buffers, since `pyarrow.array` would load pandas.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batten.arrays import Floats
from batten.features.columns import Column

_PLAIN_RANGE = (1e-4, 1e10)
"""Here Python and Arrow both write a float without an exponent."""


def joined(columns: Sequence[Column | list[str]], delimiter: str) -> bytes:
    *cells, last = (_texts(one) if isinstance(one, list) else _numbers(one) for one in columns)
    line_end, nothing, mark = _texts(["\n", "", delimiter])
    lines = pc.binary_join_element_wise(
        *cells, pc.binary_join_element_wise(last, nothing, line_end), mark
    )
    _, offsets, text = lines.buffers()
    return bytes(text[: int(np.frombuffer(offsets, np.int64)[len(lines)])])


def _numbers(column: Column) -> Any:
    if column.dtype.kind != "f":
        return _array(column).cast(pa.large_string())
    values: Floats = column.astype(np.float64, copy=False)
    size = abs(values)
    texts = _array(values).cast(pa.large_string())
    if (whole := values == np.rint(values)).any():
        suffixes = _texts(["", ".0"])
        texts = pc.binary_join_element_wise(
            texts, suffixes.take(_array(whole.view(np.int8))), suffixes[0]
        )
    if (odd := ((size < _PLAIN_RANGE[0]) & (size > 0)) | (size >= _PLAIN_RANGE[1])).any():
        mask = _array(odd.view(np.int8)).cast(pa.bool_())
        texts = pc.replace_with_mask(texts, mask, _texts([*map(repr, values[odd].tolist())]))
    return texts


def _array(values: Column) -> Any:
    values = np.ascontiguousarray(values, values.dtype.newbyteorder("="))
    return pa.Array.from_buffers(
        pa.from_numpy_dtype(values.dtype), len(values), [None, pa.py_buffer(values)]
    )


def _texts(cells: list[str]) -> Any:
    text = "".join(cells)
    encoded = cells if text.isascii() else [cell.encode(errors="replace") for cell in cells]
    offsets = np.append(0, np.cumsum(np.fromiter(map(len, encoded), np.int64, len(cells))))
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(text.encode(errors="replace"))]
    return pa.Array.from_buffers(pa.large_string(), len(cells), buffers)
