import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

import batten
from batten import BattenError, resample_many
from batten.fitting.families import FAMILIES
from tests.known_curves import walk
from tests.reference import Reference

CURVES = [walk(size, seed=size) for size in (2, 3, 4, 9, 30, 200)]
CURVES += [
    CURVES[3][[0, 1, 1, 1, 2, 3, 3]],
    CURVES[3][[0, 0, 1, 2, 3, 0]],
    CURVES[4] + (5e5, 6e6, 0),
]
CURVES += [np.outer([0, 3, 1, 4, 0.5, 6, 2, 7, 0.2] * 9, (1, 1, 0))]  # Cusps make many pieces.

COMPILED = [
    {},
    {"method": "uniform"},
    {"method": "chord", "degree": 3, "knots": "natural"},
    {"method": "exponential", "alpha": 0.3},
    {"spline": "catmull-rom"},
    {"spline": "catmull-rom", "alpha": 0.5},
    {"spline": "bessel-overhauser"},
]
ONE_AT_A_TIME = [{"degree": 4}, {"method": "foley"}, {"spline": "catmull-rom", "tension": 0.5}]


def single(points, closed=False, spline="bspline", **options):
    return FAMILIES[spline].build(points, closed=closed, **options)


@pytest.mark.parametrize(
    "request_", [{"count": 17}, {"step": 0.9}, {"max_step": 2, "tolerance": 1e-3}]
)
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("options", COMPILED + ONE_AT_A_TIME, ids=str)
def test_the_answers_are_those_of_single_curves_to_the_bit(options, closed, request_):
    result = resample_many(CURVES, closed=closed, **request_, **options)
    curves = [single(points, closed, **options) for points in CURVES]
    for samples, curve in zip(result, curves, strict=True):
        assert_array_equal(samples, curve.resample(**request_))
    assert_array_equal(result.lengths, [curve.length for curve in curves])
    paths = [curve.by_length() for curve in curves]
    assert_array_equal(
        result.node_distances, np.concatenate([p.distance_at(p.curve.nodes) for p in paths])
    )
    spacing = {name: value for name, value in request_.items() if name != "tolerance"}
    assert_array_equal(
        result.distances, np.concatenate([path.stations(**spacing) for path in paths])
    )


@pytest.mark.parametrize("options", COMPILED, ids=str)
def test_the_usual_kinds_never_build_a_curve_in_python(options, monkeypatch):
    monkeypatch.delattr(batten.Curve, "_unchecked")
    assert len(resample_many(CURVES, 5, closed=np.arange(10) % 2 == 0, **options).points) == 50


def test_samples_are_where_an_independent_integral_puts_them():
    result = resample_many(CURVES[3:5], 40)
    for points, samples, length in zip(CURVES[3:5], result, result.lengths, strict=True):
        assert Reference(single(points)).miss(samples, np.linspace(0, length, 40)) < 1e-10 * length


def test_every_form_of_input_gives_the_same_result():
    stack = np.array([walk(6, seed=seed) for seed in range(4)])
    lines, expected = shapely.linestrings(stack), resample_many(list(stack), 9)
    for form in (
        stack,
        stack.tolist(),
        iter(stack),
        lines,
        list(lines),
        shapely.multilinestrings(lines),
        [lines[0], *stack[1:]],
    ):
        assert_array_equal(resample_many(form, 9).points, expected.points)
    flat = resample_many(stack.reshape(-1, 3), 9, offsets=[0, 6, 12, 18, 24])
    assert_array_equal(flat.points, expected.points)
    assert_array_equal(resample_many(expected, 4).points, resample_many(list(expected), 4).points)


def test_the_result_is_a_sequence():
    result = resample_many(CURVES[:3], 4)
    assert_array_equal(result.offsets, [0, 4, 8, 12])
    assert_array_equal(result[-1], result.points[8:])
    assert [len(part) for part in result[1:]] == [4, 4]
    assert repr(result) == "<Resampled: 3 curves, 12 points>"
    assert list(resample_many([], step=1)) == []


def test_threads_and_runs_change_nothing(monkeypatch):
    stack = np.random.default_rng(0).normal(size=(1500, 20, 2)).cumsum(axis=1)
    result = resample_many(stack, step=2)
    monkeypatch.setenv("BATTEN_NUM_THREADS", "1")
    assert_array_equal(resample_many(stack, step=2).points, result.points)
    assert_array_equal(result[1234], single(stack[1234]).resample(step=2))


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        ([(1, 1, 1)], "at least 2 points"),
        ([], "got none"),
        ([(1, 2, 3)] * 3, "all 3 are the same"),
        ([(0, 0, 0), (1, np.nan, 0)], "NaN in row 1"),
        (np.ma.masked_equal([(0, 0, 0), (1, 5, 0)], 5), "NaN in row 1"),
        ([(0, 0), (1, 1)], "2 coordinates, but most have 3"),
        ([("a", "b", "c")] * 2, "real numbers"),
        (shapely.Point(0, 0, 0), "got a Point"),
        (None, "shape"),
    ],
)
def test_a_bad_curve_raises_with_its_index_or_is_listed(bad, reason):
    curves = [CURVES[2], bad, CURVES[3]]
    with pytest.raises(BattenError, match=f"curve 1: .*{reason}"):
        resample_many(curves, 5)
    result = resample_many(curves, 5, errors="skip")
    assert list(result.skipped) == [1]
    assert reason in result.skipped[1]
    assert_array_equal(result.offsets, [0, 5, 5, 10])
    assert_array_equal(result[2], single(CURVES[3]).resample(5))
    assert result.lengths[1] == 0


def test_a_curve_that_the_kernels_leave_takes_its_place_among_the_rest():
    curves = [CURVES[2], CURVES[3] * 1e110, CURVES[4], CURVES[3] * 1e-110]
    for samples, points in zip(resample_many(curves, 5), curves, strict=True):
        assert_allclose(samples, single(points).resample(5))


def test_a_tolerance_below_one_curves_round_off_names_that_curve():
    with pytest.raises(BattenError, match="curve 8: a tolerance of 1e-10 is below"):
        resample_many(CURVES, 5, tolerance=1e-10)


@pytest.mark.parametrize(
    ("curves", "arguments", "message"),
    [
        (CURVES, {"step": 1e-300}, "past the limit"),
        (CURVES, {"count": 10**8}, "past the limit"),
        (CURVES, {"count": 5, "method": "best"}, "method must be one of"),
        (CURVES, {"count": 5, "spline": "catmull-rom", "degree": 2}, "got degree"),
        (CURVES, {"count": 5, "closed": [True, False]}, "each of 10 curves"),
        (CURVES[4], {"count": 5}, "pass offsets too"),
        (CURVES[4], {"count": 5, "offsets": [0, 10]}, "from 0 to the number of points, 30"),
        (CURVES[4], {"count": 5, "offsets": [0, 20, 10, 30]}, "offset 2 does"),
        (CURVES[4], {"count": 5, "offsets": [0.0, 30.0]}, "whole numbers"),
    ],
)
def test_a_bad_request_is_refused_even_when_skipping(curves, arguments, message):
    with pytest.raises(BattenError, match=message):
        resample_many(curves, errors="skip", **arguments)
