"""Whatever the curve, each call meets its tolerance or raises BattenError.

For a long search: HYPOTHESIS_PROFILE=long pytest tests/test_promise.py
"""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import batten
from tests.reference import Reference
from tests.wild_curves import BUILDERS, RECIPES, cook, or_refused

any_curve = given(builder=st.sampled_from(list(BUILDERS)), recipe=RECIPES)


def norms(vectors):
    return np.sqrt((vectors * vectors).sum(axis=-1))


def dense_parameters(curve, per_span=40):
    breaks = curve.breakpoints
    return np.interp(
        np.arange(per_span * (len(breaks) - 1) + 1) / per_span,
        *zip(*enumerate(breaks), strict=True),
    )


def gaps_to_polyline(points, vertices):
    arms, legs = points[:, None] - vertices[:-1], np.diff(vertices, axis=0)
    squares = (legs * legs).sum(axis=1)
    shares = np.clip((arms * legs).sum(axis=2) / np.where(squares, squares, 1), 0, 1)
    return norms(arms - shares[..., None] * legs).min(axis=1)


def round_off(curve):
    """That of the control points, which may lie far outside the curve."""
    return 16 * np.finfo(float).eps * max(np.abs(curve.control_points).max(), curve.length)


@pytest.mark.parametrize("builder", BUILDERS)
@given(recipe=RECIPES, share=st.sampled_from([None, 1e-4, 1e-8, 1e-12]))
def test_points_lie_at_their_distances(builder, recipe, share):
    curve, points, rng = cook(builder, **recipe)
    path = curve.by_length(tolerance=share and max(share * curve.length, curve.length_map.floor))
    exact, tolerance = Reference(curve), path.tolerance
    assert abs(curve.length - exact.length) <= tolerance
    assert exact.miss(curve.resample(23, tolerance=tolerance), path.stations(23)) <= tolerance
    at_nodes = path.distance_at(curve.nodes)
    s = np.concatenate([rng.uniform(0, curve.length, 8), at_nodes, at_nodes * (1 - 1e-9)])
    assert exact.miss(path(s), s) <= tolerance
    assert np.allclose(np.linalg.norm(path.tangent(s), axis=1), 1)
    assert not np.isnan(path.curvature(s)).any()
    if builder not in ("bspline", "rational"):
        assert np.abs(curve(curve.nodes) - points).max() <= 1e-8 * np.abs(points).max()


@any_curve
def test_bounds_and_a_flattened_polyline_hold_the_curve(builder, recipe):
    curve, _, rng = cook(builder, **recipe)
    points = Reference(curve).point(dense_parameters(curve))
    low, high = curve.bounds
    assert ((low - round_off(curve) <= points) & (points <= high + round_off(curve))).all()
    tolerance = max(curve.length * 10 ** rng.uniform(-5, 0), curve.length_map.floor)
    vertices = curve.flatten(tolerance)
    ring = np.vstack([vertices, vertices[:1]]) if curve.closed else vertices
    assert gaps_to_polyline(points, ring).max() <= tolerance
    assert curve.by_length().project(vertices).gap.max() <= round_off(curve)


@any_curve
def test_no_sample_is_nearer_than_the_projection(builder, recipe):
    curve, _, rng = cook(builder, **recipe)
    path, exact = curve.by_length(), Reference(curve)
    samples = exact.point(dense_parameters(curve))
    strays = rng.normal(size=(20, curve.dimension)) * 10 ** rng.uniform(-12, 0.5, (20, 1))
    queries = rng.choice(samples, 20).astype(float) + strays * curve.length
    found = path.project(queries)
    assert (found.gap <= norms(queries[:, None] - samples).min(axis=1) + path.tolerance).all()
    assert np.abs(norms(queries - found.point) - found.gap).max() <= path.tolerance
    assert exact.miss(found.point, found.along) <= path.tolerance
    low = rng.uniform(0, curve.length, 20)
    high = rng.uniform(low, curve.length)
    within = path.project(queries, window=(low, high))
    nearest = norms(queries - path(np.linspace(low, high, 30))).min(axis=0)
    assert (within.gap <= nearest + 2 * path.tolerance).all()
    along = np.where(
        within.along == 0,
        np.where(curve.closed & (low > path.tolerance), curve.length, 0),
        within.along,
    )
    assert np.abs(along - along.clip(low, high)).max() <= 2 * path.tolerance


