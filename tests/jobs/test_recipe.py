import shlex

import ezdxf
import numpy as np
import pytest
import typer
from numpy.testing import assert_allclose, assert_array_equal

import batten
from batten.cli.options.building import Building
from batten.cli.options.groups import command
from batten.jobs.recipe import Recipe

POINTS = batten.example("haron-2")
RECIPES = [
    Recipe(),
    Recipe(method="chord", degree=5, knots="averaged"),
    Recipe(alpha=0.0, closed=True),
    Recipe(start_tangent=(-1.0, 0.5), end_tangent=(0.0, 1.0)),
    Recipe(smooth=0.5, degree=2),
    Recipe(smooth=0.5, keep_ends=True),
    Recipe(noise=0.5),
    Recipe(method="auto"),
    Recipe(corners="auto"),
    Recipe(corners=np.array([2, 3]), corner_angle=170.0),
    Recipe(merge=0.5),
    Recipe("monotone"),
    Recipe("catmull-rom", alpha=0.5, ends="guide", tension=0.25, continuity=-0.5, bias=1.0),
    Recipe("bessel-overhauser", ends="parabola"),
    Recipe("control-polygon", degree=1, knots=(0.0, 0.0, 1.0, 2.0, 4.0, 5.0, 6.0, 9.0, 9.0)),
]


@pytest.mark.parametrize("recipe", RECIPES, ids=Recipe.flags)
def test_the_python_line_builds_the_same_curve(recipe):
    built, typed = recipe.build(POINTS), eval(recipe.python(), {"batten": batten, "points": POINTS})
    assert_array_equal(typed.control_points, built.control_points)
    assert_array_equal(typed.knots, built.knots)


@pytest.mark.parametrize("recipe", RECIPES, ids=Recipe.flags)
def test_the_flags_give_the_same_recipe(recipe):
    parsed = []

    def parse(building: Building):
        parsed.append(building.recipe())

    app = typer.Typer()
    app.command()(command(parse))
    app(shlex.split(recipe.flags()), standalone_mode=False)
    assert parsed == [recipe]


def test_every_option_changes_the_curve():
    shapes = {recipe.build(POINTS).resample(9).tobytes() for recipe in RECIPES}
    assert len(shapes) == len(RECIPES)


def test_a_ring_of_a_file_is_closed_without_being_asked():
    assert Recipe().curve(batten.Feature(POINTS, closed=True)).closed
    assert not Recipe().curve(batten.Feature(np.vstack([POINTS, POINTS[:1]]))).closed


def test_a_velocity_on_the_ground_is_in_metres_east_and_north():
    points, times = np.array([(10, 50), (10.001, 50), (10.002, 50.001)]), np.array([0.0, 20, 60])
    line = batten.Feature(points, geographic=True, columns={"t": times}, time_column="t")
    curve = Recipe(start_velocity=[3, 1], end_velocity=0).curve(line)
    velocities = line.space.level(curve([0, 60], derivative=1), curve([0, 60]))
    assert_allclose(velocities, [(3, 1), (0, 0)], atol=1e-6)


def test_a_spline_that_its_file_calls_closed_can_be_closed(tmp_path):
    document = ezdxf.new()
    spline = document.modelspace().add_open_spline([(0, 0), (10, 0), (10, 10), (0, 10)], degree=2)
    spline.closed = True
    document.saveas(tmp_path / "loop.dxf")
    with pytest.warns(batten.BattenWarning, match="closed"):
        (line,) = batten.read(tmp_path / "loop.dxf")
    assert batten.fit(line, closed=True).curve.length == pytest.approx(32.46, abs=0.01)
