import pickle

import numpy as np
import pytest
import shapely

import batten
from batten import BattenError
from batten.geometry.planar.intersections import intersect
from tests.geometry.planar.shapes import circle, placed, polygon, square
from tests.known_curves import near_cusp


def assert_points(found, expected, within=1e-12):
    assert found.points.shape == np.shape(expected)
    assert found.points == pytest.approx(np.array(expected, float), abs=within)


@pytest.mark.parametrize("turn", [0, 0.1, 1e-8, 2.5])
def test_circles_that_cross_touch_and_miss(turn):
    def meet(centre, radius=1.0):
        return intersect(circle(), circle(radius, centre, turn))

    assert_points(meet((1, 0)), [(0.5, 0.75**0.5), (0.5, -(0.75**0.5))], 1e-15)
    assert_points(meet((2, 0)), [(1, 0)], 2e-8)
    assert_points(meet((1.2, 1.6)), [(0.6, 0.8)])
    assert_points(meet((0.3, 0.4), 0.5), [(0.6, 0.8)])
    assert len(meet((2 + 1e-12, 0))) == 0
    assert len(meet((1.2 - 1e-11, 1.6))) == 2


@pytest.mark.parametrize("degrees", [(1, 1), (1, 3), (2, 5), (3, 3), (9, 2)])
def test_random_curves_match_shapely(degrees):
    rng = np.random.default_rng(degrees)
    a = batten.bspline(rng.random((12, 2)), degree=degrees[0], weights=rng.uniform(0.3, 3, 12))
    b = batten.bspline(rng.random((12, 2)), degree=degrees[1], closed=True)
    found = intersect(a, b)
    lines = shapely.LineString(a.flatten(1e-7)), shapely.LinearRing(b.flatten(1e-7))
    assert len(found) == shapely.get_num_geometries(shapely.intersection(*lines)) > 0
    assert b(found.second) == pytest.approx(a(found.first), abs=1e-14)
    assert (np.diff(found.first) > 0).all()
    assert np.sort(intersect(b, a).second) == pytest.approx(found.first, abs=1e-12)


@pytest.mark.parametrize("power", [2, 3, 4])
@pytest.mark.parametrize("start", [-1, -0.37])
def test_a_flat_touch_counts_once(power, start):
    x = np.linspace(start, 1, power + 1)
    curve = batten.bezier(np.column_stack([x, start ** np.arange(power, -1, -1.0)]))
    axis = batten.bezier([(-2, 0), (2, 0)])
    assert_points(intersect(placed(curve, 0.4), placed(axis, 0.4)), [(0, 0)], 1e-13 ** (1 / power))


def test_corners_and_ends():
    assert_points(intersect(square(), square(5, (10, 10))), [(10, 10)])
    assert_points(intersect(square(), polygon([(-1, -1), (11, 11)], False)), [(0, 0), (10, 10)])
    assert_points(intersect(square(), polygon([(5, 0), (5, 10)], False)), [(5, 0), (5, 10)])
    early, late = circle().trim(0, 3).split(1.3)
    found = intersect(early, late)
    assert (found.first.tolist(), found.second.tolist()) == ([1.3], [1.3])


@pytest.mark.parametrize("shift", [(0, 0), (5e5, 6e6)])
def test_an_overlap_gives_its_two_ends(shift):
    rng = np.random.default_rng(0)
    wave = batten.interpolate(np.column_stack([np.arange(40.0), rng.random(40)]) + shift)
    a, b = wave.trim(0.1, 0.62), wave.trim(0.31, 0.9)
    for other in b, b.reverse():
        found = intersect(a, other)
        assert found.first == pytest.approx([0.31, 0.62], abs=1e-9)
        assert found.overlap.all()
    found = intersect(placed(square(), 0.3, shift), placed(square(4, (10, 3)), 0.3, shift))
    assert found.points == pytest.approx(
        placed(polygon([(10, 3), (10, 7)], False), 0.3, shift).control_points, abs=1e-8
    )


def test_overlaps_round_a_seam():
    piece = circle(turn=-0.5).trim(0, 2)
    assert_points(intersect(circle(), piece), piece([2, 0]))
    assert_points(intersect(square(), square(4)), [(4, 0), (0, 4)])
    assert intersect(circle(), circle(turn=1)).first.tolist() == [0, 4]


def test_a_curve_with_itself():
    assert (
        len(intersect(circle())) == len(intersect(square())) == len(intersect(near_cusp(0.0))) == 0
    )
    found = intersect(near_cusp(-0.25))
    assert (*found.first, *found.second) == pytest.approx((-0.5, 0.5))
    assert_points(intersect(polygon([(0, 0), (4, 0), (3, 1), (2, 0), (1, 1)], False)), [(2, 0)])
    assert_points(intersect(circle().trim(0, 4)), [(1, 0)])
    assert_points(intersect(polygon([(0, 0), (2, 0), (4, 0), (1, 0)], False)), [(1, 0), (4, 0)])


def test_three_branches_through_one_point_are_three_pairs():
    star = polygon([(-1, 0), (1, 0), (1, 1), (-1, -1), (0, -1), (0, 1)], False)
    assert_points(intersect(star), [(0, 0)] * 3)


def test_a_plane_in_space_and_a_result_that_pickles():
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 2)))[0].T
    a, b = (
        batten.bezier(np.array(ends) @ axes + 3) for ends in ([(0, 0), (2, 2)], [(0, 2), (2, 0)])
    )
    assert_points(pickle.loads(pickle.dumps(intersect(a, b))), [axes.sum(axis=0) + 3])


def test_what_cannot_be_intersected():
    skew = batten.bezier([(0, 0, 0), (1, 0, 0)]), batten.bezier([(0, 1, 1), (0, 2, 1)])
    for curves, words in (skew, "one plane"), ((circle(), skew[0]), "2D"), (([(0, 0)],), "list"):
        with pytest.raises(BattenError, match=words):
            intersect(*curves)
