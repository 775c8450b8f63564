"""Tables that are known by their layout: pose logs, lists of shapes, and batten's own."""

from dataclasses import replace

import numpy as np

from batten.errors import warn
from batten.features.columns import Column, as_numbers
from batten.formats.common.options import ReadOptions
from batten.formats.common.timestamps import unix_rate
from batten.formats.tables import checks, splitting
from batten.formats.tables.cells import blanks
from batten.formats.tables.meaning import encoded
from batten.formats.tables.table import CLOSED_COLUMN, CURVE_COLUMN, Table
from batten.messages import option

TUM_NAMES = ("timestamp", "x", "y", "z", "qx", "qy", "qz", "qw")

_ROTATION_SLACK = 0.01  # Logs print as few as three decimals.
_FURTHEST_BESIDE_A_TIME = 1e8  # Further out, the first column is a map's coordinate in millimetres.
_SHAPE_LISTS = {
    "shape_id": "shape_pt_sequence",  # GTFS
    "index": "vertex-index",  # napari
}
"""The column of the shapes' ids, and the one that orders each shape's points."""


def name_pose_log(table: Table, options: ReadOptions) -> Table:
    """A TUM log gets its names. A KITTI log's matrices become places and quaternions."""
    if any(table.names) or len(table.places("fi")) != len(table.columns):
        return table
    if len(table.columns) == len(TUM_NAMES) and _is_tum_log(table.columns):
        return replace(table, names=list(TUM_NAMES))
    if len(table.columns) == 12 and options.columns is None:
        poses = np.column_stack([as_numbers(one) for one in table.columns]).reshape(-1, 3, 4)
        if _are_rotations(poses[:, :, :3]):
            values = [*poses[:, :, 3].T, *_quaternions(poses[:, :, :3]).T]
            return table.spending(*range(12)).extended(
                dict(zip(TUM_NAMES[1:], values, strict=True))
            )
    return table


@np.errstate(over="ignore", invalid="ignore")
def _is_tum_log(columns: list[Column]) -> bool:
    """A time that never falls, a place and a unit quaternion."""
    norms = np.linalg.norm([as_numbers(one) for one in columns[4:]], axis=0)
    return bool(np.all(abs(norms - 1) < _ROTATION_SLACK) and _never_falls(columns[0]))


@np.errstate(over="ignore", invalid="ignore")
def _are_rotations(matrices: Column) -> bool:
    errors = matrices @ matrices.transpose(0, 2, 1) - np.eye(3)
    return bool(np.all(abs(errors) < _ROTATION_SLACK) and np.all(np.linalg.det(matrices) > 0))


def _quaternions(matrices: Column) -> Column:
    """Each with the sign that is nearer to the one before."""
    from scipy.spatial.transform import Rotation

    quaternions = Rotation.from_matrix(matrices).as_quat(canonical=True)
    flips = np.einsum("ij,ij->i", quaternions[1:], quaternions[:-1]) < 0
    quaternions[1:] *= np.cumprod(np.where(flips, -1.0, 1.0))[:, np.newaxis]
    return quaternions


def _never_falls(column: Column) -> bool:
    return bool(np.all(column[1:] >= column[:-1]))


def name_unix_time(table: Table, options: ReadOptions) -> Table:
    """An unnamed first column of Unix times is no coordinate."""
    numbers = table.places("fiu")
    if any(table.names) or len(numbers) < 3 or options.columns or options.time:
        return table
    first, second = (table.columns[place] for place in numbers[:2])
    large, small = (
        abs(as_numbers(one[:1])[0]) > _FURTHEST_BESIDE_A_TIME for one in (first, second)
    )
    return (
        table.with_name(numbers[0], "time") if large and not small and unix_rate(first) else table
    )


def order_shapes(table: Table, options: ReadOptions) -> Table:
    """A list of shapes has a curve for each id, whose rows need not be in order."""
    for ids, sequence in _SHAPE_LISTS.items():
        if ids in table.names and sequence in table.names:
            by, place = table.names.index(ids), table.names.index(sequence)
            checks.check_ids(table, by)
            table = table.take(splitting.group_rows(table.columns[by]))
            shapes = np.cumsum(np.append(0, splitting.changes(table.columns[by])))
            table = table.take(np.lexsort([checks.coordinate(table, place), shapes]))
            held = replace(table.traits_at(place), held=True)
            return _by_shape_type(
                replace(table.with_column(place, table.columns[place], held), by=by)
            )
    return table


def _by_shape_type(table: Table) -> Table:
    """napari lists the corners of the box round an ellipse, which are not on it."""
    if "shape-type" not in table.names:
        return table
    types = table.columns[table.names.index("shape-type")].astype(str)
    table = replace(table, closed=np.isin(types, ["polygon", "rectangle"]))
    if (ellipses := types == "ellipse").any():
        checks.note_left_out(table, ellipses, "of a box round an ellipse")
        return table.take(np.flatnonzero(~ellipses))
    return table


def find_curve_column(table: Table, options: ReadOptions) -> Table:
    """A last column `curve` holds ids if batten could have written it: no value comes back."""
    last = len(table.names) - 1
    if options.by is not None or table.names[last] != CURVE_COLUMN or last in table.spent:
        return table
    ids = table.columns[last]
    if ids.dtype.kind == "b" or blanks(ids).any() or (ids.dtype.kind == "f" and is_measured(ids)):
        return table
    if splitting.is_grouped(ids):
        return replace(table, by=last)
    if ids.dtype.kind != "f" and not set(ids.tolist()) <= {0, 1}:
        warn(
            f"the values of the column {CURVE_COLUMN!r} come back, so all rows were read as one "
            f"curve; {option('by', CURVE_COLUMN)} makes a curve of each"
        )
    return table


def is_measured(column: Column) -> bool:
    """Whether decimals change from row to row, as a curvature does and an id does not."""
    return 2 * int(splitting.changes(column).sum()) >= len(column)


def find_closed_column(table: Table, options: ReadOptions) -> Table:
    """It is known by standing last, or last before the ids, and by never changing in a curve."""
    place = len(table.names) - 1 - (table.names[-1] == CURVE_COLUMN)
    if place not in table.places("b") or table.names[place] != CLOSED_COLUMN:
        return table
    closed = table.columns[place]
    if blanks(closed).any() or np.any(
        splitting.changes(closed) > splitting.changes(table.columns[-1])
    ):
        return table
    if place == len(table.names) - 1 and not closed.all():
        return table
    return replace(table.spending(place), closed=closed)


STEPS = (
    name_pose_log,
    name_unix_time,
    encoded.sign_by_name,
    encoded.scale_by_name,
    encoded.add_minutes,
    encoded.read_run_together_dates,
    order_shapes,
    find_curve_column,
    find_closed_column,
)
