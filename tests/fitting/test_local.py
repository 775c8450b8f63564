import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicHermiteSpline

from batten import BattenError, BattenWarning, bessel_overhauser, catmull_rom, hermite
from tests.geometry.assorted import across, assert_valid

POINTS = np.array([(0, 0), (5, 0), (6, 1), (6, 4), (1, 2), (-2, 3)], dtype=float)
TIMES = np.array([-1, 0.5, 1, 4, 4.2, 7])
FAMILIES = [catmull_rom, bessel_overhauser]


def assert_same(curve, expected):
    assert_valid(curve)
    assert_allclose(curve(across(curve, 101)), expected(across(curve, 101)), atol=1e-12)


def barry_goldman(points, times, t):
    """The pyramid of linear interpolations, for the middle span of four points."""
    level = list(points)
    for pairs in [(0, 1), (1, 2), (2, 3)], [(0, 2), (1, 3)], [(1, 2)]:
        shares = [((t - times[i]) / (times[j] - times[i]))[:, None] for i, j in pairs]
        level = [(1 - s) * level[k] + s * level[k + 1] for k, s in enumerate(shares)]
    return level[0]


@pytest.mark.parametrize("times", [None, TIMES])
@pytest.mark.parametrize("shape", [(6,), (6, 1), (6, 3)])
def test_hermite_is_scipys(times, shape, rng):
    points, slopes = rng.normal(size=(2, *shape))
    expected = CubicHermiteSpline(range(6) if times is None else times, points, slopes)
    curve = hermite(points, slopes, times=times)
    assert_same(curve, expected)
    assert_array_equal(curve(curve.nodes), points)


def test_hermite_data_never_merge():
    loop = hermite([(0, 0), (0, 0)], [(3, 3), (3, -3)])
    assert_allclose(loop(0.5), (0, 0.75))


def test_the_worked_bessel_overhauser_corner():
    curve = bessel_overhauser([(0, 0), (5, 0), (5, 1)])
    assert curve.nodes.tolist() == [0, 5, 6]
    assert_allclose(curve(5, derivative=1), (1 / 6, 5 / 6))
    assert_allclose(18 * curve.control_points[[2, 4]], [(85, -25), (91, 5)])


@pytest.mark.parametrize(("build", "slope"), [(catmull_rom, 3), (bessel_overhauser, 2)])
def test_the_worked_velocities_at_uneven_times(build, slope):
    assert_allclose(build([(0, 0), (1, 1), (3, 9)], times=[0, 1, 3])(1, derivative=1), (1, slope))


def test_uniform_catmull_rom_is_its_matrix():
    matrix = np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2
    curve, u = catmull_rom(POINTS), np.linspace(0, 1, 7)
    for i in 1, 2, 3:
        expected = np.vander(u, 4, increasing=True) @ matrix @ POINTS[i - 1 : i + 3]
        assert_allclose(curve(i + u), expected, atol=1e-13)


def test_key_frames_take_the_slope_between_their_neighbours_and_mirror_the_ends():
    points, times = (
        np.concatenate([2 * a[:1] - a[1:2], a, 2 * a[-1:] - a[-2:-1]]) for a in (POINTS, TIMES)
    )
    slopes = (points[2:] - points[:-2]) / (times[2:] - times[:-2])[:, None]
    assert_same(catmull_rom(POINTS, times=TIMES), CubicHermiteSpline(TIMES, POINTS, slopes))


@pytest.mark.parametrize("alpha", [0, 0.5, 1])
def test_alpha_gives_the_barry_goldman_curve(alpha):
    around = POINTS[np.arange(-1, 8) % 6]
    times = np.append(0, np.cumsum(np.linalg.norm(np.diff(around, axis=0), axis=1) ** alpha))
    times -= times[1]
    for closed, spans in (True, range(6)), (False, range(1, 4)):
        curve = catmull_rom(POINTS, alpha=alpha, closed=closed)
        for i in spans:
            t = np.linspace(times[i + 1], times[i + 2], 7)
            expected = barry_goldman(around[i : i + 4], times[i : i + 4], t)
            assert_allclose(curve(t), expected, atol=1e-12)


def test_parabola_ends_are_numpys_second_order_gradient():
    slopes = np.gradient(POINTS, TIMES, axis=0, edge_order=2)
    curve = bessel_overhauser(POINTS, times=TIMES, ends="parabola")
    assert_same(curve, CubicHermiteSpline(TIMES, POINTS, slopes))
    mirrored = np.gradient(POINTS, TIMES, axis=0, edge_order=1)
    assert_same(bessel_overhauser(POINTS, times=TIMES), CubicHermiteSpline(TIMES, POINTS, mirrored))


