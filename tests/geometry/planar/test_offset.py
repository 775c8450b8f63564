import numpy as np
import pytest
import shapely

import batten
from batten import BattenError
from batten.geometry.planar.arcs import arcs_of
from tests.geometry.planar.shapes import circle, placed, polygon, square

VALLEY = batten.interpolate([(-4, 4), (-2, 1), (0, 0), (2, 1), (4, 4)])
DUMBBELL = [(0, 0), (4, 0), (4, 1.5), (7, 1.5), (7, 0), (11, 0)]
DUMBBELL += [(x, 4 - y) for x, y in reversed(DUMBBELL)]


def samples(curve, per_span=9):
    breaks = curve.breakpoints
    shares = np.linspace(1e-3, 1 - 1e-3, per_span)
    return (breaks[:-1, None] + np.diff(breaks)[:, None] * shares).ravel()


def assert_is_offset(curve, distance, tolerance=None):
    """Both ways within the tolerance of the true offset, and never across itself."""
    size, path = np.ptp(curve.bounds, axis=0).max(), curve.by_length()
    found, within = curve.offset(distance, tolerance=tolerance), tolerance or 1e-6 * size
    for one in found:
        assert path.project(one(samples(one))).gap == pytest.approx(abs(distance), abs=within)
        assert not len(batten.intersect(one))
    t = samples(curve, 40)
    wanted = curve(t) + distance * curve.normal(t)
    wanted = wanted[path.project(wanted).offset / distance >= 1 - 1e-13 * curve.bounds.max() / size]
    misses = np.min([one.by_length().project(wanted).gap for one in found], axis=0, initial=np.inf)
    assert not len(wanted) or misses.max() <= within
    return found


def star(rng, count):
    angles = (np.arange(count) + rng.random(count)) * (2 * np.pi / count)
    return rng.uniform(0.3, 1, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])


def cubic_loop(control):
    count = len(control) // 3
    knots = [0, *np.arange(count + 1).repeat(3), count]
    return batten.Curve(knots, np.vstack([control, control[:1]]), 3, closed=True)


@pytest.mark.parametrize(
    ("distance", "join", "area", "length"),
    [
        (-1, "round", 140 + np.pi, 40 + 2 * np.pi),
        (-1, "miter", 144, 48),
        (-1, "bevel", 142, 40 + 32**0.5),
        (1, "round", 64, 32),
    ],
)
@pytest.mark.parametrize("scale", [1e-90, 1, 1e90])
def test_a_square(distance, join, area, length, scale):
    (found,) = square(10 * scale).offset(distance * scale, join=join)
    assert found.closed
    assert (found.area / scale**2, found.length / scale) == pytest.approx((area, length), rel=1e-14)
    (back,) = square(10 * scale).reverse().offset(-distance * scale, join=join)
    assert back.area == pytest.approx(-found.area, rel=1e-14)


def test_what_has_no_room_is_gone():
    assert square().offset(6) == square().offset(5) == circle(5).offset(5) == []
    assert polygon([(0, 0), (10, 0), (10, 4), (0, 4)]).offset(2) == []


def test_lines_and_arcs_stay_exact():
    (ring,) = circle(5).offset(-1)
    assert arcs_of(ring).radii == pytest.approx([6] * 4, rel=1e-14)
    (rounded,) = square().offset(-2)
    (again,) = rounded.offset(2)
    assert (again.degree, len(again.corners), again.area) == (1, 4, pytest.approx(100, rel=1e-14))
    mixed = batten.join([circle().trim(0, 1), batten.bezier([(0, 1), (-1, 1), (-2, 3)])])
    (beside,) = mixed.offset(-0.5)
    assert arcs_of(beside).radii[0] == pytest.approx(1.5, rel=1e-14)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, None, 1e-8, 1e-10])
def test_the_tolerance_is_kept_through_a_swallowtail(tolerance):
    (found,) = assert_is_offset(VALLEY, 3, tolerance)
    assert len(found.corners) == 1
    assert found(found.corners)[0, 0] == pytest.approx(0, abs=1e-11)
    assert len(found.breakpoints) <= 3 + (tolerance or 1e-6) ** -0.18


@pytest.mark.parametrize("distance", [0.5, -0.5])
def test_a_heart(data, distance):
    (found,) = assert_is_offset(batten.read(data / "svg/heart.svg")[0].curve, distance)
    assert found.closed


def test_a_track_needs_fewer_spans_than_it_has(data):
    track = batten.interpolate(batten.read(data / "track/Monza.csv")[0].points, closed=True)
    (found,) = assert_is_offset(track, 20, 1e-3)
    assert len(found.breakpoints) < 150


