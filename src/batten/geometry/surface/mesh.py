"""A surface as triangles."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError
from batten.geometry.surface.caps import lid, welded, without_slivers
from batten.geometry.surface.creases import lattice_line
from batten.geometry.surface.net import Net
from batten.inputs import as_whole, check_sample_count
from batten.messages import option


class Mesh(NamedTuple):
    """Triangles that share their corners.

    Attributes:
        vertices: Shape `(rows * columns, dimension)`, row after row.
        faces: Shape `(n, 3)`: indices of vertices, anticlockwise as seen from the normal's side.
    """

    vertices: Floats
    faces: Ints

    @property
    def area(self) -> float:
        """The sum of the triangles' areas."""
        (a, b, c), size = self._corners()
        across, along = b - a, c - a
        pairs = combinations(range(a.shape[1]), 2)
        squares = sum(
            (across[:, i] * along[:, j] - across[:, j] * along[:, i]) ** 2 for i, j in pairs
        )
        return float(np.sqrt(squares).sum()) / 2.0 * size * size

    @property
    def volume(self) -> float:
        """The volume inside a watertight mesh, whichever way its faces look."""
        volume, size = self._signed_volume()
        starts = welded(self.vertices)[self.faces]
        stops, count = np.roll(starts, -1, axis=1), len(self.vertices)
        forth, back = (
            np.sort(a * count + b, axis=None) for a, b in ((starts, stops), (stops, starts))
        )
        if not np.array_equal(forth, back):
            raise BattenError(
                f"the mesh is open, so it has no volume; make it with {option('caps', True)}"
            )
        return abs(volume) * size * size * size

    def outward(self) -> "Mesh":
        """The mesh of a solid or a tube, with its faces turned, if need be, to look outwards."""
        inverted = self._signed_volume()[0] < 0.0
        return Mesh(self.vertices, self.faces[:, ::-1].copy()) if inverted else self

    def _corners(self) -> tuple[Floats, float]:
        """Shape `(3, faces, dimension)`, about the middle and in units of the size; and that."""
        centred = self.vertices - self.vertices.mean(axis=0)
        size = float(np.abs(centred).max()) or 1.0
        return (centred / size)[self.faces.T], size

    def _signed_volume(self) -> tuple[float, float]:
        if self.vertices.shape[1] != 3:
            raise BattenError("only a mesh in 3 dimensions has an outside")
        (a, b, c), size = self._corners()
        return float(np.vdot(a, np.cross(b, c))) / 6.0, size


def merged(meshes: Sequence[Mesh]) -> Mesh:
    """Several meshes as the parts of one."""
    firsts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
    faces = [mesh.faces + first for mesh, first in zip(meshes, firsts, strict=True)]
    return Mesh(np.concatenate([mesh.vertices for mesh in meshes]), np.concatenate(faces))


def triangulate(net: Net, rows: int, columns: int, caps: bool, keep_creases: bool) -> Mesh:
    """Two triangles for each cell of a lattice of parameters, joined at seams and poles."""
    along_u, along_v = net.directions
    rows = as_whole(rows, "rows", 2 + along_u.closed)
    columns = as_whole(columns, "columns", 2 + along_v.closed)
    check_sample_count(rows * columns, "ask for fewer rows or columns")
    u, v = lattice_line(net, 0, rows, keep_creases), lattice_line(net, 1, columns, keep_creases)
    vertices = net.points(u[:, None], v)
    if caps:
        return _solid(vertices, along_u.closed, along_v.closed, net.noise)
    corners = np.arange(rows * columns).reshape(rows, columns)
    has_pole = _join_poles(vertices, corners, net.noise)
    faces = _faces(corners, along_u.closed, along_v.closed)
    if has_pole:
        a, b, c = faces.T
        faces = faces.compress((a != b) & (b != c) & (c != a), axis=0)
    return Mesh(vertices.reshape(rows * columns, -1), faces)


def _solid(lattice: Floats, u_closed: bool, v_closed: bool, noise: float) -> Mesh:
    """The lattice closed round one way, by straight lines if need be, with a lid on each end."""
    if lattice.shape[2] != 3:
        raise BattenError(
            f"{option('caps')} need a surface in 3 dimensions; this one has {lattice.shape[2]}"
        )
    vertices = lattice.reshape(-1, 3)
    firsts = welded(vertices, noise)
    corners = firsts.reshape(lattice.shape[:2])
    if u_closed or (not v_closed and np.array_equal(corners[0], corners[-1])):
        corners, u_closed = corners.T, v_closed
    parts = [_faces(corners, u_closed, True)]
    if not u_closed:
        parts += [lid(vertices, corners[0]), lid(vertices, corners[-1, ::-1])]
    faces = without_slivers(np.concatenate(parts))
    if not len(faces):
        raise BattenError(f"{option('caps')} make no solid of a surface that encloses nothing")
    return Mesh(vertices[firsts], faces).outward()


def _join_poles(vertices: Floats, corners: Ints, noise: float) -> bool:
    """Let one vertex stand for each edge that is a single point. Returns whether any is."""
    found = False
    for edge in np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]:
        if np.ptp(vertices[edge], axis=0).max() <= 2.0 * noise:
            vertices[edge] = vertices[edge][0].copy()
            corners[np.isin(corners, corners[edge], kind="table")] = corners[edge][0]
            found = True
    return found


def _faces(corners: Ints, u_closed: bool, v_closed: bool) -> Ints:
    if u_closed or v_closed:
        corners = np.pad(corners, [(0, int(u_closed)), (0, int(v_closed))], "wrap")
    here, across = corners[:-1, :-1], corners[1:, 1:]
    triangles = here, corners[1:, :-1], across, here, across, corners[:-1, 1:]
    return np.stack(triangles, axis=-1).reshape(-1, 3)
