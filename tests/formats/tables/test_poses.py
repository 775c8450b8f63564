import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import batten
from batten import BattenError, BattenWarning, Feature
from tests.formats.files import POINTS

TURNS = np.linspace(0, 7, 15)
PLACES = np.column_stack([TURNS, TURNS**2, -TURNS])
UNTURNED = {"qx": np.zeros(4), "qy": np.zeros(4), "qz": np.zeros(4), "qw": np.ones(4)}


@pytest.mark.parametrize("name", ["00.txt", "a.kitti"])
def test_matrices_become_quaternions_and_come_back(tmp_path, name):
    about_y = [
        [[c, 0, s], [0, 1, 0], [-s, 0, c]]
        for c, s in zip(np.cos(TURNS), np.sin(TURNS), strict=True)
    ]
    poses = np.dstack([about_y, PLACES]).reshape(-1, 12)
    np.savetxt(tmp_path / name, poses)
    (line,) = batten.read(tmp_path / name)
    assert_array_equal(line.points, PLACES)
    assert list(line.columns) == ["qx", "qy", "qz", "qw"]
    assert_allclose(
        [line.columns["qy"], line.columns["qw"]], [np.sin(TURNS / 2), np.cos(TURNS / 2)], atol=1e-15
    )
    batten.write(tmp_path / "out.txt", line, format="kitti")
    assert_allclose(np.loadtxt(tmp_path / "out.txt"), poses, atol=1e-15)


def test_a_real_log_is_written_as_it_was_read(data, tmp_path):
    path = data / "trajectory/fr2_desk_ORB_kf_mono.txt"
    batten.write(tmp_path / "a.tum", batten.read(path))
    assert_array_equal(np.loadtxt(tmp_path / "a.tum"), np.loadtxt(path))
    assert_array_equal(batten.read(tmp_path / "a.tum")[0].points, np.loadtxt(path)[:, 1:4])


@pytest.mark.parametrize("kind", [np.int64, "M8[ns]"])
def test_stamps_are_seconds_with_every_digit(tmp_path, kind):
    stamps = (1403715524907143169 + np.arange(4)).astype(kind)
    batten.write(tmp_path / "a.tum", Feature(POINTS, columns={"timestamp": stamps, **UNTURNED}))
    assert (
        (tmp_path / "a.tum")
        .read_text()
        .startswith("1403715524.907143169 0.0 0.0 0.0 0.0 0.0 0.0 1.0\n")
    )


def test_what_a_log_lacks_is_said(tmp_path):
    with pytest.warns(BattenWarning, match="poses are numbered"):
        batten.write(tmp_path / "a.tum", Feature(POINTS, columns=UNTURNED))
    with pytest.raises(BattenError, match="one curve"):
        batten.write(tmp_path / "a.kitti", [POINTS, POINTS])
    with pytest.warns(BattenWarning, match="no pose is turned"):
        batten.write(tmp_path / "a.kitti", POINTS)
    np.savetxt(tmp_path / "b.kitti", np.ones((3, 12)))
    with pytest.raises(BattenError, match="12 numbers of a rotation"):
        batten.read(tmp_path / "b.kitti")
