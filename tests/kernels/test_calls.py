"""A kernel takes what it declares and nothing else, by whichever route it was compiled."""

import numpy as np
import pytest

from batten.kernels.fitting.polygon import sum_powers
from batten.kernels.numerics.banded import band_limits


def arguments(**changes):
    usual = {"chords": np.array([1.0, 2.0]), "alpha": 2.0, "normalized": False, "sums": np.empty(3)}
    return usual | changes


def frozen(array):
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    "changes",
    [{}, {"alpha": 2}, {"alpha": np.float32(2)}, {"alpha": np.int8(2)}, {"normalized": np.False_}],
    ids=str,
)
def test_scalars_are_converted_where_nothing_is_lost(changes):
    given = arguments(**changes)
    assert sum_powers(*given.values()) == -1
    assert given["sums"].tolist() == [0, 1, 5]


def test_arguments_may_be_named():
    sums = np.empty(3)
    sum_powers(np.array([1.0, 3.0]), sums=sums, normalized=True, alpha=1.0)
    assert sums.tolist() == [0, 0.25, 1]


@pytest.mark.parametrize(
    "chords",
    [
        np.ones(2, dtype=np.float32),
        np.ones(2, dtype=np.int64),
        np.ones(2, dtype=np.dtype(float).newbyteorder()),
        np.ones((2, 1)),
        np.ones(4)[::2],
        frozen(np.ones(2)),
        [1.0, 1.0],
        1.0,
    ],
    ids=["float32", "integers", "swapped", "rank", "strided", "read-only", "list", "scalar"],
)
def test_a_wrong_array_is_refused_by_name(chords):
    wanted = "sum_powers: chords must be a writable 1D array of float64 in C order"
    with pytest.raises(TypeError, match=wanted):
        sum_powers(*arguments(chords=chords).values())


@pytest.mark.parametrize(
    ("name", "value"), [("alpha", "2"), ("alpha", None), ("alpha", np.ones(1)), ("normalized", 1)]
)
def test_a_wrong_scalar_is_refused_by_name(name, value):
    with pytest.raises(TypeError, match=f"sum_powers: {name} must be a scalar"):
        sum_powers(*arguments(**{name: value}).values())


def test_a_wrong_number_of_arguments_is_refused():
    *three, sums = arguments().values()
    for values, named in (three, {}), ([*three, sums, sums], {}), (three, {"totals": sums}):
        with pytest.raises(TypeError):
            sum_powers(*values, **named)


def test_several_results_come_as_a_tuple():
    rows = np.array([[1.0, 1, 1], [1, 1, 0], [1, 1, 0]])
    assert band_limits(rows, np.array([0, 0, 1], dtype=np.longlong), False) == (1, 2)
