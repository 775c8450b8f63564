"""Parameters for one direction of a grid: the mean of those of its lines."""

import numpy as np

from batten.arrays import ROUND_OFF, Floats
from batten.errors import BattenError, check_choice, naming
from batten.fitting.knots import KnotRule
from batten.fitting.parameters.methods import EXPONENTS, METHODS, choose_sites, exponent
from batten.fitting.polygon import Polygon
from batten.inputs import SMALLEST
from batten.messages import option


def without_return(rows: Floats, largest: float, closed: bool) -> Floats:
    """The rows of a grid, less a last one that only closes the loop."""
    returns = closed and np.linalg.norm(rows[-1] - rows[0], axis=1).max() <= ROUND_OFF * largest
    return rows[:-1] if returns else rows


class Lines:
    """The polygons that run one way through a grid. `points[i, j]` is point i of line j.

    `stops` and `lines` are what messages call those two indices, such as "row" and "column".
    """

    def __init__(
        self, points: Floats, largest: float, closed: bool, stops: str, lines: str
    ) -> None:
        self.largest, self.closed, self._stops, self._lines = largest, closed, stops, lines
        ends = np.concatenate([points, points[:1]]) if closed else points
        chords = np.linalg.norm(np.diff(ends, axis=0), axis=2)
        if 0.0 < largest < SMALLEST:
            raise BattenError(f"the points are under the limit of {SMALLEST:g}; scale them up")
        chords[chords <= max(ROUND_OFF * largest, SMALLEST)] = 0.0
        if not chords.any():
            raise BattenError(f"all the {stops}s are the same, so they span no surface")
        self._points, self._chords = points, chords

    def power_sums(self, alpha: float, *, normalized: bool) -> Floats:
        """The mean of the summed chords to a power, over the lines that have a length."""
        sums = np.cumsum(self._chords[:, self._chords.any(axis=0)] ** alpha, axis=0)
        sites = np.append(0.0, (sums / sums[-1] if normalized else sums).mean(axis=1))
        stalled = np.flatnonzero(np.diff(sites) <= 0.0)
        if len(stalled):
            raise BattenError(
                f"{self._stops}s {stalled[0]} and {(stalled[0] + 1) % len(self._points)} "
                "(counting from 0) are the same, or nearly, so they get the same parameter; "
                "remove one, or use uniform parameters"
            )
        return sites

    def sites(
        self, method: str, degree: int, alpha: float | None, knots: str | None
    ) -> tuple[Floats, KnotRule]:
        """As `choose_sites`. A method's own knots are averaged too."""
        check_choice(option("method"), method, METHODS)
        if method in EXPONENTS or alpha is not None:
            sites = self.power_sums(exponent(method, alpha), normalized=True)
            return sites, "natural" if knots is None else knots
        usable = np.flatnonzero(self._chords.all(axis=0))
        if not len(usable):
            raise BattenError(
                f"the {method} method needs a {self._lines} in which no point is repeated; "
                "try the centripetal method"
            )
        chosen = []
        for line in usable:
            polygon = Polygon(self._points[:, line].copy(), self.largest, False, self.closed)
            with naming(f"taking {self._lines} {line} as a curve"):
                chosen.append(choose_sites(polygon, method, degree, None, knots))
        all_sites, rules = zip(*chosen, strict=True)
        rule = rules[0] if isinstance(rules[0], str) else np.mean(rules, axis=0)
        return np.mean(all_sites, axis=0), rule
