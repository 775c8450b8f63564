"""Features to one table, for every writer of tables."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from batten.arrays import Ints
from batten.errors import BattenError
from batten.features.columns import PLAIN, Column, Traits, as_numbers, joined
from batten.features.feature import Feature
from batten.features.names import distinct
from batten.formats.tables.cells import as_text, blanks, is_text, masked, text_column
from batten.formats.tables.columns import reads_back
from batten.formats.tables.records import column_of
from batten.formats.tables.table import CLOSED_COLUMN, CURVE_COLUMN, Heading, Origin, Table


def to_table(
    features: Sequence[Feature], *, keep_order: bool = False, mark_closed: bool = False
) -> Table:
    """The coordinates, the carried columns, and `curve` if there are several lines or had ids.

    Args:
        features: The lines.
        keep_order: Columns that came from a table stand as they did there, ids too.
        mark_closed: If any line is a loop, a column `closed` says which are.
    """
    check_alike(features)
    sizes = [len(line.points) for line in features]
    table = carried_table(features)
    if all((origin := origin_of(line)) and origin.outline for line in features):
        table = beside(
            table, property_table(features).take(np.repeat(np.arange(len(sizes)), sizes))
        )
    if mark_closed and any(line.closed for line in features):
        table = table.extended({CLOSED_COLUMN: np.repeat([one.closed for one in features], sizes)})
    axes = _axis_names(features[0], table.names)
    table = beside(Table(axes, [*joined([line.points for line in features]).T]), table)
    origin = origin_of(features[0])
    if len(features) > 1 or (origin and origin.cell is not None):
        labels, traits = _labels(features)
        table = beside(table, Table([CURVE_COLUMN], [np.repeat(labels, sizes)], traits={0: traits}))
        table = replace(table, by=len(table.names) - 1)
    if keep_order and origin:
        table = _in_own_order(table, origin.heading, len(axes))
    return _with_distinct_names(table)


def check_alike(features: Sequence[Feature]) -> None:
    if len({(line.points.shape[1], line.geographic) for line in features}) > 1:
        raise BattenError(
            "one table cannot hold curves that differ in dimension, or both planar and "
            "geographic ones; write them to separate files"
        )


def is_bare(features: Sequence[Feature], *, mark_closed: bool = False) -> bool:
    """Whether arrays of points, with no names, say all that a table of these features would."""
    origin = origin_of(features[0])
    if origin and (
        (origin.outline and origin.outline.properties)
        or (origin.cell is not None and len(features) == 1)
    ):
        return False
    return not any(
        one.columns or one.geographic or (mark_closed and one.closed) for one in features
    )


def origin_of(feature: Feature) -> Origin | None:
    return feature.source if isinstance(feature.source, Origin) else None


def beside(left: Table, right: Table) -> Table:
    traits = {len(left.names) + place: one for place, one in right.traits.items()}
    return Table(
        left.names + right.names, left.columns + right.columns, traits={**left.traits, **traits}
    )


def carried_table(features: Sequence[Feature]) -> Table:
    """The columns of all lines, one line after another, with blanks where a line lacks one."""
    names = list(dict.fromkeys(name for line in features for name in line.columns))
    traits = {name: one for line in reversed(features) for name, one in line.traits.items()}
    return Table(
        names,
        [_carried(features, name) for name in names],
        traits={place: traits[name] for place, name in enumerate(names) if name in traits},
    )


def property_table(features: Sequence[Feature]) -> Table:
    """A row for each line. Properties that are as a table gave them have their types from it."""
    outlines = [
        origin.outline for line in features if (origin := origin_of(line)) and origin.outline
    ]
    if len(outlines) == len(features) and all(
        one.attributes is outlines[0].attributes and one.properties == line.properties
        for one, line in zip(outlines, features, strict=True)
    ):
        return outlines[0].attributes.take(np.array([one.row for one in outlines]))
    names = list(dict.fromkeys(name for line in features for name in line.properties))
    columns = [column_of([line.properties.get(name) for line in features]) for name in names]
    return Table(list(map(str, names)), columns)


def _axis_names(feature: Feature, carried: list[str]) -> list[str]:
    """The file's own names, unless they would not be known for coordinates when read back."""
    dimension = feature.points.shape[1]
    if feature.geographic:
        usual = ["longitude", "latitude"]
    else:
        usual = [*"xyz"[:dimension]] if dimension <= 3 else [f"x{n + 1}" for n in range(dimension)]
    own = list(feature.axes)
    if len(own) != dimension:
        return usual
    return usual if reads_back(usual, carried) and not reads_back(own, carried) else own


