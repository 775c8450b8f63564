"""What a column of a text table becomes, and when the user is told."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from batten import BattenError, BattenWarning
from tests.formats.files import read_one


def with_column(cells):
    return "x;y;value\n" + "".join(f"{row};{-row};{cell}\n" for row, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("last", "expected"),
    [
        ("+9007199254740993", np.int64(2**53 + 1)),
        ("1.5", np.float64(1.5)),
        ("1e3", np.float64(1000)),
        ("1,5", np.float64(1.5)),
        ("", np.float64("nan")),
        ("007", np.str_("007")),
        ("1_0", np.str_("1_0")),
        ("9" * 20, np.str_("9" * 20)),
    ],
)
def test_the_last_row_can_change_what_a_column_of_integers_is(tmp_path, last, expected):
    column = read_one(tmp_path, with_column([*range(50), last])).columns["value"]
    assert_array_equal(column[-1], expected, strict=True)


@pytest.mark.parametrize("cell", ["(0.25)", "0.25-", "2.5 m/s", "12.5%", "21.5°C"])
def test_measurements_that_stay_text_get_a_note(tmp_path, cell):
    with pytest.warns(BattenWarning, match="line 2, column 3 .* kept as text"):
        read_one(tmp_path, with_column([cell] * 3))


@pytest.mark.parametrize("cell", ["01/03/2024 10:00:00", "1/3/24 9:00 AM"])
def test_times_that_stay_text_get_a_note(tmp_path, cell):
    with pytest.warns(BattenWarning, match="must be written as 2024-05-01T12:00:00"):
        read_one(tmp_path, with_column([cell] * 3))


@pytest.mark.parametrize("header", ["x,y,z", "# x, y, z"])
def test_a_row_with_an_empty_cell_is_not_the_header_of_a_data_frame(tmp_path, header):
    with pytest.raises(BattenError, match="line 2, column 1"):
        read_one(tmp_path, f"{header}\n,0,1\n6,0.5,2\n7,1,2\n")
