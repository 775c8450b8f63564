import csv
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, BattenWarning, Feature
from batten.formats.tables.text import body
from tests.formats.files import POINTS, read_one, read_text, rows

PLAIN = rows("{x},{y}")
COMMAS = rows("{x};{y}").replace(".", ",")

SAME_POINTS = {
    "comma": PLAIN,
    "no last line end": PLAIN.strip(),
    "header": "x,y\n" + PLAIN,
    "any header": "a,b\n" + PLAIN,
    "tab": "x (mm)\ty (mm)\n" + rows("{x}\t{y}"),
    "semicolon": rows("{x};{y}"),
    "bar": "| x | y |\n|---|---|\n" + rows("| {x} | {y} |"),
    "blanks": "0 0\n1.5   2\n  3 \t2.5\n4.5 1  \n",
    "tabs that align": "0\t\t0\n1.5\t2\n3\t\t2.5\n4.5\t1\n",
    "blanks with units": "Y (mm)  X (mm)\n" + rows("{y} {x}"),
    "blanks under a comma header": "# y, x\n" + rows("{y} {x}"),
    "spaced commas": rows("{x} , {y}"),
    "quoted": '"x","y"\n' + rows('"{x}", "{y}"'),
    "trailing separator": "x,y,\n" + rows("{x},{y},"),
    "some trailing separators": "0,0,\n1.5,2\n3,2.5,,\n4.5,1\n",
    "decimal commas": "x;y\n" + COMMAS,
    "decimal commas and tabs": COMMAS.replace(";", "\t"),
    "decimal commas and blanks": COMMAS.replace(";", " "),
    "quoted decimal commas": '0,0\n"1,5",2\n3,"2,5"\n"4,5",1\n',
    "mark": "\ufeffx [µm],y [µm]\n" + PLAIN,
    "utf-16": ("x [µm],y [µm]\n" + PLAIN).encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "crlf": rows("{x},{y}", "\r\n"),
    "cr": rows("{x},{y}", "\r"),
    "mixed ends": "0,0\r\n1.5,2\r3,2.5\n4.5,1\x1a",
    "title": "Survey 12, run 3\n\nx,y\n" + PLAIN,
    "title alone": "Run 3 of 4\n" + rows("{x} {y}"),
    "padded title": "My survey,,\n,,\nx,y,\n" + rows("{x},{y},"),
    "settings": "Date,2024\nRate,100\ny,x\n" + rows("{y},{x}"),
    "long preamble": "Key,value\n" * 300 + "y,x\n" + rows("{y},{x}"),
    "count": "4\n" + rows("{x} {y}"),
    "sep": "sep=;\nx;y\n" + COMMAS,
    "header in a comment": "# made by hand\n# y_m, x_m\n# more words\n" + rows("{y},{x}"),
    "columns comment": "% Columns: y x\n" + rows("{y} {x}"),
    "units row": "y,x\nmm,mm\n" + rows("{y},{x}"),
    "no units": "n,x,y\n,-,-\n" + rows("P{i},{x},{y}"),
    "line break in the first cell": rows('"stop\n{i}",{x},{y}'),
    "full-width digits": PLAIN.replace("1.5", "\uff11\uff0e\uff15"),
    "date as title": "2024-05-01\n" + PLAIN,
    "numbers as names": "y,x,2020,2021,2022\n" + rows("{y},{x},1,2,3"),
    "circles": "r,cx,cy\n" + rows("9,{x},{y}"),
    "empty rows": "\n\nx,y\n\n0,0\n,\n1.5,2\n  \n3,2.5\n4.5,1\n\n,\n",
    "comments": "0,0\n# 7,7\n1.5,2 # apex\n// 8,8\n3,2.5\n4.5,1\n",
    "note": PLAIN + "\nMeasured on 3 May, by tape, twice\nPage 1 of 1\n",
    "order and units": "id,Y (mm),X (mm)\n" + rows("{i},{y},{x}"),
    "survey": "Point,Northing,Easting,Code\n" + rows("P{i},{y},{x},kerb"),
    "compass": "N,E\n" + rows("{y},{x}"),
    "time": "time,a,b\n" + rows("{i},{x},{y}"),
    "unnamed label": rows("stop {i},{x},{y}"),
    "unnamed id": rows("00{i},{x},{y}"),
    "unnamed time": rows("2024-05-0{i} 10:00,{x},{y}").replace("-00", "-09"),
    "position and velocity": "vx,vy,posY,posX\n" + rows("1,2,{y},{x}"),
    "pandas": ",x,y\n" + rows("{i},{x},{y}"),
    "pandas without names": ",0,1\n" + rows("{i},{x},{y}"),
    "r": '"y" "x"\n' + rows('"{i}" {y} {x}'),
    "number sign": "#,x,y\n" + rows("{i},{x},{y}"),
    "labels that start with a number sign": "id,x,y\n" + rows("#{i},{x},{y}"),
    "labels left out": "x,y,label\n0,0,start\n1.5,2\n3,2.5\n4.5,1\n",
    "spellings": "\u22120,.0\n+1.5,2.\n0.3E+01,2.5D0\n45e\u22121,1d0\n",
    "padded digits": "00,00\n1.5,02\n03,2.5\n4.5,01\n",
    "brackets": rows("({x}, {y})"),
    "list": rows("[{x}, {y}],"),
}


