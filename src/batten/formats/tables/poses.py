"""Pose logs, as tools for odometry and SLAM exchange them: TUM's and KITTI's."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import BinaryIO

import numpy as np

from batten.arrays import Floats
from batten.errors import BattenError, warn
from batten.features.columns import as_numbers
from batten.features.feature import Feature
from batten.features.names import names_time, quaternion_groups
from batten.formats.common.options import ReadOptions, WriteOptions
from batten.formats.common.source import Source
from batten.formats.common.timestamps import unix_rate
from batten.formats.tables.cells import as_text, blanks, coarsest
from batten.formats.tables.features import to_features
from batten.formats.tables.meaning.conventions import TUM_NAMES, name_pose_log
from batten.formats.tables.table import Table
from batten.formats.tables.text import delimited
from batten.messages import option

_PLACES = {"s": 0, "ms": 3, "us": 6, "ns": 9}
_TIME_UNIT = re.compile(r"(?<![a-z])([mun]s)(?![a-z])")


def read(source: Source, options: ReadOptions) -> list[Feature]:
    return to_features(read_table(source, options), options)


def read_table(source: Source, options: ReadOptions) -> Table:
    """The count of numbers in a row tells the two apart."""
    table = delimited.read_table(source, options)
    if len(table.names) == len(TUM_NAMES):
        return table if quaternion_groups(table.names) else replace(table, names=list(TUM_NAMES))
    table = name_pose_log(replace(table, names=[""] * len(table.names)), options)
    if not table.spent:
        raise BattenError(
            "a pose log has a time, a place and a quaternion in each row (TUM), or the 12 numbers "
            f"of a rotation and a place (KITTI); for another table, give {option('format', 'txt')}"
        )
    return table


def write(stream: BinaryIO, features: Sequence[Feature], options: WriteOptions) -> None:
    line, *others = features
    if others or line.geographic or line.points.shape[1] > 3:
        raise BattenError("a pose log holds one curve, in the plane or in space; write a table")
    places = np.pad(line.points, [(0, 0), (0, 3 - line.points.shape[1])])
    used, quaternions = _rotations(line)
    if options.format == "tum":
        time, stamps = _stamps(line)
        used.append(time)
        cells = [stamps, *map(as_text, [*places.T, *quaternions.T])]
    else:
        from scipy.spatial.transform import Rotation

        poses = np.dstack([Rotation.from_quat(quaternions).as_matrix(), places])
        cells = [as_text(column) for column in poses.reshape(-1, 12).T]
    if lost := [name for name in line.columns if name not in used]:
        warn(f"a pose log has no place for these columns, which are left out: {', '.join(lost)}")
    stream.writelines(f"{' '.join(row)}\n".encode() for row in zip(*cells, strict=True))


def _rotations(line: Feature) -> tuple[list[str], Floats]:
    numbers = (name for name, column in line.columns.items() if column.dtype.kind in "fiu")
    for names in quaternion_groups(numbers):
        quaternions = np.column_stack([as_numbers(line.columns[name]) for name in names])
        if not (sound := np.isfinite(quaternions).all(axis=1) & quaternions.any(axis=1)).all():
            raise BattenError(f"point {sound.argmin() + 1} has no rotation in {', '.join(names)}")
        return list(names), quaternions
    warn("there are no columns qx, qy, qz and qw, so no pose is turned")
    return [], np.tile([0.0, 0.0, 0.0, 1.0], (len(line.points), 1))


def _stamps(line: Feature) -> tuple[str, list[str]]:
    """The name of the times, and their seconds, with every digit."""
    timed = (name for name in [line.time_column, *line.columns] if name in line.columns)
    usable = (name for name in timed if line.columns[name].dtype.kind in "fiuMm")
    name = next((one for one in usable if one == line.time_column or names_time(one)), None)
    if name is None:
        warn(f"there are no times, so the poses are numbered; {option('time', ...)} names a column")
        return "", as_text(np.arange(len(line.points)))
    column = line.columns[name]
    if (missing := blanks(column)).any():
        raise BattenError(f"the column {name!r} has no time for point {missing.argmax() + 1}")
    if column.dtype.kind in "Mm":
        column = coarsest(column)
        places, column = _PLACES[np.datetime_data(column.dtype)[0]], column.astype(np.int64)
    elif unit := _TIME_UNIT.search(name):
        places = _PLACES[unit[1]]
    else:
        places = len(str(unix_rate(column))) - 1
    return name, [f"{Decimal(text).scaleb(-places):f}" for text in as_text(column)]
