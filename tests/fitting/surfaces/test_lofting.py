import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten import BattenError, loft
from tests.shapes import circle, rough_grid

TUBE = (False, True)
V = np.linspace(0, 1, 101)


def radii(surface):
    return np.linalg.norm(surface(V[:, None], V)[..., :2], axis=-1)


@pytest.mark.parametrize("degree", [1, 2, 3, (2, 5), 9])
@pytest.mark.parametrize("method", ["chord", "centripetal", "haron"])
def test_the_skin_meets_every_given_point(method, degree):
    sections = [rough_grid(5, count, seed=1)[i] for i, count in enumerate([9, 6, 12, 7, 10])]
    skin = loft(sections, method, degree=degree)
    for u, points in zip(skin.nodes[0], sections, strict=True):
        v = batten.parameterize(points, method, degree=skin.degree[1]).parameters
        assert_allclose(skin(u, v), points, atol=1e-9)
    assert_allclose(skin(skin.nodes[0][2], skin.nodes[1]), sections[2], atol=1e-9)


@pytest.mark.parametrize("offset", [(0, 0, 0), (5e5, 6e6, 0)])
def test_closed_sections_are_lined_up(offset):
    rings = [circle(12), circle(17, z=1, start=2.5), circle(9, z=2, start=-1, sense=-1)]
    skin = loft([ring + offset for ring in rings], closed=TUBE)
    points = skin(V[:, None], V) - offset
    assert np.ptp(points[..., :2], axis=0).max() < 3e-3
    assert np.sum(skin.normal(V[:, None], V)[..., :2] * points[..., :2], axis=-1).max() < -0.99
    for u, ring in zip(skin.nodes[0], rings, strict=True):
        assert skin.isocurve(u=u).by_length().project(ring + offset).gap.max() < 1e-8


def test_without_alignment_a_twist_is_kept():
    rings = [circle(40), circle(40, z=1, start=2)]
    assert_allclose(radii(loft(rings, closed=TUBE, align=False)).min(), np.cos(1), atol=1e-4)


def test_sheared_sections_are_lined_up():
    skin = loft([circle(30), np.add(circle(31, start=2, sense=-1), (5, 0, 1))], closed=TUBE)
    assert_allclose(skin(1, V) - skin(0, V), np.tile((5, 0, 1), (101, 1)), atol=2e-3)


@pytest.mark.parametrize("count", [3, 4, 9])
def test_sections_round_a_bend_make_a_torus(count):
    sections = []
    for i, turn in enumerate(np.arange(count) * 2 * np.pi / count):
        out, up, _ = circle(20 + i, start=1.7 * i, sense=(-1) ** i).T
        sections.append(np.column_stack([(4 + out) * np.cos(turn), (4 + out) * np.sin(turn), up]))
    skin = loft(sections, closed=(True, True))
    assert np.ptp(skin(V[:, None], V)[..., 2], axis=0).max() < 5e-3


def test_an_open_section_is_turned_round():
    skin = loft([[(0, 0), (0, 4)], [(2, 4), (2, 1), (2, 0)]])
    assert_allclose(skin(0.5, V), np.column_stack([np.ones(101), 4 * V]), atol=1e-14)


def test_curves_of_any_degree_and_domain_keep_their_shape():
    rows = rough_grid(4)
    curves = [
        batten.interpolate(rows[0], degree=1),
        batten.bessel_overhauser(rows[1]),
        batten.bspline(rows[2], degree=5, knots=np.arange(14)),
        batten.interpolate(rows[3], degree=2),
    ]
    skin = loft(curves)
    assert skin.degree == (3, 5)
    for u, curve in zip(skin.nodes[0], curves, strict=True):
        assert_allclose(skin(u, V), curve(np.linspace(*curve.domain, 101)), atol=1e-12)


def test_exact_circles_make_a_cylinder():
    square = np.array(
        [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    )
    knots, weights = np.repeat(range(5), [3, 2, 2, 2, 3]), [1, 0.5**0.5] * 4 + [1]
    rims = [batten.Curve(knots, np.insert(square, 2, z, 1), 2, weights, True) for z in (0, 3)]
    assert_allclose(radii(loft(rims)), 1, rtol=0, atol=2e-9)


def test_a_single_point_is_a_tip():
    cone = loft([[(0, 0, 1)], circle(50)], closed=TUBE)
    assert_allclose(radii(cone), np.tile(V[:, None], 101), atol=1e-5)
    assert_allclose(cone.normal(0, 0), np.sqrt([0.5, 0, 0.5]), atol=1e-5)


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        (3, "list of curves"),
        ([circle(5)], "at least 2 sections"),
        ([circle(5), circle(5)[:, :2]], "section 1 .* 2 dimensions"),
        ([circle(5), circle(5) * np.nan], "section 1 .*NaN in row 0"),
        ([circle(5), (0, 0, 1)], "write a tip as"),
        ([circle(5), circle(5, z=1), circle(5, z=1)], "sections 1 and 2"),
        ([[(0, 0, 0)], [(0, 0, 1)]], "single point"),
        ([batten.bspline(circle(5), closed=True), batten.bspline(circle(5))], "section 1 .* open"),
    ],
)
def test_bad_sections_are_named(sections, message):
    with pytest.raises(BattenError, match=message):
        loft(sections)


@pytest.mark.parametrize("sense", [1, -1])
def test_corners_meet_corners(sense):
    first, second = [(0, 0, 0), (0, 4, 1), (0, 5, 5)], [(5, 0, 0), (5, 2, 1), (5, 3, 5)]
    halfway = batten.loft([first, second[::sense]], degree=1).isocurve(u=0.5)
    assert_allclose(halfway(halfway.corners), [(2.5, 3, 1)])


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("start", range(5))
def test_closed_sections_meet_corner_to_corner_wherever_they_start(start, sense):
    wide = [(-5, -1, 0), (5, -1, 0), (5, 1, 0), (-5, 1, 0)]
    tall = np.roll([(-2, -1, 4), (0, -1, 4), (2, -1, 4), (2, 3, 4), (-2, 3, 4)], start, axis=0)
    sections = [wide, tall[::sense], [(0, 0, 9)]]
    skin = batten.loft(sections, degree=(1, 3), closed=(False, True), corner_angle=45)
    halfway = skin.isocurve(u=skin.nodes[0][1] / 2)
    expected = [(-3.5, -1, 2), (-3.5, 2, 2), (3.5, -1, 2), (3.5, 2, 2)]
    assert_allclose(sorted(halfway(halfway.corners).round(9).tolist()), expected)
    assert skin.isocurve(u=skin.nodes[0][1]).length == pytest.approx(16)


def test_loops_with_one_corner_meet_there():
    drop = np.array([(0, 0, 0), (2, 1, 0), (4, 1, 0), (5, 0, 0), (4, -1, 0), (2, -1, 0)])
    first = batten.interpolate(drop, closed=True, corners=[0])
    second = batten.interpolate(np.roll(drop**3 + (0, 0, 50), 2, axis=0), closed=True, corners=[2])
    halfway = batten.loft([first, second]).isocurve(u=0.5)
    assert_allclose(halfway(halfway.corners), [(0, 0, 25)], atol=1e-9)


def test_arcs_of_very_different_sizes_lose_their_weights():
    points = np.random.default_rng(0).normal(size=(12, 2))
    arcs = batten.bspline(points, closed=True).to_arcs(0.01)
    skin = batten.loft([arcs, arcs.transform(2 * np.eye(2))])
    found = skin(0, np.linspace(0, 1, 999))
    assert arcs.by_length().project(found).gap.max() < 1e-8