@pytest.mark.parametrize("form", SAME_POINTS)
def test_every_form_gives_the_same_points(tmp_path, form):
    assert_array_equal(read_one(tmp_path, SAME_POINTS[form]).points, POINTS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y\n0,0\n1,\n2,2\n", r"line 3, column 2 \('y'\): the coordinate is empty"),
        ("0,0\n\n# c\n1,abc\n2,2\n", "line 4, column 2: the coordinate 'abc'"),
        ("0,abc\n1,1\n2,2\n", "line 1, column 2"),
        ("abc,0\n1,1\n2,2\n", "line 1, column 1"),
        ("0,0\n1,1\n2,", "line 3, column 2"),
        ("0,0\n1,1\n2", "line 3, column 2"),
        ("0,0\n1,1\n2x,2y", "line 3, column 1"),
        ("0 0\n1 1\n2\n3 3", "line 3, column 2"),
        ("0.5 0.5\n1,1\n2,2\n", "line 1, column 2"),
        ("0,0\n1,1\n2.5;2.5\n", "line 3, column 2"),
        ("New York 1 2\nBern 3 4\nRome 5 6\n", "line 1, column 4"),
        ("0,0,1 mm\n1,1,2 mm\n", "line 1, column 3"),
        ("1," * 20_000, "20000 columns.*transposing"),
        ("A,0,0\nB,1,1\nC,,\n", "line 3, column 2"),
        ("0,0,0\n1,1,oops\n2,2,2\n", "line 2, column 3"),
        ("0.5,0\n1,nan\n2,2\n", "line 2, column 2"),
        ("0.5,0\n1e999,1\n2,2\n", "line 2, column 1.*finite"),
        ("0,0\n#N/A,1\n2,2\n", "line 2, column 1"),
        ("0,0\n1_0,1\n2,2\n", "line 2, column 1"),
        ("x,y\n0,0\n1,1\nx,y\n2,2\n", "line 4, column 1"),
        ("x,y,z\n0,0\n1,1\n", "line 2, column 3"),
        ("0,0\n1,5,2\n3,2\n", "line 2, column 3.*semicolons"),
        ("x,y\n0,0,0,0\n1,5,2,0\n", "line 1 names 2 columns.*semicolons"),
        ('x,y,a\n0,0,"open\n1,1,b\n', "line 2: a quote opens"),
        ("1,234;2,345\n3,456;4,567\n", r"'1,234' \(line 1, column 1\).*decimal="),
        ("1.234;2,5\n3;4\n", "'1.234'.*decimal="),
        ("1.5;2,5\n3;4\n", "decimal point.*decimal comma.*decimal="),
        ("1,2,3,4\n5,6,7,8\n", "4 unnamed columns.*columns="),
        ("x,speed,width\n1,2,3\n4,5,6\n", "cannot tell the coordinates"),
        ("x1,y1,x2,y2\n1,2,3,4\n5,6,7,8\n", "'x1', 'y1' or 'x2', 'y2'"),
        ("x,y,x,y\n1,2,3,4\n5,6,7,8\n", "may be"),
        ("1\n2\n3\n", "only one column.*columns=.1"),
        ("x,y\n", "no rows of numbers"),
        (",0,1\n0,", "line 2"),
        ("lon,lat\n10,20\n20,100\n", "line 3, column 2.*latitude"),
        (b"\x00\x01\x02\x03\xff", "binary"),
        (PLAIN.encode("utf-16")[:-1], "cut off"),
        (" \n", "empty"),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_a_fault_is_named_with_its_place(tmp_path, content, message):
    with pytest.raises(BattenError, match=rf"points\.csv.*{message}"):
        read_text(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,x,y\n" + rows("P{i},{x},{y}") + "Total,9,5.5\n", "line 6.*a note"),
        (PLAIN + "abc,def\n", "line 5.*a note"),
        ("Track 1\n" + rows("{x} {y}"), "line 1.*a title"),
        ("x,y,w\n0,0,1.5\n1.5,2,2.5\n3,2.5,wide\n4.5,1,0.5", "line 4, column 3.*kept as text"),
        ("Süd-Öst, Zürich\n".encode() + b"\xff\n" + PLAIN.encode(), "not valid UTF-8"),
        ("# y x in metres\n" + rows("{x} {y}"), "line 1.*a title"),
        ("# time series data\n" + rows("{i} {x} {y}"), "line 1.*names of the columns"),
        ("x [mm],y [m]\n" + PLAIN, "differ in unit"),
        (("x [µm],y [µm]\n" + PLAIN).encode("cp1252"), "cp1252"),
    ],
)
def test_a_doubt_is_noted(tmp_path, content, message):
    with pytest.warns(BattenWarning, match=message) as notes:
        assert_array_equal(read_one(tmp_path, content).points, POINTS)
    assert notes[0].filename.endswith("files.py")


