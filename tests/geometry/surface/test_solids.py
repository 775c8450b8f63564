import numpy as np
import pytest
import shapely
import trimesh
from numpy.testing import assert_allclose

import batten
from batten import BattenError


def prism(outline, height=2, closed=True):
    ends = [np.column_stack([outline, np.full(len(outline), z)]) for z in (0, height)]
    return batten.loft(ends, degree=1, closed=(False, closed))


def test_a_box_keeps_its_creases():
    box = prism([(0, 0), (10, 0), (10, 3), (0, 3)])
    mesh = box.mesh(2, 30, caps=True, keep_creases=True)
    assert len(mesh.vertices) == 60
    assert_allclose([mesh.volume, mesh.area], [60, 112])
    assert box.mesh(2, 30, caps=True).volume < 59.95


@pytest.mark.parametrize("seed", range(20))
def test_lids_fill_any_simple_outline_once(seed):
    rng = np.random.default_rng(seed)
    walk = shapely.LineString(np.cumsum(rng.integers(-3, 4, (12, 2)), axis=0))
    outline = shapely.Polygon(walk.buffer(0.3, cap_style="square", join_style="bevel").exterior)
    surface = prism(np.array(outline.exterior.coords)[:: rng.choice([-1, 1])])
    mesh = surface.mesh(3, 300, caps=True, keep_creases=True)
    assert trimesh.Trimesh(*mesh).is_volume
    assert_allclose(mesh.volume, 2 * outline.area, rtol=1e-4)
    assert_allclose(mesh.area, 2 * outline.area + 2 * outline.length, rtol=1e-4)


@pytest.mark.parametrize("last", [[], [(0, 1)]])
def test_open_sections_are_closed_by_straight_lines(last):
    mesh = prism([(0, 1), (1, 0), (2, 1), *last], closed=False).mesh(
        4, 9, caps=True, keep_creases=True
    )
    assert trimesh.Trimesh(*mesh).is_volume
    assert mesh.volume == pytest.approx(2)


def test_a_section_that_is_a_line_needs_no_lid():
    stem, stern = [(0, 0, 1), (0, 0, 0), (0, 0, 1)], [(3, -1, 1), (3, 0, 0), (3, 1, 1)]
    mesh = batten.loft([stem, stern], degree=1).mesh(5, 9, caps=True)
    assert trimesh.Trimesh(*mesh).is_volume
    assert mesh.volume == pytest.approx(1.5, rel=0.02)


def test_a_tube_closed_across_its_rows_is_capped_too():
    rows = [[(x, y, z) for z in (0, 5)] for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]]
    surface = batten.interpolate_surface(rows, degree=1, closed=(True, False))
    assert surface.mesh(8, 3, caps=True).volume == pytest.approx(5)


def test_only_a_solid_has_a_volume():
    sheet = batten.interpolate_surface([[(0, 0), (0, 2)], [(3, 0), (3, 2)]])
    assert sheet.mesh(4, 5).area == pytest.approx(6)
    with pytest.raises(BattenError, match="3 dimensions"):
        sheet.mesh(4, 5, caps=True)
    with pytest.raises(BattenError, match="caps=True"):
        _ = prism([(0, 0), (1, 0), (0, 1)]).mesh(2, 3).volume
