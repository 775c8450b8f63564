"""A table means the same in memory, in a file and in a folder."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely
from numpy.testing import assert_allclose

import batten

POINTS = [(0.0, 0.0), (3.0, 4.0), (6.0, 8.0)]
SOUTH_WEST = {"lat": [8.0, 8.1], "N/S": "S", "lon": [5.0, 5.1], "E/W": "W", "id": 1}


def test_objects_survive_beside_dates_in_text():
    held = {"on": [True, None, False], "price": [Decimal("1.10")] * 3, "raw": [b"\xff", b"a", b"b"]}
    frame = pd.DataFrame(POINTS, columns=["x", "y"]).assign(**held)
    frame["time"] = [f"18.03.2025 09:00:0{second}" for second in range(3)]
    result = batten.resample(frame, 3)
    assert result["time"].dtype.kind == "M"
    assert result[list(held)].to_dict("list") == held


@pytest.mark.parametrize(
    "cells", [[{"x": x, "y": y} for x, y in POINTS], shapely.to_wkb(shapely.points(POINTS))]
)
def test_a_position_in_objects(cells):
    frame = pd.DataFrame({"speed": [1.5, 2.5, 9.5], "load": [7.5, 1.5, 2.5], "pos": cells})
    assert_allclose(batten.resample(frame, 3, units="m").iloc[:, :2], POINTS, atol=1e-9)


def test_an_arrow_table_from_geoparquet(tmp_path):
    line = batten.Feature(POINTS, properties={"lanes": 2, "width": 7.5})
    batten.write(tmp_path / "a.geoparquet", line)
    result = batten.resample(pq.read_table(tmp_path / "a.geoparquet"), 2)
    assert result.select(["x", "y", "lanes"]).to_pydict() == {
        "x": [0, 6],
        "y": [0, 8],
        "lanes": [2, 2],
    }


def test_hemispheres_that_are_not_applied_are_noted():
    with pytest.warns(batten.BattenWarning, match="only carried"):
        batten.resample_frame(pd.DataFrame(SOUTH_WEST), 2, by="id")


def test_a_folder_is_read_as_a_file_is(tmp_path):
    folder, target = tmp_path / "log", tmp_path / "out.csv"
    pq.write_to_dataset(pa.table(pd.DataFrame(SOUTH_WEST)), folder, partition_cols=["id"])
    batten.resample(folder, 2, by="id", output=target)
    for (line,) in batten.read(folder, by="id"), batten.read(target):
        assert line.name == "1"
        assert_allclose(line.points, [(-5, -8), (-5.1, -8.1)])


def test_a_date_and_a_time_that_parquet_holds_as_text(tmp_path):
    times = {"date": ["2025-03-18", "2025-03-19"], "time": ["23:59:50", "00:00:10"]}
    pq.write_table(pa.table({"x": [0, 1], "y": [0, 1], **times}), tmp_path / "a.parquet")
    (line,) = batten.resample(tmp_path / "a.parquet", 3, time="time", spacing="time")
    assert line.columns["time"][1] == pd.Timestamp("2025-03-19")


def test_samples_at_levels_have_those_very_values():
    levels = [0.1, 0.25, 0.3, 0.7, 0.9]
    assert batten.resample([(0, 0), (0.4, 1), (1, 0)], at={"x": levels})[:, 0].tolist() == levels


def test_a_stack_stays_one_only_with_a_count():
    stack = np.array([POINTS, POINTS])
    assert batten.resample(stack, 5).shape == (2, 5, 2)
    assert isinstance(batten.resample(stack, step=2.5), list)


def test_a_date_among_the_properties_is_written_without_quotes(tmp_path):
    line = batten.Feature(POINTS, properties={"built": pd.Timestamp("2025-03-18 09:00")})
    batten.write(tmp_path / "a.geoparquet", line)
    assert pq.read_table(tmp_path / "a.geoparquet")["built"].to_pylist() == ["2025-03-18T09:00:00"]
