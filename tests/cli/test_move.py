from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

import batten


@pytest.fixture
def line(cli):
    Path("line.csv").write_text("x,y,load,limit\n0,0,0,2\n10,0,5.0,2\n")


def test_a_straight_move(cli, line):
    run = cli("move line.csv --speed 2 --acceleration 1 --rate 1 --with speed,acceleration")
    assert [*run.cells][:5] == ["x", "y", "time", "load", "limit"]
    assert run.numbers("time") == pytest.approx(range(8))
    assert run.numbers("x") == pytest.approx([0, 0.5, 2, 4, 6, 8, 9.5, 10])
    assert run.numbers("load") == pytest.approx(run.numbers("x") / 2)
    assert run.numbers("speed") == pytest.approx([0, 1, 2, 2, 2, 2, 1, 0], abs=1e-9)
    assert run.numbers("acceleration_x")[[1, 3, 6]] == pytest.approx([1, 0, -1])
    assert "duration 7 s" in run.err[-1]
    assert "--speed 43%, --acceleration 29%, --braking 29%" in run.err[-1]


def test_speeds_from_a_column_and_a_picture(cli, line):
    run = cli("move line.csv --speed limit -n 3 --plot move.png")
    assert run.numbers("time") == pytest.approx([0, 2.5, 5])
    assert Path("move.png").read_bytes().startswith(b"\x89PNG")


def test_many_curves_in_a_file_a_frame_and_a_stream(cli):
    frame = pd.DataFrame({"id": [1, 1, 2, 2], "x": [0, 1.0, 0, 4], "y": 0.0})
    frame.to_parquet("many.parquet")
    frame.to_csv("many.csv", index=False)
    options = "--by id --acceleration 1 -n 3 --with speed"
    streamed = cli(f"move many.parquet {options} -o out.parquet")
    run = cli(f"move many.csv {options}")
    assert "duration 6 s in all, for 2 curves" in run.err[-1]
    assert streamed.err[-1] == run.err[-1]
    assert {*run.cells} == {"x", "y", "time", "curve", "speed"}
    moved = batten.move(frame, 3, by="id", acceleration=1, measures="speed")
    for times in run.numbers("time"), moved["time"], pd.read_parquet("out.parquet")["time"]:
        assert list(times) == pytest.approx([0, 1, 2, 0, 2, 4])


def test_on_the_ground_dates_go_on_from_the_first(cli):
    Path("walk.csv").write_text(
        "lon,lat,time\n0,0,2024-05-01T12:00:00\n0.001,0,2024-05-01T13:00:00\n"
    )
    run = cli("move walk.csv --speed 2 -n 2 --with velocity")
    assert run.cells["time"][1].startswith("2024-05-01T12:00:55.65")
    assert run.numbers("velocity_east") == pytest.approx(2)
    cli("move walk.csv --axis-speed 2 -n 2").fails(2, "no fixed axes")


def test_a_level_camera(cli):
    turn = np.linspace(0, 20, 60)
    np.savetxt("helix.csv", np.c_[np.cos(turn), np.sin(turn), turn / 3], delimiter=",")
    run = cli("move helix.csv --speed 1 -n 50 --with quaternion,tangent --keep-up")
    turns = run.numbers(*(f"quaternion_{axis}" for axis in "xyzw"))
    axes = Rotation.from_quat(turns).as_matrix()
    np.testing.assert_allclose(axes[..., 0], run.numbers("tangent_x", "tangent_y", "tangent_z"))
    np.testing.assert_allclose(axes[:, 2, 2], 0, atol=1e-12)
    assert axes[:, 2, 1].min() > 0.9
    assert np.vecdot(turns[1:], turns[:-1]).min() > 0


def test_a_recording_has_a_velocity_too(cli):
    Path("log.csv").write_text("t,x,y\n0,0,0\n1,3,4\n2,6,8\n")
    run = cli("resample log.csv --time t -n 2 --with speed,velocity")
    np.testing.assert_allclose(run.numbers("speed", "velocity_x", "velocity_y"), [[5, 3, 4]] * 2)


def test_following_counts_the_laps(cli):
    turn = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    ring = np.c_[np.cos(turn), np.sin(turn)]
    np.savetxt("ring.csv", ring, delimiter=",")
    np.savetxt("fixes.csv", 1.1 * np.tile(ring, (2, 1)), delimiter=",")
    run = cli("project ring.csv fixes.csv --closed --follow 1")
    assert run.numbers("along") == pytest.approx(np.append(turn, turn + 2 * np.pi), abs=1e-4)
    assert "may lag behind" in cli("project ring.csv fixes.csv --closed --follow 0.1").err[0]


@pytest.mark.parametrize(
    ("command", "status", "cause"),
    [
        ("move line.csv -n 3", 2, "--speed"),
        ("move line.csv --speed 1", 2, "-n and --rate"),
        ("move line.csv -n 3 --grip 0", 2, "--grip must be above 0"),
        ("move line.csv -n 3 --speed top", 2, "no column 'top'"),
        ("move line.csv -n 3 --axis-speed 1,a", 2, "--axis-speed"),
        ("move line.csv -n 3 --speed 1 --keep-up", 2, "--keep-up goes with"),
        ("move line.csv -n 3 --speed 1 --lap", 1, "--closed"),
        ("move line.csv -n 3 --acceleration 5 --start-speed 11", 1, "can be met is 10"),
        ("resample line.csv -n 3 --with speed", 2, "needs --time"),
    ],
)
def test_mistakes(cli, line, command, status, cause):
    cli(command).fails(status, cause)


def test_the_dates_of_a_frame_stay_dates():
    dates = pd.date_range("2024-05-01", periods=2, tz="Europe/Paris")
    moved = batten.move(pd.DataFrame({"x": [0, 3.0], "y": 0.0, "time": dates}), 2, speed=2)
    assert list(moved["time"]) == [dates[0], dates[0] + pd.Timedelta(seconds=1.5)]


@pytest.mark.parametrize("hold", [(), ("limit",)])
def test_a_column_of_limits_is_held_in_a_frame_and_a_file(cli, hold):
    frame = pd.DataFrame({"x": [0, 2, 10.0], "y": 0.0, "limit": [1, 4, 4], "load": [0, 2, 10.0]})
    frame.to_csv("road.csv", index=False)
    moved = batten.move(frame, rate=0.8, speed="limit", hold=hold)
    run = cli("move road.csv --rate 0.8 --speed limit")
    assert list(moved["limit"]) == list(run.numbers("limit")) == [1, 1, 4, 4, 4]
    assert list(moved["load"]) == pytest.approx([0, 1.25, 4, 9, 10])
