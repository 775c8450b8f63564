import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose

import batten
from batten import BattenError, BattenWarning

LINE = batten.interpolate([(0, 0, 0), (5, 0, 0), (10, 0, 0)]).by_length()
TURNS = np.linspace(0, 2 * np.pi, 40, endpoint=False)
KNOT = np.column_stack(
    [
        np.sin(TURNS) + 2 * np.sin(2 * TURNS),
        np.cos(TURNS) - 2 * np.cos(2 * TURNS),
        np.sin(3 * TURNS),
    ]
)


def solid(surface, rows=50, columns=200):
    mesh = surface.mesh(rows, columns, caps=True, keep_creases=True)
    other = trimesh.Trimesh(*mesh)
    assert other.is_volume
    assert_allclose([mesh.volume, mesh.area], [other.volume, other.area])
    return mesh


def test_a_capped_tube_round_a_line_is_a_cylinder():
    mesh = solid(LINE.tube(1), 2, 2000)
    assert_allclose([mesh.volume, mesh.area], [10 * np.pi, 22 * np.pi], rtol=1e-5)


@pytest.mark.parametrize("normalized", [False, True])
@pytest.mark.parametrize("closed", [False, True])
def test_each_section_is_a_circle_square_to_the_path(rng, closed, normalized):
    path = batten.interpolate(KNOT + 1e3, closed=closed).by_length(normalized=normalized)
    radii = 0.2 + 0.1 * np.sin(TURNS)
    tube = path.tube(radii)
    s, v = rng.uniform(*tube.domain[0], 500), rng.random(500)
    spokes = tube(s, v) - path(s)
    assert_allclose(np.linalg.norm(spokes, axis=1), path.carry(radii, s), atol=3e-8)
    assert_allclose(np.vecdot(spokes, path.tangent(s)), 0, atol=3e-8)
    assert (np.vecdot(tube.normal(s, v), spokes) > 0).all()
    assert tube.closed == (closed, True)


def test_a_closed_plane_path_makes_a_torus():
    path = batten.interpolate(3 * np.column_stack([np.cos(TURNS), np.sin(TURNS)]), closed=True)
    assert solid(path.by_length().tube(1), 200).volume == pytest.approx(6 * np.pi**2, rel=1e-3)


def test_a_radius_of_zero_is_a_tip():
    assert solid(LINE.tube([2, 1, 0])).volume == pytest.approx(40 * np.pi / 3, rel=1e-3)


@pytest.mark.parametrize("closed", [False, True])
def test_corners_are_mitred(closed):
    corners = [(0, 0, 0), (10, 0, 0), (10, 8, 0), (4, 8, 7), (0, 0, 7)]
    path = batten.interpolate(corners if not closed else corners[:3], degree=1, closed=closed)
    tube = path.by_length().tube(0.5)
    assert solid(tube).volume == pytest.approx(np.pi / 4 * path.length, rel=1e-3)
    gaps = path.by_length().project(tube.mesh(300, 16).vertices).gap
    assert gaps.min() == pytest.approx(0.5)


def test_a_tube_that_cuts_itself_gets_a_warning():
    bend = batten.hermite([(-1, 1), (1, 1)], [(2, -4), (2, 4)]).by_length()
    bend.tube(0.49)
    with pytest.warns(BattenWarning, match=r"cuts itself in a bend, 1\.4.* the bend's 0\.5"):
        bend.tube(0.51)
    with pytest.warns(BattenWarning, match="corner is too sharp or too near"):
        batten.interpolate([(0, 0), (9, 0), (9, 1), (0, 1)], degree=1).by_length().tube(0.6)


@pytest.mark.parametrize(
    ("radius", "message"),
    [
        (0, "above 0"),
        (np.nan, "finite"),
        ([1, 2], "each of the path's 3 nodes"),
        ([1, -1, 1], "-1 in row 1"),
        ([0, 0, 0], "above 0"),
    ],
)
def test_bad_radii_are_named(radius, message):
    with pytest.raises(BattenError, match=message):
        LINE.tube(radius)


def test_turns_of_a_coil_that_overlap_get_a_warning():
    angles = np.linspace(0, 4 * np.pi, 40)
    coil = np.column_stack([5 * np.cos(angles), 5 * np.sin(angles), angles / (2 * np.pi)])
    path = batten.interpolate(coil).by_length()
    path.tube(0.49)
    with pytest.warns(batten.BattenWarning, match=r"passes within 1\.0. of itself"):
        path.tube(0.55)
    path.curve.trim(0, 0.495).transform(np.diag([1, 1, 0])).by_length().tube(0.55)
