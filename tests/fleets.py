"""Tables of many curves, with a column of every kind."""

import numpy as np
import pyarrow as pa
from numpy.testing import assert_allclose, assert_array_equal

from batten import Feature

STAMP = 1_700_000_000_123_456_789


def drive(rng, *, geographic=False, closed=False, name=""):
    """It may stand still, end where it began, miss values, and wrap its angles in any range."""
    count = int(rng.integers(3, 14))
    headings = rng.uniform(0, 7) + rng.normal(0, 0.3, count).cumsum()
    points = rng.uniform(2, 6, (count, 1)) * np.column_stack([np.cos(headings), np.sin(headings)])
    points = points.cumsum(axis=0)
    if count > 4 and rng.random() < 0.3:
        points[2] = points[1]
    if closed and rng.random() < 0.5:
        points[-1] = points[0]
    ticks = rng.integers(10**8, 10**9, count).cumsum()
    missing = rng.random(count) < 0.1
    turn = rng.choice([360.0, 2 * np.pi])
    columns = {
        "speed": np.where(missing, np.nan, rng.uniform(0, 30, count)),
        "stamp": STAMP + ticks,
        "when": np.where(missing, np.datetime64("NaT", "ns"), (STAMP + ticks).astype("M8[ns]")),
        "t": ticks / 1e9,
        "gear": rng.integers(1, 6, count),
        "lane_id": rng.integers(0, 99, count),
        "driver": rng.choice(["Ada", "=1+1", "b, c"], count),
        "yaw": rng.uniform(0, turn, count) - rng.choice([0, turn / 2]),
        **dict(zip(["qx", "qy", "qz", "qw"], rng.normal(size=(4, count)), strict=True)),
    }
    if geographic:
        points = points * 1e-5 + rng.uniform([-170, -80], [170, 80])
    return Feature(points, name=name, columns=columns, geographic=geographic, closed=closed)


def fleet_table(count, *, scattered, seed=0, ids=None):
    """Ids in no order. If scattered, the rows are sorted by time, as a log has them."""
    rng = np.random.default_rng(seed)
    lines = [drive(rng) for _ in range(count)]
    ids = rng.permutation(count).astype(np.int32) if ids is None else ids
    x, y = np.concatenate([line.points for line in lines]).T
    columns = {key: np.concatenate([one.columns[key] for one in lines]) for key in lines[0].columns}
    owners = np.repeat(ids, [len(line.points) for line in lines])
    table = pa.table({"id": owners, "x": x, "y": y, **columns}).drop_columns("yaw")
    return table.sort_by("stamp") if scattered else table


def with_cell(table, name, row, value):
    cells = table[name].to_pylist()
    cells[row] = value
    return table.set_column(
        table.schema.get_field_index(name), name, pa.array(cells, table[name].type)
    )


def assert_same_lines(actual, expected, tolerance=1e-7):
    assert [line.name for line in actual] == [line.name for line in expected]
    for one, other in zip(actual, expected, strict=True):
        assert (one.closed, list(one.columns)) == (other.closed, list(other.columns))
        assert_allclose(one.points, other.points, rtol=0, atol=1e-11 if one.geographic else 1e-8)
        for name, column in one.columns.items():
            wanted = other.columns[name]
            assert column.dtype.kind == wanted.dtype.kind, name
            if column.dtype.kind == "f":
                assert_allclose(column, wanted, rtol=0, atol=100 * tolerance, err_msg=name)
            elif name in ("stamp", "when"):
                assert (
                    np.abs(column.view(np.int64) - wanted.view(np.int64)).max() <= 1e9 * tolerance
                )
                assert column.view(np.int64)[0] == wanted.view(np.int64)[0]
            else:
                assert_array_equal(column, wanted, err_msg=name)
