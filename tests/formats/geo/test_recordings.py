"""TCX and FIT."""

import gzip
import struct

import numpy as np
import pytest
from fitdecode.utils import compute_crc
from numpy.testing import assert_allclose, assert_array_equal

from batten import BattenError, BattenWarning
from batten.formats.geo.fit import _checksum
from tests.formats.geo.samples import TIMES, WALK, check_mutants, read_bytes


def trackpoint(row):
    x, y = WALK[row]
    return (
        f"<Trackpoint><Time>{TIMES[row]}Z</Time><Position><LatitudeDegrees>{y}</LatitudeDegrees>"
        f"<LongitudeDegrees>{x}</LongitudeDegrees></Position><AltitudeMeters>{row}</AltitudeMeters>"
        f"<HeartRateBpm><Value>{90 + row}</Value></HeartRateBpm>"
        "<Extensions><n:TPX><n:Watts>150</n:Watts></n:TPX></Extensions></Trackpoint>"
    )


RIDE = f"""   <?xml version="1.0"?><TrainingCenterDatabase xmlns:n="urn:n"><Activities>
<Activity Sport="Biking"><Id>Morning</Id>
<Lap><Track><Trackpoint><Time>{TIMES[0]}Z</Time></Trackpoint>{trackpoint(0)}</Track></Lap>
<Lap><Track>{trackpoint(1)}{trackpoint(2)}</Track><Track>{trackpoint(3)}</Track></Lap>
</Activity></Activities></TrainingCenterDatabase>"""


def sealed(body):
    data = struct.pack("<BBHI4s", 12, 0x20, 2100, len(body), b".FIT") + body
    return data + struct.pack("<H", compute_crc(data))


def fit_body():
    """Records of time, latitude, longitude, altitude and heart rate; the first has no fix."""
    fields = [253, 4, 0x86, 0, 4, 0x85, 1, 4, 0x85, 2, 2, 0x84, 3, 1, 0x02]
    body = struct.pack("<BBBHB", 0x40, 0, 0, 20, 5) + bytes(fields)
    seconds = (TIMES - np.datetime64("1989-12-31")) // np.timedelta64(1, "s")
    body += struct.pack("<BIiiHB", 0, seconds[0], 2**31 - 1, 2**31 - 1, 2500, 80)
    for row, (x, y) in enumerate(np.rint(WALK / 180 * 2**31).astype(int)):
        body += struct.pack("<BIiiHB", 0, seconds[row], y, x, 5 * (500 + row), 90 + row)
    return body


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.tcx", RIDE.encode()),
        ("a.fit", sealed(fit_body())),
        ("a.fit.gz", gzip.compress(sealed(fit_body()))),
    ],
    ids=["tcx", "fit", "packed"],
)
def test_a_ride_is_one_line(tmp_path, name, content):
    for spelling in (name, "unnamed"):
        with pytest.warns(BattenWarning, match="left out: 1 positionless point$"):
            (line,) = read_bytes(tmp_path, spelling, content)
        assert line.geographic
        assert_allclose(line.points, WALK, atol=1e-7, rtol=0)
        assert_array_equal(line.columns["time"], TIMES)
        assert_allclose(line.columns["elevation"], range(4))
        assert_array_equal(line.columns["hr"], [90, 91, 92, 93])


@pytest.mark.filterwarnings("ignore:not read as lines")
def test_labels_and_chained_recordings(tmp_path):
    (line,) = read_bytes(tmp_path, "a.tcx", RIDE)
    assert (line.name, line.properties) == ("Morning", {"type": "Biking"})
    assert_array_equal(line.columns["power"], 150)
    assert len(read_bytes(tmp_path, "a.fit", sealed(fit_body()) * 2)) == 2


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.fit", sealed(fit_body())[:-5], "cut off"),
        ("a.fit", sealed(fit_body())[:-5] + bytes(5), "checksum"),
        ("a.fit", sealed(fit_body()[:-3]), "damaged"),
        ("a.fit", b"0,0\n1,1\n", "not a FIT file"),
        ("a.fit", sealed(b"").ljust(17 << 20), "limit of 16 MiB"),
        ("a.tcx", RIDE.replace(">52.001<", ">95<"), r"point 2: \(4.003, 95\)"),
        ("a.tcx", RIDE.replace(">52.001<", ">N<"), "line 4, <Trackpoint>.*two numbers"),
        ("a.tcx", RIDE.replace("08:00:05", "noon"), "point 2 must have a time"),
    ],
    ids=range(8),
)
def test_bad_files(tmp_path, name, content, message):
    with pytest.raises(BattenError, match=message):
        read_bytes(tmp_path, name, content)


def test_damaged_copies(tmp_path):
    check_mutants(tmp_path, "a.tcx", RIDE)
    check_mutants(tmp_path, "a.fit", sealed(fit_body()))


@pytest.mark.parametrize("size", [14, 32_767, 70_001])
def test_the_folded_checksum_is_that_of_the_format(rng, size):
    data = rng.bytes(size)
    assert _checksum(data) == compute_crc(data)
