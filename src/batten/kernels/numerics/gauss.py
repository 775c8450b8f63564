"""Gauss-Legendre rules on [-1, 1].

They are built into the kernels, so they come from plain arithmetic, which gives the same bits on
every machine. NumPy's come from an eigenvalue solver, which need not.
"""

import math

import numpy as np

from batten.arrays import Floats


def gauss_rule(count: int) -> tuple[Floats, Floats]:
    """The nodes in rising order, and their weights."""
    nodes, weights = [], []
    for i in range(count):
        x = round(-math.cos(math.pi * (i + 0.75) / (count + 0.5)), 3) + 0.0
        for _ in range(5):  # Newton's method, from three digits.
            *_, below, value = _legendre(count, x)
            slope = count * (below - x * value) / ((1.0 - x) * (1.0 + x))
            x -= value / slope
        nodes.append(x)
        weights.append(2.0 / ((1.0 - x) * (1.0 + x) * slope * slope))
    return np.array(nodes), np.array(weights) * (2.0 / math.fsum(weights))


def integration_matrix(nodes: Floats, weights: Floats) -> Floats:
    """Row j takes a function's values at the nodes to its integral from -1 to node j."""
    values = np.array([_legendre(len(nodes), x) for x in nodes.tolist()]).T
    # The integral of P[n] is (P[n + 1] - P[n - 1]) / (2 n + 1), and its square's is 2 / (2 n + 1).
    total = np.outer(nodes + 1.0, values[0])
    for n in range(1, len(nodes)):
        total += np.outer(values[n + 1] - values[n - 1], values[n])
    return total * (0.5 * weights)


def _legendre(degree: int, x: float) -> list[float]:
    """The Legendre polynomials up to a degree, by Bonnet's recurrence."""
    values = [1.0, x]
    for n in range(1, degree):
        values.append(((2 * n + 1) * x * values[n] - n * values[n - 1]) / (n + 1))
    return values
