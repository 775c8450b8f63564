"""Grids and sections of known shapes."""

import numpy as np


def circle(count, radius=1.0, z=0.0, start=0.0, sense=1):
    angles = start + sense * np.arange(count) * 2 * np.pi / count
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), np.full(count, z)])


def globe(rows=13, columns=16):
    """The unit sphere from pole to pole. The last row is one point only to round-off."""
    return np.array([circle(columns, np.sin(a), np.cos(a)) for a in np.linspace(0, np.pi, rows)])


def rough_grid(rows=7, columns=8, seed=0):
    rng = np.random.default_rng(seed)
    u, v = (np.cumsum(rng.uniform(0.5, 2.0, count)) for count in (rows, columns))
    flat = np.stack(np.broadcast_arrays(u[:, None], v, 0.0), axis=-1)
    return flat + rng.normal(0, 0.1, flat.shape)
