"""The judge of errors: SciPy's spline under an adaptive Gauss rule, with nothing from batten."""

import numpy as np

from benchmarks.baseline import spline

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_CHECKED = 5000


class Exact:
    """Works in each span's own variable, since a parameter near 1 has too few digits to spare."""

    def __init__(self, points, fit=spline):
        self.curve = fit(points)
        self.span_count = len(points) - 1
        parts = 4
        lengths = self._cut(parts)
        while True:  # Double the panels until the length of every span stands still.
            coarse, parts = lengths.sum(axis=1), 2 * parts
            lengths = self._cut(parts)
            if np.abs(lengths.sum(axis=1) - coarse).max() < 1e-14 * coarse.sum():
                break
        self.parts = parts
        self.sums = np.append(0.0, np.cumsum(lengths.ravel(), dtype=np.longdouble))
        self.length = float(self.sums[-1])

    def _cut(self, parts):
        spans, widths = np.arange(self.span_count), np.diff(self.curve.x) / parts
        panels = [self._gauss(spans, part * widths, (part + 1) * widths) for part in range(parts)]
        return np.column_stack(panels)

    def _speed(self, spans, x):
        a, b, c = self.curve.c[:3, spans, None]
        return np.linalg.norm((3 * a * x[..., None] + 2 * b) * x[..., None] + c, axis=-1)

    def _gauss(self, spans, low, high):
        half = (high - low) / 2
        return self._speed(spans, (low + half)[:, None] + half[:, None] * _NODES) @ _WEIGHTS * half

    def at(self, distances):
        panels = np.clip(np.searchsorted(self.sums, distances) - 1, 0, len(self.sums) - 2)
        spans, along = panels // self.parts, (distances - self.sums[panels]).astype(float)
        width = np.diff(self.curve.x)[spans] / self.parts
        start = low = panels % self.parts * width
        high = low + width
        for _ in range(52):
            middle = (low + high) / 2
            short = self._gauss(spans, start, middle) < along
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        a, b, c, d = self.curve.c[:, spans]
        return ((a * low[:, None] + b) * low[:, None] + c) * low[:, None] + d

    def error(self, points, distances=None):
        """How far points are from their places, at worst, in mean spans. By default they are even.

        Of a large result, a seeded choice of `_CHECKED` points is judged.
        """
        if distances is None:
            distances = np.linspace(0.0, self.length, len(points))
        rows = np.random.default_rng(0).permutation(len(points))[:_CHECKED]
        misses = np.linalg.norm(np.asarray(points)[rows] - self.at(distances[rows]), axis=1)
        return misses.max() / (self.length / self.span_count)
