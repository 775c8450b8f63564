"""A quintic that adapts to its points. docs/parameterization.md describes the method.

It has the least weighted sum, over its spans, of bending and of jerk away from a circle's. Each
pass takes its steps and weights from the one before. The constants were fitted to the error at
left-out points of race tracks, airfoils, recordings, rivers, type and curves of formulas.
"""

import math

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.fitting.auto.character import CIRCULAR, even_steps, mean_miss, pacedness
from batten.fitting.auto.drawings import drawn_corners
from batten.fitting.auto.turns import Turns, ahead, behind
from batten.fitting.polygon import Polygon
from batten.geometry.curve import Curve
from batten.kernels.fitting import quintic

_PASSES = 3  # A fourth gains nothing.

_ROUGH_MISS, _ROUGH_POWER = 0.24, 4
"""Roughness is 1 at this miss. From there on a cubic, which rings less, takes over."""

_CHANCE = 4.0  # At this roughness, a straight or an even pace is as likely as not an accident.

_SLOWING, _NEIGHBOURS = 8.5, 0.25
"""Speed falls to a quarter in a bend of this curvature, in chords; its neighbours count so much."""

_YIELD, _HASTE = 0.75, 0.9
"""The weight of jerk falls with the last pass's jerk, and rises with the speed, by these powers.
So the change from a straight to a bend is kept in one span, and the straight stays straight."""

_END_WEIGHT = 1.3  # How far its logarithm falls in an end span, lest smooth points run out flat.

_BENDING, _BY_STEP, _BY_JERK, _BY_CALM = 8.0, 3.0, 0.5, -0.55
"""Bending over jerk, for each unit of roughness; and its powers of step, jerk and lesser lean."""

_LEAST_BENDING, _LEAST_JERK, _LEAST_LEAN = 1e-6, 2e-6, 2e-3
"""Under these all is straight alike, so round-off has no say."""

_FASTEST, _HARDEST, _WIDEST, _WIDEST_IF_ROUGH = 1.75, 7.0, 2.0, 0.4
"""Limits on a span's speed, acceleration and sideways speed, in chords. A half circle keeps the
first three. They are what keeps wild points from making loops."""

_BACKING = 16.0  # Setting off backwards is so much worse than sideways.
_CROWDING = 0.5  # Beside a shorter chord, a rough span's room falls by this power of their ratio.


def auto_spline(polygon: Polygon, corners: Ints | None) -> Curve:
    """The curve through distinct points, with these corners, or with those that it finds."""
    turns = Turns(polygon)
    joined = turns.inner.copy()
    joined[drawn_corners(turns) if corners is None else corners] = False
    miss = mean_miss(turns, joined)
    spans = _Spans(turns, joined, miss)
    for _ in range(_PASSES if miss > CIRCULAR else 1):  # The first guess is circles.
        spans.refit()
    spans.rein_in()

    sites = polygon.sites_from(spans.steps, "auto")
    repeats = np.concatenate([[6], np.where(joined[1:], 3, 5), [6]])
    control = np.empty((repeats.sum() - 6, polygon.points.shape[1]))
    quintic.triple_knot_control(
        polygon.points, turns.unit, joined, spans.steps, spans.ends, control
    )
    knots, nodes = sites.repeat(repeats), polygon.nodes(sites)
    return Curve._unchecked(knots, control, None, polygon.closed, nodes, polygon.scalar)