@pytest.mark.parametrize("shift", [(0, 0), (5e5, 6e6)])
@pytest.mark.parametrize(("distance", "count"), [(0.49, 1), (0.5, 2), (0.51, 2), (2.2, 0)])
def test_a_neck_parts_when_it_has_no_width_left(distance, count, shift):
    found = placed(polygon(DUMBBELL), 0.3, shift).offset(distance)
    assert [(one.closed, one.area > 0) for one in found] == [(True, True)] * count


@pytest.mark.parametrize("seed", range(24))
def test_random_outlines_against_shapely(seed):
    rng = np.random.default_rng(seed)
    points, distance = star(rng, 12), rng.uniform(-0.4, 0.3)
    smooth = batten.bspline(points, weights=rng.uniform(0.5, 2, 12), closed=True)
    curve = [smooth, polygon(points), cubic_loop(points)][seed % 3]
    found = assert_is_offset(curve, distance)
    assert all(one.closed for one in found)
    buffer = shapely.Polygon(curve.flatten(1e-5)).buffer(-distance, quad_segs=200)
    rings = shapely.get_rings(shapely.get_parts(buffer))
    assert len(found) == len(rings)
    ours = shapely.multilinestrings([shapely.LinearRing(one.flatten(1e-5)) for one in found])
    assert not found or shapely.hausdorff_distance(ours, buffer.boundary) < 3e-3
    assert sum(one.area for one in found) == pytest.approx(buffer.area, abs=2e-4)


@pytest.mark.parametrize("seed", range(12))
def test_open_curves_that_cross_themselves(seed):
    rng = np.random.default_rng(seed)
    walk = batten.interpolate(
        rng.normal(size=(10, 2)).cumsum(axis=0), degree=[1, 2, 3, 5][seed % 4]
    )
    assert_is_offset(walk, rng.uniform(-1, 1))


