import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, Feature
from batten.formats.registry import FORMATS
from tests.formats.files import POINTS, read_text


@pytest.mark.parametrize("format", ["csv", "tsv", "json", "npy", "parquet"])
@pytest.mark.parametrize("name", ["a.dat", "a.txt", "a.log", "a"])
def test_content_decides_where_the_ending_is_unclear(tmp_path, format, name):
    batten.write(tmp_path / name, POINTS, format=format)
    assert_array_equal(batten.read(tmp_path / name)[0].points, POINTS)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "a.csv",
            "[[0, 0], [1, 1]]",
            "name says delimited text, but the content is JSON.*format=",
        ),
        ("a.xml", "<?xml version='1.0'?><kml/>", "XML or HTML"),
        ("a.csv", "<!DOCTYPE html>\n<html>\n1,2\n3,4\n", "XML or HTML"),
        ("a.parquet", "0,0\n1,1\n", "not a Parquet file"),
        ("a.npy", "0,0\n1,1\n", "not a plain NumPy array"),
        ("a.xlsx", "0,0\n1,1\n", "not a workbook"),
        ("a.json", "0,0\n1,1\n", "not valid JSON"),
        ("a.dat", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
    ],
)
def test_a_wrongly_named_file_gets_one_line(tmp_path, name, content, message):
    with pytest.raises(BattenError, match=f"^.*{name}: .*{message}.*$"):
        read_text(tmp_path, content, name)


def test_the_manual_s_table_lists_every_format():
    page = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    rows = [line.split("|") for line in page.partition("\n\n`")[0].splitlines()[4:]]
    for entry in FORMATS.values():
        (row,) = (row for row in rows if f"`{entry.name}`" in row[2])
        assert [ending for ending in entry.endings if f"`{ending}`" not in row[3]] == []
        assert ("yes" in row[4], "yes" in row[5]) == (bool(entry.reader), bool(entry.writer))


def test_a_path_that_is_no_file(tmp_path):
    for path, message in [
        (tmp_path / "a.csv", "no such file"),
        (tmp_path, "cannot read"),
        (3, "int"),
    ]:
        with pytest.raises(BattenError, match=message):
            batten.read(path)


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    monkeypatch.delitem(sys.modules, "batten.formats.tables.parquet.file", raising=False)
    with pytest.raises(BattenError, match="'tables' extra"):
        batten.write(tmp_path / "a.parquet", POINTS)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "features", "options", "message"),
    [
        ("a.foo", POINTS, {}, "no format ends in .foo"),
        ("a.xlsx", POINTS, {}, "only read"),
        ("a.csv", POINTS, {"format": "foo"}, "format must be"),
        ("a.csv", POINTS, {"tolerance": 0}, "positive"),
        ("a.csv", [], {}, "nothing to write"),
        ("a.csv", "text", {}, "real numbers"),
        ("a.csv", [[0, 0], [1]], {}, "real numbers"),
        ("a.csv", [POINTS, [[0, 0], [1, np.nan]]], {}, "feature 2: row 1"),
        ("a.csv", Feature(POINTS, columns={"w": np.ones(3)}), {}, "each of the 4 points"),
    ],
)
def test_what_cannot_be_written(tmp_path, name, features, options, message):
    with pytest.raises(BattenError, match=message):
        batten.write(tmp_path / name, features, **options)
