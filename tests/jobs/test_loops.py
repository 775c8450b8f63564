import warnings

import numpy as np
import pytest

import batten

HALT = np.array([(0, 0), (1, 0), (2, 0), (2.01, 0), (3, 0), (4, 0)])
TIMES = np.array([0.0, 1, 2, 600, 601, 602])


def notes(source, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        batten.resample(source, 9, **options)
    return [str(note.message) for note in caught]


def test_a_curve_that_strays_is_offered_one_that_keeps_its_times():
    line = batten.Feature(HALT, columns={"t": TIMES})
    (note,) = notes(line, time="t", spline="bessel-overhauser")
    assert "the curve strays 57" in note
    assert "after point 3" in note
    assert 'spline="bspline" stays near them' in note
    assert notes(line, time="t") == []


def test_a_remedy_goes_with_the_other_options():
    paused = [(0, 0), (10, 0), (10.1, 0.1), (10.2, 0), (10.3, 0.1), (20, 0), (30, 0)]
    told = notes(paused, method="chord", knots="not-a-knot")
    assert any("strays" in note for note in told)
    assert not any("auto" in note for note in told)


def test_the_note_on_a_loop_leads_to_auto():
    (note,) = notes(batten.example("haron-2"), method="uniform")
    assert 'try method="auto" first' in note
    assert notes(batten.example("haron-2"), method="auto") == []


@pytest.mark.parametrize("options", [{}, {"method": "foley"}, {"spline": "monotone"}])
def test_twins_are_noted_once_by_any_route(options):
    (note,) = notes([(0, 0), (1, 0), (2, 0), (2, 1e-9), (3, 0), (4, 0)], **options)
    assert note.startswith("rows 2 and 3")


def test_smoothing_tells_of_its_noise_for_only_a_few_curves():
    points = np.outer(np.arange(200.0), (1, 0)) + np.random.default_rng(0).normal(0, 0.05, (200, 2))
    points[70, 1] = 30
    told = notes([batten.Feature(points)] * 6, smooth="auto")
    assert len(told) == 4
    assert float(told[0].split("noise of ")[1].split(",")[0]) == pytest.approx(0.05, rel=0.2)
    assert told[0].endswith("set aside 1 point of 200 (row 70, counting from 0)")


@pytest.mark.parametrize("smooth", ["auto", 0.1])
def test_smoothing_with_kept_ends_rests_through_a_halt(smooth):
    line = batten.Feature(HALT, columns={"t": TIMES})
    with warnings.catch_warnings(action="ignore", category=batten.BattenWarning):
        samples = batten.resample(line, 5, time="t", smooth=smooth, keep_ends=True)
    assert samples.points[:, 0] == pytest.approx([0, 1, 2, 3, 4], abs=0.01)
