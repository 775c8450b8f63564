from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

import batten
from tests.geometry.awkward import awkward_curve, moved
from tests.known_curves import HARD, cusp, walk

TILT = Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix()
RADIUS, PITCH = 2.0, 0.5
SPEED = np.hypot(RADIUS, PITCH)


def helix():
    """Three turns, from a spline so fine that it has the helix's own third derivative."""
    t = np.linspace(-2, 21, 240)
    points = np.column_stack([RADIUS * np.cos(t), RADIUS * np.sin(t), PITCH * t])
    return batten.interpolate(points, parameters=t, degree=9, knots="not-a-knot").trim(0, 19)


def tilted(plane_curve):
    points = np.pad(plane_curve.control_points, [(0, 0), (0, 1)]) @ TILT.T
    definition = plane_curve.degree, plane_curve.weights, plane_curve.closed
    return batten.Curve(plane_curve.knots, points, *definition)


def solved_normals(curve, t, first):
    """By integrating n' = -(n . a) v / (v . v), from each `t` to the next."""

    def rate(at, normal):
        velocity = curve(at, 1)
        return -(normal @ curve(at, 2)) * velocity / (velocity @ velocity)

    normals = [first]
    for stretch in zip(t[:-1], np.nextafter(t[1:], -np.inf), strict=True):
        solution = solve_ivp(rate, stretch, normals[-1], "DOP853", rtol=1e-12, atol=1e-13)
        normals.append(solution.y[:, -1])
    return np.array(normals)


def test_a_helix_has_its_known_curvature_torsion_and_frame():
    curve, t = helix(), np.linspace(0, 19, 77)
    assert_allclose(curve.curvature(t), RADIUS / SPEED**2, rtol=1e-9)
    assert_allclose(curve.torsion(t), PITCH / SPEED**2, rtol=1e-6)
    tangent = np.column_stack([-RADIUS * np.sin(t), RADIUS * np.cos(t), PITCH + 0 * t]) / SPEED
    inward = np.column_stack([-np.cos(t), -np.sin(t), 0 * t])
    lag = (PITCH / SPEED * t)[:, None]
    normal = np.cos(lag) * inward - np.sin(lag) * np.cross(tangent, inward)
    exact = np.stack([tangent, normal, np.cross(tangent, normal)], axis=1)
    assert_allclose(curve.frames(t), exact, atol=1e-10)
    assert_allclose(curve.by_length().frames(SPEED * t, outside="clamp"), exact, atol=1e-8)


@pytest.mark.parametrize("degree", [2, 3, 7, 15])
@pytest.mark.parametrize("rational", [False, True])
def test_an_ode_solver_agrees(rng, degree, rational):
    weights = rng.uniform(0.3, 3, degree + 3) if rational else None
    curve = batten.bspline(rng.normal(size=(degree + 3, 3)), degree=degree, weights=weights)
    t = np.linspace(0, 1, 7)
    normals = curve.frames(t, up=(1, 2, 3))[:, 1]
    assert_allclose(normals, solved_normals(curve, t, normals[0]), atol=1e-10)


def test_it_agrees_past_the_ends_too():
    curve, t = batten.bezier(walk(4)), np.array([-0.7, -0.1, 0.5, 1, 1.8])
    normals = curve.frames(t, outside="extend")[:, 1]
    longer = curve.extend(1, 1)
    assert_allclose(normals, solved_normals(longer, t, normals[0]), atol=1e-10)


@given(st.integers(0, 10**6), st.integers(1, 3))
def test_frames_are_rotations_that_do_not_depend_on_each_other(seed, dimension):
    curve = awkward_curve(seed, dimension)
    t = np.append(np.linspace(*curve.domain, 50), curve.breakpoints)
    frames = curve.frames(t)
    assert_allclose(frames @ frames.mT, np.broadcast_to(np.eye(3), frames.shape), atol=1e-12)
    assert_allclose(np.linalg.det(frames), 1)
    assert_array_equal(frames[:, 0, :dimension], curve.tangent(t))
    assert_array_equal(moved(curve).frames(t[::-3]), frames[::-3])
    if curve.closed:
        assert_allclose(frames[0], frames[49], atol=1e-12)


@pytest.mark.parametrize("name", ["cusp", "near cusp", "held still", "circle", "degree 15"])
def test_a_plane_curve_keeps_its_left_normal_in_any_plane(name):
    flat = HARD[name]()
    t = np.append(np.linspace(*flat.domain, 100), 1 / 3 + np.array([-1e-7, 1e-7]))
    frames = flat.frames(t)
    assert_array_equal(frames[:, 1, :2], flat.normal(t))
    assert (frames[:, 2] == (0, 0, 1)).all()
    assert_allclose(tilted(flat).frames(t, up=TILT @ frames[0, 1]), frames @ TILT.T, atol=1e-6)


