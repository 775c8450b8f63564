"""Features to DXF: lines and arcs as what they are, and any other curve exactly, as a SPLINE."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any, BinaryIO
from urllib.parse import quote, unquote

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError
from batten.extras import needs_extra
from batten.features.feature import Feature
from batten.formats.cad.dxf.units import code_of
from batten.formats.common.options import WriteOptions
from batten.geometry.curve import Curve
from batten.geometry.planar.arcs import arcs_of
from batten.geometry.planar.view import with_control
from batten.geometry.spline.insertion import clamped
from batten.geometry.spline.plane import best_plane

# The first version whose text is UTF-8.
_VERSION = "R2007"
_APPLICATION = "BATTEN"
_TEXT_CODE = 1000
_LONGEST_TEXT = 255
_LEAST_SWEEP = 1e-3
_NOT_IN_LAYER_NAMES = re.compile(r'[\x00-\x1f\x7f\ud800-\udfff<>/\\":;?*|=`,^]')


def name_of(entity: Any) -> str:
    """DXF has no names for entities, so batten keeps them in extended data."""
    tags = entity.get_xdata(_APPLICATION) if entity.has_xdata(_APPLICATION) else ()
    return unquote("".join(tag.value for tag in tags if tag.code == _TEXT_CODE))


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    with needs_extra("cad", "writing DXF"):
        from ezdxf.filemanagement import new

    unit = next((feature.unit for feature in features if feature.unit), "")
    document = new(_VERSION, units=code_of(unit))
    document.appids.add(_APPLICATION)
    for feature in features:
        entity = _add(document.modelspace(), feature)
        layer = _NOT_IN_LAYER_NAMES.sub("_", str(feature.properties.get("layer") or ""))
        entity.dxf.layer = layer = layer[:_LONGEST_TEXT].strip() or "0"
        if layer not in document.layers:
            document.layers.add(layer)
        # A line break in a value would start a new tag.
        if name := quote(feature.name, errors="replace"):
            chunks = re.findall(f".{{1,{_LONGEST_TEXT}}}", name)
            entity.set_xdata(_APPLICATION, [(_TEXT_CODE, chunk) for chunk in chunks])
    document.write(text := io.StringIO())
    stream.write(document.encode(text.getvalue()))


def _add(model: Any, feature: Feature) -> Any:
    if (dimension := feature.points.shape[1]) not in (2, 3):
        raise BattenError(f"DXF holds points of 2 or 3 coordinates; got {dimension}")
    if (curve := feature.curve) is None:
        return _add_polyline(model, feature.points, closed=feature.closed)
    if curve.degree == 1:
        return _add_polyline(model, curve.control_points, closed=curve.closed)
    entity = None if curve.weights is None else _add_arcs(model, curve)
    return _add_spline(model, curve) if entity is None else entity


def _add_arcs(model: Any, curve: Curve) -> Any:
    """A CIRCLE, an ARC or a polyline with bulges, if the curve is one; otherwise None."""
    from ezdxf.math import OCS

    control = np.pad(curve.control_points, ((0, 0), (0, 3 - curve.dimension)))
    system = OCS(_normal(control).tolist())
    own = control @ np.array([[*system.ux], [*system.uy], [*system.uz]]).T
    height = float(own[0, 2])
    if np.ptp(own[:, 2]) > 16 * ROUND_OFF * np.abs(own).max():
        return None
    if not (arcs := arcs_of(with_control(curve, own[:, :2]))).exact:
        return None
    arcs = arcs.merged(lines=False)
    sweep, placing = float(arcs.sweeps.sum()), {"extrusion": system.uz}
    if arcs.sweeps.all() and arcs.continued().all():
        centre, radius = (*arcs.centres[0], height), abs(arcs.radii[0])
        if curve.closed and abs(sweep) < 1.5 * math.tau:
            return model.add_circle(centre, radius, placing)
        # An ARC runs anticlockwise, and a far centre would cost the ends their digits.
        if len(arcs.sweeps) == 1 and sweep > _LEAST_SWEEP:
            x, y = (arcs.points - centre[:2]).T
            angles = np.degrees(np.arctan2(y, x)) % 360
            return model.add_arc(centre, radius, *angles, dxfattribs=placing)
    rows = np.zeros((len(arcs.points), 5))
    rows[:, :2], rows[:-1, 4] = arcs.points, np.tan(arcs.sweeps / 4)
    entity = model.add_lwpolyline(
        [], close=curve.closed, dxfattribs=placing | {"elevation": height}
    )
    entity.lwpoints.set(rows[:-1] if curve.closed else rows)
    return entity


def _normal(points: Floats) -> Floats:
    """Of the plane that fits best. It points up if it can, as cutters' programs expect."""
    normal = np.cross(*best_plane(points).axes.T)
    return np.asarray(normal * (-1 if normal[2] < 0 else 1) + 0.0)


def _add_polyline(model: Any, points: Floats, *, closed: bool) -> Any:
    if closed and len(points) > 2 and np.array_equal(points[0], points[-1]):
        points = points[:-1]
    if points.shape[1] == 3:
        return model.add_polyline3d(points.tolist(), close=closed)
    entity = model.add_lwpolyline([], close=closed)
    # Appending vertices one by one copies all those before.
    entity.lwpoints.set(np.pad(points, ((0, 0), (0, 3))))
    return entity


def _add_spline(model: Any, curve: Curve) -> Any:
    entity = model.add_spline(degree=curve.degree)
    entity.closed = curve.closed
    # Clamped knots are the one form that all programs read alike.
    curve = clamped(curve)
    entity.control_points = curve.control_points.tolist()
    entity.knots = curve.knots.tolist()
    if curve.weights is not None:
        entity.weights = curve.weights.tolist()
        entity.set_flag_state(entity.RATIONAL, True)
    return entity
