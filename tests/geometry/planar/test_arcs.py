"""Finding lines and arcs in a curve, and making a curve of them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten.geometry.planar.arcs import Arcs, arcs_of
from batten.geometry.spline.span_forms import elevated

SLOT = Arcs(np.array([(0, 0), (4, 0), (4, 2), (0, 2), (0, 0.0)]), np.array([0, np.pi, 0, np.pi]))


def test_a_slot_has_its_length_centres_and_radii():
    assert SLOT.curve(closed=True).length == pytest.approx(8 + 2 * np.pi, rel=1e-14)
    assert_allclose(SLOT.centres[1::2], [(4, 1), (0, 1)], atol=1e-15)
    assert_allclose(SLOT.radii, [np.inf, 1, np.inf, 1])


@pytest.mark.parametrize("degree", [2, 3, 5])
@pytest.mark.parametrize("shift", [0, 6e6])
def test_pieces_are_found_again_at_any_degree_and_place_however_cut(degree, shift):
    rng = np.random.default_rng(degree)
    arcs = Arcs(rng.normal(size=(31, 2)) * 10 + shift, rng.uniform(-5, 5, 30))
    arcs.sweeps[::3] = 0
    curve = batten.join(elevated(arcs.curve(), degree).split([0.5, 1.5, 7.5]))
    found = arcs_of(curve).merged()
    assert found.exact
    assert_allclose(found.curve().length, curve.length, rtol=1e-9)
    if not shift:
        assert_allclose(found.points, arcs.points, atol=1e-13)
        assert_allclose(found.sweeps, arcs.sweeps, atol=1e-12)


def test_a_circle_merges_into_two_halves():
    circle = Arcs(np.array([(1, 0), (-1, 0), (1, 0.0)]), np.full(2, -np.pi)).divided(0.4)
    assert_allclose(circle.merged().sweeps, [-np.pi, -np.pi])


@pytest.mark.parametrize(
    "curve",
    [
        batten.bezier([(0, 0), (1, 1), (2, 0)]),
        batten.bezier([(0, 0), (-0.01, 0), (1, 0), (1, 0)]),
        batten.bezier([(0, 0), (1, 1), (-1, 1), (0, 0)]),
        batten.Curve([0, 0, 0, 1, 1, 1], [(1, 0), (1, 1), (0, 1)], 2, [1, 0.7071, 1]),
    ],
    ids=["parabola", "line that backs up", "loop", "nearly a circle"],
)
def test_other_spans_are_neither(curve):
    assert not arcs_of(curve).exact
