import numpy as np
import pytest
import shapely

import batten
from batten import BattenError, BattenWarning
from batten.geometry.planar.growing import grow
from tests.geometry.planar.shapes import circle, polygon, square


def areas(curves):
    return [curve.area for curve in curves]


@pytest.mark.parametrize("signs", [(1, 1, 1), (-1, 1, -1), (1, -1, -1)])
def test_holes_and_islands_whichever_way_they_run(signs):
    rings = [
        circle(r) if s > 0 else circle(r).reverse() for r, s in zip((6, 9, 2), signs, strict=True)
    ]
    assert areas(grow(rings, 1)) == pytest.approx(np.pi * np.array([25, 100, 9]) * signs)


@pytest.mark.parametrize("distance", [-1.1, -0.6, 0.3, 0.9, 1.6])
def test_parts_merge_and_split_as_shapelys_do(distance):
    blob = batten.interpolate([(11, 1), (15, 0), (16, 6), (12, 8)], closed=True)
    holes = [circle(1.5, (2.5, 2.5)).reverse(), square(3, (6, 5)).reverse()]
    plate = shapely.Polygon(square().flatten(1), [hole.flatten(1e-5) for hole in holes])
    parts = shapely.MultiPolygon([plate, shapely.Polygon(blob.flatten(1e-5))])
    expected = parts.buffer(distance, quad_segs=200)
    found = grow([holes[0], square(), blob, holes[1]], distance)
    assert len(found) == len(shapely.get_rings(shapely.get_parts(expected)))
    assert sum(areas(found)) == pytest.approx(expected.area, abs=2e-3)


def test_an_outline_that_crosses_itself_grows_all_round():
    bow = polygon([(0, 0), (6, 4), (6, 0), (0, 3)])
    lobes = shapely.make_valid(shapely.Polygon(bow.flatten(1)))
    for distance in 0.3, -0.3:
        total = np.abs(areas(grow(bow, distance))).sum()
        assert total == pytest.approx(lobes.buffer(distance, quad_segs=200).area, abs=1e-4)


def test_a_line_whose_ends_meet_is_an_outline():
    ring = polygon([(0, 0), (2, 0), (2, 2), (0, 2), (0, 0)], closed=False)
    assert areas(grow([ring], 1, join="miter")) == pytest.approx([16])


def test_open_curves_stay_and_overlapping_ones_go_alone():
    line = batten.bezier([(1, 1), (2, 2)])
    with pytest.warns(BattenWarning, match="stay in place: curve 0"):
        assert grow([line, square()], 1)[0] is line
    with pytest.warns(BattenWarning, match="one by one"):
        assert areas(grow([circle(), circle(1, (1, 0))], 1)) == pytest.approx([4 * np.pi] * 2)
    with pytest.raises(BattenError, match="no curve is closed"):
        grow(line, 1)
