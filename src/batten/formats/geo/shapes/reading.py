"""Records to features: one for each line, and for each ring of a polygon."""

from collections import Counter
from dataclasses import replace

import numpy as np

from batten.errors import warn
from batten.features.feature import Feature
from batten.formats.common.leftovers import account_for, is_line
from batten.formats.geo.shapes.model import LINE, POINT, RING, Document, Layer, Place, Record, Shape
from batten.formats.geo.values import MAX_COLUMNS, from_plain


def features_of(document: Document, leftovers: Counter[str] | None = None) -> list[Feature]:
    """The lines of a file. What else it holds is added to `leftovers`, and counted in a note."""
    leftovers = leftovers or Counter()
    features = []
    for record in document.records:
        leftovers["empty feature"] += next(record.leaves(), None) is None
        kind = record.shape.kind if record.shape else ""
        for path, shape in record.leaves():
            if shape.kind == POINT:
                leftovers["point"] += 1
            elif is_line(shape.positions[:, : _dimension(shape, record)]):
                document.lines.add(shape)
                member = path[:-1] if shape.kind == RING else path
                place = Place(record, kind, member, document, shape)
                features.append(_feature(shape, record, place))
            else:
                leftovers["one-point line" if len(shape.positions) else "empty line"] += 1
    fate = f"kept only in {document.title} output"
    if not features and (features := _through_points(document.records)):
        count, fate = sum(len(feature.points) for feature in features), "left out"
        leftovers["point"] -= count
        warn(f"it holds no lines, so its {count} points are joined in the order of the file")
    account_for(leftovers, features, fate)
    return features


def _dimension(shape: Shape, record: Record) -> int:
    return 3 if record.in_space and shape.has(2) else 2


def _feature(shape: Shape, record: Record, place: Place | None) -> Feature:
    positions, dimension, ring = shape.positions, _dimension(shape, record), shape.kind == RING
    beyond = [("elevation", positions[:, 2]), ("measure", positions[:, 3])][dimension - 2 :]
    columns = {name: values for name, values in beyond if not np.isnan(values).all()}
    points = positions[:, :dimension]
    count = len(points) - (ring and np.array_equal(points[0], points[-1]))
    return Feature(
        points[:count].copy(),
        name=record.name,
        closed=ring,
        columns={name: values[:count].copy() for name, values in (columns | shape.columns).items()},
        properties=dict(record.properties),
        geographic=record.layer.geographic,
        axes=("longitude", "latitude") if record.layer.geographic else (),
        source=place,
        crs=record.layer.crs,
        traits=dict(shape.traits),
    )


def _through_points(records: list[Record]) -> list[Feature]:
    """A line through the points of each layer, with their attributes as its columns."""
    layers: dict[Layer, list[tuple[Record, Shape]]] = {}
    for record in records:
        for _, shape in record.leaves():
            if shape.kind == POINT and len(shape.positions):
                layers.setdefault(record.layer, []).append((record, shape))
    features = []
    for layer, points in layers.items():
        rows = [{"name": record.name or None, **record.properties} for record, _ in points]
        filled = Counter(key for row in rows for key, value in row.items() if value is not None)
        names = [name for name, _ in filled.most_common(MAX_COLUMNS)]
        if len(filled) > len(names):
            warn(f"the {len(filled) - len(names)} rarest attributes of the points are left out")
        line = Shape(
            LINE,
            positions=np.concatenate([shape.positions for _, shape in points]),
            columns={name: from_plain([row.get(name) for row in rows]) for name in names},
        )
        if is_line(line.positions[:, :2]):
            whole = replace(points[0][0], name=layer.name, properties={})
            features.append(_feature(line, whole, None))
    return features