@pytest.mark.parametrize("times", [np.arange(7.0), np.append(TIMES, 8)])
def test_tension_continuity_and_bias_are_kochanek_and_bartelss(times, rng):
    t, c, b = rng.uniform(-1, 1, (3, 6, 1))
    back, forth = POINTS - np.roll(POINTS, 1, axis=0), np.roll(POINTS, -1, axis=0) - POINTS
    after = np.diff(times)[:, None]
    before = np.roll(after, 1)
    arriving = (1 - t) / 2 * ((1 - c) * (1 + b) * back + (1 + c) * (1 - b) * forth)
    leaving = (1 - t) / 2 * ((1 + c) * (1 + b) * back + (1 - c) * (1 - b) * forth)
    shape = {"tension": t[:, 0], "continuity": c[:, 0], "bias": b[:, 0]}
    spans = catmull_rom(POINTS, times=times, closed=True, **shape).to_hermite()
    assert_allclose(spans[:, 2], leaving * 2 * after / (before + after), atol=1e-13)
    assert_allclose(
        np.roll(spans[:, 3], 1, axis=0), arriving * 2 * before / (before + after), atol=1e-13
    )


@pytest.mark.parametrize("build", FAMILIES)
@pytest.mark.parametrize("times", [None, TIMES])
def test_guides_only_steer(build, times):
    guided, whole = build(POINTS, times=times, ends="guide"), build(POINTS, times=times)
    assert guided.domain == tuple(whole.nodes[[1, -2]])
    assert_same(guided, whole)
    assert_allclose(guided(guided.nodes), POINTS[1:-1])


@pytest.mark.parametrize("alpha", [None, 0.5])
def test_a_repeated_end_is_a_guide_that_lets_the_curve_reach_it(alpha):
    doubled = POINTS[[0, 0, 1, 2, 2, 3, 3]]
    curve = catmull_rom(doubled, alpha=alpha, ends="guide")
    assert_allclose(curve(curve.nodes), doubled[1:-1])
    assert_allclose(curve.tangent(curve.domain), [(1, 0), (0, 1)], atol=1e-15)


@pytest.mark.parametrize("build", FAMILIES)
def test_repeats_merge_without_times(build):
    repeated = POINTS[[0, 0, 1, 2, 2, 3, 4, 5]]
    curve = build(repeated)
    assert_same(curve, build(POINTS))
    assert_allclose(curve(curve.nodes), repeated)


def test_a_merged_point_takes_the_first_of_its_tensions():
    merged = catmull_rom(POINTS[[0, 1, 1, 2, 3]], tension=[0, 0.5, 0.9, 0.2, 0])
    assert_same(merged, catmull_rom(POINTS[:4], tension=[0, 0.5, 0.2, 0]))


@pytest.mark.parametrize("build", FAMILIES)
def test_a_repeated_key_holds_still(build):
    t = np.linspace(1, 2, 9)
    assert_array_equal(build([0, 1, 1, 2], times=range(4))(t), np.ones(9))
    assert_array_equal(build(POINTS[[0, 1, 1, 2]], times=range(4))(t), np.tile(POINTS[1], (9, 1)))
    assert_array_equal(catmull_rom([0, 1, 1, 2])(t), np.ones(9))


def test_scalar_keys_give_scalars_and_clamp_holds_the_ends():
    curve = catmull_rom([3, 7, 4], times=[1, 2, 5])
    assert np.ndim(curve(1.5)) == 0
    assert curve([-9, 2, 9], outside="clamp").tolist() == [3, 7, 4]
    assert catmull_rom([2, 2, 2])(0.7) == 2


@pytest.mark.parametrize("build", FAMILIES)
def test_a_closed_curve_is_the_same_from_any_start_and_with_its_return(build):
    loop = build(POINTS, closed=True)
    assert_same(build(POINTS[np.arange(7) % 6], closed=True), loop)
    for shift in range(1, 6):
        rolled = build(np.roll(POINTS, -shift, axis=0), closed=True)
        assert_same(rolled, lambda t, shift=shift: loop(t + loop.nodes[shift]))
    times = np.append(TIMES, 9)
    timed = build(POINTS, closed=True, times=times)
    assert_same(build(POINTS[np.arange(7) % 6], closed=True, times=times), timed)


