"""What CSS and SVG's conditions hide or move."""

import pytest
from numpy.testing import assert_allclose

from batten import BattenError, BattenWarning
from tests.formats.files import read_text

SHAPES = """<line id="a" x2="1"/><line id="b" class="shown guide" x2="1" data-kind="cut"/>
<g id="notes"><g><line id="c" x2="1" style="fill: red"/></g></g>"""


@pytest.fixture
def read(tmp_path):
    def read(body):
        text = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100">{body}</svg>'
        return read_text(tmp_path, text, "in.svg")

    return read


@pytest.mark.filterwarnings("ignore:.*hidden element")
@pytest.mark.parametrize(
    ("sheet", "seen"),
    [
        (".guide{display:none} .shown{display:inline}", "abc"),
        (".shown{display:inline} .guide{display:none}", "ac"),
        ("#b{display:inline} .guide{display:none}", "abc"),
        (".guide{DISPLAY:None !important} #b{display:inline}", "ac"),
        ('@import url("fonts.css"); .guide{display:none}', "ac"),
        ("line.guide, #notes line{display:none}", "a"),
        ("#notes > line{display:none}", "abc"),
        ("[data-kind=cut]{opacity:0.0}", "ac"),
        ("#a ~ line{visibility:collapse}", "ac"),
        ("line:not(.guide){visibility:hidden}", "b"),
        ("*{visibility:hidden} #c{visibility:visible}", "c"),
        ("@media screen{#a{display:none}} @media print{#b{display:none}}", "bc"),
        ("#a:hover, #b::before{display:none} ??{display:none} #c{display:none}", "ab"),
        ('#a{content:"}";display:/* off */none}', "bc"),
    ],
)
def test_the_cascade(read, sheet, seen):
    assert "".join(line.name for line in read(f"<style>{sheet}</style>{SHAPES}")) == seen


def test_visibility_is_inherited_and_can_be_undone(read):
    body = (
        '<defs><line id="a" x2="9"/></defs><g visibility="hidden"><use href="#a"/>'
        '<line x2="5" visibility="visible"/></g><line x2="7" style="visibility:hidden"/>'
    )
    with pytest.warns(BattenWarning, match="2 hidden elements"):
        assert [line.curve.length for line in read(body)] == [5]


@pytest.mark.parametrize(("languages", "length"), [("zz", 5), ("de, en-GB", 9), ("", 5)])
def test_a_switch_takes_english_or_the_fallback(read, languages, length):
    (line,) = read(f'<switch><line systemLanguage="{languages}" x2="9"/><line x2="5"/></switch>')
    assert line.curve.length == length


@pytest.mark.parametrize("tag", ["path", "g"])
@pytest.mark.parametrize(
    ("style", "points"),
    [
        ("scale(2);transform-origin:left top", [(40, 100), (160, 100)]),
        ("scale(2);transform-origin:bottom right", [(-160, 0), (-40, 0)]),
        ("scale(2);transform-origin:top", [(-60, 100), (60, 100)]),
        ("scale(200%);transform-box:fill-box", [(20, 50), (140, 50)]),
        ("rotate(90deg);transform-box:fill-box;transform-origin:center", [(50, 20), (50, 80)]),
        ("rotate(.25turn);transform-box:fill-box;transform-origin:100% 0 0", [(80, -10), (80, 50)]),
        ("translate(10%, 1in)", [(40, 146), (100, 146)]),
        ("translateX(50%);transform-box:fill-box", [(50, 50), (110, 50)]),
    ],
)
def test_origins_boxes_and_units(read, tag, style, points):
    own = f'd="M20 50H80" style="transform:{style}"'
    shape = f"<path {own}/>" if tag == "path" else f'<g {own}><path d="M20 50H80"/></g>'
    (line,) = read(f'<g transform="translate(1 1)">{shape}</g>')
    assert_allclose(line.points - 1, points, atol=1e-12)


def test_a_number_with_no_pair_is_left_out(read):
    with pytest.warns(BattenWarning, match="<polyline>: points must be pairs, so its last"):
        (line,) = read('<polyline points="0,10 100,10 50"/>')
    assert line.curve.length == 100


def test_a_prefix_of_the_same_namespace(read):
    body = '<line x2="5"/><s:line xmlns:s="http://www.w3.org/2000/svg" x2="9"/>'
    assert [line.curve.length for line in read(body)] == [5, 9]


def test_a_costly_selector_is_refused(read, monkeypatch):
    monkeypatch.setattr("batten.formats.cad.svg.styles.MATCHING_STEPS", 1000)
    body = f"<style>a{' g' * 9}{{display:none}}</style>{'<g>' * 60}{SHAPES}{'</g>' * 60}"
    with pytest.raises(BattenError, match="more steps to match than the limit"):
        read(body)
