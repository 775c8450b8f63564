"""The extension: its instruction sets, and when it is not to be trusted."""

import shutil
from importlib import import_module
from importlib.metadata import requires

import pytest
from numpy.testing import assert_allclose, assert_array_equal

from batten.kernels.runtime.route import EXTENSION
from tests.kernels.processes import needs_extension, python, results_by

pytestmark = needs_extension

QEMU = shutil.which("qemu-x86_64")
FIT = "import batten; batten.interpolate([(0, 0), (1, 1)])"


def test_the_wheel_does_not_need_numba():
    assert [each for each in requires("batten") if "numba" in each and "extra" not in each] == []
    code = f"{FIT}.resample(5); import sys; print('numba' in sys.modules)"
    assert python(code, BATTEN_KERNELS="") == "False"


def test_every_instruction_set_gives_the_same_curves(tmp_path):
    usable = import_module(EXTENSION).instruction_sets()
    expected, best = results_by("", tmp_path)
    assert (best, usable[-1]) == (usable[0], "sse2")
    for name in usable[1:]:
        results, taken = results_by(name, tmp_path)
        assert taken == name
        for job, result in results.items():
            # Only the oldest has no fused multiply-add, and so rounds in other places.
            assert_allclose(result, expected[job], rtol=0, atol=1e-11 if name == "sse2" else 0)


@pytest.mark.skipif(not QEMU, reason="needs qemu-user")
@pytest.mark.parametrize(
    ("processor", "best"), [("Nehalem", "sse2"), ("IvyBridge", "sse2"), ("Haswell", "avx2")]
)
def test_an_older_processor_gets_what_it_can_run(processor, best, tmp_path):
    results, taken = results_by("", tmp_path, launcher=[QEMU, "-cpu", processor])
    assert taken == best
    if best in import_module(EXTENSION).instruction_sets():
        assert_array_equal(results["even"], results_by(best, tmp_path)[0]["even"])


def test_a_route_that_cannot_run_is_refused_with_those_that_can():
    error = python(FIT, fails=True, BATTEN_KERNELS="avx1024").splitlines()[-1]
    assert "BATTEN_KERNELS can be" in error
    assert "sse2" in error
    with pytest.raises(ValueError, match="cannot run"):
        import_module(EXTENSION).kernels("avx1024")


@pytest.mark.parametrize("changed", ["arrays.py", "kernels/numerics/polynomials.py"])
def test_it_is_not_used_with_changed_source(own_copy, changed):
    code = "import sys; sys.modules['numba'] = None; " + FIT
    python(code, own_copy)
    with (own_copy / "batten" / changed).open("a") as file:
        file.write("CHANGED = True\n")
    assert "changed since they were built" in python(code, own_copy, fails=True)
