"""OBJ, legacy VTK, Slicer's markups and SWC."""

import json

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from batten import BattenError, BattenWarning
from tests.formats.geo.samples import check_mutants, read_bytes

POINTS = np.array([[0.0, 0, 0], [2, 1, 2], [4, 4, 8], [5, 8, 16]])
ROWS = [" ".join(f"{value:g}" for value in point) for point in POINTS]

OBJ = "# wire\nmtllib a.mtl\n" + "".join(f"v {row}\n" for row in ROWS)
OBJ += "o loose\nl 3 4\nl 1 2\nl 3 2\ng ring\nl -4/1 2/2 \\\n 3/3 1/1\n"
SWC = f"# cell\n1 1 {ROWS[0]} 2 -1\n4 3 {ROWS[2]} 1 2\n2 3 {ROWS[1]} 1.5 1\n7 4 {ROWS[3]} .5 2\n"
MARKUPS = {
    "markups": [
        {
            "type": "ClosedCurve",
            "coordinateSystem": "RAS",
            "controlPoints": [
                *({"label": f"P{n}", "position": point} for n, point in enumerate(POINTS.tolist())),
                {"position": "", "positionStatus": "undefined"},
            ],
            "measurements": [{"name": "Radius", "controlPointValues": [1, 2, 3, 4, 5]}],
        },
        {"type": "Plane"},
    ]
}
FCSV = (
    "# Markups fiducial file version = 4.11\n# CoordinateSystem = 1\n# columns = id,x,y,z,label\n"
)
FCSV += "".join(f"n{n},{row.replace(' ', ',')},P{n}\n" for n, row in enumerate(ROWS))


def vtk(*sections, binary=False, dataset="POLYDATA"):
    """Each section is a line of keywords, or a type and its numbers."""
    form = "BINARY" if binary else "ASCII"
    data = f"# vtk DataFile Version 4.2\n\n{form}\nDATASET {dataset}\n".encode()
    for section in ("POINTS 4 float", ("f4", POINTS), *sections):
        if isinstance(section, str):
            data += section.encode()
        else:
            values = np.ravel(section[1]).astype(f">{section[0]}")
            data += values.tobytes() if binary else " ".join(map(str, values.tolist())).encode()
        data += b"\n"
    return data


DATA = (
    *("CELL_DATA 2", "SCALARS branch int", "LOOKUP_TABLE default", ("i4", [9, 10])),
    *("POINT_DATA 4", "VECTORS flow double", ("f8", -POINTS)),
    *("METADATA\nCOMPONENT_NAMES\nu\n\nw\nINFORMATION 0\n", "FIELD f 1"),
    *("inner%20radius 1 4 float", ("f4", [1, 2, 3, 4])),
)
OLD_CELLS = ("LINES 2 8", ("i4", [3, 0, 2, 1, 3, 1, 3, 2]))
NEW_CELLS = (
    *("LINES 3 6", "OFFSETS vtktypeint64", ("i8", [0, 3, 6])),
    *("CONNECTIVITY vtktypeint64", ("i8", [0, 2, 1, 1, 3, 2])),
)


@pytest.mark.parametrize("name", ["a.obj", "unnamed"])
def test_obj_edges_are_chained_and_loops_closed(tmp_path, name):
    with pytest.warns(BattenWarning, match="left out: 1 face$"):
        loose, ring = read_bytes(tmp_path, name, f"{OBJ}f 1 2 3\n")
    assert (loose.name, loose.closed, ring.name, ring.closed) == ("loose", False, "ring", True)
    assert_array_equal(loose.points, POINTS)
    assert_array_equal(ring.points, POINTS[:3])


def test_edges_part_at_a_fork(tmp_path):
    lines = read_bytes(tmp_path, "a.obj", OBJ.partition("o ")[0] + "l 1 2\nl 2 3\nl 2 4\n")
    assert [line.points[:, 0].tolist() for line in lines] == [[0, 2], [2, 4], [2, 5]]


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("cells", [OLD_CELLS, NEW_CELLS])
def test_vtk_lines_with_their_data(tmp_path, cells, binary):
    first, second = read_bytes(tmp_path, "a.txt", vtk(*cells, *DATA, binary=binary))
    assert_array_equal(first.points, POINTS[[0, 2, 1]])
    assert_array_equal(second.columns["inner radius"], [2, 4, 3])
    assert_array_equal(second.columns["flow_z"], -second.points[:, 2])
    assert (first.properties, second.properties) == ({"branch": 9}, {"branch": 10})


