import numpy as np
import pytest
import shapely

import batten
from batten.geometry.planar.crossings import TangleError, find_crossings
from tests.known_curves import circle, near_cusp


def shapely_crossings(curve, per_span=300):
    breaks = curve.breakpoints
    steps = np.linspace(0, len(breaks) - 1, per_span * len(breaks))
    points = curve(np.interp(steps, np.arange(len(breaks)), breaks))
    segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    a, b = shapely.STRtree(segments).query(segments, predicate="crosses")
    return int(np.sum(a < b))


def polyline(points, closed=False):
    return batten.interpolate(points, degree=1, closed=closed)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 3, 5, 9])
def test_random_curves_match_shapely(degree, closed):
    rng = np.random.default_rng(degree)
    for weights in None, rng.uniform(0.3, 3, 14):
        curve = batten.bspline(rng.random((14, 2)), degree=degree, weights=weights, closed=closed)
        found = find_crossings(curve)
        assert len(found) == shapely_crossings(curve)
        assert np.allclose(curve(found.parameters[:, 1]), found.points, rtol=0, atol=1e-13)


@pytest.mark.parametrize("half", [0.5, 1e-2, 1e-4])
def test_a_tiny_loop_within_one_span(half):
    found = find_crossings(near_cusp(-half * half))
    assert found.parameters == pytest.approx(np.array([[-half, half]]), rel=1e-2 * 1e-8 / half**2)
    assert found.loops == 1


@pytest.mark.parametrize("speed", [0.0, 1e-8])
def test_a_cusp_is_no_crossing(speed):
    assert len(find_crossings(near_cusp(speed))) == 0


@pytest.mark.parametrize("scale", [1e-100, 1.0, 1e100])
def test_any_plane_at_any_scale(scale):
    rng = np.random.default_rng(0)
    points = rng.random((12, 2))
    flat = find_crossings(batten.interpolate(points))
    axes = np.linalg.qr(rng.normal(size=(4, 2)))[0].T
    tilted = find_crossings(batten.interpolate((points @ axes + 7) * scale))
    assert len(flat) > 3
    assert tilted.parameters == pytest.approx(flat.parameters)
    assert tilted.loops == flat.loops


def test_a_space_curve_has_no_count():
    assert find_crossings(batten.interpolate(np.random.default_rng(0).random((6, 3)))) is None


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("start", range(6))
def test_a_crossing_at_a_node_counts_once_even_at_the_seam(start, degree):
    eight = np.roll([(0, 0), (1, 1), (1, -1), (0, 0), (-1, 1), (-1, -1)], start, axis=0)
    found = find_crossings(batten.interpolate(eight, degree=degree, closed=True))
    assert found.points == pytest.approx(np.zeros((1, 2)))
    assert found.loops == 0


@pytest.mark.parametrize(
    ("points", "count"),
    [
        ([(0, 0), (4, 0), (3, 1), (2, 0), (1, 1)], 0),
        ([(0, 0), (4, 0), (3, 1), (2, 0), (3, -1)], 1),
        ([(0, 0), (4, 0), (3, 1), (2, 0)], 0),
        ([(0, 0), (4, 0), (3, 1), (0, 0)], 0),
        ([(0, 0), (4, 0), (4, 1), (3, 0), (2, 0), (1, 1)], 0),
    ],
    ids=["touch", "through a corner", "ends on itself", "ends meet", "runs along"],
)
def test_only_passing_to_the_other_side_counts(points, count):
    assert len(find_crossings(polyline(points))) == count


def test_smooth_curves_that_close_or_retrace_do_not_cross():
    rng = np.random.default_rng(1)
    way = np.column_stack([np.arange(30.0), rng.random(30)])
    turns = np.arange(20 * 50) * (2 * np.pi / 50)
    for curve in (
        circle(),
        batten.interpolate([(0, 0), (2, 1), (3, 0), (2, -1), (0, 0)]),
        batten.interpolate(np.concatenate([way, way[-2::-1]])),
        batten.interpolate(rng.random((5000, 1)) * (0.3, 0.7) + (5e5, 6e6)),
        batten.interpolate(np.column_stack([np.cos(turns), np.sin(turns)]), closed=True),
    ):
        assert len(find_crossings(curve)) == 0


def test_laps_that_differ_by_round_off_do_not_cross():
    turns = np.arange(18_850) * (6 * np.pi / 18_850)
    laps = batten.interpolate(np.column_stack([np.cos(turns), np.sin(turns)]), closed=True)
    assert len(find_crossings(laps)) == 0


def test_laps_whose_chords_are_a_tangle_keep_the_curves_few_crossings(monkeypatch):
    monkeypatch.setattr("batten.geometry.planar.contacts.MOST_CONTACTS", 2000)
    turns = np.arange(4000) / 200
    points = np.column_stack([np.cos(turns), np.sin(turns)])
    assert 0 < len(find_crossings(batten.interpolate(points))) < 100
    with pytest.raises(TangleError):
        find_crossings(polyline(points))


def test_the_search_stops_at_its_limit_of_work():
    with pytest.raises(TangleError):
        find_crossings(polyline(np.random.default_rng(0).random((200, 2))), effort=1e-5)


def test_a_tight_spiral_and_a_slanted_zigzag_are_within_the_budget():
    steps = np.arange(20_000.0)
    spiral = (steps + 500)[:, None] * np.column_stack([np.cos(steps / 7), np.sin(steps / 7)])
    zigzag = np.column_stack([steps * 1e-4 + steps % 2, steps % 2])
    assert len(find_crossings(batten.interpolate(spiral))) == 0
    assert len(find_crossings(polyline(zigzag))) == 0


def test_a_tangle_is_refused():
    with pytest.raises(TangleError, match="too often"):
        find_crossings(polyline(np.random.default_rng(0).random((4000, 2))))


def test_a_loop_is_not_excused_by_a_crossing_of_the_polygon_elsewhere():
    # The nodes' polygon cuts through the first leg, which the curve bows away from.
    points = [(0, 0), (10, 0), (10, 5), (5, -0.5), (0, 5), (-5, 5), (-9, 5), (-10, 5)]
    velocities = [(5, -9), (5, 9), (-3, 0), (-3, 0), (-3, 3), (-4, 0), (-6, 3), (-6, -3)]
    curve = batten.hermite(points, velocities)
    found = find_crossings(curve)
    assert len(find_crossings(polyline(points))) == 2
    assert len(found) == found.loops == 1
    assert found.parameters.min() > 6


def test_suzuka_has_its_bridge_and_no_loop(data):
    points = batten.read(data / "track/Suzuka.csv")[0].points
    found = find_crossings(batten.interpolate(points, closed=True))
    assert (len(found), found.loops) == (1, 0)


@pytest.mark.parametrize("angle", [1e-2, 1e-5])
def test_a_shallow_crossing_at_two_joints_survives_round_off(angle):
    rng = np.random.default_rng(0)
    for heading in np.linspace(0, 3, 30):
        corners = np.array([-1, 0, 1, 1 + 1j, 1 + angle * 1j, 0, -1 - angle * 1j])
        corners *= np.exp(1j * heading)
        points = np.column_stack([corners.real, corners.imag]) + 4e-16 * rng.normal(size=(7, 2))
        assert len(find_crossings(batten.interpolate(points, degree=1))) == 1