def _carried(features: Sequence[Feature], name: str) -> Column:
    parts = [line.columns.get(name) for line in features]
    present = [part for part in parts if part is not None]
    kinds = {"U" if is_text(part) else part.dtype.kind for part in present}
    if len(kinds) == 1 and len(present) == len(parts):
        return joined(present)
    if len(kinds) > 1 and kinds <= set("biuf"):
        present = [as_numbers(part) for part in present] if "f" in kinds else present
    elif len(kinds) > 1:
        present = [text_column(as_text(part)) for part in present]
    values = joined([np.asarray(part) for part in present])
    gaps = joined([blanks(part) for part in present])
    if len(present) < len(parts):
        has = np.repeat([part is not None for part in parts], [len(one.points) for one in features])
        rows: Ints = np.maximum(np.cumsum(has) - 1, 0)
        values, gaps = values[rows], gaps[rows] | ~has
    if values.dtype.kind in "biu" or not gaps.any():
        return masked(values, gaps)
    blank = "" if is_text(values) else "NaT" if values.dtype.kind in "Mm" else np.nan
    return np.where(gaps, np.array(blank, values.dtype), values)


def _labels(features: Sequence[Feature]) -> tuple[Column, Traits]:
    """The ids that a table had, in their own type, while they still tell its curves apart."""
    origins = [one for line in features if (one := origin_of(line)) and one.name == line.name]
    cells = [one.cell for one in origins if one.cell is not None]
    if len(cells) == len(features) and len({cell.dtype.kind for cell in cells}) == 1:
        ids = np.concatenate(cells)
        if len(set(ids.tolist())) == len(ids):
            return ids, origins[0].heading.id_traits
    numbers = np.arange(1, len(features) + 1)
    if not any(line.name for line in features):
        return numbers, PLAIN
    names = (line.name.strip() or str(number) for number, line in enumerate(features, 1))
    return text_column(distinct(names)), PLAIN


def _in_own_order(table: Table, heading: Heading, dimension: int) -> Table:
    """Columns that are new come last."""
    if heading.down and dimension == 3:
        table = table.with_column(2, 0.0 - table.columns[2]).with_name(2, heading.down)
    keys: list[int | str | None] = [*range(dimension), *table.names[dimension:]]
    if table.by is not None:
        keys[table.by] = None
        table = table.with_name(table.by, heading.id_name or CURVE_COLUMN)
    ranks = {key: rank for rank, key in enumerate(heading.order)}
    order = sorted(range(len(keys)), key=lambda place: ranks.get(keys[place], len(ranks)))
    return Table(
        [table.names[place] for place in order],
        [table.columns[place] for place in order],
        traits={new: table.traits_at(place) for new, place in enumerate(order)},
        by=None if table.by is None else order.index(table.by),
    )


def _with_distinct_names(table: Table) -> Table:
    """Where two names are the same, the ids keep theirs."""
    if table.by is None:
        return replace(table, names=distinct(table.names))
    own, *names = distinct(
        [table.names[table.by], *table.names[: table.by], *table.names[table.by + 1 :]]
    )
    return replace(table, names=[*names[: table.by], own, *names[table.by :]])
