import math
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import svgelements
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import ellipe

import batten
from batten import BattenError, BattenWarning, Feature


@pytest.fixture
def read(tmp_path):
    def read(body, root='viewBox="0 0 200 100"'):
        text = f'<svg xmlns="http://www.w3.org/2000/svg" {root}>\n{body}</svg>'
        (tmp_path / "in.svg").write_text(text)
        return batten.read(tmp_path / "in.svg")

    return read


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.svg"


def subpaths(file):
    """As svgelements sees them: for each, its segments that have a length."""
    shapes = svgelements.SVG.parse(str(file)).elements()
    paths = [abs(svgelements.Path(one)) for one in shapes if isinstance(one, svgelements.Shape)]
    return [
        [one for one in part if not isinstance(one, svgelements.Move) and one.start != one.end]
        for path in paths
        for part in path.as_subpaths()
    ]


def sampled(segments, count=200):
    return np.vstack([segment.npoint(np.linspace(0, 1, count)) for segment in segments])


def farthest(points, curve):
    """The greatest distance from the points to a fine polyline on the curve."""
    parameters = np.union1d(np.linspace(*curve.domain, 20_001), np.clip(curve.knots, *curve.domain))
    dense = curve(parameters)
    tree = shapely.STRtree(shapely.linestrings(np.stack([dense[:-1], dense[1:]], axis=1)))
    return tree.query_nearest(shapely.points(points), return_distance=True)[1].max()


@pytest.mark.parametrize(
    ("body", "length", "closed"),
    [
        ('<circle cx="5" r="2"/>', 4 * math.pi, True),
        ('<circle r="1in"/>', 192 * math.pi, True),
        ('<ellipse rx="5" ry="3"/>', 20 * ellipe(1 - 9 / 25), True),
        ('<rect width="50%" height="10%"/>', 220, True),
        ('<rect x=".1" y=".7" width="10" height="4" rx="1"/>', 20 + 2 * math.pi, True),
        ('<rect width="10" height="6" rx="9"/>', 20 * ellipe(1 - 9 / 25), True),
        ('<line x2="3" y2="4"/>', 5, False),
        ('<polyline points="0,0 3,0 3,0 3-4"/>', 7, False),
        ('<polygon points="0,0 3,0 3,4"/>', 12, True),
        ('<path d="M0 0h3.v4.L0 0"/>', 12, False),
        ('<path d="M0 0Q.5 0 1 1"/>', 1.4789428575445974, False),
        ('<path d="M100.1 0a.3.3 0 01.6 0"/>', 0.3 * math.pi, False),
        ('<path d="M0 0A1 1 0 0 0 10 0"/>', 5 * math.pi, False),
        ('<path d="M1 0A1 1 0 1 0 0 1"/>', 1.5 * math.pi, False),
        ('<path d="M0 0A1 1 0 1 1 1e-9 0z"/>', 2 * math.pi, True),
        ('<path d="M0 0A1e12 1e12 0 0 0 3 4A0 1 0 0 0 0 0"/>', 10, False),
        ('<path d="M0 0Q1 0 2 0S2 1 2 3"/>', 5, False),
    ],
)
def test_shapes_have_their_lengths_also_when_written(read, out, body, length, closed):
    (line,) = read(body)
    batten.write(out, line, tolerance=1)
    for one in (line, *batten.read(out)):
        assert one.curve.length == pytest.approx(length, rel=1e-9)
        assert one.closed == one.curve.closed == closed


@pytest.mark.parametrize("flags", ["0 0", "0 1", "1 0", "1 1"])
def test_arcs_go_the_way_that_svgelements_draws_them(read, tmp_path, flags):
    (line,) = read(f'<path d="M1 2a5 3 25 {flags} 4 3t1 2T9 9s1 2 3 1 1 1 2 2"/>', "")
    (segments,) = subpaths(tmp_path / "in.svg")
    del segments[3]  # after a quadratic, svgelements mirrors a control point that it should not
    assert farthest(sampled(segments), line.curve) < 1e-5


def test_subpaths_and_their_corners(read):
    square, tail, other = read('<path id="p" d="m1 1h2v2h-2zl0-1m5 5 1 1"/>')
    assert_array_equal(square.points, [[1, 1], [3, 1], [3, 3], [1, 3]])
    assert_array_equal(tail.points, [[1, 1], [1, 0]])
    assert_array_equal(other.points, [[6, 5], [7, 6]])
    assert square.name == other.name == "p"


def test_a_sheared_circle_is_an_exact_ellipse(read):
    body = (
        '<g transform="translate(3,4) skewX(45)"><circle r="1" transform="rotate(9)scale(2)"/></g>'
    )
    curve = read(body)[0].curve
    x, y = (curve(np.linspace(*curve.domain, 99)) - [3, 4]).T
    assert_allclose(np.hypot(x - y, y), 2, rtol=1e-14)


@pytest.mark.parametrize(
    ("body", "points"),
    [
        ('<use href="#a" x="1" transform="scale(2)"/>', [[2, 0], [4, 2]]),
        ('<use xlink:href="#s" y="5" width="20" height="40"/>', [[0, 15], [2, 17]]),
        ('<svg x="7"><use href="#a"/></svg>', [[7, 0], [8, 1]]),
        ('<use href="#a" style="transform: translate(1px, 2px)"/>', [[1, 2], [2, 3]]),
        ('<use href="#a" transform="scale(2)" transform-origin="1 1"/>', [[-1, -1], [1, 1]]),
        (
            '<switch><g requiredExtensions="x"/><use href="#a"/><circle r="1"/></switch>',
            [[0, 0], [1, 1]],
        ),
    ],
)
def test_references_and_viewports(read, body, points):
    definitions = (
        '<defs><line id="a" x2="1" y2="1"/></defs><marker><circle r="1"/></marker>'
        '<symbol id="s" viewBox="0 0 10 10"><use href="#a"/></symbol>'
    )
    assert_array_equal([line.points for line in read(definitions + body)], [points])