class _Spans:
    """Each span's step, the velocity and acceleration at its `ends`, and its `measures`."""

    def __init__(self, turns: Turns, joined: Bools, miss: float) -> None:
        self.turns, self.joined, self.continued = turns, joined, ahead(joined)
        self.roughness = (miss / _ROUGH_MISS) ** _ROUGH_POWER
        trust = 1.0 / (1.0 + self.roughness / _CHANCE)
        self.paced, self.even = trust * pacedness(turns, joined, miss), even_steps(turns)
        self.log_lengths = np.log(turns.lengths)
        self.free_ends = (2.0 - joined - self.continued) / (1.0 + self.roughness)

        # The first guess is circles. A side that has none takes the other's.
        start, end = turns.leans
        start, end = start * joined, end * self.continued
        start, end = np.where(joined, start, end), np.where(self.continued, end, start)
        self.calm = _centred(np.log(np.minimum(start, end) + _LEAST_LEAN)) * trust
        self.turning = np.minimum(start + end, math.pi)
        self.jerks = self.turning**2

        count, dimension = turns.directions.shape
        self.steps, self.ends = np.empty(count), np.empty((count, 2, 2, dimension))
        self.measures = np.empty((quintic.MEASURES, 2, count))
        slots = 2 * count + 1 - int(joined.sum())
        self._blocks = np.empty((slots, quintic.BLOCKS))
        self._loads = np.empty((slots, 2, dimension + 2))

    def refit(self) -> None:
        turns, log_steps = self.turns, self._log_steps()
        self.steps = steps = np.exp(log_steps)
        jerks = (self.jerks + _LEAST_JERK) * np.exp(2.0 * self.log_lengths - 5.0 * log_steps)
        log_jerks = _centred(np.log(jerks + self._beside(jerks)))
        log_weights = _HASTE * (self.log_lengths - log_steps) - 5.0 * log_steps
        log_weights -= _YIELD * log_jerks + _END_WEIGHT * self.free_ends
        bending = np.exp(_BY_STEP * log_steps + _BY_JERK * log_jerks + _BY_CALM * self.calm)
        bending = _BENDING * self.roughness * bending + _LEAST_BENDING
        forms = np.array([np.exp(log_weights), bending, self.turning**2])

        chords = turns.directions, turns.lengths
        blocks, loads = self._blocks, self._loads
        blocks[:] = loads[:] = 0.0
        quintic.solve_quintics(*chords, self.joined, steps, forms, blocks, loads, self.ends)
        quintic.measure_quintics(*chords, steps, self.ends, self.measures, self.jerks)
        leans = np.arctan2(self.measures[quintic.SIDEWAYS], self.measures[quintic.ALONG])
        self.turning = np.fmin(leans[0] + leans[1], math.pi)

    def rein_in(self) -> None:
        """Slow down at each point where a span would leave its chord far behind."""
        along, sideways, push = self.measures
        lengths, rough = self.turns.lengths, self.roughness / (1.0 + self.roughness)
        room = np.minimum(np.array(self._sides(lengths)) / lengths, 1.0) ** (rough * _CROWDING)
        tightness = np.maximum(rough / (_WIDEST_IF_ROUGH * room), 1.0 / _WIDEST)
        astray = np.maximum(sideways, -_BACKING * along)
        excess = np.maximum(np.sqrt(along**2 + sideways**2) / _FASTEST, np.sqrt(push / _HARDEST))
        start, end = np.maximum(np.maximum(excess, astray * tightness), 1.0)
        shared = np.maximum(start, behind(end))
        excess = np.where([self.joined, self.continued], [shared, ahead(shared)], [start, end])
        sides, spans = np.nonzero(excess > 1.0)
        self.ends[spans, sides] /= excess[sides, spans, None, None] ** [[1], [2]]

    def _log_steps(self) -> Floats:
        """By the length of the arc, longer in bends; or even, if the points were."""
        arcs = self.turns.lengths / np.sinc(self.turning / (2.0 * math.pi))
        bends = self.turning / arcs
        bends += _NEIGHBOURS * self._beside(bends)
        by_shape = np.log(arcs * (_SLOWING + bends) ** 2)
        return _centred((1.0 - self.paced) * by_shape + self.paced * self.even)

    def _sides(self, values: Floats) -> tuple[Floats, Floats]:
        """Those of the spans before and after. Across a corner, a span's own stands in."""
        before = np.where(self.joined, behind(values), values)
        return before, np.where(self.continued, ahead(values), values)

    def _beside(self, values: Floats) -> Floats:
        before, after = self._sides(values)
        return before + after


def _centred(values: Floats) -> Floats:
    return np.asarray(values - values.sum() / len(values))
