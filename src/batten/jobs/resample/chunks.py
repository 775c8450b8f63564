"""The samples of one chunk of compiled curves, and what is measured at them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from batten.arrays import Floats, Ints
from batten.batch.compiled import Cubics, Plan
from batten.features.space import Space
from batten.geometry.spline.curve_rows import CurveRows
from batten.geometry.spline.spans import Places, Spans
from batten.jobs.quantities import Columns, Samples, measure
from batten.jobs.resample.sampling import Sampling
from batten.kernels.length.tolerances import default_tolerances


class Chunk(NamedTuple):
    """The samples of some curves, by distance or, if the curves have times, by time.

    Attributes:
        counts: For each curve; 0 for one that needs more care.
        slack: For each curve, how near to a node a sample counts as at it.
        points, positions: For each sample.
    """

    counts: Ints
    slack: Floats
    points: Floats
    positions: Floats


def local_measures(dimension: int, *, timed: bool) -> set[str]:
    """Those that need nothing of a curve but the span that a sample is on."""
    more = {1: [], 2: ["heading", "normal"], 3: ["heading", "torsion"]}.get(dimension, ["heading"])
    in_time = ["speed", "velocity", "acceleration"] if timed else []
    return {"distance", "parameter", "tangent", "curvature", *more, *in_time}


def sample_chunk(
    curves: Cubics, ends: Floats | None, sampling: Sampling, space: Space
) -> tuple[Chunk, Columns]:
    """`ends` are a row of the curves' first times and a row of their last, if they have times."""
    request, tolerance = sampling.request(closed=True), sampling.tolerance
    if ends is not None and sampling.spacing == "time":
        parameters, samples = _even_times(curves, ends, sampling)
        places = curves.at_parameters(parameters, samples)
        known = {"parameters": parameters, "distances": curves.distances_to(places)}
    else:
        plan = curves.plan(request, tolerance or 0.0)
        distances, samples = plan.stations(curves.lengths, curves.closed)
        if ends is None and set(sampling.measures) <= {"distance"}:
            chunk = Chunk(
                samples.counts, _slack(curves, ends, tolerance), curves.sample(plan), distances
            )
            return chunk, dict.fromkeys(sampling.measures, distances)
        places, known = (
            curves.at_distances(distances, samples, plan.tolerances),
            {"distances": distances},
        )
    found = _measurable(curves, places, samples, space, known)
    positions = found.distances if ends is None else found.parameters
    chunk = Chunk(samples.counts, _slack(curves, ends, tolerance), found.points, positions)
    return chunk, measure(found, sampling.measures) if len(positions) else {}


def _even_times(curves: Cubics, ends: Floats, sampling: Sampling) -> tuple[Floats, CurveRows]:
    durations = np.where(np.isnan(curves.lengths), np.nan, ends[1] - ends[0])
    request = sampling.request(closed=True)
    plan = Plan.of(request, durations, np.abs(ends).max(axis=0), curves.closed, 0.0)
    stations, samples = plan.stations(durations, curves.closed)
    times, some = stations + samples.spread(ends[0]), samples.counts > 0
    times[samples.lasts[some]] = ends[1, some]
    return times, samples


def _slack(curves: Cubics, ends: Floats | None, tolerance: float | None) -> Floats:
    if ends is not None:
        return np.asarray(8 * np.spacing(np.abs(ends).max(axis=0)))
    slack = np.empty(len(curves.lengths))
    default_tolerances(curves.largest, curves.lengths, slack)
    return np.minimum(slack, tolerance or np.inf)


@dataclass(frozen=True)
class _Together:
    """All that a local measure asks of a curve."""

    _spans: Spans
    dimension: int


def _measurable(
    curves: Cubics, places: Places, samples: CurveRows, space: Space, known: Columns
) -> Samples:
    together: Any = _Together(curves.spans, curves.spans.coefficients.shape[2])
    found = Samples(together, curves.within_spans(places, samples), space)
    vars(found).update(known, points=curves.spans.points(places))  # As its cached properties.
    return found
