import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import batten
from batten import BattenError
from tests.geometry.assorted import KINDS, assert_lies_on, every_kind, quarter_circle, random_curve

B = np.array([(1, 1, 1), (4, 2, 4), (1, 1, 0), (1, 1, 1)])
POINTS = np.array([(0, 0), (5, 0), (6, 1), (6, 4), (1, 2)])
LINE = batten.bezier([(0, 0), (6, 0)])


def test_cutting_a_hermite_span_multiplies_its_coefficients():
    basis = np.eye(4)
    piece = batten.hermite(basis[:2], basis[2:]).trim(0.2, 0.7)
    expected = [
        [0.896, 0.104, 0.128, -0.032],
        [0.216, 0.784, 0.063, -0.147],
        [-0.480, 0.480, 0.160, -0.140],
        [-0.630, 0.630, -0.165, 0.035],
    ]
    assert_allclose(piece.to_hermite()[0], expected, atol=1e-14)


def test_a_hermite_span_in_thirds():
    thirds = [piece.to_hermite()[0] for piece in batten.hermite(B[:2], B[2:]).subdivide(3)]
    expected = [
        [(27, 27, 27), (50, 36, 46), (9, 9, 0), (33, 9, 33)],
        [(50, 36, 46), (85, 45, 83), (33, 9, 33), (33, 9, 36)],
        [(85, 45, 83), (108, 54, 108), (33, 9, 36), (9, 9, 9)],
    ]
    assert_allclose(27 * np.array(thirds), expected, atol=1e-12)


@every_kind()
def test_pieces_keep_the_shape_and_their_lengths_add_up(curve):
    pieces = curve.subdivide(7)
    assert_allclose([piece.domain[0] for piece in pieces], np.linspace(*curve.domain, 8)[:-1])
    for piece in pieces:
        assert_lies_on(piece, curve)
        assert not piece.closed
    assert sum(piece.length for piece in pieces) == pytest.approx(curve.length, rel=1e-12)
    assert_lies_on(batten.join(pieces, closed=curve.closed), curve)


@every_kind()
def test_pieces_by_length_are_equally_long(curve):
    lengths = [piece.length for piece in curve.subdivide(5, by="length")]
    assert_allclose(lengths, curve.length / 5, rtol=1e-11)


@given(
    st.integers(1, 7), st.sampled_from(KINDS), st.booleans(), st.floats(0, 0.99), st.floats(0.01, 1)
)
def test_a_trimmed_piece_keeps_its_range_and_has_the_length_asked(degree, kind, rational, at, part):
    curve = random_curve(np.random.default_rng(degree), degree, kind, rational)
    first, last = (5 * at - 2, 5 * at - 2 + part) if curve.closed else (at, at + part * (1 - at))
    low, high = curve.domain
    ends = low + first * (high - low), low + last * (high - low)
    piece = curve.trim(*ends)
    assert piece.domain == pytest.approx(ends, abs=1e-13)
    assert_lies_on(piece, curve)
    piece = curve.trim(first * curve.length, last * curve.length, by="length")
    assert piece.length == pytest.approx((last - first) * curve.length, abs=1e-11)
    assert_lies_on(piece, curve)


@pytest.mark.parametrize("offset", [0, -1e-9, 1e-9, 1e-16])
def test_splitting_at_and_beside_a_knot(offset):
    curve = batten.interpolate(POINTS)
    pieces = curve.split(curve.nodes[2] + offset)
    for piece in pieces:
        assert_lies_on(piece, curve)
        assert np.diff(piece.breakpoints).min() > 1e-10
    assert pieces[0].length + pieces[1].length == pytest.approx(curve.length, rel=1e-14)


def test_a_cut_at_the_distance_of_a_knot_leaves_no_sliver():
    curve = batten.interpolate(POINTS)
    pieces = curve.split(curve.by_length().distance_at(curve.nodes[[3, 1]]), by="length")
    assert [len(piece.breakpoints) for piece in pieces] == [2, 3, 2]


