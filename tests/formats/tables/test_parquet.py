from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, BattenWarning
from batten.formats.tables.parquet.partitions import Dataset
from tests.formats.files import POINTS


def test_the_types_of_a_data_frame(tmp_path):
    frame = pd.DataFrame(POINTS.astype(np.float32), columns=["x", "y"])
    frame["when"] = pd.date_range("2024-05-01T12:00+02:00", periods=4, freq="h")
    frame["kind"] = pd.Categorical(["a", "b", None, "a"])
    frame["pulse"] = pd.array([60, None, 62, 63], dtype="Int16")
    frame["price"] = [Decimal("1.25")] * 4
    frame.to_parquet(tmp_path / "a.parquet")
    (feature,) = batten.read(tmp_path / "a.parquet")
    assert_array_equal(feature.points, POINTS, strict=True)
    assert feature.columns["when"][0] == np.datetime64("2024-05-01T10:00")
    assert feature.columns["kind"].tolist() == ["a", "b", "", "a"]
    assert_array_equal(feature.columns["pulse"], [60, np.nan, 62, 63])
    assert feature.columns["price"][0] == 1.25


def test_a_nested_column_is_noted_and_a_null_coordinate_refused(tmp_path):
    pq.write_table(pa.table({"x": [0, 1], "y": [0, None], "tags": [[1], []]}), tmp_path / "a.pq")
    with (
        pytest.warns(BattenWarning, match="tags"),
        pytest.raises(BattenError, match="row 2, column 2"),
    ):
        batten.read(tmp_path / "a.pq")


def test_every_type_comes_out_as_it_went_in(tmp_path):
    numbers = pa.array([1, None, 3, 4])
    kinds = [
        pa.int8(),
        pa.uint64(),
        pa.bool_(),
        pa.duration("s"),
        pa.timestamp("ms", "Europe/Berlin"),
    ]
    columns = {str(kind): numbers.cast(kind) for kind in [*kinds, pa.large_string()]}
    columns["category"] = pa.array(["b", None, "a", "b"]).dictionary_encode()
    columns["day"] = numbers.cast(pa.int32()).cast(pa.date32())
    columns["clock"] = numbers.cast(pa.time64("us"))
    columns["curve"] = pa.array([Decimal(10**30 + n // 2) for n in range(4)], pa.decimal128(38))
    pq.write_table(pa.table({"x": POINTS[:, 0], "y": POINTS[:, 1], **columns}), tmp_path / "a.pq")
    lines = batten.read(tmp_path / "a.pq")
    assert [one.name for one in lines] == [str(10**30), str(10**30 + 1)]
    assert lines[0].traits["category"].held
    batten.write(tmp_path / "b.pq", lines)
    before, after = (pq.read_table(tmp_path / name) for name in ("a.pq", "b.pq"))
    assert (after.schema, after.to_pylist()) == (before.schema, before.to_pylist())


@pytest.mark.parametrize("cells", [[{"y": y, "x": x} for x, y in POINTS], POINTS.tolist()])
def test_a_nested_position(tmp_path, cells):
    pq.write_table(pa.table({"speed": [1] * 4, "load": [2] * 4, "pos": cells}), tmp_path / "a.pq")
    assert_array_equal(batten.read(tmp_path / "a.pq")[0].points, POINTS)


def test_the_keys_of_folders_are_columns(tmp_path):
    cells = [{"x": x, "y": y} for x, y in POINTS]
    table = pa.table({"pos": cells, "car": [2, 2, 10, 10], "town": ["a/b", "a/b", None, None]})
    pq.write_to_dataset(table, tmp_path, partition_cols=["car", "town"])
    dataset = Dataset(tmp_path)
    assert pa.concat_tables(dataset.batches(dataset.schema.names)).equals(table.flatten())
    assert [len(one) for one in dataset.batches(["car"])] == [2, 2]
