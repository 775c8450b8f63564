"""Offsets and intersections, beside Shapely's on polylines that are flat enough."""

import numpy as np
import shapely

import batten
from benchmarks.timing import against, duration, medians, new_table, ratio

DISTANCE, TOLERANCE = 20.0, 1e-3
WALK_POINTS, FLATNESS = 10_000, 1e-4


def report(data):
    table = new_table(
        "Cutting",
        *("job", "batten", "pieces", "error", "Shapely", "pieces", "error", "ratio", "goal"),
        caption="Both start from the points. Shapely is given batten's polyline of the same curve.",
    )
    if data is not None:
        table.add_row(*_offset(batten.read(data / "track/Monza.csv")[0].points))
    table.add_row(*_intersect())
    return table


def _offset(points):
    def ours():
        (curve,) = batten.interpolate(points, closed=True).offset(DISTANCE, tolerance=TOLERANCE)
        return curve

    def theirs():
        ring = shapely.LinearRing(batten.interpolate(points, closed=True).flatten(TOLERANCE))
        quarter = int(np.ceil(np.pi / 2 / np.sqrt(8 * TOLERANCE / DISTANCE)))
        return ring.offset_curve(DISTANCE, quad_segs=quarter)

    curve, corners = ours(), shapely.get_coordinates(theirs())
    track = shapely.STRtree(_segments(batten.interpolate(points, closed=True).flatten(1e-6)))

    def error(samples):
        gaps = track.query_nearest(shapely.points(samples), return_distance=True)[1]
        return f"{np.abs(gaps - DISTANCE).max():.1e}"

    spans, segments = len(curve.breakpoints) - 1, len(corners) - 1
    own, other = medians(ours, theirs)
    return (
        f"offset: Monza by {DISTANCE:g} m, to 1 mm",
        *(duration(own), f"{spans:,}", error(curve(np.linspace(*curve.domain, 20 * spans)))),
        *(duration(other), f"{segments:,}", error(corners), ratio(other / own)),
        against("1x, in a fifth of the pieces", own <= other and 5 * spans <= segments),
    )


def _segments(ring):
    return shapely.linestrings(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1))


def _intersect():
    walks = np.random.default_rng(1).normal(size=(2, WALK_POINTS, 2)).cumsum(axis=1)
    a, b = map(batten.interpolate, walks)
    flatness = FLATNESS * a.length / WALK_POINTS

    def ours():
        return batten.intersect(*map(batten.interpolate, walks))

    def theirs():
        lines = (shapely.LineString(batten.interpolate(walk).flatten(flatness)) for walk in walks)
        return shapely.intersection(*lines)

    found, points = ours(), shapely.get_coordinates(theirs())
    own_error = np.abs(a.to_scipy()(found.first) - b.to_scipy()(found.second)).max()
    other_error = max(curve.by_length().project(points).gap.max() for curve in (a, b))
    own, other = medians(ours, theirs, rounds=3)
    return (
        f"intersect: two walks of {WALK_POINTS:,} points",
        *(duration(own), f"{len(found):,}", f"{own_error:.1e}"),
        *(duration(other), f"{len(points):,}", f"{other_error:.1e}", ratio(other / own)),
        against("5x", other >= 5 * own),
    )
