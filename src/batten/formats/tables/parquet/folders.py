"""A folder of Parquet files, as Spark, Dask and pyarrow write a table."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from batten.errors import BattenError
from batten.extras import needs_extra
from batten.formats.common.source import PARQUET_ENDINGS
from batten.formats.tables.cells import id_column
from batten.formats.tables.parquet.arrow import as_array

with needs_extra("tables", "Parquet"):
    import pyarrow as pa

_NULL = "__HIVE_DEFAULT_PARTITION__"


def files_in(folder: Path) -> list[Path]:
    """With part.2 before part.10, and without the files that writers mark as not data."""
    files = [
        file
        for file in folder.rglob("*")
        if file.suffix.lower() in PARQUET_ENDINGS
        and file.is_file()
        and not any(name.startswith((".", "_")) for name in file.relative_to(folder).parts)
    ]
    if not files:
        raise BattenError(f"the folder {folder} holds no .parquet file")
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(24), str(file)))


def keys_of(files: Sequence[Path], folder: Path) -> Any:
    """An Arrow table with a row for each file, from folders named as Hive names them: `id=1`."""
    rows = [_keys(file.relative_to(folder).parts[:-1]) for file in files]
    columns = {}
    for key in dict.fromkeys(key for row in rows for key in row):
        cells = [row.get(key, "").replace(_NULL, "") for row in rows]
        values = as_array(id_column(cells, decimals=True))
        columns[key] = values.take([at if cell else None for at, cell in enumerate(cells)])
    return pa.table(columns)


def with_keys(parts: Sequence[Any], keys: Any) -> Any:
    """The files' tables as one, with a column for each of their keys that they do not hold."""
    if len({frozenset(part.column_names) for part in parts}) > 1:
        raise BattenError("the files in the folder do not all have the same columns")
    table = pa.concat_tables(parts, promote_options="permissive")
    files = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    for name in keys.column_names:
        if name not in table.column_names:
            table = table.append_column(name, keys[name].take(files))
    return table


def _keys(folders: Sequence[str]) -> dict[str, str]:
    pairs = (name.split("=", 1) for name in folders if "=" in name)
    return {unquote(key): unquote(value) for key, value in pairs}
