import numpy as np
import pytest
import shapely

import batten
from batten import BattenError
from batten.geometry.planar.nesting import depths
from tests.geometry.planar.shapes import circle, square


def test_an_open_curve_is_closed_by_its_chord():
    parabola = batten.bezier([(0, 0), (0.5, 0), (1, 1)])
    assert parabola.area == pytest.approx(1 / 6, rel=1e-15)
    assert parabola.reverse().area == pytest.approx(-1 / 6, rel=1e-15)
    assert parabola.centroid == pytest.approx([0.5, 0.4], rel=1e-15)


@pytest.mark.parametrize("radius", [1e-110, 1, 1e110])
def test_a_half_disc(radius):
    half = circle(radius).trim(0, 2)
    assert half.area / radius**2 == pytest.approx(np.pi / 2, rel=2e-15)
    assert half.centroid / radius == pytest.approx([0, 4 / (3 * np.pi)], abs=1e-15)


def test_map_coordinates_lose_no_digits():
    assert circle(1, (5e5, 6e6)).area == pytest.approx(np.pi, rel=1e-9)


@pytest.mark.parametrize("degree", [1, 3, 6])
def test_rational_curves_against_shapely(degree):
    rng = np.random.default_rng(degree)
    angles = np.linspace(0, 5, 9)
    control = np.column_stack([np.cos(angles), np.sin(angles)]) * rng.uniform(1, 2, (9, 1))
    curve = batten.Curve(np.arange(10 + degree), control, degree, rng.uniform(0.05, 20, 9))
    fine = shapely.Polygon(curve.flatten(1e-8))
    assert curve.area == pytest.approx(fine.area, abs=1e-7)
    assert curve.centroid == pytest.approx(fine.centroid.coords[0], abs=1e-7)


def test_a_plane_in_space():
    level = batten.interpolate([(0, 0, 7), (2, 0, 7), (2, 2, 7), (0, 2, 7)], degree=1, closed=True)
    assert (level.area, *level.centroid) == pytest.approx((4, 1, 1, 7))
    tilt = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    assert abs(level.transform(tilt).area) == pytest.approx(4)
    assert level.transform(tilt).centroid == pytest.approx(tilt @ [1, 1, 7])


def test_curves_with_no_area_or_no_centroid():
    with pytest.raises(BattenError, match="one plane"):
        _ = batten.bezier([(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1)]).area
    with pytest.raises(BattenError, match="area is 0"):
        _ = batten.bezier([(0, 0), (1, 1), (3, 3)]).centroid


def test_depths_whichever_way_the_curves_run():
    rings = [circle(r) if r % 2 else circle(r).reverse() for r in (3, 1, 5, 2, 4)]
    beside, line = square(0.5, (4.4, 4.4)), batten.bezier([(0, 2.5), (0.1, 2.5)])
    assert depths([*rings, beside, line]).tolist() == [2, 4, 0, 3, 1, 0, 3]


def test_depths_of_curves_that_touch_coincide_or_overlap():
    assert depths([square(), square(3), square(), square(4, (8, 3))]).tolist() == [0, 1, 0, 0]
    assert depths([]).shape == (0,)