def test_vtk_edges_of_a_grid(tmp_path):
    cells = (
        "CELLS 3 10",
        ("i4", [2, 0, 1, 3, 0, 1, 2, 2, 1, 2]),
        "CELL_TYPES 3",
        ("i4", [3, 5, 3]),
    )
    data = ("CELL_DATA 3", "SCALARS load float 1", ("f4", [1, 2, 3]))
    with pytest.warns(BattenWarning, match="1 other cell$"):
        (line,) = read_bytes(tmp_path, "a.vtk", vtk(*cells, *data, dataset="UNSTRUCTURED_GRID"))
    assert_array_equal(line.points, POINTS[:3])
    assert_array_equal(line.columns["load"], [1, 3, 3])


def test_swc_branches_start_at_their_forks(tmp_path):
    trunk, branch = read_bytes(tmp_path, "a.swc", SWC)
    assert_array_equal(trunk.points, POINTS[:3])
    assert_array_equal(branch.points, POINTS[[1, 3]])
    assert (branch.columns["radius"].tolist(), branch.traits["type"].held) == ([1.5, 0.5], True)
    assert len(read_bytes(tmp_path, "a.swc", SWC, columns="3,4,5")[0].points) == 4


def test_markups(tmp_path):
    with pytest.warns(BattenWarning, match="1 other markup, 1 unplaced point$"):
        (curve,) = read_bytes(tmp_path, "a.mrk.json", json.dumps(MARKUPS))
    (old,) = read_bytes(tmp_path, "a.fcsv", FCSV)
    assert (curve.closed, curve.columns["Radius"].tolist()) == (True, [1, 2, 3, 4])
    for line, system in ((curve, "RAS"), (old, "LPS")):
        assert_array_equal(line.points, POINTS)
        assert line.columns["label"].tolist() == ["P0", "P1", "P2", "P3"]
        assert (line.unit, line.properties) == ("mm", {"coordinateSystem": system})


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.obj", f"{OBJ}l 1 5\n", "line 14: there is no vertex 5"),
        ("a.obj", f"{OBJ}l 0 1\n", "line 14: a line must list"),
        ("a.obj", "v 1,5 2 3\n", "line 1: a vertex must be"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "a mesh holds no lines"),
        ("a.vtk", vtk("LINES 1 3", ("i4", [2, 0, 4])), "not among the 4"),
        ("a.vtk", vtk("LINES 1 3", ("i4", [9, 0, 1])), "do not add up"),
        ("a.vtk", vtk("LINES 1 999999999999"), "cut off"),
        ("a.vtk", vtk(*OLD_CELLS, binary=True)[:-9], "cut off"),
        ("a.vtk", vtk(dataset="STRUCTURED_POINTS"), "only POLYDATA"),
        ("a.swc", SWC.replace("2 -1", "2 7"), "its own ancestor"),
        ("a.swc", SWC.replace(".5 2", ".5 9"), "line 5: no sample has"),
        ("a.swc", SWC + SWC, "line 7: the id 1 is used twice"),
        ("a.swc", SWC[:-3], "line 5: a sample is 7 numbers"),
        ("a.fcsv", FCSV.replace("2,1,2", "2,,2"), "point 2 must be at 3"),
    ],
    ids=range(14),
)
def test_bad_files(tmp_path, name, content, message):
    with pytest.raises(BattenError, match=message):
        read_bytes(tmp_path, name, content)


SAMPLES = {
    "a.obj": OBJ,
    "text.vtk": vtk(*OLD_CELLS, *DATA),
    "binary.vtk": vtk(*NEW_CELLS, *DATA, binary=True),
    "a.swc": SWC,
    "a.mrk.json": json.dumps(MARKUPS),
    "a.fcsv": FCSV,
}


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_copies(tmp_path, name):
    check_mutants(tmp_path, name, SAMPLES[name])