@pytest.mark.parametrize(
    ("content", "message", "settled"),
    [
        ("1,234\n2,345\n", "may be one", {"delimiter": ","}),
        (rows("{i},{x},{y}"), "count the rows", {"columns": "1,2,3"}),
        ("0,1\n0.5,1.5\n2.0,2.5\n3.5,4.0\n", "names of the columns", {"columns": "1,2"}),
    ],
)
def test_an_option_settles_a_second_reading(tmp_path, content, message, settled):
    with pytest.warns(BattenWarning, match=message):
        noted = read_one(tmp_path, content)
    assert_array_equal(read_one(tmp_path, content, **settled).points, noted.points)


@pytest.mark.parametrize(
    ("content", "options", "first"),
    [
        ("1,234;2,345\n3;4\n", {"decimal": ","}, [1.234, 2.345]),
        ("1,234;2,345\n3;4\n", {"decimal": "."}, [1234, 2345]),
        ("1,234;2,345\n0,123;4\n", {}, [1.234, 2.345]),
        ("1.234;2.345\n3;4\n", {}, [1.234, 2.345]),
        ("1.234;2.345,5\n3;4\n", {}, [1234, 2345.5]),
        ('"1,234.5","2,345"\n3,4\n', {}, [1234.5, 2345]),
        ("1\u202f234,5;2'345\n3;4\n", {}, [1234.5, 2345]),
        ("1,5\n2,5\n", {"decimal": ",", "columns": 1}, [1.5]),
        ("1:2\n3:4\n", {"delimiter": ":"}, [1, 2]),
        ("9,1,2\n8,3,4\n", {"time": 1}, [1, 2]),
        ("t,value\n9,1\n8,3\n", {"time": "t"}, [1]),
        ("a,B [m],c,d\n1,2,3,4\n", {"columns": ["d", "b", 1]}, [4, 2, 1]),
        ("lat,lon,ele\n1,2,3\n", {"columns": "lat,lon,ele"}, [2, 1]),
    ],
)
def test_marks_and_options(tmp_path, content, options, first):
    assert_array_equal(read_one(tmp_path, content, **options).points[0], first)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "x,w"}, "'w', but the columns are 'x', 'y'"),
        ({"columns": [0, 1]}, "numbered 1 to 2"),
        ({"columns": "x,x"}, "once"),
        ({"by": 1.5}, "by="),
        ({"delimiter": "ab"}, "delimiter="),
        ({"decimal": ".,"}, "decimal=.*must be"),
        ({"encoding": "klingon"}, "encoding="),
        ({"split_gap": -1}, "split_gap="),
        ({"sheet": 1}, "sheet=.*no meaning"),
    ],
)
def test_a_bad_option_is_refused(tmp_path, options, message):
    with pytest.raises(BattenError, match=message):
        read_text(tmp_path, "x,y\n" + PLAIN, **options)


def test_a_code_page_is_found_from_whole_words(tmp_path):
    name = "Ширина дороги в этой точке маршрута"
    content = f"x,y,{name}\n0,0,1\n1,1,1\n".encode("cp1251")
    with pytest.warns(BattenWarning, match="cp1251"):
        assert list(read_one(tmp_path, content).columns) == [name]
    assert list(read_one(tmp_path, content, encoding="cp1251").columns) == [name]


