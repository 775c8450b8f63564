"""The checked rows of a table to a feature for each curve."""

from itertools import pairwise

import numpy as np

from batten.arrays import Bools, Floats
from batten.errors import warn
from batten.features.columns import PLAIN
from batten.features.feature import Feature
from batten.features.names import distinct, up_for_down
from batten.formats.tables import checks, splitting
from batten.formats.tables.cells import as_text
from batten.formats.tables.columns import Roles, column_names
from batten.formats.tables.table import Heading, Origin, Table


def to_lines(table: Table, roles: Roles, points: Floats, split_gap: float | None) -> list[Feature]:
    """The curves in the order of their first rows."""
    if roles.by is not None and not splitting.is_grouped(table.columns[roles.by]):
        order = splitting.group_rows(table.columns[roles.by])
        table, points = table.take(order), points[order]
    axes = tuple(table.names[place] for place in roles.coordinates)
    if roles.downward:
        points[:, 2] = 0.0 - points[:, 2]
        axes = (*axes[:2], up_for_down(axes[2]))
    starts = [0, *(np.flatnonzero(_ends(table, roles, points, split_gap)) + 1).tolist()]
    names = column_names(table.names, roles)
    carried = {
        names[place]: place
        for place in range(len(names))
        if place not in (*roles.coordinates, roles.by, *table.spent) and not table.is_margin(place)
    }
    columns = {
        name: np.require(table.columns[at], requirements="C") for name, at in carried.items()
    }
    traits = {name: one for name, at in carried.items() if (one := table.traits_at(at)) != PLAIN}
    origins = _origins(table, roles, _heading(table, roles, carried), starts)
    return [
        Feature(
            points[start:stop],
            name=origin.name,
            closed=table.closed is not None and bool(table.closed[start:stop].all()),
            columns={name: column[start:stop] for name, column in columns.items()},
            properties=dict(origin.outline.properties) if origin.outline else {},
            geographic=roles.geographic,
            axes=axes if all(axes) else (),
            time_column="" if roles.time is None else names[roles.time],
            source=origin,
            crs=table.position.crs if table.position else "",
            traits=dict(traits),
        )
        for origin, (start, stop) in zip(origins, pairwise([*starts, len(points)]), strict=True)
    ]


def _ends(table: Table, roles: Roles, points: Floats, split_gap: float | None) -> Bools:
    """For each step from a row to the next, whether a curve ends there."""
    steps = splitting.step_lengths(points, geographic=roles.geographic)
    keys = table.parts if roles.by is None else table.columns[roles.by]
    ends = np.zeros(len(steps), dtype=np.bool_) if keys is None else splitting.changes(keys)
    if split_gap is not None:
        return ends | (steps > split_gap)
    if table.pauses is not None and roles.by is None and roles.time is None:
        pauses = table.pauses[1:] & ~ends
        if splitting.are_gaps(np.where(ends, 0.0, steps), pauses):
            warn(
                f"the points jump at each empty line, first before "
                f"{table.place(int(pauses.argmax()) + 1)}, so a new curve starts there; "
                "remove those lines to join them"
            )
            ends |= pauses
    if not table.outlines:
        checks.note_jumps(table, steps, ends)
    return ends


def _heading(table: Table, roles: Roles, carried: dict[str, int]) -> Heading:
    keys: dict[int, int | str | None] = {} if roles.by is None else {roles.by: None}
    keys |= {place: axis for axis, place in enumerate(roles.coordinates)}
    keys |= {place: name for name, place in carried.items()}
    return Heading(
        order=tuple(keys[place] for place in sorted(keys)),
        id_name="" if roles.by is None or roles.by in roles.coordinates else table.names[roles.by],
        id_traits=PLAIN if roles.by is None else table.traits_at(roles.by),
        down=table.names[roles.coordinates[2]] if roles.downward else "",
        geometry=table.geometry,
    )


def _origins(table: Table, roles: Roles, heading: Heading, starts: list[int]) -> list[Origin]:
    if roles.by is not None:
        ids = table.columns[roles.by][starts]
        names = distinct(as_text(ids, zone=heading.id_traits.zone))
        return [Origin(heading, name, ids[at : at + 1]) for at, name in enumerate(names)]
    if table.outlines and table.parts is not None:
        outlines = (table.outlines[part] for part in table.parts[starts].tolist())
        return [Origin(heading, one.name, None, one) for one in outlines]
    return [Origin(heading, str(at + 1) if len(starts) > 1 else "") for at in range(len(starts))]
