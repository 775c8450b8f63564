"""How Numba's machine code is kept from one process to the next."""

import sys

import pytest

from tests.kernels.processes import python

PROBE = """
from batten.kernels.runtime.jit import kernel
from batten.kernels.numerics.probed import answer

@kernel
def ask() -> int:
    return answer()
"""
PROBED = "from batten.kernels.runtime.jit import helper\n@helper\ndef answer():\n    return {}\n"
INDEXING = """
from batten.arrays import Floats1
from batten.kernels.runtime.jit import kernel

@kernel
def at(values: Floats1, index: int) -> float:
    return values[index]
"""
ASK = "from batten.kernels.probe import ask; print(ask(), sum(ask.stats.cache_hits.values()))"


def test_the_cache_notices_a_change_in_another_file(own_copy):
    kernels = own_copy / "batten" / "kernels"
    (kernels / "probe.py").write_text(PROBE)
    (kernels / "numerics" / "probed.py").write_text(PROBED.format(1))
    assert [python(ASK, own_copy), python(ASK, own_copy)] == ["1 0", "1 1"]
    (kernels / "numerics" / "probed.py").write_text(PROBED.format(22))
    assert python(ASK, own_copy) == "22 0"


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache is found by XDG_CACHE_HOME")
@pytest.mark.parametrize(("home", "hits"), [("cache", 1), ("a-file/cache", 0)])
def test_an_install_that_cannot_be_written_works(own_copy, monkeypatch, home, hits):
    kernels = own_copy / "batten" / "kernels"
    (kernels / "probe.py").write_text(PROBE)
    (kernels / "numerics" / "probed.py").write_text(PROBED.format(1))
    for blocker in kernels / "__pycache__", own_copy / "a-file":  # Permissions do not stop root.
        blocker.touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(own_copy / home))
    assert [python(ASK, own_copy), python(ASK, own_copy)] == ["1 0", f"1 {hits}"]


def test_a_run_with_bounds_checks_does_not_take_the_usual_cache(own_copy):
    (own_copy / "batten" / "kernels" / "probe.py").write_text(INDEXING)
    code = "import numpy as np; from batten.kernels.probe import at; print(at(np.ones(9)[:2], 5))"
    assert python(code, own_copy) == "1.0"
    assert "IndexError" in python(code, own_copy, fails=True, NUMBA_BOUNDSCHECK="1")
