"""FIT, the binary log of watches and cycle computers: a feature for each recording in the file."""

import struct
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np

from batten.errors import BattenError
from batten.extras import needs_extra
from batten.features.columns import Column
from batten.features.feature import Feature
from batten.formats.common.leftovers import account_for
from batten.formats.common.options import ReadOptions
from batten.formats.common.source import Source
from batten.formats.common.timestamps import TIME_TYPE
from batten.formats.geo.recording import recorded_line
from batten.formats.geo.values import from_plain

with needs_extra("fit", "reading FIT"):
    import fitdecode

MAX_BYTES = 16 << 20
"""A day's recording, at a row each second, takes about 4 MiB."""

_HEADER = struct.Struct("<B3xI4s")
_CHECKSUM_BYTES = 2
_CRC_PERIOD = 2**15 - 1
_DEGREES_A_SEMICIRCLE = 180 / 2**31
# The names are those that the same values have in GPX.
_COLUMNS = {
    "timestamp": "time",
    "altitude": "elevation",
    "enhanced_altitude": "elevation",
    "enhanced_speed": "speed",
    "distance": "odometer",
    "heart_rate": "hr",
    "cadence": "cad",
    "temperature": "atemp",
}


def read(source: Source, options: ReadOptions) -> list[Feature]:
    if len(source.data) > MAX_BYTES:
        raise BattenError(f"the FIT file is larger than the limit of {MAX_BYTES >> 20} MiB")
    leftovers: Counter[str] = Counter()
    features = []
    for recording in list(_recordings(source.data)):
        fixes, rows, name, properties = [], [], "", dict[str, str]()
        for kind, row in _messages(recording):
            if kind == "record":
                east, north = row.pop("position_long", None), row.pop("position_lat", None)
                if isinstance(east, int) and isinstance(north, int):
                    fixes.append((east * _DEGREES_A_SEMICIRCLE, north * _DEGREES_A_SEMICIRCLE))
                    rows.append(row)
                else:
                    leftovers["positionless point"] += 1
            elif kind == "course_point":
                leftovers["course point"] += 1
            elif kind in ("course", "session", "sport"):
                name = str(row.get("name", name)) if kind == "course" else name
                properties |= {"type": str(row["sport"])} if "sport" in row else {}
        features += recorded_line(fixes, rows, _column, leftovers, name=name, properties=properties)
    account_for(leftovers, features, "left out")
    return features


def _recordings(data: bytes) -> Iterator[bytes]:
    """The chained parts, checked first, since decoding takes many times as long."""
    start = 0
    while start < len(data):
        head, size, mark = _HEADER.unpack(data[start : start + _HEADER.size].ljust(_HEADER.size))
        if mark != b".FIT":
            raise BattenError("the FIT file is damaged" if start else "this is not a FIT file")
        end = start + head + size + _CHECKSUM_BYTES
        if end > len(data):
            raise BattenError("the FIT file ends early, so it may be cut off")
        if _checksum(data[start:end]):
            raise BattenError("the FIT file is damaged: its checksum is wrong")
        yield data[start:end]
        start = end


def _checksum(data: bytes) -> int:
    """FIT's CRC. Bytes a whole period apart count alike, so they are folded together first."""
    padded = np.frombuffer(bytes(-len(data) % _CRC_PERIOD) + data, np.uint8)
    folded = np.bitwise_xor.reduce(padded.reshape(-1, _CRC_PERIOD)).tobytes()
    return int(fitdecode.utils.compute_crc(folded[-len(data) :]))


def _messages(data: bytes) -> Iterator[tuple[str, dict[str, Any]]]:
    """The kind of each, and those of its values that have a name and are not lists."""
    checks = {"check_crc": False, "error_handling": fitdecode.ErrorHandling.IGNORE}
    try:
        for frame in fitdecode.FitReader(data, **checks):
            if isinstance(frame, fitdecode.FitDataMessage):
                # An enhanced field has the wider range, and so comes last.
                fields = sorted(frame.fields, key=lambda one: str(one.name).startswith("enhanced"))
                row = {
                    _COLUMNS.get(field.name, str(field.name)): field.value
                    for field in fields
                    if field.field and isinstance(field.value, int | float | str | datetime)
                }
                yield frame.name, row
    # The decoder meets a definition that makes no sense with whatever error comes.
    except Exception as error:
        raise BattenError(f"the FIT file is damaged: {error!r:.100}") from None


def _column(name: str, values: list[Any]) -> Column:
    if any(isinstance(value, datetime) for value in values):
        times = (one.replace(tzinfo=None) if isinstance(one, datetime) else None for one in values)
        return np.array(list(times), dtype=TIME_TYPE)
    return from_plain(values)
