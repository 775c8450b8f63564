"""Closing a mesh: vertices at one place become one, and flat lids fill the ends."""

import numpy as np
from numpy.typing import NDArray

from batten.arrays import Floats, Ints

_Plane = NDArray[np.complex128]
"""Points of the plane, as complex numbers."""

_SAME_PLACE = 1e-9
"""As a share of the mesh's size."""


def welded(vertices: Floats, noise: float = 0.0) -> Ints:
    """For each vertex, the index of the first that is at its place."""
    cell = max(_SAME_PLACE * float(np.ptp(vertices, axis=0).max()), 64.0 * noise) or 1.0
    cells = np.round((vertices - vertices[0]) / cell)
    order = np.lexsort(cells.T)
    starts = np.append(True, np.diff(cells[order], axis=0).any(axis=1))
    firsts = np.empty(len(vertices), np.int64)
    firsts[order] = order[starts][np.cumsum(starts) - 1]
    return firsts


def without_slivers(faces: Ints) -> Ints:
    """Without the faces that repeat a vertex, or that lie back to back with another."""
    turns = np.sign(faces - np.roll(faces, 1, axis=1)).prod(axis=1)  # 0 if a vertex is repeated.
    ordered = np.sort(faces, axis=1)
    order = np.lexsort(ordered.T)
    groups = np.empty(len(faces), np.int64)
    groups[order] = np.cumsum(np.append(0, np.diff(ordered[order], axis=0).any(axis=1)))
    return faces.compress(np.bincount(groups, turns)[groups] != 0.0, axis=0)


def lid(vertices: Floats, ring: Ints) -> Ints:
    """Triangles that fill a ring of vertices, convex or not, and run round the way that it does."""
    ring = _without_spurs(ring)
    if len(ring) < 3:
        return np.empty((0, 3), np.int64)
    points = vertices[ring] - vertices[ring].mean(axis=0)
    axes = np.linalg.svd(points, full_matrices=False)[2]
    flat = (points @ axes[0] + 1j * (points @ axes[1])) / np.abs(points).max()
    if _left(0.0 * flat, flat, np.roll(flat, -1)).sum() < 0.0:
        flat = flat.conj()
    return ring.take(_ears(flat))


def _without_spurs(ring: Ints) -> Ints:
    """A ring that stays at a vertex, or goes out and straight back, encloses nothing by that."""
    kept: list[int] = []
    for vertex in ring.tolist():
        if kept[-2:-1] == [vertex]:
            kept.pop()
        elif kept[-1:] != [vertex]:
            kept.append(vertex)
    first = 0
    while len(kept) - first > 2 and kept[-1] in kept[first : first + 2]:
        first += kept.pop() != kept[first]
    return np.array(kept[first:], np.int64)


def _left(a: _Plane, b: _Plane, c: _Plane) -> Floats:
    """Twice the area of each triangle: positive if it runs anticlockwise."""
    return np.asarray(np.imag(np.conj(b - a) * (c - a)))


def _ears(points: _Plane) -> Ints:
    """Cut ears off an anticlockwise polygon, in rounds of every other one, so few are thin."""
    left, triangles = np.arange(len(points)), []
    while len(left) > 3:
        a, b, c = (points[np.roll(left, shift)] for shift in (1, 0, -1))
        areas, slack = _left(a, b, c), _SAME_PLACE * np.abs(c - a)
        dents, cut = np.flatnonzero(areas <= slack), np.zeros(len(left), bool)
        for i in np.flatnonzero(areas > slack):
            if cut[i - 1] or cut[(i + 1) % len(left)]:
                continue
            others = b[dents]  # If any vertex is in an ear, a dent is.
            others = others[(others != a[i]) & (others != c[i])]
            sides = (a[i], b[i]), (b[i], c[i]), (c[i], a[i])
            depths = np.min([_left(*side, others) for side in sides], axis=0)
            cut[i] = not (depths >= -slack[i]).any()
        if not cut.any():  # It crosses itself, or has no area. Any triangles will close it.
            cut[1::2] = True
        rows = np.flatnonzero(cut)[: len(left) - 3]
        triangles.append(left[(rows[:, None] + np.arange(-1, 2)) % len(left)])
        left = np.delete(left, rows)
    return np.concatenate([*triangles, left[None]])
