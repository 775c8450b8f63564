"""NumPy's own format: an array of points, a stack of them, or records with named fields."""

import io
import math
import sys
import warnings
from collections.abc import Sequence
from tokenize import TokenError
from typing import BinaryIO

import numpy as np

from batten.errors import BattenError
from batten.features.columns import Column, as_numbers
from batten.features.feature import Feature
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.source import Source
from batten.formats.tables.cells import as_text, blanks, is_text
from batten.formats.tables.features import to_features
from batten.formats.tables.gathering import is_bare, to_table
from batten.formats.tables.table import MAX_CELLS, Table, check_width, stacked

_EXACT = 2**53


def read(source: Source, options: ReadOptions) -> list[Feature]:
    return to_features(read_table(source, options), options)


def read_table(source: Source, options: ReadOptions) -> Table:
    array = _load(source.data)
    if not array.size or math.prod(array.shape) > MAX_CELLS:
        raise BattenError(f"an array of shape {array.shape} holds no points")
    if array.dtype.names and array.ndim == 1:
        names = list(array.dtype.names)
        check_width(len(names))
        return Table(names, [_widened(array[name]) for name in names])
    if not 1 <= array.ndim <= 3:
        raise BattenError(
            f"the array must have shape (points, dimension) or (curves, points, dimension); "
            f"got {array.shape}"
        )
    rows = array.reshape(-1, array.shape[-1] if array.ndim > 1 else 1)
    check_width(rows.shape[1])
    rows = rows.view(np.uint8) if rows.dtype.kind == "b" else rows
    table = Table([""] * rows.shape[1], [_widened(column) for column in rows.T])
    return stacked(table, [array.shape[1]] * len(array)) if array.ndim == 3 else table


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    if (
        is_bare(features, mark_closed=options.mark_closed)
        and len({line.points.shape for line in features}) == 1
    ):
        array = features[0].points if len(features) == 1 else np.stack([f.points for f in features])
    else:
        table = to_table(features, keep_order=options.keep_order, mark_closed=options.mark_closed)
        columns = list(map(_storable, table.columns))
        fields = [(name, one.dtype) for name, one in zip(table.names, columns, strict=True)]
        array = np.rec.fromarrays(columns, dtype=fields)
    # Through a buffer, because NumPy asks a real file for its position, which a pipe has not.
    buffer = io.BytesIO()
    np.save(buffer, array, allow_pickle=False)
    stream.write(buffer.getbuffer())


def _storable(column: Column) -> Column:
    """The format has no mask, so integers with blanks are floats, or text if those would round."""
    if np.ma.is_masked(column) and abs(as_numbers(column)[~blanks(column)]).max(initial=0) < _EXACT:
        return as_numbers(column)
    if not (np.ma.is_masked(column) or is_text(column)):
        return np.asarray(column)
    cells = as_text(column)
    if max(map(len, cells)) * len(cells) > MAX_CELLS:
        raise BattenError(
            "a NumPy array gives every cell of text the room of the longest, which here passes the "
            f"limit of {MAX_CELLS:,} characters; write Parquet or CSV"
        )
    return np.array(cells, np.str_)


def _load(data: bytes) -> Column:
    """Pickles are refused: loading one runs whatever code it holds."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return np.lib.format.read_array(io.BytesIO(data), allow_pickle=False)
    except (ValueError, TypeError, SyntaxError, TokenError, MemoryError, OverflowError) as error:
        cause = " ".join(str(error).split())[:120]
        raise BattenError(f"not a plain NumPy array, or one that is cut off ({cause})") from None


def _widened(column: Column) -> Column:
    kind = column.dtype.kind
    if column.ndim != 1 or kind not in "fiubMmUS":
        raise BattenError(f"a column must hold real numbers, times or text; got {column.dtype}")
    if kind == "U":
        codes = np.frombuffer(column.tobytes(), dtype=f"{column.dtype.byteorder}u4")
        if codes.max(initial=0) > sys.maxunicode:
            raise BattenError("the array's text is damaged: it is not Unicode")
    if kind == "S":
        return np.strings.decode(column, errors="replace")
    with np.errstate(all="ignore"):
        return column.astype(np.float64 if kind == "f" else column.dtype.newbyteorder("="))
