import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal

from batten import BattenError, BattenWarning
from batten.formats.grids import read_grid

HEIGHTS = np.array([[3, 1, 2, 1, 0], [3, 2, 3, 2, 0], [4, 3, 5, 2, 1], [4, 3, 4, 1, 1]])
X, Y = [100, 110, 120, 140, 150], [-50, -40, -30, -20]
OFFSETS = "station,WL 0,WL 1,WL 2\n0,,,1\n3,0,2,3\n6,-,1,2\n"
SECTIONS = [[[0, 1, 2]], [[3, 0, 0], [3, 2, 1], [3, 3, 2]], [[6, 1, 1], [6, 2, 2]]]


def written(folder, rows, ending=".csv", mark=","):
    path = folder / f"grid{ending}"
    if ending == ".npy":
        np.save(path, np.array([[np.nan if c == "" else c for c in row] for row in rows], float))
    elif ending == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([None if cell == "" else cell for cell in row])
        book.save(path)
    else:
        path.write_text("".join(mark.join(map(str, row)) + "\n" for row in rows))
    return path


def check(path, x, y):
    with pytest.warns(BattenWarning, match="read as 4 rows of 5 heights"):
        grid = read_grid(path)
    assert_array_equal(grid, np.stack([*np.meshgrid(x, y), HEIGHTS], axis=-1))


@pytest.mark.parametrize("ending", [".csv", ".xlsx", ".npy"])
@pytest.mark.parametrize("corner", ["", 0])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("side", [False, True])
def test_heights_with_or_without_axes(tmp_path, ending, corner, header, side):
    rows = [[y] * side + row for y, row in zip(Y, HEIGHTS.tolist(), strict=True)]
    rows = [[corner] * side + X] * header + rows
    check(written(tmp_path, rows, ending), X if header else range(5), Y if side else range(4))


@pytest.mark.parametrize(
    ("header", "x"),
    [(["y\\x", *X], X), (["", *range(5)], range(5)), (["y", *(f"x={x} m" for x in X)], X)],
)
def test_headers_as_people_write_them(tmp_path, header, x):
    check(written(tmp_path, [header, *np.column_stack([Y, HEIGHTS]).tolist()], mark=";"), x, Y)


def test_a_slope_is_not_taken_for_axes(tmp_path):
    slope = np.add.outer(np.arange(5), np.arange(6) ** 2)
    assert_array_equal(np.array(read_grid(written(tmp_path, slope), kind="heights"))[..., 2], slope)


@pytest.mark.parametrize(
    "text",
    [OFFSETS, ",0,1,2\n0,,,1\n3,0,2,3\n6,,1,2\n", "WL,St 0,St 3,St 6\n2,1,3,2\n1,,2,1\n0,,0,\n"],
)
def test_offsets_skip_their_empty_cells(tmp_path, text):
    (tmp_path / "hull.csv").write_text(text)
    with pytest.warns(BattenWarning, match="offsets: 3 stations"):
        assert [points.tolist() for points in read_grid(tmp_path / "hull.csv")] == SECTIONS


def test_a_mirrored_hull_shares_its_keel(tmp_path):
    (tmp_path / "hull.csv").write_text(OFFSETS)
    sections = read_grid(tmp_path / "hull.csv", kind="offsets", mirror=True)
    assert [points[:, 1].tolist() for points in sections[:2]] == [[-1, 1], [-3, -2, 0, 2, 3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",0,5,9\n0,1,2,3\n1,4,,6\n2,7,8,9\n", "line 3, column 3 has no height"),
        (OFFSETS.replace("3,0,2", "3,0,2o"), "'2o' is not a finite number"),
        (",0,5,3\n0,1,2,3\n1,4,5,6\n", "must rise or fall"),
        ("x,y,z\n0,1,2\n3,4,5\n", "no grid"),
    ],
)
def test_faults_are_placed(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(BattenError, match=message):
        read_grid(tmp_path / "bad.csv")
