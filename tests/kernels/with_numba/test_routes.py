"""Numba and the extension, side by side."""

import pytest
from numpy.testing import assert_array_equal

from batten.arrays import Floats, Floats1
from batten.kernels.runtime.compiling.signatures import declared_signature
from tests.kernels.processes import needs_extension, python, results_by


@needs_extension
def test_both_give_the_same_bits(tmp_path):
    (built, first), (jitted, second) = results_by("", tmp_path), results_by("numba", tmp_path)
    assert first != second == "numba"
    for job, result in built.items():
        assert_array_equal(jitted[job].view("u8"), result.view("u8"), err_msg=job)


def test_changed_source_goes_to_numba(own_copy):
    (own_copy / "batten" / "kernels" / "new.py").touch()
    code = "from batten.kernels.runtime.route import describe_kernels as it; print(it())"
    assert python(code, own_copy) == "compiled by Numba on first use"


def no_rank(values: Floats) -> None: ...
def default(values: Floats1, scale: float = 1.0) -> None: ...
def array_result(values: Floats1) -> Floats1: ...
def no_result(values: Floats1): ...


@pytest.mark.parametrize("function", [no_rank, default, array_result, no_result])
def test_a_signature_that_the_extension_cannot_offer_is_refused(function):
    with pytest.raises(TypeError, match=f"kernel {function.__name__}"):
        declared_signature(function)
