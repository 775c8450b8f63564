import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import batten
from batten import BattenError
from tests.known_curves import circle, parabola, ramp, walk


def line(length):
    return batten.interpolate([(0, 0), (length, 0)])


def test_a_curve_that_starts_at_rest_is_sampled_evenly():
    assert_allclose(ramp().resample(5), [(0, 0), (2, 0), (4, 0), (6, 0), (8, 0)], atol=1e-9)


def test_the_ends_are_the_first_and_last_points_to_the_bit():
    points = walk(40)
    assert_array_equal(batten.interpolate(points).resample(1000)[[0, -1]], points[[0, -1]])


@pytest.mark.parametrize(
    ("request_", "expected"),
    [
        ({"step": 0.7}, [0, 0.7, 1.4, 2.1]),
        ({"step": 0.8}, [0, 0.8, 1.6, 2.1]),
        ({"step": 50}, [0, 2.1]),
        ({"max_step": 0.7}, [0, 0.7, 1.4, 2.1]),
        ({"max_step": 0.69}, [0, 0.525, 1.05, 1.575, 2.1]),
        ({"count": np.int32(2)}, [0, 2.1]),
    ],
)
def test_stations_on_a_line(request_, expected):
    assert_allclose(line(2.1).resample(**request_)[:, 0], expected, atol=1e-12)
    assert_allclose(line(2.1).by_length().stations(**request_), expected, atol=1e-12)


def test_round_off_never_makes_a_sliver():
    for gaps in range(1, 200):
        points = np.outer(np.linspace(0, 0.1 * gaps, 7), (0.6, 0.8))
        assert len(batten.interpolate(points).resample(step=0.1)) == gaps + 1


@pytest.mark.parametrize("request_", [{"count": 6}, {"step": np.pi / 3}, {"max_step": 1.1}])
def test_a_closed_curve_does_not_repeat_its_start(request_):
    angles = np.arange(6) * np.pi / 3
    expected = np.column_stack([np.cos(angles), np.sin(angles)])
    assert_allclose(circle().resample(**request_), expected, atol=1e-9)


def test_equal_steps_of_the_parameter():
    assert_allclose(ramp().resample(3, spacing="parameter")[:, 0], [0, 1, 8])
    assert_allclose(parabola().resample(step=0.4, spacing="parameter")[:, 0], [0, 0.4, 0.8, 1])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"count": 0}, "at least 2"),
        ({"count": -3}, "at least 2"),
        ({"count": 1}, "at least 2"),
        ({"count": 2.5}, "whole number"),
        ({"count": True}, "whole number"),
        ({"count": 200_000_001}, "past the limit"),
        ({"step": 0}, "above 0"),
        ({"step": "1"}, "must be a number"),
        ({"step": np.nan}, "finite"),
        ({"step": 1e-300}, "past the limit"),
        ({"max_step": 5e-324}, "past the limit"),
        ({"count": 5, "step": 1}, "exactly one"),
        ({}, "exactly one"),
        ({"count": 5, "spacing": "even"}, "must be one of 'arc'"),
        ({"count": 5, "keep_nodes": True}, "max_step only"),
        ({"count": 5, "tolerance": -1}, "above 0"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    with pytest.raises(BattenError, match=message):
        parabola().resample(**arguments)


def test_dense_samples_agree_with_single_ones():
    curve = batten.interpolate(walk(12))
    path = curve.by_length()
    assert_allclose(curve.resample(300_001), path(path.stations(300_001)), rtol=0, atol=1e-13)


@pytest.mark.parametrize(("points", "samples"), [(100, 2_000_000), (50_000, 50_000)])
def test_memory_is_a_kilobyte_a_point_and_nothing_a_sample(points, samples):
    given = walk(points)
    batten.interpolate(given).resample(samples)
    tracemalloc.start()
    result = batten.interpolate(given).resample(samples)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak - result.nbytes < 1000 * points + 50_000


def test_the_classic_table_joins_equal_steps_of_the_parameter():
    table = parabola().tabulate(per_span=2)
    first, second = np.hypot(0.5, 0.25), np.hypot(0.5, 0.75)
    assert (table.degree, table.domain) == (1, (0, 1))
    assert_allclose(table.control_points, [(0, 0), (0.5, 0.25), (1, 1)])
    assert_allclose(table.nodes, [0, first / (first + second), 1])


def test_the_classic_table_errs_by_the_square_of_its_step():
    curve, shares = parabola(), np.linspace(0, 1, 999)
    errors = [np.abs(curve.tabulate(n)(shares) - curve.resample(999)).max() for n in (10, 100)]
    assert errors[0] / errors[1] == pytest.approx(100, rel=0.1)


def test_the_classic_table_skips_a_pause_and_stays_closed():
    assert batten.catmull_rom([0, 1, 1, 2]).tabulate()(0.75) == pytest.approx(1.5)
    assert circle().tabulate(1).closed
    assert circle().tabulate(1).length == pytest.approx(4 * 2**0.5)
