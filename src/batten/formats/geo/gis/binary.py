"""Shapes to and from well-known binary, the form in which GDAL takes and gives them."""

import numpy as np

from batten.errors import BattenError
from batten.formats.common.well_known import Geometry, from_wkb, to_wkb
from batten.formats.geo.shapes.model import LINE, POLYGON, RING, Shape, as_positions

_SLOTS = "xyzm"
_NO_MEASURE = -1e38  # A Shapefile's mark for a missing one.


def shape_from(data: bytes) -> Shape:
    return _shape(from_wkb(data), ring=False)


def _shape(geometry: Geometry, *, ring: bool) -> Shape:
    parts = [_shape(part, ring=geometry.kind == POLYGON) for part in geometry.parts]
    shape = Shape(RING if ring else geometry.kind, parts)
    if len(geometry.coordinates):
        positions = as_positions(geometry.coordinates, list(map(_SLOTS.index, geometry.axes)))
        positions[positions[:, 3] < _NO_MEASURE, 3] = np.nan
        if np.isnan(positions[:, :2]).any() or np.isinf(positions).any():
            raise BattenError("a coordinate is not a finite number")
        shape.positions = positions
    return shape


def as_binary(shape: Shape, axes: str) -> bytes:
    """With just these axes, of "xyzm"."""
    return to_wkb(_geometry(shape, axes))


def _geometry(shape: Shape, axes: str) -> Geometry:
    coordinates = shape.positions[:, list(map(_SLOTS.index, axes))]
    parts = tuple(_geometry(part, axes) for part in shape.parts)
    return Geometry(LINE if shape.kind == RING else shape.kind, axes, coordinates, parts)
