import gzip
import io
import subprocess
import sys
import zipfile

import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError
from tests.formats.files import POINTS, read_one, rows

TABLE = rows("{x},{y}").encode()


@pytest.mark.parametrize("name", ["a.csv.gz", "a.GPX.GZ", "a.svgz", "a.geojsonl.gz", "a.npy.gz"])
def test_any_format_goes_through_gzip(tmp_path, name):
    line = batten.Feature(POINTS, geographic="svg" not in name)
    plain = name.lower().removesuffix(".gz").replace("svgz", "svg")
    for spelling in (name, plain):
        batten.write(tmp_path / spelling, line)
    assert gzip.decompress((tmp_path / name).read_bytes()) == (tmp_path / plain).read_bytes()
    assert_array_equal(
        batten.read(tmp_path / name)[0].points, batten.read(tmp_path / plain)[0].points
    )


def test_several_members_and_padding(tmp_path):
    data = gzip.compress(TABLE[:9]) + gzip.compress(TABLE[9:]) + bytes(9000)
    assert_array_equal(read_one(tmp_path, data, "unnamed").points, POINTS)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(TABLE)[:-3], "cut off"),
        (gzip.compress(TABLE)[:-8] + bytes(8), "damaged"),
        (gzip.compress(b""), "is empty"),
        (gzip.compress(b"0" * 2**20) * 5000, "limit of 200 times its size"),
    ],
    ids=range(4),
)
def test_bad_gzip(tmp_path, data, message):
    with pytest.raises(BattenError, match=message):
        read_one(tmp_path, data, "a.csv.gz")


def test_a_zip_that_grows_too_much(tmp_path):
    with zipfile.ZipFile(zipped := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", b" " * (44 << 20))
    with pytest.raises(BattenError, match="limit of 200 times its size"):
        read_one(tmp_path, zipped.getvalue(), "a.kmz")


def test_telling_a_table_imports_no_other_reader(tmp_path):
    (tmp_path / "a.csv").write_bytes(TABLE)
    code = "import sys, batten; batten.read(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, tmp_path / "a.csv"], text=True)
    rooms = ("batten.formats.geo.", "batten.formats.lines.", "pyogrio", "pyproj", "sqlite3")
    assert all(name.endswith(".entries") for name in loaded.split() if name.startswith(rooms))
