import numpy as np
import pytest
from numpy.testing import assert_allclose

from batten.kernels.numerics.gauss import gauss_rule, integration_matrix


@pytest.mark.parametrize("count", [1, 2, 5, 8, 12, 24])
def test_a_rule_is_exact_up_to_its_degree(count):
    nodes, weights = gauss_rule(count)
    powers = np.arange(2 * count)
    integrals = (1 + (-1.0) ** powers) / (powers + 1)
    assert_allclose(weights @ nodes[:, None] ** powers, integrals, rtol=0, atol=2e-15)


def test_the_matrix_integrates_polynomials_to_each_node():
    nodes, weights = gauss_rule(12)
    x, powers = nodes[:, None], np.arange(12)
    integrals = (x ** (powers + 1) + (-1.0) ** powers) / (powers + 1)
    assert_allclose(integration_matrix(nodes, weights) @ x**powers, integrals, rtol=0, atol=1e-15)