def test_other_columns_keep_their_order_and_kind(tmp_path):
    columns = read_one(
        tmp_path,
        "stamp,x,y,id,width,when,label\n"
        '1403715524907143169,0,0,007,,2024-05-01T10:00:00+02:00,"two\nlines"\n'
        "1403715524907143171,1,1,010,2.5,2024-05-01 08:00:00.25Z,12\n",
    ).columns
    assert list(columns) == ["stamp", "id", "width", "when", "label"]
    assert columns["stamp"].tolist() == [1403715524907143169, 1403715524907143171]
    assert columns["id"].tolist() == ["007", "010"]
    assert_array_equal(columns["width"], [np.nan, 2.5])
    assert_array_equal(columns["when"], np.array(["2024-05-01T08", "2024-05-01T08:00:00.25"], "M8"))
    assert columns["label"].tolist() == ["two\nlines", "12"]


def test_a_numbered_time_column_gets_a_name(tmp_path):
    feature = read_one(tmp_path, "1,2,9\n3,4,10\n", time=3)
    assert feature.columns[feature.time_column].tolist() == [9, 10]


CELLS = st.sampled_from(
    ["1", "2.5", "-3e2", "007", "", "nan", "a b", '"q,r"', " 4.0 ", "1D0", "+7"]
)


@given(st.lists(st.tuples(CELLS, CELLS), min_size=1, max_size=30), st.sampled_from(",;\t"))
def test_the_quick_reader_agrees_with_the_careful_one(tmp_path, cells, delimiter):
    lines = [("x", "y", "a", "b"), *((f"{i}.5", str(i), *pair) for i, pair in enumerate(cells))]
    content = "\n".join(map(delimiter.join, lines))
    quick = read_one(tmp_path, content)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(body, "split_quickly", lambda *_, **__: None)
        careful = read_one(tmp_path, content)
    assert_array_equal(quick.points, careful.points)
    for name in "ab":
        assert_array_equal(quick.columns[name], careful.columns[name], strict=True)


def test_a_clean_file_imports_nothing_heavy():
    heavy = {"charset_normalizer", "pyarrow", "scipy", "numba", "numpy.ma"}
    code = "import batten, sys; batten.write('-', batten.read('-'))"
    code += f"; print({heavy} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], input=PLAIN, capture_output=True, text=True)
    assert done.stdout == "x,y\n0.0,0.0\n1.5,2.0\n3.0,2.5\n4.5,1.0\nset()\n"


def test_pandas_reads_the_same_bits(tmp_path, rng):
    points = rng.normal(size=(20_000, 3)) * 10.0 ** rng.integers(-300, 300, (20_000, 3))
    batten.write(tmp_path / "a.csv", points)
    frame = pd.read_csv(tmp_path / "a.csv", dtype=str)
    assert list(frame) == ["x", "y", "z"]
    assert_array_equal(frame.map(float), points)


def test_a_formula_stays_text(tmp_path):
    labels = ["=1+1", "@SUM(A1)", "-2+3", "+cmd|' /C calc'!A0"]
    batten.write(tmp_path / "a.csv", Feature(POINTS, columns={"=name": np.array(labels)}))
    with (tmp_path / "a.csv").open(newline="") as stream:
        assert [row[2] for row in csv.reader(stream)] == [f"'{one}" for one in ["=name", *labels]]
    assert batten.read(tmp_path / "a.csv")[0].columns["=name"].tolist() == labels


@pytest.mark.parametrize(
    ("name", "options", "places"),
    [
        ("track/Monza.csv", {"delimiter": ","}, [0, 1]),
        ("track/Suzuka.csv", {"delimiter": ","}, [0, 1]),
        ("track/Monza_raceline.csv", {"delimiter": ";"}, [1, 2]),
        ("medical/centerline_aorta.csv", {"delimiter": ","}, [0, 1, 2]),
        ("trajectory/V102_groundtruth.csv", {"delimiter": ","}, [1, 2, 3]),
        ("trajectory/fr2_desk_ORB_kf_mono.txt", {}, [1, 2, 3]),
    ],
)
def test_real_files_read_as_numpy_does_when_told_how(data, name, options, places):
    (feature,) = batten.read(data / name)
    expected = np.loadtxt(data / name, **options)
    assert_array_equal(feature.points, expected[:, places])
    for column, values in zip(
        feature.columns.values(), np.delete(expected, places, 1).T, strict=True
    ):
        assert_array_equal(column.astype(float), values)
