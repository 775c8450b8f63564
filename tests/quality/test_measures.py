import json
import math

import mpmath
import numpy as np
import pytest
import shapely

import batten
from batten.features.space import GROUND
from batten.geometry import ground
from batten.quality.measures import assess_in
from tests.known_curves import circle, near_cusp

UNITLESS = ["excess", "bending", "strain", "bulge", "inflections", "cusps", "crossings", "loops"]


def unitless(curve):
    measures = batten.assess(curve)
    return [getattr(measures, name) for name in UNITLESS]


def test_a_circle():
    measures = batten.assess(circle(2.0))
    assert measures.max_curvature == pytest.approx(0.5, rel=1e-12)
    assert measures.excess == pytest.approx(math.pi / math.sqrt(8) - 1, rel=1e-12)
    assert measures.bulge == pytest.approx((math.sqrt(2) - 1) / 2, rel=1e-12)
    assert (measures.inflections, measures.cusps, measures.corners, measures.loops) == (0, 0, 0, 0)


def random_curve(seed):
    rng = np.random.default_rng(seed)
    degree, closed = [2, 3, 3, 4, 5, 7][seed % 6], seed % 4 == 1
    if seed % 3:
        return batten.interpolate(rng.random((9, 2)), degree=degree, closed=closed)
    weights = rng.uniform(0.4, 2.5, 10)
    return batten.bspline(rng.random((10, 2)), degree=degree, weights=weights, closed=closed)


@pytest.mark.parametrize("seed", range(18))
def test_random_curves_against_dense_samples_by_scipy(seed):
    curve = random_curve(seed)
    measures, spline = batten.assess(curve), curve.to_scipy(homogeneous=True)
    nodes = np.append(curve.nodes, 1.0 + curve.nodes[0]) if curve.closed else curve.nodes
    nodes = np.unique(nodes) if curve.weights is None else curve.breakpoints
    t = np.linspace(nodes[:-1], nodes[1:], 4001, axis=1)
    rows = np.stack([spline(t, k) for k in range(3)], axis=-2)
    point, weight = rows[..., 0, :2] / rows[..., 0, 2:], rows[..., 0, 2:]
    speed = np.linalg.norm((rows[..., 1, :2] - point * rows[..., 1, 2:]) / weight, axis=-1)
    curvature = (np.linalg.det(rows) / (weight[..., 0] * speed) ** 3).ravel()

    sampled = np.abs(curvature).max()
    assert 1 - 1e-9 <= measures.max_curvature / sampled <= (1.001 if sampled < 1e4 else 1.1)
    signs = np.sign(curvature[np.abs(curvature) > 1e-7])
    flips = np.sum(signs[1:] != signs[:-1]) + (curve.closed and signs[0] != signs[-1])
    assert measures.inflections == flips
    chords = shapely.linestrings(point[:, [0, -1]])
    gaps = shapely.distance(shapely.points(point[:, ::4]), chords[:, None]).max(axis=1)
    assert measures.bulge == pytest.approx((gaps / shapely.length(chords)).max(), rel=1e-4)


def test_the_sharpest_place_of_a_parabola_is_its_vertex():
    measures = batten.assess(batten.bezier([(-1, 1), (0.35, -1.7), (1.7, 2.89)]))
    assert measures.max_curvature == pytest.approx(2.0, rel=1e-13)
    assert measures.where.max_curvature == pytest.approx(1 / 2.7, rel=1e-7)


@pytest.mark.parametrize(("speed", "cusps"), [(0, 1), (1e-6, 1), (3e-4, 1), (4e-4, 0), (1, 0)])
def test_a_cusp_is_a_turn_about_below_a_ten_thousandth_of_the_mean_speed(speed, cusps):
    measures = batten.assess(near_cusp(speed))
    assert measures.cusps == cusps
    assert measures.where.cusps == pytest.approx([0.0] * cusps, abs=1e-9)
    if speed < 1:
        assert measures.max_curvature == pytest.approx(2 / speed**2 if speed else math.inf)


def test_a_stop_without_a_turn_is_no_cusp_and_a_turn_at_a_knot_counts_once():
    assert batten.assess(batten.bezier([(0, 0), (1, 1), (0, 0), (1, 1)])).cusps == 0
    assert batten.assess(batten.interpolate([(0, 0), (1, 1), (2, 0), (1, 1), (0, 0)])).cusps == 1
    assert batten.assess(batten.interpolate([(0, 0), (1, 1)], closed=True)).cusps == 2


@pytest.mark.parametrize("number", [2, 3, 4, 5])
@pytest.mark.parametrize(("scale", "shift"), [(1e-100, 0), (1e100, 0), (1, 6e6)])
def test_measures_do_not_depend_on_scale_place_or_plane(number, scale, shift):
    points = batten.example(f"haron-{number}")
    axes = np.linalg.qr(np.random.default_rng(number).normal(size=(3, 2)))[0].T
    moved = batten.interpolate(points @ axes * scale + shift, "uniform")
    assert unitless(moved) == pytest.approx(unitless(batten.interpolate(points, "uniform")), 1e-5)


@pytest.mark.parametrize("method", ["chord", "centripetal"])
@pytest.mark.parametrize("degree", [2, 3, 5])
def test_round_off_on_a_straight_run_makes_no_inflections(method, degree):
    along = np.cumsum(np.random.default_rng(0).uniform(0.3, 1, 300) ** 3)[:, None]
    line = batten.interpolate((5e5, 6e6) + along * (0.3, 0.7), method, degree=degree)
    assert batten.assess(line).inflections == 0


