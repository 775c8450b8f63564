import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import batten
from batten.quality.comparison import Row

CLASSIC = ["uniform", "chord", "centripetal", "exponential", "universal", "hybrid", "haron"]


def paper(number, knots="averaged"):
    return batten.compare(batten.example(f"haron-{number}"), methods=CLASSIC, knots=knots)


@pytest.mark.parametrize(
    ("number", "strain"), list(enumerate([25.751, 166.49, 16.954, 1195.5, 452.79, 54.392], 1))
)
def test_lowest_strain_of_the_classic_methods_is_what_scipy_gives(number, strain):
    rows = [*paper(number), *paper(number, "natural")]
    assert min(r.measures.strain for r in rows if r.measures) == pytest.approx(strain, rel=5e-5)


@pytest.mark.parametrize("number", range(1, 7))
def test_crossings_match_the_reference(number):
    reference = json.loads(
        (Path(__file__).parents[1] / "fitting/parameters/haron2012.json").read_text()
    )
    expected = {name: facts["crosses_itself"] for name, facts in reference[str(number)].items()}
    comparison = paper(number)
    assert {name: comparison[name].measures.crossings > 0 for name in expected} == expected


@pytest.mark.parametrize("number", [2, 4, 5])
def test_uniform_and_universal_loop_where_the_paper_says(number):
    comparison = paper(number)
    assert comparison["uniform"].measures.loops
    assert comparison["universal"].measures.loops
    assert comparison.best.measures.loops == 0


def test_only_two_methods_do_not_cross_on_set_five():
    assert [row.method for row in paper(5) if not row.measures.loops] == ["centripetal", "haron"]


def test_each_row_names_the_arguments_that_give_its_curve():
    points = batten.example("haron-2")
    comparison = batten.compare(points, degree=4, knots="averaged")
    for row in comparison:
        again = batten.interpolate(points, **row.arguments)
        assert np.array_equal(again.control_points, row.curve.control_points)
    assert comparison["chord"].flags == "--method chord --degree 4 --knots averaged"
    assert comparison["universal"].flags == "--method universal --degree 4"


def test_a_method_that_fails_gives_its_reason():
    comparison = paper(3)
    row = comparison["hybrid"]
    assert (row.curve, row.measures) == (None, None)
    assert f"failed: {row.failure}" in repr(comparison)
    facts = json.loads(json.dumps(comparison.to_dict(), allow_nan=False))
    assert facts["methods"][5]["failure"] == row.failure
    assert facts["flags"] == comparison.best.flags
    assert batten.compare(batten.example("haron-3"), methods="hybrid").recommendation is None


def test_a_tie_goes_to_the_default():
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    comparison = batten.compare(square, methods=CLASSIC[:4], closed=True)
    assert repr(comparison).endswith('interpolate(points, method="centripetal", closed=True)')


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": ["cord"]}, "method must be one of"),
        ({"methods": 3}, "method must be one of"),
        ({"methods": []}, "empty"),
        ({"degree": 0}, "degree"),
        ({"knots": "even"}, "knots"),
        ({"points": [(1, 1), (1, 1)]}, "distinct"),
    ],
)
def test_bad_input_is_an_error_and_not_a_table_of_failures(arguments, message):
    with pytest.raises(batten.BattenError, match=message):
        batten.compare(**{"points": [(0, 0), (1, 1), (2, 0)]} | arguments)


def test_points_from_an_iterator_reach_every_method():
    points = batten.example("haron-2")
    comparison = batten.compare(zip(*points.T, strict=True), methods=["uniform", "chord"])
    assert [row.measures.loops for row in comparison] == [1, 0]
    assert "chord" in comparison
    assert "fair" not in comparison


def test_the_error_at_left_out_points():
    points = [(0, 0), (1, 1), (2, 0)]
    assert batten.compare(points, methods="chord")["chord"].left_out == pytest.approx(1)
    assert batten.compare(points[:2], methods="chord")["chord"].left_out is None
    angles = np.sort(np.random.default_rng(0).uniform(0, 5, 20))
    comparison = batten.compare(np.column_stack([np.cos(angles), np.sin(angles)]))
    assert min(comparison, key=lambda row: row.left_out or np.inf).method == "auto"


def test_the_table_for_a_notebook_holds_its_text_as_text():
    rows = (*paper(2).rows[:2], Row({"method": "<b>"}, failure="<script>&"))
    table = ElementTree.fromstring(batten.Comparison(rows)._repr_html_())
    cells = [[cell.text for cell in row] for row in table.iter("tr")]
    assert (cells[0][-1], cells[2][0]) == ("left_out", "chord *")
    assert cells[3] == ["<b>", "failed: <script>&"]
