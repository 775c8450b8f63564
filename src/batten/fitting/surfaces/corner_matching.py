"""Sections given new parameters, with their shapes unchanged, so that their corners share a v."""

from itertools import pairwise

import numpy as np

from batten.arrays import Floats
from batten.fitting.surfaces.alignment import Section
from batten.geometry.curve import Curve
from batten.geometry.edit.concatenation import concatenate
from batten.geometry.spline import hulls
from batten.geometry.spline.algebra import lengths_of
from batten.geometry.spline.insertion import clamped
from batten.geometry.surface.creases import CREASE_ANGLE

_SHARP = np.radians(30.0)

_SAME = 1e-9


def corner_to_corner(sections: list[Section], may_turn: bool) -> list[Section]:
    """Each corner at the mean v of its fellows, if all sections that have corners have as many.

    If it `may_turn`, a closed section is started at a corner.
    """
    found = _matching(sections)
    if len(found) < 2:
        return sections
    marks = np.array(list(found.values()))
    turning = may_turn and sections[0].curve.closed
    if turning:
        for before, row in pairwise(marks):
            row[:] = _nearest_turn(row, before)
    if np.ptp(marks, axis=0).max() <= _SAME:
        return sections
    if turning:
        lead = float(marks[:, 0].mean())
        sections = [one._replace(start=one.start + one.sense * lead) for one in sections]
        marks = np.column_stack([marks, marks[:, 0] + 1.0]) - lead
    else:
        marks = marks[:, marks.any(axis=0)]
        if not marks.all():  # Some loops start at a corner and some do not.
            return sections
        marks = np.pad(marks, [(0, 0), (1, 1)], constant_values=(0.0, 1.0))
    targets = marks.mean(axis=0)
    targets[[0, -1]] = 0.0, 1.0
    own = dict(zip(found, marks, strict=True))
    return [_moved(one, own[i], targets) if i in own else one for i, one in enumerate(sections)]


def _matching(sections: list[Section]) -> dict[int, Floats]:
    """The v of the corners of each section that has any: all, or else the sharp ones, or none."""
    found = {i: _corners(section, CREASE_ANGLE) for i, section in enumerate(sections)}
    found = {i: v for i, v in found.items() if len(v)}
    if len({len(v) for v in found.values()}) > 1:
        found = {i: _corners(sections[i], _SHARP) for i in found}
    counts = {len(v) for v in found.values()}
    return found if len(counts) == 1 and 0 not in counts else {}


def _corners(section: Section, angle: float) -> Floats:
    curve = section.curve
    spans, arriving, leaving = curve._kept(hulls.corners)
    v = section.v_at(curve._spans.breaks[spans[lengths_of(leaving - arriving) > angle]])
    return np.sort(np.where(np.minimum(v, 1.0 - v) <= _SAME, 0.0, v))


def _nearest_turn(marks: Floats, model: Floats) -> Floats:
    """The same corners of a loop, counted from the one that brings them nearest to the model's."""
    laps, count = np.concatenate([marks + turn for turn in (-1.0, 0.0, 1.0, 2.0)]), len(marks)
    laps += np.floor(model[0])
    sums = np.cumsum(np.append(0.0, laps))
    first = int(np.abs(sums[count:] - sums[:-count] - model.sum()).argmin())
    return laps[first : first + count]


def _moved(section: Section, marks: Floats, targets: Floats) -> Section:
    """The section with each stretch between two marks moved to between two targets."""
    curve, parts = section.curve, []
    (low, high), breaks = curve.domain, curve.breakpoints
    cuts = section.parameters(marks)
    cuts = low + (cuts - low) % (high - low) if curve.closed else cuts
    # Back onto the breakpoints exactly, lest a cut leave a sliver of a span.
    cuts = breaks[np.interp(cuts, breaks, np.arange(len(breaks))).round().astype(np.int64)]
    for ends, domain in zip(pairwise(cuts.tolist()), pairwise(targets.tolist()), strict=True):
        start, stop = ends[:: section.sense]
        start, stop = low if start == high else start, high if stop == low else stop
        if start == stop:  # All the way round, from the only corner.
            part = concatenate(_end_to_end(curve.trim(start, high), curve.trim(low, stop)))
        else:
            part = curve.trim(start, stop)
        part = part if section.sense > 0 else part.reverse()
        parts.append(clamped(part).with_domain(*domain))
    v = (section.v_at(curve.nodes) - marks[0]) % 1.0 if curve.closed else section.v_at(curve.nodes)
    nodes = np.sort(np.interp(v, marks - marks[0], targets))
    return Section(concatenate(parts, nodes, closed=curve.closed))


def _end_to_end(first: Curve, second: Curve) -> list[Curve]:
    start = first.domain[1]
    return [first, second.with_domain(start, start + second.domain[1] - second.domain[0])]
