import numpy as np
import pytest

import batten
from batten import BattenError
from batten.geometry.travel import search
from tests.geometry.awkward import awkward_curve, track
from tests.known_curves import circle


def laps(rng, count, noise):
    turn = np.arange(count) * 0.21
    return 100 * np.c_[np.cos(turn), np.sin(turn)] + rng.normal(0, noise, (count, 2))


@pytest.mark.parametrize(("noise", "degree"), [(0.0, 3), (0.01, 3), (1, 3), (1, 1), (0.3, 2)])
def test_repeated_laps_are_bundled_with_no_change_of_result(noise, degree, rng):
    path = batten.interpolate(laps(rng, 1500, noise), degree=degree).by_length()
    points = laps(rng, 900, 1) * rng.choice([1, 1, 0.5, 3], (900, 1))
    assert search._bundles_pay(path.curve, len(points))
    one_by_one = path.project(points, window=(0, path.length))
    np.testing.assert_allclose(path.project(points).gap, one_by_one.gap, atol=1e-11)


@pytest.mark.parametrize("seed", range(20))
def test_bundles_cope_with_any_curve(seed, rng, monkeypatch):
    path = awkward_curve(seed).by_length()
    points = rng.normal(0, 2, (50, path.curve.dimension))
    plain = path.project(points).gap
    monkeypatch.setattr(search, "_bundles_pay", lambda *_: True)
    np.testing.assert_allclose(path.project(points).gap, plain, atol=1e-11)


@pytest.mark.parametrize("seed", range(12))
def test_following_is_a_window_round_the_last_place(seed, rng):
    path = awkward_curve(seed, 2).by_length(normalized=True)
    points = rng.normal(0, 2, (30, 2))
    found = path.project(points, follow=0.2)
    last = found.along[:-1]
    expected = path.project(points[1:], window=(last - 0.2, last + 0.2))
    np.testing.assert_allclose(found.gap[1:], expected.gap, atol=1e-6)
    assert np.abs(np.diff(found.along)).max() <= 0.2 + 1e-9


def test_following_keeps_to_its_branch_at_suzuka(data):
    path = track(data, "Suzuka")[0].by_length()
    s = np.arange(1, 2 * path.length)
    found = path.project(path.beside(s, 3.0), follow=20)
    np.testing.assert_allclose(found.along, s, atol=1e-6)


@pytest.mark.parametrize("reach", [1, 100])
def test_along_counts_back_past_the_seam_too(reach):
    turn = np.arange(1, -9, -0.5)
    found = circle().by_length().project(np.c_[np.cos(turn), np.sin(turn)], follow=reach)
    np.testing.assert_allclose(found.along, turn, atol=1e-9)


def test_a_window_is_for_the_first_point():
    path = batten.interpolate([(0, 0), (9, 0), (9, 1), (0, 1)], degree=1).by_length()
    found = path.project([(5, 0), (4, 0)], follow=2, window=(12, 19))
    assert found.along == pytest.approx([14, 15])
    assert path.project(np.empty((0, 2)), follow=1).along.shape == (0,)
    for points, reach in ([(0, 0)], 0), (np.zeros((2, 2, 2)), 1):
        with pytest.raises(BattenError, match="follow"):
            path.project(points, follow=reach)


def test_points_in_degrees_are_put_on_the_ground():
    road = batten.fit(batten.Feature(np.array([(0, 0), (0.01, 0)]), geographic=True))
    fix = batten.Feature(np.array([(0.005, 0.0)]), geographic=True)
    assert road.curve.by_length().project(fix).along == pytest.approx(road.curve.length / 2)
