import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import RectBivariateSpline, make_interp_spline

import batten
from batten import BattenError, bessel_overhauser_surface, catmull_rom_surface, interpolate_surface
from batten.fitting.parameters.methods import METHODS
from tests.shapes import globe, rough_grid

BUILDERS = [interpolate_surface, catmull_rom_surface, bessel_overhauser_surface]
CLOSURES = [(False, False), (False, True), (True, False), (True, True)]
GRID = rough_grid()


def at_nodes(surface, derivative=(0, 0)):
    u, v = surface.nodes
    return surface(u[:, None], v, derivative)


@pytest.mark.parametrize("closed", CLOSURES)
@pytest.mark.parametrize("degree", [3, (2, 5), (4, 2)])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_meets_the_grid(method, degree, closed):
    surface = interpolate_surface(GRID, method, degree=degree, closed=closed)
    assert_allclose(at_nodes(surface), GRID, atol=1e-9)
    assert surface.degree == tuple(np.broadcast_to(degree, 2))
    assert surface.domain == ((0, 1), (0, 1))


@pytest.mark.parametrize("method", METHODS)
def test_a_swept_curve_keeps_the_shape_that_the_method_gives_it(method):
    profile = GRID[0]
    surface = interpolate_surface([profile, np.add(profile, (1, 0, 2))], ("chord", method))
    v = np.linspace(0, 1, 30)
    assert_allclose(surface(0, v), batten.interpolate(profile, method)(v), atol=1e-4)


def test_parameters_are_the_mean_over_rows_that_have_a_length():
    grid = [[(0, 0), (0, 0), (0, 0)], [(1, 0), (1, 1), (1, 4)], [(2, 0), (2, 2), (2, 4)]]
    assert_allclose(interpolate_surface(grid, "chord").nodes[1], [0, 0.375, 1])
    assert_allclose(bessel_overhauser_surface(grid).nodes[1], [0, 1.5, 4])


def test_natural_and_not_a_knot_surfaces_are_scipys():
    natural, plain = interpolate_surface(GRID), interpolate_surface(GRID, knots="not-a-knot")
    u, v = natural.nodes
    t = np.linspace(0, 1, 17)
    sections = make_interp_spline(u, GRID, bc_type="natural")(t)
    expected = make_interp_spline(v, sections, bc_type="natural", axis=1)(t)
    assert_allclose(natural(t[:, None], t), expected, atol=1e-13)
    heights = RectBivariateSpline(u, v, GRID[..., 2])(t, t)
    assert_allclose(plain(t[:, None], t)[..., 2], heights, atol=1e-13)


def test_catmull_rom_slopes_and_twists_are_central_differences():
    surface = catmull_rom_surface(GRID)
    by_u = np.gradient(GRID, axis=0)
    assert_allclose(at_nodes(surface, (1, 0)), by_u, atol=1e-13)
    assert_allclose(at_nodes(surface, (1, 1)), np.gradient(by_u, axis=1), atol=1e-12)


def test_bessel_slopes_and_twists_are_those_of_parabolas():
    surface = bessel_overhauser_surface(GRID)
    u, v = surface.nodes
    by_v = np.gradient(GRID, v, axis=1)
    assert_allclose(at_nodes(surface, (0, 1)), by_v, atol=1e-13)
    assert_allclose(at_nodes(surface, (1, 1)), np.gradient(by_v, u, axis=0), atol=1e-12)
    assert_allclose(catmull_rom_surface(GRID, alpha=1).control_points, surface.control_points)


@pytest.mark.parametrize("build", BUILDERS)
def test_a_globe_has_normals_at_its_poles(build):
    surface = build(globe(), closed=(False, True))
    assert_allclose(at_nodes(surface), globe(), atol=1e-14)
    u, v = surface.nodes
    outwards = np.sum(surface.normal(u[:, None], v) * globe(), axis=-1)
    assert outwards.min() > 0.99


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"hybrid"}))
def test_every_method_takes_a_pole(method):
    grid = GRID.copy()
    grid[0] = grid[0, 3]
    assert_allclose(at_nodes(interpolate_surface(grid, method)), grid, atol=1e-11)


@pytest.mark.parametrize("build", BUILDERS)
def test_a_seam_is_smooth_and_repeating_it_is_optional(build):
    repeated = np.pad(GRID, [(0, 1), (0, 1), (0, 0)], "wrap")
    surface, same = build(GRID, closed=(True, True)), build(repeated, closed=(True, True))
    assert_allclose(same.control_points, surface.control_points)
    assert_allclose(at_nodes(same), repeated, atol=1e-13)
    slopes = surface(surface.domain[0], 0.3, (1, 0))
    assert_allclose(slopes[0], slopes[1], atol=1e-11)


@pytest.mark.parametrize("build", BUILDERS)
def test_map_coordinates_keep_their_digits(build):
    far = np.add(GRID, (5e5, 6e6, 0))
    assert_allclose(at_nodes(build(far)), far, rtol=0, atol=1e-8)
    assert_allclose(build(far).normal(0.4, 0.6), build(GRID).normal(0.4, 0.6), atol=1e-7)


def test_uniform_parameters_take_a_repeated_row():
    grid = GRID[[0, 1, 1, 2]]
    assert_allclose(at_nodes(interpolate_surface(grid, "uniform")), grid, atol=1e-13)


def spoiled(point):
    grid = GRID.tolist()
    grid[2][5] = point
    return grid


@pytest.mark.parametrize(
    ("grid", "options", "message"),
    [
        ([GRID[0], GRID[1], GRID[2, :5]], {}, "row 2 has 5 points, but row 0 has 8.*loft"),
        (spoiled([1, 2]), {}, "row 2, column 5 has 2 coordinates"),
        (spoiled([1, np.nan, 2]), {}, "NaN in row 2, column 5"),
        (GRID[0], {}, r"\(rows, columns, dimension\)"),
        (GRID[:1], {}, "at least 2 rows"),
        (GRID[:, [0, 1, 1, 2]], {}, "in v: columns 1 and 2"),
        (GRID[[0, 0]], {}, "all the rows are the same"),
        (GRID[[0, 1, 1, 2]], {"method": "foley"}, "column in which no point is repeated"),
        (globe(), {"method": "hybrid"}, "taking column 0 as a curve: the hybrid method"),
        (GRID, {"method": "best"}, "method must be one of"),
        (GRID, {"alpha": 0.3}, "alpha goes with"),
        (GRID, {"degree": (3, 16)}, "in v: degree is 16"),
        (GRID, {"closed": True}, r"\(False, True\)"),
    ],
)
def test_bad_grids_are_named(grid, options, message):
    with pytest.raises(BattenError, match=message):
        interpolate_surface(grid, **options)


@pytest.mark.parametrize("scale", [1e-110, 1.0, 1e110])
def test_a_limit_of_normals_does_not_depend_on_the_size_of_the_parameters(scale):
    fan = [[(0, 0, 0)] * 2] * 3 + [[(1, 0, 0), (0, 1, 0)]]  # (u**3 (1 - v), u**3 v, 0)
    knots = scale * np.repeat([0, 1], 4), scale * np.repeat([0, 1], 2)
    assert batten.Surface(knots, fan, (3, 1)).normal(0, 0) == pytest.approx([0, 0, 1])


def test_a_grid_under_the_limit_of_size_is_told_so():
    with pytest.raises(batten.BattenError, match="scale them up"):
        batten.interpolate_surface(1e-125 * np.arange(12).reshape(2, 2, 3))
