"""What version 2 of the saved format adds."""

import json

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import batten
from batten import BattenError, Feature
from batten.features.columns import Traits

POINTS = np.array([(0.0, 0), (3, 4)])
SAVED = """{"batten": 2, "curves": [{
  "unit": "in", "crs": "EPSG:2263", "degree": 1, "closed": false,
  "knots": [0, 0, 1, 1], "control_points": [[0, 0], [3, 4]],
  "columns": {
    "way": {"type": "int64", "values": [9007199254740993, null], "held": true},
    "lit": {"type": "bool", "values": [null, true]},
    "lap": {"type": "timedelta64[ms]", "values": [1500, null]},
    "yaw": {"type": "float64", "values": [350.0, 10.0], "period": 360.0},
    "at": {"type": "datetime64[s]", "values": [0, 60], "zone": "Europe/Berlin"}
  }
}]}"""


def test_a_file_opens_whole_and_is_written_back(tmp_path):
    (tmp_path / "a.json").write_text(SAVED)
    (line,) = batten.read(tmp_path / "a.json")
    assert (line.unit, line.crs) == ("in", "EPSG:2263")
    assert line.columns["way"].tolist() == [9007199254740993, None]
    assert line.columns["lit"].tolist() == [None, True]
    assert_array_equal(line.columns["lap"], np.array([1500, "NaT"], "m8[ms]"))
    said = Traits(held=True), Traits(period=360), Traits(zone="Europe/Berlin")
    assert line.traits == dict(zip(["way", "yaw", "at"], said, strict=True))
    batten.write(tmp_path / "b.json", line)
    (written,) = json.loads((tmp_path / "b.json").read_text())["curves"]
    assert json.loads(SAVED)["curves"][0].items() <= written.items()


@pytest.mark.parametrize(
    ("described", "version"),
    [
        ({"columns": {"a": np.array([True, False])}, "traits": {"a": Traits()}}, 1),
        ({"columns": {"a": np.ma.masked_array([1.0, 2], [0, 1])}}, 1),
        ({"columns": {"a": np.ma.masked_array([1, 2], [0, 0])}}, 1),
        ({"columns": {"a": np.ma.masked_array([1, 2], [0, 1])}}, 2),
        ({"columns": {"a": np.array([1, 2], "m8[s]")}}, 2),
        ({"columns": {"a": np.ones(2)}, "traits": {"a": Traits(held=True)}}, 2),
        ({"unit": "mm"}, 2),
        ({"crs": "EPSG:32633"}, 2),
    ],
)
def test_the_oldest_version_that_can_is_written(tmp_path, described, version):
    batten.write(tmp_path / "a.json", Feature(POINTS, curve=batten.bezier(POINTS), **described))
    assert json.loads((tmp_path / "a.json").read_text())["batten"] == version
    assert batten.load(tmp_path / "a.json").length == 5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"batten": 2', '"batten": 1', 'needs "batten": 2'),
        ('"in"', '"cubit"', "no unit of length"),
        ("360.0}", "0}", "period"),
        ('"held": true', '"held": 1', "true or false"),
        ("[null, true]", "[null, 1]", "not of type bool"),
    ],
)
def test_damage(tmp_path, old, new, message):
    (tmp_path / "a.json").write_text(SAVED.replace(old, new))
    with pytest.raises(BattenError, match=message):
        batten.read(tmp_path / "a.json")