def test_a_short_piece_at_a_loose_tolerance_is_kept_whole():
    assert_is_offset(polygon([(0, 0), (0.02, 0)], closed=False), 1, 1e-3)
    rng = np.random.default_rng(261)
    assert_is_offset(polygon(rng.normal(size=(12, 2)).cumsum(axis=0), closed=False), 1.2186, 1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_handles_that_all_but_vanish_and_points_that_all_but_repeat(seed):
    rng = np.random.default_rng(seed)
    control = star(rng, 18)
    control[1::3] = control[::3] + rng.normal(size=(6, 2)) * 10.0 ** rng.integers(-17, -4, (6, 1))
    ring = np.vstack([control, control[:1]])
    for curve in cubic_loop(control), batten.Curve([0, *range(19), 18], ring, 1, closed=True):
        (found,) = curve.offset(-0.1)
        assert found.closed
        assert curve.by_length().project(found(samples(found))).gap == pytest.approx(0.1, abs=2e-6)


def test_a_cusp_is_rounded_on_its_outside_only():
    cusp = batten.bezier([(1, -1), (-1, 2), (0, -4), (4, 8)])
    for distance in 0.2, -0.2:
        assert len(assert_is_offset(cusp, distance)) == 1
    (around,) = polygon([(0, 0), (4, 0), (0, 0)], closed=False).offset(1)
    assert around.length == pytest.approx(8 + np.pi)


@pytest.mark.parametrize("excess", [-1e-2, -1e-4, 0, 1e-4, 1e-2])
def test_cubic_corners_offset_by_their_own_radius(excess):
    k = 0.5523
    half = [(3, 1), (3, 1 + k), (2 + k, 2), (2, 2), (1, 2), (-1, 2), (-2, 2), (-2 - k, 2)]
    half = np.array([*half, (-3, 1 + k), (-3, 1), (-3, 0.5), (-3, -0.5)])
    (found,) = assert_is_offset(cubic_loop(np.vstack([half, -half])), 1 + excess)
    assert found.closed


def test_an_offset_much_wider_than_the_details():
    angles = np.arange(400) * (np.pi / 200)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    (core,) = polygon(ring).offset(0.999)
    assert core.area == pytest.approx(
        400 * np.tan(np.pi / 400) * (np.cos(np.pi / 400) - 0.999) ** 2
    )
    rough = polygon(ring * np.random.default_rng(0).uniform(0.97, 1, (400, 1)))
    assert len(assert_is_offset(rough, -0.5)) == 1


def test_miters_that_run_over_edges_and_each_other():
    notched = polygon([(0, 0), (5, 0), (5, 3), (3, 3), (3, 2), (2, 2), (2, 3), (0, 3)])
    (found,) = placed(notched, 0.3, (0, 0)).offset(-1, join="miter")
    assert (found.area, found.length) == pytest.approx((35, 24))


def test_a_sharp_miter_is_cut_off_square():
    (found,) = polygon([(0, 0), (-10, 0.5), (-10, -0.5)]).offset(-0.1, join="miter")
    assert found.bounds[1, 0] == pytest.approx(0.5)


def test_a_level_curve_in_space_stays_at_its_height():
    ring = batten.interpolate([(0, 0, 7), (4, 0, 7), (4, 4, 7), (0, 4, 7)], degree=1, closed=True)
    assert ring.offset(1)[0].bounds == pytest.approx(np.array([(1, 1, 7), (3, 3, 7)]))
    assert ring.offset(0) == [ring]


@pytest.mark.parametrize(
    ("curve", "options", "words"),
    [
        (VALLEY, {"distance": np.nan}, "finite"),
        (VALLEY, {"distance": 1, "join": "mitre"}, "miter"),
        (VALLEY, {"distance": 1, "tolerance": 1e-15}, "round-off"),
        (VALLEY, {"distance": 1, "tolerance": 0}, "above 0"),
        (batten.bezier([(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1)]), {"distance": 1}, "one plane"),
        (batten.Curve([0, 0, 1, 1], [(1, 1), (1, 1)], 1), {"distance": 1}, "all the same"),
    ],
)
def test_what_cannot_be_offset(curve, options, words):
    with pytest.raises(BattenError, match=words):
        curve.offset(**options)


def test_a_result_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("batten.geometry.planar.offset.pieces.MOST_PIECES", 3)
    with pytest.raises(BattenError, match="limit of 3 spans"):
        VALLEY.offset(1)


def test_an_outline_that_runs_along_itself_is_offset_as_a_region():
    slit = [(0, 5), (3, 5), (3, 7), (7, 7), (7, 3), (3, 3), (3, 5), (0, 5)]
    keyhole = polygon([(0, 0), (10, 0), (10, 10), (0, 10), *slit])
    for found in keyhole.offset(-0.5), batten.grow(keyhole, 0.5):
        assert sorted(one.area for one in found) == pytest.approx([-9, 120 + np.pi / 4])
    spurred = polygon([(0, 0), (4, 0), (4, 2), (7, 2), (4, 2), (4, 4), (0, 4)])
    for found in spurred.offset(0.5), batten.grow(spurred, -0.5):
        assert [one.area for one in found] == pytest.approx([9])


@pytest.mark.parametrize("seed", [71, 283, 367, 407])
def test_clusters_of_near_twins_leave_no_gap(seed):
    rng = np.random.default_rng(seed)
    points = star(rng, 8).repeat(rng.integers(1, 4, 8), axis=0)
    points += rng.normal(size=points.shape) * 10.0 ** rng.uniform(-13, -4, (len(points), 1))
    curve, distance = batten.bspline(points, degree=1, closed=True), rng.uniform(-0.3, 0.3)
    (found,) = curve.offset(distance)
    gaps = curve.by_length().project(found(samples(found))).gap
    assert gaps == pytest.approx(abs(distance), abs=1e-6)
    (on_a_map,) = placed(curve, 0.0, (5e5, 6e6)).offset(distance, tolerance=1e-3)
    assert on_a_map.area == pytest.approx(found.area, abs=1e-3 * found.length)


def test_ends_that_the_far_side_has_cut_stay_apart():
    x, y = [2, 3, 1, 2, 2, 0, 2, 3, 2, 2, 3], [1, 0, 0, 2, 1, 2, 2, 1, 0, 0, 2]
    assert_is_offset(batten.interpolate(np.column_stack([x, y]) / 2, degree=7), -0.0919, 1e-3)


@pytest.mark.parametrize("slopes", [(0, 1.5), (0, -1.5), (3, 0.1), (-0.2, 0.1), (-2, -5)])
def test_a_tilted_curve_is_seen_from_above(slopes):
    corners = np.array([(0, 0), (4, 0), (4, 4), (0, 4)])
    ring = polygon(np.column_stack([corners, corners @ slopes]))
    assert ring.area == pytest.approx(16 * np.linalg.norm([1, *slopes]))
    assert 0 < ring.offset(1)[0].area < ring.area


def test_a_span_that_is_as_short_as_round_off_allows_cuts_no_corner():
    hook = np.array([(0, 0), (1, 0), (1.5, 0.2), (2, 0.7)]) * 3e-8
    control = np.vstack([np.outer([-3, -2, -1], [1, 0]), hook, hook[-1] + [(1, 1), (2, 2), (3, 3)]])
    curve = batten.Curve([0, *np.arange(4).repeat(3), 3], np.add(control, (5e5, 6e6)), 3)
    (found,) = curve.offset(-1)
    assert curve.by_length().project(found(samples(found))).gap == pytest.approx(1, abs=6e-6)