@pytest.mark.parametrize("number", [3, 6])
def test_inflections_on_the_papers_straight_runs_are_those_of_exact_arithmetic(number):
    points = batten.example(f"haron-{number}")
    count = len(points)
    with mpmath.workdps(60):  # The second derivatives of the uniform natural cubic.
        system = mpmath.matrix(
            (4 * np.eye(count) + np.eye(count, k=1) + np.eye(count, k=-1))[1:-1, 1:-1]
        )
        headings = []
        exact = np.vectorize(mpmath.mpf)(points)
        pulls = [[0, *mpmath.lu_solve(system, 6 * np.diff(axis, 2)), 0] for axis in exact.T]
        pulls = np.array(pulls).T
        for a, b, chord in zip(pulls[:-1], pulls[1:], np.diff(exact, axis=0), strict=True):
            for u in np.arange(40) / 40:
                velocity = chord + b * (3 * u * u - 1) / 6 - a * (3 * (1 - u) ** 2 - 1) / 6
                headings.append(float(mpmath.atan2(velocity[1], velocity[0])))
    turns = np.diff(np.unwrap(headings))
    bends = np.add.reduceat(turns, np.flatnonzero(np.diff(np.sign(turns), prepend=2)))
    expected = np.count_nonzero(np.diff(bends[np.abs(bends) > 1e-6] > 0))
    for origin in (0, 0), (5e5, 6e6):
        assert batten.assess(batten.interpolate(points + origin, "uniform")).inflections == expected


def test_a_curve_that_is_all_but_straight_keeps_its_inflections():
    x = np.linspace(0.5, 10, 40)
    assert (
        batten.assess(batten.interpolate(np.column_stack([x, 1e-8 * np.sin(x)]))).inflections == 3
    )


def test_a_straight_run_between_opposite_turns_is_one_inflection():
    points = [(0, -1), *((x, 0.3 * x) for x in range(1, 9)), (9, 4)]
    assert batten.assess(batten.bspline(points)).inflections == 1


def test_corners_are_counted_and_add_no_curvature():
    zigzag = batten.interpolate([(0, 0), (1, 1), (2, 2), (3, 0), (4, 1)], "uniform", degree=1)
    measures = batten.assess(zigzag)
    assert measures.where.corners.tolist() == [0.5, 0.75]
    assert (measures.bending, measures.max_curvature, measures.inflections) == (0, 0, 0)
    assert (measures.bulge, measures.excess) == (0, pytest.approx(0))
    square = batten.interpolate([(0, 0), (1, 0), (1, 1), (0, 1)], degree=1, closed=True)
    assert batten.assess(square).corners == 4


def test_a_change_of_turn_at_a_corner_is_no_inflection():
    arches = batten.Curve([0, 0, 0, 1, 1, 2, 2, 2], [(0, 0), (1, 1), (2, 0), (2, -1), (4, 0)], 2)
    assert (batten.assess(arches).corners, batten.assess(arches).inflections) == (1, 0)


def test_an_svg_heart(data):
    measures = batten.assess(batten.read(data / "svg/heart.svg")[0].curve)
    assert measures.corners >= 2
    assert measures.max_curvature == pytest.approx(1 / 5.5, rel=1e-3)
    assert measures.crossings == 0


def test_what_has_no_meaning_is_none():
    turns = np.linspace(0, 9, 20)
    helix = batten.assess(
        batten.interpolate(np.column_stack([np.cos(turns), np.sin(turns), turns]))
    )
    assert (helix.inflections, helix.crossings, helix.loops) == (None, None, None)
    drop = batten.assess(batten.bezier([(0, 0), (1, 1), (-1, 1), (0, 0)]))
    assert (drop.excess, drop.strain, drop.bulge) == (None, None, None)
    values = batten.assess(batten.catmull_rom([0, 1, 1, 2, 0]))
    assert (values.cusps, values.crossings) == (1, None)


def test_on_the_ground_crossings_are_those_on_a_map():
    degrees = np.array([(179, 60), (-179, 62), (-179, 60), (179, 62), (178, 61)])
    curve = ground.drape(batten.interpolate(ground.to_space(degrees)))
    measures = assess_in(curve, GROUND)
    assert (measures.length, measures.crossings, measures.loops) == (curve.length, 1, 0)
    assert np.linalg.norm(np.diff(curve(measures.where.crossings[0]), axis=0)) < 2e-3
    meridian = ground.to_space([(10, 0), (10, 20), (10, 50), (10, 60)])
    assert assess_in(ground.drape(batten.interpolate(meridian)), GROUND).inflections == 0


def test_infinity_is_null_in_json():
    facts = json.loads(json.dumps(batten.assess(near_cusp(0)).to_dict(), allow_nan=False))
    assert (facts["strain"], facts["cusps"]) == (None, 1)


def test_a_tangle_keeps_its_other_measures():
    scribble = batten.interpolate(np.random.default_rng(0).random((4000, 2)), degree=1)
    with pytest.warns(batten.BattenWarning, match="too often"):
        measures = batten.assess(scribble)
    assert (measures.crossings, measures.corners) == (None, 3998)


def test_bad_input():
    with pytest.raises(batten.BattenError, match="takes a Curve"):
        batten.assess([(0, 0), (1, 1)])
    with pytest.raises(batten.BattenError, match="no length"):
        batten.assess(batten.bezier([(1, 1), (1, 1)]))
