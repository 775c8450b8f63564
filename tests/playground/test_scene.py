from itertools import pairwise

import numpy as np
import pytest
import shapely
from scipy.integrate import quad

import batten
from batten.playground import scene
from batten.playground.limits import MOST_POINTS, MOST_VERTICES
from batten.playground.sketch import CURVES

POINTS = batten.example("haron-2")


@pytest.mark.parametrize("closed", [False, True])
def test_each_curve_is_the_librarys(ask, closed, monkeypatch):
    monkeypatch.setattr(scene, "OVERLAY_SECONDS", np.inf)
    choices = {"degree": 4, "alpha": 0.3, "noise": 0.1, "closed": closed}
    reply = ask("scene", points=POINTS, overlays=CURVES, **choices)
    builders = {
        "exponential": lambda: batten.interpolate(
            POINTS, "exponential", degree=4, alpha=0.3, closed=closed
        ),
        "catmull-rom": lambda: batten.catmull_rom(POINTS, alpha=0.3, closed=closed),
        "bessel-overhauser": lambda: batten.bessel_overhauser(POINTS, closed=closed),
        "auto": lambda: batten.interpolate(POINTS, "auto", closed=closed),
        "monotone": lambda: batten.monotone(POINTS, closed=closed),
        "smooth": lambda: batten.smooth(POINTS, noise=0.1, closed=closed),
        "control-polygon": lambda: batten.bspline(POINTS, degree=4, closed=closed),
    }
    assert sorted(entry["name"] for entry in reply["curves"]) == sorted(CURVES)
    for entry in reply["curves"]:
        name = entry["name"]
        curve = (
            builders[name]()
            if name in builders
            else batten.interpolate(POINTS, name, degree=4, closed=closed)
        )
        finite = {key: None if value == "∞" else value for key, value in entry["measures"].items()}
        assert finite == batten.assess(curve).to_dict()
        assert len(entry["loops"]) == entry["measures"]["loops"]
        outline = (shapely.LinearRing if closed else shapely.LineString)(entry["outline"])
        assert shapely.distance(outline, shapely.points(curve.resample(300))).max() <= 0.2 * 0.01


@pytest.mark.parametrize("closed", [False, True])
def test_dots_and_their_errors(ask, closed):
    dots = ask("scene", points=POINTS, count=12, perSpan=3, closed=closed)["dots"]
    curve = batten.interpolate(POINTS, closed=closed)
    moments = np.linspace(0, 1, 12 + closed)
    velocity = curve.to_scipy().derivative()
    gaps = np.array(
        [quad(lambda t: np.linalg.norm(velocity(t)), *ends)[0] for ends in pairwise(moments)]
    )
    assert dots["parameter"]["points"] == pytest.approx(curve(moments[:12]))
    assert dots["parameter"]["error"] == pytest.approx(np.abs(gaps / gaps.mean() - 1).max())
    assert dots["distance"]["points"] == pytest.approx(curve.resample(12))
    assert dots["distance"]["error"] < 1e-8
    assert dots["table"]["points"] == pytest.approx(curve.tabulate(3)(moments[:12]))
    nearest = curve.by_length().project(dots["table"]["points"][1:]).along / curve.length
    assert dots["table"]["along"][1:] == pytest.approx(nearest, abs=1e-3)


def test_an_overlay_that_fails_leaves_the_others(ask):
    points = [(0, 0), (1, 0), (1, 1e-10), (2, 1)]  # The short chord's square is lost in round-off.
    chosen, failed = ask("scene", points=points, alpha=2, overlays=["exponential"])["curves"]
    assert "outline" in chosen
    assert set(failed) == {"name", "failure"}


def test_racers_start_and_finish_together(ask):
    race = ask("scene", points=POINTS, race=True)["race"]
    for run in race.values():
        assert run["points"][[0, -1]] == pytest.approx(POINTS[[0, -1]])
    assert np.ptp(np.diff(race["distance"]["along"])) < 1e-9
    assert np.ptp(np.diff(race["parameter"]["along"])) > 1e-3


@pytest.mark.parametrize("closed", [False, True])
def test_fair_keeps_its_parameters_until_the_drag_ends(ask, closed):
    sketch = {"curve": "fair", "closed": closed}
    nodes = ask("scene", points=POINTS, **sketch)["curves"][0]["nodes"]
    moved = POINTS + np.eye(7, 2, -2)
    during, after = (
        ask("scene", points=moved, dragging=dragging, fairNodes=nodes, **sketch)["curves"][0]
        for dragging in (True, False)
    )
    assert np.array_equal(during["nodes"], nodes)
    assert np.array_equal(after["nodes"], batten.interpolate(moved, "fair", closed=closed).nodes)
    assert not np.allclose(after["nodes"], nodes)


