"""The lines that the kernels for many curves can take, resampled all at once."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.batch.compiled import Cubics, chunk_cuts
from batten.features.carrying import Scale, carry_along
from batten.features.columns import joined
from batten.features.deriving import with_columns
from batten.fitting.families import Cubic
from batten.geometry.spline.curve_rows import CurveRows
from batten.jobs.quantities import Columns
from batten.jobs.recipe import Recipe
from batten.jobs.resample.chunks import Chunk, local_measures, sample_chunk
from batten.jobs.resample.packed import PackedLines
from batten.jobs.resample.sampler import Sampler
from batten.jobs.resample.sampling import Sampling
from batten.kernels.runtime.threads import in_chunks

MOST_POINTS, MOST_SAMPLES = 1 << 12, 1 << 20
"""A curve with more gains nothing from company. Alone, it has all the cores."""


class Sampled(NamedTuple):
    """The `samples` of the lines at some `indices`, and the `bulges` of their curves."""

    indices: Ints
    samples: PackedLines
    bulges: Floats


def resample_compiled(lines: PackedLines, recipe: Recipe, sampling: Sampler) -> Sampled | None:
    """The samples of the lines that need no more care; None if all do. Bad lines are left too."""
    cubic = recipe.family.compiled_kind(recipe.options())
    if cubic is None or not isinstance(sampling, Sampling) or not _compiles(lines, sampling):
        return None
    plain = _are_plain(lines, sampling)
    if not plain.any():
        return None
    lines = lines.only(plain)
    whole, lengths, node_distances, measured = _in_chunks(lines, cubic, sampling)
    done = whole.counts > 0
    if not done.any():
        return None
    nodes, lines, lengths = lines.curves.spread(done), lines.only(done), lengths[done]
    samples, given, node_distances = (
        CurveRows.of(whole.counts[done]),
        lines.flat,
        node_distances[nodes],
    )
    points = given.space.coordinates(whole.points, samples.ends, given.points[lines.curves.ends])
    flat = replace(given, points=points)
    if given.columns:
        periods = np.where(lines.closed, lengths, np.inf)
        known = lines.times if given.time_column else node_distances
        scale = Scale(known, lines.curves, whole.positions, samples, periods, whole.slack[done])
        flat = carry_along(scale, given, flat, smooth_rotations=sampling.smooth_rotations)
    sampled = PackedLines(with_columns(flat, measured), samples, lines.closed)
    return Sampled(np.flatnonzero(plain)[done], sampled, lines.bulges(node_distances, lengths))


def _in_chunks(
    lines: PackedLines, cubic: Cubic, sampling: Sampling
) -> tuple[Chunk, Floats, Floats, Columns]:
    """All the samples, each curve's length, the distance to each point, and the measures."""
    cuts, points = (
        chunk_cuts(lines.curves.offsets),
        np.require(lines.points, requirements=["C", "W"]),
    )
    times = lines.times

    def work(number: int, _: int) -> tuple[Chunk, Floats, Floats, Columns]:
        first, stop = cuts[number : number + 2].tolist()
        offsets = lines.curves.offsets[first : stop + 1]
        rows, closed = slice(offsets[0], offsets[-1]), lines.closed[first:stop]
        curves = Cubics(points[rows], offsets - offsets[0], closed, cubic, times[rows])
        ends = times[[offsets[:-1], offsets[1:] - 1]] if len(times) else None
        chunk, measured = sample_chunk(curves, ends, sampling, lines.flat.space)
        return chunk, curves.lengths, curves.node_distances, measured

    chunks, lengths, distances, tables = zip(*in_chunks(work, len(cuts) - 1, 1), strict=True)
    some = [table for table in tables if table] or [{}]
    measured = {name: joined([table[name] for table in some]) for name in some[0]}
    return (
        Chunk(*map(joined, zip(*chunks, strict=True))),
        joined(lengths),
        joined(distances),
        measured,
    )


def _compiles(lines: PackedLines, sampling: Sampling) -> bool:
    flat, timed = lines.flat, bool(lines.flat.time_column)
    if flat.curve is not None or (timed and not len(lines.times)):
        return False
    known = set(sampling.measures) <= local_measures(flat.points.shape[1], timed=timed)
    return known and sampling.is_even and sampling.spacing in ("arc", "time" * timed)


def _are_plain(lines: PackedLines, sampling: Sampling) -> Bools:
    small = lines.curves.counts <= MOST_POINTS
    if not small.any():
        return small
    longest = lines.curves.reduce(np.maximum, lines.chords)
    with np.errstate(invalid="ignore", over="ignore"):
        small &= sampling.expected_samples(lines) <= MOST_SAMPLES
    return np.asarray(small & (longest > 0) & (longest < lines.flat.space.longest_level_chord))
