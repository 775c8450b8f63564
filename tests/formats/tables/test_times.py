"""Dates and times, however a table spells them."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, BattenWarning
from batten.formats.common.timestamps import parse_time
from tests.formats.files import read_one

TIMES = [datetime(2026, 12, 24, 0, 58) + timedelta(hours=11.5 * n) for n in range(4)]


def log(cells, header="time"):
    return f"{header};x;y\n" + "".join(f"{cell};{n};{n * n}\n" for n, cell in enumerate(cells))


@pytest.mark.parametrize(
    "pattern",
    [
        "%d.%m.%Y %H:%M:%S",
        "%d.%m.%y %H:%M",
        "%d.%m.%Y %H.%M.%S",
        "%m/%d/%Y %I:%M %p",
        "%m/%d/%y, %I:%M:%S %p",
        "%d/%m/%Y %H:%M:%S,%f",
        "%Y/%m/%d %H:%M",
        "%Y:%m:%d %H:%M:%S",
        "%Y%m%dT%H%M%SZ",
        "%d-%b-%Y %H:%M:%S",
        "%d-%b-%y %H:%M:%S",
        "%B %dth, %Y at %I:%M %p",
        "%a %b %d %H:%M:%S UTC %Y",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%d/%b/%Y:%H:%M:%S +0000",
        "%d. Dezember %Y %H:%M",
        "%d déc. %Y %H:%M",
    ],
)
def test_usual_spellings(tmp_path, pattern):
    column = read_one(tmp_path, log(time.strftime(pattern) for time in TIMES)).columns["time"]
    assert column.tolist() == TIMES


@pytest.mark.parametrize("time", [None, "date", "time"])
@pytest.mark.parametrize("pattern", ["%Y-%m-%d;%H:%M:%S", "%m/%d/%Y;%I:%M %p"])
def test_a_date_and_a_time_in_two_columns(tmp_path, pattern, time):
    line = read_one(tmp_path, log((one.strftime(pattern) for one in TIMES), "date;time"), time=time)
    assert {name: one.tolist() for name, one in line.columns.items()} == {time or "time": TIMES}


def test_an_option_settles_the_order(tmp_path):
    content = log(["01/02/2026 10:00", "01/03/2026 10:00"])
    with pytest.raises(BattenError, match=r"line 2.*day or the month first.*date_order=.dmy"):
        read_one(tmp_path, content, time="time")
    for order, second in [("dmy", datetime(2026, 3, 1, 10)), ("mdy", datetime(2026, 1, 3, 10))]:
        assert read_one(tmp_path, content, date_order=order).columns["time"].tolist()[1] == second


@pytest.mark.parametrize("cell", ["1.2.10", "10:30", "May", "3 Main 2020", "2026-02-30", "12-14"])
def test_other_text_stays_text(tmp_path, cell):
    assert read_one(tmp_path, log([cell] * 2, "remark")).columns["remark"].tolist() == [cell] * 2


@pytest.mark.parametrize(
    ("cells", "written"),
    [
        (["2026-01-01T10:00:00+02:00", ""], None),
        (["2026-01-01T10:00:00.250-03:30", "2026-01-01T11:00:00.000-03:30"], None),
        (["2026-01-01T10:00:00Z", "2026-01-01T11:00:00Z"], None),
        (
            ["2026-03-29T01:00+01:00", "2026-03-29T04:00+02:00"],
            ["2026-03-29T00:00:00Z", "2026-03-29T02:00:00Z"],
        ),
        (["-00:00:01.500", "100:00:00.000"], None),
        (["0 days 00:00:10", "1 day, 2:00:00"], ["00:00:10", "26:00:00"]),
    ],
)
def test_zones_and_durations_are_written_back(tmp_path, cells, written):
    batten.write(tmp_path / "out.csv", read_one(tmp_path, log(cells)))
    lines = (tmp_path / "out.csv").read_text().splitlines()[1:]
    assert [line.split(",")[2] for line in lines] == (written or cells)


def test_a_clock_runs_on_past_midnight(tmp_path):
    with pytest.warns(BattenWarning, match="after midnight"):
        line = read_one(tmp_path, log(["23:59:50", "00:00:00", "00:00:10"]), time="time")
    assert_array_equal(np.diff(line.columns["time"]), np.timedelta64(10, "s"))


@pytest.mark.parametrize("text", ["2025-12-31T24:00:00Z", "2025-12-31T23:59:60Z"])
def test_the_end_of_a_day(tmp_path, text):
    assert parse_time(text) == datetime(2026, 1, 1)
    assert read_one(tmp_path, log([text] * 2)).columns["time"][0] == np.datetime64("2026-01-01")
