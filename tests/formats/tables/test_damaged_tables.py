"""Whatever is done to the bytes of a table, the result is finite points or a one-line error."""

import json
import os
import random
import warnings

import numpy as np
import pytest

import batten
from tests.formats.cad.test_airfoil import FORMS
from tests.formats.files import POINTS
from tests.formats.tables.test_delimited import SAME_POINTS
from tests.formats.tables.test_excel import save
from tests.formats.tables.test_positions import NESTED, ON_THE_GROUND

ROUNDS = 20_000 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 300
PIECES = [
    *(bytes([byte]) for byte in b',;\t \n\r"#()[]{}.-+eE019\0\xff'),
    *(word.encode() for word in ["nan", "1e308", "-1e308", "1e999", "9" * 30, "x", "lat", "lon"]),
    *(
        word.encode()
        for word in ["curve", "2024-02-30", "2024-02-03", "\u0663", "\u00b2", "\u2028"]
    ),
]
OTHER_FORMS = [
    'wkt,n\n"MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0)))",1\n"LINESTRING Z (0 0 1, 1 1 2)",2\n',
    "date,time,x,y\n24 Dec 2026,11:59:40 PM,0,0\n25.12.26,00:00:10.5 +02:00,1,1\n",
    "shape_id,lat,lon,shape_pt_sequence\nA,1,2,2\nA,3,4,1\n",
    "t,x,y,closed,curve\n1 days 00:00:01,0,0,True,1\n-00:00:02,1,1,True,1\n",
    "1 0 0 1 0 1 0 2 0 0 1 3\n" * 2,
    "1767261600 0 0\n1767261601 1 1\n\n\n1767261602 2 2\n1767261603 3 3\n",
]
TABLE_OPTIONS = [{}, {}, {}, {"by": 1}, {"time": 1}, {"columns": "2,1"}, {"split_gap": 1}]


def damaged(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(content) + 1)
        piece = chance.choice(
            [b"", chance.choice(PIECES), chance.choice(PIECES), chance.randbytes(1)]
        )
        content[start : start + chance.choice([0, 1, len(piece), 5])] = piece
    return content if chance.random() < 0.9 else content[: chance.randrange(len(content) + 1)]


def samples(path):
    if path.suffix == ".csv":
        forms = [*SAME_POINTS.values(), *ON_THE_GROUND.values(), *OTHER_FORMS]
        return [one if isinstance(one, bytes) else one.encode() for one in forms]
    if path.suffix == ".dat":
        return [content.encode() for content, _ in FORMS.values()]
    if path.suffix == ".xlsx":
        return [save(path, Data=[["x", "y"], *POINTS.tolist()]).read_bytes()]
    contents = [json.dumps(one).encode() for one in NESTED] if path.suffix == ".json" else []
    for features in (
        POINTS,
        [POINTS] * 2,
        batten.Feature(POINTS, columns={"a": np.array([*"abcd"])}),
    ):
        batten.write(path, features)
        contents.append(path.read_bytes())
    return contents


@pytest.mark.parametrize("ending", ["csv", "dat", "json", "npy", "parquet", "geoparquet", "xlsx"])
def test_only_a_batten_error_comes_out(tmp_path, ending):
    chance, path = random.Random(6), tmp_path / f"a.{ending}"
    contents, messages = samples(path), []
    warnings.simplefilter("ignore", batten.BattenWarning)
    for _ in range(ROUNDS):
        path.write_bytes(damaged(chance.choice(contents), chance))
        options = [{}, {"format": "airfoil"}] if ending == "dat" else TABLE_OPTIONS
        try:
            features = batten.read(path, **chance.choice(options))
        except batten.BattenError as error:
            messages.append(str(error))
        else:
            assert all(np.isfinite(feature.points).all() for feature in features)
            batten.write(tmp_path / "out.csv", features)
    assert 0 < len(messages) < ROUNDS
    assert not [message for message in messages if "\n" in message]
