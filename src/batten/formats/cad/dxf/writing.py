"""Features to DXF: a SPLINE holds any curve exactly, and a polyline holds points."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO
from urllib.parse import quote, unquote

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError
from batten.extras import needs_extra
from batten.features.feature import Feature
from batten.formats.common.options import WriteOptions
from batten.geometry.curve import Curve
from batten.geometry.spline.insertion import clamped

# The first version whose text is UTF-8.
_VERSION = "R2007"
_APPLICATION = "BATTEN"
_TEXT_CODE = 1000
_LONGEST_TEXT = 255
_NOT_IN_LAYER_NAMES = re.compile(r'[\x00-\x1f\x7f\ud800-\udfff<>/\\":;?*|=`,^]')


@dataclass(frozen=True)
class Units:
    """The drawing's $INSUNITS; 0 is none."""

    code: int = 0


def name_of(entity: Any) -> str:
    """DXF has no names for entities, so batten keeps them in extended data."""
    tags = entity.get_xdata(_APPLICATION) if entity.has_xdata(_APPLICATION) else ()
    return unquote("".join(tag.value for tag in tags if tag.code == _TEXT_CODE))


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    with needs_extra("cad", "writing DXF"):
        from ezdxf.filemanagement import new

    units = next((one.source for one in features if isinstance(one.source, Units)), Units())
    document = new(_VERSION, units=units.code)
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
    return _add_spline(model, curve)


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
