import zipfile
from datetime import datetime, time, timedelta

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from openpyxl import Workbook

import batten
from batten import BattenError, BattenWarning
from tests.formats.files import POINTS


def save(path, **sheets):
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def test_a_sheet_with_a_title_a_margin_and_a_note(tmp_path):
    points = POINTS / 3
    rows = [
        [None, f'5" pipe {n}', y, x, n, datetime(2024, 5, 1, n)] for n, (x, y) in enumerate(points)
    ]
    header = [None, "Label", "Y (m)", "X (m)", "Count", "When"]
    rows = [["Survey 7"], [], header, *rows, [], ["Checked twice"]]
    (feature,) = batten.read(save(tmp_path / "a.xlsx", Cover=[["Read me"]], Empty=[], Data=rows))
    assert_array_equal(feature.points.round(14), points.round(14))
    assert list(feature.columns) == ["Label", "Count", "When"]
    assert feature.columns["Label"][1] == '5" pipe 1'
    assert_array_equal(feature.columns["Count"], np.arange(4), strict=True)
    assert feature.columns["When"][3] == np.datetime64("2024-05-01T03")


def test_choosing_a_sheet(tmp_path):
    path = save(tmp_path / "a.xlsx", One=POINTS.tolist(), Two=(POINTS + 1).tolist())
    with pytest.warns(BattenWarning, match="sheet="):
        assert_array_equal(batten.read(path)[0].points, POINTS)
    for sheet in ("two", 2, "2"):
        assert_array_equal(batten.read(path, sheet=sheet)[0].points, POINTS + 1)
    with pytest.raises(BattenError, match="'One', 'Two'"):
        batten.read(path, sheet=3)


def test_a_bad_cell_is_named(tmp_path):
    path = save(tmp_path / "a.xlsx", Data=[[], ["x", "y"], [0, 0], [1, None], [2, 2]])
    with pytest.raises(BattenError, match="sheet 'Data': row 4, column 2"):
        batten.read(path)


def test_cells_far_apart_are_refused(tmp_path):
    workbook = Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = 1
    workbook.save(tmp_path / "a.xlsx")
    with pytest.raises(BattenError, match="17,179,869,184 cells"):
        batten.read(tmp_path / "a.xlsx")


@pytest.mark.filterwarnings("ignore:1 cell to the right")
@pytest.mark.parametrize("stray", [False, True])
def test_an_open_document_sheet(tmp_path, stray):
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
    rows = "".join(f"<table:table-row>{cell(x)}{cell(y)}</table:table-row>" for x, y in POINTS)
    gap = '<table:table-cell table:number-columns-repeated="16000"/>'
    if stray:
        rows += f'<table:table-row table:number-rows-repeated="1000000">{gap}</table:table-row>'
        rows += f"<table:table-row>{gap}{cell(1)}</table:table-row>"
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
    assert_array_equal(batten.read(tmp_path / "a.ods")[0].points, POINTS)


def sheet_of(rows):
    workbook = Workbook()
    for row in rows:
        workbook.active.append(row)
    return workbook, workbook.active


@pytest.mark.parametrize("cell", ["Z1048576", "GH1048576", "XFD20000", "H3"])
def test_a_stray_cell_costs_only_itself(tmp_path, cell):
    workbook, sheet = sheet_of([["x", "y"], *POINTS.tolist()])
    sheet[cell].number_format = "0.0"
    workbook.save(tmp_path / "a.xlsx")
    assert_array_equal(batten.read(tmp_path / "a.xlsx")[0].points, POINTS)
    sheet[cell] = 1
    workbook.save(tmp_path / "a.xlsx")
    with pytest.warns(BattenWarning, match=f"1 cell .* row {sheet[cell].row}: left out"):
        (line,) = batten.read(tmp_path / "a.xlsx")
    assert (line.points.tolist(), line.columns) == (POINTS.tolist(), {})


@pytest.mark.parametrize("far", [False, True])
def test_merged_cells_hold_for_each_row(tmp_path, far):
    workbook, sheet = sheet_of([["part", "x", "y"], *([None, *row] for row in POINTS.tolist())])
    for name, top in [("A", 2), ("B", 4)]:
        sheet[f"A{top}"] = name
        sheet.merge_cells(f"A{top}:A{top + 1}")
    sheet["XFD9999" if far else "D1"].number_format = "0.0"
    workbook.save(tmp_path / "a.xlsx")
    lines = batten.read(tmp_path / "a.xlsx", by="part")
    assert [(one.name, len(one.points)) for one in lines] == [("A", 2), ("B", 2)]


def test_a_hidden_sheet_is_read_only_by_name(tmp_path):
    workbook, sheet = sheet_of((POINTS + 1).tolist())
    shown = workbook.create_sheet("Points")
    for row in POINTS.tolist():
        shown.append(row)
    sheet.sheet_state, workbook.active = "hidden", 1
    workbook.save(tmp_path / "a.xlsx")
    assert_array_equal(batten.read(tmp_path / "a.xlsx")[0].points, POINTS)
    assert_array_equal(batten.read(tmp_path / "a.xlsx", sheet=1)[0].points, POINTS + 1)


def test_cells_of_times_and_number_signs(tmp_path):
    rows = [
        [f"#{n}", x, y, time(10, 0, n), timedelta(days=n), "a # 1"]
        for n, (x, y) in enumerate(POINTS)
    ]
    path = save(tmp_path / "a.xlsx", Data=[["peg", "x", "y", "time", "spent", "note"], *rows])
    columns = batten.read(path)[0].columns
    last = [one.tolist()[-1] for one in columns.values()]
    assert last == ["#3", timedelta(hours=10, seconds=3), timedelta(days=3), "a # 1"]
