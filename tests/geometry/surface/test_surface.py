import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import NdBSpline

from batten import BattenError, Surface

LINE = [0, 0, 1, 1]
SADDLE = Surface((LINE, LINE), [[(0, 0, 0), (0, 2, 0)], [(2, 0, 0), (2, 2, 4)]], 1)


def random_surface(degree, seed=0):
    """Unclamped, with a knot repeated as often as it may be."""
    rng = np.random.default_rng(seed)
    knots = []
    for p in degree:
        values = np.cumsum(rng.uniform(0.5, 1.5, 2 * p + 5))
        knots.append(np.sort(np.append(values, [values[p + 2]] * (p - 1))))
    shape = [len(k) - p - 1 for k, p in zip(knots, degree, strict=True)]
    return Surface(knots, rng.normal(size=(*shape, 3)), degree)


def random_places(surface, count=50):
    rng = np.random.default_rng(1)
    return [np.append(rng.uniform(*ends, count), ends) for ends in surface.domain]


def torus():
    """Periodic both ways; u goes round the hole."""
    angles = np.arange(11) % 8 * np.pi / 4
    a, b = np.meshgrid(angles, angles, indexing="ij")
    ring = 3 + np.cos(b)
    control = np.stack([ring * np.cos(a), ring * np.sin(a), np.sin(b)], axis=-1)
    return Surface([(np.arange(15) - 3) / 8] * 2, control, 3, closed=(True, True))


@pytest.mark.parametrize("degree", [(1, 1), (3, 3), (2, 5), (15, 4)])
@pytest.mark.parametrize("orders", [(0, 0), (1, 0), (0, 1), (1, 1), (2, 3), (0, 6)])
def test_points_and_derivatives_are_scipys(degree, orders):
    surface = random_surface(degree)
    u, v = random_places(surface)
    peer = NdBSpline(surface.knots, surface.control_points.copy(), degree)
    # SciPy 1.15 and 1.16 corrupt the heap when asked for an order well above the degree.
    vanishes = np.greater(orders, degree).any()
    expected = np.zeros((len(u), 3)) if vanishes else peer(np.column_stack([u, v]), nu=orders)
    assert_allclose(surface(u, v, orders), expected, atol=1e-12 * max(1, abs(expected).max()))


def test_a_lattice_equals_its_scattered_points_to_the_bit():
    surface = random_surface((3, 2))
    u, v = random_places(surface, 300)
    assert_array_equal(surface(u[:, None], v), surface(*np.meshgrid(u, v, indexing="ij")))


@pytest.mark.parametrize(
    ("u", "v"),
    [
        ((), ()),
        ((4,), ()),
        ((2, 1), (5,)),
        ((1, 5), (2, 1)),
        ((0,), ()),
        ((3, 1), (0,)),
        ((0, 1), (3,)),
    ],
)
def test_parameters_broadcast(u, v):
    shape = (*np.broadcast_shapes(u, v), 3)
    assert_array_equal(SADDLE(np.full(u, 0.5), np.full(v, 0.5)), np.ones(shape), strict=True)
    assert SADDLE.normal(np.zeros(u), np.zeros(v)).shape == shape


def test_outside_is_refused_clamped_or_extended():
    with pytest.raises(BattenError, match=r"v = 2.0 \(at index 1\) is outside"):
        SADDLE(0, [0, 2])
    assert_array_equal(SADDLE(1 + 2e-16, 2, outside="clamp"), (2, 2, 4))
    assert_allclose(SADDLE(-1, 2, outside="extend"), (-2, 4, -8))
    with pytest.raises(BattenError, match="that far"):
        SADDLE(1e200, 1e200, outside="extend")


