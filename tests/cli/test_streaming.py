"""Parquet files in parts give what they give whole."""

import io
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import batten
from batten.formats.tables.parquet import partitions
from batten.formats.tables.parquet.file import table_writer
from batten.jobs.resample import driver
from batten.jobs.resample.report import Report
from tests.fleets import assert_same_lines, fleet_table, with_cell

STREAM = "resample in.parquet --by id"
WHOLE = f"{STREAM} --split-gap 1e9"  # Which cuts nothing, but has the file read at once.


@pytest.fixture(autouse=True)
def _small_parts(monkeypatch):
    monkeypatch.setattr(partitions, "PART_ROWS", 37)
    monkeypatch.setattr(driver, "MOST_SAMPLES", 50)


def assert_routes_agree(cli, options, ending="parquet"):
    assert cli(f"{STREAM} {options} -o parts.{ending}").status == 0
    assert cli(f"{WHOLE} {options} -o whole.{ending}").status == 0
    assert_same_lines(batten.read(f"parts.{ending}"), batten.read(f"whole.{ending}"))
    if ending == "parquet":
        assert pq.read_schema("parts.parquet").names == pq.read_schema("whole.parquet").names


@pytest.mark.parametrize("scattered", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        "--step 2 --with distance",
        "-n 6 --closed",
        "-n 4 --with curvature,tangent --degree 2",
        "--time stamp --spacing time --step 0.7",
        "-n 4 --spline control-polygon --degree 2",
    ],
)
def test_the_rows_are_those_of_the_whole_file(cli, scattered, options):
    pq.write_table(fleet_table(30, scattered=scattered), "in.parquet", row_group_size=23)
    assert_routes_agree(cli, options)


def test_text_ids_names_that_clash_and_csv(cli):
    table = fleet_table(20, scattered=True, ids=[f"van, {n}" for n in range(20)])
    table = table.set_column(0, "id", table["id"].dictionary_encode())
    table = table.append_column("distance", table["t"]).append_column("curve", table["gear"])
    pq.write_table(table, "in.parquet", row_group_size=23)
    assert_routes_agree(cli, "--step 3 --with distance")
    assert_routes_agree(cli, "--step 3 --with distance", "csv")


@pytest.mark.skipif(not hasattr(pa, "uuid"), reason="this pyarrow has no UUIDs")
def test_uuids_as_ids(cli):
    table = fleet_table(20, scattered=True)
    ids = pa.array([number.to_bytes(16) for number in table["id"].to_pylist()], pa.uuid())
    pq.write_table(table.set_column(0, "id", ids), "in.parquet")
    assert_routes_agree(cli, "-n 3")
    assert pq.read_table("parts.parquet")["curve"].type == pa.uuid()


def test_near_and_far_points_on_the_ground(cli):
    table = fleet_table(20, scattered=True)
    scale = np.where(table["id"].to_numpy() % 4, 1e-5, 1e-2)
    for place, name in (1, "lon"), (2, "lat"):
        table = table.set_column(place, name, pa.array(table[place].to_numpy() * scale))
    pq.write_table(table.select(["id", "lon", "lat", "driver", "speed"]), "in.parquet")
    assert_routes_agree(cli, "-n 5 --with distance")


def test_types_are_kept_and_do_not_vary(cli):
    table = fleet_table(30, scattered=False)
    table = table.set_column(5, "when", table["when"].cast(pa.timestamp("ns", "Europe/Oslo")))
    pq.write_table(with_cell(with_cell(table, "lane_id", 200, None), "gear", 3, None), "in.parquet")
    assert_routes_agree(cli, "-n 5")
    result = pq.read_table("parts.parquet")
    types = [result[name].type for name in ("curve", "stamp", "lane_id", "when")]
    assert types == [pa.int32(), pa.int64(), pa.int64(), table["when"].type]
    assert result["curve"].unique() == table["id"].unique()
    assert pq.read_table("whole.parquet")["curve"].to_pylist() == result["curve"].to_pylist()


def test_a_folder_is_read_in_the_order_of_its_numbers(cli):
    table = fleet_table(20, scattered=True)
    pq.write_table(table, "in.parquet")
    Path("log").mkdir()
    for number, batch in enumerate(table.to_batches(12)):
        pq.write_table(pa.table(batch), f"log/part.{number}.parquet")
    Path("log/_SUCCESS").touch()
    assert cli("resample log --by id -n 3").cells == cli(f"{STREAM} -n 3").cells
    cli("resample log --by id -n 3 -o log/out.parquet").fails(2, "outside log")
    pq.write_table(table.drop_columns("t"), "log/more.parquet")
    cli("resample log --by id -n 3").fails(1, "has other columns")


