import json

import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError
from tests.formats.files import POINTS, read_one, read_text

ROWS = POINTS.tolist()


@pytest.mark.parametrize(
    "content",
    [
        ROWS,
        [ROWS],
        [["y", "x"], *POINTS[:, ::-1].tolist()],
        [{"y": y, "x": str(x), "tag": None} for x, y in ROWS],
        {"y": POINTS[:, 1].tolist(), "x": POINTS[:, 0].tolist(), "unit": "m"},
        {"name": "a", "points": ROWS},
    ],
)
def test_every_form_gives_the_same_points(tmp_path, content):
    assert_array_equal(read_one(tmp_path, json.dumps(content), "a.json").points, POINTS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[[0, 0],\n [1, 1", "line 2, column 7.*cut off"),
        ("[[0, 0],\n [1; 1]]", "line 2, column 4"),
        ("[[0, 0], [1]]", "row 2"),
        ("[[0, 0], [1, true]]", "row 2, column 2"),
        ("[[0, 0], [1, " + "9" * 400 + "]]", "row 2, column 2"),
        ("[[0, 0], [1, " + "9" * 5000 + "]]", "digits"),
        ("[]", "expected an array"),
        ('{"x": [1, 2], "y": [1]}', "columns of one length"),
        ('["[[[",\n' + "[" * 100_000, "line 2, column 100.*limit of 100"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_with_its_place(tmp_path, content, message):
    with pytest.raises(BattenError, match=message):
        read_text(tmp_path, content, "a.json")


def test_bare_points_are_written_as_arrays(tmp_path):
    batten.write(tmp_path / "a.json", POINTS)
    assert json.loads((tmp_path / "a.json").read_text()) == ROWS
