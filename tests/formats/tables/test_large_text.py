"""With pyarrow or without, a text table gives the same values and the same bytes."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, Feature
from batten.formats.common.options import ReadOptions
from batten.formats.tables.text import delimited, writing
from batten.formats.tables.text.arrow_reading import read_regular

HEADER = "x,y,frame,label,time,w\n"
ROWS = [
    f"{n / 7},{n / 4},{n},a{n % 3},2026-01-01T10:00:{n % 60:02}Z,{n % 5}.5\n" for n in range(900)
]
ODD_ROWS = [
    "1,2,007,a,2026-01-01T10:00:00Z,1",
    "1,2,0x10,a,2026-01-01T10:00:00Z,1",
    "1,2,,,,",
    "1,2,1.5,7,2026-01-01T10:00:00+02:00,NA",
    '1,2, 3 ,"a,b",2026-01-01T10:00:00.123456789Z,1D0',
    "1,2,+3,é,2026-01-01T10:00:00,nan",
    "1,2,3,peg # 2,noon,1 # wide",
    '1,2,3,"two\nlines",2026-01-01T10:00:00Z,inf',
    "1,,3,a,2026-01-01T10:00:00Z,1",
    "#1,2,3,a,2026-01-01T10:00:00Z,1",
    ",,,,,",
    "",
]


def outcome(path, monkeypatch, *, large):
    monkeypatch.setattr(delimited, "is_large", lambda _: large)
    with warnings.catch_warnings(record=True, action="always") as notes:
        try:
            (line,) = batten.read(path)
        except BattenError as error:
            return str(error)
    columns = {name: (one.dtype, repr(one.tolist())) for name, one in line.columns.items()}
    return line.points.tolist(), columns, line.traits, [str(note.message) for note in notes]


@pytest.mark.parametrize("odd", ODD_ROWS)
def test_an_odd_row_far_from_both_ends(tmp_path, monkeypatch, odd):
    path = tmp_path / "a.csv"
    path.write_bytes("".join([HEADER, *ROWS[:450], odd, "\n", *ROWS[450:]]).encode())
    assert outcome(path, monkeypatch, large=True) == outcome(path, monkeypatch, large=False)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: text.replace("Z", "+02:00"),
        lambda text: "\ufeffTitle\r\n\r\n" + text.replace("\n", "\r\n") + "\r\n",
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: text.replace(",", " ").strip(),
    ],
)
def test_regular_files_take_the_quick_way(tmp_path, monkeypatch, change):
    path = tmp_path / "a.csv"
    path.write_bytes(change("".join([HEADER, *ROWS])).encode())
    assert read_regular(path.read_bytes(), ReadOptions()) is not None
    assert outcome(path, monkeypatch, large=True) == outcome(path, monkeypatch, large=False)


@pytest.mark.parametrize("ending", ["csv", "txt"])
def test_the_same_bytes_are_written(tmp_path, monkeypatch, rng, ending):
    points = rng.normal(size=(3000, 2)) * 10.0 ** rng.integers(-8, 20, (3000, 2))
    points[::3] = np.rint(points[::3])
    columns = {
        "edges": np.resize([0.0, -0.0, 1e-4, 1e10, 1e15, 1e16, np.inf, 5e-324, 9999999999.5], 3000),
        "gaps": np.resize([0.1, np.nan], 3000),
        "single": rng.random(3000, dtype=np.float32),
        "stamp": rng.integers(-(2**62), 2**62, 3000),
        "masked": np.ma.masked_equal(np.arange(3000) % 3, 0),
        "flag": np.resize([True, False], 3000),
        "label": np.resize(["é", "a,b", "", "=1"], 3000),
        "date": rng.integers(0, 2**40, 3000).astype("M8[ms]"),
    }
    written = []
    for large in (False, True):
        monkeypatch.setattr(writing, "is_large", lambda _, large=large: large)
        batten.write(tmp_path / f"a.{ending}", Feature(points, columns=columns))
        written.append((tmp_path / f"a.{ending}").read_bytes().splitlines())
    assert_array_equal(*written)
