"""Features to records, each in the place that it was read from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from batten.errors import BattenError, warn
from batten.features.feature import Feature
from batten.formats.common.leftovers import is_line
from batten.formats.common.parts import Part, parts_of
from batten.formats.geo.roles import with_usual_names
from batten.formats.geo.shapes.antimeridian import SLACK, middle, unbroken
from batten.formats.geo.shapes.columns import without_columns
from batten.formats.geo.shapes.cutting import cut
from batten.formats.geo.shapes.model import (
    LINE,
    POINT,
    POLYGON,
    RING,
    Document,
    Layer,
    Place,
    Record,
    Shape,
    as_positions,
    group_of,
)
from batten.formats.geo.shapes.winding import winding, wound
from batten.formats.tables.gathering import origin_of
from batten.messages import option

_FEWEST_RING_POSITIONS = 4


def documents_of(features: Sequence[Feature]) -> list[Document]:
    """The files that some features came from."""
    places = (feature.source for feature in features)
    return list(dict.fromkeys(place.document for place in places if isinstance(place, Place)))


def records_of(
    features: Sequence[Feature],
    title: str,
    *,
    wind: bool,
    cut_antimeridian: bool,
    flat: bool = True,
) -> list[Record]:
    """What to write.

    Args:
        title: That of the format. Only from a file of the same one is more than lines kept.
        wind: Outer rings must run anticlockwise, and holes clockwise.
        cut_antimeridian: Cut lines at 180 degrees, rather than let their longitudes run on.
        flat: Its edges are straight on a map, and so cannot jump from 179 to -179.
    """
    for feature in features:
        if (dimension := feature.points.shape[1]) not in (2, 3):
            raise BattenError(f"{title} holds points of 2 or 3 coordinates; got {dimension}")
    builder = _Builder(
        [with_usual_names(one) for one in features], title, wind, cut_antimeridian, flat
    )
    records = [record for one in documents_of(features) for record in builder.rebuilt(one)]
    records += builder.others()
    if builder.too_short:
        warn(
            f"a line needs 2 different points and a ring 3, so {builder.too_short} with fewer "
            "are written as they were read; use a smaller step"
        )
    if builder.runs_on and flat and not cut_antimeridian:
        warn(
            "longitudes run on past 180 degrees, so that no line jumps across the map; to cut "
            f"the lines there instead, give {option('cut_antimeridian', True)}"
        )
    return records


class _Builder:
    """Puts features back in their documents. A line for which there is none is taken out."""

    def __init__(
        self, features: list[Feature], title: str, wind: bool, cuts: bool, flat: bool
    ) -> None:
        self.too_short, self.runs_on = 0, False
        self._title, self._wind, self._cuts, self._flat = title, wind, cuts, flat
        self._features = features
        self._placed: set[Feature] = set()
        self._used: list[Feature] = []
        self._layers: dict[tuple[Layer | None, str, bool], Layer] = {}
        self._claims: dict[Shape, list[Feature]] = {}
        for feature in features:
            if isinstance(feature.source, Place):
                self._claims.setdefault(feature.source.shape, []).append(feature)

    def rebuilt(self, document: Document) -> Iterator[Record]:
        own = document.title == self._title
        for record in document.records:
            self._used = []
            if not any(shape in document.lines for _, shape in record.leaves()):
                yield from [replace(record, shape=record.shape and record.shape.copy())] * own
            elif record.shape and (shape := self._shape(record.shape, document)):
                self._placed.update(self._used)
                changed = replace(record, shape=shape, kept=record.kept if own else None)
                yield self._described(changed, self._used[0]) if self._used else changed

    def others(self) -> Iterator[Record]:
        """The features that had no place. Those that were one shape elsewhere are one again."""
        pairs = zip(self._features, parts_of(self._features), strict=True)
        loose = [(one, _part(one, part)) for one, part in pairs if one not in self._placed]
        for _, group in groupby(loose, lambda pair: pair[1].whole):
            members, shapes = list(group), list[Shape]()
            for _, member in groupby(members, lambda pair: pair[1].member):
                shapes += self._member([feature for feature, _ in member])
            first, part = members[0]
            single = len(shapes) == 1 and not part.kind.startswith("Multi")
            yield self._described(
                Record(shapes[0] if single else group_of(shapes)), first, new=True
            )

    def _member(self, features: list[Feature]) -> list[Shape]:
        """A polygon, or else lines."""
        if not all(map(_is_ring, features)):
            return [self._line(feature, LINE) for feature in features]
        outer = self._line(features[0], RING)
        holes = [self._line(hole, RING, outer=outer) for hole in features[1:]]
        return [Shape(POLYGON, [outer, *holes])]

    def _described(self, record: Record, feature: Feature, *, new: bool = False) -> Record:
        assert record.shape
        key = (None if new else record.layer, feature.crs, feature.geographic)
        if key not in self._layers:
            self._layers[key] = replace(record.layer, crs=key[1], geographic=key[2])
        return replace(
            record,
            shape=cut(record.shape) if self._cuts and feature.geographic else record.shape,
            properties=without_columns(feature.properties),
            name=feature.name,
            layer=self._layers[key],
            in_space=feature.points.shape[1] == 3,
        )

    def _shape(self, old: Shape, document: Document, outer: Shape | None = None) -> Shape | None:
        own = document.title == self._title
        if old in document.lines:
            claims = (one for one in self._claims.get(old, ()) if one.closed or old.kind != RING)
            if (feature := next(claims, None)) is None:
                return None
            self._used.append(feature)
            return self._line(feature, old.kind, old, outer, own=own)
        if old.kind in (POINT, LINE, RING) or not old.parts:
            return old.copy() if own else None
        parts = [self._shape(old.parts[0], document)]
        if old.kind == POLYGON and parts[0] is None:
            return None
        outer = parts[0] if old.kind == POLYGON else None
        parts += [self._shape(part, document, outer) for part in old.parts[1:]]
        found = [part for part in parts if part]
        return replace(old, parts=found, kept=old.kept if own else None) if found else None

    def _line(
        self,
        feature: Feature,
        kind: str,
        old: Shape | None = None,
        outer: Shape | None = None,
        *,
        own: bool = False,
    ) -> Shape:
        line = replace(_as_shape(feature, kind), kept=old.kept if old and own else None)
        count = len(line.positions)
        changed = not (old and np.array_equal(line.positions[:, :2], old.positions[:, :2]))
        few = not is_line(feature.points) or (kind == RING and count < _FEWEST_RING_POSITIONS)
        if old and changed and few:
            self.too_short += 1
            return replace(old.copy(), kept=line.kept)
        if feature.geographic and (changed or (self._cuts and not _spans_the_map(line))):
            if not (self._flat or self._cuts) and len(_unbroken(line, outer).positions) > count:
                return line  # On a globe, a ring round a pole needs no slit.
            line = _unbroken(line, outer)
            self.runs_on |= bool(np.abs(line.positions[:, 0]).max() > 180 + SLACK)
        if kind != RING or not self._wind or len(line.positions) > count:  # It has a slit.
            return line
        # A ring that is point for point the file's own keeps its order, right or wrong.
        as_read = own and old and len(old.positions) == count and winding(old) == winding(line)
        return line if as_read else wound(line, hole=outer is not None)


def _part(feature: Feature, part: Part | None) -> Part:
    """One that no longer fits its place in its own file stands alone."""
    if (origin := origin_of(feature)) and (outline := origin.outline):
        return Part((id(outline.attributes), outline.row), outline.kind, outline.member)
    return Part(feature, "", 0) if part is None or isinstance(part, Place) else part


def _closing_rows(feature: Feature) -> int:
    """1 if the first point must be repeated at the end: it is a loop, or there is no other."""
    points = feature.points
    return int(len(points) == 1 or (feature.closed and np.any(points[0] != points[-1])))


def _is_ring(feature: Feature) -> bool:
    return feature.closed and len(feature.points) + _closing_rows(feature) >= _FEWEST_RING_POSITIONS


def _as_shape(feature: Feature, kind: str) -> Shape:
    positions, columns = as_positions(feature.points), dict(feature.columns)
    for slot, name in [(2, "elevation"), (3, "measure")][feature.points.shape[1] - 2 :]:
        if name in columns and columns[name].dtype.kind in "fiu":
            values = np.ma.filled(columns[name].astype(float), np.nan)
            if np.isfinite(values).all():
                positions[:, slot] = values
                del columns[name]
    shape = Shape(kind, positions=positions, columns=columns, traits=feature.traits)
    return shape.with_rows(np.arange(len(positions) + _closing_rows(feature)) % len(positions))


def _spans_the_map(line: Shape) -> bool:
    """Whether its only jumps run from one side of the map to the other, as Antarctica's does."""
    jumps = np.abs(np.diff(line.positions[:, 0]))
    return bool(np.all((jumps <= 180) | (np.abs(jumps - 360) <= SLACK)))


def _unbroken(line: Shape, outer: Shape | None) -> Shape:
    near = middle(outer.positions[:, 0]) if outer and len(outer.positions) else 0.0
    points, rows = unbroken(line.positions[:, :2], ring=line.kind == RING, near=near)
    line = line.with_rows(rows)
    line.positions[:, :2] = points
    return line
