import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal

import batten
from batten import BattenError, BattenWarning, write_mesh
from tests.shapes import globe, rough_grid

TRIANGLE = [(0, 0), (1, 0), (0, 1)], [(0, 1, 2)]


@pytest.mark.parametrize("name", ["ball.obj", "ball.STL"])
@pytest.mark.parametrize("transposed", [False, True])
def test_another_program_reads_a_watertight_ball(tmp_path, name, transposed):
    grid, closed = globe(), (False, True)
    if transposed:
        grid, closed = grid[::-1].swapaxes(0, 1), (True, False)
    write_mesh(tmp_path / name, batten.interpolate_surface(grid, closed=closed).mesh(200, 180))
    ball = trimesh.load_mesh(tmp_path / name)
    assert ball.is_volume
    assert ball.euler_number == 2
    assert_allclose(ball.volume, 4 / 3 * np.pi, rtol=1e-3)


def test_obj_keeps_every_digit(tmp_path):
    vertices, faces = mesh = batten.interpolate_surface(rough_grid() + 6e6).mesh(5, 6)
    write_mesh(tmp_path / "sheet", mesh, format="obj")
    read = trimesh.load_mesh(tmp_path / "sheet", "obj", process=False)
    assert_array_equal(read.vertices[read.faces], vertices[faces])
    with pytest.warns(BattenWarning, match="seven digits"):
        write_mesh(tmp_path / "sheet.stl", mesh)


def test_stl_has_unit_normals_and_a_flat_mesh_gets_a_z(tmp_path):
    write_mesh(tmp_path / "flat.stl", TRIANGLE)
    facet = np.fromfile(tmp_path / "flat.stl", "<f4", 12, offset=84)
    assert_array_equal(facet.reshape(4, 3), [(0, 0, 1), (0, 0, 0), (1, 0, 0), (0, 1, 0)])


@pytest.mark.parametrize(
    ("name", "mesh", "message"),
    [
        ("a.ply", TRIANGLE, "ends in .obj or .stl"),
        ("a.obj", batten.interpolate_surface(rough_grid()), r"surface\.mesh"),
        ("a.obj", (np.eye(4), [(0, 1, 2)]), "2 or 3 dimensions"),
        ("a.obj", (np.eye(3), [(0, 1, 2), (1, 2, 3)]), "face 1 names"),
        ("a.obj", (np.eye(3) * np.nan, [(0, 1, 2)]), "vertex 0 is not finite"),
        ("a.stl", (np.eye(3) * 1e50, [(0, 1, 2)]), "write OBJ"),
    ],
)
def test_a_refused_mesh_leaves_no_file(tmp_path, name, mesh, message):
    with pytest.raises(BattenError, match=message):
        write_mesh(tmp_path / name, mesh)
    assert not list(tmp_path.iterdir())
