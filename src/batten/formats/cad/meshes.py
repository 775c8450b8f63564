"""Triangle meshes, written as Wavefront OBJ or binary STL."""

import struct
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from batten.arrays import Floats, Ints
from batten.errors import BattenError, check_choice, warn
from batten.formats.common.output import open_output
from batten.formats.common.source import FilePath, as_path
from batten.messages import option

MESH_FORMATS = ("obj", "stl")

_BLOCK = 1 << 16
"""Rows written at a time, which bounds the memory that a large mesh needs."""

_STL_HEADER = b"binary STL from batten".ljust(80)  # Readers take a leading "solid" to mean text.
_STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_STL_LARGEST = float(np.finfo(np.float32).max)


def write_mesh(
    path: FilePath, mesh: tuple[ArrayLike, ArrayLike], *, format: str | None = None
) -> None:
    """Write vertices and triangles, as from `Surface.mesh`. The file appears whole or not at all.

    The format, "obj" or "stl", is by default the file's ending. OBJ keeps every digit, and STL
    about seven. A mesh in the plane gets z = 0.
    """
    name = as_path(path).suffix.lower().removeprefix(".") if format is None else format
    if format is None and name not in MESH_FORMATS:
        raise BattenError(f"cannot write {path}: a mesh's name ends in .obj or .stl")
    check_choice(option("format"), name, MESH_FORMATS)
    vertices, faces = _as_mesh(mesh)
    with open_output(path) as stream:
        (_write_obj if name == "obj" else _write_stl)(stream, vertices, faces)


def _as_mesh(mesh: tuple[ArrayLike, ArrayLike]) -> tuple[Floats, Ints]:
    try:
        vertices, faces = (np.asarray(part) for part in mesh)
        vertices = vertices.astype(np.float64, casting="same_kind", copy=False)
        faces = faces.astype(np.int64, casting="same_kind", copy=False)
    except (TypeError, ValueError):
        raise BattenError(
            "a mesh is an array of vertices and an array of their indices, "
            "as from surface.mesh(rows, columns)"
        ) from None
    if vertices.shape[1:] not in ((2,), (3,)) or faces.shape[1:] != (3,) or not len(faces):
        raise BattenError(
            "a mesh file holds triangles in 2 or 3 dimensions; "
            f"got vertices of shape {vertices.shape} and faces of shape {faces.shape}"
        )
    if not np.isfinite(vertices).all():
        raise BattenError(f"vertex {np.isfinite(vertices).all(axis=1).argmin()} is not finite")
    wrong = ((faces < 0) | (faces >= len(vertices))).any(axis=1)
    if wrong.any():
        raise BattenError(f"face {wrong.argmax()} names a vertex that the mesh does not have")
    return np.pad(vertices, [(0, 0), (0, 3 - vertices.shape[1])]), faces


def _blocks(count: int) -> Iterator[slice]:
    return (slice(first, first + _BLOCK) for first in range(0, count, _BLOCK))


def _write_obj(stream: BinaryIO, vertices: Floats, faces: Ints) -> None:
    used = np.bincount(faces.ravel(), minlength=len(vertices)) > 0  # A pole leaves some over.
    for line, rows in ("v %r %r %r\n", vertices[used]), ("f %d %d %d\n", np.cumsum(used)[faces]):
        for block in _blocks(len(rows)):
            stream.write((line * len(rows[block]) % tuple(rows[block].ravel().tolist())).encode())


def _write_stl(stream: BinaryIO, vertices: Floats, faces: Ints) -> None:
    if np.abs(vertices).max() > _STL_LARGEST:
        raise BattenError(f"STL cannot hold coordinates past {_STL_LARGEST:.2g}; write OBJ")
    moved = np.abs(vertices.astype(np.float32) - vertices).max()
    if moved > 1e-5 * np.ptp(vertices, axis=0).max():
        warn(
            f"STL keeps about seven digits, which moves vertices by up to {moved:.2g}; "
            "bring the shape nearer the origin, or write OBJ"
        )
    stream.write(_STL_HEADER + struct.pack("<I", len(faces)))
    for block in _blocks(len(faces)):
        corners = vertices[faces[block]]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        lengths = np.linalg.norm(normals, axis=1, keepdims=True)
        facets = np.zeros(len(corners), _STL_FACET)
        facets["normal"], facets["corners"] = normals / np.where(lengths, lengths, 1.0), corners
        stream.write(facets.tobytes())
