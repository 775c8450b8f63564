"""Values for each point, which these formats have no place for but in a record's properties.

They stand under `coordinateProperties`, as the converters from GPX put them: for each name a list
of values, nested as the lines are in the geometry.
"""

from typing import Any

from batten.errors import warn
from batten.formats.geo.shapes.model import POINT, Json, Path, Record
from batten.formats.geo.values import from_plain, to_plain

MEMBER = "coordinateProperties"
_OLD_TIMES = "coordTimes"


def take_columns(record: Record, number: int) -> None:
    """Move the lists out of a record's properties, into the columns of its lines."""
    properties = record.properties
    lines = [(path, shape) for path, shape in record.leaves() if shape.kind != POINT]
    if not lines or not (MEMBER in properties or _OLD_TIMES in properties):
        return
    stored = properties.get(MEMBER)
    trees = dict(stored) if isinstance(stored, dict) else {}
    trees.setdefault("times", properties.get(_OLD_TIMES))
    record.properties = without_columns(properties)
    for key, tree in trees.items():
        name, fits = "time" if key == "times" else key, True
        for path, shape in lines:
            values = _branch(tree, path)
            if isinstance(values, list) and len(values) == len(shape.positions):
                shape.columns[name] = from_plain(values)
            elif values is not None:
                fits = False
        if not fits:
            warn(f"feature {number}: {name!r} has not one value for each point, and is left out")


def without_columns(properties: Json) -> Json:
    return {key: value for key, value in properties.items() if key not in (MEMBER, _OLD_TIMES)}


def _branch(tree: Any, path: Path) -> Any:
    for index in path:
        tree = tree[index] if isinstance(tree, list) and index < len(tree) else None
    return tree


def stored_columns(record: Record) -> Json:
    """The property that holds the columns of a record's lines, if they have any."""
    trees: Json = {}
    for path, shape in record.leaves():
        for name, values in shape.columns.items():
            parent: Any = trees
            key: str | int = "times" if name == "time" and values.dtype.kind == "M" else name
            parent.setdefault(key, None)
            for index in path:
                parent[key] = parent[key] or []
                parent, key = parent[key], index
                parent.extend([None] * (index + 1 - len(parent)))
            parent[key] = to_plain(values)
    return {MEMBER: trees} if trees else {}
