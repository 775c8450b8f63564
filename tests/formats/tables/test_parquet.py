from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, BattenWarning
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
