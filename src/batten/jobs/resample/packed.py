"""Many lines and their columns in flat arrays, resampled with no Python work for each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from batten.arrays import Bools, Floats, Ints
from batten.batch.many import resample_many
from batten.batch.result import Resampled
from batten.features.deriving import with_columns
from batten.features.feature import Feature
from batten.geometry.spline.algebra import lengths_of
from batten.geometry.spline.curve_rows import CurveRows
from batten.jobs.recipe import Recipe
from batten.jobs.resample.carrying import Scale, carry_along
from batten.jobs.resample.sampling import Sampling
from batten.kernels.length.tolerances import default_tolerances

FEWEST_CURVES = 500
"""Fewer take about a second one at a time, and a bundle's kernels take ten to compile at first."""

MOST_SAMPLES = 1 << 20
"""A curve with more gains nothing from company, and goes alone."""


@dataclass(frozen=True)
class Bundle:
    """Lines with the same columns. `flat` holds the rows of them all, one line after another."""

    flat: Feature
    curves: CurveRows
    closed: Bools

    def line(self, index: int, like: Feature | None = None) -> Feature:
        """One of the lines, with the name and properties of the feature that it is `like`."""
        rows, flat = self.curves.rows(index), self.flat
        columns = {name: column[rows] for name, column in flat.columns.items()}
        closed = bool(self.closed[index])
        return replace(like or flat, points=flat.points[rows], columns=columns, closed=closed)

    def only(self, chosen: Bools) -> "Bundle":
        if chosen.all():
            return self
        flat = _some_rows(self.flat, self.curves.spread(chosen))
        return Bundle(flat, CurveRows.of(self.curves.counts[chosen]), self.closed[chosen])

    def part(self, first: int, stop: int) -> "Bundle":
        offsets = self.curves.offsets[first : stop + 1]
        flat = _some_rows(self.flat, slice(offsets[0], offsets[-1]))
        return Bundle(flat, CurveRows(offsets - offsets[0]), self.closed[first:stop])

    def expected_samples(self, sampling: Sampling) -> Floats:
        """About how many each line will get; not finite if it has a bad point."""
        lengths: Floats = self.curves.reduce(np.add, self.chords)
        if step := sampling.step or sampling.max_step:
            return lengths / step
        return 0.0 * lengths + (sampling.count or self.curves.counts)

    @cached_property
    def points(self) -> Floats:
        """Where the curves are."""
        return self.flat.space.embed_or_nan(self.flat.points)

    @cached_property
    def chords(self) -> Floats:
        """To each point from the one before; to a line's first from its last, if it is closed."""
        points, curves = self.points, self.curves
        with np.errstate(over="ignore", invalid="ignore"):
            steps = curves.steps(points)
            steps[curves.firsts] = (points[curves.firsts] - points[curves.lasts]) * self.closed[
                :, None
            ]
            return lengths_of(steps)


class Batch(NamedTuple):
    """The `samples` of some lines of a bundle, and the `bulges` that show which may have loops."""

    indices: Ints
    samples: Bundle
    bulges: Floats


def bundle_of(lines: Sequence[Feature], *, closed: bool) -> Bundle:
    """Lines with the same columns, each closed if it says so or if all are to be."""
    first = lines[0]
    columns = {name: np.concatenate([one.columns[name] for one in lines]) for name in first.columns}
    flat = replace(first, points=np.concatenate([one.points for one in lines]), columns=columns)
    curves = CurveRows.of([len(one.points) for one in lines])
    return Bundle(flat, curves, np.array([closed or one.closed for one in lines]))


def can_bundle(recipe: Recipe, sampling: Sampling) -> bool:
    """Whether the kernels for many curves know these options."""
    plain = sampling.spacing == "arc" and sampling.flatten is None and not sampling.keep_nodes
    if not plain or set(sampling.measures) - {"distance"}:
        return False
    return recipe.family.compiled_kind(recipe.options()) is not None


def resample_bundle(bundle: Bundle, recipe: Recipe, sampling: Sampling) -> Batch | None:
    """What `resample_feature` gives, for the lines that need no more care; None if all do.

    The options must be such as `can_bundle`. Bad lines are among those that are left.
    """
    plain = _are_plain(bundle, sampling)
    if not plain.any():
        return None
    bundle = bundle.only(plain)
    result = resample_many(
        bundle.points,
        sampling.count,
        step=sampling.step,
        max_step=sampling.max_step,
        offsets=bundle.curves.offsets,
        spline=recipe.spline,
        closed=bundle.closed,
        tolerance=sampling.tolerance,
        errors="skip",
        **recipe.options(),
    )
    if result.skipped:
        plain[np.flatnonzero(plain)[list(result.skipped)]] = False
        again = resample_bundle(bundle.only(result.lengths > 0), recipe, sampling)
        return again and again._replace(indices=np.flatnonzero(plain))
    flat, curves = replace(bundle.flat, points=result.points), CurveRows(result.offsets)
    ends = bundle.flat.points[bundle.curves.ends]
    flat = replace(flat, points=flat.space.coordinates(result.points, curves.ends, ends))
    if bundle.flat.columns:
        scale = _scale(bundle, result, sampling.tolerance)
        flat = replace(flat, columns=carry_along(scale, bundle.flat.columns, sampling.angles))
    if sampling.measures:
        flat = with_columns(flat, {"distance": result.distances})
    samples = Bundle(flat, curves, bundle.closed)
    return Batch(np.flatnonzero(plain), samples, _bulges(bundle, result))


def _are_plain(bundle: Bundle, sampling: Sampling) -> Bools:
    longest = bundle.curves.reduce(np.maximum, bundle.chords)
    limit = bundle.flat.space.longest_level_chord
    with np.errstate(invalid="ignore", over="ignore"):
        few = bundle.expected_samples(sampling) <= MOST_SAMPLES
    return np.asarray((longest > 0) & (longest < limit) & few)


def _scale(bundle: Bundle, result: Resampled, tolerance: float | None) -> Scale:
    curves, slack = bundle.curves, np.empty(len(result))
    largest = curves.reduce(np.maximum, np.abs(bundle.points)).max(axis=1)
    default_tolerances(largest, result.lengths, slack)
    return Scale(
        result.node_distances,
        curves,
        result.distances,
        CurveRows(result.offsets),
        np.where(bundle.closed, result.lengths, np.inf),
        np.minimum(slack, tolerance or np.inf),
    )


def _bulges(bundle: Bundle, result: Resampled) -> Floats:
    """For each curve, the largest ratio of the way between two neighbours to their chord."""
    curves, chords = bundle.curves, bundle.chords
    arcs = curves.steps(result.node_distances)
    arcs[curves.firsts] = result.lengths - result.node_distances[curves.lasts]
    ratios = np.divide(arcs, chords, out=np.ones(len(arcs)), where=chords > 0)
    return curves.reduce(np.maximum, ratios)


def _some_rows(flat: Feature, rows: Bools | slice) -> Feature:
    columns = {name: column[rows] for name, column in flat.columns.items()}
    return replace(flat, points=flat.points[rows], columns=columns)
