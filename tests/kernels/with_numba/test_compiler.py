"""The build of the extension, on a package with only a few small kernels."""

import shutil

import pytest

from compiler.backend import compile_kernels
from compiler.toolchain import obstacle
from tests.kernels.processes import python

HEAD = """
import numpy as np
from batten.arrays import *
from batten.kernels.runtime.jit import helper, kernel
"""
TALLY = """
@kernel
def probe(table: Ints2, chosen: Bools1, flip: bool, step: int) -> tuple[float, bool, int]:
    total, flat = 0, table.reshape(table.size)
    for i in range(0, len(flat), step):
        total += flat[i] if chosen[i] != flip else 0
    return total / 4, total > 0, total
"""
CALLS = """
import numpy as np
from batten.kernels.first import probe as first
from batten.kernels.room.second import probe as second
from batten.kernels.runtime.route import chosen_route
arrays = np.array([[1, 2, 4], [8, 16, 32]]), np.arange(6) < 4
print(chosen_route() != "numba", first(*arrays, False, 1), first(*arrays, True, 2), second())
"""


@pytest.fixture
def build(own_copy):
    if reason := obstacle():
        pytest.skip(reason)
    kernels = own_copy / "batten" / "kernels"
    for room in kernels.iterdir():
        if room.is_dir() and room.name != "runtime":
            shutil.rmtree(room)
    (kernels / "room").mkdir()

    def build(**modules):
        for name, source in modules.items():
            (kernels / f"{name}.py").write_text(HEAD + source)
        compile_kernels(own_copy, kernels / "runtime" / "_native.abi3.so")

    return build


def test_kernels_are_found_and_told_apart(build, own_copy):
    build(first=TALLY, **{"room/second": "@kernel\ndef probe() -> int:\n    return -7\n"})
    assert python(CALLS, own_copy) == "True (3.75, True, 15) (4.0, True, 16) -7"
    raising = CALLS + "first(*arrays, True, 0)"  # A step of 0.
    assert "RuntimeError: probe failed" in python(raising, own_copy, fails=True)


@pytest.mark.parametrize("needy", ["np.random.random() * x", "LARGE[int(x)]"])
def test_a_kernel_that_needs_numba_to_run_fails_the_build_by_name(build, capfd, needy):
    source = f"""
LARGE = np.arange(1e6)
@helper
def part(x):
    return {needy}
@kernel
def innocent(x: float) -> float:
    return x
@kernel
def needy(x: float) -> float:
    return part(x)
"""
    with pytest.raises(RuntimeError, match="did not compile"):
        build(first=source)
    assert "kernel batten.kernels.first.needy needs Numba's runtime" in capfd.readouterr().err