@any_curve
def test_frames_are_rotations_that_follow_the_tangent(builder, recipe):
    curve, _, rng = cook(builder, **recipe | {"dimension": 3})
    t = dense_parameters(curve, 8)
    frames = curve.frames(t)
    assert np.abs(frames @ frames.swapaxes(1, 2) - np.eye(3)).max() <= 1e-9
    assert (np.linalg.det(frames) > 0).all()
    assert np.array_equal(frames[:, 0], curve.tangent(t))
    row = rng.integers(len(t))
    assert np.array_equal(curve.frames(t[row]), frames[row])
    normals = curve.normal(t)
    assert np.allclose(norms(normals), 1)
    assert np.abs((normals * frames[:, 0]).sum(axis=1)).max() <= 1e-9
    assert not np.isnan(curve.torsion(t)).any()


@pytest.mark.parametrize("rule", ["count", "step", "max_step"])
@any_curve
def test_chords_are_equal(rule, builder, recipe):
    curve, _, rng = cook(builder, **recipe)
    count, path = int(rng.integers(2, 40)), curve.by_length()
    value = count if rule == "count" else curve.length / (count - rng.random())
    with or_refused():
        points = curve.resample(**{rule: value}, spacing="chord")
        chords = norms(np.diff(np.vstack([points, points[:1]]) if curve.closed else points, axis=0))
        assert path.project(points).gap.max() <= path.tolerance
        if rule == "step":
            assert np.abs(chords[:-1] - value).max(initial=0) <= path.tolerance
            assert chords[-1] <= value + path.tolerance
        else:
            assert np.ptp(chords) <= 2 * path.tolerance
            assert len(points) == count if rule == "count" else chords[0] <= value + path.tolerance


def assert_same_travel(edited, curve, start, stop):
    """It goes along the curve from one distance to another, either way."""
    tolerance = 2 * curve.by_length().tolerance + 4 * round_off(curve)
    batten.Curve(
        edited.knots,
        edited.control_points,
        edited.degree,
        edited.weights,
        edited.closed,
        edited.nodes,
    )
    assert abs(edited.length - abs(stop - start)) <= tolerance
    shares = np.linspace(0, 1, 9)
    expected = curve.by_length()(start + shares * (stop - start), outside="extend")
    assert norms(edited.by_length(normalized=True)(shares) - expected).max() <= tolerance


@any_curve
def test_cuts_and_maps_keep_the_shape(builder, recipe):
    curve, _, rng = cook(builder, **recipe)
    length, path = curve.length, curve.by_length()
    with or_refused():
        assert_same_travel(curve.reverse(), curve, length, 0)
    with or_refused():
        start, width = rng.choice([0, -1, 1e9]), 10 ** rng.uniform(-3, 6)
        assert_same_travel(curve.with_domain(start, start + width), curve, 0, length)
    with or_refused():
        start = rng.uniform(0, length)
        stop = rng.uniform(start, start + length if curve.closed else length)
        assert_same_travel(curve.trim(start, stop, by="length"), curve, start, stop)
    with or_refused():
        at = rng.choice(dense_parameters(curve, 2)[1:-1]) * (1 + rng.choice([0, 1e-15, 1e-9]))
        pieces = curve.split(at)
        if len(pieces) == 2:  # A closed curve may be cut at its seam.
            assert_same_travel(pieces[0], curve, 0, path.distance_at(pieces[0].domain[1]))
        assert_same_travel(batten.join(pieces), curve, 0, length)
    with or_refused():
        for row, piece in enumerate(curve.subdivide(3, by="length")):
            assert_same_travel(piece, curve, row * length / 3, (row + 1) * length / 3)


@any_curve
def test_an_extension_adds_its_length_and_a_blend_is_smooth(builder, recipe):
    curve, _, rng = cook(builder, **recipe | {"closed": False})
    before, after = curve.length * 10 ** rng.uniform(-6, 0, 2)
    with or_refused():
        longer = curve.extend(before, after, by="length")
        assert_same_travel(longer, curve, -before, curve.length + after)
    with or_refused():
        order = int(rng.integers(1, 3))
        bridge = batten.blend(curve, curve, order=order)
        assert batten.continuity(curve, bridge).geometric >= order
        assert batten.continuity(bridge, curve).geometric >= order
