"""No cell is cut, merged with another or rounded on its way through."""

import csv

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenWarning, Feature
from tests.formats.files import POINTS, read_one, read_text, rows


def rewritten(folder, features, **options):
    batten.write(folder / "out.csv", features, **options)
    with (folder / "out.csv").open(newline="") as stream:
        return list(csv.reader(stream))


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("header", [[], [("peg", "x", "y", "note", "w")]])
@pytest.mark.parametrize(
    "labels",
    [["start", "#1", "# 2", "end"], ["#1", "#2", "c", "%d"], [f"WP {n}" for n in range(4)]],
)
def test_labels_with_blanks_and_number_signs(tmp_path, delimiter, header, labels):
    notes = ["a 1", "peg # 2", "12 # 3", "b 4"]
    cells = [(a, *map(str, xy), b, "7") for a, xy, b in zip(labels, POINTS, notes, strict=True)]
    line = read_one(tmp_path, "\n".join(map(delimiter.join, header + cells)), columns="2,3")
    assert_array_equal(line.points, POINTS)
    assert [one.tolist() for one in line.columns.values()] == [labels, notes, [7] * 4]


def test_a_label_is_not_split_at_blanks(tmp_path):
    line = read_one(tmp_path, rows("WP {i}\t{x}\t{y}"))
    assert_array_equal(line.points, POINTS)


def test_a_row_that_is_commented_out_is_counted(tmp_path):
    with pytest.warns(BattenWarning, match="1 row.* left out.*line 3"):
        assert len(read_one(tmp_path, "x,y\n0,0\n#1,1\n2,2\n").points) == 2


@pytest.mark.parametrize(("name", "by"), [("section", "section"), ("curve", None)])
def test_ids_are_text(tmp_path, name, by):
    lines = read_text(tmp_path, f"x,y,{name}\n0,0,1.1\n3,4,1.1\n20,0,1.10\n23,4,1.10\n", by=by)
    assert [row[2] for row in rewritten(tmp_path, lines)] == ["curve", "1.1", "1.1", "1.10", "1.10"]


def test_a_lone_id_is_written(tmp_path):
    assert rewritten(tmp_path, read_text(tmp_path, "id,x,y\n7,0,0\n", by="id"))[1] == [
        "0.0",
        "0.0",
        "7",
    ]


@pytest.mark.parametrize("ending", ["csv", "txt", "json", "parquet"])
def test_integers_and_booleans_beside_blanks(tmp_path, ending):
    line = read_one(tmp_path, "x,y,way,ok\n0,0,9007199254740993,\n1,1,,True\n2,2,5,False\n")
    batten.write(tmp_path / f"a.{ending}", line)
    (back,) = batten.read(tmp_path / f"a.{ending}")
    assert back.columns["way"].tolist() == [2**53 + 1, None, 5]
    assert back.columns["ok"].tolist() == [None, True, False]


def test_a_line_that_lacks_a_column_does_not_round_it(tmp_path):
    lines = [Feature(POINTS[:1]), Feature(POINTS[:1], columns={"way": np.array([2**53 + 1])})]
    assert [row[2] for row in rewritten(tmp_path, lines)] == ["way", "", str(2**53 + 1)]


def test_text_takes_room_by_its_length(tmp_path):
    content = "x,y,note\n0,0," + "a" * 2000 + "\n" + "".join(f"{n},0,b\n" for n in range(1, 500))
    assert read_one(tmp_path, content).columns["note"].nbytes < 5000


def test_a_flag_called_curve_does_not_split(tmp_path):
    content = "x,y,curve\n" + "".join(f"{n},0,{flag}\n" for n, flag in enumerate("001100"))
    assert read_one(tmp_path, content).columns["curve"].tolist() == [0, 0, 1, 1, 0, 0]
    with pytest.warns(BattenWarning, match="come back"):
        assert len(read_text(tmp_path, "x,y,curve\n0,0,a\n1,0,b\n2,0,a\n")) == 1


@pytest.mark.parametrize("ending", ["csv", "json", "npy", "parquet"])
@pytest.mark.parametrize("closed", [[True], [True, False]])
def test_a_loop_can_be_marked(tmp_path, ending, closed):
    path = tmp_path / f"a.{ending}"
    batten.write(path, [Feature(POINTS, closed=one) for one in closed], mark_closed=True)
    assert [(one.closed, one.columns) for one in batten.read(path)] == [(one, {}) for one in closed]


def test_columns_can_keep_their_order(tmp_path):
    content = [["t", "car", "y", "x"], ["1", "b", "0.5", "1.5"], ["2", "a", "2.5", "3.5"]]
    lines = read_text(tmp_path, "\n".join(map(",".join, content)), by="car")
    assert rewritten(tmp_path, lines, keep_order=True) == content
    assert rewritten(tmp_path, lines)[0] == ["x", "y", "t", "curve"]
