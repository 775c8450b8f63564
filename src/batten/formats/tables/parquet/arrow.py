"""Arrow's columns to those of a feature, and back to the types that they had."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from batten.errors import warn
from batten.extras import needs_extra
from batten.features.columns import PLAIN, Column, Traits
from batten.formats.tables.cells import blanks, is_text, masked, text_column
from batten.formats.tables.records import component_names
from batten.formats.tables.table import Table, check_width

with needs_extra("tables", "Parquet"):
    import pyarrow as pa
    import pyarrow.compute as pc

_MISFITS = (pa.ArrowInvalid, pa.ArrowNotImplementedError, pa.ArrowTypeError, ValueError)


def from_arrow(arrow: Any) -> Table:
    """The columns of an Arrow table or batch that hold numbers, times or text, however deep."""
    flat = flattened(arrow, lists=True)
    plain = flat.select(plain_places(flat.schema))
    check_width(plain.num_columns)
    # A data frame without names numbers its columns.
    names = ["" if name.isdecimal() else name for name in plain.column_names]
    traits = dict(enumerate(map(traits_of, plain.schema.types)))
    return Table(names, [as_column(values) for values in plain.columns], traits=traits)


def to_arrow(table: Table) -> Any:
    """A table as pyarrow holds it."""
    columns = [as_array(one, table.traits_at(place)) for place, one in enumerate(table.columns)]
    return pa.table(columns, names=table.names)


def flattened(arrow: Any, *, lists: bool = False) -> Any:
    """With a column for each field of a struct, `pos.x`; and for lists of two or three numbers."""
    table = arrow if isinstance(arrow, pa.Table) else pa.Table.from_batches([arrow])
    while any(map(pa.types.is_struct, table.schema.types)):
        table = table.flatten()
    if not lists or not any(map(is_list, table.schema.types)):
        return table
    pairs = zip(table.column_names, table.columns, strict=True)
    names, columns = zip(*(one for pair in pairs for one in _components(*pair)), strict=True)
    return pa.table(list(columns), names=names)


def is_list(kind: Any) -> bool:
    return isinstance(
        kind, pa.ListType | pa.LargeListType | pa.FixedSizeListType
    ) and not pa.types.is_map(kind)


def _components(name: str, values: Any) -> Iterator[tuple[str, Any]]:
    if is_list(values.type) and pa.types.is_floating(values.type.value_type):
        lengths = pc.unique(pc.list_value_length(values)).drop_null().to_pylist()
        if len(lengths) == 1 and (names := component_names(name, lengths[0])):
            yield from ((one, pc.list_element(values, axis)) for axis, one in enumerate(names))
            return
    yield name, values


def plain_places(schema: Any) -> list[int]:
    """Where the columns of numbers, times or text are, with a note for any others."""
    plain = [not (pa.types.is_nested(kind) or "binary" in str(kind)) for kind in schema.types]
    if others := [name for name, keep in zip(schema.names, plain, strict=True) if not keep]:
        warn(f"the columns {others} hold neither numbers, times nor text, and are left out")
    return [place for place, keep in enumerate(plain) if keep]


def traits_of(kind: Any) -> Traits:
    """What an Arrow type says of its column. Decimals with no fraction are ids."""
    coded = pa.types.is_dictionary(kind)
    values = kind.value_type if coded else kind
    zone = (values.tz or "") if pa.types.is_timestamp(values) else ""
    return Traits(held=coded or _is_whole_decimal(values), zone=zone, arrow_type=kind)


def as_column(values: Any) -> Column:
    """Any Arrow array as a feature's column. A time of day is a duration from midnight."""
    if pa.types.is_dictionary(values.type):
        return _decoded(values)
    kind = values.type
    if _is_whole_decimal(kind):
        with suppress(pa.ArrowInvalid):
            return as_column(values.cast(pa.int64()))
    elif pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return _as_numpy(values.cast(pa.float64(), safe=False))
    elif pa.types.is_integer(kind) or pa.types.is_boolean(kind):
        if not values.null_count:
            return _as_numpy(values)
        zero = pa.scalar(0).cast(kind)
        return masked(_as_numpy(values.fill_null(zero)), _as_numpy(values.is_null()))
    elif pa.types.is_time(kind):
        return _as_numpy(values.cast(_counts(kind)).cast(pa.int64()).cast(pa.duration(kind.unit)))
    elif pa.types.is_temporal(kind) and not pa.types.is_interval(kind):
        return _as_numpy(values)
    return text_column(["" if cell is None else str(cell) for cell in values.to_pylist()])


def _decoded(values: Any) -> Column:
    """Each category is converted once, so that a long text is not copied for every row."""
    coded = values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values
    blank = [pa.nulls(1, coded.type.value_type)] if coded.null_count else []
    categories = as_column(pa.concat_arrays([coded.dictionary, *blank]))
    return categories[_as_numpy(coded.indices.cast(pa.int64()).fill_null(len(categories) - 1))]


def as_array(column: Column, traits: Traits = PLAIN) -> Any:
    """A column as Arrow holds it: in the type that it came with, if that still holds each value."""
    kind, values = traits.arrow_type, np.asarray(column)
    if values.dtype.kind in "Mm" and np.datetime_data(values.dtype)[0] not in (
        "s",
        "ms",
        "us",
        "ns",
    ):
        values = values.astype(f"{values.dtype.kind}8[s]")
    # With no type to go back to, NaN and empty text are values.
    nulls = blanks(column) if kind is not None or values.dtype.kind in "biuMm" else None
    if values.dtype.kind == "f" and not traits.held:
        nulls = None
    array = pa.array(values, pa.string() if is_text(values) else None, mask=nulls)
    if values.dtype.kind == "M" and traits.zone:
        array = array.cast(pa.timestamp(array.type.unit, traits.zone))
    if kind is not None:
        with suppress(*_MISFITS):
            return _restored(array, kind)
    return array


def _restored(array: Any, kind: Any) -> Any:
    if pa.types.is_dictionary(kind):
        return _restored(array, kind.value_type).dictionary_encode().cast(kind)
    if pa.types.is_time(kind):
        ticks = array.cast(pa.duration(kind.unit)).cast(pa.int64())
        restored = ticks.cast(_counts(kind)).cast(kind)
        restored.validate(full=True)
        return restored
    restored = array.cast(kind)
    # Some casts round without complaint.
    if not is_text(_known(array[:0])) and not np.array_equal(_known(restored), _known(array)):
        raise ValueError
    return restored


def _known(array: Any) -> Column:
    column = as_column(array)
    return np.asarray(column)[~blanks(column)]


def _counts(kind: Any) -> Any:
    return pa.int32() if pa.types.is_time32(kind) else pa.int64()


def _is_whole_decimal(kind: Any) -> bool:
    return bool(pa.types.is_decimal(kind) and kind.scale == 0)


def _as_numpy(values: Any) -> Column:
    column: Column = values.to_numpy(zero_copy_only=False)
    return column if column.flags.writeable else column.copy()