@pytest.mark.parametrize("build", FAMILIES)
def test_moving_a_point_changes_only_four_spans(build, rng):
    points, times = rng.normal(size=(12, 2)), np.cumsum(rng.uniform(0.1, 2, 12))
    before = build(points, times=times).to_bezier()
    points[6] += 1
    changed = (build(points, times=times).to_bezier() != before).any(axis=(1, 2))
    assert np.flatnonzero(changed).tolist() == [4, 5, 6, 7]


@pytest.mark.parametrize("build", FAMILIES)
@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_scale_and_direction_of_travel_do_not_change_the_shape(build, scale):
    expected = build(POINTS).control_points
    assert_allclose(build(scale * POINTS[::-1]).control_points[::-1] / scale, expected, atol=1e-13)
    assert_allclose(build(POINTS[:2])(across(build(POINTS[:2]), 3))[1], (2.5, 0))


def test_centripetal_never_backs_up_where_uniform_does():
    points = [(0, 0), (10, 0), (10.1, 0), (20, 0)]
    for curve in catmull_rom(points, alpha=0.5), bessel_overhauser(points):
        assert curve(across(curve, 2001), derivative=1)[:, 0].min() > 0
        assert curve.length == pytest.approx(20, rel=1e-14)
    assert catmull_rom(points).length > 21


def test_a_centripetal_span_stays_within_a_quarter_of_its_chord(rng):
    points = np.cumsum(rng.normal(size=(200, 2)) * rng.lognormal(0, 2, (200, 1)), axis=0)
    curve, chords = catmull_rom(points, alpha=0.5), np.diff(points, axis=0)
    t = np.linspace(curve.nodes[:-1], curve.nodes[1:], 33)
    heights = np.vecdot(curve(t) - points[:-1], chords[:, ::-1] * (1, -1))
    assert 0.1 < (np.abs(heights) / np.vecdot(chords, chords)).max() <= 0.25


def test_the_input_is_neither_changed_nor_kept():
    points, times = POINTS[[0, 0, 1, 2, 2]], TIMES[:5].copy()
    curves = [catmull_rom(points, alpha=0.5, ends="guide"), hermite(points, points, times=times)]
    assert_array_equal(points, POINTS[[0, 0, 1, 2, 2]])
    points[:], times[:] = 9, 9
    assert [curve(curve.nodes[0]).tolist() for curve in curves] == [[0, 0], [0, 0]]


@pytest.mark.parametrize("build", [*FAMILIES, lambda points: hermite(points, points)])
def test_transposed_points_get_one_warning(build, rng):
    with pytest.warns(BattenWarning, match="transpose") as caught:
        build(rng.normal(size=(2, 500)))
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: catmull_rom([0, 1, 2], times=[0, 2, 2]), "must increase, but row 2 has 2.0"),
        (lambda: hermite([0, 1, 2], [0, 0, 0], times=[0, 2, 1]), "row 2 has 1.0 after 2.0"),
        (lambda: hermite(POINTS, POINTS[:5]), r"shape, \(6, 2\); got \(5, 2\)"),
        (lambda: hermite([0, 1], [0, np.nan]), "derivatives must be finite.*row 1"),
        (lambda: catmull_rom(POINTS, alpha=0.5, times=TIMES), "either alpha or times"),
        (lambda: catmull_rom(POINTS, times=TIMES, closed=True), "need 7 times.*return"),
        (lambda: catmull_rom(POINTS, closed=True, ends="guide"), "closed curve has no ends"),
        (lambda: catmull_rom(POINTS, ends="parabola"), "ends must be one of"),
        (lambda: catmull_rom(POINTS[:3], ends="guide"), 'ends="guide" needs at least 4'),
        (lambda: catmull_rom(POINTS[:3], times=TIMES[:3], ends="guide"), "at least 4"),
        (lambda: catmull_rom(POINTS, bias=[0, 1]), "bias must be a number, or 6"),
        (lambda: catmull_rom([(3, 7)] * 4), "all 4 are the same"),
        (lambda: bessel_overhauser([0, 1, 1, 2]), "rows 1 and 2.*times"),
        (lambda: bessel_overhauser([(0, 0), (1, 0), (np.nan, 1)]), "row 2"),
        (lambda: bessel_overhauser([0, 1, 2], times=[0, 1e-200, 1]), "times.*uneven"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(BattenError, match=message):
        call()
