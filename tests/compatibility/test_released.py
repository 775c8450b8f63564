"""What 0.1.0 offered still works. Its saved files are tested with their format."""

import json
import pickle
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from tests.compatibility import program

FOLDER = Path(__file__).with_name("0.1.0")
RECORD = json.loads((FOLDER / "record.json").read_text())


def test_a_program_gives_the_same_results():
    for name, values in program.results().items():
        assert_allclose(values, RECORD["results"][name], rtol=1e-9, atol=1e-8, err_msg=name)


def test_pickles_still_load():
    loaded = pickle.loads((FOLDER / "objects.pickle").read_bytes())
    assert_allclose(program.values_of(*loaded), RECORD["results"]["objects"], atol=1e-9)


@pytest.mark.parametrize("name", RECORD["signatures"])
def test_arguments_keep_their_names_places_and_defaults(name):
    old = [one for one in RECORD["signatures"][name] if one[1] != "VAR_KEYWORD"]
    top = name.partition(".")[0]
    new = program.signatures([top] * hasattr(program.batten, top))[name]
    placed = [one for one in old if one[1] != "KEYWORD_ONLY"]
    assert new[: len(placed)] == placed
    assert [one for one in old if one not in new] == []
    required = [one for one in new if "_empty" in one[2] and "VAR_" not in one[1]]
    assert [one for one in required if one not in old] == []


@pytest.mark.parametrize("command", RECORD["flags"])
def test_flags_keep_their_defaults(command):
    assert RECORD["flags"][command].items() <= program.flags()[command].items()