def test_up_is_where_the_normal_starts():
    s_bend = batten.interpolate([(0, 0), (1, 1), (2, -1), (3, 0)])
    assert_allclose(s_bend.frames([0, 0.5, 1], up=(0, 0, 9))[:, 1], [(0, 0, 1)] * 3, atol=1e-15)
    line = batten.interpolate([(0, 0, 0), (5, 0, 0)])
    assert_allclose(line.frames(0.3, up=(7, 3, 4))[1], (0, 0.6, 0.8))
    assert_allclose(line.frames(0.3), np.eye(3))
    assert_allclose(batten.interpolate([(0, 0, 0), (0, 0, 1)]).frames(1)[1], (1, 0, 0))


def test_corners_turn_the_frame_by_the_shortest_rotation():
    points = walk(6)
    curve = batten.interpolate(points, degree=1)
    frames = curve.frames(curve.nodes[:-1])
    for before, after in pairwise(frames):
        turn, _ = Rotation.align_vectors(after[:1], before[:1])
        assert_allclose(turn.apply(before), after, atol=1e-12)


def test_a_straight_part_has_the_normal_of_the_frames():
    controls = [(0, 1, 1), (0, 0, 1), (0, 0, 0), (1, 1, 0), (2, 2, 0), (3, 3, 0), (4, 4, 0)]
    curve, t = batten.bspline(controls), [0.1, 0.6, 0.9]
    normals, carried = curve.normal(t), curve.frames(t)[:, 1]
    assert_array_equal(normals[1:], carried[1:])
    assert not np.allclose(normals[0], carried[0])


def test_a_closed_curve_spreads_its_twist_by_distance():
    curve = batten.interpolate(walk(7), closed=True)
    path, t = curve.by_length(normalized=True), curve.breakpoints
    frames = curve.frames(t, up=(0, 0, 1))
    free = solved_normals(curve, t, frames[0, 1])
    rolls = np.arctan2((free * frames[:, 2]).sum(axis=1), (free * frames[:, 1]).sum(axis=1))
    assert abs(rolls[-1]) > 0.1
    assert_allclose(rolls, rolls[-1] * path.distance_at(t), atol=1e-10)
    assert_allclose(path.frames(-1e-12), path.frames(1e-12), atol=1e-8)


@pytest.mark.parametrize(("scale", "shift"), [(1e-100, 0), (1e100, 0), (1, (5e5, 6e6, 0))])
def test_size_and_position_do_not_matter(scale, shift):
    t = np.linspace(0, 1, 20).reshape(4, 5)
    for curve in batten.interpolate(walk(9), closed=True), tilted(cusp()):
        assert_allclose(moved(curve, scale, shift).frames(t), curve.frames(t), atol=1e-5)


@pytest.mark.parametrize(
    ("points", "up", "cause"),
    [
        ([(0, 0, 0), (0, 0, 1)], (0, 0, -2), "parallel to the tangent"),
        ([(0, 0, 0), (0, 0, 1)], (0, 0, 0), "not all 0"),
        ([(0, 0, 0), (0, 0, 1)], (0, 1), "three numbers"),
        ([(0, 0, 0), (0, 0, 1)], (0, np.nan, 1), "finite"),
        ([(1, 1, 1), (1, 1, 1)], None, "no direction"),
        (np.eye(4), None, "at most three dimensions"),
    ],
)
def test_bad_input_is_refused(points, up, cause):
    with pytest.raises(batten.BattenError, match=cause):
        batten.bezier(points).frames(0.5, up)


def test_keep_up_stays_level_on_a_climbing_helix():
    turn = np.linspace(0, 30, 200)
    path = batten.interpolate(np.c_[np.cos(turn), np.sin(turn), turn / 3]).by_length()
    s = path.stations(100)
    frames = path.frames(s, up=(0, 0, 2), keep_up=True)
    np.testing.assert_allclose(frames[:, 0], path.tangent(s))
    np.testing.assert_allclose(frames[:, 1, 2], np.sqrt(1 - frames[:, 0, 2] ** 2))
    np.testing.assert_allclose(np.linalg.det(frames), 1)


@pytest.mark.parametrize("degree", [1, 2])
def test_keep_up_takes_off_straight_up_without_a_roll(degree):
    curve = batten.bspline([(0, 0, 0), (0, 0, 1), (1, 1, 1)], degree=degree)
    binormals = curve.frames([0, 0.25, 1], keep_up=True)[:, 2]
    np.testing.assert_allclose(binormals, [[0.5**0.5, -(0.5**0.5), 0]] * 3, atol=1e-9)
