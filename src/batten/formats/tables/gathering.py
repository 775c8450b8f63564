"""Features to one table, for every writer of tables."""

from collections.abc import Sequence

import numpy as np

from batten.errors import BattenError
from batten.features.columns import Column
from batten.features.feature import Feature
from batten.features.names import distinct
from batten.formats.tables.cells import as_text, is_text, text_column
from batten.formats.tables.columns import reads_back
from batten.formats.tables.table import CURVE_COLUMN, CurveId, Table


def to_table(features: Sequence[Feature]) -> Table:
    """The coordinates, then the carried columns, then `curve` if there are several features."""
    if len({(line.points.shape[1], line.geographic) for line in features}) > 1:
        raise BattenError(
            "one table cannot hold curves that differ in dimension, or both planar and "
            "geographic ones; write them to separate files"
        )
    carried = list(dict.fromkeys(name for line in features for name in line.columns))
    columns = [*_joined([line.points for line in features]).T]
    columns += [_carried(features, name) for name in carried]
    names = [*_axis_names(features[0], carried), *carried]
    if len(features) == 1:
        return Table(distinct(names), columns)
    labels = np.repeat(_labels(features), [len(line.points) for line in features])
    return Table([*distinct([CURVE_COLUMN, *names])[1:], CURVE_COLUMN], [*columns, labels])


def is_bare(features: Sequence[Feature]) -> bool:
    """Whether arrays of points, with no names, say all that a table of these features would."""
    return not any(line.columns or line.geographic for line in features)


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
    kinds = {"U" if is_text(part) else part.dtype.kind for part in parts if part is not None}
    missing: object
    if kinds <= set("biuf"):
        missing = np.nan
    elif kinds == {"M"}:
        missing = np.datetime64("NaT", "s")
    else:
        missing = ""
        parts = [None if part is None else text_column(as_text(part)) for part in parts]
    return _joined(
        [
            np.full(len(line.points), missing) if part is None else part
            for line, part in zip(features, parts, strict=True)
        ]
    )


def _labels(features: Sequence[Feature]) -> Column:
    """The ids that a table had, in their own type, while they still tell its curves apart."""
    sources = ((line.name, line.source) for line in features)
    cells = [one.cell for name, one in sources if isinstance(one, CurveId) and one.name == name]
    if len(cells) == len(features) and len({cell.dtype for cell in cells}) == 1:
        ids = np.concatenate(cells)
        if not is_text(ids) and (ids == ids).all() and len(np.unique(ids)) == len(ids):
            return ids
    if not any(line.name for line in features):
        return np.arange(1, len(features) + 1)
    names = (line.name.strip() or str(number) for number, line in enumerate(features, 1))
    return text_column(distinct(names))


def _joined(parts: list[Column]) -> Column:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)
