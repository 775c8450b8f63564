import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pyproj import Geod

import batten
from batten import BattenWarning
from batten.features.names import quaternion_groups
from batten.formats.tables.splitting import step_lengths
from tests.formats.files import read_one, read_text


def test_groups_come_in_order_of_first_appearance(tmp_path):
    content = "car,x,y,v\nb,0,0,1\na,1,1,2\nb,2,2,3\nc,3,3,4\na,4,4,5\n"
    features = read_text(tmp_path, content, by="car")
    assert [(one.name, one.columns["v"].tolist()) for one in features] == [
        ("b", [1, 3]),
        ("a", [2, 5]),
        ("c", [4]),
    ]
    assert_array_equal(features[1].points, [[1, 1], [4, 4]])


def test_many_groups_match_a_plain_filter(tmp_path, rng):
    table = np.column_stack([rng.integers(0, 300, 3000), rng.random((3000, 2))])
    np.save(tmp_path / "a.npy", table)
    features = batten.read(tmp_path / "a.npy", by=1)
    assert len(features) == len(set(table[:, 0]))
    for feature in features:
        assert_array_equal(feature.points, table[table[:, 0] == float(feature.name), 1:])


def test_a_named_coordinate_can_also_group(tmp_path):
    low, high = read_text(tmp_path, "x,y,z\n0,0,1\n1,0,1\n0,0,2\n1,0,2\n", by="z")
    assert_array_equal([low.points[0], high.points[0]], [[0, 0, 1], [0, 0, 2]])


def test_a_last_curve_column_of_measurements_does_not_split(tmp_path):
    assert "curve" in read_one(tmp_path, "x,y,curve\n0,0,0.1\n1,1,0.2\n2,0,0.3\n").columns


def test_branches_are_noted_and_can_be_cut(data):
    path = data / "medical/centerline_lca.csv"
    with pytest.warns(BattenWarning, match=r"line 386 \(the first of 5.*split_gap=26"):
        assert len(batten.read(path)) == 1
    sizes = [len(feature.points) for feature in batten.read(path, split_gap=26)]
    assert np.cumsum(sizes).tolist() == [385, 476, 599, 723, 1088, 1092]


def test_a_sparse_stretch_is_no_jump(tmp_path):
    x = np.concatenate([np.arange(30) / 100, [10, 20, 30]])
    assert len(read_one(tmp_path, "".join(f"{one},0\n" for one in x)).points) == 33


def test_a_geographic_gap_is_in_metres(tmp_path):
    content = "Latitude,Longitude,z\n60,179.999,5\n60,-179.999,6\n60,-179.99,7\n"
    first, second = read_text(tmp_path, content, split_gap=200)
    assert first.geographic
    assert_array_equal(first.points, [[179.999, 60], [-179.999, 60]])
    assert second.columns["z"].tolist() == [7]


def test_geographic_steps_match_geodesics(rng):
    points = np.cumsum(rng.normal(0, 0.1, (50, 2)), axis=0) + np.array([170, 80])
    expected = Geod(ellps="WGS84").line_lengths(*points.T)
    assert_allclose(step_lengths(points, geographic=True), expected, rtol=1e-5)


def test_pose_logs_are_recognised(data):
    (tum,) = batten.read(data / "trajectory/fr2_desk_ORB_kf_mono.txt")
    assert list(tum.columns) == ["timestamp", "qx", "qy", "qz", "qw"]
    assert quaternion_groups(tum.columns) == [("qx", "qy", "qz", "qw")]
    (euroc,) = batten.read(data / "trajectory/V102_groundtruth.csv")
    assert euroc.columns["timestamp"][1] == 1403715524912143104
    assert quaternion_groups(euroc.columns) == [tuple(f"q_RS_{axis} []" for axis in "xyzw")]


def test_a_tum_log_with_its_usual_comment(tmp_path):
    content = "# timestamp tx ty tz qx qy qz qw\n1.5 1 2 3 0 0 0 1\n2.5 4 5 6 0 0 1 0\n"
    feature = read_one(tmp_path, content, "poses.txt")
    assert_array_equal(feature.points, [[1, 2, 3], [4, 5, 6]])
    assert list(feature.columns) == ["timestamp", "qx", "qy", "qz", "qw"]
