"""A slow and plain arc length, in extended precision, that shares no code with batten.

It reads a curve's knots, control points and weights, evaluates by de Boor's algorithm, splits each
span where the speed is least, and halves panels until a 20-point Gauss rule stops changing.
"""

import numpy as np

WIDE = np.longdouble
_NODES, _WEIGHTS = (np.asarray(part, WIDE) for part in np.polynomial.legendre.leggauss(20))
_WEIGHTS *= 2 / _WEIGHTS.sum()


def _de_boor(knots, control, degree, interval, t):
    points = [control[interval - degree + j] for j in range(degree + 1)]
    for level in range(1, degree + 1):
        for j in range(degree, level - 1, -1):
            left, right = knots[interval - degree + j], knots[interval + 1 + j - level]
            share = ((t - left) / (right - left))[..., None]
            points[j] = points[j - 1] + share * (points[j] - points[j - 1])
    return points[degree]


class Reference:
    def __init__(self, curve):
        # Parameters count from the domain's start: beside a Unix time, even wide ones are coarse.
        self.start = WIDE(curve.domain[0])
        self.degree, self.knots = curve.degree, curve.knots.astype(WIDE) - self.start
        self.origin = curve.control_points[0].astype(WIDE)
        count = len(curve.control_points)
        weights = np.ones(count) if curve.weights is None else curve.weights
        weights = weights.astype(WIDE)[:, None]
        self.control = np.hstack([(curve.control_points - self.origin) * weights, weights])
        gaps = self.knots[self.degree + 1 : -1] - self.knots[1:count]
        self.slopes = self.degree * np.diff(self.control, axis=0) / np.where(gaps, gaps, 1)[:, None]
        self.breaks = np.unique(self.knots[self.degree : count + 1])
        self.edges = self._panels()
        self.sums = np.append(WIDE(0), np.cumsum(self._gauss(self.edges[:-1], self.edges[1:])))
        self.length = float(self.sums[-1])

    def _interval(self, t):
        span = np.clip(np.searchsorted(self.breaks, t, "right") - 1, 0, len(self.breaks) - 2)
        return np.searchsorted(self.knots, self.breaks[span], "right") - 1

    def point(self, t):
        return self._point(np.asarray(t, WIDE) - self.start)

    def _point(self, t):
        value = _de_boor(self.knots, self.control, self.degree, self._interval(t), t)
        return value[..., :-1] / value[..., -1:] + self.origin

    def _speed(self, t):
        interval = self._interval(t)
        value = _de_boor(self.knots, self.control, self.degree, interval, t)
        slope = _de_boor(self.knots[1:-1], self.slopes, self.degree - 1, interval - 1, t)
        weight = value[..., -1:]
        velocity = (slope[..., :-1] - value[..., :-1] / weight * slope[..., -1:]) / weight
        return np.sqrt((velocity**2).sum(axis=-1))

    def _gauss(self, low, high):
        half = (high - low) / 2
        return self._speed((low + half)[:, None] + half[:, None] * _NODES) @ _WEIGHTS * half

    def _slowest_places(self):
        shares = np.linspace(0, 1, 100 * self.degree)[1:-1]
        shares = np.concatenate([[1e-13], shares, [1 - 1e-13]])
        grid = self.breaks[:-1, None] + np.diff(self.breaks)[:, None] * shares
        speeds = np.pad(self._speed(grid), ((0, 0), (1, 1)), constant_values=np.inf)
        dips = (speeds[:, 1:-1] <= speeds[:, :-2]) & (speeds[:, 1:-1] <= speeds[:, 2:])
        dips &= speeds[:, 1:-1] < 0.2 * speeds[:, 1:-1].max(axis=1, keepdims=True)
        rows, columns = np.nonzero(dips)
        low = grid[rows, np.maximum(columns - 1, 0)]
        high = grid[rows, np.minimum(columns + 1, len(shares) - 1)]
        for _ in range(70):
            third = (high - low) / 3
            falls = self._speed(low + third) > self._speed(high - third)
            low, high = np.where(falls, low + third, low), np.where(falls, high, high - third)
        return low

    def _panels(self):
        edges = np.unique(np.append(self.breaks, self._slowest_places()))
        low, high = edges[:-1], edges[1:]
        enough = 1e-17 * self._gauss(low, high).sum()
        while len(low):
            middle = (low + high) / 2
            whole = self._gauss(low, high)
            change = np.abs(self._gauss(low, middle) + self._gauss(middle, high) - whole)
            rough = change > enough + 1e-16 * whole
            edges = np.append(edges, middle)
            low, high = np.append(low[rough], middle[rough]), np.append(middle[rough], high[rough])
        return np.unique(edges)

    def distance(self, t):
        return self._distance(np.atleast_1d(np.asarray(t, WIDE)) - self.start)

    def _distance(self, t):
        panel = np.clip(np.searchsorted(self.edges, t, "right") - 1, 0, len(self.edges) - 2)
        return self.sums[panel] + self._gauss(self.edges[panel], t)

    def at(self, s):
        """The points at distances, by Newton's method inside a shrinking bracket."""
        s = np.minimum(np.asarray(s, WIDE), self.sums[-1])
        panel = np.clip(np.searchsorted(self.sums, s, "right") - 1, 0, len(self.edges) - 2)
        low, high = self.edges[panel], self.edges[panel + 1]
        t, left = (low + high) / 2, np.arange(len(s))
        for _ in range(200):
            miss = self._distance(t[left]) - s[left]
            far = np.abs(miss) > 1e-17 * self.sums[-1]
            left, miss = left[far], miss[far]
            if not len(left):
                break
            low[left] = np.where(miss < 0, t[left], low[left])
            high[left] = np.where(miss < 0, high[left], t[left])
            with np.errstate(all="ignore"):
                step = t[left] - miss / self._speed(t[left])
            inside = (low[left] < step) & (step < high[left])
            t[left] = np.where(inside, step, (low[left] + high[left]) / 2)
        return self._point(t)

    def miss(self, points, s):
        """How far the farthest of some points is from the point at its distance."""
        points = np.reshape(points, (len(s), -1))
        return float(np.sqrt(((points - self.at(s)) ** 2).sum(axis=1)).max())
