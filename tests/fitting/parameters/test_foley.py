import numpy as np
import pytest
from numpy.testing import assert_allclose

from batten import BattenError, example, parameterize


def by_the_formula(points, closed):
    metric = np.linalg.inv(np.cov(points.T))
    edges = np.diff(np.vstack([points, points[:1]]) if closed else points, axis=0)
    lengths = [np.sqrt(edge @ metric @ edge) for edge in edges]
    steps = []
    for i, length in enumerate(lengths):
        factor = 1.0
        for j in i - 1, i + 1:
            if closed or 0 <= j < len(edges):
                edge, other = edges[j % len(edges)], lengths[j % len(edges)]
                angle = np.arccos(edges[i] @ metric @ edge / (length * other))
                factor += 1.5 * min(angle, np.pi / 2) * other / (length + other)
        steps.append(length * factor)
    return np.append(0, np.cumsum(steps)) / np.sum(steps)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("dimension", [2, 3, 5])
def test_the_formula_and_its_affine_invariance(rng, dimension, closed):
    points = rng.normal(size=(12, dimension))
    sheared = points @ rng.normal(size=(dimension, dimension)) + 100
    for given in points, sheared:
        found = parameterize(given, "foley", closed=closed).parameters
        assert_allclose(found, by_the_formula(points, closed), atol=1e-11)


def test_a_tilted_plane_far_from_the_origin_is_still_a_plane(rng):
    points = example("haron-4")
    tilted = points @ rng.normal(size=(2, 3)) + (5e5, 6e6, 0)
    expected = parameterize(points, "foley").parameters
    assert_allclose(parameterize(tilted, "foley").parameters, expected, atol=1e-8)


def test_collinear_points_get_their_chords():
    along = np.array([0, 0.1, 0.35, 0.4, 1])
    found = parameterize(np.outer(along, (0.3, 0.7, 1.1)) + 9, "foley").parameters
    assert_allclose(found, along, atol=1e-13)


@pytest.mark.parametrize("values", [[0, 1, 1, 2], [1, 1, 1]])
def test_repeated_plain_values_have_no_step(values):
    with pytest.raises(BattenError, match="the same parameter"):
        parameterize(values, "foley")
