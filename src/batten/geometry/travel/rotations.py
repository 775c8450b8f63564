"""Values that turn: angles, which wrap, and quaternions, whose sign means nothing."""

import math

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.geometry.length.carrying import Brackets, Located, Stations
from batten.geometry.spline.curve_rows import CurveRows

ROUNDING = 1.001
"""A file may print 2 pi as 6.2832."""

_OVERLAP = 24  # Nodes past the seam of a loop. What a spline's ends do fades fourfold at each.
_SAME_ROTATION = 1 - 1e-14
_FADING = math.log(3.0)  # Of a spline's ringing, from one step to the next.


def likely_periods(angles: Floats, curves: CurveRows) -> Floats:
    """Each curve's full turn: in degrees if its angles are too large for radians."""
    return np.where(largest(angles, curves) > ROUNDING * math.tau, 360.0, math.tau)


def largest(values: Floats, curves: CurveRows) -> Floats:
    """The greatest size among each curve's finite values."""
    return curves.reduce(np.maximum, np.where(np.isfinite(values), np.abs(values), 0.0))


def unwrapped(angles: Floats, periods: Floats, curves: CurveRows) -> Floats:
    """With no jump of over half a turn from one to the next. Missing angles stay missing."""
    known, period = np.where(np.isfinite(angles), angles, np.nan), curves.spread(periods)
    turns = np.nan_to_num(np.rint(curves.steps(known) / period))
    return np.asarray(known - period * curves.running(turns))


def range_starts(angles: Floats, periods: Floats, curves: CurveRows) -> Floats:
    """0 where a curve's angles run up to a turn, minus half a turn, or NaN if they do not wrap."""
    signed = curves.reduce(np.logical_or, np.isfinite(angles) & (angles < 0))
    middles = np.where(signed, 0.0, periods / 2)
    reach = largest(angles - curves.spread(middles), curves)
    return np.where(reach > ROUNDING * periods / 2, np.nan, middles - periods / 2)


def wrapped(angles: Floats, starts: Floats, periods: Floats) -> Floats:
    """Each angle within a turn of the start of its range, if it has one."""
    outside = (angles < starts) | (angles > starts + periods)
    return np.where(outside, (angles - starts) % periods + starts, angles)


def slerp(quaternions: Floats, brackets: Brackets, curves: CurveRows) -> Floats:
    """Unit quaternions that turn evenly, by the short way, and never flip their sign."""
    with np.errstate(invalid="ignore"):  # All zeros are no rotation, and count as missing.
        units = quaternions / np.linalg.norm(quaternions, axis=1, keepdims=True)
    flips = np.vecdot(units, np.roll(units, 1, axis=0)) < 0
    units[curves.running(flips.astype(float)) % 2 == 1] *= -1.0
    start, shares = units[brackets.before], brackets.shares[:, None]
    end = np.where(shares > 0, units[brackets.after], start)
    end[np.vecdot(start, end) < 0] *= -1.0
    half_turns = np.arccos(np.minimum(np.vecdot(start, end), 1.0))[:, None] / np.pi
    blend = (1 - shares) * np.sinc((1 - shares) * half_turns) * start
    blend += shares * np.sinc(shares * half_turns) * end
    return np.asarray(blend / np.linalg.norm(blend, axis=1, keepdims=True))


def rotation_spline(
    quaternions: Floats, stations: Stations, located: Located, curves: CurveRows
) -> Floats:
    """As `slerp`, but the angular velocity is continuous, but at a sudden turn or a gap."""
    from scipy.spatial.transform import Rotation, RotationSpline

    turned = slerp(quaternions, stations.bracket(located), curves)
    between = (located.shares > 0) & np.isfinite(turned[:, 0])
    for curve in range(len(curves)):
        first, nodes, abscissae, closed = stations.of_curve(curve)
        samples = np.arange(*located.starts[curve : curve + 2])
        samples = samples[between[samples]]
        if not len(samples):
            continue
        rows = located.rows[samples] - first
        positions = abscissae[rows] + located.shares[samples] * np.diff(abscissae)[rows]
        if closed:
            laps, around = np.divmod(np.arange(-_OVERLAP, len(nodes) + _OVERLAP), len(nodes))
            nodes, abscissae = nodes[around], abscissae[around] + laps * np.ptp(abscissae)
            rows = rows + _OVERLAP
        runs, keys = _runs(quaternions[nodes], abscissae)
        inside = np.flatnonzero(runs[rows] == runs[rows + 1])
        order = inside[np.argsort(runs[rows[inside]], kind="stable")]
        for part in filter(len, np.split(order, np.flatnonzero(np.diff(runs[rows[order]])) + 1)):
            run = runs[rows[part[0]]]
            own = keys[slice(*np.searchsorted(keys, np.searchsorted(runs, [run, run + 1])))]
            spline = RotationSpline(abscissae[own], Rotation.from_quat(quaternions[nodes[own]]))
            found = spline(positions[part]).as_quat()
            found[np.vecdot(found, turned[samples[part]]) < 0] *= -1.0
            turned[samples[part]] = found
    return turned


def _runs(quaternions: Floats, abscissae: Floats) -> tuple[Ints, Ints]:
    """Each node's run, which a jump or a gap ends; and the nodes that are no repeat."""
    with np.errstate(invalid="ignore"):
        units = quaternions / np.linalg.norm(quaternions, axis=1, keepdims=True)
    alike, tied = np.abs(np.vecdot(units[1:], units[:-1])), np.diff(abscissae) <= 0
    joined = np.where(tied, alike >= _SAME_ROTATION, np.isfinite(alike))
    joined[~tied] &= ~_sudden(2 * np.arccos(np.fmin(alike[~tied], 1.0)), np.diff(abscissae)[~tied])
    return np.append(0, np.cumsum(~joined)), np.flatnonzero(np.append(True, ~(tied & joined)))


def _sudden(angles: Floats, steps: Floats) -> Bools:
    """The turns that are all but on the spot. Their rate would spin a longer step nearby round."""
    logs, fading = np.log(steps), _FADING * np.arange(len(steps))
    behind = np.maximum.accumulate(logs + fading) - fading
    ahead = np.maximum.accumulate((logs - fading)[::-1])[::-1] + fading
    reach = np.maximum(np.append(logs[:1], behind[:-1]), np.append(ahead[1:], logs[-1:]))
    return np.asarray(angles * np.expm1(reach - logs) > math.pi)