def test_a_drag_on_many_points_has_fewer_measures_but_the_same(ask, rng):
    points = np.cumsum(rng.normal(size=(300, 2)) ** 3, axis=0)
    quick, full = (
        ask("scene", points=points, curve="uniform", dragging=dragging)["curves"][0]
        for dragging in (True, False)
    )
    assert quick["measures"].items() < full["measures"].items()
    assert len(quick["loops"]) > 0
    assert quick["loops"] == pytest.approx(full["loops"])


def test_auto_finds_corners_until_they_are_marked(ask):
    points = [(0, 0), (1, 0), (2, 0), (3, 0), (3, 1), (3, 2), (3, 3)]
    for marked, expected in (None, [3]), ([], []), ([3, 3], [3]):
        assert ask("scene", points=points, curve="auto", corners=marked)["corners"] == expected


def test_speeds_and_frames_on_a_straight(ask):
    limits = {"speed": 2, "acceleration": 1}
    motion = ask("scene", points=[(0, 0), (10, 0)], limits=limits, race=True)["motion"]
    x, times = motion["points"][:, 0], np.linspace(0, 7, len(motion["run"]["speeds"]))
    assert motion["duration"] == pytest.approx(7)
    assert motion["speeds"] ** 2 == pytest.approx(
        np.minimum(2 * np.minimum(x, 10 - x), 4), abs=1e-6
    )
    assert motion["run"]["speeds"] == pytest.approx(
        np.minimum(np.minimum(times, 7 - times), 2), abs=1e-6
    )


def test_a_layer_that_fails_says_so_in_the_pages_words_and_leaves_the_curve(ask):
    reply = ask("scene", points=POINTS, closed=True, limits={"lateral": 1}, offset="far")
    assert reply["motion"] == {"failure": "a motion needs “Speed” or “Acceleration”"}
    assert "“Offset” must be" in reply["offset"]["failure"]
    assert "outline" in reply["curves"][0]


def test_work_is_capped(ask, rng, monkeypatch):
    monkeypatch.setattr(scene, "OVERLAY_SECONDS", -1.0)
    reply = ask("scene", points=rng.random((100, 2)), pixel=1e-300, overlays=["chord"])
    assert 1000 < len(reply["curves"][0]["outline"]) <= MOST_VERTICES
    assert "left out" in reply["curves"][1]["failure"]


def test_an_infinite_measure_is_sent_as_its_sign(ask):
    reply = ask("scene", points=[(0, 0), (1, 1), (0, 1), (1, 0)], curve="control-polygon")
    assert reply["curves"][0]["measures"]["max_curvature"] == "∞"


def test_a_point_inserted_in_a_plane_lies_on_the_curve_in_space(ask):
    points = np.c_[POINTS, np.arange(7.0) ** 2]
    on_curve = batten.interpolate(points)(0.3)
    reply = ask("insert", points=points, at=on_curve[[0, 2]], plane=[0, 2])
    assert reply["point"] == pytest.approx(on_curve)
    assert reply["index"] == (batten.parameterize(points).parameters < 0.3).sum()


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("after", [0, 5])
def test_a_control_point_is_inserted_on_the_polygon(ask, closed, after):
    reply = ask("insert", points=POINTS, curve="control-polygon", closed=closed, after=after)
    assert reply["index"] == after + 1
    assert reply["point"] == pytest.approx(POINTS[after : after + 2].mean(axis=0))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"points": None}, "points"),
        ({"points": [[1, 1], [1, 1]]}, "2 d"),
        ({"points": [[0, 0], [1, np.nan]]}, "row 1"),
        ({"points": np.eye(4)}, "2 or 3 coordinates"),
        ({"points": np.ones((MOST_POINTS + 1, 2))}, "at most 5,000 points"),
        ({"curve": "best"}, "curve must be one of"),
        ({"overlays": [[]]}, "an overlay must be"),
        ({"overlays": "chord"}, "overlays must be a list"),
        ({"degree": 16}, "degree"),
        ({"count": 10**9}, "number of dots"),
        ({"perSpan": 10**9}, "table's size"),
        ({"corners": [7]}, "a corner"),
        ({"corners": "auto"}, "corners must be a list"),
        ({"noise": -1}, "“Noise” must be"),
        ({"knots": "natural"}, "knots"),
        ({"pixel": 0}, "pixel"),
        ({"closed": "no"}, "true or false"),
    ],
)
def test_bad_questions_are_refused_with_their_cause(ask, change, cause):
    assert cause in ask("scene", 400, **{"points": POINTS} | change)["error"]
