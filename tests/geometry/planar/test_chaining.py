"""`chain`: loose pieces into whole curves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten.geometry.planar.arcs import Arcs, arcs_of
from batten.geometry.planar.chaining import chain, chains


def lines(*points):
    return [batten.bezier(points[row : row + 2]) for row in range(len(points) - 1)]


def arc(start, end, sweep):
    return Arcs(np.array([start, end], float), np.array([sweep])).curve()


def shuffled(pieces, rng):
    order = rng.permutation(len(pieces))
    return [pieces[row].reverse() if rng.random() < 0.5 else pieces[row] for row in order]


@pytest.mark.parametrize("seed", range(6))
def test_curves_that_are_cut_up_and_shuffled_come_back(seed):
    rng, dimension = np.random.default_rng(seed), 2 + seed % 2
    ring = batten.interpolate(rng.normal(size=(7, dimension)), closed=True)
    stroke = batten.bspline(np.arange(6.0)[:, None] + rng.random((6, dimension)), degree=2)
    pieces = shuffled(ring.subdivide(9) + stroke.subdivide(5), rng)
    found = sorted(chain(pieces), key=lambda curve: curve.closed)
    assert [curve.closed for curve in found] == [False, True]
    assert_allclose([curve.length for curve in found], [stroke.length, ring.length], rtol=1e-12)


def test_a_chain_runs_the_way_of_its_earliest_piece():
    first, second, third = lines((0, 0), (1, 0), (2, 1), (3, 1))
    ((curve, members),) = chains([second, third.reverse(), first.reverse()])
    assert curve.control_points.tolist() == [[0, 0], [1, 0], [2, 1], [3, 1]]
    assert members == [2, 0, 1]


def test_shutting_gaps_keeps_lines_and_arcs_exact():
    pieces = [
        *lines((0, 1e-4), (4, 0)),
        arc((4, 1e-4), (5, 1), np.pi / 2),
        arc((5.0001, 1), (4, 2), np.pi / 2),
        *lines((4, 2.0001), (0, 2)),
        arc((0, 2), (0, 0), np.pi),
    ]
    (slot,) = chain(pieces, tolerance=1e-3)
    assert slot.closed
    assert_allclose(arcs_of(slot).sweeps / np.pi, [0, 0.5, 0.5, 0, 0.5, 0.5], atol=1e-12)
    assert slot.length == pytest.approx(8 + 2 * np.pi, abs=1e-3)


def test_a_gap_is_named_and_can_be_shut():
    square = lines((0, 0), (1, 0), (1, 1), (0, 1), (0, 0.01))
    with pytest.warns(batten.BattenWarning, match=r"0.01 wide at \(0, 0\); tolerance="):
        assert [curve.closed for curve in chain(square)] == [False]
    assert [curve.closed for curve in chain(square, tolerance=0.02)] == [True]


@pytest.mark.parametrize("count", [3, 500])
def test_a_branch_is_named_and_stops_every_chain(count):
    spokes = [batten.bezier([(1, 2), (10 * row, 9)]) for row in range(count)]
    with pytest.warns(batten.BattenWarning) as notes:
        assert len(chain(spokes)) == count
    assert str(notes[0].message).endswith("at (1, 2)")


def test_pieces_shorter_than_the_tolerance_make_no_branch():
    angles = np.linspace(0, 2 * np.pi, 201)
    pieces = lines(*np.column_stack([np.cos(angles), np.sin(angles)]))
    (ring,) = chain(shuffled(pieces, np.random.default_rng(0)), tolerance=0.2)
    assert ring.length == pytest.approx(400 * np.sin(np.pi / 200))


def test_loops_stay_or_close_by_themselves():
    drop = batten.bezier([(0, 0), (1, 1), (-1, 1), (0, 0)])
    ring = batten.interpolate([(0, 0), (1, 0), (1, 1)], closed=True)
    first, second = chain([drop, ring])
    assert first.closed
    assert second is ring
    assert chain([ring]) == [ring]
    assert chain([]) == []


def test_refusals():
    with pytest.raises(batten.BattenError, match="list of curves"):
        chain(batten.bezier([(0, 0), (1, 1)]))
    with pytest.raises(batten.BattenError, match="above 0"):
        chain(lines((0, 0), (1, 1)), tolerance=-1)