@pytest.mark.parametrize("scattered", [False, True])
def test_a_bad_curve_stops_the_run_or_is_listed(cli, scattered):
    table = fleet_table(30, scattered=scattered)
    bad, row = table["id"][-3].as_py(), len(table) - 3
    table = pa.concat_tables([with_cell(table, "x", row, None), with_cell(table[:1], "id", 0, 99)])
    pq.write_table(table, "in.parquet")
    Path("out.parquet").write_text("old")
    before = sorted(Path().iterdir())
    cli(f"{STREAM} --step 1 -o out.parquet").fails(1, f"curve '{bad}': ")
    assert (sorted(Path().iterdir()), Path("out.parquet").read_text()) == (before, "old")

    skipped, lone = cli(f"{STREAM} --step 1 -o out.parquet --errors skip").err[:2]
    assert skipped.startswith(f"note: skipped curve '{bad}': ")
    assert lone.endswith("one point makes no curve: curve '99'")
    assert set(pq.read_table("out.parquet")["curve"].to_pylist()) == set(range(30)) - {bad}


def test_what_cannot_be_streamed_is_refused(cli, monkeypatch):
    table = fleet_table(9, scattered=True)
    pq.write_table(table, "in.parquet")
    cli(f"{STREAM} -n 3 --errors ignore").fails(2, "--errors must be")
    cli(f"{STREAM} -n 3 --angles yaw").fails(2, "--angles names")
    cli(f"{STREAM} -n 3 --workers 0").fails(2, "--workers must be")
    cli(f"{STREAM} -n 3 --workers 1 --scheduler 127.0.0.1:1").fails(2, "not both")
    cli(f"{STREAM} -n 3 --workers 2 -o out.svg").fails(2, "write only Parquet")
    cli("resample waypoints.csv -n 3 --workers 2").fails(2, "need Parquet")
    cli(f"{STREAM} -n 3 --columns x,driver").fails(1, "not numbers")
    cli("resample in.parquet --by van -n 3").fails(1, "'van'")
    with monkeypatch.context() as patch:
        patch.setattr(tempfile, "tempdir", "absent")
        cli(f"{STREAM} -n 3 -o out.parquet").fails(1, "TMPDIR")
    pq.write_table(with_cell(table, "id", 41, None), "in.parquet")
    cli(f"{STREAM} -n 3").fails(1, "row 42 has no 'id'")
    cli(f"{WHOLE} -n 3").fails(1, "row 42, column 1 ('id'): the row has no id")
    pq.write_table(table[:0], "in.parquet")
    cli(f"{STREAM} -n 3").fails(1, "no rows")
    Path("in.parquet").write_bytes(b"PAR1 and no more")
    cli(f"{STREAM} -n 3").fails(1, "cut off")


@pytest.mark.parametrize("ending", ["SIGTERM", "SIGHUP"])
def test_a_run_that_is_told_to_end_leaves_nothing(cli, monkeypatch, ending):
    pq.write_table(fleet_table(30, scattered=True), "in.parquet")
    before, during = sorted(Path().iterdir()), []

    def end(*_, **__):
        during.extend(Path().iterdir())
        os.kill(os.getpid(), getattr(signal, ending))

    monkeypatch.setattr(Report, "finish", end)
    assert cli(f"{STREAM} -n 3 -o out.parquet").status == 130
    assert len(during) > len(before)
    assert sorted(Path().iterdir()) == before


def test_streaming_needs_neither_dask_nor_pandas(cli):
    pq.write_table(fleet_table(9, scattered=True), "in.parquet")
    Path("absent").mkdir()
    for name in "dask", "distributed", "pandas":
        Path(f"absent/{name}.py").write_text("raise ImportError")
    code = (
        "import sys; sys.path.insert(0, 'absent'); import batten.cli; sys.exit(batten.cli.main())"
    )
    arguments = f"{STREAM} -n 3 -o out.parquet".split()
    subprocess.run([sys.executable, "-c", code, *arguments], check=True)
    assert pq.read_metadata("out.parquet").num_rows == 27


def test_parquet_that_fails_in_a_pipe_has_no_footer():
    stream, table = io.BytesIO(), fleet_table(3, scattered=False)
    with suppress(KeyError), table_writer(stream, table.schema, "parquet", utc=False) as write:
        write(table)
        raise KeyError
    assert stream.getvalue().startswith(b"PAR1")
    with pytest.raises(pa.ArrowInvalid):
        pq.read_table(stream)


@pytest.mark.parametrize(("names", "cell"), [("x,y", ""), ("x,y", "inf"), ("lon,lat", "999")])
def test_a_bad_cell_of_text_skips_its_curve(cli, names, cell):
    Path("in.csv").write_text(f"van,{names}\na,0,0\nb,0,{cell}\na,1e-4,0\nb,1,1\nc,0,0\nc,0,1\n")
    cli("resample in.csv --by van -n 2").fails(1, "line 3")
    run = cli("resample in.csv --by van -n 2 --errors skip")
    assert run.cells["curve"] == [*"aacc"]
    assert [line[:25] for line in run.err] == ["note: skipped curve 'b': "]


def test_a_stream_of_loops_says_that_the_table_does_not(cli):
    pq.write_table(pa.table({"id": [1] * 3, "x": [0, 4, 0], "y": [0, 0, 3]}), "loop.parquet")
    (note,) = cli("resample loop.parquet --by id --closed -n 6 -o out.csv").err
    assert "does not say that a curve is closed" in note