def test_what_is_not_a_line_is_counted(read):
    body = (
        "<style>/* a { */ .off, b {display: none} @media print { line {display: none} }</style>"
        '<line x2="1"/><text>a</text><g class="off"><line x2="1"/></g><circle/><use href="#b"/>'
    )
    counted = "1 broken reference, 1 empty shape, 1 hidden element, 1 text element"
    with pytest.warns(BattenWarning, match=counted):
        assert len(read(body)) == 1


def chain(length, copies):
    links = (f'<use href="#n{i}"/>' * copies for i in range(length))
    groups = "".join(f'<g id="n{i + 1}">{uses}</g>' for i, uses in enumerate(links))
    return f'<defs><line id="n0" x2="1"/>{groups}</defs><use href="#n{length}"/>'


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<g id="a"><use href="#a"/></g>', "line 2, <g>: it contains itself"),
        (chain(30, 2), "100,000 copied elements"),
        (chain(10, 2).replace('<line id="n0"', f'<path id="n0" d="{"M0 0h1" * 200}"'), "copied"),
        (chain(60, 1), "limit of 100 levels"),
        ('<path d="M0 0L1 1 # L2 2"/>', r"line 2, <path>: .* at '# L2 2' \(character 10\)"),
        ('<path d="M0 0L1"/>', "ends early"),
        ('<path d="M0 0L1 1H"/>', "ends early"),
        ('<path d="M0 0L1 1V"/>', "character 10"),
        ('<path d="M0 0L1 1A z"/>', "character 10"),
        ('<path d="M0 0L1 1Lz"/>', "cannot be read"),
        ('<path d="L1 1"/>', "character 1"),
        ('<path d="M0 0L1e999 0"/>', "line 2, <path>"),
        ('<path d="M0 0A1e999 1 0 0 0 1 1"/>', "line 2, <path>"),
        ('<polygon points="0 0 1"/>', "pairs"),
        ('<circle r="2em"/>', "r must be a number"),
        ('<g transform="scale(2) rotate(1,2)"/>', r"'rotate\(1,2\)' is not a transform"),
        ('<g transform="rotate(1e308turn)"/>', "is not a transform"),
        ("<text>a</text>", "no lines, only 1 text element"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_drawings(read, body, message):
    with pytest.raises(BattenError, match=message):
        read(body)


def test_a_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "svgelements", None)
    with pytest.raises(BattenError, match="'cad' extra"):
        read('<path d="M0 0h1"/>')


def test_points_and_names_come_back_the_same(out):
    line = Feature(np.array([[0.1, -5], [1 / 3, 2], [7, 1e-7]]), "</title><script/>", closed=True)
    batten.write(out, line)
    (back,) = batten.read(out)
    assert (back.name, back.closed) == (line.name, True)
    assert_array_equal(back.points, line.points)
    assert_allclose([tuple(one.start) for one in subpaths(out)[0]], line.points, atol=1e-12)
    assert len(list(ElementTree.parse(out).iter())) == 4


def test_the_page_is_kept(read, out):
    batten.write(out, read('<line x2="10"/>', 'width="2in" height="1in" viewBox="0 0 20 10"'))
    assert subpaths(out)[0][0].length() == pytest.approx(96)


def test_a_cubic_is_written_exactly(out, rng):
    curve = batten.interpolate(rng.normal(size=(6, 2)), closed=True)
    batten.write(out, Feature(curve(curve.nodes), curve=curve))
    assert_allclose(
        np.array([[*map(tuple, one)] for one in subpaths(out)[0]]), curve.to_bezier(), atol=1e-11
    )


@pytest.mark.parametrize("tolerance", [1e-2, 1e-5])
@pytest.mark.parametrize(
    ("degree", "weights"), [(5, None), (2, [1, 4, 1, 2, 1, 5, 1]), (3, [1, 3, 1, 2, 1, 5, 1])]
)
def test_other_curves_are_written_to_the_tolerance(out, rng, degree, weights, tolerance):
    curve = batten.bspline(rng.uniform(size=(7, 2)), degree=degree, weights=weights)
    batten.write(out, Feature(curve(curve.nodes), curve=curve), tolerance=tolerance)
    assert farthest(sampled(subpaths(out)[0], 30), curve) <= tolerance
    assert farthest(curve(np.linspace(0, 1, 500)), batten.read(out)[0].curve) <= tolerance


def test_z_is_left_out_with_a_note(out):
    with pytest.warns(BattenWarning, match="z is left out"):
        batten.write(out, [[0, 1, 2], [3, 4, 5]])
    assert_array_equal(batten.read(out)[0].points, [[0, 1], [3, 4]])


@pytest.mark.filterwarnings("ignore:.*3 text elements")
@pytest.mark.parametrize(("name", "count"), [("github", 2), ("heart", 1), ("transforms", 10)])
def test_real_files(data, out, name, count):
    path = data / "svg" / f"{name}.svg"
    lines = batten.read(path)
    assert len(lines) == count
    batten.write(out, lines, tolerance=1)
    for line, old, new in zip(lines, subpaths(path), subpaths(out), strict=True):
        for segments in (old, new):
            points = sampled(segments, 1000)
            assert farthest(points[::20], line.curve) < 1e-5
            assert line.curve.length == pytest.approx(shapely.LineString(points).length, rel=1e-6)
