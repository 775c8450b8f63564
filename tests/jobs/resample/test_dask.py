"""Data frames, and a real cluster of two processes on the loopback address."""

import os
import signal
import socket
import time
from pathlib import Path

import dask
import dask.dataframe as dd
import distributed
import numpy as np
import pandas as pd
import psutil
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import batten
from batten import BattenError, resample_frame
from batten.cli import main
from batten.formats.tables.parquet import partitions
from batten.jobs.resample.adapters.cluster import _local_cluster
from batten.jobs.resample.report import Report
from tests.fleets import fleet_table, with_cell

pytestmark = pytest.mark.filterwarnings("ignore::batten.BattenWarning")

JOB = {"step": 1.5, "by": "id", "measures": ["distance"]}


@pytest.fixture
def log():
    frame = fleet_table(60, scattered=True).to_pandas()
    frame["when"] = frame["when"].dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")
    frame["lane_id"] = frame["lane_id"].astype("Int16").mask(frame.index == 7)
    return frame.assign(driver=frame["driver"].astype("string"), braking=frame["gear"] < 2)


@pytest.fixture(scope="module")
def client():
    with _local_cluster(2) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command on a scattered log of many parts, and gives the table that it wrote."""
    monkeypatch.setattr(partitions, "PART_ROWS", 25)
    source, target = tmp_path / "in.parquet", tmp_path / "out.parquet"
    pq.write_table(fleet_table(60, scattered=True), source, row_group_size=50)

    def run(*options):
        target.unlink(missing_ok=True)
        status = main(["resample", str(source), "--by=id", "--step=1.5", f"-o{target}", *options])
        assert (status == 0) == target.exists()
        return pq.read_table(target).to_pandas() if status == 0 else None

    return run


def by_id(frame):
    return frame.sort_values("id", kind="stable").reset_index(drop=True)


def stop_a_worker(client):
    """As a crash would. Its nanny starts another, so the next test has two again."""
    client.wait_for_workers(2, timeout=120)
    address, process = next(iter(client.run(os.getpid).items()))
    os.kill(process, signal.SIGKILL)
    return address


def test_a_pandas_frame_gives_the_rows_of_the_single_call(log):
    result = resample_frame(log, **JOB)
    curves = [rows[["x", "y"]] for _, rows in log.groupby("id", sort=False)]
    single = batten.resample_many(curves, step=1.5)
    assert_allclose(result[["x", "y"]], single.points, rtol=0, atol=0)
    assert_allclose(result["distance"], single.distances, rtol=0, atol=0)
    assert list(result["id"]) == list(np.repeat(log["id"].unique(), np.diff(single.offsets)))
    kept = ["id", "when", "lane_id", "driver", "braking"]
    assert_frame_equal(*(by_id(one[kept].drop_duplicates("id")) for one in (result, log)))


@pytest.mark.parametrize("options", [{}, {"errors": "skip", "degree": 2}])
def test_a_dask_frame_is_lazy_and_knows_its_types(log, options):
    def refuse(*_, **__):
        raise AssertionError("computed")

    log = log[log["id"] < 5]
    with dask.config.set(scheduler=refuse):
        lazy = resample_frame(dd.from_pandas(log, npartitions=8), **JOB, **options)
    result = lazy.compute(scheduler="sync")  # More partitions than curves, so some are empty.
    assert lazy.dtypes.to_dict() == result.dtypes.to_dict()
    assert_frame_equal(by_id(result), by_id(resample_frame(log, **JOB, **options)))
    assert lazy["distance"].max().compute(scheduler="sync") == result["distance"].max()


def test_skipped_curves_leave_a_row():
    frame = pd.DataFrame({"van": [*"aabbcdd"], "x": [0, 1, 0, None, 5, 0, 2], "y": 0.0})
    with pytest.raises(BattenError, match="curve 'b': "):
        resample_frame(frame, 2, by="van")
    result = resample_frame(frame, 2, by="van", errors="skip")
    assert "".join(result["van"]) == "aabcdd"
    assert_allclose(result["x"], [0, 1, np.nan, np.nan, 0, 2])
    assert list(result["skipped"].notna()) == list(result["x"].isna())
    assert "2 different points" in result["skipped"][3]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"by": "van"}, "asks for 'van'"),
        ({"count": 3}, "exactly one of count"),
        ({"smoothness": 3}, "got smoothness"),
        ({"errors": "ignore"}, "errors must be"),
        ({"by": "speed"}, "a row has no 'speed'"),
    ],
)
def test_bad_requests(log, options, cause):
    with pytest.raises(BattenError, match=cause):
        resample_frame(log, **JOB | options)


def test_the_cluster_listens_on_loopback_only(client):
    processes = [psutil.Process(pid) for pid in (os.getpid(), *client.run(os.getpid).values())]
    sockets = [one for process in processes for one in process.net_connections()]
    assert {one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    assert len({process.pid for process in processes}) == 3


def test_a_frame_on_the_cluster(client, log):
    result = client.compute(resample_frame(dd.from_pandas(log, npartitions=6), **JOB)).result()
    assert_frame_equal(by_id(result), by_id(resample_frame(log, **JOB)), check_exact=True)


def test_a_frame_on_a_cluster_that_loses_a_worker(client, log, tmp_path):
    def pass_one(partition):
        """The first result goes through, and the others wait for the worker to be stopped."""
        try:
            (tmp_path / "first").touch(exist_ok=False)
        except FileExistsError:
            while not (tmp_path / "stopped").exists():
                time.sleep(0.02)
        return partition

    lazy = resample_frame(dd.from_pandas(log, npartitions=6), **JOB)
    future = client.compute(lazy.map_partitions(pass_one, meta=lazy._meta))
    try:
        while not ((tmp_path / "first").exists() or future.done()):
            time.sleep(0.02)
        stopped = stop_a_worker(client)
        assert not future.done()
    finally:
        (tmp_path / "stopped").touch()
    result = future.result(timeout=300)
    assert stopped not in client.nthreads()
    assert_frame_equal(by_id(result), by_id(resample_frame(log, **JOB)), check_exact=True)


def test_the_command_on_a_cluster_that_loses_a_worker(client, command, monkeypatch):
    alone, add, outcomes, stopped = command(), Report.add, [], []

    def add_and_stop(remarks, outcome):
        outcomes.append(outcome)
        if len(outcomes) == 3:
            stopped.append(stop_a_worker(client))
        add(remarks, outcome)

    monkeypatch.setattr(Report, "add", add_and_stop)
    assert_frame_equal(command("--scheduler", client.scheduler.address), alone, check_exact=True)
    assert len(outcomes) > 15
    assert stopped[0] not in client.nthreads()


def test_a_bad_curve_on_the_cluster(client, command, tmp_path, capsys):
    source = tmp_path / "in.parquet"
    table = with_cell(pq.read_table(source), "y", 300, None)
    pq.write_table(table, source)
    assert command("--scheduler", client.scheduler.address) is None
    assert f"error: curve '{table['id'][300]}': " in capsys.readouterr().err
    assert list(Path(tmp_path).iterdir()) == [source]


def test_workers_of_its_own(command):
    assert_frame_equal(command("--workers", "2"), command(), check_exact=True)


def test_an_unreachable_scheduler_is_one_line(command, capfd):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        assert command("--scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}") is None
    (line,) = capfd.readouterr().err.splitlines()
    assert line.startswith("error: cannot reach a Dask scheduler")
