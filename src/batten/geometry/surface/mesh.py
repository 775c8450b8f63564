"""A surface as triangles."""

from typing import NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.errors import BattenError
from batten.geometry.surface.net import Direction, Net
from batten.inputs import as_whole, check_sample_count


class Mesh(NamedTuple):
    """Triangles that share their corners.

    Attributes:
        vertices: Shape `(rows * columns, dimension)`, row after row.
        faces: Shape `(n, 3)`: indices of vertices, anticlockwise as seen from the normal's side.
    """

    vertices: Floats
    faces: Ints

    def outward(self) -> "Mesh":
        """The mesh of a solid or a tube, with its faces turned, if need be, to look outwards."""
        if self.vertices.shape[1] != 3:
            raise BattenError("only a mesh in 3 dimensions has an outside")
        centred = self.vertices - self.vertices.mean(axis=0)
        centred /= np.abs(centred).max() or 1.0
        a, b, c = (centred[corners] for corners in self.faces.T)
        volume = np.vdot(a, np.cross(b, c))
        return Mesh(self.vertices, self.faces[:, ::-1].copy()) if volume < 0.0 else self


def triangulate(net: Net, rows: int, columns: int) -> Mesh:
    """Two triangles for each cell of an even lattice of parameters, joined at seams and poles."""
    along_u, along_v = net.directions
    rows = as_whole(rows, "rows", 2 + along_u.closed)
    columns = as_whole(columns, "columns", 2 + along_v.closed)
    check_sample_count(rows * columns, "ask for fewer rows or columns")
    vertices = net.points(_even(along_u, rows)[:, None], _even(along_v, columns))
    corners = np.arange(rows * columns).reshape(rows, columns)
    has_pole = _join_poles(vertices, corners, net.noise)
    if along_u.closed or along_v.closed:
        corners = np.pad(corners, [(0, int(along_u.closed)), (0, int(along_v.closed))], "wrap")
    faces = _faces(corners)
    if has_pole:
        a, b, c = faces.T
        faces = faces.compress((a != b) & (b != c) & (c != a), axis=0)
    return Mesh(vertices.reshape(rows * columns, -1), faces)


def _even(direction: Direction, count: int) -> Floats:
    return np.linspace(*direction.domain, count, endpoint=not direction.closed)


def _join_poles(vertices: Floats, corners: Ints, noise: float) -> bool:
    """Let one vertex stand for each edge that is a single point. Returns whether any is."""
    found = False
    for edge in np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]:
        if np.ptp(vertices[edge], axis=0).max() <= 2.0 * noise:
            vertices[edge] = vertices[edge][0].copy()
            corners[np.isin(corners, corners[edge], kind="table")] = corners[edge][0]
            found = True
    return found


def _faces(corners: Ints) -> Ints:
    here, across = corners[:-1, :-1], corners[1:, 1:]
    triangles = here, corners[1:, :-1], across, here, across, corners[:-1, 1:]
    return np.stack(triangles, axis=-1).reshape(-1, 3)
