"""Lines that are compiled together get the rows that they get one at a time."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import BattenError, BattenWarning, Feature
from batten.geometry import ground
from batten.jobs.resample import compiled, driver
from tests.fleets import assert_same_lines, drive

pytestmark = pytest.mark.filterwarnings(
    "ignore:the angles in", "ignore:.*loop", "ignore:the whole numbers", "ignore:.*curve strays"
)


def one_at_a_time(monkeypatch, *arguments, **options):
    with monkeypatch.context() as patch:
        patch.setattr(driver, "resample_compiled", lambda *_: None)
        return batten.resample(*arguments, **options)


@pytest.fixture
def compiled_counts(monkeypatch):
    """How many lines each call of the compiled route has done."""
    counts = []

    def counting(*arguments):
        done = compiled.resample_compiled(*arguments)
        counts.append(len(done.indices) if done else 0)
        return done

    monkeypatch.setattr(driver, "resample_compiled", counting)
    return counts


@pytest.mark.parametrize("geographic", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {"step": 1.7},
        {"count": 9, "method": "chord", "closed": True},
        {"max_step": 2.0, "spline": "catmull-rom", "alpha": 0.5},
    ],
)
def test_every_kind_of_column(options, geographic, monkeypatch, compiled_counts):
    rng = np.random.default_rng(1)
    lines = [drive(rng, geographic=geographic, closed=n % 3 == 0) for n in range(40)]
    lines[4].columns["when"][:] = np.datetime64("NaT", "ns")
    options |= {"measures": "distance", "angles": "yaw"}
    results = batten.resample(lines, **options)
    assert sum(compiled_counts) >= 35  # A long way back to the start needs draping.
    expected = one_at_a_time(monkeypatch, lines, **options)
    assert_same_lines(results, expected, 1e-5 if geographic else 1e-7)


@pytest.mark.parametrize("geographic", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {"step": 1.7, "closed": True},
        {"count": 6, "time": "t"},
        {"step": 0.21, "time": "stamp", "spacing": "time"},
        {"count": 5, "time": "t", "spacing": "time", "spline": "bessel-overhauser"},
    ],
)
def test_times_and_measures_are_compiled_too(options, geographic, monkeypatch, compiled_counts):
    rng = np.random.default_rng(5)
    lines = [drive(rng, geographic=geographic) for _ in range(30)]
    for line in lines[::2]:  # At a steady pace, so that most need no care.
        ticks = np.arange(len(line.points))
        line.columns.update(t=7.5 + ticks, stamp=2**60 + 10**9 * ticks)
    measures = "distance,parameter,tangent,normal,heading,curvature"
    options |= {"measures": measures, "angles": "yaw", "hold": "gear"}
    with warnings.catch_warnings(action="ignore", category=BattenWarning):
        results = batten.resample(lines, **options)
        assert sum(compiled_counts) >= 10
        assert_same_lines(results, one_at_a_time(monkeypatch, lines, **options), 1e-5)


def test_samples_at_the_points_have_their_labels_and_all_their_digits():
    stamps = 1_700_000_000_000_000_001 + 333_333_337 * np.arange(8)
    columns = {"stamp": stamps, "lane_id": np.array([1, 9, np.nan, 4, 4, 7, 2, 5])}
    lines = [Feature(np.outer(np.arange(8), [0.3, 0.4]) + n, columns=columns) for n in range(9)]
    carried = batten.resample(lines, step=0.25)
    for index in range(9):
        own = carried[index].columns
        assert own["stamp"][::2].tolist() == stamps.tolist()
        np.testing.assert_array_equal(own["lane_id"], np.repeat(columns["lane_id"], 2)[:-1])


@pytest.mark.parametrize("method", ["uniform", "centripetal", "chord"])
def test_short_chords_need_no_draping(method):
    rng = np.random.default_rng(2)
    for _ in range(40):
        steps = np.exp(2j * np.pi * rng.random(12)) * rng.choice([1, 1, 0.3, 1e-3], 12)
        places = 0.99 * ground.LONGEST_LEVEL_CHORD * steps.cumsum() / 111_400
        points = ground.to_space(np.column_stack([places.real, places.imag]))
        curve = batten.interpolate(points, method)
        assert ground.drape(curve) is curve


def test_lines_of_all_sorts_keep_their_order(monkeypatch):
    rng = np.random.default_rng(3)
    lines = [drive(rng, geographic=True, name=f"n{n}") for n in range(12)]
    lines[2] = replace(lines[2], points=np.outer(np.arange(len(lines[2].points)), [0.01, 0.02]))
    lines[5] = replace(lines[5], columns={}, properties={"kept": 1})
    lines[7] = replace(lines[7], time_column="stamp")
    results = batten.resample(lines, 7, angles="yaw")
    assert_same_lines(results, one_at_a_time(monkeypatch, lines, 7, angles="yaw"), 1e-5)
    for line, result in zip(lines, results, strict=True):
        assert result.points[[0, -1]].tolist() == line.points[[0, -1]].tolist()
    assert results[5].properties == {"kept": 1}


def test_a_bad_line_is_named_or_listed():
    lines = [Feature(np.array([[0, 0], [1, 1], [2, 0.0]]), name=f"n{n}") for n in range(30)]
    for line in lines[3:28]:
        line.points[:] += 1e9
    with pytest.raises(BattenError, match="curve 'n3': a tolerance"):
        batten.resample(lines, 3, tolerance=1e-9)
    with pytest.warns(BattenWarning) as notes:
        results = batten.resample(lines, 3, tolerance=1e-9, errors="skip")
    assert [line.name for line in results] == ["n0", "n1", "n2", "n28", "n29"]
    assert str(notes[0].message).startswith("skipped curve 'n3': a tolerance")
    assert str(notes[20].message) == "skipped 5 more, 25 curves in all"


def test_the_one_loop_among_many_curves_is_found():
    rng = np.random.default_rng(4)
    lines = [Feature(np.column_stack([np.arange(9.0), rng.random(9)])) for _ in range(500)]
    lines[137] = Feature(batten.example("haron-2"))
    with warnings.catch_warnings(record=True, action="always") as notes:
        batten.resample(lines, 5, method="uniform")
    assert [str(note.message)[:31] for note in notes] == ["curve 138: the curve has a loop"]
