"""Every way to the driver gives the same rows, the same types and the same notes."""

import warnings
from functools import partial

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pandas.testing import assert_frame_equal

import batten
from batten.cli import main
from batten.formats.tables.parquet import partitions
from batten.messages import as_flag, named
from tests.fleets import fleet_table

SAMPLINGS = [{"count": 5}, {"step": 2.5}, {"max_step": 3.0, "keep_nodes": True}, {"flatten": 0.05}]
CURVES = [
    {},
    {"closed": True},
    {"method": "uniform"},
    {"degree": 2},
    {"spline": "catmull-rom", "alpha": 0.5},
    {"time": "stamp"},
    {"time": "elapsed", "spline": "monotone"},
]
COLUMNS = [{}, {"measures": ("distance", "heading")}, {"hold": ("gear",), "angles": ("yaw",)}]


def log_of(seed, *, scattered, geographic):
    """Curves with a column of every type; then one with a loop, one point alone, and a bad one."""
    rng = np.random.default_rng(seed)
    frame = fleet_table(6, scattered=scattered, seed=seed).to_pandas()
    odd = np.vstack([batten.example("haron-2"), [(1, 1), (0, 0), (1, np.nan), (2, 0)]])
    extra = frame.iloc[: len(odd)].assign(x=odd[:, 0], y=odd[:, 1], id=[*[7] * 7, 8, 9, 9, 9])
    extra["stamp"] = frame["stamp"].max() + 10**9 * np.arange(len(odd))
    frame = pd.concat([frame, extra], ignore_index=True)
    frame = frame.assign(
        id=frame["id"].astype(np.int32),
        when=frame["when"].dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"),
        elapsed=pd.to_timedelta(frame["stamp"] - frame["stamp"].min()),
        lane_id=frame["lane_id"].astype("Int16").mask(rng.random(len(frame)) < 0.2),
        braking=frame["gear"] < 2,
        mode=pd.Categorical(rng.choice(["walk", "ride"], len(frame))),
        # Only the first curve shows that these are degrees.
        yaw=rng.uniform(0, 3, len(frame)) * np.where(frame["id"] == frame["id"][0], 100, 1),
    )
    if geographic:
        frame = frame.assign(x=10 + 1e-5 * frame["x"], y=50 + 1e-5 * frame["y"])
        frame = frame.rename(columns={"x": "lon", "y": "lat"})
    return frame


def noting(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call()
    return result, {one.message.message.spelled(as_flag) for one in caught}


def comparable(result):
    """As pandas holds an Arrow table, with the id last under one name, and in its order."""
    table = pa.table(result.to_arrow() if isinstance(result, pl.DataFrame) else result)
    plain = [name for name in table.column_names if not name.startswith("__")]
    table = table.select(plain).rename_columns([*plain[:-1], "curve"])
    frame = table.replace_schema_metadata().to_pandas(
        types_mapper={pa.int16(): pd.Int16Dtype()}.get
    )
    frame["mode"] = frame["mode"].cat.set_categories(["ride", "walk"])
    return frame.sort_values("curve", kind="stable", ignore_index=True)


@pytest.mark.parametrize("seed", range(len(CURVES)))
def test_every_route_agrees(tmp_path, capsys, monkeypatch, seed):
    monkeypatch.setattr(partitions, "PART_ROWS", 17)
    rng = np.random.default_rng(seed)
    scattered, geographic = rng.random(2) < 0.5
    options = {"by": "id", "errors": "skip"} | CURVES[seed]
    options |= SAMPLINGS[seed % len(SAMPLINGS)] | COLUMNS[seed % len(COLUMNS)]
    frame = log_of(seed, scattered=scattered, geographic=geographic)
    source, target = tmp_path / "in.parquet", tmp_path / "out.parquet"
    frame.to_parquet(source)
    flags = " ".join(as_flag(named(*pair)) for pair in options.items()).split()

    def command(*more):
        assert main(["resample", str(source), *flags, *more, "-o", str(target)]) == 0
        notes = capsys.readouterr().err.splitlines()
        notes = [note for note in notes if "--mark-closed" not in note]  # That is of the file.
        return pq.read_table(target), {note.removeprefix("note: ") for note in notes}

    def by_file():
        batten.write(target, batten.resample(source, **options))
        return pq.read_table(target)

    def by_dask():
        return batten.resample(dd.from_pandas(frame, npartitions=3), **options).compute(
            scheduler="sync"
        )

    stream, notes = command()
    assert any("skipped curve '9'" in note for note in notes)
    assert any("one point makes no curve: curve '8'" in note for note in notes)
    routes = {
        "the whole file": command("--split-gap", "1e9"),
        "a path": noting(by_file),
        "pandas": noting(partial(batten.resample, frame, **options)),
        "Arrow": noting(partial(batten.resample, pq.read_table(source), **options)),
        "Polars": noting(partial(batten.resample, pl.read_parquet(source), **options)),
        "Dask": noting(by_dask),
    }
    for route, (result, said) in routes.items():
        assert_frame_equal(comparable(result), comparable(stream), check_exact=True, obj=route)
        assert said == notes, route


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table, dict])
def test_an_angle_has_one_unit_in_a_column(kind):
    table = kind({"id": [1, 1, 2, 2], "x": [0, 1, 0, 1], "y": [0] * 4, "yaw": [1, 6, 90, 180]})
    result = batten.resample(table, 3, by="id", angles="yaw")
    assert type(result) is type(table)
    np.testing.assert_allclose(np.array(result["yaw"]), [1, 3.5, 6, 90, 135, 180])


def test_a_dask_frame_settles_its_columns_over_all_partitions():
    frame = pd.DataFrame({"id": [1, 1, 2, 2], "x": [0, 1, 0, 1], "y": 0, "yaw": [1.0, 6, 90, 180]})
    lazy = batten.resample(dd.from_pandas(frame, npartitions=4), 3, by="id", angles="yaw")
    assert sorted(lazy.compute(scheduler="sync")["yaw"].round(9)) == [1, 3.5, 6, 90, 135, 180]
