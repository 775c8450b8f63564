import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline
from scipy.stats import special_ortho_group

import batten


def auto(points, **options):
    return batten.interpolate(points, "auto", **options)


def on_circle(angles):
    return np.column_stack([np.cos(angles), np.sin(angles)])


def keyhole():
    """An arc and three straights, its four corners, and its length."""
    arc = on_circle(np.linspace(-np.pi / 3, 4 * np.pi / 3, 16))
    foot = [arc[-1], (-0.8, -3), (0.8, -3), arc[0]]
    straights = np.concatenate([np.linspace(*foot[i : i + 2], 5)[1:] for i in range(3)])
    length = 5 * np.pi / 3 + shapely.LineString(foot).length
    return np.vstack([arc, straights[:-1]]), [0, 15, 19, 23], length


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(("count", "dimension"), [(2, 2), (3, 2), (4, 3), (15, 2), (30, 5)])
def test_it_meets_its_points_and_moves_with_them(count, dimension, closed):
    rng = np.random.default_rng(count)
    points = np.cumsum(rng.normal(0.5, 1, (count, dimension)), axis=0)
    curve, t = auto(points, closed=closed), np.linspace(0, 1, 50)
    assert_allclose(curve(curve.nodes), points, atol=1e-12)
    turn = special_ortho_group.rvs(dimension, random_state=rng)
    for scale in 1e-90, 1e90:
        moved = auto((points @ turn + 100) * scale, closed=closed)
        assert_allclose(moved(t) / scale, curve(t) @ turn + 100, atol=1e-6, rtol=0)
    backwards = auto(np.roll(points[::-1], closed, axis=0), closed=closed)
    assert_allclose(backwards(1 - t), curve(t), atol=1e-6)


def test_acceleration_is_continuous_even_at_the_seam():
    curve = auto(np.random.default_rng(0).normal(size=(9, 3)), closed=True)
    for order in 1, 2:
        here, before = (curve(curve.nodes - step, derivative=order) for step in (0, 1e-11))
        assert_allclose(before, here, atol=1e-6 * np.abs(here).max())


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("degrees", [(0, 120, 240), (0, 90, 180, 270), (0, 60, 170, 260)])
def test_a_few_points_on_a_circle_give_the_circle(degrees, closed):
    samples = auto(on_circle(np.radians(degrees)), closed=closed).resample(200)
    assert_allclose(np.linalg.norm(samples, axis=1), 1, atol=6e-3)


def test_a_way_there_and_back_is_no_circle():
    assert auto([(0, 0), (10, 0), (0, 0.1)]).length == pytest.approx(20, rel=0.01)


@pytest.mark.parametrize("rounded", [False, True])
def test_the_corners_of_a_drawing_are_found(rounded):
    points, rows, length = keyhole()
    points = points @ special_ortho_group.rvs(2, random_state=0)
    curve = auto(np.round(points / 4e-4) * 4e-4 if rounded else points, closed=True)
    assert_allclose(curve.corners, curve.nodes[rows])
    assert curve.length == pytest.approx(length, rel=2e-4)


def test_rows_take_the_place_of_the_corners_that_it_would_find():
    assert not len(auto(keyhole()[0], closed=True, corners=[]).corners)


@pytest.mark.parametrize(
    ("name", "stride", "share"),
    [
        ("track/Suzuka.csv", 10, 0.9),
        ("track/Monza_raceline.csv", 20, 0.9),
        ("airfoil/e850.dat", 3, 0.7),
    ],
)
def test_it_is_nearer_to_real_shapes_than_scipys_chord_spline(data, name, stride, share):
    points = batten.read(data / name)[0].points[:, :2]
    kept = np.vstack([points[:-1:stride], points[-1]])
    chords = np.append(0, np.cumsum(np.linalg.norm(np.diff(kept, axis=0), axis=1)))
    theirs = CubicSpline(chords, kept, bc_type="natural")(np.linspace(0, chords[-1], 3000))
    ours, theirs = (
        np.linalg.norm(shapely.distance(shapely.LineString(line), shapely.points(points)))
        for line in (auto(kept).resample(3000, spacing="parameter"), theirs)
    )
    assert ours < share * theirs


def test_wild_points_keep_it_near_their_chords():
    rng = np.random.default_rng(0)
    for _ in range(30):
        steps = rng.lognormal(0, 1.2, (12, 1)) * on_circle(np.cumsum(rng.normal(0, 0.9, 12)))
        points = np.cumsum(steps, axis=0)
        assert auto(points).length < 1.1 * shapely.LineString(points).length


def test_plain_values_hold_still_between_equals():
    curve = auto([0, 2, 2, 5])
    assert curve([0, 0.4, 0.6, 1]).tolist() == pytest.approx([0, 2, 2, 5])


@pytest.mark.parametrize(
    "options", [{"degree": 2}, {"alpha": 0.5}, {"knots": "natural"}, {"end_tangent": (1, 0)}]
)
def test_options_that_it_cannot_honour_are_errors(options):
    with pytest.raises(batten.BattenError, match=f"{next(iter(options))} does not go with method"):
        auto([(0, 0), (1, 1), (2, 0)], **options)


def test_it_is_no_rule_for_parameters():
    with pytest.raises(batten.BattenError, match="nodes"):
        batten.parameterize([(0, 0), (1, 1), (2, 0)], "auto")
