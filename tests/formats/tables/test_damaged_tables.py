"""Whatever is done to the bytes of a table, the result is finite points or a one-line error."""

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

ROUNDS = 20_000 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 300
PIECES = [
    *(bytes([byte]) for byte in b',;\t \n\r"#()[]{}.-+eE019\0\xff'),
    *(word.encode() for word in ["nan", "1e308", "-1e308", "1e999", "9" * 30, "x", "lat", "lon"]),
    *(
        word.encode()
        for word in ["curve", "2024-02-30", "2024-02-03", "\u0663", "\u00b2", "\u2028"]
    ),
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
        return [one if isinstance(one, bytes) else one.encode() for one in SAME_POINTS.values()]
    if path.suffix == ".dat":
        return [content.encode() for content, _ in FORMS.values()]
    if path.suffix == ".xlsx":
        return [save(path, Data=[["x", "y"], *POINTS.tolist()]).read_bytes()]
    contents = []
    for features in (
        POINTS,
        [POINTS] * 2,
        batten.Feature(POINTS, columns={"a": np.array([*"abcd"])}),
    ):
        batten.write(path, features)
        contents.append(path.read_bytes())
    return contents


@pytest.mark.parametrize("ending", ["csv", "dat", "json", "npy", "parquet", "xlsx"])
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