def test_a_closed_direction_wraps():
    assert_allclose(torus()(1.3, -0.2), torus()(0.3, 0.8), atol=1e-14)


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_normals_of_a_saddle(scale):
    surface = Surface(SADDLE.knots, SADDLE.control_points * scale, 1)
    u, v = random_places(surface)
    expected = np.column_stack([-2 * v, -2 * u, np.ones_like(u)])
    assert_allclose(surface.normal(u, v), expected / np.linalg.norm(expected, axis=1)[:, None])


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("collapsed", [1, 2])
def test_the_normal_at_a_pole_is_the_limit_from_inside(turns, collapsed):
    control = np.random.default_rng(2).normal(size=(4, 4, 3))
    control[:collapsed] = 1e-16 * control[:collapsed]
    surface = Surface([[0] * 4 + [1] * 4] * 2, np.rot90(control, turns), 3)
    pole = np.array([(0, 0.3), (0.3, 0), (1, 0.3), (0.3, 1)][turns])
    near = pole + 1e-5 * (0.5 - pole)
    assert_allclose(surface.normal(*pole), surface.normal(*near), atol=1e-3)


def test_a_surface_with_no_area_has_no_normal():
    with pytest.raises(BattenError, match="collapsed"):
        Surface((LINE, LINE), [[(0, 0, 0), (1, 1, 1)]] * 2, 1).normal(0.5, 0.5)


def test_isocurves_lie_on_the_surface():
    surface = random_surface((2, 5))
    u, v = random_places(surface)
    assert_allclose(surface.isocurve(u=u[0])(v), surface(u[0], v), atol=1e-13)
    assert_allclose(surface.isocurve(v=v[0])(u), surface(u, v[0]), atol=1e-13)
    assert torus().isocurve(u=0.1).closed


def test_a_mesh_samples_the_domain_and_faces_the_normal():
    vertices, faces = SADDLE.mesh(5, 4)
    assert_allclose(
        vertices.reshape(5, 4, 3), SADDLE(np.linspace(0, 1, 5)[:, None], np.linspace(0, 1, 4))
    )
    a, b, c = vertices[faces].swapaxes(0, 1)
    shadows = np.cross(b - a, c - a)[:, 2] / 2
    assert_allclose(shadows, np.full(24, 4 / 24))


def test_each_edge_of_a_torus_mesh_is_run_once_each_way():
    vertices, faces = torus().mesh(7, 5)
    edges = [(face[i], face[i - 1]) for face in faces.tolist() for i in range(3)]
    assert len(vertices) == 35
    assert len(set(edges)) == len(edges) == 6 * 35
    assert set(edges) == {edge[::-1] for edge in edges}


def test_a_mesh_can_be_turned_to_look_outwards():
    mesh = torus().mesh(8, 8)
    assert_array_equal(mesh.outward().faces, mesh.faces)
    assert_array_equal(mesh._replace(faces=mesh.faces[:, ::-1]).outward().faces, mesh.faces)


def test_a_surface_is_immutable_and_pickles():
    control = np.array(torus().control_points)
    surface = Surface(torus().knots, control, 3, (True, True), ([0.1], [0.2, 0.3]))
    control[:] = 0
    copy = pickle.loads(pickle.dumps(surface))
    assert_array_equal(copy(0.1, 0.2), torus()(0.1, 0.2))
    assert repr(copy) == "<Surface: 3D, degree (3, 3), closed in u and v, 11 x 11 control points>"
    assert_array_equal(copy.nodes[1], [0.2, 0.3])
    assert not any(a.flags.writeable for a in (*copy.knots, *copy.nodes, copy.control_points))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Surface((LINE, [0, 1]), SADDLE.control_points, 1), "in v: 2 control points"),
        (lambda: Surface(LINE, SADDLE.control_points, 1), "knots must be a pair"),
        (lambda: Surface(SADDLE.knots, SADDLE.control_points, 1, (0, 1)), "closed in v must end"),
        (lambda: Surface(SADDLE.knots, SADDLE.control_points, 1, True), "closed must be a pair"),
        (lambda: SADDLE(np.nan, 0), "u must be finite"),
        (lambda: SADDLE([0, 1], [0, 0.5, 1]), "do not broadcast"),
        (lambda: SADDLE(0, 0, 1), "derivative must be a pair"),
        (lambda: SADDLE(np.zeros((10**5, 1)), np.zeros(10**5)), "past the limit"),
        (lambda: SADDLE.isocurve(), "either u or v"),
        (lambda: SADDLE.mesh(1, 5), "rows must be at least 2"),
        (lambda: SADDLE.mesh(10**5, 10**5), "past the limit"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(BattenError, match=message):
        call()
