"""The lines that the kernels for many curves can take, resampled all at once."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.batch.many import resample_many
from batten.batch.result import Resampled
from batten.features.carrying import Scale, carry_along
from batten.features.deriving import with_columns
from batten.geometry.spline.curve_rows import CurveRows
from batten.jobs.recipe import Recipe
from batten.jobs.resample.packed import PackedLines
from batten.jobs.resample.sampler import Sampler
from batten.jobs.resample.sampling import Sampling
from batten.kernels.length.tolerances import default_tolerances

MOST_POINTS, MOST_SAMPLES = 1 << 12, 1 << 20
"""A curve with more gains nothing from company. Alone, it has all the cores."""


class Sampled(NamedTuple):
    """The `samples` of the lines at some `indices`, and the `bulges` of their curves."""

    indices: Ints
    samples: PackedLines
    bulges: Floats


def resample_compiled(lines: PackedLines, recipe: Recipe, sampling: Sampler) -> Sampled | None:
    """The samples of the lines that need no more care; None if all do. Bad lines are left too."""
    if not isinstance(sampling, Sampling) or not _compiles(lines, recipe, sampling):
        return None
    plain = _are_plain(lines, sampling)
    while plain.any():
        chosen = lines.only(plain)
        result = resample_many(
            chosen.points,
            sampling.count,
            step=sampling.step,
            max_step=sampling.max_step,
            offsets=chosen.curves.offsets,
            spline=recipe.spline,
            closed=chosen.closed,
            tolerance=sampling.tolerance,
            errors="skip",
            **recipe.options(),
        )
        if not result.skipped:
            bulges = chosen.bulges(result.node_distances, result.lengths)
            return Sampled(np.flatnonzero(plain), _with_columns(chosen, result, sampling), bulges)
        plain[np.flatnonzero(plain)[list(result.skipped)]] = False
    return None


def _compiles(lines: PackedLines, recipe: Recipe, sampling: Sampling) -> bool:
    if lines.flat.curve is not None or lines.flat.time_column or not sampling.is_even_by_length:
        return False
    known = set(sampling.measures) <= {"distance"}
    return known and recipe.family.compiled_kind(recipe.options()) is not None


def _are_plain(lines: PackedLines, sampling: Sampling) -> Bools:
    small = lines.curves.counts <= MOST_POINTS
    if not small.any():
        return small
    longest = lines.curves.reduce(np.maximum, lines.chords)
    with np.errstate(invalid="ignore", over="ignore"):
        small &= sampling.expected_samples(lines) <= MOST_SAMPLES
    return np.asarray(small & (longest > 0) & (longest < lines.flat.space.longest_level_chord))


def _with_columns(lines: PackedLines, result: Resampled, sampling: Sampling) -> PackedLines:
    curves, given = CurveRows(result.offsets), lines.flat
    points = given.space.coordinates(result.points, curves.ends, given.points[lines.curves.ends])
    flat = replace(given, points=points)
    if given.columns:
        scale = _scale(lines, result, sampling.tolerance)
        flat = carry_along(scale, given, flat, smooth_rotations=sampling.smooth_rotations)
    if sampling.measures:
        flat = with_columns(flat, {"distance": result.distances})
    return PackedLines(flat, curves, lines.closed)


def _scale(lines: PackedLines, result: Resampled, tolerance: float | None) -> Scale:
    curves, slack = lines.curves, np.empty(len(result))
    largest = curves.reduce(np.maximum, np.abs(lines.points)).max(axis=1)
    default_tolerances(largest, result.lengths, slack)
    return Scale(
        result.node_distances,
        curves,
        result.distances,
        CurveRows(result.offsets),
        np.where(lines.closed, result.lengths, np.inf),
        np.minimum(slack, tolerance or np.inf),
    )
