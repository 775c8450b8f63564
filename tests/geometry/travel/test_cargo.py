import numpy as np
import pytest
from scipy.spatial.transform import Rotation, RotationSpline, Slerp

import batten
from batten import BattenError, BattenWarning

PAIR = batten.interpolate([(0, 0), (2, 0)]).by_length()
NODES = np.array([0, 1, 3, 4, 7.0])
LINE = batten.interpolate(np.c_[NODES, 0 * NODES]).by_length()
SQUARE = batten.interpolate([(0, 0), (1, 0), (1, 1), (0, 1)], degree=1, closed=True).by_length()


def test_a_quaternion_and_its_negative_are_one_rotation():
    assert PAIR.carry([(0, 0, 0, 1), (0, 0, 0, -1)], 1, kind="rotation") == pytest.approx(
        [0, 0, 0, 1]
    )


@pytest.mark.parametrize(("smooth", "scheme"), [(False, Slerp), (True, RotationSpline)])
def test_rotations_are_scipys(smooth, scheme, rng):
    turns, s = Rotation.from_rotvec(rng.normal(0, 0.5, (5, 3))), np.linspace(0, 7, 41)
    flipped = turns.as_quat() * [[1], [-1], [1], [1], [-1]]
    found = LINE.carry(flipped, s, kind="rotation", smooth=smooth)
    assert (Rotation.from_quat(found) * scheme(NODES, turns)(s).inv()).magnitude().max() < 1e-9
    assert np.vecdot(found[1:], found[:-1]).min() > 0


def test_smooth_rotations_have_no_jolt_at_a_seam(rng):
    turns = Rotation.from_rotvec(rng.normal(0, 0.5, (4, 3)))
    found = Rotation.from_quat(SQUARE.carry(turns, [-1e-5, 0, 1e-5], kind="rotation", smooth=True))
    before, after = (found[1:] * found[:-1].inv()).as_rotvec() / 1e-5
    np.testing.assert_allclose(before, after, atol=1e-3)


def test_a_missing_rotation_blanks_only_its_stretches(rng):
    turns = Rotation.from_rotvec(rng.normal(0, 0.5, (5, 3))).as_quat()
    turns[2] = np.nan
    found = LINE.carry(turns, [0.5, 2, 3.5, 5], kind="rotation", smooth=True)
    assert np.isnan(found[:, 0]).tolist() == [False, True, True, False]


def test_angles_take_the_short_way():
    assert PAIR.carry([350, 30], 1, kind="angle", period=360) == pytest.approx(10)
    assert PAIR.carry([3, -3], 0.5, kind="angle") == pytest.approx(3 + (np.pi - 3) / 2)
    assert SQUARE.carry([0, 90, 180, 270], 3.5, kind="angle", period=360) == pytest.approx(315)
    with pytest.warns(BattenWarning, match="degrees"):
        assert PAIR.carry([350, 30], 1, kind="angle") == pytest.approx(10)


def test_held_values_keep_their_type():
    assert LINE.carry(list("abcde"), [0.9, 1, 6.9, 7], kind="hold").tolist() == list("abde")
    assert SQUARE.carry([1, 2, 3, 2**60 + 1], -0.5, kind="hold") == 2**60 + 1


@pytest.mark.parametrize(
    "options", [{"kind": "turn"}, {"kind": "rotation"}, {"period": 360}, {"smooth": True}]
)
def test_options_that_do_not_suit(options):
    with pytest.raises(BattenError):
        PAIR.carry([0, 1], 1, **options)


@pytest.mark.parametrize("creep", [1e-2, 1e-9])
def test_a_turn_almost_on_the_spot_does_not_spin_its_neighbours(creep):
    path = batten.interpolate([0, 1, 2, 2 + creep, 3, 4], "chord", degree=1).by_length()
    angles = [(0, 0), (0, 0.1), (0, 0), (1.5, 1), (1.5, 1.1), (1.5, 1)]
    turns, s = Rotation.from_euler("zx", angles), [*np.linspace(0, 4, 99), 2 + creep / 2]
    even, smooth = (
        Rotation.from_quat(path.carry(turns, s, kind="rotation", smooth=one))
        for one in (False, True)
    )
    assert 0.01 < (smooth * even.inv()).magnitude().max() < 0.05
