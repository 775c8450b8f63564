"""A large Parquet file, or a folder of them, in parts that each hold whole curves."""

import tempfile
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from batten.arrays import Ints
from batten.errors import BattenError
from batten.extras import needs_extra
from batten.formats.common.source import cause_of
from batten.formats.tables.parquet.arrow import flattened, plain_places, traits_of
from batten.formats.tables.parquet.file import refusing_damage
from batten.formats.tables.parquet.folders import files_in, keys_of
from batten.formats.tables.parquet.geometry import has_geometry
from batten.geometry.spline.curve_rows import CurveRows

with needs_extra("tables", "Parquet"):
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.parquet as pq

PART_ROWS = 1 << 18
_PARTS_A_SPILL = 4  # Each spill looks its ids up among all, so it should not be small.


class Partition(NamedTuple):
    """An Arrow table with the rows of some curves, one curve after another."""

    table: Any
    curves: CurveRows


class Survey(NamedTuple):
    """What must be known of the whole table before the first part.

    Attributes:
        ids, curves: Each id once, in the order of first appearance; and how many rows it has.
        scattered: Whether some curve has rows that are not neighbours.
    """

    ids: Any
    curves: CurveRows
    scattered: bool


class Dataset:
    """Files that are read as one table, with structs flattened and dictionaries decoded.

    Attributes:
        schema: With a column for each key in the names of Hive's folders, such as `id=1/`.
        traits: Of each column, by name, from the type that it has in the files.
        has_geometry: The files are GeoParquet, whose geometry is not among the columns.
    """

    def __init__(self, path: Path) -> None:
        self._files = files_in(path) if path.is_dir() else [path]
        self._keys = keys_of(self._files, path)
        schemas, self.rows = [], 0
        for name in self._files:
            with _opened(name) as file:
                stored = flattened(file.schema_arrow.empty_table()).schema
                schemas.append(pa.schema([_decoded(one) for one in stored]))
                self.has_geometry = has_geometry(file.schema_arrow)
                self.rows += file.metadata.num_rows
            if sorted(schemas[-1].names) != sorted(schemas[0].names):
                raise BattenError(f"{name} has other columns than {self._files[0]}")
        if not self.rows:
            raise BattenError(f"{path}: the table has no rows")
        try:
            schema = pa.unify_schemas(schemas, promote_options="permissive")
        except pa.ArrowException as error:
            raise BattenError(f"{path}: the columns do not make one table ({error})") from None
        fields = [schema.field(at) for at in ([] if self.has_geometry else plain_places(schema))]
        self._keys = self._keys.select(
            [key for key in self._keys.column_names if key not in schema.names]
        )
        self.schema = pa.schema([*fields, *self._keys.schema])
        self.traits = {one.name: traits_of(one.type) for one in [*self._keys.schema, *stored]}

    def batches(self, names: Sequence[str]) -> Iterator[Any]:
        """Arrow tables of just these columns, which hold all rows in the order of the files."""
        return self._tables(names, PART_ROWS)

    def survey(self, by: str, advance: Callable[[int], None]) -> Survey:
        """Read the ids alone."""
        tally, start = _Tally(), 0
        for table in self.batches([by]):
            missing = pc.index(pc.is_null(table[by], nan_is_null=True), True).as_py()
            if missing >= 0:
                raise BattenError(
                    f"row {start + missing + 1} has no {by!r}, so it belongs to no curve; "
                    "give it one, or drop the row"
                )
            tally.add(_keys(table[by]))
            start += len(table)
            advance(len(table))
        ids, counts = tally.total()
        return Survey(ids, CurveRows.of(counts), tally.runs > len(ids))

    def parts(
        self, by: str, survey: Survey, advance: Callable[[int], None]
    ) -> Generator[Partition, None, None]:
        """The curves in the order of their first rows. `advance` hears of spilled rows."""
        numbers = np.unique(survey.curves.firsts // PART_ROWS, return_inverse=True)[1]
        parts = CurveRows.of(np.bincount(numbers))
        if survey.scattered:
            tables = self._gathered(by, survey.ids, numbers, advance)
        else:
            tables = self._cut(np.diff(survey.curves.offsets[parts.offsets]).tolist())
        for number, table in enumerate(tables):
            yield Partition(table, CurveRows.of(survey.curves.counts[parts.rows(number)]))

    def _cut(self, sizes: list[int]) -> Iterator[Any]:
        tables, waiting = self._tables(self.schema.names, PART_ROWS), self.schema.empty_table()
        for size in sizes:
            while len(waiting) < size:
                waiting = pa.concat_tables([waiting, next(tables)])
            yield waiting.slice(0, size)
            waiting = waiting.slice(size)

    def _gathered(
        self, by: str, ids: Any, numbers: Ints, advance: Callable[[int], None]
    ) -> Iterator[Any]:
        """Deal the rows out to their parts, in a nameless file that no failure leaves behind."""
        homes, written = defaultdict(list), 0
        ranked = self.schema.append(pa.field("rank", pa.int32()))
        with _spilling(), tempfile.TemporaryFile() as spill:
            with pa.ipc.new_file(spill, ranked) as writer:
                for table in self._tables(self.schema.names, _PARTS_A_SPILL * PART_ROWS):
                    ranks = pc.index_in(_keys(table[by]), ids)
                    table = table.append_column(ranked.field(-1), ranks)
                    for number, batch in _dealt(table, numbers[ranks.to_numpy()]):
                        writer.write_batch(batch)
                        homes[number].append(written)
                        written += 1
                    advance(len(table))
            reader = pa.ipc.open_file(spill)
            for number in sorted(homes):
                table = pa.Table.from_batches([reader.get_batch(at) for at in homes[number]])
                order = pc.sort_indices(table.column(-1))  # Which is stable.
                yield table.remove_column(len(self.schema)).take(order)

    def _tables(self, names: Sequence[str], rows: int) -> Iterator[Any]:
        schema = pa.schema([self.schema.field(name) for name in names])
        keys = [name for name in names if name in self._keys.column_names]
        for number, path in enumerate(self._files):
            with _opened(path) as file:
                stored = [name for name in names if name not in keys]
                for batch in filter(len, file.iter_batches(rows, columns=stored)):
                    flat = flattened(batch)
                    columns = [
                        pa.repeat(self._keys[name][number], len(batch))
                        if name in keys
                        else flat[name]
                        for name in names
                    ]
                    yield pa.table(columns, names=list(names)).cast(schema)


class _Tally:
    """Counts the rows of each id, in memory that grows with the ids and not with the rows."""

    def __init__(self) -> None:
        self.runs, self._last = 0, None
        self._ids: list[Any] = []
        self._counts: list[Ints] = []

    def add(self, ids: Any) -> None:
        encoded = ids.dictionary_encode()
        codes = encoded.indices.to_numpy()
        self.runs += np.count_nonzero(np.diff(codes)) + (ids[0] != self._last)
        self._last = ids[-1]
        self._ids.append(encoded.dictionary)
        self._counts.append(np.bincount(codes))
        if sum(map(len, self._ids[1:])) > len(self._ids[0]):
            self.total()

    def total(self) -> tuple[Any, Ints]:
        encoded = pa.concat_arrays(self._ids).dictionary_encode()
        counts = np.bincount(encoded.indices.to_numpy(), np.concatenate(self._counts))
        self._ids, self._counts = [encoded.dictionary], [counts.astype(np.int64)]
        return self._ids[0], self._counts[0]


def _keys(ids: Any) -> Any:
    """Ids that Arrow can hash: a UUID only as its bytes."""
    array = ids.combine_chunks()
    return array.storage if isinstance(array, pa.ExtensionArray) else array


def _dealt(table: Any, numbers: Ints) -> Iterator[tuple[int, Any]]:
    """The rows of each part, in their order."""
    table, parts = (
        table.take(np.argsort(numbers, kind="stable")),
        CurveRows.of(np.bincount(numbers)),
    )
    for number in np.flatnonzero(parts.counts).tolist():
        for batch in table[parts.rows(number)].to_batches():
            yield number, batch


def _decoded(field: Any) -> Any:
    kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
    # Few of Arrow's functions take views.
    return pa.field(field.name, pa.large_string() if pa.types.is_string_view(kind) else kind)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        with path.open("rb") as stream, refusing_damage():
            # With a buffer, a row group is read as it is needed, however large it is.
            yield pq.ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False)
    except OSError as error:
        raise BattenError(f"cannot read {path}: {cause_of(error)}") from error
    except BattenError as error:
        raise BattenError(f"{path}: {error.message.marked}") from None


@contextmanager
def _spilling() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BattenError(
            f"cannot gather each curve's rows in {tempfile.gettempdir()}: {cause_of(error)}; "
            "set TMPDIR to a folder with room for the table"
        ) from error