def test_pieces_keep_the_nodes_inside_them():
    curve = batten.interpolate(POINTS)
    left, middle, right = curve.split([curve.nodes[2], curve.nodes[2] + 1e-3])
    assert_allclose(left(left.nodes), POINTS[:3], atol=1e-14)
    assert_allclose(middle(middle.nodes), POINTS[2:3])
    assert_allclose(right(right.nodes), POINTS[3:])
    assert curve.trim(0.01, 0.02).nodes.shape == (0,)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_trimming_across_the_seam(degree):
    loop = batten.interpolate(POINTS, closed=True, degree=degree)
    piece = loop.trim(loop.nodes[3], loop.nodes[1])
    assert piece.domain == pytest.approx((loop.nodes[3], 1 + loop.nodes[1]))
    assert_allclose(piece(piece.nodes), POINTS[[3, 4, 0, 1]], atol=1e-13)
    assert_lies_on(piece, loop)
    assert piece.length + loop.trim(*loop.nodes[[1, 3]]).length == pytest.approx(loop.length)
    for whole in loop.trim(0, 1), loop.trim(0.3, 1.3), loop.trim(1, 2), loop.trim(-0.5, 0.5):
        assert whole.length == pytest.approx(loop.length, rel=1e-13)
    assert loop.trim(0.8, 0).domain == (0.8, 1)
    assert loop.trim(loop.length - 1, 2, by="length").length == pytest.approx(3, rel=1e-13)


def test_a_closed_curve_is_also_split_at_its_seam():
    loop = batten.interpolate(POINTS, closed=True)
    assert [piece.domain for piece in loop.split([1.25, 0])] == [(0, 0.25), (0.25, 1)]


def test_a_piece_of_a_circle_is_a_circle():
    piece = quarter_circle().trim(np.pi / 6, np.pi / 3, by="length")
    assert_allclose(piece(piece.domain), [(0.75**0.5, 0.5), (0.5, 0.75**0.5)], rtol=1e-14)
    assert_allclose(piece.curvature(np.linspace(*piece.domain, 9)), 1, rtol=1e-13)


def test_the_whole_length_takes_in_the_ends_that_hold_still():
    keys = batten.catmull_rom([0, 0, 1, 1])
    assert keys.trim(0, keys.length, by="length").domain == (0, 3)


@pytest.mark.parametrize(
    ("cut", "message"),
    [
        (lambda: LINE.trim(0.7, 0.2), "no curve from the parameter 0.7 to 0.2.*reverse"),
        (lambda: LINE.trim(0.5, 0.5), "no curve from"),
        (lambda: LINE.trim(0, 7, by="length"), "distance 7.0 is outside.*extend"),
        (lambda: LINE.trim(0, np.nan), "stop must be finite"),
        (lambda: LINE.trim(0, 1, by="arc"), "by must be one of"),
        (lambda: LINE.trim(0, 10**400), "stop is too large"),
        (lambda: LINE.split(0), "would be empty"),
        (lambda: LINE.split([0.5, 0.5]), "from the parameter 0.5 to 0.5 would be empty"),
        (lambda: LINE.split(-1), "-1.0 is outside"),
        (lambda: LINE.subdivide(0), "at least 1"),
        (lambda: LINE.subdivide(2.5), "whole number"),
        (lambda: LINE.subdivide(10**8), "past the limit of 1,000,000"),
        (lambda: batten.interpolate(POINTS, closed=True).trim(0, 1.5), "more than once round"),
        (lambda: batten.interpolate(POINTS, closed=True).trim(1, 0), "no way along"),
    ],
)
def test_bad_cuts(cut, message):
    with pytest.raises(BattenError, match=message):
        cut()


@pytest.mark.parametrize("closed", [False, True])
def test_edits_by_length_keep_their_digits_at_unix_times(closed, rng):
    times = 1.7e9 + 0.1 * np.arange(20 + closed)
    curve = batten.catmull_rom(rng.normal(size=(20, 2)), times=times, closed=closed)
    pieces = curve.subdivide(7, by="length")
    assert_allclose([piece.length for piece in pieces], curve.length / 7, rtol=1e-12)
    assert (pieces[0].domain[0], pieces[-1].domain[1]) == curve.domain
    assert np.isin(np.concatenate([piece.nodes for piece in pieces]), times).all()
    assert curve.trim(1, 9, by="length").length == pytest.approx(8, rel=1e-12)
    if closed:
        assert curve.trim(-3, 2, by="length").length == pytest.approx(5, rel=1e-12)
    else:
        assert curve.extend(1, 2, by="length").length == pytest.approx(curve.length + 3, rel=1e-12)


def test_a_cut_that_no_parameter_can_mark_is_refused():
    dash = batten.Curve([0, 0, 1, 1 + 1e-13, 1 + 1e-13], [(0, 0), (1, 0), (1, 1)], degree=1)
    with pytest.raises(BattenError, match="too fast for the digits of its parameter"):
        dash.trim(0, 1.2345, by="length")
